"""What a third level of a factor can do to the contrast of two others, although its effect and spread are taken out.

Its residuals are permuted into the contrast with their *shape*, which may not be that of the two. So a contrast must
also pass two further tests, in which that shape plays no part.

- If the third level has an outlier, or is mostly 0, the rest of its residuals lie close together. The permuted t is
  then too small. One test therefore permutes normal scores in the place of all the residuals.
- If the two are skewed and differ in size, their t is skewed, and the third level hides that. The other test therefore
  takes those two levels alone. Without covariates it is exact.
"""

import math

import numpy as np

from netmoments._types import Array
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.permutation import Limits, PermutationTest

_LEAST_SHARE = 1e-9  # of a column's greatest value. Residuals that are smaller have lost most of their digits
_FEWEST_SPLITS = 200  # with fewer, two levels alone could not give a small p-value however far apart they lay


class GuardedTest(PermutationTest):
    """Each p-value is the greatest of the tests', and each interval holds all of theirs.

    A motif's strongest part is the one with the least p-value, which may not have the greatest statistic.
    """

    def __init__(self, design: LinearModel, values: Array, n_resamples: int, seed: int) -> None:
        self._of_pairs = {
            contrast: _test_of_two_levels(design.effect, pair, values, n_resamples, seed)
            for contrast, pair in enumerate(design.pairs)
            if _is_tested_alone(design, pair)
        }
        self._test_all_levels(design, values, n_resamples, seed, None)
        motifs = np.arange(self._n_motifs)
        is_outdone = self.motif_pvalues.min(axis=1) < self.motif_pvalues[motifs, self.strongest]
        if is_outdone.any():
            strongest = np.where(is_outdone, self.motif_pvalues.argmin(axis=1), self.strongest)
            self._test_all_levels(design, values, n_resamples, seed, strongest)
        self.motif_pvalues = np.maximum(self.motif_pvalues, self.motif_pvalues[motifs, self.strongest, None])
        self.adjusted_pvalues = np.maximum(self.adjusted_pvalues, self.motif_pvalues)

    def _test_all_levels(
        self, design: LinearModel, values: Array, n_resamples: int, seed: int, strongest: Array | None
    ) -> None:
        super().__init__(design, values, n_resamples, seed, strongest=strongest)
        self._of_scores = PermutationTest(design, values, n_resamples, seed, as_normal=True, strongest=strongest)
        alone = np.zeros(self.pvalues.shape)  # the p-values of two levels by themselves, or else 0
        for contrast, test in self._of_pairs.items():
            alone[:, contrast :: len(design.pairs)] = test.pvalues
        self.pvalues = np.max([self.pvalues, self._of_scores.pvalues, alone], axis=0)
        self.motif_pvalues = np.max([self.motif_pvalues, self._of_scores.motif_pvalues, alone], axis=0)
        self.adjusted_pvalues = np.max([self.adjusted_pvalues, self._of_scores.adjusted_pvalues, alone], axis=0)

    def interval(self, motif: int, part: int, is_simultaneous: bool, level: float) -> Limits:
        asked = motif, part, is_simultaneous, level
        intervals = [super().interval(*asked), self._of_scores.interval(*asked)]
        cut, contrast = divmod(part, len(self._model.pairs))
        if contrast in self._of_pairs:
            intervals.append(self._of_pairs[contrast].interval(motif, cut, False, level))
        lows, highs = zip(*intervals, strict=True)
        return min(lows), max(highs)


def _is_tested_alone(design: LinearModel, pair: tuple[int, int]) -> bool:
    """Between levels of one size, t is symmetric whatever their shape. Covariates need all the levels."""
    first, second = np.bincount(design.effect)[list(pair)].tolist()
    return not design.has_covariates and first != second and math.comb(first + second, first) >= _FEWEST_SPLITS


def _test_of_two_levels(
    levels: Array, pair: tuple[int, int], values: Array, n_resamples: int, seed: int
) -> PermutationTest:
    """The `pair` has the later level first."""
    rows = np.isin(levels, pair)
    is_later = (levels[rows] == pair[0]).astype(int)
    return PermutationTest(LinearModel(is_later, True, np.ones((is_later.size, 1))), values[rows], n_resamples, seed)


def permutation_test(design: LinearModel, values: Array, n_resamples: int, seed: int) -> PermutationTest:
    """The test that suits the design."""
    return (GuardedTest if design.mixes_other_levels else PermutationTest)(design, values, n_resamples, seed)


def are_dwarfed(values: Array, rows: Array) -> Array:
    """For each column, whether these rows vary, but are so small beside the others that rounding hides it."""
    own = values[rows]
    return (np.ptp(own, axis=0) > 0) & (np.abs(own).max(axis=0) < _LEAST_SHARE * np.abs(values).max(axis=0))
