"""What must be kept of a statistic so that it can be compared with others, once its network has been let go?

Two corrections depend on those others, and so can be made only later:

- An induced motif is brought to the edge density of the sparsest network. That is done by *thinning*, which keeps each
  edge with one chance q (see `inference/thinning.py`).
- A ratio's bias is removed before a mean over networks is taken. It depends on the network's size and density, and
  unlike the noise it does not shrink in the mean.

Below, rho is the edge density. "A common density" and "The bias in a group's mean" in docs/methods.md have the rest.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.inference.differences.independent import Evidence, Side, side_of
from netmoments.inference.laws import Blend
from netmoments.inference.statistics import Linear, RatioStatistic, Statistic
from netmoments.inference.thinning import Thinning
from netmoments.motifs import Ratio

_SHARES_LOST = np.linspace(0, 1, 5)  # the values of 1 - q at which the law of a thinned motif is tabulated

# These two bound the corrections in networks that have hardly more edges than the motif.
_LEAST_DISJOINT_FACTOR = 0.1
_LARGEST_LOG_CHANGE = 1.0


class ThinningPolynomial(NamedTuple):
    """A normalised density after thinning, as the polynomial R(q) = sum over k of totals[k] (1 - q)^k.

    The k-th total comes from the induced graphs that have k more edges than the motif. A motif that is not thinned
    has one total, and q = 1.
    """

    n_edges: int  # of the motif
    totals: Array
    covariances: Array  # of each total with rho, by their node effects, over rho
    edge_jackknife: float  # the jackknife variance of rho, over rho^2
    edge_variance: float  # v, the variance of rho, over rho^2

    def estimate(self, kept: float) -> float:
        """R(q), where q is the share of the edges that is `kept`."""
        return float(np.polyval(self.totals[::-1], 1 - kept))

    def without_bias(self, kept: float) -> float:
        """R(q), corrected term by term in powers of q.

        By the binomial theorem, the term in q^k is T = (-q)^k sum over j of C(j, k) totals[j]. Since q is a fixed
        density over rho, T is a density over rho^s, where s is k more than the motif's edges. It has two biases.

        1. rho^s is biased for the population's. It is replaced by rho^s prod_{i < s} (1 - i v), which is about the
           density of s disjoint edges, and so is unbiased.
        2. What is left is -s Cov(T, log rho). Leaving it makes the value too high. Taking all of its estimate away
           makes the value too low, because a small sample underestimates it. So half is taken away.
        """
        value = self.estimate(kept)
        covariance_correction = 0.0
        powers = np.arange(self.totals.size)
        for power in powers.tolist():
            weights = np.array([math.comb(higher, power) for higher in powers]) * (-kept) ** power
            term = dot(weights, self.totals)
            s = self.n_edges + power
            disjoint_factors = np.maximum(1 - np.arange(s) * self.edge_variance, _LEAST_DISJOINT_FACTOR)
            value += term * (1 / float(disjoint_factors.prod()) - 1)
            covariance = dot(weights, self.covariances) - s * term * self.edge_jackknife
            covariance_correction += s * covariance / 2
        return _changed_keeping_sign(value, covariance_correction)


def _changed_keeping_sign(value: float, change: float) -> float:
    """value * exp(change / value), which is about value + change but stays positive. Other values are left alone."""
    if value > 0:
        return value * math.exp(min(max(change / value, -_LARGEST_LOG_CHANGE), _LARGEST_LOG_CHANGE))
    return value


def _polynomial_of(n_edges: int, totals: Sequence[Linear], edge: Linear, factor: float) -> ThinningPolynomial:
    """`factor` is what normalises the totals."""
    relative_edge_effects = edge.effects() / edge.estimate
    return ThinningPolynomial(
        n_edges,
        factor * np.array([total.estimate for total in totals]),
        factor * np.array([dot(total.effects(), relative_edge_effects) for total in totals]),
        dot(relative_edge_effects, relative_edge_effects),
        edge.components.variance / edge.estimate**2,
    )


def without_bias(statistic: Statistic) -> float:
    """The estimate that enters a mean over networks.

    A normalised density is corrected as in `ThinningPolynomial.without_bias`. Any other statistic loses the bias that
    the delta method gives it, which for a plain density is 0.
    """
    if isinstance(statistic.target, Ratio) and not statistic.components.jackknife:  # its parts vary as one
        return statistic.estimate
    if statistic.low < 0:  # it may have either sign
        return statistic.estimate - statistic.bias()
    if isinstance(statistic.target, Ratio) or not isinstance(statistic, RatioStatistic):
        return min(_changed_keeping_sign(statistic.estimate, -statistic.bias()), statistic.high)
    factor = statistic.unit / statistic.numerator.unit
    polynomial = _polynomial_of(int(statistic.power), [statistic.numerator], statistic.denominator, factor)
    return polynomial.without_bias(1.0)


class Thinnable(NamedTuple):
    """An induced motif's normalised density, at any edge density up to the network's own."""

    density: float  # the network's own
    polynomial: ThinningPolynomial
    sides: list[Side]  # at each of `_SHARES_LOST`, or none if only the estimate is wanted

    def estimate(self, common_density: float) -> float:
        return self.polynomial.estimate(min(common_density / self.density, 1))

    def without_bias(self, common_density: float) -> float:
        return self.polynomial.without_bias(min(common_density / self.density, 1))

    def side(self, common_density: float) -> Side:
        """The network's part in a difference. The estimate is exact, and the rest is interpolated between two sides."""
        position = max(1 - common_density / self.density, 0) * (_SHARES_LOST.size - 1)
        before = min(int(position), _SHARES_LOST.size - 2)
        neighbours = [(before + 1 - position, self.sides[before]), (position - before, self.sides[before + 1])]
        estimate = self.estimate(common_density)
        error = sum(weight * side.law.standard_error for weight, side in neighbours)
        law = Blend(estimate, error, [(weight, side.law) for weight, side in neighbours])
        own_error = sum(weight * side.alone.standard_error for weight, side in neighbours)
        alone = Blend(estimate, own_error, [(weight, side.alone) for weight, side in neighbours])
        evidence = Evidence(*np.sum([weight * np.array(side.evidence) for weight, side in neighbours], axis=0))
        return Side(law, alone, evidence._replace(estimate=estimate, above_floor=estimate))


def thinnable(thinning: Thinning, *, with_laws: bool) -> Thinnable:
    """What is kept of a `Thinning`. Differences between single networks need the laws, and means of groups do not."""
    n_edges = thinning.motif.n_edges
    density = thinning.density
    sides = []
    if with_laws:
        statistics = [thinning.at(density * (1 - lost)) for lost in _SHARES_LOST.tolist()]
        sides = [side_of(statistic.summary(), statistic.law()) for statistic in statistics]
    polynomial = _polynomial_of(n_edges, thinning.by_further_edges, thinning.edge, density**-n_edges)
    return Thinnable(density, polynomial, sides)
