"""P-values from replicates that are exchangeable with the observed data, and adjustments for many tests."""

import numpy as np

from netmoments._types import Array

_TIE = 1e-12  # values that differ by less than this share are equal, whatever the order of their sums


def share_at_least(values: Array, observed: Array) -> Array:
    """By column, the share of the rows that reach `observed`. The observed row is among them, so it is never 0."""
    return np.mean(values >= observed - _TIE * np.abs(observed), axis=0)


def pvalues(values: Array, alternative: str) -> Array:
    """Row 0 is observed. A two-sided p-value is twice the smaller tail."""
    greater, less = share_at_least(values, values[0]), share_at_least(-values, -values[0])
    return {"greater": greater, "less": less, "two-sided": np.minimum(2 * np.minimum(greater, less), 1)}[alternative]


def adjusted_by_maximum(scores: Array, alternative: str) -> Array:
    """Westfall and Young's adjustment: how often a row's most extreme score reaches each observed one, in row 0."""
    extremes = {"greater": scores, "less": -scores, "two-sided": np.abs(scores)}[alternative]
    return share_at_least(extremes.max(axis=1, keepdims=True), extremes[0])


def holm(raw: Array) -> Array:
    """Holm's adjustment, which bounds the chance of any false rejection."""
    order, adjusted = np.argsort(raw, kind="stable"), np.empty(raw.size)
    adjusted[order] = np.minimum(np.maximum.accumulate(raw[order] * np.arange(raw.size, 0, -1)), 1)
    return adjusted
