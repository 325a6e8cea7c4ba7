"""Cuts a large dense matrix at a threshold or a density a few rows at a time, so that only its edges are listed.

It declines a matrix in which an entry that is no edge could matter, such as a missing value or a code for one.
The careful way then lists every entry.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.network import Network, Storage, changed
from netmoments.readers.building import _csr, missing, sides, values, weights
from netmoments.readers.building.correlations import matrix_has_correlations
from netmoments.readers.building.policy import build, warn_of_no_edge
from netmoments.readers.building.types import with_types
from netmoments.readers.cells.codes import may_hold_codes
from netmoments.readers.reading import Arcs, Reading, at_each_cut, check_size

FEWEST_ENTRIES = 1 << 17  # a smaller matrix is listed whole
_FEWEST_ROWS = 30  # and so is a two-mode one with fewer rows
_FEWEST_BLOCKS = 64
_MOST_IN_A_BLOCK = 1 << 20  # entries


class _Matrix(NamedTuple):
    """A matrix that is only ever looked at in blocks of rows, so that no copy of the whole is made."""

    entries: Array
    reading: Reading

    @property
    def has_pairs(self) -> bool:
        """Whether an entry and its mirror image belong to one edge."""
        return not (self.reading.directed or self.reading.two_mode)

    @property
    def entries_per_edge(self) -> int:
        return 2 if self.has_pairs else 1

    def blocks(self, mirrored: bool = False) -> Iterator[Array]:
        """Copies of a few rows at a time, or of the columns of those numbers, with 0 for a node's link to itself."""
        whole = self.entries.T if mirrored else self.entries
        height = max(min(len(whole) // _FEWEST_BLOCKS, _MOST_IN_A_BLOCK // whole.shape[1]), 1)
        for start in range(0, len(whole), height):
            block = np.array(whole[start : start + height], float if self.reading.keeps_values else None, order="C")
            if not self.reading.two_mode:
                np.fill_diagonal(block[:, start:], 0)
            yield block

    def both_ways(self) -> Iterator[tuple[Array, Array]]:
        """Each block beside the same block of the transpose."""
        return zip(self.blocks(), self.blocks(mirrored=True), strict=True)

    def weights(self) -> Iterator[Array]:
        """The blocks as they are judged. An edge that keeps its value has the mean of its two entries."""
        if self.has_pairs and self.reading.keeps_values:
            return ((block + mirror) / 2 for block, mirror in self.both_ways())
        return self.blocks()

    def strength(self, block: Array) -> Array:
        """What a cut judges: the size of a signed value, and otherwise the weight itself."""
        return np.abs(block) if self.reading.signed else block


def cut(entries: Array, reading: Reading, labels: Any) -> Network | None:
    """The network of the entries that the reading's threshold or density keeps; or None to decline."""
    matrix = _Matrix(entries, reading)
    if not _has_plain_options(matrix) or not _has_plain_entries(matrix):
        return None
    if matrix.has_pairs and reading.keeps_values and not _is_symmetric(matrix):
        return None
    diagonal = entries.diagonal()[:0] if reading.two_mode else entries.diagonal()  # two modes have no loops
    if not np.isfinite(diagonal).all():
        reading.note(missing.ON_THE_DIAGONAL)
    loops = diagonal[np.isfinite(diagonal)]
    has_correlations = not reading.two_mode and matrix_has_correlations(entries)
    ranked = _ranked(matrix) if reading.density is not None else np.empty(0)
    n_pairs = entries.size if reading.two_mode else (entries.size - len(entries)) // matrix.entries_per_edge
    n_nonzero = int(sum(map(np.count_nonzero, matrix.blocks()))) if reading.keeps_values else 0

    def at_one_cut(at_cut: Reading) -> Network:
        if at_cut.density is None:
            is_edge = weights.at_threshold(at_cut)
        else:
            is_edge = weights.at_density(ranked, n_pairs, at_cut)
        if n_loops := np.count_nonzero(loops if at_cut.keeps_values else is_edge(loops)):
            at_cut.note(f"{plural(int(n_loops), 'self-loop')} dropped")
        rows = _rows(matrix, is_edge)
        if at_cut.keeps_values:
            _say_what_is_dropped(n_nonzero, rows[1].size, matrix.entries_per_edge, at_cut)
        network = _network(matrix, rows, at_cut, labels)
        return changed(network, fixed_density=at_cut.density is not None, correlations=has_correlations)

    return at_each_cut(at_one_cut, reading)


def _has_plain_options(matrix: _Matrix) -> bool:
    """Whether the matrix is large and is to be cut, with no option that needs the entries which the cut drops."""
    entries, reading = matrix
    if entries.size < FEWEST_ENTRIES or not reading.cuts_by_weight:
        return False
    zeros_are_edges = (reading.threshold or 0) < 0
    changes_the_nodes = reading.n_nodes or reading.nodes or reading.shape
    interprets_the_values = reading.na_values or reading.guessed_weight or reading.signs or reading.missing == "unknown"
    if zeros_are_edges or changes_the_nodes or interprets_the_values:
        return False
    # The careful way warns of a two-mode matrix that is symmetric, which it judges from all the entries.
    could_be_one_mode = entries.shape[0] == entries.shape[1] and not entries.diagonal().any()
    return not (reading.two_mode and (could_be_one_mode or len(entries) < _FEWEST_ROWS))


def _has_plain_entries(matrix: _Matrix) -> bool:
    """Whether they are all finite, are more than marks of 0 and 1, and do not look like codes for missing ties."""
    extremes = np.array([(block.min(), block.max()) for block in matrix.blocks()], float)
    if not np.isfinite(extremes).all() or may_hold_codes(extremes.min(), extremes.max()):
        return False
    if any((block % 1).any() for block in matrix.blocks()):
        return True
    if all(np.isin(matrix.strength(block), (0, 1, *missing.USUAL_CODES)).all() for block in matrix.blocks()):
        return False
    # A row or column that is all but filled with the greatest values may be that of an absent respondent.
    tops = (np.unique(block)[-missing.MOST_CODES :] for block in matrix.blocks())
    least_code = max(np.unique(np.concatenate(list(tops)))[-missing.MOST_CODES :][0], 1)
    lines = (block for mirrored in (False, True) for block in matrix.blocks(mirrored))
    return not any(((block < least_code).sum(axis=1) <= 2).any() for block in lines)


def _is_symmetric(matrix: _Matrix) -> bool:
    """Whether the two directions of every pair differ by no more than rounding. If they differ at all, it is noted.

    This is the test of `values._if_symmetric`. That one needs every entry listed, which this module exists to avoid.
    """
    asymmetry = total = 0.0
    for block, mirror in matrix.both_ways():
        if (np.sign(block) != np.sign(mirror)).any():
            return False
        asymmetry += float(np.abs(block - mirror).sum()) / 2  # each pair is met twice
        total += float(np.abs(block).sum())
    if 0 < asymmetry <= values.ROUNDING * total:
        matrix.reading.note(values.MEAN_TAKEN)
    return asymmetry <= values.ROUNDING * total


def _ranked(matrix: _Matrix) -> Array:
    """The positive strengths of the possible edges, rising. A pair has the greater of its two."""
    blocks = matrix.weights()
    if matrix.has_pairs and not matrix.reading.keeps_values:
        blocks = (np.maximum(block, mirror) for block, mirror in matrix.both_ways())
    dtype = float if matrix.reading.keeps_values else matrix.entries.dtype
    ranked = np.empty(matrix.entries.size // matrix.entries_per_edge, dtype)
    filled = first_row = 0
    for block in map(matrix.strength, blocks):
        positive = block[np.triu(block > 0, first_row) if matrix.has_pairs else block > 0]
        ranked[filled : filled + positive.size] = positive
        filled += positive.size
        first_row += len(block)
    ranked[:filled].sort()
    return ranked[:filled]


def _rows(matrix: _Matrix, is_edge: Callable[[Array], Array]) -> tuple[Array, Array, Array | None]:
    """The edges as compressed rows, with their values if those are kept. They are counted first, to spare a copy."""
    lengths = np.concatenate([[0], *(is_edge(matrix.strength(block)).sum(axis=1) for block in matrix.weights())])
    check_size(len(matrix.entries), int(lengths.sum()))
    indptr = np.cumsum(lengths).astype(np.uint32)
    indices = np.empty(indptr[-1], np.uint32)
    kept = np.empty(indptr[-1]) if matrix.reading.keeps_values else None
    filled = 0
    for block in matrix.weights():
        places = np.flatnonzero(is_edge(matrix.strength(block)))
        indices[filled : filled + places.size] = places % block.shape[1]
        if kept is not None:
            kept[filled : filled + places.size] = block.take(places)
        filled += places.size
    return indptr, indices, kept


def _say_what_is_dropped(n_nonzero: int, n_kept: int, entries_per_edge: int, reading: Reading) -> None:
    """Make the remarks that the careful way would, from the numbers of entries before and after the cut."""
    if reading.density is None and n_kept < n_nonzero:
        weights.note_dropped((n_nonzero - n_kept) // entries_per_edge, reading)
    if n_nonzero and not n_kept:
        warn_of_no_edge(n_nonzero // entries_per_edge, reading)


def _network(matrix: _Matrix, rows: tuple[Array, Array, Array | None], reading: Reading, labels: Any) -> Network:
    """Symmetric rows are a network as they stand. Others are read as any list of entries is."""
    indptr, indices, kept = rows
    if matrix.has_pairs and _csr.is_simple(indptr, indices):
        if reading.signed and kept is not None:
            values.doubt_signs(kept, reading)
        parts: dict[str, Any] = {"values": kept, "signed": bool(reading.signed), "labels": labels}
        network = Network(
            Storage(indptr=indptr, indices=indices, **parts, notes=reading.notes, warnings=reading.warnings)
        )
        return with_types(network, reading)
    n_rows, n_columns = matrix.entries.shape
    entries = np.repeat(np.arange(n_rows, dtype=np.uint32), np.diff(indptr)), indices, kept
    arcs = Arcs(n_rows, *entries, labels, matrix=True)
    uncut = dataclasses.replace(reading, threshold=None, density=None, cutting=None)
    return build(sides.incidence((n_rows, n_columns), *entries, labels) if reading.two_mode else arcs, uncut)
