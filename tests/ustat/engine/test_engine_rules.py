"""The engine's rules for budgets, laws, warnings and data, on both sides of each threshold."""

import dataclasses
import itertools
import math

import numpy as np
import pandas as pd
import pytest

from netmoments import ustat
from netmoments.ustat.engine import observations
from netmoments.ustat.engine.conclusion import Traits, ValueSums, conclude
from netmoments.ustat.engine.options import EngineOptions, default_budget, normal_budget
from netmoments.ustat.sums import NoiseSums, Sample, Sums


def result_of(traits=None, method="auto", ratio=100.0, **changes):
    """The result of made-up sums, whose node variance is 1 and whose noise is 1 / ratio."""
    sums = Sums(100, 2, 0.0, 1.0, 0.0, 0.03, 0.1, 0.0, NoiseSums(1 / ratio, 0.0, 0.0, 0.0), 1.0, 99.0)
    sums = dataclasses.replace(sums, **{name: changes.pop(name) for name in list(changes) if hasattr(sums, name)})
    value_sums = dataclasses.replace(ValueSums(3.0, 2.0, sums, 0.0, "random", 1000, 50), **changes)
    return conclude(value_sums, EngineOptions(method=method, rng=4), traits or Traits())


@pytest.mark.parametrize(
    ("warned", "unwarned", "text"),
    [
        ({"n": 19}, {"n": 20}, "only 19 observations"),
        ({"df": 9.2}, {"df": 10.0}, "only 10 observations"),
        ({"largest_square": 0.51}, {"largest_square": 0.5}, "One observation"),
        ({"node_fourths": 0.21}, {"node_fourths": 0.2}, "A few observations"),
        ({"node_fourths": 0.26, "df": 32.0}, {"node_fourths": 0.25, "df": 32.0}, "A few observations"),
        ({"node_fourths": 0.3, "ratio": 0.3}, {"node_fourths": 0.3, "ratio": 0.2}, "A few observations"),
        ({"unusual_share": 0.099}, {"unusual_share": 0.1}, "rare event"),
        ({"unusual_share": 0.24, "n": 20}, {"unusual_share": 0.25, "n": 20}, "rare event"),
        ({"method": "degenerate"}, {"method": "degenerate", "ratio": 0.2}, "does not suit"),
        ({"method": "degenerate", "ratio": 1}, {"method": "edgeworth", "ratio": 1}, "does not suit"),
        ({"method": "edgeworth", "ratio": 0.2}, {"method": "edgeworth"}, "does not suit"),
    ],
)
def test_the_thresholds_of_the_warnings(warned, unwarned, text):
    (warning,) = result_of(**warned).warnings
    assert text in warning
    assert result_of(**unwarned).warnings == ()


@pytest.mark.parametrize(
    ("changes", "is_invalid"),
    [
        ({}, True),
        ({"complete_share": 0.4}, False),
        ({"n_tuples": 742}, False),
        ({"null_variance": 1.0}, False),
        ({"ratio": 15}, False),
        ({"traits": Traits(degenerate_null=False)}, False),
        ({"traits": Traits(degenerate_null=True), "ratio": 44.9}, True),
        ({"traits": Traits(degenerate_null=True), "ratio": 45}, False),
        ({"traits": Traits(degenerate_null=True, assume_null=True), "ratio": 99}, True),
    ],
)
def test_when_a_design_is_too_complete_for_a_test(changes, is_invalid):
    result = result_of(**{"complete_share": 0.41, "n_tuples": 743, "ratio": 14.9, **changes})
    assert any("at most 742 tuples" in warning for warning in result.warnings) == is_invalid


def test_the_fields_and_the_law_of_a_result():
    result = result_of(method="normal", ratio=4)
    assert (result.standard_error, result.regime_index, result.seed) == (pytest.approx(math.sqrt(5)), 10, 4)
    assert result.confidence_interval().high == pytest.approx(3 + 1.959964 * math.sqrt(5))
    assert result.explanation == "single observations account for 80% of the variance."
    assert result_of(design="complete").seed is None
    assert result_of(Traits(assume_null=True), ratio=4).standard_error == 1
    at_null = result_of(Traits(null=(2.0, 8.25)), ratio=4, complete_share=0.25)
    assert at_null.confidence_interval().low == pytest.approx(3 - 1.959964 * math.sqrt(8.25 + 0.75))


@pytest.mark.parametrize(("method", "power"), [("auto", 0.5), ("degenerate", 1)])
def test_the_smoother_has_the_variance_of_the_papers_theorems(method, power):
    result = ustat.estimate(np.arange(20), np.add, degree=2, design="complete", method=method, smoothing=2, rng=5)
    draw = np.random.default_rng([5, 1]).standard_normal()
    assert (result._law.smoother, result.seed) == (pytest.approx(draw * math.sqrt(2 * math.log(20) / 190**power)), 5)


def test_default_budgets():
    assert [default_budget(n) for n in (30, 10**4, 10**7)] == [900, 10**7, 4 * 10**7]
    assert [normal_budget(*case) for case in ((3, 2), (100, 2), (100, 4), (10_000, 2))] == [2, 742, 371, 10**6]


