"""UCINET's DL: full and half matrices, edge lists and node lists, with listed or embedded labels.

Of several matrices the first is read, or the one that `member=` names.
"""

import re
from collections.abc import Iterator

import numpy as np

from netmoments._text import quoted
from netmoments.network import Network
from netmoments.readers.building.policy import build
from netmoments.readers.formats.records import Links, one_of
from netmoments.readers.reading import Reading, check_size
from netmoments.readers.tables.text import as_number, fields

_LABEL_LIST = re.compile(r"(?i)\b(?:(row|col(?:umn)?|matrix|level)\s+)?labels\s*:")
_EMBEDDED = re.compile(r"(?i)\b(?:(row|col)(?:umn)?\s+)?labels\s*=?\s*embedded\s*:?")
_SETTING = re.compile(r"(?i)\b(n|nr|nc|nm|format|diagonal)\b\s*[=,\s]\s*(\w+)")
_LAYOUTS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_LAYOUTS |= {f"{short}{k}": f"{long}{k}" for short, long in (("el", "edgelist"), ("nl", "nodelist")) for k in "12"}


def _words(text: str) -> list[str]:
    return fields(re.sub(r'("[^"]*")|,', lambda found: f" {found[1] or ''} ", text))


class _Nodes:
    """One set of nodes, named by their numbers from 1 or, if labels are embedded, by those."""

    def __init__(self, count: int, labels: list[str], embedded: bool, offset: int = 0) -> None:
        self.count, self.embedded, self._offset = check_size(count), embedded, offset
        self._listed = labels
        self._numbers = {label.casefold(): i for i, label in enumerate(labels)}  # DL ignores case

    def number(self, word: str) -> int:
        if self.embedded and word.casefold() not in self._numbers:
            self._numbers[word.casefold()] = len(self._listed)
            self._listed.append(word)
        by_position = not self.embedded and word.isdecimal() and len(word) < 30
        number = int(word) - 1 if by_position else self._numbers.get(word.casefold(), -1)
        if not 0 <= number < self.count:
            raise ValueError(f"{quoted(word)} is not one of the {self.count:,} declared nodes; mend it, or N")
        return number + self._offset

    def labels(self) -> list[str | int]:
        return [*self._listed[: self.count], *range(len(self._listed) + 1, self.count + 1)]


class _Header:
    def __init__(self, text: str, two_mode: bool) -> None:
        embedded = {(side or "").lower() for side in _EMBEDDED.findall(text)}
        text = _EMBEDDED.sub(" ", text)
        self.settings = {key.lower(): value.lower() for key, value in _SETTING.findall(_LABEL_LIST.split(text)[0])}
        later = r"(?im)^\s*(format|diagonal)\s*=?\s*(\w+)"
        self.settings |= {key.lower(): value.lower() for key, value in re.findall(later, text)}
        _, *lists = _LABEL_LIST.split(re.sub(later, "", text))
        labels = {(kind or "")[:3].lower(): _words(words) for kind, words in zip(lists[::2], lists[1::2], strict=True)}
        layout = self.settings.get("format", "fm")
        self.layout = _LAYOUTS.get(layout, layout)
        if self.layout not in _LAYOUTS.values():
            raise ValueError(f"the DL format {quoted(layout)} is not read; export it as fullmatrix or edgelist1")
        height, width = self._size("nr", "n"), self._size("nc", "n")
        self.rows = _Nodes(height, labels.get("row", labels.get("", [])), bool(embedded & {"", "row"}))
        self.embeds_columns = bool(embedded & {"", "col"})
        columns_differ = "col" in labels and sorted(labels["col"]) != sorted(labels.get("row", labels["col"]))
        self.two_mode = two_mode or height != width or self.layout.endswith("2") or columns_differ
        self.columns = _Nodes(width, labels.get("col", []), self.embeds_columns, height) if self.two_mode else self.rows
        self.column_labels = labels.get("col", []) if "row" in labels else []
        self.n_matrices = self._size("nm") if "nm" in self.settings else 1
        self.matrix_names = labels.get("mat", labels.get("lev", []))

    def _size(self, *keys: str) -> int:
        word = next((self.settings[key] for key in keys if key in self.settings), "")
        if not word.isdecimal() or len(word) > 30 or not int(word):
            raise ValueError("a DL file starts with its number of nodes, as in 'DL N=8'; add it")
        return check_size(int(word))


