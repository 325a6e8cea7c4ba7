"""Four short ways and a finished `Network` bypass the policy. None of them may ignore an option of reading."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import netmoments as nm
from netmoments.network import storage_of
from netmoments.readers import graph_objects
from netmoments.readers.building import cutting, matrices, sparse
from netmoments.readers.options import FILE_OPTIONS, OPTION_NAMES

N = 12
# For each option, a value that changes the network or is refused. A new option must be entered here.
USES = {
    "format": "edgelist",
    "directed": True,
    "two_mode": True,
    "n_nodes": N + 2,
    "threshold": 2.0,
    "density": 0.1,
    "symmetrize": "mutual",
    "columns": (0, 1),
    "nodes": list(range(N + 3)),
    "missing": "drop",
    "na_values": 1.5,
    "weighted": True,
    "signed": True,
    "signs": {1.5: 1, 2.5: -1, 3.5: 1},
    "where": {"kind": "a"},
    "repeats": "max",
    "node_types": ["a", "b"] * (N // 2),
    "edge_types": True,
    "undirected_types": "a",
    "silent_nodes": [0, 1],
    "tested_pairs": np.ones((N, N)) - np.eye(N) - np.eye(N, k=N - 1) - np.eye(N, k=1 - N),
    "edges_seen": 0.5,
    "sample_edges": 0.5,
    "sample_memory": "1GB",
}
UPPER = np.triu(np.random.default_rng(0).choice([0, 0, 1.5, 2.5, 3.5], (N, N)), 1)
MATRIX = UPPER + UPPER.T


def outcome(data, options):
    try:
        network = nm.as_network(data, rng=0 if "sample_edges" in options else None, **options)
    except (ValueError, TypeError):
        return "refused"
    storage = storage_of(network)
    arrays = storage.indptr, storage.indices, storage.states, storage.values
    kind = network.directed, network.two_mode, network.signed, storage.types is None, storage.seen[:3]
    return kind, [None if array is None else array.tolist() for array in arrays]


def test_every_option_is_tried():
    assert USES.keys() == set(OPTION_NAMES) - set(FILE_OPTIONS)


@pytest.mark.parametrize("option", USES)
@pytest.mark.parametrize("usual", [{}, {"weighted": True}, {"threshold": 1.0}], ids=str)
@pytest.mark.parametrize("container", [np.array, scipy.sparse.csr_array])
def test_the_short_ways_give_what_the_policy_gives(container, usual, option, monkeypatch):
    options = usual | {option: USES[option]}
    monkeypatch.setattr(cutting, "FEWEST_ENTRIES", 0)
    by_the_short_ways = outcome(container(MATRIX), options)
    monkeypatch.setattr(cutting, "_has_plain_options", lambda *_: False)
    monkeypatch.setattr(matrices, "_weighted_as_it_stands", lambda *_: None)
    monkeypatch.setattr(sparse, "_as_it_stands", lambda *_: None)
    assert by_the_short_ways == outcome(container(MATRIX), options)


@pytest.mark.parametrize("option", [name for name in USES if name != "format"])  # a Network has nothing to parse
def test_a_network_applies_an_option_or_refuses_it(option):
    options = {option: USES[option]}
    assert outcome(nm.as_network(MATRIX), options) in ("refused", outcome(MATRIX, options))


@pytest.mark.parametrize("option", [None, *USES])
@pytest.mark.parametrize("has_a_loop", [False, True])
def test_a_small_networkx_graph_is_read_as_the_policy_would(option, has_a_loop, monkeypatch):
    edges = np.random.default_rng(0).permutation(np.transpose(UPPER.nonzero())).tolist()
    graph = nx.Graph(edges + [(3, 3)] * has_a_loop)
    options = {} if option is None else {option: USES[option]}
    short = outcome(graph, options), repr(nm.as_network(graph)), nm.as_network(graph).labels
    monkeypatch.setattr(graph_objects, "_as_it_stands", lambda *_: None)
    assert short == (outcome(graph, options), repr(nm.as_network(graph)), nm.as_network(graph).labels)
