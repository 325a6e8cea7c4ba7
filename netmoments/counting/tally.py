"""A motif's count in one network, in all and at each node."""

import abc
import itertools
import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Copies
from netmoments.counting.exact.enumeration import Enumerated
from netmoments.counting.exact.marked import Picked
from netmoments.counting.exact.pairs import NearPairs
from netmoments.counting.strata import Strata, strata_of
from netmoments.motifs import Motif


class Tally(abc.ABC):
    """What inference needs of a count, however it was made."""

    motif: Motif
    strata: Strata
    estimate: float  # the density
    count: int  # the copies that were seen: all of them, or those that a sample met
    n_tuples: int
    design = "complete"
    sample: Any = None  # the draws, if any, which other tallies may share
    is_uniform = False  # whether the tuples were sampled without a look at the edges
    rounding = 0.0  # how far a sum of weights may be off
    is_listed = False  # whether an exact count went through the copies one by one
    warnings: tuple[str, ...] = ()

    @property
    def sides(self) -> tuple[int, ...]:
        """The numbers of nodes that the motif's are drawn from."""
        return self.strata.sizes

    @property
    def n_sets(self) -> int:
        return self.strata.n_sets

    @property
    def estimated_count(self) -> float:
        """The copies in the whole network: a whole number, if they were counted exactly."""
        return self.count if self.sample is None else self.estimate * self.n_sets

    @property
    def resolution(self) -> float:
        """What one sampled copy adds to the density. It is 0 for an exact count."""
        return 0.0 if self.sample is None else 1 / self.n_tuples

    @abc.abstractmethod
    def copies_at_nodes(self) -> Array:
        """The copies that hold each node, in the network's own order."""

    def term_sizes(self) -> Array | None:
        """See `Copies.term_sizes`."""
        return None

    @property
    def knows_pairs(self) -> bool:
        """Whether `pairs` and `copies_at_pairs` are to be had."""
        return False

    def pairs(self) -> NearPairs:
        """The pairs of nodes at which copies are counted. All tallies of a network share them."""
        raise NotImplementedError

    def copies_at_pairs(self) -> Array:
        raise NotImplementedError

    def node_sums(self) -> Array:
        """For each node, the deviations from the estimate of the tuples that hold it, over the number of tuples."""
        return self.copies_at_nodes() / float(self.strata.n_sets) - self.estimate * self.strata.shares

    def pair_products(self, values: Array) -> float:
        """The paper's P: over tuples, their deviation times the products of `values` over their pairs."""
        parts, means, pairs_of_a_tuple = self.strata.split(values), [], 0.0
        for part, degree, size in zip(parts, self.strata.degrees, self.sides, strict=True):
            within = float(part.sum()) ** 2 - float(np.square(part).sum())
            pairs_of_a_tuple += math.comb(degree, 2) * within / max(size * (size - 1), 1)
            means.append(degree * float(part.mean()))
        pairs_of_a_tuple += sum(a * b for a, b in itertools.combinations(means, 2))
        return self._products_over_copies(values) / self.n_sets - self.estimate * pairs_of_a_tuple

    def _products_over_copies(self, values: Array) -> float:
        raise NotImplementedError

    def sharing(self, n_nodes: int) -> float:
        """How often two tuples have so many nodes in common, relative to all tuples."""
        return 1.0

    def sampling_noise(self) -> Array:
        """A vector whose dot product with that of another tally of the same sample is their sampling covariance."""
        return np.zeros(1)

    def noise_at_nodes_only(self) -> float:
        """The standard deviation of further sampling noise, which moves copies between nodes but keeps their total."""
        return 0.0

    def estimated_at_nodes(self) -> Array:
        """The copies that hold each node in the whole network."""
        return self.copies_at_nodes() * (self.n_sets / self.n_tuples if self.is_uniform else 1)


class ExactTally(Tally):
    """A motif over all tuples."""

    def __init__(self, copies: Copies) -> None:
        self._copies, self.motif, self.count = copies, copies.motif, copies.count
        self.strata, self._total, self.rounding = (
            strata_of(self.motif, copies.graph.network),
            copies.total,
            copies.rounding,
        )
        self.n_tuples, self.is_listed = self.n_sets, isinstance(copies, Enumerated | Picked)
        self.estimate = self._total / self.n_tuples

    @property
    def estimated_count(self) -> float:
        return self._total

    def copies_at_nodes(self) -> Array:
        return self._copies.at_nodes

    def term_sizes(self) -> Array | None:
        return self._copies.term_sizes()

    @property
    def knows_pairs(self) -> bool:
        return self._copies.knows_pairs

    def pairs(self) -> NearPairs:
        return self._copies.graph.pairs

    def copies_at_pairs(self) -> Array:
        return self._copies.at_pairs(self.pairs())

    def _products_over_copies(self, values: Array) -> float:
        return self._copies.pair_products(values)


Terms: TypeAlias = Sequence[tuple[float, Tally]]


def node_sums_of(terms: Terms) -> Array:
    """The node sums of a weighted total of densities."""
    return np.sum([weight * tally.node_sums() for weight, tally in terms], axis=0)
