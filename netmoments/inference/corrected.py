"""Densities that are corrected for what was not seen.

If each edge is recorded with the chance q, a copy of a motif with s edges is seen with the chance q^s. The network that
was seen is a sample from a sparser population, whose density is q^s times the true one. So its density, its variance
and its limits need only be divided by q^s. Unknown pairs are allowed for by the tally, in `counting/observed_tally.py`.

An induced density is a signed total of such densities, by inclusion and exclusion.
"""

import math
from collections.abc import Sequence

from netmoments.counting.tally import Tally
from netmoments.inference.statistics import Linear, Total
from netmoments.motifs import Motif
from netmoments.motifs.inclusion_exclusion import units_of
from netmoments.seen import Seen


def chance_of_a_copy(motif: Motif, seen: Seen) -> float:
    """q^s. Where the two arcs of a pair share one fate, s counts the linked pairs."""
    return seen.edge_chance ** len(units_of(motif.edges, seen.is_by_pair))


def for_lost_edges(density: Linear, seen: Seen) -> Linear:
    """The density of a motif that is not induced, over q^s."""
    if seen.edge_chance == 1:
        return density
    return Total(density.target, [(1 / chance_of_a_copy(density.tally.motif, seen), density)])


class SignedTotal(Total):
    """An induced density, from corrected `parts` with weights of both signs. `as_seen` counts what looks induced.

    Its variance does not vanish with its value, and chance can take it below 0. So its law has no floor.
    """

    def __init__(self, as_seen: Tally, parts: Sequence[tuple[float, Linear]]) -> None:
        super().__init__(as_seen.motif, parts)
        self.copies = as_seen.count or self.tally.count
        self.tally = as_seen
        self.low = -math.inf
        self.high = math.inf
