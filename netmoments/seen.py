"""How much of a network was seen, if not all of it.

There are two ways to see a network in part, and they can be combined.

- Some pairs are *unknown*: nobody knows whether they are linked. The others are *observed*. A *silent* node is one that
  reported none of its ties, as a respondent who did not answer.
- Each edge was recorded only with a known chance q, so that a pair which looks unlinked may be linked.
"""

import enum
from typing import NamedTuple

from netmoments._types import Array


class Silence(enum.Enum):
    """Which ties silent nodes leave unknown. A value lists those as (the source is silent, the target is silent)."""

    OF_BOTH_ENDS = ((True, True),)  # either end's report tells an undirected tie
    OF_THE_SOURCE = (True, True), (True, False)  # an arc is reported by its source
    OF_EITHER_END = (True, True), (True, False), (False, True)  # a tie needs the reports of both

    def hides(self, is_source_silent: Array, is_target_silent: Array) -> Array:
        """Whether each of these ties is unknown."""
        if self is Silence.OF_THE_SOURCE:
            return is_source_silent
        if self is Silence.OF_BOTH_ENDS:
            return is_source_silent & is_target_silent
        return is_source_silent | is_target_silent


class Gaps(NamedTuple):
    """The unknown pairs, or in a directed network the unknown arcs, in room that does not grow with all the pairs.

    The list has each pair once. It holds either all the observed pairs, or the unknown ones beyond those of silence.
    """

    sources: Array
    targets: Array
    lists_the_observed: bool = False
    is_silent: Array | None = None  # by node
    silence: Silence = Silence.OF_THE_SOURCE


class Seen(NamedTuple):
    """The default is a network that was seen whole."""

    edge_chance: float = 1.0  # q
    is_by_pair: bool = False  # whether the two arcs of a pair were kept or lost together
    pair_share: float = 1.0  # of the pairs, or of the possible arcs, that were observed
    gaps: Gaps | None = None  # an outline leaves these out

    @property
    def is_whole(self) -> bool:
        return self.edge_chance == 1 and self.pair_share == 1

    @property
    def edge_share(self) -> float:
        """The expected share of the true edges that is in the data."""
        return self.edge_chance * self.pair_share

    @property
    def option(self) -> str:
        """What made the network a partial one, for messages."""
        if self.pair_share < 1:
            return "missing='unknown'"
        return "sample_edges=" if self.is_by_pair else "edges_seen="

    def refuse(self, what: str, remedy: str = "read the whole network") -> None:
        """Raise an error unless the network was seen whole."""
        if not self.is_whole:
            raise ValueError(f"{what} needs every tie, but this network was seen in part ({self.option}); {remedy}")


WHOLE = Seen()
