"""Networks with the observed degrees whose edges lie on allowed pairs, or thin out with distance as the observed do.

Both are constraints on the chain of `degrees.py`: a swap is refused if it breaks one. The chain is then uniform over
the networks that meet them and that it can reach. Most swaps of two edges at random would be refused, so most steps
are *local*: they draw the second edge where a swap is likely to succeed.

A link on a pair that is not allowed may stay fixed. It has no slots, but its pair counts as taken.
"""

import math
from collections.abc import Generator
from typing import Any

import numpy as np

from netmoments._random import stream
from netmoments._types import Array
from netmoments.network import Network, storage_of
from netmoments.nulls import _constrained, _swaps, space
from netmoments.nulls.allowed import MOST_UNMOVED, AllowedPairs
from netmoments.nulls.base import FOR_THE_START, FOR_THE_WINDOWS
from netmoments.nulls.degrees import (
    STEPS_BETWEEN_PAUSES,
    SWAPS_A_LINK,
    Chain,
    SameDegrees,
    share_of_several,
)
from netmoments.nulls.space import Space

_SHARE_OF_LOCAL = 0.9  # of the steps that make one exchange
_TRIES_A_LINK_IN_SPACE = 40
_MOST_TRIES_A_LINK = 300
_UPDATES = 400  # of theta
_STEPS_AN_UPDATE = 200  # for each kind of link
_FIRST_UPDATES = 4  # are damped as if so many had gone before
_SAMPLED_SWAPS = 2000
_LOOKS = 4  # on the way to the start, at which links have moved


