"""Reads an edge list: its header, the choice of its columns, and then its rows."""

import array
import collections
import dataclasses
import functools
import itertools
import math
import re
from collections.abc import Iterator

import numpy as np

from netmoments._text import quoted
from netmoments.network import Network
from netmoments.readers.building import labels
from netmoments.readers.building.policy import build
from netmoments.readers.building.values import sign_in
from netmoments.readers.reading import Arcs, Reading, check_size
from netmoments.readers.tables.cells import check_separators
from netmoments.readers.tables.edges import bulk, columns, header
from netmoments.readers.tables.edges.header import Declared, Rows
from netmoments.readers.tables.names import is_no_node
from netmoments.readers.tables.text import Row, TextTable, as_number

_WORTH_A_KERNEL = 1 << 18  # bytes


class EdgeList:
    """A table as it would be read as edges. `head` is the first few of `rows()`, and `text` is None for a workbook.

    It notes its guesses in a copy of the `reading`, as another reading of the table may yet be chosen.
    """

    def __init__(self, head: list[Row], rows: Rows, text: TextTable | None, reading: Reading) -> None:
        reading = dataclasses.replace(reading, notes=[*reading.notes], warnings=[*reading.warnings])
        declared = declared_in(text, reading)
        sizes = not reading.two_mode and header.size_line(head, functools.partial(_count_rows, rows, text), reading)
        if sizes:
            reading.note(
                f"line {head[0].line} is taken as the numbers of nodes and edges; header=False reads it as an edge"
            )
            declared, head, reading.header = declared._replace(nodes=sizes[0], edges=sizes[1]), head[1:], False
        top = head[0].cells if header.is_first_row(head, rows, reading) else None
        body = head[top is not None :]
        if not body and reading.n_nodes is None and reading.nodes is None and declared.nodes is None:
            raise ValueError("the file has a header but no edges; for a network without edges give n_nodes=")
        if len(head) == len(body) == 1 and _width(body) > 4 and reading.columns is None:
            raise ValueError("it has a single row, which seems to be the header of a matrix; add the other rows")
        names, width = _names_and_width(top, body or head, text, reading)
        self._all_rows, self._text, self._reading, self._declared = rows, text, reading, declared
        self._top, self._first_line = top, body[0].line if body else None
        sample, partial = _sample(self._rows(), text, width) if width > 2 else ([row.cells for row in body], True)
        sample = [row + [""] * (max(width, 2) - len(row)) for row in sample if row != top]
        self.table = columns.Table(names, width, lambda i: [row[i] for row in sample], partial, declared.konect)

    def _rows(self) -> Iterator[Row]:
        return (row for row in self._all_rows() if row.line >= (self._first_line or math.inf))

    def read(self) -> Network:
        text, reading, declared, width = self._text, self._reading, self._declared, self.table.width
        has_attributes, arcs = text and text.attributes, None
        chosen = columns.Columns(0, 1, 2) if has_attributes else columns.pick(self.table, reading)
        if text and self._first_line and len(text.data) > _WORTH_A_KERNEL and not (declared.two_mode or has_attributes):
            arcs = bulk.read(text, self._top, self._first_line, width, chosen, declared, reading)
        if arcs is None:
            spaced = text is not None and text.delimiter == " "
            arcs = _row_by_row(self._rows(), self._top, width, spaced, chosen, declared, reading)
        if declared.edges is not None and arcs.sources.size < declared.edges:
            raise ValueError(
                f"it declares {declared.edges:,} edges but lists {arcs.sources.size:,}, so it seems truncated; "
                "get the whole file, or correct the declaration"
            )
        if arcs.directed is None:
            arcs.directed = declared.directed
        if declared.two_mode:
            arcs.is_column = np.bincount(arcs.targets, minlength=arcs.n_nodes) > 0
        return build(arcs, reading)


def declared_in(text: TextTable | None, reading: Reading) -> Declared:
    declared = header.in_comments(text.comments if text else [])
    check_size(declared.nodes or 0, declared.edges or 0)
    if not reading.two_mode:
        return declared
    reading.shape = reading.shape or declared.shape
    return declared._replace(nodes=None, two_mode=False)


def _count_rows(rows: Rows, text: TextTable | None, expected: int) -> int:
    if text is None or len(text.data) <= _WORTH_A_KERNEL:
        return sum(1 for _ in rows())
    n_lines = text.data.count(b"\n") + 1
    near = expected <= n_lines <= expected + len(text.comments) + 100
    return len(re.findall(rb"(?m)^[ \t]*[0-9]", text.data)) if near else n_lines


def _width(rows: list[Row]) -> int:
    """The usual number of cells, less the columns at the right that are always blank."""
    usual = collections.Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    return min(usual, max(i + 1 for row in rows for i, cell in enumerate(row.cells) if cell))


