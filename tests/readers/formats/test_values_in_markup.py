"""Weights and attributes that a format writes twice, over time, or by a code of its own."""

import io
import json

import networkx as nx
import numpy as np
import pytest

import netmoments as nm


def read(document, **options):
    return nm.read_network(io.StringIO(document if isinstance(document, str) else json.dumps(document)), **options)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_lists_of_neighbours_give_each_weight_once(kind):
    rng = np.random.default_rng(0)
    graph = nx.empty_graph(8, kind)
    graph.add_weighted_edges_from((a, b, w + 1) for a, b, w in rng.integers(8, size=(40, 3)).tolist() if a != b)
    network = read(nx.adjacency_data(graph), weighted=True, directed=graph.is_directed())
    np.testing.assert_array_equal(network.to_scipy().toarray(), nx.to_numpy_array(graph))


def test_links_that_could_give_names_or_positions_get_a_warning():
    document = {"nodes": [{"name": name} for name in (2, 0, 1)], "links": [{"source": 0, "target": 1}]}
    assert "names or their positions" in read(document).warnings[0]
    assert not read(nx.cytoscape_data(nx.Graph([(2, 0), (0, 1)]))).warnings


def test_an_attribute_that_varies_with_time_gets_a_warning_if_it_is_used():
    graph = nx.Graph(mode="dynamic")
    graph.add_edge("a", "b", rel=[("friend", 1, 2), ("enemy", 3, 4)])
    graph.add_edge("b", "c", rel=[("friend", 1, 4)])
    text = "\n".join(nx.generate_gexf(graph))
    assert "'rel' of some edges varies with time" in read(text, where={"rel": "friend"}).warnings[0]
    assert not read(text).warnings


def test_what_pajek_leaves_undefined_is_no_type():
    text = "*Network n\n*Vertices 3\n*Edges\n1 2\n2 3\n*Partition role\n*Vertices 3\n1\n9999998\n2\n"
    with pytest.raises(ValueError, match="has no type"):
        read(text, node_types="role")


def test_a_link_that_is_listed_at_one_end_only_is_kept():
    neighbours = [[{"id": 1, "weight": 2}], [{"id": 0, "weight": 2}, {"id": 0, "weight": 5}]]
    assert read({"nodes": [{"id": 0}, {"id": 1}], "adjacency": neighbours}, weighted=True).to_scipy()[0, 1] == 7
