"""UCINET's DL: full and half matrices, edge lists and node lists, with listed or embedded labels.

Of several matrices the first is read, or the one that `member=` names.
"""

import dataclasses
import re

import numpy as np

from netmoments._text import quoted
from netmoments.network import Network
from netmoments.readers.building.matrices import alignment
from netmoments.readers.building.policy import build
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.signs import sign_of_word
from netmoments.readers.formats.records import Links, one_of
from netmoments.readers.reading import Reading, check_size
from netmoments.readers.tables.text import fields

_LAYOUTS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "edgelist": "edgelist1", "nodelist": "nodelist1"}
_LAYOUTS |= {f"{short}{k}": f"{long}{k}" for short, long in (("el", "edgelist"), ("nl", "nodelist")) for k in "12"}
_PHRASE = re.compile(
    r"""(?ix) (?P<data> data \s* : )
    | (?: (?P<owner> row|col|matrix|level ) (?:umn)? [ \t]+ )? labels \s* (?: (?P<list> : ) | =? \s* embedded \s* :? )
    | (?P<key> n[rcm]?|format|diagonal ) \b (?= (?P<joint> [\s=,]+ ) (?P<value> \w+ ) )
    | (?P<word> (?:"[^"]*")+ | [^\s,]+ )"""
)
_END_OF_LIST = re.compile(r"(?m)^[ \t]*[!|][ \t\r]*$")
Rows = list[list[str]]


def _words(text: str) -> list[str]:
    return fields(re.sub(r'("[^"]*")|,', lambda found: f" {found[1] or ''} ", text))


class _Header:
    """What stands before `DATA:`. Labels belong to `row`, `col`, `matrix` or `level`, or to "" for both sides."""

    def __init__(self, text: str, two_mode: bool) -> None:
        self.settings: dict[str, str] = {}
        self.labels: dict[str, list[str]] = {}
        self.embedded: set[str] = set()
        self.end = self._scan(text)
        layout = self.settings.get("format", "fm")
        self.layout = _LAYOUTS.get(layout, layout)
        if self.layout not in _LAYOUTS.values():
            raise ValueError(f"the DL format {quoted(layout)} is not read; export it as fullmatrix or edgelist1")
        if self.embedded - {"row", "col"}:
            raise ValueError("embedded names of matrices are not read; list them under 'MATRIX LABELS:'")
        self.height, self.width = self._size("nr", "n"), self._size("nc", "n")
        self.n_matrices = self._size("nm") if "nm" in self.settings else 1
        sides = [sorted(map(str.casefold, self.labels[side])) for side in ("row", "col") if side in self.labels]
        self.two_mode = two_mode or self.height != self.width or self.layout.endswith("2") or sides[:1] != sides[-1:]
        if self.two_mode and self.layout.endswith("half"):
            raise ValueError("a half matrix is symmetric and has one mode; export two modes as a fullmatrix")

    def _scan(self, text: str) -> int:
        """Collect the settings and the labels, and return where the data start."""
        place, open_list = 0, None
        while found := _PHRASE.search(text, place):
            place, owner = found.end(), (found["owner"] or "").lower()
            if found["data"]:
                return place
            if found["key"] and (open_list is None or _is_setting(found)):
                self.settings[found["key"].lower()], place, open_list = found["value"].lower(), found.end("value"), None
            elif found["list"]:
                open_list = self.labels[owner] = []
            elif not (found["key"] or found["word"]):
                self.embedded |= {owner} if owner else {"row", "col"}
            elif open_list is not None:
                open_list += fields(found[0])
        raise ValueError("the DL file has no 'DATA:' line; put the data below one, or the file is truncated")

    def _size(self, *keys: str) -> int:
        word = next((self.settings[key] for key in keys if key in self.settings), "")
        if not word.isdecimal() or len(word) > 30 or not int(word):
            raise ValueError("a DL file starts with its number of nodes, as in 'DL N=8'; add it")
        return check_size(int(word))

    def columns_of(self, row: int) -> list[int]:
        """The columns for which a row of a matrix has values."""
        span = {"upperhalf": range(row, self.width), "lowerhalf": range(row + 1)}.get(self.layout, range(self.width))
        absent = self.settings.get("diagonal") == "absent"
        return [column for column in span if not (absent and column == row)]


