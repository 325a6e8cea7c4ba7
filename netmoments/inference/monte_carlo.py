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


def pvalues_of_every_row(values: Array, alternative: str) -> Array:
    """By column, the p-value that each row would have if it were the observed one."""
    n_rows, greater, less = len(values), np.empty(values.shape), np.empty(values.shape)
    for k, (column, ordered) in enumerate(zip(values.T, np.sort(values, axis=0).T, strict=True)):
        greater[:, k] = (n_rows - np.searchsorted(ordered, column, "left")) / n_rows
        less[:, k] = np.searchsorted(ordered, column, "right") / n_rows
    return {"greater": greater, "less": less, "two-sided": np.minimum(2 * np.minimum(greater, less), 1)}[alternative]


def adjusted_by_smallest(every_pvalue: Array, scores: Array, alternative: str) -> Array:
    """Westfall and Young's adjustment: how often a row's smallest p-value is as small as each observed one, in row 0.

    Ranks put all columns on one scale, however skewed some are. Of two equal p-values, the one with the more
    extreme score counts as the smaller. The result is exact if the scores treat all rows alike.
    """
    extremes = {"greater": scores, "less": -scores, "two-sided": np.abs(scores)}[alternative]
    smallest = every_pvalue.min(axis=1, keepdims=True)
    its_score = np.where(every_pvalue == smallest, extremes, -np.inf).max(axis=1, keepdims=True)
    observed, to_reach = every_pvalue[0], extremes[0] - _TIE * np.abs(extremes[0])
    beats = (smallest < observed) | ((smallest == observed) & (its_score >= to_reach))
    return np.maximum(beats.mean(axis=0), observed)


def holm(raw: Array) -> Array:
    """Holm's adjustment, which bounds the chance of any false rejection."""
    order, adjusted = np.argsort(raw, kind="stable"), np.empty(raw.size)
    adjusted[order] = np.minimum(np.maximum.accumulate(raw[order] * np.arange(raw.size, 0, -1)), 1)
    return adjusted
