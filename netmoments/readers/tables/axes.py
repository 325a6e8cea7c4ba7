"""The names of a matrix's *axes*, which say what its rows and its columns are, as those of a pivot table do.

A frame keeps both. A file keeps the name of the rows in its corner, and sometimes both, as in `from\\to`.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from netmoments._text import quoted
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.reading import Reading
from netmoments.readers.tables import end_names, names

_BETWEEN_NAMES = re.compile(r"\s*(?:\\+|/|\||→|->| x | × | by )\s*")


class Axes(NamedTuple):
    """A name is empty if it is not known."""

    rows: str = ""
    columns: str = ""

    @property
    def are_ends(self) -> bool:
        """Whether the names are those of the two ends of ties, or the one known name is that of an end."""
        return end_names.are_twins(self.rows, self.columns) if self.columns else bool(end_names.role(self.rows))

    @property
    def are_both_ends(self) -> bool:
        """Whether both names are known, and are those of the two ends of ties."""
        return bool(self.columns) and self.are_ends

    @property
    def name_a_variable(self) -> bool:
        """Whether the rows have a name other than one such as `id`, which may stand above mere row numbers."""
        return bool(self.rows) and (bool(self.columns) or self.are_ends or not _heads_any_labels(self.rows))


def _heads_any_labels(name: str) -> bool:
    return names.matches(names.ROW_NUMBER, name) or names.heads_labels(name)


def of_frame(frame: Any) -> Axes:
    """A frame that was read from a file has that file's corner as the name of its index."""
    rows, columns = (name if isinstance(name, str) else "" for name in (frame.index.name, frame.columns.name))
    return Axes(rows, columns) if columns else of_corner([rows])


def of_corner(cells: Sequence[str]) -> Axes:
    """From the cell above the labels of the rows, or from two: the name of the columns above that of the rows."""
    if len(cells) > 1 and all(cells):
        return Axes(cells[-1], cells[-2])
    if not cells or as_number(cells[-1]) is not None:
        return Axes()
    parts = _BETWEEN_NAMES.split(cells[-1])
    return Axes(*parts) if len(parts) == 2 and all(parts) else Axes(cells[-1])


def doubt_the_direction(axes: Axes, reading: Reading) -> None:
    """Arcs lead from the rows to the columns, even where the names say that the rows are the targets."""
    direction = end_names.direction(*axes) if axes.columns else end_names.role(axes.rows)
    if reading.directed and direction < 0:
        columns = f", {quoted(axes.columns)}" if axes.columns else ""
        reading.warn(
            f"Arcs lead from the rows, {quoted(axes.rows)}, to the columns{columns}. If they should run the other "
            "way, transpose the table."
        )