def _is_setting(found: re.Match[str]) -> bool:
    """Among labels, a word such as `format` starts a setting only if what follows says so."""
    values = {"format": r"fm|[ul]h|[en]l\d|\w+(matrix|half|list|array)\w*", "diagonal": "present|absent"}
    return "=" in found["joint"] or bool(re.fullmatch(values.get(found["key"].lower(), ""), found["value"].lower()))


class _Nodes:
    """One set of nodes, named by their numbers from 1 or, if labels are embedded, by those."""

    def __init__(self, count: int, labels: list[str], embedded: bool, offset: int = 0) -> None:
        if len(labels) > count:
            raise ValueError(f"it has {len(labels):,} labels for {count:,} nodes; put those with blanks in quotes")
        self.count, self.listed, self.offset, self._embedded = count, labels, offset, embedded
        self._exact = {label: i for i, label in enumerate(labels)}
        self._folded = {label.casefold(): i for i, label in enumerate(labels)}
        self.respelled = ""  # a label that was matched only because DL ignores case

    def number(self, word: str) -> int:
        if self._embedded and word.casefold() not in self._folded:
            self._folded[word.casefold()] = self._exact[word] = len(self.listed)
            self.listed.append(word)
        if not self._embedded and word.isdecimal() and len(word) < 30:
            number = int(word) - 1
        elif (number := self._exact.get(word, -1)) < 0:
            number, self.respelled = self._folded.get(word.casefold(), -1), word
        if not 0 <= number < self.count:
            raise ValueError(f"{quoted(word)} is not one of the {self.count:,} declared nodes; mend it, or N")
        return number + self.offset

    def labels(self) -> list[str | int]:
        return [*self.listed, *range(len(self.listed) + 1, self.count + 1)]


def read(data: bytes, reading: Reading) -> Network:
    text = data.decode()
    header, links = _Header(text, bool(reading.two_mode)), Links()
    is_matrix = "list" not in header.layout
    blocks = (_matrices if is_matrix else _lists)(text[header.end :], header)
    names = header.labels.get("matrix", header.labels.get("level", [])) + [""] * len(blocks)
    layers = list(zip(names, blocks, strict=False))
    is_layered = reading.signed and reading.member is None and len(layers) > 1
    signs = _signs_of_layers(names[: len(layers)], reading) if is_layered else None
    if signs is None:
        rows, columns = (_read_matrix if is_matrix else _read_list)(one_of(layers, reading), header, links, reading)
    else:
        rows, columns = _read_signed_layers(blocks, signs, header, links, reading)
    labels = rows.labels() + (columns.labels() if header.two_mode else [])
    if len(set(labels)) < len(labels) and header.two_mode and not reading.two_mode:
        labels = [f"{'left' if i < header.height else 'right'} {label}" for i, label in enumerate(labels)]
    arcs = links.arcs(len(labels), tuple(labels), reading, says_direction=False)
    if is_layered and not reading.signs and (arcs.weights is None or not (arcs.weights < 0).any()) and signs is None:
        raise ValueError(
            f"it holds {len(layers)} matrices, and the first has no negative tie; choose one with member=, or give "
            "signs= the sign of each by its name, and 0 for those to leave out"
        )
    is_column = np.arange(len(labels)) >= header.height if header.two_mode else None
    directed = False if reading.directed and header.layout.endswith("half") else None
    return build(dataclasses.replace(arcs, matrix=is_matrix, is_column=is_column, directed=directed), reading)


def _signs_of_layers(names: list[str], reading: Reading) -> list[float] | None:
    """Where the positive and the negative ties are separate matrices, their names or `signs=` say which is which."""
    if reading.signs is not None:
        given = [reading.signs.sign_of(name) for name in names]
        return [sign if sign in (-1, 1) else 0.0 for sign in given] if any(given) else None
    words = (re.sub(r"(?i)^.*?(pos|neg)(itive|ative)?$|^(pos|neg).*", r"\1\3", name) for name in names)
    signs = [sign_of_word(word) or 0.0 for word in words]
    return signs if len(signs) == 2 and set(signs) == {-1, 1} else None


