"""A statistic as a quadratic function of independent standard normals, and the limits that follow from it.

With t the tilts of the blocks' shares along the principal axes of the curvature, and s the rest of the variation,

    Q(t, s) = sum(g[k] t[k] + c[k] t[k]^2) + sqrt(residual variance) s.

The populations that a sample does not reject at the normal quantile z are those with |t|^2 + s^2 <= z^2. So a limit is
the extreme of Q on that ball, as for a profile likelihood. Without curvature it is z standard errors.
"""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from netmoments._jit import borrowing_kernel
from netmoments._types import Array
from netmoments.ustat.laws import Law

_MOST_STEPS, _TOLERANCE = 100, 1e-13  # of Newton's method


class Quadratic(NamedTuple):
    """The coefficients of Q, in units of its linear part's standard deviation, which is `error`."""

    error: float
    gradient: Array  # its last entry is that of s
    curvatures: Array  # its last entry is 0
    least_error: float = 0.0  # the standard error that the blocks prove, where the forecast of the noise is too great
    cubic: tuple[float, float] = (0.0, 0.0)  # what higher orders add to the margins below and above, per |z|^3

    @property
    def greatest_curvature(self) -> float:
        return self.error * max(map(abs, self.curvatures.tolist()))

    def shrunk(self, factor: float) -> "Quadratic":
        """The same if t and s have this standard deviation."""
        below, above = self.cubic
        cubic = below * factor**2, above * factor**2
        return Quadratic(self.error * factor, self.gradient, self.curvatures * factor, self.least_error * factor, cubic)

    def extreme(self, z: Any) -> Any:
        """The greatest Q on the ball of radius z, or for a negative z the least, in units of `error`."""
        if isinstance(z, float):
            return _extreme(self.gradient, self.curvatures, z) + self.cubic[bool(z > 0)] * z**3
        found = np.empty(np.size(z))
        _extremes(self.gradient, self.curvatures, np.array(z, float).ravel(), found)
        if any(self.cubic):
            found += np.ravel(np.where(z > 0, self.cubic[1], self.cubic[0]) * z**3)
        return found.reshape(np.shape(z))


@dataclasses.dataclass(eq=False)
class Curved(Law):
    """Another law, whose limits move towards those of a `quadratic`, but only as far as its curvature explains.

    The other law has a lean and allowances of its own, which may already cover the curvature. So a limit is the median
    of three: the other law's, the quadratic's, and the other law's at the quantile that the curvature turns z into.
    All three rise with z, and so does their median.
    """

    inner: Law
    quadratic: Quadratic
    may_narrow: bool

    def equivalent_quantile(self, z: Any) -> Any:
        extreme = self.quadratic.extreme(z)
        if self.may_narrow:
            return extreme
        return max(extreme, z, key=abs) if isinstance(z, float) else np.where(np.abs(extreme) > np.abs(z), extreme, z)

    def limit(self, z: Any) -> Any:
        equivalent = self.equivalent_quantile(z)
        of_the_quadratic = self.estimate + self.quadratic.error * equivalent
        return median(self.inner.limit(z), self.inner.limit(equivalent), of_the_quadratic)


def curved(law: Law, quadratic: Quadratic | None, *, may_narrow: bool) -> Law:
    if quadratic is None:
        return law
    if law.standard_error < quadratic.least_error:
        law = dataclasses.replace(law, standard_error=quadratic.least_error)
    return Curved(law.estimate, law.standard_error, law, quadratic, may_narrow)


def without_curvature(law: Law) -> Law:
    return law.inner if isinstance(law, Curved) else law


def median(first: Any, second: Any, third: Any) -> Any:
    if isinstance(third, float):
        return sorted([first, second, third])[1]
    return np.clip(third, np.minimum(first, second), np.maximum(first, second))


@borrowing_kernel
def _extreme(gradient: Array, curvatures: Array, z: float) -> float:
    """The trust-region problem (Moré and Sorensen, 1983), by its dual: max Q = min of m z^2 + sum(g^2 / (m - c)) / 4.

    The minimum is over the multipliers m above every c. It lies where the step t = g / 2 (m - c) has the length z.

    A curvature that points to the limit counts 1 + 1 / z^2 times, and at most twice. That is because a density is
    unbiased, and so lies below the quadratic's value at the sample's shares by the mean of c t^2, which is c.
    """
    radius, side = abs(z), math.copysign(1.0, z)
    if radius == 0 or math.isinf(radius):
        return z
    outwards = 1 + min(1 / radius**2, 1.0)
    multiplier = 0.0  # too small or just right, so that Newton's method only raises it
    for k in range(gradient.size):
        c = side * curvatures[k] * (outwards if side * curvatures[k] > 0 else 1.0)
        multiplier = max(multiplier, c + abs(gradient[k]) / (2 * radius) + _TOLERANCE * (1 + abs(c)))
    value = 0.0
    for _ in range(_MOST_STEPS):
        value, squared_length, slope = multiplier * radius**2, 0.0, 0.0
        for k in range(gradient.size):
            c = side * curvatures[k] * (outwards if side * curvatures[k] > 0 else 1.0)
            step = gradient[k] / (2 * (multiplier - c))
            value += gradient[k] * step / 2
            squared_length += step**2
            slope += step**2 / (multiplier - c)
        excess = math.sqrt(squared_length) / radius - 1
        if excess < math.sqrt(_TOLERANCE):  # the dual is flat there, so its error is the square of this
            break
        multiplier += excess * squared_length / slope
    return side * value


@borrowing_kernel
def _extremes(gradient: Array, curvatures: Array, quantiles: Array, found: Array) -> None:
    for k in range(quantiles.size):
        found[k] = _extreme(gradient, curvatures, quantiles[k])
