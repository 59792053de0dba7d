"""The order of the select stage: from the parts of an input to the edges of each graph."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading import ledger
from netsway.reading.cells import period_of
from netsway.reading.edges import Edges, finite_sum, joined
from netsway.reading.ledger import Ledger
from netsway.reading.log import Log, pass_over
from netsway.reading.options import Options
from netsway.reading.recipe import doubt_guesses
from netsway.reading.records import Matrix, NodeTable, Part
from netsway.reading.select import columns as kinds
from netsway.reading.select import countries, flows, nodes, periods, totals
from netsway.reading.select.country_names import country_of
from netsway.reading.select.labels import Drop, doubt_lookalikes, typing_rule
from netsway.reading.select.lists import list_edges
from netsway.reading.select.matrices import matrix_edges
from netsway.reading.select.on_demand import EdgesOnDemand
from netsway.reading.select.pooling import POOL_ALL, check_pooling
from netsway.reading.select.totals import without_total_row
from netsway.reading.select.where import Condition

NodeReader: TypeAlias = Callable[[Callable[[str], bool], Log], NodeTable | None]
"""Parses `nodes` if it is a file or a frame. It is told which cells name nodes."""


_MANY_GRAPHS = 64  # from so many on, a panel's rows are cleaned together and split on demand


@dataclass
class Selection:
    """The edges of each graph. A single graph has the key None."""

    by: Any
    groups: Mapping[Any, Edges]
    ledger: Ledger = field(default_factory=Ledger)  # of the rows that belong to no graph
    whole: Edges | None = None  # all the rows, if `groups` makes its edges on demand


def select(parts: list[Part], options: Options, read_nodes: NodeReader) -> Selection:
    pieces, passed = _pieces(parts, options)
    if not options.panel:
        edges = joined(pieces)
        edges.log.ledger = ledger.total([edges.log.ledger, passed])
        return Selection(None, _cleaned({None: edges}, options, read_nodes))
    first = next(iter(pieces.values()))
    keying = periods.Keying.of(list(pieces.values()), list(parts[0].keys), options)
    by = keying.title(first)
    if options.by is None:
        for piece in pieces.values():
            piece.log.decide(by=list(keying.names))
    if (time := keying.time_name(first)) is not None:
        options = replace(options, pool=[*options.pool, time])
    most_keys = math.prod(len(x.coded.values) for x in keying.columns(first))
    if most_keys >= _MANY_GRAPHS and _can_wait(first, options):
        edges, texts = periods.with_keys(joined(pieces), keying)
        pieces.clear()  # their arrays are as large again
        del first
        if len(texts) >= _MANY_GRAPHS:
            return _on_demand(edges, texts, by, passed, options)
        pieces = {None: replace(edges, keys=None)}
    groups, outside = _split(pieces, keying)
    return Selection(by, _cleaned(groups, options, read_nodes), ledger.total([passed, outside]))


def select_each(
    inputs: dict[Any, list[Part]], options: Options, read_nodes: NodeReader
) -> dict[Any, Edges]:
    """For a panel that was given as an input for each key."""
    single = replace(options, panel=False, by=None)
    groups = {key: joined(_pieces(parts, single)[0]) for key, parts in inputs.items()}
    return _cleaned(groups, options, read_nodes)


def _split(pieces: dict[Any, Edges], keying: periods.Keying) -> tuple[dict[Any, Edges], Ledger]:
    """The edges for each key, and the account of the rows that have none."""
    groups: dict[tuple[str, ...], dict[Any, Edges]] = {}
    accounts = []
    for name, piece in pieces.items():
        edges, texts = periods.with_keys(piece, keying)
        accounts.append(ledger.close(edges.log.ledger))
        starts = edges.starts().tolist()
        for k, key in enumerate(texts):
            groups.setdefault(key, {})[name] = periods.rows_of_key(edges, starts[k], starts[k + 1])
    if not groups:
        by = arg("by", list(keying.names))
        raise InputError(f"No row has a value for {by}, so there is no graph to make.")
    graphs = {key: joined(groups[own]) for key, own in periods.in_panel_order(list(groups)).items()}
    if len(keying.names) == 1:
        graphs = periods.with_years_in_order(graphs, keying.columns(piece)[0])
    return graphs, ledger.total(accounts)


def _can_wait(edges: Edges, options: Options) -> bool:
    """Whether building a graph could bring up no doubt or error that the whole table does not."""
    is_plain = options.nodes is None and not options.fill and options.min_weight is None
    is_directed = edges.directed is not False and options.directed is not False
    is_list = edges.implied and edges.mutual is None
    return is_plain and is_directed and is_list and options.parallel == "sum"


def _on_demand(
    edges: Edges, texts: list[tuple[str, ...]], by: Any, passed: Ledger, options: Options
) -> Selection:
    given = edges.labels
    drop = Drop(options.drop, lambda: set(given))
    edges = _as_flows(edges, drop, options)
    edges = _typed({None: edges}, [], edges.log)[None] if edges.from_file else edges
    drop = Drop(options.drop, lambda: {*given, *edges.labels})
    whole = _finished(edges, None, drop, options)
    gone = set(edges.labels).difference(whole.labels)
    dropped = {label for label in gone if label in drop}
    foreign = set()
    if options.countries:
        codes = countries.country_codes(edges.labels)
        foreign = {x for x, code in zip(edges.labels, codes, strict=True) if not code} - dropped
    place = {own: k for k, own in enumerate(texts)}
    keys = {key: place[own] for key, own in periods.in_panel_order(texts).items()}
    groups = EdgesOnDemand.of(edges, keys, dropped, foreign)
    return Selection(by, groups, passed, whole)


def _cleaned(
    groups: dict[Any, Edges], options: Options, read_nodes: NodeReader
) -> dict[Any, Edges]:
    seen = [edges.labels for edges in groups.values()]
    in_edges = Drop(options.drop, lambda: {label for labels in seen for label in labels})
    groups = {key: _as_flows(edges, in_edges, options) for key, edges in groups.items()}
    groups, tables = _with_final_labels(groups, options, read_nodes)
    seen += [list(table) for table in tables.values()] + [x.labels for x in groups.values()]
    drop = Drop(options.drop, lambda: {label for labels in seen for label in labels})
    groups = {
        key: _finished(edges, tables.get(key), drop, options) for key, edges in groups.items()
    }
    if len(groups) > 1 and all(edges.from_table or edges.from_file for edges in groups.values()):
        _doubt_respelling(groups, options)
    return groups


def _doubt_respelling(groups: dict[Any, Edges], options: Options) -> None:
    """Turkey in one year and Türkiye in the next would seem to leave, and to enter."""
    labels, log = list(dict.fromkeys(_all_labels(groups))), Log()
    doubt_lookalikes(labels, log)
    if options.countries:
        countries.doubt_spellings(labels, log)
    said = {doubt.topic for edges in groups.values() for doubt in edges.log.doubts}
    for edges in groups.values():
        edges.log.doubts += [doubt for doubt in log.doubts if doubt.topic not in said]


def _matrix_labels(parts: list[Part]) -> set[Any]:
    matrices = [part.content for part in parts if isinstance(part.content, Matrix)]
    return {label for matrix in matrices for label in (*matrix.rows, *matrix.columns)}


def _parts_asked_for(parts: list[Part], options: Options) -> tuple[list[Part], list[Condition]]:
    """Applies the conditions on sheets, files and stacked matrices, and returns the others."""
    others = []
    for name, wanted in (options.where or {}).items():
        condition = Condition(name, wanted)
        keys = [periods.key_column(x, [p.keys.get(x) for p in parts], None) for x in parts[0].keys]
        found = kinds.matching(keys, name)
        if found and not _has_column(parts[0], name):
            values = keys[found[0]].coded.values
            if all(map(period_of, values)):
                condition.expect_times()
            for part in parts:
                condition.check(values, part.log)
            parts = [part for part, x in zip(parts, values, strict=True) if condition.holds(x)]
        elif isinstance(parts[0].content, Matrix):
            kinds.find_column(keys, "where", str(name))
        else:
            others.append(condition)
    return parts, others


def _has_column(part: Part, name: Any) -> bool:
    table: Any = getattr(part.content, "sample", part.content)
    return not isinstance(table, Matrix) and bool(kinds.matching(table.columns, name))


def _edges_of(part: Part, conditions: list[Condition], drop: Drop, options: Options) -> Edges:
    if isinstance(part.content, Matrix):
        edges = matrix_edges(part.content, drop.__contains__, options, part.log)
    else:
        edges = list_edges(part.content, conditions, options, part.log)
    codes = np.zeros(len(edges.tails), np.int32)
    edges.dimensions += [periods.key_column(name, [x], codes) for name, x in part.keys.items()]
    return edges


def _pieces(parts: list[Part], options: Options) -> tuple[dict[Any, Edges], Ledger]:
    """The edges of each sheet, file or matrix; and the account of matrices that were not chosen."""
    chosen, conditions = _parts_asked_for(parts, options)
    passed = Log()
    for part in parts:
        if isinstance(part.content, Matrix) and not any(part is x for x in chosen):
            cells = np.nan_to_num(part.content.cells)
            pass_over(passed, int(np.count_nonzero(cells)), finite_sum(cells))
    drop = Drop(options.drop, lambda: _matrix_labels(chosen))
    names = [" ".join(map(str, part.keys.values())) or k for k, part in enumerate(chosen)]
    pieces = {}
    for name, part in zip(names, chosen, strict=True):
        pieces[name] = _edges_of(part, conditions, drop, options)
        doubt_guesses(options, pieces[name].log)
    return pieces, passed.ledger


def _as_flows(edges: Edges, drop: Drop, options: Options) -> Edges:
    """Without totals, and with one figure for each flow."""
    if edges.from_table and edges.implied:
        edges = totals.without_nested_codes(totals.without_coded_parts(edges))
        edges = totals.without_list_totals(edges, drop.__contains__)
    if edges.flows is not None:
        return flows.settle_flows(edges, options)
    return edges.without_unmentioned()


def _all_labels(groups: dict[Any, Edges]) -> Iterator[Any]:
    return (label for edges in groups.values() for label in edges.labels)


def _with_final_labels(
    groups: dict[Any, Edges], options: Options, read_nodes: NodeReader
) -> tuple[dict[Any, Edges], dict[Any, nodes.Nodes]]:
    """And each graph's node table. One rule types the labels of all periods and of that table."""
    log = Log()
    from_file = all(edges.from_file for edges in groups.values())
    table = None
    if options.nodes is not None:
        labels = dict.fromkeys(_all_labels(groups))
        parsed = read_nodes(_node_test(labels, options), log)
        if parsed is not None and parsed.texts is None and from_file:  # a frame's labels have types
            groups = _typed(groups, [], log)
            labels = dict.fromkeys(_all_labels(groups))
        table = None if parsed is None else nodes.KeyedTable(parsed, labels, options, log)
    in_table = table.labels if table and table.from_file and not options.countries else []
    if from_file:
        groups = _typed(groups, in_table, log)
    if table and in_table:
        spelt = {str(label): label for label in _all_labels(groups)}
        rule = typing_rule([*spelt.values(), *filter(None, in_table)], Log()) or str
        table.labels = [spelt[x] if x in spelt else x and rule(x) for x in in_table]
    given = nodes.listed_nodes(options.nodes) if options.nodes is not None and not table else None
    tables = {}
    for key, edges in groups.items():
        edges.log.notes += log.notes
        edges.log.doubts += log.doubts
        if table:
            tables[key] = table.nodes(_period_of(edges, key, table, options), edges.log)
            if not options.countries:
                tables[key] = without_total_row(tables[key], edges)
        elif given is not None:
            tables[key] = given
    return groups, tables


