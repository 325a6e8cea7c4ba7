"""Decides from a sample of an edge list which two columns hold the ends, where no name says so.

The ends are two columns of one kind that share values, and seldom hold the same value in one row, which is a *loop*.
The *usual* pair is the first two columns. It has the benefit of the doubt, since most files begin with the ends.
A *rival* is another pair that looks like ends. Where the evidence between the two is split, the user must choose.

A *spell* is a start and an end in time, as in `3, 5, Ann, Bob`. Those share values too, and so can pass for ends.
"""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np

from netmoments.readers.fields.column import SampledColumn
from netmoments.readers.fields.names import WEIGHT, key, words_of
from netmoments.readers.tables import names as naming

MOST_COLUMNS = 24  # the ends are sought among so many
_YEARS = np.arange(1700, 2100)
FEWEST_ROWS = 5  # to tell numbers that are labels from numbers that are not
CLEAR_OVERLAP = 0.25  # the share of their values that two columns have in common
_COMPARABLE = 0.5  # one pair's evidence, as a share of another's
_NEGLIGIBLE = 0.1  # likewise
_NEARLY_ALL = 0.8
_MOST_LOOPS = 0.2  # as a share of the rows
_LOOPS_OF_A_COPY = 0.5  # likewise
_TELLING_COUNT = 3  # so many shared values, or so many expected loops, do not come about by chance
_BINS = 200


def may_be_end(column: SampledColumn) -> bool:
    unfit_name = column.name is not None and naming.matches(naming.NOT_AN_END, column.name)
    return column.kind in ("integer", "text") and not unfit_name


@dataclasses.dataclass
class Pair:
    """The evidence that two columns are the ends."""

    places: tuple[int, int]
    shared: int  # the number of values that are in both
    n_labels: int  # the number that are in either
    overlap: float  # shared values over all values
    loops: float  # the share of rows in which the two are equal
    avoids_loops: bool  # far fewer than independent columns would have
    is_of_one_kind: bool
    has_words: bool

    @property
    def is_of_one_set(self) -> bool:
        """Whether the two columns draw on one set of labels, and one is no near copy of the other."""
        share_enough = self.shared > 0 if self.has_words else self.overlap >= CLEAR_OVERLAP
        return self.is_of_one_kind and share_enough and self.loops <= _LOOPS_OF_A_COPY

    @property
    def shares_words(self) -> bool:
        """Words are not shared by chance, as numbers are. But a few of them may be the levels of an attribute."""
        return self.has_words and self.is_of_one_set and self.n_labels > _TELLING_COUNT

    @property
    def has_loops_by_chance(self) -> bool:
        """Whether it has about as many loops as two independent columns would."""
        return self.loops > 0 and not self.avoids_loops


def pair_of(first: SampledColumn, second: SampledColumn, places: tuple[int, int], partial: bool) -> Pair:
    """`partial` says that the columns are only a sample of the rows."""
    common = first.counts.keys() & second.counts.keys()
    n_labels = len(first.counts) + len(second.counts) - len(common)
    n_rows = max(len(first.cells), 1)
    if partial and first.kind == second.kind == "integer":
        overlap = _overlap_of_ranges(first, second)
    else:
        overlap = len(common) / max(n_labels, 1)
    n_loops = sum(left == right and left in common for left, right in zip(first.cells, second.cells, strict=True))
    n_loops_by_chance = sum(first.counts[value] * second.counts[value] for value in common) / n_rows
    return Pair(
        places=places,
        shared=len(common),
        n_labels=n_labels,
        overlap=overlap,
        loops=n_loops / n_rows,
        avoids_loops=n_loops_by_chance >= _TELLING_COUNT * max(n_loops, 1),
        is_of_one_kind=first.kind == second.kind,
        has_words=first.kind == second.kind == "text",
    )


