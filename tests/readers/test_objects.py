"""as_network on objects in memory."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from oracles import adjacencies, edge_set

import netmoments as nm


def dense(graph, **options):
    return nm.as_network(graph, **options).to_scipy().toarray().tolist()


@given(adjacencies(1, 9))
def test_every_form_gives_the_same_network(adjacency):
    graph = nx.from_numpy_array(adjacency)
    forms = [adjacency.tolist(), adjacency > 0, np.asfortranarray(adjacency, np.float32), pd.DataFrame(adjacency)]
    forms += [graph, igraph.Graph.from_networkx(graph), scipy.sparse.csr_matrix(adjacency)]
    forms += [
        scipy.sparse.csr_array(adjacency).asformat(kind) for kind in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
    ]
    for form in forms:
        assert dense(form) == adjacency.tolist()
        assert nm.as_network(form).notes == ()


@given(
    st.lists(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 2)), max_size=6), min_size=5, max_size=5),
    st.booleans(),
)
def test_untidy_sparse_input_is_read_and_left_as_it_was(rows, mutual):
    entries = np.array([entry for row in rows for entry in row], int).reshape(-1, 2)
    indptr = np.cumsum([0, *map(len, rows)])
    matrix = scipy.sparse.csr_array((entries[:, 1].copy(), entries[:, 0].copy(), indptr), shape=(5, 5))
    linked = (matrix.toarray() > 0) & ~np.eye(5, dtype=bool)
    expected = linked & linked.T if mutual else linked | linked.T
    if expected.sum() < 20 and (expected.any() or not mutual):
        assert dense(matrix, symmetrize="mutual" if mutual else "either") == expected.tolist()
    assert (matrix.indices.tolist(), matrix.data.tolist()) == (entries[:, 0].tolist(), entries[:, 1].tolist())


def test_a_network_is_immutable_and_holds_no_view_of_its_input():
    matrix = scipy.sparse.csr_array(nx.to_numpy_array(nx.path_graph(3)))
    network = nm.as_network(matrix)
    matrix.indices[:] = 0
    assert dense(network) == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    with pytest.raises(AttributeError):
        network.n_nodes = 4
    assert nm.as_network(network, n_nodes=5).n_nodes == 5


def test_everything_that_is_resolved_is_noted():
    graph = nx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 2), (2, 2), (2, 3, {"weight": 0}), (0, 3, {"weight": 4})])
    network = nm.as_network(graph)
    assert network.n_edges == 3
    for word in ("self-loop", "repeated", "either direction", "weights are ignored", "weight 0 or less"):
        assert word in " ".join(network.notes)
    assert nm.as_network(graph, symmetrize="mutual").n_edges == 1


def test_thresholds():
    correlations = np.array([[1, 0.5, -0.4], [0.5, 1, 0], [-0.4, 0, 1]])
    assert dense(correlations, threshold=0.3) == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert dense(correlations, threshold=-0.1) == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


def test_frames():
    expected = {frozenset("ab"), frozenset("bc")}
    matrix = pd.DataFrame([[0, 1, 0], [1, 0, 1], [0, 1, 0]], list("abc"), list("abc"))
    edges = pd.DataFrame({"year": [1, 2, 3], "target": list("bca"), "source": list("abc"), "weight": [1, 2, 0]})
    for frame in (matrix[list("cab")], matrix.reset_index(), matrix.reset_index(drop=True), edges):
        assert edge_set(nm.as_network(frame)) == expected
    assert nm.as_network(edges, columns=["source", "target"]).n_edges == 3
    assert nm.as_network(pd.DataFrame([(1, 10**18), (1, 5), (5, 7)])).labels == (1, 5, 7, 10**18)
    assert nm.as_network(np.array([(0, 1), (1, 2), (2, 4)]), format="edgelist", n_nodes=6).labels == (0, 1, 2, 4, 3, 5)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (np.ones((3, 4)), "square"),
        (np.ones(3), "2 dimensions"),
        ([[0, 1], [1]], "differ in length"),
        ([[0, np.nan], [1, 0]], "row 1, column 2"),
        (scipy.sparse.csr_array([[0, np.inf], [1, 0]]), "row 1, column 2"),
        (np.ma.masked_equal([[0, 9], [9, 0]], 9), "missing value"),
        ([[0, -1], [-1, 0]], "threshold"),
        (np.full((4, 4), 0.3), "no zeros"),
        (np.eye(2) * 1j, "real numbers"),
        (scipy.sparse.coo_array((10**12, 10**12)), "limit"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), "missing label"),
        (pd.DataFrame(np.eye(3), list("abc"), list("abz")), "no row of that name"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), "not a number"),
        ({"a": "b"}, "cannot make a network"),
    ],
)
def test_bad_input(graph, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        nm.as_network(graph)


@pytest.mark.parametrize("symmetrize", ["either", "mutual"])
@pytest.mark.parametrize("n", [2, 5, 300, 4096, 4097, 200_000])
def test_long_lists_of_arcs_give_the_matrix_that_scipy_builds(n, symmetrize):
    rng = np.random.default_rng(n)
    arcs = (n * rng.random((100_000, 2)) ** [1, 3]).astype(int)
    arcs = np.vstack([arcs, arcs[:40_000, ::-1], np.tile(np.arange(n), (2, 1)).T])
    links = scipy.sparse.csr_array((arcs[:, 0] != arcs[:, 1], arcs.T), shape=(n, n))
    expected = links.multiply(links.T) if symmetrize == "mutual" else links + links.T
    expected.eliminate_zeros()
    expected.sort_indices()
    found = nm.as_network(arcs, format="edgelist", symmetrize=symmetrize).to_scipy()
    np.testing.assert_array_equal(found.indptr, expected.indptr)
    np.testing.assert_array_equal(found.indices, expected.indices)


@pytest.mark.parametrize("seed", range(40))
def test_every_form_of_a_sparse_matrix_reads_as_the_dense_one(seed):
    rng = np.random.default_rng(seed)
    dense = (rng.random((12, 12)) < 0.2) * rng.choice([1, 1 + seed % 2], (12, 12))
    dense = np.triu(dense, 1) + np.triu(dense, 1).T
    for _ in range(seed % 3):  # a loop, or a one-way link
        dense[tuple(rng.integers(12, size=2))] = 1
    entries = scipy.sparse.coo_array(dense)
    order = rng.permutation(entries.nnz)
    shuffled = scipy.sparse.coo_array((entries.data[order], (entries.row[order], entries.col[order])), dense.shape)
    order = order[np.argsort(entries.row[order], kind="stable")]
    unsorted = scipy.sparse.csr_array((entries.data[order], entries.col[order], entries.tocsr().indptr), dense.shape)
    for options in ({}, {"directed": True}, {"threshold": 0.5}):
        expected = nm.as_network(dense, format="matrix", **options)
        for matrix in (entries, entries.tocsr(), entries.tocsc(), entries.tocsc().tocoo(), shuffled, unsorted):
            before = pickle.dumps(matrix)
            found = nm.as_network(matrix, **options)
            assert (found.to_scipy() != expected.to_scipy()).nnz == 0
            assert found.to_scipy().has_canonical_format
            assert (found.notes, pickle.dumps(matrix)) == (expected.notes, before)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("rename", [int, str, lambda node: 19 - node])
def test_networkx_graphs_and_their_views_read_as_their_edge_lists(kind, rename):
    graph = nx.relabel_nodes(nx.gnm_random_graph(20, 70, seed=1, directed=kind is nx.DiGraph), rename)
    for number, edge in enumerate(list(graph.edges)[::2]):
        graph.edges[edge]["weight"] = number % 3
    graph.add_edge(rename(3), rename(3))
    for own in (graph, graph.subgraph(map(rename, range(15, 2, -2)))):
        network = nm.as_network(own, directed=own.is_directed())
        expected = nx.to_numpy_array(own) > 0
        np.fill_diagonal(expected, False)
        assert list(network.labels) == list(own)
        assert (network.to_scipy().toarray() == expected).all()


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_view_of_edges_is_read_after_its_graph_is_gone(kind):
    edges = [(0, 1, {"weight": 2}), (1, 2, {"weight": 3}), (1, 2, {"weight": 4}), (3, 0, {"weight": 5})]
    options = {"weighted": True, "directed": kind().is_directed()}
    expected = nm.as_network(kind(edges), **options).to_scipy().toarray()
    for name in ("edges", "in_edges") if kind().is_directed() else ("edges",):
        np.testing.assert_array_equal(
            nm.as_network(getattr(kind(edges), name), **options).to_scipy().toarray(), expected
        )


def test_a_view_of_edges_keeps_what_its_graph_knows():
    graph = nx.Graph([("x", 1, {"length": 2}), (2, "x", {"length": 3}), (2, "y", {"length": 4})])
    graph.add_node("z")
    nx.set_node_attributes(graph, {node: isinstance(node, str) for node in graph}, "bipartite")
    for view in (graph.edges(data=True), graph.edges.data("length")):
        network = nm.as_network(view, two_mode=True, weighted=True)
        assert network.to_scipy().toarray().tolist() == [[2, 0, 0], [3, 4, 0]]
        with pytest.raises(ValueError, match="undirected"):
            nm.as_network(view, directed=True)
    assert nm.as_network(graph.edges([2], data=True)).labels == ("x", 2, "y")
    arcs = nx.DiGraph([(0, 1, {"length": 2})])
    assert nm.as_network(arcs.in_edges(data="length"), directed=True, weighted=True).to_scipy()[0, 1] == 2


def test_a_multigraphs_keys_are_not_taken_for_weights_in_silence():
    doubled = nx.MultiGraph([(0, 1), (1, 2), (2, 3)] * 2)
    assert nm.as_network(doubled.edges([0, 1, 2], keys=True), weighted=True).to_scipy().data.tolist() == [2] * 6
    assert "multigraph's keys" in nm.as_network(list(doubled.edges), weighted=True).warnings[0]
