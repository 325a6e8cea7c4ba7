"""The whole of a fit: search, simulate, refit, and judge what can be said of each parameter."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from graphons.base import ROUNDING
from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.fitting.families import Family
from netmoments.fitting.identification import alternatives, bounds_reached, room_for_unseen_edges
from netmoments.fitting.least_squares import ROUGHLY, Solutions
from netmoments.fitting.misfit import Misfit, errors_foretold, misfit, straightened, without_main_residual
from netmoments.fitting.moments import Moments
from netmoments.fitting.problem import Problem
from netmoments.fitting.refits import Refits, refit
from netmoments.fitting.search import Found, jitter, search
from netmoments.network import Network

# What can be said of a parameter.
ESTIMATED, ON_A_BOUND, NOT_IDENTIFIED = "estimated", "on a bound", "not identified"
NOT_CONVERGED, FAR_OFF = "not converged", "model far off"
_Z_95, _ARMS = 1.96, 2
_SETTLED, _MOST_ROUNDS = 1.0, 3  # the standard deviations by which the estimate may lie from the simulated point
_PLAUSIBLE, _FAR_OFF = 15.0, 100.0  # misfits of about four standard deviations, and of ten
_MOST_STEPS = 15
_WORTH_A_SECOND_LOOK = 0.25  # a p-value above this is no finding at any usual level
_SLIGHT = 0.01  # of its reach: a parameter that is sure to lie so near a bound is on it, rather than vague
_AT_THE_BOUND = 0.02  # of a refit, in standard errors


class Parameter(NamedTuple):
    """One parameter's estimate, and what its intervals are made from."""

    estimate: float
    status: str
    refits: Array  # sorted, and centred on the estimate; or none, if the interval is always `widest`
    least: tuple[float, float]  # a range that every interval holds
    widest: tuple[float, float]

    def limit(self, z: float) -> float:
        """The refits' quantile at a normal score. Beyond the 95% interval they are few, so its arms are extended."""
        if not self.refits.size:
            return self.widest[z > 0]
        scores, inner = ndtri(np.arange(1, self.refits.size + 1) / (self.refits.size + 1)), np.clip(z, -_Z_95, _Z_95)
        arm = (float(np.interp(inner, scores, self.refits)) - self.estimate) * max(abs(z) / _Z_95, 1)
        value = max(self.estimate + arm, self.least[1]) if z > 0 else min(self.estimate + arm, self.least[0])
        return float(np.clip(value, *self.widest))


class Estimate(NamedTuple):
    point: Array
    parameters: list[Parameter]
    misfit: float
    pvalue: float  # NaN if there is no test
    simulated: Array  # the moments of networks from near the estimate, moved to it
    twins: Array
    is_integrable: bool


class _Round(NamedTuple):
    """What the networks that were drawn at one point show."""

    centre: Array
    simulated: Array
    refits: Refits
    steadied: Array  # the refits' points, less the errors that their residuals foretell
    own: Problem  # with the yardstick of those networks
    reached: Array  # the bound that each parameter lies on, or NaN
    misfit: Misfit
    others: Solutions  # by that yardstick, the best points near the centre and near the other ends of the search

    def shift(self, points: Array) -> Array:
        """The step after which the observed network would look like a typical one of the model. It removes any bias."""
        return np.where(np.isnan(self.reached), points[0] - np.median(points[1:], axis=0), 0)

    def is_short(self, step: Array) -> bool:
        spread = np.maximum(self.refits.points[1:].std(axis=0), self.refits.errors)
        return bool((np.abs(step) <= _SETTLED * spread).all())

    def simulated_at(self, point: Array) -> Array:
        """The networks' moments, as if they had been drawn at a point nearby."""
        change = np.diff(self.own.expected(np.array([self.centre, point])), axis=0)
        return np.maximum(self.simulated + change * (self.simulated > 0), 0)

    @property
    def is_settled(self) -> bool:
        return self.is_short(self.shift(self.refits.points))

    @property
    def is_far_off(self) -> bool:
        return self.misfit.distance > _FAR_OFF and self.misfit.pvalue * len(self.refits.points) < 2


def estimate(
    family: Family, network: Network, moments: Moments, observed: Array, n_resamples: int, seed: int, runner: Runner
) -> Estimate:
    def simulate(point: Array, number: int) -> Array:
        """Each round has a number, and its own random networks."""
        model, numbers = family.model(point), range(number * n_resamples, (number + 1) * n_resamples)
        _check_chances(family, point, model._largest)
        return moments.simulate(network, model, seed, numbers, runner, "simulating the fit")

    found = search(family, moments, observed)
    seen, converged = _settle(found, simulate)
    if converged and found.is_integrable:
        seen = _after_a_second_look(found.problem, seen, simulate)
    return _concluded(seen, converged, found.is_integrable)


def _settle(found: Found, simulate: Callable[[Array, int], Array]) -> tuple[_Round, bool]:
    """The last round of simulation, and whether the search converged."""
    box, (centre, *ends), converged = found.problem.box, found.ends.points, list(found.ends.converged)
    for number in range(_MOST_ROUNDS):
        seen = _look(found.problem, centre, ends, simulate(centre, number))
        best = int(seen.others.misfits.argmin())
        if not number and seen.others.misfits[best] < min(_PLAUSIBLE, seen.others.misfits[0] - _PLAUSIBLE):
            centre, ends[best - 1], converged[0] = ends[best - 1], centre, converged[best]  # it was the wrong valley
        elif seen.is_settled or seen.is_far_off:
            return seen, converged[0]
        else:
            centre = box.short_of_the_bounds(centre + seen.shift(seen.refits.points), centre)
    return seen, False


