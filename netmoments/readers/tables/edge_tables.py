"""Edge lists written as tables."""

import array
import collections
import io
import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers import labels
from netmoments.readers.policy import Arcs, Reading, build, check_size
from netmoments.readers.tables import _numbers, columns
from netmoments.readers.tables.text import Row, TextTable, as_number

Rows = Callable[[], Iterator[Row]]
_WORTH_A_KERNEL, _BYTES_AT_A_TIME = 1 << 18, 1 << 26
_HEADER_WORDS = re.compile(
    r"(?i)(node|vertex|name|id|user|person|actor|author|friend|gene|protein|start|end|head|tail|parent|child"
    r"|von|nach|quelle|ziel|de|cible|origen|destino|[abijuvxy])([\s_.-]?(id|name|[ab]))?"
)


class _Declared(NamedTuple):
    """What SNAP's and KONECT's comments say."""

    nodes: int | None = None
    edges: int | None = None
    directed: bool | None = None
    two_mode: bool = False


def _declared(comments: list[str]) -> _Declared:
    text = "\n".join(comments)
    if konect := re.match(r"% *(sym|asym|bip)\b.*(?:\n% *(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})\s*$)?", text, re.M):
        two_mode = konect[1] == "bip"
        nodes = konect[3] and int(konect[3]) + two_mode * int(konect[4])
        return _Declared(nodes or None, int(konect[2]) if konect[2] else None, konect[1] == "asym", two_mode)

    def count(word: str) -> int | None:
        found = re.search(rf"(?i)\b(?:{word})\s*[:=]\s*(\d{{1,3}}(?:,\d{{3}})+|\d{{1,30}})\b", text)
        return int(found[1].replace(",", "")) if found else None

    kind = re.search(r"(?im)^# *(un)?directed graph(?! \(each unordered)", text)
    return _Declared(count("nodes|vertices"), count("edges"), not kind[1] if kind else None)


def read_edges(head: list[Row], rows: Rows, text: TextTable | None, reading: Reading) -> Network:
    declared = _declared(text.comments if text else [])
    check_size(declared.nodes or 0, declared.edges or 0)
    if not head:
        if declared.nodes is None or declared.edges:
            raise ValueError("the file is empty, apart from comments and blanks")
        return build(Arcs(declared.nodes, np.empty(0, int), np.empty(0, int)), reading)
    if (size_line := _size_line(head)) is not None:
        reading.note(f"line {head[0].line} is taken as the numbers of nodes and edges")
        declared, head = declared._replace(nodes=size_line[0], edges=size_line[1]), head[1:]
    names = head[0].cells if _has_header(head, rows, reading) else None
    body = head[names is not None :]
    if not body and reading.n_nodes is None and declared.nodes is None:
        raise ValueError("the file has a header but no edges; for a network without edges give n_nodes=")
    width = _width(body or head)
    if len(head) == len(body) == 1 and width > 4 and reading.columns is None:
        raise ValueError("it has a single row, which seems to be the header of a matrix; add the other rows")
    if names is not None:
        named = max(i + 1 for i, name in enumerate(names) if name)
        if len(names) == width - 1 and all(len(row.cells) == width for row in body):
            names = ["", *names]  # R gives its row names no heading
        else:
            width = max(named, min(width, len(names)))

    def numeric(i: int) -> bool:
        cells = [row.cells[i] for row in body if row.cells[i:] and row.cells[i]]
        return 2 * sum(as_number(cell) is not None for cell in cells) > len(cells)

    if text and text.attributes:
        chosen = columns.Columns(0, 1, 2)
    elif names is None and reading.columns is None and width > 2 and _numbered(body) and not numeric(1):
        chosen = columns.pick(["", *range(2, width + 1)], width, numeric, reading)
    elif names is None and reading.columns is None and width == 3 and _names_a_relation(body) and not numeric(2):
        reading.note("the middle column is taken as the kind of link, as in SIF files; columns= chooses others")
        chosen = columns.Columns(0, 2)
    else:
        chosen = columns.pick(names, width, numeric, reading)
    first_line = body[0].line if body else math.inf
    arcs = None
    if text and body and len(text.data) > _WORTH_A_KERNEL and not declared.two_mode and not text.attributes:
        arcs = _plain_integers(text, body, width, chosen, declared, reading)
    if arcs is None:
        remaining = (row for row in rows() if row.line >= first_line)
        spaced = text is not None and text.delimiter == " "
        arcs = _row_by_row(remaining, head[0].cells if names else None, width, spaced, chosen, declared, reading)
    if declared.edges is not None and arcs.sources.size < declared.edges:
        raise ValueError(
            f"it declares {declared.edges:,} edges but lists {arcs.sources.size:,}, so it seems truncated; "
            "get the whole file, or correct the declaration"
        )
    if names is None:
        _note_doubts(body, arcs, chosen, reading)
    if arcs.directed is None:
        arcs.directed = declared.directed
    return build(arcs, reading)


