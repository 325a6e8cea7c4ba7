"""The network renumbered by degree, against scipy's indexing."""

import numpy as np
import pytest
import scipy.sparse

import netmoments as nm
from netmoments.counting.exact._triangles import ENTRIES_IN_CACHE
from netmoments.counting.exact.ranked import RankedGraph
from netmoments.execution.runner import Runner


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n_arcs", "workers"), [(300, 2), (ENTRIES_IN_CACHE, 1), (ENTRIES_IN_CACHE, 2)])
def test_ranked_rows_are_those_of_the_permuted_matrix(n_arcs, workers, directed):
    rng = np.random.default_rng([n_arcs, workers, directed])
    n = n_arcs // 20
    ends = rng.permutation(n)[(n * rng.random((n_arcs, 2)) ** 2).astype(int)]
    network = nm.as_network(ends, format="edgelist", directed=directed, n_nodes=n + 3)
    ranked = RankedGraph(network, Runner(workers))

    arcs = network.to_scipy().astype(np.int8)
    expected = scipy.sparse.csr_array(arcs + 2 * arcs.T)[ranked.order][:, ranked.order].sorted_indices()
    assert (expected.nnz > ENTRIES_IN_CACHE) == (n_arcs > 300)
    assert (np.diff(ranked.degrees.astype(int)) >= 0).all()
    np.testing.assert_array_equal(ranked.starts, expected.indptr)
    np.testing.assert_array_equal(ranked.neighbours, expected.indices)
    np.testing.assert_array_equal(ranked.states, expected.data if directed else [])
