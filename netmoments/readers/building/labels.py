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

_MARK_OF_MISSING = re.compile(r"\n(NA|N/A|n/a|<NA>|NaN|nan|NULL|[.?-]|-9+)(?![^\n])")
_WORTH_A_KERNEL = 20_000  # labels
_NUMERAL_LINE = re.compile(r"\n[-0-9][0-9.,eE+]*(?![^\n])")
_SPACING_AND_STOPS = dict.fromkeys(b" \t\v\f\r\x1c\x1d\x1e\x1f.,;:+")


def _look_alike(names: list[str], joined: str) -> tuple[str, str] | None:
    """The first two of these distinct labels that fold to the same. A coarser folding of all at once goes first."""
    # `joined` has each label on a line of its own. Labels that differ after this folding differ after the finer one.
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
    """A hash of each line, by Fowler, Noll and Vo's FNV-1a. Each line opens with a line feed, the byte 10."""
    hashes = np.empty(count, np.uint64)
    line = -1
    mixed = np.uint64(0)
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
    """Refuse a label such as `#REF!`, unless `na_values=` lists it."""
    for name in names:
        if isinstance(name, str) and SPREADSHEET_ERROR.fullmatch(name) and name not in reading.na_values:
            raise ValueError(f"{quoted(name)} is a spreadsheet's error, not a node; mend it, or list it in na_values=")


def from_text(names: list[str], sources: Array, targets: Array, reading: Reading, declared: int | None) -> Arcs:
    """Arcs between `names[sources]` and `names[targets]`. The labels are integers if all names spell one."""
    joined = "\n".join(["", *names])
    if "\n#" in joined:
        check_for_errors(names, reading)
    if reading.is_a_chunk:
        return Arcs(len(names), sources, targets, labels=names)
    are_mostly_numerals = 2 * len(_NUMERAL_LINE.findall(joined)) >= len(names)
    if are_mostly_numerals:
        numbers = list(map(as_integer, names))
        if None not in numbers:
            if len(set(numbers)) < len(numbers):
                reading.note("labels such as 7 and 7.0 are taken for the same node")
            values = np.array(numbers, np.int64)
            return from_integers(values[sources], values[targets], reading, declared)
        n_words = numbers.count(None)
        words = (name for name, number in zip(names, numbers, strict=True) if number is None)
        if reading.missing and all(_is_a_code(word, reading) for word in words):
            names, sources, targets = _spelled_alike(names, numbers, sources, targets)
            numbers = list(map(as_integer, names))
            joined = "\n".join(["", *names])
        if 2 * n_words < len(names):
            example = quoted(names[numbers.index(None)])
            reading.note(f"most labels are integers, but {plural(n_words, 'is', 'are')} not, such as {example}")
    doubt_codes(joined, reading)
    if twins := _look_alike(names, joined):
        reading.note(f"labels that look alike are separate nodes, such as {quoted(twins[0])} and {quoted(twins[1])}")
    return Arcs(_honour(declared, len(names), reading), sources, targets, labels=tuple(names))


def _is_a_code(name: str, reading: Reading) -> bool:
    return name in reading.na_values or bool(_MARK_OF_MISSING.fullmatch(f"\n{name}"))


def _spelled_alike(
    names: list[str], numbers: list[int | None], sources: Array, targets: Array
) -> tuple[list[str], Array, Array]:
    """With one name for 7 and 7.0. pandas writes a column of whole numbers in the second way once it has a gap."""
    number_of: dict[str, int] = {}
    spellings = (name if number is None else str(number) for name, number in zip(names, numbers, strict=True))
    renumbered = np.array([number_of.setdefault(name, len(number_of)) for name in spellings], np.uint32)
    return list(number_of), renumbered[sources], renumbered[targets]


