"""The usual rankings of spreaders, with which a new one is compared; see docs/baselines.md."""
