"""Step functions: block models, and the step graphon of an observed network.

The blocks divide [0, 1] into intervals, as long as their shares of the nodes. A node belongs to the block in
whose interval its latent position lies.
"""

import functools
import hashlib
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from graphons.base import Graphon, Steps
from graphons.contraction import Array, Pair, dense_if_small
from graphons.heat_maps import MOST_BLOCKS_SHOWN, averaging_matrix, order_by_community
from graphons.sampling import sample_edges
from graphons.tables import checked_mutual_table, checked_shares, checked_table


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
        self.name = name
        self._matrix = checked_table(B, square=not two_mode, symmetric=not (directed or two_mode))

        row_weights = column_weights = weights
        if two_mode and weights is not None:
            if len(weights) != 2 or any(map(np.isscalar, weights)):
                raise ValueError("the weights of a two-mode model are two lists: those of the rows, and of the columns")
            row_weights, column_weights = weights
        n_row_blocks, n_column_blocks = self._matrix.shape
        # Both of these are by side, rows and then columns. A cut is the position at which two blocks meet.
        self._weights = checked_shares(row_weights, n_row_blocks), checked_shares(column_weights, n_column_blocks)
        self._cuts = [np.cumsum(shares)[:-1] for shares in self._weights]

        self._mutual_matrix = None if mutual is None else checked_mutual_table(mutual, self._matrix)
        chances = self._matrix
        if self._mutual_matrix is not None:
            chances = self._matrix + self._matrix.T - self._mutual_matrix  # of at least one arc
        self._largest = float(chances.data.max(initial=0))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        return self._look_up(self._matrix, x, y)

    def _mutual(self, x: Array, y: Array) -> Array | None:
        return None if self._mutual_matrix is None else self._look_up(self._mutual_matrix, x, y)

    def _look_up(self, table: Any, x: ArrayLike, y: ArrayLike) -> Array:
        """The entries of a table of blocks at these positions, with broadcasting."""
        rows, columns = np.broadcast_arrays(self._block_of(x, side=0), self._block_of(y, side=1))
        if not rows.size:
            return np.zeros(rows.shape)
        return np.asarray(table[rows.flatten(), columns.flatten()]).reshape(rows.shape)

    def _block_of(self, positions: ArrayLike, side: int) -> Array:
        return np.searchsorted(self._cuts[side], np.asarray(positions, float), side="right")

    @functools.cached_property
    def _upper_entries(self) -> tuple[Array, Array, Array]:
        """The rows, columns and values of the table's non-zero entries, on and above its diagonal."""
        upper = scipy.sparse.triu(self._matrix, format="coo")
        return upper.row, upper.col, upper.data

    def _draw_links(self, positions: Array, rho: float, rng: np.random.Generator) -> Any:
        rows, columns, values = self._upper_entries
        n_blocks = self._weights[0].size
        return sample_edges(self._block_of(positions, side=0), n_blocks, (rows, columns, rho * values), rng)

    def _make_link_model(self, rho: float) -> Graphon:
        chances = rho * self._matrix
        if self.two_mode:
            return BlockModel(scipy.sparse.bmat([[None, chances], [chances.T, None]]), np.concatenate(self._weights))
        both = chances * chances.T if self._mutual_matrix is None else rho * self._mutual_matrix
        return BlockModel(chances + chances.T - both, self._weights[0])

    def _steps(self, pairs: list[Pair]) -> Steps:
        return Steps(self._matrix, self._weights, self._mutual_matrix)

    def _few_steps(self, n_points: int) -> Steps:
        return Steps(dense_if_small(self._matrix), self._weights, dense_if_small(self._mutual_matrix))

    def _digest(self) -> str:
        """Study files store this hash, so the arrays and their order must stay as they are."""
        arrays = list(self._weights) if self.two_mode else [self._weights[0]]
        for table in (self._matrix, self._mutual_matrix):
            if table is not None:
                arrays += [table.indptr, table.indices, table.data]
        digest = hashlib.sha256()
        for array in arrays:
            digest.update(np.asarray(array, "<f8").tobytes())
        return digest.hexdigest()

    def _pixels(self) -> Array:
        if max(self._matrix.shape) <= MOST_BLOCKS_SHOWN:
            return super()._pixels()
        # Average the blocks of each pixel: sampling one of them would miss most edges.
        over_rows, over_columns = map(averaging_matrix, self._weights)
        return (over_rows @ self._matrix @ over_columns.T).toarray()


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
        if hasattr(adjacency, "to_scipy"):  # a netmoments.Network, which this package cannot import
            _check_network(adjacency, directed, two_mode)
            directed = adjacency.directed
            two_mode = adjacency.two_mode
        matrix = checked_table(_matrix_of(adjacency), square=not two_mode, symmetric=False)
        if (matrix.data != 1).any():
            raise ValueError("the adjacency matrix must hold 0 and 1 only; pass netmoments.as_network(matrix)")
        # Two nodes have both arcs or they do not, so that a sample at any rho keeps a mutual pair whole.
        mutual = matrix * matrix.T if directed and not two_mode else None
        super().__init__(matrix, directed=directed, mutual=mutual, two_mode=two_mode, name=name)

    def _pixels(self) -> Array:
        """In the input's order a network shows no pattern, so its nodes are sorted by community and then by degree."""
        matrix = self._matrix
        if self.two_mode:
            n_rows = matrix.shape[0]
            order = order_by_community(scipy.sparse.bmat([[None, matrix], [matrix.T, None]], "csr"))
            row_order = order[order < n_rows]
            column_order = order[order >= n_rows] - n_rows
        else:
            row_order = column_order = order_by_community(matrix + matrix.T)
        # As a two-mode model, the table may have any shape and need not be symmetric.
        return BlockModel(matrix[row_order][:, column_order], two_mode=True)._pixels()


def _check_network(network: Any, directed: bool, two_mode: bool) -> None:
    """Refuse a `netmoments.Network` that is not of the kind asked for, has values on its edges, or lacks some."""
    if (directed and not network.directed) or (two_mode and not network.two_mode):
        raise ValueError("the Network is not of that kind; read its source with directed= or two_mode=")
    if network.weighted or network.signed:
        raise ValueError("Empirical keeps no weights or signs; read the network without weighted= or signed=")
    if network.edges_seen < 1 or network.pairs_observed < 1:
        raise ValueError("Empirical needs every tie, but this network was seen in part; read the whole network")


def _matrix_of(graph: Any) -> Any:
    """The adjacency matrix of a graph object. Anything else is taken to be a matrix already."""
    if hasattr(graph, "to_scipy"):  # netmoments
        return graph.to_scipy()
    if hasattr(graph, "get_adjacency_sparse"):  # igraph
        return graph.get_adjacency_sparse()
    if hasattr(graph, "adjacency"):  # networkx
        import networkx as nx

        return nx.to_scipy_sparse_array(graph, weight=None)
    return graph
