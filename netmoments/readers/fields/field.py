"""A field of the edges, and how a user's name for one is looked up."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from netmoments._text import printable, quoted
from netmoments.readers.cells.ids import clean
from netmoments.readers.fields.column import SampledColumn

_MOST_LISTED = 12


class Field:
    """A table's column, which has a `place` and perhaps a name; or an attribute, which has only a name."""

    def __init__(self, name: Any, place: int | None, sample: Callable[[], Sequence[str]]) -> None:
        self.name = None if isinstance(name, str) and not name else name
        self._heading = name  # which may be blank
        self.place = place
        self.n_selected = 0  # of its values, by `where=`
        self.names_networks = False  # whether `by=` names it
        self.is_of_types = False  # whether it gives the types of the edges
        self.table: Sequence[Field] = ()  # all the columns of its table, if it has one
        self._sample = sample

    @functools.cached_property
    def cells(self) -> Sequence[str]:
        """Those of some edges, as text."""
        return self._sample()

    @functools.cached_property
    def column(self) -> SampledColumn:
        """The sample, with what it shows of the kind of values."""
        return SampledColumn(self.cells, self._heading)

    def cells_beside(self) -> Iterator[str]:
        """Those of the table's other columns, which show how it writes numbers."""
        return (cell for other in self.table if other is not self for cell in other.cells)

    @property
    def is_unheaded(self) -> bool:
        """Whether its table has a header, in which its own name is blank."""
        return isinstance(self._heading, str) and not self._heading

    @property
    def selects_rows(self) -> bool:
        """Whether `where=` names it, which makes it an unlikely end or weight."""
        return self.n_selected > 0

    @property
    def title(self) -> str:
        """What a message calls this field."""
        return f"column {self.place}" if self.name is None else quoted(self.name)

    @property
    def argument(self) -> str:
        """What an option takes to name this field, as Python spells it."""
        return repr(printable(self.place if self.name is None else self.name))


def titles(fields: Sequence[Field]) -> str:
    listed = ", ".join(field.title for field in fields[:_MOST_LISTED])
    return f"{listed}, ..." if len(fields) > _MOST_LISTED else listed


def named(fields: Sequence[Field], name: Any, option: str) -> Field:
    """The field of that name; failing that in any case of letters; and failing that at that place from 0."""
    text = clean(str(name))
    names = [None if field.name is None else clean(str(field.name)) for field in fields]
    ways_to_fit: list[list[bool]] = [
        [given == text for given in names],
        [given is not None and given.casefold() == text.casefold() for given in names],
        [field.place is not None and str(field.place) == text for field in fields],
    ]
    for fits in ways_to_fit:
        if sum(fits) > 1:
            raise ValueError(f"{option}= names {quoted(name)}, but several columns have that name; rename one")
        if any(fits):
            return fields[fits.index(True)]
    noun = "column" if any(field.place is not None for field in fields) else "attribute"
    remedy = f"choose from {titles(fields)}" if fields else "they have none, so leave the option out"
    raise ValueError(f"{option}= names {quoted(name)}, but the edges have no such {noun}; {remedy}")
