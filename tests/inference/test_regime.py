"""Regimes agree with the counts and the warnings."""

import networkx as nx
import numpy as np

import graphons
import netmoments as nm

BLOCKS = graphons.named("block-model")


def test_words_fit_structured_networks():
    cliques = nm.estimate(nx.les_miserables_graph(), "K5")
    assert cliques.count == 644
    assert "scarce" not in repr(cliques)
    comparison = nm.compare(nx.les_miserables_graph(), BLOCKS.sample(60, rng=0))
    assert "degenerate" not in {result.regime for result in comparison.values()}


def test_regimes_agree_with_the_counts_and_the_warnings():
    assert nm.estimate(nx.complete_bipartite_graph(20, 20), "triangle").regime == "sparse"
    matrix = np.eye(9, 27, 17, int) | np.eye(9, 27, 3, int)
    matrix[0, :17] = 1
    star = nm.estimate(nm.as_network(matrix, two_mode=True), "r0-c0,r0-c1,r0-c2,r0-c3,r0-c4")
    assert any("One hub" in text for text in star.warnings)
    assert star.variance_ratio > 0.5
