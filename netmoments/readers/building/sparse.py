"""scipy's sparse matrices. One that already is a simple graph is taken as it stands."""

import copy
from typing import Any

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural
from netmoments._types import Array
from netmoments.network import Network, Storage
from netmoments.readers.building import _csr
from netmoments.readers.building.matrices import as_weighted, check_shape, from_entries, real_values
from netmoments.readers.building.missing import may_be_warned_of
from netmoments.readers.building.policy import node_numbers, repeats_added
from netmoments.readers.building.types import with_types
from netmoments.readers.reading import Reading, check_size

_Rows = tuple[Array, Array]  # indptr and indices
_COMPRESSED = ("csr", "csc")


def from_sparse(matrix: Any, reading: Reading) -> Network:
    """The network of a sparse matrix in any of scipy's formats. The matrix is never changed."""
    reading.refuse_fields()
    shape = check_shape(matrix.shape, reading)
    if matrix.format in (*_COMPRESSED, "coo") and (network := _as_it_stands(matrix, reading)) is not None:
        return with_types(network, reading)
    if hasattr(matrix, "check_format"):  # a conversion trusts the indices, and would crash on bad ones
        matrix = copy.copy(matrix)  # the check may put other arrays in place, but writes to none
        matrix.check_format(full_check=True)
    entries = matrix.tocoo(copy=False)
    rows = entries.row
    columns = entries.col
    weights = real_values(entries.data)
    for ends, size in zip((rows, columns), shape, strict=True):
        if ends.size != weights.size or not 0 <= ends.min(initial=0) <= ends.max(initial=0) < max(size, 1):
            raise ValueError("the sparse matrix has indices that do not fit its shape or its values; build it again")
    # Repeats add up first, as in scipy. That is skipped where any positive entry makes an edge, whatever the sum.
    if reading.repeats is None and (reading.needs_weights or not weights.min(initial=1) > 0):
        rows, columns, weights = _with_repeats_added(shape, rows, columns, weights, reading)
    pads_with_zeros = matrix.format in ("bsr", "dia")
    if not pads_with_zeros and (n_zeros := int((weights == 0).sum())):
        reading.note(f"{plural(n_zeros, 'stored zero')} read as no edge")
    return from_entries(shape, (rows, columns, weights), reading, None)


def _with_repeats_added(
    shape: tuple[int, int], rows: Array, columns: Array, weights: Array, reading: Reading
) -> tuple[Array, Array, Array]:
    """The entries with each position once. Repeated marks of 1 stay 1, unless the weights are needed."""
    import scipy.sparse

    weights = weights.astype(float, copy=False)  # small integers would wrap round
    if _csr.are_ascending(node_numbers(rows), node_numbers(columns)):
        return rows, columns, weights
    merged = scipy.sparse.coo_array((weights, (rows, columns)), shape=shape).tocsr().tocoo(copy=False)
    if merged.nnz == weights.size:
        return rows, columns, weights
    reading.note(repeats_added(weights.size - merged.nnz))
    only_marks = not reading.needs_weights and np.isin(weights, (0, 1)).all()
    return merged.row, merged.col, np.minimum(merged.data, 1) if only_marks else merged.data


def _as_it_stands(matrix: Any, reading: Reading) -> Network | None:
    """The network of a symmetric matrix with positive entries, none repeated or on the diagonal; else None."""
    n = matrix.shape[0]
    values = matrix.data
    changes_the_edges = reading.cuts_by_weight or reading.signed or reading.directed or reading.two_mode
    may_change_the_nodes = reading.n_nodes is not None or reading.nodes is not None or reading.na_values
    if reading.missing == "unknown" or changes_the_edges or may_change_the_nodes or values.dtype.kind not in "biuf":
        return None
    if not 0 < values.size < n * (n - 1):  # an empty or a full matrix is left to the policy's checks
        return None
    check_size(n, values.size)
    if reading.weighted:
        rows = _compressed_rows(matrix) if matrix.format in _COMPRESSED else None
        return as_weighted(*rows, values.astype(float), reading) if rows and _is_sorted(matrix) else None
    are_ones = not np.count_nonzero(values != 1)
    if not are_ones and not 0 < values.min() <= values.max() < np.inf:
        return None
    rows = _compressed_rows(matrix) if matrix.format in _COMPRESSED else _listed_rows(matrix)
    if rows is None or rows[1].size != values.size:
        return None
    if not are_ones and (np.diff(rows[0]).max() == n - 1 or may_be_warned_of(0.0, float(values.max()))):
        return None  # it may hold codes for missing ties
    if not are_ones:
        reading.note(diagnostics.WEIGHTS_IGNORED())
    return Network(Storage(indptr=rows[0], indices=rows[1], notes=tuple(reading.notes)))


def _compressed_rows(matrix: Any) -> _Rows | None:
    """The columns of a symmetric matrix are its rows, so both compressed formats read alike."""
    n = matrix.shape[0]
    indptr = matrix.indptr.astype(np.uint32)
    indices = matrix.indices.astype(np.uint32)
    if indptr.size != n + 1 or indptr.item(0) != 0 or indptr.item(n) != indices.size:
        return None
    if _csr.is_simple(indptr, indices):
        return indptr, indices
    is_sound = (indptr[:-1] <= indptr[1:]).all() and indices.max(initial=0) < n
    return _if_simple(_transposed(indptr, indices)) if is_sound and not _is_sorted(matrix) else None


def _is_sorted(matrix: Any) -> bool:
    """scipy notes its answer on the matrix, so a shallow copy is asked, and not the caller's own."""
    return bool(copy.copy(matrix).has_sorted_indices)


def _listed_rows(matrix: Any) -> _Rows | None:
    """The compressed rows of a matrix in coordinate format, if they are those of a simple graph."""
    n = matrix.shape[0]
    rows = node_numbers(matrix.row)
    columns = node_numbers(matrix.col)
    if not 0 < rows.size == columns.size or max(rows.max(), columns.max()) >= n:
        return None
    for major, minor in ((rows, columns), (columns, rows)):
        if _csr.are_ascending(major, minor):
            indptr = np.zeros(n + 1, np.uint32)
            _csr.find_row_ends(major, indptr[1:])
            return _if_simple((indptr, minor.copy()))
    if 2 * np.count_nonzero(rows < columns) != rows.size:  # a symmetric matrix has half its entries in each triangle
        return None
    return _if_simple(_transposed(*_grouped(n, rows, columns)))


def _transposed(indptr: Array, indices: Array) -> _Rows:
    """The rows of the transpose come out sorted."""
    n = indptr.size - 1
    return _grouped(n, indices, np.repeat(np.arange(n, dtype=np.uint32), np.diff(indptr)))


def _grouped(n: int, rows: Array, columns: Array) -> _Rows:
    """The entries as compressed rows, each in the order given."""
    indptr = np.zeros(n + 2, np.uint32)
    indices = np.empty_like(columns)
    _csr.group_by_row(rows, columns, indptr, indices)
    return indptr[:-1], indices


def _if_simple(rows: _Rows) -> _Rows | None:
    return rows if _csr.is_simple(*rows) else None
