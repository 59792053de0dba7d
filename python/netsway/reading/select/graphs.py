"""The order of the select stage: from the parts of an input to the edges of each graph."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading import ledger
from netsway.reading.edges import Edges, join_edges
from netsway.reading.ledger import Ledger
from netsway.reading.options import Options
from netsway.reading.records import Part
from netsway.reading.select import periods
from netsway.reading.select.cleaning import NodeReader, clean_graphs, clean_nodes, clean_rows
from netsway.reading.select.countries import country_codes
from netsway.reading.select.drop import Drop
from netsway.reading.select.labels import type_labels
from netsway.reading.select.on_demand import EdgesOnDemand
from netsway.reading.select.periods import Keying, KeyTexts
from netsway.reading.select.pieces import read_pieces

_MANY_GRAPHS = 64  # from so many on, a panel's rows are cleaned together and split on demand


@dataclass
class Selection:
    """The edges of each graph. A single graph has the key None."""

    by: Any  # what a panel's keys are values of, such as "year"
    groups: Mapping[Any, Edges]
    ledger: Ledger = field(default_factory=Ledger)  # of the rows that belong to no graph
    whole: Edges | None = None  # all the rows, if `groups` makes its edges on demand


def select(parts: list[Part], options: Options, read_nodes: NodeReader) -> Selection:
    """Return the clean edges of the one graph, or of each graph of a panel."""
    pieces, unchosen = read_pieces(parts, options)
    if not options.panel:
        edges = join_edges(pieces)
        edges.log.ledger = ledger.total([edges.log.ledger, unchosen])
        return Selection(None, clean_graphs({None: edges}, options, read_nodes))

    first = next(iter(pieces.values()))
    keying = Keying.of(list(pieces.values()), list(parts[0].keys), options)
    by = keying.title(first)
    if options.by is None:
        for piece in pieces.values():
            piece.log.decide(by=list(keying.names))
    time_name = keying.time_name(first)
    if time_name is not None:  # to ask for years is to ask that their days be added up
        options = replace(options, pool=[*options.pool, time_name])

    most_graphs = math.prod(len(column.coded.values) for column in keying.columns(first))
    if most_graphs >= _MANY_GRAPHS and _can_be_built_later(first, options):
        edges, keys = periods.sort_by_key(join_edges(pieces), keying)
        # Free the unsorted rows, which take as much memory again.
        pieces.clear()
        del first
        if len(keys) >= _MANY_GRAPHS:
            groups, whole = _clean_together(edges, keys, options)
            return Selection(by, groups, unchosen, whole)
        pieces = {None: replace(edges, keys=None)}
    graphs, keyless = _split_by_key(pieces, keying)
    graphs = clean_graphs(graphs, options, read_nodes)
    return Selection(by, graphs, ledger.total([unchosen, keyless]))


def select_each(
    inputs: dict[Any, list[Part]], options: Options, read_nodes: NodeReader
) -> dict[Any, Edges]:
    """Return the clean edges of a panel that was given as an input for each key."""
    for_one_graph = replace(options, panel=False, by=None)
    graphs = {}
    for key, parts in inputs.items():
        pieces, _ = read_pieces(parts, for_one_graph)
        graphs[key] = join_edges(pieces)
    return clean_graphs(graphs, options, read_nodes)


def _split_by_key(pieces: dict[Any, Edges], keying: Keying) -> tuple[dict[Any, Edges], Ledger]:
    """Return the edges for each key, in order, and the ledger of the rows that are in no graph."""
    pieces_of: dict[KeyTexts, dict[Any, Edges]] = {}
    ledgers = []
    for name, piece in pieces.items():
        edges, keys = periods.sort_by_key(piece, keying)
        ledgers.append(ledger.booked_part(edges.log.ledger))
        starts = edges.graph_starts().tolist()
        for k, texts in enumerate(keys):
            rows = periods.rows_of_graph(edges, starts[k], starts[k + 1])
            pieces_of.setdefault(texts, {})[name] = rows
    if not pieces_of:
        by = arg("by", list(keying.names))
        raise InputError(f"No row has a value for {by}, so there is no graph to make.")

    ordered = periods.in_panel_order(list(pieces_of))
    graphs = {key: join_edges(pieces_of[texts]) for key, texts in ordered.items()}
    if len(keying.names) == 1:
        last_piece = list(pieces.values())[-1]
        graphs = periods.with_years_in_order(graphs, keying.columns(last_piece)[0])
    return graphs, ledger.total(ledgers)


def _can_be_built_later(edges: Edges, options: Options) -> bool:
    """Tell whether building a graph can raise no doubt or error that the whole table does not."""
    is_plain = options.nodes is None and not options.fill and options.min_weight is None
    is_directed = edges.directed is not False and options.directed is not False
    is_list = edges.implied and edges.mutual is None
    return is_plain and is_directed and is_list and options.parallel == "sum"


def _clean_together(
    edges: Edges, keys: list[KeyTexts], options: Options
) -> tuple[EdgesOnDemand, Edges]:
    """Clean the rows of all graphs at once. Return them by graph, and as a whole for the log.

    The rows by graph keep the unwanted nodes, since each graph sets aside its flows with them.
    """
    labels_as_read = edges.labels
    edges = clean_rows(edges, Drop(options.drop, [labels_as_read]), options)
    if edges.from_file:
        edges = type_labels({None: edges}, [], edges.log)[None]
    drop = Drop(options.drop, [labels_as_read, edges.labels])
    whole = clean_nodes(edges, None, drop, options)

    gone = set(edges.labels).difference(whole.labels)
    dropped = {label for label in gone if label in drop}
    non_countries = set()
    if options.countries:
        for label, code in zip(edges.labels, country_codes(edges.labels), strict=True):
            if not code and label not in dropped:
                non_countries.add(label)
    number_of = {texts: number for number, texts in enumerate(keys)}
    numbers = {key: number_of[texts] for key, texts in periods.in_panel_order(keys).items()}
    return EdgesOnDemand.of(edges, numbers, dropped, non_countries), whole
