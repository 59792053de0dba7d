"""How many threads netsway may keep busy."""

import math
import numbers
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from netsway import _core
from netsway.base.memory import own_control_groups

MOST_THREADS = 1024


def cpu_count(root: Path = Path("/")) -> int:
    """The CPUs that this process may use, within the quota of its container."""
    count = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    return min([count, *_container_quotas(root)])


@cache  # reading these files takes longer than a whole call on a small graph
def _container_quotas(root: Path) -> list[int]:
    """The CPUs that each control group allows. Linux gives that as CPU time in each period."""
    counts = []
    for group in own_control_groups(root):
        version_2 = [root / "sys/fs/cgroup" / group / "cpu.max"]
        folder = root / "sys/fs/cgroup/cpu" / group
        version_1 = [folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"]
        for files in (version_2, version_1):
            with suppress(OSError, ValueError):  # no quota is written as "max" or -1
                text = " ".join(file.read_text("utf-8") for file in files)
                quota, period = map(int, text.split())
                if quota > 0:
                    counts.append(math.ceil(quota / period))
    return counts


@contextmanager
def thread_budget(threads: object) -> Iterator[None]:
    """Limit all the work that this thread starts, even building graphs, to so many threads.

    Anything but a positive integer changes nothing; the function that was given it words the error.
    """
    before = _core.thread_budget()
    if isinstance(threads, numbers.Integral) and int(threads) > 0:
        _core.set_thread_budget(min(int(threads), MOST_THREADS))
    try:
        yield
    finally:
        _core.set_thread_budget(before)


_core.set_default_thread_budget(cpu_count())
