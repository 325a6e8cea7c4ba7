"""The columns of a table of subjects, and what their headings and cells say of the ids that they may hold."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netmoments._text import quoted
from netmoments.readers.cells.ids import rows_by_number, spelling
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.fields.names import words_of

if TYPE_CHECKING:
    import pandas as pd

_ID = re.compile(r"[a-z]*id|sub|subj|subjects?|participants?|patient|person|animal|mouse|rat|case|vp|proband")
OF_SUBJECTS = re.compile(r"(sub|subj|subject|participant|patient|person|animal|mouse|rat|proband)(id)?|id|vp")
NO_SUBJECT = {"site", "family", "mother", "father", "group", "scanner", "session", "visit", "run", "valid", "paid"}
OF_OTHERS = {"twin", "partner", "sibling", "match", "matched", "pair", "order", "rank"}
OF_SCANS = {"scan", "image", "study", "exam", "series", "record", "row", "file"}


class Column(NamedTuple):
    """A column in which the networks' names are sought; or the index, whose `title` is None."""

    title: Any
    cells: list[Any]

    def __str__(self) -> str:
        if isinstance(self.title, str) and not self.title:
            return "the column without a heading"
        return "the index" if self.title is None else quoted(self.title)


def columns_of(frame: "pd.DataFrame") -> list[Column]:
    return [Column(title, plain_values(cells)) for title, cells in frame.items()]


def index_of(frame: "pd.DataFrame") -> Column:
    return Column(None, plain_values(frame.index))


def has_a_chosen_index(frame: "pd.DataFrame") -> bool:
    """Whether the user seems to have set it, as it has a name or holds more than whole numbers."""
    return frame.index.name is not None or frame.index.dtype.kind not in "iu"


def names_ids(title: Any) -> bool:
    words = words_of(title)
    return any(_ID.fullmatch(word) for word in words) and not NO_SUBJECT & set(words)


def is_a_ranking(cells: Sequence[Any]) -> bool:
    """Whether it holds the numbers from 0 or from 1, in any order. Padded ones such as 007 are ids."""
    return rows_by_number(cells) is not None and not any(re.match(r"0\d", spelling(cell)) for cell in cells)


def holds_files(column: Column) -> bool:
    return all("." in spelling(cell) for cell in column.cells if cell is not None)
