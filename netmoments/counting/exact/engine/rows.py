"""The graphs that formulas are evaluated on: a ranked network, and its lifts."""

from typing import Any

import numpy as np

from netmoments._lazy import lazy
from netmoments._types import Array
from netmoments.counting.exact.engine import _lifts, _sums
from netmoments.counting.exact.engine.formulas import Reach, Source
from netmoments.counting.exact.ranked import mirrors

_NO_FLOATS = np.zeros(0)


class Rows:
    """An undirected graph as rows of neighbours. `mirror` gives each entry's twin in the other end's row.

    Sums are quickest if hubs have the highest numbers. Cycles, cliques and lifts among neighbours need sorted rows.
    """

    def __init__(self, starts: Array, neighbours: Array, mirror: Array | None = None, is_sorted: bool = True) -> None:
        self.starts = starts
        self.neighbours = neighbours
        self.is_sorted = is_sorted
        self._given_mirror = mirror
        self.n_nodes = starts.size - 1
        self.n_entries = neighbours.size

    @lazy
    def mirror(self) -> Array:
        return mirrors(self.starts, self.neighbours) if self._given_mirror is None else self._given_mirror

    @property
    def arrays(self) -> tuple[Array, Array, Array, bool]:
        return self.starts, self.neighbours, self.mirror, self.is_sorted

    @lazy
    def higher(self) -> Array:
        """Each row's first entry that leads to a higher node."""
        if not self.is_sorted:
            raise ValueError("these rows are not sorted")
        return _lifts.first_higher(self.starts, self.neighbours)

    @lazy
    def degrees(self) -> Array:
        return np.diff(self.starts).astype(float)

    @lazy
    def degrees_upwards(self) -> Array:
        """The number of each node's higher neighbours."""
        return (self.starts[1:] - self.higher).astype(float)

    @lazy
    def scanning_steps(self) -> Array:
        """The work at each node of a pass in which it scans the rows of its lower neighbours."""
        return _sums.scanning_steps(self.starts, self.neighbours)

    def lifting_steps(self, reach: Reach) -> Array:
        """The entries that are read to lift each anchor. Its lift has at most as many edges."""
        return self._steps_among_neighbours if reach is Reach.AMONG_NEIGHBOURS else self._steps_from_neighbours

    @lazy
    def _steps_among_neighbours(self) -> Array:
        return self.over_neighbours(self.degrees_upwards)

    @lazy
    def _steps_from_neighbours(self) -> Array:
        return self.over_neighbours(self.degrees)

    def over_neighbours(self, values: Array) -> Array:
        """For each node, the sum of `values` over its neighbours."""
        totals = np.empty(self.n_nodes)
        _sums.spread(self.starts, self.neighbours, _NO_FLOATS, values, totals)
        return totals


class Lift:
    """The edges around each of some anchors, side by side as one graph.

    Each of its nodes stands for a node of the *base* graph, seen from an anchor: `nodes` and `anchors` say which. The
    anchors' neighbours come last, and `spokes` has the base's entry for the edge from the anchor to each of those.
    """

    def __init__(self, base: Rows, reach: Reach, anchors: Array) -> None:
        self._base = base
        room = int(base.lifting_steps(reach)[anchors].sum()) + 1
        self.spokes, owners = np.empty((2, int(base.degrees[anchors].sum())), np.uint32)
        _lifts.list_spokes(base.starts, anchors, self.spokes, owners)
        edges = np.empty((room, 3), np.int32)
        beyond = np.empty((room, 2), np.uint32)
        n_beyond = 0
        if reach is Reach.AMONG_NEIGHBOURS:
            n_edges = _lifts.among_neighbours(base.starts, base.neighbours, base.higher, anchors, edges)
        else:
            n_edges, n_beyond = _lifts.from_neighbours(base.starts, base.neighbours, anchors, edges, beyond)
        further = beyond[:n_beyond][::-1]
        self.nodes = np.concatenate([further[:, 0], base.neighbours[self.spokes]])
        self.anchors = np.concatenate([further[:, 1], owners])
        starts = np.zeros(self.nodes.size + 1, np.uint32)
        (neighbours, mirror) = np.empty((2, 2 * n_edges), np.uint32)
        self._places = np.empty(n_edges, np.uint32)
        self._base_entries = edges[:n_edges, 2].view(np.uint32)
        _lifts.make_rows(edges[:n_edges], n_beyond, starts, neighbours, mirror, self._places)
        self.rows = Rows(starts, neighbours, mirror, is_sorted=reach is Reach.AMONG_NEIGHBOURS)

    @lazy
    def _entries(self) -> Array:
        """The base's entry for each of the lift's."""
        base_entries = np.empty(self.rows.n_entries, np.uint32)
        base_entries[self._places] = self._base_entries
        base_entries[self.rows.mirror[self._places]] = self._base.mirror[self._base_entries]
        return base_entries

    def bring(self, source: Source, values: Array | None, dtype: Any) -> Array:
        """Values of the base, as values of the lift. None stands for ones."""
        if values is None or source is Source.SPOKE:
            lifted = np.zeros(self.nodes.size, dtype)
            lifted[lifted.size - self.spokes.size :] = 1 if values is None else values[self.spokes]
            return lifted
        return values.take(self.places(source))

    def places(self, source: Source) -> Array:
        """Where each of the lift's nodes lies in the base: at its anchor, on its spoke, or at its own node.

        For BASE_EDGE it is where each of the lift's entries lies.
        """
        if source is Source.BASE_EDGE:
            return self._entries
        if source is Source.ANCHOR:
            return self.anchors
        return self.spokes if source is Source.SPOKE else self.nodes
