"""Intervals for a whole network of known size, of whose edges a sample was seen, and perhaps of its nodes too.

The variance has two parts. That of sampling the edges is in `edge_sampling`. The rest of the variance that the nodes'
jackknife finds comes from which nodes were seen, and shrinks by the finite population correction of `population`. If
all the nodes were seen, only the first part is left, and the interval needs no model.
"""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from netmoments._types import Array
from netmoments.inference.corrected import chance_of_a_copy
from netmoments.inference.edge_sampling import edge_effects, edge_noise_of
from netmoments.inference.laws import Unseen, WilsonScore
from netmoments.inference.population import Population
from netmoments.inference.statistics import Statistic
from netmoments.inference.variance import FEWEST_DF, ROUNDING
from netmoments.motifs import layout_of
from netmoments.network import storage_of
from netmoments.ustat.laws import Law


class SampledWhole(Population):
    """A `Population` whose sample lacks edges too."""

    def variances(self, statistic: Statistic) -> tuple[float, float]:
        """Those from sampling the edges and from sampling the nodes.

        The first is noise, of which the correction for a sample of nodes would take a share away. So the second is
        what that correction leaves of the variance beyond the first.
        """
        of_edges = edge_noise_of(statistic).variance
        components = statistic.components_in_law()
        node_variance_left = components.node_variance * self.share_of_node_variance_left(components)
        all_left = self.share_left(statistic) * components.variance
        noise = components.variance - components.node_variance
        share_beyond_edges = max(1 - of_edges / noise, 0.0) if noise > 0 else 0.0
        if statistic.tally.sample is not None:  # the noise of sampled tuples stays in full
            share_beyond_edges = 1.0
        return of_edges, node_variance_left + max(all_left - node_variance_left, 0.0) * share_beyond_edges

    def correlations(self, statistics: Sequence[Statistic], of_nodes: Array) -> Array:
        """Each part of the variance has its own. Those from sampling the edges are those of the edges' effects."""
        effects = np.array([edge_effects(statistic) for statistic in statistics])
        effects /= np.maximum(np.abs(effects).max(axis=1, keepdims=True, initial=0), np.finfo(float).tiny)
        directions = effects / np.maximum(np.linalg.norm(effects, axis=1, keepdims=True), 1)
        variances = np.array([self.variances(statistic) for statistic in statistics])
        totals = variances.sum(axis=1, keepdims=True)
        for_edges, for_nodes = np.sqrt(variances / np.where(totals > 0, totals, 1)).T
        matrix = directions @ directions.T * np.outer(for_edges, for_edges) + of_nodes * np.outer(for_nodes, for_nodes)
        np.fill_diagonal(matrix, 1)
        return matrix

    def law(self, statistic: Statistic) -> Law:
        """Wilson's score interval, whose degrees of freedom and allowances are means over the two parts."""
        of_edges, of_nodes = self.variances(statistic)
        error = math.sqrt(of_edges + of_nodes)
        usual = statistic.law_without_curvature()
        if not statistic.copies or not error:
            return self._unseen(statistic, usual)
        noise = edge_noise_of(statistic)
        has_floor = statistic.low == 0
        high = statistic.high if statistic.estimate < statistic.high else math.inf
        # The Edgeworth term of a studentised sum, less the lean that a score interval has by itself.
        edgeworth = math.sqrt(1 - noise.chance) * noise.skew / 3
        lean = error / statistic.estimate / 2 if has_floor else 0.0
        allowances = max(-edgeworth, 0.0), max(edgeworth - lean, 0.0)
        reciprocal_df = min(noise.concentration / 2, 1 / FEWEST_DF)
        law = WilsonScore(statistic.estimate, error, high, reciprocal_df, allowances, (0.0, 0.0), has_floor)
        if not of_nodes or not isinstance(usual, WilsonScore):
            return law

        def mean_of(for_edges: float, for_nodes: float) -> float:
            return (of_edges * for_edges + of_nodes * for_nodes) / (of_edges + of_nodes)

        below, above = map(mean_of, allowances, usual.allowances)
        return dataclasses.replace(
            law, reciprocal_df=mean_of(reciprocal_df, usual.reciprocal_df), allowances=(below, above)
        )

    def _unseen(self, statistic: Statistic, usual: Law) -> Law:
        """Where no copy was seen, or none of them matters, each that was missed had the chance x to be seen.

        The bound of a Poisson count then shrinks by x / -log(1 - x), as in `Population`.
        """
        motif = statistic.tally.motif
        seen = storage_of(statistic.observed.network).seen
        chance = chance_of_a_copy(motif, seen) * self.share_seen(layout_of(motif).sizes)
        if usual.standard_error >= statistic.high or chance == 1:
            return Unseen(usual.estimate, usual.standard_error)
        return Unseen(usual.estimate, usual.standard_error * chance / -math.log1p(-chance))

    def range_of(self, statistic: Statistic) -> tuple[float, float]:
        """The copies that were seen are certain, if no lost edge can undo one and none has a negative weight."""
        if len(statistic.terms) > 1 or statistic.low < 0 or statistic.tally.sample is not None:
            return statistic.low, statistic.high
        motif = statistic.tally.motif
        chance = chance_of_a_copy(motif, storage_of(statistic.observed.network).seen)
        least = statistic.estimate * chance * self.share_seen(layout_of(motif).sizes)
        return least * (1 - ROUNDING), statistic.high  # the truth may be just that