class Constrained(SameDegrees):
    """At least one of `allowed` and `places` is given."""

    def __init__(
        self,
        network: Network,
        groups: Array | None,
        swaps_per_edge: float | None,
        seed: int,
        allowed: AllowedPairs | None,
        places: Space | None,
    ) -> None:
        self._allowed = allowed
        self._space = places
        super().__init__(network, groups, swaps_per_edge, seed)
        if allowed is not None:
            self.description += ", on the allowed pairs"
            self.remarks = (*self.remarks, *allowed.remarks)
            self.warnings = (*self.warnings, *allowed.warnings)
        if places is not None:
            self.description = self.description.replace("shuffled weights", "weights by length")
            self.description += ", and edges of like lengths"
            self.warnings = (*self.warnings, *places.warnings)

    def _fixed_links(self, chain: Chain) -> Array:
        if self._allowed is None:
            return super()._fixed_links(chain)
        return ~self._allowed.holds(chain.ends[::2], chain.ends[1::2], chain.mutual)

    def _prepare(self, network: Network, swaps_per_edge: float | None) -> None:
        """Make the tables of the kernel, choose the chain's length, and run it to the common start."""
        ends, mutual, keys = self._start
        slot_of_stub = np.argsort(ends, kind="stable").astype(np.uint32)
        first_stubs = np.append(0, np.cumsum(np.bincount(ends, minlength=network.n_nodes))).astype(np.int64)
        self._constraints, sums = self._constraints_and_sums(network)
        state = _constrained.State(ends, mutual, keys, np.argsort(slot_of_stub).astype(np.uint32), slot_of_stub, sums)

        if self._space is not None:
            near_starts, near = self._space.neighbours(np.diff(first_stubs))
            tries_a_link = float(_TRIES_A_LINK_IN_SPACE)
        else:
            near_starts, near = self._constraints.allowed_starts, self._constraints.allowed
            tries_a_link = SWAPS_A_LINK / max(self._chance_of_a_swap(first_stubs), SWAPS_A_LINK / _MOST_TRIES_A_LINK)
        several = share_of_several(self._n_links)
        self._proposals = _constrained.Proposals(
            *self._classes,
            first_stubs,
            near_starts.astype(np.int64),
            near.astype(np.uint32),
            self._space is None,
            several,
            (1 - several) * _SHARE_OF_LOCAL,
        )
        self.n_steps = self._length(tries_a_link, swaps_per_edge)
        if self._space is not None and self._observed_values is not None:
            sources, targets = self._observed_values.ends
            self._observed_by_length = self._space.order_of_lengths(sources, targets, self._rng_of_windows())

        if sums.size:
            self._fit_the_tilts(state.copy())
        observed = ends.copy()
        is_unmoved = np.ones(self._n_links, bool)
        self._start = state
        key = stream(self._seed, FOR_THE_START)
        for look in range(_LOOKS):
            for _ in self._advance(
                self._start, key, self.n_steps * look // _LOOKS, self.n_steps * (look + 1) // _LOOKS
            ):
                pass
            is_unmoved &= (ends == observed).reshape(-1, 2).all(axis=1)
        if self._n_links and MOST_UNMOVED < is_unmoved.mean() < 1:
            self.warnings = (
                f"The swaps never moved {is_unmoved.mean():.0%} of the edges. Either the constraints leave them no "
                "other place, or so few swaps cannot reach it; a greater swaps_per_edge tells which. What those edges "
                "make is not tested, and the expected counts may lie too near the observed ones.",
            )

    def _fit_the_tilts(self, pilot: _constrained.State) -> None:
        """Choose theta so that the sums have no drift within their windows, by Robbins and Monro's method.

        There are far more networks with longer edges, so without theta the sums would press against the windows' ends.
        With it, their mean is the window's middle. A kind with so few links that chance moves its sums less than the
        window does keeps them nearer the observed ones.
        """
        window_variance = space.HALF_WIDTH**2 / 3
        n_of_kind = np.bincount(self._constraints.kind_of_link)[:, None]
        aims = pilot.sums * window_variance / (window_variance + n_of_kind)
        key = stream(self._seed, FOR_THE_WINDOWS)
        length = _STEPS_AN_UPDATE * len(aims)
        for update in range(_UPDATES):
            for _ in self._advance(pilot, key, update * length, (update + 1) * length):
                pass
            gain = 2 / (update + _FIRST_UPDATES) / window_variance
            self._constraints.tilts[...] -= gain * (pilot.sums - aims)

    def _rng_of_windows(self) -> np.random.Generator:
        return np.random.default_rng([self._seed, FOR_THE_WINDOWS])

    def _constraints_and_sums(self, network: Network) -> tuple[_constrained.Constraints, Array]:
        of_pairs = np.zeros(0, np.int64), np.zeros(0, np.uint32), np.zeros(0, np.uint8)
        if self._allowed is not None:
            of_pairs = self._allowed.starts, self._allowed.neighbours, self._allowed.states
        places = self._space or space.NOWHERE
        scale, coefficients = 1.0, np.zeros((0, 0))
        kinds = np.zeros(0, np.int64)
        sums = np.zeros((0, 0))
        if self._space is not None and self._n_links:
            scale, coefficients = space.functions_of(places.lengths(self._start.ends[::2], self._start.ends[1::2]))
            kinds = self._kinds_of_links(network)
            shape = int(kinds.max()) + 1, len(coefficients)
            sums = self._rng_of_windows().uniform(-space.HALF_WIDTH, space.HALF_WIDTH, shape)
        in_space = places.positions, places.distances, places.first_column
        return _constrained.Constraints(
            *of_pairs, *in_space, scale, coefficients, kinds, space.HALF_WIDTH, np.zeros_like(sums)
        ), sums

    def _kinds_of_links(self, network: Network) -> Array:
        """Mutual links may thin out otherwise than one-way ones do, and so each kind has its own sums.

        That goes for each sign or type of edge too, and for the links between each two types of node.
        """
        mutual = self._start.mutual
        columns = [mutual]
        if (types := storage_of(network).types) is not None:
            at_ends = types[self._start.ends].reshape(-1, 2)
            columns += list(np.where(mutual[:, None], np.sort(at_ends, axis=1), at_ends).T)
        if self._slot_values is not None:
            columns += list(np.sort(self._slot_values.reshape(-1, 2), axis=1).T)
        return np.unique(np.array(columns), axis=1, return_inverse=True)[1].ravel().astype(np.int64)

    def _chance_of_a_swap(self, first_stubs: Array) -> float:
        """About how often a local step succeeds. It must not depend on where the edges lie, for the test to be exact.

        So the step is tried on allowed pairs at random: u-v and w-x, for an allowed partner w of v. The pair u-x must
        be allowed too, and both new pairs must be free. The steps that the degrees or the classes refuse are left out.
        """
        allowed = self._allowed
        degrees = np.diff(first_stubs)
        if allowed is None or not self._n_links:
            return 1.0
        rng = np.random.default_rng(0)
        n_allowed = np.diff(allowed.starts)

        def partners_of(nodes: Array) -> Array:
            return allowed.neighbours[allowed.starts[nodes] + rng.integers(n_allowed[nodes])]

        v = rng.choice(degrees.size, _SAMPLED_SWAPS, p=degrees / degrees.sum())
        u, w = partners_of(v), partners_of(v)
        x = partners_of(w)
        is_closed = (allowed.states_of(u, x) > 0) & (u != w) & (x != v)
        is_free = (1 - degrees[v] / n_allowed[v]) * (1 - degrees[x] / n_allowed[x])
        is_kept = np.minimum(degrees[w] / np.maximum(degrees[u], 1), 1)
        class_shares = np.diff(self._classes.starts) / degrees.sum()
        return float(np.mean(is_closed * is_free * is_kept) * math.sqrt(np.square(class_shares).sum()))

    def _advance(self, chain: Any, key: np.uint64, start: int, stop: int) -> Generator[None, None, None]:
        if not self._n_links:
            return
        scratch = np.empty((3, 2 * _swaps.MOST_EXCHANGES), np.uint64)
        changes = np.zeros_like(chain.sums)
        for first in range(start, stop, STEPS_BETWEEN_PAUSES):
            last = min(first + STEPS_BETWEEN_PAUSES, stop)
            _constrained.run(chain, self._proposals, self._constraints, key, first, last, scratch, changes)
            yield

    def _weights_for(self, sources: Array, targets: Array, number: int) -> Array | None:
        """In space the k-th shortest edge gets the weight of the k-th shortest observed one, as weights fall too."""
        if self._space is None or self._observed_values is None:
            return super()._weights_for(sources, targets, number)
        by_length = self._space.order_of_lengths(sources, targets, self._rng(number))
        return self._observed_values.dealt(self._observed_by_length, np.array([sources, targets]), by_length)
