"""The ways in which LRIC combines chains of direct influence, and checks of their arguments."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from netsway.base import checks
from netsway.errors import InputError

GRADES = (0.2, 0.5, 0.7)
"""The default grade limits. An edge's grade is the number of limits that its influence reaches."""

_LEAST_GRADE_LIMIT = 1e-300


class BestPath(NamedTuple):
    """A method that takes one node's total influence on another from a single path."""

    is_product: bool  # a path is worth the product of its influences, or else the least of them
    is_graded: bool  # the path with the best grades wins, or else the one that is worth most


BEST_PATHS = {
    "max_path": BestPath(is_product=True, is_graded=False),
    "max_min": BestPath(is_product=False, is_graded=False),
    "mult_t": BestPath(is_product=True, is_graded=True),
    "max_t": BestPath(is_product=False, is_graded=True),
}
METHODS = ("sum_paths", *BEST_PATHS, "pagerank")


def checked_grades(grades: Sequence[float]) -> tuple[float, ...]:
    if grades is GRADES:
        return GRADES
    if isinstance(grades, Iterable):
        limits = tuple(checks.number("grades", limit, _LEAST_GRADE_LIMIT, 1) for limit in grades)
        is_rising = list(limits) == sorted(set(limits))
        if is_rising:
            return limits
    raise InputError(f"grades must be rising limits in (0, 1], such as {GRADES}, not {grades!r}.")


def checked_length(max_length: int | None, node_count: int) -> int:
    """The most edges in a chain. No chain visits a node twice, so it has fewer than n edges."""
    longest_possible = max(node_count - 1, 1)
    return min(checks.limit("max_length", max_length), longest_possible)
