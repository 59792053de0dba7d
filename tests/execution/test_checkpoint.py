import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import netsway as ns
from jobs import LARGE, MEDIUM, SHORT_JOBS, bits
from netsway import _core
from netsway.execution import checkpoint, run
from support import ROOT, close, posix_only, python, warnings_said

OUTBREAKS = partial(ns.outbreak_size, LARGE, ns.LT(), runs=20_000)


class Halt(Exception):
    pass


def halt_midway(done, total):
    if 0 < done < total:
        raise Halt


def halted(call, path, **options):
    with pytest.raises(Halt):
        call(checkpoint=path, progress=halt_midway, threads=1, **options)
    return path.read_bytes()


@pytest.mark.parametrize("name", SHORT_JOBS)
def test_a_checkpoint_cut_anywhere_resumes_to_the_same_bits(tmp_path, monkeypatch, name):
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_SAVES", 0)
    path, call = tmp_path / "job", SHORT_JOBS[name]
    with ThreadPoolExecutor(1) as pool:  # which reports, and so saves, after each task
        expected = bits(call(checkpoint=path, executor=pool))
    whole = path.read_bytes()
    for size in (len(whole), len(whole) - 1, max(300, len(whole) // 2), 300):
        path.write_bytes(whole[:size])
        assert np.array_equal(bits(call(checkpoint=path)), expected)


@posix_only
def test_sigkill_again_and_again(tmp_path):
    code = """
import os, sys, threading, netsway as ns
from netsway.execution import checkpoint
from jobs import LARGE
checkpoint._SECONDS_BETWEEN_SAVES = 0
threading.Timer(float(sys.argv[2]), os.kill, (os.getpid(), 9)).start()
ns.outbreak_size(LARGE, ns.LT(), runs=40_000, checkpoint=sys.argv[1], threads=1)
"""
    for delay in (0.12, 0.07):
        assert python(code, tmp_path / "job", delay).returncode == -signal.SIGKILL
    seen = []
    resumed = OUTBREAKS(
        runs=40_000, checkpoint=tmp_path / "job", progress=lambda *pair: seen.append(pair)
    )
    assert np.array_equal(bits(resumed), bits(OUTBREAKS(runs=40_000, rng=resumed.params["seed"])))


def test_finished_work_is_not_repeated(tmp_path):
    class Idle(ThreadPoolExecutor):
        submit = None

    first = SHORT_JOBS["mba"](checkpoint=tmp_path / "job")
    assert SHORT_JOBS["mba"](checkpoint=tmp_path / "job", executor=Idle()) == first


def test_a_resumed_job_adopts_the_instruction_set(tmp_path, monkeypatch):
    call = partial(ns.spreading_centrality, LARGE, max_length=200)
    with monkeypatch.context() as patch:
        patch.setattr(run, "ISA", _core.Isa.baseline)
        halted(call, tmp_path / "job")
        expected = call()
    assert call(checkpoint=tmp_path / "job") == expected


def test_another_call_is_refused_and_the_file_untouched(tmp_path):
    path = tmp_path / "job"
    saved = halted(OUTBREAKS, path, rng=1)
    others = [
        partial(OUTBREAKS, rng=2),
        partial(OUTBREAKS, runs=5),
        partial(ns.outbreak_size, MEDIUM, ns.LT(), runs=20_000),
        partial(ns.mba, LARGE),
    ]
    for call in others:
        with pytest.raises(ns.InputError, match="untouched"):
            call(checkpoint=path)
        assert path.read_bytes() == saved
    path.write_text("my notes")
    with pytest.raises(ns.InputError, match="not a netsway checkpoint"):
        OUTBREAKS(checkpoint=path)
    assert path.read_text("utf-8") == "my notes"


def test_attributes_and_callables_are_part_of_the_call(tmp_path):
    def graph(size):
        return ns.Graph([(1, 2)], nodes={1: {"gdp": 1}, 2: {"gdp": size}})

    for k, call in enumerate(
        [
            lambda x, **o: ns.lric(graph(x), size="gdp", **o),
            lambda x, **o: ns.spreading_centrality(graph(1), timing=lambda *_: 1 / x, **o),
        ]
    ):
        assert call(2, checkpoint=tmp_path / str(k)) == call(2, checkpoint=tmp_path / str(k))
        with pytest.raises(ns.InputError, match="other arguments"):
            call(3, checkpoint=tmp_path / str(k))


@posix_only
def test_a_full_disk_loses_nothing(tmp_path):
    saved = halted(OUTBREAKS, tmp_path / "job", rng=1)
    code = f"""
import resource, sys, netsway as ns
from jobs import LARGE
resource.setrlimit(resource.RLIMIT_FSIZE, ({len(saved) + 999},) * 2)
print(ns.outbreak_size(LARGE, ns.LT(), runs=20_000, checkpoint=sys.argv[1])[0])
"""
    result, expected = python(code, tmp_path / "job"), OUTBREAKS(rng=1)
    assert "Cannot save" in result.stderr and float(result.stdout) == expected[0]
    assert (tmp_path / "job").read_bytes().startswith(saved)
    assert OUTBREAKS(checkpoint=tmp_path / "job") == expected


def tangle(n):
    edges = ((i, (i * step + 1) % n, 1 + i % 5) for i in range(n) for step in (1, 3, 11))
    return ns.Graph([edge for edge in edges if edge[0] != edge[1]])


def stored_calls():
    """The calls behind tests/fixtures. Those files are what users hold, so they never change."""
    ring, large = tangle(70), tangle(2600)
    return {
        "spreading_ordered": partial(ns.spreading_centrality, tangle(300), node_weight=0.25),
        "spreading_simple": partial(ns.spreading_centrality, ring, node_weight=0.5, paths="simple"),
        "harmonic": partial(ns.harmonic, large),
        "simulate": partial(ns.simulate, ring, ns.IC(0.4), [0], runs=2000, rng=5),
        "cascades": partial(ns.outbreak_size, ring, ns.IC(0.3), runs=2000, rng=5),
        "lric": partial(ns.lric, ring, "sum_paths", max_length=7),
        "sric": partial(ns.sric, ring, samples=640),
        "lric_sim": partial(ns.lric_sim, ring),
        "spreading": partial(ns.spreading_centrality, ring, node_weight=0.25),
        "myerson": partial(ns.myerson, ring, 9),
        "betweenness": partial(ns.betweenness, ring, counts=True, distance="weight"),
        "outbreaks": partial(ns.outbreak_size, ring, ns.SIR(0.2, 0.5), runs=2000, rng=5),
    }


@pytest.mark.filterwarnings("ignore:12 repeated edges")
@pytest.mark.parametrize("name", stored_calls())
def test_half_done_checkpoints_of_format_1_resume(tmp_path, name):
    path = shutil.copy(ROOT / "tests" / "fixtures" / f"{name}.format1", tmp_path)
    close(bits(stored_calls()[name](checkpoint=path)), bits(stored_calls()[name]()))


def calls_stored_by_1_1():
    """The calls behind tests/fixtures/1.1.0, which that release stopped halfway."""
    ring = tangle(70)
    years = ns.Panel({2000 + k: tangle(60 + k) for k in range(16)})
    return {
        "debtrank": partial(ns.debtrank, tangle(400), 12),
        "edge_betweenness": partial(ns.edge_betweenness, tangle(300), distance="weight"),
        "gravity": partial(ns.gravity, tangle(2600)),
        "sampled_myerson": partial(ns.myerson, ring, 5, samples=2000),
        "panel": partial(years.rank, "sric", samples=640),
    }


@pytest.mark.filterwarnings("ignore:.*repeated edge")
@pytest.mark.parametrize("name", calls_stored_by_1_1())
def test_half_done_checkpoints_of_1_1_resume(tmp_path, name):
    """A panel has a file for each graph that was begun, and the last of them is half done."""
    stored = sorted((ROOT / "tests" / "fixtures" / "1.1.0").glob(f"{name}*"))
    for path in stored:
        shutil.copy(path, tmp_path)
    call = calls_stored_by_1_1()[name]
    resumed = call(checkpoint=tmp_path / name)
    close(resumed.to_pandas().to_numpy(), call().to_pandas().to_numpy())
    half_done = stored[-1]
    assert (tmp_path / half_done.name).read_bytes() != half_done.read_bytes()


def meanwhile(action):
    """A progress function that acts once, in mid-job."""
    pending = [action]
    return lambda done, total: pending and 0 < done < total and pending.pop()()


def test_a_checkpoint_in_use_is_refused(tmp_path):
    path, refusals = tmp_path / "job", []

    def second_job():
        with pytest.raises(ns.InputError, match="in use") as refusal:
            OUTBREAKS(rng=1, checkpoint=path)
        refusals.append(refusal)

    first = OUTBREAKS(rng=1, checkpoint=path, progress=meanwhile(second_job), threads=1)
    assert refusals and OUTBREAKS(rng=1, checkpoint=path) == first


@pytest.mark.skipif(os.name == "nt", reason="Windows does not delete a file that is open")
def test_a_job_that_takes_over_a_deleted_name_keeps_its_own_result(tmp_path):
    path, other = tmp_path / "job", partial(ns.outbreak_size, LARGE, ns.IC(0.1), runs=20_000, rng=1)

    def second_job():
        path.unlink()
        other(checkpoint=path)

    with warnings_said():
        first = OUTBREAKS(rng=1, checkpoint=path, progress=meanwhile(second_job), threads=1)
    assert first == OUTBREAKS(rng=1)
    assert other(checkpoint=path) == other()


def test_arguments_that_a_fingerprint_cannot_see_are_refused(tmp_path):
    a, b = object(), object()
    call = partial(ns.spreading_reach, [(a, b)], checkpoint=tmp_path / "job")
    call([a])
    with pytest.raises(ns.InputError, match="other arguments"):
        call([b])
    with pytest.raises(ns.InputError, match="only once"):
        ns.lric([(1, 2)], size=iter([1, 2]), checkpoint=tmp_path / "other")
