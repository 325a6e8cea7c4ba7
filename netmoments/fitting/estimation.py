"""The whole of a fit: search, simulate, refit, and judge what can be said of each parameter."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.fitting.families import Family
from netmoments.fitting.identification import alternatives, bounds_reached
from netmoments.fitting.moments import Moments
from netmoments.fitting.refits import Refits, refit
from netmoments.fitting.search import Found, search
from netmoments.inference import monte_carlo
from netmoments.network import Network

# What can be said of a parameter.
ESTIMATED, ON_A_BOUND, NOT_IDENTIFIED = "estimated", "on a bound", "not identified"
NOT_CONVERGED, FAR_OFF = "not converged", "model far off"
_Z_95, _ARMS = 1.96, 2
_SETTLED, _MOST_ROUNDS = 1.0, 3  # the standard deviations by which the estimate may lie from the simulated point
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
    simulated: Array  # the moments of networks from the fit
    twins: Array
    is_integrable: bool


def estimate(
    family: Family, network: Network, moments: Moments, observed: Array, n_resamples: int, seed: int, runner: Runner
) -> Estimate:
    numbers = itertools.count()

    def simulate(point: Array, size: int) -> Array:
        model, drawn = family.model(point), list(itertools.islice(numbers, size))
        _check_chances(family, point, model._largest)
        return moments.simulate(network, model, seed, range(drawn[0], drawn[-1] + 1), runner, "simulating the fit")

    found = search(family, moments, observed, simulate)
    for _ in range(_MOST_ROUNDS):
        simulated = simulate(found.point, n_resamples)
        refits = refit(found.problem, found.point, simulated)
        shift = _shift(found, refits)
        is_settled = bool((np.abs(shift) <= _SETTLED * np.maximum(refits.points[1:].std(axis=0), refits.errors)).all())
        if is_settled or found.is_far_off:
            return _concluded(found, refits, simulated, shift)
        found = found._replace(point=found.problem.box.short_of_the_bounds(found.point + shift, found.point))
    return _concluded(found._replace(converged=False), refits, simulated, 0 * shift)


def _check_chances(family: Family, point: Array, largest: float) -> None:
    if largest > 1 + 1e-12:
        raise ValueError(
            f"the closest model, at {family.described(point)}, has a chance of {largest:.4g}, so no network can be "
            "drawn from it; cap the chances at 1, as with numpy.minimum, or narrow the bounds"
        )


def _shift(found: Found, refits: Refits) -> Array:
    """The step after which the observed network would look like a typical one of the model. It removes any bias."""
    return (refits.points[0] - np.median(refits.points[1:], axis=0)) * (not found.is_far_off)


def _concluded(found: Found, refits: Refits, simulated: Array, shift: Array) -> Estimate:
    box, family = found.problem.box, found.problem.family
    reached = bounds_reached(found.plain if found.is_far_off else found.problem, found.point)
    point = box.short_of_the_bounds(found.point + np.where(np.isnan(reached), shift, 0), found.point)
    misfit = found.misfit if found.is_far_off else float(refits.misfits[0])
    is_sound = found.converged and found.is_integrable
    has_a_test = is_sound and np.count_nonzero(~refits.is_held) < simulated.shape[1]
    pvalue = monte_carlo.share_at_least(np.append(misfit, refits.misfits[1:]), np.array(misfit))
    if found.is_far_off or not is_sound:
        status, twins = FAR_OFF if is_sound else NOT_CONVERGED, np.zeros((0, point.size))
        rows = zip(
            np.where(np.isnan(reached), point, reached).tolist(), box.low.tolist(), box.high.tolist(), strict=True
        )
        parameters = [Parameter(value, status, np.zeros(0), (low, high), (low, high)) for value, low, high in rows]
    else:
        parameters, twins = _parameters(found, refits, point, reached)
    if (family.in_usual_order(point[None]) != point).any():  # the shift took the estimate past its relabelling
        return _concluded(found, refits, simulated, 0 * shift)
    return Estimate(
        point, parameters, misfit, float(pvalue) if has_a_test else math.nan, simulated, twins, found.is_integrable
    )


def _parameters(found: Found, refits: Refits, point: Array, reached: Array) -> tuple[list[Parameter], Array]:
    box, drawn = found.problem.box, refits.points[1:]
    centred = drawn - np.median(drawn, axis=0) + point
    for bound in (box.low, box.high):  # a refit that a bound stopped would have gone further
        centred = np.where(np.abs(drawn - bound) < _AT_THE_BOUND * refits.errors, bound, centred)
    low, high = np.quantile(centred, [0.025, 0.975], axis=0)
    least = np.where(refits.is_held, box.sizes(point) / 4, _Z_95 * refits.errors)
    other = alternatives(found, _ARMS * np.maximum(point - low, least), _ARMS * np.maximum(high - point, least))
    is_vague = other.is_vague | refits.is_held | (not refits.is_reliable)
    ordered, parameters = np.sort(found.problem.family.in_usual_order(centred), axis=0), []
    for k, value in enumerate(np.where(np.isnan(reached), point, reached).tolist()):
        status = NOT_IDENTIFIED if is_vague[k] else ESTIMATED if np.isnan(reached[k]) else ON_A_BOUND
        held = (min(float(other.low[k]), value), max(float(other.high[k]), value)) if is_vague[k] else (value, value)
        parameters.append(Parameter(value, status, ordered[:, k], held, (float(box.low[k]), float(box.high[k]))))
    return parameters, other.twins
