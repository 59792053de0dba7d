"""The steps that each graph's edges go through last: first its rows are cleaned, then its nodes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeAlias

from netsway.reading.cells import period_of
from netsway.reading.edges import Edges
from netsway.reading.log import Log
from netsway.reading.options import Options, as_list
from netsway.reading.records import NodeTable
from netsway.reading.select import countries, nodes
from netsway.reading.select.breakdowns import without_coded_parts, without_nested_codes
from netsway.reading.select.columns import find_columns, is_code, is_time
from netsway.reading.select.country_names import country_of
from netsway.reading.select.drop import Drop
from netsway.reading.select.labels import (
    all_labels,
    doubt_lookalikes,
    type_labels,
    type_table_labels,
)
from netsway.reading.select.mirrors import doubt_non_reporters, settle_flows
from netsway.reading.select.node_tables import KeyedTable
from netsway.reading.select.nodes import Nodes
from netsway.reading.select.periods import single_period
from netsway.reading.select.pooling import check_pooling
from netsway.reading.select.totals import without_list_totals

NodeReader: TypeAlias = Callable[[Callable[[str], bool], Log], NodeTable | None]
"""Parses `nodes` if it is a file or a frame. It is told which cells name nodes."""


def clean_graphs(
    graphs: dict[Any, Edges], options: Options, read_nodes: NodeReader
) -> dict[Any, Edges]:
    """Return each graph's edges ready to be built."""
    # `drop` may name any label of any graph, as it was at any step, without being doubted.
    known_labels: list[Collection[Any]] = [edges.labels for edges in graphs.values()]
    drop = Drop(options.drop, known_labels)
    graphs = {key: clean_rows(edges, drop, options) for key, edges in graphs.items()}
    graphs, nodes_of = _read_nodes_and_type_labels(graphs, options, read_nodes)

    known_labels += nodes_of.values()
    known_labels += [edges.labels for edges in graphs.values()]
    drop = Drop(options.drop, known_labels)
    graphs = {key: clean_nodes(graphs[key], nodes_of.get(key), drop, options) for key in graphs}
    if len(graphs) > 1 and all(map(_may_be_misspelt, graphs.values())):
        _doubt_respelling(graphs, options)
    return graphs


def clean_rows(edges: Edges, drop: Drop, options: Options) -> Edges:
    """Leave out rows that would count twice: parts, totals, and the other side's reports."""
    if edges.from_table and edges.implied:
        edges = without_coded_parts(edges)
        edges = without_nested_codes(edges)
        edges = without_list_totals(edges, drop.__contains__)
    if edges.flows is not None:
        return settle_flows(edges, options)
    return edges.without_unmentioned()


def clean_nodes(edges: Edges, table: Nodes | None, drop: Drop, options: Options) -> Edges:
    """Join the node table, leave out unwanted nodes, and raise the doubts about what is left."""
    if table is not None:
        edges = nodes.join_nodes(edges, table, by_country=options.countries)
    edges = drop.apply(edges)
    if options.countries:
        edges = countries.keep_countries(edges, options.country_codes)
    elif edges.from_table:
        countries.doubt_groups(edges)
    if _may_be_misspelt(edges):
        doubt_lookalikes(_labels_once_merged(edges.labels, options), edges.log)
    if edges.suspects:
        for label in edges.suspects.keys() & set(edges.labels):
            edges.log.doubt("totals", edges.suspects[label], drop=label)
    doubt_non_reporters(edges)
    check_pooling(edges, options)
    if options.fill:
        return nodes.fill_attributes(edges, options.fill)
    return edges


def _labels_once_merged(labels: Sequence[Any], options: Options) -> Sequence[Any]:
    """Return the labels with `peru` as `Peru`, if `merge={"Peru": ["peru"]}` will join them."""
    items = options.merge
    if not isinstance(items, list | tuple):
        items = [items]
    group_of: dict[Any, Any] = {}
    for groups in items:
        if isinstance(groups, Mapping):
            for name, members in groups.items():
                group_of |= dict.fromkeys(as_list(members), name)
    if not group_of:
        return labels
    return list(dict.fromkeys(group_of.get(label, label) for label in labels))


