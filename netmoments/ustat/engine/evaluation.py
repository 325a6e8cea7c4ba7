"""A kernel's values over a design, each computed once and kept, and their sums."""

import dataclasses
import functools
import math
import time
from collections.abc import Iterator

import numpy as np

from netmoments._numeric import dot, power_sums
from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.ustat.designs import _tuples
from netmoments.ustat.designs.kinds import BLOCK, Design
from netmoments.ustat.engine import overlaps
from netmoments.ustat.engine.kernels import Kernel
from netmoments.ustat.expansions import DesignCounts, Projections
from netmoments.ustat.sums import Sums, by_sample, from_nodes, tuple_noise

MOST_VALUES = 10**9
_SECONDS_AN_ITEM, _SECONDS_FOR_A_START = 0.2, 0.005
_GATHERED_BYTES = 1 << 25
_MOST_PAIRS = 10**8
_LEAST_PAIR_USE = 0.02  # below this, tuples share too few pairs to matter


def evaluate(kernel: Kernel, design: Design, runner: Runner, check: bool) -> Array:
    """The kernel's value on each tuple. A timed start sizes the items, which cannot change a value."""
    total = design.n_tuples
    if total > MOST_VALUES:
        raise ValueError(f"the values of {total:,} tuples would take {total / 1.25e8:,.0f} GB; lower alpha")
    values = np.empty(total)
    # The first call may compile or import something, so the second is the one that is timed.
    few, enough = (8, 256) if kernel.cheap else (1, 8)
    warm = min(few, total)
    slow = _timed(kernel, design, values, 0, warm) > _SECONDS_FOR_A_START
    done = min(2 * few if slow else enough, total)
    seconds = _timed(kernel, design, values, warm, done) / (done - warm) if done > warm else 0.0
    if check and not kernel.symmetrize:
        kernel.check_symmetry(design._make(0, done), values[:done])
    row_bytes = kernel.bytes_an_observation * kernel.degree
    size = min(_SECONDS_AN_ITEM / max(seconds, 1e-12), _GATHERED_BYTES / max(row_bytes, 1))
    if seconds * total > _SECONDS_AN_ITEM:
        size = min(size, total / (8 * runner.width))
    step = int(min(max(size, 1), BLOCK))
    items = [(start, min(start + step, total)) for start in range(done, total, step)]
    parts = runner.map(_evaluate_span, (kernel, design), items, "evaluating the kernel")
    for part, (start, stop) in zip(parts, items, strict=True):
        values[start:stop] = part
    return values


def _timed(kernel: Kernel, design: Design, values: Array, start: int, stop: int) -> float:
    block, started = design._make(start, stop), time.perf_counter()
    values[start:stop] = kernel(block)
    return time.perf_counter() - started


def _evaluate_span(data: tuple[Kernel, Design], span: tuple[int, int]) -> Array:
    return data[0](data[1]._make(*span))


