"""Every figure fits a page. Where there is too much to show, it shows the most telling part and says so."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

Item = TypeVar("Item")
LONG_INCHES, SHORT_INCHES = 10.5, 8.0  # what both A4 and Letter hold
MOST_ROWS = 21  # of motifs with their drawings, down or across a page: all those of five nodes
MOST_PAIRS = 14  # of motifs with two bars on a scale of their own: the connected triads, and reciprocity
MOST_STRIPS = 8  # of motifs that need a taller strip


class Selection(NamedTuple):
    places: list[int]  # rising
    remark: str  # a further line of the title; or empty if all are shown

    def of(self, items: Sequence[Item]) -> list[Item]:
        return [items[place] for place in self.places]


def most_telling(ranks: Sequence[Any], most: int, which: str, noun: str = "motifs") -> Selection:
    """The items of the lowest `ranks`. `which` describes them, as in "with the smallest p-values"."""
    places = sorted(sorted(range(len(ranks)), key=ranks.__getitem__)[:most])
    return Selection(places, f"\nThe {most} of {len(ranks):,} {noun} {which}" * (len(ranks) > most))
