"""Reads an edge list: its header, the choice of its columns, and then its rows."""

import array
import collections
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
from netmoments.readers.reading import Arcs, Reading, check_size
from netmoments.readers.tables.edges import bulk, columns, header
from netmoments.readers.tables.edges.header import Declared, Rows
from netmoments.readers.tables.names import TOTALS
from netmoments.readers.tables.text import Row, TextTable, as_number

_WORTH_A_KERNEL = 1 << 18  # bytes


def read_edges(head: list[Row], rows: Rows, text: TextTable | None, reading: Reading) -> Network:
    """`head` is the first few of `rows()`. `text` is None for a workbook."""
    declared = header.in_comments(text.comments if text else [])
    check_size(declared.nodes or 0, declared.edges or 0)
    if reading.two_mode:
        reading.shape, declared = reading.shape or declared.shape, declared._replace(nodes=None, two_mode=False)
    if not head:
        if declared.nodes is None or declared.edges:
            raise ValueError("the file is empty, apart from comments and blanks")
        return build(Arcs(declared.nodes, np.empty(0, int), np.empty(0, int)), reading)
    if not reading.two_mode and (sizes := header.size_line(head, functools.partial(_count_rows, rows, text), reading)):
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
    first_line = body[0].line if body else math.inf

    def remaining() -> Iterator[Row]:
        return (row for row in rows() if row.line >= first_line)

    if text and text.attributes:
        chosen = columns.Columns(0, 1, 2)
    else:
        sample, partial = _sample(remaining(), text) if width > 2 else ([], False)
        sample = [row + [""] * (width - len(row)) for row in sample if row != top]
        table = columns.Table(names, width, lambda i: [row[i] for row in sample], partial, declared.konect)
        chosen = columns.pick(table, reading)
    arcs = None
    if text and body and len(text.data) > _WORTH_A_KERNEL and not declared.two_mode and not text.attributes:
        arcs = bulk.read(text, top, body[0].line, width, chosen, declared, reading)
    if arcs is None:
        spaced = text is not None and text.delimiter == " "
        arcs = _row_by_row(remaining(), top, width, spaced, chosen, declared, reading)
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
        return ["", *top], width  # R gives its row names no heading
    named = max(i + 1 for i, name in enumerate(top) if name)
    return top, max(named, min(width, len(top)))


def _sample(rows: Iterator[Row], text: TextTable | None) -> tuple[list[list[str]], bool]:
    """All rows of a short list; of a long one its first rows and, as it may be sorted, rows from all over it."""
    sample = [row.cells for row in itertools.islice(rows, columns.SAMPLE_ROWS + 1)]
    if len(sample) <= columns.SAMPLE_ROWS:
        return sample, False
    kept = sample[: columns.SAMPLE_ROWS // 10]
    if text is None:
        rest = sample[len(kept) :] + [row.cells for row in rows]
        return kept + rest[:: max(len(rest) // columns.SAMPLE_ROWS, 1)], True
    spread = [cells for cells in text.spread_rows(columns.SAMPLE_ROWS, 2 * len(kept)) if len(cells) == len(kept[0])]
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
    line, cells = 0, [""]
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
    totals = sources and TOTALS.fullmatch(cells[0])
    if totals and sources.count(sources[-1]) == 1 and sources[-1] not in targets:
        raise ValueError(f"line {line} looks like a row of totals rather than an edge; remove it")
    if declared.two_mode:
        reading.note("the network is two-mode, so its two sets of nodes are kept apart")
    arcs = labels.from_text(list(number), np.array(sources), np.array(targets), reading, declared.nodes)
    arcs.weights = None if chosen.weight is None else np.array(weights)
    return columns.with_kinds(arcs, kinds, slice(None), reading)
