"""The one way to run a measure: bind it to its arguments, then run it on a graph or on many."""

from netsway.running.bound import BoundMeasure, bind
from netsway.running.many import Case, Place, score_cases

__all__ = ["BoundMeasure", "Case", "Place", "bind", "score_cases"]
