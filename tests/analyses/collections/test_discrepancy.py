import itertools
import json
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.stats
from random_collections import KINDS, collection, shuffled
from scipy.spatial.distance import cdist, pdist

import netmoments as nm

RINGS = [nx.watts_strogatz_graph(20 + seed, 4, 0.3, seed=seed) for seed in range(12)]
RANDOM = [nx.gnm_random_graph(20 + seed, 40 + 2 * seed, seed=seed) for seed in range(17)]


def profiles(graphs, size=4):
    return np.array([nm.count_orbits(graph, size).mean() for graph in graphs])


def unbiased(x, y, bandwidth):
    def similarities(distances):
        return np.exp(-(distances**2) / (2 * bandwidth**2))

    return similarities(pdist(x)).mean() + similarities(pdist(y)).mean() - 2 * similarities(cdist(x, y)).mean()


def points_of(first, second):
    logs = np.log1p(np.vstack([first, second]))
    varying = logs[:, np.ptp(logs, axis=0) > 0]
    points = varying / varying.std(axis=0, ddof=1)
    distances = pdist(points)
    return points[: len(first)], points[len(first) :], np.median(distances[distances > 0])


@pytest.mark.parametrize("seed", range(9))
def test_the_estimate_is_the_unbiased_mmd_of_the_profiles(seed):
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % 3]
    first, second = (collection(kind, rng, int(rng.integers(3, 15)), least=2) for _ in range(2))
    size = 3 if kind == "directed" else 4
    result = nm.discrepancy(first, second, rng=0)
    x, y, bandwidth = points_of(profiles(first, size), profiles(second, size))
    assert result.bandwidth == pytest.approx(bandwidth)
    assert result.estimate == pytest.approx(unbiased(x, y, bandwidth), abs=1e-9)
    np.testing.assert_allclose(result.profiles(), profiles([*first, *second], size))

    again = nm.discrepancy([shuffled(one, rng) for one in first[::-1]], second[::-1], rng=0)
    assert (again.pvalue, again.estimate) == (result.pvalue, pytest.approx(result.estimate, abs=1e-12))


def test_graphrnns_figure_keeps_the_diagonals_and_has_the_bandwidth_30():
    def mean_kernel(rows, columns):
        return np.mean([np.exp(-np.sum((x - y) ** 2) / (2 * 30.0**2)) for x in rows for y in columns])

    x, y = profiles(RINGS), profiles(RANDOM)
    result = nm.discrepancy(RINGS, RANDOM, convention="graphrnn", rng=0)
    assert result.estimate == pytest.approx(mean_kernel(x, x) + mean_kernel(y, y) - 2 * mean_kernel(x, y), rel=1e-10)
    assert result.unbiased_estimate == pytest.approx(unbiased(x, y, 30), rel=1e-7)
    assert "GraphRNN" in str(result)


def test_the_pvalue_is_that_of_all_the_ways_to_deal_out_the_networks():
    first, second = RANDOM[:8:2], RANDOM[3:17:3]
    x, y, bandwidth = points_of(profiles(first), profiles(second))
    pooled = np.vstack([x, y])
    deals = [list(chosen) for chosen in itertools.combinations(range(len(pooled)), len(x))]
    values = np.array([unbiased(pooled[chosen], np.delete(pooled, chosen, axis=0), bandwidth) for chosen in deals])
    exact = np.mean(values >= values[0] - 1e-12)
    assert nm.discrepancy(first, second, rng=0).pvalue == pytest.approx(exact, abs=0.02)


def test_the_orbits_come_in_the_order_of_their_welch_statistics():
    frame = nm.discrepancy(RINGS, RANDOM, rng=0).to_frame()
    x, y = profiles(RINGS), profiles(RANDOM)
    welch = scipy.stats.ttest_ind(np.log1p(x), np.log1p(y), equal_var=False).statistic
    np.testing.assert_allclose(frame.t, welch[frame.orbit], rtol=1e-6)
    np.testing.assert_allclose(frame["first"], x.mean(axis=0)[frame.orbit])
    assert frame.adjusted_pvalue.is_monotonic_increasing and (frame.adjusted_pvalue >= frame.pvalue).all()
    assert frame.orbit[0] == np.abs(welch).argmax()


