"""Chooses the field that gives the edges their types, and turns its cells into those."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.levels import levels_in
from netmoments.readers.fields import names
from netmoments.readers.fields.field import Field, named, titles
from netmoments.readers.fields.selection import sorts_rows
from netmoments.readers.reading import Reading, TypesOfLinks

_OF_TYPES = re.compile(r"(edge|link|tie|synapse|interaction|relation)?(type|kind)|relation(ship)?|layer|interaction")
_MOST_OPTIONS = 6  # that a message spells out


def named_field(fields: Sequence[Field], reading: Reading) -> Field | None:
    """The one that `edge_types=` names, if it names any. It is then neither an end nor a weight."""
    if reading.type_field is None:
        return None
    field = named(fields, reading.type_field, "edge_types")
    field.is_of_types = True
    return field


def only_candidate(fields: Sequence[Field], reading: Reading) -> Field:
    """For `edge_types=True`: the one field that is named as types are, or else the one with a few words."""
    candidates = [field for field in fields if field.name is not None and names.matches(_OF_TYPES, field.name)]
    with_few_values = [field for field in fields if sorts_rows(field.cells)]
    candidates = candidates or [field for field in with_few_values if not field.column.has_numbers]
    if len(candidates) == 1:
        reading.note(f"{candidates[0].title} gives the types of the edges")
        candidates[0].is_of_types = True
        return candidates[0]
    if not fields:
        raise ValueError("edge_types= was given, but the edges have nothing beside their ends; leave it out")
    listed = candidates or with_few_values or fields
    options = " or ".join(f"edge_types={field.argument}" for field in listed[:_MOST_OPTIONS])
    raise ValueError(f"the types of the edges could be in {titles(listed)}; give {options}")


def types_in(cells: Sequence[Any], title: str, place: Callable[[int], str]) -> TypesOfLinks:
    """The type in each cell. `title` and `place` say where a missing one stands."""
    for row, cell in enumerate(cells):
        if isinstance(cell, list | tuple | set | frozenset | np.ndarray) and np.size(list(cell)) > 1:
            raise ValueError(f"{place(row)} lists several types in {title}; give each a row, as frame.explode does")
    number_of: dict[str, int] = {}
    texts = (cell if isinstance(cell, str) else spelling(cell) for cell in cells)
    codes = np.fromiter((number_of.setdefault(text, len(number_of)) for text in texts), np.intp, len(cells))
    levels = levels_in(list(map(spelling, number_of)))
    if None in levels:
        code = levels.index(None)
        text = list(number_of)[code].strip()
        raise ValueError(
            f"{place(int(np.argmax(codes == code)))} has no type, as {title} is {quoted(text) if text else 'empty'} "
            "there; give it one, or list the types to keep in where="
        )
    return TypesOfLinks.of(list(map(str, levels)), codes)


def one_in_each(cells: Sequence[Any]) -> tuple[Array, list[Any]]:
    """An attribute may list several types. Return the edge of each type in turn, and those types."""
    listed = [list(cell) or [None] if isinstance(cell, list | tuple | set | frozenset) else [cell] for cell in cells]
    return np.repeat(np.arange(len(cells)), list(map(len, listed))), [one for some in listed for one in some]
