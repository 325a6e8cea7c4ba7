"""Sampling distributions. Each is a rising curve of confidence limits, from which the interval,
the p-value and the CDF all follow, so that they agree."""

import abc
import dataclasses
import math
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from netmoments._types import Array

_FARTHEST = 38.0  # the normal tail underflows beyond this
normal_quantile = NormalDist().inv_cdf


def normal_cdf(z: Any) -> Any:
    if isinstance(z, float):  # spares the command line an import
        return math.erfc(-z / math.sqrt(2)) / 2
    from scipy.special import ndtr

    return ndtr(z)


def normal_density(z: Any) -> Any:
    return np.exp(-np.square(np.clip(z, -_FARTHEST, _FARTHEST)) / 2) / math.sqrt(2 * math.pi)


def clip(value: Any, low: float, high: float = math.inf) -> Any:
    """numpy.clip, but twenty times as fast for one float."""
    if isinstance(value, float | int):
        return low if value < low else high if value > high else value
    return np.clip(value, low, high)


def t_tail(z: Any) -> Any:
    """What Student's quantile adds to the normal's, per reciprocal degree of freedom."""
    return (z * z * z + z) / 4


def t_quantile(z: Any, reciprocal: float) -> Any:
    """Fisher's series for Student's quantile, given 1 / (degrees of freedom)."""
    return z + t_tail(z) * reciprocal + z * (5 * z**4 + 16 * z * z + 3) / 96 * reciprocal**2


def _shortened(z: Any, skew: float) -> Any:
    """z - skew z^2, made to rise for ever."""
    return np.log1p(2 * skew * z) / (2 * skew) if skew > 0 else z - skew * z * z


class Outline(NamedTuple):
    """What a difference needs to know of the law of one of its parts."""

    spread: float
    skew: float = 0.0  # the limit at z moves up by skew * z^2 spreads
    reciprocal_df: float = 0.0
    above: float = 0.0  # further room, per unit of `t_tail`
    below: float = 0.0


@dataclasses.dataclass(eq=False)
class Law(abc.ABC):
    estimate: float
    standard_error: float

    @abc.abstractmethod
    def limit(self, z: Any) -> Any:
        """The value that lies above the target with probability Phi(z), for a float or an array."""

    def cdf(self, x: Array) -> Array:
        """P(T <= x) for T = (estimate - target) / standard_error."""
        return normal_cdf(-self._invert(self.estimate - x * (self.standard_error or 1.0), np.less))

    def tails(self, null_value: float) -> tuple[float, float]:
        """The p-values against the target being less than `null_value`, and greater."""
        value = np.array(null_value)
        first, last = (float(self._invert(value, below)) for below in (np.less, np.less_equal))
        return normal_cdf(-first), normal_cdf(last)

    def outline(self) -> Outline:
        return Outline(self.standard_error)

    def _invert(self, values: Array, below: Any) -> Array:
        z, step = np.zeros(values.shape), _FARTHEST / 2
        with np.errstate(over="ignore"):
            while step > 1e-13:
                z, step = z + np.where(below(self.limit(z), values), step, -step), step / 2
        return z


@dataclasses.dataclass(eq=False)
class Hall(Law):
    """Hall's (1992) monotone expansion: T + a T^2 + a^2 T^3 / 3 + b is standard normal.

    On the side that the skew lengthens, its inverse has a vertical tangent, which overshoots; a
    polynomial of the same first order takes over there. With a = b = 0 it is the normal law.
    """

    a: float = 0.0
    b: float = 0.0
    reciprocal_df: float = 0.0

    def limit(self, z: Any) -> Any:
        y = t_quantile(z, self.reciprocal_df) + self.b
        longer, root = clip(self.a * y, 0.0), np.cbrt(1 - 3 * clip(self.a * y, -math.inf, 0.0))
        stretch = (1 + longer) * (1 + longer * longer) * 3 / (root * root + root + 1)
        return self.estimate + self.standard_error * y * stretch


@dataclasses.dataclass(eq=False)
class CornishFisher(Law):
    """The paper's expansion as printed. Its quantiles are not monotone, nor the exact inverse of its CDF."""

    a: float
    b: float

    def limit(self, z: Any) -> Any:
        return self.estimate + self.standard_error * (z + self.a * z * z + self.b)

    def cdf(self, x: Array) -> Array:
        x = np.clip(x, -_FARTHEST, _FARTHEST)
        return np.clip(normal_cdf(x) + normal_density(x) * (self.a * x * x + self.b), 0, 1)

    def tails(self, null_value: float) -> tuple[float, float]:
        below = float(self.cdf(np.array((self.estimate - null_value) / self.standard_error)))
        return below, 1 - below


@dataclasses.dataclass(eq=False)
class Tabulated(Law):
    """A CDF of the studentised statistic, given at rising points."""

    points: Array
    probabilities: Array

    def limit(self, z: Any) -> Any:
        return self.estimate - self.standard_error * np.interp(normal_cdf(-z), self.probabilities, self.points)

    def cdf(self, x: Array) -> Array:
        return np.interp(x, self.points, self.probabilities, left=0, right=1)

    tails = CornishFisher.tails


