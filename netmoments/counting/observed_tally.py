"""The tally of a motif in a network with unknown pairs.

With C the copies that were seen, N the sets of nodes, and phi the share of the motif's placements that is observed,

    U = C / (N phi).

It is an incomplete U-statistic, whose design is the one that the data allow. It is unbiased if the gaps do not depend
on the ties. Let c[i] and phi[i] be the parts of C and phi that hold node i. Without that node the estimate is lower by

    U - U[-i] = (c[i] / N - U phi[i]) / (phi - phi[i]).
"""

import numpy as np

from netmoments import diagnostics
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.observed import observed_placements
from netmoments.counting.tally import Tally

_FEW_CARRIERS = 30  # nodes, as few as get a warning in a whole network
_UNEVEN = 0.5  # of the nodes: where fewer carry the observed sets, the gaps are the cause
_ALL_OF_THEM = 1 - 1e-9


class ObservedTally(Tally):
    """`seen` is the exact tally of a motif that is not induced, as if the unknown pairs were not linked."""

    has_all_sets = False

    def __init__(self, seen: Tally, graph: Graph) -> None:
        self._seen = seen
        self._observed = observed_placements(seen.motif, graph)
        if not self._observed.share:
            raise ValueError(
                f"no set of nodes has all the pairs observed that {seen.motif.name} needs; choose another motif"
            )
        self.motif = seen.motif
        self.strata = seen.strata
        self.count = seen.count
        self.rounding = seen.rounding
        self.estimate = seen.estimate / self._observed.share
        self.n_tuples = max(round(seen.n_sets * self._observed.share), 1)
        self.warnings = self._about_few_carriers()

    @property
    def n_sets(self) -> int:
        """As many whole sets of nodes as the observed placements would fill."""
        return self.n_tuples

    @property
    def estimated_count(self) -> float:
        return self._seen.estimated_count

    def copies_at_nodes(self) -> Array:
        return self._seen.copies_at_nodes()

    def node_sums(self) -> Array:
        """(1 - r / n) (U - U[-i]), which is what a node's sum is where all pairs are observed.

        A node in every observed placement cannot be left out, and is given the effect that it has to first order.
        """
        share, at_nodes = self._observed
        residuals = self.copies_at_nodes() / float(self._seen.n_sets) - self.estimate * at_nodes
        left = np.where(at_nodes < _ALL_OF_THEM * share, share - at_nodes, share)
        return (1 - self.strata.shares) * residuals / left

    def _about_few_carriers(self) -> tuple[str, ...]:
        """By Kish's effective number of nodes, (sum of phi[i])^2 / sum of phi[i]^2, on the side that has the fewest.

        Placements that share a few pairs share those pairs' nodes too, so this finds both.
        """
        for of_side in self.strata.split(self._observed.at_nodes):
            n_effective = float(of_side.sum() ** 2 / np.square(of_side).sum())
            if n_effective < min(_FEW_CARRIERS, _UNEVEN * of_side.size):
                return (diagnostics.FEW_CARRIERS(nodes=round(n_effective)),)
        return ()
