"""The variance that pairs of nodes cause."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from oracles import FIVE, SHAPES, adjacencies, copies_on

import graphons
import netmoments as nm
from netmoments.counting.exact import pairs as near_pairs

BLOCKS = graphons.named("block-model")


@pytest.mark.parametrize("model", [BLOCKS, graphons.BlockModel([[0.5, 0.1], [0.1, 0.5]])])
def test_a_normalised_density_has_the_variance_that_it_states(model):
    rng = np.random.default_rng(0)
    results = [nm.estimate(model.sample(120, rng=rng), "triangle", normalize=True) for _ in range(600)]
    stated = np.mean([result.standard_error**2 for result in results])
    assert stated / np.var([result.estimate for result in results]) == pytest.approx(1.05, abs=0.2)


@pytest.mark.parametrize(("n", "rho"), [(500, 1), (1500, 0.05)])
def test_a_few_anchors_measure_the_second_order_of_all(n, rho, monkeypatch):
    def errors(most):
        monkeypatch.setattr(near_pairs, "_MOST_PAIRS", most)
        return nm.analyze(BLOCKS.sample(n, rho=rho, rng=0), normalize=True).to_frame()["standard_error"]

    np.testing.assert_allclose(errors(0), errors(math.inf), rtol=0.12)


@settings(max_examples=15)
@given(adjacencies(5, 8))
def test_copies_at_pairs_equal_brute_force(adjacency):
    n = len(adjacency)
    for name in FIVE:
        tally, expected = nm.estimate(adjacency, name)._statistic.tally, np.zeros((n, n))
        for nodes in itertools.combinations(range(n), len(SHAPES[name])):
            expected[np.ix_(nodes, nodes)] += len(copies_on(adjacency, nodes, SHAPES[name]))
        found = np.diag(expected.diagonal())
        found[tally.pairs().first, tally.pairs().second] = tally.copies_at_pairs()
        np.testing.assert_array_equal(found, expected)
