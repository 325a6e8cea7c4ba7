"""The random graph that forecasts the noise of motifs with weights, signs or types.

It extends the plain one of `noise`. Its pairs are still independent, but they have values, and they are alike only
given the types of their two nodes. `pair_laws` estimates what a pair is worth, and `placements` turns that into a
motif's Hoeffding coefficients. From there on the noise follows as for a plain motif.

For a typed motif an order has a number of nodes for each type, where otherwise it has one for each side.
"""

import collections
import dataclasses
import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np

from netmoments._lazy import lazy
from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.patterns import EDGE, FREE, NO_EDGE, Link, pattern_of
from netmoments.counting.exact.engine.values import link_values
from netmoments.counting.tally import Tally
from netmoments.inference import placements
from netmoments.inference.noise import (
    HoeffdingDecomposition,
    Noise,
    RandomGraph,
    chances_among_the_observed,
    hoeffding_coefficients_of,
    times_in_jackknife,
)
from netmoments.inference.pair_laws import NodeClasses, classes_by_side, classes_by_type, share_beyond_nodes
from netmoments.motifs import Motif, marks_of
from netmoments.motifs.layout import Layout, Order
from netmoments.motifs.marking import skeleton
from netmoments.motifs.motif import strata_in
from netmoments.network import sides_of, storage_of


@dataclasses.dataclass(frozen=True, eq=False)
class ValuedGraph(RandomGraph):
    """A random graph with values. What it inherits is the plain random graph of the same network's edges."""

    factors: tuple[Link, ...]  # what a pair can be worth in any of the motifs, with the constant first
    by_side: NodeClasses  # for motifs without types
    types: tuple[tuple[int, str], ...]  # the side and name of each type that the motifs use
    by_type: NodeClasses  # for motifs with types
    has_negative_weights: bool
    typical_weight: float  # sum(w^2) / sum(|w|): the mean size of a weight, with each edge counting as its size

    @lazy
    def without_types(self) -> "ValuedGraph":
        """The same graph for a statistic without types, in which the edge too is decomposed by side."""
        return dataclasses.replace(self, types=())

    def hoeffding_decomposition(self, motif: Motif) -> HoeffdingDecomposition:
        is_untyped_edge = motif.n_nodes == 2 and not motif.types
        if marks_of(motif).has_untyped_nodes or (is_untyped_edge and self.types):
            return self._over_open_types(motif)
        if motif.types:
            class_of_node = tuple(map(self.types.index, strata_in(motif)))
            return placements.decomposition(motif, class_of_node, self.by_type, self.factors)
        side_of_node = tuple(side for side, _ in strata_in(motif))
        return placements.decomposition(motif, side_of_node, self.by_side, self.factors)

    def _over_open_types(self, motif: Motif) -> HoeffdingDecomposition:
        """A motif with nodes of any type, as a total over the classes that those can have.

        Each choice of classes counts by its number of sets of nodes, over the motif's own. The untyped edge is treated
        so too, since a typed density may be divided by it, and their covariance needs both in the same terms.
        """
        sizes = self.by_type.sizes
        mean = 0.0
        by_order: dict[Order, Array] = {}
        all_sets = self._n_sets(motif)
        for class_of_node in self._choices_of_classes(motif):
            n_sets = math.prod(map(math.comb, sizes, np.bincount(class_of_node).tolist()))
            if not n_sets:
                continue
            mean_of_part, orders_of_part = placements.decomposition(
                motif, class_of_node, self.by_type, self.factors, share=n_sets / all_sets
            )
            mean += mean_of_part
            for order, scale, coefficients in orders_of_part:
                by_order[order] = by_order.get(order, 0.0) + scale * coefficients
        return mean, [(order, 1.0, coefficients) for order, coefficients in by_order.items()]

    def _choices_of_classes(self, motif: Motif) -> list[tuple[int, ...]]:
        """A class for each of the motif's nodes, once for each multiset of classes."""
        by_node = [
            [self.types.index((side, name))] if name else np.flatnonzero(np.equal(self.by_type.sides, side)).tolist()
            for side, name in strata_in(motif)
        ]
        return list({tuple(sorted(choice)): choice for choice in itertools.product(*by_node)}.values())

    def _n_sets(self, motif: Motif) -> int:
        """As `Strata.n_sets`."""
        n_sets = 1
        left = list(self.sides)
        for (side, name), taken in sorted(collections.Counter(strata_in(motif)).items(), reverse=True):  # blanks last
            n_sets *= math.comb(self.by_type.sizes[self.types.index((side, name))] if name else left[side], taken)
            left[side] -= taken
        return n_sets

    def in_jackknife(self, order: Order) -> float:
        """An order that has as many entries as there are sides is by side, and any other is by type."""
        sizes = self.sides if len(order) == len(self.sides) else self.by_type.sizes
        return times_in_jackknife(order, sizes)

    def pairs_in(self, layout: Layout, order: Order) -> Array:
        classes = self.by_side if len(order) == len(self.sides) else self.by_type
        return placements.n_varying_pairs(order, classes, len(self.factors), two_mode=len(self.sides) == 2)

    def noise_in(self, tally: Tally) -> Noise:
        """The plain graph's quick way for exact counts knows no values, so the general way serves all."""
        return self.noise_of(hoeffding_coefficients_of(tally, self))

    def least_density(self, motif: Motif) -> float:
        weighting = marks_of(motif).weighting
        can_be_negative = self.has_negative_weights and weighting and not weighting.absolute
        return -math.inf if can_be_negative else 0.0

    def size_of(self, tally: Tally) -> float:
        if self.least_density(tally.motif) == 0:
            return tally.estimate
        return tally.count / tally.n_tuples * self._weight_of_a_copy(tally.motif)

    def excess(self, tally: Tally, expected: float) -> float:
        """Where weights of both signs may cancel, the excess is that of the number of copies, which cannot."""
        if self.least_density(tally.motif) == 0:
            return super().excess(tally, expected)
        plain_density, _ = RandomGraph.hoeffding_decomposition(self, skeleton(tally.motif))
        expected_copies = plain_density * tally.n_sets
        return tally.count / expected_copies if expected_copies > 0 else 0.0

    def clump_size(self, motif: Motif) -> float:
        """The weight of a clump: as many copies as in the plain graph, each of a typical weight."""
        plain = RandomGraph(self.sides, self.chances)
        return plain.clump_size(skeleton(motif)) * self._weight_of_a_copy(motif)

    def _weight_of_a_copy(self, motif: Motif) -> float:
        """That of a copy whose edges all have the typical weight."""
        weighting = marks_of(motif).weighting
        return self.typical_weight ** float(weighting.power * motif.n_edges) if weighting else 1.0


