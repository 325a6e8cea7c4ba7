"""The difference between two networks on the same nodes, as one statistic.

Effects that a node has on both networks cancel, so most of the variance is noise, and a random graph
alone forecasts that too roughly. Its size is therefore measured, on pairs of networks in which the
pairs of nodes that differ are dealt out at random.
"""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from netmoments._jit import kernel
from netmoments._random import stream, uniform_at
from netmoments._types import Array
from netmoments.inference.differences.independent import Difference
from netmoments.inference.interval import weight_of_clumps
from netmoments.inference.laws import PairedScore, Unseen, Widest
from netmoments.inference.noise import Amplitudes
from netmoments.inference.spread import Spread, spread_of
from netmoments.inference.statistics import Statistic
from netmoments.motifs import layout_of
from netmoments.network import MUTUAL, Network, changed, n_links, state_shares, storage_of
from netmoments.ustat.laws import Law

_DEALS = 4


class Pairing:
    """The pairs of nodes that are linked in either of two networks, and their state and their value in each.

    Weights are held relative to their network's mean, so that their units do not matter.
    """

    def __init__(self, first: Network, second: Network) -> None:
        import scipy.sparse

        def coded(network: Network, factor: int) -> scipy.sparse.csr_array:
            stored = storage_of(network)
            states = np.full(stored.indices.size, MUTUAL, np.uint8) if stored.states is None else stored.states
            parts = states * np.uint8(factor), stored.indices.astype(int), stored.indptr.astype(int)
            return scipy.sparse.csr_array(parts, shape=(network.n_nodes,) * 2)

        self.networks, self._union = (first, second), coded(first, 1) + coded(second, MUTUAL + 1)
        self._union.sort_indices()
        self._states = np.array([self._union.data & MUTUAL, self._union.data >> 2], np.uint8)
        self._take_values()

    def _take_values(self) -> None:
        """Lay the networks' values out along the union, and count the pairs in which the networks differ."""
        first, second = self.networks
        differ, self._values, self._units = self._states[0] != self._states[1], None, np.ones((2, 1))
        if storage_of(first).values is not None:
            values = np.zeros(self._states.shape)
            values[self._states != 0] = np.concatenate([storage_of(first).values, storage_of(second).values])
            values = np.sign(values) if first.signed else values
            differ |= values[0] != values[1]
            if first.weighted and values.any(axis=1).all():
                self._units = np.abs(values).sum(axis=1, keepdims=True) / np.count_nonzero(values, axis=1)[:, None]
            self._values = values / self._units
        self.n_differing = (int(np.count_nonzero(differ)) + 1) // 2

    def dealt(self, number: int) -> "Pairing":
        """Each pair's two states go to the two networks at random. The deal depends on its number alone."""
        flips = _coin_for_each_pair(self._union.indptr, self._union.indices, stream(number))
        states = np.where(flips, self._states[::-1], self._states)
        values = (
            (None, None) if self._values is None else np.where(flips, self._values[::-1], self._values) * self._units
        )
        deal = Pairing.__new__(Pairing)  # it has the same union
        first, second = map(self._network, states, values)
        deal.networks, deal._union, deal._states = (first, second), self._union, states
        deal._take_values()
        return deal

    def _network(self, states: Array, values: Array | None) -> Network:
        linked, like = states != 0, self.networks[0]
        return changed(
            like,
            indptr=np.append(0, np.cumsum(linked))[self._union.indptr].astype(np.uint32),
            indices=self._union.indices[linked].astype(np.uint32),
            states=states[linked] if like.directed else None,
            values=None if values is None else values[linked],
        )

    @functools.cached_property
    def agreement(self) -> float:
        """Cohen's kappa for the states of a pair, or Lin's concordance of its values: 1 for equal networks, and near 0
        for unrelated ones."""
        rows, columns = self.networks[0].shape
        n_pairs = rows * columns if self.networks[0].two_mode else math.comb(rows, 2)
        if self._values is not None:
            parts = [self._values] if self.networks[0].weighted else [self._values > 0, self._values < 0]
            apart = sum(float(np.square(a * 1.0 - b).sum()) for a, b in parts)
            if_unrelated = sum(
                float((a * a).sum() + (b * b).sum()) - float(a.sum()) * float(b.sum()) / n_pairs for a, b in parts
            )
            return 1 - apart / if_unrelated if if_unrelated > 0 else 1.0
        ours, theirs = map(state_shares, self.networks)
        by_chance = sum(a * b for i, a in enumerate(ours) for j, b in enumerate(theirs) if i != j)
        return 1 - self.n_differing / n_pairs / by_chance if by_chance else 1.0


@kernel
def _coin_for_each_pair(indptr: Array, indices: Array, key: np.uint64) -> Array:
    flips = np.empty(indices.size, np.bool_)
    for u in range(indptr.size - 1):
        for j in range(indptr[u], indptr[u + 1]):
            v = np.int64(indices[j])
            flips[j] = uniform_at(key, u << 32 | v if u < v else v << 32 | u) < 0.5
    return flips


