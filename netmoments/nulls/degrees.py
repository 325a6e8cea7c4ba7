"""Networks with the observed degrees, drawn by a Markov chain that swaps the ends of links.

A *link* is a linked pair of nodes: an edge, a one-way arc, or a mutual pair of arcs. It has two *slots*, which hold its
two nodes. A swap exchanges the nodes in two slots, so every node keeps its degree. Whatever else must be kept is kept
by sorting the slots into *classes*, and swapping only within a class.

The chain runs from the observed network to a common start, and from there to each draw, for equal numbers of steps. It
is reversible, so the draws and the observed network are exchangeable however slowly it mixes (Besag and Clifford,
1989). That holds only if its settings depend on nothing that a swap can change.
"""

import math
from collections.abc import Generator
from typing import Any, NamedTuple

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
from netmoments.nulls.base import FOR_A_DRAW, FOR_THE_START, Draw, Null, entries_of, observed_values_of

SWAPS_A_LINK = 3.5  # a swap moves two links, so each then stays put with a chance of about exp(-7)
_MOST_TRIES_A_LINK = 50
_FEWEST_STEPS = 2000

# Single exchanges reach every undirected or two-mode network. Directions, groups, signs and types need steps that make
# several at once. Those matter in small networks and seldom succeed in large ones, so a sweep, which has as many steps
# as there are links, holds a fixed number of them.
_SEVERAL_IN_A_SWEEP = 20
_MOST_SHARE_OF_SEVERAL = 0.5

STEPS_BETWEEN_PAUSES = 2_000_000
_PLACES_A_LINK = 4  # at least, in the hash table
DRAWS_THAT_MEASURE_MIXING = 64

_ASKS_OF_THE_WIRING = (
    "This null asks whether the edges are wired so, given each node's degrees by sign or type. "
    "null='shuffle' asks instead whether the signs or types fall so, given the wiring, and can answer otherwise."
)


class Chain(NamedTuple):
    """The state of the chain, as `_swaps.py` describes it."""

    ends: Array
    mutual: Array
    keys: Array

    def copy(self) -> "Chain":
        return Chain(self.ends.copy(), self.mutual, self.keys.copy())


class _SlotClasses(NamedTuple):
    """The slots of class c are `slots[starts[c] : starts[c + 1]]`. With only one class, both tables are left empty."""

    class_of: Array  # by slot
    starts: Array
    slots: Array


