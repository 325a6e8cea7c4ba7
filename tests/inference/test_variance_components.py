"""The jackknife, the rule for the variance and the correlations, against their definitions."""

import math

import numpy as np
import pytest
from oracles import random_adjacency

import netmoments as nm
from netmoments.counting.strata import Strata
from netmoments.inference.noise import NoiseSource, RandomGraph
from netmoments.inference.variance import JackknifeComponents, components_of, correlations, jackknife_effects

EFFECTS = np.array([-0.1, -0.2, 0.0, -0.1, 0.4])
ONE_SIDE = Strata((5,), (2,))


def components(jackknife, noise, noise_in_jackknife, concentration=0.1):
    return JackknifeComponents(50, jackknife, noise, noise_in_jackknife, 0.0, concentration, 0.1)


def test_node_effects_are_those_of_leaving_out_each_node():
    adjacency = random_adjacency(9, 0.6, 0)
    result = nm.estimate(adjacency, "vshape")
    without = [nm.estimate(np.delete(np.delete(adjacency, i, 0), i, 1), "vshape").estimate for i in range(9)]
    expected = math.sqrt(8 / 9) * (result.estimate - np.array(without))
    assert jackknife_effects(result._statistic.tally) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("jackknife", "node_variance", "variance", "noise_share"),
    [(14, 6, 9, 1 / 3), (8, 0, 3, 1), (6, 0, 2.25, 1), (4, 0, 1.5, 1), (1, 0, 1.5, 1)],
)
def test_the_variance_counts_the_noise_once(jackknife, node_variance, variance, noise_share):
    parts = components(jackknife, noise=3, noise_in_jackknife=8)
    assert (parts.node_variance, parts.variance, parts.noise_share) == (node_variance, variance, noise_share)
    assert parts.chance_level == pytest.approx(5 * math.sqrt(2 / 50))


def test_nothing_varies():
    assert (components(0, 0, 0).variance, components(0, 0, 0).noise_share) == (0, 0)
    assert components(1, 2, 1).chance_level == 0


def test_there_are_at_least_four_degrees_of_freedom():
    assert [components(1, 0, 0, concentration).reciprocal_df for concentration in (0.1, 0.9)] == [0.05, 0.25]


def test_further_noise_is_counted_again_by_the_jackknife():
    assert components(9, 1, 2).with_noise(0.5, 3) == components(9, 1.5, 3.5)


@pytest.mark.parametrize(("estimate", "unit"), [(0.3, 1), (0.0, 1), (-2.0, 1), (1e-100, 1e-100)])
def test_the_shape_of_the_node_effects(estimate, unit):
    actual = components_of(estimate, unit * EFFECTS, (0.01 * unit**2, 0.03 * unit**2), ONE_SIDE)
    variances = np.array([0.22, 0.01, 0.03]) * unit**2
    shape = 0.054 / 0.22**1.5, 0.0274 / 0.22**2, 0.16 / 0.22
    assert actual == pytest.approx((5, *variances, *shape, 1), abs=0, rel=1e-12)


def test_the_jackknife_counts_noise_at_least_once():
    assert components_of(1.0, EFFECTS, (0.03, 0.01), ONE_SIDE).noise_in_jackknife == 0.03


def test_variation_of_the_size_of_rounding_is_none():
    assert components_of(4.0, 8e-13 * EFFECTS, (1.5e-25, 1.0), ONE_SIDE) == (5, 0, 0, 0, 0, 0, 0, 1)
    above_rounding = components_of(4.0, 9e-13 * EFFECTS, (1.7e-25, 1.0), ONE_SIDE)
    assert above_rounding.jackknife > 0 and above_rounding.noise > 0
    assert components_of(0.0, np.zeros(5), (0.0, 1.0), Strata((2, 3), (1, 1))) == (5, 0, 0, 0, 0, 0, 0, 1)


def test_strata_count_by_their_shares_of_the_jackknife():
    share = 0.05 / 0.22
    effective_size = 1 / (share**2 / 2 + (1 - share) ** 2 / 3)
    sides = components_of(1.0, EFFECTS, (0.0, 0.0), Strata((2, 3), (1, 1)))
    types = components_of(1.0, EFFECTS, (0.0, 0.0), Strata((2, 3), (1, 1), np.array([0, 0, 1, 1, 1]).__getitem__))
    assert (sides.n_nodes, sides.share_of_rows) == pytest.approx((effective_size, share))
    assert (types.n_nodes, types.share_of_rows) == pytest.approx((effective_size, 1))


def test_strata_without_effects_share_alike():
    strata = Strata((1, 3), (1, 1), np.array([0, 1, 1, 1, 2]).__getitem__)
    assert components_of(1.0, np.array([0, 0, 0, 0, 1.0]), (0.0, 0.0), strata).n_nodes == pytest.approx(3)


def test_correlations_follow_the_rule_for_the_variance():
    rng = np.random.default_rng(0)
    effects = rng.normal(size=(3, 12))
    of_pairs, of_samples = 0.3 * rng.normal(size=(2, 3, 4))
    of_samples[2] = 0
    pairs, samples = NoiseSource((2,)), NoiseSource((3,), "sample", 0.5, in_estimate=False)
    coefficients = [{pairs: of_pairs[0], samples: of_samples[0]}, {pairs: of_pairs[1], samples: of_samples[1]}]
    coefficients.append({pairs: of_pairs[2]})
    covariance = effects @ effects.T - (2.2 - 1) * of_pairs @ of_pairs.T - 0.5 * 11 / 3 * of_samples @ of_samples.T
    errors = np.sqrt(covariance.diagonal())
    actual = correlations(effects, coefficients, RandomGraph((12,), (0.5, 0.5)))
    assert actual == pytest.approx(covariance / np.outer(errors, errors))


def test_correlations_drop_negative_variances_and_set_constants_apart():
    pairs = NoiseSource((2,))
    noise_alone = [{pairs: np.array([1.0, 0.0])}, {pairs: np.array([3.0, 4.0])}, {}]
    actual = correlations(np.zeros((3, 12)), noise_alone, RandomGraph((12,), (0.5, 0.5)))
    assert actual == pytest.approx(np.array([[1, 0.6, 0], [0.6, 1, 0], [0, 0, 1]]))
