"""The careful reader of an edge list's rows, which takes whatever the fast one declines."""

import array
import collections
import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments.readers.building import labels
from netmoments.readers.fields import edge_types, selection
from netmoments.readers.fields.selection import Condition
from netmoments.readers.reading import Arcs, Owners, Reading
from netmoments.readers.tables.edges import columns, weights
from netmoments.readers.tables.edges.header import Declared
from netmoments.readers.tables.edges.table import EdgeTable
from netmoments.readers.tables.names import is_header_again, is_no_node
from netmoments.readers.tables.text import Row

USUAL_HEADINGS = {"source", "target", "from", "to"}  # with which the header of a joined file may open


class ReadingPlan(NamedTuple):
    """All that is settled before the rows are read."""

    table: EdgeTable
    chosen: columns.Columns
    conditions: Sequence[Condition]
    top: list[str] | None  # the header
    declared: Declared
    is_spaced: bool  # whether blanks part the cells, so that none can be empty
    has_fixed_cells: bool = False  # whether a longer row has its cells in the right columns, as in a workbook


def is_kept(cells: Sequence[str], conditions: Sequence[Condition]) -> bool:
    """Every condition sees every row, so that each knows the values of its column."""
    verdicts = [condition.holds(cells[condition.field.place or 0]) for condition in conditions]
    return all(verdicts)


def read(rows: Iterable[Row], plan: ReadingPlan, reading: Reading) -> tuple[Arcs, int]:
    """The arcs, and the number of rows before `where=` chose among them."""
    chosen = plan.chosen
    width = plan.table.width
    number_of: dict[str, int] = {}  # each label's, by its first appearance
    sources = array.array("q")
    targets = array.array("q")
    lines = array.array("q")  # of the values, for messages
    values: list[str] = []
    kinds: list[str] = []
    types: list[str] = []
    owner_of: dict[str, int] = {}  # each network's number, by its first appearance
    owners = array.array("q")
    rows_of_owner: dict[int, int] = collections.defaultdict(int)
    in_other_rows: set[str] = set()  # the labels in the rows that where= leaves out
    values_left_out: set[str] = set()
    headings = {cell.casefold() for cell in plan.top} | USUAL_HEADINGS if plan.top else set()
    has_values = chosen.weight is not None or chosen.edge_type is not None
    n_rows = 0
    for line, cells in rows:
        if cells[0].casefold() in headings and _repeats_the_header(cells, line, plan):
            reading.note("a repeat of the header is skipped")
            continue
        if len(cells) != width:
            cells = _padded(cells, line, plan)
        n_rows += 1
        source, target = cells[chosen.source], cells[chosen.target]
        is_whole = bool(source and target)
        if plan.declared.two_mode:
            source, target = f"left {source}", f"right {target}"
        owner = 0 if chosen.owner is None else owner_of.setdefault(cells[chosen.owner], len(owner_of))
        rows_of_owner[owner] += 1
        if plan.conditions and not is_kept(cells, plan.conditions):
            in_other_rows.update((source, target))
            if chosen.weight is not None:
                values_left_out.add(cells[chosen.weight])
            continue
        if not is_whole:
            if reading.missing == "unknown":
                raise ValueError(f"line {line} lacks an end of its edge; write NA there if that node reported no ties")
            raise ValueError(
                f"line {line} lacks an end of its edge; mend it, "
                "filling in any merged cells, and count isolated nodes with n_nodes="
            )
        sources.append(number_of.setdefault(source, len(number_of)))
        targets.append(number_of.setdefault(target, len(number_of)))
        if chosen.weight is not None:
            values.append(cells[chosen.weight])
        if chosen.edge_type is not None:
            types.append(cells[chosen.edge_type])
        if has_values:
            lines.append(line)
        if chosen.kind is not None:
            kinds.append(cells[chosen.kind])
        if chosen.owner is not None:
            owners.append(owner)
    if plan.conditions:
        selection.say_what_is_kept(len(sources), n_rows, plan.conditions, reading)
        selection.say_what_is_lost(len(in_other_rows - {""} - number_of.keys()), reading)
    edge_values = None
    if chosen.weight is not None:
        field = plan.table.fields[chosen.weight]
        edge_values = weights.read(values, field, lambda row: f"line {lines[row]}", reading, sorted(values_left_out))
    _refuse_totals(number_of, sources, targets)
    if plan.declared.two_mode:
        reading.note("the network is two-mode, so its two sets of nodes are kept apart")
    arcs = labels.from_text(list(number_of), np.array(sources), np.array(targets), reading, plan.declared.nodes)
    arcs.weights = edge_values
    if chosen.edge_type is not None:
        arcs.types = edge_types.types_in(types, plan.table.title(chosen.edge_type), lambda row: f"line {lines[row]}")
    if chosen.owner is not None:
        arcs.owners = Owners(list(owner_of), np.array(owners), np.array(list(rows_of_owner.values())))
    return columns.with_kinds(arcs, kinds, slice(None), reading), n_rows


def _refuse_totals(number_of: dict[str, int], sources: Sequence[int], targets: Sequence[int]) -> None:
    """A label such as `Total` is no node if it is among the first or last to appear, and appears just once."""
    outermost = [*itertools.islice(number_of, 2), *itertools.islice(reversed(number_of), 2)]
    for name in filter(is_no_node, outermost):
        if sources.count(number_of[name]) + targets.count(number_of[name]) == 1:
            raise ValueError(f"the row with {quoted(name)} looks like totals or a note rather than an edge; remove it")


def _repeats_the_header(cells: list[str], line: int, plan: ReadingPlan) -> bool:
    """Short headings such as `a, b` may be the names of nodes too, so only their very copy counts.

    Numbers such as pandas' `0, 1` are far likelier to be an edge than a second header.
    """
    header = plan.top or []
    if all(cell.isdecimal() for cell in header):
        return False
    are_short = all(len(cell) < 2 for cell in header)
    return cells == header if are_short else is_header_again(cells, header, f"line {line}")


def _padded(cells: list[str], line: int, plan: ReadingPlan) -> list[str]:
    """Fill out a row of another width, unless its cells may have slipped into the wrong columns."""
    width = plan.table.width
    is_too_long = any(cells[width:]) and not plan.has_fixed_cells
    is_too_short = plan.top is None and len(cells) < width
    if is_too_long or is_too_short or plan.is_spaced:
        raise ValueError(
            f"line {line} has {len(cells)} fields where others have {width}; mend it, quote names that "
            "hold the delimiter, or give format='adjlist' for lists of neighbours"
        )
    return cells + [""] * width
