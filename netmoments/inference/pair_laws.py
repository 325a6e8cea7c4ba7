"""What a pair of nodes is worth in a network with weights, signs or types, in the mean and by chance.

A copy of a motif counts as a product with one *factor* for each pair of its nodes: a power of the pair's weight,
whether it has a certain sign, whether it is absent, or the constant 1. Each kind of factor is a `Link`.

The noise depends only on the factors' means and covariances, and a pair's *law* holds those in one matrix. Its row f
writes factor f in an orthonormal basis, of the constant and of uncorrelated variables X of mean 0 and variance 1:

    factor[f] = law[f, 0] + law[f, 1] X1 + law[f, 2] X2 + ...

So column 0 has the means, and the others are a Cholesky factor of the covariance matrix. Factor 0 is the constant.

The nodes fall into *classes*, by side or by type, and the pairs from each two classes have a law of their own.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import _sums
from netmoments.counting.exact.engine.patterns import NO_EDGE, Link
from netmoments.counting.strata import places_among
from netmoments.network import Network, entry_rows, sides_of, storage_of

_DEPENDENT = 1e-10  # a factor whose variance, given the earlier ones, is under this share of its mean square has none


class NodeClasses(NamedTuple):
    """Classes of nodes, and the law of a pair from each two."""

    sides: tuple[int, ...]  # the side of each class
    sizes: tuple[int, ...]  # its number of nodes
    laws: Array  # by the first node's class, the second's, the factor and the member of the basis

    def with_less_noise(self, kept: float) -> "NodeClasses":
        """The same means, with every standard deviation multiplied by `kept`."""
        means = self.laws[..., :1]
        return self._replace(laws=np.concatenate([means, kept * self.laws[..., 1:]], axis=-1))


def classes_by_side(
    sides: tuple[int, ...], values: Sequence[Array], factors: Sequence[Link], share_observed: float = 1.0
) -> NodeClasses:
    """One class for each side, with one law for all pairs.

    `values` has an array for each factor after the constant, with its value at each entry of the network's rows.
    All other observed pairs have the value 0. That is why the values given for `NO_EDGE` are those of `EDGE`.
    """
    n_entries = share_observed * (max(sides[0] * (sides[0] - 1), 1) if len(sides) == 1 else 2 * sides[0] * sides[1])
    means = np.array([of_factor.sum() for of_factor in values]) / n_entries
    mean_products = np.array([[dot(first, second) for second in values] for first in values]) / n_entries
    law = _law(means, mean_products, factors)
    laws = np.broadcast_to(law, (len(sides), len(sides), *law.shape))
    return NodeClasses(tuple(range(len(sides))), sides, laws)


def classes_by_type(
    graph: Graph, types: Sequence[tuple[int, str]], values: Sequence[Array], factors: Sequence[Link]
) -> NodeClasses:
    """One class for each of `types`, which has sides and names, and then one for the other nodes of each side.

    `values` and `factors` are as in `classes_by_side`.
    """
    network = graph.network
    n_types = len(types)
    codes = places_among(types, network).astype(np.intp)  # n_types for a node of another type
    is_column = np.arange(network.n_nodes) >= network.shape[0]
    codes += (codes == n_types) & is_column
    codes_in_use, class_of_node = np.unique(codes, return_inverse=True)
    sides = tuple(types[code][0] if code < n_types else code - n_types for code in codes_in_use.tolist())
    sizes = np.bincount(class_of_node)

    # A cell is an ordered pair of classes.
    n_classes = sizes.size
    n_cells = n_classes**2
    cell_of_entry = class_of_node[entry_rows(network)] * n_classes + class_of_node[storage_of(network).indices]
    pairs_in_cell = np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1).ravel()

    def cell_means(at_entries: Array) -> Array:
        return np.bincount(cell_of_entry, at_entries, n_cells) / pairs_in_cell

    means = np.array([cell_means(of_factor) for of_factor in values]).reshape(len(values), n_cells)
    mean_products = np.array([[cell_means(first * second) for second in values] for first in values])
    laws = np.array([_law(means[:, cell], mean_products[..., cell], factors) for cell in range(n_cells)])
    return NodeClasses(sides, tuple(sizes.tolist()), laws.reshape(n_classes, n_classes, *laws.shape[1:]))


def _law(means: Array, mean_products: Array, factors: Sequence[Link]) -> Array:
    """A pair's law, from the first and second moments of the factors after the constant.

    The covariance matrix may be singular, as when all weights are equal. So Cholesky's algorithm skips each factor
    that is a linear function of the earlier ones, and the last columns of the law are then 0.
    """
    law = np.zeros((len(factors), len(factors)))
    law[:, 0] = [1.0, *means]
    unexplained = mean_products - np.outer(means, means)  # the covariances, given the members of the basis so far
    member = 1
    for pivot in range(means.size):
        if unexplained[pivot, pivot] > _DEPENDENT * mean_products[pivot, pivot]:
            column = unexplained[pivot] / math.sqrt(unexplained[pivot, pivot])
            law[1:, member] = column
            unexplained = unexplained - np.outer(column, column)
            member += 1
    if NO_EDGE in factors:  # its moments were those of an edge, and absence is 1 less that
        absence = factors.index(NO_EDGE)
        law[absence] = law[0] - law[absence]
    return law


def share_beyond_nodes(network: Network, weights: Array | None) -> float:
    """The share of the weights' variance that the nodes' strengths leave unexplained. Absent pairs weigh 0.

    Without `weights`, every entry of the rows weighs 1.

    Only that share can be noise of the pairs. It is near 1 in a sparse network, and small in a smooth, full matrix.

    It is 1 - R^2 of a two-way analysis of variance, with an effect for each row and each column, adjusted for the
    degrees of freedom of those effects.
    """
    stored = storage_of(network)
    sides = sides_of(network)
    n = network.n_nodes
    n_entries = n * (n - 1) if len(sides) == 1 else 2 * sides[0] * sides[1]
    sent = np.diff(stored.indptr).astype(float)
    if weights is not None:
        _sums.spread(*stored.rows, weights, np.empty(0), sent)
    sum_of_squares = stored.indices.size if weights is None else dot(weights, weights)
    total_squares = sum_of_squares - float(sent.sum()) ** 2 / max(n_entries, 1)
    if n_entries <= 2 * n or total_squares <= 0:
        return 1.0

    received = np.bincount(stored.indices, weights, n) if network.directed else sent

    partners_by_side = (n - 2,) if len(sides) == 1 else sides[::-1]
    explained_squares = 0.0
    for strengths in (sent, received):
        for of_side, n_partners in zip(np.split(strengths, sides[:-1]), partners_by_side, strict=True):
            explained_squares += float(of_side.var()) * of_side.size / n_partners
    share = (1 - explained_squares / total_squares) * n_entries / (n_entries - 2 * n)
    return min(max(share, 0.0), 1.0)