def _after_a_second_look(problem: Problem, seen: _Round, simulate: Callable[[Array, int], Array]) -> _Round:
    """A misfit that may have moved the estimate is judged again, among networks from where it was moved from.

    Blocks that happen to be unequal, say, leave a residual and also raise a chance towards 1. The networks of that
    estimate vary less than those of the truth, so the observed one would stand out although the model is true.
    """
    if not seen.misfit.pvalue <= _WORTH_A_SECOND_LOOK:
        return seen
    point = without_main_residual(problem, seen.refits, seen.centre, seen.simulated)
    if seen.is_short(point - seen.centre) or problem.family.model(point)._largest > ROUNDING:
        return seen
    again = _look(problem, point, list(seen.others.points[1:]), simulate(point, _MOST_ROUNDS))
    is_usable = again.refits.is_reliable and not math.isnan(again.misfit.pvalue)
    return again if is_usable and not again.is_far_off else seen


def _check_chances(family: Family, point: Array, largest: float) -> None:
    if largest > ROUNDING:
        raise ValueError(
            f"the closest model, at {family.described(point)}, has a chance of {largest:.4g}, so no network can be "
            "drawn from it; cap the chances at 1, as with numpy.minimum, or narrow the bounds"
        )


def _look(problem: Problem, centre: Array, ends: list[Array], simulated: Array) -> _Round:
    refits = refit(problem, centre, simulated)
    own, is_flat = straightened(problem, refits, centre, simulated, jitter(problem, centre))
    reached = bounds_reached(own, centre)
    others = own.solve(np.array([centre, *ends]), most_steps=_MOST_STEPS, tolerance=ROUGHLY)
    others = others._replace(points=problem.family.in_usual_order(others.points))
    test = misfit(problem, refits, simulated, ~np.isnan(reached))
    steadied = refits.points - errors_foretold(refits, test.residuals) if is_flat else refits.points
    return _Round(centre, simulated, refits, steadied, own, reached, test, others)


def _concluded(seen: _Round, converged: bool, is_integrable: bool) -> Estimate:
    box, is_sound = seen.own.box, converged and is_integrable
    if is_sound and not seen.is_far_off:
        point = box.short_of_the_bounds(seen.centre + seen.shift(seen.steadied), seen.centre)
        point = point if (seen.own.family.in_usual_order(point[None]) == point).all() else seen.centre
        parameters, twins = _parameters(seen, point)
    else:
        point, status, twins = seen.centre, FAR_OFF if is_sound else NOT_CONVERGED, np.zeros((0, seen.centre.size))
        rows = np.transpose([np.where(np.isnan(seen.reached), point, seen.reached), box.low, box.high]).tolist()
        parameters = [Parameter(value, status, np.zeros(0), (low, high), (low, high)) for value, low, high in rows]
    pvalue = seen.misfit.pvalue if is_sound else math.nan
    return Estimate(point, parameters, seen.misfit.distance, pvalue, seen.simulated_at(point), twins, is_integrable)


def _parameters(seen: _Round, point: Array) -> tuple[list[Parameter], Array]:
    box, refits, drawn = seen.own.box, seen.refits, seen.refits.points[1:]
    reached = np.where(np.isnan(seen.reached), bounds_reached(seen.own, point), seen.reached)
    centred = seen.steadied[1:] - np.median(seen.steadied[1:], axis=0) + point
    for bound in (box.low, box.high):  # a refit that a bound stopped would have gone further
        centred = np.where(np.abs(drawn - bound) < _AT_THE_BOUND * refits.errors, bound, centred)
    low, high = np.quantile(centred, [0.025, 0.975], axis=0)
    least = np.where(refits.is_held, box.sizes(point) / 4, _Z_95 * refits.errors)
    no_news = _ARMS * np.append(-np.maximum(point - low, least), np.maximum(high - point, least))
    longer_arm = np.tile(np.maximum(point - low, high - point), 2)
    strictly = np.where(longer_arm > 0, np.clip(no_news, -_ARMS * longer_arm, _ARMS * longer_arm), no_news)
    other = alternatives(seen.own, point, seen.others, no_news, strictly)
    is_slight = ~np.isnan(reached) & (other.high - other.low < _SLIGHT * box.reach(point))
    is_vague = (other.is_vague | refits.is_held | (not refits.is_reliable)) & ~is_slight
    ordered, parameters = _with_both_skews(np.sort(seen.own.family.in_usual_order(centred), axis=0), point), []
    room = np.where(np.isnan(reached), 0, room_for_unseen_edges(seen.own, point))
    for k, value in enumerate(np.where(np.isnan(reached), point, reached).tolist()):
        status = NOT_IDENTIFIED if is_vague[k] else ESTIMATED if np.isnan(reached[k]) else ON_A_BOUND
        ends = [value - room[k], value + room[k], *[other.low[k], other.high[k]] * bool(is_vague[k] or is_slight[k])]
        held = float(min(ends)), float(max(ends))
        parameters.append(Parameter(value, status, ordered[:, k], held, (float(box.low[k]), float(box.high[k]))))
    return parameters, other.twins


def _with_both_skews(ordered: Array, point: Array) -> Array:
    """Each quantile or its mirror image, whichever lies further out.

    If a parameter's scale makes the refits skew, the truth's long tail is on the same side as theirs. If the noise
    does, it is on the other. Either may be the cause.
    """
    mirrored = 2 * point - ordered[::-1]
    return np.where(np.abs(mirrored - point) > np.abs(ordered - point), mirrored, ordered)
