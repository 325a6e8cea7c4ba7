"""Westfall and Young's step-down max-T p-values, from batches of resampled statistics."""

import numpy as np

from netmoments._types import Array
from netmoments.inference.regression.statistic import to_reach


class StepDown:
    """P-values that bound the chance of any false rejection in a family. `observed` is by family and test.

    A test's p-value is the share of arrangements in which it, or a test with a smaller observed statistic, reaches its
    observed statistic; or the p-value of a stronger test, if that is greater. So the tests of effects that are far from
    their nulls cost the others no power.
    """

    def __init__(self, observed: Array) -> None:
        self._shape = observed.shape
        self._families = np.arange(len(observed))[:, None]
        self._weakest_first = np.argsort(observed, axis=1)
        self._thresholds = to_reach(observed[self._families, self._weakest_first])
        self._n_reaching = np.zeros(observed.shape)
        self._n_arrangements = 0

    def count(self, statistics: Array) -> None:
        """Take in a batch of arrangements, each with its statistics in the order of the observed ones."""
        ordered = statistics.reshape(-1, *self._shape)[:, self._families, self._weakest_first]
        self._n_reaching += (np.maximum.accumulate(ordered, axis=2) >= self._thresholds).sum(axis=0)
        self._n_arrangements += len(statistics)

    def pvalues(self) -> Array:
        strongest_first = self._n_reaching[:, ::-1] / self._n_arrangements
        pvalues = np.empty(self._shape)
        pvalues[self._families, self._weakest_first[:, ::-1]] = np.maximum.accumulate(strongest_first, axis=1)
        return pvalues