def read(data: bytes, reading: Reading) -> Network:
    parts = re.split(r"(?i)\bdata\s*:", data.decode(), maxsplit=1)
    if len(parts) < 2:
        raise ValueError("the DL file has no 'DATA:' line; add it, or the file is truncated")
    header, links = _Header(parts[0], bool(reading.two_mode)), Links()
    listed = "list" in header.layout
    if listed:
        blocks = [block for block in re.split(r"(?m)^[ \t]*[!|][ \t\r]*$", parts[1]) if block.strip()] or [""]
        matrices = [[_words(line) for line in block.splitlines()] for block in blocks]
    else:
        matrices = _matrices(_words(parts[1]), header)
    names = header.matrix_names + [""] * len(matrices)
    (_read_list if listed else _read_matrix)(one_of(list(zip(names, matrices, strict=False)), reading), header, links)
    labels = header.rows.labels() + (header.columns.labels() if header.two_mode else [])
    if len(set(labels)) < len(labels) and header.two_mode and not reading.two_mode:
        labels = [f"{'left' if i < header.rows.count else 'right'} {label}" for i, label in enumerate(labels)]
    arcs = links.arcs(len(labels), tuple(labels), reading, says_direction=header.layout.endswith("half"))
    arcs.matrix = not listed and not header.two_mode
    arcs.is_column = np.arange(len(labels)) >= header.rows.count if header.two_mode else None
    return build(arcs, reading)


def _read_list(rows: list[list[str]], header: _Header, links: Links) -> None:
    for source, *rest in filter(None, rows):
        number = header.rows.number(source)
        if header.layout.startswith("node"):
            for target in rest:
                links.add(number, header.columns.number(target))
        elif rest:
            links.add(number, header.columns.number(rest[0]), rest[1] if rest[1:] else None)


def _columns_of(row: int, header: _Header) -> Iterator[int]:
    width, absent = header.columns.count, header.settings.get("diagonal") == "absent"
    span = {"upperhalf": range(row, width), "lowerhalf": range(row + 1)}.get(header.layout, range(width))
    return (column for column in span if not (absent and column == row))


def _matrices(words: list[str], header: _Header) -> list[list[list[str]]]:
    """Cut the values into matrices, each as its column labels and then its rows."""
    height, width = header.rows.count, header.columns.count
    matrices, at = [], 0
    if len(words) >= header.n_matrices * max((height - 1) * width // 2, 1):
        for _ in range(header.n_matrices):
            sizes = [header.rows.embedded + sum(1 for _ in _columns_of(row, header)) for row in range(height)]
            matrices.append([words[at : (at := at + size)] for size in [width * header.embeds_columns, *sizes]])
    if at != len(words) or not matrices:
        raise ValueError(f"its {len(words):,} values do not fill the declared matrix; check N, or it is truncated")
    return matrices


def _read_matrix(matrix: list[list[str]], header: _Header, links: Links) -> None:
    top, *rows = matrix
    sources = [header.rows.number(row[0]) if header.rows.embedded else i for i, row in enumerate(rows)]
    offset = header.rows.count * header.two_mode
    top = top or [label for label in header.column_labels if not label.isdecimal()]
    header.columns.embedded |= bool(top)
    in_order = len(top) != header.columns.count
    targets = range(offset, offset + header.columns.count) if in_order else list(map(header.columns.number, top))
    for i, (source, row) in enumerate(zip(sources, rows, strict=True)):
        cells = row[len(row) - sum(1 for _ in _columns_of(i, header)) :]
        for column, cell in zip(_columns_of(i, header), cells, strict=False):
            if cell != "0" and as_number(cell) != 0:
                links.add(source, targets[column], cell, header.layout == "fullmatrix")
