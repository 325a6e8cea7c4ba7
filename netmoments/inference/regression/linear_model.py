"""A linear model, and the contrasts of one effect in it.

The *effect* is a number, such as an age, or a *factor* with several levels, such as a group. A *contrast* is the slope
of the number, or the difference between two levels. Its least-squares estimate is a weighted sum of the rows' values,
whose weights depend on the model alone. So one `LinearModel` serves all motifs and all permutations.
"""

import itertools

import numpy as np

from netmoments._types import Array
from netmoments.inference.regression.sandwich import CR2, HC2

# Both are shares of a contrast's greatest weight.
_NEGLIGIBLE = 1e-8  # a row with less does not bear on the contrast
_ROUNDING = 1e-12  # a weight that is less is made 0, so that rounding gives it no sign


class LinearModel:
    """The model y = X b + Z g + error, where X codes the effect and Z is adjusted for. A row is a network.

    Parameters
    ----------
    effect
        A number for each row, or the number of its level if it is a factor.
    is_factor
        Whether the effect is a factor, whose levels are numbered from 0.
    others
        The columns Z, which include the constant unless there are subjects.
    subject_starts
        For repeated measures, where each subject's rows begin; they lie together. Each subject then has an intercept
        of its own.

    Attributes
    ----------
    pairs
        For each contrast, the later level and the earlier one that is taken from it. A slope has one contrast.
    weights
        By contrast and row, the w for which the least-squares estimate is w'y.
    basis
        Q, an orthonormal basis of the columns of Z and X.
    sandwich
        The estimator of the contrasts' variances: HC2, or CR2 if there are subjects.
    has_covariates
        Whether Z holds more than the constant.
    """

    def __init__(self, effect: Array, is_factor: bool, others: Array, subject_starts: Array | None = None) -> None:
        self.effect = effect
        self.is_factor = is_factor
        self.others = others
        self.subject_starts = subject_starts
        self.has_covariates = others.shape[1] > (1 if subject_starts is None else 0)
        if is_factor:
            n_levels = int(effect.max()) + 1
            self.pairs = [(later, earlier) for earlier, later in itertools.combinations(range(n_levels), 2)]
            effect_columns = np.eye(n_levels)[effect][:, 1:]  # an indicator for each level but the first
        else:
            self.pairs = [(0, 0)]
            effect_columns = effect[:, None]

        # With [Z X] = QR, the last rows of R⁻¹Q' give b. They need only the corner of R that belongs to X.
        self.basis, triangle = np.linalg.qr(self.within_subjects(np.hstack([others, effect_columns])))
        n_others = others.shape[1]
        coefficient_weights = np.linalg.solve(triangle[n_others:, n_others:], self.basis[:, n_others:].T)
        if is_factor:
            by_level = np.vstack([np.zeros(effect.size), coefficient_weights])
            self.weights = np.array([by_level[later] - by_level[earlier] for later, earlier in self.pairs])
        else:
            self.weights = coefficient_weights
        sizes = np.abs(self.weights)
        self._greatest_weights = sizes.max(axis=1, keepdims=True)
        self.weights[sizes < _ROUNDING * self._greatest_weights] = 0

        self.sandwich: HC2 | CR2
        if subject_starts is None:
            self.sandwich = HC2(self.basis, self.weights, self._strata())
        else:
            self.sandwich = CR2(self.basis, self.weights, subject_starts)

    @property
    def mixes_other_levels(self) -> bool:
        """Whether an arrangement brings a third level's rows into a contrast. A flip of signs moves no row."""
        return len(self.pairs) > 1 and self.subject_starts is None

    def _strata(self) -> Array:
        """By contrast, stratum and row: the sets of rows whose variances may differ, as those of Welch's groups do.

        They are a contrast's two levels and the rest, or the rows that raise a slope and those that lower it.
        """
        if not self.is_factor:
            return np.stack([self.weights > 0, self.weights < 0], axis=1)
        later, earlier = np.transpose(self.pairs)
        in_later = self.effect == later[:, None]
        in_earlier = self.effect == earlier[:, None]
        return np.stack([in_later, in_earlier, ~(in_later | in_earlier)], axis=1)

    def within_subjects(self, values: Array) -> Array:
        """Values by row and column, less each subject's mean, so that a subject is compared only with itself."""
        if self.subject_starts is None:
            return values
        sizes = np.diff(self.subject_starts, append=self.effect.size)
        means = np.add.reduceat(values, self.subject_starts) / sizes[:, None]
        return values - np.repeat(means, sizes, axis=0)

    def residuals(self, values: Array) -> Array:
        """(I - H) y, where H = QQ' is the hat matrix.

        The last two axes of the values y are row and column. If there are subjects, y must sum to 0 within each.
        """
        return values - self.basis @ (self.basis.T @ values)

    def directions(self) -> Array:
        """By contrast and row, x = w / w'w: the part of the contrast's column that the other columns cannot fit.

        So the fit in which the contrast is held at d below its estimate has the residuals e + d x.
        """
        return self.weights / np.square(self.weights).sum(axis=1, keepdims=True)

    def rests_on_few_rows(self, least_df: float) -> Array:
        """By contrast, whether rows with unequal weights leave its variance fewer degrees of freedom than this."""
        sizes = np.abs(self.weights) / self._greatest_weights
        are_unequal = ((sizes > _NEGLIGIBLE) & (sizes < 1 - _NEGLIGIBLE)).any(axis=1)
        return are_unequal & (self.sandwich.satterthwaite_df < least_df - _NEGLIGIBLE)

    def rows_without_residuals(self) -> Array:
        """The rows that bear on a contrast and are fitted exactly, so that nothing shows how they vary."""
        bears_on_contrast = np.abs(self.weights) > _NEGLIGIBLE * self._greatest_weights
        return np.flatnonzero((bears_on_contrast & self.sandwich.is_fitted_exactly).any(axis=0))
