"""The graphs of a panel too large to hold: each is made when it is asked for, and is not kept."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from netsway.errors import errors_in
from netsway.graph import Graph, Labels
from netsway.graph.blocs import find_groups
from netsway.graph.graph import graph_from_built
from netsway.graph.merging import Groups, group_of_each_member, merge_and_supply
from netsway.reading.options import Options
from netsway.reading.provenance import Provenance

if TYPE_CHECKING:  # the readers are loaded when they are used, to keep `import netsway` quick
    from netsway.reading.pipeline import BuiltOnDemand


@dataclass(frozen=True)
class GraphsOnDemand(Mapping[Any, Graph]):
    built: "BuiltOnDemand"
    labels: Labels  # of all the graphs, after merging
    groups: Groups | None
    production: Any

    @classmethod
    def from_built(
        cls, built: "BuiltOnDemand", provenance: Provenance, options: Options
    ) -> "GraphsOnDemand":
        labels = Labels(built.labels, provenance)
        groups = None
        if options.merge is not None:
            groups = find_groups(options.merge, labels, {})
            group_of = group_of_each_member(groups)
            names = (group_of.get(node, node) for node in labels.all)
            labels = Labels(dict.fromkeys(names), provenance)
        return cls(built, labels, groups, options.production)

    def __getitem__(self, key: Any) -> Graph:
        graph = graph_from_built(self.built[key], self.labels.provenance)
        with errors_in(key):
            return merge_and_supply(graph, self.groups, self.production)

    def __contains__(self, key: object) -> bool:
        return key in self.built.edges.spans

    def __iter__(self) -> Iterator[Any]:
        return iter(self.built)

    def __len__(self) -> int:
        return len(self.built)

    @property
    def most_rows(self) -> int:
        """The most rows of input that any one graph has, which bounds its edges."""
        return max(last - first for first, last in self.built.edges.spans.values())

    def part(self, keys: Sequence[Any]) -> "GraphsOnDemand":
        """The graphs of those keys alone, so that a worker is sent only their rows."""
        built = replace(self.built, edges=self.built.edges.part(keys))
        return replace(self, built=built)
