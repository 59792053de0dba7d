"""Direct influence on the kinds of weights that each of its methods is for."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netsway as ns
from reference.lric import direct_by_halves
from support import into


def two_digits(rng, n):
    return np.array([float(f"{x:.1e}") for x in rng.lognormal(0, 5, n)])


FAMILIES = {
    "heavy tails": lambda rng, n: rng.lognormal(0, 5, n),
    "alike": lambda rng, n: rng.uniform(1, 2, n),
    "nearly equal": lambda rng, n: rng.uniform(1, 1.001, n),
    "converted": lambda rng, n: np.round(np.ceil(rng.lognormal(3, 2, n)) * 1.1095, 2),
    "single precision": lambda rng, n: np.float32(np.ceil(rng.lognormal(3, 2, n)) / 10),
    "noisy counts": lambda rng, n: rng.integers(1, 9, n) * rng.uniform(1, 1.002, n),
    "two digits": two_digits,
    "giants and dust": lambda rng, n: rng.uniform(1, 2, n) * rng.choice([1, 1e-4, 1e-8], n),
}


@pytest.mark.parametrize("family", FAMILIES)
@given(
    st.integers(0, 2**32),
    st.integers(12, 27),
    st.sampled_from([0.1, 0.37, 0.5, 0.9]),
    st.sampled_from([0, 1e-6, 1e-4, 1e-2]),
)
def test_within_tolerance_and_with_the_same_zeros(family, seed, n, quota, tolerance):
    weights = FAMILIES[family](np.random.default_rng(seed), n).astype(float)
    matrix = ns.direct_influence(into(weights), quota=quota, tolerance=tolerance)
    found = np.array([matrix[i, "t"] for i in range(n)])
    exact = np.array(direct_by_halves(weights, quota * weights.sum()))
    np.testing.assert_allclose(found, exact, rtol=tolerance + 1e-11)
    grades = np.array([0.2, 0.5, 0.7]) * (1 - 1e-12)
    assert (np.searchsorted(grades, found) == np.searchsorted(grades, exact)).all()
    assert len(set(zip(weights, found, strict=True))) == len(set(weights))
