"""Fits the family again to each simulated network, which shows how estimates and misfits vary under the model.

The family's moments near the estimate are first replaced by a polynomial, so a user's function is called some dozens
of times for all the refits, and not some thousands.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.fitting.least_squares import FINE_STEP, Solutions, least_squares, slopes
from netmoments.fitting.problem import Problem

_MOST_TERMS, _DEGREES, _POINTS_A_TERM = 40, (4, 3, 2, 1), 2
_WIDER = 1.3  # than the linear refits lie, so that few refits need the polynomial beyond its points
_ROUNDS, _CHECKS, _TOLERATED_ERROR = 3, 16, 0.1  # the error is a mean squared score
_MOST_STEPS = 40


class Refits(NamedTuple):
    """Row 0 is the observed network."""

    points: Array
    misfits: Array
    errors: Array  # the standard errors by the slopes at the estimate
    is_held: Array  # the parameters that stayed at the estimate, as the others can stand in for them
    is_reliable: bool  # whether the polynomial is near the family wherever the refits went
    bends: Array  # the scores by which each refit lies off the plane that touches the family at the estimate


class Polynomial:
    """A least-squares polynomial through the scores at some points, in coordinates in which those are round."""

    def __init__(self, centre: Array, to_round: Array, points: Array, scores: Array) -> None:
        self._centre, self._to_round = centre, to_round
        self._powers = powers_for(to_round.shape[1])
        self._coefficients = np.linalg.lstsq(self._terms(points), scores, rcond=None)[0]

    def _terms(self, points: Array) -> Array:
        rounded = (points - self._centre) @ self._to_round
        padded = np.column_stack([np.ones(len(points)), rounded])
        return padded[:, self._powers].prod(axis=2)

    def __call__(self, points: Array) -> Array:
        return self._terms(points) @ self._coefficients


def powers_for(n_variables: int) -> Array:
    """Each term as the variables that it multiplies, of which number 0 is the constant 1."""
    degree = next(own for own in _DEGREES if own <= 2 or math.comb(n_variables + own, own) <= _MOST_TERMS)
    return np.array(list(itertools.combinations_with_replacement(range(n_variables + 1), degree)))


def refit(problem: Problem, centre: Array, simulated: Array) -> Refits:
    targets, at_centre = problem.scores(np.vstack([problem.observed, simulated])), problem.predict(centre[None])
    jacobian = slopes(problem.predict, centre[None], at_centre, problem.box)[0]
    is_held, errors = _hold_what_is_not_needed(jacobian, problem.box.reach(centre))
    starts = np.tile(centre, (len(targets), 1))
    if is_held.all():
        return Refits(starts, np.square(targets - at_centre).sum(axis=1), errors, is_held, True, 0 * targets)
    directions, triangle = np.linalg.qr(jacobian[:, ~is_held])
    to_round, linear = np.zeros((centre.size, len(triangle))), starts[1:].copy()
    to_round[~is_held] = triangle.T
    linear[:, ~is_held] += _WIDER * np.linalg.solve(triangle, ((targets[1:] - at_centre) @ directions).T).T
    n_points = _POINTS_A_TERM * len(powers_for(len(triangle)))
    points = problem.box.short_of_the_bounds(np.vstack([centre, linear[:n_points]]), centre)
    scores, smooth = problem.predict(points), problem.box._replace(step=FINE_STEP)
    tolerated = _TOLERATED_ERROR + (problem.box.step != FINE_STEP)  # jumps of quadrature are up to one in a score
    for attempt in range(1, _ROUNDS + 1):
        surface = Polynomial(centre, to_round, points, scores)
        found = least_squares(surface, targets, starts, smooth, held=is_held, most_steps=_MOST_STEPS)
        checked = _some(found, attempt, _CHECKS)
        is_reliable = bool(np.square(surface(checked) - problem.predict(checked)).mean() <= tolerated)
        if is_reliable or attempt == _ROUNDS:
            break
        more = np.vstack([checked, _some(found, -attempt, n_points)])
        points, scores = np.vstack([points, more]), np.vstack([scores, problem.predict(more)])
    moves = surface(found.points) - at_centre
    return Refits(found.points, found.misfits, errors, is_held, is_reliable, moves - moves @ directions @ directions.T)


def _some(found: Solutions, seed: int, size: int) -> Array:
    return np.random.default_rng([abs(seed), seed < 0]).permutation(found.points)[:size]


def _hold_what_is_not_needed(jacobian: Array, reach: Array) -> tuple[Array, Array]:
    """Hold the vaguest parameter, until each other's standard error is within its reach."""
    is_held, errors = np.zeros(reach.size, bool), reach.copy()
    while not is_held.all():
        free = np.flatnonzero(~is_held)
        prior = np.eye(free.size) / 1000  # far too weak to identify anything
        triangle = np.linalg.qr(np.vstack([jacobian[:, free] * reach[free], prior]), mode="r")
        relative = np.linalg.norm(np.linalg.inv(triangle), axis=1)
        errors[free] = np.minimum(relative, 1) * reach[free]
        if relative.max() <= 1:
            break
        is_held[free[relative.argmax()]] = True
    return is_held, errors
