"""What exact counting knows about one motif, and the closed forms that need only triangles."""

import abc
import math
from typing import NamedTuple

import numpy as np

from netmoments._jit import kernel
from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.ranked import RankedGraph
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif

_HALF = np.array([0.5])


class EdgeCopies(NamedTuple):
    """The copies on each edge (u, v), in a form that seldom needs an array of edges:

    per_end[u] + per_end[v] + (triangles on the edge) * (per_triangle[u] + per_triangle[v])
    + per_degree * (summed degrees of the triangles' third nodes) + listed[edge]
    """

    per_end: Array = np.zeros(1)  # an array of one value stands for that value at every node
    per_triangle: Array = np.zeros(1)
    per_degree: float = 0.0
    listed: Array = np.zeros(0)


class Copies(abc.ABC):
    """All copies of a motif. Subclasses set the attributes below in `_count`."""

    count: int
    at_nodes: Array
    at_edges: EdgeCopies
    triangle_squares = 0.0  # the sum over the graph's triangles of (copies that use it)^2

    def __init__(self, motif: Motif, graph: RankedGraph, runner: Runner) -> None:
        self.motif, self.graph = motif, graph
        self._count(graph, runner)

    @classmethod
    def steps(cls, motif: Motif, graph: RankedGraph) -> float:
        """Roughly the nanoseconds of one core that counting takes, once the triangles are known."""
        return 0.0

    @abc.abstractmethod
    def _count(self, graph: RankedGraph, runner: Runner) -> None: ...

    def unlinked_products(self, values: Array, runner: Runner) -> float:
        """Sum values[i] * values[j] over every copy's pairs of nodes that the motif does not join."""
        return 0.0


def whole_sum(values: Array, factors: Array | None = None) -> int:
    """The exact sum of non-negative whole floats, each times its factor, however large it is."""
    rough = float(values.sum()) if factors is None else dot(values, factors)
    if rough < 2**53:
        return int(rough)
    weights = np.ones_like(values) if factors is None else factors
    return sum(int(value) * int(weight) for value, weight in zip(values.tolist(), weights.tolist(), strict=True))


class Edge(Copies):
    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        self.count, self.at_nodes, self.at_edges = graph.n_edges, graph.degrees, EdgeCopies(per_end=_HALF)


class Triangle(Copies):
    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        self.count = whole_sum(graph.triangles) // 3
        self.at_nodes, self.at_edges = graph.triangles, EdgeCopies(per_triangle=_HALF)
        self.triangle_squares = float(self.count)


class Star(Copies):
    """A centre with two or more leaves."""

    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        leaves = self.motif.n_edges
        with_one_leaf = _choose(graph.degrees, 1, leaves - 1)
        centred = with_one_leaf * graph.degrees / leaves
        self.at_nodes = centred + graph.over_neighbours(with_one_leaf)
        self.at_edges = EdgeCopies(per_end=with_one_leaf)
        if centred[-1] * graph.n_nodes < 2**46:
            self.count = int(dot(with_one_leaf, graph.degrees)) // leaves
        else:
            nodes = np.bincount(graph.whole_degrees)
            self.count = sum(int(nodes[d]) * math.comb(d, leaves) for d in np.flatnonzero(nodes).tolist())

    def unlinked_products(self, values: Array, runner: Runner) -> float:
        around, squares = self.graph.over_neighbours(values), values * values
        if self.motif.n_edges == 2:
            return (dot(around, around) - dot(self.graph.degrees, squares)) / 2
        with_two_leaves = _choose(self.graph.degrees, 2, self.motif.n_edges - 2)
        return dot(with_two_leaves, around * around - self.graph.over_neighbours(squares)) / 2


@kernel
def _choose(degrees: Array, taken: int, k: int) -> Array:
    """The ways to pick k more neighbours of each node, once some are taken."""
    ways = np.ones(degrees.size)
    for step in range(k):
        for u in range(degrees.size):
            ways[u] = ways[u] * max(degrees[u] - taken - step, 0.0) / (step + 1)
    return ways


class OutTriangle(Copies):
    """A triangle with a tail at its centre."""

    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        degrees, triangles = graph.degrees, graph.triangles
        tails = np.maximum(degrees - 2, 0.0)
        as_corner = graph.over_triangles(tails)
        as_centre = triangles * tails
        self.count = whole_sum(triangles, tails)
        self.at_nodes = as_centre + as_corner + graph.over_neighbours(triangles) - 2 * triangles
        self.at_edges = EdgeCopies(per_end=triangles, per_triangle=degrees - 4, per_degree=1.0)
        self.triangle_squares = dot(tails, as_centre + as_corner)

    def unlinked_products(self, values: Array, runner: Runner) -> float:
        corners = self.graph.over_triangles(values)
        any_neighbour = dot(corners, self.graph.over_neighbours(values))
        inside_triangle = dot(values, corners + 2 * self.graph.triangles * values)
        return any_neighbour - inside_triangle


class FourPath(Copies):
    def _count(self, graph: RankedGraph, runner: Runner) -> None:
        onward, triangles = np.maximum(graph.degrees - 1, 0.0), graph.triangles
        two_steps = graph.over_neighbours(onward)
        self.count = (whole_sum(onward, two_steps) - 2 * whole_sum(triangles)) // 2
        self.at_nodes = onward * (two_steps - graph.degrees) + graph.over_neighbours(two_steps) - 4 * triangles
        as_middle = onward[graph.tails()] * onward[graph.heads]
        self.at_edges = EdgeCopies(per_end=two_steps - onward, per_triangle=-3 * _HALF, listed=as_middle)

    def unlinked_products(self, values: Array, runner: Runner) -> float:
        graph, degrees = self.graph, self.graph.degrees
        around = graph.over_neighbours(values)
        beyond = graph.over_neighbours(around)
        two_apart = dot(values, (degrees - 1) * (beyond - degrees * values) - graph.over_triangles(values))
        ends = dot(around, (beyond + values) / 2 - degrees * values) - dot(graph.triangles, values * values)
        return two_apart + ends
