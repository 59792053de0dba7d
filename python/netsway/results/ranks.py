"""Ranks from scores, with ties."""

import numpy as np

from netsway.base.arrays import Floats, Ints

_TIE = 1e-12


def rank_of(values: Floats) -> Ints:
    """1 for the highest; values within 1e-12 of each other share the best of their ranks."""
    order = np.argsort(-values)
    ordered = values[order]
    higher = ordered[:-1]
    lower = ordered[1:]
    is_lower = higher - lower > _TIE * np.maximum(abs(higher), abs(lower))

    # A value that ties with the one before gets 0, and then takes that one's place.
    places = np.arange(1, len(values) + 1)
    places[1:] *= is_lower
    ranks = np.empty_like(places)
    ranks[order] = np.maximum.accumulate(places)
    return ranks
