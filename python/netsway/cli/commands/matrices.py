"""`netsway matrix` and `netsway communities`, which start from an influence matrix."""

import sys
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from netsway.base import checks
from netsway.base.display import Grid, key_text
from netsway.base.doubts import collected_doubts, merge_doubts, warn_of
from netsway.base.messages import arg, counted
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.measure_flags import add_measure_flags
from netsway.cli.scoring import add_one_measure, measure_options
from netsway.cli.session import Session
from netsway.communities import Division, divisions
from netsway.communities.containment import parents
from netsway.communities.leaders import centralities, leaders_among
from netsway.errors import InputError, errors_in
from netsway.graph import Graph, Node, labels_of
from netsway.measures.registry import MATRICES, supported_arguments
from netsway.results import Influence, Scores

_LEADERS_NAMED = 3
_MEMBERS_IN_TERMINAL = 8
_MEMBERS_IN_PIPE = 30
_DIVISIONS_ON_NETWORK = 5
_DIVISIONS_IN_CHART = 20


def _matrix_name(session: Session) -> str:
    """The key in `MATRICES` that `-m` names. `lric_influence` is accepted for `lric`."""
    name: str = session.args.measure.removesuffix("_influence").removesuffix("_centrality")
    checks.choice("measure", name, MATRICES)
    return name


def _compute_influence(session: Session, shared: Collection[str] = ()) -> Influence:
    name = _matrix_name(session)
    function = MATRICES[name]
    options = supported_arguments(function, measure_options(session, function, shared=shared))
    influence = function(session.graph, **options, **session.jobs.for_function(function))
    session.console.note_sampling(name, influence)
    return influence


def _add_matrix_flags(parser: Parser) -> None:
    add_one_measure(parser, f"one of {', '.join(MATRICES)}")
    parser.add_nodes("--targets", "with --by, the influences on these only")
    add_measure_flags(parser, *MATRICES.values())


def matrix(session: Session) -> None:
    """Give each node's influence on each other; rows influence columns."""
    if session.inputs.wants_panel:
        _emit_pairs_by_period(session)
        return
    if session.args.targets:
        raise InputError("--targets is for a panel; add --by, or leave it out.")
    influence = _compute_influence(session)
    session.results.emit_matrix(influence)
    pictures.draw(
        session,
        heatmap=lambda plot: plot.heatmap(influence),
        network=pictures.network(session, influence=influence),
    )


MATRIX = Command(
    matrix,
    _add_matrix_flags,
    examples=["trade.csv -o influence.csv", "friends.txt -m spreading --time 3 -o reach.xlsx"],
    panel="optional",
    has_top=False,
    is_long_job=True,
    pictures=("heatmap", "network"),
)


def _emit_pairs_by_period(session: Session) -> None:
    """A row for each pair with some influence, and a column for each period."""
    function = MATRICES[_matrix_name(session)]
    options = measure_options(session, function, shared=["sources"])
    sources = options.pop("sources", [])
    targets = session.names.nodes(session.args.targets)
    matrices = {}
    doubts = {}
    for position, (key, graph) in enumerate(session.inputs.panel.items()):
        with collected_doubts() as doubts[key], errors_in(key):
            how = session.jobs.for_function(function, str(position))
            matrices[key] = function(graph, **options, **how)
    warn_of(merge_doubts(doubts))
    grid = Grid(["source", "target", *map(key_text, matrices)], _pairs(matrices, sources, targets))
    last = list(matrices.values())[-1]
    session.results.emit_grid(grid, last.params | {"keys": list(matrices)})


def _pairs(
    matrices: Mapping[Any, Influence], sources: list[Node], targets: list[Node]
) -> list[tuple[Any, ...]]:
    """The rows, the largest total first. An empty list of sources or targets means all.

    A cell is blank if its period lacks one of the two nodes.
    """
    by_pair: dict[tuple[Node, Node], dict[Any, float]] = {}
    for key, influence in matrices.items():
        cells = influence.to_numpy()
        for row, column in zip(*cells.nonzero(), strict=True):
            source = influence.sources[row]
            target = influence.targets[column]
            is_wanted_source = not sources or source in sources
            is_wanted_target = not targets or target in targets
            if is_wanted_source and is_wanted_target:
                by_pair.setdefault((source, target), {})[key] = float(cells[row, column])

    nodes_in = {key: set(influence.targets) for key, influence in matrices.items()}
    rows = []
    for pair in sorted(by_pair, key=lambda pair: -sum(by_pair[pair].values())):
        zeros = {key: 0.0 for key, nodes in nodes_in.items() if nodes.issuperset(pair)}
        by_period = zeros | by_pair[pair]
        rows.append((*pair, *map(by_period.get, matrices)))
    return rows


def _add_communities_flags(parser: Parser) -> None:
    add_one_measure(parser, "the influence to divide by, as in matrix", "spreading")
    parser.add_parameter(divisions, "restarts", "N", "of the search", type=int)
    add_measure_flags(parser, *MATRICES.values())


def communities(session: Session) -> None:
    """Find the ways in which the network divides in two."""
    args = session.args
    influence = _compute_influence(session, shared=["rng"])
    search = {name: args.given_or_default(divisions, name) for name in ("restarts", "rng")}
    splits = divisions(influence, **search, **session.jobs.local())
    summary = f"Found {counted(len(splits), 'division')}."
    if not splits:
        summary += f" Weaker influence, as with a lower {arg('node_weight')}, may show some."
    session.note(summary)

    graph = session.graph
    scores = centralities(influence)
    members_shown = _MEMBERS_IN_TERMINAL if sys.stdout.isatty() else _MEMBERS_IN_PIPE
    session.results.emit(
        lambda: _division_grid(graph, splits, scores, len(graph)),
        influence.params | search,
        lambda top: _division_grid(graph, splits, scores, members_shown).first(top),
    )
    on_network = splits[: args.top or _DIVISIONS_ON_NETWORK]
    pictures.draw(
        session,
        network=pictures.network(session, scores, division=on_network),
        membership=lambda plot: plot.membership(splits, args.top or _DIVISIONS_IN_CHART),
        nesting=lambda plot: plot.nesting(splits, args.top or _DIVISIONS_IN_CHART),
    )


COMMUNITIES = Command(
    communities,
    _add_communities_flags,
    examples=["friends.txt --undirected", "trade.csv -m lric -o sides.csv"],
    is_long_job=True,
    pictures=("network", "membership", "nesting"),
)


def _division_grid(
    graph: Graph, splits: Sequence[Division], scores: Scores, most_members: int
) -> Grid:
    """A row for each division, numbered from 1. `within` is the division that holds it."""
    parent_of = parents(splits)
    rows = []
    for k, division in enumerate(splits):
        members = sorted(division.inside, key=labels_of(graph).index.__getitem__)
        names = [str(node) for node in members[:most_members]]
        if len(members) > most_members:
            names.append("...")
        leaders = [str(node) for node, _ in leaders_among(scores, division, _LEADERS_NAMED)]
        within = parent_of[k] + 1 if k in parent_of else ""
        rows.append(
            (k + 1, division.score, len(members), within, "; ".join(names), "; ".join(leaders))
        )
    return Grid(["division", "score", "size", "within", "smaller side", "leaders"], rows)
