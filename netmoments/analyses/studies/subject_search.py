"""Seeks the networks' names, and failing that the numbers in them, in every column of a table of subjects."""

from collections.abc import Collection, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netmoments.analyses.studies import subject_numbers
from netmoments.analyses.studies.subject_columns import (
    OF_SCANS,
    OF_SUBJECTS,
    Column,
    columns_of,
    has_a_chosen_index,
    index_of,
    is_a_ranking,
    names_ids,
)
from netmoments.analyses.studies.subject_names import Matches, names_each_file, rows_by_name
from netmoments.readers.cells.ids import as_integer, spelling
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.fields.names import key, words_of

if TYPE_CHECKING:
    import pandas as pd


class ColumnMatches(NamedTuple):
    source: Column | None
    matches: Matches


def best_matches(names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]) -> ColumnMatches:
    """Match the whole names with the index or the column that holds most of them."""
    columns = columns_of(frame)
    scans = subject_numbers.Scans(columns)
    sources = [index_of(frame), *(column for column in columns if column.title not in measured)]
    found = []
    for source in sources:
        matches = rows_by_name(names, source.cells)
        found.append(
            ColumnMatches(source, matches if names_each_file(matches, source.cells) else scans.narrowed(matches))
        )
    return _agreed(found, has_a_chosen_index(frame))


def checked_against_ids(
    by_name: Matches,
    source: Column | None,
    names: Sequence[Hashable],
    frame: "pd.DataFrame",
    measured: Collection[Any],
    subjects: Any,
) -> ColumnMatches:
    """Use the numbers in the names where those find more. A file `3.csv` also meets any count of the rows by name."""
    title, cells = source or index_of(frame)
    is_chosen = has_a_chosen_index(frame) if title is None else names_ids(title)
    are_files = all(isinstance(name, str) and "." in name for name in names)
    may_be_by_accident = not is_chosen and is_a_ranking(cells)
    if source is not None and is_chosen and (marked := _by_the_folders(by_name, source, names, frame, measured)):
        return marked
    if title is not None and has_a_chosen_index(frame) and all(spelling(cell).isdecimal() for cell in cells):
        # An index that the user set may only pad its numbers otherwise.
        in_the_index = matches_by_number(names, frame, measured, index_of(frame))
        if n_found(in_the_index.matches) == len(names) and in_the_index.matches != by_name:
            raise rivals_error(in_the_index.source, source)
    if n_found(by_name) == len(names) and not may_be_by_accident:
        return ColumnMatches(source, by_name)
    # A column that holds most of the names is theirs. Only there can their numbers make up for another spelling.
    is_theirs = source is not None and not may_be_by_accident and 2 * len(by_name) > len(names)
    other, by_number = matches_by_number(names, frame, measured, source if is_theirs else None)
    if subjects is not None and not is_theirs:
        of_subjects = matches_by_number(names, frame, measured, Column(subjects, plain_values(frame[subjects])))
        if 2 * sum(map(bool, of_subjects.matches.values())) > len(names):
            other, by_number = of_subjects
    if may_be_by_accident and 2 * n_found(by_number) > len(names) and by_number != by_name:
        counts_rows = title is None or list(map(spelling, cells)) == sorted(map(spelling, cells), key=int)
        if are_files and counts_rows:
            return ColumnMatches(other, by_number)
        if title is not None or n_found(by_number) == n_found(by_name):
            raise rivals_error(source, other)
    if n_found(by_number) > n_found(by_name) or not by_name:
        return ColumnMatches(other, by_number)
    return ColumnMatches(source, by_name)


