"""Step functions: block models, and the step graphon of an observed network."""

import functools
import hashlib
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from graphons.base import ROUNDING, Graphon, Steps
from graphons.contraction import Array, dense_if_small
from graphons.sampling import sample_edges

_ASYMMETRY = 1e-9  # of the largest entry, which rounding may cause
_PIXELS = 200
_MOST_ENTRIES_TO_CLUSTER = 1_000_000  # beyond which a plot orders nodes by degree alone, to stay quick


class BlockModel(Graphon):
    """f is `B[a, b]` between blocks a and b, whose shares of the nodes are `weights`.

    Parameters
    ----------
    B
        The table of chances. It may be sparse, and may pass 1 as long as `rho * B` does not.
    weights
        Equal by default, and scaled to sum to 1. A two-mode model takes a pair of lists, for its
        row blocks and its column blocks.
    directed, mutual
        Whether `B[a, b]` is the chance of an arc from a to b; and the symmetric table of the chances
        of both arcs, which are independent by default.
    two_mode
        Whether the table's rows and columns are blocks of different nodes.
    name
        What tables and figures call the model.

    Examples
    --------
    >>> model = BlockModel([[0.5, 0.1], [0.1, 0.3]], [1, 3])
    >>> round(model.homomorphism_density([(0, 1)]), 4)
    0.2375
    >>> BlockModel([[0.3]], directed=True, mutual=[[0.2]]).homomorphism_density([(0, 1), (1, 0)])
    0.2
    """

    def __init__(
        self,
        B: Any,
        weights: Any = None,
        *,
        directed: bool = False,
        mutual: Any = None,
        two_mode: bool = False,
        name: str = "block model",
    ) -> None:
        self._set_kind(directed, two_mode, mutual)
        self.name, self._matrix = name, _table(B, square=not two_mode, symmetric=not (directed or two_mode))
        if two_mode and weights is not None and (len(weights) != 2 or any(map(np.isscalar, weights))):
            raise ValueError("the weights of a two-mode model are two lists: those of the rows, and of the columns")
        rows, columns = weights if two_mode and weights is not None else (weights, weights)
        self._weights = _shares(rows, self._matrix.shape[0]), _shares(columns, self._matrix.shape[1])
        self._cuts = [np.cumsum(shares)[:-1] for shares in self._weights]
        self._both = None if mutual is None else _mutual_table(mutual, self._matrix)
        any_link = self._matrix if self._both is None else self._matrix + self._matrix.T - self._both
        self._largest = float(any_link.data.max(initial=0))

    @functools.cached_property
    def _upper(self) -> tuple[Array, Array, Array]:
        upper = scipy.sparse.triu(self._matrix, format="coo")
        return upper.row, upper.col, upper.data

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        return self._look_up(self._matrix, x, y)

    def _mutual(self, x: Array, y: Array) -> Array | None:
        return None if self._both is None else self._look_up(self._both, x, y)

    def _look_up(self, table: Any, x: ArrayLike, y: ArrayLike) -> Array:
        rows, columns = np.broadcast_arrays(self._block_of(x, 0), self._block_of(y, 1))
        if not rows.size:
            return np.zeros(rows.shape)
        return np.asarray(table[rows.ravel(), columns.ravel()]).reshape(rows.shape)

    def _block_of(self, positions: ArrayLike, side: int) -> Array:
        return np.searchsorted(self._cuts[side], np.asarray(positions, float), side="right")

    def _link(self, positions: Array, rho: float, rng: np.random.Generator) -> Any:
        a, b, values = self._upper
        return sample_edges(self._block_of(positions, 0), self._weights[0].size, (a, b, rho * values), rng)

    def _make_links(self, rho: float) -> Graphon:
        forth = rho * self._matrix
        if self.two_mode:
            return BlockModel(scipy.sparse.bmat([[None, forth], [forth.T, None]]), np.concatenate(self._weights))
        both = forth * forth.T if self._both is None else rho * self._both
        return BlockModel(forth + forth.T - both, self._weights[0])

    def _steps(self, pairs: list[tuple[int, int]]) -> Steps:
        return Steps(self._matrix, self._weights, self._both)

    def _few_steps(self, n_points: int) -> Steps:
        return Steps(dense_if_small(self._matrix), self._weights, dense_if_small(self._both))

    def _digest(self) -> str:
        digest = hashlib.sha256()
        parts = [*self._weights[: 1 + self.two_mode], self._matrix.indptr, self._matrix.indices, self._matrix.data]
        for part in parts if self._both is None else [*parts, self._both.indptr, self._both.indices, self._both.data]:
            digest.update(np.asarray(part, "<f8").tobytes())
        return digest.hexdigest()

    def _pixels(self) -> Array:
        if max(self._matrix.shape) <= _PIXELS:
            return super()._pixels()
        # Average the blocks of each pixel: sampling one of them would miss most edges.
        rows, columns = map(_mean_by_pixel, self._weights)
        return (rows @ self._matrix @ columns.T).toarray()


