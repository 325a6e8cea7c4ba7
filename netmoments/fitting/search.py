"""Finds the parameters that match best: first by a plain yardstick, and then by the model's own."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.fitting.families import Family
from netmoments.fitting.least_squares import COARSE_STEP, Solutions, slopes
from netmoments.fitting.moments import Moments
from netmoments.fitting.problem import Problem, Yardstick
from netmoments.fitting.refits import refit

Simulate = Callable[[Array, int], Array]  # a point and a number of networks -> their moments

PILOT_NETWORKS = 50
_DOUBTFUL, _FAR_OFF = 15.0, 100.0  # misfits of about four standard deviations, and of ten
_AS_GOOD = 0.01  # a misfit that is so much greater is a tie, which the earlier start wins
_SAME_PLACE = 1e-2  # of the parameters' sizes
_MOST_POINTS, _QUADRATURE_ERROR, _USABLE_ERROR = 768, 0.02, 0.1
_STRAIGHTENINGS, _SLIGHT_BEND = 3, 0.05  # the bend is a sum of squared scores
_SAME_SLOPE, _POINTS_FOR_JITTER = 0.25, 12


class Found(NamedTuple):
    problem: Problem  # with the model's own yardstick
    point: Array
    misfit: float
    converged: bool
    others: Solutions  # the ends of all the searches
    # A model's own yardstick weighs most the combinations of counts that hardly vary under it. If the model is far
    # off, it would give up even the edge density to match those, and so the point is that of the plain yardstick.
    is_far_off: bool
    plain: Problem
    is_integrable: bool


def search(family: Family, moments: Moments, observed: Array, simulate: Simulate) -> Found:
    plain = Problem(family, moments, observed, family.box, Yardstick(moments.plain_scores(observed)))
    plain, first, is_integrable = _search_plainly(plain)
    point, jitter = first.points[0], _jitter(plain, first.points[0])

    def from_a_pilot(centre: Array, starts: Array) -> tuple[Problem, Solutions]:
        problem = _with_own_yardstick(plain, centre, simulate(centre, PILOT_NETWORKS), jitter)
        return problem, _best_first(problem, problem.solve(starts))

    problem, ends = at_first = from_a_pilot(point, first.points)
    gain = float(np.square(problem.predict(point[None])).sum()) - ends.misfits[0]
    if min(ends.misfits[0], gain) > _DOUBTFUL and _can_be_drawn(family, ends.points[0]):
        problem, ends = from_a_pilot(ends.points[0], ends.points)  # the first yardstick was made too far from here
    if ends.misfits[0] > _FAR_OFF:
        problem, ends = at_first
        return Found(problem, point, float(ends.misfits[0]), bool(first.converged[0]), ends, True, plain, is_integrable)
    return Found(
        problem, ends.points[0], float(ends.misfits[0]), bool(ends.converged[0]), ends, False, plain, is_integrable
    )


def _with_own_yardstick(plain: Problem, centre: Array, simulated: Array, jitter: Array | float) -> Problem:
    """The yardstick by which networks lie from their own fits.

    A network whose blocks happen to be unequal moves along the family, which is curved. That bend is neither noise
    nor bias. If it were taken for them, the refits would be drawn to the centre and the intervals be too short.
    """
    expected = plain.expected(centre[None])[0]
    problem, bends = plain._replace(yardstick=Yardstick.of(simulated, expected, jitter)), np.zeros(simulated.shape)
    for _ in range(_STRAIGHTENINGS):
        refits, matrix = refit(problem, centre, simulated), problem.yardstick.matrix
        if not refits.is_reliable or np.square(refits.bends[1:] - bends @ matrix.T).sum(axis=1).mean() < _SLIGHT_BEND:
            break
        bends = np.linalg.solve(matrix, refits.bends[1:].T).T
        problem = plain._replace(yardstick=Yardstick.of(simulated - bends, expected, jitter))
    return problem


def _can_be_drawn(family: Family, point: Array) -> bool:
    return family.model(point)._largest <= 1


def _search_plainly(problem: Problem) -> tuple[Problem, Solutions, bool]:
    """A formula is integrated at ever more points, until twice as many would change little."""
    family, starts = problem.family, problem.family.starts()
    while True:
        if _has_jumps(problem, starts[0]):
            problem = problem._replace(box=problem.box._replace(step=COARSE_STEP))
        ends = _best_first(problem, problem.solve(starts))
        error = np.abs(_quadrature_errors(problem, ends.points[:1])).max() if family.needs_quadrature else 0.0
        if error <= _QUADRATURE_ERROR or family.n_points >= _MOST_POINTS:
            return problem, ends, bool(error <= _USABLE_ERROR)
        family.n_points, starts = 2 * family.n_points, np.vstack([ends.points[:1], family.starts()[:1]])


def _has_jumps(problem: Problem, point: Array) -> bool:
    """Whether short steps give other slopes than long ones, as where a parameter moves a sharp edge of a formula."""
    points = point[None]
    values = problem.expected(points)
    fine, coarse = (
        slopes(problem.expected, points, values, problem.box._replace(step=step))[0]
        for step in (problem.family.box.step, COARSE_STEP)
    )
    is_flat = np.linalg.norm(fine, axis=0) < _SAME_SLOPE * np.linalg.norm(coarse, axis=0)
    return bool(is_flat.any() or (problem.family.needs_quadrature and not fine.any(axis=0).all()))


def _quadrature_errors(problem: Problem, points: Array) -> Array:
    values = problem.expected(points)
    problem.family.n_points *= 2
    finer = problem.expected(points)
    problem.family.n_points //= 2
    return values - finer


def _jitter(problem: Problem, point: Array) -> Array | float:
    """The covariance of the errors that quadrature makes at a sharp edge. The search should not chase them."""
    if not problem.family.needs_quadrature or problem.box.step != COARSE_STEP:
        return 0.0
    moves = np.random.default_rng(0).normal(0, COARSE_STEP, (_POINTS_FOR_JITTER, point.size)) * problem.box.sizes(point)
    return np.cov(_quadrature_errors(problem, problem.box.short_of_the_bounds(point + moves, point)).T)


def _best_first(problem: Problem, ends: Solutions) -> Solutions:
    """Each place once."""
    points, kept = problem.family.in_usual_order(ends.points), list[int]()
    best = int(np.argmax(ends.misfits <= ends.misfits.min() + _AS_GOOD))
    for number in (best, *np.argsort(ends.misfits, kind="stable")):
        gaps = np.abs(points[kept] - points[number]) / problem.box.sizes(points[number])
        if not (gaps < _SAME_PLACE).all(axis=1).any():
            kept.append(number)
    return Solutions(points[kept], ends.misfits[kept], ends.converged[kept])