@dataclasses.dataclass(eq=False)
class PowerScale(Law):
    """Normal on a power of the distance from `bound`, with Student's tails and more room above."""

    bound: float
    power: float
    shift: float
    reciprocal_df: float
    reach: float  # standard errors added above, per unit of `t_tail`

    def limit(self, z: Any) -> Any:
        distance, above = self.estimate - self.bound, z > 0
        y = t_quantile(z, self.reciprocal_df * (1 + above) / 2) + self.shift
        scaled = clip(1 + self.power * y * self.standard_error / distance, 0.0, 1e200**self.power) ** (1 / self.power)
        return self.bound + distance * scaled + above * self.standard_error * self.reach * t_tail(z)

    def outline(self) -> Outline:
        error = self.standard_error
        skew = (1 - self.power) * error / (self.estimate - self.bound) / 2 + self.shift / 4
        return Outline(error, clip(skew, -0.25, 0.25), self.reciprocal_df, error * self.reach)


@dataclasses.dataclass(eq=False)
class Ratio(Law):
    """For a ratio, whose estimated skew may widen the upper side but never narrows it."""

    skew: float
    reciprocal_df: float
    reach_above: float  # relative to the estimate, per unit of `t_tail`
    reach_below: float
    bias: float

    def limit(self, z: Any) -> Any:
        size, skew = np.abs(z), self.skew
        t = t_quantile(size, self.reciprocal_df)
        up = t + max(skew, 0) * size * size
        down = t - size + _shortened(size, skew)
        upper = self.estimate * (1 + self.reach_above * t_tail(size)) + self.standard_error * up
        lower = np.maximum(self.estimate - self.standard_error * down, 0) / (1 + self.reach_below * t_tail(size))
        return np.where(z > 0, upper, lower)

    def outline(self) -> Outline:
        # Half the allowance for curvature: a difference's standard error is steadier than a ratio's own.
        spread, below = math.sqrt(self.standard_error**2 - self.bias**2), self.reach_below / (1 + 2 * self.reach_below)
        return Outline(spread, self.skew, self.reciprocal_df, self.estimate * self.reach_above, self.estimate * below)


@dataclasses.dataclass(eq=False)
class Unseen(Law):
    """Nothing varied in the sample. A Poisson number of events, each worth one standard error,
    could still have been missed, on either side."""

    def limit(self, z: Any) -> Any:
        missed = -np.log(np.maximum(normal_cdf(-abs(z)), 1e-300))
        return self.estimate + np.sign(z) * self.standard_error * missed

    def outline(self) -> Outline:
        room = 1.2 * self.standard_error  # so that a difference reaches as far as `limit` does at 95%
        return Outline(0.0, above=room) if self.estimate == 0 else Outline(0.0, above=room, below=room)


@dataclasses.dataclass(eq=False)
class Rescaled(Law):
    """A law that was worked out around 0, in units of `scale`."""

    inner: Law
    scale: float

    def limit(self, z: Any) -> Any:
        return self.estimate + self.scale * self.inner.limit(z)

    def cdf(self, x: Array) -> Array:
        return self.inner.cdf(x)

    def tails(self, null_value: float) -> tuple[float, float]:
        return self.inner.tails((null_value - self.estimate) / self.scale)


@dataclasses.dataclass(eq=False)
class Adjusted(Law):
    """Another law, shifted by the artificial smoother and clipped to the range of the target."""

    inner: Law
    low: float = -math.inf
    high: float = math.inf
    smoother: float = 0.0

    def limit(self, z: Any) -> Any:
        shifted = self.inner.limit(z) + self.smoother * self.standard_error
        return clip(shifted, self.low, self.high)

    def cdf(self, x: Array) -> Array:
        return self.inner.cdf(x)

    def tails(self, null_value: float) -> tuple[float, float]:
        if not self.low <= null_value <= self.high:
            return (1.0, 0.0) if null_value < self.low else (0.0, 1.0)
        return self.inner.tails(null_value - self.smoother * self.standard_error)

    def outline(self) -> Outline:
        return self.inner.outline()


@dataclasses.dataclass(eq=False)
class Difference(Law):
    """Of two independent statistics. Their skews partly cancel; their room for unseen nodes does not."""

    first: Outline
    second: Outline

    def limit(self, z: Any) -> Any:
        first, second, size = self.first, self.second, np.abs(z)
        spread = math.hypot(first.spread, second.spread)
        ours, theirs = (part.spread / (spread or 1.0) for part in (first, second))
        skew = first.skew * ours**3 - second.skew * theirs**3
        tails = t_quantile(size, first.reciprocal_df * ours**4 + second.reciprocal_df * theirs**4) - size

        def margin(skew: float, *rooms: float) -> Any:
            core = _shortened(size, -skew if skew > 0 else -skew / 2)  # an estimated skew narrows a side by half
            return np.hypot(spread * (core + tails), 1.3 * math.hypot(*rooms) * t_tail(size))

        up, down = margin(skew, first.above, second.below), margin(-skew, first.below, second.above)
        return self.estimate + np.where(z > 0, up, -down)


def adjust(law: Law, bounds: tuple[float, float], smoothing: float, n: int, n_tuples: float, seed: int) -> Law:
    """Clip to `bounds`, and draw the paper's smoother, of variance smoothing * log(n) / sqrt(n_tuples)."""
    smoother = 0.0
    if smoothing:
        spread = math.sqrt(smoothing * math.log(n) / math.sqrt(n_tuples))
        smoother = spread * np.random.default_rng([seed, 1]).standard_normal()
    return Adjusted(law.estimate, law.standard_error, law, *bounds, smoother)
