"""Which trait of the data, if any, makes the permutations a poor guide to the greatest of many statistics?

The test is exact where the rows have one distribution. Otherwise it rests on an approximation, which is good near the
centre of the statistic's law and poor far out, where the greatest of many lies.
"""

import enum

from netmoments._types import Array
from netmoments.inference.regression.arrangements import Arrangements
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.uneven_skew import has_lopsided_visits, is_strongly_skewed, is_unevenly_skewed
from netmoments.inference.regression.uneven_spread import has_uneven_means, is_unevenly_spread


class Hazard(enum.Enum):
    """A cause of false findings. Those with the plainest remedies come first."""

    UNEVEN_MEANS = enum.auto()
    LOPSIDED_VISITS = enum.auto()
    UNEVEN_SKEW = enum.auto()
    UNEVEN_SPREAD = enum.auto()
    STRONG_SKEW = enum.auto()


def first_hazard(
    model: LinearModel, values: Array, arrangements: Arrangements, n_averaged: Array | None
) -> Hazard | None:
    """`values` are by row and column. If the rows are subjects' means, `n_averaged` is the number in each."""
    if n_averaged is not None and has_uneven_means(model, n_averaged):
        return Hazard.UNEVEN_MEANS
    if has_lopsided_visits(model, values):
        return Hazard.LOPSIDED_VISITS
    if is_unevenly_skewed(model, values, arrangements):
        return Hazard.UNEVEN_SKEW
    if is_unevenly_spread(model, values):
        return Hazard.UNEVEN_SPREAD
    if is_strongly_skewed(model, values):
        return Hazard.STRONG_SKEW
    return None
