"""The layout of two networks on the same nodes, its swaps, and the noise of their difference."""

import math

import networkx as nx
import numpy as np
import pytest
from oracles import random_adjacency
from statsmodels.stats.inter_rater import cohens_kappa

import netmoments as nm
from netmoments.inference.differences import paired
from netmoments.inference.differences.node_order import canonical_ranks, refined_colours
from netmoments.inference.differences.pairing import Pairing
from netmoments.inference.interval import weight_of_clumps

N = 20
UPPER = np.triu_indices(N, 1)
FIRST = random_adjacency(N, 0.4, 0)
SECOND = FIRST ^ random_adjacency(N, 0.15, 1)
VALUES = np.triu(np.random.default_rng(0).lognormal(size=(N, N)), 1)
VALUES += VALUES.T


def pairing_of(first, second, **reading):
    return Pairing.of(nm.as_network(first, **reading), nm.as_network(second, **reading))


def statistics_of(motif):
    return [nm.estimate(matrix, motif)._statistic for matrix in (FIRST, SECOND)]


@pytest.mark.parametrize("directed", [False, True])
def test_the_agreement_of_states_is_cohens_kappa(directed):
    """The four states of a directed pair are counted in both orders of its nodes."""
    matrices = [matrix * (np.tri(N) + FIRST[::-1] > 0) if directed else matrix for matrix in (FIRST, SECOND)]
    states = [(matrix + 2 * matrix.T)[~np.eye(N, dtype=bool)] for matrix in matrices]
    table = np.zeros((4, 4))
    np.add.at(table, tuple(states), 1)
    pairing = pairing_of(*matrices, directed=directed)
    assert pairing.n_differing == np.count_nonzero(states[0] != states[1]) // 2
    assert pairing.agreement == pytest.approx(cohens_kappa(table).kappa)


def test_the_agreement_of_weights_is_lins_concordance():
    first, second = FIRST * VALUES, SECOND * VALUES**2
    x, y = first[UPPER], second[UPPER]
    pairing = pairing_of(first, second, weighted=True)
    assert pairing.agreement == pytest.approx(
        2 * np.cov(x, y, bias=True)[0, 1] / (x.var() + y.var() + (x.mean() - y.mean()) ** 2)
    )
    assert pairing.units == pytest.approx(np.array([x.sum(), y.sum()]) / np.count_nonzero(x + y))


def test_the_agreement_of_signs_adds_up_their_indicators():
    first, second = FIRST * np.sign(VALUES - 1), SECOND * np.sign(VALUES - 0.7)
    x, y = (np.array([matrix[UPPER] > 0, matrix[UPPER] < 0], float) for matrix in (first, second))
    if_unrelated = np.square(x[:, :, None] - y[:, None]).mean()
    assert pairing_of(first, second, signed=True).agreement == pytest.approx(1 - np.square(x - y).mean() / if_unrelated)


@pytest.mark.parametrize(("n", "density"), [(20, 0.3), (40, 0.2), (60, 0.5)])
def test_swaps_hand_out_each_pairs_two_states_fairly(n, density):
    first, second = (random_adjacency(n, density, seed) for seed in (0, 1))
    swaps = list(pairing_of(first, second).randomly_swapped())
    assert len(swaps) == np.clip(2048 // ((first | second).sum() // 2), 4, 16)
    shares = []
    for swap in swaps:
        one, other = (network.to_scipy().toarray() for network in swap.networks)
        assert (one + other == first + second).all() and (one == one.T).all()
        shares.append((one != first)[first != second].mean())
    assert np.mean(shares) == pytest.approx(0.5, abs=0.04)
    assert not list(pairing_of(first, first).randomly_swapped())


def ranks_and_colours(graph):
    matrix = nx.to_scipy_sparse_array(graph, nodelist=sorted(graph))
    rows = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), np.ones(matrix.nnz, np.uint64)
    colours = refined_colours(*rows, np.zeros(len(graph), bool))
    return canonical_ranks(*rows, colours), colours


def test_colours_tell_apart_all_but_mirror_images():
    _, colours = ranks_and_colours(nx.path_graph(21))
    assert (colours == colours[::-1]).all() and len(set(colours)) == 11


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.cycle_graph(12), nx.windmill_graph(7, 3)])
def test_the_canonical_order_gives_one_graph_from_any_numbering(graph):
    forms = set()
    for seed in range(5):
        shuffled = nx.relabel_nodes(graph, dict(enumerate(np.random.default_rng(seed).permutation(len(graph)))))
        ranks, _ = ranks_and_colours(shuffled)
        forms.add(frozenset(frozenset(ranks[list(edge)]) for edge in shuffled.edges))
    assert len(forms) == 1