def _by_the_folders(
    by_name: Matches, source: Column, names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]
) -> ColumnMatches | None:
    """In `sub-01/7.csv` the file's own name meets a numeric id too, but it is not the subject's.

    A number that is marked as the subject's is taken. Any other is a rival if it reaches as many rows, and is refused.
    """
    heading = frame.index.name if source.title is None else source.title
    are_numbers = all(as_integer(spelling(cell)) is not None for cell in source.cells)
    if not by_name or not are_numbers or OF_SCANS & set(words_of(heading or "")):
        return None
    if OF_SUBJECTS.fullmatch(key(heading or "")) and subject_numbers.are_marked(names):
        marked = matches_by_number(names, frame, measured, source)
        return marked if n_found(marked.matches) else None
    for rival in subject_numbers.rows_by_slot(names, source.cells):
        if rival != by_name and n_found(rival) == n_found(by_name) and n_rows_found(rival) >= n_rows_found(by_name) > 0:
            raise _two_numbers_error(source)
    return None


def _two_numbers_error(source: Column | None) -> ValueError:
    return ValueError(f"two numbers in the networks' names could be the ids in {source}; give a column of files")


def name_subjects(names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]) -> bool:
    """Whether the matrices in one file have names such as `sub-03`, whose numbers the table holds."""
    return subject_numbers.are_marked(names) and 2 * n_found(matches_by_number(names, frame, measured).matches) > len(
        names
    )


def matches_by_number(
    names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any], only: Column | None = None
) -> ColumnMatches:
    """Match the numbers in the names with those in the `only` column, or else in the most trusted ones."""
    slots = subject_numbers.subject_slots(names)
    scans = subject_numbers.Scans(columns_of(frame))
    found = []
    letters = {slot[0] for slot in slots} - {""}
    for source in (
        [only] if only else _trusted_with_numbers(frame, measured, letters, subject_numbers.are_marked(names))
    ):
        for matches in subject_numbers.rows_by_slot(names, source.cells):
            found.append(ColumnMatches(source, scans.narrowed(matches)))
    return _agreed(found, index_decides=False) if found else ColumnMatches(None, {})


def _trusted_with_numbers(
    frame: "pd.DataFrame", measured: Collection[Any], letters: set[str], are_subjects: bool
) -> list[Column]:
    """Numbers agree by accident more easily than names do, so only the most trusted kind of column is searched.

    `letters` are those before the numbers in the names, as `site` is in `site3.csv`. If they say that the numbers
    `are_subjects`, as `sub` does, then the ids of scans and the like do not count.
    """
    columns = columns_of(frame)
    index = index_of(frame)
    called_as_the_names = [column for column in columns if key(column.title).removesuffix("id") in letters]
    if called_as_the_names:
        return called_as_the_names
    of_ids = [column for column in columns if column.title not in measured and names_ids(column.title)]
    if are_subjects:
        of_ids = [column for column in of_ids if not OF_SCANS & set(words_of(column.title))]
        of_ids = [column for column in of_ids if OF_SUBJECTS.fullmatch(key(column.title))] or of_ids
    if has_a_chosen_index(frame):
        return [index, *of_ids]
    if of_ids:
        return of_ids
    distinct = [column for column in columns if len(set(map(spelling, column.cells))) == len(column.cells)]
    return [source for source in (*distinct, index) if not is_a_ranking(source.cells)]


def _agreed(found: list[ColumnMatches], index_decides: bool) -> ColumnMatches:
    """An index that the user set decides. Other places that hold as many of the names must agree."""
    merits = [(n_rows_found(matches), n_found(matches)) for _, matches in found]
    best, *rivals = (place for place, merit in zip(found, merits, strict=True) if merit == max(merits))
    if not n_found(best.matches) or (index_decides and best is found[0]):
        return best
    for rival in rivals:
        if rival.matches != best.matches and rival.source is best.source:
            raise _two_numbers_error(best.source)
        if rival.matches != best.matches:
            raise rivals_error(best.source, rival.source)
    return best


def n_found(matches: Matches) -> int:
    """The number of networks that have exactly one row."""
    return sum(len(rows) == 1 for rows in matches.values())


def n_rows_found(matches: Matches) -> int:
    """The number of the rows that those networks have among them."""
    return len({rows[0] for rows in matches.values() if len(rows) == 1})


def rivals_error(first: Column | None, second: Column | None) -> ValueError:
    return ValueError(
        f"both {first} and {second} hold the networks' names, in different rows; "
        "leave the wrong one out of the table, or in Python make the right one the index, with data.set_index"
    )
