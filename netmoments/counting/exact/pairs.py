"""The pairs of nodes that can share a small motif, with the sums from which their shared copies follow."""

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact import _pairs, _triangles
from netmoments.counting.exact.neighbourhoods import Neighbourhoods
from netmoments.network import storage_of

_MOST_PAIRS, _MOST_STEPS = 1 << 18, 1 << 24  # within these, every node is an anchor
_ANCHORS, _CANDIDATES = 96, 4096
_GOLDEN = 0.6180339887  # its multiples spread evenly, and follow no period in the nodes' order


class NearPairs:
    """Each pair of an *anchor* and another node within two steps of it, in an undirected network.

    In a small network every node is an anchor. In a large one a few stand for all, spread evenly over the degrees.
    """

    def __init__(self, around: Neighbourhoods) -> None:
        self.around, n = around, around.degrees.size
        steps = around.as_a_leaf(2) + around.degrees
        reach = np.minimum(steps, n - 1)
        takes_all = n <= _ANCHORS or (reach.sum() <= _MOST_PAIRS and steps.sum() <= _MOST_STEPS)
        self.anchors = np.arange(n) if takes_all else _spread_over(around.degrees, steps)
        rows, room = storage_of(around.network).rows, int(reach[self.anchors].sum())
        ends, sums = np.empty((room, 2), np.intp), np.zeros((room, 4))
        found = _pairs.list_pairs(*rows, _triangles_near(around, self.anchors), self.anchors, ends, sums)
        self.first, self.second = ends[:found].T.copy()
        self.linked, self.common, self.common_degrees, self.common_triangles = sums[:found].T.copy()

    def at_both(self, values: Array) -> Array:
        """For each pair, the sum of its two nodes' values."""
        return values[self.first] + values[self.second]


def _spread_over(degrees: Array, steps: Array) -> Array:
    n = degrees.size
    nodes = np.arange(n) if n <= _CANDIDATES else np.unique((np.arange(_CANDIDATES) * _GOLDEN % 1 * n).astype(int))
    ranked = nodes[np.lexsort((steps[nodes], degrees[nodes]))]
    return ranked[((np.arange(_ANCHORS) + 0.5) * ranked.size / _ANCHORS).astype(int)]


def _triangles_near(around: Neighbourhoods, anchors: Array) -> Array:
    """The triangles on the edge at each entry of the rows of the anchors and their neighbours."""
    indptr, indices = storage_of(around.network).rows
    n, triangles = around.degrees.size, np.zeros(indices.size, np.int32)
    centres = anchors
    if anchors.size < n:
        centres = np.unique(np.concatenate([anchors, *(indices[indptr[u] : indptr[u + 1]] for u in anchors)]))
    words = (n + 63) // 64
    if n * words <= indices.size:  # bit sets take no more room than the rows, and fewer steps
        bit_rows = np.zeros((n, words), np.uint64)
        _triangles.fill_bit_rows(indptr, indices, np.arange(n), bit_rows)
        _pairs.triangles_by_bits(indptr, indices, centres, bit_rows, triangles)
    else:
        _pairs.triangles_by_marks(indptr, indices, centres, triangles)
    return triangles
