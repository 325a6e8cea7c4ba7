"""Every function that takes `executor=` sends work to other processes, and gives the local result."""

import functools
import inspect
import multiprocessing
import tempfile
import weakref
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphons
import netmoments as nm
from netmoments import ustat
from netmoments.execution import cluster
from netmoments.execution.runner import Runner

GRAPH = nx.gnp_random_graph(100, 0.3, seed=0)
LARGE = nx.gnp_random_graph(200, 0.3, seed=0)  # smaller passes of the engine stay in this process
SMALL = [nx.gnp_random_graph(20, 0.4, seed=seed) for seed in range(8)]
ARCS = nm.as_network(nx.gnp_random_graph(60, 0.2, seed=0, directed=True), directed=True)
X, Y = np.random.default_rng(0).normal(size=(2, 200))
SAMPLED = {"alpha": 1.5, "rng": 0}
BOOTSTRAP = {"method": "bootstrap", "n_resamples": 200, "rng": 0}


def with_values(graph, draw, **options):
    upper = np.triu(nx.to_numpy_array(graph) * draw(np.random.default_rng(0), (len(graph), len(graph))))
    return nm.as_network(upper + upper.T, **options)


WEIGHTED = with_values(LARGE, lambda rng, shape: rng.lognormal(size=shape), weighted=True)
FAR_APART = with_values(SMALL[0], lambda rng, shape: 10 ** rng.uniform(-9, 9, shape), weighted=True)
SIGNED = with_values(SMALL[0], lambda rng, shape: rng.choice([-1, 1], shape), signed=True)


def recounted_by_node(**running):
    return nm.analyze(LARGE, "C5", design="connected", n_tuples=1000, rng=0).copies_by_node(**running)


def call(function, *arguments, sends, **options):
    """A case, with the modules whose work it must send."""
    name = f"{function.__name__}-{'-'.join(sends.split())}"
    return pytest.param(functools.partial(function, *arguments, **options), set(sends.split()), id=name)


def long_list():
    """It is too long to be read whole before it is sampled. Each process of the tests writes its own."""
    path = Path(FOLDER.name, "edges.txt")
    np.savetxt(path, np.random.default_rng(0).integers(10**4, size=(120_000, 2)), fmt="%d")
    return path


