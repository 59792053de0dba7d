"""The costs of counting paths, walks and coalitions, for the Myerson values."""

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, degrees, sums_by
from netsway.costs import searches, units
from netsway.costs.units import FLOAT_BYTES, bytes_for
from netsway.execution import Cost

_HOPELESS = 1e100  # walks; there is no use in counting further
_WALK_STACK_BYTES = 32  # for each node of the walk that is being listed
_GUIDE_BYTES = 16  # for each edge and length, in the tables that guide random paths
_ARRAY_BYTES = 200  # of a NumPy array, beside its cells
_SPARE_ARRAYS = 4  # that `modified_myerson` holds, beside one for each length
_NUMPY_CALLS = 8  # in each step of `walk_occurrences`
_BITS_PER_WORD = 60  # two digits of a Python integer
_INTEGER_BYTES = 40  # of a Python integer and the pointer to it, beside its digits
_MEAN_BYTES_PER_WORD = 4  # as the counts grow from nothing to their full size
_KARATSUBA = 1.6  # a product of long integers takes this power of their length
_WORK_PER_NODE = 1.5 * units.NODE  # of the graph, each time that a coalition is passed to Python


def simple_paths(csr: _core.Csr, path_counts: Floats, length: int, advice: str) -> Cost:
    """The cost of counting the simple paths of `length` edges.

    `path_counts` are the numbers of paths of 0, 1, ... edges. The kernel lists the paths that are
    two edges short. It only scans the next edge, and takes the last from the degrees.
    """
    paths_up_to = np.cumsum(path_counts)
    longest = len(path_counts) - 1
    listed = paths_up_to[min(length - 2, longest)]
    scanned = paths_up_to[min(length - 1, longest)]
    work = units.NODE * listed + units.SCAN * scanned
    return Cost(float(work), advice, memory=bytes_for(csr, per_edge=40))


def listed_walks(csr: _core.Csr, length: int, advice: str) -> Cost:
    """The cost of listing every walk of up to `length` edges. Their last edge is only scanned."""
    walks_by_end = np.ones(csr.n)
    listing = 0.0
    for _ in range(length):
        listing += units.NODE * walks_by_end.sum()
        walks_by_end = sums_by(csr.heads, np.repeat(walks_by_end, degrees(csr)), csr.n)
        if not 0 < walks_by_end.sum() < _HOPELESS:
            break
    work = listing + units.SCAN * walks_by_end.sum()
    return Cost(work, advice, scratch=_WALK_STACK_BYTES * (length + 1))


def descents(csr: _core.Csr, lengths: list[int], samples: int) -> Cost:
    """The cost of drawing so many random paths through each node, of any of these `lengths`."""
    longest = max(lengths, default=0)
    guide_bytes = _GUIDE_BYTES * (longest + 1) * csr.m
    drawing = csr.n * samples * longest
    making_guides = csr.m * (sum(lengths) + longest)
    work = (drawing + making_guides) * units.SEARCH * units.slowdown(guide_bytes / FLOAT_BYTES)
    return Cost(work, "fewer samples, or a smaller length", memory=guide_bytes)


def scaled_walks(csr: _core.Csr, length: int) -> Cost:
    """The cost of counting walks in floats: a job for each length, in each direction."""
    work = 2 * length * (searches.passes(csr).work + units.JOB)
    memory = (length + _SPARE_ARRAYS) * (FLOAT_BYTES * csr.n + _ARRAY_BYTES)
    return Cost(work, "a smaller length", memory)


def integer_walks(csr: _core.Csr, length: int, bits: float, advice: str) -> Cost:
    """The cost of counting walks in integers of so many `bits`. Beyond a word they are Python's."""
    words = bits / _BITS_PER_WORD
    sums = csr.m * (units.PYTHON_OPERATION + units.SCATTER * words)
    products = csr.n * (units.PYTHON_OPERATION + words**_KARATSUBA)
    work = length * (sums + products + _NUMPY_CALLS * units.PYTHON_CALL)

    bytes_per_count: float = np.dtype(np.int64).itemsize
    if words >= 1:
        bytes_per_count = _INTEGER_BYTES + _MEAN_BYTES_PER_WORD * words
    memory = (length * csr.n + csr.m) * bytes_per_count + _ARRAY_BYTES * length
    return Cost(work, advice, memory)


def coalitions(n: int, calls: int) -> float:
    """The work of asking a Python function for the worth of so many coalitions of `n` nodes."""
    return calls * (units.PYTHON_CALL + _WORK_PER_NODE * n)
