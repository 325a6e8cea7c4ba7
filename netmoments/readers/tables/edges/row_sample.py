"""The rows of an edge list from which its columns are judged."""

import itertools
from collections.abc import Iterator

from netmoments.readers.fields.column import sample_size
from netmoments.readers.tables.source import RowSource
from netmoments.readers.tables.text import Row, TextTable

Cells = list[list[str]]


class RowSample:
    """It is drawn when its cells are first asked for, since names such as `source, target, weight` need no sample.

    `rows` gives those below the header `top`, and `first_rows` are the first few of them.
    """

    def __init__(
        self, rows: RowSource, text: TextTable | None, top: list[str] | None, width: int, first_rows: list[Row]
    ) -> None:
        self._undrawn: tuple[RowSource, TextTable | None, list[Row]] | None = rows, text, first_rows
        self._top = top
        self._width = width
        self._rows: Cells = []
        self._is_partial = True

    def draw(self) -> None:
        """Take the sample, unless that is done, and let go of the table."""
        if self._undrawn is None:
            return
        rows, text, first_rows = self._undrawn
        if self._width > 2:
            drawn, self._is_partial = _sample(rows(), text, self._width)
        else:  # there are no columns to choose among, so the first rows will do
            drawn = [row.cells for row in first_rows]
        self._rows = [row + [""] * (max(self._width, 2) - len(row)) for row in drawn if row != self._top]
        self._undrawn = None

    def cells(self, place: int) -> list[str]:
        """Those of one column."""
        self.draw()
        return [row[place] for row in self._rows]

    def is_partial(self) -> bool:
        """Whether rows may have been left out."""
        self.draw()
        return self._is_partial


def _sample(rows: Iterator[Row], text: TextTable | None, width: int) -> tuple[Cells, bool]:
    """The cells of some rows, and whether others are left out.

    A short list gives all its rows. A long one gives its first rows and, as it may be sorted, rows from all over it.
    """
    size = sample_size(width)
    sample = [row.cells for row in itertools.islice(rows, size + 1)]
    if len(sample) <= size:
        return sample, False
    kept = sample[: size // 10]
    if text is None:
        rest = sample[len(kept) :] + [row.cells for row in rows]
        return kept + rest[:: max(len(rest) // size, 1)], True
    spread = [cells for cells in text.spread_rows(size, 2 * len(kept)) if len(cells) == len(kept[0])]
    return (kept + spread if spread else sample), True
