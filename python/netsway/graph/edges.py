"""The form that every input takes on its way to a graph, and the rules of that last step."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from netsway import _core, checks
from netsway.arrays import Floats, Ints
from netsway.errors import InputError, counted, listed, suggestion, warn
from netsway.graph.labels import Labels, Node, plain

Attributes: TypeAlias = dict[str, dict[Node, Any]]
"""By name, then by node."""


@dataclass
class EdgeList:
    """Edges as positions in `labels`, not yet checked or merged."""

    labels: Sequence[Node]
    tails: Ints
    heads: Ints
    weights: Floats | None = None
    directed: bool | None = None  # None if the input does not say
    attributes: Attributes = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was guessed
    ends: tuple[str, str] | None = None  # what the tails and heads were, in the input's terms
    backwards: bool = False  # whether those terms suggest that the heads influence the tails
    implied: bool = False  # whether nodes exist only by being the ends of edges

    @classmethod
    def from_ends(cls, sources: Any, targets: Any, weights: Floats | None = None) -> "EdgeList":
        """Number the labels by first appearance."""
        if all(isinstance(x, np.ndarray) and x.dtype.kind == "i" for x in (sources, targets)):
            ids, labels = _core.intern_integers(np.column_stack((sources, targets)))
            return cls(labels.tolist(), ids[0::2], ids[1::2], weights, implied=True)
        ends: list[Node] = [None] * (2 * len(sources))
        ends[0::2], ends[1::2] = sources, targets
        try:
            index = Labels(dict.fromkeys(ends)).index
        except TypeError as error:
            raise InputError(f"Node labels must be hashable, such as text ({error}).") from None
        ids = np.fromiter(map(index.__getitem__, ends), np.int32, len(ends))
        return cls([plain(label) for label in index], ids[0::2], ids[1::2], weights, implied=True)

    def select(self, keep: Any) -> "EdgeList":
        weights = None if self.weights is None else self.weights[keep]
        return replace(self, tails=self.tails[keep], heads=self.heads[keep], weights=weights)

    def without_edges(self, gone: Any) -> "EdgeList":
        """As if those rows had never been in the input."""
        rest = self.select(~gone)
        if not self.implied:
            return rest
        used = _core.intern_integers(np.column_stack((rest.tails, rest.heads)))[1]
        return rest.relabelled([self.labels[k] for k in used.tolist()])

    def with_mutual(self, mutual: Any) -> "EdgeList":
        """Declare the direction, given which edges are undirected. A mix counts those both ways."""
        mutual = np.asarray(mutual, bool)
        if mutual.all() or not mutual.any():
            return replace(self, directed=not mutual.all()) if len(mutual) else self
        extra = np.flatnonzero(mutual & (self.tails != self.heads))
        both = self.select(np.concatenate((np.arange(len(mutual)), extra)))
        both.tails[len(mutual) :], both.heads[len(mutual) :] = self.heads[extra], self.tails[extra]
        note = f"{counted(len(extra), 'undirected edge')} among directed ones count both ways."
        return replace(both, directed=True, notes=[*self.notes, note])

    def relabelled(self, labels: Sequence[Node]) -> "EdgeList":
        """In the order of `labels`; edges at a node that is not among them are left out."""
        index = Labels(labels).index
        moved = np.array([index.get(label, -1) for label in self.labels], np.int32)
        edges = replace(self, labels=labels, tails=moved[self.tails], heads=moved[self.heads])
        return edges.select((edges.tails >= 0) & (edges.heads >= 0)) if -1 in moved else edges

    def without(self, drop: Any) -> "EdgeList":
        if not isinstance(drop, str) and isinstance(drop, Sequence) and not drop:
            return self
        gone = set(Labels(self.labels).positions(() if drop is None else drop, "drop").tolist())
        return self.relabelled([x for i, x in enumerate(self.labels) if i not in gone])

    def with_nodes(self, nodes: Mapping[Node, Mapping[str, Any]]) -> "EdgeList":
        """Put `nodes` first, in their order, with their attributes."""
        edges = self.relabelled([*nodes, *(x for x in self.labels if x not in nodes)])
        attributes = {name: dict(values) for name, values in self.attributes.items()}
        for name, values in by_attribute(nodes.items()).items():
            attributes.setdefault(name, {}).update(values)
        return replace(edges, attributes=attributes, implied=False)

    def name(self, edge: int) -> str:
        return f"{self.labels[self.tails[edge]]!r} -> {self.labels[self.heads[edge]]!r}"


def by_attribute(nodes: Iterable[tuple[Node, Mapping[str, Any]]]) -> Attributes:
    attributes: Attributes = {}
    for node, values in nodes:
        for name, value in values.items():
            attributes.setdefault(name, {})[node] = value
    return attributes


def as_weights(values: Sequence[Any], edges: EdgeList) -> Floats:
    """Numbers from anything that holds one; a missing weight is 1."""
    try:
        return np.array([1.0 if w is None else float(w) for w in values], np.float64)
    except (TypeError, ValueError, OverflowError):
        for i, w in enumerate(values):
            try:
                float(1 if w is None else w)
            except (TypeError, ValueError, OverflowError):
                raise InputError(
                    f"The edge {edges.name(i)} has the weight {w!r}, which is not a number. "
                    "Correct it, or ignore weights with weight=None."
                ) from None
        raise


def weight_attribute(weight: object, records: Sequence[Mapping[str, Any]]) -> str | None:
    """Which attribute of the edges `weight` means."""
    if weight is None or not records:
        return None
    wanted = "weight" if weight == "auto" else str(weight)
    if any(record.get(wanted) is not None for record in records):
        return wanted
    examples = {name: value for record in records for name, value in record.items()}
    if weight != "auto":
        known = f"The edges have {listed(examples)}." if examples else "The edges have none."
        raise InputError(
            f"No edge has an attribute {weight!r} to take as its weight. {known}"
            + suggestion(weight, examples)
        )
    numeric = [
        name
        for name, value in examples.items()
        if isinstance(value, int | float | np.number) and not isinstance(value, bool)
    ]
    if numeric := [name for name in numeric if name != "id"]:
        warn(
            f"The edges have no 'weight', so each counts 1, but they do have {listed(numeric)}. "
            f"Read or build the Graph with weight={numeric[0]!r} to use it, or with weight=None."
        )
    return None


def checked(edges: EdgeList, negative: str) -> EdgeList:
    weights = edges.weights
    if weights is None or not len(weights) or (weights.min() >= 0 and weights.max() < np.inf):
        return edges
    ignoring = "or ignore weights with weight=None."
    _refuse(edges, weights, ~np.isfinite(weights), f"Correct it (0 is no edge), {ignoring}")
    if negative == "error":
        remedy = f"A weight is a strength: leave negative ones out with negative='drop', {ignoring}"
        _refuse(edges, weights, weights < 0, remedy)
    note = f"Left out {counted(int((weights < 0).sum()), 'edge')} of negative weight."
    return replace(edges.without_edges(weights < 0), notes=[*edges.notes, note])


def _refuse(edges: EdgeList, weights: Floats, bad: Any, remedy: str) -> None:
    if bad.any():
        first, count = int(bad.argmax()), int(bad.sum())
        others = f" ({count:,} edges are like it)" if count > 1 else ""
        raise InputError(
            f"The edge {edges.name(first)} has the weight {weights[first]:g}{others}. {remedy}"
        )


def undirected_csr(csr: _core.Csr, opposite: str, *, quiet: bool = False) -> _core.Csr:
    checks.choice("opposite", opposite, _core.Combine.__members__)
    both, differing = _core.symmetrized(csr, _core.Combine[opposite])
    if differing and opposite == "max" and not quiet:
        warn(
            f"In {counted(differing, 'pair')} of nodes the two directions have different weights; "
            "the larger is kept. Use opposite='sum' or opposite='min' for another rule."
        )
    return both


def assemble(
    edges: EdgeList, *, directed: bool, reverse: bool, parallel: str, opposite: str
) -> tuple[_core.Csr, list[str]]:
    """The graph's rows, and the notes on how it was read."""
    notes = list(edges.notes)
    tails, heads = (edges.heads, edges.tails) if reverse else (edges.tails, edges.heads)
    weights = np.zeros(0) if edges.weights is None else edges.weights
    with np.errstate(over="ignore"):
        if not 2 * weights.sum() < np.inf:
            raise InputError("The weights add up to more than a float holds; use a larger unit.")
    zeros = len(weights) - int(np.count_nonzero(weights))
    loops = np.flatnonzero(tails == heads)
    loops = loops[weights[loops] > 0] if zeros else loops
    if len(loops):
        warn(f"Left out {counted(len(loops), 'self-loop')}, such as {edges.name(int(loops[0]))}.")
    csr = _core.from_edges(len(edges.labels), tails, heads, weights, _core.Combine[parallel])
    if zeros:
        notes.append(f"Left out {counted(zeros, 'edge')} of weight 0.")
    if merged := len(tails) - zeros - len(loops) - csr.m:
        notes.append(f"Merged {counted(merged, 'repeated edge')} by {parallel}.")
    if not directed or edges.directed is False:
        return undirected_csr(csr, opposite), notes
    if edges.ends and csr.m:
        source, target = edges.ends[::-1] if reverse else edges.ends
        notes.append(f"Direction: {source} influences {target} (reverse=True turns it).")
        if edges.backwards and not reverse:
            warn(f"{notes[-1]} Those names suggest the other way round.")
    return csr, notes
