"""Matches files with the ids of subjects by the numbers in their names, as `sub-007_ses-2.tsv` has the id 7."""

import collections
import re
from collections.abc import Hashable, Sequence
from typing import Any

from netmoments.readers.cells.ids import spelling

Slot = tuple[str, int]  # the letters before a number in a name, and how many earlier numbers had the same
_NUMBER = re.compile(r"(?:([A-Za-z]+)[-_ ]?)?(\d+)(?!\d)")
_ID = re.compile(r"(?:([A-Za-z]+)[-_ ]?)?(\d{1,18})")
_OF_A_SUBJECT = re.compile(r"sub|subj|subject|participant|id")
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


def rows_by_number(cells: Sequence[Any], slot: Slot) -> dict[int, list[int]]:
    """The rows of each id. Letters before an id must mean `subject` or be the names' own, as `C01` is not `P01`."""
    rows: dict[int, list[int]] = {}
    for row, cell in enumerate(cells):
        if found := _ID.fullmatch(spelling(cell)):
            letters = (found[1] or "").lower()
            if letters in ("", slot[0]) or _OF_A_SUBJECT.fullmatch(letters):
                rows.setdefault(int(found[2]), []).append(row)
    return rows


def rows_of_the_scan(name: Hashable, rows: list[int], columns: Sequence[tuple[Any, Sequence[Any]]]) -> list[int]:
    """Of a subject's several rows, those whose session or run is the one in this name."""
    entities = {key.lower(): value for key, value in re.findall(r"([A-Za-z]+)-([A-Za-z0-9]+)", str(name))}
    entities = {letters: str(number) for (letters, _), number in numbers_in(name).items()} | entities
    for title, cells in columns:
        word = re.sub(r"[\W_]|id$", "", str(title).lower())
        for key, value in entities.items():
            if len(rows) > 1 and _OF_A_SCAN.fullmatch(key) and _OF_A_SCAN.fullmatch(word) and word[:3] == key[:3]:
                rows = [row for row in rows if _bare(spelling(cells[row]), key) == _bare(value, key)]
    return rows


def _bare(value: str, key: str) -> str:
    return re.sub(rf"^(?:{key}[-_ ]?)?0*(?=.)", "", value.lower())
