"""UCINET's DL: full and half matrices, edge lists and node lists, with listed or embedded labels.

Of several matrices the first is read, or the one that `member=` names; or each is a type of edge.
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
_LAYOUTS |= {"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"}  # with 1 or 2 modes
# One phrase of the header: `DATA:`; a list of labels or word that they are embedded; a setting; or any other word.
_PHRASE = re.compile(
    r"""(?ix) (?P<data> data \s* : )
    | (?: (?P<owner> row|col|matrix|level ) (?:umn)? [ \t]+ )? labels \s* (?: (?P<list> : ) | =? \s* embedded \s* :? )
    | (?P<key> n[rcm]?|format|diagonal ) \b (?= (?P<joint> [\s=,]+ ) (?P<value> \w+ ) )
    | (?P<word> (?:"[^"]*")+ | [^\s,]+ )"""
)
_END_OF_LIST = re.compile(r"(?m)^[ \t]*[!|][ \t\r]*$")
Rows = list[list[str]]


def _words(text: str) -> list[str]:
    """The words between blanks or commas. One in double quotes may hold both."""
    return fields(re.sub(r'("[^"]*")|,', lambda match: f" {match[1] or ''} ", text))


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
        self.is_list = "list" in self.layout
        self.is_half = self.layout.endswith("half")
        self.height = self._size("nr", "n")
        self.width = self._size("nc", "n")
        self.n_matrices = self._size("nm") if "nm" in self.settings else 1
        sides = [sorted(map(str.casefold, self.labels[side])) for side in ("row", "col") if side in self.labels]
        do_sides_differ = self.height != self.width or (len(sides) == 2 and sides[0] != sides[1])
        self.two_mode = two_mode or do_sides_differ or self.layout.endswith("2")
        if self.two_mode and self.is_half:
            raise ValueError("a half matrix is symmetric and has one mode; export two modes as a fullmatrix")

    def _scan(self, text: str) -> int:
        """Collect the settings and the labels, and return where the data start."""
        place = 0
        open_list = None  # the labels that are being listed
        while phrase := _PHRASE.search(text, place):
            place = phrase.end()
            owner = (phrase["owner"] or "").lower()
            if phrase["data"]:
                return place
            if phrase["key"] and (open_list is None or _is_setting(phrase)):
                self.settings[phrase["key"].lower()] = phrase["value"].lower()
                place = phrase.end("value")
                open_list = None
            elif phrase["list"]:
                open_list = self.labels[owner] = []
            elif not (phrase["key"] or phrase["word"]):  # LABELS EMBEDDED
                self.embedded |= {owner} if owner else {"row", "col"}
            elif open_list is not None:
                open_list += fields(phrase[0])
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


def _is_setting(phrase: re.Match[str]) -> bool:
    """Among labels, a word such as `format` starts a setting only if what follows says so."""
    values = {"format": r"fm|[ul]h|[en]l\d|\w+(matrix|half|list|array)\w*", "diagonal": "present|absent"}
    return "=" in phrase["joint"] or bool(re.fullmatch(values.get(phrase["key"].lower(), ""), phrase["value"].lower()))


class _Nodes:
    """One set of nodes, named by their numbers from 1 or, if labels are embedded, by those."""

    def __init__(self, count: int, labels: list[str], embedded: bool, offset: int = 0) -> None:
        if len(labels) > count:
            raise ValueError(f"it has {len(labels):,} labels for {count:,} nodes; put those with blanks in quotes")
        self.count = count
        self.listed = labels
        self.offset = offset  # the number of its first node, as columns come after the rows
        self._embedded = embedded
        self._exact = {label: node for node, label in enumerate(labels)}
        self._folded = {label.casefold(): node for node, label in enumerate(labels)}
        self.respelled = ""  # a label that was matched only because DL ignores case

    def number(self, word: str) -> int:
        """The node that a word of the data names. A new embedded label is given the next number."""
        if self._embedded and word.casefold() not in self._folded:
            self._folded[word.casefold()] = self._exact[word] = len(self.listed)
            self.listed.append(word)
        if not self._embedded and word.isdecimal() and len(word) < 30:
            number = int(word) - 1
        elif (number := self._exact.get(word, -1)) < 0:
            number = self._folded.get(word.casefold(), -1)
            self.respelled = word
        if not 0 <= number < self.count:
            raise ValueError(f"{quoted(word)} is not one of the {self.count:,} declared nodes; mend it, or N")
        return number + self.offset

    def labels(self) -> list[str | int]:
        return [*self.listed, *range(len(self.listed) + 1, self.count + 1)]


