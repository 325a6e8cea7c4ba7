"""A motif's count in one network, in all and at each node."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import Copies
from netmoments.counting.sampled.uniform import Sample
from netmoments.motifs import Motif, copies_table


class ExactTally:
    """A motif over all tuples."""

    design = None
    lump = 0.0

    def __init__(self, copies: Copies) -> None:
        self.copies, self.motif, self.count = copies, copies.motif, copies.count
        self.n_tuples = math.comb(copies.graph.n_nodes, self.motif.n_nodes)
        self.estimate = self.count / self.n_tuples

    def copies_at_nodes(self) -> Array:
        return self.copies.at_nodes[self.copies.graph.rank]

    def ranked_sums(self, weight: float = 1.0) -> Array:
        at_nodes = self.copies.at_nodes
        return (at_nodes - self.count * self.motif.n_nodes / at_nodes.size) * (weight / self.n_tuples)

    def node_sums(self) -> Array:
        return self.ranked_sums()[self.copies.graph.rank]


class SampledTally:
    """A motif over the tuples of a design. `count` is the copies that they met."""

    def __init__(self, motif: Motif, sample: Sample) -> None:
        self.motif, self.sample, self.design = motif, sample, sample.design
        self.n_tuples = sample.design.n_tuples
        self.count = int(dot(sample.histogram.astype(float), copies_table(motif)))
        self.estimate = self.count / self.n_tuples
        # What the other copies in a copy's tuple add to the estimate, on average.
        squares = dot(sample.histogram.astype(float), copies_table(motif) ** 2)
        self.lump = (squares / self.count - 1) / self.n_tuples if self.count else 0.0

    def copies_at_nodes(self) -> Array:
        return self.sample.copies_at_nodes[self.motif]

    def node_sums(self) -> Array:
        return (self.copies_at_nodes() - self.estimate * self.sample.tuples_at_nodes) / self.n_tuples


Tally: TypeAlias = ExactTally | SampledTally
Terms: TypeAlias = Sequence[tuple[float, Tally]]


def node_sums_of(terms: Terms) -> Array:
    """The node sums of a weighted total of densities, in the network's own order."""
    return np.sum([weight * tally.node_sums() for weight, tally in terms], axis=0)
