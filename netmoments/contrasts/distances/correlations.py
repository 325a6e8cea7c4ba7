"""Graphlet correlation matrices, and the graphlet correlation distance (Yaveroğlu and others, 2014).

A network's *graphlet correlation matrix* holds Spearman's correlation, over its nodes, between the counts of each two
orbits. A dummy node with the count 1 in every orbit is added first, so that an orbit which no node holds still has
ranks that vary. The distance between two networks is the Euclidean one between the entries above the diagonal:

    GCD = sqrt(sum over orbits a < b of (R[a, b] - R'[a, b])^2).

A node of a two-mode network holds only the orbits of its own side. So each side has a matrix of its own, over its own
nodes, and the sum runs over both.
"""

import math
from typing import NamedTuple

import numpy as np

from netmoments._jit import borrowing_kernel, kernel, reordering_kernel
from netmoments._types import Array
from netmoments.contrasts.distances.measures import Measure
from netmoments.execution.runner import Runner
from netmoments.measure.orbit_batches import CountedBatch

_MOST_COMPARED = 100  # values that are ranked by comparing all pairs, which is quicker than sorting so few
_STEPS_AN_ITEM = 1 << 24
_COLUMNS_IN_CACHE = 512


class Correlations(NamedTuple):
    """Those of a batch."""

    triangles: Array  # a row for each network, with its entries in the order of `pairs_of`
    are_undefined: Array  # for each network, whether an orbit has the same count in every node and the dummy


def pairs_of(measure: Measure) -> tuple[Array, Array]:
    """The two orbits of each correlation, side by side and then row by row."""
    firsts = []
    seconds = []
    for side in np.unique(measure.sides):
        orbits = np.flatnonzero(measure.sides == side)
        first, second = np.triu_indices(orbits.size, 1)
        firsts.append(orbits[first])
        seconds.append(orbits[second])
    return np.concatenate(firsts), np.concatenate(seconds)


def correlations_of(batch: CountedBatch, measure: Measure) -> Correlations:
    """An undefined correlation is taken as 0."""
    counts = measure.from_counts(batch.counts)
    by_side = []
    for side in np.unique(measure.sides).tolist():
        of_the_side = counts[measure.sides == side] if measure.sides.any() else counts
        triangles = np.empty((len(batch.names), math.comb(len(of_the_side), 2)))
        _spearman(of_the_side, *batch.spans(side), triangles)
        by_side.append(triangles)
    triangles = np.hstack(by_side)
    return Correlations(np.nan_to_num(triangles), np.isnan(triangles.sum(axis=1)))


def euclidean_distances(points: Array, runner: Runner) -> Array:
    """The square matrix of distances between the rows. Its two halves are the same sums, and so agree exactly."""
    n_points = len(points)
    by_axis = np.ascontiguousarray(points.T)
    distances = np.empty((n_points, n_points))
    height = max(_STEPS_AN_ITEM // by_axis.size, 1)

    def step(item: int) -> None:
        _fill_distances(by_axis, item * height, min((item + 1) * height, n_points), distances)

    runner.for_each(step, math.ceil(n_points / height), "comparing networks")
    return distances


@reordering_kernel
def _spearman(counts: Array, starts: Array, stops: Array, triangles: Array) -> None:
    """For each network, the correlations of the ranks r of each two orbits: sum(r r') / sqrt(sum(r^2) sum(r'^2)).

    The ranks are centred. They are whole numbers, so that the order of the sums plays no part. A network without
    nodes counts as one isolated node.
    """
    n_orbits = counts.shape[0]
    longest = max((stops - starts).max(), 1) + 1
    values = np.empty(longest)
    ranks = np.empty((n_orbits, longest))
    squares = np.empty(n_orbits)
    for network in range(starts.size):
        n_nodes = stops[network] - starts[network]
        n = max(n_nodes, 1) + 1
        for orbit in range(n_orbits):
            values[0] = 0.0
            for node in range(n_nodes):
                values[node] = counts[orbit, starts[network] + node]
            values[n - 1] = 1.0  # the dummy
            if n <= _MOST_COMPARED:
                _rank_by_comparing(values, n, ranks, orbit)
            else:
                _rank_by_sorting(values, n, ranks, orbit)
            squares[orbit] = 0.0
            for node in range(n):
                squares[orbit] += ranks[orbit, node] ** 2

        pair = 0
        for first in range(n_orbits):
            for second in range(first + 1, n_orbits):
                products = 0.0
                for node in range(n):
                    products += ranks[first, node] * ranks[second, node]
                triangles[network, pair] = products / math.sqrt(squares[first] * squares[second])
                pair += 1


@borrowing_kernel
def _rank_by_comparing(values: Array, n: int, ranks: Array, row: int) -> None:
    """Twice the centred mid-rank of each of the first n values: how many lie below it, less how many lie above."""
    for node in range(n):
        balance = 0
        for other in range(n):
            balance += int(values[other] < values[node]) - int(values[other] > values[node])
        ranks[row, node] = balance


@kernel
def _rank_by_sorting(values: Array, n: int, ranks: Array, row: int) -> None:
    """The same, by the runs of equal values in their order."""
    order = np.argsort(values[:n], kind="mergesort")
    start = 0
    while start < n:
        stop = start + 1
        while stop < n and values[order[stop]] == values[order[start]]:
            stop += 1
        for place in range(start, stop):
            ranks[row, order[place]] = start - (n - stop)
        start = stop


@kernel
def _fill_distances(by_axis: Array, start: int, stop: int, distances: Array) -> None:
    """Write some rows. They go through the columns block by block, so that a block's points stay in the cache."""
    n_axes, n_points = by_axis.shape
    squares = np.empty(_COLUMNS_IN_CACHE)
    for left in range(0, n_points, _COLUMNS_IN_CACHE):
        width = min(_COLUMNS_IN_CACHE, n_points - left)
        for row in range(start, stop):
            squares[:] = 0.0
            for axis in range(n_axes):
                coordinate = by_axis[axis, row]
                others = by_axis[axis, left : left + width]
                for column in range(width):
                    squares[column] += (others[column] - coordinate) ** 2
            written = distances[row, left : left + width]
            for column in range(width):
                written[column] = math.sqrt(squares[column])