def test_an_earlier_kernel_is_used_as_it_was():
    earlier = nm.discrepancy(RINGS, RANDOM, rng=0)
    later = nm.discrepancy(RINGS[:6], RANDOM[:9], kernel_of=pickle.loads(pickle.dumps(earlier)), rng=0)
    x, y, bandwidth = points_of(profiles(RINGS), profiles(RANDOM))
    assert later.estimate == pytest.approx(unbiased(x[:6], y[:9], bandwidth))


def test_a_budget_of_tuples_estimates_the_same_and_repeats_by_its_seed():
    first = [nx.gnm_random_graph(12, 20, seed=seed) for seed in range(150)]
    second = [nx.gnm_random_graph(12, 22, seed=seed + 500) for seed in range(110)]
    sampled = nm.discrepancy(first, second, alpha=1.3)
    record = json.loads(json.dumps(sampled.to_dict()))
    assert (
        record["design"] != "complete"
        and record == nm.discrepancy(first, second, alpha=1.3, rng=sampled.seed).to_dict()
    )
    assert abs(sampled.estimate - nm.discrepancy(first, second, rng=0).estimate) < 5 * sampled.standard_error


def test_what_may_mislead_is_said():
    assert "given more than once" in " ".join(nm.discrepancy(RINGS, RINGS[:5], rng=0).warnings)
    assert "cannot fall below about 0.1" in " ".join(nm.discrepancy(RINGS[:3], RANDOM[:3], rng=0).warnings)
    cliques = [nx.complete_graph(20 + k) for k in range(4)]
    assert "hardly similar" in " ".join(nm.discrepancy(cliques, RINGS, convention="graphrnn", rng=0).warnings)
    assert "hardly similar" not in " ".join(nm.discrepancy(cliques, RINGS, rng=0).warnings)
    result = nm.discrepancy([nx.Graph(), nx.empty_graph(4), *RINGS], RANDOM, names=["made", "real"], rng=0)
    assert len(result.profiles().loc["made"]) == 14
    assert "no nodes" in " ".join(result.warnings) and "no edges" in " ".join(result.notes)


def test_collections_of_one_graph_over_and_over_do_not_differ():
    result = nm.discrepancy(*([nx.cycle_graph(8) for _ in range(5)] for _ in range(2)), rng=0)
    assert (result.estimate, result.pvalue) == (0, 1)


@pytest.mark.parametrize(
    ("second", "options", "cause"),
    [
        (RANDOM[:2], {}, "at least 3"),
        (RANDOM, {"convention": "graphrnn", "size": 5}, "size=4"),
        (RANDOM, {"convention": "graphrnn", "alpha": 1.5}, "its own kernel"),
        (RANDOM, {"convention": "gran"}, "convention"),
        (collection("directed", np.random.default_rng(0)), {}, "read them all alike"),
    ],
)
def test_refusals(second, options, cause):
    with pytest.raises(ValueError, match=cause):
        nm.discrepancy(RINGS, second, **options)


def test_each_collection_is_described_by_its_mean_size():
    groups = [[nx.gnm_random_graph(8 + k + shift, 10 + 2 * k, seed=k) for k in range(5)] for shift in (0, 3)]
    described = nm.discrepancy(*groups, rng=0).to_dict()["collections"]
    assert [(own["n_networks"], own["mean_nodes"], own["mean_edges"]) for own in described] == [
        (5, 10, 14),
        (5, 13, 14),
    ]


def test_weights_play_no_part_in_the_profiles():
    plain = [nx.gnp_random_graph(10, 0.4, seed=seed) for seed in range(10)]
    weighted = [nm.as_network(3 * nx.to_numpy_array(graph), weighted=True) for graph in plain]
    of_plain, of_weighted = (nm.discrepancy(graphs[:5], graphs[5:], rng=0) for graphs in (plain, weighted))
    assert of_weighted.estimate == of_plain.estimate
    assert of_weighted.to_frame().equals(of_plain.to_frame())
