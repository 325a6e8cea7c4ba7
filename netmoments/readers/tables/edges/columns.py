"""Finds the source, target and weight among the columns of an edge list."""

from typing import NamedTuple

import numpy as np

from netmoments import diagnostics
from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.building import sides
from netmoments.readers.building.policy import with_directions
from netmoments.readers.fields import edge_types, selection
from netmoments.readers.fields.field import Field, named
from netmoments.readers.fields.selection import Condition
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import ends, weights
from netmoments.readers.tables.edges.table import EdgeTable

_FEW_VALUES = 3
_MANY_ROWS = 10


class Columns(NamedTuple):
    """The places of the columns that are used, from 0."""

    source: int
    target: int
    weight: int | None = None
    kind: int | None = None  # Gephi's Directed or Undirected
    owner: int | None = None  # the name of the row's network
    edge_type: int | None = None


def pick(table: EdgeTable, reading: Reading, always_say: bool = True) -> tuple[Columns, list[Condition]]:
    """Choose columns by the user's word, else by their names, else by their values. Also give those of `where=`."""
    reading.has_fields = True
    names = table.names or ()
    if table.width < 2 and reading.columns is None:
        raise ValueError(
            "an edge list needs two columns, but there is one; check the delimiter=, "
            "or if it is the vectorised triangle of a matrix, unfold it first"
        )
    conditions = selection.conditions(table.fields, reading)
    owner = _place_of_owners(table, reading)
    of_types = edge_types.named_field(table.fields, reading)
    places, weight = _given_columns(table, reading) if reading.columns is not None else (None, None)
    weight = _with_named_values(table, weight, reading)
    places = places or places_of_ends(table, reading, weight)
    if weight in places:
        raise ValueError(f"{table.title(weight or 0)} holds an end of the edges, and not their values; name another")
    if owner is not None and owner in (*places, weight):
        raise ValueError(f"{table.title(owner)} holds an end of the edges or their values; give by= another column")
    others = [field for field in table.fields if field.place not in (*places, owner)]
    if reading.edge_types and of_types is None:
        of_types = edge_types.only_candidate([field for field in others if field.place != weight], reading)
    edge_type = None if of_types is None else of_types.place
    if edge_type is not None and edge_type in (*places, weight, owner):
        raise ValueError(f"{table.title(edge_type)} has another role in the table; give edge_types= another column")
    others = [field for field in others if field is not of_types]
    if weight is None and reading.columns is None:
        weight = weights.find(table, places, others, reading)
    elif weight is None:
        weights.doubt_the_counts(others, reading)
    chosen = Columns(*places, weight, _of_directions(table, [*places, weight, owner, edge_type]), owner, edge_type)
    unused = [place for place in range(table.width) if place not in chosen]
    if reading.columns is None:
        selecting = [condition.field.place for condition in conditions]
        unused = [place for place in unused if place not in selecting]
        has_unfamiliar_names = names and not naming.named_ends(names)
        if always_say or table.width > 2 or has_unfamiliar_names:
            reading.note(_described(table, chosen, unused, reading))
        if weight is None or not reading.keeps_values:
            _doubt_answers(table, unused, reading)
        if not naming.named_ends(names) and not table.declared:
            _doubt_the_ends(table, chosen, unused, reading)
    if reading.missing == "unknown" and reading.columns is None:
        weights.doubt_the_gaps(table, places, chosen.weight, reading)
    selection.note_pooled_rows([table.fields[place] for place in unused], conditions, reading)
    return chosen, conditions


def _place_of_owners(table: EdgeTable, reading: Reading) -> int | None:
    """That of the column which `by=` names."""
    if reading.by is None:
        return None
    field = named(table.fields, reading.by, "by")
    field.names_networks = True
    if field.name is not None:
        reading.by = field.name  # by which a table of nodes has it too
    return field.place


def _given_columns(table: EdgeTable, reading: Reading) -> tuple[tuple[int, int], int | None]:
    """The places of the ends in `columns=`, and that of the weight if it has one."""
    given = [_position(column, table) for column in reading.columns or ()]
    if len(set(given)) < len(given):
        raise ValueError("columns= names one column twice; give different ones")
    return (given[0], given[1]), given[2] if len(given) > 2 else None


