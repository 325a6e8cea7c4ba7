"""Turns the node labels of an edge list into numbers from 0."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._jit import kernel
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.readers.cells.ids import as_integer, first_twins
from netmoments.readers.cells.levels import SPREADSHEET_ERROR
from netmoments.readers.reading import Arcs, Reading, check_size

_MARK_OF_MISSING = re.compile(r"\n(NA|N/A|<NA>|NaN|nan|NULL|[.?-]|-9+)(?![^\n])")
_WORTH_A_KERNEL = 20_000  # labels
_NUMERAL_LINE = re.compile(r"\n[-0-9][0-9.,eE+]*(?![^\n])")
_SPACING_AND_STOPS = dict.fromkeys(b" \t\v\f\r\x1c\x1d\x1e\x1f.,;:+")


def _look_alike(names: list[str], joined: str) -> tuple[str, str] | None:
    """The first two of these distinct labels that fold to the same. A coarser folding of all at once goes first."""
    coarse = unicodedata.normalize("NFKC", joined).casefold()
    coarse = coarse.translate(_SPACING_AND_STOPS) if coarse.isascii() else re.sub(r"[^\S\n]|[.,;:+]", "", coarse)
    coarse = re.sub("\n0+", "\n", coarse)
    if coarse.count("\n") == len(names) and (coarse == joined or _lines_differ(coarse, len(names))):
        return None
    return first_twins(names)


def _lines_differ(text: str, count: int) -> bool:
    """True only if the lines, each opened by a line feed, are all different."""
    if count < _WORTH_A_KERNEL:
        return len(set(text.split("\n")[1:])) == count
    hashes = np.sort(_line_hashes(np.frombuffer(text.encode(errors="replace"), np.uint8), count))
    return bool((hashes[1:] != hashes[:-1]).all())


@kernel
def _line_hashes(text: Array, count: int) -> Array:
    """By Fowler, Noll and Vo's FNV-1a."""
    hashes, line, mixed = np.empty(count, np.uint64), -1, np.uint64(0)
    for byte in text:
        line += byte == 10
        mixed = np.uint64(0xCBF29CE484222325) if byte == 10 else (mixed ^ np.uint64(byte)) * np.uint64(0x100000001B3)
        hashes[line] = mixed
    return hashes


def typed(names: Sequence[str]) -> tuple[Any, ...]:
    """Labels as integers if they all spell different ones, and as text otherwise."""
    numbers = tuple(map(as_integer, names))
    return numbers if len(set(numbers) - {None}) == len(names) else tuple(names)


def as_whole_numbers(labels: Any) -> Array | None:
    """The labels as 64-bit integers, if they all are whole numbers of any type; else None."""
    values = labels.tolist() if isinstance(labels, np.ndarray) else labels
    for value in values:
        is_whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
        if not (is_whole or (isinstance(value, float | np.floating) and value.is_integer())) or abs(value) >= 2**63:
            return None
    return np.array([int(value) for value in values], np.int64)


def check_for_errors(names: Sequence[Any], reading: Reading) -> None:
    for name in names:
        if isinstance(name, str) and SPREADSHEET_ERROR.fullmatch(name) and name not in reading.na_values:
            raise ValueError(f"{quoted(name)} is a spreadsheet's error, not a node; mend it, or list it in na_values=")


def from_text(names: list[str], sources: Array, targets: Array, reading: Reading, declared: int | None) -> Arcs:
    """Arcs between `names[sources]` and `names[targets]`. The labels are integers if all names spell one."""
    joined = "\n".join(["", *names])
    check_for_errors(names if "\n#" in joined else (), reading)
    if 2 * len(_NUMERAL_LINE.findall(joined)) >= len(names):
        numbers = list(map(as_integer, names))
        if None not in numbers:
            if len(set(numbers)) < len(numbers):
                reading.note("labels such as 7 and 7.0 are taken for the same node")
            values = np.array(numbers, np.int64)
            return from_integers(values[sources], values[targets], reading, declared)
        if 2 * (words := numbers.count(None)) < len(names):
            example = quoted(names[numbers.index(None)])
            reading.note(f"most labels are integers, but {plural(words, 'is', 'are')} not, such as {example}")
    _doubt_codes(joined, reading)
    if twins := _look_alike(names, joined):
        reading.note(f"labels that look alike are separate nodes, such as {quoted(twins[0])} and {quoted(twins[1])}")
    return Arcs(_honour(declared, len(names), reading), sources, targets, labels=tuple(names))


