"""Threads, forks and interrupts."""

import concurrent.futures
import contextlib
import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import networkx as nx
import numpy as np
import pytest
import threadpoolctl
from oracles import SHAPES

import graphons
import netmoments as nm
from netmoments import ustat
from netmoments.execution import runner as running
from netmoments.execution.runner import Runner
from netmoments.ustat import Design

GRAPH = graphons.named("block-model").sample(1200, rho=0.3, rng=0)
X = np.random.default_rng(0).normal(size=500)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and signals")


def work(**options):
    study = nm.simulate("product", "edge", n=30, replications=60, rng=0, **options).to_frame().drop(columns="seconds")
    return [
        nm.analyze(GRAPH, list(SHAPES), **options).to_dict(),
        nm.analyze(GRAPH, alpha=1.8, rng=0, **options).to_dict(),
        nm.estimate(nx.les_miserables_graph(), nx.house_graph(), **options).to_dict(),
        ustat.estimate(X, lambda a, b: abs(a - b), degree=2, n_tuples=200_000, rng=0, **options).to_dict(),
        ustat.distance_covariance(X, X**2, rng=0, **options).to_dict(),
        study.to_json(),
    ]


@pytest.fixture(scope="module")
def local():
    return work(workers=1)


def test_calls_from_several_threads(local):
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: work(workers=2), range(3))) == [local] * 3
        assert work(executor=pool) == local


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_calls_after_a_fork():
    expected = nm.analyze(GRAPH, workers=2).to_dict()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(nm.analyze, [GRAPH], {"workers": 2}).get(60).to_dict() == expected


@posix
def test_an_interrupt_stops_a_call_that_would_take_an_hour(monkeypatch):
    """The signal is sent from the counting loop itself, so that it meets no compilation."""
    blocks, make = itertools.count(), Design._block

    def signalling(design, number):
        if next(blocks) == 50:
            os.kill(os.getpid(), signal.SIGINT)
        return make(design, number)

    nm.estimate(GRAPH, "triangle", n_tuples=10**6)
    monkeypatch.setattr(Design, "_block", signalling)
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores the signal
    with pytest.raises(KeyboardInterrupt):
        nm.estimate(GRAPH, "triangle", n_tuples=10**11)
    signal.signal(signal.SIGINT, inherited)


def test_one_worker_means_one_blas_thread():
    seen = set()

    def kernel(a, b):
        seen.update(pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas")
        return a + b

    def threads():
        return {pool["filepath"]: pool["num_threads"] for pool in threadpoolctl.threadpool_info()}

    before = threads()
    ustat.estimate(X, kernel, degree=2, n_tuples=10, workers=1)
    assert seen <= {1}
    assert threads().items() >= before.items()


def test_the_default_workers_keep_to_a_cpu_quota(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 1)
    monkeypatch.setattr(running, "_cores_within_quota", running._cores_within_quota.__wrapped__)
    assert Runner().workers == 1


@posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_workers_end_with_a_parent_that_is_killed(name):
    import psutil

    script = (
        "import os, time; from netmoments.execution import processes\n"
        "for pid in processes._on_processes(lambda _, item: time.sleep(0.1) or os.getpid(), 0, range(9999), 2):\n"
        "    print(pid, flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.send_signal(getattr(signal, name))
    with contextlib.suppress(psutil.NoSuchProcess):
        deadline = time.monotonic() + 30
        while worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.1)
