"""Each law against scipy, or against the equation that defines it."""

import math

import numpy as np
import pytest
from scipy.stats import binom, chi2, norm, poisson, t

from netmoments.ustat import laws

Z = np.array([-2.5, -1.0, -0.2, 0.3, 1.5, 3.0])


def test_the_normal_functions():
    assert [laws.normal_cdf(float(z)) for z in Z] == pytest.approx(norm.cdf(Z))
    assert laws.normal_cdf(Z) == pytest.approx(norm.cdf(Z))
    assert laws.normal_density(Z) == pytest.approx(norm.pdf(Z))
    assert laws.normal_density(1e200) < 1e-300
    assert [laws.clip(value, 1, 2) for value in (0, 1.5, 3.0)] == [1, 1.5, 2]
    assert laws.clip(np.array([0, 3]), 1).tolist() == [1, 3]


def test_fishers_series_leaves_only_its_third_term():
    third_term = (3 * Z**7 + 19 * Z**5 + 17 * Z**3 - 15 * Z) / 384 / 200**3
    assert t.ppf(norm.cdf(Z), 200) - laws.t_quantile(Z, 1 / 200) == pytest.approx(third_term, rel=0.02, abs=1e-9)


def test_halls_law_without_skew_is_the_normal():
    law = laws.Hall(1.0, 2.0)
    assert law.limit(Z) == pytest.approx(1 + 2 * Z)
    assert law.cdf(Z) == pytest.approx(norm.cdf(Z), rel=1e-10)
    assert law.tails(4.0) == pytest.approx((norm.cdf(-1.5), norm.cdf(1.5)), rel=1e-10)
    assert law.tails(-39.0)[1] == pytest.approx(norm.cdf(-20), rel=1e-9, abs=0)
    assert laws.Hall(1.0, 0.0).tails(1.0) == pytest.approx((1, 1))


@pytest.mark.parametrize("a", [-0.2, 0.2])
@pytest.mark.parametrize("z", Z)
def test_halls_law_inverts_his_cubic_on_the_short_side(a, z):
    studentised = (1 - laws.Hall(1.0, 2.0, a, 0.1, 0.05).limit(z)) / 2
    quantile = laws.t_quantile(z, 0.05)
    x = a * (quantile + 0.1)
    if x < 0:
        assert studentised + a * studentised**2 + a * a * studentised**3 / 3 + 0.1 == pytest.approx(-quantile)
    else:
        assert -studentised == pytest.approx((quantile + 0.1) * (1 + x + x**2 + x**3))


def test_the_cornish_fisher_law():
    law = laws.CornishFisher(1.0, 2.0, 0.1, 0.05)
    assert law.limit(3.0) == pytest.approx(1 + 2 * 3.95)
    below = norm.cdf(1.5) + norm.pdf(1.5) * 0.275
    assert law.tails(-2.0) == pytest.approx((below, 1 - below))
    assert law.cdf(np.array([-np.inf, 3.0, np.inf])) == pytest.approx([0, 1, 1])
    assert laws.CornishFisher(1.0, 2.0, -1.0, 0.0).cdf(np.array(-2.0)) == 0


def test_a_tabulated_law():
    law = laws.Tabulated(1.0, 2.0, np.array([-1.0, 3.0]), np.array([0.1, 0.9]))
    assert law.limit(norm.ppf(0.3)) == pytest.approx(1 - 2 * 2)
    assert law.cdf(np.array([-2, 0, 4])) == pytest.approx([0, 0.3, 1])
    assert law.tails(-3.0) == pytest.approx((0.7, 0.3))


def test_a_constant_kernel_gets_the_binomial_bound():
    law = laws.Constant(2.0, 0.0, 10, 1.0, 6.0)
    assert law.tails(3.0) == pytest.approx((binom.pmf(0, 10, 0.25), 1))
    assert law.tails(1.5) == pytest.approx((1, binom.pmf(0, 10, 0.5)))
    assert law.tails(2.0) == laws.Constant(2.0, 0.0, 10, 1.0, math.inf).tails(9.0) == (1, 1)
    assert law.limit(np.array([norm.ppf(0.5**10), 0, norm.isf(0.75**10)])) == pytest.approx([1.5, 2, 3])
    assert laws.Constant(2.0, 0.0, 3, 1.0, 6.0).tails(7.0) == (0, 1)


