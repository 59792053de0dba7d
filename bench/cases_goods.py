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
from harness import STAND_INS, Row, add_record, case, relate_to_other_work, time_call
from networks import load_network

FOLDER = Path(tempfile.gettempdir()) / "netsway-baci"
RUNS = 2  # of each process, ours and DuckDB's
PRINT_PEAK_AT_EXIT = """
import atexit
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
"""
"""Code that makes a process end its output with its peak memory, in kilobytes."""


def time_process(code, runs=RUNS):
    """Run code in fresh Python processes. Returns the quickest one's seconds and peak megabytes."""
    command = [sys.executable, "-c", PRINT_PEAK_AT_EXIT + code]
    results = []
    for _ in range(runs):
        start = time.perf_counter()
        process = subprocess.run(command, capture_output=True, check=True)
        seconds = time.perf_counter() - start
        kilobytes = int(process.stdout.split()[-1])
        results.append((seconds, kilobytes / 1024))
    return min(results)


def record_process(title, code, runs=RUNS):
    """Time code as a whole process, print its line, and return its record."""
    seconds, megabytes = time_process(code, runs)
    return add_record(title, seconds, megabytes)


def screening_code(path, *options):
    """Python code that runs `netsway screen` on a file, for the EU."""
    words = ["screen", str(path), "EU27", "-o", str(FOLDER / "goods.csv"), *options]
    return f"from netsway.cli import main; assert main({words}) == 0"


@case
def goods():
    FOLDER.mkdir(exist_ok=True)
    STAND_INS.append("BACI")
    year_file = baci.write_year(FOLDER, 2020)
    query = f"select k, j, sum(v * v) / sum(v) ^ 2 from read_csv('{year_file}') group by k, j"
    duckdb_seconds, _ = time_process(f"import duckdb; duckdb.sql({query!r}).fetchnumpy(); print()")
    print(f"DuckDB's concentration indices: {duckdb_seconds:.3g} s")

    def record_beside_duckdb(title, code):
        record = record_process(title, code)
        relate_to_other_work(record, "DuckDB's indices", duckdb_seconds, most_times=4)
        return record

    code = f"import netsway as ns; ns.read_panel({str(year_file)!r}, by='k').rank(tolerance=1e-3)"
    record_beside_duckdb("read_panel and lric, 5,200 goods", code)
    record_beside_duckdb("screen, 5,200 goods", screening_code(year_file, "--by", "k"))
    code = screening_code(baci.write_zip(FOLDER, [2020]))
    one_year = record_beside_duckdb("screen, one year from the zip", code)
    code = screening_code(baci.write_zip(FOLDER, range(2020, 2025)))
    five_years = record_process("screen, five years from the zip", code, runs=1)
    relate_to_other_work(five_years, "one year", one_year["seconds"], most_times=5)


@case
def small_call():
    graph = ns.Graph([("a", "b", 1), ("b", "c", 2), ("c", "a", 3)])
    Row("1,000 calls of lric on three nodes", lambda: [ns.lric(graph) for _ in range(1000)])


@case
def cliffs():
    """The same work with weights that were rounded or converted should not take far longer."""
    trade = load_network("trade").to_scipy()
    plain_seconds = time_call(partial(ns.lric, ns.Graph(trade))).seconds
    weights = trade.data
    converted = weights.round() * 0.9013
    variants = {
        "at an exchange rate": converted.round(2),
        "as float32 with one decimal": weights.round(1).astype(np.float32),
        "at that rate, as float32": converted.round(1).astype(np.float32),
        "in tens, as float32": (weights / 10).round(1).astype(np.float32),
        "with two digits": np.array([float(f"{weight:.2g}") for weight in weights]),
    }
    for name, changed_weights in variants.items():
        flows = trade.copy()
        flows.data = changed_weights.astype(float)
        row = Row(f"lric, trade {name}", partial(ns.lric, ns.Graph(flows)))
        row.relate_to("the weights as given", plain_seconds, most_times=10)

    rng = np.random.default_rng(0)
    off_diagonal = 1 - np.eye(200)
    unequal = ns.Graph(rng.lognormal(0, 1, (200, 200)) * off_diagonal)
    unequal_seconds = time_call(partial(ns.lric, unequal)).seconds
    alike = ns.Graph(rng.uniform(1, 2, (200, 200)) * off_diagonal)
    row = Row("lric, 200 nodes with weights in [1, 2]", partial(ns.lric, alike))
    row.relate_to("log-normal weights", unequal_seconds, most_times=10)
