"""Finds the source, target and weight among the columns of an edge list."""

from typing import NamedTuple

import numpy as np

from netmoments import diagnostics
from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.building import sides
from netmoments.readers.building.policy import with_directions
from netmoments.readers.fields import edge_types, selection
from netmoments.readers.fields.column import has_one_value_for_each
from netmoments.readers.fields.field import named
from netmoments.readers.fields.names import names_an_occasion
from netmoments.readers.fields.selection import Condition
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import end_names
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import ends, named_ends, rival_columns, weights
from netmoments.readers.tables.edges.evidence import FEW_VALUES, MANY_ROWS, are_named, evidence_for, is_unlike_an_end
from netmoments.readers.tables.edges.named_ends import Choice
from netmoments.readers.tables.edges.table import EdgeTable
from netmoments.readers.tables.end_names import Sureness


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
    places, rival = Choice(places) if places else places_of_ends(table, reading, weight)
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
        _doubt_partial_names(table, places, unused, reading)
        if weight is not None and reading.guessed_weight:
            _doubt_a_trait_of_nodes(table, places, weight, reading)
        if rival is not None:
            reading.warn(
                f"The ends are taken from {table.titles(places)}, but could be {table.titles(rival)}. Give "
                f"{table.option(places)} or {table.option(named_ends.from_source_to_target(table, rival))}."
            )
        elif not naming.named_ends(names) and not table.declared:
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


def places_of_ends(table: EdgeTable, reading: Reading, weight: int | None = None) -> Choice:
    """The places of the source and the target, by their names and their values.

    `weight` is a column that the user has named for the values, and that is therefore no end.
    """
    choice = _unordered_ends(table, reading, weight)
    if not reading.directed:
        return choice
    return choice._replace(places=named_ends.from_source_to_target(table, choice.places))


def _unordered_ends(table: EdgeTable, reading: Reading, weight: int | None) -> Choice:
    names = table.names or ()
    plain = naming.named_ends(names)
    if table.width <= 2 or table.declared:
        return Choice(plain or (0, 1))
    if plain and min(plain) < 2 and all(set(pair.places) == set(plain) for pair in end_names.pairs(names)):
        return Choice(plain)  # nothing rivals them, so their cells need not be looked at
    taken = [weight, *(field.place for field in table.fields if field.names_networks or field.is_of_types)]
    pairs = named_ends.candidates(table, taken)
    # In `person, firm, from, to` the last two may be years.
    if plain and not (min(plain) >= 2 and ends.are_times(*map(table.column, plain))):
        return named_ends.confirmed(table, plain, pairs)
    if reading.two_mode and (sides := naming.two_mode_ends(names)):
        return Choice(sides)
    free = [place for place in range(min(table.width, ends.MOST_COLUMNS)) if place not in taken]
    others = [place for place in free if not _is_an_old_index(table, place)]
    free = others if len(others) > 1 else free
    try:
        guess = _by_contents(table, free, reading)
    except ends.SplitEvidence as split:
        if (by_names := named_ends.instead_of_a_guess(table, pairs)) is not None:
            return by_names
        raise ends.undecided_ends(*split.places) from None
    return named_ends.beside_a_guess(table, guess, pairs, bool(reading.two_mode))


def _is_an_old_index(table: EdgeTable, place: int) -> bool:
    """`reset_index` leaves row numbers as `index`, and `set_index` may then put one end before them and one after."""
    if not 0 < place < table.width - 1 or table.fields[place].name != "index":
        return False
    column = table.column(place)
    return column.kind == "integer" and column.distinct and not is_unlike_an_end(table.fields[place + 1])


