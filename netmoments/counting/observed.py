"""The placements of a motif that fall on observed pairs, in all and at each node.

A *placement* is a one-to-one map of the motif's nodes to the network's. It is *observed* if all the pairs that its
edges fall on are, so that a copy there could have been seen. Nearly all pairs may be observed, so the count is made in
the sparse graph Z of the unknown ones. With z[e] = 1 where the edge e falls on an unknown pair,

    prod over the edges of (1 - z[e]) = sum over the subsets F of the edges of (-1)^|F| prod over F of z[e].

Silent nodes need no list of pairs. The sum runs over the ways to call the motif's nodes silent or not that hide none of
its edges. Each term is then a pattern of the engine, whose one-to-one maps follow from sums over all maps. Such a
pattern need not be connected, and its sum is the product of those of its components.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import counts, patterns
from netmoments.counting.exact.engine.elimination import formula_of
from netmoments.counting.exact.engine.patterns import EDGE, FREE, Link, Pattern, Site, Total
from netmoments.motifs import Motif, layout_of, shape_of
from netmoments.motifs.layout import Edges, Shape
from netmoments.network import IN, MUTUAL, OUT, Network, Storage, sides_of, storage_of
from netmoments.seen import Gaps, Silence

_STATUSES = "answered", "silent"  # as types of node
_ARC = Link(1 << OUT | 1 << MUTUAL)
_ROUNDING = 1e-12  # of the sizes of the terms: a sum that is less counts as 0


class ObservedPlacements(NamedTuple):
    """Both are shares of all the placements that there are."""

    share: float
    at_nodes: Array  # those that are observed and hold each node


def observed_placements(motif: Motif, graph: Graph) -> ObservedPlacements:
    """For a network with unknown pairs. Only the motif's shape matters."""
    gaps = storage_of(graph.network).seen.gaps
    assert gaps is not None
    if not counts.can_count(motif):
        raise ValueError(f"with unknown pairs, {motif.name} has too many nodes; choose a smaller motif")
    if _graph_of_the_list not in graph.shared:
        graph.shared[_graph_of_the_list] = Graph(_graph_of_the_list(gaps, graph.network), graph.runner)
    listed = graph.shared[_graph_of_the_list]
    silence = None if gaps.is_silent is None else gaps.silence
    terms = _terms(shape_of(motif), gaps.lists_the_observed, bool(gaps.sources.size), silence)
    components = {pattern: _components(pattern) for pattern in terms}
    sums = _sums_at_nodes({part for parts in components.values() for part in parts}, listed)
    totals = {part: float(at_nodes.sum()) for part, at_nodes in sums.items()}

    factors = dict.fromkeys(sums, 0.0)  # of each component that holds the root
    sizes = dict.fromkeys(sums, 0.0)
    for pattern, (at_the_root, *others) in components.items():
        factor = terms[pattern] * math.prod(totals[other] for other in others)
        factors[at_the_root] += factor
        sizes[at_the_root] += abs(factor)
    at_nodes = np.zeros(graph.network.n_nodes)
    size_of_terms = np.zeros(graph.network.n_nodes)
    for part, part_at_nodes in sums.items():
        at_nodes += factors[part] * part_at_nodes
        size_of_terms += sizes[part] * part_at_nodes
    at_nodes[at_nodes <= _ROUNDING * size_of_terms] = 0
    at_nodes /= float(math.prod(map(math.perm, sides_of(graph.network), layout_of(motif).sizes)))
    return ObservedPlacements(float(at_nodes.sum()) / motif.n_nodes, at_nodes)


def _graph_of_the_list(gaps: Gaps, network: Network) -> Network:
    """The listed pairs as a network of the same kind, whose types of node say which are silent."""
    sources, targets = gaps.sources.astype(np.int64), gaps.targets.astype(np.int64)
    keys, places = np.unique(np.append(sources << 32 | targets, targets << 32 | sources), return_inverse=True)
    states = np.bincount(places, np.repeat([OUT, IN], sources.size), keys.size).astype(np.uint8)
    is_silent = np.zeros(network.n_nodes, bool) if gaps.is_silent is None else gaps.is_silent
    return Network(
        Storage(
            indptr=keys.searchsorted(np.arange(network.n_nodes + 1, dtype=np.int64) << 32).astype(np.uint32),
            indices=keys.astype(np.uint32),  # the lower half of each key
            states=states if network.directed else None,
            n_rows=storage_of(network).n_rows,
            types=is_silent.astype(np.int32),
            type_names=_STATUSES,
        )
    )


