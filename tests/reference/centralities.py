from fractions import Fraction
from itertools import permutations
from math import exp, factorial

from reference.graphs import geodesics, paths, subsets, symmetric, without


def myerson(w, directed, kind, worth):
    """`worth` maps a length to what a path of that length is worth."""
    shares = [Fraction(0)] * len(w)
    for source in range(len(w)):
        found = paths(w, source, max(worth), kind != "walks")
        if kind == "shortest":
            found = (path for _, best in geodesics(w, source).values() for path in best)
        for path in found:
            if directed or kind == "walks" or path[0] < path[-1]:
                for v in set(path):
                    shares[v] += Fraction(worth.get(len(path) - 1, 0)) / len(set(path))
    return shares


def occurrences(w, length, starts):
    walks = [walk for s in starts for walk in paths(w, s, length, False) if len(walk) == length + 1]
    return [sum(walk.count(v) for walk in walks) for v in range(len(w))]


def shapley(w, worth):
    a, n = symmetric(w), len(w)

    def earnings(group):
        inner = [[a[i][j] * (i in group and j in group) for j in range(n)] for i in range(n)]
        return sum(map(worth, {frozenset(geodesics(inner, v)) for v in group}))

    table = {frozenset(group): earnings(group) for group in subsets(range(n))}
    values = [0] * n
    for order in permutations(range(n)):
        for k, v in enumerate(order):
            values[v] += table[frozenset(order[: k + 1])] - table[frozenset(order[:k])]
    return [Fraction(value) / factorial(n) for value in values]


def mba(w, theta):
    a, n = symmetric(w), len(w)
    scores = []
    for i in range(n):
        pulls = [
            (1 + sum(x * y for x, y in zip(a[i], a[j], strict=True)))
            / ((sum(a[i]) + 1) * (sum(a[j]) + 1)) ** (theta / 2)
            / d**2
            for j, (d, _) in geodesics(a, i).items()
            if j != i
        ]
        scores.append(sum(pulls) * exp(sum(f > (1 + 1e-12) * sum(pulls) / n for f in pulls) / n))
    return scores


def contraction(w):
    a = symmetric(w)

    def cohesion(nodes, name):
        n = len(a)
        merged = [[0] * n for _ in a]
        for u in nodes:
            for v in nodes:
                merged[name(u)][name(v)] |= a[u][v] and name(u) != name(v)
        left = set(map(name, nodes))
        total = sum(d for u in left for d, _ in geodesics(merged, u).values())
        return Fraction(len(left) - 1, total) if total else 1

    parts = [list(geodesics(a, v)) for v in range(len(a))]
    return [
        1 - cohesion(parts[v], int) / cohesion(parts[v], lambda u, v=v: v if a[v][u] else u)
        for v in range(len(a))
    ]


def shells(w):
    a = symmetric(w)
    groups = list(subsets(range(len(a)), 1))
    return [
        max(min(sum(a[u][x] for x in g) for u in g) for g in groups if v in g)
        for v in range(len(a))
    ]


def dkin(w, alpha, beta, gamma):
    a, shell = symmetric(w), shells(w)
    return [
        alpha * sum(row) / max(map(sum, a))
        + beta * own / max(shell)
        + gamma
        * sum(x and (s > own or s == max(shell)) for x, s in zip(row, shell, strict=True))
        / sum(row)
        if any(row)
        else 0
        for row, own in zip(a, shell, strict=True)
    ]


def h_index(w):
    a = symmetric(w)
    return [
        max(h for h in range(len(a)) if sum(x and sum(a[j]) >= h for j, x in enumerate(row)) >= h)
        for row in a
    ]


def betweenness(w, length, delta, counts):
    """Over ordered pairs."""
    scores = [0] * len(w)
    for source in range(len(w)):
        for _, best in geodesics(w, source, length).values():
            for path in best:
                for v in path[1:-1]:
                    scores[v] += (len(path) - 2) ** -delta / (1 if counts else len(best))
    return scores


def flow_betweenness(w):
    """Over ordered pairs, with each maximum flow taken as the least cut."""

    def flow(w, s, t):
        sides = ({s, *rest} for rest in subsets(set(range(len(w))) - {s, t}))
        return min(
            sum(x for u in side for v, x in enumerate(w[u]) if v not in side) for side in sides
        )

    return [
        sum(
            flow(w, s, t) - flow(without(w, v), s - (s > v), t - (t > v))
            for s, t in permutations(range(len(w)), 2)
            if v not in (s, t)
        )
        for v in range(len(w))
    ]
