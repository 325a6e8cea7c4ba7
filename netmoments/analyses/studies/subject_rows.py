"""Finds each network's row in a table of subjects: by its name where it has one, and otherwise by its place."""

import re
from collections.abc import Collection, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netmoments._text import plural, quoted
from netmoments.analyses.studies import subject_numbers
from netmoments.analyses.studies.subject_names import MEMBER, Matches, are_of_one_file, names_each_file, rows_by_name
from netmoments.readers.cells.ids import as_integer, digits_of, rows_by_number, spelling
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.fields.names import key, words_of
from netmoments.readers.nodes.headings import Heading, heading_of

if TYPE_CHECKING:
    import pandas as pd

_ID = re.compile(r"[a-z]*id|sub|subj|subjects?|participants?|patient|person|animal|mouse|rat|case|vp|proband")
_OF_SUBJECTS = re.compile(r"(sub|subj|subject|participant|patient|person|animal|mouse|rat|proband)(id)?|id|vp")
_NO_SUBJECT = {"site", "family", "mother", "father", "group", "scanner", "session", "visit", "run", "valid", "paid"}
_OF_OTHERS = {"twin", "partner", "sibling", "match", "matched", "pair", "order", "rank"}
_OF_SCANS = {"scan", "image", "study", "exam", "series", "record", "row", "file"}
_BY_PLACE = (
    "The networks have no names, so they follow the rows in their present order, but the table's index is out of "
    "order, as after sorting. If it numbers the networks, give data.sort_index()."
)
_FROM_ZERO = (
    "No column of data holds the networks' numbers, so they are taken as its row numbers, which count from 0: number 1 "
    "gets the second row. If they count from 1, add a column with each network's name."
)


class _Column(NamedTuple):
    """A column in which the networks' names are sought; or the index, whose `title` is None."""

    title: Any
    cells: list[Any]

    def __str__(self) -> str:
        return "the index" if self.title is None else quoted(self.title)


class _ColumnMatches(NamedTuple):
    source: _Column | None
    matches: Matches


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
    source, best = _ColumnMatches(None, {}) if are_places else _best_matches(names, frame, measured)
    if not _n_found(best) and (are_places or (are_of_one_file(names) and not _name_subjects(names, frame, measured))):
        return _by_place(names, frame)
    source, best = _checked_against_ids(best, source, names, frame, measured, subjects)
    for name in names:
        if len(best.get(name, ())) != 1:
            in_order = "as matrices or Networks in" if isinstance(name, str) and "." in name else "as a list in"
            raise ValueError(
                f"network {quoted(name)} has {'several rows' if best.get(name) else 'no row'} in data; name each "
                f"network once, in its index or in a column, or give the networks {in_order} the order of the rows"
            )
    _refuse_a_count_beside_ids(best, source, names, frame, measured)
    _refuse_a_likelier_column(best, source, names, frame, measured)
    rows = {name: best[name][0] for name in names}
    unused = len(frame) - len(set(rows.values()))
    doubts = [f"{plural(unused, 'row')} of data left out, as no network has that name."] if unused else []
    is_by_index = source is not None and source.title is None and not _has_a_chosen_index(frame)
    if is_by_index and frame.index[0] == 0 and 0 not in rows.values():
        doubts.append(_FROM_ZERO)
    doubts += _warnings_about_other_ids(best, source, names, frame, measured)
    return RowsOfNetworks(rows, doubts, f"The networks are matched with the rows of data by {source}.")


def _refuse_a_count_beside_ids(
    used: Matches, source: _Column | None, names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]
) -> None:
    """A count of the rows holds any small number. So it must not outdo real ids that are misspelled or lack a few."""
    if source is None or not _may_count_rows(source, names, frame):
        return
    others = [column for column in _columns(frame) if column.title not in measured and column.title != source.title]
    for column in [_index(frame), *others] if _has_a_chosen_index(frame) else others:
        is_a_count = _may_count_rows(column, names, frame) and rows_by_number(column.cells) is not None
        if is_a_count or _is_one_ahead(column, names):
            continue
        for matches in (rows_by_name(names, column.cells), _by_number(names, frame, measured, column).matches):
            differ = any(len(rows) == 1 and rows != used[name] for name, rows in matches.items())
            lacking = next((name for name in names if not matches.get(name)), None)
            if (differ or lacking is not None) and 2 * _n_found(matches) > len(names):
                if lacking is None:
                    raise _rivals(source, column)
                raise ValueError(
                    f"network {quoted(lacking)} has no row in data, where {column} holds most of the names and "
                    f"{source} only counts the rows; mend {column}, or leave it out if it holds no names"
                )


