"""Weights and attributes that a format writes twice, over time, or by a code of its own."""

import io
import json
import warnings

import igraph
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


def written(writer, path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # igraph tells of the names that it respells
        writer(str(path))
    return path


def test_what_a_conversion_adds_to_the_edges_is_no_weight(tmp_path):
    with pytest.raises(ValueError, match="have no values; give them an attribute"):
        nm.as_network(igraph.Graph.Famous("Zachary").to_networkx(), weighted=True)
    pairs = [(0, 1), (0, 1), (0, 1), (1, 2), (2, 3)]
    from_networkx = written(igraph.Graph.from_networkx(nx.MultiGraph(pairs)).write_gml, tmp_path / "pairs.gml")
    for graph in (igraph.Graph(pairs).to_networkx(), from_networkx):
        network = nm.as_network(graph, weighted=True)
        assert (network.to_scipy().sum(), network.warnings) == (2 * len(pairs), ())


def test_the_adjacency_of_a_multigraph_keeps_its_parallel_edges():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([("a", "b", 2.5), ("a", "b", 10), ("b", "c", 3)])
    for adjacency in (graph.adj, nx.to_dict_of_dicts(graph)):
        network = nm.as_network(adjacency, weighted=True, repeats="sum")
        assert network.to_scipy().toarray().tolist() == nx.to_numpy_array(graph).tolist()


@pytest.mark.parametrize("kind", ["gml", "graphml"])
def test_the_none_that_igraph_writes_is_a_doubtful_type(kind, tmp_path):
    graph = igraph.Graph.Ring(5)
    graph.vs["side"] = list("lrlrl")
    graph.vs[0, 1, 2, 3]["club"] = list("xxyy")
    path = written(getattr(graph, f"write_{kind}"), tmp_path / f"ring.{kind}")
    assert "'None'" in nm.read_network(path, node_types="club").warnings[0]
    assert not nm.read_network(path, node_types="side").warnings


def test_only_real_numberings_rival_the_labels_of_a_gml_file(tmp_path):
    graph = nx.Graph([(3, 1), (1, 0), (0, 2), (2, 4)])
    types = dict(enumerate("abcde"))
    nx.write_gml(graph, tmp_path / "own.gml")
    network = nm.read_network(tmp_path / "own.gml", node_types=types)
    assert (list(network.node_types), network.warnings) == (list("dbace"), ())
    converted = written(igraph.Graph.from_networkx(graph).write_gml, tmp_path / "converted.gml")
    assert "igraphnxname" in nm.read_network(converted, node_types=types).warnings[0]


def test_a_type_in_a_gexf_file_of_networkx_is_no_direction(tmp_path):
    graph = nx.DiGraph([("a", "b", {"type": "chemical"}), ("b", "a", {"type": "gap"}), ("b", "c", {"type": "gap"})])
    nx.write_gexf(graph, tmp_path / "typed.gexf")
    assert nm.read_network(tmp_path / "typed.gexf", symmetrize="mutual").n_edges == 1
    assert nm.read_network(tmp_path / "typed.gexf", directed=True, where={"type": "gap"}).n_edges == 2
