"""What a graph is made of.

`Graph` is the public face of one `Parts`. The modules that `Graph` calls on (to merge, to write, to
work out supply) know it only as `AnyGraph`, so that none of them imports it.
"""

import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeVar

from netsway._core import Csr
from netsway.base.arrays import Floats
from netsway.graph.labels import Labels, Node
from netsway.reading.build.beyond import LeftOut
from netsway.reading.build.merging import Merging
from netsway.reading.ledger import Ledger
from netsway.reading.provenance import Provenance

if TYPE_CHECKING:  # the readers are loaded when they are used, to keep `import netsway` quick
    from netsway.reading.build.assemble import Built
    from netsway.reading.records import Attributes


@dataclass(frozen=True, eq=False)
class Parts:
    """The nodes and edges, and what reading found out beyond them."""

    labels: Labels
    csr: Csr  # an undirected edge stands both ways
    directed: bool = True
    attributes: "Attributes" = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()  # the warnings that reading gave
    merging: Merging = field(default_factory=Merging)
    non_reporters: frozenset[str] = frozenset()  # known only from their partners' reports
    production: Floats | Literal["implied"] | None = None
    is_hypothetical: bool = False  # the flows were changed, so they need not fit the production
    left_out: LeftOut | None = None
    ledger: Ledger | None = None
    second_reports: Csr | None = None  # the other side's figure for each edge, or 0

    # What has been worked out from the rest. Changed parts start with none of it.
    derived: dict[Any, Any] = field(default_factory=dict, init=False)

    @classmethod
    def from_built(cls, built: "Built", provenance: Provenance | None = None) -> "Parts":
        return cls(
            labels=Labels(built.labels, provenance),
            csr=built.csr,
            directed=built.directed,
            attributes=built.attributes,
            notes=tuple(built.log.notes),
            doubts=tuple(doubt.text for doubt in built.log.doubts),
            merging=built.merging,
            non_reporters=built.log.non_reporters,
            left_out=built.left_out,
            ledger=built.log.ledger,
            second_reports=built.seconds,
        )


class AnyGraph(Protocol):
    """A `Graph`, as the modules below it see one."""

    _parts: Parts

    @property
    def _labels(self) -> Labels: ...

    @property
    def nodes(self) -> tuple[Node, ...]: ...

    @property
    def directed(self) -> bool: ...

    @property
    def edge_count(self) -> int: ...

    def __len__(self) -> int: ...


G = TypeVar("G", bound=AnyGraph)


def parts_of(graph: AnyGraph) -> Parts:
    return graph._parts


def make_graph(kind: type[G], parts: Parts) -> G:
    """A graph of that class, without the reading that its constructor does."""
    graph = kind.__new__(kind)
    graph._parts = parts
    return graph


def replace_parts(graph: G, **changes: Any) -> G:
    """A new graph that differs in the named parts."""
    changed = copy.copy(graph)
    changed._parts = replace(graph._parts, **changes)
    return changed
