"""How two networks are put on the same nodes, and which signs suggest that they should be."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm
from netmoments.analyses.comparison import names_of
from netmoments.analyses.matching import matched, signs_of_same_nodes


def path(labels):
    return nm.as_network(nx.path_graph(labels))


def edges_of(network):
    rows, columns = network.to_scipy().nonzero()
    return {frozenset([network.labels[a], network.labels[b]]) for a, b in zip(rows, columns, strict=True)}


def test_nodes_in_another_order_keep_their_edges():
    first, second = matched(path("abcd"), path("cadb"), "raise")
    assert list(first.labels) == list(second.labels) == list("abcd")
    assert edges_of(second) == edges_of(path("cadb"))
    assert not second.notes


def test_nodes_in_only_one_network_are_counted_on_both_sides():
    with pytest.raises(ValueError, match="3 nodes are in only one of the networks, such as 'a';"):
        matched(path("abcde"), path("cdef"), "raise")


def test_numbers_match_their_text_unless_that_merges_nodes():
    assert matched(path([7, 8, 9]), path("987"), "raise")[1].n_nodes == 3
    with pytest.raises(ValueError, match="2 nodes are in only one"):
        matched(path([7, "7", 8]), path([7, "7", 9]), "raise")


def test_networks_without_a_common_label_are_refused():
    with pytest.raises(ValueError, match="share no node label"):
        matched(path("abc"), path("def"), "isolated")


def test_only_two_matrices_must_have_one_size():
    small = nm.as_network(1 - np.eye(4))
    with pytest.raises(ValueError, match="matched by position, but these differ in size"):
        matched(small, nm.as_network(1 - np.eye(5)), "drop")
    assert matched(small, path([4, 3, 2, 1, 0]), "drop")[1].n_nodes == 4


def test_added_rows_come_before_all_the_columns():
    def web(rows, columns):
        return nm.as_network(pd.DataFrame(1, list(rows), list(columns)), two_mode=True)

    first, second = matched(web("ab", "axy"), web("bc", "xyz"), "isolated")
    assert first.shape == second.shape == (3, 4)
    assert list(first.labels) == list(second.labels) == list("bac" + "xyaz")
    assert first.n_edges == second.n_edges == 6


def typed(types):
    return nm.as_network(nx.path_graph(list(types)), node_types=types)


def test_an_added_node_takes_its_type_from_the_other_network():
    first = typed({"a": "x", "b": "y", "c": "x"})
    second = typed({"b": "y", "c": "x", "d": "z"})
    for network in matched(first, second, "isolated"):
        assert dict(zip(network.labels, network.node_types, strict=True)) == {"a": "x", "b": "y", "c": "x", "d": "z"}


def test_a_node_of_two_types_is_named():
    with pytest.raises(ValueError, match="node 'b' is of type 'y' in one network and 'x' in the other"):
        matched(typed({"a": "x", "b": "y", "c": "y"}), typed({"a": "x", "b": "x", "c": "y"}), "raise")


def test_a_quarter_of_the_smaller_networks_labels_is_a_sign():
    larger = path("ab" + "ABCDEFGHIJKLMNOP")
    assert signs_of_same_nodes(path("abcdefgh"), larger)[0].startswith("The networks share 2 node labels.")
    assert signs_of_same_nodes(path("abcdefghi"), larger) == []


@pytest.mark.parametrize(("start", "is_a_sign"), [(0, False), (1, False), (2, True)])
def test_labels_that_count_from_zero_or_one_are_no_sign(start, is_a_sign):
    found = signs_of_same_nodes(path(range(start, start + 8)), path(range(9)))
    assert len(found) == is_a_sign


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("is_a_sign", [False, True])
def test_shared_edges_must_pass_chance_by_a_margin(directed, is_a_sign):
    """Of 60 and 120 edges on 25 nodes, chance shares 24, or 12 if directed.

    The limits are 24 + 36/4 + 4 sqrt(24) = 52.6 and 12 + 48/4 + 4 sqrt(12) = 37.9.
    """
    pairs = list(itertools.combinations(range(25), 2))
    n_shared = (37 if directed else 52) + is_a_sign

    def network(edges):
        matrix = np.zeros((25, 25))
        matrix[tuple(np.transpose(edges))] = 1
        return nm.as_network(matrix if directed else matrix + matrix.T, directed=directed)

    found = signs_of_same_nodes(network(pairs[:60]), network(pairs[60 - n_shared :][:120]))
    assert len(found) == is_a_sign
    assert all(f"share {n_shared} edges" in warning for warning in found)


@pytest.mark.parametrize(
    ("given", "first", "second", "names"),
    [
        ((1, 2), "a.csv", "b.csv", ("1", "2")),
        (None, "scans/a.csv", nx.Graph(name="b"), ("a.csv", "b")),
        (None, "before/a.csv", "after/a.csv", ("first", "second")),
        (None, "a.csv", nx.Graph(), ("first", "second")),
        (None, nx.Graph(name=3), "b.csv", ("first", "second")),
    ],
)
def test_two_networks_go_by_their_own_names_only_if_those_differ(given, first, second, names):
    assert names_of(given, first, second) == names


@pytest.mark.parametrize("names", ["ab", ["a"], ["a", "b", "c"]])
def test_names_must_be_a_pair(names):
    with pytest.raises(ValueError, match="names must be a pair"):
        names_of(names, None, None)


@pytest.mark.parametrize("is_matrix_first", [True, False])
def test_a_matrix_beside_numbered_nodes_out_of_order_is_matched_by_number_with_a_warning(is_matrix_first):
    in_order = nx.gnp_random_graph(30, 0.3, seed=1)
    shuffled = nx.Graph()
    shuffled.add_nodes_from(np.random.default_rng(1).permutation(30).tolist())
    shuffled.add_edges_from(in_order.edges)
    matrix = nx.to_numpy_array(nx.gnp_random_graph(30, 0.3, seed=2))

    def compared(graph):
        pair = (matrix, graph) if is_matrix_first else (graph, matrix)
        return nm.compare(*pair, motifs="triangle", paired=True)

    assert compared(shuffled).pvalue() == pytest.approx(compared(in_order).pvalue())
    assert "Row k is matched" in " ".join(str(compared(shuffled)).split())
    assert "Row k is matched" not in " ".join(str(compared(in_order)).split())


def test_a_node_that_was_dropped_for_missing_ties_is_not_taken_as_isolated():
    whole = nx.to_pandas_adjacency(nx.relabel_nodes(nx.karate_club_graph(), "n{}".format), weight=None)
    with_gaps = whole.copy()
    with_gaps.loc["n5", :] = with_gaps.loc[:, "n5"] = np.nan
    networks = nm.as_network(whole), nm.as_network(with_gaps, missing="drop")
    with pytest.raises(ValueError, match="are not isolated"):
        matched(*networks, "isolated")
    assert [network.n_nodes for network in matched(*networks, "drop")] == [33, 33]
