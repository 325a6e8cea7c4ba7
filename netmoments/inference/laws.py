"""The sampling distributions that are particular to networks."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from netmoments.ustat.laws import Adjusted, Law, clip, normal_cdf, t_quantile, t_tail


def _shortened(z: Any, skew: float) -> Any:
    """z - skew z^2, made to rise for ever."""
    return np.log1p(2 * skew * z) / (2 * skew) if skew > 0 else z - skew * z * z


class Shape(NamedTuple):
    """What a difference needs to know of the law of one of its parts."""

    spread: float
    skew: float = 0.0  # the limit at z moves up by skew * z^2 spreads
    reciprocal_df: float = 0.0
    above: float = 0.0  # further room, per unit of `t_tail`
    below: float = 0.0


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

    def shape(self) -> Shape:
        error = self.standard_error
        skew = (1 - self.power) * error / (self.estimate - self.bound) / 2 + self.shift / 4
        return Shape(error, clip(skew, -0.25, 0.25), self.reciprocal_df, error * self.reach)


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

    def shape(self) -> Shape:
        # Half the allowance for curvature: a difference's standard error is steadier than a ratio's own.
        spread, below = math.sqrt(self.standard_error**2 - self.bias**2), self.reach_below / (1 + 2 * self.reach_below)
        return Shape(spread, self.skew, self.reciprocal_df, self.estimate * self.reach_above, self.estimate * below)


@dataclasses.dataclass(eq=False)
class Unseen(Law):
    """Nothing varied in the sample. A Poisson number of events, each worth one standard error,
    could still have been missed, on either side."""

    def limit(self, z: Any) -> Any:
        missed = -np.log(np.maximum(normal_cdf(-abs(z)), 1e-300))
        return self.estimate + np.sign(z) * self.standard_error * missed

    def shape(self) -> Shape:
        room = 1.2 * self.standard_error  # so that a difference reaches as far as `limit` does at 95%
        return Shape(0.0, above=room) if self.estimate == 0 else Shape(0.0, above=room, below=room)


@dataclasses.dataclass(eq=False)
class Difference(Law):
    """Of two independent statistics. Their skews partly cancel; their room for unseen nodes does not."""

    first: Shape
    second: Shape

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


def shape_of(law: Adjusted) -> Shape:
    return law.inner.shape() if isinstance(law.inner, PowerScale | Ratio | Unseen) else Shape(law.standard_error)
