"""What the eigenvalue solvers return."""

from typing import NamedTuple

from netsway.base.arrays import Floats


class Eigenpair(NamedTuple):
    """The largest eigenvalue, and its eigenvector with a largest entry of 1."""

    radius: float
    vector: Floats


class CheckedEigenpair(NamedTuple):
    """An `Eigenpair` with an estimate of the largest error in its vector."""

    radius: float
    vector: Floats
    error: float
