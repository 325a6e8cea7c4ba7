"""Reads an edge list: its header, the choice of its columns, and then its rows."""

import collections
import dataclasses
import functools
import math
import re
from collections.abc import Iterator

import numpy as np

from netmoments.network import Network
from netmoments.readers.building.policy import build
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields import selection
from netmoments.readers.fields.attributes import EdgeAttributes, chosen_edges
from netmoments.readers.reading import Arcs, Reading, check_size
from netmoments.readers.tables.edges import bulk, columns, header, konect, numbered_header, row_by_row
from netmoments.readers.tables.edges.header import Declared
from netmoments.readers.tables.edges.row_sample import Cells, RowSample, sampled_rows
from netmoments.readers.tables.edges.table import EdgeTable
from netmoments.readers.tables.source import RowSource
from netmoments.readers.tables.text import Row, TextTable, attributes_in

_WORTH_A_KERNEL = 1 << 18  # bytes


class EdgeList:
    """A table as it would be read as edges. `head` is the first few of `rows()`, and `text` is None for a workbook.

    It notes its guesses in a copy of the `reading`, as another reading of the table may yet be chosen. Unless it
    `is_whole`, the text is only the start of a longer list.
    """

    def __init__(
        self, head: list[Row], rows: RowSource, text: TextTable | None, reading: Reading, *, is_whole: bool = True
    ) -> None:
        reading = dataclasses.replace(reading, notes=[*reading.notes], warnings=[*reading.warnings])
        declared = declared_in(text, reading)
        count_rows = functools.partial(_count_rows, rows, text)
        sizes = None if reading.two_mode or not is_whole else header.size_line(head, count_rows, reading)
        if sizes:
            reading.note(
                f"line {head[0].line} is taken as the numbers of nodes and edges; header=False reads it as an edge"
            )
            declared = declared._replace(nodes=sizes[0], edges=sizes[1])
            head = head[1:]
            reading.header = False
        top = head[0].cells if header.is_first_row(head, rows, reading) else None
        if top is None:
            numbered_header.doubt(rows, text, reading)
        body = head if top is None else head[1:]
        if not body and reading.n_nodes is None and reading.nodes is None and declared.nodes is None:
            raise ValueError("the file has a header but no edges; for a network without edges give n_nodes=")
        if len(head) == len(body) == 1 and _width(body) > 4 and reading.columns is None:
            raise ValueError("it has a single row, which seems to be the header of a matrix; add the other rows")
        names, width = _names_and_width(top, body or head, text, reading)
        self._all_rows = rows
        self._text = text
        self.reading = reading
        self._declared = declared
        self._top = top
        self.first_line = body[0].line if body else None
        self._first_rows = body
        self._width = width
        sample = RowSample(self._sampled_rows)
        if not is_whole:  # the table outlives this list, and may be sent to workers
            sample.draw()
        self.table = EdgeTable(
            names, width, sample.cells, is_partial=lambda: not is_whole or sample.is_partial(), declared=declared.konect
        )

    def _sampled_rows(self) -> tuple[Cells, bool]:
        """The cells of some rows at the table's width, and whether others may be left out."""
        if self._width > 2:
            rows, is_partial = sampled_rows(self._rows(), self._text, self._width)
        else:  # there are no columns to choose among, so the first rows will do
            rows = [row.cells for row in self._first_rows]
            is_partial = True
        return [row + [""] * (max(self._width, 2) - len(row)) for row in rows if row != self._top], is_partial

    def _rows(self) -> Iterator[Row]:
        """The rows below the header."""
        return (row for row in self._all_rows() if row.line >= (self.first_line or math.inf))

    def read(self) -> Network:
        return build(*self.links())

    def links(self) -> tuple[Arcs, Reading]:
        """The arcs, and the reading with all that was found out on the way."""
        reading = self.reading
        declared = self._declared
        has_attributes = self._text is not None and self._text.attributes
        arcs, n_rows = self._with_attributes() if has_attributes else self._with_columns()
        declared.check_rows(n_rows)
        if arcs.directed is None:
            arcs.directed = declared.directed
        if declared.two_mode:
            arcs.is_column = np.bincount(arcs.targets, minlength=arcs.n_nodes) > 0
        if declared.konect and reading.columns is None and arcs.types is None:
            is_timed = declared.values == konect.DYNAMIC and self.table.width > 3
            times = [as_number(row.cells[3]) or 0.0 for row in self._kept_rows()] if is_timed else []
            arcs = konect.with_meaning(arcs, declared.values, times, reading)
        return arcs, reading

    def _kept_rows(self) -> Iterator[Row]:
        conditions = selection.conditions(self.table.fields, self.reading)
        return (row for row in self._rows() if row_by_row.is_kept(row.cells, conditions))

    def _with_columns(self) -> tuple[Arcs, int]:
        """The arcs, and the number of rows before `where=` chose among them."""
        return rows_by_plan(self._text, self.first_line, self._rows(), self.plan(), self.reading)

    def plan(self) -> row_by_row.ReadingPlan:
        """Choose the columns."""
        text = self._text
        reading = self.reading
        chosen, conditions = columns.pick(self.table, reading)
        return row_by_row.ReadingPlan(
            table=self.table,
            chosen=chosen,
            conditions=conditions,
            top=self._top,
            declared=self._declared,
            is_spaced=text is not None and text.is_spaced,
            has_fixed_cells=text is None and reading.columns is not None,
        )

    def _with_attributes(self) -> tuple[Arcs, int]:
        """The same for networkx's lists, whose third cell is a dictionary."""
        listed = list(self._rows())
        attributes = EdgeAttributes.of_mappings([attributes_in(row.cells[2]) for row in listed])
        kept, weights, types = chosen_edges(attributes, self.reading)
        plan = row_by_row.ReadingPlan(
            self.table, columns.Columns(0, 1), conditions=[], top=self._top, declared=self._declared, is_spaced=False
        )
        kept_rows = (listed[place] for place in np.arange(len(listed))[kept].tolist())
        arcs, _ = row_by_row.read(kept_rows, plan, self.reading)
        return dataclasses.replace(arcs, weights=weights, types=types), len(listed)


