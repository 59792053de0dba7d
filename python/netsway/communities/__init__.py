"""Dividing a network into communities by influence; see docs/spreading.md."""

from netsway.communities.large import spreading_divisions
from netsway.communities.searching import Division, Nesting, community_leaders, divisions, nesting

__all__ = [
    "Division",
    "Nesting",
    "community_leaders",
    "divisions",
    "nesting",
    "spreading_divisions",
]
