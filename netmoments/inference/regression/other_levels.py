"""What a third level of a factor can do to the contrast of two others, although its effect and spread are taken out.

Its residuals are permuted into the contrast with their *shape*. If it has an outlier, or is mostly 0, the rest of them
lie close together. The permuted t is then small, so the observed one looks greater than it is. A second test therefore
permutes normal scores, which have no such shape, and a contrast is significant only if both tests say so.
"""

import numpy as np

from netmoments._types import Array
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.permutation import Limits, PermutationTest

_LEAST_SHARE = 1e-9  # of a column's greatest value. Residuals that are smaller have lost most of their digits


class BothShapesTest(PermutationTest):
    """Each p-value is the greater of the two tests', and each interval holds both of theirs."""

    def __init__(self, design: LinearModel, values: Array, n_resamples: int, seed: int) -> None:
        super().__init__(design, values, n_resamples, seed)
        self._of_scores = PermutationTest(design, values, n_resamples, seed, as_normal=True)
        self.pvalues = np.maximum(self.pvalues, self._of_scores.pvalues)
        self.motif_pvalues = np.maximum(self.motif_pvalues, self._of_scores.motif_pvalues)
        self.adjusted_pvalues = np.maximum(self.adjusted_pvalues, self._of_scores.adjusted_pvalues)

    def interval(self, motif: int, part: int, is_simultaneous: bool, level: float) -> Limits:
        low, high = super().interval(motif, part, is_simultaneous, level)
        other_low, other_high = self._of_scores.interval(motif, part, is_simultaneous, level)
        return min(low, other_low), max(high, other_high)


def permutation_test(design: LinearModel, values: Array, n_resamples: int, seed: int) -> PermutationTest:
    """The test that suits the design."""
    return (BothShapesTest if design.mixes_other_levels else PermutationTest)(design, values, n_resamples, seed)


def are_dwarfed(values: Array, rows: Array) -> Array:
    """For each column, whether these rows vary, but are so small beside the others that rounding hides it."""
    own = values[rows]
    return (np.ptp(own, axis=0) > 0) & (np.abs(own).max(axis=0) < _LEAST_SHARE * np.abs(values).max(axis=0))
