"""Why one node sways another; see docs/lric.md."""

from netsway.explanation.explaining import explain
from netsway.explanation.result import Explanation

__all__ = ["Explanation", "explain"]
