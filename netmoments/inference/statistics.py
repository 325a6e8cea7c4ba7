"""Counts -> the sampling distribution of a density or of a ratio of densities."""

import abc
import dataclasses
import functools
import math

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.tally import SampledTally, Tally, Terms, node_sums_of
from netmoments.execution.runner import Runner
from netmoments.inference import interval
from netmoments.inference.clumps import clump_size
from netmoments.inference.laws import Unseen
from netmoments.inference.sums import sums_of
from netmoments.motifs import Motif, copies_table
from netmoments.network import Network, edge_density
from netmoments.ustat import expansions, laws
from netmoments.ustat.sums import Noise, Sums

METHODS = ("auto", "edgeworth", "sparse", "normal")


class Statistic(abc.ABC):
    """A smooth function of densities. `terms` is its linear part, and `tally` the count it rests on."""

    name: str
    estimate: float
    high: float
    terms: Terms

    def __init__(self, tally: Tally, network: Network, runner: Runner) -> None:
        self.tally, self.network, self.runner = tally, network, runner
        self.density = edge_density(network)
        self._sums: Sums | None = None

    @property
    def sums(self) -> Sums:
        if self._sums is None:  # functools.cached_property would hold one lock for all instances
            self._sums = self._settled(self._add_up())
        return self._sums

    def _add_up(self) -> Sums:
        return sums_of(self.terms, self.density, self.runner)

    @abc.abstractmethod
    def _auto(self) -> laws.Law:
        """The default law, given that the variance is not zero."""

    @abc.abstractmethod
    def _unit(self) -> float:
        """What a unit of the counted density adds to the statistic."""

    @property
    def index(self) -> float:
        """The paper's rho^s n^(alpha - 1), where exact counting has alpha = r."""
        motif, n = self.tally.motif, self.network.n_nodes
        per_node = self.tally.n_tuples / n if self.tally.design else float(n) ** (motif.n_nodes - 1)
        return self.density**motif.n_edges * per_node

    def law(self, method: str) -> tuple[laws.Law, list[str]]:
        """The law, and a warning if the method had to give way."""
        if method == "auto":
            return self._default(), []
        law = self._printed(method)
        if law is None:
            return self._default(), [f"Method {method!r} finds no variance here, so 'auto' is used instead."]
        return law, []

    def plain_error(self) -> float:
        """The standard error of `method="normal"`, which may be 0."""
        return math.sqrt(self.sums.node_squares)

    def _default(self) -> laws.Law:
        tally, n = self.tally, self.network.n_nodes
        if tally.count == 0:
            clump = clump_size(tally.motif, self.network) / math.comb(n, tally.motif.n_nodes)
            return Unseen(0.0, self._unit() * (clump + (1 / tally.n_tuples if tally.design else 0)))
        if self.sums.variance == 0 or self.estimate >= self.high:
            # One node or tuple of another kind could undo all the copies that it is part of.
            return Unseen(self.estimate, self.estimate * max(tally.motif.n_nodes / n, 1 / tally.n_tuples))
        return self._auto()

    def _printed(self, method: str) -> laws.Law | None:
        """The paper's procedures, or None where their standard error is zero."""
        if method == "sparse":
            error = self._unit() * math.sqrt(self.tally.estimate / self.tally.n_tuples)
            return laws.Hall(self.estimate, error) if error else None
        if self.sums.node_squares == 0:
            return None
        if method == "normal":
            return laws.Hall(self.estimate, self.plain_error())
        return expansions.printed_law(self.estimate, self.plain_error(), *self._plain_skews())

    def _plain_skews(self) -> tuple[float, float]:
        scale = self.sums.node_squares**1.5
        return self.sums.node_cubes / scale, self.sums.pair_products / scale

    def _settled(self, sums: Sums) -> Sums:
        """Zero the sums where only rounding is left of them."""
        tiny = (1e-13 * self.estimate) ** 2
        if sums.node_squares <= tiny:
            sums = dataclasses.replace(sums, node_squares=0.0, largest_square=0.0, bias=0.0)
            if sums.noise.variance <= tiny:
                sums = dataclasses.replace(sums, noise=Noise(0.0, 0.0, 0.0, 0.0))
        return sums


