"""The statistics of one network, each of which knows its variance and its default law.

    Density           U, the copies of one motif over the number of sets of nodes that could hold one
    Total             a weighted sum of densities
    RatioStatistic    a density or a total, over a power of a density: transitivity, or a normalised density

All take the same steps from counts to limits:

1. `effects()` gives each node's effect in the jackknife, and `coefficients()` the Hoeffding coefficients of the noise.
   Both are linear, so a total adds those of its parts. So does a ratio, with the weights of the delta method.
2. `components` joins the two into a variance and a skew. See `variance`.
3. `law_without_curvature()` makes a score interval with allowances for that skew. See `interval`.
4. `law()` moves its limits if the network has nearly balanced blocks. See `curvature`.
"""

import abc
import dataclasses
import functools
import math
from collections.abc import Sequence

import numpy as np

from netmoments._lazy import lazy
from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.tally import Tally, Terms
from netmoments.inference import interval, second_order
from netmoments.inference.curvature import expansion, hessian
from netmoments.inference.curvature.blocks import Blocks, blocks_of
from netmoments.inference.curvature.quadratic import Quadratic, curved
from netmoments.inference.heavy_copies import credible_share, heavy_copies_of
from netmoments.inference.laws import NO_HEAVY_COPIES, HeavyCopies, Unseen, WilsonScore
from netmoments.inference.noise import HoeffdingCoefficients, RandomGraph, hoeffding_coefficients_of, weighted_total
from netmoments.inference.summary import RatioSummary, Summary
from netmoments.inference.variance import (
    ROUNDING,
    JackknifeComponents,
    components_of,
    components_of_density,
    jackknife_effects,
)
from netmoments.motifs import Target, marks_of, most_copies
from netmoments.ustat.laws import Law

_TOO_HEAVY_TO_MEASURE = 0.9  # from this weight of hubs on, too little of a measured second order would be used
_NO_ALLOWANCE = interval.Allowance(0.0, 0.0, 0.0)

_CANCELLED = 1e-12  # a total this small beside its terms is 0 but for rounding


