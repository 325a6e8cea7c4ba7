"""One random collection, saved in each way that `read_networks` reads."""

import io
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import NETWORKS

import netmoments as nm


def drawn(seed, is_directed):
    """Graphs with weights and types. Each has a path through all its nodes, so that its edges name them all."""
    rng = np.random.default_rng(seed)
    graphs = []
    for _ in range(rng.integers(2, 12)):
        graph = nx.gnp_random_graph(int(rng.integers(3, 9)), 0.3, seed=int(rng.integers(10**6)), directed=is_directed)
        nx.add_path(graph, list(graph))
        nx.set_edge_attributes(graph, {edge: rng.integers(1, 40) / 4 for edge in graph.edges}, "weight")
        nx.set_node_attributes(graph, {node: int(rng.integers(3)) for node in graph}, "label")
        graphs.append(graph)
    return graphs


def arcs_of(graph):
    return sorted(graph.to_directed().edges(data="weight"))


def arcs_in(network, first_label=0):
    entries = network.to_scipy().tocoo()
    labels = np.array(network.labels, int) - first_label
    return sorted(zip(labels[entries.row].tolist(), labels[entries.col].tolist(), entries.data.tolist(), strict=True))


def tu_files(graphs, rng):
    offsets = np.cumsum([1, *map(len, graphs)])
    arcs = [
        (u + offset, v + offset, w)
        for graph, offset in zip(graphs, offsets, strict=False)
        for u, v, w in arcs_of(graph)
    ]
    arcs = [arcs[place] for place in rng.permutation(len(arcs))]
    lines = {
        "A": [f"{u}, {v}" for u, v, _ in arcs],
        "edge_attributes": [w for _, _, w in arcs],
        "graph_indicator": [number for number, graph in enumerate(graphs, 1) for _ in graph],
        "graph_labels": [number % 2 * 2 - 1 for number in range(len(graphs))],
        "node_labels": [label for graph in graphs for _, label in graph.nodes(data="label")],
    }
    return {f"DS/DS_{name}.txt": "".join(f"{line}\n" for line in listed) for name, listed in lines.items()}


def written(files, as_zip):
    if as_zip:
        with zipfile.ZipFile("all.zip", "w") as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        return "all.zip"
    for name, text in files.items():
        Path("all", name).parent.mkdir(parents=True, exist_ok=True)
        Path("all", name).write_text(text)
    return "all"


@pytest.mark.parametrize("seed", range(8))
def test_the_tu_format(seed):
    is_directed = seed % 2 == 1
    graphs = drawn(seed, is_directed)
    path = written(tu_files(graphs, np.random.default_rng(seed)), as_zip=seed % 4 < 2)
    read = nm.read_networks(path, directed=is_directed, weighted=True, node_types="label")
    assert list(read) == list(range(1, len(graphs) + 1))
    assert list(read.labels.values()) == [number % 2 * 2 - 1 for number in range(len(graphs))]
    assert list(read.with_label(-1)) == list(read)[::2]
    for network, graph in zip(read.values(), graphs, strict=True):
        assert arcs_in(network, network.labels[0]) == arcs_of(graph)
        assert list(map(int, network.node_types)) == [label for _, label in graph.nodes(data="label")]