class Density(Statistic):
    def __init__(self, tally: Tally, network: Network, runner: Runner) -> None:
        super().__init__(tally, network, runner)
        self.name, self.estimate, self.terms = tally.motif.name, tally.estimate, [(1.0, tally)]
        self.high = float(copies_table(tally.motif)[-1])

    def _unit(self) -> float:
        return 1.0

    def _auto(self) -> laws.Law:
        return interval.bounded_law(self.sums, self.high, _most_leaves(self.tally.motif), self.tally.lump)

    def relative_reach(self) -> float:
        return interval.relative_reach(self.sums, _most_leaves(self.tally.motif))

    # Under a sampled design these two follow section 4 of the paper to the letter, whose weights
    # matter where nodes are in unequal numbers of tuples.

    def plain_error(self) -> float:
        if not isinstance(self.tally, SampledTally):
            return super().plain_error()
        uses, _, spread = _node_effects(self.tally)
        return math.sqrt(dot(uses, uses)) * spread / self.tally.n_tuples

    def _plain_skews(self) -> tuple[float, float]:
        tally = self.tally
        if not isinstance(tally, SampledTally):
            return super()._plain_skews()
        uses, effects, spread = _node_effects(tally)
        scale = math.sqrt(uses.size) * spread**3 * tally.motif.n_nodes * tally.n_tuples
        products = tally.sample.pair_terms(copies_table(tally.motif) - self.estimate, effects, self.runner)[0]
        return dot(uses, effects**3) / scale, products / scale


def _node_effects(tally: SampledTally) -> tuple[Array, Array, float]:
    """Each node's tuples, their mean deviation, and the weighted root mean square of those."""
    uses = tally.sample.tuples_at_nodes.astype(float)
    effects = tally.node_sums() * tally.n_tuples / np.maximum(uses, 1)
    return uses, effects, math.sqrt(dot(uses, effects**2) / uses.sum())


class Quotient(Statistic):
    """factor * top / bottom^power, by the delta method to second order."""

    def __init__(self, name: str, top: Density, bottom: Density, power: int, factor: float, high: float) -> None:
        super().__init__(top.tally, top.network, top.runner)
        self.name, self.high, self._top, self._bottom, self._power = name, high, top, bottom, power
        self._scale = factor / bottom.estimate**power if bottom.estimate else 0.0
        self.estimate = min(self._scale * top.estimate, high)
        slope = -power * self.estimate / bottom.estimate if bottom.estimate else 0.0
        self.terms = [(self._scale, top.tally), (slope, bottom.tally)]

    def _add_up(self) -> Sums:
        sums = super()._add_up()
        if self.estimate == 0:
            return sums
        top, bottom, p = self._top, self._bottom, self._power
        own: Array = node_sums_of(self.terms)
        with_top, with_bottom = (dot(part.tally.node_sums(), own) / part.estimate for part in (top, bottom))
        of_top, of_bottom = (part.sums.plain_variance / part.estimate**2 for part in (top, bottom))
        covariance = (of_top + p * p * of_bottom - sums.plain_variance / self.estimate**2) / (2 * p)

        def curvature(top_bottom: float, bottom_bottom: float) -> float:
            return self.estimate * p * ((p + 1) / 2 * bottom_bottom - top_bottom)

        return dataclasses.replace(
            sums,
            estimate=self.estimate,
            pair_products=sums.pair_products + curvature(with_top * with_bottom, with_bottom**2),
            bias=curvature(covariance, of_bottom),
        )

    def _unit(self) -> float:
        return self._scale or 1.0

    def _default(self) -> laws.Law:
        law = super()._default()
        # With nothing to divide by, or too little to bound it, the ratio could be anything.
        if self._bottom.estimate == 0 or law.standard_error > self.high:
            return Unseen(self.estimate, self.high)
        return law

    def _auto(self) -> laws.Law:
        return interval.ratio_law(self.sums, self._top.relative_reach(), self._bottom.relative_reach())


@functools.cache
def _most_leaves(motif: Motif) -> int:
    """The most leaves on one motif node. A hub's copies grow as its degree to this power, unaided."""
    degrees = np.bincount(np.ravel(motif.edges))
    return int(np.bincount([b for edge in motif.edges for a, b in (edge, edge[::-1]) if degrees[a] == 1] or [0]).max())
