"""Excel workbooks, through openpyxl: the values of one sheet, as rows of text."""

import io
import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any

from netmoments._text import quoted
from netmoments.readers import files
from netmoments.readers.cells.ids import clean
from netmoments.readers.reading import Reading
from netmoments.readers.tables.source import MOST_TITLE_ROWS
from netmoments.readers.tables.text import Row

_CELL_WITH_VALUE = re.compile(rb"<(?:\w+:)?c((?:\s[^<>]*)?)(?<!/)>(?!\s*</)")
_COLUMN = re.compile(rb"""\sr=["']([A-Z]{1,3})\d""")
_FORMULA = re.compile(
    rb"""(?x) <(?:\w+:)?c\b ([^<>]*) > \s*                  # a cell, with its attributes
    <(?:\w+:)?f\b (?: [^<>]*/> | [^<]* </[^<>]*> ) \s*      # its formula
    (?: <(?:\w+:)?(v|is)\b [^<>]* > ([^<]*) )?              # its stored value"""
)
_LONG_NUMBER = re.compile(rb"v>(?:\d{16,}|\d(?:\.\d+)?[eE]\+?1[5-9])</")
_TEXT_RESULT = re.compile(rb"""\st=["'](?:str|inlineStr)""")


Tops = dict[str, list[list[str]]]  # the first rows of each sheet, by its title


def rows_of(data: bytes, reading: Reading, likely_sheets: Callable[[Tops], list[str]]) -> list[Row]:
    """The rows of the sheet that `member=` names, or else of the one that `likely_sheets` picks by the first rows."""
    import openpyxl

    with files.parsing("xlsx"):
        archive = files.open_zip(data, len(data))
        width = _last_column(archive)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        tops: Tops = {}
        for sheet in book.worksheets:
            tops[sheet.title] = [row.cells for row in itertools.islice(_rows(sheet, width), MOST_TITLE_ROWS)]
        uncalculated = [sheet.title for sheet in book.worksheets if _lacks_results(archive, sheet._worksheet_path)]
    used = [title for title, top in tops.items() if top or title in uncalculated]
    if not used:
        raise ValueError("the file is empty")
    likely = likely_sheets({title: tops[title] for title in used})
    name = files.choose_member(likely if reading.member is None else used, "sheet", reading)
    if name in uncalculated:
        raise ValueError(f"sheet {quoted(name)} has formulas with no stored value; open it in Excel, and save it again")
    if not reading.is_side_table and _LONG_NUMBER.search(archive.read(book[name]._worksheet_path)):
        reading.warn(
            "The sheet has numbers of over 15 digits, which a spreadsheet rounds. If they are ids, several nodes may "
            "have become one; save the ids as text, or the table as CSV."
        )
    if len(used) > 1 and reading.member is None:
        remedy = "" if reading.is_side_table else "; member= chooses another"
        reading.note(f"of {len(used)} sheets only {quoted(name)} is read{remedy}")
    with files.parsing("xlsx"):
        return list(_rows(book[name], width))


def _lacks_results(archive: Any, path: str) -> bool:
    """Whether formulas were never calculated. Libraries store nothing, or store 0 and ask Excel to calculate."""
    xml = archive.read(path)
    formulas = _FORMULA.findall(xml) if re.search(rb"[<:]f[\s/>]", xml) else []
    if {value for *_, value in formulas} == {b"0"}:
        return bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    # An empty value is a result only where the cell says that it holds text.
    return any(not value.strip() and not (tag and _TEXT_RESULT.search(cell)) for cell, tag, value in formulas)


def _last_column(archive: Any) -> int | None:
    """The last column with a value, if cells give their places. openpyxl would pad rows out to formatted cells."""
    from openpyxl.utils import column_index_from_string

    sheets = (archive.read(name) for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name))
    columns: set[bytes | None] = set()  # by their letters, with None for a cell that gives no place
    for xml in sheets:
        places = map(_COLUMN.search, _CELL_WITH_VALUE.findall(xml))
        columns |= {place and place[1] for place in places}
    if None in columns:
        return None
    return max((column_index_from_string(letters.decode()) for letters in columns if letters), default=1)


def _rows(sheet: Any, width: int | None) -> Iterator[Row]:
    """The rows that hold a value, each as far as its last value or as the first row."""
    sheet.reset_dimensions()  # writers often state them wrongly
    first_width = 0
    for number, values in enumerate(sheet.iter_rows(max_col=width, values_only=True), 1):
        n_filled = len(values) - values.count(None)
        # Most rows have no value beyond the first row's width, and their padding need not be converted.
        end = first_width if sum(value is not None for value in values[:first_width]) == n_filled else len(values)
        cells = list(map(_cell, values[:end]))
        while len(cells) > first_width and not cells[-1]:
            cells.pop()
        if any(cells):
            first_width = first_width or len(cells)
            yield Row(number, cells)


def _cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else clean(str(value))
