"""The linear algebra of non-negative matrices: largest eigenvalues, and (I - a W) x = b.

W is a graph's matrix of weights. Its largest eigenvalue is also called its spectral radius, or just
its radius, and the eigenvector that belongs to it is its Perron vector.
"""

from netsway.measures.spectrum.cores import Core, leading_cores, spectral_radius
from netsway.measures.spectrum.eigenvector import perron_vector
from netsway.measures.spectrum.systems import Matrix, solve

__all__ = ["Core", "Matrix", "leading_cores", "perron_vector", "solve", "spectral_radius"]
