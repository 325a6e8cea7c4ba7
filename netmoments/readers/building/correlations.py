"""Recognises weights that are correlations, whose edges are not independent given the nodes."""

import numpy as np

from netmoments._types import Array
from netmoments.readers.reading import Arcs

NODES_CHECKED, _FEWEST_NODES = 30, 8
LEAST_FILLED = 0.05  # the share of the pairs that keep a weight, where weak ones were set to zero
_SKEWED = 1.4  # the mean over the median, which is 1.18 for the sizes of normal values
_ROUNDING = 0.02  # of an eigenvalue, as when a file holds two decimals


def are_correlations(arcs: Arcs) -> bool:
    """Judged on the first few nodes."""
    size = min(arcs.n_nodes, NODES_CHECKED)
    if arcs.weights is None or arcs.weights.size < LEAST_FILLED * arcs.n_nodes**2 / 2 or _are_counts(arcs.weights):
        return False
    among = np.flatnonzero((arcs.sources < size) & (arcs.targets < size))
    block = np.zeros((size, size))
    block[arcs.sources[among], arcs.targets[among]] = arcs.weights[among]
    return _is_correlation_matrix(block)


def matrix_has_correlations(matrix: Array) -> bool:
    """The same for a square matrix, whose entries off the diagonal are finite."""
    if _are_counts(matrix) or np.count_nonzero(matrix) < LEAST_FILLED * matrix.size / 2:
        return False
    return _is_correlation_matrix(matrix)


def _are_counts(weights: Array) -> bool:
    """Whole numbers of both signs may be correlations in percent."""
    return weights.dtype.kind != "f" and not weights.min(initial=0) < 0


def _is_correlation_matrix(matrix: Array) -> bool:
    """Whether these could be correlations, covariances or Fisher's z, of which one triangle will do.

    Those have no negative eigenvalue, while independent weights of any size that matters have many. Absolute
    values, or zeros in place of negative ones, change the eigenvalues of a few nodes too little to hide that.
    A diagonal of ones that no weight exceeds settles it.
    """
    block = np.nan_to_num(np.array(matrix[:NODES_CHECKED, :NODES_CHECKED], float), posinf=0, neginf=0)
    own = block.diagonal().copy()
    np.fill_diagonal(block, 0)
    if not np.triu(block).any() or not np.tril(block).any():
        block = block + block.T
    values = block[np.triu_indices(len(block), 1)]
    is_varied = np.unique(values).size > _FEWEST_NODES and np.count_nonzero(values) > LEAST_FILLED * values.size
    if len(block) < _FEWEST_NODES or not is_varied or not np.allclose(block, block.T, rtol=1e-3, atol=1e-6):
        return False
    if np.allclose(own, own[0]) and own[0] >= np.abs(values).max():
        return True
    if _are_small_and_skewed(values, len(block)):
        return False
    readings = [block, np.tanh(block), *([block / np.sqrt(np.outer(own, own))] if own.min() > 0 else [])]
    return any(np.linalg.eigvalsh(reading)[0] > -1 - _ROUNDING for reading in readings)


def _are_small_and_skewed(values: Array, n_nodes: int) -> bool:
    """Weights in a small unit pass the test of the eigenvalues, whatever they are. Few correlations are so uneven."""
    present = values[values != 0]
    return bool(
        present.min() > 0 and present.mean() > _SKEWED * np.median(present) and 2 * values.std() * n_nodes**0.5 < 1
    )
