"""Dense matrices, and the shapes and labels of all matrices.

Labels are *placeholders* if they merely count, as pandas' 0, 1, 2 and R's V1, V2, V3 do.
"""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network, Storage, changed
from netmoments.readers.building import _csr, cutting, sides
from netmoments.readers.building.correlations import are_correlations, could_be_correlations, matrix_has_correlations
from netmoments.readers.building.missing import may_be_warned_of
from netmoments.readers.building.policy import build
from netmoments.readers.building.types import with_types
from netmoments.readers.cells.ids import spelling
from netmoments.readers.reading import Arcs, Reading, check_size

TWO_MODE = "For a two-mode table, whose rows and columns are different nodes, give two_mode=True"
_SHORTEST_TRIANGLE = 10


def triangle_hint(shape: Sequence[int]) -> str:
    """What to add to a message if an axis is as long as one triangle of a matrix."""
    for length in reversed(shape):
        n = math.isqrt(2 * max(length, 0))
        if length >= _SHORTEST_TRIANGLE and n * (n + 1) == 2 * length:
            return (
                f". If {length:,} values are the vectorised triangle of a matrix ({n + 1} nodes, or {n} with the "
                "diagonal), unfold them by the inverse of what made them, such as nilearn's vec_to_sym_matrix or "
                "scipy's squareform"
            )
    return ""


def check_square(shape: Sequence[int]) -> int:
    """The number of nodes of a square matrix. Any other shape is refused, with a guess at what was meant."""
    if len(shape) == 2 and shape[0] == shape[1]:
        return check_size(int(shape[0]))
    hint = triangle_hint(shape)
    if len(shape) != 2:
        raise ValueError(f"an adjacency matrix is square and has 2 dimensions, but this has shape {tuple(shape)}{hint}")
    has_an_edge_in_each_row = 2 <= shape[1] <= 4 < shape[0]
    if has_an_edge_in_each_row or shape[0] == 2:
        hint = f"; for a list of edges give format='edgelist'{hint}"
    raise ValueError(
        f"{plural(shape[0], 'row')} but {plural(shape[1], 'column')}; an adjacency matrix is square. {TWO_MODE}{hint}"
    )


def check_shape(shape: Sequence[int], reading: Reading) -> tuple[int, int]:
    """A matrix is square, unless it is two-mode."""
    if not reading.two_mode or len(shape) != 2:
        check_square(shape)
    return check_size(int(shape[0])), check_size(int(shape[1]))


def from_entries(shape: tuple[int, int], entries: tuple[Array, Array, Array], reading: Reading, labels: Any) -> Network:
    """`entries` are the rows, the columns and the weights."""
    if not reading.two_mode:
        return build(Arcs(shape[0], *entries, labels, matrix=True), reading)
    rows, columns, _ = entries
    if shape[0] == shape[1] and rows.size > shape[0] and (rows != columns).all():
        keys = np.sort(rows.astype(np.int64) * shape[0] + columns)
        mirrored = np.sort(columns.astype(np.int64) * shape[0] + rows)
        if (keys == mirrored).all():
            reading.warn("The matrix is symmetric, like an adjacency matrix, so each node may be a row and a column.")
    return build(sides.incidence(shape, *entries, labels), reading)


def alignment(rows: Sequence[Any], columns: Sequence[Any], reading: Reading) -> Array:
    """The row that each column's label belongs to.

    Labels are matched as they are, or else in one of the `SPELLINGS`. Failing that, they go by position if those of one
    side are placeholders.
    """
    check_square((len(rows), len(columns)))
    for spell in (lambda label: label, *SPELLINGS):
        place = {spell(label): row for row, label in enumerate(rows)}
        row_of_column = [place.get(spell(label)) for label in columns]
        if len(place) == len(rows) == len(set(row_of_column) - {None}):
            if row_of_column != sorted(row_of_column):  # type: ignore[type-var]
                reading.note("columns are put in the order of the rows, by label")
            return np.array(row_of_column, np.int64)
    for side in (rows, columns):
        seen: set[Any] = set()
        for label in side:
            if label in seen:
                raise ValueError(f"the label {quoted(label)} occurs twice in the matrix; make the labels unique")
            seen.add(label)
    counting, other = (rows, columns) if are_placeholders(rows) else (columns, rows)
    shared = set(map(str, counting)) & set(map(str, other))
    # Labels from 1 that mostly recur on the other side are real ones, of which one side lacks some.
    is_shifted = str(counting[0]) == "1" and not are_placeholders(other) and 2 * len(shared) > len(other)
    if are_placeholders(counting) and not is_shifted:
        numbers = [re.sub(r"^\D+", "", str(label)) for label in other]
        if numbers != list(map(str, counting)) and set(numbers) == set(map(str, counting)):
            reading.warn("Rows and columns are matched by position, but the numbers in their labels differ in order.")
        reading.note("row and column labels differ, and one set merely counts, so they are matched by position")
        return np.arange(len(rows))
    raise stray_column(rows, columns)


def stray_column(rows: Sequence[Any], columns: Sequence[Any]) -> ValueError:
    """The refusal of a square matrix whose sides have different labels."""
    stray = next(label for label in columns if label not in set(rows))
    return ValueError(
        f"column {quoted(stray)} has no row of that name; an adjacency matrix labels both sides alike, so add "
        f"any node that one side lacks. {TWO_MODE}"
    )


