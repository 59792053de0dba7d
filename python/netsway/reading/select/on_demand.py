"""A panel of thousands of graphs, held as one set of arrays."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway.base.arrays import Ints
from netsway.reading.edges import Edges
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.select.countries import without_nodes


@dataclass(frozen=True)
class EdgesOnDemand(Mapping[Any, Edges]):
    """The rows are clean, and sorted by graph. Each graph sets aside its own unwanted nodes."""

    rows: Edges
    spans: Mapping[Any, tuple[int, int]]  # by key: its first row, and the one after its last
    dropped: Collection[Any]
    foreign: Collection[Any]  # the labels that are no country

    @classmethod
    def of(
        cls,
        edges: Edges,
        keys: Mapping[Any, int],
        dropped: Collection[Any],
        foreign: Collection[Any],
    ) -> "EdgesOnDemand":
        assert edges.keys is not None
        starts = np.searchsorted(edges.keys, np.arange(len(keys) + 1, dtype=edges.keys.dtype))
        spans = {key: (int(starts[k]), int(starts[k + 1])) for key, k in keys.items()}
        log = Log(non_reporters=edges.log.non_reporters)
        rows = replace(edges, keys=None, dimensions=[], log=log, from_file=False)
        return cls(rows, spans, dropped, foreign)

    def __getitem__(self, key: Any) -> Edges:
        edges = self.rows.take(slice(*self.spans[key]))
        edges.log = self.rows.log.copy()
        edges.enter()
        edges = edges.without_unmentioned()
        if self.dropped and (dropped := [label for label in edges.labels if label in self.dropped]):
            edges = without_nodes(edges, dropped, Reason.DROPPED, "")
        if self.foreign and (foreign := [label for label in edges.labels if label in self.foreign]):
            edges = without_nodes(edges, foreign, Reason.NO_COUNTRY, "").without_unmentioned()
        edges.log.doubts.clear()  # the panel has told them
        return edges

    def __iter__(self) -> Iterator[Any]:
        return iter(self.spans)

    def __len__(self) -> int:
        return len(self.spans)

    def part(self, keys: Sequence[Any]) -> "EdgesOnDemand":
        """With only these graphs' rows, so that it is cheap to send to a worker."""
        spans = [self.spans[key] for key in keys]
        rows: Ints = np.concatenate([np.arange(*span) for span in spans])
        ends = np.cumsum([last - first for first, last in spans]).tolist()
        moved = dict(zip(keys, zip([0, *ends], ends, strict=False), strict=True))
        return replace(self, rows=self.rows.take(rows), spans=moved)
