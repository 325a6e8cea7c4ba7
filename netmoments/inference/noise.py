"""How much of a density's variance is noise, which no single node accounts for?

The noise is forecast from a random graph, whose pairs of nodes are independent and alike. Its nodes do not differ, so
all of its variance is noise.

A density is the mean of a *kernel* h, the number of copies of the motif on r nodes, over all sets of r of the n nodes.
In the random graph, h is a function of independent pairs. Hoeffding's decomposition writes it as a sum of uncorrelated
terms, each of which is a coefficient times a product of standardised pairs. For a triangle with edge chance p, an edge
is p + s X, where s^2 = p (1 - p) and X has mean 0 and variance 1, and

    h = p^3 + p^2 s (X12 + X13 + X23) + p s^2 (X12 X13 + X12 X23 + X13 X23) + s^3 X12 X13 X23.

The *order* k of a term is the number of nodes that it involves: 2 in the first bracket, and 3 after it. Let delta[k]
be the sum of the squared coefficients of the terms on k given nodes, here p^4 s^2 and 3 p^2 s^4 + s^6. Then order k
gives the density the variance

    W[k] = lambda^(2 gamma[k]) C(r, k)^2 delta[k] / C(n, k).

The first factor scales the forecast to the network. The *excess* lambda is the observed density over the random
graph's, and gamma is `_power_of_excess`. The orders are kept apart because the jackknife counts order k about k times,
or exactly c[k] = `times_in_jackknife`. The results are W = sum(W[k]) and W* = sum(c[k] W[k]).

In a two-mode network an order is a pair, of so many rows and so many columns, and the two sides' binomials multiply.
"""

import dataclasses
import functools
import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from netmoments._jit import kernel
from netmoments._lazy import lazy
from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.tally import Tally
from netmoments.motifs import Motif, copies_table, layout_of
from netmoments.motifs.layout import Layout, Order, spanning_patterns
from netmoments.network import MUTUAL, OUT, Network, state_shares, storage_of


class NoiseSource(NamedTuple):
    """A source of noise, which is uncorrelated with all others: the edges' terms of one order, or a sample's draws."""

    order: Order  # how many nodes of each side one term involves
    owner: Any = None  # None for the network's edges, or else the sample of tuples that the noise comes from
    factor: float = 1.0  # multiplies its variance; negative for edge noise that a design avoids by repeating no pair
    in_estimate: bool = True  # false if it moves only the nodes' effects, and so adds to W* but not to W


# A statistic's scaled coefficients, by source. Up to the source's factor, a vector's squared length is its variance,
# and its dot product with another statistic's vector is their covariance. So a total's vectors are totals too.
HoeffdingCoefficients: TypeAlias = dict[NoiseSource, Array]
# A kernel's mean; and for each order k, the scale C(r, k) / sqrt(C(n, k)) and the coefficients on k given nodes.
HoeffdingDecomposition: TypeAlias = tuple[float, list[tuple[Order, float, Array]]]
Noise: TypeAlias = tuple[float, float]  # W and W*
NoiseTables: TypeAlias = tuple[Array, Array, Array, Array]  # see `noise_tables`


