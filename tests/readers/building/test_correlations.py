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
