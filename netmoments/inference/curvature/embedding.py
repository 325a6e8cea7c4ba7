"""The spectral embedding of a network: coordinates for each node, from the singular vectors that stand out of noise.

A *layer* is a matrix with a value for each linked pair, and is symmetric or antisymmetric. If its entries are pure
noise of variance s^2, the singular values of the centred layer end near 2 s sqrt(n), or s (sqrt(n1) + sqrt(n2)) for
two modes. A singular value beyond that edge shows structure. Centring removes what the row sums explain, so those are
one more coordinate, if they pass the same edge.
"""

import math
from collections.abc import Iterator

import numpy as np

from netmoments._jit import kernel, reordering_kernel
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.values import mirror_of
from netmoments.network import IN, MUTUAL, OUT, sides_of, storage_of

_STEPS = 16  # of Arnoldi's iteration. They find a singular value that passes the edge by a tenth
_ROUNDING = 1e-10  # relative to the mean square of a layer: a smaller variance is none
_TIE_BREAK = 1e-7  # far above rounding, and far below any difference between blocks
_EXHAUSTED = 1e-6  # a new vector that is shorter holds only rounding


def embedding_of(graph: Graph) -> Array:
    """A row for each node, and a column for each singular vector times its value over the edge of the noise."""
    columns = [_coordinates(graph, values, is_symmetric) for values, is_symmetric in _layers(graph)]
    return columns[0] if len(columns) == 1 else np.hstack(columns)


def _layers(graph: Graph) -> Iterator[tuple[Array, bool]]:
    """The value at each entry of the rows, and whether the layer is symmetric. No values at all stand for ones."""
    stored = storage_of(graph.network)
    yield np.empty(0), True
    if stored.states is not None:
        yield (stored.states == MUTUAL).astype(float), True
        yield (stored.states == OUT).astype(float) - (stored.states == IN), False
    if stored.values is None or _are_equal(stored.values[stored.values != 0]):
        return
    # The cube root keeps a few heavy edges from taking all the leading vectors.
    values = np.sign(stored.values).astype(float) if stored.signed else np.cbrt(stored.values)
    if stored.states is None:
        yield values, True
    else:
        returned = values[mirror_of(graph)]
        yield values + returned, True
        yield values - returned, False


def _are_equal(values: Array) -> bool:
    return bool((values == values[:1]).all())


def _coordinates(graph: Graph, values: Array, is_symmetric: bool) -> Array:
    stored = storage_of(graph.network)
    n, sides = graph.network.n_nodes, sides_of(graph.network)
    n_entries = n * (n - 1) if len(sides) == 1 else 2 * sides[0] * sides[1]
    mean = (float(values.sum()) if values.size else stored.indices.size) / n_entries
    mean_square = (float(np.square(values).sum()) if values.size else stored.indices.size) / n_entries
    variance = mean_square - mean**2
    if variance <= _ROUNDING * mean_square:
        return np.empty((n, 0))
    edge = math.sqrt(variance) * (math.sqrt(sides[0]) + math.sqrt(sides[-1]))
    diagonal = mean if len(sides) == 1 and is_symmetric else 0.0  # so that the lack of loops is no structure
    row_sums = np.empty(n)
    basis = np.zeros((_STEPS + 1, n))
    projected = np.zeros((_STEPS + 1, _STEPS))
    _arnoldi(*stored.rows, values, diagonal, sides[0], edge, row_sums, basis, projected)
    squares, vectors = np.linalg.eigh(projected.T @ projected)
    coordinates = basis.T @ (projected @ vectors[:, squares > 1])
    return np.column_stack([coordinates, row_sums]) if row_sums @ row_sums > 1 else coordinates


@kernel
def _centre(vector: Array, n_rows: int) -> None:
    """Subtract the mean on each side."""
    for first, last in ((0, n_rows), (n_rows, vector.size)):
        total = 0.0
        for i in range(first, last):
            total += vector[i]
        for i in range(first, last):
            vector[i] -= total / (last - first)


@reordering_kernel
def _multiply(indptr: Array, indices: Array, values: Array, vector: Array, product: Array) -> None:
    for node in range(vector.size):
        total = 0.0
        if values.size:
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                total += values[entry] * vector[indices[entry]]
        else:
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                total += vector[indices[entry]]
        product[node] = total


@reordering_kernel
def _arnoldi(
    indptr: Array,
    indices: Array,
    values: Array,
    diagonal: float,
    n_rows: int,
    edge: float,
    row_sums: Array,
    basis: Array,
    projected: Array,
) -> None:
    """Fill the rows of `basis` with orthonormal vectors q, and `projected` with q[j] . M q[k].

    M is the layer with the given diagonal, centred on each side and divided by `edge`. The first vector is an
    irregular function of each node's row sum, so that the result does not depend on the order of the nodes. Only where
    all row sums are equal must that order tell the nodes apart.

    `row_sums` gets the centred row sums over `edge`, each divided by the root of the number of entries in a row.
    """
    n = basis.shape[1]
    vector = np.empty(n)
    _multiply(indptr, indices, values, np.ones(n), row_sums)
    _centre(row_sums, n_rows)
    is_regular = True
    for i in range(n):
        is_regular &= abs(row_sums[i]) < _EXHAUSTED * edge
    for i in range(n):
        vector[i] = math.cos(i * i if is_regular else 1 + 40 * row_sums[i] / edge)
        row_length = n - n_rows if i < n_rows < n else n_rows
        row_sums[i] /= edge * math.sqrt(row_length)
        # Whole degrees often lie midway between two centres of k-means, where rounding would decide.
        row_sums[i] += 0.0 if is_regular else _TIE_BREAK * vector[i]
    for step in range(basis.shape[0]):
        _centre(vector, n_rows)
        for _ in range(2):  # a second pass removes what rounding left
            for earlier in range(step):
                overlap = 0.0
                for i in range(n):
                    overlap += basis[earlier, i] * vector[i]
                for i in range(n):
                    vector[i] -= overlap * basis[earlier, i]
                projected[earlier, step - 1] += overlap
        length = 0.0
        for i in range(n):
            length += vector[i] * vector[i]
        length = math.sqrt(length)
        if length < _EXHAUSTED:
            return
        if step:
            projected[step, step - 1] = length
        for i in range(n):
            basis[step, i] = vector[i] / length
        if step < projected.shape[1]:
            _multiply(indptr, indices, values, basis[step], vector)
            for i in range(n):
                vector[i] = (vector[i] + diagonal * basis[step, i]) / edge
