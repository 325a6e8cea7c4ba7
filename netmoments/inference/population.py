"""Intervals for a whole network of known size, of whose nodes a simple random sample was seen.

The target is then the whole network's own density, which is the mean of the sample's. The variance needs a finite
population correction. If the share f of the nodes was seen, so was about the share f^k of the sets of k nodes, and that
share of the variance from terms of k nodes is gone. For k = 1 this is the usual factor 1 - f.

The default interval is used with that smaller standard error, and is cut to the values that are still possible.
"""

import dataclasses
import math
from typing import Any, Self

import numpy as np

from netmoments import _checks
from netmoments._numeric import dot
from netmoments.inference.curvature.quadratic import curved
from netmoments.inference.laws import Unseen, WilsonScore
from netmoments.inference.statistics import Linear, Statistic
from netmoments.inference.variance import JackknifeComponents
from netmoments.motifs import Motif, layout_of
from netmoments.network import Network, sides_of, storage_of
from netmoments.ustat.laws import Adjusted, Law

_ISOLATED_EXPECTED = 3  # if so many nodes without edges are expected, it is suspicious that there are none


@dataclasses.dataclass(frozen=True)
class Population:
    """The sizes of the whole network and of its sample: one number each, or those of the rows and the columns."""

    sides: tuple[int, ...]
    seen: tuple[int, ...]

    @classmethod
    def checked(cls, size: Any, network: Network) -> Self:
        """From a user's `population_size`, and the network that is the sample."""
        if isinstance(size, str):
            _checks.choice(size, "population_size", ("all",))
            return cls(sides_of(network), sides_of(network))
        is_pair = isinstance(size, tuple | list)
        if is_pair != network.two_mode or (is_pair and len(size) != 2):
            wanted = "a pair, the numbers of rows and of columns" if network.two_mode else "one number of nodes"
            raise ValueError(f"for this network population_size is {wanted}, not {size!r}")
        given = size if is_pair else [size]
        sides = tuple(_checks.integer(side, "population_size") for side in given)
        for whole, seen in zip(sides, sides_of(network), strict=True):
            if whole < seen:
                raise ValueError(f"population_size gives {whole:,} nodes, but the sample alone has {seen:,}; raise it")
        return cls(sides, sides_of(network))

    def n_sets(self, motif: Motif) -> int:
        """How many sets of the whole network's nodes could hold a copy."""
        return math.prod(map(math.comb, self.sides, layout_of(motif).sizes))

    def share_seen(self, order: tuple[int, ...]) -> float:
        """C(n, k) / C(N, k): the sample's share of the sets that have k nodes. `order` has a k for each side."""
        return math.prod(map(math.comb, self.seen, order)) / math.prod(map(math.comb, self.sides, order))

    def law(self, statistic: Statistic) -> Law:
        """The default law, with everything that measures variation shrunk by the root of `share_left`."""
        law = statistic.law_without_curvature()
        if isinstance(law, Unseen):
            return dataclasses.replace(law, standard_error=self._factor_for_unseen(statistic, law) * law.standard_error)
        factor = math.sqrt(self.share_left(statistic))
        law = dataclasses.replace(law, standard_error=factor * law.standard_error)
        if isinstance(law, WilsonScore):
            law.heavy = law.heavy._replace(log_deviation=factor * law.heavy.log_deviation)
        if statistic.quadratic is None:
            return law
        # One factor serves both sides of a two-mode network, which is too rough to narrow an interval by.
        may_narrow = isinstance(statistic, Linear) and len(self.sides) == 1
        return curved(law, statistic.quadratic.shrunk(factor), may_narrow=may_narrow)

    def share_left(self, statistic: Statistic) -> float:
        """The finite population correction: the share of the statistic's variance that is left."""
        components = statistic.components_in_law()

        # The forecast noise, order by order. That of sampling tuples is all left, since even a census has it.
        forecast = left = 0.0
        for source, vector in statistic.coefficients().items():
            if not source.in_estimate:
                continue
            variance = source.factor * dot(vector, vector)
            share_gone = self.share_seen(source.order) if source.owner is None else 0.0
            forecast += variance
            left += variance * (1 - share_gone)

        # Any noise beyond the forecast is a measured second order, which comes from pairs.
        pair = (2,) if len(self.sides) == 1 else (1, 1)
        left += max(components.noise - forecast, 0) * (1 - self.share_seen(pair))

        left += components.node_variance * self.share_of_node_variance_left(components)
        total = components.node_variance + components.noise
        return float(np.clip(left / (total or 1.0), 0, 1))

    def share_of_node_variance_left(self, components: JackknifeComponents) -> float:
        """1 - f, side by side. With one side the rows carry all of that variance."""
        side_shares = components.share_of_rows, 1 - components.share_of_rows
        by_side = zip(side_shares, self.seen, self.sides, strict=False)
        return sum(share * (1 - seen / whole) for share, seen, whole in by_side)

    def _factor_for_unseen(self, statistic: Statistic, law: Unseen) -> float:
        """How much less a sample that shows no variance can have missed in a known whole.

        If each of M copies is seen with the chance x, all are missed with the chance (1 - x)^M, where a Poisson count
        gives exp(-x M). So the bound on M shrinks by the factor x / -log(1 - x). If there are copies but nothing
        varies, what could have been missed is a node, and x is a node's chance.

        Nothing is gained if tuples were sampled, or if the law already spans the statistic's whole range.
        """
        if statistic.tally.sample is not None or law.standard_error >= statistic.high:
            return 1.0
        if statistic.copies:
            chance_seen = min(seen / whole for seen, whole in zip(self.seen, self.sides, strict=True))
        else:
            chance_seen = self.share_seen(layout_of(statistic.tally.motif).sizes)
        return chance_seen / -math.log1p(-chance_seen) if chance_seen < 1 else 0.0

    def range_of(self, statistic: Statistic) -> tuple[float, float]:
        """The least and the greatest value that the whole network could have.

        What an exact count saw is certain, so only the unseen sets of nodes can move a density. A statistic of several
        counts keeps its full range, unless every node was seen.
        """
        tallies = [tally for _, tally in statistic.terms]
        if any(tally.sample is not None for tally in tallies):
            return statistic.low, statistic.high
        if self.seen == self.sides:
            return statistic.estimate, statistic.estimate
        if len(tallies) > 1:
            return statistic.low, statistic.high
        seen = self.share_seen(layout_of(tallies[0].motif).sizes)
        certain = seen * statistic.estimate
        return certain + (1 - seen) * statistic.low, certain + (1 - seen) * statistic.high

    def of_the_copies(self, density: Linear) -> Adjusted:
        """The law of the whole network's number of copies, or of their total weight."""
        tally = density.tally
        n_sets = self.n_sets(tally.motif)
        law = ScaledLaw.of(self.law(density), n_sets)
        least_density, greatest_density = self.range_of(density)
        low = max(least_density, density.graph.least_density(tally.motif)) * n_sets
        high = greatest_density * n_sets
        if tally.sample is None and density.low == 0:
            low = tally.estimated_count  # the same number, without the rounding of a density
            if least_density == greatest_density:
                high = low
        return Adjusted(min(max(law.estimate, low), high), law.standard_error, law, low, high)


