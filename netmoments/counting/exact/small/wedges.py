"""The four-cycles at each node, which in a two-mode network are the butterflies, by walking along wedges.

A *wedge* is a path of two edges from a *top* through a *middle* to an *opposite* corner with a lower number. If c
wedges join a top to one opposite corner, then

    the top and that corner are each in c (c - 1) / 2 cycles,    and each middle is in c - 1.

Every cycle must have just one top. In general that is its node of highest degree, for which the network is renumbered.
In a two-mode network it can be its later node on one chosen side, which needs no renumbering but is slow with hubs.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from netmoments._jit import borrowing_kernel, entries
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import _sums
from netmoments.counting.exact.work import add_up, split_work, within_memory
from netmoments.network import sides_of, storage_of

_WEDGES_AN_ENTRY = 20  # so many are walked in the time that renumbering takes for one entry
_NANOSECONDS_A_WEDGE = 1.5
_NANOSECONDS_AN_EDGE = 20
_ONE = np.uint64(1)


class _Plan(NamedTuple):
    n_wedges: float
    side: slice | None  # the tops, or None for the nodes of highest degree


def _plan(graph: Graph) -> _Plan:
    if _plan not in graph.shared:
        graph.shared[_plan] = _quicker_plan(graph)
    return graph.shared[_plan]


def _quicker_plan(graph: Graph) -> _Plan:
    indptr, indices = storage_of(graph.network).rows
    of_renumbering = _WEDGES_AN_ENTRY * indices.size
    by_side = _Plan(np.inf, None)
    if graph.network.two_mode:
        n_rows = sides_of(graph.network)[0]
        through = graph.around.degrees * (graph.around.degrees - 1) / 2  # the wedges at each middle
        by_rows = _Plan(float(through[n_rows:].sum()), slice(0, n_rows))
        by_columns = _Plan(float(through[:n_rows].sum()), slice(n_rows, through.size))
        by_side = by_rows if by_rows.n_wedges <= by_columns.n_wedges else by_columns
    if by_side.n_wedges <= of_renumbering:
        return by_side
    by_degree = float(_sums.scanning_steps(indptr, indices).sum()) / 2  # about half of a lower row lies below the top
    return by_side if by_side.n_wedges <= of_renumbering + by_degree else _Plan(by_degree, None)


def nanoseconds(graph: Graph) -> float:
    """A forecast of the time on one core."""
    return _NANOSECONDS_A_WEDGE * _plan(graph).n_wedges + _NANOSECONDS_AN_EDGE * graph.network.n_edges


def four_cycles_at_nodes(graph: Graph) -> Array:
    """As whole numbers, in the network's order."""
    side = _plan(graph).side
    n = graph.network.n_nodes
    starts, neighbours = storage_of(graph.network).rows if side else graph.ranked.arrays[:2]
    first, stop = (side.start, side.stop) if side else (0, n)
    entries_before = starts[first : stop + 1] - starts[first]
    cuts = split_work(entries_before, nanoseconds(graph) / max(int(entries_before[-1]), 1))
    bounds = [first + cut for cut in reversed(cuts)]  # the last tops have the most wedges, so they go first
    data = starts, neighbours, side is None, bounds
    runner = within_memory(graph.runner, 20 * n, neighbours.size // 2)
    states = runner.fold(_add_item, data, len(bounds) - 1, functools.partial(_no_cycles, n), "counting four-cycles")
    cycles = add_up(found for found, *_ in states)
    return cycles if side else cycles[graph.ranked.rank]


def _no_cycles(n: int) -> tuple[Array, ...]:
    """A worker's cycles at each node, and its room for `_add_cycles`."""
    return np.zeros(n, np.int64), np.zeros(n, np.uint32), np.empty(n + 1, np.uint32), np.empty(n, np.uint32)


def _add_item(data: Any, state: tuple[Array, ...], item: int) -> None:
    starts, neighbours, is_ranked, bounds = data
    _add_cycles(starts, neighbours, is_ranked, bounds[item + 1], bounds[item], *state)


@borrowing_kernel
def _add_cycles(
    starts: Array,
    neighbours: Array,
    is_ranked: bool,
    low: int,
    high: int,
    cycles: Array,
    wedges: Array,
    met: Array,
    stops: Array,
) -> None:
    """Add the cycles of the tops from `low` to `high`.

    `wedges` is zeros, and holds c for one top at a time. `met` lists that top's opposite corners. Rows are sorted, so a
    middle's wedges end where its row reaches the top, and `stops` keeps that place.
    """
    for top in range(low, high):
        n_met = np.uint64(0)
        for j in entries(starts, top):
            if is_ranked and neighbours[j] > top:
                break
            k = np.uint64(starts[neighbours[j]])
            opposite = neighbours[k]
            while opposite != top:
                earlier = wedges[opposite]
                wedges[opposite] = earlier + 1
                met[n_met] = opposite  # it stays only if it is new, which spares a branch
                n_met += np.uint64(earlier == 0)
                k += _ONE
                opposite = neighbours[k]
            stops[neighbours[j]] = k

        twice_at_top = np.int64(0)  # every cycle has two middles
        for j in entries(starts, top):
            middle = neighbours[j]
            if is_ranked and middle > top:
                break
            at_middle = np.int64(0)
            for entry in range(np.uint64(starts[middle]), np.uint64(stops[middle])):
                at_middle += np.int64(wedges[neighbours[entry]]) - 1
            cycles[middle] += at_middle
            twice_at_top += at_middle
        cycles[top] += twice_at_top // 2

        for place in range(n_met):
            opposite = met[place]
            c = np.int64(wedges[opposite])
            cycles[opposite] += c * (c - 1) >> 1
            wedges[opposite] = 0
