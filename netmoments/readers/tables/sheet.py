"""Reads a small table that is held whole, as one of nodes or of subjects is, from text or a workbook.

Titles, notes under the table and repeats of its header are dropped. Whether the first row is a header is left to the
caller. A table is *spaced* if blanks part its cells, so that a name of two words looks like two cells.
"""

import collections
import dataclasses
import itertools
import re
from collections.abc import Sequence
from typing import Any

from netmoments._text import plural, printable, quoted
from netmoments.readers import files
from netmoments.readers.cells.ids import clean
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.nodes.table import COPIES_SKIPPED
from netmoments.readers.reading import Reading
from netmoments.readers.tables import corner, names, source, workbook
from netmoments.readers.tables.text import Row, TextTable, lines, to_utf8

_REGULAR = 0.8  # the share of the rows that have the usual number of cells, in a table that blanks part


@dataclasses.dataclass
class Sheet:
    """Its rows are equally long, and any header is the first of them."""

    rows: list[list[str]]
    notes: list[str]
    lines: list[str] | None = None  # whole, where blanks part the cells, since blanks may also stand inside them
    uneven_row: list[str] | None = None  # the first whose cells may not stand under their headings
    doubt: str | None = None  # a warning that the headings may belong to other columns

    def fault(self, name: str) -> str | None:
        """A delimiter inside a value, or a value missing between blanks, would move the later ones to other columns."""
        if self.uneven_row is None:
            return None
        row = quoted(" ".join(self.uneven_row))
        if self.lines is None:
            cause = f"the row {row} has more cells than the header has names"
            remedy = "put any cell that holds the delimiter in quotes"
        else:
            cause = f"blanks part its cells, and the row {row} has not one for each name of the header"
            remedy = "save it with commas or tabs, or if it has one column, head that with one word"
        return printable(f"{name}: {cause}; {remedy}")

    @property
    def columns(self) -> list[list[str]]:
        return [[row[place] for row in self.rows] for place in range(len(self.rows[0]))]


def read(name: str, data: bytes, sheet_names: re.Pattern[str], wanted: Sequence[Any], encoding: str | None) -> Sheet:
    """Of a workbook, the sheet is taken whose header has the `wanted` columns, or else whose name fits."""
    reading = Reading(encoding=None if _is_utf8(data) else encoding, is_side_table=True)
    try:
        data = files.unwrap(name, data, reading)[1]
        if data.startswith(b"PK\x03\x04"):  # an xlsx file is a zip archive
            listed = workbook.rows_of(data, reading, lambda tops: _likely_sheets(tops, sheet_names, wanted))
            return _sheet(lambda: iter(listed), text=None, reading=reading)
        text = TextTable(to_utf8(data, reading), reading)
        return _sheet(text.rows, text, reading)
    except ValueError as error:
        raise ValueError(printable(f"{name}: {error}")) from error


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return data.startswith((b"\xff\xfe", b"\xfe\xff"))  # which declares its own encoding
    return True


def _likely_sheets(tops: workbook.Tops, sheet_names: re.Pattern[str], wanted: Sequence[Any]) -> list[str]:
    """Prefer those with the `wanted` columns; among them those whose name fits; and else those without edges."""

    def has_wanted_columns(top: list[list[str]]) -> bool:
        return bool(wanted) and any(set(wanted) <= set(row) for row in top)

    with_columns = [title for title, top in tops.items() if has_wanted_columns(top)]
    titles = with_columns or list(tops)
    not_of_edges = [title for title in titles if not any(map(names.named_ends, tops[title]))]
    return [title for title in titles if sheet_names.search(title)] or not_of_edges or titles


def _sheet(all_rows: source.RowSource, text: TextTable | None, reading: Reading) -> Sheet:
    head = source.head_of(all_rows)
    if not head:
        raise ValueError("the table is empty")
    is_spaced = text is not None and text.is_spaced
    widths = collections.Counter(sum(map(bool, row.cells)) for row in head)
    usual_width, n_usual = widths.most_common(1)[0]
    # Otherwise it is a plain list, in which no rule for titles or footers can tell a name from prose.
    has_columns = usual_width > 1 and (not is_spaced or n_usual >= _REGULAR * len(head))
    has_a_corner = usual_width == len(head[0].cells) == 2 and not head[0].cells[0]  # above an index and one column
    has_a_corner |= text is not None and _is_one_column_from_r(text, head)
    n_titles = None if has_columns and not has_a_corner else 0  # None leaves them to the rules for all tables
    if text is not None and is_spaced:
        if corner.is_printed_with_an_index(_lines_from(text, head[0].line)):
            n_titles = 0
        elif usual_width > 1 and (place := _place_of_a_familiar_header(head)) is not None:
            n_titles = place
    trimmed = source.trimmed_table(all_rows, head, reading, n_titles)
    rows = [row for row in trimmed.rows() if not row.cells[0].startswith("```")] or head  # Markdown's fences
    if has_columns:
        rows = _without_footers(rows, reading)
    header = _header_in_a_comment(text, usual_width, rows[0])
    cells = header + [row.cells for row in rows]
    if has_columns:
        cells = _without_copies_of_the_first(cells, reading)
    if text is not None and is_spaced and b'"' not in text.data:  # a writer that quotes leaves no blank in a bare cell
        aligned = corner.of_spaced(cells, _lines_from(text, rows[0].line))
    else:
        aligned = corner.of_delimited(cells)
    whole_lines = _whole_lines(text) if text is not None and is_spaced else None
    return Sheet(
        _padded(aligned.rows),
        reading.notes,
        lines=whole_lines,
        uneven_row=_first_uneven_row(aligned.rows, are_short_rows_uneven=is_spaced),
        doubt=aligned.doubt,
    )