def rows_by_plan(
    text: TextTable | None, first_line: int | None, rows: Iterator[Row], plan: row_by_row.ReadingPlan, reading: Reading
) -> tuple[Arcs, int]:
    """The arcs of the `rows`, which are those of the text from its `first_line` on, and the number of the rows."""
    read_in_bulk = None
    is_for_a_kernel = not plan.declared.two_mode and plan.chosen.owner is None and plan.chosen.edge_type is None
    if text and first_line and len(text.data) > _WORTH_A_KERNEL and is_for_a_kernel:
        read_in_bulk = bulk.read(text, first_line, plan, reading)
    return read_in_bulk or row_by_row.read(rows, plan, reading)


def declared_in(text: TextTable | None, reading: Reading) -> Declared:
    """What the comments declare. With `two_mode=True` the sizes of the sides go to `reading.shape` instead."""
    declared = header.in_comments(text.comments if text else [])
    check_size(declared.nodes or 0, declared.edges or 0)
    if not reading.two_mode:
        return declared
    reading.shape = reading.shape or declared.shape
    return declared._replace(nodes=None, two_mode=False)


def _count_rows(rows: RowSource, text: TextTable | None, expected: int) -> int:
    """The number of rows. In a large file, the number of lines stands in for it unless that is near the `expected`."""
    if text is None or len(text.data) <= _WORTH_A_KERNEL:
        return sum(1 for _ in rows())
    n_lines = text.data.count(b"\n") + 1
    near = expected <= n_lines <= expected + len(text.comments) + 100
    return len(re.findall(rb"(?m)^[ \t]*[0-9]", text.data)) if near else n_lines


def _width(rows: list[Row]) -> int:
    """The usual number of cells, less the columns at the right that are always blank."""
    usual = collections.Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    return min(usual, max(place + 1 for row in rows for place, cell in enumerate(row.cells) if cell))


def _names_and_width(
    top: list[str] | None, body: list[Row], text: TextTable | None, reading: Reading
) -> tuple[list[str] | None, int]:
    """The names of the columns, from the header `top` or a comment, and how many columns there are."""
    width = _width(body)
    if top is None:
        return (header.in_a_comment(text, width) if text and reading.header is None else None), width
    if len(top) == width - 1 and all(len(row.cells) == width for row in body):
        return _with_a_missing_name(top, body, reading), width
    n_named = max(place + 1 for place, name in enumerate(top) if name)
    return top, max(n_named, min(width, len(top)))


def _with_a_missing_name(top: list[str], body: list[Row], reading: Reading) -> list[str]:
    """R gives its row names no heading. They never repeat, and are not the nodes."""
    first = [row.cells[0] for row in body]
    second = [row.cells[1] for row in body]
    cause = f"header has {len(top)} names but the rows have {len(top) + 1} cells"
    remedy = "name every column, and put any number with a decimal comma in quotes"
    if len(set(first)) < len(first):
        if reading.columns is None:
            raise ValueError(f"the {cause}; {remedy}, or give columns=")
        return [*top, ""]
    counts_rows = first == [str(number + 1) for number in range(len(first))]
    if set(first) & set(second) and not counts_rows:
        reading.warn(f"The {cause}, so the first is taken as R's row names. If it holds nodes, {remedy}.")
    return ["", *top]