def valued_graph(graph: Graph, motifs: Sequence[Motif]) -> ValuedGraph:
    """The random graph for all these motifs in one network. They share one basis, so that their covariances follow."""
    network = graph.network
    sides = sides_of(network)
    links = {link for motif in motifs for link in _links_in(motif)}
    share_observed = storage_of(network).seen.pair_share
    factors = (FREE, *sorted(links - {FREE}))
    values = [link_values(graph, EDGE if link == NO_EDGE else link) for link in factors[1:]]
    types = tuple(sorted({stratum for motif in motifs for stratum in strata_in(motif) if stratum[1]}))
    by_side = classes_by_side(sides, values, factors, share_observed)
    by_type = classes_by_type(graph, types, values, factors) if types else by_side

    weights = np.asarray(storage_of(network).values) if network.weighted else np.ones(1)
    if network.weighted:
        # Weights vary with their nodes too, and that part is no noise of the pairs. What is left of their variance is
        # taken relative to what is left of the edges' own, so that equal weights give the plain forecast.
        of_weights = share_beyond_nodes(network, weights)
        of_edges = share_beyond_nodes(network, (weights != 0).astype(float) if network.directed else None)
        kept = math.sqrt(of_weights / of_edges) if of_weights < of_edges else 1.0
        by_side = by_side.with_less_noise(kept)
        by_type = by_type.with_less_noise(kept)

    has_negative_weights = bool(weights.min(initial=0) < 0)
    total_size = float((np.abs(weights) if has_negative_weights else weights).sum())
    typical_weight = dot(weights, weights) / total_size if total_size else 1.0
    chances = chances_among_the_observed(network)
    of_values = factors, by_side, types, by_type, has_negative_weights, typical_weight
    return ValuedGraph(sides, chances, *of_values, share_observed=share_observed)


@functools.lru_cache(maxsize=4096)
def _links_in(motif: Motif) -> frozenset[Link]:
    """The factors that the motif's ordered pairs have."""
    return frozenset(link for row in pattern_of(motif).links for link in row)
