"""Reads a large, regular edge list many times faster than row by row, or declines to.

There are two ways. If all fields are plain numbers, one kernel parses them (`_numbers`). Otherwise kernels cut the
rows into fields and number the distinct ones (`_fields`), so that Python sees each name only once. Either way the text
is taken in *parts* of whole lines. Any function here may decline by returning None, and `row_by_row` then takes over.
"""

import contextlib
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.readers.building import labels
from netmoments.readers.cells.ids import clean
from netmoments.readers.cells.numbers import MarkEvidence, as_number
from netmoments.readers.fields import selection
from netmoments.readers.fields.parsing import column_notation, values_in
from netmoments.readers.reading import Arcs, Reading, check_size
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import _fields, _numbers, columns
from netmoments.readers.tables.edges.row_by_row import USUAL_HEADINGS, ReadingPlan
from netmoments.readers.tables.text import TextTable

_BYTES_AT_A_TIME = 1 << 20
_THREADS = 2  # names are numbered in order on one thread, which more than these could not outrun
_WIDE_BLANK = re.compile(r"[^\S\x00-\x7f]")
_CELLS_CHECKED = 1000  # of those in a part that are no plain numbers, for digits in groups
_FULLEST = 0.6  # of a hash table
_ROUNDING = 1e-13  # how far a quickly parsed weight may be from the nearest float, at most


def read(text: TextTable, first_line: int, plan: ReadingPlan, reading: Reading) -> tuple[Arcs, int] | None:
    """The arcs of the rows from `first_line` on, and the number of those rows. None leaves them to `row_by_row`."""
    stream = io.BytesIO(text.data)
    skipped = (stream.readline().rstrip(b"\r\n") for _ in range(first_line - 1))
    if not text.delimiter.isascii() or any(b"\r" in line for line in skipped):
        return None
    with_integers = None
    if plan.chosen.kind is None and not plan.conditions and not _has_sign_codes(plan, reading):
        with_integers = _with_integer_labels(text, stream.tell(), plan, reading)
    return with_integers or _with_any_labels(text, stream.tell(), plan, reading)


def _has_sign_codes(plan: ReadingPlan, reading: Reading) -> bool:
    """Whether the values are a few words or codes, each of which is best decoded once."""
    if not reading.signed or plan.chosen.weight is None:
        return False
    return reading.signs is not None or not plan.table.column(plan.chosen.weight).numeric


def _may_have_thousands(weights: Array, plan: ReadingPlan, reading: Reading) -> bool:
    """Whether a point may part thousands, which the careful reader must look into.

    That is suspected beside whole numbers, or where other columns have decimal commas. Otherwise the point is decimal,
    and `reading` gets a note of it.
    """
    if not reading.needs_weights or plan.chosen.weight is None:
        return False
    field = plan.table.fields[plan.chosen.weight]
    sample = MarkEvidence(field.cells)
    if sample.parts_thousands(".") is False:
        return False
    if not sample.greatest_whole:
        return bool(column_notation(sample.ambiguous.get(".", []), reading, field.cells_beside()).thousands)
    return bool(sample.ambiguous) or bool((weights != np.rint(weights)).any())


def _parts(data: bytes, start: int) -> Iterator[Array]:
    """Whole lines, a part at a time."""
    while start < len(data):
        stop = data.find(b"\n", start + _BYTES_AT_A_TIME) + 1
        yield np.frombuffer(memoryview(data)[start:stop] if stop else data[start:] + b"\n", np.uint8)
        start = stop or len(data)


def _last_digits_matter(weights: Array, reading: Reading) -> Array:
    """Which weights must be parsed exactly: those next to a threshold, and all where a density could meet ties."""
    if reading.threshold and not reading.cutting:
        compared = np.abs(weights) if reading.signed else weights
        return np.abs(compared - reading.threshold) <= _ROUNDING * abs(reading.threshold)
    return np.full(weights.size, reading.density is not None or reading.cutting is not None)