class Evaluated:
    """The sums of a kernel's values, which it takes over and centres in place.

    Sums are in units of `scale`, so that neither a huge nor a tiny kernel overflows their powers.
    """

    def __init__(self, design: Design, values: Array) -> None:
        self.design, self._residuals = design, values
        origin = float(values[0])
        values -= origin
        mean = float(values.mean())
        values -= mean
        self.estimate = origin + mean
        self.scale = max(float(values.max()), -float(values.min())) or 1.0
        values /= self.scale * design.n_tuples
        self.tuples_at_nodes, self.node_sums = np.zeros(design.n, np.int64), np.zeros(design.n)
        for block, residuals in self._blocks():
            _tuples.count_at_nodes(block, self.tuples_at_nodes)
            _tuples.add_at_nodes(block, residuals, self.node_sums)
        self.squares, self.cubes, fourths, _ = power_sums(values, 0.0, 1.0)
        self.effective_tuples = self.squares**2 / fourths if fourths else 0.0
        products, own = self._pair_terms(self.node_sums)
        noise = tuple_noise(design._samples, self.squares, self.cubes, own)
        self.sums = from_nodes(0.0, design._samples, self.node_sums, products, noise)

    def _blocks(self) -> Iterator[tuple[Array, Array]]:
        for number in range(self.design._n_blocks):
            yield self.design._block(number), self._residuals[number * BLOCK : (number + 1) * BLOCK]

    def _pair_terms(self, at_nodes: Array, ones: bool = False) -> tuple[float, float]:
        terms = [_tuples.pair_terms(b, np.ones(e.size) if ones else e, at_nodes) for b, e in self._blocks()]
        return math.fsum(term[0] for term in terms), math.fsum(term[1] for term in terms)

    @property
    def pair_use(self) -> float:
        """The mean number of tuples that hold a given pair."""
        return self.design.n_tuples * math.comb(self.design.degree, 2) / math.comb(self.design.n, 2)

    @functools.cached_property
    def _repeats(self) -> float:
        """The mean number of further draws of a tuple that was drawn."""
        design = self.design
        return design._sharing(design.degree) * design._completeness if design._completeness > 1e-3 else 0.0

    @functools.cached_property
    def _pair_squares(self) -> float | None:
        """The sum over pairs of the squared sum of the tuples that hold them; None where they seldom share one."""
        design = self.design
        if design.degree == 2:
            return self.squares * (1 + self._repeats)
        if self.pair_use < _LEAST_PAIR_USE or math.comb(design.n, 2) > _MOST_PAIRS:
            return None
        at_pairs = np.zeros(math.comb(design.n, 2))
        for block, residuals in self._blocks():
            _tuples.add_at_pairs(block, residuals, at_pairs)
        return float(dot(at_pairs, at_pairs))

    @property
    def _covariance_of_overlaps(self) -> float:
        """Between draws of the same tuple, and between tuples that share a pair."""
        own = math.comb(self.design.degree, 2) * self.squares * (1 + self._repeats)
        return self._repeats * self.squares + max((self._pair_squares or 0.0) - own, 0.0)

    def split_noise(self, measure_pairs: bool) -> tuple[Sums, float]:
        """The sums with two kinds of noise, and the share of it that the complete statistic has too.

        One kind comes from sampling the tuples. The other is the second-order variance, which is not
        normal. Unless it is measured it stays in the node sums, which count it twice.
        """
        design, sums = self.design, self.sums
        sampled = max(1 + self._repeats - design._completeness, 0.0)
        sampling, second_order = sampled * self.squares, 0.0
        if measure_pairs and self._pair_squares is not None:
            node_squares = [dot(own, own) for own in by_sample(self.node_sums, design._samples)]
            second_order = overlaps.second_order_variance(design._samples, self._pair_squares, node_squares, sampling)
        in_nodes = second_order * overlaps.times_in_node_sums(design._samples) / sums.inflation
        noise = sums.noise._replace(variance=sampling + second_order, in_nodes=sampled * sums.noise.in_nodes + in_nodes)
        # The deterministic design covers most pairs once, which the pair sums cannot show.
        unseen = self.pair_use * max(1 - design._sharing(2), 0.0) if design.name == "deterministic" else 0.0
        share = min(max(second_order, unseen * self.squares) / noise.variance, 1.0) if noise.variance else 0.0
        return dataclasses.replace(sums, noise=noise), share

    def unusual_share(self) -> float:
        """The share of tuples whose value is not the median one. It is small for the indicator of a rare event."""
        values = self._residuals[:: max(self._residuals.size // BLOCK, 1) | 1]
        return float(np.mean(values != np.partition(values, values.size // 2)[values.size // 2]))

    def projections(self) -> tuple[Projections, DesignCounts]:
        """Estimates from products of different tuples at a node, which need no further kernel calls."""
        design, sums, a = self.design, self.node_sums, self.tuples_at_nodes.astype(float)
        n, r, size = design.n, design.degree, design.n_tuples
        squares, cubes = np.zeros(n), np.zeros(n)
        for block, residuals in self._blocks():
            _tuples.add_at_nodes(block, residuals * residuals, squares)
            _tuples.add_at_nodes(block, residuals * residuals * residuals, cubes)

        def mean_per_product(totals: Array, products: Array) -> float:
            return float(np.mean(totals[products > 0] / products[products > 0])) if (products > 0).any() else 0.0

        shared = design._sharing(2) * self.pair_use**2 * math.comb(n, 2)
        first = size**2 * mean_per_product(sums * sums - squares, a * (a - 1))
        second = max(size**2 * self._covariance_of_overlaps / shared - 2 * first, 0.0) if shared else 0.0
        # Two tuples at a node may share a second node, and centring on the estimate takes its variance away.
        first += r * r * first / n - 2 * shared * (first + second) / max(float((a * (a - 1)).sum()), 1.0)
        cube = size**3 * mean_per_product(sums**3 - 3 * sums * squares + 2 * cubes, a * (a - 1) * (a - 2))
        others = self._pair_terms(a - 1, ones=True)[0]
        cross = size**3 * (self.sums.pair_products - self.sums.noise.own_products) / others if others else 0.0
        linked = self._pair_terms(a, ones=True)[0]
        counts = DesignCounts(n, r, size, float((a**2).sum()), float((a**3).sum()), linked, shared)
        return Projections(first, second, size * self.squares, cube, cross), counts
