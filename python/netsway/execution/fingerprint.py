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

# Arrays are hashed as little-endian bytes of a fixed width, so that all machines agree.
_INT32 = "<i4"
_INT64 = "<i8"
_FLOAT64 = "<f8"


class Fingerprint:
    """A SHA-256 digest of a call's graph and arguments.

    `solved` names an argument that came from a numerical solver, as `node_weight="auto"` does. Its
    last bits depend on the release and on the machine's BLAS, so nearby values match too.

    Attributes:
        fields: What a checkpoint's header stores: the digest as `"fingerprint"`, and
            `"positions"` if the arguments name nodes whose labels have no stable text.
    """

    def __init__(self, graph: Graph, arguments: Mapping[str, Any], solved: str | None) -> None:
        _refuse_iterators(arguments)
        self._graph = graph
        self._arguments = arguments
        self._solved = solved
        # The nodes may be many, so their JSON is made once for all the digests that are tried.
        self._graph_json = json.dumps(_canonical([graph.directed, graph.nodes], nameless=[]))

        nameless: list[Any] = []
        self.fields: dict[str, Any] = {"fingerprint": self._digest(arguments, nameless)}
        # Labels that are plain objects all look alike, so those among the arguments go by position.
        labels = labels_of(graph)
        positions = [labels.index[value] for value in nameless if labels.holds(value)]
        if positions:
            self.fields["positions"] = hashlib.sha256(str(positions).encode()).hexdigest()

    def matches(self, header: Mapping[str, Any]) -> bool:
        """Whether the checkpoint with this header was written for the same call."""
        if "positions" in header and header["positions"] != self.fields.get("positions"):
            return False
        return header["fingerprint"] in self._acceptable_digests()

    def _acceptable_digests(self) -> Iterator[str]:
        """The exact digest, and then those with the solved argument ever further off."""
        yield self.fields["fingerprint"]
        if self._solved is None:
            return
        below = above = self._arguments[self._solved]
        for _ in range(_MOST_ROUNDING):
            below = math.nextafter(below, 0)
            above = math.nextafter(above, math.inf)
            for value in (below, above):
                yield self._digest({**self._arguments, self._solved: value}, nameless=[])

    def _digest(self, arguments: Mapping[str, Any], nameless: list[Any]) -> str:
        """Hash the call's JSON, then the edges, and then the supply if there is production."""
        digest = hashlib.sha256(self._call_json(arguments, nameless).encode())
        csr = csr_of(self._graph)
        digest.update(csr.offsets.astype(_INT64, copy=False).data)
        digest.update(csr.heads.astype(_INT32, copy=False).data)
        digest.update(csr.weights.astype(_FLOAT64, copy=False).data)
        if has_production(self._graph):
            for column in balance_of(self._graph):
                digest.update(column.astype(_FLOAT64, copy=False).data)
        return digest.hexdigest()

    def _call_json(self, arguments: Mapping[str, Any], nameless: list[Any]) -> str:
        """The list [directed, nodes, arguments, the node attributes that they name], as JSON."""
        attributes = {}
        for value in arguments.values():
            if isinstance(value, str):
                attributes[value] = attribute_in(self._graph, value)
        arguments_json = json.dumps(_canonical([arguments, attributes], nameless))
        first_half = self._graph_json.removesuffix("]")
        second_half = arguments_json.removeprefix("[")
        return f"{first_half}, {second_half}"


def _refuse_iterators(arguments: Mapping[str, Any]) -> None:
    for name, value in arguments.items():
        if isinstance(value, Iterator):
            raise InputError(
                f"{name} can be read only once, so a checkpoint could not tell it from "
                "another. Pass a list."
            )


def _canonical(value: Any, nameless: list[Any]) -> Any:
    """Convert a value to a form whose JSON is the same for equal values, in any process.

    A function or a plain object has no such form, since its text holds its address in memory. Each
    becomes the word "callable", and is appended to `nameless`.
    """
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Real):
        if isinstance(value, numbers.Integral):
            return int(value)
        number = float(value)
        if number.is_integer():
            return int(number)  # so that 2.0 matches 2
        return number
    if hasattr(value, "items"):
        return sorted(json.dumps(_canonical(pair, nameless)) for pair in value.items())
    if isinstance(value, Set):
        return sorted(json.dumps(_canonical(item, nameless)) for item in value)
    if isinstance(value, Iterable):
        return [_canonical(item, nameless) for item in value]
    if callable(value) or " at 0x" in repr(value):
        nameless.append(value)
        return "callable"
    return repr(value)
