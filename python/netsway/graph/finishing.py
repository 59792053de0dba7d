"""The last step of reading: from built edges to graphs, merged and with their production."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from netsway.errors import errors_in
from netsway.graph import changing
from netsway.graph.access import attributes_of
from netsway.graph.blocs import find_groups
from netsway.graph.graph import Graph
from netsway.graph.labels import Labels, Node
from netsway.reading.options import Options
from netsway.reading.pipeline import BuiltOnDemand, Reading
from netsway.reading.provenance import Provenance
from netsway.reading.records import Attributes


@dataclass(frozen=True)
class GraphsOnDemand(Mapping[Any, Graph]):
    """Each graph is made when it is asked for, and is not kept."""

    built: BuiltOnDemand
    labels: Labels  # of all the graphs
    groups: Mapping[Node, Sequence[Node]] | None
    production: Any

    def __getitem__(self, key: Any) -> Graph:
        graph = Graph._of(self.built[key], self.labels.provenance)
        with errors_in(key):
            return changing.merge_and_supply(graph, self.groups, self.production)

    def __contains__(self, key: object) -> bool:
        return key in self.built.edges.spans

    def __iter__(self) -> Iterator[Any]:
        return iter(self.built)

    def __len__(self) -> int:
        return len(self.built)

    @property
    def most_rows(self) -> int:
        return max(last - first for first, last in self.built.edges.spans.values())

    def part(self, keys: Sequence[Any]) -> "GraphsOnDemand":
        return replace(self, built=replace(self.built, edges=self.built.edges.part(keys)))


def provenance_of(reading: Reading) -> Provenance:
    warnings = tuple(doubt.text for doubt in reading.log.doubts)
    return Provenance(reading.recipe, reading.log.ledger, warnings)


def finish_graph(reading: Reading, options: Options, parent: Graph | None = None) -> Graph:
    """`parent` is the graph that it was built from, if any."""
    return finish_graphs(reading, options, {None: parent})[None]


def finish_graphs(
    reading: Reading, options: Options, parents: Mapping[Any, Any]
) -> Mapping[Any, Graph]:
    """A group's members need not be in every graph."""
    provenance = provenance_of(reading)
    if isinstance(reading.graphs, BuiltOnDemand):
        return _on_demand(reading.graphs, provenance, options)
    graphs = {key: Graph._of(built, provenance) for key, built in reading.graphs.items()}
    for key, parent in parents.items():
        if isinstance(parent, Graph) and options.weight is not None:
            changing.inherit(graphs[key], parent, is_reversed=options.reverse)
    groups = None
    if options.merge is not None:
        attributes: Attributes = {}
        for graph in graphs.values():
            for name, values in attributes_of(graph).items():
                attributes.setdefault(name, {}).update(values)
        groups = find_groups(options.merge, labels_in(graphs), attributes)
    for key, graph in graphs.items():
        with errors_in(key):
            graphs[key] = changing.merge_and_supply(graph, groups, options.production)
    return graphs


def _on_demand(built: BuiltOnDemand, provenance: Provenance, options: Options) -> GraphsOnDemand:
    labels = Labels(built.labels, provenance)
    groups = None
    if options.merge is not None:
        groups = find_groups(options.merge, labels, {})
        group_of = {member: name for name, members in groups.items() for member in members}
        labels = Labels(dict.fromkeys(group_of.get(x, x) for x in labels.all), provenance)
    return GraphsOnDemand(built, labels, groups, options.production)


def labels_in(graphs: Mapping[Any, Graph]) -> Labels:
    """Those that any of the graphs has."""
    if isinstance(graphs, GraphsOnDemand):
        return graphs.labels
    return Labels(dict.fromkeys(node for graph in graphs.values() for node in graph.nodes))