def better_labels(rows: Sequence[Any], columns: Sequence[Any]) -> Sequence[Any]:
    """The row labels, unless they merely count while the columns have names."""
    unnamed = are_placeholders(rows) and set(map(as_r_name, rows)) != set(map(as_r_name, columns))
    return columns if unnamed and not are_placeholders(columns) else rows


def as_r_name(label: Any) -> str:
    """R rewrites column names: 7 becomes X7, and a blank a full stop."""
    name = "".join(c if c.isalnum() else "." for c in str(label))
    return name if name[:1].isalpha() else f"X{name}"


SPELLINGS: tuple[Callable[[Any], str], ...] = str, spelling, as_r_name, lambda label: str(label).casefold()


def are_placeholders(labels: Sequence[Any]) -> bool:
    """Whether the labels count up from 0 or from 1, perhaps after the V or X that R puts before a number."""
    bare = [str(label).lstrip("VX") for label in labels]
    return any(bare == [str(i + first) for i in range(len(bare))] for first in (0, 1))


def from_dense(matrix: Any, reading: Reading, labels: Any = None) -> Network:
    """The network of a dense matrix. Two short ways are tried before all its nonzero entries are listed."""
    reading.refuse_fields()
    if isinstance(matrix, np.ma.MaskedArray) and matrix.ndim == 2 and np.ma.is_masked(matrix):
        matrix = np.ma.filled(matrix.astype(float), np.nan)
    values = np.asarray(matrix)
    shape = check_shape(values.shape, reading)
    values = real_values(values)
    if values.dtype.kind == "f" and not (reading.two_mode or reading.directed) and len(values) > 2:
        values = _with_both_triangles(values, reading)
    if (network := _weighted_as_it_stands(values, reading, labels)) is not None:
        return with_types(network, reading)
    if (network := cutting.cut(values, reading, labels)) is not None:
        return network
    places = np.flatnonzero(values != 0)
    sources, targets = np.divmod(places, max(shape[1], 1))
    return from_entries(shape, (sources, targets, values[sources, targets]), reading, labels)


def as_weighted(
    indptr: Array, indices: Array, values: Array, reading: Reading, dense: Array | None = None
) -> Network | None:
    """The network of a simple graph's rows, if their weights are plainly fine. Otherwise the careful way decides.

    `dense` is the same graph as a matrix, if it came as one.
    """
    if values.size != indices.size or not _csr.are_symmetric(indptr, indices, values):
        return None
    if may_be_warned_of(float(values.min()), float(values.max())):
        return None
    n = indptr.size - 1
    # `are_correlations` takes the same quick look, but only after each entry's row has been listed for it.
    if not could_be_correlations(values, n):
        has_correlations = False
    elif dense is not None:
        has_correlations = matrix_has_correlations(dense)
    else:
        has_correlations = are_correlations(Arcs(n, np.repeat(np.arange(n), np.diff(indptr)), indices, values))
    return Network(
        Storage(indptr=indptr, indices=indices, values=values, correlations=has_correlations, notes=reading.notes)
    )


def _weighted_as_it_stands(matrix: Array, reading: Reading, labels: Any) -> Network | None:
    """The short way for `weighted=True` alone, on a symmetric matrix with an empty diagonal; or None to decline."""
    has_options = (
        reading.cuts_by_weight or reading.directed or reading.two_mode or reading.na_values or reading.warnings
    )
    if reading.missing == "unknown":
        return None
    if not reading.weighted or has_options or reading.n_nodes or reading.nodes or matrix.diagonal().any():
        return None
    n_entries = np.count_nonzero(matrix != 0)
    if not n_entries or not (matrix == matrix.T).all():
        return None
    indptr = np.zeros(len(matrix) + 1, np.uint32)
    # The kernel writes each entry before it knows whether to keep it, and so needs one place to spare.
    indices = np.empty(n_entries + 1, np.uint32)
    values = np.empty(n_entries + 1)
    _csr.rows_of_matrix(np.ascontiguousarray(matrix, float), indptr, indices, values)
    network = as_weighted(indptr, indices[:-1], values[:-1], reading, matrix)
    return network and changed(network, labels=labels)


def _with_both_triangles(values: Array, reading: Reading) -> Array:
    """Of a symmetric matrix, one triangle is often left out."""
    for oriented in (values, values.T):
        if not np.isnan(oriented[0, 1:]).all():  # one row settles it for most matrices
            continue
        is_lower = np.tri(len(oriented), dtype=bool)
        if (np.isnan(oriented) | is_lower).all():
            reading.note("the matrix is one triangle, which stands for both")
            return np.where(is_lower, oriented, oriented.T)
    return values


def real_values(values: Array) -> Array:
    """The array itself if it holds real numbers, or as floats if it holds objects that convert to them."""
    if values.dtype.kind in "biuf":
        return values
    if values.dtype.kind == "O":
        try:
            return values.astype(float)
        except (TypeError, ValueError):
            pass
    raise TypeError(f"an adjacency matrix holds real numbers, not {values.dtype} values; convert it first")
