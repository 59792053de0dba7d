"""Dividing a network into communities by influence (Kuikka 2018); see docs/spreading.md."""

from netsway.communities.containment import Nesting, nesting
from netsway.communities.division import Division
from netsway.communities.large import spreading_divisions
from netsway.communities.leaders import community_leaders
from netsway.communities.searching import divisions

__all__ = [
    "Division",
    "Nesting",
    "community_leaders",
    "divisions",
    "nesting",
    "spreading_divisions",
]
