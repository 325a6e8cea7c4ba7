"""Matches networks with the cells of a table of subjects by their names, which are often those of files."""

import itertools
import os
import re
from collections.abc import Hashable, Sequence
from typing import Any

from netmoments.readers.cells.ids import spelling

Matches = dict[Hashable, list[int]]  # by name, the rows that hold it
MEMBER = re.compile(r"(.*)\[(?:(?:arr_)?\d+|(.*))\]")  # a matrix in a file, by its place or by its own name
_ENDINGS = re.compile(r"(\.[A-Za-z][A-Za-z0-9]*)+$")


def rows_by_name(names: Sequence[Hashable], cells: Sequence[Any]) -> Matches:
    """The rows whose cell is a name, or else the same file in another folder or format, or else a part of the name."""
    rows: dict[str, list[int]] = {}
    rows_of_files: dict[str | None, list[int]] = {}
    for row, text in enumerate(map(spelling, cells)):
        rows.setdefault(text, []).append(row)
        rows_of_files.setdefault(_stem_of_a_file(text), []).append(row)
    rows_of_files.pop(None, None)
    found = {}
    for name in names:
        whole, parts = _spellings(spelling(name))
        stem = _stem_of_a_file(spelling(name))
        matching = [rows[text] for text in whole if text in rows]
        matching = matching or ([rows_of_files[stem]] if len(rows_of_files.get(stem, ())) == 1 else [])
        matching = matching or [rows[text] for text in parts if text in rows]
        if matching:
            found[name] = min(matching, key=len)
    return found


def names_each_file(matches: Matches, cells: Sequence[Any]) -> bool:
    """Whether each network has a row of its own whose cell is its file, so that no session is needed to find it."""

    def is_its_file(name: Hashable, row: int) -> bool:
        cell = spelling(cells[row])
        return _stem_of_a_file(cell) is not None or cell == _ENDINGS.sub("", spelling(name))

    own_rows = {rows[0] for name, rows in matches.items() if len(rows) == 1 and is_its_file(name, rows[0])}
    return len(own_rows) == len(matches)


def _stem_of_a_file(path: str) -> str | None:
    """Its own name in lower case and without endings; or None if it has no ending, and so may be no file."""
    base = re.split(r"[/\\]", path)[-1]
    stem = _ENDINGS.sub("", base)
    return stem.casefold() if stem and stem != base else None


def _spellings(name: str) -> tuple[list[str], list[str]]:
    """A file also goes by its own name, with or without endings; and failing that by a part such as `sub-01`."""
    if member := MEMBER.fullmatch(name):
        return [name, *filter(None, [member[2]])], []
    if "." not in (base := os.path.basename(name)):
        return [name], []
    parts = [part for part in _stretches_of(name) if not part.isdecimal()]
    parts += [part[4:] for part in parts if part.startswith("sub-") and not part[4:].isdecimal()]  # BIDS's prefix
    without_endings = _ENDINGS.sub("", base)
    return [name, base, os.path.splitext(base)[0], without_endings], [*parts, base.partition(".")[0]]


def _stretches_of(name: str) -> list[str]:
    """Each part between separators. Runs of several come first, since an id such as `A1_b` may hold a shorter one."""
    spans = [match.span() for match in re.finditer(r"[^_./\\]+", name)]
    runs = [name[start:stop] for (start, _), (_, stop) in itertools.combinations(spans, 2)]
    return [*sorted(runs, key=len, reverse=True), *(name[start:stop] for start, stop in spans)]


def are_of_one_file(names: Sequence[Hashable]) -> bool:
    """Whether the networks are the matrices of one stack."""
    files = {member and member[1] for member in (MEMBER.fullmatch(str(name)) for name in names)}
    return len(files) == 1 and None not in files


def own_numbers(names: Sequence[Hashable], n_rows: int) -> list[str]:
    """The numbers by which the matrices of one file are named, as in `scans.npz[100307]`; or none.

    A stack's matrices are written alike, by their places from 0. Numbers that rise and stay below `n_rows` may be some
    of those, and so are not taken.
    """
    numbers = [str(name).rpartition("[")[2].removesuffix("]") for name in names]
    if not are_of_one_file(names) or not all(map(str.isdecimal, numbers)):
        return []
    values = list(map(int, numbers))
    may_be_some_places = values == sorted(values) and values[-1] < n_rows
    return [] if may_be_some_places or values == list(range(len(names))) else numbers
