"""The four-cycles at each node, by either choice of tops, against powers of the adjacency matrix."""

import numpy as np
import pytest

import netmoments as nm
from netmoments.counting.exact import work
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.small import wedges
from netmoments.execution.runner import Runner


@pytest.mark.parametrize("seed", range(30))
def test_each_node_has_the_cycles_that_its_common_neighbours_give(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    n_rows, n_columns = rng.integers(2, 70, 2)
    is_two_mode = seed % 3 > 0
    shape = n_rows, n_columns if is_two_mode else n_rows
    matrix = 1 * (rng.random(shape) < np.outer(*(rng.random(size) ** rng.uniform(0.2, 2) for size in shape)))
    if is_two_mode:
        square = np.block([[np.zeros((n_rows, n_rows), int), matrix], [matrix.T, np.zeros((n_columns,) * 2, int)]])
    else:
        square = matrix = np.triu(matrix, 1) + np.triu(matrix, 1).T
    common = square @ square
    np.fill_diagonal(common, 0)
    monkeypatch.setattr(wedges, "_WEDGES_AN_ENTRY", 10**6 if seed % 2 else -(10**6))
    monkeypatch.setattr(work, "_STEPS_WORTH_A_THREAD", 500)
    graph = Graph(nm.as_network(matrix, two_mode=is_two_mode, format="matrix"), Runner(2))
    assert wedges.four_cycles_at_nodes(graph).tolist() == (common * (common - 1) // 2).sum(axis=1).tolist()
    assert (wedges._plan(graph).side is None) == (not is_two_mode or not seed % 2)