def doubt_codes(joined: str, reading: Reading) -> None:
    """Among names, a mark of a missing value may stand for an unknown end. NA is also Namibia, among such codes."""
    for mark in _MARK_OF_MISSING.findall(joined):
        other_capitals_as_long = rf"\n(?!{mark}\b)[A-Z]{{{len(mark)}}}(?![^\n])"
        if mark.isalpha() and re.search(other_capitals_as_long, joined):
            continue
        is_a_number = mark[-1].isdecimal()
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
    """Number integer labels in rising order, at a cost that does not depend on their size.

    `declared` is the number of nodes that the file gives, if it gives one.
    """
    if reading.is_a_chunk:
        return Arcs(0, sources, targets)
    if not sources.size:
        return Arcs(_honour(declared, 0, reading), sources, targets)
    low = int(min(sources.min(), targets.min()))
    high = int(max(sources.max(), targets.max()))
    if low >= 0 and high < 8 * sources.size:
        labels, sources, targets = _numbered_by_table(sources, targets, high)
    else:
        labels, codes = _factorize(np.concatenate([sources, targets], dtype=np.int64))
        sources, targets = np.split(codes, 2)
    return from_sorted_integers(labels, sources, targets, reading, declared)


def from_sorted_integers(labels: Array, sources: Array, targets: Array, reading: Reading, declared: int | None) -> Arcs:
    """Arcs between `labels[sources]` and `labels[targets]`, for distinct labels in rising order."""
    low, high = int(labels[0]), int(labels[-1])
    has_a_lone_negative = labels.size > 2 and low < 0 <= labels[1] and low + 1 < labels[1]  # such as -99
    if has_a_lone_negative and low not in reading.na_values:
        _warn_of_a_code(low, reading)
    n_nodes = _honour(declared, labels.size, reading)
    n_wanted = max(reading.n_nodes or 0, n_nodes)
    first = min(low, 1)
    is_size_unknown = declared is None and reading.n_nodes is None and reading.nodes is None and reading.shape is None
    n_gaps = high - low + 1 - labels.size
    if labels.size < n_wanted and first >= 0 and high < first + n_wanted:
        # The isolated nodes are the unused numbers, so they get those as labels.
        unused = np.ones(n_wanted, bool)
        unused[labels - first] = False
        labels = np.concatenate([labels, np.flatnonzero(unused) + first])
    elif is_size_unknown and n_gaps:
        reading.note(
            f"integer labels run from {low} to {high} with {plural(n_gaps, 'gap')}, which are not counted "
            "as nodes; if they are isolated nodes, give n_nodes="
        )
    return Arcs(n_nodes, sources, targets, labels=labels)


def _numbered_by_table(sources: Array, targets: Array, high: int) -> tuple[Array, Array, Array]:
    """The distinct labels and both ends' numbers, through a table with a place for each label from 0 to `high`."""
    present = np.zeros(high + 1, bool)
    for part in _slices(sources.size):
        present[sources[part].astype(np.intp)] = True
        present[targets[part].astype(np.intp)] = True
    labels = np.flatnonzero(present)
    if labels.size <= high:  # without gaps, the labels are the numbers already
        numbers = np.cumsum(present, dtype=np.uint32) - present
        sources = np.concatenate([numbers.take(sources[part]) for part in _slices(sources.size)])
        targets = np.concatenate([numbers.take(targets[part]) for part in _slices(targets.size)])
    return labels, sources, targets


def _slices(size: int) -> list[slice]:
    """Indexing by parts that fit the cache is twice as fast."""
    return [slice(start, start + 65536) for start in range(0, size, 65536)]


def _factorize(values: Array) -> tuple[Array, Array]:
    """The distinct values in rising order, and each value's place among them."""
    if values.size < 1_000_000:  # not worth importing pandas for
        labels, codes = np.unique(values, return_inverse=True)
    else:
        import pandas as pd

        codes, labels = pd.factorize(values, sort=True)
    return labels, codes


def _honour(declared: int | None, n_named: int, reading: Reading) -> int:
    """The number of nodes: that which the file declares, unless it names more or `n_nodes=` overrides it."""
    if declared is None or check_size(declared) == n_named:
        return n_named
    if declared < n_named:
        reading.note(f"the file declares {declared:,} nodes but names {n_named:,}, which are all kept")
    elif reading.n_nodes is not None:
        reading.note(f"n_nodes overrides the {declared:,} nodes that the file declares")
    else:
        reading.note(f"{plural(declared - n_named, 'isolated node')} added to reach the declared {declared:,}")
        return declared
    return n_named
