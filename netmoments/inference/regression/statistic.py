"""What is a contrast's studentised statistic in each arrangement, under any hypothesis about the contrast?

The hypothesis that a contrast lies d below its estimate leaves the residuals e + d x, where e are those of the full
model and x is the contrast's direction (see `LinearModel.directions`). Freedman and Lane's test rearranges these. They
hold no other contrast's effect, however great that is. An arrangement's estimate is linear in d and its variance is
quadratic, so five coefficients give its statistic under every hypothesis.

A *column* is one set of values to be explained, such as a motif's densities, with a row for each network.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.inference.regression.arrangements import Arrangements
from netmoments.inference.regression.linear_model import LinearModel

ROUNDING = 1e-12  # of a column's greatest value: what is smaller counts as 0
_TIE = 1e-8  # statistics that differ by less are equal, whatever the order of their sums
_SAME_DF = 1e-6  # degrees of freedom that differ by less are equal
_DIGITS = 8  # standardised residuals that agree in so many are tied
_TINY = 1e-300  # keeps a divisor above 0


class StatisticPolynomials(NamedTuple):
    """At the distance d, an arrangement's estimate is a0 + a1 d, and a stratum's variance is c0 + 2 c1 d + c2 d².

    All are by arrangement, contrast, stratum and column, with a length of 1 along an axis that does not matter.
    """

    a0: Array
    a1: Array
    c0: Array
    c1: Array
    c2: Array

    def of_arrangements(self, arrangements: Array) -> "StatisticPolynomials":
        return StatisticPolynomials(*(coefficient[arrangements] for coefficient in self))

    def of_column(self, column: int) -> "StatisticPolynomials":
        """a1 and c2 come from the directions alone, so they are the same in all columns."""
        a0, a1, c0, c1, c2 = self
        return StatisticPolynomials(a0[..., [column]], a1, c0[..., [column]], c1[..., [column]], c2)


class ContrastStatistic:
    """The statistic of some of a model's `contrasts`, given the full model's `residuals` by row and column.

    `observed` and `arranged` give its polynomials, and `at` evaluates them under a hypothesis.
    """

    def __init__(self, model: LinearModel, residuals: Array, contrasts: slice = slice(None)) -> None:
        self._model = model
        self._residuals = residuals
        self._contrasts = contrasts
        self._directions = model.directions()[contrasts]

        # These three set the floor under a variance. A row's residual counts as far as the row bears on the contrast.
        sizes = np.abs(model.weights[contrasts])
        relative_weights = sizes / sizes.max(axis=1, keepdims=True)
        greatest_residuals = [(weights[:, None] * np.abs(residuals)).max(axis=0) for weights in relative_weights]
        self._greatest_residual = np.array(greatest_residuals)[:, None]
        self._greatest_direction = np.abs(self._directions).max(axis=1)[:, None, None]
        self._expected_variance = model.sandwich.expected[contrasts, :, None]

        every_df = model.sandwich.df_of_strata
        self._df_of_strata = every_df[contrasts, :, None]
        self.is_balanced = bool(np.ptp(every_df[np.isfinite(every_df)]) < _SAME_DF)

    def observed(self) -> StatisticPolynomials:
        """The polynomials of the observed arrangement, as a batch of one."""
        return self._polynomials(self._beside_directions(self._residuals)[None])

    def arranged(self, arrangements: Arrangements, *, as_normal: bool = False) -> Iterator[StatisticPolynomials]:
        """The polynomials of all arrangements, in batches. The observed one comes first.

        `as_normal` rearranges normal scores in the place of the residuals, as `other_levels` explains.
        """
        residuals, by_contrast = self.to_be_arranged(arrangements)
        if as_normal:
            residuals = _normal_scores(residuals, arrangements.order)
        batches = arrangements.of(self._beside_directions(residuals))
        if residuals is self._residuals:
            yield from map(self._polynomials, batches)
            return
        next(batches)  # the observed arrangement keeps its own residuals
        yield self.observed()
        spreads = by_contrast[:, None]
        for a0, a1, c0, c1, c2 in map(self._polynomials, batches):
            yield StatisticPolynomials(a0 * spreads, a1, c0 * spreads**2, c1 * spreads, c2)

    def to_be_arranged(self, arrangements: Arrangements) -> tuple[Array, Array]:
        """The residuals that are rearranged, and by contrast and column the spread that multiplies them.

        With three or more levels, permuting would carry a third level's spread into the two that are contrasted. So
        each level's residuals are first brought to the root mean square of those two. They are permuted once, with a
        spread of 1, and then scaled for each contrast.
        """
        model = self._model
        if not model.mixes_other_levels:
            return self._residuals, np.ones((len(self._directions), self._residuals.shape[1]))
        rows_of_contrasts = [np.isin(model.effect, pair) for pair in model.pairs[self._contrasts]]
        spreads = np.array([_root_mean_square(self._residuals[rows]) for rows in rows_of_contrasts])
        return _standardised(self._residuals, model.effect, arrangements.order), spreads

    def _beside_directions(self, residuals: Array) -> Array:
        """The columns of e and then those of x, which are rearranged together."""
        return np.hstack([residuals, self._directions.T])

    def _polynomials(self, arranged: Array) -> StatisticPolynomials:
        """Refit the model to a batch of arrangements of e and x. With P an arrangement, a0 = w'Pe and a1 = w'Px."""
        n_columns = self._residuals.shape[1]
        weights = self._model.weights[self._contrasts]
        a0 = weights @ arranged[:, :, :n_columns]
        a1 = np.einsum("cr,arc->ac", weights, arranged[:, :, n_columns:])
        refitted = self._model.residuals(arranged)
        residuals = refitted[:, :, :n_columns]
        directions = refitted[:, :, n_columns:].swapaxes(1, 2)
        c0, c1, c2 = self._model.sandwich.polynomial(residuals, directions, self._contrasts)
        return StatisticPolynomials(a0[:, :, None], a1[:, :, None, None], c0, c1, c2)

    def at(self, polynomials: StatisticPolynomials, distances: Array) -> Array:
        """By arrangement, contrast and column, the size of t. The `distances` d are by contrast and column.

        A small group that varies much has few degrees of freedom, which most of its permutations would not have. So
        unless all strata have equally many, t is brought to a normal scale z:

            df = 1 / sum over the strata of (share of the variance)² / (df of the stratum)    (Welch, Satterthwaite)
            z = sqrt(df log(1 + t² / df)) (8 df + 1) / (8 df + 3)                             (Wallace, 1959)
        """
        a0, a1, c0, c1, c2 = polynomials
        d = distances[:, None]
        variance_of_strata = np.maximum(c0 + d * (2 * c1 + d * c2), self.floors(distances))
        variance = variance_of_strata.sum(axis=2)
        t_squared = np.square(a0 + a1 * d)[:, :, 0] / variance
        if self.is_balanced:
            return np.sqrt(t_squared)
        df = 1 / (np.square(variance_of_strata / variance[:, :, None]) / self._df_of_strata + _TINY).sum(axis=2)
        return np.sqrt(df * np.log1p(t_squared / df)) * (8 * df + 1) / (8 * df + 3)

    def floors(self, distances: Array) -> Array:
        """By contrast, stratum and column, the floor to which a variance that is lost in rounding is raised.

        Groups without spread then tie at a large t.
        """
        greatest_value = self._greatest_residual + np.abs(distances[:, None]) * self._greatest_direction
        return np.maximum(ROUNDING * self._expected_variance * np.square(greatest_value), _TINY)


def _root_mean_square(residuals: Array) -> Array:
    return np.sqrt(np.square(residuals).mean(axis=0))


def _standardised(residuals: Array, levels: Array, order: Array) -> Array:
    """Each level's residuals over their root mean square.

    Where they do not vary, evenly spaced values stand in for them, which go to the rows in the given `order`.
    """
    standardised = np.empty(residuals.shape)
    for level in np.unique(levels).tolist():
        rows = order[levels[order] == level]
        varies = _root_mean_square(residuals[rows]) > ROUNDING
        of_level = np.where(varies, residuals[rows], np.linspace(-1, 1, rows.size)[:, None])
        standardised[rows] = of_level / _root_mean_square(of_level)
    return standardised


def _normal_scores(standardised: Array, order: Array) -> Array:
    """In each column, Blom's score for each value's rank, with a root mean square of 1. Ties go by the `order`."""
    from scipy.special import ndtri

    n_rows = len(standardised)
    rising_scores = ndtri((np.arange(1, n_rows + 1) - 3 / 8) / (n_rows + 1 / 4))
    rising_rows = order[np.argsort(standardised[order].round(_DIGITS), axis=0, kind="stable")]
    scores = np.empty(standardised.shape)
    np.put_along_axis(scores, rising_rows, (rising_scores / _root_mean_square(rising_scores))[:, None], axis=0)
    return scores


def least_as_extreme(observed: Array) -> Array:
    """The least statistic that counts as being as extreme as the observed one, so that rounding breaks no tie."""
    return observed - _TIE * (1 + observed)
