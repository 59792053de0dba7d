"""Telling whether a checkpoint belongs to a call.

This is part of the checkpoint's format: a later release must give the same digest for a call.
"""

import hashlib
import json
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

from netsway.errors import InputError
from netsway.graph import Graph, csr_of, labels_of
from netsway.graph.access import has_production
from netsway.graph.per_node import attribute_in
from netsway.graph.supply import balance_of

_MOST_ROUNDING = 256  # floats between the answers of two solvers, or of one on two machines


class Fingerprint:
    """A SHA-256 of the graph and the arguments.

    The argument named `solved` came from a numerical solver, as `node_weight="auto"` does. Its last
    bits depend on the release and on the machine's BLAS, so its near neighbours match too.
    """

    def __init__(self, graph: Graph, arguments: Mapping[str, Any], solved: str | None) -> None:
        for name, value in arguments.items():
            if isinstance(value, Iterator):
                raise InputError(
                    f"{name} can be read only once, so a checkpoint could not tell it from "
                    "another. Pass a list."
                )
        self._graph, self._arguments, self._solved = graph, arguments, solved
        self._nameless: list[Any] = []
        self._start = json.dumps(self._canonical([graph.directed, graph.nodes])).removesuffix("]")
        self._nameless.clear()
        self.fields: dict[str, Any] = {"fingerprint": self._digest(arguments)}
        # Labels that are plain objects all look alike, so those among the arguments go by position.
        labels = labels_of(graph)
        if positions := [labels.index[x] for x in self._nameless if labels.holds(x)]:
            self.fields["positions"] = hashlib.sha256(str(positions).encode()).hexdigest()

    def matches(self, header: Mapping[str, Any]) -> bool:
        if "positions" in header and header["positions"] != self.fields.get("positions"):
            return False
        return header["fingerprint"] in self._digests()

    def _digests(self) -> Iterator[str]:
        yield self.fields["fingerprint"]
        if self._solved is not None:
            below = above = self._arguments[self._solved]
            for _ in range(_MOST_ROUNDING):
                below, above = math.nextafter(below, 0), math.nextafter(above, math.inf)
                yield from (
                    self._digest({**self._arguments, self._solved: x}) for x in (below, above)
                )

    def _digest(self, arguments: Mapping[str, Any]) -> str:
        """Of [directed, nodes, arguments, their attributes] as JSON, the edges, and supply."""
        named = {x: attribute_in(self._graph, x) for x in arguments.values() if isinstance(x, str)}
        rest = json.dumps(self._canonical([arguments, named])).removeprefix("[")
        digest, csr = hashlib.sha256(f"{self._start}, {rest}".encode()), csr_of(self._graph)
        for array, layout in ((csr.offsets, "<i8"), (csr.heads, "<i4"), (csr.weights, "<f8")):
            digest.update(array.astype(layout, copy=False).data)
        if has_production(self._graph):
            for column in balance_of(self._graph):
                digest.update(column.astype("<f8", copy=False).data)
        return digest.hexdigest()

    def _canonical(self, value: Any) -> Any:
        """JSON that is equal for equal arguments, in any process."""
        if value is None or isinstance(value, str | bool):
            return value
        if isinstance(value, numbers.Real):
            if isinstance(value, numbers.Integral):
                return int(value)
            return int(x) if (x := float(value)).is_integer() else x
        if hasattr(value, "items"):
            return sorted(json.dumps(self._canonical(pair)) for pair in value.items())
        if isinstance(value, Set):
            return sorted(json.dumps(self._canonical(item)) for item in value)
        if isinstance(value, Iterable):
            return [self._canonical(item) for item in value]
        if callable(value) or " at 0x" in repr(value):
            self._nameless.append(value)
            return "callable"
        return repr(value)
