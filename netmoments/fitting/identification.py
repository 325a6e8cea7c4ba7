"""Looks for other parameters that fit about as well as the estimate, beyond the spread of the refits."""

from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.fitting.least_squares import ROUGHLY, Solutions, slopes
from netmoments.fitting.problem import Problem

# A misfit that is greater by less than this passes at about the 1% level. Two arms of a 95% interval away from the
# estimate, where the look begins, a parameter that is well identified adds about 15.
_ABOUT_AS_GOOD = 6.6
_GROWTH, _MOST_LOOKS, _MOST_STEPS = 1.6, 24, 20
_UNSEEN_EDGES = 3  # a Poisson count of this mean is 0 one time in twenty
_SAME_MODEL = 0.05  # the squared distance between the scores of two points
_ON_THE_BOUND, _NEAR_THE_BOUND = 0.1, 0.01  # in scores, and of a parameter's reach


class Alternatives(NamedTuple):
    low: Array  # the range of each parameter over the points that fit about as well
    high: Array
    is_vague: Array  # whether that range goes well beyond the refits' interval
    twins: Array  # distant points with the very same moments, as when two blocks change names


def alternatives(problem: Problem, centre: Array, others: Solutions, no_news: Array, strictly: Array) -> Alternatives:
    """`others` are the best points near the ends of all searches.

    `no_news` is how far each parameter may move, down and then up, and mean nothing. `strictly` is how far it may once
    another is known to be vague, as slopes then say little of its error.
    """
    below, above = np.split(np.abs(no_news), 2)
    tolerated = float(others.misfits[0]) + _ABOUT_AS_GOOD
    is_far = np.atleast_1d(((others.points < centre - below) | (others.points > centre + above)).any(axis=1))
    rivals = others.points[is_far & (others.misfits <= tolerated)]
    low, high, is_vague = _ranges(problem, centre, tolerated, no_news, strictly)
    if not len(rivals):
        return Alternatives(low, high, is_vague, rivals)
    scores = problem.predict(np.vstack([others.points[0], rivals]))
    is_twin = np.square(scores[1:] - scores[0]).sum(axis=1) < _SAME_MODEL
    is_twin &= not is_far[0]  # or else it is the best point that has left the estimate
    for rival in rivals[~is_twin]:
        is_vague |= (rival < centre - below) | (rival > centre + above)
        low, high = np.minimum(low, rival - below), np.maximum(high, rival + above)
    is_news = ((rivals < low) | (rivals > high)).any(axis=1)
    low, high = np.maximum(low, problem.box.low), np.minimum(high, problem.box.high)
    return Alternatives(low, high, is_vague, rivals[is_twin & is_news])


class _Profiles(NamedTuple):
    """For each move, of the parameters down and then up."""

    limits: Array  # the first value that does not fit, or else the bound
    is_vague: Array  # whether the first value that was tried fits
    furthest: Array  # the last point that fits, or else the start


def _ranges(
    problem: Problem, centre: Array, tolerated: float, no_news: Array, moves: Array
) -> tuple[Array, Array, Array]:
    """Each parameter's least and greatest value that may fit, and whether it is vague.

    One that is firm near the estimate may be free where another has gone far, as is the chance within a block that
    has shrunk to nothing. So the firm ones are moved again from each such place.
    """
    size = centre.size
    first = _profile(problem, centre, tolerated, no_news, centre[None], np.ones(2 * size, bool))
    limits, is_vague, far = first.limits[0], first.is_vague[0], first.furthest[first.is_vague]
    is_firm = ~np.tile(is_vague[:size] | is_vague[size:], 2)
    if len(far) and is_firm.any():
        again = _profile(problem, centre, tolerated, moves, far, is_firm)
        sides = np.sign(moves)
        limits = sides * np.vstack([sides * limits, np.where(again.is_vague, sides * again.limits, -np.inf)]).max(
            axis=0
        )
        is_vague, far = is_vague | again.is_vague.any(axis=0), np.vstack([far, again.furthest[again.is_vague]])
    low, high, is_vague = limits[:size], limits[size:], is_vague[:size] | is_vague[size:]
    for point in problem.family.in_usual_order(far):  # blocks may have changed their names on the way
        is_vague |= (point < centre + moves[:size]) | (point > centre + moves[size:])
        low, high = np.minimum(low, point), np.maximum(high, point)
    return low, high, is_vague


def _profile(
    problem: Problem, centre: Array, tolerated: float, moves: Array, starts: Array, is_wanted: Array
) -> _Profiles:
    """Move each parameter ever further down and up, refitting the rest from each start, till the misfit is too great.

    A parameter that is near a bound reaches it at the first move, and that is no sign of vagueness.
    """
    size, box, n_starts = centre.size, problem.box, len(starts)
    is_moved, moves = np.tile(np.eye(size, dtype=bool), (2 * n_starts, 1)), np.tile(moves, n_starts)
    bounds, origins = np.tile(np.append(box.low, box.high), n_starts), np.tile(centre, 2 * n_starts)
    limits, is_vague, points = bounds.copy(), np.zeros(bounds.size, bool), np.repeat(starts, 2 * size, axis=0)
    looking = np.flatnonzero(np.tile(is_wanted, n_starts) & (np.abs(moves) < np.abs(bounds - origins)))
    for look in range(_MOST_LOOKS):
        if not looking.size:
            break
        wanted = np.where(is_moved[looking], (origins + moves)[looking, None], points[looking])
        ends = problem.solve(
            box.short_of_the_bounds(wanted, centre), held=is_moved[looking], most_steps=_MOST_STEPS, tolerance=ROUGHLY
        )
        fits = ends.misfits <= tolerated
        limits[looking[~fits]] = ends.points[is_moved[looking]][~fits]
        is_vague[looking[fits]], points[looking[fits]] = True, ends.points[fits]
        looking = looking[fits & (np.abs(moves) < np.abs(bounds - origins))[looking]]
        moves *= _GROWTH ** (1 + look // 3)
    return _Profiles(limits.reshape(n_starts, -1), is_vague.reshape(n_starts, -1), points.reshape(n_starts, -1, size))


def bounds_reached(problem: Problem, point: Array) -> Array:
    """For each parameter, the bound that it lies on, or else NaN."""
    box, points = problem.box, point[None]
    steepness = np.linalg.norm(slopes(problem.predict, points, problem.predict(points), box)[0], axis=0)
    nearer = np.where(point - box.low <= box.high - point, box.low, box.high)
    is_near = np.abs(point - nearer) < _NEAR_THE_BOUND * box.reach(point)
    return np.where(
        is_near & (np.abs(point - nearer).clip(max=box.reach(point)) * steepness < _ON_THE_BOUND), nearer, np.nan
    )


def room_for_unseen_edges(problem: Problem, point: Array) -> Array:
    """The change of each parameter that adds three edges. A chance of 0 makes no spread, yet so many can be missed."""
    points = point[None]
    values = problem.expected(points)
    edges_a_unit = np.abs(slopes(problem.expected, points, values, problem.box)[0, 0]) * np.exp(values[0, 0])
    is_telling = edges_a_unit * problem.box.reach(point) > _UNSEEN_EDGES
    return np.where(is_telling, _UNSEEN_EDGES / np.where(is_telling, edges_a_unit, 1), 0)
