"""Timing, memory and reporting for the benchmarks."""

import contextlib
import ctypes
import math
import resource
import time
from pathlib import Path

import numpy as np

CASES = {}
SETTINGS = {"data": None, "peers": True, "full": False}


def case(function):
    CASES[function.__name__] = function
    return function


def timed(call, budget=2.0):
    """The result, and the best time of as many calls as fit the budget."""
    best, spent = math.inf, 0.0
    for _ in range(30):
        start = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - start
        best, spent = min(best, seconds), spent + seconds
        if spent > budget:
            break
    return result, best


def megabytes(field):
    with contextlib.suppress(OSError):
        words = Path("/proc/self/status").read_text().split()
        return int(words[words.index(field) + 1]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measured(call, budget):
    """The result, the best time, the process's peak memory, and how much of that the call added."""
    with contextlib.suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    before = megabytes("VmRSS:")
    return *timed(call, budget), megabytes("VmHWM:"), megabytes("VmHWM:") - before


def agree(ours, theirs, rtol=1e-9, atol=0.0):
    ours = ours.to_numpy() if hasattr(ours, "to_numpy") else ours
    np.testing.assert_allclose(ours, np.asarray(theirs, float), rtol=rtol, atol=atol)


def verdict(ratio, target):
    return "met" if ratio >= target else "MISSED"


class Row:
    """Our side of a comparison. It prints at once, and each peer adds a line beneath it."""

    def __init__(self, title, call, budget=2.0):
        self.result, self.seconds, peak, _ = measured(call, budget)
        print(f"{title:<66}{self.seconds:>10.4g} s{peak:>9.0f} MB", flush=True)

    def note(self, text):
        print(f"    {text}", flush=True)

    def beside(self, name, prepare, check, *, scale=1.0, target=None):
        """`prepare` gives the peer's call, untimed; `scale` extends a sample to the whole job."""
        if not SETTINGS["peers"]:
            return
        try:
            call = prepare()
        except ImportError as error:
            self.note(f"{name}: not run, since {error.name} is not installed")
            return
        theirs, seconds = timed(call)
        check(self.result, theirs)
        self.ratio(
            name + (" (scaled from a sample)" if scale != 1 else ""), seconds * scale, target
        )

    def ratio(self, name, seconds, target=None):
        ratio = seconds / self.seconds
        figure = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}"
        aim = "" if target is None else f"  target {target:,g}: {verdict(ratio, target)}"
        print(f"    {name:<62}{seconds:>10.4g} s{figure:>11}x{aim}", flush=True)