def _refuse_a_likelier_column(
    used: Matches, source: _Column | None, names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]
) -> None:
    """Another column may hold all the numbers in other rows, under a heading that fits them at least as well.

    That is so if the heading has the letters of the names, as `mri_number` has those of `MRI007`; or if it speaks of
    subjects, and the column that was used only counts the rows: an `id`, or a `record_id` that networks would share.
    """
    if source is None or source.title is None or _holds_files(source):
        return
    letters = {slot[0] for slot in subject_numbers.subject_slots(names)} - {""}
    is_shared_record = not _OF_SCANS.isdisjoint(words_of(source.title)) and _n_rows_found(used) < len(names)
    is_a_count = is_shared_record or key(source.title) == "id"
    is_a_count &= rows_by_number(source.cells) == list(range(len(frame)))
    for column in _columns(frame):
        words = set(words_of(column.title))
        if column.title in measured or column.title == source.title or words & (_NO_SUBJECT | _OF_OTHERS):
            continue
        has_the_letters = not letters.isdisjoint(words) and letters.isdisjoint(words_of(source.title))
        if has_the_letters or (is_a_count and _names_ids(column.title)):
            rival = _by_number(names, frame, measured, column).matches
            n_held = sum(map(bool, rival.values())) if is_shared_record else _n_found(rival)
            if n_held == len(names) and rival != used:
                raise _rivals(source, column)


def _holds_files(column: _Column) -> bool:
    return all("." in spelling(cell) for cell in column.cells if cell is not None)


def _may_count_rows(column: _Column, names: Sequence[Hashable], frame: "pd.DataFrame") -> bool:
    """Whether its numbers rise, with few gaps for dropped rows, and nothing marks it as the column of the names."""
    numbers = [number for cell in column.cells if (number := as_integer(spelling(cell))) is not None]
    if len(numbers) < len(frame) or numbers != sorted(set(numbers)) or max(numbers, default=0) > 2 * len(frame):
        return False
    if column.title is None:
        return not _has_a_chosen_index(frame)
    letters = {slot[0] for slot in subject_numbers.subject_slots(names)} - {""}
    return not _OF_SUBJECTS.fullmatch(key(column.title)) and key(column.title).removesuffix("id") not in letters


def _is_one_ahead(column: _Column, names: Sequence[Hashable]) -> bool:
    """Whether the names count all the rows from 0, as the keys of a dict may, and the column counts them from 1."""
    n_rows = len(column.cells)
    numbers = set(map(digits_of, column.cells))
    return set(names) == set(range(n_rows)) and numbers == {str(row + 1) for row in range(n_rows)}


def _warnings_about_other_ids(
    used: Matches, source: _Column | None, names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]
) -> list[str]:
    """A column of twins, teachers or records may hold the numbers in the names too, beside the subjects' own."""
    if source is None or source.title is None or _holds_files(source):
        return []
    if _OF_SUBJECTS.fullmatch(key(source.title)) and key(source.title) != "id":
        return []
    others = [column for column in _columns(frame) if column.title not in (*measured, source.title)]
    others = [column for column in others if (_NO_SUBJECT | _OF_OTHERS).isdisjoint(words_of(column.title))]
    for column in [_index(frame), *others] if _has_a_chosen_index(frame) else others:
        is_of_subjects = column.title is None or _OF_SUBJECTS.fullmatch(key(column.title))
        fewest = len(names) // 2 + 1 if is_of_subjects else len(names)
        if any(_gives_other_rows(rival, used, fewest) for rival in subject_numbers.rows_by_slot(names, column.cells)):
            return [
                f"The networks are matched by {source}, but the numbers in {column} would give them other rows. "
                "Leave the wrong one out of the table."
            ]
    return []


def _gives_other_rows(rival: Matches, used: Matches, fewest: int) -> bool:
    """Whether it has rows for at least the `fewest` networks, and for some of them not the row that was used."""
    held = {name: rows for name, rows in rival.items() if rows}
    return len(held) >= fewest and any(used[name][0] not in rows for name, rows in held.items())