class SameDegrees(Null):
    """Uniform over the networks with the same degrees and, with `groups`, the same edges between each two groups.

    A node keeps its degree in each sign or set of types of edge, and towards each type of node. The observed weights
    go at random to the new edges between the same two groups.
    """

    def __init__(self, network: Network, groups: Array | None, swaps_per_edge: float | None, seed: int) -> None:
        super().__init__(network, seed)
        types = storage_of(network).types
        self.description = _description(network, has_groups=groups is not None)
        has_marks = network.signed or bool(network.edge_types)
        if has_marks or types is not None:
            self.remarks = (_ASKS_OF_THE_WIRING,)

        whole = _chain_of(network)
        is_fixed = self._fixed_links(whole)
        links = whole.ends.reshape(-1, 2)
        self._start: Any = Chain(links[~is_fixed].ravel(), whole.mutual[~is_fixed], whole.keys)
        self._fixed = Chain(links[is_fixed].ravel(), whole.mutual[is_fixed], whole.keys[:0])
        self._n_links = self._start.mutual.size
        self._slot_values = slot_values(self._start, network) if has_marks else None
        self._fixed_values = slot_values(self._fixed, network) if self._has_values else None
        self._observed_values = observed_values_of(network, groups) if network.weighted else None
        if self._observed_values is not None and is_fixed.any():  # only the other weights are dealt out
            weights = self._of_arcs(self._start, slot_values(self._start, network))
            ends = [self._of_arcs(self._start, own) for own in (self._start.ends, _at_other_slot(self._start.ends))]
            self._observed_values = self._observed_values._replace(values=weights, ends=np.array(ends))
        self._classes = _slot_classes(self._start, groups, self._slot_values, types)
        self._needs_several = network.directed or has_marks or groups is not None or types is not None
        self._prepare(network, swaps_per_edge)

    def _fixed_links(self, chain: Chain) -> Array:
        """Which links stay where they are."""
        return np.zeros(chain.mutual.size, bool)

    def _prepare(self, network: Network, swaps_per_edge: float | None) -> None:
        """Choose the chain's length, and run it to the common start."""
        self._share_of_several = share_of_several(self._n_links) if self._needs_several else 0.0
        self.n_steps = self._length(_tries_a_link(network), swaps_per_edge)
        for _ in self._advance(self._start, stream(self._seed, FOR_THE_START), 0, self.n_steps):
            pass

    def _length(self, tries_a_link: float, swaps_per_edge: float | None) -> int:
        if swaps_per_edge is None:
            return max(math.ceil(tries_a_link * self._n_links), _FEWEST_STEPS)
        return max(math.ceil(swaps_per_edge * self._n_links), 1)

    def draw(self, number: int) -> Generator[None, None, Draw]:
        chain = self._start.copy()
        key = stream(self._seed, FOR_A_DRAW, number)
        halfway = self.n_steps // 2
        overlaps = []
        for start, stop in ((0, halfway), (halfway, self.n_steps)):
            yield from self._advance(chain, key, start, stop)
            if number < DRAWS_THAT_MEASURE_MIXING:
                n_shared = _swaps.shared_links(self._start.ends, chain.mutual, chain.keys)
                overlaps.append(n_shared / self._n_links if self._n_links else 1.0)
        return Draw(self._network_of(chain, number), (overlaps[0], overlaps[1]) if overlaps else None)

    def _network_of(self, chain: Chain, number: int) -> Network:
        sources = self._of_arcs(chain, chain.ends)
        targets = self._of_arcs(chain, _at_other_slot(chain.ends))
        if self._slot_values is None:
            values = self._weights_for(sources, targets, number)
        else:  # signs and types stay with their slots
            values = self._of_arcs(chain, self._slot_values)
        if (fixed := self._fixed).mutual.size:
            sources = np.append(sources, self._of_arcs(fixed, fixed.ends))
            targets = np.append(targets, self._of_arcs(fixed, _at_other_slot(fixed.ends)))
            if values is not None and self._fixed_values is not None:
                values = np.append(values, self._of_arcs(fixed, self._fixed_values))
        return self._network(sources, targets, values)

    def _of_arcs(self, chain: Chain, by_slot: Array) -> Array:
        """A value for each edge, from its first slot. In a directed network a mutual link gives its second's too."""
        return np.append(by_slot[::2], by_slot[1::2][chain.mutual]) if self._directed else by_slot[::2]

    def _weights_for(self, sources: Array, targets: Array, number: int) -> Array | None:
        return self._dealt_at_random(self._observed_values, sources, targets, number)

    def _advance(self, chain: Chain, key: np.uint64, start: int, stop: int) -> Generator[None, None, None]:
        """Take the steps from `start` to `stop` of the random stream with this key, and pause now and then."""
        if not self._n_links:
            return
        scratch = np.empty((2, 2 * _swaps.MOST_EXCHANGES), np.uint64)
        for first in range(start, stop, STEPS_BETWEEN_PAUSES):
            last = min(first + STEPS_BETWEEN_PAUSES, stop)
            _swaps.run(*chain, *self._classes, self._share_of_several, key, first, last, scratch)
            yield

    def fixes(self, motif: Motif) -> bool:
        return is_fixed_by_degrees(motif)


def share_of_several(n_links: int) -> float:
    """The share of the steps that make several exchanges, where such steps are needed."""
    return min(_MOST_SHARE_OF_SEVERAL, _SEVERAL_IN_A_SWEEP / max(n_links, 1))


def _description(network: Network, has_groups: bool) -> str:
    description = "the same out, in and mutual degrees" if network.directed else "the same degrees"
    marks = []
    if network.signed:
        marks.append("sign")
    if network.edge_types:
        marks.append("type of edge")
    if storage_of(network).types is not None:
        marks.append("type of node" if network.edge_types else "type")
    if marks:
        description += f" by {' and '.join(marks)}"
    if has_groups:
        description += " and edges between groups"
    if network.weighted:
        description += ", and shuffled weights"
    return description


def is_fixed_by_degrees(motif: Motif) -> bool:
    """The degrees fix the counts of stars, of which the edge is one.

    They do not if the star has weights, or marks on both its edges and its nodes. Nor do they if it is induced and has
    two leaves that could be linked, which those of a two-mode star cannot.
    """
    if marks_of(motif).weighting or (marks_of(motif).demands and motif.types):
        return False
    degrees = linked_pairs(motif).sum(axis=0)
    is_star = degrees.sum() == 2 * degrees.max() == 2 * (motif.n_nodes - 1)
    is_one_mode = layout_of(motif).kind in (UNDIRECTED, DIRECTED)
    return bool(is_star and not (motif.induced and motif.n_nodes > 2 and is_one_mode))