def _names_and_width(
    top: list[str] | None, body: list[Row], text: TextTable | None, reading: Reading
) -> tuple[list[str] | None, int]:
    width = _width(body)
    if top is None:
        return (header.in_a_comment(text, width) if text and reading.header is None else None), width
    if len(top) == width - 1 and all(len(row.cells) == width for row in body):
        return _with_a_missing_name(top, body, reading), width
    named = max(i + 1 for i, name in enumerate(top) if name)
    return top, max(named, min(width, len(top)))


def _with_a_missing_name(top: list[str], body: list[Row], reading: Reading) -> list[str]:
    """R gives its row names no heading. They never repeat, and are not the nodes."""
    first, second = ([row.cells[place] for row in body] for place in (0, 1))
    cause = f"header has {len(top)} names but the rows have {len(top) + 1} cells"
    remedy = "name every column, and put any number with a decimal comma in quotes"
    if len(set(first)) < len(first):
        if reading.columns is None:
            raise ValueError(f"the {cause}; {remedy}, or give columns=")
        return [*top, ""]
    if set(first) & set(second) and first != [str(number + 1) for number in range(len(first))]:
        reading.warn(f"The {cause}, so the first is taken as R's row names. If it holds nodes, {remedy}.")
    return ["", *top]


def _sample(rows: Iterator[Row], text: TextTable | None, width: int) -> tuple[list[list[str]], bool]:
    """All rows of a short list; of a long one its first rows and, as it may be sorted, rows from all over it."""
    size = columns.sample_size(width)
    sample = [row.cells for row in itertools.islice(rows, size + 1)]
    if len(sample) <= size:
        return sample, False
    kept = sample[: size // 10]
    if text is None:
        rest = sample[len(kept) :] + [row.cells for row in rows]
        return kept + rest[:: max(len(rest) // size, 1)], True
    spread = [cells for cells in text.spread_rows(size, 2 * len(kept)) if len(cells) == len(kept[0])]
    return (kept + spread if spread else sample), True


def _row_by_row(
    rows: Iterator[Row],
    top: list[str] | None,
    width: int,
    spaced: bool,
    chosen: columns.Columns,
    declared: Declared,
    reading: Reading,
) -> Arcs:
    number: dict[str, int] = {}
    sources, targets, weights, kinds = array.array("q"), array.array("q"), array.array("d"), []
    marked: list[str] = []  # the weights that hold a comma or a point
    for line, cells in rows:
        if cells == top:
            reading.note("a repeat of the header is skipped")
            continue
        if len(cells) != width:
            if any(cells[width:]) or spaced or (top is None and len(cells) < width):
                raise ValueError(
                    f"line {line} has {len(cells)} fields where others have {width}; mend it, quote names that "
                    "hold the delimiter, or give format='adjlist' for lists of neighbours"
                )
            cells = cells + [""] * width
        source, target = cells[chosen.source], cells[chosen.target]
        if not source or not target:
            raise ValueError(
                f"line {line} lacks an end of its edge; mend it, "
                "filling in any merged cells, and count isolated nodes with n_nodes="
            )
        if declared.two_mode:
            source, target = f"left {source}", f"right {target}"
        sources.append(number.setdefault(source, len(number)))
        targets.append(number.setdefault(target, len(number)))
        if chosen.weight is not None:
            weights.append(_weight(cells[chosen.weight], line, reading))
            if reading.needs_weights and not cells[chosen.weight].isdecimal():
                marked.append(cells[chosen.weight])
        if chosen.kind is not None:
            kinds.append(cells[chosen.kind])
    check_separators(marked, 0, reading)
    for name in filter(is_no_node, [*itertools.islice(number, 2), *itertools.islice(reversed(number), 2)]):
        if sources.count(number[name]) + targets.count(number[name]) == 1:
            raise ValueError(f"the row with {quoted(name)} looks like totals or a note rather than an edge; remove it")
    if declared.two_mode:
        reading.note("the network is two-mode, so its two sets of nodes are kept apart")
    arcs = labels.from_text(list(number), np.array(sources), np.array(targets), reading, declared.nodes)
    arcs.weights = None if chosen.weight is None else np.array(weights)
    return columns.with_kinds(arcs, kinds, slice(None), reading)


def _weight(cell: str, line: int, reading: Reading) -> float:
    weight = (
        math.nan if not cell or cell in reading.na_values else as_number(str(sign_in(cell)) if reading.signed else cell)
    )
    if weight is None or math.isinf(weight) or (math.isnan(weight) and not reading.missing):
        raise ValueError(
            f"line {line} has {quoted(cell)} where its weight should be; mend it, name just the two ends in columns=, "
            "or say with missing= and na_values= what an unknown tie becomes"
        )
    return weight
