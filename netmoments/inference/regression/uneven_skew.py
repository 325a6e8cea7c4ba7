"""Is the statistic of many columns skewed in a way that the permutations do not reproduce?

Let u[s] be the sum of weight times residual over the rows of subject s, or for one row if there are no subjects. The
skewness of a contrast's estimate is then

    g = sum(u^3) / sum(u^2)^(3/2).

Rearranged rows have the g of exchangeable errors. If one group's errors are more skewed or more spread than another's,
the observed g differs from that. By Edgeworth's expansion, a difference d moves the quantile z of a studentised
statistic by d (2 z^2 + 1) / 6. That is little for one test, but the greatest of many statistics lies far out.

One column says little about its g, so the mean is taken over the columns.
"""

import itertools

import numpy as np

from netmoments._types import Array
from netmoments.inference.regression.arrangements import Arrangements
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.uneven_spread import ENOUGH_ROWS, n_effective_rows

_MOST_COLUMNS = 500
_ARRANGEMENTS = 200
_SURE = 1.96  # standard deviations of the rearranged means, which chance passes once in twenty times
_STRONG = 1.0  # a skewness, which is half that of an exponential distribution
_NOTABLE_SHIFT = 0.2  # of the critical value, which about doubles the false findings


def is_unevenly_skewed(model: LinearModel, values: Array, arrangements: Arrangements) -> bool:
    """`values` are by row and column."""
    residuals = model.residuals(model.within_subjects(values))
    n_columns = residuals.shape[1]
    # The columns are thinned in the order of their sizes, so that their own order plays no part.
    by_size = np.argsort(np.square(residuals).sum(axis=0), kind="stable")
    residuals = residuals[:, by_size[:: -(-n_columns // _MOST_COLUMNS)]]
    rearranged = itertools.islice(itertools.chain.from_iterable(arrangements.of(residuals)), _ARRANGEMENTS)
    observed, *others = (mean_skewness(model, model.residuals(table)) for table in rearranged)
    difference = np.abs(observed - np.mean(others, axis=0))
    return bool((_is_notable(difference, n_columns) & (difference > _SURE * np.std(others, axis=0))).any())


def has_lopsided_visits(model: LinearModel, values: Array) -> bool:
    """Whether uneven weights within subjects make skewed values a skewed statistic, which flipped signs never are.

    Errors of one skewness gamma give g = gamma sum(w^3) / sum(w^2)^(3/2), for the weights w. That needs no estimate
    for each subject, and so is far steadier than the g of the residuals.
    """
    if model.subject_starts is None:
        return False
    gamma = _pooled_skewness(model.residuals(model.within_subjects(values)))
    of_design = (model.weights**3).sum(axis=1) / np.square(model.weights).sum(axis=1) ** 1.5
    return bool(_is_notable(np.abs(gamma * of_design), values.shape[1]).any())


def is_strongly_skewed(model: LinearModel, values: Array) -> bool:
    """Whether a few rows have so much skew that a harmful difference in it would often escape `is_unevenly_skewed`."""
    if n_effective_rows(model) >= ENOUGH_ROWS:
        return False
    has_subjects = model.subject_starts is not None  # whose residuals may mirror each other
    return abs(_pooled_skewness(values - values.mean(axis=0) if has_subjects else model.residuals(values))) > _STRONG


def _pooled_skewness(residuals: Array) -> float:
    spread = np.square(residuals).mean(axis=0) ** 1.5
    return float(np.divide((residuals**3).mean(axis=0), spread, out=np.zeros_like(spread), where=spread > 0).mean())


def _is_notable(difference: Array, n_columns: int) -> Array:
    from scipy.special import ndtri

    z = ndtri(1 - 0.025 / n_columns)
    return difference * (2 * z**2 + 1) / 6 > _NOTABLE_SHIFT


def mean_skewness(model: LinearModel, residuals: Array) -> Array:
    """For each contrast, the mean of g over the columns. A column without residuals has g = 0."""
    terms = model.weights[:, :, None] * residuals
    if model.subject_starts is not None:
        terms = np.add.reduceat(terms, model.subject_starts, axis=1)
    squares = np.square(terms)
    spread = squares.sum(axis=1) ** 1.5
    return np.divide((squares * terms).sum(axis=1), spread, out=np.zeros_like(spread), where=spread > 0).mean(axis=1)
