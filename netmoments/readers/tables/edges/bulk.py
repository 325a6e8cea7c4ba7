"""Reads a large, regular edge list many times faster than row by row, or declines to."""

import contextlib
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.readers.building import labels
from netmoments.readers.reading import Arcs, Reading, check_size
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import _fields, _numbers, columns
from netmoments.readers.tables.edges.header import Declared
from netmoments.readers.tables.text import TextTable, as_number, clean

_BYTES_AT_A_TIME = 1 << 20
_THREADS = 2  # names are numbered in order on one thread, which more than these could not outrun
_WIDE_BLANK = re.compile(r"[^\S\x00-\x7f]")
_FULLEST = 0.6  # of a hash table
_ROUNDING = 1e-13  # how far a quickly parsed weight may be from the nearest float, at most


def read(
    text: TextTable,
    top: list[str] | None,
    first_line: int,
    width: int,
    chosen: columns.Columns,
    declared: Declared,
    reading: Reading,
) -> Arcs | None:
    """The arcs of the rows from `first_line` on, under the header `top`. None leaves them to the careful reader."""
    stream = io.BytesIO(text.data)
    skipped = (stream.readline().rstrip(b"\r\n") for _ in range(first_line - 1))
    if not text.delimiter.isascii() or any(b"\r" in line for line in skipped):
        return None
    arcs = None
    if chosen.kind is None:
        arcs = _with_integer_labels(text, stream.tell(), width, chosen, declared, reading)
    return arcs or _with_any_labels(text, top, stream.tell(), width, chosen, declared, reading)


def _parts(data: bytes, start: int) -> Iterator[Array]:
    """Whole lines, a part at a time."""
    while start < len(data):
        stop = data.find(b"\n", start + _BYTES_AT_A_TIME) + 1
        yield np.frombuffer(memoryview(data)[start:stop] if stop else data[start:] + b"\n", np.uint8)
        start = stop or len(data)


def _last_digits_matter(weights: Array, reading: Reading) -> Array:
    """Equal weights must stay equal for a density, and on their side of a threshold."""
    if reading.threshold and not reading.cutting:
        return np.abs((np.abs(weights) if reading.signed else weights) - reading.threshold) <= _ROUNDING * abs(
            reading.threshold
        )
    return np.full(weights.size, reading.density is not None or reading.cutting is not None)


def _with_integer_labels(
    text: TextTable, start: int, width: int, chosen: columns.Columns, declared: Declared, reading: Reading
) -> Arcs | None:
    roles = np.full(width, _numbers.IGNORED)
    for column, role in zip(chosen, (_numbers.SOURCE, _numbers.TARGET, _numbers.WEIGHT), strict=False):
        roles[column if column is not None else slice(0)] = role
    room = len(text.data) // (2 * width) + 1  # pages that are never written cost nothing
    sources, targets = np.empty(room, np.uint32), np.empty(room, np.uint32)
    weights, rows, delimiter = np.empty(0 if chosen.weight is None else room), 0, ord(text.delimiter)
    for part in _parts(text.data, start):
        more, exact = _numbers.parse(part, delimiter, roles, sources[rows:], targets[rows:], weights[rows:])
        if more == _numbers.TOO_LARGE:
            sources, targets = _widened(sources, rows), _widened(targets, rows)
            more, exact = _numbers.parse(part, delimiter, roles, sources[rows:], targets[rows:], weights[rows:])
        if more == _numbers.IRREGULAR or (not exact and _last_digits_matter(weights[rows:][:more], reading).any()):
            return None
        rows += more
    arcs = labels.from_integers(sources[:rows], targets[:rows], reading, declared.nodes)
    arcs.weights = None if chosen.weight is None else weights[:rows]
    return arcs


def _widened(labels: Array, filled: int) -> Array:
    wide = np.empty(labels.size, np.int64)
    wide[:filled] = labels[:filled]
    return wide


