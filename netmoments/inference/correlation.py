"""The correlations between statistics of one network."""

import numpy as np

from netmoments._types import Array
from netmoments.counting.tally import Terms
from netmoments.inference.sums import sums_of


def correlations(statistics: list[tuple[Terms, float]], density: float) -> Array:
    """The correlation matrix of statistics given as linear terms and a standard error."""

    def variance(terms: Terms) -> float:
        # The floor under exact counts ignores that one motif's copies contain another's.
        sums = sums_of(terms, density, None)
        return sums.variance if any(tally.design for _, tally in terms) else max(sums.plain_variance, 0.0)

    matrix = np.eye(len(statistics))
    scaled = [[(weight / error, tally) for weight, tally in terms] if error else [] for terms, error in statistics]
    for i, j in zip(*np.triu_indices(len(scaled), 1), strict=True):
        if scaled[i] and scaled[j]:
            added, subtracted = (variance([*scaled[i], *((sign * w, t) for w, t in scaled[j])]) for sign in (1, -1))
            matrix[i, j] = matrix[j, i] = (added - subtracted) / (added + subtracted or 1.0)
    values, vectors = np.linalg.eigh(matrix)  # estimated pair by pair, it may fall short of positive
    matrix = (vectors * np.maximum(values, 0)) @ vectors.T
    return matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
