"""Round trips through other libraries' writers, containers, and damaged files."""

import bz2
import gzip
import io
import lzma
import pickle
import tracemalloc
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from oracles import adjacencies, edge_set

import netmoments as nm


def write_metis(graph, path):
    number = {node: i for i, node in enumerate(graph, 1)}
    rows = [" ".join(str(number[other]) for other in graph[node]) for node in graph]
    Path(path).write_text(f"% METIS\n{len(graph)} {graph.number_of_edges()}\n" + "\n".join(rows) + "\n")


def matrix(graph):
    return nx.to_numpy_array(graph, dtype=int)


def sparse(graph):
    return scipy.sparse.csr_array(matrix(graph))


# Formats that keep the names and isolated nodes; that keep only the order; and that keep only edges.
NAMED = {
    "g.graphml": nx.write_graphml,
    "g.gml": nx.write_gml,
    "g.gexf": nx.write_gexf,
    "g.net": nx.write_pajek,
    "g.adjlist": nx.write_adjlist,
    "matrix.csv": lambda g, path: nx.to_pandas_adjacency(g).to_csv(path),
    "matrix.xlsx": lambda g, path: nx.to_pandas_adjacency(g).to_excel(path, startrow=2, startcol=1),
    "semicolons.csv": lambda g, path: nx.to_pandas_adjacency(g).to_csv(path, sep=";", decimal=",", encoding="cp1252"),
}
ORDERED = {
    "g.mtx": lambda g, path: scipy.io.mmwrite(path, sparse(g)),
    "dense.mtx": lambda g, path: scipy.io.mmwrite(path, matrix(g)),
    "g.npy": lambda g, path: np.save(path, matrix(g)),
    "dense.npz": lambda g, path: np.savez_compressed(path, adjacency=matrix(g)),
    "sparse.npz": lambda g, path: scipy.sparse.save_npz(path, sparse(g)),
    "g.mat": lambda g, path: scipy.io.savemat(path, {"A": sparse(g) * 1.0, "year": 1977}, do_compression=True),
    "g.metis": write_metis,
    "matrix.txt": lambda g, path: np.savetxt(path, matrix(g)),
    "numbered.tsv": lambda g, path: pd.DataFrame(matrix(g)).to_csv(path, sep="\t"),
    "igraph.graphml": lambda g, path: igraph.Graph.Adjacency(matrix(g).tolist(), "undirected").write_graphml(path),
    "igraph.net": lambda g, path: igraph.Graph.Adjacency(matrix(g).tolist(), "undirected").write_pajek(path),
    "igraph.gml": lambda g, path: igraph.Graph.Adjacency(matrix(g).tolist(), "undirected").write_gml(path),
}
EDGES = {
    "edges.txt.gz": nx.write_edgelist,
    "weighted.txt.bz2": nx.write_weighted_edgelist,
    "edges.csv.zip": lambda g, path: nx.to_pandas_edgelist(g).to_csv(path),
    "edges.tsv": lambda g, path: nx.to_pandas_edgelist(g).to_csv(path, sep="\t", index=False, encoding="utf-16"),
    "edges.xlsx": lambda g, path: nx.to_pandas_edgelist(g).to_excel(path, index=False),
}
WRITERS = NAMED | ORDERED | EDGES


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=15)
@given(adjacency=adjacencies(3, 12).filter(np.any))
def test_round_trip(name, adjacency):
    graph = nx.relabel_nodes(nx.from_numpy_array(adjacency), lambda i: f"é{i}")
    WRITERS[name](graph, name)
    network = nm.read_network(name)
    if name not in EDGES:
        assert network.n_nodes == len(graph)
    if name in ORDERED:
        assert network.to_scipy().toarray().tolist() == adjacency.tolist()
    else:
        assert edge_set(network) == set(map(frozenset, graph.edges))