class Statistic(abc.ABC):
    """A smooth function of densities in one network.

    It *rests on* one count: its own, that of a total's first part, or that of a ratio's numerator.
    """

    target: Target  # the motif or the ratio that was asked for
    estimate: float
    low: float  # the least value that it can have: 0, or minus infinity where weights can be negative
    high: float  # the greatest, which may be infinite
    tally: Tally  # the count that it rests on
    copies: int  # how many copies that count met
    unit: float  # what a unit of that count's density adds to the statistic
    terms: Terms  # its linear part: each count, with the statistic's derivative in that count's density
    graph: RandomGraph  # the random graph that forecasts the noise
    observed: Graph  # the network itself
    components: JackknifeComponents  # with the noise as the random graph forecasts it
    heavy: HeavyCopies = NO_HEAVY_COPIES  # the weights of the copies, where they are very unequal
    _error_of_law: float | None = None  # noted when the default law is made

    @abc.abstractmethod
    def effects(self) -> Array:
        """Each node's effect in the jackknife. A density makes them anew, as they take as much memory as its counts."""

    @abc.abstractmethod
    def coefficients(self) -> HoeffdingCoefficients:
        """The Hoeffding coefficients of the noise in its linear part."""

    @abc.abstractmethod
    def half_hessian(self, blocks: Blocks) -> Array:
        """Its curvature in the shares of these blocks, the groups of alike nodes: the C of `curvature.hessian`."""

    @abc.abstractmethod
    def change_at(self, blocks: Blocks, tilt: Array) -> float:
        """How it changes, in all orders, if the blocks' shares are moved by `tilt` as in `curvature.hessian`."""

    @abc.abstractmethod
    def _score_law(self) -> WilsonScore:
        """The score interval, given that there are copies and that the variance is not zero."""

    def counted(self) -> "Statistic":
        """The statistic whose copies show how heavy the population's tail is: itself, or a ratio's numerator."""
        return self

    def components_in_law(self) -> JackknifeComponents:
        """The components that the default law uses. Only a ratio's can differ from `components`."""
        return self.components

    def bias(self) -> float:
        """The estimate's mean less its target. Densities and totals are unbiased."""
        return 0.0

    def law(self) -> Law:
        """The default law, which is that of `method="auto"`."""
        law = self.law_without_curvature()
        if not isinstance(law, Unseen):
            # A ratio has a bias, for which the room on its short side must stay.
            law = curved(law, self.quadratic, may_narrow=isinstance(self, Linear))
        self._error_of_law = law.standard_error
        return law

    def standard_error(self) -> float:
        """That of the default law, which is not made a second time for it."""
        return self.law().standard_error if self._error_of_law is None else self._error_of_law

    def law_without_curvature(self) -> Law:
        """The score interval; or where the sample shows no variance, a bound on what it could have missed."""
        tally = self.tally
        if self.copies == 0:
            # What could have been missed is a clump of copies, plus one draw if the count was sampled.
            one_clump = self.graph.clump_size(tally.motif) / tally.n_sets + tally.resolution
            return Unseen(0.0, self.unit * one_clump)
        if self.components.variance == 0 or self.estimate >= self.high * (1 - ROUNDING):
            # One node of another kind could undo all the copies that it is part of, which are the share r / n.
            # So could one tuple, whose share is the greater if few were sampled.
            one_node = max(degree / size for degree, size in zip(tally.strata.degrees, tally.sides, strict=True))
            return Unseen(self.estimate, abs(self.estimate) * max(one_node, 1 / tally.n_tuples))
        law = self._score_law()
        return law if self.heavy is NO_HEAVY_COPIES else dataclasses.replace(law, heavy=self.heavy)

    @lazy
    def quadratic(self) -> Quadratic | None:
        """The statistic to second order in the blocks' shares. None if there are no blocks, or if none could matter."""
        greatest_curvature = sum(
            expansion.greatest_curvature(weight * self.graph.size_of(tally), tally.sides, tally.strata.degrees)
            for weight, tally in self.terms
        )
        if not expansion.may_matter(greatest_curvature, self.components):
            return None
        motif = self.tally.motif
        blocks = blocks_of(self.observed, respects_types=bool(motif.types))
        if blocks is None:
            return None
        gradient = hessian.gradient_of(self.effects(), blocks)
        tilts = hessian.tilts_of(motif, blocks)
        cubic = expansion.greatest_cubic(self._size_of_higher_orders(), self.tally.sides, self.tally.strata.degrees)
        exact = expansion.HigherOrders(cubic, functools.partial(self.change_at, blocks))
        return expansion.quadratic_of(gradient, self.half_hessian(blocks), tilts, self.components_in_law(), exact)

    def _size_of_higher_orders(self) -> float:
        """The scale of its third and higher orders in the blocks' shares. With 0 they are not looked at."""
        return self.unit * self.graph.size_of(self.tally)

    def summary(self) -> Summary:
        """The numbers that a result keeps, which hold on to nothing of the network."""
        tally = self.tally
        is_sampled = tally.sample is not None
        return Summary(
            tally.motif,
            self.estimate,
            self.low,
            self.copies,
            self.components,
            tally.strata.sizes,
            tally.strata.degrees,
            self.graph.edge_density,
            tally.n_tuples,
            is_sampled,
            tally.is_uniform,
            heavy=self.heavy,
        )


class Linear(Statistic):
    """A statistic that is linear in the densities, and so is unbiased: a `Density` or a `Total`."""

    def _score_law(self) -> WilsonScore:
        components = self.components
        if self.low < 0:
            return interval.law_without_floor(
                self.estimate,
                components,
                curvature=0.0,
                of_the_count=components,
                motif=self.tally.motif,
                copies=self.copies,
            )
        return interval.density_law(self.estimate, self.high, components, self.tally.motif, self.copies)

    def as_part(self) -> interval.RatioPart:
        """Its relative error and its allowance above, for a ratio that has it as numerator or denominator."""
        allowance = _NO_ALLOWANCE
        if self.components.skew > 0:
            allowance = interval.allowance_of(self.components, self.estimate, self.tally.motif, self.copies)
        return interval.RatioPart(math.sqrt(self.components.variance) / self.estimate, allowance)


