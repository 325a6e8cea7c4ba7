"""The statistics of plain numbers, against other libraries and their definitions."""

import itertools

import numpy as np
import pytest
import scipy.stats

from netmoments import ustat
from netmoments.ustat.statistics import scalar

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


def test_rosenbaum():
    y = X[:9, 0]
    counts = [(np.array(sorted(chosen, key=abs))[2:4] > 0).sum() for chosen in itertools.combinations(y, 5)]
    assert ustat.rosenbaum(y, degree=5, low=3, high=4, **COMPLETE).estimate == pytest.approx(np.mean(counts))
    assert ustat.rosenbaum([1, -1, 2, -2, 3, -3], degree=3, low=3, **COMPLETE).estimate == pytest.approx(0.5)
    null = ustat.rosenbaum(np.random.default_rng(0).normal(size=500), degree=20, low=16, alpha=1.5, rng=0)
    assert null.pvalue(2.5) > 0.05


def test_auc_equals_mann_whitney():
    x, y = np.round(X[:, 0]), np.round(Y[:17, 0])
    assert ustat.auc(x, y).estimate == pytest.approx(scipy.stats.mannwhitneyu(y, x).statistic / (30 * 17))
    separated = ustat.auc(np.arange(20), np.arange(20, 50))
    assert separated.confidence_interval() == pytest.approx((0.025 ** (1 / 20), 1))
    assert separated.pvalue(0.5) == pytest.approx(2 * 0.5**20)


def test_kendall_keeps_its_level_on_rare_events():
    rng = np.random.default_rng(0)
    assert np.mean([ustat.kendall_tau(*rng.random((2, 100)) < 0.1).pvalue(0) < 0.05 for _ in range(400)]) <= 0.065
    x, y = rng.integers(3, size=(2, 6))
    taus = [ustat.kendall_tau(x, y[list(order)]).estimate for order in itertools.permutations(range(6))]
    assert scalar._variance_under_independence(x, y) == pytest.approx(np.var(taus))


def test_the_interval_of_symmetry_turns_with_the_side_of_the_skew():
    x = np.random.default_rng(0).exponential(size=80)
    positive, negative = (ustat.symmetry(sample, design="complete", rng=0).confidence_interval() for sample in (-x, x))
    assert 0 < positive[0] < positive[1] < 1
    assert negative == pytest.approx((-positive[1], -positive[0]), abs=0.01)
