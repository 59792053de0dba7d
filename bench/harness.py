"""Timing, memory and reporting for the benchmarks.

A case is a function marked with `@case`. It makes a `Row` for each call of netsway that it times,
and sets peers beside it: other libraries, or plain NumPy, doing the same work.
"""

import contextlib
import ctypes
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

ONCE = 0
"""As a budget of seconds, it allows a single run."""
PEER_SECONDS = 15
"""A peer gets as many runs as netsway had, if they fit in this time."""
_RESET_PEAK_MEMORY = "5"  # Linux's command for that, in /proc/self/clear_refs


@dataclass
class Settings:
    """What the command line asked for."""

    data_folder: Path | None = None
    with_peers: bool = True
    is_full: bool = False


SETTINGS = Settings()
CASES = {}
STAND_INS = []
"""The names of the real data that the running case had to do without."""
RESULTS = []
"""A record for each line printed, from which `tables.py` writes the manual's tables."""


class Timing(NamedTuple):
    result: object
    seconds: float
    core_seconds: float  # summed over the threads
    runs: int = 1


class Measurement(NamedTuple):
    timing: Timing
    peak_megabytes: float  # of the whole process
    added_megabytes: float  # the part of that peak which the call added


def case(function):
    """Register a function as a case, under its own name."""
    CASES[function.__name__] = function
    return function


def time_call(call, budget=2.0, most_runs=30):
    """Repeat a call until the budget of seconds is spent, and return its quickest run."""
    runs = []
    spent = 0.0
    while len(runs) < most_runs:
        start = time.perf_counter()
        core_start = time.process_time()
        result = call()
        seconds = time.perf_counter() - start
        runs.append((seconds, time.process_time() - core_start))
        spent += seconds
        if spent >= budget:
            break
    seconds, core_seconds = min(runs)
    return Timing(result, seconds, core_seconds, len(runs))


def measure_call(call, budget):
    """Like `time_call`, but with the memory too. That is NaN on any system but Linux."""
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)  # gives freed memory back, so that it does not count
        Path("/proc/self/clear_refs").write_text(_RESET_PEAK_MEMORY)
    before = _status_megabytes("VmRSS:")
    timing = time_call(call, budget)
    peak = _status_megabytes("VmHWM:")
    return Measurement(timing, peak, peak - before)


def _status_megabytes(field):
    try:
        words = Path("/proc/self/status").read_text("utf-8").split()
    except OSError:
        return float("nan")
    kilobytes = int(words[words.index(field) + 1])
    return kilobytes / 1024


def assert_close(ours, theirs, rtol=1e-9, atol=0.0):
    if hasattr(ours, "to_numpy"):
        ours = ours.to_numpy()
    np.testing.assert_allclose(ours, np.asarray(theirs, float), rtol=rtol, atol=atol)


def without_setup(function, *args):
    """The `prepare` of `Row.time_peer`, for a peer that has nothing to prepare."""

    def call():
        return function(*args)

    return lambda: call


def verdict(is_target_met):
    return "met" if is_target_met else "MISSED"


def round_text(value):
    """A number with three significant digits, or two if it is below 10."""
    if value >= 10:
        rounded = float(f"{value:.3g}")
        return f"{rounded:,.0f}"
    return f"{value:.2g}"


def add_record(title, seconds, megabytes):
    """Print a line for one of netsway's times, and return its record in `RESULTS`."""
    print(f"{title:<66}{seconds:>10.4g} s{megabytes:>9.0f} MB", flush=True)
    record = {"title": title, "seconds": seconds, "megabytes": megabytes, "peers": []}
    if STAND_INS:
        record["stand_in"] = True
    RESULTS.append(record)
    return record


def print_note(text):
    """Print a line beneath the latest record's."""
    print(f"    {text}", flush=True)


def relate_to_other_work(record, name, seconds, most_times):
    """Print and record our time as a multiple of other work's. `most_times` may be None."""
    times = record["seconds"] / seconds
    line = f"{round_text(times)} times {name}"
    if most_times:
        line += f"; target {most_times:.3g}: {verdict(times <= most_times)}"
    print_note(line)
    record["relative"] = f"{round_text(times)} \N{MULTIPLICATION SIGN} {name}"


class Row:
    """One timed call of netsway. It prints a line at once, and each comparison adds one beneath."""

    def __init__(self, title, call, budget=2.0):
        timing, peak_megabytes, _ = measure_call(call, budget)
        self.result = timing.result
        self.seconds = timing.seconds
        self.core_seconds = timing.core_seconds
        self._runs = timing.runs
        self._record = add_record(title, self.seconds, peak_megabytes)

    def time_peer(self, name, prepare, check, *, scale=1.0, target=None, per_core=False):
        """Time a peer at the same work, check its result, and print how much slower it is.

        Args:
            name: The peer's name.
            prepare: A function that returns the peer's call. It is not timed, so it is the place
                for imports and conversions.
            check: A function of our result and the peer's, which fails if they disagree.
            scale: If the peer does only a sample of the work, the whole over that sample.
            target: How many times faster netsway should be.
            per_core: Whether that target is for the time summed over the threads.
        """
        if not SETTINGS.with_peers:
            return
        try:
            call = prepare()
        except ImportError as error:
            print_note(f"{name}: not run, since {error.name} is not installed")
            return
        peer = time_call(call, PEER_SECONDS, self._runs)
        check(self.result, peer.result)

        scale = float(scale)  # JSON cannot hold NumPy's types
        is_scaled = scale != 1
        peer_seconds = scale * peer.seconds
        ratio = peer_seconds / self.seconds
        core_ratio = scale * peer.core_seconds / self.core_seconds
        label = f"{name} (scaled)" if is_scaled else name
        line = f"{label}: {peer_seconds:.3g} s, "
        line += f"{round_text(ratio)} times ours, {round_text(core_ratio)} per core"
        if target:
            judged_ratio = core_ratio if per_core else ratio
            line += f"; target {target:,g}: {verdict(judged_ratio >= target)}"
        print_note(line)
        peer_record = {
            "name": name,
            "ratio": ratio,
            "per_core": core_ratio,
            "scaled": is_scaled,
            "runs": [self._runs, peer.runs],
        }
        self._record["peers"].append(peer_record)

    def relate_to(self, name, seconds, *, most_times=None):
        """Print our time as a multiple of that of other work, and whether it is within a target."""
        relate_to_other_work(self._record, name, seconds, most_times)
