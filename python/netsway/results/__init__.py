"""What the measures return."""

from netsway.results.influence import Influence
from netsway.results.scores import Scores, Table

__all__ = ["Influence", "Scores", "Table"]
