"""Step functions: block models, and the step graphon of an observed network."""

import hashlib
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from graphons.base import Graphon
from graphons.contraction import Array
from graphons.sampling import sample_edges


class BlockModel(Graphon):
    """f is `B[a, b]` between blocks a and b, whose shares of the nodes are `weights`.

    The weights are equal by default, and are scaled to sum to 1. `B` may be sparse, and may
    pass 1 as long as `rho * B` does not.

    >>> model = BlockModel([[0.5, 0.1], [0.1, 0.3]], [1, 3])
    >>> round(model.homomorphism_density([(0, 1)]), 4)
    0.2375
    """

    def __init__(self, B: Any, weights: ArrayLike | None = None, *, name: str = "block model") -> None:
        self.name, self._matrix = name, _symmetric_matrix(B)
        size = self._matrix.shape[0]
        shares = np.ones(size) if weights is None else np.array(weights, float)
        if shares.shape != (size,):
            raise ValueError(f"weights must have one entry for each of the {size} blocks, not shape {shares.shape}")
        if not np.isfinite(shares).all() or shares.min() < 0 or shares.sum() == 0:
            raise ValueError("weights must be finite and non-negative, and not all zero")
        self._weights = shares / shares.sum()
        self._cuts = np.cumsum(self._weights)[:-1]
        upper = scipy.sparse.triu(self._matrix, format="coo")
        self._upper = upper.row, upper.col, upper.data
        self._largest = float(upper.data.max(initial=0))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        rows, columns = np.broadcast_arrays(self._block_of(x), self._block_of(y))
        return np.asarray(self._matrix[rows.ravel(), columns.ravel()]).reshape(rows.shape)

    def _block_of(self, positions: ArrayLike) -> Array:
        return np.searchsorted(self._cuts, np.asarray(positions, float), side="right")

    def _link(self, positions: Array, rho: float, rng: np.random.Generator) -> Any:
        a, b, values = self._upper
        return sample_edges(self._block_of(positions), self._weights.size, (a, b, rho * values), rng)

    def _steps(self, pairs: list[tuple[int, int]]) -> tuple[Any, Array]:
        return self._matrix, self._weights

    def _digest(self) -> str:
        digest = hashlib.sha256()
        for part in (self._weights, self._matrix.indptr, self._matrix.indices, self._matrix.data):
            digest.update(np.asarray(part, "<f8").tobytes())
        return digest.hexdigest()

    def _pixels(self) -> Array:
        size, pixels = self._weights.size, 200
        if size <= pixels:
            return super()._pixels()
        # Average the blocks of each pixel: sampling one of them would miss most edges.
        pixel = np.minimum((np.cumsum(self._weights) - self._weights / 2) * pixels, pixels - 1).astype(int)
        mass = np.maximum(np.bincount(pixel, self._weights, pixels), 1e-300)
        mean = scipy.sparse.csr_array((self._weights / mass[pixel], (pixel, np.arange(size))), (pixels, size))
        return (mean @ self._matrix @ mean.T).toarray()


class Empirical(BlockModel):
    """The step graphon of an observed network: a sample is its nodes drawn with replacement.

    `adjacency` is a symmetric 0/1 matrix, dense or sparse, a `netmoments.Network`, or a networkx
    or igraph graph. Two draws of one node are linked only if that node has a self-loop.
    """

    def __init__(self, adjacency: Any, *, name: str = "empirical") -> None:
        if hasattr(adjacency, "to_scipy"):
            adjacency = adjacency.to_scipy()
        elif hasattr(adjacency, "get_adjacency_sparse"):
            adjacency = adjacency.get_adjacency_sparse()
        elif hasattr(adjacency, "adjacency"):
            import networkx as nx

            adjacency = nx.to_scipy_sparse_array(adjacency, weight=None)
        super().__init__(adjacency, name=name)
        if (self._matrix.data != 1).any():
            raise ValueError("the adjacency matrix must hold 0 and 1 only; pass netmoments.as_network(matrix)")


def _symmetric_matrix(values: Any) -> scipy.sparse.csr_array:
    try:
        given = values if scipy.sparse.issparse(values) else np.asarray(values, float)
    except (TypeError, ValueError) as error:
        raise TypeError("the matrix must be a square table of numbers") from error
    if given.ndim != 2 or given.shape[0] != given.shape[1] or given.shape[0] == 0:
        raise ValueError(f"the matrix must be square, not of shape {given.shape}")
    matrix = scipy.sparse.csr_array(given, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all() or (matrix.data < 0).any():
        raise ValueError("the matrix holds a negative or missing value; a graphon is finite and non-negative")
    if abs(matrix - matrix.T).max() > 1e-9 * matrix.max():
        raise ValueError("the matrix is not symmetric; a graphon must be, so use (B + B.T) / 2")
    return matrix
