"""Exact counts of any connected motif, by listing every copy."""

import collections
import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact import _search
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.ranked import RankedGraph
from netmoments.counting.exact.work import add_up, within_memory
from netmoments.motifs import Motif, allowed_states, automorphisms, linked_pairs

STEPS_BETWEEN_CHECKS = 1_000_000
_MOST_SEARCHES, _STEPS_A_TURN, STEPS_A_BLOCK = 1024, 1 << 12, 1 << 16
NANOSECONDS_A_STEP = 30
PROBES, _PROBES_AN_EDGE = 100_000, 50
_EDGES_AN_ITEM, _MOST_ITEMS = 64, 256


class Forecast(NamedTuple):
    steps: float
    copies: float


class Block(NamedTuple):
    copies: Array  # a row of the network's nodes for each, in the numbering of `motif.edges`
    done: float  # the share of the edges that the search has started from


def placing_order(motif: Motif, root: int | None = None) -> list[int]:
    """The `root` goes first if there is one, and then well-connected nodes."""
    size, linked = motif.n_nodes, linked_pairs(motif)
    order = [] if root is None else [root]
    while len(order) < size:
        rest = [node for node in range(size) if node not in order]
        order.append(max(rest, key=lambda node: (linked[node, order].sum(), linked[node].sum())))
    return order


@functools.lru_cache(maxsize=1024)
def search_plan(motif: Motif, root: int | None = None) -> tuple[Array, Array]:
    """The search's `allowed` and `above`, which breaks the symmetries orbit by orbit.

    With a `root`, only the symmetries that keep it in place are broken. The search from a node then meets once each
    copy that holds that node in the root's orbit.
    """
    size = motif.n_nodes
    order = placing_order(motif, root)
    position = np.argsort(order)
    above, group = np.zeros((size, size), bool), automorphisms(motif)
    if root is not None:
        group = group[group[:, root] == root]
    for node in order:
        above[position[group[:, node]], position[node]] = True
        group = group[group[:, node] == node]
    return np.ascontiguousarray(allowed_states(motif)[np.ix_(order, order)]), above


def forecast(motif: Motif, graph: Graph, probes: int = PROBES) -> Forecast:
    """Estimate the steps of the search and the number of copies. The same graph gives the same figures."""
    ranked = graph.ranked
    if ranked.n_edges == 0:
        return Forecast(0.0, 0.0)
    rng, probes = np.random.default_rng(0), min(probes, _PROBES_AN_EDGE * ranked.n_edges)
    roots, draws = rng.choice(ranked.neighbours, probes), rng.random((probes, motif.n_nodes))
    return Forecast(*_search.probe(ranked.starts, ranked.neighbours, ranked.states, *search_plan(motif), roots, draws))


def blocks_of_copies(motif: Motif, graph: Graph) -> Iterator[Block]:
    """Every copy once, in an order that depends on the graph alone. A block comes promptly, even if it is empty.

    One search can spend hours below a start that leads to no copy. So many searches, from different nodes, take turns.
    """
    ranked, position = graph.ranked, np.argsort(placing_order(motif))
    arrays = ranked.starts, ranked.neighbours, ranked.states, *search_plan(motif)
    stacks, found = _stacks_to_start(motif, ranked), np.empty((STEPS_A_BLOCK, motif.n_nodes), np.uint32)
    waiting = collections.deque(stacks)
    while waiting:
        n_found = 0
        for _ in range(min(len(waiting), STEPS_A_BLOCK // _STEPS_A_TURN)):
            stack = waiting.popleft()
            n_found += _search.collect(*arrays, stack, found[n_found:], _STEPS_A_TURN)
            if stack[4, 0] >= 0:
                waiting.append(stack)
        edges_left = (ranked.starts[stacks[:, 3, 0]] - ranked.starts[stacks[:, 2, 0]]).sum()
        yield Block(ranked.order[found[:n_found, position]], 1 - float(edges_left) / ranked.neighbours.size)


def _stacks_to_start(motif: Motif, ranked: RankedGraph) -> Array:
    """Searches that share out the nodes with enough neighbours to be placed first."""
    first = int(np.searchsorted(ranked.degrees, linked_pairs(motif).sum(axis=1).max()))
    shares = np.linspace(ranked.starts[first], ranked.starts[-1], _MOST_SEARCHES + 1).astype(ranked.starts.dtype)
    cuts = np.unique(np.searchsorted(ranked.starts, shares))
    stacks = np.zeros((cuts.size - 1, 5, motif.n_nodes), np.int64)
    stacks[:, 2, 0], stacks[:, 3, 0] = cuts[:-1], cuts[1:]
    return stacks


class Enumerated(Copies):
    def _count_at_nodes(self) -> Array:
        states = _list_copies(self.motif, self.graph, np.empty(0))
        return add_up(counts for counts, _ in states).astype(float)[self.graph.ranked.rank]

    def pair_products(self, values: Array) -> float:
        return listed_products(self.motif, self.graph, values)


def listed_products(motif: Motif, graph: Graph, values: Array) -> float:
    """`Copies.pair_products` of any connected motif."""
    return math.fsum(part for _, parts in _list_copies(motif, graph, values[graph.ranked.order]) for part in parts)


def _list_copies(motif: Motif, graph: Graph, values: Array) -> Iterator[tuple[Array, list[float]]]:
    ranked = graph.ranked
    items = min(ranked.n_nodes, 1 + ranked.n_edges // _EDGES_AN_ITEM, _MOST_ITEMS)
    data = items, (ranked.starts, ranked.neighbours, ranked.states, *search_plan(motif)), values
    runner = within_memory(graph.runner, 8 * ranked.n_nodes, ranked.n_edges)
    return runner.fold(_step, data, items, functools.partial(_nothing, ranked.n_nodes), f"counting {motif.name}")


def _nothing(size: int) -> tuple[Array, list[float]]:
    return np.zeros(size, np.int64), []


def _step(data: tuple[int, tuple[Array, ...], Array], state: tuple[Array, list[float]], item: int) -> Iterator[None]:
    items, arrays, values = data
    starts, stack = arrays[0], np.zeros((5, len(arrays[-1])), np.int64)
    # Equal shares of the edges, hubs first.
    shares = [int(starts[-1]) * (items - k) // items for k in (item + 1, item)]
    stack[2:4, 0] = np.searchsorted(starts, np.array(shares, starts.dtype))
    while stack[4, 0] >= 0:
        state[1].append(_search.search(*arrays, stack, values, state[0], STEPS_BETWEEN_CHECKS))
        yield
