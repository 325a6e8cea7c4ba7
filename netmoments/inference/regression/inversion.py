"""A confidence limit as the farthest hypothesis that a permutation test does not reject."""

import math
from collections.abc import Callable

import numpy as np

from netmoments._types import Array

_NARROW = 1e-2  # of the distance
_PRECISION = 1e-10  # likewise
_UNBOUNDED = 1e8  # steps, beyond which no statistic changes any more
_MOST_HALVINGS = 100


def farthest_accepted(
    reach: Callable[[Array, float], Array], n_arrangements: int, level: float, first: float, step: float
) -> float:
    """The distance from the estimate at which the p-value falls to 1 - `level`, by bisection. It may be infinite.

    `reach(which, distance)` says which of these arrangements are as extreme as the observed one, under the hypothesis
    at that distance. `step` is the scale of the distances.

    The p-value need not fall steadily. So the distance `first` is tried first, and the limit reaches it if and only if
    the test accepts it. Every level tries the same distances until their verdicts part, so the intervals are nested.
    Within a narrow bracket an arrangement is taken to change its answer at most once, which spares most of the work.
    """
    most_to_reject = math.floor((1 - level) * n_arrangements + 1e-9)
    undecided = np.arange(n_arrangements)
    n_beyond = 0  # that still reach the observed statistic at `rejected`
    accepted = 0.0
    rejected = math.inf
    distance = first or step
    for _ in range(_MOST_HALVINGS):
        reaching = reach(undecided, distance)
        is_narrow = rejected - accepted < _NARROW * accepted
        if n_beyond + reaching.sum() > most_to_reject:
            accepted = distance
            if is_narrow:
                undecided = undecided[reaching]
        else:
            rejected = distance
            if is_narrow:
                n_beyond += int(reaching.sum())
                undecided = undecided[~reaching]
        if rejected - accepted < _PRECISION * accepted:
            break
        if rejected < math.inf:
            distance = (accepted + rejected) / 2
        elif accepted > _UNBOUNDED * step:
            return math.inf
        else:
            distance = 2 * accepted + step
    return accepted