@pytest.mark.parametrize(
    ("design", "degree", "default_size", "expected"),
    [
        (None, 2, None, ("complete", 120)),
        (None, 2, 120, ("complete", 120)),
        (None, 2, 119, ("random", 119)),
        (None, 3, None, ("random", 256)),
        ("random", 2, None, ("random", 256)),
        ("J2", 3, None, ("random-distinct", 64)),
        ("J2", 15, None, ("random-distinct", 16)),
    ],
)
def test_the_design_without_a_budget(design, degree, default_size, expected):
    planned = EngineOptions(design=design).plan((Sample(16, degree),), default_size)
    assert (planned.name, planned.n_tuples) == expected


@pytest.mark.parametrize(("order", "alpha", "n_tuples"), [(None, 2, 256), (2, 1.25, 32), (6, 2, 256), (9, 3, 4096)])
def test_the_advice_is_the_papers(order, alpha, n_tuples):
    advice = ustat.advise_budget(16, degree=9, order=order)
    assert advice[:6] == (alpha, n_tuples, n_tuples / 11_440, pytest.approx(n_tuples * 8e-6), None, order or 1)
    assert ustat.advise_budget((np.ones(5), np.ones(5)), degree=2).n_tuples == 10
    with pytest.raises(ValueError, match="must hold"):
        ustat.advise_budget(16, degree=2, order=3)


def test_variance_components_are_moebius_sums_of_covariances():
    x = np.random.default_rng(0).normal(size=20)
    draws = np.random.default_rng([1, 3]).permuted(
        ustat.make_design("random", 20, 4, n_tuples=89, rng=1).tuples(), axis=1
    )
    none, one, both = (x[draws[:, columns]].max(axis=1) for columns in ([2, 3], [0, 3], [0, 1]))
    covariances = [np.mean((both - both.mean()) * (values - none)) for values in (one, both)]
    components = ustat.variance_components(x, np.maximum, degree=2, rng=1)
    assert components.variances == pytest.approx((covariances[0], covariances[1] - 2 * covariances[0]))
    assert components.total == pytest.approx(both.var())
    with pytest.raises(ValueError, match="more than 4 observations"):
        ustat.variance_components(x[:4], np.maximum, degree=2)


def test_symmetry_within_each_of_two_samples():
    x, y = np.random.default_rng(0).normal(size=(2, 4))

    def kernel(a, b, c):
        return a * (b - 2 * c)

    with pytest.raises(ValueError, match="not symmetric"):
        ustat.estimate((x, y), kernel, degree=(1, 2))
    expected = np.mean([kernel(a, b, c) for a in x for b, c in itertools.permutations(y, 2)])
    assert ustat.estimate((x, y), kernel, degree=(1, 2), symmetrize=True).estimate == pytest.approx(expected)


@pytest.mark.parametrize(
    ("data", "kernel", "options", "cause"),
    [
        (range(9), lambda a, b: a + b + 1e-2 * a, {"degree": 2}, "not symmetric"),
        (range(9), lambda a, b, c: a + b, {"degree": 3}, "not symmetric"),
        (range(9), lambda a, b, c: (a - b) * (b - c) * (c - a), {"degree": 3}, "not symmetric"),
        (range(9), np.add, {"degree": 8, "symmetrize": True}, "40,320 orders"),
        (range(9), lambda a, b: np.inf, {"degree": 2, "vectorized": False}, "an infinite value"),
        (range(9), lambda a, b: None, {"degree": 2, "vectorized": False}, "one real number"),
        (range(9), np.add, {"degree": 2, "n_tuples": 10**9 + 1}, "8 GB"),
        (range(2), np.add, {"degree": 2}, "make one tuple"),
        (range(9), np.add, {"degree": (1, 1)}, "as a pair"),
        (range(9), np.add, {"degree": (1, 1, 1)}, "for two samples"),
        (([1, 2], [3, 5]), np.add, {"degree": (1, 1), "method": "edgeworth"}, "for one sample"),
        ([[1], [2, 3], [4]], np.add, {"degree": 2}, "differ in shape"),
    ],
)
def test_refused_calls(data, kernel, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        ustat.estimate(data, kernel, **options)


def test_every_kind_of_missing_value_is_found():
    items = [1, "a", None, pd.NA, pd.NaT, np.float32("nan"), (1, [None]), np.array([[1, np.nan]]), np.ones(2)]
    assert np.flatnonzero(~observations.missing_rows(items)).tolist() == [0, 1, 8]
    assert observations.missing_rows(np.array([[1, 2], [3, np.nan]])).tolist() == [False, True]
    assert observations.missing_rows(np.array(["NaT", "2020"], "M8[D]")).tolist() == [True, False]
    assert np.isnan(observations.column(np.ma.array([1, 2], mask=[0, 1]), False)).tolist() == [False, True]


def test_types_are_widened():
    arrays = [np.array([2**63], np.uint64), np.array([2**63 - 1], np.uint64), np.ones(1, np.float16), np.ones(1, bool)]
    assert [observations.column(array, False).dtype for array in arrays] == [float, np.int64, float, bool]


def test_only_the_same_labels_in_another_order_are_shuffled():
    others = [[2, 1, 0], [0, 1, 2], [2, 1], [2, 1, 1], [2, 1, 5]]
    shuffled = [observations.are_shuffled([pd.Index([0, 1, 2]), pd.Index(labels)]) for labels in others]
    assert shuffled == [True, False, False, False, False]


def test_advice_takes_a_kernel_of_many_rows_by_default():
    x = np.random.default_rng(0).normal(size=(100, 2))
    assert ustat.advise_budget(x, lambda a, b: a[:, 0] * b[:, 1] + a[:, 1] * b[:, 0], degree=2, rng=0).order == 2
