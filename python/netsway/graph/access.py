"""What the rest of the package may see inside a graph. Users have its public methods."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

from netsway import _core
from netsway.arrays import Floats, column_sums, read_only, row_sums
from netsway.reading.build.beyond import LeftOut

if TYPE_CHECKING:
    from netsway.graph.graph import Graph

T = TypeVar("T")


def csr_of(graph: "Graph") -> _core.Csr:
    """The edges as the kernels take them. An undirected edge stands both ways."""
    return graph._csr


def attributes_of(graph: "Graph") -> dict[Any, dict[Any, Any]]:
    """For each name, the values by label."""
    return graph._attributes


def left_out_of(graph: "Graph") -> LeftOut:
    return graph._left_out or LeftOut.nothing(len(graph))


def has_left_out(graph: "Graph") -> bool:
    return graph._left_out is not None


def second_reports_of(graph: "Graph") -> _core.Csr | None:
    """The graph's edges with the other side's figures, or 0; None if no flow has two reports."""
    return graph._seconds


def has_production(graph: "Graph") -> bool:
    return graph._production is not None


def is_weighted(graph: "Graph") -> bool:
    csr = graph._csr
    return bool(csr.m) and not (csr.uniform() and csr.weights[0] == 1)


def is_hypothetical(graph: "Graph") -> bool:
    """Whether its flows were changed for a study, and so need not fit its production."""
    return graph._is_hypothetical


def once_per_graph(function: Callable[["Graph"], T]) -> Callable[["Graph"], T]:
    """A graph never changes, so it keeps the result. Callers must not change that either."""
    key = function.__qualname__

    @wraps(function)
    def remembered(graph: "Graph") -> T:
        known = graph._derived
        if key not in known:
            known[key] = function(graph)
        return cast(T, known[key])

    return remembered


@once_per_graph
def in_strengths(graph: "Graph") -> Floats:
    return read_only(column_sums(graph._csr))


@once_per_graph
def out_strengths(graph: "Graph") -> Floats:
    return read_only(row_sums(graph._csr))