@dataclasses.dataclass(eq=False)
class ScaledLaw(Law):
    """The law of a positive `factor` times the target of the `inner` law."""

    inner: Law
    factor: float

    @classmethod
    def of(cls, law: Law, factor: float) -> "ScaledLaw":
        return cls(law.estimate * factor, law.standard_error * factor, law, float(factor))

    def limit(self, z: Any) -> Any:
        return self.factor * self.inner.limit(z)


def warnings_about_the_sample(network: Network) -> list[str]:
    """A warning if the network looks like a list of edges, which lacks the sampled nodes that have none.

    With f1 nodes of one edge and f2 of two, Chao's bias-corrected estimate of the number of nodes without any is
    f1 (f1 - 1) / (2 (f2 + 1)).
    """
    stored = storage_of(network)
    degrees = np.diff(stored.indptr)
    with_none, with_one, with_two = np.bincount(np.minimum(degrees, 3), minlength=3)[:3].tolist()
    isolated_expected = with_one * (with_one - 1) / (2 * (with_two + 1))
    if with_none or stored.labels is None or isolated_expected < _ISOLATED_EXPECTED:
        return []
    return [
        "Many nodes have one edge but none has no edge. If the input is a list of edges, it lacks the sampled nodes "
        "without any, which makes every count too high; give the sample's size as n_nodes= when you read it."
    ]
