"""How far is a corrected statistic from that of the whole network, if each edge was kept with the chance q?

No model is needed, since the only chance is that of the sampling. The statistic's linear part is a sum over the copies
that were seen, each with a coefficient a. Two copies that share k edges are correlated, and an unbiased estimate of the
variance is

    V = sum over ordered pairs of seen copies of a a' (1 - q^k).

Let g[e] be the sum of a over the copies that use the edge e, which is what leaving that edge out does. The jackknife
over the edges,

    J = (1 - q) sum(g[e]^2),

counts such a pair as k (1 - q), which is right for k = 1 and otherwise too much. That excess is taken away for the
pairs whose union is a counted motif, such as a copy with itself. So V is exact for triangles and for transitivity,
and errs on the high side where other copies share several edges.
"""

import collections
import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from netmoments._numeric import power_sums
from netmoments._types import Array
from netmoments.counting.by_edge import copies_by_edge
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.routes import copies_of
from netmoments.counting.exact.work import add_up
from netmoments.counting.tally import Tally
from netmoments.inference.statistics import Statistic
from netmoments.motifs import Motif, layout_of, marks_of, shape_of
from netmoments.motifs.inclusion_exclusion import units_of
from netmoments.motifs.layout import Edges, relabellings
from netmoments.motifs.marking import unweighted_motif, weighted
from netmoments.motifs.marks import UNMARKED
from netmoments.network import storage_of

_MOST_INNER_COPIES = 128  # in one motif. With more, their pairs are too many to go through, and J is kept whole


class EdgeNoise(NamedTuple):
    """The variance that the sampling of edges gives one statistic."""

    chance: float  # q
    variance: float  # V
    of_single_copies: float  # the part of V that would be there if no two copies shared an edge
    n_units: int  # s, the edges of a copy of the motif that the statistic rests on
    skew: float  # sum(g^3) / sum(g^2)^(3/2)
    concentration: float  # sum(g^4) / sum(g^2)^2

    def variance_at(self, chance: float) -> float:
        """V at another chance q'. Single copies add in proportion to q'^-s - 1, and shared edges to 1 / q' - 1."""
        of_shared_edges = self.variance - self.of_single_copies
        for_single = (chance**-self.n_units - 1) / (self.chance**-self.n_units - 1)
        return self.of_single_copies * for_single + of_shared_edges * (1 / chance - 1) / (1 / self.chance - 1)

    def chance_for(self, variance: float) -> float:
        """The least chance q' at which V is at most this."""
        from scipy.optimize import brentq

        least = self.chance * 1e-9
        if self.variance_at(least) <= variance:
            return least
        return math.exp(brentq(lambda log: self.variance_at(math.exp(log)) - variance, math.log(least), 0.0))


def edge_effects(statistic: Statistic) -> Array:
    """g[e], for each edge, or for each linked pair if its two arcs share one fate."""
    graph = statistic.observed
    by_pair = storage_of(graph.network).seen.is_by_pair
    coefficients = _coefficients(statistic)
    return add_up(a * copies_by_edge(tally.motif, graph, as_pairs=by_pair) for tally, a in coefficients.items())


def edge_noise_of(statistic: Statistic) -> EdgeNoise:
    """For a statistic of a network whose edges were sampled."""
    graph = statistic.observed
    key = edge_noise_of, statistic.tally, *statistic.terms  # a density and its number of copies share it
    if key not in graph.shared:
        graph.shared[key] = _edge_noise(statistic, graph)
    return graph.shared[key]


def _edge_noise(statistic: Statistic, graph: Graph) -> EdgeNoise:
    seen = storage_of(graph.network).seen
    q = seen.edge_chance
    n_units = max(len(units_of(statistic.tally.motif.edges, seen.is_by_pair)), 1)
    effects = edge_effects(statistic)
    unit = float(np.abs(effects).max(initial=0))  # so that no power underflows
    if not unit:
        return EdgeNoise(q, 0.0, 0.0, n_units, 0.0, 0.0)
    squares, cubes, fourth_powers, _ = power_sums(effects, 0.0, 1 / unit)
    jackknife = (1 - q) * squares * unit**2

    coefficients = _coefficients(statistic)
    by_motif = {tally.motif: a for tally, a in coefficients.items()}
    sizes = {tally: _sum_of_squared_weights(tally, graph) for tally in coefficients}
    excesses = [_excess_in_a_copy(tally.motif, by_motif, q, seen.is_by_pair) for tally in coefficients]
    excess = float(np.dot(excesses, list(sizes.values())))
    most_edges = max(motif.n_edges for motif in by_motif)  # no pair of copies is counted more often than this
    variance = jackknife if math.isnan(excess) else min(max(jackknife - excess, jackknife / most_edges), jackknife)

    first = next(iter(coefficients))
    of_single_copies = min(coefficients[first] ** 2 * sizes[first] * (1 - q**n_units), variance)
    return EdgeNoise(q, variance, of_single_copies, n_units, cubes / squares**1.5, fourth_powers / squares**2)


def _coefficients(statistic: Statistic) -> dict[Tally, float]:
    """a: what one seen copy of each counted motif adds to the statistic."""
    coefficients: dict[Tally, float] = collections.defaultdict(float)
    for weight, tally in statistic.terms:
        coefficients[tally] += weight / tally.n_sets
    return coefficients


def _sum_of_squared_weights(tally: Tally, graph: Graph) -> float:
    """Over the copies. Without weights it is their number."""
    if (weighting := marks_of(tally.motif).weighting) is None:
        return tally.estimated_count
    return copies_of(weighted(tally.motif, weighting._replace(power=2 * weighting.power)), graph).total


def _excess_in_a_copy(motif: Motif, coefficients: dict[Motif, float], q: float, by_pair: bool) -> float:
    """The sum of a a' (k (1 - q) - (1 - q^k)) over the ordered pairs of counted copies whose union is one of `motif`.

    A copy of a motif with signs or types is also one of its plain motif, whose own term has the pairs of plain copies.
    With weights, a copy inside another is taken to weigh as much. The result is NaN if the pairs are too many.
    """
    has_marks = marks_of(unweighted_motif(motif)) != UNMARKED
    inner = [(frozenset(motif.edges), coefficients[motif], True)]
    for other, coefficient in coefficients.items():
        if other != motif and layout_of(other) == layout_of(motif) and marks_of(unweighted_motif(other)) == UNMARKED:
            inner += [(frozenset(edges), coefficient, False) for edges in _copies_inside(other, motif)]
    if len(inner) > _MOST_INNER_COPIES:
        return math.nan
    excess = 0.0
    for (edges, a, is_own), (other_edges, other_a, is_other_own) in itertools.product(inner, repeat=2):
        if len(edges | other_edges) == motif.n_edges and (is_own or is_other_own or not has_marks):
            n_shared = len(units_of(tuple(edges), by_pair) & units_of(tuple(other_edges), by_pair))
            excess += a * other_a * (n_shared * (1 - q) - (1 - q**n_shared))
    return excess


@functools.lru_cache(maxsize=4096)
def _copies_inside(inner: Motif, outer: Motif) -> list[Edges]:
    """The edges of each copy of one motif in another on as many nodes."""
    whole = relabellings(*shape_of(outer))[1][0]
    placings = np.unique(relabellings(*shape_of(inner))[1])
    return [layout_of(outer).edges_of(pattern) for pattern in placings[placings & whole == placings].tolist()]
