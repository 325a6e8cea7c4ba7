"""Formulas at the ends of their ranges, where a term is 0 or a limit binds."""

import numpy as np
import pytest

from netmoments.inference.curvature.quadratic import Quadratic
from netmoments.inference.laws import Unseen
from netmoments.inference.regression import uneven_skew
from netmoments.ustat.laws import ScoreAtNull


@pytest.mark.parametrize("cubic", [(0.1, 0.0), (0.0, 0.1), (0.1, 0.2), (0.0, 0.0)])
def test_a_cubic_term_on_either_side_enters_an_array_of_limits(cubic):
    quadratic = Quadratic(1.0, np.array([0.6, 0.8]), np.array([0.2, 0.0]), cubic=cubic)
    assert quadratic.extreme(np.array([-2.0, 2.0])) == pytest.approx([quadratic.extreme(-2.0), quadratic.extreme(2.0)])


def test_a_null_value_at_the_estimate_gives_finite_limits():
    law = ScoreAtNull(1.0, 0.1, Unseen(1.0, 0.1), null_value=1.0, null_variance=0.04)
    assert np.isfinite([law.limit(-2.0), law.limit(2.0)]).all()


def test_a_column_that_never_varies_adds_no_skewness():
    residuals = np.array([[-1.0, 0], [-1, 0], [2, 0]])
    assert uneven_skew._pooled_skewness(residuals) == pytest.approx(2 / 2**1.5 / 2)
