"""Reads a small table that is held whole, as one of nodes or of subjects is, from text or a workbook.

Titles, notes under the table and repeats of its header are dropped. Whether the first row is a header is left to the
caller. A table is *spaced* if blanks part its cells, so that a name of two words looks like two cells.
"""

import collections
import dataclasses
import re
from collections.abc import Sequence
from typing import Any

from netmoments._text import plural, printable, quoted
from netmoments.readers import files
from netmoments.readers.cells.ids import clean
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names, source, workbook
from netmoments.readers.tables.text import Row, TextTable, lines, to_utf8

_REGULAR = 0.8  # the share of the rows that have the usual number of cells, in a table that blanks part


@dataclasses.dataclass
class Sheet:
    """Its rows are equally long, and any header is the first of them."""

    rows: list[list[str]]
    notes: list[str]
    lines: list[str] | None = None  # whole, where blanks part the cells, since blanks may also stand inside them
    has_unnamed_cells: int | None = None  # the first line that is longer than the first row
    uneven_row: str | None = None  # where blanks part the cells, the first row with more or fewer than the top one

    def check_even(self, name: str) -> None:
        """A blank inside a value, or a value that is missing, would move the later ones to other columns."""
        if self.uneven_row is not None:
            raise ValueError(
                printable(
                    f"{name}: blanks part its cells, and the row {quoted(self.uneven_row)} has not one for each name"
                )
                + " of the header; save it with commas or tabs"
            )

    @property
    def columns(self) -> list[list[str]]:
        return [list(column) for column in zip(*self.rows, strict=True)]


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
    is_spaced = text is not None and text.delimiter == " "
    widths = collections.Counter(sum(map(bool, row.cells)) for row in head)
    usual_width, n_usual = widths.most_common(1)[0]
    # Otherwise it is a plain list, in which no rule for titles or footers can tell a name from prose.
    has_columns = usual_width > 1 and (not is_spaced or n_usual >= _REGULAR * len(head))
    has_a_corner = usual_width == len(head[0].cells) == 2 and not head[0].cells[0]  # above an index and one column
    trimmed = source.trimmed_table(all_rows, head, reading, may_have_titles=has_columns and not has_a_corner)
    rows = [row for row in trimmed.rows() if not row.cells[0].startswith("```")] or head  # Markdown's fences
    if has_columns:
        rows = _without_footers(rows, reading)
    header = _header_in_a_comment(text, usual_width, rows[0])
    cells = header + [row.cells for row in rows]
    if has_columns:
        cells = _without_copies_of_the_first(cells, reading)
    has_a_blank_corner = text is not None and text.data.startswith(b" ")  # as pandas heads its index
    if has_a_blank_corner and len(cells) > 1 and {len(row) - 1 for row in cells[1:]} == {len(cells[0])}:
        is_spaced = False  # so no cell holds a blank
    has_quotes = text is not None and text.data.startswith(b'"')  # as R writes, so that no bare cell holds a blank
    with_a_corner = _with_a_corner(cells, is_spaced and not has_quotes)
    if with_a_corner is not cells and text is not None and text.delimiter == " " and not has_quotes:
        _doubt_the_corner(cells, reading)
    lengths = list(map(_filled_length, with_a_corner))
    uneven_rows = [" ".join(row) for row, length in zip(with_a_corner, lengths, strict=True) if length != lengths[0]]
    cells = with_a_corner
    width = max(map(len, cells))
    while not any(len(row) >= width and row[width - 1] for row in cells):
        width -= 1
    first_longer_line = next((row.line for row in rows if any(row.cells[len(cells[0]) :])), None)
    padded = [row if len(row) == width else row[:width] + [""] * (width - len(row)) for row in cells]
    whole_lines = _whole_lines(text) if text and is_spaced else None
    return Sheet(
        padded,
        reading.notes,
        lines=whole_lines,
        has_unnamed_cells=first_longer_line,
        uneven_row=uneven_rows[0] if uneven_rows and whole_lines else None,
    )


def _doubt_the_corner(rows: list[list[str]], reading: Reading) -> None:
    """Where blanks part bare cells, a word more in each row is a row's name, or else a value's second word."""
    pairs = ", ".join(f"{name} = {quoted(cell)}" for name, cell in zip(rows[0], rows[1][1:], strict=True))
    reading.note(
        printable(f"each row has one cell more than the header, so its first is taken as a row name, and {pairs}; ")
        + "if a value has two words instead, save the table with commas or tabs"
    )


def _filled_length(row: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(row) if cell), default=0)


def _without_copies_of_the_first(rows: list[list[str]], reading: Reading) -> list[list[str]]:
    """Files that were joined repeat their header. Without a header, such a row only lists its node again."""
    top, *rest = rows
    others = [row for row in rest if row != top]
    is_surely_a_header = any(len(cell) > 1 and names.names_a_node(cell) for cell in top)
    if is_surely_a_header:  # whose copy may differ in the case of its letters
        headings = {cell.casefold() for cell in top}
        others = [
            row for row in others if row[0].casefold() not in headings or not names.is_header_again(row, top, "a row")
        ]
    if n_copies := len(rest) - len(others):
        reading.note(f"{plural(n_copies, 'row')} skipped for repeating the first")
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


def _header_in_a_comment(text: TextTable | None, width: int, first: Row) -> list[list[str]]:
    """numpy writes its header as `# id type`."""
    if text is None or not text.comments or width < 2 or names.NODE.fullmatch(first.cells[0]):
        return []
    cells = text.cells_of_last_comment()
    is_familiar = not cells[0] or (len(cells[0]) > 1 and names.names_a_node(cells[0]))  # a lone # heads row numbers
    is_header = len(cells) == len(first.cells) and is_familiar
    return [cells] if is_header else []


def _with_a_corner(rows: list[list[str]], is_spaced: bool) -> list[list[str]]:
    """R leaves out the cell above the names of the rows, which all differ."""
    top, *body = rows
    is_short = len(body) > 1 and {len(row) for row in body} == {len(top) + 1} and any(row[-1] for row in body)
    if not is_short or len({row[0] for row in body}) < len(body):
        return rows
    counts_rows = [row[0] for row in body] == [str(number + 1) for number in range(len(body))]
    # Rows that were sorted or chosen keep their old numbers. Then a last column of levels must bear that out.
    were_counted = all(row[0].isdecimal() for row in body) and len({row[-1] for row in body}) <= len(body) / 2
    has_labels_second = (counts_rows or were_counted) and len({row[1] for row in body}) == len(body)
    may_be_two_words = is_spaced and len(top) == 2 and not has_labels_second  # `id club` above `1 Mr. Hi`
    return rows if may_be_two_words else [["", *top], *body]


def _whole_lines(text: TextTable) -> list[str]:
    """Each line as one cell, without the quotes around it."""
    stripped = (clean(line) for line in lines(text.data) if not line.startswith(("# ", "% ")))
    return [line[1:-1] if re.fullmatch(r'"[^"]*"', line) else line for line in stripped if line]
