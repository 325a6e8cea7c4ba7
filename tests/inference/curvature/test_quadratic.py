import networkx as nx
import numpy as np
import pytest
import scipy.optimize
import scipy.stats

import graphons
import netmoments as nm
from netmoments.inference.curvature.blocks import Blocks
from netmoments.inference.curvature.expansion import _with_higher_orders
from netmoments.inference.curvature.quadratic import Curved, Quadratic
from netmoments.network import on_nodes

THREE = ["edge", "vshape", "triangle"]
COMMUNITIES = graphons.BlockModel([[0.8, 0.1], [0.1, 0.8]], [0.6, 0.4])
LEVELS = graphons.Weighted(graphons.BlockModel([[1]]), graphons.BlockModel([[1, 0.2], [0.2, 1]], [6, 4]), sigma=0.05)


@pytest.mark.parametrize("seed", range(30))
def test_an_extreme_is_that_of_a_general_optimiser(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 4)
    gradient = np.append(rng.normal(size=size) * (rng.random(size) < 0.7), rng.random())
    curvatures, z = np.append(rng.normal(size=size), 0), rng.uniform(-4, 4)
    towards = np.sign(z) * curvatures
    towards[towards > 0] *= min(1 + 1 / z**2, 2)
    ball = {"type": "ineq", "fun": lambda t: z * z - t @ t}
    starts = rng.normal(size=(8, size + 1))
    best = (scipy.optimize.minimize(lambda t: -gradient @ t - towards @ t**2, t, constraints=ball) for t in starts)
    quadratic = Quadratic(1.0, gradient, curvatures)
    assert quadratic.extreme(z) == pytest.approx(np.sign(z) * max(-end.fun for end in best if end.success), rel=1e-4)
    assert quadratic.extreme(np.array([z]))[0] == quadratic.extreme(z)


def test_the_limits_of_two_plain_blocks_are_those_of_the_shares():
    """With weights of 1 within blocks and 0.2 between, the edge density is 0.6 + 1.6 (share - 1/2)^2."""
    labels = np.arange(400) < 208
    matrix = np.where(np.equal.outer(labels, labels), 1, 0.2) * (1 - np.eye(400))
    result = nm.estimate(nm.as_network(matrix, weighted=True), "edge")
    quadratic = result._statistic.quadratic
    high = result.estimate + quadratic.error * quadratic.extreme(1.96)
    assert high - 0.6 == pytest.approx(1.6 * (0.02 + 1.96 * 0.5 / 20) ** 2, rel=0.03)


@pytest.mark.parametrize("seed", range(25))
def test_limits_rise_and_agree_with_the_p_value(seed):
    rng = np.random.default_rng(seed)
    table = rng.random((3, 3))
    network = graphons.BlockModel((table + table.T) / 2 if seed % 2 else np.eye(3) * 0.7 + 0.1).sample(70, rng=rng)
    options = [{}, {"normalize": True}, {"population_size": 150}, {"induced": True}][rng.integers(4)]
    for result in nm.analyze(network, ["vshape", "out_triangle"], **options).values():
        limits = result._law.limit(np.linspace(-38, 38, 1521))
        assert np.isfinite(limits).all() and (np.diff(limits) >= -1e-12 * result.estimate).all()
        assert limits[760] == pytest.approx(result.estimate)
        assert [result.pvalue(end) for end in result.confidence_interval(0.9)] == pytest.approx([0.1, 0.1])


def coverage(draw, truths, trials, **options):
    rng = np.random.default_rng(0)
    intervals = [list(nm.analyze(draw(rng), THREE, **options).confidence_intervals().values()) for _ in range(trials)]
    low, high = np.moveaxis(intervals, -1, 0)
    return np.mean((low <= truths) & (truths <= high), axis=0)


@pytest.mark.parametrize(
    ("model", "trials", "options"),
    [
        (COMMUNITIES, 600, {}),
        (graphons.BlockModel([[0.1, 0.8], [0.8, 0.1]], [0.6, 0.4]), 600, {}),
        (LEVELS, 250, {}),
        (COMMUNITIES, 150, {"method": "bootstrap", "n_resamples": 39, "rng": 0}),
    ],
)
def test_nearly_balanced_blocks_are_covered(model, trials, options):
    truths = [nm.true_moment(model, motif) for motif in THREE]
    found = coverage(
        lambda rng: nm.as_network(model.sample(100, rng=rng), weighted=model is LEVELS), truths, trials, **options
    )
    assert found.min() >= 0.93
    assert found.mean() <= 0.99


def test_they_are_covered_in_a_known_whole():
    labels = np.arange(400) < 230
    luck = np.triu(np.random.default_rng(1).random((400, 400)) < np.where(np.equal.outer(labels, labels), 0.8, 0.1), 1)
    whole = nm.as_network(luck | luck.T)
    truths = [result.estimate for result in nm.analyze(whole, THREE).values()]
    found = coverage(lambda rng: on_nodes(whole, np.sort(rng.permutation(400)[:120])), truths, 300, population_size=400)
    assert found.min() >= 0.93
    assert found.max() <= 0.99


