"""A linear model's contrasts, with standard errors that allow unequal spreads and repeated measures.

For two groups they are Welch's, and for matched pairs Student's.
"""

import dataclasses
import itertools
from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.ustat.laws import Law, normal_cdf

ROUNDING, _TINY = 1e-12, 1e-300
_WHOLE_LEVERAGE = 1 - 1e-9
_NO_FREEDOM = 0.02  # degrees, as when all of an effect lies in one subject
_AN_END = 0.25  # of the rows


@dataclasses.dataclass(eq=False)
class Student(Law):
    df: float

    def limit(self, z: Any) -> Any:
        from scipy.special import stdtrit

        return self.estimate - np.sign(z) * self.standard_error * stdtrit(self.df, normal_cdf(-abs(z)))


class Design:
    """A row is a network. Values come by arrangement, row and column, and results by arrangement, contrast and column.

    `effect` holds a number for each row, or the number of its level if it is a factor. `others` are the columns
    that are adjusted for, which include the constant. Rows of one subject lie together, and begin at `subjects`.
    """

    def __init__(self, effect: Array, is_factor: bool, others: Array, subjects: Array | None = None) -> None:
        self.effect, self.subjects = effect, subjects
        self.levels = effect if is_factor else np.zeros(effect.size, int)
        # Each later level less each earlier one.
        self.pairs = [(b, a) for a, b in itertools.combinations(range(int(self.levels.max()) + 1), 2)] or [(0, 0)]
        self._others = np.linalg.qr(self._within(others))[0] if others.size else others
        self.has_covariates = others.shape[1] > (subjects is None)
        columns = self.without_others(np.eye(self.levels.max() + 1)[effect][:, 1:] if is_factor else effect[:, None])
        own, triangle = np.linalg.qr(columns)
        slopes = np.linalg.solve(triangle, own.T)
        by_level = np.vstack([0 * slopes[0], slopes])
        self.weights = np.array([by_level[b] - by_level[a] for b, a in self.pairs]) if is_factor else slopes
        self._basis = np.hstack([self._others, own])
        self._for_variances = self._by_level() if subjects is None else self._by_subject(subjects)
        freedom = self._for_variances[1]
        # Where every variance has as many degrees of freedom as any other, t can be compared as it is.
        self.is_balanced = bool(np.ptp(freedom[freedom > 0]) < 1e-6) if (freedom > 0).any() else True

    def _within(self, values: Array) -> Array:
        """Less each subject's mean, so that a subject is compared only with itself."""
        if self.subjects is None:
            return values
        sizes = np.diff(self.subjects, append=self.effect.size)
        return values - np.repeat(np.add.reduceat(values, self.subjects) / sizes[:, None], sizes, axis=0)

    def without_others(self, values: Array) -> Array:
        """The residuals if there is no effect, which are what Freedman and Lane's test rearranges."""
        within = self._within(values)
        return within - self._others @ (self._others.T @ within)

    def rows_without_residuals(self) -> Array:
        """Those that bear on a contrast and are fitted exactly, so that nothing shows how they vary."""
        bears = (np.abs(self.weights) > 1e-8 * np.abs(self.weights).max(axis=1, keepdims=True)).any(axis=0)
        leverages = np.square(self._basis).sum(axis=1)
        if self.subjects is None:
            return np.flatnonzero(bears & (leverages > _WHOLE_LEVERAGE))
        return np.flatnonzero(bears) if (self._for_variances[1] < _NO_FREEDOM).any() else np.zeros(0, int)

    def _by_level(self) -> tuple[Array, Array]:
        """Weights on the squared residuals (HC2), and their degrees of freedom: for each level and for the rest."""
        kept = 1 - np.minimum(np.square(self._basis).sum(axis=1), _WHOLE_LEVERAGE)
        parts = [
            [self.levels == b, (self.levels == a) & (a != b), ~np.isin(self.levels, (a, b))] for b, a in self.pairs
        ]
        if not self.levels.any():  # a number's spread may differ between its two ends and its middle
            low, high = np.quantile(self.weights[0].round(12), [_AN_END, 1 - _AN_END])
            is_low, is_high = self.weights[0].round(12) <= low, self.weights[0].round(12) >= high
            parts = [[is_high, is_low & ~is_high, ~(is_low | is_high)]]
        squares = np.square(self.weights)[:, None] * np.array(parts)
        squares[squares < ROUNDING * squares.max()] = 0
        return (squares / kept).reshape(-1, kept.size), _freedom(squares, kept)

    def _by_subject(self, starts: Array) -> tuple[Array, Array]:
        """Weights on the residuals, whose sums by subject are squared (CR2), and their degrees of freedom."""
        adjusted, sizes, kept = [], [], []
        for basis, weights in zip(np.split(self._basis, starts[1:]), np.split(self.weights.T, starts[1:]), strict=True):
            shares, axes = np.linalg.eigh(np.eye(len(basis)) - basis @ basis.T)
            roots = np.where(shares > 1 - _WHOLE_LEVERAGE, np.maximum(shares, _TINY) ** -0.5, 0)
            adjusted.append(axes * roots @ axes.T @ weights)
            sizes.append(np.square(weights).sum(axis=0))
            kept.append(1 - np.square(basis.T @ weights).sum(axis=0) / np.maximum(sizes[-1], _TINY))
        return np.vstack(adjusted).T, _freedom(np.transpose(sizes)[:, None], np.transpose(kept)[:, None])

    def estimates(self, values: Array) -> tuple[Array, Array, Array]:
        """The contrasts, their variances, and Satterthwaite's degrees of freedom, from values without the others."""
        residuals, (weights, freedom) = values - self._basis @ (self._basis.T @ values), self._for_variances
        if self.subjects is None:
            parts = (weights @ np.square(residuals)).reshape(len(values), *freedom.shape, -1)
        else:
            sums = (np.add.reduceat(own[:, None] * residuals, self.subjects, axis=1) for own in weights)
            parts = np.stack([np.square(own).sum(axis=1, keepdims=True) for own in sums], axis=1)
        variances = parts.sum(axis=2)
        shares = np.square(parts / np.maximum(variances, _TINY)[:, :, None])
        reciprocal = (shares / np.where(freedom > 0, freedom, np.inf)[:, :, None]).sum(axis=2)
        return self.weights @ values, variances, 1 / np.where(reciprocal > 0, reciprocal, 1)

    def statistics(self, values: Array) -> Array:
        """The size of each t. Unless the design is balanced, it is brought to a normal scale by Wallace's formula.

        A small group that varies much has few degrees of freedom, which most permutations of it would not have.
        The sizes are rounded, so that equal arrangements tie. Groups without spread get a large value, not infinity.
        """
        estimates, variances, df = self.estimates(values)
        least = ROUNDING * np.square(self.weights).sum(axis=1)[:, None] * np.square(values[0]).max(axis=0)
        squares = np.square(estimates) / np.maximum(variances, np.maximum(least, _TINY))
        if self.is_balanced:
            return np.round(np.sqrt(squares), 7)
        return np.round(np.sqrt(df * np.log1p(squares / df)) * (8 * df + 1) / (8 * df + 3), 7)


def _freedom(sizes: Array, kept: Array) -> Array:
    """How many equal terms a sum with these weights is worth, less the share that the fit uses up."""
    return sizes.sum(axis=-1) * (sizes * kept).sum(axis=-1) / np.maximum(np.square(sizes).sum(axis=-1), _TINY)
