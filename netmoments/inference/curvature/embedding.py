"""The spectral embedding of a network: coordinates for each node, from the singular vectors that stand out of noise.

A *layer* is a matrix with a value for each linked pair, and is symmetric or antisymmetric. The edges are one layer.
Mutual pairs, directions, and signs, weights or types of edge each give more.

If a layer's entries are pure noise of variance s^2, the singular values of the centred layer end near the *noise
edge*, 2 s sqrt(n), or s (sqrt(n1) + sqrt(n2)) for two modes. A singular value beyond it shows structure. Centring
removes what the row sums explain, so those are one more coordinate, if they pass the same edge.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, inlined, kernel
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine.values import mirror_of
from netmoments.network import IN, MUTUAL, OUT, Network, has_types, sides_of, storage_of

_STEPS = 16  # of Arnoldi's iteration. They find a singular value that passes the edge by a tenth
_ROUNDING = 1e-10  # relative to the mean square of a layer: a smaller variance is none
_TIE_BREAK = 1e-7  # far above rounding, and far below any difference between blocks
_EXHAUSTED = 1e-6  # a new vector that is shorter holds only rounding
_ONE, _TWO, _THREE, _FOUR = map(np.uint64, range(1, 5))


def embedding_of(graph: Graph) -> Array:
    """A row for each node, and a column for each singular vector, times its singular value over the noise edge."""
    by_layer = [_coordinates(graph, values, is_symmetric) for values, is_symmetric in _layers(graph)]
    return by_layer[0] if len(by_layer) == 1 else np.hstack(by_layer)


def _layers(graph: Graph) -> Iterator[tuple[Array, bool]]:
    """Each layer's values at the entries of the network's rows, and whether it is symmetric. Empty values mean ones."""
    stored = storage_of(graph.network)
    yield np.empty(0), True
    if stored.states is not None:  # the network is directed
        yield (stored.states == MUTUAL).astype(float), True
        yield (stored.states == OUT).astype(float) - (stored.states == IN), False
    if stored.values is None or _are_equal(stored.values[stored.values != 0]):
        return
    for values in _values_of_arcs(graph.network):
        if stored.states is None:
            yield values, True
        else:
            transposed = values[mirror_of(graph)]
            yield values + transposed, True
            yield values - transposed, False


def _values_of_arcs(network: Network) -> Iterator[Array]:
    """The signs, the weights, or the indicator of each type of edge."""
    values = np.asarray(storage_of(network).values)
    if network.signed:
        yield np.sign(values).astype(float)
    elif network.weighted:
        yield np.cbrt(values)  # which keeps a few heavy edges from taking all the leading vectors
    for name in network.edge_types or ():
        yield has_types(network, (name,)).astype(float)


def _are_equal(values: Array) -> bool:
    return bool((values == values[:1]).all())


def _coordinates(graph: Graph, values: Array, is_symmetric: bool) -> Array:
    """The columns that one layer adds to the embedding.

    Let M be the centred layer over its noise edge. Arnoldi's iteration gives orthonormal vectors, the rows of Q, and a
    small matrix H such that M takes all but the last of them to the columns of Q' H. The singular values of H approach
    the greatest of M. For each right singular vector v whose value passes 1, Q' H v is a column.
    """
    stored = storage_of(graph.network)
    n = graph.network.n_nodes
    sides = sides_of(graph.network)
    n_entries = n * (n - 1) if len(sides) == 1 else 2 * sides[0] * sides[1]
    if values.size:
        mean = float(values.sum()) / n_entries
        mean_square = float(np.square(values).sum()) / n_entries
    else:
        mean = mean_square = stored.indices.size / n_entries
    variance = mean_square - mean**2
    if variance <= _ROUNDING * mean_square:
        return np.empty((n, 0))
    noise_edge = math.sqrt(variance) * (math.sqrt(sides[0]) + math.sqrt(sides[-1]))
    diagonal = mean if len(sides) == 1 and is_symmetric else 0.0  # so that the lack of loops is no structure

    row_sums = np.empty(n)
    basis = np.zeros((_STEPS + 1, n))  # Q
    hessenberg = np.zeros((_STEPS + 1, _STEPS))  # H
    _arnoldi(*stored.rows, values, diagonal, sides[0], noise_edge, row_sums, basis, hessenberg)
    squared_values, right_vectors = np.linalg.eigh(hessenberg.T @ hessenberg)
    coordinates = basis.T @ (hessenberg @ right_vectors[:, squared_values > 1])
    return np.column_stack([coordinates, row_sums]) if row_sums @ row_sums > 1 else coordinates


@kernel
def _centre(vector: Array, n_rows: int) -> None:
    """Subtract the mean on each side, in place."""
    for start, stop in ((0, n_rows), (n_rows, vector.size)):
        total = 0.0
        for node in range(start, stop):
            total += vector[node]
        for node in range(start, stop):
            vector[node] -= total / (stop - start)


@inlined
def _term(indices: Array, values: Array, vector: Array, entry: Any) -> Any:
    return values[entry] * vector[indices[entry]] if values.size else vector[indices[entry]]


@borrowing_kernel
def _multiply(indptr: Array, indices: Array, values: Array, vector: Array, product: Array) -> None:
    """Write the layer times `vector` to `product`. Unsigned entries spare the check for negative indices.

    A row has four running sums, so that the processor need not wait for each addition in turn.
    """
    for node in range(vector.size):
        entry = np.uint64(indptr[node])
        stop = np.uint64(indptr[node + 1])
        first = second = third = fourth = 0.0
        while entry + _THREE < stop:
            first += _term(indices, values, vector, entry)
            second += _term(indices, values, vector, entry + _ONE)
            third += _term(indices, values, vector, entry + _TWO)
            fourth += _term(indices, values, vector, entry + _THREE)
            entry += _FOUR
        for last in range(entry, stop):
            first += _term(indices, values, vector, last)
        product[node] = (first + second) + (third + fourth)


@borrowing_kernel
def _dot(left: Array, right: Array) -> float:
    """With four running sums too."""
    place = np.uint64(0)
    stop = np.uint64(left.size)
    first = second = third = fourth = 0.0
    while place + _THREE < stop:
        first += left[place] * right[place]
        second += left[place + _ONE] * right[place + _ONE]
        third += left[place + _TWO] * right[place + _TWO]
        fourth += left[place + _THREE] * right[place + _THREE]
        place += _FOUR
    for last in range(place, stop):
        first += left[last] * right[last]
    return (first + second) + (third + fourth)


@kernel
def _arnoldi(
    indptr: Array,
    indices: Array,
    values: Array,
    diagonal: float,
    n_rows: int,
    noise_edge: float,
    row_sums: Array,
    basis: Array,
    hessenberg: Array,
) -> None:
    """Fill the rows of `basis` with orthonormal vectors q, and `hessenberg` with H[j, k] = q[j] . M q[k].

    M is the layer with the given diagonal, centred on each side and divided by the noise edge. If the vectors run out
    early, the rest of both arrays stays 0.

    `row_sums` gets the centred row sums over the noise edge, each divided by the root of the length of its row.
    """
    n = basis.shape[1]
    _multiply(indptr, indices, values, np.ones(n), row_sums)
    _centre(row_sums, n_rows)
    is_regular = True
    for node in range(n):
        is_regular &= abs(row_sums[node]) < _EXHAUSTED * noise_edge

    # The first vector is an irregular function of each node's row sum, so that the result does not depend on the order
    # of the nodes. Only where all row sums are equal must that order tell the nodes apart.
    vector = np.empty(n)
    for node in range(n):
        vector[node] = math.cos(node * node if is_regular else 1 + 40 * row_sums[node] / noise_edge)
        row_length = n - n_rows if node < n_rows < n else n_rows
        row_sums[node] /= noise_edge * math.sqrt(row_length)
        # Whole degrees often lie midway between two centres of k-means, where rounding would decide.
        row_sums[node] += 0.0 if is_regular else _TIE_BREAK * vector[node]

    for step in range(basis.shape[0]):
        # Gram–Schmidt, twice: the second pass removes what rounding left.
        _centre(vector, n_rows)
        for _ in range(2):
            for earlier in range(step):
                overlap = _dot(basis[earlier], vector)
                for node in range(n):
                    vector[node] -= overlap * basis[earlier, node]
                hessenberg[earlier, step - 1] += overlap

        # What is left is the next vector of the basis.
        length = math.sqrt(_dot(vector, vector))
        if length < _EXHAUSTED:
            return
        if step:
            hessenberg[step, step - 1] = length
        for node in range(n):
            basis[step, node] = vector[node] / length

        # Multiply it by M. The next step does the centring.
        if step < hessenberg.shape[1]:
            _multiply(indptr, indices, values, basis[step], vector)
            for node in range(n):
                vector[node] = (vector[node] + diagonal * basis[step, node]) / noise_edge
