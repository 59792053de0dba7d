"""Lists the paths, and merges them pair by pair with the paper's formula 7, in exact fractions."""

from fractions import Fraction
from itertools import pairwise
from math import prod

from reference.graphs import paths, subsets


def paths_by_target(links, s, length, simple):
    found = [[] for _ in links]
    for path in sorted(paths(links, s, length, simple)):
        if path[-1] not in path[:-1]:
            found[path[-1]].append(path)
    return found


def influence(links, node_weights, chances, simple, sources=None):
    """`chances[l]` is D_l."""

    def chance(path):
        return Fraction(chances[len(path) - 1]) * prod(
            Fraction(links[u][v]) * Fraction(node_weights[v]) for u, v in pairwise(path)
        )

    def shared(a, b):
        return a[: next((k for k, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(a))]

    def merged(listed):
        found = [(p, chance(p)) for p in listed if chance(p)]
        while len(found) > 1:
            k = max(range(len(found) - 1), key=lambda k: len(shared(found[k][0], found[k + 1][0])))
            (a, x), (b, y) = found[k : k + 2]
            found[k : k + 2] = [(shared(a, b), x + y - x * y / chance(shared(a, b)))]
        return found[0][1] if found else 0

    return [
        list(map(merged, paths_by_target(links, s, len(chances) - 1, simple)))
        for s in sources or range(len(links))
    ]


def divisions(c):
    """Every split that no move improves, as {its two sides: its score}."""
    nodes = {i for i in range(len(c)) for j in range(len(c)) if i != j and (c[i][j] or c[j][i])}

    def score(side):
        return sum(c[s][t] for s in nodes for t in nodes if s != t and (s in side) == (t in side))

    sides = map(frozenset, subsets(nodes, 1, len(nodes) - 1))
    return {
        frozenset((side, frozenset(nodes - side))): score(side)
        for side in sides
        if all(score(side ^ {v}) <= score(side) + 1e-13 for v in nodes)
    }
