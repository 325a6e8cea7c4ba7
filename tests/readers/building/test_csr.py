"""The kernels that check a sparse matrix's rows, against plain Python."""

import numpy as np
import pytest

from netmoments.readers.building import _csr


@pytest.mark.parametrize("n_nodes", [5, 40_000])  # the larger is checked in another way
def test_rows_are_simple_exactly_when_they_rise_mirror_and_have_no_loop(n_nodes):
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(400):
        upper = np.triu(rng.random((5, 5)) < rng.random(), 1)
        rows = [np.flatnonzero(row).tolist() for row in upper | upper.T]
        for row in (rows[k] for k in rng.integers(5, size=rng.integers(3))):
            place = rng.integers(len(row) + 1)
            row[place : place + rng.integers(2)] = rng.integers(6, size=rng.integers(2)).tolist()
        pairs = {(u, v) for u, row in enumerate(rows) for v in row}
        is_simple = all(row == sorted(set(row)) for row in rows) and all(u != v and (v, u) in pairs for u, v in pairs)
        indptr = np.pad(np.cumsum([0, *map(len, rows)]), (0, n_nodes - 5), "edge").astype(np.uint32)
        assert _csr.is_simple(indptr, np.array([v for row in rows for v in row], np.uint32)) == is_simple
        verdicts.add(is_simple)
    assert verdicts == {True, False}
