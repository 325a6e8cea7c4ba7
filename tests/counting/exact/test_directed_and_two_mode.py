"""Directed and two-mode networks: their counts against brute force, and their intervals against simulation."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import NETWORKS, listed_sums, needs_networks

import graphons
import netmoments as nm
from netmoments.motifs import Request, layout_of

DIRECTED = Request(["triads", "2-node", "3-node", "4-node", "0->1,1->2,2->3,3->4,4->0,2<->0"]).targets("directed")
TWO_MODE = Request([f"{size}-node" for size in range(2, 7)]).targets("two-mode")
ARCS = graphons.BlockModel([[0.4, 0.25], [0.1, 0.15]], directed=True)
RETURNED = graphons.BlockModel([[0.3, 0.12], [0.08, 0.1]], directed=True, mutual=[[0.25, 0.07], [0.07, 0.08]])
WEB = graphons.BlockModel([[0.5, 0.2, 0.1], [0.15, 0.1, 0.2]], ([1, 2], [1, 1, 1]), two_mode=True)


def random_matrix(rows, columns, p, seed):
    return (np.random.default_rng(seed).random((rows, columns)) < p).astype(int)


def copies_on(arcs, parts, motif):
    """The different sets of arcs that the motif can take on these nodes, a list of them for each side."""
    nodes = sum(parts, ())
    orders = (sum(order, ()) for order in itertools.product(*map(itertools.permutations, parts)))
    placed = {frozenset((order[a], order[b]) for a, b in motif.edges) for order in orders}
    present = {(a, b) for a in nodes for b in nodes if arcs[a, b]}
    return sum(copy == present if motif.induced else copy <= present for copy in placed)


def check(network, arcs, motif):
    ends = itertools.pairwise(itertools.accumulate(network.shape[: len(layout_of(motif).sizes)], initial=0))
    by_side = (itertools.combinations(range(*side), k) for side, k in zip(ends, layout_of(motif).sizes, strict=True))
    tuples = list(itertools.product(*by_side))
    found = [copies_on(arcs, parts, motif) for parts in tuples]
    expected, result = listed_sums(len(arcs), [sum(parts, ()) for parts in tuples], found), nm.estimate(network, motif)
    tally = result._statistic.tally
    assert result.count == sum(found)
    assert result.estimate == pytest.approx(np.mean(found))
    np.testing.assert_allclose(tally.node_sums(), expected["nodes"], atol=1e-9)
    assert tally.pair_products(tally.node_sums()) == pytest.approx(expected["P"], abs=1e-9)
    low, high = result.confidence_interval()
    assert 0 <= low <= result.estimate <= high < math.inf


@settings(max_examples=150)
@given(st.sampled_from(DIRECTED[:31]) | st.sampled_from(DIRECTED), st.booleans(), st.floats(0, 1), st.integers(0, 999))
def test_directed_counts_equal_brute_force(motif, induced, p, seed):
    arcs = random_matrix(7, 7, p, seed) * (1 - np.eye(7, dtype=int))
    check(nm.as_network(arcs, directed=True), arcs, nm.Motif(motif, induced=induced))


@settings(max_examples=150)
@given(st.sampled_from(TWO_MODE), st.booleans(), st.floats(0, 1), st.integers(0, 999))
def test_two_mode_counts_equal_brute_force(motif, induced, p, seed):
    arcs = np.zeros((11, 11), int)
    arcs[:5, 5:] = random_matrix(5, 6, p, seed)
    check(nm.as_network(arcs[:5, 5:], two_mode=True), arcs, nm.Motif(motif, induced=induced))


def test_the_census_and_reciprocity_equal_networkx():
    graph = nx.gnp_random_graph(60, 0.2, seed=0, directed=True)
    assert {name: result.count for name, result in nm.analyze(graph, "triads").items()} == nx.triadic_census(graph)
    assert nm.reciprocity(graph).estimate == pytest.approx(nx.overall_reciprocity(graph))
    assert nm.estimate(graph, "triangle").count == sum(nx.triangles(graph.to_undirected()).values()) // 3


@needs_networks
@pytest.mark.parametrize("name", ["worm", "cora", "gnutella"])
def test_the_census_of_real_networks(name):
    network = nm.read_network(NETWORKS / f"{name}-directed.txt.gz", directed=True)
    expected = nx.triadic_census(nx.from_scipy_sparse_array(network.to_scipy(), create_using=nx.DiGraph))
    assert {name: result.count for name, result in nm.analyze(network).items()} == expected


def sample(model, n, seed=0):
    return nm.as_network(model.sample(n, rng=seed), directed=model.directed, two_mode=model.two_mode)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("options", [{"design": "connected"}, {"n_tuples": 400_000}])
@pytest.mark.parametrize(
    ("model", "n", "motifs"),
    [
        (ARCS, 50, ["ffl", "bi_fan", "0->1,1<->2,2->3,3->0", "0->1,1->2,3->2,3->4", "003", "102"]),
        (WEB, (30, 45), ["row_wedge", "butterfly", "r0-c0,r0-c1,r1-c1,r1-c2,r2-c2,r2-c0", "r0-c0,r1-c0,r2-c0,r2-c1"]),
    ],
)
def test_sampled_counts_agree_with_exact_ones(model, n, motifs, options, induced):
    network = sample(model, n)
    exact = nm.analyze(network, motifs, induced=induced, design="complete")
    for name, result in nm.analyze(network, motifs, induced=induced, rng=0, **options).items():
        assert abs(result.estimated_count - exact[name].count) <= 4 * result.sampling_error


FUNCTIONS = [
    graphons.Function(lambda x, y: 0.1 + 0.4 * x * y * y, directed=True),
    graphons.Function(lambda x, y: 0.2 + 0.3 * x, directed=True, mutual=lambda x, y: 0.1 + 0.1 * x * y),
    graphons.Function(lambda x, y: 0.1 + 0.6 * x * y * y, two_mode=True),
]


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize(
    "model",
    [ARCS, RETURNED, WEB, *FUNCTIONS, graphons.Empirical(sample(RETURNED, 400)), graphons.Empirical(sample(WEB, 400))],
)
def test_coverage(model, normalize):
    motifs = ["021C", "111D", "ffl", "reciprocity"] + ["003", "012"] * (not normalize) if model.directed else None
    n = 100 if model.directed else (50, 200)
    study = nm.simulate(model, motifs, n=n, rho=0.8, normalize=normalize, replications=250, rng=0, workers=1)
    assert study.to_frame()["coverage"].between(0.905, 0.99 + normalize).all()


@pytest.mark.parametrize(
    ("model", "n", "motif"), [(RETURNED, 150, "ffl"), (WEB, (80, 200), "row_wedge"), (WEB, 90, "C4")]
)
def test_the_rest_of_the_library_takes_both_kinds(model, n, motif):
    network = sample(model, n)
    result = nm.estimate(network, motif)
    low, high = result.confidence_interval()
    for method in ("bootstrap", "edgeworth"):
        other = nm.estimate(network, motif, method=method, n_resamples=399, rng=0)
        assert other.confidence_interval() == pytest.approx((low, high), abs=0.25 * (high - low))
    assert result.influence()["copies"].sum() == result.count * result._target.n_nodes
    comparison = nm.compare(network, sample(model, n, seed=1))
    assert min(comparison.adjusted_pvalues().values()) > 0.01
    report = nm.analyze(network)
    assert len(report.plot().get_yticklabels()) == len(report.confidence_intervals(simultaneous=True)) in (5, 16)


@pytest.mark.parametrize(
    ("graph", "motifs", "cause"),
    [
        (nx.karate_club_graph(), "ffl", "undirected"),
        (nx.to_numpy_array(nx.petersen_graph()), "triads", "undirected"),
        (nm.as_network(nx.path_graph(5, nx.DiGraph)), "chain", "directed=True"),
        (nx.karate_club_graph(), "butterfly", "two_mode=True"),
        (sample(WEB, 20), "triangle", "no odd cycles"),
        (sample(WEB, 20), "vshape", "column_wedge or row_wedge"),
        (sample(ARCS, 20), ["triangle", "ffl"], "mixes"),
    ],
)
def test_a_motif_of_the_wrong_kind(graph, motifs, cause):
    with pytest.raises(ValueError, match=cause):
        nm.analyze(graph, motifs)


def test_undirected_motifs_drop_directions_with_a_note():
    network = sample(ARCS, 30)
    result = nm.estimate(network, "triangle")
    assert result.count == nm.estimate(network.to_scipy(), "triangle").count
    assert "directions are dropped" in result.notes[0]
    assert "directed=True" in nm.as_network(network.to_scipy()).notes[0]
