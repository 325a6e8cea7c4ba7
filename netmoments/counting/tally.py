"""A motif's count in one network, in all and at each node.

A motif's density is a U-statistic. With h the copies among a tuple of nodes, it is the mean U of h over N tuples: all
sets of nodes in an exact count, and the tuples of a design in a sampled one. Inference rests on these sums:

    e   = (h - U) / N                                          a tuple's deviation
    S_i = sum of e over the tuples that hold node i            `node_sums`
    P   = sum over tuples of e * sum_{i < j in it} S_i S_j     `pair_products`
"""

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
    has_all_sets = True  # false if unknown pairs hide some sets of nodes
    rounding = 0.0  # how far a sum of weights may be off
    is_listed = False  # whether an exact count went through the copies one by one
    warnings: tuple[str, ...] = ()

    @property
    def sides(self) -> tuple[int, ...]:
        """The number of nodes in each stratum."""
        return self.strata.sizes

    @property
    def n_nodes(self) -> int:
        """Those of the network, in a stratum or not."""
        return sum(self.sides)

    @property
    def n_sets(self) -> int:
        """How many sets of nodes could hold a copy."""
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

    def nonzero_by_stratum(self) -> list[Array]:
        """In each stratum, the copies at those of its nodes that hold any."""
        return [copies[copies != 0] for copies in self.strata.split(self.copies_at_nodes())]

    def term_sizes(self) -> Array | None:
        """See `Copies.term_sizes`."""
        return None

    @property
    def knows_pairs(self) -> bool:
        """Whether `pairs` and `copies_at_pairs` are available."""
        return False

    def pairs(self) -> NearPairs:
        """The pairs of nodes at which copies are counted. All tallies of a network share them."""
        raise NotImplementedError

    def copies_at_pairs(self) -> Array:
        """The copies that hold both nodes of each of `pairs`."""
        raise NotImplementedError

    def node_sums(self) -> Array:
        """S_i for each node. Over all tuples it is (copies that hold i) / N - U * (share of tuples that hold i)."""
        return self.copies_at_nodes() / float(self.strata.n_sets) - self.estimate * self.strata.shares

    def pair_products(self, values: Array) -> float:
        """The pair sum P, with `values` v in the place of S.

        Over all tuples, P = (sum over copies of q) / N - U * (mean over tuples of q), where q is the sum of v_i v_j
        over the pairs of a tuple. The mean of q needs no tuples. For strata in which r of n nodes are taken, it adds

            C(r, 2) * ((sum v)^2 - sum v^2) / (n (n - 1))    within each stratum, and
            r mean(v) * r' mean(v')                          between each two.
        """
        mean_over_tuples = 0.0
        mean_totals = []
        for in_stratum, degree, size in zip(self.strata.split(values), self.strata.degrees, self.sides, strict=True):
            ordered_pairs = float(in_stratum.sum()) ** 2 - float(np.square(in_stratum).sum())
            mean_over_tuples += math.comb(degree, 2) * ordered_pairs / max(size * (size - 1), 1)
            mean_totals.append(degree * float(in_stratum.mean()))
        mean_over_tuples += sum(first * second for first, second in itertools.combinations(mean_totals, 2))
        return self._products_over_copies(values) / self.n_sets - self.estimate * mean_over_tuples

    def _products_over_copies(self, values: Array) -> float:
        """The sum of values[i] * values[j] over the pairs of nodes of every copy."""
        raise NotImplementedError

    def sharing(self, n_nodes: int) -> float:
        """How often two tuples have `n_nodes` nodes in common, relative to independent uniform tuples."""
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
    """The tally of an exact count, whose tuples are all the sets of nodes."""

    def __init__(self, copies: Copies) -> None:
        self._copies = copies
        self.motif = copies.motif
        self.count = copies.count
        self.strata = strata_of(self.motif, copies.graph.network, copies.graph.shared)
        self._total = copies.total
        self.rounding = copies.rounding
        self.n_tuples = self.n_sets
        self.is_listed = isinstance(copies, Enumerated | Picked)
        self.estimate = self._total / self.n_tuples

    @property
    def n_nodes(self) -> int:
        return self._copies.graph.network.n_nodes

    @property
    def estimated_count(self) -> float:
        return self._total

    def copies_at_nodes(self) -> Array:
        return self._copies.at_nodes

    def nonzero_by_stratum(self) -> list[Array]:
        if self.strata.placing is None:
            return super().nonzero_by_stratum()
        nodes, copies = self._copies.nonzero()
        places = self.strata.placing(nodes)
        return [copies[places == place].astype(float) for place in range(len(self.strata.sizes))]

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


Terms: TypeAlias = Sequence[tuple[float, Tally]]  # a linear combination of densities, as (coefficient, tally)


def node_sums_of(terms: Terms) -> Array:
    """The node sums of a weighted total of densities."""
    return np.sum([weight * tally.node_sums() for weight, tally in terms], axis=0)
