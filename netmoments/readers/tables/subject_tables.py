"""A file with a row for each subject or scan, such as a BIDS participants.tsv, as a frame."""

import math
import re
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netmoments._text import quoted
from netmoments.readers import files
from netmoments.readers.cells.levels import levels_in
from netmoments.readers.cells.numbers import as_number, notation_of
from netmoments.readers.tables import sheet

if TYPE_CHECKING:
    import pandas as pd

_SHEET_OF_SUBJECTS = re.compile(r"(?i)subject|participant|demograph")


class Subjects(NamedTuple):
    frame: "pd.DataFrame"
    notes: list[str]
    warnings: list[str]


def read(path: Any, used: Sequence[Any], measured: Collection[Any], encoding: str | None = None) -> Subjects:
    """Read the table, of whose columns the analysis needs those that are `used`.

    Those of the `measured` columns that hold numbers become numbers. All else stays text, as the id 1.1 is not 1.10.
    """
    import pandas as pd

    name, data = files.load(path)
    if files.is_parquet(data):
        return Subjects(files.parquet_frame(data), [], [])
    table = sheet.read(name, data, _SHEET_OF_SUBJECTS, used, encoding)
    if fault := table.fault(name):
        raise ValueError(fault)
    top, *body = _from_the_header_on(table.rows, used)
    body = [row for row in body if row != top]  # files that were joined
    in_any_case = {str(title).casefold(): title for title in used if title not in top}
    top = [in_any_case.get(title.casefold(), title) for title in top]
    subjects = Subjects(pd.DataFrame(), list(table.notes), [table.doubt] if table.doubt else [])
    cells = [[row[place] for row in body] for place in range(len(top))]
    columns = []
    for title, column in zip(top, cells, strict=True):
        numbers = _numbers(title, column, cells, subjects) if title in measured else None
        columns.append(pd.Series(levels_in(column), dtype=object) if numbers is None else pd.Series(numbers))
    return subjects._replace(frame=pd.concat(columns, axis=1).set_axis(top, axis=1))


def _from_the_header_on(rows: list[list[str]], used: Sequence[Any]) -> list[list[str]]:
    """A row that names groups of columns may stand above the one that names each."""
    header = next((place for place, row in enumerate(rows[:4]) if set(used) <= set(row)), 0)
    return rows[header:]


def _numbers(title: str, cells: list[str], all_cells: list[list[str]], subjects: Subjects) -> list[float] | None:
    """The column as numbers, if all of its cells are numbers or missing. Words such as yes and no are levels."""
    known = [cell for cell, level in zip(cells, levels_in(cells), strict=True) if level is not None]
    if not known or any(cell.isalpha() or as_number(cell) is None for cell in known):
        return None
    try:
        notation = notation_of(known, beside=(cell for column in all_cells for cell in column))
    except ValueError as error:
        raise ValueError(f"in the column {quoted(title)}, {error}") from None
    if notation.note:
        subjects.notes.append(f"in the column {quoted(title)}, {notation.note}")
    if notation.warning:
        subjects.warnings.append(f"In the column {quoted(title)}, {notation.warning}")
    numbers = {cell: notation.number(cell) or 0.0 for cell in known}
    return [numbers.get(cell, math.nan) for cell in cells]


def as_frame(data: Any, columns: Sequence[Any]) -> "pd.DataFrame":
    """Any table as a pandas frame that has each of these columns once. A level of its index counts as a column."""
    import pandas as pd

    frame = data.to_pandas() if hasattr(data, "to_pandas") else pd.DataFrame(data)
    for name in columns:
        if name in frame.index.names and name not in frame:
            frame = frame.assign(**{name: frame.index.get_level_values(name)})
        if list(frame.columns).count(name) != 1:
            known = ", ".join(map(quoted, frame.columns[:12]))
            raise ValueError(
                f"data has {'two columns' if name in frame else 'no column'} {quoted(name)}; it has {known}"
            )
    if twice := [name for name in columns if list(columns).count(name) > 1]:
        raise ValueError(f"{quoted(twice[0])} is given twice; a column is the effect, a covariate or the subjects")
    return frame