def _with_named_values(table: EdgeTable, weight: int | None, reading: Reading) -> int | None:
    """The place of the values that `weighted=` or `signed=` names; or else `weight`, the third of `columns=`."""
    if reading.value_field is None:
        return weight
    place = named(table.fields, reading.value_field, reading.value_option).place
    if weight not in (None, place):
        raise ValueError(f"columns= and {reading.value_option}= name different values; give just the ends in columns=")
    return place


def _of_directions(table: EdgeTable, taken: list[int | None]) -> int | None:
    """Gephi's column Type. Another of that name, which has other words, is a column like any other."""
    place = naming.find(naming.KIND, table.names or ())
    if place is None or place in taken or place >= table.width:
        return None
    words = {cell.lower() for cell in table.fields[place].cells}
    return place if words == {"undirected"} or "directed" in words or not words else None


def places_of_ends(table: EdgeTable, reading: Reading, weight: int | None = None) -> tuple[int, int]:
    """The places of the source and the target, by their names or else by their values.

    `weight` is a column that the user has named for the values, and that is therefore no end.
    """
    names = table.names or ()
    places = _named_ends(table, reading) or _guessed_ends(table, reading, weight)
    is_reversed = reading.directed and len(names) > 1 and naming.direction(names[places[0]], names[places[1]]) < 0
    return places[::-1] if is_reversed else places


def _named_ends(table: EdgeTable, reading: Reading) -> tuple[int, int] | None:
    names = table.names or ()
    if places := naming.named_ends(names):
        # In `person, firm, from, to` the last two may be years.
        are_times = min(places) >= 2 and ends.are_times(*map(table.column, places))
        if not are_times:
            return places
    return naming.two_mode_ends(names) if reading.two_mode else None


def _guessed_ends(table: EdgeTable, reading: Reading, weight: int | None) -> tuple[int, int]:
    if table.width <= 2 or table.declared:
        return 0, 1
    if twins := _twins_after_codes(table, weight):
        return twins
    free = [place for place in range(min(table.width, ends.MOST_COLUMNS)) if place != weight]
    free = [place for place in free if not (table.fields[place].names_networks or table.fields[place].is_of_types)]
    columns = list(map(table.column, free))
    try:
        first, second = ends.of_two_modes(columns) if reading.two_mode else ends.choose(columns, table.partial)
    except ends.SplitEvidence as split:
        raise ends.undecided_ends(*((free[left], free[right]) for left, right in split.places)) from None
    return _unless_codes(table, (free[first], free[second]), weight)


def _is_a_code(field: Field) -> bool:
    """Whether it sorts the rows into kinds: an option names it so, or it holds marks such as True and False."""
    return field.selects_rows or field.names_networks or field.is_of_types or field.column.kind == "flag"


def _has_few_values(field: Field) -> bool:
    """Whether two or three values fill many rows, as signs do. So few nodes are seldom all of a network's sources."""
    return len(field.column.counts) <= _FEW_VALUES and len(field.cells) >= _MANY_ROWS


def _twins_after_codes(table: EdgeTable, weight: int | None) -> tuple[int, int] | None:
    """The first two columns whose names make a pair, if only codes such as subject and session stand before them."""
    twins = [pair for pair in naming.twin_ends(table.names or ()) if weight not in pair]
    if not twins or not all(ends.may_be_end(table.column(place)) for place in twins[0]):
        return None
    before = table.fields[: twins[0][0]]
    are_no_ends = all(
        field.place == weight or _is_a_code(field) or _has_few_values(field) or naming.names_a_stratum(field.name or "")
        for field in before
    )
    return twins[0] if before and are_no_ends else None


def _unless_codes(table: EdgeTable, places: tuple[int, int], weight: int | None) -> tuple[int, int]:
    """Ends that were guessed from their values give way to familiar names, if one holds marks or selects the rows."""
    if not any(_is_a_code(table.fields[place]) for place in places):
        return places
    familiar = [pair for pair in naming.familiar_ends(table.names or ()) if weight not in pair]
    return familiar[0] if familiar and places not in familiar else places


