"""Turns the bytes of a text file into rows of cells: it finds the encoding and the delimiter, and minds quotes.

A line is *marked* if it starts with `#` or `%`. It is a *remark*, and surely a comment, if a blank or a rule follows
the mark, as in `# made by R` or `#-----`. Other marked lines, such as `#metoo,#news`, may be data.
A delimiter of " " stands for any run of blanks.
"""

import codecs
import copy
import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from netmoments.readers.cells.ids import clean
from netmoments.readers.cells.levels import SPREADSHEET_ERROR
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.reading import Reading
from netmoments.readers.tables.names import named_ends

_LONGEST_LINE = 1 << 24
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 2000  # of each line
_MOST_COMMENTS = 100  # that are kept, of those above the table
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_FIELD = re.compile(r'"((?:[^"]|"")*)"(?=\s|$)|(\S+)')  # in quotes, or bare
# networkx ends each line with a dictionary of attributes, as in `a b {'weight': 2}`.
_ATTRIBUTES = re.compile(r"""[\s,;]\{(?:['"].*)?\}\s*$""")
_ENTRY = re.compile(
    r"""(?x) ['"] ([^'"]+) ['"] :\ * (?:np\.\w+\()?               # its key
    (?: '([^']*)' | "([^"]*)" | [(\[{] [^)\]}]* | ([^,)}]*) )   # text, a collection, or a number"""
)
_NETWORKX_COMMAND = re.compile(rb"#[^\s#%=*-].*\n# GMT ")  # the first line that it writes


class Row(NamedTuple):
    """The cells of one row, and the number of its line in the file, from 1."""

    line: int
    cells: list[str]


def fields(line: str) -> list[str]:
    """The words of a line, of which those in double quotes may hold blanks."""
    if '"' not in line:
        return line.split()
    return [inside.replace('""', '"') or bare for inside, bare in _FIELD.findall(line)]


def attributes_in(cell: str) -> dict[str, Any]:
    """The entries of a dictionary as networkx writes it. It is never evaluated."""
    return {key: single or double or _literal(bare.strip()) for key, single, double, bare in _ENTRY.findall(cell)}


