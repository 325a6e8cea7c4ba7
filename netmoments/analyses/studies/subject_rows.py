"""Finds each network's row in a table of subjects: by its name where it has one, and otherwise by its place."""

from collections.abc import Collection, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netmoments._text import plural, quoted
from netmoments.analyses.studies.subject_checks import (
    refuse_a_count_beside_ids,
    refuse_a_likelier_column,
    refuse_shared_row_numbers,
    warnings_about_other_ids,
    warnings_about_other_scans,
    warnings_about_shuffled_ids,
)
from netmoments.analyses.studies.subject_columns import OF_SUBJECTS, columns_of, has_a_chosen_index
from netmoments.analyses.studies.subject_names import MEMBER, are_of_one_file, names_each_file, own_numbers
from netmoments.analyses.studies.subject_search import (
    ColumnMatches,
    best_matches,
    checked_against_ids,
    matches_by_number,
    n_found,
    name_subjects,
)
from netmoments.readers.cells.ids import spelling
from netmoments.readers.fields.names import key

if TYPE_CHECKING:
    import pandas as pd

_BY_PLACE = (
    "The networks have no names, so they follow the rows in their present order, but the table's index is out of "
    "order, as after sorting. If it numbers the networks, give data.sort_index()."
)
_FROM_ZERO = (
    "No column of data holds the networks' numbers, so they are taken as its row numbers, which count from 0: number 1 "
    "gets the second row. If they count from 1, add a column with each network's name."
)


class RowsOfNetworks(NamedTuple):
    """Each network's row, with any doubts, and a sentence on how the rows were found."""

    rows: dict[Hashable, int]
    warnings: list[str]
    remark: str


def rows_of(
    names: Sequence[Hashable], frame: "pd.DataFrame", are_places: bool, measured: Collection[Any], subjects: Any = None
) -> RowsOfNetworks:
    """Names are sought in the index, and in all but the `measured` columns.

    Several networks share a row if they are scans of one subject. The column of `subjects`, if the user named one,
    is the first in which the numbers in the names are sought.
    """
    source, best = ColumnMatches(None, {}) if are_places else best_matches(names, frame, measured)
    if not n_found(best) and (are_places or (are_of_one_file(names) and not name_subjects(names, frame, measured))):
        numbers = own_numbers(names, len(frame))
        if not numbers or 2 * n_found(matches_by_number(numbers, frame, measured).matches) <= len(numbers):
            return _by_place(names, frame)
        found = rows_of(numbers, frame, False, measured, subjects)
        return found._replace(rows=dict(zip(names, found.rows.values(), strict=True)))
    source, best = checked_against_ids(best, source, names, frame, measured, subjects)
    for name in names:
        if len(best.get(name, ())) != 1:
            in_order = "as matrices or Networks in" if isinstance(name, str) and "." in name else "as a list in"
            raise ValueError(
                f"network {quoted(name)} has {'several rows' if best.get(name) else 'no row'} in data; name each "
                f"network once, in its index or in a column, or give the networks {in_order} the order of the rows"
            )
    refuse_shared_row_numbers(best, source, frame)
    refuse_a_count_beside_ids(best, source, names, frame, measured)
    refuse_a_likelier_column(best, source, names, frame, measured)
    rows = {name: best[name][0] for name in names}
    unused = len(frame) - len(set(rows.values()))
    doubts = [f"{plural(unused, 'row')} of data left out, as no network has that name."] if unused else []
    is_by_index = source is not None and source.title is None and not has_a_chosen_index(frame)
    if is_by_index and frame.index[0] == 0 and 0 not in rows.values():
        doubts.append(_FROM_ZERO)
    doubts += warnings_about_other_ids(best, source, names, frame, measured)
    if source is not None and not names_each_file(best, source.cells):
        doubts += warnings_about_other_scans(rows, frame)
    return RowsOfNetworks(rows, doubts, f"The networks are matched with the rows of data by {source}.")


def _by_place(names: Sequence[Hashable], frame: "pd.DataFrame") -> RowsOfNetworks:
    if len(names) != len(frame):
        raise ValueError(
            f"there are {plural(len(names), 'network')} without names, but {plural(len(frame), 'row')} of data; "
            "give a row for each in their order, or give the networks as a dict by name"
        )
    index = frame.index
    is_shuffled = (
        index.dtype.kind in "iu" and not index.is_monotonic_increasing and set(index) == set(range(len(index)))
    )
    doubts = [_BY_PLACE] if is_shuffled else warnings_about_shuffled_ids(frame)
    member = MEMBER.fullmatch(str(names[0]))
    if example := (member and member[2]) or next(iter(own_numbers(names, len(frame))), None):
        doubts.append(
            f"The table does not hold the matrices' names, such as {quoted(example)}, so they follow its rows in "
            "the order in which they are stored. If that is not the rows' order, add a column with their names."
        )
    rows = {name: row for row, name in enumerate(names)}
    return RowsOfNetworks(rows, doubts, "The networks are matched with the rows of data in their order.")


def warnings_about_repeats(used: "pd.DataFrame") -> list[str]:
    """`used` has one row for each network, and no column of subjects was named."""
    for title, cells in columns_of(used):
        ids = [spelling(cell) for cell in cells if cell is not None]
        if OF_SUBJECTS.fullmatch(key(title)) and 1 < len(set(ids)) < len(ids):
            return [
                f"The {len(ids):,} networks are taken as independent, but {quoted(title)} has only {len(set(ids)):,} "
                f"values. If some are of one subject, give subjects={quoted(title)}."
            ]
    return []