@pytest.mark.parametrize("side", [-1, 1])
def test_towards_the_null_a_limit_solves_wilsons_equation(side):
    inner = laws.Hall(1.0, 0.5)
    law = laws.ScoreAtNull(1.0, 0.5, inner, 1.0 + 4 * side, 2.25)
    for z in (0.5, 2.0, 4.0):
        distance = side * (law.limit(side * z) - 1)
        assert distance == pytest.approx(z * math.sqrt(np.interp(distance, [0, 4], [0.25, 2.25])))
        assert law.limit(-side * z) == pytest.approx(inner.limit(-side * z))
    skewed = laws.Hall(1.0, 0.5, 0.0, 0.3 * side)
    assert laws.ScoreAtNull(1.0, 0.5, skewed, 1.0 + side, 0.25).limit(Z) == pytest.approx(skewed.limit(Z))
    assert laws.ScoreAtNull(1.0, 0.5, skewed, 1.0 + side, 1.0).limit(-0.1 * side) == 1


def test_a_nonnegative_target_is_tested_by_the_heavier_of_two_tails():
    inner = laws.Hall(12.0, 1.0)
    law = laws.NonNegative(12.0, 1.0, inner, 18.0)
    assert law.tails(0.0) == pytest.approx((1, chi2.sf(5, 1)))
    assert law.tails(11.0) == pytest.approx(inner.tails(11.0))
    assert law.limit(np.array([-2.0, -1.9, 2.0])) == pytest.approx([0, 10.1, 14])
    # At a mean of 2, the count 6 gives 1 + ((6 - 2)^2 - 6) / 2 = 6, which is the nearest to 5.
    assert laws.NonNegative(12.0, 1.0, inner, 18.0, 2.0)._poisson_tail(5.0) == pytest.approx(poisson.sf(5, 2))
    assert laws.NonNegative(12.0, 1.0, inner, 18.0, 0.5).tails(0.0)[1] == pytest.approx(chi2.sf(5, 1))
    assert laws.NonNegative(12.0, 1.0, inner, 18.0, 0.2).tails(0.0)[1] == pytest.approx(chi2.sf(5, 1))
    assert laws.NonNegative(57.0, 1.0, inner, 18.0, 0.5).tails(0.0)[1] == pytest.approx(poisson.sf(3, 0.5))
    assert laws.NonNegative(-9.0, 1.0, inner, 18.0, 0.0).tails(0.0) == (1, 1)
    assert laws.NonNegative(12.0, 1.0, inner, 0.0).limit(-3.0) == 9


def test_a_rescaled_law():
    law = laws.Rescaled(1.0, 6.0, laws.Hall(0.0, 2.0, 0.1), 3.0)
    direct = laws.Hall(1.0, 6.0, 0.1)
    assert law.limit(Z) == pytest.approx(direct.limit(Z))
    assert law.cdf(Z) == pytest.approx(direct.cdf(Z))
    assert law.tails(5.0) == pytest.approx(direct.tails(5.0))


def test_the_smoother_and_the_bounds():
    law = laws.adjust(laws.Hall(1.0, 2.0), (-3.0, 4.0), 0.5, 20, 400, 7)
    smoother = math.sqrt(0.5 * math.log(20) / 20) * np.random.default_rng([7, 1]).standard_normal()
    assert law.limit(Z) == pytest.approx(np.clip(1 + 2 * (Z + smoother), -3, 4))
    for bound in (-3.0, 4.0):
        assert law.tails(bound)[0] == pytest.approx(norm.cdf((1 - bound) / 2 + smoother))
    assert (law.tails(-3.1), law.tails(4.1)) == ((1, 0), (0, 1))


def test_a_squared_lengths_upper_limit_is_the_square_of_the_lengths():
    length, variance = 0.3, 0.25
    estimate = length**2 - variance
    law = laws.NonNegative(estimate, 0.1, laws.Hall(estimate, 0.1), 1.0, np.inf, variance, 2 * length * variance**0.5)
    assert law.limit(2.0) == pytest.approx((length + 2 * variance**0.5) ** 2)
    assert (np.diff(law.limit(np.linspace(-4, 4, 81))) >= 0).all()


def test_a_target_that_may_be_zero_keeps_its_upper_limits():
    law = laws.NonNegative(0.1, 1.0, laws.Hall(0.1, 1.0, 0.0, 0.0), null_variance=100.0)
    assert law.limit(np.array([-0.05, 0.05, 0.5])) == pytest.approx([0.05, 0.15, 0.6])
    law = laws.NonNegative(-0.1, 1.0, laws.Hall(-0.1, 1.0, 0.0, 0.0), null_variance=0.01)
    assert law.limit(np.array([0.5, 0.9])) == pytest.approx([0.4, 0.8])
