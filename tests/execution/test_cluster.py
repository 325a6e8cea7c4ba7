"""Work on a dask cluster."""

import contextlib
import os
import signal
import sys
import time
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import netmoments as nm
from netmoments import ustat
from netmoments.execution.runner import Runner

X = np.random.default_rng(0).normal(size=500)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and signals")


@contextlib.contextmanager
def two_workers():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        client.wait_for_workers(2, timeout=60)
        yield client


@pytest.fixture(scope="module")
def client():
    with two_workers() as client:
        yield client


@pytest.fixture
def doomed_client():
    """Dask does not always replace a worker that was killed, so no other test may use these."""
    with two_workers() as client:
        yield client


def test_the_command_line_reaches_a_scheduler(client, capsys):
    from netmoments.cli import main

    def tasks_run():
        return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    before = tasks_run()
    assert main(["analyze", "--example", "karate", "--scheduler", client.scheduler.address]) == 0
    assert tasks_run() > before
    assert "1,764" in capsys.readouterr().out


def test_dask_sends_no_data_again_after_it_has_tidied_its_memory(client):
    def fetched(dask_worker):
        return len(dask_worker.transfer_incoming_log)

    def slow(data, item):
        time.sleep(0.02)
        return len(data)

    runner, data = Runner(executor=client), os.urandom(10**6)
    assert list(runner.map(slow, data, range(20))) == [10**6] * 20
    before = client.run(fetched)
    client.amm.run_once()
    time.sleep(0.2)
    assert list(runner.map(slow, data, range(20))) == [10**6] * 20
    assert client.run(fetched) == before


@posix
@pytest.mark.parametrize("deaths", [1, 2])
def test_workers_killed_midway_change_nothing(doomed_client, tmp_path, deaths):
    client = doomed_client
    doomed, calls = list(client.run(os.getpid).values())[:deaths], tmp_path / "calls"

    def fatal(a, b):
        with Path(calls).open("a") as log:
            log.write(".")
        if os.getpid() in doomed and calls.stat().st_size > 6:
            os.kill(os.getpid(), signal.SIGKILL)
        return abs(a - b)

    options = {"degree": 2, "n_tuples": 3_000_000, "rng": 0}
    result = ustat.estimate(X, fatal, executor=client, **options)
    assert not set(doomed) & set(client.run(os.getpid).values())
    assert result.to_dict() == ustat.estimate(X, lambda a, b: abs(a - b), **options).to_dict()


def empty_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"threads_per_worker": 1, "processes": False, "dashboard_address": None}
    return distributed.LocalCluster(n_workers=0, protocol="tcp", host="127.0.0.1", **options)


def test_a_cluster_that_adapts_from_no_workers_is_woken():
    with empty_cluster() as cluster, cluster.get_client() as client:
        cluster.adapt(minimum=0, maximum=2, interval="100ms")
        assert nm.estimate(nx.karate_club_graph(), "triangle", executor=client).count == 45


def test_workers_that_join_late_get_work():
    def slow(data, item):
        import distributed

        time.sleep(0.1)
        return distributed.get_worker().address

    with empty_cluster() as cluster, cluster.get_client() as client:
        cluster.scale(1)
        addresses = Runner(executor=client).map(slow, "data", range(150))
        next(addresses)
        cluster.scale(8)
        assert len(set(addresses)) == 8
