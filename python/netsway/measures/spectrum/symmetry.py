"""Merging the nodes that must have equal entries in the Perron vector.

Nodes are sorted into kinds, so that all nodes of a kind have the same edges into each kind. In a
barbell, for example, each node is of one kind with its mirror image. The Perron vector is then the
same on all nodes of a kind, and can be found on a smaller graph with a node for each.
"""

import numpy as np

from netsway import _core
from netsway.base.arrays import Ints, tails

_MOST_WORK = 1e8  # edges visited, in all rounds
_LEAST_ROUNDS = 2  # one to split the kinds, and one to see that they split no further


def find_kinds(csr: _core.Csr) -> Ints | None:
    """Each node's kind, numbered from 0, with as few kinds as can be. None if that takes too long.

    All nodes start as one kind. Each round splits the kinds by a hash of their nodes' edges. The
    graph must be strongly connected, so that every node has an edge.
    """
    kinds = np.zeros(csr.n, np.uint64)
    weight_hashes = _hash(csr.weights.view(np.uint64))
    for _ in range(int(_MOST_WORK / csr.m) + _LEAST_ROUNDS):
        edge_hashes = _hash(weight_hashes + kinds[csr.heads])
        node_hashes = np.add.reduceat(edge_hashes, csr.offsets[:-1]) + _hash(kinds)
        _, finer_kinds = np.unique(node_hashes, return_inverse=True)
        if finer_kinds.max() == kinds.max():
            return finer_kinds
        kinds = finer_kinds.astype(np.uint64)
    return None


def _hash(bits: Ints) -> Ints:
    """Scramble each 64-bit word. The constants are those of the generator SplitMix64."""
    bits = (bits ^ (bits >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> 27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> 31)


def graph_of_kinds(csr: _core.Csr, kinds: Ints) -> _core.Csr:
    """The graph whose node k is kind k, with the edges that any one node of that kind has.

    An edge within a kind would be a loop, which a graph cannot have. So such a kind gets a twin,
    numbered after all kinds, and the loop leads to the twin. The twin has the kind's own edges, and
    so gets the same entry in the vector.
    """
    kind_count = int(kinds.max()) + 1
    _, representatives = np.unique(kinds, return_index=True)
    is_representative = np.zeros(csr.n, bool)
    is_representative[representatives] = True
    all_tails = tails(csr)
    is_kept = is_representative[all_tails]
    tail_kinds = kinds[all_tails[is_kept]]
    head_kinds = kinds[csr.heads[is_kept]]
    weights = csr.weights[is_kept]

    is_loop = tail_kinds == head_kinds
    looped_kinds = np.unique(tail_kinds[is_loop])
    twin_of = np.zeros(kind_count, np.int64)  # 0 for a kind without a twin
    twin_of[looped_kinds] = kind_count + np.arange(len(looped_kinds))
    heads_without_loops = np.where(is_loop, twin_of[head_kinds], head_kinds)
    is_copied = twin_of[tail_kinds] > 0
    return _core.from_edges(
        kind_count + len(looped_kinds),
        np.append(tail_kinds, twin_of[tail_kinds[is_copied]]),
        np.append(heads_without_loops, head_kinds[is_copied]),
        np.append(weights, weights[is_copied]),
        _core.Combine.sum,
    )