def _may_be_misspelt(edges: Edges) -> bool:
    """Tell whether the labels come from a table or a file. A graph in memory is trusted."""
    return edges.from_table or edges.from_file


def _doubt_respelling(graphs: dict[Any, Edges], options: Options) -> None:
    """Doubt Turkey in one year and Türkiye in the next, which would seem to leave and to enter."""
    labels = list(dict.fromkeys(all_labels(graphs)))
    across_graphs = Log()
    doubt_lookalikes(_labels_once_merged(labels, options), across_graphs)
    if options.countries:
        countries.doubt_spellings(labels, across_graphs)
    doubted_topics: set[str] = set()
    for edges in graphs.values():
        doubted_topics.update(doubt.topic for doubt in edges.log.doubts)
    new_doubts = [doubt for doubt in across_graphs.doubts if doubt.topic not in doubted_topics]
    for edges in graphs.values():
        edges.log.doubts += new_doubts


def _read_nodes_and_type_labels(
    graphs: dict[Any, Edges], options: Options, read_nodes: NodeReader
) -> tuple[dict[Any, Edges], dict[Any, Nodes]]:
    """Return the graphs with their final labels, and the nodes that `nodes` gives for each.

    A file's label "7" becomes 7 only if all labels can, in every period and in a file of nodes.
    """
    log = Log()
    are_from_file = all(edges.from_file for edges in graphs.values())
    table = None
    if options.nodes is not None:
        parsed = read_nodes(_node_test(graphs, options), log)
        if parsed is not None:
            is_frame = parsed.texts is None
            if is_frame and are_from_file:  # its labels have types, and would not match texts
                graphs = type_labels(graphs, [], log)
            table = KeyedTable(parsed, dict.fromkeys(all_labels(graphs)), options, log)

    table_texts = []
    if table is not None and table.from_file and not options.countries:
        table_texts = table.labels
    if are_from_file:
        graphs = type_labels(graphs, table_texts, log)
    if table is not None and table_texts:
        table.labels = type_table_labels(table_texts, graphs)

    for edges in graphs.values():  # without the decisions, which are about the node table's file
        edges.log.notes += log.notes
        edges.log.doubts += log.doubts
    if table is not None:
        return graphs, {key: _nodes_for(graphs[key], key, table, options) for key in graphs}
    if options.nodes is not None:
        return graphs, dict.fromkeys(graphs, nodes.listed_nodes(options.nodes))
    return graphs, {}


def _node_test(graphs: dict[Any, Edges], options: Options) -> Callable[[str], bool]:
    """Return a test of whether a cell of the node table names a node of some graph."""
    labels = dict.fromkeys(all_labels(graphs))
    if not options.countries:
        return set(map(str, labels)).__contains__
    codes = set(map(country_of, labels)) - {None}
    return lambda cell: country_of(cell) in codes


def _nodes_for(edges: Edges, key: Any, table: KeyedTable, options: Options) -> Nodes:
    """Return the node table's rows for one graph."""
    rows = table.nodes_in(_period_in_table(edges, key, table, options), edges.log)
    if options.countries:  # then only the rows of the edges' countries are used anyway
        return rows
    return nodes.without_total_row(rows, edges)


def _period_in_table(edges: Edges, key: Any, table: KeyedTable, options: Options) -> Any:
    """Return the period whose figures a graph takes from the node table, or None.

    That is usually the graph's key. But in a panel by good, the key 2008 is no year.
    """
    if isinstance(key, tuple) and options.every:
        return next(filter(period_of, key), None)
    if key is None or isinstance(key, tuple):
        return single_period(edges)
    if options.by is None:
        return key
    positions = find_columns(edges.dimensions, options.by)
    if not positions:
        return key
    by = edges.dimensions[positions[0]]
    if is_time(by) or table.has_dimension(by.name):
        return key
    period = single_period(edges)
    if period is not None or is_code(by):
        return period
    return key