@pytest.mark.parametrize("seed", range(16))
def test_one_table_with_a_column_that_names_the_network(seed):
    rng = np.random.default_rng(seed)
    is_directed = bool(rng.integers(2))
    graphs = drawn(seed, is_directed)
    names = [f"sub-{k}" if seed % 2 else 10 * k + 1 for k in range(len(graphs))]
    rows = [(name, *edge) for name, graph in zip(names, graphs, strict=True) for edge in graph.edges(data="weight")]
    table = pd.DataFrame(rows, columns=["subject", "source", "target", "weight"]).sample(frac=1, random_state=seed)
    table = table[rng.permutation(table.columns).tolist()]
    source = table
    if (suffix := [None, "csv", "xlsx", "parquet"][seed // 2 % 4]) is not None:
        source = f"edges.{suffix}"
        getattr(table, f"to_{suffix.replace('xlsx', 'excel')}")(source, index=False)
    read = nm.read_networks(source, by="subject", directed=is_directed, weighted=True)
    assert list(read) == list(dict.fromkeys(table.subject))
    for name, graph in zip(names, graphs, strict=True):
        assert arcs_in(read[name]) == arcs_of(graph)


@pytest.mark.parametrize("way", ["folder", "zip", "pattern"])
def test_a_file_for_each_network_in_the_order_of_their_numbers(way):
    graphs = drawn(0, False)
    files = {f"scan{3 * k}.csv": nx.to_pandas_edgelist(graph).to_csv(index=False) for k, graph in enumerate(graphs)}
    path = written(files, as_zip=way == "zip")
    read = nm.read_networks("all/*.csv" if way == "pattern" else path, weighted=True)
    assert [Path(name).name for name in read] == list(files)
    assert list(map(arcs_in, read.values())) == list(map(arcs_of, graphs))


def test_a_stack_and_a_generator():
    graphs = [nx.gnp_random_graph(7, 0.5, seed=seed) for seed in range(4)]
    np.save("stack.npy", np.array(list(map(nx.to_numpy_array, graphs))))
    for source in ("stack.npy", np.load("stack.npy"), iter(graphs)):
        assert nm.read_networks(source).to_frame().n_edges.tolist() == [len(graph.edges) for graph in graphs]


def test_every_function_of_many_networks_takes_the_result():
    graphs = {f"g{seed}": nx.gnm_random_graph(20, 50 + seed, seed=seed) for seed in range(8)}
    read = nm.read_networks(graphs)
    assert nm.analyze_many(read).to_frame().equals(nm.analyze_many(graphs).to_frame())
    data = read.to_frame().assign(group=list("aabbaabb"))
    assert nm.regress(read, data, "group", rng=0).to_dict() == nm.regress(graphs, data, "group", rng=0).to_dict()
    halves = [nm.read_networks(dict(list(graphs.items())[start::2])) for start in (0, 1)]
    assert nm.compare_groups(*halves, rng=0).to_dict() == nm.compare_groups(*map(dict, halves), rng=0).to_dict()


def test_a_table_of_nodes_gives_each_network_its_isolated_nodes_and_may_name_an_edgeless_one():
    edges = pd.DataFrame({"class": ["x", "x", "y"], "from": ["a", "b", "a"], "to": ["b", "c", "b"]})
    nodes = pd.DataFrame({"class": list("xxxxyyzz"), "id": list("abcdabab")})
    assert nm.read_networks(edges, by="class", nodes=nodes).to_frame().values.tolist() == [[4, 2], [2, 1], [2, 0]]
    assert "no row for 1 node" in nm.read_networks(edges, by="class").warnings[0]


def test_tu_graphs_without_edges_or_nodes_are_kept():
    files = {"DS_A.txt": "1, 2\n2, 1\n", "DS_graph_indicator.txt": "1\n1\n3\n", "DS_graph_labels.txt": "0\n1\n0\n1\n"}
    assert nm.read_networks(written(files, as_zip=True)).to_frame().n_nodes.tolist() == [2, 0, 1, 0]


@pytest.mark.skipif(not (NETWORKS / "ENZYMES.zip").exists(), reason="needs the public networks")
def test_enzymes_has_its_published_sizes():
    frame = nm.read_networks(NETWORKS / "ENZYMES.zip").to_frame()
    assert (len(frame), round(frame.n_nodes.mean(), 2), round(frame.n_edges.mean(), 2)) == (600, 32.63, 62.14)
    assert frame.label.value_counts().tolist() == [100] * 6


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"DS_A.txt": "1, 3\n", "DS_graph_indicator.txt": "1\n1\n2\n"}, "joins two graphs"),
        ({"DS_A.txt": "0, 1\n", "DS_graph_indicator.txt": "1\n1\n"}, "from 1"),
        ({"DS_A.txt": "1, 1.5\n", "DS_graph_indicator.txt": "1\n1\n"}, "no whole number"),
        ({"DS_A.txt": "1, 5\n", "DS_graph_indicator.txt": "1\n1\n"}, "lists only 2"),
        ({"DS_A.txt": "1, 2\n", "DS_graph_indicator.txt": "1\n1\n", "DS_node_labels.txt": "1\n"}, "1 lines for 2"),
        ({"a.csv": "1,2\n", "b.csv": "1,2\n", "participants.csv": "id,age\n1,30\n"}, "does not seem to be a network"),
        ({"a.csv": "1,2\n", "b.gml": ""}, "different kinds"),
    ],
)
def test_bad_folders(files, cause):
    with pytest.raises(ValueError, match=cause):
        nm.read_networks(written(files, as_zip=False))


@pytest.mark.parametrize("function", [nm.read_networks, nm.distances, nm.count_orbits_many])
def test_one_table_without_by_is_not_merged_into_one_network(function):
    text = "subject,from,to\nAda,a,b\nAda,b,c\nBo,a,b\nBo,c,a\n"
    Path("edges.csv").write_text(text)
    for source in ("edges.csv", io.StringIO(text)):
        with pytest.raises(ValueError, match="by="):
            function(source)


def test_rows_without_a_network_are_refused():
    with pytest.raises(ValueError, match="belong to no network"):
        nm.read_networks(io.StringIO("subject,from,to\nAda,a,b\n,b,c\n"), by="subject")


def test_notes_that_differ_only_in_their_numbers_are_one_line():
    graphs = [nx.Graph([(0, 1), *((node, node) for node in range(n_loops))]) for n_loops in (0, 2, 3, 4)]
    assert nm.read_networks(graphs).notes == ("3 networks, such as '1': 2 self-loops dropped",)