def _chain_of(network: Network) -> Chain:
    """Each link is listed once: from its source if it is a one-way arc, and otherwise from its lower node."""
    nodes, neighbours = entries_of(network)
    states = entry_states(network)
    if states.size:
        is_mutual = states == MUTUAL
        is_listed = (is_mutual & (nodes < neighbours)) | (states == OUT)
    else:  # an undirected network stores no states
        is_mutual = np.ones(nodes.size, bool)
        is_listed = nodes < neighbours
    ends = np.column_stack([nodes[is_listed], neighbours[is_listed]]).ravel()
    n_links = ends.size // 2
    n_places = 1 << (_PLACES_A_LINK * n_links).bit_length()
    chain = Chain(ends, is_mutual[is_listed], np.zeros(n_places, np.uint64))
    first_slots = np.arange(0, ends.size, 2, dtype=np.uint64)
    _swaps.enter(*chain, first_slots, n_links)
    return chain


def _at_other_slot(by_slot: Array) -> Array:
    """For each slot, the value at the other slot of its link."""
    return by_slot.reshape(-1, 2)[:, ::-1].ravel()


def slot_values(chain: Chain, network: Network) -> Array:
    """The weight, the sign or the set of types of the arc that leaves each slot, or 0."""
    nodes = chain.ends.astype(np.int64)
    entries = np.searchsorted(entry_keys(network), nodes << 32 | _at_other_slot(nodes))
    values = np.asarray(storage_of(network).values)[entries]
    return np.sign(values) if network.signed else values


def _slot_classes(chain: Chain, groups: Array | None, values: Array | None, types: Array | None) -> _SlotClasses:
    """Two slots are of one class if they are alike: of one group, and both sources, targets or ends of mutual links.

    Their links must also have the same signs or types, and the same types of node at both ends.
    """
    roles = np.where(np.repeat(chain.mutual, 2), 2, np.arange(chain.ends.size) % 2)  # source 0, target 1, mutual 2
    codes = roles if groups is None else 3 * groups[chain.ends] + roles

    marks = []  # each has a whole number from 0 up for every slot
    if values is not None:
        marks.append(np.unique(values, return_inverse=True)[1])
    if types is not None:
        marks.append(types[chain.ends])
    for mark in marks:
        for digit in (mark, _at_other_slot(mark)):
            base = int(digit.max(initial=0)) + 1
            codes = np.unique(codes * base + digit, return_inverse=True)[1]  # renumbered, so that they stay small

    distinct, class_of = np.unique(codes, return_inverse=True)
    starts = np.concatenate([[0], np.cumsum(np.bincount(class_of))])
    if distinct.size <= 1:
        return _SlotClasses(np.zeros(0, np.uint32), starts, np.zeros(0, np.uint32))
    return _SlotClasses(class_of.astype(np.uint32), starts, np.argsort(class_of, kind="stable").astype(np.uint32))


def _tries_a_link(network: Network) -> float:
    """The steps for each link that give about `SWAPS_A_LINK` swaps, although some are refused.

    A swap proposes two new pairs, and is refused if either is linked already. It picks nodes in proportion to their
    degrees d, and the configuration model links two such nodes with a chance of about (sum d^2 / sum d)^2 / sum d.
    The network's density serves if it is greater. Both depend on the degrees alone, as the exact test needs.
    """
    degrees = np.diff(storage_of(network).indptr).astype(float)
    total = max(degrees.sum(), 1.0)
    chance_of_linked = max((np.square(degrees).sum() / total) ** 2 / total, link_density(network))
    chance_of_success = max(1 - chance_of_linked, 1e-3) ** 2
    return min(SWAPS_A_LINK / chance_of_success, _MOST_TRIES_A_LINK)


def memory_of(overlaps: list[tuple[float, float]]) -> float:
    """The share of its start that a draw still remembers, from the `overlaps` of some draws.

    Suppose that the overlap falls geometrically from 1 to some limit, with the share r of the way still to go halfway.
    The loss in the second half is then r times that in the first, whatever the limit is, and the memory is r^2.
    """
    halfway, end = np.mean(overlaps, axis=0)
    if halfway >= 1:
        return 1.0
    early_loss = 1 - halfway
    late_loss = max(halfway - end, 0.0)
    return float(min(late_loss / early_loss, 1.0) ** 2)
