"""Long lists of arcs are sorted in bands and on threads. The rows must be those that scipy makes."""

import numpy as np
import pytest
import scipy.sparse

import netmoments as nm
from netmoments.readers.building import ordering


@pytest.mark.parametrize("seed", range(6))
def test_a_long_list_gives_the_matrix_of_scipy(seed):
    rng = np.random.default_rng(seed)
    n = int(10 ** rng.uniform(3.3, 6))
    n_arcs = int(ordering._FEWEST_KEYS_TO_SHARE * rng.uniform(1.5, 3))
    directed = bool(seed % 2)
    sources, targets = (n * rng.random((2, n_arcs)) ** rng.uniform(1, 2)).astype(int)
    is_no_loop = sources != targets
    listed = scipy.sparse.coo_array((np.ones(is_no_loop.sum()), (sources[is_no_loop], targets[is_no_loop])), (n, n))

    found = nm.as_network(listed, directed=directed).to_scipy()
    expected = scipy.sparse.csr_array(listed if directed else listed + listed.T).sorted_indices()
    np.testing.assert_array_equal(found.indptr, expected.indptr)
    np.testing.assert_array_equal(found.indices, expected.indices)