def _width(rows: list[Row]) -> int:
    """The usual number of cells, less the columns at the right that are always blank."""
    usual = collections.Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    return min(usual, max(i + 1 for row in rows for i, cell in enumerate(row.cells) if cell))


def _numbered(body: list[Row]) -> bool:
    firsts = [row.cells[0] for row in body]
    return len(body) > 2 and any(firsts == [str(i + k) for i in range(len(body))] for k in (0, 1))


def _names_a_relation(body: list[Row]) -> bool:
    """Whether the first and third columns share names, and the second shares none with the first."""
    first, middle, last = ({cell for row in body for cell in row.cells[i : i + 1]} for i in range(3))
    return bool(first & last) and not first & middle


def _size_line(head: list[Row]) -> tuple[int, int] | None:
    """A first line `n n m` above rows of two, as in Matrix Market files that lost their banner."""
    top = head[0].cells
    sizes = len(top) == 3 and top[0] == top[1] and all(map(labels.INTEGER.fullmatch, top))
    if sizes and {len(row.cells) for row in head[1:]} == {2}:
        return check_size(int(top[0]), int(top[2])), int(top[2])
    return None


def _note_doubts(body: list[Row], arcs: Arcs, chosen: columns.Columns, reading: Reading) -> None:
    top = body[0].cells
    counts_edges = reading.header is None and top[1] == str(arcs.sources.size - 1)
    if counts_edges and (labels.as_integer(top[0]) or 0) >= arcs.n_nodes - 2 > 2:
        reading.note(
            f"line {body[0].line} is read as an edge, but could be the numbers of nodes and edges; "
            "if so, give header=True and n_nodes="
        )
    if reading.columns is None and chosen.weight == 2 and len(body) > 4 and _numbered(body):
        reading.note("the first column counts the rows but is read as the source; columns=(1, 2) skips it")


def _has_header(head: list[Row], rows: Rows, reading: Reading) -> bool:
    if reading.header is not None:
        return reading.header
    top, body = head[0].cells, head[1:]
    if reading.columns and all(column in top for column in reading.columns):
        return True
    if not top[0] and len(top) > 2:
        return True
    ends = columns.named_ends(top)
    seen = {cell for row in body if row.cells != top for cell in row.cells}
    if ends and not any(top[end] in seen for end in ends):
        return True
    if not body or len(top) < 2:
        return False
    over_numbers = [
        as_number(cell) is None and all(row.cells[i:] and as_number(row.cells[i]) is not None for row in body)
        for i, cell in enumerate(top)
        if cell
    ]
    if (over_numbers[:2] == [True, True] or any(over_numbers[2:])) and not seen & set(top[:2]):
        reading.note(f"line {head[0].line} is taken as the header")
        return True
    if all(labels.as_integer(cell) is not None for row in head for cell in row.cells[:2]) or seen & set(top[:2]):
        return False
    return _is_lone_header(head[0], rows, reading)


def _is_lone_header(first: Row, rows: Rows, reading: Reading) -> bool:
    """Decide on a first row of two names that may occur nowhere else: a header, or an isolated edge."""
    pair = first.cells[:2]
    later = [row.cells[:2] for row in rows() if row.line > first.line and row.cells != first.cells]
    uses = collections.Counter(cell for cells in later for cell in cells)
    stems = {_stem(cell) for cell in pair}
    if uses[pair[0]] or uses[pair[1]] or stems <= set(map(_stem, uses)):
        return False
    mention = f"line {first.line} ({quoted(pair[0])}, {quoted(pair[1])})"
    letters = all(len(cell) == 1 for cell in (*pair, *uses))
    if not letters and (len(stems) == 1 or all(_HEADER_WORDS.fullmatch(stem) for stem in stems)):
        reading.note(f"{mention} is taken as the header; header=False reads it as an edge")
        return True
    if letters or len(later) < 5 or any(all(uses[cell] == 1 for cell in cells) for cells in later):
        reading.note(f"{mention} is read as an edge; header=True skips it")
        return False
    raise ValueError(f"{mention} could be a header or an isolated edge; give header=True or header=False")


