"""What an exact count gives, and the views of a network that the counts share."""

import abc
import functools
from typing import Any, NamedTuple

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.neighbourhoods import Neighbourhoods
from netmoments.counting.exact.pairs import NearPairs
from netmoments.counting.exact.ranked import RankedGraph
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif, marks_of
from netmoments.network import Network

WHOLE_FLOATS = 2**53  # below this, floats hold every whole number
ROUNDING = 2.0**-50  # of a sum of floats, relative to the sizes of its terms


class Graph:
    """A network, and the views of it that are made once, on first use. Only the network is pickled."""

    def __init__(self, network: Network, runner: Runner) -> None:
        self.network = network
        self.runner = runner
        self.around = Neighbourhoods(network, runner)
        self._ranked: RankedGraph | None = None
        self._pairs: NearPairs | None = None
        # What has been worked out already: a motif's `Copies` under the motif, and a pass that serves several motifs
        # under the function that makes it.
        self.shared: dict[Any, Any] = {}

    @property
    def ranked(self) -> RankedGraph:
        """The network renumbered by rising degree."""
        if self._ranked is None:
            self._ranked = RankedGraph(self.network, self.runner)
        return self._ranked

    @property
    def pairs(self) -> NearPairs:
        """The pairs of nodes at which copies are counted."""
        if self._pairs is None:
            self._pairs = NearPairs(self.around)
        return self._pairs

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Graph, self.network), (Runner(1),)


class NonzeroCounts(NamedTuple):
    """The nodes that hold a copy, and how many each holds. A typed motif has few such nodes, and many like it."""

    nodes: Array
    counts: Array

    @classmethod
    def among(cls, at_nodes: Array) -> "NonzeroCounts":
        nodes = np.flatnonzero(at_nodes).astype(np.uint32)
        return cls(nodes, at_nodes[nodes])


class Copies(abc.ABC):
    """All copies of a motif: their number `count`, and the number `at_nodes` that hold each node.

    For a weighted motif, `at_nodes` adds up the copies' weights. A subclass is one way to count, and does its work when
    it is made.
    """

    def __init__(self, motif: Motif, graph: Graph) -> None:
        self.motif = motif
        self.graph = graph
        self.at_nodes = self._count_at_nodes()
        self.count = self._total()

    @property
    def total(self) -> float:
        """The copies, or the sum of their weights."""
        return float(self.at_nodes.sum()) / self.motif.n_nodes if marks_of(self.motif).weighting else self.count

    def nonzero(self) -> NonzeroCounts:
        return NonzeroCounts.among(self.at_nodes)

    @property
    def rounding(self) -> float:
        """How far rounding may have moved the total."""
        return ROUNDING * float(np.abs(self.at_nodes).sum()) if marks_of(self.motif).weighting else 0.0

    def term_sizes(self) -> Array | None:
        """For each node, the sum of the absolute values of the terms that were added and subtracted for its weight.

        It is None if nothing can cancel, and holds only for weights of one sign.
        """
        return None

    @abc.abstractmethod
    def _count_at_nodes(self) -> Array: ...

    def _total(self) -> int:
        """The number of copies. Each is counted once at each of its nodes."""
        return whole_sum(self.at_nodes) // self.motif.n_nodes

    @property
    def knows_pairs(self) -> bool:
        """Whether `at_pairs` is available."""
        return False

    def at_pairs(self, pairs: NearPairs) -> Array:
        """The copies that hold both nodes of each pair."""
        raise NotImplementedError

    @abc.abstractmethod
    def pair_products(self, values: Array) -> float:
        """Sum values[i] * values[j] over the pairs of nodes of every copy. Only the paper's expansion needs it."""


def whole_sum(values: Array) -> int:
    """The exact sum of non-negative whole floats, however large it is."""
    rough = float(np.add.reduce(values))
    return int(rough) if rough < WHOLE_FLOATS else sum(map(int, values.tolist()))


def linked_products(around: Neighbourhoods, left: Array, right: Array) -> float:
    """The sum of left[u] * right[v] over both directions of every edge."""
    return dot(left, around.over_neighbours(right))