class Density(Linear):
    """The density of one motif, from its exact or sampled count."""

    def __init__(self, target: Target, tally: Tally, graph: RandomGraph, observed: Graph) -> None:
        self.target = target
        self.tally = tally
        self.graph = graph
        self.observed = observed
        self.copies = tally.count
        self.unit = 1.0
        self.terms = [(1.0, tally)]
        self.low = graph.least_density(tally.motif)
        self.high = float(most_copies(tally.motif))
        self.estimate = max(min(tally.estimate, self.high), self.low)
        self.components = components_of_density(self.estimate, tally, graph.noise_in(tally))

        # With very unequal weights the forecast of the noise is cut, and a bound on the upper limit takes its place.
        self._noise_kept = credible_share(tally, graph, self.components, observed.network)
        if self._noise_kept < 1:
            self.components = components_of_density(self.estimate, tally, graph.noise_of(self.coefficients()))
        if self.low == 0:
            self.heavy = heavy_copies_of(tally, observed.network, self._noise_kept)

        self._half_hessians: dict[Blocks, Array] = {}  # kept because one density can be a part of many ratios

    def effects(self) -> Array:
        return jackknife_effects(self.tally)

    def coefficients(self) -> HoeffdingCoefficients:
        return hoeffding_coefficients_of(self.tally, self.graph, self._noise_kept)

    def half_hessian(self, blocks: Blocks) -> Array:
        if blocks not in self._half_hessians:
            has_floor = self.low == 0
            self._half_hessians[blocks] = hessian.half_hessian(self.tally.motif, self.estimate, blocks, has_floor)
        return self._half_hessians[blocks]

    def change_at(self, blocks: Blocks, tilt: Array) -> float:
        has_floor = self.low == 0
        return hessian.change_in_population(self.tally.motif, self.estimate, blocks, has_floor, tilt)


class Total(Linear):
    """sum(w[j] U[j]), for positive weights w and the densities U of motifs on equally many nodes.

    `parts` has each weight and density. The first is the one that the total is named for, and rests on.
    """

    def __init__(self, target: Target, parts: Sequence[tuple[float, Linear]]) -> None:
        first_weight, first = parts[0]
        self.target = target
        self.unit = first_weight * first.unit
        self.tally = first.tally
        self.graph = first.graph
        self.observed = first.observed
        self.heavy = first.heavy
        self.low = first.low
        self.high = max(weight * part.high for weight, part in parts)
        self.estimate = sum(weight * part.estimate for weight, part in parts)
        if abs(self.estimate) < _CANCELLED * sum(abs(weight * part.estimate) for weight, part in parts):
            self.estimate = 0.0
        self._parts = parts
        self.terms = [(weight * in_part, tally) for weight, part in parts for in_part, tally in part.terms]

        # Kish's effective number, (sum w)^2 / sum w^2 over the copies: as many of one weight would vary as much.
        sum_of_weights = sum(abs(weight) * tally.count for weight, tally in self.terms)
        sum_of_squares = sum(weight**2 * tally.count for weight, tally in self.terms)
        effective = round(sum_of_weights**2 / sum_of_squares) if sum_of_squares else 0
        self.copies = effective if len(parts) > 1 else first.copies

        self._effects = first_weight * first.effects()
        for weight, part in parts[1:]:
            self._effects += weight * part.effects()
        self._coefficients = weighted_total([(weight, part.coefficients()) for weight, part in parts])
        forecast = self.graph.noise_of(self._coefficients)
        self.components = components_of(self.estimate, self._effects, forecast, self.tally.strata)

    def effects(self) -> Array:
        return self._effects

    def coefficients(self) -> HoeffdingCoefficients:
        return self._coefficients

    def half_hessian(self, blocks: Blocks) -> Array:
        return np.sum([weight * part.half_hessian(blocks) for weight, part in self._parts], axis=0)

    def change_at(self, blocks: Blocks, tilt: Array) -> float:
        return sum(weight * part.change_at(blocks, tilt) for weight, part in self._parts)


