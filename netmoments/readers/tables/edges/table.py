"""What is known of an edge list before it is read: its names, and a sample of its cells."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

from netmoments._text import quoted
from netmoments.readers.fields.column import SampledColumn
from netmoments.readers.fields.field import Field
from netmoments.readers.reading import Reading
from netmoments.readers.tables.edges import ends

_MOST_LISTED = 6


class EdgeTable:
    """The columns of an edge list, from a file or a frame. `cells(place)` is a sample of one column, as text."""

    def __init__(
        self,
        names: Sequence[Any] | None,
        width: int,
        cells: Callable[[int], Sequence[str]],
        is_partial: Callable[[], bool],
        declared: bool = False,
    ) -> None:
        self.names = names
        self.width = width
        self._is_partial = is_partial
        self.declared = declared  # whether the format fixes the columns: the ends, the weight, then the time
        n_fields = max(width, 2)
        padded = [*(names or ()), *[None] * n_fields][:n_fields]
        self.fields = [Field(name, place, functools.partial(cells, place)) for place, name in enumerate(padded)]
        for field in self.fields:
            field.table = self.fields

    @property
    def partial(self) -> bool:
        """Whether the sample leaves out rows."""
        return self._is_partial()

    def column(self, place: int) -> SampledColumn:
        return self.fields[place].column

    def columns(self) -> list[SampledColumn]:
        """Those among which the ends are sought."""
        return [self.column(place) for place in range(min(self.width, ends.MOST_COLUMNS))]

    def has_named_fields(self, reading: Reading) -> bool:
        """Whether an option names one of its columns, which only an edge list has."""
        return names_a_field(self.names or (), reading)

    def title(self, place: int) -> str:
        return self.fields[place].title

    def titles(self, places: Sequence[int]) -> str:
        listed = ", ".join(map(self.title, places[:_MOST_LISTED]))
        return f"{listed}, ..." if len(places) > _MOST_LISTED else listed

    def option(self, places: Sequence[int]) -> str:
        """The very argument that chooses these columns: by name where each has a plain one of its own."""
        names = list(self.names or ())
        chosen = [names[place] for place in places if max(places) < len(names)]
        are_plain = all(
            names.count(name) == 1 and name != "" and quoted(name) == f"'{name}'".replace(",", "") for name in chosen
        )
        return f"columns={tuple(chosen if chosen and are_plain else places)!r}"


def names_a_field(row: Sequence[Any], reading: Reading) -> bool:
    """Whether an option such as `where=` names a cell of the row. A number does not count, as it may be a place."""
    wanted = {str(name).casefold() for name in reading.named_fields if not str(name).isdecimal()}
    return bool(wanted) and any(str(cell).casefold() in wanted for cell in row)
