"""Simulated spreading, by which rankings are judged; see docs/epidemics.md."""
