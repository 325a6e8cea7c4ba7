"""How does a density change, to second order, as the blocks' shares change?

Give each node of block a the weight 1 + t[a] / sqrt(n[a]), where n[a] is the block's size. Between samples the shares
vary as if the *tilt* t were standard normal, among the tilts that keep the total weight of each side, or of each type.
To second order a density then changes by

    g . t + t . C t.

The gradient g comes from the nodes' effects. C is half the Hessian. It comes from the *block model*, a network in which
every pair of nodes has the mean value of its two blocks. So it needs no second count, and serves sampled motifs too.

A *map* sends the motif's nodes to nodes of that model, and is worth the product of its pairs' values. Each copy is met
by as many maps as the motif has automorphisms. A *placement* says only to which block each node goes.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from netmoments._jit import kernel
from netmoments._numeric import greatest
from netmoments._types import Array
from netmoments.counting.exact.engine.patterns import FREE, Link, pattern_of
from netmoments.inference.curvature.blocks import Blocks, StratumKeys
from netmoments.motifs import Motif, marks_of
from netmoments.motifs.motif import strata_in


class _MotifLinks(NamedTuple):
    """What the sum over placements needs to know of a motif."""

    links: tuple[Link, ...]  # the different things that it asks of a pair
    link_of_pair: Array  # for each two of its nodes, a place in `links`; or -1 if the pair may be anything
    strata: StratumKeys  # the different sides or types of its nodes
    stratum_of_node: Array  # for each node, a place in `strata`


def gradient_of(effects: Array, blocks: Blocks) -> Array:
    """g[a]: the sum of the node effects in block a, over sqrt(n[a]). Several rows of effects give a row of g each."""
    if effects.ndim == 1:
        return np.bincount(blocks.labels, effects) / np.sqrt(blocks.sizes)
    return np.array([np.bincount(blocks.labels, row) for row in effects]) / np.sqrt(blocks.sizes)


def tilts_of(motif: Motif, blocks: Blocks) -> Array:
    """An orthonormal basis, in columns, of the tilts that can change the motif's density."""
    strata = _links_of(motif).strata
    # On a side with nodes of any type, the shares of the types matter too.
    return blocks.strata(tuple(key for key in strata if not key[1] or (key[0], "") not in strata)).tilts


def half_hessian(motif: Motif, density: float, blocks: Blocks, has_floor: bool) -> Array:
    """C for a motif whose observed density is given. It holds only along the `tilts_of` the motif.

    Where copies cannot cancel (`has_floor`), the block model's copies are scaled to add up to the observed ones.
    """
    if marks_of(motif).has_untyped_nodes:
        return _half_hessian_of_a_share(motif, density, blocks, has_floor)
    links, link_of_pair, strata, stratum_of_node = _links_of(motif)
    means = blocks.means_of(links)
    stratum_of_block = blocks.strata(strata).places
    scaled_to = density if has_floor else np.nan
    return _half_hessian(
        means, link_of_pair, stratum_of_node, stratum_of_block, blocks.sizes, motif.n_automorphisms, scaled_to
    )


def _half_hessian_of_a_share(motif: Motif, density: float, blocks: Blocks, has_floor: bool) -> Array:
    """C where some nodes may have any type, so that the number of sets changes with the tilt in the first order too.

    The density is a constant times M / N, for the worth M of the maps and their number N. Let P and Q add these up at
    the ordered pairs of blocks, as shares of M and of N. Their row sums over r - 1 are the gradients p and q of log M
    and log N in the blocks' weights. Then the density's half Hessian in those weights is

        U (P - Q - (p - q) q' - q (p - q)') / 2.
    """
    n_blocks = blocks.sizes.size
    of_maps, of_sets = np.zeros((2, n_blocks, n_blocks))
    worth = _maps(motif, blocks, blocks.sizes, True, of_maps)
    number = _maps(motif, blocks, blocks.sizes, True, of_sets, are_all_linked=True)
    if worth == 0:
        return np.zeros((n_blocks, n_blocks))
    of_maps /= worth
    of_sets /= number
    p, q = (at_pairs.sum(axis=1) / (motif.n_nodes - 1) for at_pairs in (of_maps, of_sets))
    in_weights = (of_maps - of_sets - np.outer(p - q, q) - np.outer(q, p - q)) / 2
    level = density if has_floor else worth / number * _maps_a_set(motif) / motif.n_automorphisms
    return level * in_weights / np.sqrt(np.outer(blocks.sizes, blocks.sizes))


