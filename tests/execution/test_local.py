"""Threads, interruption, forks and limits."""

import inspect
import signal
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

import netsway as ns
from jobs import LOCAL_JOBS, LONG_JOBS, SHORT_JOBS, bits
from netsway import _core
from netsway.base.memory import free_memory
from netsway.base.threads import cpu_count
from netsway.execution import run
from netsway.execution.progress import Meter
from support import ROOT, close, example2, linux_only, posix_only, python, random_graph, read


@pytest.mark.parametrize("name", SHORT_JOBS | LOCAL_JOBS)
def test_same_bits_on_any_threads_and_close_on_any_instruction_set(name, monkeypatch):
    call, blocks, begin = (SHORT_JOBS | LOCAL_JOBS)[name], [], Meter.begin
    monkeypatch.setattr(Meter, "begin", lambda m, n, *rest: (blocks.append(n), begin(m, n, *rest)))
    first = bits(call(threads=1))
    assert max(blocks) >= 3, "one block would run on one thread, and prove nothing"
    for threads in (2, 5):
        assert np.array_equal(bits(call(threads=threads)), first)
    for isa in filter(_core.cpu_supports, _core.Isa):
        monkeypatch.setattr(run, "ISA", isa)
        close(bits(call()), first, atol=1e-15)


@pytest.mark.parametrize("name", LONG_JOBS)
def test_ctrl_c_stops_every_kernel(name):
    """The delay is counted in the process's own CPU time, which a busy machine does not stretch."""
    call, sent = LONG_JOBS[name](), []

    def interrupt():
        sent.append(time.process_time())
        signal.raise_signal(signal.SIGINT)

    timer = threading.Timer(0.5, interrupt)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt), ns.limits(work=None):
            call(threads=1)
    finally:
        timer.cancel()
    assert time.process_time() - sent[0] < 0.2
    assert ns.lric(example2()).top(1)[0][0] == 5


def test_progress_counts_up_and_may_raise():
    seen = []
    SHORT_JOBS["mba"](progress=lambda done, total: seen.append((done, total)))
    assert seen == sorted(seen) and seen[-1][0] == seen[-1][1] > 0
    with pytest.raises(ZeroDivisionError), ns.limits(work=None):
        LONG_JOBS["myerson"]()(progress=lambda done, total: 1 / 0)


def test_a_bar_appears_after_a_while(monkeypatch, capsys):
    monkeypatch.setattr("netsway.execution.progress._QUIET_SECONDS", 0)
    ns.outbreak_size(random_graph(2000, 9000), ns.LT(), threads=1)
    assert not capsys.readouterr().err
    ns.outbreak_size(random_graph(2000, 9000), ns.LT(), threads=1, progress=True)
    assert "outbreak_size" in capsys.readouterr().err


def test_calls_from_several_threads():
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda call: bits(call()), SHORT_JOBS.values()))
    assert all(
        np.array_equal(bits(call()), result)
        for call, result in zip(SHORT_JOBS.values(), results, strict=True)
    )