@functools.lru_cache(maxsize=256)
def _terms(shape: Shape, lists_the_observed: bool, has_a_list: bool, silence: Silence | None) -> Total:
    """The observed placements that put any of the motif's nodes on the root, as a total of sums over all maps."""
    subsets = [shape.edges] if lists_the_observed else list(_subsets(shape.edges)) if has_a_list else [()]
    rooted = []
    for sites in _possible_sites(shape, silence):
        for subset in subsets:
            sign = 1 if lists_the_observed else (-1) ** len(subset)
            pattern = _pattern(sites, subset, shape.layout.directed)
            rooted += [(sign, {pattern.rooted_at(node): 1}) for node in range(len(sites))]
    one_to_one = patterns.total_of(rooted)
    return patterns.total_of((times, patterns.one_to_one(pattern)) for pattern, times in one_to_one.items())


def _subsets(edges: Edges) -> Iterator[Edges]:
    return itertools.chain.from_iterable(itertools.combinations(edges, size) for size in range(len(edges) + 1))


def _possible_sites(shape: Shape, silence: Silence | None) -> Iterator[tuple[Site, ...]]:
    """The motif's nodes with their sides, once for each choice of the silent ones that hides no edge."""
    sizes = shape.layout.sizes
    sides = [side if len(sizes) == 2 else None for side, size in enumerate(sizes) for _ in range(size)]
    if silence is None:
        yield tuple(map(Site, sides))
        return
    for are_silent in itertools.product((False, True), repeat=len(sides)):
        if not any((are_silent[tail], are_silent[head]) in silence.value for tail, head in shape.edges):
            yield tuple(Site(side, _STATUSES[is_silent]) for side, is_silent in zip(sides, are_silent, strict=True))


def _pattern(sites: tuple[Site, ...], edges: Edges, directed: bool) -> Pattern:
    """The pattern that asks these edges to be listed, and asks nothing of its other pairs."""
    pattern = Pattern(sites, ((FREE,) * len(sites),) * len(sites))
    for tail, head in edges:
        pattern = pattern.with_link(tail, head, pattern.links[tail][head].times(_ARC if directed else EDGE))
    return pattern


@functools.lru_cache(maxsize=1 << 14)
def _components(pattern: Pattern) -> list[Pattern]:
    """Its connected parts, of which the first holds the root. Each of the others is rooted at any of its nodes."""
    parts = []
    left = list(range(len(pattern.sites)))
    while left:
        nodes = [left.pop(0)]
        for node in nodes:  # which grows as it is walked
            nodes += [other for other in left if pattern.links[node][other] != FREE]
            left = [other for other in left if other not in nodes]
        parts.append(patterns.canonical(pattern.renumbered(nodes)))
    return parts


def _sums_at_nodes(connected: set[Pattern], listed: Graph) -> dict[Pattern, Array]:
    """Each pattern's sum over all maps, with its root held at each node."""
    known = listed.shared.setdefault(_sums_at_nodes, {})
    new = sorted(connected - known.keys())
    known |= {pattern: _nodes_that_fit(pattern.sites[0], listed.network) for pattern in new if len(pattern.sites) == 1}
    with_links = [pattern for pattern in new if len(pattern.sites) > 1]
    if with_links:
        formulas = [formula_of(pattern, False) for pattern in with_links]
        known |= zip(with_links, counts.of_formulas(formulas, listed, "counting the observed sets"), strict=True)
    return {pattern: known[pattern] for pattern in sorted(connected)}


def _nodes_that_fit(site: Site, listed: Network) -> Array:
    fits = np.ones(listed.n_nodes)
    if site.side is not None:
        fits *= (np.arange(listed.n_nodes) >= listed.shape[0]) == site.side
    if site.type:
        fits *= storage_of(listed).types == _STATUSES.index(site.type)
    return fits
