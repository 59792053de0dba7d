"""The commands on an influence matrix. Each one's docstring is its help."""

import sys
from collections.abc import Callable
from typing import Any

from netsway.base import checks
from netsway.base.display import Grid, key_text
from netsway.base.doubts import collected_doubts, merge_doubts, warn_of
from netsway.base.messages import arg, counted
from netsway.cli import pictures
from netsway.cli.session import Session
from netsway.communities import divisions
from netsway.communities.searching import centralities, leaders_among, parents
from netsway.errors import InputError, errors_in
from netsway.graph import Node, labels_of
from netsway.measures import registry
from netsway.measures.lric.paths import direct_influence
from netsway.measures.mba import attraction
from netsway.results import Influence

MATRICES: dict[str, Callable[..., Influence]] = {
    "direct": direct_influence,
    "attraction": attraction,
    **{
        name.removesuffix("_centrality"): x.matrix
        for name, x in registry.MEASURES.items()
        if x.matrix
    },
}

_LEADERS, _DIVISIONS_DRAWN = 3, 5


def _matrix_name(session: Session) -> str:
    name: str = session.args.measure.removesuffix("_influence").removesuffix("_centrality")
    checks.choice("measure", name, MATRICES)
    return name


def _matrix_by_period(session: Session) -> None:
    """A row for each pair with some influence, and a column for each period."""
    function = MATRICES[_matrix_name(session)]
    options = session.options(function, also=["sources"])
    sources = options.pop("sources", None)
    targets = session.nodes(session.args.targets) if session.args.targets else None
    found = {}
    doubts = {}
    for k, (key, graph) in enumerate(session.panel.items()):
        with collected_doubts() as doubts[key], errors_in(key):
            found[key] = function(graph, **options, **session.running(function, str(k)))
    warn_of(merge_doubts(doubts))
    cells: dict[tuple[Node, Node], dict[Any, float]] = {}
    for key, influence in found.items():
        dense = influence.to_numpy()
        for row, column in zip(*dense.nonzero(), strict=True):
            source, target = influence.sources[row], influence.targets[column]
            if source in (sources or [source]) and target in (targets or [target]):
                cells.setdefault((source, target), {})[key] = float(dense[row, column])
    present = {key: set(influence.targets) for key, influence in found.items()}
    rows = [
        (*pair, *(own.get(key, 0.0 if present[key].issuperset(pair) else None) for key in found))
        for pair, own in sorted(cells.items(), key=lambda item: -sum(item[1].values()))
    ]
    grid = Grid(["source", "target", *map(key_text, found)], rows)
    session.emit_grid(grid, influence.params | {"keys": list(found)})


def _influence(session: Session, *also: str) -> Influence:
    name = _matrix_name(session)
    function = MATRICES[name]
    options = registry.supported_arguments(function, session.options(function, also=also))
    influence = function(session.graph, **options, **session.running(function))
    session.note_sampling(name, influence)
    return influence


def matrix(session: Session) -> None:
    """Give each node's influence on each other; rows influence columns."""
    if session.wants_panel:
        _matrix_by_period(session)
        return
    if session.args.targets:
        raise InputError("--targets is for a panel; add --by, or leave it out.")
    influence = _influence(session)
    session.emit_matrix(influence)
    pictures.draw(
        session,
        heatmap=lambda plot: plot.heatmap(influence),
        network=pictures.network(session, influence),
    )


def communities(session: Session) -> None:
    """Find the ways in which the network divides in two."""
    influence = _influence(session, "rng")
    search = {"restarts": session.args.restarts, "rng": getattr(session.args, "rng", 0)}
    found = divisions(influence, **search, **session.locally)
    advice = (
        "" if found else f" Weaker influence, as with a lower {arg('node_weight')}, may show some."
    )
    session.note(f"Found {counted(len(found), 'division')}.{advice}")
    holder, central = parents(found), centralities(influence)
    leaders = ["; ".join(str(v) for v, _ in leaders_among(central, x, _LEADERS)) for x in found]
    position = labels_of(session.graph).index.__getitem__

    def grid(most_names: int) -> Grid:
        rows = []
        for k, division in enumerate(found):
            side = list(map(str, sorted(division.inside, key=position)))
            names = "; ".join(side[:most_names] + ["..."] * (len(side) > most_names))
            rows.append(
                (
                    k + 1,
                    division.score,
                    len(side),
                    holder[k] + 1 if k in holder else "",
                    names,
                    leaders[k],
                )
            )
        return Grid(["division", "score", "size", "within", "smaller side", "leaders"], rows)

    shown = grid(8 if sys.stdout.isatty() else 30)
    session.emit(lambda: grid(len(session.graph)), influence.params | search, shown.first)
    top = session.args.top
    pictures.draw(
        session,
        network=pictures.network(
            session, scores=central, division=found[: top or _DIVISIONS_DRAWN]
        ),
        membership=lambda plot: plot.membership(found, top or 20),
        nesting=lambda plot: plot.nesting(found, top or 20),
    )