@dataclasses.dataclass(frozen=True, eq=False)
class RandomGraph:
    """A graph whose pairs are independent and alike. `ValuedGraph` extends it to weights, signs and types."""

    sides: tuple[int, ...]  # the number of nodes, or those of the rows and of the columns
    chances: tuple[float, ...]  # of a pair's states: absent and linked, or if directed absent, out, in and mutual
    # With unknown pairs, the chances are among the observed ones. A term of k pairs is then seen in about this share to
    # the power k of its places, and its variance is greater by as much.
    share_observed: float = dataclasses.field(default=1.0, kw_only=True)

    @property
    def edge_density(self) -> float:
        """The chance of an edge, or of an arc."""
        if len(self.chances) == 2:
            return self.chances[1]
        return self.chances[OUT] + self.chances[MUTUAL]

    @lazy
    def _chances(self) -> Array:
        return np.array(self.chances)

    def hoeffding_decomposition(self, motif: Motif) -> HoeffdingDecomposition:
        """The motif's expected density in this graph, and its kernel's Hoeffding coefficients by order."""
        layout = layout_of(motif)
        coefficients = np.array(copies_table(motif))
        _to_orthonormal_basis(coefficients, _strides(layout), self._chances)
        by_order = [(order, scale, coefficients[patterns]) for order, scale, patterns in _orders(layout, self.sides)]
        return float(coefficients[0]), by_order

    def in_jackknife(self, order: Order) -> float:
        """c[k]: how many times the jackknife variance counts a term of this order."""
        return times_in_jackknife(order, self.sides)

    def noise_of(self, coefficients: HoeffdingCoefficients) -> Noise:
        """W and W* of the statistic that has these coefficients."""
        noise = in_jackknife = 0.0
        for source, vector in coefficients.items():
            variance = source.factor * dot(vector, vector)
            if source.in_estimate:
                noise += variance
            in_jackknife += variance * self.in_jackknife(source.order)
        return noise, in_jackknife

    def noise_in(self, tally: Tally) -> Noise:
        """W and W* of one density."""
        if tally.sample is not None or not tally.has_all_sets:
            return self.noise_of(hoeffding_coefficients_of(tally, self))
        return self.noise_of_exact(noise_tables(tally.motif, self.sides), tally.estimate)

    def noise_of_exact(self, tables: NoiseTables, estimate: float) -> Noise:
        """W and W* of an exactly counted density, from its motif's `noise_tables`."""
        return _noise_of_exact_count(*tables, self._chances, estimate)

    def least_density(self, motif: Motif) -> float:
        """The lower end of the density's range. Only negative weights can take it below 0."""
        return 0.0

    def size_of(self, tally: Tally) -> float:
        """The scale on which the density can change, which is mostly the density itself.

        Where copies of both signs cancel, it is about what the density would be if they did not. The induced motifs of
        one size add up to 1, so the one without edges changes only as much as all the others do: by 1 - U.
        """
        if not tally.motif.n_edges:
            return min(tally.estimate, 1 - tally.estimate)
        return tally.estimate

    def excess(self, tally: Tally, expected: float) -> float:
        """lambda: by what factor the network has more of a motif than this graph, whose density is `expected`."""
        return tally.estimate / expected if expected > 0 else 0.0

    def pairs_in(self, layout: Layout, order: Order) -> Array:
        """For each coefficient of this order, the number of pairs of nodes that its term involves."""
        return _pairs_in(layout, order)

    def clump_size(self, motif: Motif) -> float:
        """How many copies tend to arrive together: the count's variance over its mean, and at least 1.

        A state that no pair has is given the chance of half a pair, as one such pair can bring many copies.
        """
        n_pairs = math.prod(self.sides) if len(self.sides) == 2 else math.comb(self.sides[0], 2)
        chances = np.maximum(self.chances, 1 / (2 * n_pairs))
        graph = RandomGraph(self.sides, tuple(chances / chances.sum()))
        mean, by_order = graph.hoeffding_decomposition(motif)
        variance = sum(scale**2 * float(np.square(coefficients).sum()) for _, scale, coefficients in by_order)
        n_sets = math.prod(map(math.comb, self.sides, layout_of(motif).sizes))  # the count over the density
        return max(variance / mean * n_sets, 1.0) if mean else 1.0


def chances_among_the_observed(network: Network) -> tuple[float, ...]:
    """The share of the observed pairs that is in each state.

    Of the possible arcs the share p is observed. Both arcs of a pair are taken to be so with the chance p^2, as they
    are if arcs or their sources are unknown at random.
    """
    chances = state_shares(network)
    p = storage_of(network).seen.pair_share
    if p == 1:
        return chances
    if not network.directed:
        linked = min(chances[1] / p, 1.0)
        return 1 - linked, linked
    arcs = min((chances[OUT] + chances[MUTUAL]) / p, 1.0)
    mutual = min(max(chances[MUTUAL] / p**2, 2 * arcs - 1), arcs)
    return max(1 - 2 * arcs + mutual, 0.0), arcs - mutual, arcs - mutual, mutual


