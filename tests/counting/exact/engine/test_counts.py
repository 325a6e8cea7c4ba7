"""The exact engine against brute force, and against the search that lists every copy."""

import concurrent.futures
import itertools
import math

import networkx as nx
import numpy as np
import pytest
from oracles import random_adjacency

import netmoments as nm
from netmoments.counting.exact import work
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import counts, running
from netmoments.counting.exact.enumeration import Enumerated
from netmoments.execution.runner import Runner
from netmoments.motifs import layout_of
from netmoments.motifs.orbits import MOST_NODES_IN_ORBITS, orbits_up_to
from netmoments.network import on_nodes

KINDS = list(MOST_NODES_IN_ORBITS)


def network_of(kind, p, seed, n=8):
    rng = np.random.default_rng(seed)
    if kind == "two-mode":
        return nm.as_network((rng.random((n // 2, n - n // 2 + 1)) < p).astype(int), two_mode=True)
    if kind == "directed":
        return nm.as_network(((rng.random((n, n)) < p) & ~np.eye(n, dtype=bool)).astype(int), directed=True)
    return nm.as_network(random_adjacency(n, p, seed))


def all_orbits(kind, induced):
    return list(orbits_up_to(kind, MOST_NODES_IN_ORBITS[kind], induced).values())


def graph_of(network, workers=1):
    return Graph(network, Runner(workers))


def by_brute_force(network, orbit):
    """Try every one-to-one map of the motif's nodes."""
    motif, (rows, columns) = orbit.motif, network.shape
    matrix = network.to_scipy().toarray()
    if network.two_mode:
        matrix = np.block([[np.zeros((rows, rows)), matrix], [matrix.T, np.zeros((columns, columns))]])
        sides = map(itertools.permutations, (range(rows), range(rows, rows + columns)), layout_of(motif).sizes)
        maps = np.array([first + second for first, second in itertools.product(*sides)], int).reshape(-1, motif.n_nodes)
    else:
        maps = np.array(list(itertools.permutations(range(rows), motif.n_nodes)))
    for a, b in layout_of(motif).possible_edges():
        if (a, b) in motif.edges or motif.induced:
            maps = maps[matrix[maps[:, a], maps[:, b]] == ((a, b) in motif.edges)]
    return np.bincount(maps[:, orbit.nodes].ravel(), minlength=network.n_nodes) // motif.n_automorphisms


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("p", [0.4, 0.8])
@pytest.mark.parametrize("kind", KINDS)
def test_every_orbit_equals_brute_force(kind, p, induced):
    network, orbits = network_of(kind, p, 1), all_orbits(kind, induced)
    expected = [by_brute_force(network, orbit) for orbit in orbits]
    np.testing.assert_array_equal(counts.count(orbits, graph_of(network)), expected)


@pytest.mark.parametrize("kind", KINDS)
def test_each_motif_alone_equals_the_list_of_its_copies(kind):
    graph = graph_of(network_of(kind, 0.45, 2, n=15))
    scores = np.random.default_rng(0).normal(size=graph.network.n_nodes)
    motifs = list(dict.fromkeys(orbit.motif for induced in (False, True) for orbit in all_orbits(kind, induced)))
    for motif in motifs[:: 9 if kind == "directed" else 1]:
        listed = Enumerated(motif, graph)
        np.testing.assert_array_equal(counts.count([counts.everywhere(motif)], graph)[0], listed.at_nodes)
        assert counts.pair_products(motif, graph, scores) == pytest.approx(listed.pair_products(scores), abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_multiplicities_equal_a_network_with_repeated_nodes(kind):
    network, orbits = network_of(kind, 0.7, 3, n=10), all_orbits(kind, True)
    times = np.random.default_rng(4).integers(4, size=network.n_nodes)
    nodes = np.repeat(np.arange(network.n_nodes), times)
    expected = counts.count(orbits, graph_of(on_nodes(network, nodes)))
    np.testing.assert_array_equal(counts.count_in_resample(orbits, graph_of(network), times)[:, nodes], expected)


def test_triads_that_are_not_connected():
    network = network_of("directed", 0.2, 5, n=12)
    report = nm.analyze(network, "triads").copies_by_node()
    triads = [counts.everywhere(nm.Motif(name)) for name in report]
    np.testing.assert_array_equal(counts.count(triads, graph_of(network)), report.to_numpy().T)


@pytest.mark.parametrize("kind", KINDS)
def test_neither_the_items_nor_the_workers_change_a_count(kind, monkeypatch):
    network, orbits = network_of(kind, 0.3, 6, n=60), all_orbits(kind, True)
    expected = counts.count(orbits, graph_of(network))
    monkeypatch.setattr(work, "_STEPS_WORTH_A_THREAD", 500)
    monkeypatch.setattr(running, "_EDGES_A_LIFT", 100)
    monkeypatch.setattr(running, "_STEPS_A_SLOT", 0)
    monkeypatch.setattr(running, "_WORTH_SHARING", 0)
    np.testing.assert_array_equal(counts.count(orbits, graph_of(network, 3)), expected)
    with concurrent.futures.ThreadPoolExecutor(2) as executor:
        np.testing.assert_array_equal(counts.count(orbits, Graph(network, Runner(executor=executor))), expected)
    scores, motif = np.random.default_rng(0).normal(size=network.n_nodes), orbits[-5].motif
    assert len({counts.pair_products(motif, graph_of(network, workers), scores) for workers in (1, 2, 3)}) == 1


def test_cliques_in_neighbourhoods_of_several_words():
    n = 140
    graph, cliques = graph_of(nm.as_network(nx.complete_graph(n))), [nm.Motif("K4"), nm.Motif("K5")]
    found = counts.count(list(map(counts.everywhere, cliques)), graph)
    assert found.tolist() == [[math.comb(n - 1, 3)] * n, [math.comb(n - 1, 4)] * n]


def test_counts_stay_exact_past_the_largest_int64():
    leaves = 150_000
    star = nm.as_network(np.column_stack([np.zeros(leaves, int), np.arange(1, leaves + 1)]), format="edgelist")
    in_a_star, orbits = math.comb(leaves, 4), all_orbits("undirected", True)
    assert in_a_star > 2**63
    found = counts.count([orbits[22], orbits[23], orbits[50]], graph_of(star))
    assert found[:, :2].tolist() == [[0, math.comb(leaves - 1, 3)], [in_a_star, 0], [0, 0]]
    assert nm.estimate(star, "four_star", induced=True).count == in_a_star
    assert nm.analyze(star, "four_star").copies_by_node().iloc[0, 0] == in_a_star


@pytest.mark.parametrize("kind", ["undirected", "two-mode"])
def test_cutting_off_leaves_changes_no_count(kind, monkeypatch):
    network, orbits = network_of(kind, 0.2, 7, n=40 if kind == "two-mode" else 20), all_orbits(kind, True)
    times = np.random.default_rng(4).integers(4, size=network.n_nodes)
    expected = counts.count(orbits, graph_of(network)), counts.count_in_resample(orbits, graph_of(network), times)
    monkeypatch.setattr(counts, "_STEPS_AN_ENTRY", 0)
    monkeypatch.setattr(counts, "_STEPS_FOR_A_COPY", 0)
    graph = graph_of(network)
    assert counts._core(2, graph)
    assert counts._core(3, graph)
    np.testing.assert_array_equal(
        (counts.count(orbits, graph), counts.count_in_resample(orbits, graph, times)), expected
    )


def test_the_forecast_grows_with_the_work():
    orbits = all_orbits("undirected", True)
    small, large = (counts.nanoseconds(orbits, graph_of(network_of("undirected", 0.5, 0, n))) for n in (100, 200))
    assert 10 < large / small < 25  # the dense patterns take n^4 steps
