"""Densities and their ratios, each with its spread and its default law."""

import abc
import math

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.tally import Tally, Terms
from netmoments.inference import interval
from netmoments.inference.laws import Unseen
from netmoments.inference.noise import Amplitudes, RandomGraph, added, amplitudes_of
from netmoments.inference.spread import Spread, jackknife_effects, spread_of
from netmoments.motifs import Target, most_copies
from netmoments.ustat.laws import Law


class Statistic(abc.ABC):
    """A smooth function of densities in one network. It lies between 0 and `high`."""

    target: Target
    tally: Tally  # the count that it rests on
    estimate: float
    high: float
    unit: float  # what a unit of the counted density adds to it
    terms: Terms  # its linear part
    graph: RandomGraph
    spread: Spread

    @abc.abstractmethod
    def effects(self) -> Array:
        """The jackknife's effect of each node. They are made anew, as they take as much memory as the counts."""

    @abc.abstractmethod
    def amplitudes(self) -> Amplitudes: ...

    @abc.abstractmethod
    def _law(self) -> Law:
        """The default law, given that there are copies and that the variance is not zero."""

    def law(self) -> Law:
        """The law of `method="auto"`."""
        tally = self.tally
        if tally.count == 0:
            return Unseen(0.0, self.unit * (self.graph.clump_size(tally.motif) / tally.n_sets + tally.resolution))
        if self.spread.variance == 0 or self.estimate >= self.high:
            # One node or tuple of another kind could undo all the copies that it is part of.
            one_node = max(degree / size for degree, size in zip(tally.motif._layout.sizes, tally.sides, strict=True))
            return Unseen(self.estimate, self.estimate * max(one_node, 1 / tally.n_tuples))
        return self._law()


class Density(Statistic):
    def __init__(self, target: Target, tally: Tally, graph: RandomGraph) -> None:
        self.target, self.tally, self.graph = target, tally, graph
        self.high, self.unit, self.terms = float(most_copies(tally.motif)), 1.0, [(1.0, tally)]
        self.estimate = min(tally.estimate, self.high)
        self.spread = spread_of(self.estimate, self.effects(), self.amplitudes(), graph)

    def effects(self) -> Array:
        return jackknife_effects(self.tally)

    def amplitudes(self) -> Amplitudes:
        return amplitudes_of(self.tally, self.graph)

    def _law(self) -> Law:
        return interval.density_law(self.estimate, self.high, self.spread, self.tally.motif, self.tally.count)

    def as_part(self) -> interval.Part:
        allowance = interval.allowance_of(self.spread, self.estimate, self.tally.motif, self.tally.count)
        above = allowance if self.spread.skew > 0 else interval.Allowance(0.0, 0.0, 0.0)
        return interval.Part(math.sqrt(self.spread.variance) / self.estimate, above)


class Quotient(Statistic):
    """factor * top / bottom^power, by the delta method to second order."""

    def __init__(self, target: Target, top: Density, bottom: Density, power: int, factor: float, high: float) -> None:
        self.target, self.tally, self.graph, self.high = target, top.tally, top.graph, high
        self.top, self.bottom, self.power, self.factor = top, bottom, power, factor
        scale = factor / bottom.estimate**power if bottom.estimate else 0.0
        self.estimate, self.unit = min(scale * top.estimate, high), scale or 1.0
        slope = -power * self.estimate / bottom.estimate if bottom.estimate else 0.0
        self.terms = [(scale, top.tally), (slope, bottom.tally)]
        self.spread = spread_of(self.estimate, self.effects(), self.amplitudes(), self.graph)

    def effects(self) -> Array:
        (scale, _), (slope, _) = self.terms
        return scale * self.top.effects() + slope * self.bottom.effects()

    def amplitudes(self) -> Amplitudes:
        (scale, _), (slope, _) = self.terms
        return added([(scale, self.top.amplitudes()), (slope, self.bottom.amplitudes())])

    def curvature(self, top_bottom: float, bottom_bottom: float) -> float:
        """Half the second derivative along relative changes of the parts, given the products of those changes."""
        return self.estimate * self.power * ((self.power + 1) / 2 * bottom_bottom - top_bottom)

    def bias(self) -> float:
        """The second-order term's mean, from the relative variances of the parts and of the linear term."""
        if self.power == 0:
            return 0.0
        top, bottom, own = (part.spread.variance / part.estimate**2 for part in (self.top, self.bottom, self))
        return self.curvature((top + self.power**2 * bottom - own) / (2 * self.power), bottom)

    def curvature_along(self, node_sums: Array) -> float:
        """What the curvature adds to the paper's pair sum."""
        top, bottom = (dot(part.tally.node_sums(), node_sums) / part.estimate for part in (self.top, self.bottom))
        return self.curvature(top * bottom, bottom**2)

    def law(self) -> Law:
        law = super().law()
        # With nothing to divide by, or too little to bound it, the ratio could be anything.
        if self.bottom.estimate == 0 or law.standard_error > self.high:
            return Unseen(self.estimate, self.high)
        return law

    def _law(self) -> Law:
        parts = self.top.as_part(), self.bottom.as_part()
        return interval.ratio_law(self.estimate, self.high, self.spread, self.bias(), *parts)
