"""The Hoeffding coefficients of a motif with weights, signs or types, from the laws of its pairs.

Take as many nodes as the motif has, of the classes that it needs, and sort them by class. These are the *slots*. A
*placement* puts the motif's nodes into slots of their classes, and so gives each pair of slots one factor. The kernel
is the sum, over the placements, of the product of those factors.

`pair_laws` writes each factor in an orthonormal basis. The pairs are independent, so multiplying out gives the
Hoeffding decomposition. A term chooses one member of the basis for each pair, and its coefficient is

    sum over placements of the product over pairs of law[factor of the pair, member chosen for the pair].

A pair *varies* in a term if its member is not the constant. The term's order is the nodes that its varying pairs touch.
"""

import collections
import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.engine.patterns import Link, pattern_of
from netmoments.inference.noise import HoeffdingDecomposition
from netmoments.inference.pair_laws import NodeClasses
from netmoments.motifs import Motif
from netmoments.motifs.layout import Order
from netmoments.motifs.motif import strata_in

_MOST_COEFFICIENTS = 60_000  # of one order. Past that, the last members of a pair's basis are left out
_Pairs: TypeAlias = tuple[tuple[int, int], ...]


class _SlotsOfOrder(NamedTuple):
    """The slots that stand for one order: of each class, the first so many."""

    order: Order  # how many, for each class
    inside: list[int]  # the places, among all pairs of slots, of those within these slots
    outside: list[int]  # those of the other pairs
    pairs: _Pairs  # the pairs inside, with these slots numbered from 0


class _Placements(NamedTuple):
    """The different ways to place one motif."""

    first_classes: Array  # for each pair of slots, the class of its first
    second_classes: Array
    factors: Array  # by placement and pair
    weights: Array  # the copies that each placement stands for
    orders: list[_SlotsOfOrder]


def decomposition(
    motif: Motif, class_of_node: tuple[int, ...], classes: NodeClasses, factors: tuple[Link, ...], share: float = 1.0
) -> HoeffdingDecomposition:
    """The decomposition of `share` times the motif's density, among the sets whose nodes are of these classes."""
    placements = _placements(motif, class_of_node, classes.sides, factors)
    # By placement, pair and member of the basis.
    laws = classes.laws[placements.first_classes, placements.second_classes, placements.factors]
    means = laws[..., 0]
    by_order = []
    for order, inside, outside, pairs in placements.orders:
        basis_size = _basis_size(len(factors), len(pairs))
        weights = means[:, outside].prod(axis=1) * placements.weights  # a pair outside does not vary, so gives its mean
        coefficients = _product_sum(weights, _cut(laws[:, inside], basis_size))
        of_this_order, _ = _spanning_terms(pairs, sum(order), basis_size)
        scale = math.prod(  # C(r, k) / sqrt(C(n, k)) for each class, as in `noise`
            math.comb(class_of_node.count(node_class), taken) / math.sqrt(math.comb(classes.sizes[node_class], taken))
            for node_class, taken in enumerate(order)
            if taken
        )
        by_order.append((order, scale * share, coefficients[of_this_order]))
    mean = float((means.prod(axis=1) * placements.weights).sum()) * share
    return mean, by_order


def n_varying_pairs(order: Order, classes: NodeClasses, n_factors: int, two_mode: bool) -> Array:
    """For each coefficient that `decomposition` gives for this order, the number of pairs that vary in its term."""
    sides = [classes.sides[node_class] for node_class, taken in enumerate(order) for _ in range(taken)]
    pairs = _pairs(sides, two_mode)
    _, n_varying = _spanning_terms(pairs, sum(order), _basis_size(n_factors, len(pairs)))
    return n_varying


