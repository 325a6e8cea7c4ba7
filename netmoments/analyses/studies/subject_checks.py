"""Small numbers match by accident. These checks look for another column that would give the networks other rows."""

import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from netmoments._text import quoted
from netmoments.analyses.studies import subject_numbers
from netmoments.analyses.studies.subject_columns import (
    NO_SUBJECT,
    OF_OTHERS,
    OF_SCANS,
    OF_SUBJECTS,
    Column,
    columns_of,
    has_a_chosen_index,
    holds_files,
    index_of,
    is_a_ranking,
    names_ids,
)
from netmoments.analyses.studies.subject_names import Matches, rows_by_name
from netmoments.analyses.studies.subject_search import matches_by_number, n_found, n_rows_found, rivals_error
from netmoments.readers.cells.ids import as_integer, digits_of, rows_by_number, spelling
from netmoments.readers.fields.names import key, words_of
from netmoments.readers.nodes.headings import Heading, heading_of

if TYPE_CHECKING:
    import pandas as pd


def refuse_a_count_beside_ids(
    used: Matches, source: Column | None, names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]
) -> None:
    """A count of the rows holds any small number. So it must not outdo real ids that are misspelled or lack a few."""
    if source is None or not _may_count_rows(source, names, frame):
        return
    others = [column for column in columns_of(frame) if column.title not in measured and column.title != source.title]
    others = [column for column in others if (NO_SUBJECT | OF_OTHERS).isdisjoint(words_of(column.title))]
    for column in [index_of(frame), *others] if has_a_chosen_index(frame) else others:
        is_a_count = _may_count_rows(column, names, frame) and rows_by_number(column.cells) is not None
        if is_a_count or _is_one_ahead(column, names):
            continue
        for matches in (rows_by_name(names, column.cells), matches_by_number(names, frame, measured, column).matches):
            differ = any(len(rows) == 1 and rows != used[name] for name, rows in matches.items())
            lacking = next((name for name in names if not matches.get(name)), None)
            if (differ or lacking is not None) and 2 * n_found(matches) > len(names):
                if lacking is None:
                    raise rivals_error(source, column)
                raise ValueError(
                    f"network {quoted(lacking)} has no row in data, where {column} holds most of the names and "
                    f"{source} only counts the rows; mend {column}, or leave it out if it holds no names"
                )


def refuse_shared_row_numbers(used: Matches, source: Column | None, frame: "pd.DataFrame") -> None:
    """Scans share the id of their subject. If they share what only numbers a row, they met it by accident."""
    if source is None or n_rows_found(used) == len(used):
        return
    if source.title is None:
        only_numbers_rows = not has_a_chosen_index(frame)
    else:
        only_numbers_rows = heading_of(source.title) is Heading.ROW_NUMBER and is_a_ranking(source.cells)
    if only_numbers_rows and n_rows_found(used) < len(frame):
        raise ValueError(
            f"the networks' names are found only in {source}, which numbers the rows, and there several would share a "
            "row while other rows have none; add a column with each network's name or file"
        )


def refuse_a_likelier_column(
    used: Matches, source: Column | None, names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]
) -> None:
    """Another column may hold all the numbers in other rows, under a heading that fits them at least as well.

    That is so if the heading has the letters of the names, as `mri_number` has those of `MRI007`; or if it speaks of
    subjects, and the column that was used only counts the rows: an `id`, or a `record_id` that networks would share.
    """
    if source is None or source.title is None or holds_files(source):
        return
    letters = {slot[0] for slot in subject_numbers.subject_slots(names)} - {""}
    is_shared_record = not OF_SCANS.isdisjoint(words_of(source.title)) and n_rows_found(used) < len(names)
    is_a_count = is_shared_record or key(source.title) == "id"
    is_a_count &= rows_by_number(source.cells) == list(range(len(frame)))
    for column in columns_of(frame):
        words = set(words_of(column.title))
        if column.title in measured or column.title == source.title or words & (NO_SUBJECT | OF_OTHERS):
            continue
        has_the_letters = not letters.isdisjoint(words) and letters.isdisjoint(words_of(source.title))
        if has_the_letters or (is_a_count and names_ids(column.title)):
            rival = matches_by_number(names, frame, measured, column).matches
            n_held = sum(map(bool, rival.values())) if is_shared_record else n_found(rival)
            if n_held == len(names) and rival != used:
                raise rivals_error(source, column)


def _may_count_rows(column: Column, names: Sequence[Hashable], frame: "pd.DataFrame") -> bool:
    """Whether its numbers rise, with few gaps for dropped rows, and nothing marks it as the column of the names."""
    numbers = [number for cell in column.cells if (number := as_integer(spelling(cell))) is not None]
    if len(numbers) < len(frame) or numbers != sorted(set(numbers)) or max(numbers, default=0) > 2 * len(frame):
        return False
    if column.title is None:
        return not has_a_chosen_index(frame)
    letters = {slot[0] for slot in subject_numbers.subject_slots(names)} - {""}
    return not OF_SUBJECTS.fullmatch(key(column.title)) and key(column.title).removesuffix("id") not in letters


