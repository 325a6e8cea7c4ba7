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


def alternatives(problem: Problem, centre: Array, others: Solutions, below: Array, above: Array) -> Alternatives:
    """`others` are the best points near the ends of all searches, and `below` and `above` how far is no news."""
    tolerated = float(others.misfits[0]) + _ABOUT_AS_GOOD
    is_far = np.atleast_1d(((others.points < centre - below) | (others.points > centre + above)).any(axis=1))
    rivals = others.points[is_far & (others.misfits <= tolerated)]
    low, high, is_vague = _profile(problem, centre, tolerated, np.append(-below, above))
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


def _profile(problem: Problem, centre: Array, tolerated: float, moves: Array) -> tuple[Array, Array, Array]:
    """Move each parameter ever further down and up, refitting the others, until the misfit is too great.

    A parameter that is near a bound reaches it at the first move, and that is no sign of vagueness.
    """
    size, box = centre.size, problem.box
    is_moved, rows = np.tile(np.eye(size, dtype=bool), (2, 1)), np.arange(2 * size)
    bounds, origins = np.append(box.low, box.high), np.tile(centre, 2)
    limits, is_vague = bounds.copy(), np.zeros(2 * size, bool)
    points, moves = np.tile(centre, (2 * size, 1)), moves.copy()
    looking = rows[np.abs(moves) < np.abs(bounds - origins)]
    for look in range(_MOST_LOOKS):
        if not looking.size:
            break
        wanted = np.where(is_moved[looking], (origins + moves)[looking, None], points[looking])
        ends = problem.solve(
            box.short_of_the_bounds(wanted, centre), held=is_moved[looking], most_steps=_MOST_STEPS, tolerance=ROUGHLY
        )
        points[looking], fits = ends.points, ends.misfits <= tolerated
        limits[looking[~fits]] = ends.points[is_moved[looking]][~fits]
        is_vague[looking[fits]] = True
        looking = looking[fits & (np.abs(moves) < np.abs(bounds - origins))[looking]]
        moves *= _GROWTH ** (1 + look // 3)
    return limits[:size], limits[size:], is_vague[:size] | is_vague[size:]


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