@posix_only
def test_fork_and_exit_with_a_kernel_running():
    code = """
import os, threading, time, netsway as ns
from jobs import LONG_JOBS, SHORT_JOBS
first = SHORT_JOBS["lric"](threads=2)
threading.Thread(target=LONG_JOBS["outbreaks"](), daemon=True).start()
time.sleep(0.3)
if (child := os.fork()) == 0:
    os._exit(7 if SHORT_JOBS["lric"](threads=2) == first else 1)
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
    result = python(code)
    assert (result.stdout, result.returncode) == ("7\n", 0)


def test_a_path_of_a_million_nodes():
    from scipy.sparse import eye_array

    n = 1_000_000
    path = ns.Graph(eye_array(n, k=1))
    assert (
        ns.outbreak_size(path, ns.IC(1), runs=1)[0]
        == ns.outbreak_size(path, ns.LT(), runs=1)[0]
        == n
    )
    assert (
        ns.simulate(path, ns.IC(1), [0], runs=1).mean == len(ns.threshold_cascade(path, [0])) == n
    )
    assert ns.betweenness(path, samples=2).top(1)[0][1] > n
    assert ns.lric(path)[0] == pytest.approx(3 / (n - 1))
    assert ns.core_number(path)[5] == ns.myerson(path, 3)[5] == 1


@pytest.mark.parametrize("name", SHORT_JOBS)
def test_limits_apply_to_every_job(name):
    for limit, remedy in (({"work": 100}, "steps.*Try"), ({"memory": 100}, "memory.*Try")):
        with ns.limits(**limit), pytest.raises(ns.TooLargeError, match=remedy):
            SHORT_JOBS[name]()


@linux_only
def test_hopeless_work_is_refused_under_an_address_space_limit():
    code = (ROOT / "tests/scripts/refusals.py").read_text("utf-8")
    result = python(code, env={"OPENBLAS_NUM_THREADS": "1"})
    assert (result.stdout, result.returncode) == ("", 0), result.stderr


@linux_only
@pytest.mark.parametrize(
    ("folder", "limit", "usage", "cache"),
    [
        ("sys/fs/cgroup/pod", "memory.max", "memory.current", "inactive_file"),
        (
            "sys/fs/cgroup/memory",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_inactive_file",
        ),
    ],
)
def test_container_limits(tmp_path, folder, limit, usage, cache):
    files = {
        "proc/self/cgroup": "0::/pod/job\n",
        f"{folder}/{limit}": "9000",
        f"{folder}/{usage}": "5000",
        f"{folder}/memory.stat": f"{cache} 1000",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert free_memory(tmp_path) == 5000


def test_every_long_function_is_among_the_jobs():
    functions = {
        f
        for f in map(ns.__dict__.get, ns.__all__)
        if inspect.isfunction(f) and "executor" in inspect.signature(f).parameters
    }
    assert functions <= {call.func for call in SHORT_JOBS.values()}


def test_every_function_with_threads_is_a_long_call():
    for f in filter(inspect.isfunction, map(ns.__dict__.get, ns.__all__)):
        assert "threads" not in inspect.signature(f).parameters or f.__wrapped__, f


def test_one_thread_means_one_even_while_graphs_are_built():
    code = """
import time, numpy as np, netsway as ns
from scipy.sparse import coo_array
ends = np.random.default_rng(0).integers(600_000, size=(2, 1_500_000))
ends[1] = (ends[0] + 1 + ends[1] % 599_999) % 600_000
graph = ns.Graph(coo_array((np.ones(ends.shape[1]), ends), (600_000,) * 2))
wall, busy = time.perf_counter(), time.process_time()
ns.myerson(graph, 3, threads=1)
print((time.process_time() - busy) / (time.perf_counter() - wall))
"""
    assert float(python(code).stdout) < 1.05


@linux_only
@pytest.mark.parametrize(
    "files",
    [
        {"sys/fs/cgroup/pod/cpu.max": "50000 100000", "sys/fs/cgroup/cpu.max": "max 100000"},
        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "9", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "10"},
    ],
)
def test_the_default_threads_heed_a_quota(tmp_path, files):
    for name, text in {"proc/self/cgroup": "0::/pod/job\n", **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cpu_count(tmp_path) == 1


def test_a_long_job_in_a_pipe_gives_an_estimate_and_then_lines(monkeypatch, capsys):
    monkeypatch.setattr("netsway.execution.progress._WORTH_TELLING", 0.01)
    ns.outbreak_size(random_graph(2000, 9000), ns.LT(), threads=1)
    first, *rest = capsys.readouterr().err.splitlines()
    assert "expected to take about" in first
    assert rest and all("% done" in line for line in rest)


def test_reading_on_threads_leaves_the_warning_filters_alone():
    text = "".join(f"{i},{i + 1},2\n" for i in range(2000))
    before = list(warnings.filters), warnings.showwarning
    with ThreadPoolExecutor(4) as pool:
        assert {len(graph) for graph in pool.map(read, [text] * 40)} == {2001}
    assert (warnings.filters, warnings.showwarning) == before


def test_free_memory_is_known_without_proc(tmp_path, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=12345))
    assert free_memory(tmp_path) == 12345