def _with_integer_labels(text: TextTable, start: int, plan: ReadingPlan, reading: Reading) -> tuple[Arcs, int] | None:
    """Read the rows from byte `start` on, if their ends are whole numbers and their other fields are numbers."""
    chosen = plan.chosen
    width = plan.table.width
    roles = np.full(width, _numbers.IGNORED)
    roles[chosen.source] = _numbers.SOURCE
    roles[chosen.target] = _numbers.TARGET
    if chosen.weight is not None:
        roles[chosen.weight] = _numbers.WEIGHT
    # A field takes two bytes or more, which bounds the number of rows.
    room = len(text.data) // (2 * width) + 1  # pages that are never written cost nothing
    sources = np.empty(room, np.uint32)
    targets = np.empty(room, np.uint32)
    weights = np.empty(0 if chosen.weight is None else room)
    delimiter = ord(text.delimiter)
    n_rows = 0
    for part in _parts(text.data, start):
        further = weights[n_rows:] if width > 2 or chosen.weight is not None else None
        n_new, exact = _numbers.parse(part, delimiter, roles, sources[n_rows:], targets[n_rows:], further)
        if n_new == _numbers.TOO_LARGE:
            sources, targets = _widened(sources, n_rows), _widened(targets, n_rows)
            n_new, exact = _numbers.parse(part, delimiter, roles, sources[n_rows:], targets[n_rows:], further)
        if n_new == _numbers.IRREGULAR or (not exact and _last_digits_matter(weights[n_rows:][:n_new], reading).any()):
            return None
        n_rows += n_new
    if _may_have_thousands(weights[:n_rows], plan, reading):
        return None
    arcs = labels.from_integers(sources[:n_rows], targets[:n_rows], reading, plan.declared.nodes)
    arcs.weights = None if chosen.weight is None else weights[:n_rows]
    return arcs, n_rows


def _widened(labels: Array, filled: int) -> Array:
    """The first `filled` labels, in an array of 64 bits with as much room."""
    wide = np.empty(labels.size, np.int64)
    wide[:filled] = labels[:filled]
    return wide


class _Coded(NamedTuple):
    """A column, or the two ends in turns, as its distinct cells and the number of each cell among those."""

    distinct: list[str]
    codes: Array

    def of_rows(self, kept: Array, per_row: int = 1) -> "_Coded":
        """Those of some rows, numbered by their first appearance again."""
        codes = self.codes.reshape(-1, per_row)[kept].ravel()
        first_place = np.full(len(self.distinct), codes.size)
        first_place[codes[::-1]] = np.arange(codes.size)[::-1]  # backwards, so that the first is written last
        order = np.argsort(first_place, kind="stable")[: np.count_nonzero(first_place < codes.size)]
        number = np.zeros(len(self.distinct), np.uint32)
        number[order] = np.arange(order.size)
        return _Coded([self.distinct[code] for code in order.tolist()], number[codes])


