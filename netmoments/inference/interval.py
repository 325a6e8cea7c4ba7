"""Sums -> the default interval for networks. docs/methods.md gives the formulas."""

import math

from netmoments.inference.laws import PowerScale, Ratio
from netmoments.ustat.expansions import coefficients, reciprocal_df
from netmoments.ustat.laws import Law, clip
from netmoments.ustat.sums import Sums


def reach(sums: Sums, growth: int, heavy: float = 2.0) -> float:
    """How far the upper limit stretches for heavy nodes that the sample may have missed.

    It counts in full once the skewness of the nodes' effects is `heavy`, and fades as the sample grows.
    `growth` is the power of a node's own weight at which its effect grows unaided.
    """
    variance = sums.variance
    k3, k2 = sums.skews(variance)
    a = coefficients(k3, k2)[0]
    node_skewness = k3 * math.sqrt(sums.n) * (1 - sums.noise.variance / variance) ** 2
    clusters = 8 * clip(a, 0, 0.6) ** 2
    hubs = 1.75 * (clip(growth - 1, 0, 2) / 2) ** 2 * clip(a / 0.15, 0, 1) ** 3
    return clip(node_skewness / heavy, 0, 1) ** 2 * (clusters + hubs)


def bounded_law(sums: Sums, high: float, growth: int, lump: float) -> Law:
    """For a kernel between 0 and `high`. The power of the scale is the one that cancels the skew A.

    `lump` is what a tuple that holds several copies typically adds beyond the first. Where few such
    tuples carry the estimate, richer ones may have been missed.
    """
    variance = sums.variance
    error, (a, b) = math.sqrt(variance), coefficients(*sums.skews(variance))
    bound = 0.0 if 2 * sums.estimate <= high else high
    spread = error / (sums.estimate - bound)
    power = max(1 - max(2 * a / spread, abs(spread) / 2), 1e-3)  # a wide spread near a bound is surely skewed
    shift = clip(b, -abs(spread) / 2, abs(spread) / 2)
    room = reach(sums, growth) + 8 * min(lump / error, 0.25) ** 2
    return PowerScale(sums.estimate, error, bound, power, shift, reciprocal_df(sums, variance), room)


def relative_reach(sums: Sums, growth: int) -> float:
    """A reach as a share of the estimate. A ratio cancels mild skew, so only heavier tails pass to it."""
    return reach(sums, growth, 3.0) * math.sqrt(sums.variance) / sums.estimate if sums.variance else 0.0


def ratio_law(sums: Sums, above: float, below: float) -> Law:
    """For a ratio of statistics. `above` and `below` are the relative reaches of its two parts."""
    variance = sums.variance
    error, (a, b) = math.sqrt(variance), coefficients(*sums.skews(variance))
    # Where noise rules, the skew and tails estimated from nodes are mostly noise too.
    trust = 1 - 0.75 * max(sums.noise.variance, 0) / (variance - 2 * sums.bias**2 or variance)
    skew = clip(trust * (a + (b - sums.bias / error) / 4), -0.25, 0.25)
    return Ratio(sums.estimate, error, skew, trust * reciprocal_df(sums, variance), 0.7 * above, 0.3 * below, sums.bias)
