"""Finds the source, target and weight among the columns of an edge list."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.building import sides
from netmoments.readers.building.policy import with_directions
from netmoments.readers.building.values import are_sign_words
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import ends
from netmoments.readers.tables.edges.ends import Column

_SAMPLE_ROWS, _FEWEST_SAMPLE_ROWS, _SAMPLE_CELLS = 4000, 60, 100_000
_MOST_LISTED = 6


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None = None
    kind: int | None = None  # Gephi's Directed or Undirected


@dataclasses.dataclass
class Table:
    """What is known of an edge list before it is read. `cells(i)` is a sample of column i, as text."""

    names: Sequence[Any] | None
    width: int
    cells: Callable[[int], Sequence[str]]
    partial: bool  # whether the sample leaves out rows
    declared: bool = False  # whether the format fixes the columns: the ends, the weight, then the time

    def __post_init__(self) -> None:
        self.column = functools.cache(lambda i: Column(self.cells(i), [*(self.names or ())[i:], None][0]))

    def columns(self) -> list[Column]:
        return [self.column(i) for i in range(min(self.width, ends.MOST_COLUMNS))]

    def title(self, i: int) -> str:
        return quoted(self.names[i]) if self.names and self.names[i] != "" else f"column {i}"

    def titles(self, places: Sequence[int]) -> str:
        return ", ".join(map(self.title, places[:_MOST_LISTED])) + ", ..." * (len(places) > _MOST_LISTED)

    def option(self, places: Sequence[int]) -> str:
        """The very argument that chooses these columns: by name where each has a plain one of its own."""
        names = list(self.names or ())
        chosen = [names[place] for place in places if max(places) < len(names)]
        are_plain = all(
            names.count(name) == 1 and name != "" and quoted(name) == f"'{name}'".replace(",", "") for name in chosen
        )
        return f"columns={tuple(chosen if chosen and are_plain else places)!r}"


def sample_size(width: int) -> int:
    return max(min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(width, 1)), _FEWEST_SAMPLE_ROWS)


def pick(table: Table, reading: Reading, always_say: bool = True) -> Columns:
    """Choose columns by the user's word, else by their names, else by their values."""
    names = table.names or ()
    kind = naming.find(naming.KIND, names)
    if reading.columns is not None:
        given = [_position(column, table) for column in reading.columns]
        if len(set(given)) < len(given):
            raise ValueError("columns= names one column twice; give different ones")
        return Columns(given[0], given[1], given[2] if len(given) > 2 else None, kind)
    if table.width < 2:
        raise ValueError(
            "an edge list needs two columns, but there is one; check the delimiter=, "
            "or if it is the vectorised triangle of a matrix, unfold it first"
        )
    places = places_of_ends(table, reading)
    rest = [i for i in range(table.width) if i not in places]
    titles = (naming.SIGN, naming.WEIGHT) if reading.signed else (naming.WEIGHT,)
    weight = next((i for title in titles for i in rest if names and naming.matches(title, names[i])), None)
    if weight is None:
        weight = _guess_weight(table, places, [i for i in rest if i > max(places)], reading)
    chosen, unused = Columns(*places, weight, kind), [i for i in rest if i not in (weight, kind)]
    if always_say or table.width > 2 or (names and not naming.named_ends(names)):
        reading.note(_described(table, chosen, unused, reading))
    _doubt_answers(table, unused, reading)
    if not naming.named_ends(names) and not table.declared:
        _doubt(table, chosen, unused, reading)
    return chosen


def places_of_ends(table: Table, reading: Reading) -> tuple[int, int]:
    names = table.names or ()
    places = naming.named_ends(names)
    if places and min(places) >= len(places) and ends.are_times(*map(table.column, places)):  # after two others
        places = None
    places = places or (naming.two_mode_ends(names) if reading.two_mode else None)
    if places is None and (table.width <= 2 or table.declared):
        places = 0, 1
    elif places is None:
        columns = table.columns()
        places = ends.of_two_modes(columns) if reading.two_mode else ends.choose(columns, table.partial)
    is_reversed = reading.directed and names[1:] and naming.direction(*(names[place] for place in places)) < 0
    return places[::-1] if is_reversed else places