def _maps_a_set(motif: Motif) -> int:
    return math.prod(map(math.factorial, np.bincount(_links_of(motif).stratum_of_node).tolist()))


def _maps(
    motif: Motif, blocks: Blocks, sizes: Array, are_distinct: bool, at_pairs: Array, *, are_all_linked: bool = False
) -> float:
    """`_sum_over_placements` for a motif. If `are_all_linked`, every map is worth 1."""
    links, link_of_pair, strata, stratum_of_node = _links_of(motif)
    if are_all_linked:
        link_of_pair = np.full_like(link_of_pair, -1)
    fits = blocks.membership(strata)[stratum_of_node]
    return _sum_over_placements(blocks.means_of(links), link_of_pair, fits, sizes, are_distinct, at_pairs)


def change_in_population(motif: Motif, observed: float, blocks: Blocks, has_floor: bool, tilt: Array) -> float:
    """The density in a population whose blocks have the tilted shares, less that of the block model's own nodes.

    This is exact in all orders of the tilt. It is scaled to the `observed` density as `half_hessian` is.
    """
    _, _, strata, stratum_of_node = _links_of(motif)
    stratum_of_block = blocks.strata(strata).places

    def density(sizes: Array, are_distinct: bool) -> float:
        """Among so many nodes of each block; or if not `are_distinct`, in a population with these shares."""
        unused = np.zeros((sizes.size, sizes.size))
        maps = _maps(motif, blocks, sizes, are_distinct, unused)
        if marks_of(motif).has_untyped_nodes:
            n_maps = _maps(motif, blocks, sizes, are_distinct, unused, are_all_linked=True)
            return maps / motif.n_automorphisms * _maps_a_set(motif) / n_maps if n_maps else 0.0
        n_sets = 1.0
        for stratum, r in enumerate(np.bincount(stratum_of_node).tolist()):
            n = float(sizes[stratum_of_block == stratum].sum())
            n_sets *= math.comb(round(n), r) if are_distinct else n**r / math.factorial(r)
        return maps / motif.n_automorphisms / n_sets

    tilted_sizes = np.maximum(blocks.sizes + tilt * np.sqrt(blocks.sizes), 0.0)
    of_the_model = density(blocks.sizes, are_distinct=True)
    change = density(tilted_sizes, are_distinct=False) - of_the_model
    if not has_floor:
        return change
    return change * observed / of_the_model if of_the_model > 0 else 0.0


@functools.lru_cache(maxsize=4096)
def _links_of(motif: Motif) -> _MotifLinks:
    """Only a node's links to earlier nodes are listed, as `_sum_over_placements` looks at no others."""
    rows = pattern_of(motif).links
    to_earlier = {link for node, row in enumerate(rows) for link in row[:node]}
    links = tuple(sorted(to_earlier - {FREE}))
    places = {link: place for place, link in enumerate(links)}
    link_of_pair = np.array([[places.get(link, -1) for link in row] for row in rows])
    strata = tuple(sorted(set(strata_in(motif))))
    stratum_of_node = np.array([strata.index(stratum) for stratum in strata_in(motif)])
    return _MotifLinks(links, link_of_pair, strata, stratum_of_node)