def _checked_against_ids(
    by_name: Matches,
    source: _Column | None,
    names: Sequence[Hashable],
    frame: "pd.DataFrame",
    measured: Collection[Any],
    subjects: Any,
) -> _ColumnMatches:
    """Use the numbers in the names where those find more. A file `3.csv` also meets any count of the rows by name."""
    title, cells = source or _index(frame)
    is_chosen = _has_a_chosen_index(frame) if title is None else _names_ids(title)
    are_files = all(isinstance(name, str) and "." in name for name in names)
    may_be_by_accident = not is_chosen and _is_a_ranking(cells)
    if source is not None and _OF_SUBJECTS.fullmatch(key(title)) and subject_numbers.are_marked(names):
        # In `sub-01/7.csv` the file's own name is a number too, but it is not the subject's.
        marked = _by_number(names, frame, measured, source)
        if all(as_integer(spelling(cell)) is not None for cell in cells) and _n_found(marked.matches):
            return marked
    if title is not None and _has_a_chosen_index(frame) and all(spelling(cell).isdecimal() for cell in cells):
        # An index that the user set may only pad its numbers otherwise.
        in_the_index = _by_number(names, frame, measured, _index(frame))
        if _n_found(in_the_index.matches) == len(names) and in_the_index.matches != by_name:
            raise _rivals(in_the_index.source, source)
    if _n_found(by_name) == len(names) and not may_be_by_accident:
        return _ColumnMatches(source, by_name)
    # A column that holds most of the names is theirs. Only there can their numbers make up for another spelling.
    is_theirs = source is not None and not may_be_by_accident and 2 * len(by_name) > len(names)
    other, by_number = _by_number(names, frame, measured, source if is_theirs else None)
    if subjects is not None and not is_theirs:
        of_subjects = _by_number(names, frame, measured, _Column(subjects, plain_values(frame[subjects])))
        if 2 * sum(map(bool, of_subjects.matches.values())) > len(names):
            other, by_number = of_subjects
    if may_be_by_accident and 2 * _n_found(by_number) > len(names) and by_number != by_name:
        counts_rows = title is None or list(map(spelling, cells)) == sorted(map(spelling, cells), key=int)
        if are_files and counts_rows:
            return _ColumnMatches(other, by_number)
        if title is not None or _n_found(by_number) == _n_found(by_name):
            raise _rivals(source, other)
    if _n_found(by_number) > _n_found(by_name) or not by_name:
        return _ColumnMatches(other, by_number)
    return _ColumnMatches(source, by_name)


def _name_subjects(names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]) -> bool:
    """Whether the matrices in one file have names such as `sub-03`, whose numbers the table holds."""
    return subject_numbers.are_marked(names) and 2 * _n_found(_by_number(names, frame, measured).matches) > len(names)


def _is_a_ranking(cells: Sequence[Any]) -> bool:
    """Whether it holds the numbers from 0 or from 1, in any order. Padded ones such as 007 are ids."""
    return rows_by_number(cells) is not None and not any(re.match(r"0\d", spelling(cell)) for cell in cells)


def _rivals(first: _Column | None, second: _Column | None) -> ValueError:
    return ValueError(
        f"both {first} and {second} hold the networks' names, in different rows; "
        "leave the wrong one out of the table, or in Python make the right one the index, with data.set_index"
    )


def warnings_about_repeats(used: "pd.DataFrame") -> list[str]:
    """`used` has one row for each network, and no column of subjects was named."""
    for title, cells in _columns(used):
        ids = [spelling(cell) for cell in cells if cell is not None]
        if _OF_SUBJECTS.fullmatch(key(title)) and 1 < len(set(ids)) < len(ids):
            return [
                f"The {len(ids):,} networks are taken as independent, but {quoted(title)} has only {len(set(ids)):,} "
                f"values. If some are of one subject, give subjects={quoted(title)}."
            ]
    return []


def _columns(frame: "pd.DataFrame") -> list[_Column]:
    return [_Column(title, plain_values(cells)) for title, cells in frame.items()]


def _index(frame: "pd.DataFrame") -> _Column:
    return _Column(None, plain_values(frame.index))


def _has_a_chosen_index(frame: "pd.DataFrame") -> bool:
    return frame.index.name is not None or frame.index.dtype.kind not in "iu"


def _best_matches(names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any]) -> _ColumnMatches:
    columns = _columns(frame)
    scans = subject_numbers.Scans(columns)
    sources = [_index(frame), *(column for column in columns if column.title not in measured)]
    found = []
    for source in sources:
        matches = rows_by_name(names, source.cells)
        found.append(
            _ColumnMatches(source, matches if names_each_file(matches, source.cells) else scans.narrowed(matches))
        )
    return _agreed(found, _has_a_chosen_index(frame))


