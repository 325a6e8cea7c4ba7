"""The layers of a network that the embedding decomposes, against their dense matrices."""

import numpy as np
import pytest

import netmoments as nm
from netmoments.counting.exact.copies import Graph
from netmoments.execution.runner import Runner
from netmoments.inference.curvature import embedding
from netmoments.network import storage_of


@pytest.mark.parametrize("directed", [False, True])
def test_each_layer_is_symmetric_or_skew_as_it_says(directed):
    rng = np.random.default_rng(0)
    matrix = rng.random((15, 15)) * (rng.random((15, 15)) < 0.4)
    matrix = matrix if directed else np.triu(matrix) + np.triu(matrix).T
    network = nm.as_network(matrix, weighted=True, directed=directed)
    stored = storage_of(network)
    rows = np.repeat(np.arange(15), np.diff(stored.indptr))
    layers = list(embedding._layers(Graph(network, Runner(1))))
    assert len(layers) == (5 if directed else 2)
    for values, is_symmetric in layers:
        dense = np.zeros((15, 15))
        dense[rows, stored.indices] = values if values.size else 1
        assert dense.any()
        assert pytest.approx(dense if is_symmetric else -dense) == dense.T
