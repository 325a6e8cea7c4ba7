"""The study file under several jobs, locks, full disks and look-alike networks."""

import concurrent.futures
import sqlite3
import threading

import networkx as nx
import pytest

import graphons
import netmoments as nm
from netmoments.experiments import store

TINY = {"graphon": "block-model", "n": 20, "replications": 2, "workers": 1}


def together(*jobs):
    barrier = threading.Barrier(len(jobs))

    def start(options):
        barrier.wait()
        return nm.simulate(**TINY | options)

    with concurrent.futures.ThreadPoolExecutor(len(jobs)) as pool:
        return [pool.submit(start, options) for options in jobs]


@pytest.mark.parametrize("attempt", range(5))
def test_of_two_different_jobs_that_start_together_one_is_refused(attempt):
    outcomes = together(*({"motifs": motif, "rng": 0, "output": "s.sqlite"} for motif in ("edge", "triangle")))
    (error,) = filter(None, (outcome.exception() for outcome in outcomes))
    assert "differs in its motifs" in str(error)


def test_unseeded_jobs_that_start_together_share_a_seed():
    first, second = together(*[{"motifs": "edge", "output": "s.sqlite"}] * 2)
    assert first.result().seed == second.result().seed


def test_a_network_that_lacks_one_edge_is_another_population():
    graph = nx.gnm_random_graph(4000, 20_000, seed=0)
    nm.simulate(**TINY | {"graphon": graphons.Empirical(graph)}, output="s.sqlite")
    graph.remove_edge(*next(iter(graph.edges)))
    with pytest.raises(ValueError, match="differs in its graphon"):
        nm.simulate(**TINY | {"graphon": graphons.Empirical(graph)}, output="s.sqlite")


def test_a_lock_is_waited_for_and_then_explained(monkeypatch):
    seed = nm.simulate(**TINY, output="s.sqlite").seed
    other = sqlite3.connect("s.sqlite", isolation_level=None, check_same_thread=False)
    other.execute("BEGIN EXCLUSIVE")
    with monkeypatch.context() as patch:
        patch.setattr(store, "_MOST_SECONDS_LOCKED", 0)
        with pytest.raises(ValueError, match=r"locked.*intact.*same call resumes"):
            nm.simulate(**TINY, output="s.sqlite")
    threading.Timer(1.2, other.close).start()
    assert nm.simulate(**TINY, output="s.sqlite").seed == seed


def test_a_file_that_cannot_grow_keeps_its_work(monkeypatch):
    seed, connect = nm.simulate(**TINY, output="s.sqlite").seed, sqlite3.connect

    def cramped(*arguments, **options):
        database = connect(*arguments, **options)
        database.execute("PRAGMA max_page_count = 1")
        return database

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", cramped)
        with pytest.raises(ValueError, match=r"full.*intact.*same call resumes"):
            nm.simulate(**TINY | {"replications": 100}, output="s.sqlite")
    assert nm.simulate(**TINY | {"replications": 100}, output="s.sqlite").seed == seed