class RatioStatistic(Statistic):
    """R = factor U1 / (U2 / reference)^p, for a numerator U1 and a denominator U2, by the delta method.

    If the parts change by the shares u = dU1 / U1 and x = dU2 / U2, then to second order

        dR = R (u - p x)  +  R p ((p + 1) x^2 / 2 - u x).

    The first term is the *linear part*, a weighted total of the two densities, which gives the node effects and the
    noise. The second is the *curvature of the division*. It gives the bias, and joins each other second-order term.

    The reference is 1, except that `thinning` sets it to the observed U2, so that U2 adds only its variation.

    R is taken as 0 if U2 is. `bootstrap.RatioFormula` evaluates the same ratio in many resamples at once.
    """

    def __init__(
        self,
        target: Target,
        numerator: Linear,
        denominator: Linear,
        power: float,
        factor: float,
        high: float,
        reference: float = 1,
    ) -> None:
        self.target = target
        self.numerator = numerator
        self.denominator = denominator
        self.power = power
        self.factor = factor
        self.high = high
        self.reference = reference
        self.tally = numerator.tally
        self.copies = numerator.copies
        self.graph = numerator.graph
        self.observed = numerator.observed
        self.low = numerator.low
        self.heavy = numerator.heavy

        # The weights of the linear part are the derivatives dR/dU1 = R / U1 and dR/dU2 = -p R / U2.
        can_divide = denominator.estimate != 0
        self._numerator_weight = factor / (denominator.estimate / reference) ** power if can_divide else 0.0
        self.estimate = min(self._numerator_weight * numerator.estimate, high)
        self._denominator_weight = -power * self.estimate / denominator.estimate if can_divide else 0.0
        self.unit = (self._numerator_weight or 1.0) * numerator.unit
        self.terms = [
            *((self._numerator_weight * weight, tally) for weight, tally in numerator.terms),
            *((self._denominator_weight * weight, tally) for weight, tally in denominator.terms),
        ]
        forecast = self.graph.noise_of(self.coefficients())
        self.components = components_of(self.estimate, self.effects(), forecast, self.tally.strata)

    def counted(self) -> Statistic:
        return self.numerator

    def summary(self) -> Summary:
        numerator = self.numerator.summary()
        denominator = self.denominator.summary()
        ratio = RatioSummary(numerator, denominator, self.components, self._second_order, self.bias())
        return super().summary()._replace(ratio=ratio)

    # The linear part.

    def effects(self) -> Array:
        return self._numerator_weight * self.numerator.effects() + self._denominator_weight * self.denominator.effects()

    def coefficients(self) -> HoeffdingCoefficients:
        return weighted_total(
            [
                (self._numerator_weight, self.numerator.coefficients()),
                (self._denominator_weight, self.denominator.coefficients()),
            ]
        )

    # The second order.

    def curvature(self, mixed_product: float, denominator_square: float) -> float:
        """The curvature of the division, R p ((p + 1) x^2 / 2 - u x), given u x and x^2."""
        return self.estimate * self.power * ((self.power + 1) / 2 * denominator_square - mixed_product)

    def bias(self) -> float:
        """beta, the mean of the curvature of the division.

        It needs Var(x) and Cov(u, x). The covariance follows from three variances that are already known, since the
        ratio's relative variance is Var(u - p x) = Var(u) + p^2 Var(x) - 2 p Cov(u, x).
        """
        if self.power == 0 or self.estimate == 0:
            return 0.0
        numerator_variance = self.numerator.components.variance / self.numerator.estimate**2
        denominator_variance = self.denominator.components.variance / self.denominator.estimate**2
        ratio_variance = self.components.variance / self.estimate**2
        covariance = (numerator_variance + self.power**2 * denominator_variance - ratio_variance) / (2 * self.power)
        return self.curvature(covariance, denominator_variance)

    def curvature_along(self, node_sums: Array) -> float:
        """What the division adds to `printed`'s pair sum P: its curvature as the nodes' weights follow `node_sums`."""
        numerator_change = dot(self.numerator.tally.node_sums(), node_sums) / self.numerator.estimate
        denominator_change = dot(self.denominator.tally.node_sums(), node_sums) / self.denominator.estimate
        return self.curvature(numerator_change * denominator_change, denominator_change**2)

    @lazy
    def _second_order(self) -> second_order.SecondOrder | None:
        """The variance from pairs of nodes, if it can be measured and is worth the work.

        With u and x the parts' relative node effects, the curvature of the division is x y for
        y = R p ((p + 1) x / 2 - u).
        """
        if self.estimate == 0 or interval.weight_of_hubs(self.numerator.components) >= _TOO_HEAVY_TO_MEASURE:
            return None
        if not second_order.is_measurable(self.terms):
            return None
        u = self.numerator.effects() / self.numerator.estimate
        x = self.denominator.effects() / self.denominator.estimate
        y = self.estimate * self.power * ((self.power + 1) / 2 * x - u)
        effects = self.estimate * (u - self.power * x)
        return second_order.measured(self.terms, (x, y), effects, self.coefficients())

    def components_in_law(self) -> JackknifeComponents:
        if self._second_order is None:
            return self.components
        return self._second_order.added_in_law(self.components, self.numerator.components)

    # The shares of the blocks.

    def half_hessian(self, blocks: Blocks) -> Array:
        """That of the linear part, plus (x y' + y x') / 2 from the division.

        Here u and x are the parts' gradients over their estimates, and y = p ((p + 1) R x / 2 - R u).
        """
        of_numerator = self._numerator_weight * self.numerator.half_hessian(blocks)
        of_denominator = self._denominator_weight * self.denominator.half_hessian(blocks)
        x = hessian.gradient_of(self.denominator.effects(), blocks) / self.denominator.estimate
        ratio_times_u = hessian.gradient_of(self.numerator.effects(), blocks) * self._numerator_weight
        y = self.power * ((self.power + 1) * self.estimate * x / 2 - ratio_times_u)
        return of_numerator + of_denominator + (np.outer(x, y) + np.outer(y, x)) / 2

    def change_at(self, blocks: Blocks, tilt: Array) -> float:
        tilted_numerator = self.numerator.estimate + self.numerator.change_at(blocks, tilt)
        denominator_growth = 1 + self.denominator.change_at(blocks, tilt) / self.denominator.estimate
        if denominator_growth > 0:
            return self._numerator_weight * tilted_numerator / denominator_growth**self.power - self.estimate
        return 0.0

    def _size_of_higher_orders(self) -> float:
        """A ratio's allowances already cover its higher orders, unless its copies can cancel."""
        return super()._size_of_higher_orders() if self.low < 0 else 0.0

    # The law.

    def law_without_curvature(self) -> Law:
        law = super().law_without_curvature()
        # With nothing to divide by, or too little to bound it, the ratio could be anything.
        if self.denominator.estimate == 0 or law.standard_error > self.high:
            return Unseen(self.estimate, self.high)
        return law

    def _score_law(self) -> WilsonScore:
        """The variance is V + 2 beta^2, as the square of a normal variable with E[square] = beta varies by 2 beta^2.

        A measured second order already holds that term. Only a heavy-tailed numerator then keeps it, in proportion to
        its heaviness, as room for the bias.
        """
        added_variance = 2 * self.bias() ** 2
        slope = 0.0
        if self._second_order is not None:
            added_variance *= interval.heaviness(self.numerator.components)
            slope = self._second_order.slope * (1 - self.components.noise_share)

        components = self.components_in_law()
        if self.low < 0:
            return interval.law_without_floor(
                self.estimate,
                components,
                curvature=added_variance,
                of_the_count=self.numerator.components,
                motif=self.tally.motif,
                copies=self.copies,
            )
        numerator = self.numerator.as_part()
        denominator = self.denominator.as_part()
        if marks_of(self.tally.motif).weighting:
            numerator, denominator = interval.without_heavy_edges(numerator, denominator, self.power)
        curvature = interval.RatioCurvature(added_variance, slope)
        return interval.ratio_law(self.estimate, self.high, components, curvature, numerator, denominator)