def _period_of(edges: Edges, key: Any, table: nodes.KeyedTable, options: Options) -> Any:
    """Whose figures a graph takes from the node table. The key 2008 may be a good, and no year."""
    if isinstance(key, tuple):
        return next(filter(period_of, key), None) if options.every else periods.period_in(edges)
    if key is None:
        return periods.period_in(edges)
    found = [] if options.by is None else kinds.matching(edges.dimensions, options.by)
    if not found or kinds.is_time(by := edges.dimensions[found[0]]) or table.has_dimension(by.name):
        return key
    own = periods.period_in(edges)
    return own if own is not None or kinds.is_code(by) else key


def _node_test(labels: Collection[Any], options: Options) -> Callable[[str], bool]:
    if not options.countries:
        return set(map(str, labels)).__contains__
    codes = set(map(country_of, labels)) - {None}
    return lambda cell: country_of(cell) in codes


def _typed(groups: dict[Any, Edges], in_table: Sequence[str], log: Log) -> dict[Any, Edges]:
    first_labels = [edges.labels[0] for edges in groups.values() if edges.labels]
    if not in_table and not any(isinstance(label, str) for label in first_labels):
        return groups
    labels = (label for labels in (_all_labels(groups), filter(None, in_table)) for label in labels)
    rule = typing_rule(labels, log)
    if rule is None and all(isinstance(label, str) for label in first_labels):
        return groups
    return {key: edges.renamed(rule or str) for key, edges in groups.items()}


