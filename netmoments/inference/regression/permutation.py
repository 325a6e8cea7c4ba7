"""Freedman and Lane's permutation test of each contrast, its max-T p-values, and the intervals that invert it.

The values come by network, motif and *cut*, where a cut is one of the thresholds at which the networks were read. They
are indexed in two ways:

- Inside, by contrast and *column*. A column is one motif at one cut.
- For callers, by motif and *part*. A part is one contrast at one cut, and the contrasts of a cut lie together.
"""

import numpy as np

from netmoments._types import Array
from netmoments.execution.blas import blas_limit
from netmoments.inference.regression.arrangements import Arrangements
from netmoments.inference.regression.fitted import fitted_columns
from netmoments.inference.regression.inversion import distance_to_limit
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.statistic import (
    ROUNDING,
    ContrastStatistic,
    StatisticPolynomials,
    least_as_extreme,
)
from netmoments.inference.regression.step_down import StepDownMaxT

_COLUMNS_A_PASS = 16  # whose intervals are found together, from one pass over the arrangements
Limits = tuple[float, float]


class PermutationTest:
    """The test of every contrast of a linear model, on `values` that are by network, motif and cut.

    All contrasts, cuts and motifs share the same arrangements. The p-values are computed at once, and the intervals
    when they are asked for. `other_levels` alone gives `as_normal`, which rearranges normal scores of the residuals,
    and `strongest`, which names the part that is to stand for each motif.

    Attributes
    ----------
    estimates, standard_errors, pvalues
        By motif and part, each for that part alone.
    motif_pvalues
        By motif and part, the step-down max-T p-values within the motif, which allow for its other parts.
    adjusted_pvalues
        By motif and part, the step-down max-T p-values over all parts of all motifs.
    strongest
        By motif, the part with the greatest statistic, or the first of those that tie.
    least_pvalues
        By contrast, the p-value that even an infinite effect would get.
    arrangements, n_resamples
        Those that the test goes through, and their number but for the observed one.
    """

    def __init__(
        self,
        design: LinearModel,
        values: Array,
        n_resamples: int,
        seed: int,
        *,
        as_normal: bool = False,
        strongest: Array | None = None,
    ) -> None:
        self._as_normal = as_normal
        n_rows, self._n_motifs, self._n_cuts = values.shape
        self._model = design
        self._limits: dict[tuple[float, int, int, bool], Limits] = {}  # by level, contrast, column and simultaneity
        with blas_limit(1):  # the last digits must not depend on the number of threads
            fitted = fitted_columns(design, values.reshape(n_rows, -1))
            self._units, self._residuals, self._estimates, self._errors, _ = fitted
            self.estimates = self._by_motif(self._estimates * self._units)
            self.standard_errors = self._by_motif(self._errors * self._units)
            self.arrangements = Arrangements(design, self._residuals, n_resamples, seed)
            self._test(strongest)

    def _by_motif(self, array: Array) -> Array:
        """Turn the last two axes from contrast and column into motif and part."""
        return array.swapaxes(-1, -2).reshape(*array.shape[:-2], self._n_motifs, -1)

    def _test(self, strongest: Array | None) -> None:
        """Set the p-values, in one pass. The hypothesis of no effect lies at the distance d = estimate."""
        statistic = ContrastStatistic(self._model, self._residuals)
        observed = self._by_motif(statistic.at(statistic.observed(), self._estimates))[0]
        observed[self.estimates == 0] = 0  # between levels that never vary, it would be rounding over rounding
        ties_for_greatest = observed >= least_as_extreme(observed.max(axis=1, keepdims=True))
        self.strongest = ties_for_greatest.argmax(axis=1) if strongest is None else strongest
        is_strongest = np.arange(observed.shape[1]) == self.strongest[:, None]

        unadjusted = StepDownMaxT(observed.reshape(-1, 1))  # each part is a family of its own
        max_t_within_motif = StepDownMaxT(observed)
        max_t_over_all = StepDownMaxT(observed.reshape(1, -1))
        n_always_tied = np.zeros(len(self._model.pairs))
        n_beyond_strongest = np.zeros(self._n_motifs)
        max_t_of_others = []
        for polynomials in statistic.arranged(self.arrangements, as_normal=self._as_normal):
            statistics = self._by_motif(statistic.at(polynomials, self._estimates))
            for families in (unadjusted, max_t_within_motif, max_t_over_all):
                families.count(statistics)
            # |a1| = 1 only where an arrangement leaves the contrast's direction as it is, or reverses it. Such an
            # arrangement ties with the observed one however great the effect is.
            n_always_tied += (np.abs(polynomials.a1[:, :, 0, 0]) > 1 - ROUNDING).sum(axis=0)
            n_beyond_strongest += (statistics.max(axis=2) >= least_as_extreme(observed[is_strongest])).sum(axis=0)
            max_t_of_others.append(np.where(is_strongest, -np.inf, statistics).max(axis=2))

        # By arrangement and motif, the greatest statistic among all parts but the strongest.
        self._max_t_of_others = np.concatenate(max_t_of_others)
        n_arrangements = len(self._max_t_of_others)
        self.n_resamples = n_arrangements - 1
        self.pvalues = unadjusted.pvalues().reshape(observed.shape)
        self.motif_pvalues = max_t_within_motif.pvalues()
        self.motif_pvalues[is_strongest] = n_beyond_strongest / n_arrangements  # the same, unless that part was given
        self.adjusted_pvalues = np.maximum(max_t_over_all.pvalues().reshape(observed.shape), self.motif_pvalues)
        self.least_pvalues = n_always_tied / n_arrangements

    def interval(self, motif: int, part: int, is_simultaneous: bool, level: float) -> Limits:
        """The values of a part that the test does not reject. They exclude 0 if and only if p <= 1 - `level`.

        That p is the part's own p-value. If `is_simultaneous`, which only a motif's strongest part can be, it is the
        max-T p-value within the motif.
        """
        cut, contrast = divmod(part, len(self._model.pairs))
        column = motif * self._n_cuts + cut
        key = level, contrast, column, is_simultaneous
        if key not in self._limits:
            columns = self._columns_of_one_pass(contrast, column, is_simultaneous)
            with blas_limit(1):
                self._find_intervals(level, contrast, columns, is_simultaneous)
        return self._limits[key]

    def _columns_of_one_pass(self, contrast: int, column: int, is_simultaneous: bool) -> Array:
        """The columns whose intervals are found together with this one's, as a table will ask for them next."""
        if is_simultaneous:
            cuts, contrasts = np.divmod(self.strongest, len(self._model.pairs))
            strongest_columns = np.arange(self._n_motifs) * self._n_cuts + cuts
            columns = strongest_columns[contrasts == contrast]
        else:
            columns = np.arange(self._units.size)
        start = np.searchsorted(columns, column) // _COLUMNS_A_PASS * _COLUMNS_A_PASS
        return columns[start : start + _COLUMNS_A_PASS]

    def _find_intervals(self, level: float, contrast: int, columns: Array, is_simultaneous: bool) -> None:
        """Store the intervals of one contrast in these columns."""
        statistic = ContrastStatistic(self._model, self._residuals[:, columns], slice(contrast, contrast + 1))
        batches = statistic.arranged(self.arrangements, as_normal=self._as_normal)
        of_all_columns = StatisticPolynomials(*map(np.concatenate, zip(*batches, strict=True)))
        for place, column in enumerate(columns.tolist()):
            polynomials = of_all_columns.of_column(place)
            if is_simultaneous:
                max_t_of_others = self._max_t_of_others[:, column // self._n_cuts]
            else:
                max_t_of_others = np.full(self.n_resamples + 1, -np.inf)
            low = self._limit(-1, level, contrast, column, polynomials, max_t_of_others)
            high = self._limit(1, level, contrast, column, polynomials, max_t_of_others)
            self._limits[level, contrast, column, is_simultaneous] = low, high

    def _limit(
        self,
        side: int,
        level: float,
        contrast: int,
        column: int,
        polynomials: StatisticPolynomials,
        max_t_of_others: Array,
    ) -> float:
        """The lower limit if `side` is -1, and the upper one if it is 1.

        Each arrangement's statistic is raised to its `max_t_of_others`, which makes the p-value the max-T one.
        """
        estimate = float(self._estimates[contrast, column])
        error = float(self._errors[contrast, column])
        if not estimate and not error:
            return 0.0
        statistic = ContrastStatistic(self._model, self._residuals[:, [column]], slice(contrast, contrast + 1))

        def are_as_extreme(arrangements: Array, distance: float) -> Array:
            with_observed = polynomials.of_arrangements(np.append(0, arrangements))
            statistics = statistic.at(with_observed, np.array([[-side * distance]]))[:, 0, 0]
            return np.maximum(statistics[1:], max_t_of_others[arrangements]) >= least_as_extreme(statistics[0])

        distance = distance_to_limit(
            are_as_extreme, len(max_t_of_others), level, first=abs(estimate), step=error or abs(estimate)
        )
        if not error and distance < abs(estimate):  # the values do not vary, so it is due to the variance's floor alone
            distance = 0.0
        return (estimate + side * distance) * float(self._units[column])
