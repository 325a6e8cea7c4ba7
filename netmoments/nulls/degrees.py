"""Networks with the observed degrees, drawn by swapping the ends of edges.

The chain runs from the observed network to a common start, and from there to each draw, for equal
numbers of steps. It is reversible, so the draws and the observed network are exchangeable however
slowly it mixes (Besag and Clifford, 1989).
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from netmoments._random import stream
from netmoments._types import Array
from netmoments.motifs import Motif, layout_of, linked_pairs, marks_of
from netmoments.network import (
    DIRECTED,
    MUTUAL,
    OUT,
    UNDIRECTED,
    Network,
    entry_keys,
    entry_states,
    link_density,
    storage_of,
)
from netmoments.nulls import _swaps
from netmoments.nulls.base import Draw, Null, entries_of

# A swap moves two links, so with this many a link each stays put with a chance of about exp(-7).
_SWAPS_A_LINK, _MOST_TRIES_A_LINK, _FEWEST_STEPS = 3.5, 50, 2000
# Single exchanges reach every undirected or two-mode network. Directions and groups need several at once,
# which matter in small networks and seldom succeed in large ones.
_MOST_SHARE_OF_SEVERAL, _SEVERAL_IN_A_SWEEP = 0.5, 20
_STEPS_BETWEEN_CHECKS = 2_000_000
_PLACES_A_LINK = 4  # at least, in the hash table
DRAWS_THAT_MEASURE_MIXING = 64


class _Chain(NamedTuple):
    ends: Array
    mutual: Array
    keys: Array

    def copy(self) -> "_Chain":
        return _Chain(self.ends.copy(), self.mutual, self.keys.copy())


class SameDegrees(Null):
    """Uniform over the networks with the same degrees and, with `groups`, the same edges between each two groups.

    A node keeps its degree in each sign, and towards each type. Weights are dealt to the new edges at random.
    """

    def __init__(self, network: Network, groups: Array | None, swaps_per_edge: float | None, seed: int) -> None:
        stored = storage_of(network)
        super().__init__(network, seed)
        kept = "out, in and mutual degrees" if network.directed else "degrees"
        by = " and ".join(["sign"] * network.signed + ["type"] * (stored.types is not None))
        self.description = (
            f"the same {kept}" + f" by {by}" * bool(by) + " and edges between groups" * (groups is not None)
        )
        self.description += ", and shuffled weights" * network.weighted
        self._start = chain = _chain_of(network)
        self._signs = _slot_signs(chain, network) if network.signed else None
        self._classes = _slot_classes(chain, groups, self._signs, stored.types)
        needs_several = network.directed or groups is not None or bool(by)
        self._several = needs_several * min(_MOST_SHARE_OF_SEVERAL, _SEVERAL_IN_A_SWEEP / max(chain.mutual.size, 1))
        tries = _tries_a_link(network) if swaps_per_edge is None else swaps_per_edge
        self.n_steps = max(math.ceil(tries * chain.mutual.size), _FEWEST_STEPS if swaps_per_edge is None else 1)
        for _ in self._advance(chain, stream(seed, 0), 0, self.n_steps):
            pass

    def draw(self, number: int) -> Generator[None, None, Draw]:
        chain, key, overlaps = self._start.copy(), stream(self._seed, 1, number), []
        for steps in ((0, self.n_steps // 2), (self.n_steps // 2, self.n_steps)):
            yield from self._advance(chain, key, *steps)
            if number < DRAWS_THAT_MEASURE_MIXING:
                shared = _swaps.shared_links(self._start.ends, chain.mutual, chain.keys)
                overlaps.append(shared / chain.mutual.size if chain.mutual.size else 1.0)
        sources, targets = chain.ends[::2], chain.ends[1::2]
        if self._directed:
            sources, targets = np.append(sources, targets[chain.mutual]), np.append(targets, sources[chain.mutual])
        values = self._dealt_values(number)
        if self._signs is not None:
            values = np.append(self._signs[::2], self._signs[1::2][chain.mutual & self._directed])
        return Draw(self._network(sources, targets, values), (overlaps[0], overlaps[1]) if overlaps else None)

    def _advance(self, chain: _Chain, key: np.uint64, start: int, stop: int) -> Generator[None, None, None]:
        room = np.empty((2, 2 * _swaps.MOST_EXCHANGES), np.uint64)
        for first in range(start, stop if chain.mutual.size else start, _STEPS_BETWEEN_CHECKS):
            last = min(first + _STEPS_BETWEEN_CHECKS, stop)
            _swaps.run(*chain, *self._classes, self._several, key, first, last, room)
            yield

    def fixes(self, motif: Motif) -> bool:
        return is_fixed_by_degrees(motif)


def is_fixed_by_degrees(motif: Motif) -> bool:
    if marks_of(motif).weighting or (motif.signs and motif.types):
        return False
    degrees = linked_pairs(motif).sum(axis=0)
    is_star = degrees.sum() == 2 * degrees.max() == 2 * (motif.n_nodes - 1)
    is_one_mode = layout_of(motif).kind in (UNDIRECTED, DIRECTED)
    return bool(is_star and not (motif.induced and motif.n_nodes > 2 and is_one_mode))


def _chain_of(network: Network) -> _Chain:
    (own, other), states = entries_of(network), entry_states(network)
    is_mutual = states == MUTUAL if states.size else np.ones(own.size, bool)
    listed = (is_mutual & (own < other)) | (states == OUT if states.size else False)
    ends = np.column_stack([own[listed], other[listed]]).ravel()
    keys = np.zeros(1 << (_PLACES_A_LINK * ends.size // 2).bit_length(), np.uint64)
    chain = _Chain(ends, is_mutual[listed], keys)
    _swaps.enter(*chain, np.arange(0, ends.size, 2, dtype=np.uint64), ends.size // 2)
    return chain


def _slot_signs(chain: _Chain, network: Network) -> Array:
    """The sign of the arc that leaves each slot, or 0."""
    slots, values = chain.ends.astype(np.int64), np.asarray(storage_of(network).values)
    return np.sign(values[np.searchsorted(entry_keys(network), slots << 32 | slots[np.arange(slots.size) ^ 1])])


def _slot_classes(
    chain: _Chain, groups: Array | None, signs: Array | None, types: Array | None
) -> tuple[Array, Array, Array]:
    """Slots may exchange nodes if they are alike: of one group, and both sources, targets or ends of mutual links.

    Their links must also have the same signs, and the same types at both ends.
    """
    roles = np.where(np.repeat(chain.mutual, 2), 2, np.arange(chain.ends.size) % 2)
    traits = roles if groups is None else 3 * groups[chain.ends] + roles
    for own in (None if signs is None else signs.astype(int) + 1, None if types is None else types[chain.ends]):
        for at_one_end in () if own is None else (own, own[np.arange(own.size) ^ 1]):
            traits = np.unique(traits * (int(at_one_end.max(initial=0)) + 1) + at_one_end, return_inverse=True)[1]
    kinds, class_of = np.unique(traits, return_inverse=True)
    starts = np.concatenate([[0], np.cumsum(np.bincount(class_of))])
    kept = slice(None if kinds.size > 1 else 0)  # one class needs no tables
    return class_of.astype(np.uint32)[kept], starts, np.argsort(class_of, kind="stable").astype(np.uint32)[kept]


def _tries_a_link(network: Network) -> float:
    """More tries where more are refused. It depends on the degrees alone, or the test would not be exact."""
    degrees = np.diff(storage_of(network).indptr).astype(float)
    total = max(degrees.sum(), 1.0)
    taken = max((np.square(degrees).sum() / total) ** 2 / total, link_density(network))  # of the pairs proposed
    return min(_SWAPS_A_LINK / max(1 - taken, 1e-3) ** 2, _MOST_TRIES_A_LINK)


def memory_of(overlaps: list[tuple[float, float]]) -> float:
    """The share of its start that a draw still remembers, if the overlap decays geometrically to its limit."""
    halfway, end = np.mean(overlaps, axis=0)
    late_loss = max(halfway - end, 0.0)
    return float(min(late_loss / (1 - halfway), 1.0) ** 2 if halfway < 1 else 1.0)