def _described(table: EdgeTable, chosen: Columns, unused: list[int], reading: Reading) -> str:
    """The note that says how the list is read."""
    used = [place for place in chosen[:3] if place is not None]
    text = f"edge list: {table.title(chosen.source)} → {table.title(chosen.target)}"
    if chosen.weight is not None:
        text += f", with the {'sign' if reading.signed else 'weight'} {table.title(chosen.weight)}"
    if chosen.edge_type is not None:
        text += f", and the type {table.title(chosen.edge_type)}"
    if unused:
        text += f"; {table.titles(unused)} not used"
    if chosen[:2] == (0, 2) and table.column(1).kind == "text" and not table.names:
        text += ", as in SIF files"
    if unused or reading.guessed_weight:
        text += f"; that is {table.option(used)}"
    is_direction_guessed = reading.directed and table.names and not naming.named_ends(table.names)
    if is_direction_guessed:
        text += f"; {table.option([used[1], used[0], *used[2:]])} would reverse the arcs"
    if not table.names:
        return diagnostics.UNNAMED_ENDS(text=text)
    if max(chosen[:2]) >= len(table.names):
        return text
    return diagnostics.ENDS(text=text, ends=tuple(str(table.names[place]).casefold() for place in chosen[:2]))


def _doubt_the_ends(table: EdgeTable, chosen: Columns, unused: list[int], reading: Reading) -> None:
    """Warn where the ends are a guess that leaves much unexplained."""
    places = chosen[:2]
    source, target = map(table.column, places)
    if reading.two_mode is None and naming.two_mode_ends([source.name, target.name]):
        reading.warn(f"Columns {table.titles(places)} seem to hold different kinds of node. {sides.REMEDY}")
    if places == (0, 1) and table.width > 2 and len(source.cells) >= ends.FEWEST_ROWS and source.numbers_rows:
        reading.note(f"the source counts the rows; {table.option((1, 2))} skips it")
    if doubted := _unexplained_columns(table, places, unused, reading):
        reading.warn(
            f"The table is read as an edge list, which leaves {table.titles(doubted)} unused. Give "
            f"{table.option(places)} if that is right, other columns if not, or format='matrix' and two_mode=True."
        )


def _unexplained_columns(table: EdgeTable, places: tuple[int, int], unused: list[int], reading: Reading) -> list[int]:
    """Those unused columns that hint at a matrix, or at other ends than those at `places`."""
    source, target = map(table.column, places)
    others = {place: table.column(place) for place in unused[: ends.MOST_COLUMNS]}
    of_numbers = [
        place for place, column in others.items() if column.numeric and not (column.is_clock or column.numbers_rows)
    ]
    of_words = [
        place
        for place, column in others.items()
        if column.kind == "text" and ends.may_be_end(column) and len(column.counts) > 1
    ]
    doubted = []
    if len(of_numbers) > len(places) and reading.value_field is None:  # they may be the body of a matrix
        doubted += of_numbers
    if reading.two_mode and not naming.two_mode_ends([source.name, target.name]):  # recurring words may be a side
        doubted += [place for place in of_words if not others[place].distinct and len(others[place].counts) > 2]
    elif source.numeric and target.numeric and not naming.NODE.fullmatch(naming.stem(source.name)):
        may_label_rows = 0 in of_words and others[0].distinct and not naming.is_series(others[0].cells)
        if may_label_rows:
            doubted.append(0)
    if table.names and not reading.two_mode and places not in naming.familiar_ends(table.names):
        share_no_node = source.kind == "text" and not set(source.counts) & set(target.counts)
        if share_no_node and len(source.cells) >= _MANY_ROWS:  # then nothing but their place speaks for them
            doubted += [place for place in of_words if len(others[place].counts) > _FEW_VALUES and place not in doubted]
    has_a_code_for_an_end = any(_is_a_code(table.fields[place]) for place in places)
    n_with_few_values = sum(_has_few_values(table.fields[place]) for place in places)
    has_a_code_for_an_end |= n_with_few_values == 1 and not reading.two_mode
    if has_a_code_for_an_end and places not in naming.familiar_ends(table.names or ()):
        doubted += [place for place, column in others.items() if ends.may_be_end(column) and place not in doubted]
    return doubted


def _doubt_answers(table: EdgeTable, unused: list[int], reading: Reading) -> None:
    """A column of two words may say which of the listed pairs are ties."""
    for place in unused[: ends.MOST_COLUMNS]:
        words = {cell.lower() for cell in table.column(place).cells}
        if len(words) == 2 and not table.column(place).numeric:
            title = table.title(place)
            doubt = f"{title} may say which pairs are edges; turn it into 1 and 0, or name the ends in columns="
            reading.unused_weights = reading.unused_weights or doubt
            if words <= naming.ANSWERS:
                reading.warn(f"Every row is read as an edge, but {doubt}.")


def _position(column: str | int, table: EdgeTable) -> int:
    """The place of an entry of `columns=`, which is a name or else a place itself."""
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
