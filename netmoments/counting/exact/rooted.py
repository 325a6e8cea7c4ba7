"""The weight of the copies at chosen nodes, by a search from each. It only adds and multiplies, so nothing cancels."""

import collections
import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact import _search
from netmoments.counting.exact._search import DEPTH, NEXT, STACK_ROWS, STOP
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.values import powers_of
from netmoments.counting.exact.enumeration import NANOSECONDS_A_STEP, STEPS_BETWEEN_CHECKS, placing_order, search_arrays
from netmoments.motifs import Motif, marks_of
from netmoments.motifs.orbits import Orbit, orbits_of
from netmoments.network import storage_of

_PROBES_A_NODE = 64
_NANOSECONDS_A_WEIGHED_STEP = 2 * NANOSECONDS_A_STEP  # a step also looks up the weights
_NANOSECONDS_TO_START = 10_000


class _Search(NamedTuple):
    """The first two arguments of `_search.weigh`, for one node of a motif as the root."""

    arrays: tuple[Array, ...]
    values: tuple[Array, ...]


class _Work(NamedTuple):
    """Item i is made by the searches in `searches[rows[i]]`, from the ranked graph's node `starts[i]`."""

    searches: dict[int, list[_Search]]
    rows: Array
    starts: Array


def nanoseconds_at(orbits: Sequence[Orbit], rows: Array, nodes: Array, graph: Graph) -> Array:
    """A forecast of the time that `weights_at` takes for each of its sums, on one core."""
    nanoseconds = np.zeros(rows.size)
    for row in np.unique(rows).tolist():
        motif = orbits[row].motif
        is_in_row = rows == row
        starts = graph.ranked.rank[nodes[is_in_row]]
        draws = np.random.default_rng(0).random((_PROBES_A_NODE, motif.n_nodes))
        for root in _roots_of(orbits[row]):
            steps = _search.probe_each(search_arrays(motif, graph.ranked, root), starts, draws)
            nanoseconds[is_in_row] += _NANOSECONDS_TO_START + _NANOSECONDS_A_WEIGHED_STEP * steps
    return nanoseconds


def weights_at(orbits: Sequence[Orbit], rows: Array, nodes: Array, graph: Graph) -> Array:
    """For each i, the weight of the copies that hold `nodes[i]` in `orbits[rows[i]]`."""

    @functools.cache
    def weights_for(weighting: Any) -> Array:
        return powers_of(graph, *weighting)[graph.ranked.entries]

    searches = {}
    for row in np.unique(rows).tolist():
        motif = orbits[row].motif
        weights = weights_for(marks_of(motif).weighting)
        searches[row] = [_search_for(motif, root, weights, graph) for root in _roots_of(orbits[row])]
    work = _Work(searches, rows, graph.ranked.rank[nodes])
    no_parts: Any = functools.partial(collections.defaultdict, list)
    sums = np.zeros(rows.size)
    for parts_by_item in graph.runner.fold(_weigh_item, work, rows.size, no_parts, "weighing copies one by one"):
        for item, parts in parts_by_item.items():
            sums[item] = math.fsum(parts)
    return sums


def _roots_of(orbit: Orbit) -> list[int]:
    """One node of each of the motif's orbits that this one holds. It holds several if it stands for the whole motif."""
    return [part.nodes[0] for part in orbits_of(orbit.motif) if part.nodes[0] in orbit.nodes]


def _search_for(motif: Motif, root: int, weights: Array, graph: Graph) -> _Search:
    """The search with this node of the motif as its root. `weights` follow the ranked graph's entries."""
    order = placing_order(motif, root)
    has_arc = np.zeros((motif.n_nodes, motif.n_nodes), bool)
    for tail, head in motif.edges:
        has_arc[order.index(tail), order.index(head)] = True
    types = wanted_types = np.zeros(0, np.int64)
    stored = storage_of(graph.network)
    if motif.types and stored.types is not None:
        types = stored.types[graph.ranked.order].astype(np.int64)
        names = [marks_of(motif).types[node] for node in order]
        wanted_types = np.array([stored.type_names.index(name) if name else -1 for name in names], np.int64)
    return _Search(search_arrays(motif, graph.ranked, root), (weights, types, has_arc, wanted_types))


def _weigh_item(work: _Work, parts_by_item: dict[int, list[float]], item: int) -> Iterator[None]:
    """Search from one node, and keep the partial sums under the item's number, to be added exactly."""
    for search in work.searches[work.rows[item]]:
        size = len(search.arrays[-1])
        stack = np.zeros((STACK_ROWS, size), np.int64)
        stack[NEXT, 0] = work.starts[item]
        stack[STOP, 0] = stack[NEXT, 0] + 1
        products = np.ones(size + 1)
        while stack[DEPTH, 0] >= 0:
            parts_by_item[item].append(_search.weigh(*search, stack, products, STEPS_BETWEEN_CHECKS))
            yield
