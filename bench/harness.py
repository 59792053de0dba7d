"""Timing, memory and reporting for the benchmarks."""

import contextlib
import ctypes
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

CASES = {}
PEER_SECONDS = 15
"""A peer gets as many runs as netsway had, if they fit in this time."""
SETTINGS = {"data": None, "peers": True, "full": False}
STAND_INS = []
"""The real data that this case had to do without."""
RESULTS = []
"""A record for each line printed, from which `tables.py` writes the manual's tables."""


class Timing(NamedTuple):
    result: object
    seconds: float
    core_seconds: float  # summed over the threads
    runs: int = 1


def case(function):
    CASES[function.__name__] = function
    return function


def timed(call, budget=2.0, most_runs=30):
    """The best of as many calls as fit the budget."""
    times = []
    while len(times) < most_runs and (not times or sum(wall for wall, _ in times) < budget):
        wall, cores = time.perf_counter(), time.process_time()
        result = call()
        times.append((time.perf_counter() - wall, time.process_time() - cores))
    return Timing(result, *min(times), len(times))


def megabytes(field):
    with contextlib.suppress(OSError):
        words = Path("/proc/self/status").read_text("utf-8").split()
        return int(words[words.index(field) + 1]) / 1024
    return float("nan")  # only Linux tells


def measured(call, budget):
    """The timing, the process's peak memory, and how much of that the call added."""
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    before = megabytes("VmRSS:")
    return timed(call, budget), megabytes("VmHWM:"), megabytes("VmHWM:") - before


def agree(ours, theirs, rtol=1e-9, atol=0.0):
    ours = ours.to_numpy() if hasattr(ours, "to_numpy") else ours
    np.testing.assert_allclose(ours, np.asarray(theirs, float), rtol=rtol, atol=atol)


def verdict(ratio, target):
    return "met" if ratio >= target else "MISSED"


def figure(x):
    return f"{float(f'{x:.3g}'):,.0f}" if x >= 10 else f"{x:.2g}"


class Row:
    """Our side of a comparison. It prints at once, and each peer adds a line beneath it."""

    def __init__(self, title, call, budget=2.0):
        (self.result, self.seconds, self.core_seconds, self.runs), peak, _ = measured(call, budget)
        print(f"{title:<66}{self.seconds:>10.4g} s{peak:>9.0f} MB", flush=True)
        self._record = {"title": title, "seconds": self.seconds, "megabytes": peak, "peers": []}
        if STAND_INS:
            self._record["stand_in"] = True
        RESULTS.append(self._record)

    def note(self, text):
        print(f"    {text}", flush=True)

    def beside(self, name, prepare, check, *, scale=1.0, target=None, per_core=False):
        """`prepare` gives the peer's call, untimed; `scale` extends a sample to the whole job."""
        if not SETTINGS["peers"]:
            return
        try:
            call = prepare()
        except ImportError as error:
            self.note(f"{name}: not run, since {error.name} is not installed")
            return
        theirs = timed(call, PEER_SECONDS, self.runs)
        scale = float(scale)
        check(self.result, theirs.result)
        ratio = scale * theirs.seconds / self.seconds
        core_ratio = scale * theirs.core_seconds / self.core_seconds
        line = f"{name}{' (scaled)' * (scale != 1)}: {scale * theirs.seconds:.3g} s, "
        line += f"{figure(ratio)} times ours, {figure(core_ratio)} per core"
        if target:
            line += f"; target {target:,g}: {verdict(core_ratio if per_core else ratio, target)}"
        self.note(line)
        self._record["peers"].append(
            {"name": name, "ratio": ratio, "per_core": core_ratio, "scaled": scale != 1}
            | {"runs": [self.runs, theirs.runs]}
        )

    def within(self, target, name, seconds):
        """For a target that allows so many times the length of other work."""
        times = self.seconds / seconds
        line = f"{figure(times)} times {name}"
        self.note(f"{line}; target {target:.3g}: {verdict(target, times)}" if target else line)
        self._record["relative"] = f"{figure(times)} × {name}"  # noqa: RUF001
