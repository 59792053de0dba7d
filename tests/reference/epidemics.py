"""Exact expectations from the Markov chains, step by step. No live edges appear here."""

from collections import Counter
from functools import cache
from itertools import product
from math import prod


def _outcomes(chances):
    """Each subset of the keys, with its probability."""
    chances = {v: p for v, p in chances.items() if p}
    for picks in product((False, True), repeat=len(chances)):
        p = prod(x if pick else 1 - x for pick, x in zip(picks, chances.values(), strict=True))
        if p:
            yield frozenset(v for v, pick in zip(chances, picks, strict=True) if pick), p


def _evolve(n, start, step):
    """Each node's chance of being reached, and the mean number reached by each step."""
    states, reached, curve = {start: 1.0}, [0.0] * n, []
    moves = cache(lambda ever, active: list(step(ever, active)))
    while sum(states.values()) > 1e-9:
        curve.append(sum(reached) + sum(p * len(ever) for (ever, _), p in states.items()))
        following = Counter()
        for (ever, active), p in states.items():
            for v in ever if not active else ():
                reached[v] += p
            for state, q in moves(ever, active) if active else ():
                following[state] += p * q
        states = following
    return reached, curve


def sir(chances, recovery, seeds):
    def step(ever, infected):
        risks = {
            v: 1 - prod(1 - chances[u][v] for u in infected)
            for v in range(len(chances))
            if v not in ever
        }
        recoveries = dict.fromkeys(infected, recovery)
        for (new, p), (gone, q) in product(_outcomes(risks), _outcomes(recoveries)):
            yield (ever | new, infected - gone | new), p * q

    return _evolve(len(chances), (frozenset(seeds),) * 2, step)


def linear_thresholds(w, seeds):
    def share(group, v):
        return sum(w[u][v] for u in group) / (sum(row[v] for row in w) or 1)

    def step(ever, fresh):
        risks = {
            v: min(1, share(fresh, v) / (1 - share(ever - fresh, v)))
            for v in range(len(w))
            if v not in ever and share(fresh, v)
        }
        return (((ever | new, new), p) for new, p in _outcomes(risks))

    return _evolve(len(w), (frozenset(seeds),) * 2, step)
