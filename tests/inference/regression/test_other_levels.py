"""A third level's outliers, zeros and size must not decide the contrast of two others."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import netmoments as nm
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.other_levels import permutation_test

LEVELS = np.repeat([0, 1, 2], [5, 5, 30])
MODEL = LinearModel(LEVELS, True, np.ones((LEVELS.size, 1)))
EVENLY_SPACED = np.linspace(-1, 1, 5)


@pytest.mark.parametrize("third", [np.append(np.linspace(-2, 2, 29), 1000), np.append(np.zeros(28), [1, 1])])
def test_the_pvalue_and_the_interval_are_near_welchs_whatever_the_third_levels_shape(third):
    first, second = EVENLY_SPACED, EVENLY_SPACED + 0.95
    test = permutation_test(MODEL, np.concatenate([first, second, third])[:, None, None], 9999, 0)
    welch = scipy.stats.ttest_ind(second, first, equal_var=False)
    assert test.pvalues[0, 0] == pytest.approx(welch.pvalue, rel=0.2)
    assert test.motif_pvalues[0, 0] >= test.pvalues[0, 0]
    assert test.adjusted_pvalues[0, 0] >= test.pvalues[0, 0]
    assert test.interval(0, 0, False, 0.95) == pytest.approx(tuple(welch.confidence_interval()), abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_an_interval_excludes_0_just_where_the_greater_pvalue_is_small(seed):
    rng = np.random.default_rng(seed)
    values = rng.lognormal(size=(LEVELS.size, 6, 1)) + (LEVELS == 1)[:, None, None]
    test = permutation_test(MODEL, values, 199, seed)
    for motif, part in np.ndindex(test.pvalues.shape):
        low, high = test.interval(motif, part, False, 0.8)
        assert (low > 0 or high < 0) == (test.pvalues[motif, part] <= 0.2)


@pytest.mark.parametrize(("factor", "is_warned"), [(1e6, False), (1e10, True), (1e14, True)])
def test_a_contrast_that_rounding_hides_gets_a_warning_which_says_so(factor, is_warned):
    levels = np.repeat(list("ABC"), 4)
    weights = np.random.default_rng(0).uniform(1, 2, levels.size) * np.where(levels == "C", factor, 1)
    networks = [weight * (1 - np.eye(4)) for weight in weights]
    options = {"motifs": "edge", "weighted": True, "normalize": False, "n_resamples": 99, "rng": 0}
    of_a_and_b, *with_c = nm.regress(networks, pd.DataFrame({"level": levels}), "level", **options)["edge"].parts
    assert any("rounding" in warning for warning in of_a_and_b.warnings) == is_warned
    assert not any("Nothing varies" in warning for warning in of_a_and_b.warnings)
    assert not any("rounding" in warning for part in with_c for warning in part.warnings)


def test_two_levels_of_different_sizes_are_no_more_significant_than_by_themselves():
    """Welch's test gives 0.01 for the first two, and the exact one 0.2. The third really differs from the second."""
    levels = np.repeat([0, 1, 2], [8, 30, 40])
    values = np.concatenate([np.zeros(32), np.ones(6), np.linspace(-0.8, 0.8, 40) - 0.07])[:, None, None]
    test = permutation_test(LinearModel(levels, True, np.ones((78, 1))), values, 1999, 0)
    alone = permutation_test(LinearModel(levels[:38], True, np.ones((38, 1))), values[:38], 1999, 0)
    assert alone.pvalues[0, 0] > 0.15
    assert test.pvalues[0, 0] == test.motif_pvalues[0, 0] == test.adjusted_pvalues[0, 0] == alone.pvalues[0, 0]
    assert test.interval(0, 0, False, 0.95)[0] <= 0
    assert test.strongest[0] == 2 == test.motif_pvalues[0].argmin()


@pytest.mark.parametrize("seed", range(6))
def test_the_strongest_parts_interval_agrees_with_its_pvalue(seed):
    rng = np.random.default_rng(seed)
    levels = np.repeat([0, 1, 2], rng.integers(4, 20, 3))
    values = rng.poisson(0.3 + 0.5 * (levels == 2)[:, None, None], (levels.size, 5, 2)).astype(float)
    test = permutation_test(LinearModel(levels, True, np.ones((levels.size, 1))), values, 199, seed)
    for motif, part in enumerate(test.strongest.tolist()):
        low, high = test.interval(motif, part, True, 0.8)
        assert (low > 0 or high < 0) == (test.motif_pvalues[motif, part] <= 0.2)
        assert test.motif_pvalues[motif, part] == test.motif_pvalues[motif].min()


def test_a_tiny_level_that_hides_a_finding_gets_a_warning():
    levels = np.repeat(list("ABC"), [20, 20, 2])
    weights = 10 + np.concatenate([np.linspace(-1.7, 1.7, 20), np.linspace(-1.7, 1.7, 20) + 1.05, [-0.5, 1.5]])
    options = {"motifs": "edge", "weighted": True, "normalize": False, "n_resamples": 1999, "rng": 0}
    row = nm.regress([w * (1 - np.eye(4)) for w in weights], pd.DataFrame({"level": levels}), "level", **options)[
        "edge"
    ]
    assert 3 * row.parts[0].pvalue < 0.05 < row.pvalue
    assert any("Bonferroni" in warning for warning in row.warnings)
