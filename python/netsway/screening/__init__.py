"""On which goods a country or a bloc can be squeezed, and by whom; see docs/screening.md."""

from netsway.screening.goods import screen

__all__ = ["screen"]