def _by_number(
    names: Sequence[Hashable], frame: "pd.DataFrame", measured: Collection[Any], only: _Column | None = None
) -> _ColumnMatches:
    """Match the numbers in the names with those in the `only` column, or else in the most trusted ones."""
    slots = subject_numbers.subject_slots(names)
    scans = subject_numbers.Scans(_columns(frame))
    found = []
    letters = {slot[0] for slot in slots} - {""}
    for source in (
        [only] if only else _trusted_with_numbers(frame, measured, letters, subject_numbers.are_marked(names))
    ):
        for matches in subject_numbers.rows_by_slot(names, source.cells):
            found.append(_ColumnMatches(source, scans.narrowed(matches)))
    return _agreed(found, index_decides=False) if found else _ColumnMatches(None, {})


def _trusted_with_numbers(
    frame: "pd.DataFrame", measured: Collection[Any], letters: set[str], are_subjects: bool
) -> list[_Column]:
    """Numbers agree by accident more easily than names do, so only the most trusted kind of column is searched.

    `letters` are those before the numbers in the names, as `site` is in `site3.csv`. If they say that the numbers
    `are_subjects`, as `sub` does, then the ids of scans and the like do not count.
    """
    columns = _columns(frame)
    index = _index(frame)
    called_as_the_names = [column for column in columns if key(column.title).removesuffix("id") in letters]
    if called_as_the_names:
        return called_as_the_names
    of_ids = [column for column in columns if column.title not in measured and _names_ids(column.title)]
    if are_subjects:
        of_ids = [column for column in of_ids if not _OF_SCANS & set(words_of(column.title))]
        of_ids = [column for column in of_ids if _OF_SUBJECTS.fullmatch(key(column.title))] or of_ids
    if _has_a_chosen_index(frame):
        return [index, *of_ids]
    if of_ids:
        return of_ids
    distinct = [column for column in columns if len(set(map(spelling, column.cells))) == len(column.cells)]
    return [source for source in (*distinct, index) if not _is_a_ranking(source.cells)]


def _names_ids(title: Any) -> bool:
    words = words_of(title)
    return any(_ID.fullmatch(word) for word in words) and not _NO_SUBJECT & set(words)


def _agreed(found: list[_ColumnMatches], index_decides: bool) -> _ColumnMatches:
    """An index that the user set decides. Other places that hold as many of the names must agree."""
    merits = [(_n_rows_found(matches), _n_found(matches)) for _, matches in found]
    best, *rivals = (place for place, merit in zip(found, merits, strict=True) if merit == max(merits))
    if not _n_found(best.matches) or (index_decides and best is found[0]):
        return best
    for rival in rivals:
        if rival.matches != best.matches and rival.source is best.source:
            raise ValueError(
                f"two numbers in the networks' names could be the ids in {best.source}; give a column of files"
            )
        if rival.matches != best.matches:
            raise _rivals(best.source, rival.source)
    return best


def _n_found(matches: Matches) -> int:
    return sum(len(rows) == 1 for rows in matches.values())


def _n_rows_found(matches: Matches) -> int:
    return len({rows[0] for rows in matches.values() if len(rows) == 1})


def _warnings_about_shuffled_ids(frame: "pd.DataFrame") -> list[str]:
    """Ids such as sub-03 or saved row numbers may number the networks, and then show that the table was sorted anew."""
    for column in [_index(frame), *_columns(frame)]:
        is_of_row_numbers = column.title is not None and heading_of(column.title) is Heading.ROW_NUMBER
        if not (column.title is None or is_of_row_numbers or _names_ids(column.title)):
            continue
        rows = rows_by_number([digits_of(cell) or "0" for cell in column.cells])
        if rows is not None and rows != sorted(rows):
            return [
                f"The networks have no names, so they follow the rows in their present order, but the numbers in "
                f"{column} are out of order. If those number the networks, sort the table by them."
            ]
    return []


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
    doubts = [_BY_PLACE] if is_shuffled else _warnings_about_shuffled_ids(frame)
    if (member := MEMBER.fullmatch(str(names[0]))) and member[2]:
        doubts.append(
            f"The table does not hold the matrices' names, such as {quoted(member[2])}, so they follow its rows in "
            "the order in which they are stored. If that is not the rows' order, add a column with their names."
        )
    rows = {name: row for row, name in enumerate(names)}
    return RowsOfNetworks(rows, doubts, "The networks are matched with the rows of data in their order.")