class Empirical(BlockModel):
    """The step graphon of an observed network: a sample is its nodes drawn with replacement.

    Two draws of one node are linked only if that node has a self-loop.

    Parameters
    ----------
    adjacency
        A 0/1 matrix, dense or sparse; a networkx or igraph graph; or a `netmoments.Network`, which
        says itself whether it is directed or two-mode.
    directed, two_mode
        Whether to keep the matrix's directions, or to take its rows and columns as different nodes.
    name
        What tables and figures call the model.
    """

    _axis_names = ("nodes, by community and degree",) * 2

    def __init__(
        self, adjacency: Any, *, directed: bool = False, two_mode: bool = False, name: str = "empirical"
    ) -> None:
        if two_mode and hasattr(adjacency, "is_directed"):
            raise TypeError("a two-mode graph needs its sides read; pass netmoments.as_network(graph, two_mode=True)")
        if hasattr(adjacency, "to_scipy"):
            if (directed and not adjacency.directed) or (two_mode and not adjacency.two_mode):
                raise ValueError("the Network is not of that kind; read its source with directed= or two_mode=")
            if adjacency.weighted or adjacency.signed:
                raise ValueError("Empirical keeps no weights or signs; read the network without weighted= or signed=")
            directed, two_mode, adjacency = adjacency.directed, adjacency.two_mode, adjacency.to_scipy()
        elif hasattr(adjacency, "get_adjacency_sparse"):
            adjacency = adjacency.get_adjacency_sparse()
        elif hasattr(adjacency, "adjacency"):
            import networkx as nx

            adjacency = nx.to_scipy_sparse_array(adjacency, weight=None)
        matrix = _table(adjacency, square=not two_mode, symmetric=False)
        if (matrix.data != 1).any():
            raise ValueError("the adjacency matrix must hold 0 and 1 only; pass netmoments.as_network(matrix)")
        mutual = matrix * matrix.T if directed and not two_mode else None
        super().__init__(matrix, directed=directed, mutual=mutual, two_mode=two_mode, name=name)

    def _pixels(self) -> Array:
        """In the input's order a network is speckle, so its nodes are shown by community and then by degree."""
        matrix, rows = self._matrix, self._matrix.shape[0]
        if self.two_mode:
            order = _by_community(scipy.sparse.bmat([[None, matrix], [matrix.T, None]], "csr"))
            ordered = matrix[order[order < rows]][:, order[order >= rows] - rows]
        else:
            order = _by_community(matrix + matrix.T)
            ordered = matrix[order][:, order]
        return BlockModel(ordered, two_mode=True)._pixels()


def _by_community(links: Any) -> Array:
    """Nodes in the order of Louvain's communities, the largest first, and of falling degree within each."""
    import networkx as nx

    community = np.zeros(links.shape[0], int)
    if links.nnz <= _MOST_ENTRIES_TO_CLUSTER:
        found = nx.community.louvain_communities(nx.from_scipy_sparse_array(links), seed=0)
        for number, members in enumerate(sorted(found, key=len, reverse=True)):
            community[list(members)] = number
    return np.lexsort((-np.diff(links.indptr), community))


def _table(values: Any, *, square: bool, symmetric: bool) -> scipy.sparse.csr_array:
    try:
        given = values if scipy.sparse.issparse(values) else np.asarray(values, float)
    except (TypeError, ValueError) as error:
        raise TypeError("the matrix must be a square table of numbers") from error
    if given.ndim != 2 or 0 in given.shape or (square and given.shape[0] != given.shape[1]):
        raise ValueError(f"the matrix must be square, not of shape {given.shape}, unless you give two_mode=True")
    matrix = scipy.sparse.csr_array(given, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all() or (matrix.data < 0).any():
        raise ValueError("the matrix holds a negative or missing value; a graphon is finite and non-negative")
    table = matrix if scipy.sparse.issparse(given) else given  # a dense one is far quicker to compare
    if symmetric and abs(table - table.T).max() > _ASYMMETRY * table.max():
        raise ValueError("the matrix is not symmetric; give directed=True, or use (B + B.T) / 2")
    return matrix


def _mutual_table(values: Any, arcs: scipy.sparse.csr_array) -> scipy.sparse.csr_array:
    both = _table(values, square=True, symmetric=False)
    if both.shape != arcs.shape or abs(both - both.T).max() > _ASYMMETRY * both.max():
        raise ValueError("mutual must be a symmetric table of the same shape as B")
    if (both - ROUNDING * arcs).max() > 0:
        raise ValueError("both arcs cannot be likelier than one; keep mutual at or below B and its transpose")
    return both


def _shares(weights: Any, size: int) -> Array:
    shares = np.ones(size) if weights is None else np.array(weights, float)
    if shares.shape != (size,):
        raise ValueError(f"weights must have one entry for each of the {size} blocks, not shape {shares.shape}")
    if not np.isfinite(shares).all() or shares.min() < 0 or shares.sum() == 0:
        raise ValueError("weights must be finite and non-negative, and not all zero")
    return shares / shares.sum()


def _mean_by_pixel(weights: Array) -> Any:
    pixels = min(_PIXELS, weights.size)
    pixel = np.minimum((np.cumsum(weights) - weights / 2) * pixels, pixels - 1).astype(int)
    mass = np.maximum(np.bincount(pixel, weights, pixels), 1e-300)
    return scipy.sparse.csr_array((weights / mass[pixel], (pixel, np.arange(weights.size))), (pixels, weights.size))