@pytest.mark.parametrize("as_file", [False, True])
def test_where_chooses_among_networks_or_among_their_edges(as_file):
    text = "subject,group,kind,from,to\nA,ill,x,a,b\nA,ill,y,b,c\nB,well,y,a,b\nC,ill,x,a,c\n"

    def read(**where):
        source = io.StringIO(text) if as_file else pd.read_csv(io.StringIO(text))
        return nm.read_networks(source, by="subject", where=where, nodes=["a", "b", "c"])

    assert read(group="ill").to_frame().n_edges.to_dict() == {"A": 2, "C": 1}
    assert read(kind="x").to_frame().n_edges.to_dict() == {"A": 1, "B": 0, "C": 1}
    assert "network 'B': where= leaves it no edge" in read(kind="x").warnings[0]


@pytest.mark.parametrize("function", [nm.read_networks, nm.analyze_many])
@pytest.mark.parametrize("kind", ["directed", "two_mode"])
def test_files_whose_ends_are_in_different_orders_are_refused(function, kind):
    table = pd.DataFrame({"plant": list("aabbcc"), "host": list("xyyzzx")})
    path = written({"1.csv": table.to_csv(index=False), "2.csv": table[["host", "plant"]].to_csv(index=False)}, False)
    with pytest.raises(ValueError, match="name both ends"):
        function(path, **{kind: True})
    assert len(function(path, columns=("plant", "host"), **{kind: True})) == 2


def test_graphs_whose_sides_follow_the_order_of_their_nodes_are_refused_if_they_differ():
    graphs = [nx.Graph(), nx.Graph()]
    for graph, step in zip(graphs, (1, -1), strict=True):
        graph.add_nodes_from([(0, {"type": "plant"}), (1, {"type": "plant"}), (2, {"type": "bee"})][::step])
        graph.add_edges_from([(0, 2), (1, 2)])
    with pytest.raises(ValueError, match="the rows of network '1' are 'bee'"):
        nm.distances(graphs, "two-mode-gcd")


def test_a_table_of_nodes_is_split_however_the_column_was_chosen():
    text = "graph_id,src,dst\n1,0,1\n1,1,2\n2,0,1\n2,1,2\n2,2,3\n2,3,4\n"
    nodes = pd.DataFrame({"graph_id": [1] * 3 + [2] * 5, "node_id": [0, 1, 2, 0, 1, 2, 3, 4]})
    assert nm.read_networks(io.StringIO(text), by=0, nodes=nodes).to_frame().n_nodes.tolist() == [3, 5]
    with pytest.raises(ValueError, match="whose they are"):
        nm.read_networks(io.StringIO(text), by="graph_id", nodes=nodes.rename(columns={"graph_id": "graph"}))


def test_a_series_keeps_its_index():
    series = pd.Series([nx.complete_graph(4), nx.path_graph(4)], index=[1, 0])
    assert nm.read_networks(series).to_frame().n_edges.to_dict() == {1: 6, 0: 3}


def test_a_folder_keeps_every_network_and_refuses_a_table_with_other_headings():
    edges = "source,target\n1,2\n2,3\n"
    files = dict.fromkeys(["license_plates.csv", "lymph_nodes.csv", "readme_links.csv"], edges)
    path = written(files | {"none.csv": "source,target\n", "blank.csv": "", "README.md": "Hello"}, as_zip=False)
    read = nm.read_networks(path)
    assert read.to_frame().n_edges.tolist() == [0, 2, 2, 0, 2]
    assert "lists no edge" in read.warnings[0]
    with pytest.raises(ValueError, match=r"'y\.csv' does not seem"):
        nm.read_networks(written({"y.csv": "graph,y\nnone,0\nblank,1\n"}, as_zip=False))


def test_several_folders():
    written({f"{folder}/{number}.csv": "1,2\n" for folder in "ab" for number in range(2)}, as_zip=False)
    assert len(nm.read_networks(["all/a", "all/b"])) == 4


def test_a_short_edge_index_is_read_as_its_neighbours_are():
    read = nm.read_networks([np.array([[0, 1, 2], [1, 2, 3]]), np.array([[0, 1], [1, 2]])])
    assert read.to_frame().values.tolist() == [[4, 3], [3, 2]]


def test_matrices_one_below_another_are_no_list_of_edges():
    text = "subj,node,a,b,c\nx,a,0,1,1\nx,b,1,0,1\nx,c,1,1,0\ny,a,0,1,0\ny,b,1,0,0\ny,c,0,0,0\n"
    with pytest.raises(ValueError, match="looks like matrices"):
        nm.read_networks(io.StringIO(text), by="subj")


@pytest.mark.parametrize("function", [nm.read_networks, nm.analyze_many, nm.count_orbits_many])
def test_pairs_of_a_name_and_a_network_are_refused_with_the_remedy(function):
    with pytest.raises(TypeError, match=r"give dict\(\) of such pairs"):
        function({"a": nx.path_graph(5), "b": nx.cycle_graph(5)}.items())
