import networkx as nx
import numpy as np
import pytest

import graphons
import netmoments as nm

BLOCKS, PRODUCT = graphons.named("block-model"), graphons.named("product")


def test_true_nulls_are_rejected_at_the_nominal_rate_with_unequal_sizes_and_sparsity():
    rng = np.random.default_rng(0)
    pairs = ((PRODUCT.sample(150, rng=rng), PRODUCT.sample(300, rho=0.3, rng=rng)) for _ in range(600))
    assert 0.025 <= np.mean([nm.compare(*pair, "triangle").pvalue() < 0.05 for pair in pairs]) <= 0.075


def test_the_difference_mirrors_and_agrees_with_its_interval():
    first, second = BLOCKS.sample(200, rng=0), PRODUCT.sample(150, rng=1)
    forward, backward = nm.compare(first, second, "transitivity"), nm.compare(second, first, "transitivity")
    low, high = forward.confidence_interval()
    assert forward.estimate == nm.transitivity(first).estimate - nm.transitivity(second).estimate
    assert backward.confidence_interval() == pytest.approx((-high, -low))
    assert forward.pvalue(high) == pytest.approx(0.05)


def test_holm():
    comparison = nm.compare(BLOCKS.sample(200, rng=0), graphons.named("smooth").sample(250, rng=1))
    raw = {name: result.pvalue() for name, result in comparison.items()}
    ranked = sorted(raw.values())
    expected = {name: min(1, max((5 - k) * q for k, q in enumerate(ranked) if q <= p)) for name, p in raw.items()}
    assert comparison.adjusted_pvalues() == pytest.approx(expected)
    assert comparison.to_frame()["adjusted_pvalue"].tolist() == pytest.approx(list(expected.values()))
    assert len(comparison.plot().get_yticklabels()) == 5


def test_signs_of_the_same_nodes_are_warned_of():
    def warned(first, second):
        return any("not independent" in text for text in nm.compare(first, second, "triangle").warnings)

    novel, matrix = nx.les_miserables_graph(), BLOCKS.sample(100, rng=0)
    assert warned(novel, novel.subgraph(list(novel)[:60]))
    assert warned(matrix, matrix + BLOCKS.sample(100, rho=0.1, rng=1))
    assert not warned(matrix, BLOCKS.sample(100, rng=1))
    assert not warned(nx.karate_club_graph(), nx.gnp_random_graph(50, 0.2, seed=0))


def test_sampled_networks_get_different_tuples():
    graph = BLOCKS.sample(100, rng=0)
    result = nm.compare(graph, graph, "vshape", alpha=1.8, rng=5)
    assert result.seed == 5
    assert result.estimate != 0