def _overlap_of_ranges(first: SampledColumn, second: SampledColumn) -> float:
    """A sample of a large network meets few nodes twice, so compare the bins that its numbers fall in."""
    cuts = np.quantile(np.union1d(first.values, second.values), np.linspace(0, 1, _BINS))
    first_bins = set(np.searchsorted(cuts, first.values).tolist())
    second_bins = set(np.searchsorted(cuts, second.values).tolist())
    return len(first_bins & second_bins) / len(first_bins | second_bins)


def choose(columns: Sequence[SampledColumn], partial: bool) -> tuple[int, int]:
    """The places of the ends, or `SplitEvidence`."""
    if len(columns) < 3 or not columns[0].cells:
        return 0, 1
    first, second = usual_places(columns)
    usual = pair_of(columns[first], columns[second], (first, second), partial)
    rival = _best_rival(columns, usual, partial)
    is_second_like_the_first = usual.overlap or _is_an_unnamed_time(columns[second])
    if rival is None and first == 0 and _is_an_unnamed_time(columns[0]) and not is_second_like_the_first:
        raise SplitEvidence(usual.places, (1, 2))
    return (usual if rival is None else _judge(usual, rival, columns)).places


def of_two_modes(columns: Sequence[SampledColumn]) -> tuple[int, int]:
    """The ends of a two-mode list, whose sides share no nodes. They are the usual pair, or else it is an error.

    The true ends are the pair that repeats least. Numbers beside two columns of words may be weights.
    """
    usual = usual_places(columns)
    words = [place for place, column in enumerate(columns) if column.kind == "text" and may_be_end(column)]

    def n_pairs(places: tuple[int, int]) -> int:
        return len(set(zip(*(columns[place].cells for place in places), strict=True)))

    recurring = [place for place in words if not columns[place].distinct and len(columns[place].counts) > 2]
    rival = max(itertools.combinations(recurring, 2), key=n_pairs, default=usual)
    if n_pairs(rival) > n_pairs(usual) or (rival != usual and not set(usual) <= set(words)):
        raise SplitEvidence(usual, rival)
    first, *later = columns[usual[0] : usual[0] + 3]
    if len(later) == 2 and may_be_end(later[1]) and len(first.cells) >= FEWEST_ROWS:
        shifted = usual[1], usual[1] + 1
        # The first column may only say which of a few networks a row is of, as in `2019, Salix, Bombus`.
        has_fewest_values = len(first.counts) < min(len(column.counts) for column in later)
        is_stratum = has_fewest_values and n_pairs(shifted) > n_pairs(usual)
        is_unlike_an_end = later[1].kind == later[0].kind != first.kind or len(first.counts) < 3
        if first.numbers_rows or (is_stratum and is_unlike_an_end):
            raise SplitEvidence(usual, shifted)
    return usual


def usual_places(columns: Sequence[SampledColumn]) -> tuple[int, int]:
    """The first two columns, after any that are dates or are named as times, layers or row numbers."""
    start = 0
    for column in columns[:-2]:
        named = column.name is not None
        counts_rows = named and naming.matches(naming.ROW_NUMBER, column.name) and column.distinct
        # In `id, other, weight` the first column is an end after all.
        counts_rows = counts_rows and not naming.matches(WEIGHT, columns[start + 2].name)
        has_unfit_name = named and naming.matches(naming.NOT_AN_END, column.name)
        if not (column.kind == "date" or counts_rows or has_unfit_name or _is_a_leading_time(columns[start:])):
            break
        start += 1
    if columns[start].numbers_rows and start + 2 < len(columns):
        do_words_follow = columns[start + 1].kind == columns[start + 2].kind == "text"  # as in `1, Ann, Bob`
        if do_words_follow and len(columns[0].cells) > 2:
            start += 1
    return start, start + 1


def _is_a_leading_time(columns: Sequence[SampledColumn]) -> bool:
    """Whether unnamed years or Unix times stand before two columns of words."""
    return _is_an_unnamed_time(columns[0]) and columns[1].kind == columns[2].kind == "text"