class PairedSpread(NamedTuple):
    """How a difference varies as it was observed, and how it would if the two estimates were equal."""

    observed: Spread
    if_equal: Spread


def paired_spreads(
    pairing: Pairing,
    statistics: Sequence[Sequence[Statistic]],
    measure: Callable[[Sequence[Network]], Sequence[Sequence[Statistic]]],
) -> list[PairedSpread]:
    """`statistics` holds those of each network, and `measure` gives them for any other two."""
    deals = (pairing.dealt(number) for number in range(_DEALS * bool(pairing.n_differing)))
    usable = (deal for deal in deals if all(map(n_links, deal.networks)))
    dealt = [[_if_equal(a, b, deal) for a, b in zip(*measure(deal.networks), strict=True)] for deal in usable]
    found = []
    for k, (first, second) in enumerate(zip(*statistics, strict=True)):
        lowest_order = min(first.graph.in_jackknife(source.order) for source in first.amplitudes())
        forecasts = _forecast(first, second, pairing), _if_equal(first, second, pairing)
        clumps = max(weight_of_clumps(own.counted().spread) for own in (first, second))
        calibrated = (_calibrated(own, [deal[k] for deal in dealt], lowest_order, clumps) for own in forecasts)
        found.append(PairedSpread(*calibrated))
    return found


def _calibrated(spread: Spread, dealt: list[Spread], lowest_order: float, clumps: float) -> Spread:
    """A dealt pair has only noise. What it shows beyond the forecast is put down to single edges of unequal weight.

    So is all of it, as far as a few nodes hold the copies.
    """
    forecast = sum(own.noise_in_jackknife for own in dealt)
    factor = sum(own.jackknife for own in dealt) / forecast if forecast else 1.0
    noise = spread.noise * min(factor, 1) + max(factor - 1, 0) * spread.noise_in_jackknife / lowest_order
    noise += clumps * max(spread.noise_in_jackknife * factor / lowest_order - noise, 0)
    return spread._replace(noise=noise, noise_in_jackknife=spread.noise_in_jackknife * factor)


def _if_equal(first: Statistic, second: Statistic, pairing: Pairing) -> Spread:
    """Node effects grow with a density, so they cancel in full only when both are scaled to the same estimate.

    Noise grows more slowly, as the root of a count.
    """
    if not min(first.estimate, second.estimate) > 0 or min(first.low, second.low) < 0:
        return _forecast(first, second, pairing)
    mean = (first.estimate + second.estimate) / 2
    ours, theirs = ((mean / own.estimate) ** (1 - own.spread.noise_share / 2) for own in (first, second))
    return _forecast(first, second, pairing, (ours, theirs))


def _forecast(first: Statistic, second: Statistic, pairing: Pairing, scales: tuple[float, float] = (1, 1)) -> Spread:
    """In a random graph, a term of the noise on e pairs has the correlation kappa^e between the networks."""
    ours, theirs, layout = first.amplitudes(), second.amplitudes(), layout_of(first.tally.motif)
    amplitudes: Amplitudes = {}
    for source in ours | theirs:
        a, b = scales[0] * ours.get(source, 0.0), scales[1] * theirs.get(source, 0.0)
        shared = pairing.agreement ** first.graph.pairs_in(layout, source.order) if source.owner is None else 0.0
        amplitudes[source] = np.sqrt(np.maximum((a - b) ** 2 + 2 * a * b * (1 - shared), 0.0))
    effects = scales[0] * first.effects() - scales[1] * second.effects()
    return spread_of(_size(first, second), effects, first.graph.noise_of(amplitudes), first.tally.strata)


def _size(first: Statistic, second: Statistic) -> float:
    return max(abs(first.estimate), abs(second.estimate))


def paired_law(first: Statistic, second: Statistic, spreads: PairedSpread, pairing: Pairing, apart: Difference) -> Law:
    """`apart` is the law that independent networks would have."""
    difference, (observed, if_equal) = first.estimate - second.estimate, spreads
    if observed.variance == 0:  # bound what a few changed edges could do
        links = max(*map(n_links, pairing.networks), 1)
        one_edge = _size(first, second) * max(first.tally.motif.n_edges, 1) / links
        law: Law = Unseen(difference, one_edge or first.law().standard_error)
    else:
        error = math.sqrt(observed.variance)
        law = PairedScore(difference, error, math.sqrt(if_equal.variance) or error, if_equal.reciprocal_df)
    if not (left := _share_left(first, second, observed)):
        return law
    # Where pairing cancels little, each network's own skew matters as it would without it.
    return Widest(difference, law.standard_error, law, dataclasses.replace(apart, estimate=difference / left), left)


def _share_left(first: Statistic, second: Statistic, paired: Spread) -> float:
    """Of the variance that independent networks would have. One without copies shows none of its own."""
    if not first.copies or not second.copies:
        return 1.0
    return min(paired.variance / (first.spread.variance + second.spread.variance or 1.0), 1.0)