def _with_any_labels(text: TextTable, start: int, plan: ReadingPlan, reading: Reading) -> tuple[Arcs, int] | None:
    """Read the rows from byte `start` on. Weights are parsed as numbers, and every other column in use is coded."""
    chosen = plan.chosen
    of_numbers = None if _has_sign_codes(plan, reading) else chosen.weight
    of_signs = chosen.weight if of_numbers is None else None
    wanted = [of_signs, chosen.kind, *(condition.field.place for condition in plan.conditions)]
    to_code = list(dict.fromkeys(place for place in wanted if place is not None))
    parsed = _parsed(text, start, plan, of_numbers, to_code, reading)
    if parsed is None:
        return None
    ends, weights, coded = parsed
    n_rows = ends.codes.size // 2
    n_nodes = len(ends.distinct)
    if _needs_care(ends.distinct, plan.top, text):
        return None
    if plan.conditions:
        kept = np.ones(n_rows, bool)
        for condition in plan.conditions:
            column = coded[condition.field.place or 0]
            kept &= condition.holds_for_each(column.distinct)[column.codes]
        ends = ends.of_rows(kept, per_row=2)
        weights = None if weights is None else weights[kept]
        coded = {place: column.of_rows(kept) for place, column in coded.items()}
    if weights is not None and (not np.isfinite(weights).all() or _may_have_thousands(weights, plan, reading)):
        return None
    if plan.conditions:
        selection.say_what_is_kept(ends.codes.size // 2, n_rows, plan.conditions, reading)
        selection.say_what_is_lost(n_nodes - len(ends.distinct), reading)
    if chosen.weight is not None and weights is None:
        signs = coded[chosen.weight]
        try:
            weights = values_in(signs.distinct, plan.table.title(chosen.weight), str, reading)[signs.codes]
        except ValueError:
            return None  # the careful reader names the line
    arcs = labels.from_text(ends.distinct, ends.codes[0::2], ends.codes[1::2], reading, plan.declared.nodes)
    arcs.weights = weights
    if chosen.kind is not None:
        kinds = coded[chosen.kind]
        arcs = columns.with_kinds(arcs, kinds.distinct, kinds.codes, reading)
    return arcs, n_rows


def _parsed(
    text: TextTable, start: int, plan: ReadingPlan, of_numbers: int | None, to_code: list[int], reading: Reading
) -> tuple[_Coded, Array | None, dict[int, _Coded]] | None:
    """The ends, the column `of_numbers`, and the columns `to_code`; or None if the rows are irregular."""
    taken = [*plan.chosen[:2], *to_code, *([] if of_numbers is None else [of_numbers])]
    if len(set(taken)) < len(taken):
        return None
    width = plan.table.width
    places = np.full(width, -1)
    places[taken] = range(len(taken))

    def cut_up(_data: None, part: Array) -> tuple[list[_Cells], Array | None] | None:
        bounds = np.empty((part.size // width + 1, len(taken), 2), np.uint32)
        n_rows = _fields.split(part, ord(text.delimiter), places, bounds)
        if n_rows == _fields.IRREGULAR:
            return None
        cells = [_cells(part, bounds[:n_rows, :2])]
        cells += [_cells(part, bounds[:n_rows, place : place + 1]) for place in range(2, 2 + len(to_code))]
        return cells, None if of_numbers is None else _weights(part, _packed(bounds[:n_rows, -1:]), reading)

    numberers = [_Names() for _ in range(1 + len(to_code))]
    weights = []
    with contextlib.closing(Runner().threads(_THREADS).map(cut_up, None, list(_parts(text.data, start)))) as pieces:
        for piece in pieces:
            if piece is None:
                return None
            cells_to_code, numbers = piece
            for numberer, cells in zip(numberers, cells_to_code, strict=True):
                numberer.add(cells)
            if numbers is not None:
                weights.append(numbers)
    ends, *others = (_Coded(*numberer.finish()) for numberer in numberers)
    return ends, None if of_numbers is None else np.concatenate(weights), dict(zip(to_code, others, strict=True))


def _needs_care(names: list[str], top: list[str] | None, text: TextTable) -> bool:
    """Whether some row may be no edge: one without an end, a repeat of the header, or a row of totals."""
    headings = {*top, *USUAL_HEADINGS} if top else set()
    spellings = {spell(heading) for heading in headings for spell in (str, str.lower, str.upper, str.capitalize)}
    if "" in names or (spellings and len(spellings.intersection(names)) > 1):
        return True
    if any(map(naming.is_no_node, names[:2] + names[-2:])):
        return True
    # Python splits at blanks beyond ASCII too, which the kernel does not.
    return text.is_spaced and not text.data.isascii() and bool(_WIDE_BLANK.search(text.data.decode()))


def _weights(part: Array, bounds: Array, reading: Reading) -> Array:
    """The fields as numbers, and NaN for those that are none."""
    values = np.empty(len(bounds))
    exact = np.empty(len(bounds), bool)
    _numbers.parse_fields(part, bounds, values, exact)
    if reading.needs_weights and np.diff(np.searchsorted(np.flatnonzero(part == ord(",")), bounds)).any():
        return np.full(len(bounds), np.nan)  # a comma may part thousands, which the careful reader looks into
    doubtful = np.flatnonzero(np.isnan(values) | (~exact & _last_digits_matter(values, reading)))
    raw = part.tobytes() if doubtful.size else b""
    cells = [clean(raw[start:stop].decode()) for start, stop in bounds[doubtful].tolist()]
    if MarkEvidence(cells[:_CELLS_CHECKED]).thousands_marks:
        return np.full(len(bounds), np.nan)
    values[doubtful] = np.array(list(map(as_number, cells)), float)
    return values


class _Cells(NamedTuple):
    """Some fields of one part of the text: the start and stop of each, and its hash."""

    text: Array
    bounds: Array
    hashes: Array


def _cells(part: Array, bounds: Array) -> _Cells:
    bounds = _packed(bounds)
    hashes = np.empty(len(bounds), np.int64)
    _fields.hash_fields(part, bounds, hashes)
    return _Cells(part, bounds, hashes)


def _packed(bounds: Array) -> Array:
    """The bounds of some columns as one list. Each start and stop is copied as one word, which is quicker."""
    return bounds.view(np.uint64).ravel().view(np.uint32).reshape(-1, 2)


def _aligned_zeros(n_slots: int) -> Array:
    """A table in which no slot straddles two cache lines."""
    words = np.zeros((n_slots + 1) * _fields.SLOT_WORDS, np.int64)
    skipped = -(words.ctypes.data // words.itemsize) % _fields.SLOT_WORDS
    return words[skipped : skipped + n_slots * _fields.SLOT_WORDS].reshape(n_slots, -1)


class _Names:
    """Numbers the names in fields by their first appearance, and keeps each name once."""

    def __init__(self) -> None:
        self._slots = np.zeros((1, _fields.SLOT_WORDS), np.int64)  # the hash table of `_fields.number_fields`
        self._bytes = np.empty(0, np.uint8)  # the names, each closed by a line feed
        self._count = 0  # of the names
        self._used = 0  # of the bytes
        self._numbers: list[Array] = []

    def add(self, cells: _Cells) -> None:
        self._make_room(self._count + len(cells.bounds), self._used + cells.text.size)
        numbers = np.empty(len(cells.bounds), np.uint32)
        self._count, self._used = _fields.number_fields(
            cells.text, cells.bounds, cells.hashes, self._slots, self._bytes, self._count, self._used, numbers
        )
        self._numbers.append(numbers)
        check_size(self._count)

    def _make_room(self, count: int, n_bytes: int) -> None:
        if count > _FULLEST * len(self._slots):
            larger = _aligned_zeros(1 << int(count / _FULLEST).bit_length())
            _fields.move_slots(self._slots, larger)
            self._slots = larger
        if n_bytes > self._bytes.size:
            self._bytes = np.concatenate([self._bytes[: self._used], np.empty(n_bytes, np.uint8)])

    def finish(self) -> tuple[list[str], Array]:
        """The names as the careful reader would tidy them, and the number of the name in each field."""
        joined = self._bytes[: self._used].tobytes().decode()
        numbers = np.concatenate(self._numbers)
        self._numbers.clear()
        names = joined.split("\n")[:-1]
        are_tidy = joined.isascii() and (" " not in joined or not re.search(r"^ | \n|\n ", joined))
        if are_tidy:
            return names, numbers
        # Tidying may make one name of several.
        distinct: dict[str, int] = {}
        merged = np.array([distinct.setdefault(name, len(distinct)) for name in map(clean, names)], np.uint32)
        return list(distinct), merged[numbers]
