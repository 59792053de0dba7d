"""Running the core's jobs: threads, clusters, checkpoints, progress and limits."""

from netsway.execution.limits import Cost
from netsway.execution.progress import Progress
from netsway.execution.run import Executor, Run
from netsway.execution.scope import long_call
from netsway.execution.seeds import Rng

__all__ = ["Cost", "Executor", "Progress", "Rng", "Run", "long_call"]
