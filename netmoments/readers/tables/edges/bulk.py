"""Reads a large, regular edge list many times faster than row by row, or declines to."""

import io

import numpy as np

from netmoments._types import Array
from netmoments.readers import labels
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables.edges import _numbers, columns
from netmoments.readers.tables.edges.header import Declared
from netmoments.readers.tables.text import Row, TextTable

_BYTES_AT_A_TIME = 1 << 26


def plain_integers(
    text: TextTable, body: list[Row], width: int, chosen: columns.Columns, declared: Declared, reading: Reading
) -> Arcs | None:
    """Parse a large, regular list of integer labels quickly. None leaves it to the careful path."""
    if chosen.kind is not None or not text.delimiter.isascii():
        return None
    data, stream = text.data, io.BytesIO(text.data)
    for _ in range(body[0].line - 1):
        if b"\r" in stream.readline().rstrip(b"\r\n"):
            return None
    roles = np.full(width, _numbers.IGNORED)
    for column, role in zip(chosen, (_numbers.SOURCE, _numbers.TARGET, _numbers.WEIGHT), strict=False):
        roles[column if column is not None else slice(0)] = role
    room = len(data) // (2 * width) + 1  # pages that are never written cost nothing
    sources, targets = np.empty(room, np.uint32), np.empty(room, np.uint32)
    weights = np.empty(0 if chosen.weight is None else room)
    start, rows, exact = stream.tell(), 0, True
    while start < len(data):
        stop = data.rfind(b"\n", start, start + _BYTES_AT_A_TIME) + 1
        part = memoryview(data)[start:stop] if stop else data[start:] + b"\n"
        outputs = sources[rows:], targets[rows:], weights[rows:]
        more, sure = _numbers.parse(np.frombuffer(part, np.uint8), ord(text.delimiter), roles, *outputs)
        if more == _numbers.TOO_LARGE:
            sources, targets = _widened(sources, rows), _widened(targets, rows)
            continue
        if more == _numbers.IRREGULAR:
            return None
        start, rows, exact = stop or len(data), rows + more, exact and sure
    if not exact and reading.density is not None:
        return None  # equal weights must stay equal
    if not exact and reading.threshold and np.isclose(weights[:rows], reading.threshold, 1e-13, 0).any():
        return None
    arcs = labels.from_integers(sources[:rows], targets[:rows], reading, declared.nodes)
    arcs.weights = None if chosen.weight is None else weights[:rows]
    return arcs


def _widened(labels: Array, filled: int) -> Array:
    wide = np.empty(labels.size, np.int64)
    wide[:filled] = labels[:filled]
    return wide