def _is_an_unnamed_time(column: SampledColumn) -> bool:
    are_years = column.kind == "integer" and bool(np.isin(column.values, _YEARS).all()) and column.rising
    return column.name is None and (column.is_unix_time or are_years)


def _best_rival(columns: Sequence[SampledColumn], usual: Pair, partial: bool) -> Pair | None:
    """The other pair of columns that looks most like ends, if any does."""
    first, second = (columns[place] for place in usual.places)
    # Two columns of a few shared values, such as the departments of the two ends, are attributes.
    is_usual_credible = first.kind == second.kind and usual.overlap and not _is_spell(first, second)
    fewest_labels = min(len(first.counts), len(second.counts)) / 2 if is_usual_credible else 0
    rivals = []
    for places in itertools.combinations(range(min(len(columns), MOST_COLUMNS)), 2):
        left, right = (columns[place] for place in places)
        if places == usual.places or left.kind != right.kind or not (may_be_end(left) and may_be_end(right)):
            continue
        pair = pair_of(left, right, places, partial)
        if left.kind == "text":
            is_telling = pair.shared > 0 and (not usual.shared or pair.overlap >= CLEAR_OVERLAP)
        else:
            is_telling = _are_numbered_nodes(pair, left, right, partial)
        if is_telling and pair.loops <= _MOST_LOOPS and pair.n_labels >= max(fewest_labels, _TELLING_COUNT):
            rivals.append(pair)
    return _strongest(rivals)


def _are_numbered_nodes(pair: Pair, left: SampledColumn, right: SampledColumn, partial: bool) -> bool:
    """Whole numbers share values by chance, so they need more evidence than words do."""
    belong_together = pair.places[1] == pair.places[0] + 1 or pair.avoids_loops
    overlap_clearly = len(left.cells) >= FEWEST_ROWS and pair.overlap >= CLEAR_OVERLAP
    share_enough = partial or pair.shared >= _TELLING_COUNT
    return belong_together and overlap_clearly and share_enough and not _is_spell(left, right, surely=True)


def _strongest(rivals: list[Pair]) -> Pair | None:
    """Narrow the pairs down by their overlap, then by having no loops, and then by the number of shared values."""
    best_overlap = max((pair.overlap for pair in rivals), default=0)
    rivals = [pair for pair in rivals if pair.overlap >= _COMPARABLE * best_overlap]
    rivals = [pair for pair in rivals if not pair.loops] or rivals
    most_shared = max((pair.shared for pair in rivals), default=0)
    rivals = [pair for pair in rivals if pair.shared >= _COMPARABLE * most_shared]
    # Of pairs that do about equally well, such as ids and then names, the first is taken.
    best_overlap = max((pair.overlap for pair in rivals), default=0)
    return next((pair for pair in rivals if pair.overlap >= best_overlap * _NEARLY_ALL), None)


def _is_spell(start: SampledColumn, end: SampledColumn, surely: bool = False) -> bool:
    """Whether these could be the start and the end of something that lasts a short while.

    With `surely`, the starts must also be large enough to be seconds since 1970.
    """
    if not (start.numeric and end.numeric) or (surely and not start.is_time):
        return False
    lengths = end.values - start.values
    return bool((lengths >= 0).all() and (start.is_time or np.median(lengths) <= np.ptp(start.values) / 4))


def are_times(start: SampledColumn, end: SampledColumn) -> bool:
    """Whether columns with names such as `from, to` or `start_sec, end_sec` say when a tie was, and are no ends."""
    for first, last in ((start, end), (end, start)):
        if "start" in words_of(first.name) and "end" in words_of(last.name):
            return first.numeric and last.numeric and bool((first.values <= last.values).all())
    if (key(start.name), key(end.name)) != ("from", "to"):
        return False
    if start.kind == end.kind == "integer":
        return bool(np.isin(start.values[start.values > 0], _YEARS).all() and (start.values > 0).any())
    return start.kind == "date"