def _literal(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return {"None": None, "": None, "True": True, "False": False}.get(text, text)


def to_utf8(data: bytes, reading: Reading) -> bytes:
    """The text in UTF-8, without a byte-order mark. Binary data and empty files are refused."""
    encoding = reading.encoding or _marked_encoding(data)
    if encoding is None and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            # These five bytes mean nothing in Windows-1252.
            encoding = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
            reading.note(f"the text is not UTF-8 and is read as {encoding}; if names look wrong, give encoding=")
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except LookupError:
            raise ValueError(f"unknown encoding {encoding!r}; try 'utf-8' or 'cp1252'") from None
        except UnicodeError:
            raise ValueError(f"it is not valid {encoding} text; it is truncated, or needs another encoding=") from None
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # with which DOS ends a file
    head = data[:65536]
    n_control_characters = len(re.findall(rb"[\x01-\x08\x0e-\x1a\x1c-\x1f\x7f]", head))
    if b"\0" in data or n_control_characters > len(head) / 50:
        remedy = "the table as CSV or xlsx" if reading.is_side_table else "the network as an edge list or GraphML"
        raise ValueError(f"it holds binary data of no known format; save {remedy}")
    if not re.search(rb"\S", data):
        raise ValueError("the file is empty")
    return data


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, the zeros of UTF-16 or an XML declaration shows; or None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16, every other byte of Latin text is 0.
    even = data[:2000:2]
    odd = data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) <= len(letters) / 20:
            return encoding
    declared = re.match(rb"""\s*<\?xml[^>]{0,99}encoding=["']([\w-]+)""", data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def lines(data: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=None)
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise ValueError(f"a line is over the limit of {_LONGEST_LINE:,} characters; put one edge on each line")
        yield line


class TextTable:
    """Delimited text, which can be walked row by row any number of times.

    Its first lines settle the `delimiter`, and whether each row ends in a dictionary of `attributes`.
    """

    def __init__(self, data: bytes, reading: Reading) -> None:
        self.data = data
        self._reading = reading
        self.comments, sample = _comments_and_sample(data)
        announced = re.fullmatch(r'"?sep=(.)"?', sample[0]) if sample else None  # Excel's `sep=;`
        self._n_skipped_lines = 1 if announced or _NETWORKX_COMMAND.match(data) else 0
        sample = sample[self._n_skipped_lines :]
        unmarked = [line for line in sample if not _is_marked(line)]
        self.attributes = bool(unmarked) and all(_ATTRIBUTES.search(line) for line in unmarked)
        if self.attributes:
            sample = [_ATTRIBUTES.sub("", line) for line in sample]
            unmarked = [_ATTRIBUTES.sub("", line) for line in unmarked]
        self.delimiter = reading.delimiter or (announced[1] if announced else _delimiter(unmarked or sample, reading))
        self._widths = {len(cells) for cells in map(self.split, unmarked)}
        # "#tag" may be a name, but not where the other names are numbers.
        self._marked_names = not unmarked or any(as_number(self.split(line)[0]) is None for line in unmarked[-3:])
        self.comments += [line for line in sample[:20] if _is_marked(line)]

    @property
    def is_spaced(self) -> bool:
        """Whether blanks part the cells, so that an empty cell leaves no trace."""
        return self.delimiter == " "

    def with_data(self, data: bytes, reading: Reading) -> "TextTable":
        """Further lines of the same table, which are laid out as the first were."""
        further = copy.copy(self)
        further.data = data
        further._reading = reading
        further._n_skipped_lines = 0
        return further

    def rows(self) -> Iterator[Row]:
        """Every row that is not a comment. A blank line has one empty cell, and a dictionary of attributes is one."""
        numbered = itertools.islice(enumerate(lines(self.data), 1), self._n_skipped_lines, None)
        for number, line in numbered:
            if line.lstrip(" ")[:1] in "#%" and self._is_comment(line):
                continue
            attributes = ""
            if self.attributes and (dictionary := _ATTRIBUTES.search(line)):
                attributes = dictionary[0]
                line = line[: dictionary.start()]
            if '"' in line and self.delimiter != " ":
                cells = self._quoted(number, itertools.chain([line], (more for _, more in numbered)))
            else:
                cells = self.split(line)
            if self.attributes and any(cells):
                if len(cells) != 2:
                    raise ValueError(f"line {number} has names with spaces but no quotes; save it with a delimiter")
                cells.append(attributes)
            yield Row(number, cells)

    def spread_rows(self, count: int, skipped_lines: int) -> Iterator[list[str]]:
        """About `count` rows at even steps through the text, without reading the rest of it."""
        data = self.data
        start = 0
        for _ in range(skipped_lines):
            start = data.find(b"\n", start) + 1
        step = max((len(data) - start) // count, 1)
        for place in range(start, len(data), step):
            if place < start:  # this would give the last row again
                continue
            start = data.find(b"\n", place) + 1
            if start:
                line = data[start : start + _SAMPLE_CHARACTERS].partition(b"\n")[0].decode(errors="replace")
                if not _is_marked(line):
                    yield [cell.strip('"') for cell in self.split(line)]

    def cells_of_last_comment(self) -> list[str]:
        """numpy and others write a header as a comment, such as `# source, target`."""
        return self.split(self.comments[-1].lstrip("#% \t").rstrip("\r\n"))

    def _is_comment(self, line: str) -> bool:
        """A marked line that is no remark is data if it is a header, or has as many cells as the rows of words do."""
        if not _is_marked(line):
            return False
        if _is_remark(line):
            return True
        cells = self.split(line)
        if named_ends(cells):
            return False  # a header, such as "#source,target"
        fits = len(cells) > 1 and (len(cells) in self._widths or not self._widths)
        if fits and self._marked_names:
            self._reading.note("names that start with # or % are read as nodes; a comment needs a space after the mark")
            return False
        if fits:
            self._reading.note("lines that start with # or % are skipped as comments")
        return True

    def split(self, line: str) -> list[str]:
        """The tidied cells of one line. It minds quotes only between blanks, and `_quoted` does so elsewhere."""
        if self.delimiter != " ":
            cells = line.split(self.delimiter)
        elif '"' in line or "#" in line:
            cells = []
            for inside, bare in _FIELD.findall(line):
                if bare == "#" and len(cells) >= 2:  # a comment after the edge
                    break
                cells.append(inside.replace('""', '"') or bare)
        else:
            cells = line.split()
        return list(map(str.strip if line.isascii() else clean, cells)) or [""]

    def _quoted(self, number: int, following: Iterable[str]) -> list[str]:
        """Parse a row with quotes, which may run over several lines."""
        blanks_after_quote = re.compile(f'" +(?={re.escape(self.delimiter)}|$)')
        source = (blanks_after_quote.sub('"', line) for line in following)
        try:
            cells = next(csv.reader(source, delimiter=self.delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            raise ValueError(f"line {number} has an unbalanced quote; mend it, or the file is truncated") from None
        return list(map(clean, cells))


def _comments_and_sample(data: bytes) -> tuple[list[str], list[str]]:
    """The remarks above the table, and the first lines that are neither remarks nor blank."""
    comments: list[str] = []
    sample: list[str] = []
    for line in lines(data):
        if _is_remark(line):
            if not sample and len(comments) < _MOST_COMMENTS:
                comments.append(line.strip())
        elif line.strip():
            sample.append(line[:_SAMPLE_CHARACTERS].rstrip("\n"))
            if len(sample) == _SAMPLE_LINES:
                break
    return comments, sample


def _is_marked(line: str) -> bool:
    return line.lstrip(" ").startswith(("#", "%")) and not SPREADSHEET_ERROR.match(line.lstrip(" "))


def _is_remark(line: str) -> bool:
    return bool(re.match(r" *[#%](?:[\s#%=*-]|$)", line))


def _has_decimal_commas(line: str) -> bool:
    """Whether blanks separate at least three fields, and commas stand only inside numbers, as in `a b 0,5`."""
    words = line.split()
    numeric = (re.fullmatch(r"-?\d+,\d+([eE][-+]?\d+)?", field) for field in words if "," in field)
    return len(words) > 2 and all(numeric) and as_number(words[2]) is not None


def _delimiter(sample: list[str], reading: Reading) -> str:
    """The first of tab, semicolon, comma and bar that most lines hold outside quotes; else blanks."""
    sample = [re.sub(r'"[^"]*"', "x", line) for line in sample]
    body = sample[min(len(sample) // 2, 10) :]  # past any title
    if body and all(re.match(r"\([^()]*,[^()]*\) \([^()]*,[^()]*\)", line) for line in body):  # (0, 1) (0, 2)
        raise ValueError("its nodes are tuples without quotes; save it with a tab between them, or relabel them")
    above_notes = sample[1:-2] if len(sample) > 5 else body
    for mark in "\t;,|":
        if not (_is_in_most(mark, body) or _is_in_most(mark, above_notes)):
            continue
        if mark == "\t" and all(re.fullmatch(r"[\d\s.,eE+-]+", line) for line in body):  # nothing but numbers
            has_blanks_too = any(re.search(r"\d +[\d.-]", line) or "\t" not in line.strip("\n") for line in body)
            return " " if has_blanks_too else mark
        if mark == "\t" and (all(";\t" in line for line in body) or all(",\t" in line for line in body)):
            continue  # tabs merely pad another delimiter
        if mark == "," and all(map(_has_decimal_commas, body)) and not _is_headed_with_commas(sample, body):
            return " "
        return _semicolon_or_comma(sample[0], body, reading) if mark == ";" else mark
    return " "


def _is_headed_with_commas(sample: list[str], body: list[str]) -> bool:
    """Whether words between commas head rows with as many commas, as `region,module` does `Left area 1,2`."""
    n_commas = {line.count(",") for line in body}
    above = sample[: len(sample) - len(body)]
    return any(n_commas == {line.count(",")} and _has_parting_commas(line) for line in above)


def _is_in_most(mark: str, sample: list[str]) -> bool:
    return sum(mark in line for line in sample) > 0.6 * len(sample)


def _semicolon_or_comma(top: str, body: list[str], reading: Reading) -> str:
    """Names may hold semicolons, as lineages of species do. The mark that splits the top line like the rest wins."""
    n_commas = {line.count(",") for line in body}
    if len(n_commas) > 1 or not all(map(_has_parting_commas, body)):
        return ";"
    by_commas = n_commas == {top.count(",")} and _has_parting_commas(top)
    by_semicolons = {line.count(";") for line in body} == {top.count(";")}
    if by_commas != by_semicolons:
        return "," if by_commas else ";"
    reading.warn("Lines are split at semicolons, but commas would split them evenly too. Give delimiter=.")
    return ";"


def _has_parting_commas(line: str) -> bool:
    """Whether some comma is neither followed by a blank, as in a name, nor a number's decimal mark."""
    return bool(re.search(r"(?<!\d),(?! )|,(?![ \d])|,\d+,", line))