@pytest.mark.parametrize("name", [name for name in WRITERS if not name.endswith(("sv", "txt", "net", "adjlist"))])
def test_a_truncated_file_is_refused(name):
    WRITERS[name](nx.Graph(nx.karate_club_graph().edges), name)
    content = Path(name).read_bytes()
    Path(name).write_bytes(content[: len(content) // 2])
    with pytest.raises(ValueError, match="truncated"):
        nm.read_network(name)


@pytest.mark.parametrize("writer", [nx.write_graphml, nx.write_gml, nx.write_gexf, nx.write_pajek])
def test_directions_and_weights_follow_one_policy(writer):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("a", "b", 2.0), ("b", "a", 3.0), ("b", "c", 0.5), ("c", "d", 0.0)])
    writer(graph, "nameless")
    sizes = [nm.read_network("nameless", **o).n_edges for o in ({}, {"symmetrize": "mutual"}, {"threshold": 1})]
    assert sizes == [2, 1, 1]


def test_containers_with_several_members():
    with zipfile.ZipFile("both.zip", "w") as archive:
        for name, content in {"a.txt": "1 2\n", "b.txt": "1 2\n2 3\n", "README": "hi", "__MACOSX/a.txt": ""}.items():
            archive.writestr(name, content)
    with pd.ExcelWriter("both.xlsx") as book:
        pd.DataFrame({"from": [1], "to": [2]}).to_excel(book, sheet_name="2019")
        pd.DataFrame({"from": [1, 2], "to": [2, 3]}).to_excel(book, sheet_name="edges")
    np.savez("both.npz", a=np.eye(2), b=matrix(nx.path_graph(3)))
    for name, member in [("both.zip", "b.txt"), ("both.xlsx", "edges"), ("both.npz", "b")]:
        with pytest.raises(ValueError, match="member="):
            nm.read_network(name)
        assert nm.read_network(name, member=member).n_edges == 2


def test_the_one_sheet_of_edges_is_found():
    with pd.ExcelWriter("book.xlsx") as book:
        pd.DataFrame({"id": [1, 2, 3], "age": 9}).to_excel(book, sheet_name="nodes")
        pd.DataFrame({"from": [1, 2], "to": [2, 3]}).to_excel(book, sheet_name="edges", index=False)
    network = nm.read_network("book.xlsx")
    assert network.n_edges == 2
    assert "only 'edges' is read" in network.notes[0]


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


HUGE = 10**12
HOSTILE = {
    "mtx": (f"%%MatrixMarket matrix coordinate pattern general\n{HUGE} {HUGE} 1\n1 2\n".encode(), "limit"),
    "entries": (b"%%MatrixMarket matrix coordinate pattern general\n9 9 1000000000\n1 2\n", "truncated"),
    "net": (f"*Vertices {HUGE}\n*Edges\n1 2\n".encode(), "limit"),
    "metis": (f"{HUGE} 1\n2\n1\n".encode(), "limit"),
    "npy": (
        saved(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 2}),
        "truncated",
    ),
    "npz": (saved(np.savez, format="coo", shape=[HUGE] * 2, data=[1], row=[0], col=[1]), "limit"),
    "indices": (
        saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[10**9], indptr=[0, 1, 1]),
        "indices|index",
    ),
    "objects": (saved(np.save, np.array([{}]), allow_pickle=True), "pickled"),
    "pkl": (pickle.dumps([1]), "pickle"),
    "graphml": (b'<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entities"),
    "gz": (gzip.compress(b"1 2\n" * 2**22) * 200, "bomb"),
    "bz2": (bz2.compress(bytes(2**24)) * 200, "bomb"),
    "nested": (lzma.compress(gzip.compress(gzip.compress(gzip.compress(b"1 2\n")))), "archive within"),
}


@pytest.mark.parametrize("kind", HOSTILE)
def test_hostile_files_are_refused_in_little_memory(kind):
    content, cause = HOSTILE[kind]
    Path(f"file.{kind}").write_bytes(content)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=cause):
            nm.read_network(f"file.{kind}")
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_a_missing_file():
    with pytest.raises(FileNotFoundError, match="no such file"):
        nm.read_network("absent.csv")


@pytest.mark.parametrize("suffix", [".adjlist", ".txt"])
@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.les_miserables_graph(), nx.gnp_random_graph(30, 0.03, 1)])
def test_a_multiline_adjacency_list_is_refused(graph, suffix, tmp_path):
    path = tmp_path / f"network{suffix}"
    nx.write_multiline_adjlist(graph, path)
    with pytest.raises(ValueError, match="read_multiline_adjlist"):
        nm.read_network(path)
    nx.write_edgelist(graph, path)
    assert nm.read_network(path, format="edgelist").n_edges == graph.number_of_edges()
