"""The measures that the papers compare themselves with; see docs/classical.md."""
