"""Warns of a first row `0, 1` or `0, 1, 2`, which is an edge or the header that pandas gives to unnamed columns.

Many lists do begin with an edge from 0 to 1, so it is read as one. The other rows may show it to be out of place.
"""

import itertools

from netmoments.readers.cells.numbers import as_number
from netmoments.readers.reading import Reading
from netmoments.readers.tables.source import RowSource
from netmoments.readers.tables.text import TextTable

_ROWS_SEARCHED = 4000
_FEWEST_ROWS = 6  # in a shorter list, any edge may be the only one of its kind
_FAR_FROM_ZERO = 100


def is_numbered(top: list[str]) -> bool:
    return top == list(map(str, range(len(top))))


def doubt(rows: RowSource, text: TextTable | None, reading: Reading) -> None:
    """The first of the `rows` has been taken for an edge."""
    first = next(rows())
    if reading.header is not None or len(first.cells) < 2 or not is_numbered(first.cells):
        return
    later = [row.cells for row in itertools.islice(rows(), 1, _ROWS_SEARCHED)]
    if cause := _why_out_of_place(len(first.cells), later, text):
        reading.warn(
            f"Line {first.line} is read as an edge between 0 and 1, {cause}. If it is the header that pandas gives "
            "to unnamed columns, give header=True; and if not, header=False."
        )


def _why_out_of_place(width: int, later: list[list[str]], text: TextTable | None) -> str | None:
    """What speaks against the first row's being an edge like the `later` ones, or None."""
    pairs = [tuple(map(as_number, cells[:2])) for cells in later]
    if (0, 1) in pairs and len(set(pairs)) == len(pairs):
        return "which is the only one to be listed again"
    if len(later) + 1 < _FEWEST_ROWS:
        return None
    ends = {end or 0 for pair in pairs for end in pair}
    if min(ends) >= _FAR_FROM_ZERO:
        return "which are far from the other ids"
    if text is not None and text.comments:  # which pandas does not write
        return None
    if width > 2 and not any(cells[2:] == list(map(str, range(2, width))) for cells in later):
        return "though no other row has such values"
    if not _may_follow(pairs[0]):
        return "though the list is in no order that would put it first"
    # Each of two weaker signs is enough, except between blanks, which networkx writes and pandas seldom does.
    n_signs = (width > 2) + (0 not in ends)
    n_needed = 2 if text is not None and text.is_spaced else 1
    if n_signs < n_needed:
        return None
    return "though its cells count the columns" if 0 in ends else "though the node 0 is not met again"


def _may_follow(pair: tuple[float | None, ...]) -> bool:
    """Whether this edge can come second in a list that is sorted, or that numbers its nodes as it meets them."""
    return 0 in pair or 1 in pair or 2 in pair