def _stem(label: str) -> str:
    return re.sub(r"[\s_.-]*[0-9]+$|[\s_.-][A-Za-z]$", "", label)


def _row_by_row(
    rows: Iterator[Row],
    header: list[str] | None,
    width: int,
    spaced: bool,
    chosen: columns.Columns,
    declared: _Declared,
    reading: Reading,
) -> Arcs:
    number: dict[str, int] = {}
    sources, targets, weights, kinds = array.array("q"), array.array("q"), array.array("d"), []
    line, cells = 0, [""]
    for line, cells in rows:
        if cells == header:
            reading.note("a repeat of the header is skipped")
            continue
        if len(cells) != width:
            if any(cells[width:]) or spaced or (header is None and len(cells) < width):
                raise ValueError(
                    f"line {line} has {len(cells)} fields where others have {width}; mend it, quote names that "
                    "hold the delimiter, or give format='adjlist' for lists of neighbours"
                )
            cells = cells + [""] * width
        source, target = cells[chosen.source], cells[chosen.target]
        if not source or not target:
            raise ValueError(f"line {line} lacks an end of its edge; mend it, and count isolated nodes with n_nodes=")
        if declared.two_mode:
            source, target = f"left {source}", f"right {target}"
        sources.append(number.setdefault(source, len(number)))
        targets.append(number.setdefault(target, len(number)))
        if chosen.weight is not None:
            weight = as_number(cells[chosen.weight])
            if weight is None or not math.isfinite(weight):
                raise ValueError(
                    f"line {line} has {quoted(cells[chosen.weight])} where its weight should be; mend it, "
                    "or name just the two ends in columns="
                )
            weights.append(weight)
        if chosen.kind is not None:
            kinds.append(cells[chosen.kind])
    totals = sources and re.fullmatch(r"(?i)(grand )?(totals?|sum|summe):?", cells[0])
    if totals and sources.count(sources[-1]) == 1 and sources[-1] not in targets:
        raise ValueError(f"line {line} looks like a row of totals rather than an edge; remove it")
    if declared.two_mode:
        reading.note("the network is two-mode, so its two sets of nodes are kept apart")
    arcs = labels.from_text(list(number), np.array(sources), np.array(targets), reading, declared.nodes)
    arcs.weights = None if chosen.weight is None else np.array(weights)
    return columns.with_kinds(arcs, kinds)


def _plain_integers(
    text: TextTable, body: list[Row], width: int, chosen: columns.Columns, declared: _Declared, reading: Reading
) -> Arcs | None:
    """Parse a large, regular list of integer labels quickly. None leaves it to the careful path."""
    if chosen.kind is not None or not text.delimiter.isascii():
        return None
    data, stream = text.data, io.BytesIO(text.data)
    for _ in range(body[0].line - 1):
        if b"\r" in stream.readline().rstrip(b"\r\n"):
            return None
    roles = np.full(width, _numbers.IGNORED)
    for column, role in zip(chosen, (_numbers.SOURCE, _numbers.TARGET, _numbers.WEIGHT), strict=False):
        roles[column if column is not None else slice(0)] = role
    room = len(data) // (2 * width) + 1  # pages that are never written cost nothing
    sources, targets = np.empty(room, np.uint32), np.empty(room, np.uint32)
    weights = np.empty(0 if chosen.weight is None else room)
    start, rows, exact = stream.tell(), 0, True
    while start < len(data):
        stop = data.rfind(b"\n", start, start + _BYTES_AT_A_TIME) + 1
        part = memoryview(data)[start:stop] if stop else data[start:] + b"\n"
        outputs = sources[rows:], targets[rows:], weights[rows:]
        more, sure = _numbers.parse(np.frombuffer(part, np.uint8), ord(text.delimiter), roles, *outputs)
        if more == _numbers.TOO_LARGE:
            sources, targets = _widened(sources, rows), _widened(targets, rows)
            continue
        if more == _numbers.IRREGULAR:
            return None
        start, rows, exact = stop or len(data), rows + more, exact and sure
    if not exact and reading.threshold and np.isclose(weights[:rows], reading.threshold, 1e-13, 0).any():
        return None
    arcs = labels.from_integers(sources[:rows], targets[:rows], reading, declared.nodes)
    arcs.weights = None if chosen.weight is None else weights[:rows]
    return arcs


def _widened(labels: Array, filled: int) -> Array:
    wide = np.empty(labels.size, np.int64)
    wide[:filled] = labels[:filled]
    return wide