@kernel
def _half_hessian(
    means: Array,
    link_of_pair: Array,
    stratum_of_node: Array,
    stratum_of_block: Array,
    sizes: Array,
    n_automorphisms: int,
    scaled_to: float,
) -> Array:
    """C[a, b] = P[a, b] / (2 N sqrt(n[a] n[b])), plus U r (r - 1) / (2 n (n - 1)) on the diagonal.

    P[a, b] adds up the copies at the ordered pairs of nodes from blocks a and b, N is the number of sets of nodes,
    and U the block model's density. The second term is the change in N, with r and n those of the block's stratum.

    P and U are scaled so that U is `scaled_to`, unless that is NaN.
    """
    n_blocks = sizes.size
    n_strata = greatest(stratum_of_node) + 1
    in_network = np.zeros(n_strata)  # n
    for block in range(n_blocks):
        if stratum_of_block[block] >= 0:
            in_network[stratum_of_block[block]] += sizes[block]
    in_motif = np.zeros(n_strata)  # r
    n_sets = 1.0  # the product of the strata's C(n, r), built up node by node
    for stratum in stratum_of_node:
        n_sets *= (in_network[stratum] - in_motif[stratum]) / (in_motif[stratum] + 1)
        in_motif[stratum] += 1

    curvature = np.zeros((n_blocks, n_blocks))  # at first the maps at each two blocks
    fits = np.empty((stratum_of_node.size, n_blocks), np.bool_)
    for node in range(stratum_of_node.size):
        for block in range(n_blocks):
            fits[node, block] = stratum_of_node[node] == stratum_of_block[block]
    n_maps = _sum_over_placements(means, link_of_pair, fits, sizes, True, curvature)
    density_per_map = 1 / n_automorphisms / n_sets
    if not np.isnan(scaled_to):
        density_per_map = scaled_to / n_maps if n_maps > 0 else 0.0

    for block in range(n_blocks):
        for other in range(n_blocks):
            curvature[block, other] *= density_per_map / (2 * np.sqrt(sizes[block] * sizes[other]))
        if stratum_of_block[block] >= 0:
            r = in_motif[stratum_of_block[block]]
            n = in_network[stratum_of_block[block]]
            curvature[block, block] += n_maps * density_per_map * r * (r - 1) / max(2 * n * (n - 1), 1.0)
    return curvature


@kernel
def _sum_over_placements(
    means: Array,
    link_of_pair: Array,
    fits: Array,
    sizes: Array,
    are_distinct: bool,
    at_pairs: Array,
) -> float:
    """The total worth of the motif's maps in the block model, summed over all placements by backtracking.

    `means` is by link and two blocks, and `fits` says which node can go to which block. The motif's nodes go to
    different nodes if `are_distinct`, and otherwise are drawn with replacement, as from a population.

    Each placement's maps are also added to `at_pairs`, at the two blocks of each ordered pair of the motif's nodes.
    """
    r = len(fits)
    block_of_node = np.full(r, -1)
    maps_before = np.ones(r + 1)  # for each node, the worth of the maps of the nodes before it
    total = 0.0
    node = 0
    while node >= 0:
        # Move this node to its next block. If there is none, go back to the node before.
        block_of_node[node] += 1
        block = block_of_node[node]
        if block == sizes.size:
            block_of_node[node] = -1
            node -= 1
            continue
        if not fits[node, block]:
            continue

        n_free = sizes[block]  # the block's nodes that it can go to
        maps = maps_before[node]
        for earlier in range(node):
            n_free -= are_distinct and block_of_node[earlier] == block
            if link_of_pair[node, earlier] >= 0:
                maps *= means[link_of_pair[node, earlier], block, block_of_node[earlier]]
        maps *= n_free
        if maps == 0:
            continue

        if node < r - 1:
            node += 1
            maps_before[node] = maps
        else:
            total += maps
            for later in range(r):
                for earlier in range(later):
                    at_pairs[block_of_node[later], block_of_node[earlier]] += maps
                    at_pairs[block_of_node[earlier], block_of_node[later]] += maps
    return total
