"""The noise of a random graph, against the enumeration of all graphs on a few nodes."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest
from oracles import random_adjacency

import netmoments as nm
from netmoments.inference.noise import (
    NoiseSource,
    RandomGraph,
    hoeffding_coefficients_of,
    times_in_jackknife,
    weighted_total,
)
from netmoments.motifs import layout_of

FIVE_NODES = RandomGraph((5,), (0.7, 0.3))


def all_triangle_counts(n, chance):
    """For every graph on n nodes: its chance, its triangles, and those at each node."""
    pairs = list(itertools.combinations(range(n), 2))
    edges = np.array(list(itertools.product((0, 1), repeat=len(pairs))))
    matrices = np.zeros((len(edges), n, n))
    matrices[(slice(None), *np.transpose(pairs))] = edges
    at_nodes = np.linalg.matrix_power(matrices + matrices.transpose(0, 2, 1), 3).diagonal(axis1=1, axis2=2) / 2
    return np.where(edges, chance, 1 - chance).prod(axis=1), at_nodes.sum(axis=1) / 3, at_nodes


def tally_of(name, estimate, **more):
    usual = {"sample": None, "sharing": lambda _: 1.0, "has_all_sets": True}
    return SimpleNamespace(motif=nm.Motif(name), estimate=estimate, **usual | more)


def test_the_forecast_is_the_variance_and_the_mean_jackknife_of_all_graphs():
    chances, counts, at_nodes = all_triangle_counts(5, 0.3)
    densities = counts / 10
    without = (counts[:, None] - at_nodes) / 4
    jackknives = 4 / 5 * np.square(without - densities[:, None]).sum(axis=1)
    expected = chances @ (densities - 0.027) ** 2, chances @ jackknives
    tally = tally_of("triangle", 0.027)
    assert FIVE_NODES.noise_in(tally) == pytest.approx(expected)
    assert FIVE_NODES.noise_of(hoeffding_coefficients_of(tally, FIVE_NODES)) == pytest.approx(expected)


@pytest.mark.parametrize(("chances", "effective"), [((0.7, 0.3), 0.3), ((1.0, 0.0), 0.05 / 1.05)])
def test_a_clump_is_the_variance_of_the_count_over_its_mean(chances, effective):
    weights, counts, _ = all_triangle_counts(5, effective)
    mean = weights @ counts
    dispersion = weights @ (counts - mean) ** 2 / mean
    assert RandomGraph((5,), chances).clump_size(nm.Motif("triangle")) == pytest.approx(max(dispersion, 1))


def test_a_clump_is_at_least_one_copy():
    assert FIVE_NODES.clump_size(nm.Motif("edge")) == 1


def test_an_excess_scales_single_edges_in_full_and_whole_copies_by_its_root():
    expected = 3 * 0.3**4
    usual = hoeffding_coefficients_of(tally_of("four_cycle", expected), FIVE_NODES)
    raised = hoeffding_coefficients_of(tally_of("four_cycle", 16 * expected), FIVE_NODES, 0.25)
    for order, factor in ((2, 16), (3, 8 / 2), (4, 4 / 2)):
        assert raised[NoiseSource((order,))] == pytest.approx(factor * usual[NoiseSource((order,))])


@pytest.mark.parametrize(("chances", "estimate"), [((1.0, 0.0), 0.1), ((0.5, 0.5), 0.0), ((0.5, 0.5), -0.1)])
def test_there_is_no_noise_without_copies(chances, estimate):
    graph, tally = RandomGraph((5,), chances), tally_of("triangle", estimate)
    assert graph.noise_in(tally) == graph.noise_of(hoeffding_coefficients_of(tally, graph)) == (0, 0)


def test_sampling_adds_its_own_noise_and_takes_away_what_tuples_cannot_share():
    exact = hoeffding_coefficients_of(tally_of("triangle", 0.027), FIVE_NODES)
    of_pairs, of_triples = (np.square(exact[NoiseSource((order,))]).sum() for order in (2, 3))
    sampled = tally_of(
        "triangle",
        0.027,
        sample="sample",
        sharing={2: 0.25, 3: 1.0}.get,
        sampling_noise=lambda: np.array([0.3, 0.4]),
        noise_at_nodes_only=lambda: 0.1,
    )
    noise = of_pairs / 4 + of_triples + 0.25
    in_jackknife = of_pairs / 4 * 8 / 3 + (of_triples + 0.25 + 0.01) * 6
    assert FIVE_NODES.noise_in(sampled) == pytest.approx((noise, in_jackknife))


@pytest.mark.parametrize("reading", [{}, {"directed": True}, {"two_mode": True}])
def test_the_kernel_for_exact_counts_adds_up_the_squared_coefficients(reading):
    matrix = np.random.default_rng(0).random((9, 9)) < 0.4 if reading else random_adjacency(9, 0.5, 0)
    for result in nm.analyze(nm.as_network(matrix, **reading), "3-node").values():
        graph, tally = result._statistic.graph, result._statistic.tally
        assert graph.noise_in(tally) == pytest.approx(graph.noise_of(hoeffding_coefficients_of(tally, graph)), 1e-12)


def test_the_times_in_the_jackknife_add_over_the_sides():
    assert times_in_jackknife((1, 2), (4, 6)) == 1 + 2 * 5 / 4
    assert times_in_jackknife((3,), (3,)) == 6


def test_an_arc_is_in_a_one_way_or_a_mutual_pair():
    assert FIVE_NODES.edge_density == 0.3
    assert RandomGraph((5,), (0.5, 0.2, 0.2, 0.1)).edge_density == pytest.approx(0.3)


def test_terms_on_three_nodes_involve_two_pairs_or_three():
    assert sorted(FIVE_NODES.pairs_in(layout_of(nm.Motif("triangle")), (3,))) == [2, 2, 2, 3]
    directed = FIVE_NODES.pairs_in(layout_of(nm.Motif("cycle")), (3,))
    assert np.bincount(directed).tolist() == [0, 0, math.comb(3, 2) * 3**2, 3**3]


def test_coefficients_add_by_source():
    first, second = {"a": np.array([1.0, 2.0])}, {"a": np.array([1.0, 0.0]), "b": np.array([3.0])}
    total = weighted_total([(1, first), (-2.0, second)])
    assert {source: values.tolist() for source, values in total.items()} == {"a": [-1, 2], "b": [-6]}
    assert weighted_total([(2.0, first)])["a"].tolist() == [2, 4]
    assert weighted_total([(1, first)]) is first
