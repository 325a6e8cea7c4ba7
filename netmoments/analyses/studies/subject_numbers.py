"""Matches files with the ids of subjects by the numbers in their names, as `sub-007_ses-2.tsv` has the id 7."""

import collections
import itertools
import os
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from netmoments._text import printable
from netmoments.readers.cells.ids import spelling

Slot = tuple[str, int]  # the letters before a number in a name, and how many earlier numbers had the same
_NUMBER = re.compile(r"(?:([A-Za-z]+)[-_ ]?)?(\d+)(?!\d)")
_ID = re.compile(r"(?:([A-Za-z]+)[-_ ]?)?(\d{1,18})")
_LONGEST_PREFIX = 2  # more letters before a number are a word, such as `connectome_7`
_OF_A_SUBJECT = re.compile(r"sub|subj|subject|participant|patient|proband|vp|animal|mouse|id")
_OF_A_GROUP = re.compile(r"pat|ctl|ctr|ctrl|control")
_OF_A_SCAN = re.compile(r"ses|session|run|visit|wave|scan|tp|timepoint|time")
_OF_A_METHOD = re.compile(r"task|acq|atlas|desc|parc|res|echo|arr|npy|npz|mat|bz|v")


def numbers_in(name: Hashable) -> dict[Slot, int]:
    found = {}
    n_seen = collections.Counter[str]()
    for letters, digits in _NUMBER.findall(str(name)):
        letters = letters.lower()
        found[letters, n_seen[letters]] = int(digits)
        n_seen[letters] += 1
    return found


def subject_slots(names: Sequence[Hashable]) -> list[Slot]:
    """The places in these names at which the subjects' numbers may stand. One that says `sub` leaves no choice."""
    numbers = [numbers_in(name) for name in names]
    shared = [slot for slot in numbers[0] if all(slot in found for found in numbers)]
    varying = [slot for slot in shared if len({found[slot] for found in numbers}) > 1]
    marked = [slot for slot in varying if _OF_A_SUBJECT.fullmatch(slot[0])]
    return marked or [
        slot for slot in varying if not (_OF_A_SCAN.fullmatch(slot[0]) or _OF_A_METHOD.fullmatch(slot[0]))
    ]


def are_marked(names: Sequence[Hashable]) -> bool:
    return any(_OF_A_SUBJECT.fullmatch(letters) for letters, _ in subject_slots(names))


def rows_by_id(cells: Sequence[Any], slot: Slot) -> dict[int, list[int]]:
    """The rows of each id. The letters before it must not contradict those in the names, as `C01` is not `P01`."""
    ids = {row: found for row, cell in enumerate(cells) if (found := _ID.fullmatch(spelling(cell)))}
    has_one_prefix = len({found[1] for found in ids.values()}) == 1
    names_have_a_prefix = 0 < len(slot[0]) <= _LONGEST_PREFIX or bool(_OF_A_GROUP.fullmatch(slot[0]))
    rows: dict[int, list[int]] = {}
    for row, found in ids.items():
        letters = (found[1] or "").lower()
        if letters in ("", slot[0]) or _OF_A_SUBJECT.fullmatch(letters) or (has_one_prefix and not names_have_a_prefix):
            rows.setdefault(int(found[2]), []).append(row)
    return rows


def rows_by_slot(names: Sequence[Hashable], cells: Sequence[Any]) -> Iterator[dict[Hashable, list[int]]]:
    """For each place at which the subjects' numbers may stand, the rows that hold each name's number there."""
    numbers = {name: numbers_in(name) for name in names}
    for slot in subject_slots(names):
        rows = rows_by_id(cells, slot)
        yield {name: rows.get(numbers[name][slot], []) for name in names}


