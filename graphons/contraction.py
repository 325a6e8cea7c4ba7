"""Sums a product of edge matrices and node weights over all placements of a small graph."""

import itertools
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Factors: TypeAlias = dict[tuple[int, int], Any]

_DENSE_ENTRIES = 1 << 21
_MOST_STEPS_TO_COMPLEMENT = 300


def contract(factors: Factors, weights: dict[int, Array]) -> float:
    """Sum out nodes of degree up to 2 by matrix products; fix the value of a node when none is left."""
    factors = {pair: dense_if_small(matrix) for pair, matrix in factors.items()}
    weights, total = dict(weights), 1.0
    while weights:
        node = min(weights, key=lambda v: sum(v in pair for pair in factors))
        around = [matrix for pair, matrix in factors.items() if node in pair]
        if len(around) > 2 or (len(around) == 2 and any(map(scipy.sparse.issparse, around))):
            return total * _condition(factors, weights)
        weight, links = weights.pop(node), _detach(factors, node)
        if not links:
            total *= float(weight.sum())
        elif len(links) == 1:
            ((other, matrix),) = links.items()
            weights[other] = weights[other] * (weight @ matrix)
        else:
            (a, to_a), (b, to_b) = sorted(links.items())
            through = (to_a.T * weight) @ to_b
            factors[a, b] = dense_if_small(factors[a, b] * through) if (a, b) in factors else through
    return total


def contract_without(factors: Factors, absent: list[tuple[int, int]], linked: Any, weights: dict[int, Array]) -> float:
    """The same with 1 - `linked` on each absent pair. A large matrix stays sparse, by inclusion and exclusion."""
    if not absent:
        return contract(factors, weights)
    if not scipy.sparse.issparse(linked) or max(linked.shape) <= _MOST_STEPS_TO_COMPLEMENT:
        return contract(factors | dict.fromkeys(absent, 1 - dense_if_small(linked)), weights)
    subsets = (subset for size in range(len(absent) + 1) for subset in itertools.combinations(absent, size))
    return max(sum((-1) ** len(own) * contract(factors | dict.fromkeys(own, linked), weights) for own in subsets), 0.0)


def nesting(pairs: list[tuple[int, int]]) -> int:
    """How many nodes `contract` must fix in turn. Each multiplies its cost by the number of steps."""
    edges, depth = {frozenset(pair) for pair in pairs}, 0
    while edges:
        around = {node: {edge for edge in edges if node in edge} for edge in edges for node in edge}
        node = min(sorted(around), key=lambda v: len(around[v]))
        if len(around[node]) > 2:
            node, depth = max(sorted(around), key=lambda v: len(around[v])), depth + 1
        elif len(around[node]) == 2:
            edges.add(frozenset.union(*around[node]) - {node})
        edges -= around[node]
    return depth


def _detach(factors: Factors, node: int) -> dict[int, Any]:
    """Remove a node's factors, and return them by neighbour with the node along the rows."""
    pairs = [pair for pair in factors if node in pair]
    return {sum(pair) - node: factors.pop(pair) if pair[0] == node else factors.pop(pair).T for pair in pairs}


def _condition(factors: Factors, weights: dict[int, Array]) -> float:
    node = max(weights, key=lambda v: sum(v in pair for pair in factors))
    own, links = weights.pop(node), _detach(factors, node)
    links = {other: m.tocsr() if scipy.sparse.issparse(m) else m for other, m in links.items()}
    total = 0.0
    for value in np.flatnonzero(own):
        narrowed, support = dict(weights), {}
        for other, matrix in links.items():
            if scipy.sparse.issparse(matrix):
                row = slice(matrix.indptr[value], matrix.indptr[value + 1])
                support[other] = matrix.indices[row]
                narrowed[other] = weights[other][support[other]] * matrix.data[row]
            elif matrix[value].all():
                narrowed[other] = weights[other] * matrix[value]
            else:
                support[other] = np.flatnonzero(matrix[value])
                narrowed[other] = (weights[other] * matrix[value])[support[other]]
        if all(kept.size for kept in support.values()):
            rest = {(a, b): _restrict(m, support.get(a), support.get(b)) for (a, b), m in factors.items()}
            total += own[value] * contract(rest, narrowed)
    return float(total)


def _restrict(matrix: Any, rows: Array | None, columns: Array | None) -> Any:
    matrix = matrix if rows is None else matrix[rows]
    return matrix if columns is None else matrix[:, columns]


def dense_if_small(matrix: Any) -> Any:
    if not scipy.sparse.issparse(matrix):
        return matrix
    return matrix.toarray() if matrix.shape[0] * matrix.shape[1] <= _DENSE_ENTRIES else matrix.tocsr()
