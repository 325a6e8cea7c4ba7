"""Are the values of many columns more spread in some rows than in others, while the rows are few?

A studentised statistic allows for unequal spreads near the centre of its law. But the greatest of many statistics lies
far out, where that depends on the shape of the values in the few rows that spread most.

A row's spread is the mean, over the columns, of its squared residual as a share of the column's. The logarithms of the
spreads are regressed on the model's own design and on the squares of its weights, which are large at both ends of a
slope. Fisher's F says whether the spreads follow those.

The harm comes where the spread leaves the estimate's variance in fewer rows. With weights w and standard deviations s,
the *effective number* of rows is sum((w s)^2)^2 / sum((w s)^4), and the permutations see only that with equal s.
"""

import math

import numpy as np

from netmoments._types import Array
from netmoments.inference.regression.linear_model import LinearModel

_NOTABLE_RATIO = 1.5  # of two rows' variances, or of the numbers of values whose means they are
ENOUGH_ROWS = 100  # effective ones, from which the statistic is near enough to normal
_LEVEL = 0.01


def is_unevenly_spread(model: LinearModel, values: Array) -> bool:
    """`values` are by row and column."""
    from scipy.linalg import orth
    from scipy.special import fdtrc

    basis = orth(np.column_stack([model.basis, np.square(model.weights / np.abs(model.weights).max()).T]), rcond=1e-9)
    n_rows, n_terms = basis.shape
    if not _is_judged(model) or n_terms == n_rows:
        return False
    squares = np.square(model.residuals(values))
    totals = squares.sum(axis=0)
    if not totals.any():
        return False
    spreads = (squares[:, totals > 0] / totals[totals > 0]).mean(axis=1)
    logarithms = np.log(np.maximum(spreads, 1e-6 / n_rows))
    fitted = basis @ (basis.T @ logarithms)
    unexplained = logarithms - fitted
    if np.ptp(fitted) <= math.log(_NOTABLE_RATIO):
        return False
    squared_weights = np.square(model.weights)
    if (_effective_numbers(squared_weights * np.exp(fitted)) >= _effective_numbers(squared_weights)).all():
        return False
    f = fitted.var() / (n_terms - 1) / max(unexplained.var() / (n_rows - n_terms), 1e-300)
    return bool(fdtrc(n_terms - 1, n_rows - n_terms, f) < _LEVEL)


def has_uneven_means(model: LinearModel, n_averaged: Array) -> bool:
    """Whether the number of values of which each row is the mean follows the design. Such rows differ in shape too."""
    return _is_judged(model) and bool(np.ptp(_fitted(model, np.log(n_averaged))) > math.log(_NOTABLE_RATIO))


def _is_judged(model: LinearModel) -> bool:
    """Many rows need no check. Nor do those within subjects, whose residuals mirror each other."""
    n_rows, n_terms = model.basis.shape
    return model.subject_starts is None and n_effective_rows(model) < ENOUGH_ROWS and 1 < n_terms < n_rows


def n_effective_rows(model: LinearModel) -> float:
    """The effective number of equally spread rows, for the contrast that has the fewest."""
    return float(_effective_numbers(np.square(model.weights)).min())


def _effective_numbers(variances: Array) -> Array:
    """By contrast, from each row's part in its variance."""
    return variances.sum(axis=1) ** 2 / np.square(variances).sum(axis=1)


def _fitted(model: LinearModel, by_row: Array) -> Array:
    return by_row - model.residuals(by_row[:, None])[:, 0]
