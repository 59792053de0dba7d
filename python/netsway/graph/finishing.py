"""The last step of reading: from built edges to graphs, merged and with their production."""

from collections.abc import Iterable, Mapping
from typing import Any

from netsway.errors import errors_in
from netsway.graph.access import attributes_of
from netsway.graph.blocs import find_groups
from netsway.graph.changing import inherit
from netsway.graph.labels import Labels
from netsway.graph.merging import Groups, merge_and_supply
from netsway.graph.parts import AnyGraph, G, Parts, make_graph
from netsway.reading.options import Options
from netsway.reading.pipeline import Reading
from netsway.reading.provenance import Provenance
from netsway.reading.records import Attributes


def provenance_of(reading: Reading) -> Provenance:
    warnings = tuple(doubt.text for doubt in reading.log.doubts)
    return Provenance(reading.recipe, reading.log.ledger, warnings)


def finish_graphs(
    kind: type[G], reading: Reading, options: Options, parents: Mapping[Any, AnyGraph]
) -> dict[Any, G]:
    """A graph of class `kind` for each key of the reading. A single graph has the key None.

    `parents` has the graph that each was built from, if it was built from one.
    """
    provenance = provenance_of(reading)
    graphs = {}
    for key, built in reading.graphs.items():
        graphs[key] = make_graph(kind, Parts.from_built(built, provenance))
    if options.weight is not None:
        for key, parent in parents.items():
            graphs[key] = inherit(graphs[key], parent, is_reversed=options.reverse)
    groups = _groups_to_merge(options.merge, list(graphs.values()))
    for key, graph in graphs.items():
        with errors_in(key):
            graphs[key] = merge_and_supply(graph, groups, options.production)
    return graphs


def _groups_to_merge(merge: Any, graphs: list[G]) -> Groups | None:
    """The groups that `merge` names. All the graphs are searched, as a period may lack a member."""
    if merge is None:
        return None
    attributes: Attributes = {}
    for graph in graphs:
        for name, values in attributes_of(graph).items():
            attributes.setdefault(name, {}).update(values)
    return find_groups(merge, labels_in(graphs), attributes)


def labels_in(graphs: Iterable[AnyGraph]) -> Labels:
    """The nodes that any of the graphs has."""
    return Labels(dict.fromkeys(node for graph in graphs for node in graph.nodes))