def _with_any_labels(
    text: TextTable,
    top: list[str] | None,
    start: int,
    width: int,
    chosen: columns.Columns,
    declared: Declared,
    reading: Reading,
) -> Arcs | None:
    places = np.full(width, -1)
    for place, column in enumerate(chosen):
        if column is not None:
            if places[column] >= 0:
                return None
            places[column] = place

    def cut_up(_data: None, part: Array) -> tuple[_Cells, Array | None, _Cells | None] | None:
        bounds = np.empty((part.size // width + 1, len(chosen), 2), np.uint32)
        rows = _fields.split(part, ord(text.delimiter), places, bounds)
        if rows == _fields.IRREGULAR:
            return None
        return (
            _cells(part, bounds[:rows, :2]),
            None if chosen.weight is None else _weights(part, _packed(bounds[:rows, 2:3]), reading),
            None if chosen.kind is None else _cells(part, bounds[:rows, 3:]),
        )

    nodes, kinds, weights = _Names(), _Names(), []
    with contextlib.closing(Runner().threads(_THREADS).map(cut_up, None, list(_parts(text.data, start)))) as pieces:
        for piece in pieces:
            if piece is None:
                return None
            nodes.add(piece[0])
            if piece[1] is not None:
                weights.append(piece[1])
            if piece[2] is not None:
                kinds.add(piece[2])
    names, ends = nodes.finish()
    if not all(np.isfinite(own).all() for own in weights) or _needs_care(names, top, chosen, text):
        return None
    arcs = labels.from_text(names, ends[0::2], ends[1::2], reading, declared.nodes)
    arcs.weights = np.concatenate(weights) if weights else None
    return arcs if chosen.kind is None else columns.with_kinds(arcs, *kinds.finish(), reading)


def _needs_care(names: list[str], top: list[str] | None, chosen: columns.Columns, text: TextTable) -> bool:
    """Whether some row may be no edge: one without an end, a repeat of the header, or a row of totals."""
    if "" in names or (top and all(top[column] in names for column in chosen[:2] if column < len(top))):
        return True
    if any(map(naming.is_no_node, names[:2] + names[-2:])):
        return True
    return text.delimiter == " " and not text.data.isascii() and bool(_WIDE_BLANK.search(text.data.decode()))


def _weights(part: Array, bounds: Array, reading: Reading) -> Array:
    """The fields as numbers, and NaN for those that are none."""
    values, exact = np.empty(len(bounds)), np.empty(len(bounds), bool)
    _numbers.parse_fields(part, bounds, values, exact)
    if reading.needs_weights and np.diff(np.searchsorted(np.flatnonzero(part == ord(",")), bounds)).any():
        return np.full(len(bounds), np.nan)  # a comma may part thousands, which the careful reader looks into
    doubtful = np.flatnonzero(np.isnan(values) | (~exact & _last_digits_matter(values, reading)))
    raw = part.tobytes() if doubtful.size else b""
    values[doubtful] = np.array([as_number(clean(raw[a:b].decode())) for a, b in bounds[doubtful].tolist()], float)
    return values


class _Cells(NamedTuple):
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
        self._slots, self._bytes = np.zeros((1, _fields.SLOT_WORDS), np.int64), np.empty(0, np.uint8)
        self._count = self._used = 0
        self._numbers: list[Array] = []

    def add(self, cells: _Cells) -> None:
        self._make_room(self._count + len(cells.bounds), self._used + cells.text.size)
        table, numbers = (self._slots, self._bytes, self._count, self._used), np.empty(len(cells.bounds), np.uint32)
        self._count, self._used = _fields.number_fields(*cells, *table, numbers)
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
        joined, numbers = self._bytes[: self._used].tobytes().decode(), np.concatenate(self._numbers)
        self._numbers.clear()
        names = joined.split("\n")[:-1]
        if joined.isascii() and (" " not in joined or not re.search(r"^ | \n|\n ", joined)):
            return names, numbers
        distinct: dict[str, int] = {}
        merged = np.array([distinct.setdefault(name, len(distinct)) for name in map(clean, names)], np.uint32)
        return list(distinct), merged[numbers]
