"""The paper's two baselines: the studentised resampling and subsampling bootstraps."""

import math
from collections.abc import Callable

import numpy as np

from netmoments._types import Array
from netmoments.ustat.laws import Hall, Law, Tabulated

BOOTSTRAPS = ("resample", "subsample")


def draw(kind: str, n: int, degree: int, rng: np.random.Generator) -> Array:
    """All n indices with replacement, or about sqrt(n) without."""
    if kind == "resample":
        return rng.integers(n, size=n)
    return rng.choice(n, min(max(round(math.sqrt(n)), degree + 1), n), replace=False)


def bootstrap_law(estimate: float, error: float, replicates: Array) -> Law:
    """The law of (estimate* - their mean) / error*, from rows of estimate* and error*.

    The mean is the bootstrap's own truth; the estimate itself also holds the noise of its design.
    A replicate without variance has no studentised value, and is left out.
    """
    usable = replicates[replicates[:, 1] > 0]
    if len(usable) < 2:
        return Hall(estimate, error)
    points = np.sort((usable[:, 0] - replicates[:, 0].mean()) / usable[:, 1])
    return Tabulated(estimate, error, points, np.arange(1, points.size + 1) / (points.size + 1))


def replicate(
    kind: str, n: int, degree: int, rounds: int, rng: np.random.Generator, refit: Callable[[Array], object]
) -> Array:
    """Stack what `refit` returns for each of `rounds` draws of indices."""
    return np.array([refit(draw(kind, n, degree, rng)) for _ in range(rounds)], float)
