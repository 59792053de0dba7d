"""In exact fractions."""

from fractions import Fraction
from math import inf, prod

import numpy as np

from reference.graphs import along, paths, subsets


def thresholds(w, quota):
    return [Fraction(quota) * sum(column) for column in zip(*w, strict=True)]


def critical_groups(w, j, q, most=None):
    """As (members, pivotal members, weight)."""
    for group in subsets((i for i in range(len(w)) if w[i][j] and q[j] < inf), 1, most):
        weight = sum(w[i][j] for i in group)
        if weight >= q[j]:
            yield set(group), {i for i in group if weight - w[i][j] < q[j]}, weight


def direct(w, q, most=None):
    c = [[Fraction(0)] * len(w) for _ in w]
    for j in range(len(w)):
        for _, pivotal, weight in critical_groups(w, j, q, most):
            for i in pivotal:
                c[i][j] = max(c[i][j], Fraction(w[i][j]) / weight)
    return c


def total(c, method, length, grades=("0.2", "0.5", "0.7")):
    value = prod if method in ("sum_paths", "max_path", "mult_t") else min

    grade_of = {x: sum(x >= Fraction(limit) for limit in grades) for row in c for x in set(row)}

    def grade_counts(edges):
        each = list(map(grade_of.get, edges))
        return [each.count(grade) for grade in range(len(grades) + 1)]

    def combine(found):
        if method == "sum_paths":
            return min(1, sum(map(value, found)))
        if method in ("max_path", "max_min"):
            return max(map(value, found))
        return value(min(found, key=lambda edges: (grade_counts(edges), -value(edges))))

    result = [[0] * len(c) for _ in c]
    for i in range(len(c)):
        ending = {}
        for path in paths(c, i, length):
            ending.setdefault(path[-1], []).append(along(c, path))
        for j in ending.keys() - {i}:
            result[i][j] = combine(ending[j])
    return result


def pagerank(c):
    n, c = len(c), np.array(c, float)
    result = np.zeros((n, n))
    for i in range(n if n > 1 else 0):
        steps = c.copy()
        steps[:, i] += n - 1 - c.sum(axis=1)
        result[i] = np.linalg.solve(np.eye(n) - 0.85 * steps.T / (n - 1), 0.15 * np.eye(n)[i])
        result[i, i] = 0
    return result


def sric(w, q, most=None):
    n = len(w)
    chi = [[Fraction(0)] * n for _ in w]
    for j in range(n):
        for members, pivotal, _ in critical_groups(w, j, q, most):
            for i in pivotal:
                chi[i][j] += Fraction(
                    w[i][j] + sum(min(w[i][h], w[h][j]) for h in members - {i})
                ) / len(members)
    sums = [sum(column) or 1 for column in zip(*chi, strict=True)]
    return [[chi[i][j] / sums[j] for j in range(n)] for i in range(n)]


def cascade(w, q, seeds, steps=None):
    fallen = dict.fromkeys(seeds, 0)
    for step in range(1, (len(w) if steps is None else steps) + 1):
        loads = {j: sum(w[i][j] for i in fallen) for j in range(len(w)) if j not in fallen}
        fallen |= {j: step for j, load in loads.items() if load and load >= q[j]}
    return fallen


def simulation(w, q, groups, credit, steps=None):
    """`groups` maps each starting group to its probability."""
    n = len(w)
    falls = {group: cascade(w, q, group, steps) for group in subsets(range(n))}

    def pivotal(group, i, j):
        return j in falls[group] and j not in falls[tuple(v for v in group if v != i)]

    def credited(group, i, j):
        if credit == "pivotal":
            return pivotal(group, i, j)
        return any(i in part and all(pivotal(part, v, j) for v in part) for part in subsets(group))

    result = [[0] * n for _ in w]
    for i in range(n):
        for j in range(n):
            eligible = {group: p for group, p in groups.items() if i in group and j not in group}
            won = sum(p for group, p in eligible.items() if credited(group, i, j))
            result[i][j] = won / (sum(eligible.values()) or 1)
    return result


def direct_by_halves(weights, threshold):
    """The direct influences of some 30 voters, from all the sums of each half of the others."""
    needed = threshold * (1 - 1e-12)

    def sums(part):
        found = np.zeros(1, np.longdouble)
        for weight in part:
            found = np.append(found, found + weight)
        return np.sort(found)

    influences = []
    for i, own in enumerate(weights):
        others = np.delete(weights, i)
        first, second = sums(others[::2]), np.append(sums(others[1::2]), np.inf)
        partners = (first + second[np.searchsorted(second, needed - own - first)]).min()
        influences.append(float(own / (own + partners)) if partners < needed else 0)
    return influences