def read(data: bytes, reading: Reading) -> Network:
    text = data.decode()
    header = _Header(text, bool(reading.two_mode))
    links = Links()
    body = text[header.end :]
    blocks = _lists(body, header) if header.is_list else _matrices(body, header)
    names = header.labels.get("matrix", header.labels.get("level", [])) + [""] * len(blocks)
    layers = list(zip(names, blocks, strict=False))
    is_layered = reading.signed and reading.member is None and len(layers) > 1
    signs = _signs_of_layers(names[: len(layers)], reading) if is_layered else None
    if reading.edge_types and reading.member is None:
        rows, columns = _read_relations(layers, header, links, reading)
    elif signs is None:
        rows, columns = _read_block(one_of(layers, reading), header, links, reading)
    else:
        rows, columns = _read_signed_layers(blocks, signs, header, links, reading)
    labels = rows.labels() + (columns.labels() if header.two_mode else [])
    if len(set(labels)) < len(labels) and header.two_mode and not reading.two_mode:
        labels = [f"{'left' if node < header.height else 'right'} {label}" for node, label in enumerate(labels)]
    arcs = links.arcs(len(labels), tuple(labels), reading, says_direction=False)
    needs_signs_of_its_own = is_layered and signs is None and not reading.signs
    if needs_signs_of_its_own and (arcs.weights is None or not (arcs.weights < 0).any()):
        raise ValueError(
            f"it holds {len(layers)} matrices, and the first has no negative tie; choose one with member=, or give "
            "signs= the sign of each by its name, and 0 for those to leave out"
        )
    is_column = np.arange(len(labels)) >= header.height if header.two_mode else None
    directed = False if reading.directed and header.is_half else None
    return build(dataclasses.replace(arcs, matrix=not header.is_list, is_column=is_column, directed=directed), reading)


def _read_block(block: Rows, header: _Header, links: Links, reading: Reading) -> tuple[_Nodes, _Nodes]:
    """Add the ties of one list or matrix to `links`, and return its rows and its columns."""
    read_ties = _read_list if header.is_list else _read_matrix
    return read_ties(block, header, links, reading)


def _read_relations(
    layers: list[tuple[str, Rows]], header: _Header, links: Links, reading: Reading
) -> tuple[_Nodes, _Nodes]:
    """Each matrix is a type of edge, under its name or else its number."""
    if header.is_list and header.embedded:
        raise ValueError("lists with embedded labels are read one at a time; choose one with member=")
    sides = []
    for number, (name, block) in enumerate(layers, 1):
        links.begin_relation(name or str(number))
        sides.append(_read_block(block, header, links, reading))
    return _in_one_order(sides)


def _in_one_order(sides: list[tuple[_Nodes, _Nodes]]) -> tuple[_Nodes, _Nodes]:
    """The rows and the columns that all the matrices have."""
    first_rows, first_columns = sides[0]
    if any(rows.labels() != first_rows.labels() for rows, _ in sides):
        raise ValueError("its matrices have their nodes in different orders; choose one with member=")
    return first_rows, first_columns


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
    if header.is_list and header.embedded:
        raise ValueError("lists with embedded labels are read one at a time; choose one with member=")
    reading.signs = None  # which has been used up on the matrices' names
    reading.note(f"{sum(map(bool, signs))} matrices are joined, each with the sign that its name gives")
    sides = []
    for block, sign in zip(blocks, signs, strict=True):
        layer = Links()
        sides.append(_read_block(block, header, layer, reading))
        links.add_with_sign(layer, sign)
    return _in_one_order(sides)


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
    words = _words(_END_OF_LIST.sub("", text))
    matrices = []
    n_used = 0
    # Even a half matrix has so many values. Testing that first keeps a false N from costing time or memory.
    fewest_values = max((header.height - 1) * header.width // 2, header.width - 1, 1)
    if len(words) >= header.n_matrices * fewest_values:
        n_row_labels = int("row" in header.embedded)
        sizes = [header.width if "col" in header.embedded else 0]
        sizes += [n_row_labels + len(header.columns_of(row)) for row in range(header.height)]
        for _ in range(header.n_matrices):
            rows = []
            for size in sizes:
                rows.append(words[n_used : n_used + size])
                n_used += size
            matrices.append(rows)
    if n_used != len(words) or not matrices:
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
                if header.is_half and source != targets[column]:
                    links.add(targets[column], source, cell)
    return rows, columns