def hoeffding_coefficients_of(tally: Tally, graph: RandomGraph, kept: float = 1.0) -> HoeffdingCoefficients:
    """A density's coefficients, scaled so that those of order k have the squared length W[k].

    The terms of several edges keep only the share `kept` of their variance; `heavy_copies` says when that is below 1.
    A sampled count has further sources, which belong to its sample.
    """
    motif = tally.motif
    expected, by_order = graph.hoeffding_decomposition(motif)
    excess = max(graph.excess(tally, expected), 0.0)
    by_source: HoeffdingCoefficients = {}
    for order, scale, coefficients in by_order:
        n_involved = sum(order)
        factor = scale * excess ** _power_of_excess(order, motif)
        if n_involved > 2:
            factor *= math.sqrt(kept)
        scaled = coefficients * factor
        if graph.share_observed < 1:
            scaled = scaled / np.sqrt(graph.share_observed) ** graph.pairs_in(layout_of(motif), order)
        by_source[NoiseSource(order)] = scaled

        # Two tuples covary through the nodes that they share. If a design's tuples share this many more or less often
        # than all tuples do, a second source makes up the difference.
        sharing = tally.sharing(n_involved)
        if sharing != 1:
            by_source[NoiseSource(order, tally.sample, sharing - 1)] = scaled

    if tally.sample is not None:
        whole_tuple = layout_of(motif).sizes
        by_source[NoiseSource(whole_tuple, tally.sample)] = tally.sampling_noise()
        by_source[NoiseSource(whole_tuple, tally.sample, in_estimate=False)] = np.array([tally.noise_at_nodes_only()])
    return by_source


def weighted_total(weighted: list[tuple[float, HoeffdingCoefficients]]) -> HoeffdingCoefficients:
    """The coefficients of a weighted total of densities, from each one's weight and coefficients."""
    if len(weighted) == 1 and weighted[0][0] == 1:
        return weighted[0][1]
    total: HoeffdingCoefficients = {}
    for weight, coefficients in weighted:
        for source, vector in coefficients.items():
            total[source] = total.get(source, 0.0) + weight * vector
    return total


@functools.lru_cache(maxsize=1024)
def times_in_jackknife(order: Order, sizes: tuple[int, ...]) -> float:
    """c[k] = k (n - 1) / (n - k), for a term on k of the n nodes. Each side has a jackknife, so the sides add."""
    return sum(k * (n - 1) / max(n - k, 1) for k, n in zip(order, sizes, strict=True))


def _power_of_excess(order: Order, motif: Motif) -> float:
    """gamma[k] = 1 - (k - 2) / (2 (r - 2)): the power of the excess by which order k's standard deviation grows.

    It is a line between two ends that are exact. One edge carries its share of all the copies, so gamma[2] = 1. Whole
    copies vary as a Poisson count does, so gamma[r] = 1/2.
    """
    return 1 - (sum(order) - 2) / max(motif.n_nodes - 2, 1) / 2


# A kernel is stored as a table, with an entry for each *pattern*: a graph on the motif's nodes, written as a bit mask.
# The table of its coefficients has the same shape. There a pattern names the term whose varying pairs are its edges.


@functools.lru_cache(maxsize=256)
def _orders(layout: Layout, sides: tuple[int, ...]) -> list[tuple[Order, float, Array]]:
    """Each order k, with its scale C(r, k) / sqrt(C(n, k)) and the patterns of the terms on the first k nodes."""

    def scale(order: Order) -> float:
        by_side = zip(order, layout.sizes, sides, strict=True)
        return math.prod(math.comb(r, k) / math.sqrt(math.comb(n, k)) for k, r, n in by_side)

    return [(order, scale(order), spanning_patterns(layout, order)) for order in layout.orders()]