class Scans:
    """The columns of a table of subjects, by which one subject's scans are told apart."""

    def __init__(self, columns: Sequence[tuple[Any, Sequence[Any]]]) -> None:
        self._columns = [cells for _, cells in columns]
        words = [re.sub(r"[\W_]|id$", "", str(title).lower()) for title, _ in columns]
        self._words = {place: word for place, word in enumerate(words) if _OF_A_SCAN.fullmatch(word)}
        self._texts: dict[int, set[str]] = {}
        self._codes: dict[tuple[int, str], tuple[list[str], set[str]]] = {}

    def narrowed(self, matches: dict[Hashable, list[int]]) -> dict[Hashable, list[int]]:
        """Of each subject's rows, those whose session or run is the one in the network's name."""
        is_long = any(len(rows) > 1 for rows in matches.values())  # it has a row for each scan, and not each subject
        if not is_long:
            return {name: self._by_session(name, rows, is_long) for name, rows in matches.items()}
        return {name: self._by_words(name, self._by_session(name, rows, is_long)) for name, rows in matches.items()}

    def _by_session(self, name: Hashable, rows: list[int], is_long: bool) -> list[int]:
        entities = _entities(name)
        for key, value in entities.items():
            if not _OF_A_SCAN.fullmatch(key):
                continue
            wanted = _bare(value, key)
            places = [place for place, word in self._words.items() if word[:3] == key[:3]]
            if not places and is_long:
                of_runs = ("run", "scan") if "run" in entities else ("run",)
                places = [place for place, word in self._words.items() if word not in of_runs and key != "run"]
                places = [place for place in places if self._recurs(place, key)] or places
            for place in places:
                codes, distinct = self._codes_in(place, key)
                is_coded_alike = wanted in distinct or (wanted.isdecimal() and all(map(str.isdecimal, distinct)))
                if is_coded_alike:
                    rows = [row for row in rows if codes[row] == wanted]
        return rows

    def other_session(self, name: Hashable, row: int) -> str | None:
        """The row's session, if the name gives one too, as `ses-post` does, and they differ; or None."""
        for key, value in _entities(name).items():
            places = [place for place, word in self._words.items() if word[:3] == key[:3] and _OF_A_SCAN.fullmatch(key)]
            codes = [self._codes_in(place, key)[0][row] for place in places]
            if any(codes) and _bare(value, key) not in codes:
                return next(filter(None, codes))
        return None

    def _texts_in(self, place: int) -> set[str]:
        if place not in self._texts:
            self._texts[place] = {spelling(cell).lower() for cell in self._columns[place]}
        return self._texts[place]

    def _recurs(self, place: int, key: str) -> bool:
        """Sessions recur from subject to subject, while a column such as `scan_id` has a new value in every row."""
        codes, distinct = self._codes_in(place, key)
        return len(distinct) < len(codes)

    def _codes_in(self, place: int, key: str) -> tuple[list[str], set[str]]:
        if (place, key) not in self._codes:
            codes = [_bare(spelling(cell), key) for cell in self._columns[place]]
            self._codes[place, key] = codes, set(codes)
        return self._codes[place, key]

    def _by_words(self, name: Hashable, rows: list[int]) -> list[int]:
        """Any column may hold a part of the name, such as `before` or `2019`. One of sessions that does must fit."""
        parts = re.split(r"[-_./\\]", str(name).lower())
        telling = {part for part in parts if part and (not part.isdecimal() or len(part) > 3)}
        for place, cells in enumerate(self._columns):
            fitting = [row for row in rows if spelling(cells[row]).lower() in telling]
            is_binding = place in self._words and not telling.isdisjoint(self._texts_in(place))
            if fitting or is_binding:
                rows = fitting
        return rows


def warnings_about_a_series(index: Sequence[Hashable] | None, theirs: Sequence[Hashable] | None) -> list[str]:
    """A Series whose `index` is not used goes by position. Warn if that disagrees with the names of its partners."""
    if index is None or theirs is None or list(index) in (list(theirs), list(range(len(index)))):
        return []
    return ["The networks of a Series are matched by position, and not by its index. To go by that, give dict(series)."]


def warnings_about_partners(first: Sequence[Hashable], second: Sequence[Hashable]) -> list[str]:
    """Files are matched in their order. Warn if their names are mostly of the same subjects, but not pair by pair."""
    if not all(isinstance(name, str) for name in (*first, *second)):
        return []
    doubts = []
    for ours, theirs in itertools.product(_ways_to_name_subjects(first), _ways_to_name_subjects(second)):
        if ours == theirs:
            return []
        if 2 * len(set(ours) & set(theirs)) > len(ours):
            place = next(place for place, (a, b) in enumerate(zip(ours, theirs, strict=True)) if a != b)
            doubts.append(
                f"The files are matched in their order, which pairs '{printable(first[place])}' with "
                f"'{printable(second[place])}', but their names suggest other partners. List the partners in one "
                "order, or in Python give two dicts by subject."
            )
    return doubts[:1]


def _ways_to_name_subjects(names: Sequence[Hashable]) -> list[list[Any]]:
    """The files' own names, and each number or word in them that tells all of them apart."""
    ways: list[list[Any]] = [[os.path.basename(str(name)).partition(".")[0] for name in names]]
    ways += [[numbers_in(name)[slot] for name in names] for slot in subject_slots(names)]
    words = [re.findall(r"[^\W\d_]+", str(name)) for name in names]
    for in_step in (words, [own[::-1] for own in words]):  # counted from the start, and from the end
        ways += map(list, zip(*in_step, strict=False))
    return [ids for ids in ways if len(set(ids)) == len(ids)]


def _entities(name: Hashable) -> dict[str, str]:
    """The keys in a name with their values, as in `run2` and `ses-post`."""
    entities = {letters: str(number) for (letters, _), number in numbers_in(name).items()}
    return entities | {key.lower(): value for key, value in re.findall(r"([A-Za-z]+)-([A-Za-z0-9]+)", str(name))}


def _bare(value: str, key: str) -> str:
    """A session's code without its key and its padding. `ses-02`, `V2` and `T2` all become 2."""
    return re.sub(rf"^(?:{key}[-_ ]?)?(?:[vtw](?=\d+$))?0*(?=.)", "", value.lower())