@functools.lru_cache(maxsize=4096)
def _placements(
    motif: Motif, class_of_node: tuple[int, ...], side_of_class: tuple[int, ...], factors: tuple[Link, ...]
) -> _Placements:
    class_of_slot = sorted(class_of_node)
    pairs = _pairs([side_of_class[node_class] for node_class in class_of_slot], motif.two_mode)
    links = pattern_of(motif).links
    has_a_type = [bool(name) for _, name in strata_in(motif)]

    def fits(node: int, node_class: int) -> bool:
        """A node without a type may go to any class of its side."""
        if has_a_type[node]:
            return class_of_node[node] == node_class
        return side_of_class[class_of_node[node]] == side_of_class[node_class]

    # Arrangements that give every pair the same factor are one placement.
    times_met: collections.Counter[tuple[int, ...]] = collections.Counter()
    for node_in_slot in itertools.permutations(range(motif.n_nodes)):
        if all(map(fits, node_in_slot, class_of_slot)):
            of_pairs = tuple(factors.index(links[node_in_slot[first]][node_in_slot[second]]) for first, second in pairs)
            times_met[of_pairs] += 1

    first_classes, second_classes = np.array(class_of_slot)[np.array(pairs).T]
    return _Placements(
        first_classes,
        second_classes,
        factors=np.array(list(times_met)),
        weights=np.array(list(times_met.values())) / motif.n_automorphisms,
        orders=_slots_of_orders(class_of_slot, side_of_class, pairs, motif.two_mode),
    )


def _slots_of_orders(
    class_of_slot: list[int], side_of_class: tuple[int, ...], pairs: _Pairs, two_mode: bool
) -> list[_SlotsOfOrder]:
    """Every way to take some slots of each class, such that they hold at least one of the `pairs`."""
    choices = [range(class_of_slot.count(node_class) + 1) for node_class in range(len(side_of_class))]
    orders = []
    for order in itertools.product(*choices):
        slots = [
            slot
            for slot, node_class in enumerate(class_of_slot)
            if slot - class_of_slot.index(node_class) < order[node_class]
        ]
        inside = [place for place, (first, second) in enumerate(pairs) if first in slots and second in slots]
        if inside:
            outside = [place for place in range(len(pairs)) if place not in inside]
            sides = [side_of_class[class_of_slot[slot]] for slot in slots]
            orders.append(_SlotsOfOrder(order, inside, outside, _pairs(sides, two_mode)))
    return orders


def _pairs(sides: Sequence[int], two_mode: bool) -> _Pairs:
    """The pairs that can be linked, among nodes on these sides."""
    every_pair = itertools.combinations(range(len(sides)), 2)
    return tuple((first, second) for first, second in every_pair if (sides[first] != sides[second]) == two_mode)


def _basis_size(n_factors: int, n_pairs: int) -> int:
    """How many members of the basis are kept, given that there are size^n_pairs coefficients. At least one varies."""
    return min(n_factors, max(int(_MOST_COEFFICIENTS ** (1 / n_pairs)), 2))


def _cut(laws: Array, size: int) -> Array:
    """The laws in the first `size` members of the basis, stretched so that each factor keeps its variance."""
    if size == laws.shape[-1]:
        return laws
    kept = laws[..., :size].copy()
    whole_deviation = np.linalg.norm(laws[..., 1:], axis=-1)
    kept_deviation = np.linalg.norm(kept[..., 1:], axis=-1)
    kept[..., 1:] *= (whole_deviation / np.where(kept_deviation > 0, kept_deviation, 1))[..., None]
    return kept


def _product_sum(weights: Array, laws: Array) -> Array:
    """The sum over placements of the weight times the outer product of the pairs' laws, flattened.

    Each half of the pairs is multiplied out by itself, so that the whole product is never held for every placement.
    """
    n_placements, n_pairs, _ = laws.shape
    halves = [weights[:, None], np.ones((n_placements, 1))]
    for pair in range(n_pairs):
        half = 0 if pair < n_pairs // 2 else 1
        halves[half] = (halves[half][:, :, None] * laws[:, pair, None, :]).reshape(n_placements, -1)
    return np.einsum("pa,pb->ab", *halves).ravel()


@functools.lru_cache(maxsize=256)
def _spanning_terms(pairs: _Pairs, n_nodes: int, basis_size: int) -> tuple[Array, Array]:
    """The places in a `_product_sum` of the terms whose varying pairs touch every node, and how many vary in each.

    The other terms belong to lower orders.
    """
    members = np.indices((basis_size,) * len(pairs), np.uint8).reshape(len(pairs), -1)  # by pair and term
    varies = members > 0
    is_spanning = np.ones(varies.shape[1], bool)
    for node in range(n_nodes):
        pairs_at_node = [place for place, pair in enumerate(pairs) if node in pair]
        is_spanning &= varies[pairs_at_node].any(axis=0)
    places = np.flatnonzero(is_spanning)
    return places, varies[:, places].sum(axis=0)
