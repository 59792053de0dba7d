import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import dask
import numpy as np
import psutil
import pytest
from distributed import Client

import netsway as ns
from jobs import LARGE, SHORT_JOBS, bits
from netsway.cli import main
from netsway.execution import cluster
from support import ROOT

RESTART_SECONDS = 120


@pytest.fixture(scope="module")
def client():
    # Dask gives up on a worker that is absent 15 seconds after it was killed. Where processes start
    # slowly, that can be while it restarts from the next test's kill.
    patience = dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with patience, Client(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as client:
        yield client


def test_every_job_gives_the_same_bits_on_dask_and_on_processes(client):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        for name, call in SHORT_JOBS.items():
            for executor in (client, pool):
                assert np.array_equal(bits(call(executor=executor)), bits(call())), name


def test_the_command_line_takes_a_scheduler(client, capsys):
    words = ["rank", str(ROOT / "examples/example2.csv"), "--format", "csv"]
    before = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert main(words) == main([*words, "--scheduler", client.scheduler.address]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[:11] == lines[11:]
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > before


def test_an_interrupted_job_leaves_the_cluster_usable(client):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ns.outbreak_size(LARGE, ns.LT(), runs=10**7, executor=client, progress=interrupt)
    assert SHORT_JOBS["lric"](executor=client) == SHORT_JOBS["lric"]()


@pytest.mark.parametrize("victims", [1, 2])
def test_workers_killed_in_mid_job(client, victims):
    client.wait_for_workers(2, timeout=RESTART_SECONDS)
    call = partial(ns.outbreak_size, LARGE, ns.LT(), runs=20_000, rng=3)
    doomed = list(client.run(os.getpid).values())[:victims]

    def kill(done, total):
        while doomed and total // 10 < done < total:
            psutil.Process(doomed.pop()).kill()

    assert np.array_equal(bits(call(executor=client, progress=kill)), bits(call()))
    assert not doomed


def test_a_worker_that_dies_just_after_answering(client, monkeypatch):
    """Dask marks such a task as lost, though its result has arrived."""
    gather = client._gather

    async def gather_and_lose(tasks, *args, **kwargs):
        results = await gather(tasks, *args, **kwargs)
        for task in tasks:
            task._state.lose()
        return results

    client.wait_for_workers(2, timeout=RESTART_SECONDS)
    monkeypatch.setattr(client, "_gather", gather_and_lose)
    assert SHORT_JOBS["lric"](executor=client) == SHORT_JOBS["lric"]()


def test_the_graph_goes_to_each_worker_once():
    sizes = []

    class Counting(ThreadPoolExecutor):
        def submit(self, function, key, recipe, *rest):
            sizes.append(len(recipe or b""))
            return super().submit(function, key, recipe, *rest)

    with Counting(2) as pool:
        ns.spreading_centrality(LARGE, executor=pool)
    assert np.count_nonzero(sizes) == 2 < len(sizes)


def test_a_failure_on_a_worker_reaches_the_caller():
    class Failing(ThreadPoolExecutor):
        def submit(self, *_):
            return super().submit(lambda: 1 / 0)

    with Failing(1) as pool, pytest.raises(ZeroDivisionError):
        SHORT_JOBS["lric"](executor=pool)
    with pytest.raises(ns.InputError, match="executor"):
        SHORT_JOBS["lric"](executor="cluster")


def test_workers_that_join_late_are_used(monkeypatch):
    monkeypatch.setattr(cluster, "_RECOUNT_SECONDS", 0)
    waiting = []

    class Growing(ThreadPoolExecutor):
        def submit(self, *arguments):
            self.futures = [*getattr(self, "futures", ()), super().submit(*arguments)]
            waiting.append(sum(not future.done() for future in self.futures))
            self._max_workers = 8
            return self.futures[-1]

    with Growing(1) as pool:
        ns.outbreak_size(LARGE, ns.LT(), runs=20_000, executor=pool)
    assert max(waiting) >= 8


def test_another_version_on_a_worker_is_refused():
    class Older(ThreadPoolExecutor):
        def submit(self, *arguments):
            return super().submit(*arguments[:-1], "0.9")

    with Older(1) as pool, pytest.raises(ns.InputError, match="same version"):
        SHORT_JOBS["lric"](executor=pool)


def test_a_lost_cluster_gives_a_message_and_keeps_the_checkpoint(tmp_path):
    call = partial(ns.outbreak_size, LARGE, ns.LT(), runs=20_000, rng=3)
    options = {"processes": False, "n_workers": 1, "dashboard_address": None, "silence_logs": 50}
    with Client(**options, set_as_default=False) as doomed:

        def close(done, total):
            if done:
                doomed.cluster.close()

        with pytest.raises(ns.ClusterError, match="resumes"):
            call(executor=doomed, progress=close, checkpoint=tmp_path / "job")
    seen = []
    assert call(checkpoint=tmp_path / "job", progress=lambda done, _: seen.append(done)) == call()
    assert seen[0] > 0