def test_the_forecast_for_edges_is_the_variance_of_correlated_coins():
    pairing = pairing_of(FIRST, SECOND)
    first, second = statistics_of("edge")
    sd_x, sd_y = (math.sqrt(matrix[UPPER].var() / math.comb(N, 2)) for matrix in (FIRST, SECOND))
    forecast = paired._forecast(first, second, pairing, (2.0, 3.0))
    assert forecast.noise == pytest.approx(4 * sd_x**2 + 9 * sd_y**2 - 12 * pairing.agreement * sd_x * sd_y)
    assert forecast.jackknife == pytest.approx(np.square(2 * first.effects() - 3 * second.effects()).sum())


def test_equalising_scales_move_nodes_in_full_and_noise_by_the_root():
    first, second = statistics_of("triangle")
    first.estimate, second.estimate = 1.0, 7.0
    first.components = first.components._replace(jackknife=1.0, noise=0.0, noise_in_jackknife=0.0)
    second.components = second.components._replace(jackknife=1.0, noise=1.0, noise_in_jackknife=2.0)
    assert paired._equalising_scales(first, second) == pytest.approx((4, math.sqrt(4 / 7)))
    first.low = -math.inf
    assert paired._equalising_scales(first, second) == (1, 1)
    first.low, first.estimate = 0.0, 0.0
    assert paired._equalising_scales(first, second) == (1, 1)


@pytest.mark.parametrize("skew", [0.0, 0.15, 5.0])
@pytest.mark.parametrize("factor", [0.5, 3.0])
def test_swaps_calibrate_the_noise(factor, skew):
    first, second = statistics_of("triangle")
    first.components = first.components._replace(skew=0.0)
    second.components = second.components._replace(skew=skew)
    forecast = first.components._replace(noise=2.0, noise_in_jackknife=6.0)
    swaps = [forecast._replace(jackknife=jackknife * factor) for jackknife in (5, 7)]
    times = 2 * (N - 1) / (N - 2)
    without_clumps = 2 * factor if factor < 1 else 2 + (factor - 1) * 6 / times
    expected = np.interp(weight_of_clumps(second.components), [0, 1], [without_clumps, 6 * factor / times])
    calibrated = paired._calibrated(forecast, swaps, first, second)
    assert (calibrated.noise, calibrated.noise_in_jackknife) == pytest.approx((expected, 6 * factor))
    assert paired._calibrated(forecast, [], first, second).noise_in_jackknife == 6


def test_the_share_of_the_variance_that_pairing_leaves():
    first, second = statistics_of("triangle")
    total = first.components.variance + second.components.variance
    for share, expected in ((0.3, 0.3), (2, 1)):
        components = first.components._replace(jackknife=share * total, noise=0.0, noise_in_jackknife=0.0)
        assert paired._share_left(first, second, components) == pytest.approx(expected)
    second.copies = 0
    assert paired._share_left(first, second, components._replace(jackknife=0.0)) == 1


def test_identical_networks_could_have_missed_a_poisson_number_of_changed_edges():
    result = nm.compare(FIRST, FIRST, "triangle", paired=True, normalize=False)
    one_edge = 3 * result.first.estimate / FIRST[UPPER].sum()
    assert result.confidence_interval().high == pytest.approx(-math.log(0.025) * one_edge)


def test_the_agreement_of_types_is_lins_concordance_of_their_indicators():
    layers = [(FIRST, random_adjacency(N, 0.3, 2)), (SECOND, random_adjacency(N, 0.3, 2) ^ random_adjacency(N, 0.1, 3))]
    pairing = pairing_of(*({"a": a, "b": b} for a, b in layers), edge_types=True)
    x, y = (np.array([layer[UPPER] for layer in network], float) for network in layers)
    if_unrelated = (x**2 + y**2).mean(axis=1) - 2 * x.mean(axis=1) * y.mean(axis=1)
    assert pairing.agreement == pytest.approx(1 - ((x - y) ** 2).mean(axis=1).sum() / if_unrelated.sum())