def _doubt_codes(joined: str, reading: Reading) -> None:
    """Among names, a mark of a missing value may stand for an unknown end. NA is also Namibia, among such codes."""
    for mark in (found[1] for found in _MARK_OF_MISSING.finditer(joined)):
        is_a_number = mark[-1].isdecimal()
        if not mark.isalpha() or not re.search(rf"\n(?!{mark}\b)[A-Z]{{{len(mark)}}}(?![^\n])", joined):
            if reading.missing and not is_a_number:
                reading.na_values = (*reading.na_values, mark)
            elif mark not in map(str, reading.na_values):
                _warn_of_a_code(mark, reading)


def _warn_of_a_code(label: str | int, reading: Reading) -> None:
    reading.warn(
        f"{quoted(label)} is read as a node. If it stands for an unknown one, "
        f"give missing='absent' and na_values=[{label!r}]."
    )


def from_integers(sources: Array, targets: Array, reading: Reading, declared: int | None = None) -> Arcs:
    """Number integer labels in rising order, at a cost that does not depend on their size."""
    if not sources.size:
        return Arcs(_honour(declared, 0, reading), sources, targets)
    low, high = int(min(sources.min(), targets.min())), int(max(sources.max(), targets.max()))
    labels: Any
    if low >= 0 and high < 8 * sources.size:
        present = np.zeros(high + 1, bool)
        for part in _slices(sources.size):
            present[sources[part].astype(np.intp)] = present[targets[part].astype(np.intp)] = True
        labels = np.flatnonzero(present)
        if labels.size <= high:
            numbers = np.cumsum(present, dtype=np.uint32) - present
            sources, targets = (
                np.concatenate([numbers.take(ends[part]) for part in _slices(ends.size)]) for ends in (sources, targets)
            )
    else:
        labels, codes = _factorize(np.concatenate([sources, targets], dtype=np.int64))
        sources, targets = np.split(codes, 2)
    if labels.size > 2 and low < 0 <= labels[1] and low + 1 < labels[1] and low not in reading.na_values:
        _warn_of_a_code(low, reading)
    n = _honour(declared, labels.size, reading)
    wanted = max(reading.n_nodes or 0, n)
    first = min(low, 1)
    if labels.size < wanted and first >= 0 and high < first + wanted:
        # The isolated nodes are the unused numbers, so they get those as labels.
        unused = np.ones(wanted, bool)
        unused[labels - first] = False
        labels = np.concatenate([labels, np.flatnonzero(unused) + first])
    elif declared is reading.n_nodes is reading.nodes is reading.shape is None and (
        gaps := high - low + 1 - labels.size
    ):
        reading.note(
            f"integer labels run from {low} to {high} with {plural(gaps, 'gap')}, which are not counted "
            "as nodes; if they are isolated nodes, give n_nodes="
        )
    return Arcs(n, sources, targets, labels=labels)


def _slices(size: int) -> list[slice]:
    """Indexing by parts that fit the cache is twice as fast."""
    return [slice(start, start + 65536) for start in range(0, size, 65536)]


def _factorize(values: Array) -> tuple[Array, Array]:
    if values.size < 1_000_000:  # not worth importing pandas for
        labels, codes = np.unique(values, return_inverse=True)
    else:
        import pandas as pd

        codes, labels = pd.factorize(values, sort=True)
    return labels, codes


def _honour(declared: int | None, found: int, reading: Reading) -> int:
    if declared is None or check_size(declared) == found:
        return found
    if declared < found:
        reading.note(f"the file declares {declared:,} nodes but names {found:,}, which are all kept")
    elif reading.n_nodes is not None:
        reading.note(f"n_nodes overrides the {declared:,} nodes that the file declares")
    else:
        reading.note(f"{plural(declared - found, 'isolated node')} added to reach the declared {declared:,}")
        return declared
    return found