def _is_one_column_from_r(text: TextTable, head: Sequence[Row]) -> bool:
    """Whether one word stands above row names and their values, and so is a heading and no title.

    The second line must be no header itself. Quotes show that, as do a value that recurs and `id` above row numbers.
    """
    top, *body = (row.cells for row in head)
    if len(top) != 1 or " " in top[0] or {len(cells) for cells in body} != {2} or names.heads_labels(body[0][0]):
        return False
    if names.heads_labels(top[0]) and all(cells[0].isdecimal() for cells in body):
        return True
    return bool(re.match(rb'"[^"]+"\r?\n"', text.data)) or any(cells[1] == body[0][1] for cells in body[1:])


def _padded(rows: list[list[str]]) -> list[list[str]]:
    """The rows at one length, without empty columns at their end."""
    width = max(map(len, rows))
    while not any(len(row) >= width and row[width - 1] for row in rows):
        width -= 1
    return [row if len(row) == width else row[:width] + [""] * (width - len(row)) for row in rows]


def _first_uneven_row(rows: list[list[str]], are_short_rows_uneven: bool) -> list[str] | None:
    """The first with a cell that has no heading. Between blanks, a missing cell also moves the later ones."""
    width = len(rows[0])
    uneven = (row for row in rows if len(row) != width)
    return next((row for row in uneven if are_short_rows_uneven or any(row[width:])), None)


def _lines_from(text: TextTable, first_line: int) -> list[str]:
    """As they were written, without the blank ones."""
    return [line for line in itertools.islice(lines(text.data), first_line - 1, None) if line.strip()]


def _without_copies_of_the_first(rows: list[list[str]], reading: Reading) -> list[list[str]]:
    """Files that were joined repeat their header. Without a header, such a row only lists its node again."""
    top, *rest = rows
    others = [row for row in rest if row != top]
    is_surely_a_header = any(map(names.heads_labels, top))
    if is_surely_a_header:  # whose copy may differ in the case of its letters
        headings = {cell.casefold() for cell in top}
        others = [
            row for row in others if row[0].casefold() not in headings or not names.is_header_again(row, top, "a row")
        ]
    if n_copies := len(rest) - len(others):
        reading.note(f"{plural(n_copies, 'row')} {COPIES_SKIPPED}")
    return [top, *others]


def _without_footers(rows: list[Row], reading: Reading) -> list[Row]:
    """Notes under a table fill only their first cell, and are set apart, marked as notes, or long."""
    end = len(rows)
    while end > 2 and not any(rows[end - 1].cells[1:]):
        end -= 1
    for place in range(end, len(rows)):
        first = rows[place].cells[0]
        is_set_apart = rows[place].line > rows[place - 1].line + 1 and " " in first
        if is_set_apart or names.FOOTNOTE.match(first) or len(first.split()) > names.MOST_WORDS:
            reading.note(f"the notes under the table, from line {rows[place].line} on, are skipped")
            return rows[:place]
    return rows


def _place_of_a_familiar_header(head: list[Row]) -> int | None:
    """Between blanks, the width of a row cannot tell a title from the header. A first name such as `id` can."""
    found = None
    for place, row in enumerate(head[: min(source.MOST_TITLE_ROWS, len(head) - 2)]):
        if as_number(row.cells[0]) is not None:
            break
        later_cells = {cell for other in head[place + 1 :] for cell in other.cells}
        is_above_its_rows = head[place + 1].line == row.line + 1 and later_cells.isdisjoint(row.cells)
        are_names = len(row.cells) > 1 and all(as_number(cell) is None for cell in row.cells)
        if are_names and names.heads_labels(row.cells[0]) and is_above_its_rows:
            found = place
    return found


def _header_in_a_comment(text: TextTable | None, width: int, first: Row) -> list[list[str]]:
    """numpy writes its header as `# id type`."""
    if text is None or not text.comments or width < 2 or names.NODE.fullmatch(first.cells[0]):
        return []
    cells = text.cells_of_last_comment()
    is_familiar = not cells[0] or names.heads_labels(cells[0])  # a lone # heads row numbers
    is_header = len(cells) == len(first.cells) and is_familiar
    if is_header and cells[0] == "index":
        cells[0] = "# index"  # which, unlike the `index` that pandas adds, is what the edges refer to
    return [cells] if is_header else []


def _whole_lines(text: TextTable) -> list[str]:
    """Each line as one cell, without the quotes around it."""
    stripped = (clean(line) for line in lines(text.data) if not line.startswith(("# ", "% ")))
    return [line[1:-1] if re.fullmatch(r'"[^"]*"', line) else line for line in stripped if line]
