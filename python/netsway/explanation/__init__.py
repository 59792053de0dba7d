"""Why one node sways another; see docs/lric.md."""

from netsway.explanation.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