def _judge(usual: Pair, rival: Pair, columns: Sequence[SampledColumn]) -> Pair:
    """The pair that holds the ends, or `SplitEvidence`. The first rule that decides wins."""
    first, second = (columns[place] for place in usual.places)
    undecided = SplitEvidence(usual.places, rival.places)
    rival_has_words = columns[rival.places[0]].kind == "text"
    are_disjoint = not set(usual.places) & set(rival.places)

    # Shared words outweigh shared numbers: `Ann, Bob, 3, 5`.
    if first.kind == second.kind == "text" and usual.shared and not rival_has_words:
        return usual

    # A spell may stand before the ends: `3, 5, Ann, Bob`.
    if are_disjoint and _is_spell(first, second) and not rival.loops:
        are_surely_times = first.is_time or first.kind == "real" or usual.loops
        if are_surely_times or rival_has_words or (rival.avoids_loops and not usual.avoids_loops):
            return rival
        if not _is_spell(columns[rival.places[0]], columns[rival.places[1]]):
            raise undecided

    # The usual pair shares nothing, and the rival shares words: `Ann, likes, Bob`.
    if rival_has_words and not usual.shared:
        return rival

    relative_overlap = usual.overlap / rival.overlap
    only_usual_has_loops = usual.loops > 0 and not rival.loops

    # A column that often repeats one end or the other says who was watched: `focal, groomer, groomed`.
    if not are_disjoint and usual.loops > _MOST_LOOPS and rival.avoids_loops and relative_overlap <= 1 / _NEARLY_ALL:
        return rival

    # Two codes such as subject and session share their few values, and are equal as often as chance has it.
    has_few_labels = usual.n_labels < _COMPARABLE * rival.n_labels
    if are_disjoint and only_usual_has_loops and not usual.avoids_loops and has_few_labels:
        if rival_has_words or rival.avoids_loops:
            return rival
        if relative_overlap >= _COMPARABLE:
            raise undecided

    # The first column runs 1, 2, 3, and so may only number the rows.
    if first.numbers_rows and relative_overlap < 1 and (not rival.loops or rival.avoids_loops):
        has_more_rows_than_nodes = rival.n_labels < len(first.cells) * _NEARLY_ALL
        if only_usual_has_loops or rival.avoids_loops or has_more_rows_than_nodes:
            return rival
        raise undecided

    # With an overlap like the rival's, the usual pair has the benefit of the doubt, unless its loops count against it.
    if relative_overlap >= _COMPARABLE:
        is_sorted = first.rising or second.rising  # by a step before the ends, or by the ends behind a layer
        is_rival_as_good = relative_overlap <= 1 or (is_sorted and (rival.avoids_loops or not first.rising))
        if only_usual_has_loops and is_rival_as_good and not usual.avoids_loops and not rival_has_words:
            raise undecided
        return usual

    # With a smaller overlap, it needs the loops to speak for it.
    if relative_overlap > _NEGLIGIBLE and not usual.loops and (rival.loops or usual.avoids_loops):
        return usual

    # The rival wins only if the usual pair is poor, and something else speaks for the rival too.
    is_usual_poor = relative_overlap <= _NEGLIGIBLE or only_usual_has_loops
    is_first_unlike_an_end = first.rising or first.is_time or first.distinct or first.kind != second.kind
    if is_usual_poor and (rival.avoids_loops or (not rival.loops and is_first_unlike_an_end)):
        return rival
    raise undecided


class SplitEvidence(Exception):
    """Two pairs of columns could be the ends. `places` are theirs among the columns that were judged."""

    def __init__(self, *places: tuple[int, int]) -> None:
        self.places = places


def undecided_ends(usual: tuple[int, int], rival: tuple[int, int]) -> ValueError:
    return ValueError(f"the ends could be in either of two pairs of columns; give columns={usual} or columns={rival}")
