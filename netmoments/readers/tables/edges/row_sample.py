"""The rows of an edge list from which its columns are judged."""

import itertools
import weakref
from collections.abc import Callable, Iterator

from netmoments.readers.fields.column import sample_size
from netmoments.readers.tables.text import Row, TextTable

Cells = list[list[str]]


class RowSample:
    """It is drawn when its cells are first asked for, since names such as `source, target, weight` need no sample.

    `draw` is a method of the list that owns the text. It is held weakly: a table's fields refer to each other, and so
    would keep a whole file in memory until the next search for cycles of garbage.
    """

    def __init__(self, draw: Callable[[], tuple[Cells, bool]]) -> None:
        self._draw: weakref.WeakMethod[Callable[[], tuple[Cells, bool]]] | None = weakref.WeakMethod(draw)
        self._rows: Cells = []
        self._is_partial = True

    def draw(self) -> None:
        """Take the sample, unless that is done."""
        if self._draw is None:
            return
        if (draw := self._draw()) is None:
            raise ReferenceError("the edge list is gone, so its sample had to be drawn earlier")
        self._rows, self._is_partial = draw()
        self._draw = None

    def cells(self, place: int) -> list[str]:
        """Those of one column."""
        self.draw()
        return [row[place] for row in self._rows]

    def is_partial(self) -> bool:
        """Whether rows may have been left out."""
        self.draw()
        return self._is_partial


def sampled_rows(rows: Iterator[Row], text: TextTable | None, width: int) -> tuple[Cells, bool]:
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
