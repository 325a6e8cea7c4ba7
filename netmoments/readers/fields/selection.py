"""Which rows are edges: those that `where=` keeps. Rows of different kinds are never pooled without a note."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.matching import WantedValues
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields.field import Field, named
from netmoments.readers.reading import Reading

_MOST_KINDS = 12  # the values of a field that sorts the rows into kinds
_MOST_SHOWN = 4
_MOST_NOTES = 6


class Condition:
    """One entry of `where=`. It remembers the cells that it has met, for its messages."""

    def __init__(self, field: Field, wanted: Sequence[Any]) -> None:
        self.field = field
        field.n_selected = len(wanted)
        self._wanted = WantedValues(wanted)
        self._place_of: dict[str, int | None] = {}

    def holds(self, cell: Any) -> bool:
        """Whether the cell has one of the wanted values."""
        text = cell if isinstance(cell, str) else spelling(cell)
        if text not in self._place_of:
            self._place_of[text] = self._wanted.place_of(text)
        return self._place_of[text] is not None

    def holds_for_each(self, cells: Sequence[Any]) -> Array:
        return np.fromiter(map(self.holds, cells), bool, len(cells))

    @property
    def cells_met(self) -> set[str]:
        """The wanted ones, and a few others for a message."""
        others = sorted(text for text, place in self._place_of.items() if place is None)[:_MOST_KINDS]
        return {text for text, place in self._place_of.items() if place is not None}.union(others)

    def check(self, reading: Reading) -> None:
        """A wanted value that no row has is likely a slip. Warn of it, or refuse if that is so of them all."""
        met = set(self._place_of.values())
        unmet = [value for value in self._wanted.given if self._wanted.place_of(value) not in met]
        if not unmet or not self._place_of:
            return
        cause = f"{self.field.title} is never {quoted(unmet[0])}"
        if len(unmet) == len(self._wanted.given):
            raise ValueError(f"where= keeps no row, as {cause}; its values are {_some(self._place_of, _MOST_KINDS)}")
        reading.warn(f"{cause}, which where= asks for. Its values are {_some(self._place_of, _MOST_KINDS)}.")

    def warn_of_blanks(self, reading: Reading) -> None:
        """A spreadsheet's merged cells give their value to the first row alone, and leave the others blank."""
        if any(place is None and not text.strip() for text, place in self._place_of.items()):
            reading.warn(
                f"{self.field.title} is empty in some rows, which where= leaves out. If an empty cell stands for the "
                "value above it, as in merged cells, fill it in."
            )
        left_out = (text for text, place in self._place_of.items() if place is None and text.strip())
        if reading.missing in ("unknown", "drop") and any(_is_missing(text, reading) for text in left_out):
            reading.warn(
                f"{self.field.title} is missing in some rows, which where= leaves out. If they mark silent nodes or "
                "unknown pairs, those now count as having no ties; fill in the column, or let where= keep that value."
            )


def _is_missing(text: str, reading: Reading) -> bool:
    number = as_number(text)
    return text in reading.na_values or (number is not None and (math.isnan(number) or number in reading.na_values))


def conditions(fields: Sequence[Field], reading: Reading) -> list[Condition]:
    """One for each entry of `where=`."""
    return [Condition(named(fields, name, "where"), wanted) for name, wanted in (reading.where or {}).items()]


def say_what_is_kept(n_kept: int, n_rows: int, selection: Sequence[Condition], reading: Reading) -> None:
    if reading.is_a_chunk:
        return
    for condition in selection:
        condition.check(reading)
        condition.warn_of_blanks(reading)
    if n_rows and not n_kept:
        raise ValueError("no row meets all the conditions of where=; leave one out")
    reading.note(f"where= keeps {n_kept:,} of {plural(n_rows, 'row')}")


def say_what_is_lost(n_nodes: int, reading: Reading) -> None:
    """Note the nodes that stood only in rows which were left out, since every node counts in a density."""
    if (
        n_nodes
        and not reading.is_a_chunk
        and reading.nodes is None
        and reading.n_nodes is None
        and reading.shape is None
    ):
        remedy = "n_nodes=(rows, columns)" if reading.two_mode else "nodes="
        reading.note(f"{plural(n_nodes, 'node')} found only in other rows left out; {remedy} keeps isolated nodes")


def note_pooled_rows(unused: Sequence[Field], selection: Sequence[Condition], reading: Reading) -> None:
    """Name each unused field that has a few values, such as chemical and electrical."""
    selected = [condition.field for condition in selection]
    pooled = [field for field in unused if field not in selected and sorts_rows(field.cells)]
    for field in pooled[:_MOST_NOTES]:
        kinds = sorted(set(field.cells) - {""})
        where = f"{{{field.argument}: {quoted(kinds[0])}}}"
        reading.note(diagnostics.POOLED(field=field.title, values=_some(kinds, _MOST_SHOWN), where=where))


def sorts_rows(cells: Sequence[str]) -> bool:
    """Whether a few values recur as kinds of tie would. Numbers must be whole, and occur twice each on average."""
    kinds = set(cells)
    if not 2 <= len(kinds) <= _MOST_KINDS or len(kinds) == len(cells):
        return False
    numbers = [number for number in map(as_number, kinds) if number is not None and number == number]
    return not numbers or (2 * len(kinds) <= len(cells) and all(number.is_integer() for number in numbers))


def _some(values: Iterable[str], most: int) -> str:
    listed = sorted(values)
    text = ", ".join(map(quoted, listed[:most]))
    return f"{text} and {len(listed) - most:,} more" if len(listed) > most else text