FOLDER = tempfile.TemporaryDirectory()
LONG_LIST = long_list()
CASES = [
    call(nm.read_network, LONG_LIST, sample_edges=0.1, rng=0, sends="text_chunks"),
    call(nm.as_network, LONG_LIST, sample_edges="auto", sample_memory="9MB", rng=0, sends="text_chunks"),
    call(nm.count_orbits, LARGE, sends="running"),
    call(nm.count_orbits, WEIGHTED, 4, sends="running"),
    call(nm.count_orbits, FAR_APART, 4, sends="rooted"),
    call(nm.count_orbits_many, [LARGE], sends="running"),
    call(nm.graphlet_correlations, [LARGE], "gcd-73", sends="running"),
    call(nm.distances, SMALL, "netemd", sends="netemd"),
    call(nm.discrepancy, SMALL[:4], SMALL[4:], **SAMPLED, sends=""),
    call(recounted_by_node, sends="running"),
    call(nm.analyze, GRAPH, sends="neighbourhoods"),
    call(nm.analyze, LARGE, ["house", "K5"], method="edgeworth", sends="running"),
    call(nm.analyze, ARCS, "triads", sends="triads"),
    call(nm.analyze, GRAPH, "5-node", design="connected", rng=0, sends="shared"),
    call(nm.estimate, SMALL[0], "C6", design="complete", method="edgeworth", sends="enumeration"),
    call(nm.estimate, GRAPH, "C6", design="connected", n_tuples=300_000, rng=0, sends="connected"),
    call(nm.estimate, GRAPH, "triangle", method="edgeworth", **SAMPLED, sends="uniform"),
    call(nm.transitivity, GRAPH, **BOOTSTRAP, sends="bootstrap"),
    call(nm.reciprocity, ARCS, **BOOTSTRAP, sends="bootstrap"),
    call(nm.directed_transitivity, ARCS, sends="triads"),
    call(nm.balance, SIGNED, **BOOTSTRAP, sends="bootstrap"),
    call(nm.compare, LARGE, SMALL[0], "house", rng=0, sends="running"),
    call(nm.analyze_many, SMALL, ["triangle", "house"], rng=0, sends="many"),
    call(nm.compare_groups, SMALL[:4], SMALL[4:], rng=0, sends="many"),
    call(nm.regress, SMALL, pd.DataFrame({"age": X[:8]}), effect="age", rng=0, sends="many"),
    call(nm.significance, SMALL[0], ["triangle", "C4"], n_resamples=99, rng=0, sends="counts"),
    call(nm.significance, SMALL[0], null=graphons.named("smooth"), n_resamples=99, rng=0, sends="counts"),
    call(nm.fit, GRAPH, "planted-partition", n_resamples=39, rng=0, sends="moments"),
    call(nm.simulate, "smooth", "triangle", n=20, replications=20, rng=0, sends="replication"),
    call(ustat.rosenbaum, X, degree=3, low=2, **SAMPLED, sends="evaluation"),
    call(ustat.estimate, X, lambda a, b: abs(a - b), degree=2, **SAMPLED, sends="evaluation"),
    *(
        call(function, X, **SAMPLED, sends="evaluation")
        for function in (ustat.variance, ustat.gini_mean_difference, ustat.symmetry)
    ),
    *(
        call(function, X, Y, **SAMPLED, sends="evaluation")
        for function in (
            ustat.auc,
            ustat.kendall_tau,
            ustat.distance_covariance,
            ustat.sign_covariance,
            ustat.mmd,
            ustat.independence_test,
            ustat.two_sample_test,
        )
    ),
]


@pytest.fixture(scope="module", params=["processes", "dask"])
def executor(request):
    """Its workers are spawned, and so inherit nothing from this process."""
    if request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
        return
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as workers, distributed.Client(workers, set_as_default=False) as client:
        yield client


def modules_behind(function):
    if isinstance(function, functools.partial):
        return set().union(*map(modules_behind, [function.func, *function.args]))
    return {function.__module__.rpartition(".")[2]} if inspect.isfunction(function) else set()


def as_plain_data(result):
    if isinstance(result, pd.DataFrame):
        return result.to_csv()
    if isinstance(result, nm.Network):
        return repr(result), result.to_scipy().indices.tolist()
    if isinstance(result, nm.Study):
        return result.to_frame().drop(columns="seconds").to_csv()
    if isinstance(result, ustat.HypothesisTest):
        return result.statistic, result.pvalue
    return repr(result.to_dict())


@pytest.mark.parametrize(("work", "modules"), CASES)
def test_workers_give_the_local_result(executor, work, modules, monkeypatch):
    sent = set()
    send = cluster.Remote.map

    def noting(remote, function, data, items):
        sent.update(modules_behind(function) if len(items) else ())
        return send(remote, function, data, items)

    monkeypatch.setattr(cluster.Remote, "map", noting)
    assert as_plain_data(work(workers=1)) == as_plain_data(work(executor=executor))
    assert modules <= sent


def test_every_function_that_takes_an_executor_has_a_case():
    public = [getattr(package, name) for package in (nm, ustat) for name in package.__all__]
    takers = {item for item in filter(inspect.isfunction, public) if "executor" in inspect.signature(item).parameters}
    assert takers - {case.values[0].func for case in CASES} == set()


def test_the_data_of_earlier_passes_are_let_go(executor):
    runner = Runner(executor=executor)
    references = []
    for number in range(10):
        data = np.full(3, number)
        references.append(weakref.ref(data))
        assert list(runner.map(np.take, data, [0, 1])) == [number, number]
    assert [reference() is None for reference in references[:5]] == [True] * 5