def _finished(edges: Edges, table: nodes.Nodes | None, drop: Drop, options: Options) -> Edges:
    if table is not None:
        edges = _with_table(edges, table, options)
    edges = drop.applied(edges)
    if options.countries:
        edges = countries.only_countries(edges, options.country_codes)
    elif edges.from_table:
        countries.doubt_groups(edges)
    if edges.from_table or edges.from_file:
        doubt_lookalikes(edges.labels, edges.log)
    for label in edges.suspects.keys() & set(edges.labels) if edges.suspects else ():
        edges.log.doubt("totals", edges.suspects[label], drop=label)
    flows.doubt_non_reporters(edges)
    named = [name for name in options.pool if name != POOL_ALL and not _is_settled(name, edges)]
    pooled = [edges.dimensions[periods.find_dimension(edges, "pool", name)] for name in named]
    pooled += [
        edges.dimensions[k] for x in edges.layout.pool for k in kinds.matching(edges.dimensions, x)
    ]
    check_pooling(edges, options, pooled)
    return nodes.filled(edges, options.fill) if options.fill else edges


def _is_settled(name: Any, edges: Edges) -> bool:
    """Pajek's times are pooled by not being split, and so never become a dimension."""
    return name == "time" and not kinds.matching(edges.dimensions, name)


def _with_table(edges: Edges, table: nodes.Nodes, options: Options) -> Edges:
    is_bare_matrix = isinstance(edges.labels, range) and edges.labels.start == 0
    if is_bare_matrix and len(table) == len(edges.labels) and table.keys() != set(edges.labels):
        edges = replace(edges, labels=list(table))  # its rows have no names of their own
    if options.countries and any(table.values()):
        was_implied = edges.implied
        edges = nodes.with_nodes(
            edges, nodes.by_country(table, edges.labels, edges.log), noting=False
        )
        return replace(edges, implied=was_implied)
    return nodes.with_nodes(edges, table, noting=edges.from_file and any(table.values()))
