"""All goods at once, small calls, and weights that are hard for direct influence."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import baci
import netsway as ns
from harness import RESULTS, STAND_INS, Row, case, figure, timed, verdict
from networks import network

FOLDER = Path(tempfile.gettempdir()) / "netsway-baci"
RUNS = 2  # of each process, ours and DuckDB's
PEAK = """
import atexit
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
"""


def process(code, runs=RUNS):
    """The least seconds of a whole Python process, and its peak megabytes."""
    results = []
    for _ in range(runs):
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-c", PEAK + code], capture_output=True, check=True)
        results.append((time.perf_counter() - start, int(done.stdout.split()[-1]) / 1024))
    return min(results)


def whole(title, code, target, unit, unit_seconds, runs=RUNS):
    seconds, megabytes = process(code, runs)
    times = seconds / unit_seconds
    print(f"{title:<66}{seconds:>10.4g} s{megabytes:>9.0f} MB")
    print(
        f"    {figure(times)} times {unit}; target {target}: {verdict(target, times)}", flush=True
    )
    record = {"title": title, "seconds": seconds, "megabytes": megabytes, "peers": []}
    RESULTS.append(record | {"stand_in": True, "relative": f"{figure(times)} \u00d7 {unit}"})
    return seconds


def command(*words):
    return f"from netsway.cli import main; assert main({list(map(str, words))}) == 0"


@case
def goods():
    FOLDER.mkdir(exist_ok=True)
    STAND_INS.append("BACI")
    year = baci.write_year(FOLDER, 2020)
    query = f"select k, j, sum(v * v) / sum(v) ^ 2 from read_csv('{year}') group by k, j"
    duckdb, _ = process(f"import duckdb; duckdb.sql({query!r}).fetchnumpy(); print()")
    print(f"DuckDB's concentration indices: {duckdb:.3g} s")
    unit = "DuckDB's indices"
    ranking = f"import netsway as ns; ns.read_panel({str(year)!r}, by='k').rank(tolerance=1e-3)"
    whole("read_panel and lric, 5,200 goods", ranking, 4, unit, duckdb)
    output = ("EU27", "-o", FOLDER / "goods.csv")
    whole("screen, 5,200 goods", command("screen", year, *output, "--by", "k"), 4, unit, duckdb)
    packed = command("screen", baci.write_zip(FOLDER, [2020]), *output)
    one = whole("screen, one year from the zip", packed, 4, unit, duckdb)
    packed = command("screen", baci.write_zip(FOLDER, range(2020, 2025)), *output)
    whole("screen, five years from the zip", packed, 5, "one year", one, runs=1)


@case
def small_call():
    graph = ns.Graph([("a", "b", 1), ("b", "c", 2), ("c", "a", 3)])
    Row("1,000 calls of lric on three nodes", lambda: [ns.lric(graph) for _ in range(1000)])


@case
def cliffs():
    given = network("trade").to_scipy()
    plain = timed(partial(ns.lric, ns.Graph(given))).seconds
    changes = {
        "at an exchange rate": lambda w: (w.round() * 0.9013).round(2),
        "as float32 with one decimal": lambda w: w.round(1).astype(np.float32),
        "at that rate, as float32": lambda w: (w.round() * 0.9013).round(1).astype(np.float32),
        "in tens, as float32": lambda w: (w / 10).round(1).astype(np.float32),
        "with two digits": lambda w: np.array([float(f"{x:.2g}") for x in w]),
    }
    for name, change in changes.items():
        flows = given.copy()
        flows.data = change(flows.data).astype(float)
        row = Row(f"lric, trade {name}", partial(ns.lric, ns.Graph(flows)))
        row.within(10, "the weights as given", plain)
    rng = np.random.default_rng(0)
    apart = 1 - np.eye(200)
    spread = timed(partial(ns.lric, ns.Graph(rng.lognormal(0, 1, (200, 200)) * apart))).seconds
    alike = ns.Graph(rng.uniform(1, 2, (200, 200)) * apart)
    Row("lric, 200 nodes with weights in [1, 2]", partial(ns.lric, alike)).within(
        10, "log-normal weights", spread
    )
