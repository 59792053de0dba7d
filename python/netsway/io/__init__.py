"""Reading graphs from files; see docs/files.md."""

from netsway.io.reading import read

__all__ = ["read"]
