"""`netsway what-if`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway.base.display import Grid
from netsway.base.doubts import collected_doubts, merge_doubts, warn_of
from netsway.base.messages import arg
from netsway.cli import pictures
from netsway.cli.command import Command, Parser
from netsway.cli.paths import Input
from netsway.cli.scoring import add_one_measure, add_scorer_flags, choose_measure, note_meaning
from netsway.cli.session import Session
from netsway.cli.values import parse_value
from netsway.comparison.what_if import before_and_after
from netsway.comparison.what_if import what_if as score_change
from netsway.errors import InputError, errors_in
from netsway.graph import Graph, Node, csr_of, labels_of
from netsway.graph.access import has_production, is_weighted
from netsway.graph.supply import IMPLIED
from netsway.panel.panel import all_labels
from netsway.results import Table
from netsway.results.scores import column_ranks, column_values, rows_grid
from netsway.running import BoundMeasure


def _add_flags(parser: Parser) -> None:
    add = parser.add_argument
    add_one_measure(parser)
    parser.add_nodes("--without", "take it out")
    add("--without-edge", nargs=2, action="append", metavar=("A", "B"), help="take out A -> B")
    add("--scale", nargs=3, action="append", metavar=("A", "B", "X"), help="multiply A -> B by X")
    add("--after", metavar="FILE", type=Input, help="the whole network after the change")
    add_scorer_flags(parser)


def what_if(session: Session) -> None:
    """See how the scores change without some nodes or edges."""
    measure = choose_measure(session)
    change = _Change.from_flags(session)
    if session.args.after and not change.is_empty:
        raise InputError("--after is the whole change; leave out --without and --scale.")
    if not session.args.after and change.is_empty:
        raise InputError(
            "Say what changes: --without, --without-edge or --scale; or else give --after FILE."
        )
    if session.inputs.wants_panel:
        _change_each_period(session, measure, change)
    else:
        _change_graph(session, measure, change)


WHAT_IF = Command(
    what_if,
    _add_flags,
    examples=["trade.csv --without China", "trade.csv -m pagerank --scale China Japan 0.5"],
    panel="optional",
    pictures=("before_and_after",),
)


@dataclass(frozen=True)
class _Change:
    """The arguments of `netsway.what_if` that say what changes."""

    without: list[Node]
    without_edges: list[tuple[Node, Node]]
    scale: dict[tuple[Node, Node], Any]

    @classmethod
    def from_flags(cls, session: Session) -> "_Change":
        args = session.args
        node = session.names.node
        without = session.names.nodes(args.without)
        without_edges = [(node(u), node(v)) for u, v in args.without_edge or ()]
        scale = {(node(u), node(v)): parse_value(factor) for u, v, factor in args.scale or ()}
        return cls(without, without_edges, scale)

    @property
    def is_empty(self) -> bool:
        return not (self.without or self.without_edges or self.scale)

    def within(self, graph: Graph) -> "_Change":
        """The change without the nodes and edges that the graph lacks."""
        index = labels_of(graph).index

        def has_edge(u: Node, v: Node) -> bool:
            return u in index and v in index and csr_of(graph).weight(index[u], index[v]) > 0

        return _Change(
            [node for node in self.without if node in index],
            [edge for edge in self.without_edges if has_edge(*edge)],
            {edge: factor for edge, factor in self.scale.items() if has_edge(*edge)},
        )

    def score(self, graph: Graph, measure: BoundMeasure) -> Table:
        return score_change(graph, measure.name, **vars(self), **measure.arguments, **measure.how)


def _change_graph(session: Session, measure: BoundMeasure, change: _Change) -> None:
    args = session.args
    graph = session.graph
    if args.after:
        after = session.inputs.read_graph(args.after, args.after)
        table = before_and_after(graph, after, measure.name, **measure.arguments, **measure.how)
    else:
        table = change.score(graph, measure)
    session.note(f"Scores by {args.measure}, the largest change first:")
    note_meaning(session, measure, graph)
    session.console.note_sampling(measure.name, table["before"])
    may_be_goods = graph.directed and is_weighted(graph) and measure.entry.family != "debt"
    if change.without and may_be_goods:
        _suggest_shortfall(session, change.without)
    session.results.emit_grid(_largest_change_first(table), table.params)
    pictures.draw(session, before_and_after=lambda plot: plot.before_and_after(table))


def _suggest_shortfall(session: Session, suppliers: list[Node]) -> None:
    flags = arg("cut", suppliers)
    if not has_production(session.graph):
        flags += f" {arg('production', IMPLIED)}"
    session.note(
        f"These are shifts in rank. For who loses how much, use netsway shortfall with {flags}."
    )


def _largest_change_first(table: Table) -> Grid:
    """The table with the ranks before and after, by size of change. Removed nodes come first."""
    sizes = np.nan_to_num(abs(column_values(table, "change")), nan=np.inf)
    order = np.argsort(-sizes, kind="stable")
    grid = rows_grid(table, order)
    before = column_ranks(table, "before")[order].tolist()
    after = column_ranks(table, "after")[order].tolist()
    rows = []
    for row, old_rank, new_rank in zip(grid.rows, before, after, strict=True):
        rows.append((*row, _rank_cell(old_rank), _rank_cell(new_rank)))
    return Grid([*grid.header, "rank before", "rank after"], rows)


def _rank_cell(rank: float) -> int | None:
    if math.isnan(rank):
        return None
    return int(rank)


def _change_each_period(session: Session, measure: BoundMeasure, change: _Change) -> None:
    """Each node's change of score. A period that lacks a node or an edge loses nothing there."""
    if session.args.after or session.args.plot:
        raise InputError("--after and --plot are for one graph; leave them out with --by.")
    panel = session.inputs.panel
    known = all_labels(panel)
    columns = {}
    doubts = {}
    for key, graph in panel.items():
        with collected_doubts() as doubts[key], errors_in(key):
            result = change.within(graph).score(graph, measure.narrow_to(graph, known))
        columns[key] = result["change"]
    warn_of(merge_doubts(doubts))

    params = result.params | {"keys": list(columns)}  # the settings of the last period
    table = Table(columns, params, lead=-1)  # ranked by the last period
    changes = np.column_stack([column_values(table, key) for key in table.columns])
    total_changes = np.nansum(abs(changes), axis=1)
    order = np.argsort(-total_changes)
    caption = f"The change in {measure.name}, by period."
    session.results.emit_grid(rows_grid(table, order), table.params, caption)
