"""A panel of thousands of graphs, held as one set of arrays."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway.reading.edges import Edges
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.select.countries import without_nodes


@dataclass(frozen=True)
class EdgesOnDemand(Mapping[Any, Edges]):
    """The edges of each graph, which are cut out of the panel's rows when they are looked up."""

    rows: Edges  # clean, and sorted by graph; but they still have the unwanted nodes
    spans: Mapping[Any, tuple[int, int]]  # by key: its first row, and the one after its last
    dropped: Collection[Any]  # the labels that `drop` names
    foreign: Collection[Any]  # the labels that `countries` leaves out

    @classmethod
    def of(
        cls,
        edges: Edges,
        numbers: Mapping[Any, int],
        dropped: Collection[Any],
        foreign: Collection[Any],
    ) -> "EdgesOnDemand":
        """Wrap sorted edges. `numbers` has, by key, the number that a graph has in `edges.keys`."""
        assert edges.keys is not None
        starts = np.searchsorted(edges.keys, np.arange(len(numbers) + 1, dtype=edges.keys.dtype))
        spans = {key: (int(starts[k]), int(starts[k + 1])) for key, k in numbers.items()}
        log = Log(non_reporters=edges.log.non_reporters)
        rows = replace(edges, keys=None, dimensions=[], log=log, from_file=False)
        return cls(rows, spans, dropped, foreign)

    def __getitem__(self, key: Any) -> Edges:
        edges = self.rows.take(slice(*self.spans[key]))
        edges.log = self.rows.log.copy()
        edges.enter_in_ledger()
        edges = edges.without_unmentioned()
        dropped = _labels_among(edges, self.dropped)
        if dropped:
            edges = without_nodes(edges, dropped, Reason.DROPPED, "")
        foreign = _labels_among(edges, self.foreign)
        if foreign:
            edges = without_nodes(edges, foreign, Reason.NO_COUNTRY, "").without_unmentioned()
        edges.log.doubts.clear()  # reading the panel has warned of them
        return edges

    def __iter__(self) -> Iterator[Any]:
        return iter(self.spans)

    def __len__(self) -> int:
        return len(self.spans)

    def part(self, keys: Sequence[Any]) -> "EdgesOnDemand":
        """Return a copy with only these graphs' rows, which is cheap to send to a worker."""
        rows = []
        new_spans = {}
        row_count = 0
        for key in keys:
            start, stop = self.spans[key]
            rows.append(np.arange(start, stop))
            new_spans[key] = (row_count, row_count + stop - start)
            row_count += stop - start
        return replace(self, rows=self.rows.take(np.concatenate(rows)), spans=new_spans)


def _labels_among(edges: Edges, unwanted: Collection[Any]) -> list[Any]:
    if not unwanted:  # the usual case, which needs no pass over the labels
        return []
    return [label for label in edges.labels if label in unwanted]