def _read_signed_layers(
    blocks: list[Rows], signs: list[float], header: _Header, links: Links, reading: Reading
) -> tuple[_Nodes, _Nodes]:
    if "list" in header.layout and header.embedded:
        raise ValueError("lists with embedded labels are read one at a time; choose one with member=")
    reading.signs = None  # which has been used up on the matrices' names
    reading.note(f"{sum(map(bool, signs))} matrices are joined, each with the sign that its name gives")
    found = []
    for block, sign in zip(blocks, signs, strict=True):
        layer = Links()
        found.append((_read_list if "list" in header.layout else _read_matrix)(block, header, layer, reading))
        links.add_with_sign(layer, sign)
    if any(rows.labels() != found[0][0].labels() for rows, _ in found):
        raise ValueError("its matrices have their nodes in different orders; choose one with member=")
    return found[0]


def _sides(header: _Header, labels: dict[str, list[str]]) -> tuple[_Nodes, _Nodes]:
    """The rows and the columns, which are the same nodes unless there are two modes."""
    both = labels.get("", [])
    if not header.two_mode:
        nodes = _Nodes(header.height, labels.get("row") or both or labels.get("col", []), "row" in header.embedded)
        return nodes, nodes
    rows = _Nodes(header.height, labels.get("row", both[: header.height]), "row" in header.embedded)
    return rows, _Nodes(header.width, labels.get("col", both[header.height :]), "col" in header.embedded, rows.count)


def _lists(text: str, header: _Header) -> list[Rows]:
    """Cut the lines into relations. One may be empty, and the last needs no mark at its end."""
    blocks = [list(filter(None, map(_words, block.splitlines()))) for block in _END_OF_LIST.split(text)]
    while len(blocks) > header.n_matrices and [] in (blocks[0], blocks[-1]):
        blocks.pop(0 if blocks[-1] else -1)
    if "nm" in header.settings and len(blocks) != header.n_matrices:
        raise ValueError(f"it declares NM={header.n_matrices} but holds {len(blocks)}; end each list with a line '!'")
    return blocks


def _read_list(block: Rows, header: _Header, links: Links, reading: Reading) -> tuple[_Nodes, _Nodes]:
    rows, columns = _sides(header, header.labels)
    for source, *rest in block:
        number = rows.number(source)
        if header.layout.startswith("node"):
            for target in rest:
                links.add(number, columns.number(target))
        elif rest:
            links.add(number, columns.number(rest[0]), rest[1] if rest[1:] else None)
    for nodes in (rows, columns):
        if nodes.respelled and len(nodes.listed) < nodes.count:
            reading.warn(f"DL ignores case, so {quoted(nodes.respelled)} is one node with its other spelling.")
    return rows, columns


def _matrices(text: str, header: _Header) -> list[Rows]:
    """Cut the values into matrices, each as its embedded column labels and then its rows."""
    words, matrices, at = _words(_END_OF_LIST.sub("", text)), [], 0
    if len(words) >= header.n_matrices * max((header.height - 1) * header.width // 2, header.width - 1, 1):
        sizes = [header.width * ("col" in header.embedded)]
        sizes += [("row" in header.embedded) + len(header.columns_of(row)) for row in range(header.height)]
        matrices = [[words[at : (at := at + size)] for size in sizes] for _ in range(header.n_matrices)]
    if at != len(words) or not matrices:
        raise ValueError(f"its {len(words):,} values do not fill the declared matrix; check N, or it is truncated")
    return matrices


def _read_matrix(block: Rows, header: _Header, links: Links, reading: Reading) -> tuple[_Nodes, _Nodes]:
    top, *body = block
    labels = header.labels | ({"col": top} if top else {})
    if "row" in header.embedded:
        labels["row"] = [row.pop(0) for row in body]
    rows, columns = _sides(header, labels)
    targets = list(range(columns.offset, columns.offset + columns.count))
    if rows is columns and labels.get("col", rows.listed) != rows.listed:
        targets = alignment(rows.listed, labels["col"], reading).tolist()
    for source, cells in enumerate(body):
        for column, cell in zip(header.columns_of(source), cells, strict=True):
            if cell != "0" and as_number(cell) != 0:
                links.add(source, targets[column], cell)
                if header.layout.endswith("half") and source != targets[column]:
                    links.add(targets[column], source, cell)
    return rows, columns