def _described(table: Table, chosen: Columns, unused: list[int], reading: Reading) -> str:
    used = [place for place in chosen[:3] if place is not None]
    text = f"edge list: {table.title(chosen.source)} → {table.title(chosen.target)}"
    text += "" if chosen.weight is None else f", with the weight {table.title(chosen.weight)}"
    text += f"; {table.titles(unused)} not used" if unused else ""
    is_sif = chosen[:2] == (0, 2) and table.column(1).kind == "text" and not table.names
    text += ", as in SIF files" * is_sif
    text += f"; that is {table.option(used)}" if unused or reading.guessed_weight else ""
    is_guessed = reading.directed and table.names and not naming.named_ends(table.names)
    return text + (f"; {table.option([used[1], used[0], *used[2:]])} would reverse the arcs" if is_guessed else "")


def _doubt(table: Table, chosen: Columns, unused: list[int], reading: Reading) -> None:
    """Warn where the ends are a guess that leaves much unexplained."""
    places, source, target = chosen[:2], table.column(chosen.source), table.column(chosen.target)
    are_two_kinds = naming.two_mode_ends([source.name, target.name])
    if reading.two_mode is None and are_two_kinds:
        reading.warn(f"Columns {table.titles(places)} seem to hold different kinds of node. {sides.REMEDY}")
    left = {i: table.column(i) for i in unused[: ends.MOST_COLUMNS]}
    numbers = [i for i, own in left.items() if own.numeric and not (_counts_time(own) or own.numbers_rows)]
    of_words = [i for i, own in left.items() if own.kind == "text" and own.may_be_end and len(own.counts) > 1]
    doubted = numbers if len(numbers) > len(places) else []
    if reading.two_mode and not are_two_kinds:
        doubted += [i for i in of_words if not left[i].distinct and len(left[i].counts) > 2]
    elif source.numeric and target.numeric and not naming.NODE.fullmatch(naming.stem(source.name)):
        doubted += [i for i in of_words if i == 0 and left[i].distinct and not naming.is_series(left[i].cells)]
    if places == (0, 1) and table.width > 2 and len(source.cells) >= ends.FEWEST_ROWS and source.numbers_rows:
        reading.note(f"the source counts the rows; {table.option((1, 2))} skips it")
    if doubted:
        reading.warn(
            f"The table is read as an edge list, which leaves {table.titles(doubted)} unused. Give "
            f"{table.option(places)} if that is right, other columns if not, or format='matrix' and two_mode=True."
        )


def _doubt_answers(table: Table, unused: list[int], reading: Reading) -> None:
    """A column of two words may say which of the listed pairs are ties."""
    for i in unused[: ends.MOST_COLUMNS]:
        words = {cell.lower() for cell in table.column(i).cells}
        if len(words) == 2 and not table.column(i).numeric:
            doubt = (
                f"{table.title(i)} may say which pairs are edges; turn it into 1 and 0, or name the ends in columns="
            )
            reading.unused_weights = reading.unused_weights or doubt
            if words <= naming.ANSWERS:
                reading.warn(f"Every row is read as an edge, but {doubt}.")


def _guess_weight(table: Table, places: tuple[int, int], later: list[int], reading: Reading) -> int | None:
    """The one column after the ends that could be a weight. Where several could, none may delete an edge."""
    if table.names:
        later = [i for i in later if not naming.matches(naming.NOT_A_WEIGHT, table.names[i])]
    columns = {i: table.column(i) for i in later[: 1 if table.declared else ends.MOST_COLUMNS]}
    if reading.signed and len(words := [i for i, column in columns.items() if are_sign_words(column.cells)]) == 1:
        return words[0]
    wanted = reading.needs_weights or table.declared
    candidates = [i for i, column in columns.items() if column.numeric and (wanted or not _counts_time(column))]
    if not candidates or (not table.names and candidates[:1] != later[:1]):
        return None
    first, option = candidates[0], table.option([*places, candidates[0]])
    remedy = f"name one after the ends, as in {option}"
    if len(candidates) > 1 and not wanted:
        if (columns[first].values < 0).any():
            reading.warn(f"The values of {table.title(first)} are signed, and negative ones count as edges too.")
        if any((columns[i].values <= 0).any() for i in candidates):
            reading.unused_weights = f"{table.titles(candidates)} may say which pairs are edges; {remedy}"
        return None
    if len(candidates) > 1 and table.names:
        doubt = "the values could be" if reading.keeps_values else "threshold= could apply to"
        raise ValueError(f"{doubt} {table.titles(candidates)}; {remedy}")
    if reading.keeps_values and not table.declared and (len(candidates) > 1 or _counts_time(columns[first])):
        reading.warn(
            f"The values were taken from {table.title(first)}, which is a guess. If it is right, give {option}."
        )
    if not table.declared:
        reading.guessed_weight = table.title(first), f"{option} if it is, and {table.option(places)} if not"
    return first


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
