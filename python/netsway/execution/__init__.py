"""Running the core's jobs: threads, clusters, checkpoints, progress and limits."""

from netsway.execution.limits import Cost
from netsway.execution.progress import Progress
from netsway.execution.run import Executor, Rng, Run

__all__ = ["Cost", "Executor", "Progress", "Rng", "Run"]
