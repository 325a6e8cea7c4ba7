"""Weights that are correlations are recognised."""

import itertools

import networkx as nx
import numpy as np
import pytest

import netmoments as nm


def says(result, words):
    return any(words in text for text in result.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_correlations_are_recognised_in_their_usual_forms(seed):
    rng = np.random.default_rng(seed)
    series = rng.normal(size=(50, 90)) + 0.5 * rng.normal(size=90)
    full = np.corrcoef(series)
    hollow = full - np.eye(50)
    listed = [(i, j, full[i, j]) for i, j in itertools.combinations(range(50), 2)]
    forms = full, hollow, np.triu(hollow), np.abs(hollow), np.maximum(hollow, 0), np.arctanh(hollow), full.round(2)
    for form in (*forms, 9 * np.cov(series), listed):
        assert says(nm.estimate(nm.as_network(form, threshold=0.25), "triangle"), "look like correlations")
    network = nm.as_network(full, threshold=-0.01)
    tests = nm.compare(network, network, "triangle", paired=True), nm.significance(network, n_resamples=19)["triangle"]
    assert all(says(own, "like correlations") for own in (*tests, nm.analyze_many([network] * 2).pairwise()))
    independent = np.triu(rng.random((50, 50)), 1)
    for weights in (independent + independent.T, nx.les_miserables_graph()):
        assert not says(nm.estimate(nm.as_network(weights, threshold=0.5), "triangle"), "correlations")


@pytest.mark.parametrize("times", [20, 150])
@pytest.mark.parametrize("prepare", [np.abs, lambda r: r * (r > 0.1), lambda r: 100 * r])
def test_prepared_correlations_are_recognised(prepare, times):
    weights = prepare(np.corrcoef(np.random.default_rng(0).normal(size=(60, times))))
    assert says(nm.estimate(nm.as_network(weights, density=0.08), "triangle"), "look like correlations")


def hollow(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def independent_weights(rng, n):
    blocks = rng.integers(3, size=n)
    within = np.equal.outer(blocks, blocks)
    yield rng.random((n, n))
    yield rng.normal(size=(n, n))
    yield rng.lognormal(0, 2, (n, n))
    yield rng.poisson(6, (n, n))
    yield rng.lognormal(0, 0.5, (n, n)) * (rng.random((n, n)) < 0.2)
    yield rng.lognormal(within, 0.3) * (rng.random((n, n)) < np.where(within, 0.8, 0.1))
    places = rng.random((n, 3))
    yield rng.poisson(100 * np.exp(-5 * np.linalg.norm(places[:, None] - places, axis=2)))
    yield rng.normal(size=(n, n)) * np.outer(*[rng.lognormal(0, 0.5, n)] * 2)


def correlations_without_diagonal(rng, n):
    modules = rng.normal(size=(4, 100))[rng.integers(4, size=n)]
    of_modules = np.corrcoef(rng.normal(size=(n, 100)) + 0.5 * modules)
    yield np.corrcoef(rng.normal(size=(n, 4)))
    yield np.corrcoef(rng.normal(size=(n, 150)))
    yield of_modules
    precision = np.linalg.inv(np.corrcoef(rng.normal(size=(n, 2 * n)) + 0.7 * rng.normal(size=2 * n)))
    yield -precision / np.sqrt(np.outer(precision.diagonal(), precision.diagonal()))  # partial correlations
    yield np.arctanh(hollow(of_modules))
    yield np.maximum(of_modules, 0)
    yield np.rint(100 * of_modules).astype(int)
    yield of_modules * np.outer(*[rng.lognormal(0, 0.3, n)] * 2)


@pytest.mark.parametrize("n", [60, 400])
@pytest.mark.parametrize(("source", "expected"), [(independent_weights, False), (correlations_without_diagonal, True)])
def test_the_verdict_depends_on_neither_unit_nor_order(source, expected, n):
    rng = np.random.default_rng(0)
    for matrix in map(hollow, source(rng, n)):
        for unit, reading in ((1, {"weighted": True}), (0.01, {"density": 0.1}), (1e-9, {"weighted": True})):
            order = rng.permutation(n)
            network = nm.as_network(unit * matrix[np.ix_(order, order)], **reading)
            assert says(nm.estimate(network, "vshape"), "look like correlations") == expected


def test_correlations_are_recognised_in_a_list_whose_ends_come_in_either_order():
    rng = np.random.default_rng(0)
    full = np.corrcoef(rng.normal(size=(50, 60)))
    listed = [(*rng.permutation(pair).tolist(), full[pair]) for pair in itertools.combinations(range(50), 2)]
    assert says(nm.estimate(nm.as_network(listed, threshold=0.1), "triangle"), "look like correlations")
