"""Finds the source, target and weight among the columns of an edge list."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.building import sides
from netmoments.readers.building.policy import with_directions
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import ends
from netmoments.readers.tables.edges.ends import Column

SAMPLE_ROWS = 4000
_MOST_LISTED = 6


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None = None
    kind: int | None = None  # Gephi's Directed or Undirected


class Table(NamedTuple):
    """What is known of an edge list before it is read. `cells(i)` is a sample of column i, as text."""

    names: Sequence[Any] | None
    width: int
    cells: Callable[[int], Sequence[str]]
    partial: bool  # whether the sample leaves out rows
    declared: bool = False  # whether the format fixes the columns: the ends, the weight, then the time

    def column(self, i: int) -> Column:
        return Column(self.cells(i), self.names[i] if self.names else None)

    def title(self, i: int) -> str:
        return quoted(self.names[i]) if self.names and self.names[i] != "" else f"number {i + 1}"

    def titles(self, places: Sequence[int]) -> str:
        return ", ".join(map(self.title, places[:_MOST_LISTED])) + ", ..." * (len(places) > _MOST_LISTED)


def pick(table: Table, reading: Reading) -> Columns:
    """Choose columns by the user's word, else by their names, else by their values."""
    names = table.names or ()
    kind = naming.find(naming.KIND, names)
    if reading.columns is not None:
        chosen = [_position(column, table) for column in reading.columns]
        if len(set(chosen)) < len(chosen):
            raise ValueError("columns= names one column twice; give different ones")
        return Columns(chosen[0], chosen[1], chosen[2] if len(chosen) > 2 else None, kind)
    if table.width < 2:
        raise ValueError("an edge list needs two columns, but there is one; check the delimiter=")
    places = naming.named_ends(names) or _unnamed_ends(table, reading)
    if reading.two_mode is None and naming.two_mode_ends([names[place] for place in places if names]):
        reading.warn(f"Columns {table.titles(places)} seem to hold different kinds of node. {sides.REMEDY}")
    rest = [i for i in range(table.width) if i not in places]
    weight = next((i for i in rest if names and naming.matches(naming.WEIGHT, names[i])), None)
    if weight is None:
        weight = _guess_weight(table, [i for i in rest if i > max(places)], reading)
    if unused := [i for i in rest if i not in (weight, kind)]:
        reading.note(f"ignored columns: {table.titles(unused)}")
    return Columns(*places, weight, kind)


def _unnamed_ends(table: Table, reading: Reading) -> tuple[int, int]:
    if table.width == 2 or table.declared:
        return 0, 1
    if reading.two_mode and (named := naming.two_mode_ends(table.names or ())):
        return named
    columns = [table.column(i) for i in range(min(table.width, ends.MOST_COLUMNS))]
    source, target = ends.usual_places(columns) if reading.two_mode else ends.choose(columns, table.partial)
    if (source, target) == (0, 2) and columns[1].kind == "text":
        reading.note("the middle column is taken as the kind of link, as in SIF files; columns= chooses others")
    elif table.names or (source, target) != (0, 1):
        reading.note(
            f"columns {table.title(source)} and {table.title(target)} are taken as the ends; columns= chooses others"
        )
    elif len(columns[0].cells) > 4 and columns[0].numbers_rows:
        reading.note("the first column counts the rows but is read as the source; columns=(1, 2) skips it")
    return source, target


def _guess_weight(table: Table, later: list[int], reading: Reading) -> int | None:
    """The one column after the ends that could be a weight. Where several could, none may delete an edge."""
    if table.names:
        later = [i for i in later if not naming.matches(naming.NOT_A_WEIGHT, table.names[i])]
    columns = {i: table.column(i) for i in later[: 1 if table.declared else ends.MOST_COLUMNS]}
    wanted = reading.needs_weights or table.declared
    candidates = [i for i, column in columns.items() if column.numeric and (wanted or not _counts_time(column))]
    if not table.names and candidates[:1] != later[:1]:
        return None
    if len(candidates) > 1 and not wanted:
        reading.note(f"columns {table.titles(candidates)} could be weights; none is used unless columns= names it")
        if any((columns[i].values < 0).any() for i in candidates[:1]):
            reading.warn(f"Column {table.title(candidates[0])} is signed, and its negative rows count as edges too.")
        return None
    if len(candidates) > 1 and table.names:
        raise ValueError(f"threshold= could apply to {table.titles(candidates)}; name the ends and one in columns=")
    if candidates:
        reading.note(f"column {table.title(candidates[0])} is taken as the weight; columns= chooses another or none")
        reading.guessed_weight = None if table.declared else table.title(candidates[0])
    return candidates[0] if candidates else None


def _counts_time(column: Column) -> bool:
    """Whole numbers that rise from 0 in several steps are a clock, and so are the seconds since 1970."""
    from_zero = column.kind == "integer" and column.rising and column.values[0] == 0
    return column.is_time or (from_zero and len(column.counts) > 2 and len(column.cells) > 4)


def _position(column: str | int, table: Table) -> int:
    if table.names is not None and column in table.names:
        return table.names.index(column)
    if isinstance(column, int) and 0 <= column < table.width:
        return column
    known = f"{', '.join(map(quoted, table.names[:12]))} or " if table.names else ""
    raise ValueError(f"there is no column {quoted(column)}; choose from {known}positions 0 to {table.width - 1}")


def with_kinds(arcs: Arcs, kinds: list[str], of_row: Array | slice, reading: Reading) -> Arcs:
    """Apply Gephi's Type column, if that is what it is. Its cells are `kinds[of_row]`."""
    spelled = {str(kind).lower() for kind in set(kinds)}
    if spelled != {"undirected"} and "directed" not in spelled:
        return arcs
    return with_directions(arcs, np.array([str(kind).lower() != "undirected" for kind in kinds])[of_row], reading)
