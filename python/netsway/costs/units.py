"""What the kernels' elementary operations cost, in steps of about a nanosecond of one core."""

import math

from netsway import _core

NODE = 10.0
"""The bookkeeping for one node in a pass. The CPU cannot predict where its edges end."""
SCAN = 1.0
"""Reading an edge in order, and a number that belongs to its head."""
SCATTER = 2.5
"""Following an edge to update its head, and perhaps to put that on a list."""
HEAP = 90.0
"""Putting a node into a priority queue, and taking it out."""
SEARCH = 25.0
"""A binary search, as for a weighted random choice."""
SORT = 5.0
"""Each item of a vectorised sort."""
MATRIX_PRODUCT = 0.05
"""A multiplication and an addition in BLAS."""
VECTOR_CELL = 0.2
"""Each double that a vectorised loop streams through."""
BYTE_PAIR = 0.02
"""A pair of nodes in the vectorised loop of `contraction`."""

WALK_EDGE = 5.0
"""An edge at one level of the walks of influence spreading, for 32 targets at once."""
SWEEP_EDGE = 2.5
"""An edge at one level of 512 breadth-first searches at once."""
BRANDES_EDGE = 2.5
"""An edge at one level of 16 searches that count shortest paths, there and back."""
SHOCK_EDGE = 2.0
"""An edge in one round of passing on losses, for 16 shocks at once."""
PATH_EDGE = 2.4
"""An edge that extends LRIC's best paths, from 8 sources at once."""
VOTER = 100.0
"""An in-neighbour that LRIC sorts by weight, and tries to add to a group."""
CASCADE_STEP = 2.0
"""One of the steps that the kernel of threshold cascades counts for itself."""
SUBSET_SUM = 12.0
"""An entry in a table of subset sums."""
LIVE_EDGE = 10.0
"""Drawing an edge that an epidemic passes, and uniting the components at its ends."""
DIRECTED_LIVE_EDGE = 30.0
"""The same in a directed graph, where strong components must be found."""

PYTHON_OPERATION = 60.0
"""An operation on a Python integer in a NumPy array."""
PYTHON_CALL = 3000.0
"""A call of a small Python function, with the containers made for it."""
JOB = 2e5
"""Starting a job's threads."""

FLOAT_BYTES = 8

_CACHE_BYTES = 1e6  # that the CPU's second cache holds
_SLOWDOWN_PER_DOUBLING = 0.35  # of an array's size beyond that


def slowdown(scattered_bytes: float) -> float:
    """How many times dearer a random access is in an array of this size than in a small one."""
    doublings = math.log2(max(scattered_bytes / _CACHE_BYTES, 1))
    return 1 + _SLOWDOWN_PER_DOUBLING * doublings


def slowdown_on(csr: _core.Csr, *, bytes_per_node: float) -> float:
    """The `slowdown` of a kernel that keeps so many bytes for each node, and jumps among them."""
    return slowdown(bytes_per_node * csr.n)


def bytes_for(csr: _core.Csr, *, per_edge: float = 0, per_node: float = 0) -> float:
    """The memory of a kernel that keeps so many bytes for each edge and for each node."""
    return per_edge * csr.m + per_node * csr.n
