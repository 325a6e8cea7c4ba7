"""The bootstrap over nodes."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import FIVE, adjacencies

import graphons
import netmoments as nm
from netmoments.counting.exact.neighbourhoods import Resampled
from netmoments.counting.exact.routes import closed_form
from netmoments.network import on_nodes

BLOCKS = graphons.named("block-model")


@settings(max_examples=30)
@given(adjacencies(5, 12), st.integers(0, 1000))
def test_weights_give_the_counts_of_the_network_that_they_stand_for(adjacency, seed):
    network, n = nm.as_network(adjacency), len(adjacency)
    nodes = np.sort(np.random.default_rng(seed).integers(n, size=n))
    around = Resampled(network, np.bincount(nodes, minlength=n)[:, None] * 1.0)
    for motif in map(nm.Motif, [*FIVE, "four_path", "four_star"]):
        written_out = nm.estimate(on_nodes(network, nodes), motif).influence().sort_index()["copies"]
        np.testing.assert_array_equal(closed_form(motif).formula(motif, around)[nodes, 0], written_out)


def test_the_bootstrap_is_seeded_and_agrees_with_auto_on_a_large_network():
    graph, motifs = BLOCKS.sample(300, rho=0.5, rng=0), ["triangle", "three_star", "transitivity"]
    for normalize in (False, True):
        one, three = (
            nm.analyze(graph, motifs, normalize=normalize, method="bootstrap", rng=1, workers=k) for k in (1, 3)
        )
        assert one.to_dict() == three.to_dict()
        assert one["triangle"].seed == 1
    for name, result in nm.analyze(graph, motifs, method="bootstrap", rng=1).items():
        low, high = nm.estimate(graph, name).confidence_interval()
        assert result.confidence_interval() == pytest.approx((low, high), abs=0.15 * (high - low))
        assert result.pvalue(result.confidence_interval().high) == pytest.approx(0.05)


@pytest.mark.parametrize("options", [{}, {"alpha": 2.2}])
def test_the_bootstrap_of_motifs_without_a_closed_form(options):
    graph = BLOCKS.sample(80, rng=0)
    low, high = nm.estimate(graph, "four_cycle", rng=0, **options).confidence_interval()
    result = nm.estimate(graph, "four_cycle", method="bootstrap", n_resamples=299, rng=0, **options)
    assert result.confidence_interval() == pytest.approx((low, high), abs=0.3 * (high - low))


def test_a_bootstrap_of_one_triangle_says_that_it_knows_little():
    result = nm.estimate(nx.lollipop_graph(3, 40), "triangle", method="bootstrap", rng=0)
    assert result.confidence_interval().high == 1
    assert "bootstrap says little" in result.warnings[0]


def test_the_bootstrap_compares_networks():
    first, second = BLOCKS.sample(200, rng=0), graphons.named("constant").sample(150, rng=1)
    result = nm.compare(first, second, "triangle", method="bootstrap", rng=4)
    assert (result.method, result.seed) == ("bootstrap", 4)
    assert result.pvalue() < 0.01