def _by_contents(table: EdgeTable, free: list[int], reading: Reading) -> tuple[int, int]:
    """The ends among the `free` columns. A date, a session or a fraction is taken only for want of anything better."""
    columns = list(map(table.column, free))
    try:
        first, second = ends.of_two_modes(columns) if reading.two_mode else ends.choose(columns, table.partial)
    except ends.SplitEvidence as split:
        raise ends.SplitEvidence(*((free[left], free[right]) for left, right in split.places)) from None
    places = free[first], free[second]
    occasions = {place for place in free if names_an_occasion(table.fields[place].name)}
    fit = [place for place in free if ends.may_be_end(table.column(place)) and place not in occasions]
    evidence = evidence_for(table, places)
    is_vouched_for = evidence.shares_words or (evidence.is_of_one_set and occasions.isdisjoint(places))
    is_unfit = not set(places) <= set(fit) and not is_vouched_for
    if is_unfit and len(fit) > 1 and table.names and not reading.two_mode:
        return _by_contents(table, fit, reading)
    return places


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
    if reading.directed and end_names.are_against_custom(source.name, target.name):
        reading.warn(
            f"Arcs lead from {table.title(places[0])} to {table.title(places[1])}, in the order of the columns. "
            f"Give {table.option(places[::-1])} to reverse them, or {table.option(places)} if that is right."
        )
    if reading.two_mode is None and naming.two_mode_ends([source.name, target.name]):
        reading.warn(f"Columns {table.titles(places)} seem to hold different kinds of node. {sides.REMEDY}")
    if places == (0, 1) and table.width > 2 and len(source.cells) >= ends.FEWEST_ROWS and source.numbers_rows:
        reading.note(f"the source counts the rows; {table.option((1, 2))} skips it")
    if are_named(table, places, Sureness.TWINS):
        return
    if rival_columns.may_begin_with_row_numbers(table, places):
        sign = "never repeat" if table.column(0).distinct else "are headed as an index is"
        reading.warn(
            f"The numbers in {table.title(0)} {sign}, so they may only count the rows. Give "
            f"{table.option((1, 2))} if they are row numbers, and {table.option(places)} if they are nodes."
        )
        return
    others = list(unused)
    if chosen.weight is not None and reading.guessed_weight:
        others.append(chosen.weight)
    if likelier := rival_columns.among(table, places, others, bool(reading.two_mode)):
        reading.warn(
            f"The ends are taken from {table.titles(places)}, which is a guess, and leaves {table.titles(likelier)} "
            f"unused as an end. Give {table.option(places)} if that is right, and other columns if not."
        )
    elif doubted := _unexplained_columns(table, places, unused, reading):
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
        recurring = [place for place in of_words if not others[place].distinct and len(others[place].counts) > 2]
        doubted += [place for place in recurring if not naming.matches(naming.KIND, others[place].name)]
    elif source.numeric and target.numeric and not naming.NODE.fullmatch(naming.stem(source.name)):
        may_label_rows = 0 in of_words and others[0].distinct and not naming.is_series(others[0].cells)
        if may_label_rows:
            doubted.append(0)
    return doubted


def _doubt_partial_names(table: EdgeTable, places: tuple[int, int], unused: list[int], reading: Reading) -> None:
    """A name may be spread over two columns, as a genus and a species are. Then one label may be several nodes."""
    for place in unused[: ends.MOST_COLUMNS]:
        field = table.fields[place]
        if not naming.matches(naming.PART_OF_A_NAME, field.name) or field.column.kind != "text":
            continue
        if not any(has_one_value_for_each(table.fields[end].cells, field.cells) for end in places):
            reading.warn(
                f"The nodes are told apart by {table.titles(places)} alone, and {field.title} differs among the rows "
                f"of one node. If it is a part of their names, join the columns; and if not, give "
                f"{table.option(places)}."
            )
            return


def _doubt_a_trait_of_nodes(table: EdgeTable, places: tuple[int, int], weight: int, reading: Reading) -> None:
    """A merge with a table of nodes repeats each node's size or age in all its rows, where it may pass for weights."""
    field = table.fields[weight]
    for end in (table.fields[place] for place in places):
        do_nodes_recur = len(end.column.counts) <= len(end.cells) - MANY_ROWS
        if do_nodes_recur and len(field.column.counts) > FEW_VALUES and has_one_value_for_each(end.cells, field.cells):
            reading.warn(
                f"The values were taken from {field.title}, but it is the same in all rows of each node in "
                f"{end.title}, as a trait of the nodes is. If it does give the edges' values, say so with "
                f"{table.option([*places, weight])}."
            )
            return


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