@functools.lru_cache(maxsize=256)
def noise_tables(motif: Motif, sides: tuple[int, ...]) -> NoiseTables:
    """The first four arguments of `_noise_of_exact_count`, which depend only on the motif and the network's size."""
    layout = layout_of(motif)
    orders = [
        (patterns.size, scale, _power_of_excess(order, motif), times_in_jackknife(order, sides))
        for order, scale, patterns in _orders(layout, sides)
    ]
    return copies_table(motif), _strides(layout), _patterns_by_order(layout), np.array(orders)


@functools.cache
def _patterns_by_order(layout: Layout) -> Array:
    return np.concatenate([spanning_patterns(layout, order) for order in layout.orders()])


@functools.cache
def _pairs_in(layout: Layout, order: Order) -> Array:
    patterns = spanning_patterns(layout, order)
    bits_of_a_pair = MUTUAL if layout.directed else 1
    pair_varies = [(patterns & (bits_of_a_pair * stride)) != 0 for stride in _strides(layout).tolist()]
    return np.sum(pair_varies, axis=0)


@functools.cache
def _strides(layout: Layout) -> Array:
    """For each pair that can be linked, the distance in a table from one of its states to the next."""
    return np.array([1 << layout.bit(source, target) for source, target in layout.possible_edges() if source < target])


@kernel
def _to_orthonormal_basis(table: Array, strides: Array, chances: Array) -> None:
    """Replace a kernel's table by its Hoeffding coefficients, in place. Entry 0 becomes the kernel's mean.

    The pairs are independent, so the basis is changed one pair at a time, as in a fast Walsh–Hadamard transform. For
    one pair, let f[s] be the value in state s, which has the chance p[s]. The new entries are

        mean = sum(p[s] f[s]),    and for s > 0    sqrt(p[s]) (f[s] - centre),

    with centre = (mean + sqrt(p[0]) f[0]) / (1 + sqrt(p[0])). Up to signs, that is the Householder reflection which
    takes the first axis to sqrt(p), applied to sqrt(p) f. It divides by no chance, so a state may have the chance 0.
    """
    roots = np.sqrt(chances)
    n_states = chances.size
    for stride in strides:
        for block in range(0, table.size, stride * n_states):
            for first in range(block, block + stride):  # each pattern in which this pair is in state 0
                mean = 0.0
                for state in range(n_states):
                    mean += chances[state] * table[first + state * stride]
                centre = (mean + roots[0] * table[first]) / (1 + roots[0])
                table[first] = mean
                for state in range(1, n_states):
                    table[first + state * stride] = roots[state] * (table[first + state * stride] - centre)


@kernel
def _noise_of_exact_count(
    table: Array, strides: Array, patterns: Array, orders: Array, chances: Array, estimate: float
) -> Noise:
    """W and W* of an exact count: `noise_of(hoeffding_coefficients_of(...))` in one compiled call.

    This twin exists only for speed, as it runs for every motif of every network, and a test holds the two equal.

    `patterns` lists the terms, order after order. Each row of `orders` has the number of that order's patterns, its
    scale, gamma[k] and c[k].
    """
    coefficients = table.copy()
    _to_orthonormal_basis(coefficients, strides, chances)
    expected = coefficients[0]
    excess = max(estimate / expected, 0.0) if expected > 0 else 0.0
    noise = in_jackknife = 0.0
    start = 0
    for n_patterns, scale, power_of_excess, times_counted in orders:
        stop = start + int(n_patterns)
        factor = scale * excess**power_of_excess
        variance = 0.0
        for pattern in patterns[start:stop]:
            variance += (factor * coefficients[pattern]) ** 2
        noise += variance
        in_jackknife += times_counted * variance
        start = stop
    return noise, in_jackknife