def test_a_difference_keeps_the_curvature_of_the_smaller_network():
    labels = np.arange(80) % 2
    luck = np.triu(np.random.default_rng(0).random((80, 80)) < np.where(np.equal.outer(labels, labels), 0.8, 0.1), 1)
    networks = [luck | luck.T, graphons.BlockModel([[0.47]]).sample(600, rng=0)]
    alone, difference = nm.estimate(networks[0], "edge"), nm.compare(*networks, "edge", normalize=False)
    assert alone.confidence_interval().high - alone.estimate > 2.5 * alone.standard_error
    assert difference.confidence_interval().high - difference.estimate == pytest.approx(
        alone.confidence_interval().high - alone.estimate, rel=0.03
    )
    tabulated = nm.analyze_many(networks, "edge").pairwise().to_frame().pvalue[0]
    assert tabulated == pytest.approx(difference.pvalue(), rel=0.02)


def test_joint_intervals_hold_the_single_ones():
    report = nm.analyze(COMMUNITIES.sample(100, rng=4))
    assert all(isinstance(result._law.inner, Curved) for result in report.values())
    for name, (low, high) in report.confidence_intervals(simultaneous=True).items():
        assert low <= report[name].confidence_interval().low < report[name].confidence_interval().high <= high


def test_a_mere_balance_is_no_regular_graph_but_a_lattice_is():
    cliques = nm.estimate(nx.disjoint_union(nx.complete_graph(50), nx.complete_graph(50)), "edge")
    assert not cliques.warnings
    assert cliques.confidence_interval().high == pytest.approx(0.5 + 2 * (1.96 * 0.05) ** 2, rel=0.002)
    assert "regular graph" in nm.estimate(nx.watts_strogatz_graph(100, 20, 0), "edge").warnings[0]


def exact_coverage(n, share, truth, result_for):
    """Of two blocks without noise, where a network is decided by the size of the first."""
    sizes = np.arange(4, n - 3)
    chances = scipy.stats.binom(n, share).pmf(sizes)
    sizes, chances = sizes[chances > 1e-4], chances[chances > 1e-4]
    intervals = [result_for(np.equal.outer(*[np.arange(n) < size] * 2)).confidence_interval() for size in sizes]
    return chances @ [low <= truth <= high for low, high in intervals] / chances.sum()


@pytest.mark.parametrize(("n", "share", "induced"), [(300, 0.25, False), (40, 0.21, True), (60, 0.3, True)])
def test_stars_between_two_blocks_are_covered(n, share, induced):
    truth = 4 * share * (1 - share) * (share**2 + (1 - share) ** 2)
    found = exact_coverage(n, share, truth, lambda alike: nm.estimate(~alike, "three_star", induced=induced))
    assert found > 0.9


@pytest.mark.parametrize("normalize", [False, True])
def test_stars_of_two_factions_are_covered_although_they_are_flat_to_third_order(normalize):
    def result_for(alike):
        network = nm.as_network(np.where(alike, 1.0, -1.0) - np.eye(100), weighted=True)
        return nm.estimate(network, "three_star", normalize=normalize)

    assert exact_coverage(100, 0.42, 4 * (0.58 - 0.42) ** 4, result_for) > 0.93


def test_the_exact_change_is_that_of_the_population():
    labels = np.arange(50) < 20
    statistic = nm.estimate(np.not_equal.outer(labels, labels), "three_star")._statistic
    blocks = Blocks(statistic.observed, 1 - labels, respects_types=False)
    tilt = np.array([-5, 5]) / np.sqrt([20, 30])  # to the shares 0.3 and 0.7
    assert statistic.estimate + statistic.change_at(blocks, tilt) == pytest.approx(4 * 0.3 * 0.7 * (0.3**2 + 0.7**2))


@pytest.mark.parametrize("unit", [1, 2, 7, 0.1])
def test_a_share_of_one_does_not_hang_on_rounding(unit):
    cliques = np.kron(np.eye(3), np.ones((15, 15))) - np.eye(45)
    found = nm.transitivity(nm.as_network(unit * cliques, weighted=True)).confidence_interval()
    assert found == pytest.approx(nm.transitivity(cliques).confidence_interval())


def test_the_margins_reach_a_cubic_change_at_two_standard_deviations():
    flat = Quadratic(0.5, np.zeros(2), np.zeros(2))
    cubic = _with_higher_orders(flat, np.eye(1), lambda tilt: (3 if tilt[0] > 0 else 1) * tilt[0] ** 3)
    assert [cubic.error * cubic.extreme(z) for z in (-2.0, 2.0)] == pytest.approx([-8, 24])
