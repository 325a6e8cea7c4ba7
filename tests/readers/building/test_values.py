"""Weights, signs and types, from each kind of input."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import netmoments as nm

MATRIX = np.array([[0, 2.5, 0, -1], [2.5, 0, 3, 0], [0, 3, 0, 4], [-1, 0, 4, 0]])
GRAPH = nx.from_numpy_array(MATRIX)
nx.set_node_attributes(GRAPH, dict(enumerate("xyyx")), "kind")


def text(content, **options):
    return nm.read_network(io.StringIO(content), **options)


def dense(network):
    order = np.argsort([str(label) for label in network.labels])
    return network.to_scipy().toarray()[np.ix_(order, order)]


@pytest.mark.parametrize(
    "given",
    [
        MATRIX,
        MATRIX + np.eye(4),
        np.triu(MATRIX),
        scipy.sparse.csr_array(MATRIX),
        scipy.sparse.coo_array(MATRIX),
        GRAPH,
        nx.DiGraph(GRAPH),
        nx.MultiGraph(GRAPH),
        igraph.Graph.from_networkx(GRAPH),
        nx.to_pandas_edgelist(GRAPH),
        nx.to_pandas_adjacency(GRAPH),
        nx.to_dict_of_dicts(GRAPH),
    ],
)
def test_every_input_keeps_its_values(given):
    np.testing.assert_array_equal(dense(nm.as_network(given, weighted=True)), MATRIX)
    np.testing.assert_array_equal(dense(nm.as_network(given, signed=True)), np.sign(MATRIX))


@pytest.mark.parametrize("suffix", ["graphml", "gml", "gexf"])
def test_files_keep_values_and_attributes(suffix, tmp_path):
    graph = GRAPH.copy()
    nx.set_edge_attributes(graph, {edge: -1 if edge == (0, 1) else 1 for edge in graph.edges}, "sign")
    getattr(nx, f"write_{suffix}")(graph, path := tmp_path / f"g.{suffix}")
    network = nm.read_network(path, weighted=True, node_types="kind")
    np.testing.assert_array_equal(dense(network), MATRIX)
    assert network.node_types == tuple("xyyx")
    assert any("signed=True" in note for note in network.notes)
    assert dense(nm.read_network(path, signed=True))[0].tolist() == [0, -1, 0, 1]


@pytest.mark.parametrize("last_rows", ["c,d,Activation\nc,d,Repression\n", "c,d,Activation\nd,c,Repression\n"])
def test_signs_that_cancel_are_warned_of_until_their_sum_is_asked_for(last_rows):
    listed = "source,target,mode\na,b,Activation\nb,c,Repression\n" + last_rows
    network = text(listed, signed=True)
    assert network.n_edges == 2 and "signs of 1 pair cancel" in network.warnings[0]
    assert not text(listed, signed=True, repeats="sum").warnings
    assert not text(listed + "c,d,Activation\n", signed=True).warnings


def test_arcs_that_cancel_need_no_warning_once_a_sum_is_asked_for_and_zeros_need_none():
    arcs = nx.DiGraph([(0, 1, {"sign": 1}), (1, 0, {"sign": -1}), (1, 2, {"sign": -1})])
    assert "cancel" in nm.as_network(arcs, signed=True).warnings[0]
    assert not nm.as_network(arcs, signed=True, repeats="sum").warnings
    assert not text("source,target,weight\nb,c,-1\na,b,0\nb,c,-1\n", signed=True).warnings


def test_repeats_and_directions_add_up():
    listed = "source,target,weight\na,b,1\na,b,2\nb,a,4\nb,c,5\nc,d,2\nd,c,-2\n"
    assert dense(text(listed, weighted=True))[1].tolist() == [7, 0, 5, 0]
    assert dense(text(listed, weighted=True, directed=True))[:2].tolist() == [[0, 3, 0, 0], [4, 0, 5, 0]]
    assert text(listed, signed=True).n_edges == 2
    assert any("both signs" in note for note in text(listed, signed=True).notes)
    assert (
        text(listed, weighted=True, threshold=4.5).n_edges
        == text(listed, weighted=True, symmetrize="mutual").n_edges
        == 1
    )
    assert dense(nm.as_network([("a", "b"), ("a", "b"), ("b", "c")], weighted=True))[1].tolist() == [2, 0, 1]


def test_a_matrix_that_is_nearly_symmetric_is_warned_of():
    matrix = np.ones((12, 12)) * 2.5 - 2.5 * np.eye(12)
    matrix[0, 1] = 0
    assert "doubled" in nm.as_network(matrix, weighted=True).warnings[0]


def test_signs_as_words_and_thresholds_by_size():
    assert dense(text("from,to,weight,sign\na,b,3,-\nb,c,1,+\n", signed=True))[1].tolist() == [-1, 0, 1]
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "sign": ["negative", "positive"]})
    assert dense(nm.as_network(frame, signed=True))[1].tolist() == [-1, 0, 1]
    assert nm.as_network(-MATRIX, signed=True, threshold=2).to_scipy().sum() == -6


def test_types_in_every_form(tmp_path):
    (tmp_path / "pairs.csv").write_text("node,type\n3,x\n2,y\n1,y\n0,x\n")
    (tmp_path / "lines.txt").write_text("type\nx\ny\ny\nx\n")
    forms = [
        "kind",
        list("xyyx"),
        np.array(list("xyyx")),
        pd.Series(list("xxyy"), [0, 3, 1, 2]),
        dict(enumerate("xyyx")),
    ]
    for types in (*forms, tmp_path / "pairs.csv", str(tmp_path / "lines.txt")):
        assert nm.as_network(GRAPH, weighted=True, node_types=types).node_types == tuple("xyyx")


def test_types_follow_nodes_that_move_or_go():
    graph = nx.Graph([("c1", "r1"), ("r2", "c1")])
    nx.set_node_attributes(graph, {"c1": 1, "r1": 0, "r2": 0}, "bipartite")
    network = nm.as_network(graph, two_mode=True, node_types=["C", "R1", "R2"])
    assert dict(zip(network.labels, network.node_types, strict=True)) == {"r1": "R1", "r2": "R2", "c1": "C"}
    gappy = np.ones((4, 4))
    gappy[1] = np.nan
    assert nm.as_network(gappy, missing="drop", node_types=list("abcd")).node_types == tuple("acd")


@pytest.mark.parametrize(
    ("given", "options", "words"),
    [
        (GRAPH, {"weighted": True, "signed": True}, "give one of them"),
        (nx.path_graph(3), {"weighted": True}, "no values"),
        (nx.path_graph(3), {"node_types": {0: "a", 2: "b"}}, "node '?1'? has no type"),
        (nx.path_graph(3), {"node_types": ["a", float("nan"), "b"]}, "node '?1'? has no type"),
        (nx.path_graph(3), {"node_types": ["a", "b"]}, "2 entries for 3 nodes"),
        (nx.path_graph(3), {"node_types": "club"}, "no attribute 'club'"),
        ([("p", "q"), ("q", "r")], {"node_types": ["a", "b", "a"]}, "mapping by label"),
        (nx.Graph([(0, 1, {"sign": 1}), (1, 2)]), {"signed": True}, "no sign"),
    ],
)
def test_refusals(given, options, words):
    with pytest.raises(ValueError, match=words):
        nm.as_network(given, **options)


@pytest.mark.parametrize("rows", [0, 40_000])
def test_thousands_separators_are_not_taken_for_decimal_marks(rows):
    more = "".join(f"x{k};y{k};7\n" for k in range(rows))
    for weights in (("1,250", "3"), ("1,250", "2.5"), ("1.250", "2,5")):
        with pytest.raises(ValueError, match="thousands separator"):
            text("source;target;weight\na;b;{}\nb;c;{}\n".format(*weights) + more, weighted=True)
    assert dense(text("source;target;weight\na;b;1,250\nb;c;2,5\n", weighted=True)).max() == 2.5
    with pytest.raises(ValueError, match="thousands separator"):
        text('0,"1,250",3\n"1,250",0,2\n3,2,0\n', weighted=True)


def test_signs_in_lists_of_networkx_and_without_a_header():
    graph = nx.Graph([(0, 1, {"sign": -1, "weight": 2}), (1, 2, {"sign": "+", "weight": 3})])
    for listed in ("\n".join(nx.generate_edgelist(graph)), "a b -\nb c +\n"):
        assert dense(text(listed, signed=True))[1].tolist() == [-1, 0, 1]
    with pytest.raises(ValueError, match="bare signs"):
        nm.as_network(graph, signed=True, threshold=2.5)
    with pytest.raises(ValueError, match="as 1 and -1"):
        text(",a,b,c\na,0,+,-\nb,+,0,0\nc,-,0,0\n", signed=True, missing="absent", format="matrix")


def test_rounding_does_not_double_the_weights():
    np.testing.assert_allclose(dense(nm.as_network(MATRIX + 1e-5 * np.triu(MATRIX), weighted=True)), MATRIX, rtol=1e-5)
    assert "doubled" in nm.as_network(MATRIX + 0.05 * np.triu(MATRIX), weighted=True).warnings[0]


@pytest.mark.parametrize("options", [{"threshold": 1}, {"threshold": 1, "symmetrize": "mutual"}, {"density": 0.3}])
def test_weights_do_not_change_which_pairs_are_edges(options):
    matrix = np.random.default_rng(0).lognormal(size=(12, 12))
    np.testing.assert_array_equal(
        dense(nm.as_network(matrix, weighted=True, **options)) > 0, dense(nm.as_network(matrix, **options))
    )


def test_types_in_order_for_numbered_nodes():
    assert nm.as_network([(2, 1), (1, 0), (2, 3)], node_types=list("ABCD")).node_types == tuple("ABCD")


def test_small_weights_are_not_taken_for_correlations():
    weights = np.triu(np.random.default_rng(0).lognormal(0, 1.5, size=(50, 50)), 1)
    assert not nm.estimate(
        nm.as_network((weights + weights.T) / weights.max(), weighted=True), "edge"
    )._moment.setting.outline.correlations
