"""The motifs whose copies follow from degrees and triangles."""

import abc
import math

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import WHOLE_FLOATS, Copies, linked_products
from netmoments.counting.exact.neighbourhoods import Neighbourhoods, Resampled, choose
from netmoments.counting.exact.pairs import NearPairs
from netmoments.motifs import Motif, layout_of

_KNOWN_AT_PAIRS = frozenset(map(Motif, ("edge", "vshape", "triangle", "three_star", "out_triangle")))


class ClosedForm(Copies):
    @staticmethod
    @abc.abstractmethod
    def formula(motif: Motif, around: Neighbourhoods | Resampled) -> Array:
        """The copies at each node, of a network or of its resamples."""

    def _count_at_nodes(self) -> Array:
        return self.formula(self.motif, self.graph.around)

    @property
    def knows_pairs(self) -> bool:
        return self.motif in _KNOWN_AT_PAIRS


class Edge(ClosedForm):
    @staticmethod
    def formula(motif: Motif, around: Neighbourhoods | Resampled) -> Array:
        return around.degrees

    def at_pairs(self, pairs: NearPairs) -> Array:
        return pairs.linked

    def pair_products(self, values: Array) -> float:
        return linked_products(self.graph.around, values, values) / 2


class Triangle(ClosedForm):
    @staticmethod
    def formula(motif: Motif, around: Neighbourhoods | Resampled) -> Array:
        return around.triangles

    def at_pairs(self, pairs: NearPairs) -> Array:
        return pairs.linked * pairs.common

    def pair_products(self, values: Array) -> float:
        return float(self.graph.around.corner_sums(values)[1].sum())


class Star(ClosedForm):
    """A centre with two or more leaves."""

    @staticmethod
    def formula(motif: Motif, around: Neighbourhoods | Resampled) -> Array:
        centres = _centres(motif, around)
        as_centre, as_leaf = choose(around.degrees, motif.n_edges), around.as_a_leaf(motif.n_edges)
        if centres is None:
            return as_centre + as_leaf
        copies = as_leaf.copy()
        copies[centres] = as_centre[centres]
        return copies

    def _total(self) -> int:
        if self.at_nodes.max() * self.motif.n_edges < WHOLE_FLOATS:
            return super()._total()
        degrees, nodes = np.unique(_centre_degrees(self.motif, self.graph.around).astype(int), return_counts=True)
        return sum(k * math.comb(d, self.motif.n_edges) for d, k in zip(degrees.tolist(), nodes.tolist(), strict=True))

    def at_pairs(self, pairs: NearPairs) -> Array:
        leaves = self.motif.n_edges
        as_two_leaves = pairs.common if leaves == 2 else pairs.common_degrees - 2 * pairs.common
        return pairs.linked * pairs.at_both(choose(self.graph.around.degrees - 1, leaves - 1)) + as_two_leaves

    def pair_products(self, values: Array) -> float:
        graph, leaves = self.graph.around, self.motif.n_edges
        around = graph.over_neighbours(values)
        degrees = _centre_degrees(self.motif, graph)
        centre_and_leaf = dot(choose(degrees - 1, leaves - 1) * (degrees > 0), values * around)
        leaf_pairs = (around * around - graph.over_neighbours(values * values)) / 2
        return centre_and_leaf + dot(choose(degrees - 2, leaves - 2) * (degrees > 0), leaf_pairs)


def _centres(star: Motif, around: Neighbourhoods | Resampled) -> slice | None:
    """The side that holds a two-mode star's centre. In other networks any node may be its centre or a leaf."""
    if not star.two_mode:
        return None
    rows = around.network.shape[0]
    return slice(rows) if layout_of(star).sizes[0] == 1 else slice(rows, None)


def _centre_degrees(star: Motif, around: Neighbourhoods) -> Array:
    """The degrees of the nodes that may be the star's centre, and 0 for the others."""
    degrees, centres = np.zeros_like(around.degrees), _centres(star, around) or slice(None)
    degrees[centres] = around.degrees[centres]
    return degrees


class OutTriangle(ClosedForm):
    """A triangle with a tail at its centre."""

    @staticmethod
    def formula(motif: Motif, around: Neighbourhoods | Resampled) -> Array:
        triangles = around.triangles
        # As the centre t (d - 2), as another corner `corner_degrees` - 4 t, and as the tail A t - 2 t.
        return triangles * (around.degrees - 8) + around.corner_degrees + around.over_neighbours(triangles)

    def at_pairs(self, pairs: NearPairs) -> Array:
        around, common = self.graph.around, pairs.common
        centre_and_corner, two_corners = common * (pairs.at_both(around.degrees) - 4), pairs.common_degrees - 2 * common
        centre_and_tail = pairs.at_both(around.triangles) - 2 * common
        corner_and_tail = pairs.common_triangles - 2 * common * pairs.linked
        return pairs.linked * (centre_and_corner + two_corners + centre_and_tail) + corner_and_tail

    def pair_products(self, values: Array) -> float:
        graph = self.graph.around
        corners, opposite = graph.corner_sums(values)
        around, triangles = graph.over_neighbours(values), graph.triangles
        within_triangle = dot(graph.degrees - 2, values * corners + opposite)
        centre_and_tail = dot(values, triangles * around - corners)
        corner_and_tail = dot(corners, around) - dot(values, corners + 2 * triangles * values)
        return within_triangle + centre_and_tail + corner_and_tail


class FourPath(ClosedForm):
    @staticmethod
    def formula(motif: Motif, around: Neighbourhoods | Resampled) -> Array:
        onward = around.degrees - 1
        two_steps = around.over_neighbours(onward)
        return onward * (two_steps - around.degrees) + around.over_neighbours(two_steps) - 4 * around.triangles

    def pair_products(self, values: Array) -> float:
        graph = self.graph.around
        degrees, onward, corners = graph.degrees, graph.degrees - 1, graph.corner_sums(values)[0]
        around = graph.over_neighbours(values)
        beyond = graph.over_neighbours(around)
        as_end_edge = dot((graph.over_neighbours(onward) - onward) * values, around) - dot(values, corners)
        as_middle_edge = (linked_products(graph, onward * values, onward * values) - dot(values, corners)) / 2
        two_apart = dot(values, onward * (beyond - degrees * values) - corners)
        ends = dot(around, (beyond + values) / 2 - degrees * values) - dot(graph.triangles, values * values)
        return as_end_edge + as_middle_edge + two_apart + ends
