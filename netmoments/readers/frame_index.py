"""Decides which *levels* of a pandas index belong to an edge list, and so join its columns.

`stack`, `melt`, `groupby` and `set_index` move ends into the index. `concat(keys=...)` and `groupby.apply` leave row
numbers there, which are no data.
"""

from collections.abc import Callable
from typing import Any

from netmoments.readers.fields.names import WEIGHT, names_an_amount
from netmoments.readers.reading import Reading
from netmoments.readers.tables import end_names
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges.evidence import is_unlike_an_end
from netmoments.readers.tables.edges.table import EdgeTable, names_a_field

_MOST_KEYS = 12  # of the frames that were joined; a stacked matrix has more rows


def level_names(frame: Any) -> list[Any]:
    """The names that the levels have as columns."""
    if frame.index.nlevels == 1:
        return [frame.index.names[0] or ""]
    return [name or f"level_{level}" for level, name in enumerate(frame.index.names)]


def levels_of_a_list(frame: Any, table_of: Callable[[Any], EdgeTable], reading: Reading) -> list[int]:
    """The levels that may hold ends, or that an option names. `table_of` samples a frame's columns."""
    index = frame.index
    names = list(frame.columns)
    every_level = list(range(index.nlevels))
    if reading.columns is not None:
        is_named = any(name is not None and name in index.names and name not in names for name in reading.columns)
        return every_level if is_named or _has_a_field(frame, reading) else []
    if naming.named_ends(names) and not _has_a_field(frame, reading):
        return []
    if index.nlevels == 1:
        return [0] if _has_a_field(frame, reading) or _is_an_end(frame, reading) else []
    levels = [level for level in every_level if index.names[level] not in names]
    n_ends = _count_likely_ends(table_of(frame), reading)
    has_row_numbers = _ends_in_row_numbers(frame, n_ends, reading)
    titles = level_names(frame)
    asked_for = [level for level in levels if names_a_field([titles[level]], reading)]
    are_levels_called_ends = end_names.pairs([name for name in index.names if name is not None])
    are_columns_called_ends = n_ends >= 2 and end_names.pairs(names) and not are_levels_called_ends
    if are_columns_called_ends and (has_row_numbers or None not in index.names):
        return asked_for
    if has_row_numbers:
        return [level for level in levels if index.names[level] or level in asked_for]
    _doubt_a_narrow_matrix(frame, reading)
    return levels


def shows_a_list(frame: Any, reading: Reading) -> bool:
    """Whether several levels stand beside no column, or end in row numbers beside columns that no matrix has."""
    index = frame.index
    names = list(frame.columns)
    if index.nlevels == 1 or not names:
        return index.nlevels > 1
    if not _may_be_row_numbers(index.get_level_values(-1)):
        return False
    repeats_a_level = index.names[0] is not None and index.names[0] in names  # as `groupby.apply` may leave it
    has_values = len(names) <= naming.WIDEST_PLAIN_EDGE_LIST and any(_is_of_values(name, reading) for name in names)
    keys = index.get_level_values(0)
    is_of_joined_pairs = len(names) == 2 and keys.nunique() <= _MOST_KEYS and not keys.is_unique
    return repeats_a_level or has_values or is_of_joined_pairs


def _may_be_row_numbers(level: Any) -> bool:
    return level.name is None and level.dtype.kind in "iu"


def _has_a_field(frame: Any, reading: Reading) -> bool:
    """Whether an option such as `where=` names a level, and no column."""
    return names_a_field(frame.index.names, reading) and not names_a_field(list(frame.columns), reading)


def _is_an_end(frame: Any, reading: Reading) -> bool:
    """For an index of one level. A named one is an end if it repeats, or its name says so, or the columns lack one."""
    index = frame.index
    names = list(frame.columns)
    if index.name is None:
        return _is_melted(frame, reading)
    if index.name in names:
        return False
    with_its_name = [index.name, *names]
    is_half_a_pair = any(0 in pair.places for pair in end_names.pairs(with_its_name)) and not end_names.pairs(names)
    is_a_side = bool(reading.two_mode) and 0 in (naming.two_mode_ends(with_its_name) or ())
    is_called_so = bool(naming.named_ends(with_its_name)) or is_half_a_pair or is_a_side
    n_free = sum(not _is_of_values(name, reading) for name in names)
    return not index.is_unique or is_called_so or n_free < 2


def _is_of_values(name: Any, reading: Reading) -> bool:
    """Whether its name, or an option, gives a column another role than that of an end."""
    return naming.matches(WEIGHT, name) or names_an_amount(str(name)) or names_a_field([name], reading)


def _is_melted(frame: Any, reading: Reading) -> bool:
    """Whether an index that repeats stands beside one end and the values, as `melt(ignore_index=False)` leaves it."""
    if frame.shape[1] != 2 or frame.index.is_unique:
        return False
    is_first_numeric, is_last_numeric = (dtype.kind in "biuf" for dtype in frame.dtypes)
    if not is_last_numeric:
        return False
    if _is_of_values(frame.columns[1], reading):
        return True
    are_both_words = frame.index.dtype.kind == "O" and not is_first_numeric
    return are_both_words and len(set(zip(frame.index, frame.iloc[:, 0], strict=True))) == len(frame)


def _count_likely_ends(table: EdgeTable, reading: Reading) -> int:
    return sum(
        not (is_unlike_an_end(field) or _is_of_values(field.name, reading)) for field in table.fields[: table.width]
    )


def _doubt_a_narrow_matrix(frame: Any, reading: Reading) -> None:
    """A level that never repeats may label the rows of a matrix, and the others then only sort those into groups."""
    has_only_numbers = frame.shape[1] > 1 and all(dtype.kind in "biuf" for dtype in frame.dtypes)
    is_in_doubt = reading.two_mode and reading.format is None and not reading.named_fields and has_only_numbers
    if is_in_doubt and any(frame.index.get_level_values(level).is_unique for level in range(frame.index.nlevels)):
        reading.warn(
            "The frame is read as an edge list with ends in its index. Give format='edgelist' if that is right, and "
            "format='matrix' if the index labels the rows of a matrix."
        )


def _ends_in_row_numbers(frame: Any, n_ends: int, reading: Reading) -> bool:
    """Whether the last level only numbers rows. A stacked matrix has such a level too, but no ends in its columns."""
    index = frame.index
    last = index.get_level_values(-1)
    if not _may_be_row_numbers(last):
        return False
    names = list(frame.columns)
    if reading.two_mode and naming.two_mode_ends(names):
        return True
    keys = index.get_level_values(0)
    if keys.is_unique and keys.name is None:  # they are labels, and join or group nothing
        return False
    grouped_by = [name for name in index.names if name is not None and name not in names]
    if last.is_unique:  # as the rows of one frame are, which were grouped by one of the ends
        return n_ends + len(grouped_by) >= 2
    titles = [*grouped_by, *names]
    if grouped_by and n_ends and (end_names.pairs(titles) or (reading.two_mode and naming.two_mode_ends(titles))):
        return True
    if n_ends < 2:
        return False
    if end_names.pairs(names) or keys.nunique() <= _MOST_KEYS:
        return True
    reading.warn(
        "The ends are sought in the frame's index first, but two of its columns could be the ends too. Name them in "
        "columns=, after reset_index() if they are in the index."
    )
    return False
