"""Finds the sums of weights at nodes that cancellation has spoiled, and makes them again.

The fast counts add and subtract terms that can be far larger than the result. A sum's rounding error is about
ROUNDING * S, where S is the sum of its terms' absolute values, so its relative error is ROUNDING * S / A. Here A is the
sum of the absolute weights of its copies, and S / A is the condition number of the summation.
"""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.counting.exact import rooted
from netmoments.counting.exact.copies import ROUNDING, Graph
from netmoments.counting.exact.engine import counts
from netmoments.counting.patience import AFFORDABLE, SECOND, announce
from netmoments.motifs import Motif, marks_of
from netmoments.motifs.marking import weighted
from netmoments.motifs.orbits import AnyOrbit, Orbit
from netmoments.motifs.values import values_of

# A relative error above the first is mended if that is quick, and one above the second if it is affordable at all.
_SMALL_ERROR = 1e-6
_LARGE_ERROR = 1e-3
QUICK = SECOND


class Scales(NamedTuple):
    """A and S, with a row for each orbit and a column for each node. Both are 0 where there is no copy.

    They come from the weights' absolute values, since with both signs a term could itself hide a cancellation.
    """

    of_copies: Array
    of_terms: Array


def with_absolute_weights(motif: Motif) -> Motif:
    """The motif whose copies count by the absolute values of their weights."""
    weighting = marks_of(motif).weighting
    return weighted(motif, weighting and weighting._replace(absolute=True))


def weighed_with_scales(
    orbits: Sequence[AnyOrbit], absolute: Sequence[AnyOrbit], has_no_copy: Array, graph: Graph
) -> tuple[Array, Scales]:
    """The engine's sums of weights, which are exactly 0 where there is no copy, and their scales.

    `absolute` are the same orbits with absolute weights, which are needed only if some weights are negative.
    """
    sums, sizes = counts.weigh(orbits, graph)
    scales = Scales(*counts.weigh(absolute, graph)) if absolute else Scales(sums, sizes)
    for values in (sums, *scales):
        values[has_no_copy] = 0
    return sums, scales


def mend_sums(orbits: Sequence[Orbit], sums: Array, scales: Scales, graph: Graph) -> None:
    """Make the inexact ones of `sums` again, in place. A warning speaks of large errors that would take too long."""
    is_inexact, is_far_off = judged(scales)
    rows, nodes = np.nonzero(is_inexact)
    if not rows.size:
        return
    is_large = is_far_off[rows, nodes]
    nanoseconds = rooted.nanoseconds_at(orbits, rows, nodes, graph)
    is_mended = np.empty(rows.size, bool)
    is_mended[is_large] = _quickest_within(nanoseconds[is_large], AFFORDABLE)
    is_mended[~is_large] = _quickest_within(nanoseconds[~is_large], QUICK)
    if not values_of(graph.network).has_negative_weights:
        sums[rows, nodes] = np.maximum(sums[rows, nodes], 0)
    if is_mended.any():
        work = "weighing some nodes' copies one by one, as the weights lie so far apart,"
        announce(work, float(nanoseconds[is_mended].sum()), graph.runner)
        sums[rows[is_mended], nodes[is_mended]] = rooted.weights_at(orbits, rows[is_mended], nodes[is_mended], graph)
    warn_of_rounding(int(np.count_nonzero(is_large & ~is_mended)))


def judged(scales: Scales) -> tuple[Array, Array]:
    """Where the relative error ROUNDING * S / A may be above the small one, and where above the large one."""
    errors = ROUNDING * scales.of_terms
    return errors > _SMALL_ERROR * scales.of_copies, errors > _LARGE_ERROR * scales.of_copies


def warn_of_rounding(n_sums: int) -> None:
    """Of so many sums whose large errors are left, if there are any."""
    if n_sums:
        warnings.warn(
            f"the weights lie so far apart that rounding may have moved {plural(n_sums, 'sum')} by more than "
            f"{_LARGE_ERROR:.1%}, and weighing the copies one by one would take too long; give intensity=True, or "
            "take the logarithms of the weights",
            UserWarning,
            stacklevel=5,
        )


def _quickest_within(nanoseconds: Array, limit: float) -> Array:
    """Which jobs are done within the limit, if the quickest go first."""
    order = np.argsort(nanoseconds, kind="stable")
    is_done = np.empty(nanoseconds.size, bool)
    is_done[order] = np.cumsum(nanoseconds[order]) <= limit
    return is_done