def _is_one_ahead(column: Column, names: Sequence[Hashable]) -> bool:
    """Whether the names count all the rows from 0, as the keys of a dict may, and the column counts them from 1."""
    n_rows = len(column.cells)
    numbers = set(map(digits_of, column.cells))
    return set(names) == set(range(n_rows)) and numbers == {str(row + 1) for row in range(n_rows)}


def warnings_about_other_ids(
    used: Matches, source: Column | None, names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]
) -> list[str]:
    """A column of twins, teachers or records may hold the numbers in the names too, beside the subjects' own."""
    if source is None or source.title is None or holds_files(source):
        return []
    if OF_SUBJECTS.fullmatch(key(source.title)) and key(source.title) != "id":
        return []
    others = [column for column in columns_of(frame) if column.title not in (*measured, source.title)]
    others = [column for column in others if (NO_SUBJECT | OF_OTHERS).isdisjoint(words_of(column.title))]
    for column in [index_of(frame), *others] if has_a_chosen_index(frame) else others:
        is_of_subjects = column.title is None or OF_SUBJECTS.fullmatch(key(column.title))
        fewest = len(names) // 2 + 1 if is_of_subjects else len(names)
        if any(_gives_other_rows(rival, used, fewest) for rival in subject_numbers.rows_by_slot(names, column.cells)):
            return [
                f"The networks are matched by {source}, but the numbers in {column} would give them other rows. "
                "Leave the wrong one out of the table."
            ]
    of_ids = [column for column in others if OF_SUBJECTS.fullmatch(key(column.title))]
    is_by_row_numbers = heading_of(source.title) is Heading.ROW_NUMBER and is_a_ranking(source.cells)
    if of_ids and is_by_row_numbers and not any(_gives_the_same_rows(column, used, names) for column in of_ids):
        return [
            f"The networks are matched by {source}, which only numbers the rows, as {of_ids[0]} does not hold their "
            "names. If that is wrong, add a column of their names or files."
        ]
    return []


def _gives_the_same_rows(column: Column, used: Matches, names: Sequence[Hashable]) -> bool:
    rivals = subject_numbers.rows_by_slot(names, column.cells)
    return any(all(used[name][0] in rival.get(name, ()) for name in names) for rival in rivals)


def _gives_other_rows(rival: Matches, used: Matches, fewest: int) -> bool:
    """Whether it has rows for at least the `fewest` networks, and for some of them not the row that was used."""
    held = {name: rows for name, rows in rival.items() if rows}
    return len(held) >= fewest and any(used[name][0] not in rows for name, rows in held.items())


def warnings_about_other_scans(rows: Mapping[Hashable, int], frame: "pd.DataFrame") -> list[str]:
    """A subject's row may describe only one session or site, as in a filtered table, and yet match them all."""
    columns = columns_of(frame)
    scans = subject_numbers.Scans(columns)
    remedy = "If that row is not meant for it, add one that is, or leave the network out."
    for name, row in rows.items():
        if (session := scans.other_session(name, row)) is not None:
            return [f"The network {quoted(name)} is matched with a row of another session, {quoted(session)}. {remedy}"]
    names_of_row: dict[int, list[Hashable]] = {}
    for name, row in rows.items():
        names_of_row.setdefault(row, []).append(name)
    for row, names in names_of_row.items():
        for column in columns if len(names) > 1 else ():
            cell = spelling(column.cells[row])
            lacking = [name for name in names if cell.casefold() not in re.split(r"[\W_]+", str(name).casefold())]
            if cell[:1].isalpha() and 0 < len(lacking) < len(names):
                return [
                    f"The network {quoted(lacking[0])} shares a row whose {column} is {quoted(cell)}, which only "
                    f"another network has in its name. {remedy}"
                ]
    return []


def warnings_about_shuffled_ids(frame: "pd.DataFrame") -> list[str]:
    """Ids such as sub-03 or saved row numbers may number the networks, and then show that the table was sorted anew."""
    for column in [index_of(frame), *columns_of(frame)]:
        is_of_row_numbers = column.title is not None and heading_of(column.title) is Heading.ROW_NUMBER
        if not (column.title is None or is_of_row_numbers or names_ids(column.title)):
            continue
        rows = rows_by_number([digits_of(cell) or "0" for cell in column.cells])
        if rows is not None and rows != sorted(rows):
            return [
                f"The networks have no names, so they follow the rows in their present order, but the numbers in "
                f"{column} are out of order. If those number the networks, sort the table by them."
            ]
    return []
