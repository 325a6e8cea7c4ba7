"""The built-in U-statistics, against other libraries and their definitions."""

import itertools

import numpy as np
import pytest
import scipy.stats
from scipy.spatial.distance import cdist

from netmoments import ustat

RNG = np.random.default_rng(0)
X, Y = RNG.normal(size=(2, 30, 3))
Y += X**2
COMPLETE = {"design": "complete"}


def test_statistics_of_numbers():
    x, y = X[:, 0], Y[:, 0]
    assert ustat.variance(x).estimate == pytest.approx(np.var(x, ddof=1))
    assert ustat.kendall_tau(x, y).estimate == pytest.approx(scipy.stats.kendalltau(x, y).statistic)
    assert ustat.gini_mean_difference(x).estimate == pytest.approx(np.abs(x[:, None] - x).sum() / (30 * 29))
    signs = [np.sign(3 * np.array(triple) - sum(triple)).sum() for triple in itertools.combinations(x, 3)]
    assert ustat.symmetry(x, **COMPLETE).estimate == pytest.approx(np.mean(signs))
    assert ustat.symmetry([0.1, 0.2, 0.3, 0.4, 0.5], **COMPLETE).estimate == pytest.approx(0)
    assert ustat.symmetry(np.random.default_rng(1).exponential(size=200), rng=0).pvalue(0, "less") < 1e-4


def test_distance_covariance_equals_dcor_under_every_form_of_metric():
    import dcor

    expected = dcor.u_distance_covariance_sqr(X, Y)
    assert ustat.distance_covariance(X, Y, **COMPLETE).estimate == pytest.approx(expected)
    metric = "precomputed", lambda a, b: np.linalg.norm(a - b)
    assert ustat.distance_covariance(cdist(X, X), list(Y), metric=metric, **COMPLETE).estimate == pytest.approx(
        expected
    )
    named = ustat.distance_covariance(X, Y, metric="cityblock", rng=0)
    given = ustat.distance_covariance(cdist(X, X, "cityblock"), cdist(Y, Y, "cityblock"), metric="precomputed", rng=0)
    assert named.estimate == pytest.approx(given.estimate)


def test_sign_covariance_averages_all_orders():
    x, y = np.random.default_rng(1).integers(0, 9, size=(2, 8))

    def sign(t, i, j, k, m):
        return np.sign(abs(t[i] - t[j]) + abs(t[k] - t[m]) - abs(t[i] - t[k]) - abs(t[j] - t[m]))

    expected = np.mean([sign(x, *order) * sign(y, *order) for order in itertools.permutations(range(8), 4)])
    assert ustat.sign_covariance(x / 10, y / 10, **COMPLETE).estimate == pytest.approx(expected)


def test_mmd_equals_its_definition():
    def off_diagonal(a, b):
        gram = np.exp(-cdist(a, b, "sqeuclidean") / 8)
        return (gram.sum() - gram.trace()) / (30 * 29)

    expected = off_diagonal(X, X) + off_diagonal(Y, Y) - 2 * off_diagonal(X, Y)
    assert ustat.mmd(X, Y, bandwidth=2, **COMPLETE).estimate == pytest.approx(expected)
    own = ustat.mmd(X, Y, kernel=lambda a, b: np.exp(-((a - b) ** 2).sum() / 8), **COMPLETE)
    assert own.estimate == pytest.approx(expected)
    assert "10 of the larger" in ustat.mmd(X, Y[:20], kernel="energy", rng=0).warnings[0]


def test_rosenbaum():
    y = X[:9, 0]
    counts = [(np.array(sorted(chosen, key=abs))[2:4] > 0).sum() for chosen in itertools.combinations(y, 5)]
    assert ustat.rosenbaum(y, degree=5, low=3, high=4, **COMPLETE).estimate == pytest.approx(np.mean(counts))
    assert ustat.rosenbaum([1, -1, 2, -2, 3, -3], degree=3, low=3, **COMPLETE).estimate == pytest.approx(0.5)
    null = ustat.rosenbaum(np.random.default_rng(0).normal(size=500), degree=20, low=16, alpha=1.5, rng=0)
    assert null.pvalue(2.5) > 0.05


@pytest.mark.parametrize("test", [ustat.independence_test, ustat.two_sample_test])
def test_tests_hold_their_level_and_have_power(test):
    rng = np.random.default_rng(4)
    rejected = [test(*rng.normal(size=(2, 200, 2)), rng=rng).pvalue < 0.05 for _ in range(1500)]
    assert 0.035 <= np.mean(rejected) <= 0.068
    x = rng.normal(size=(200, 2))
    assert test(x, x + rng.normal(size=(200, 2)) + 0.5, rng=0).pvalue < 0.001
    with pytest.raises(ValueError, match="no valid p-value"):
        test(X, Y, **COMPLETE)


@pytest.mark.parametrize("statistic", [ustat.distance_covariance, ustat.sign_covariance, ustat.mmd])
def test_a_complete_statistic_warns_under_the_null(statistic):
    with pytest.warns(UserWarning, match="not normal"):
        statistic(*np.random.default_rng(5).normal(size=(2, 30)), **COMPLETE).pvalue(0)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ustat.variance([1, np.nan, 3]), "position 1"),
        (lambda: ustat.variance(X), "one number"),
        (lambda: ustat.variance(X[:, 0], budget=3), "budget"),
        (lambda: ustat.distance_covariance(X, Y[:9]), "paired"),
        (lambda: ustat.distance_covariance(X, Y, metric="taxi"), "unknown metric"),
        (lambda: ustat.mmd(X, Y[:, :2]), "columns"),
        (lambda: ustat.rosenbaum(X[:, 0], degree=21, low=1), "<= 20"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
