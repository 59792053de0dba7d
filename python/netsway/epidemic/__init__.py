"""Simulated epidemics, by which rankings of spreaders are judged; see docs/epidemics.md."""
