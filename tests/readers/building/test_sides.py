"""Reading directed and two-mode networks."""

import io
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from oracles import NETWORKS, needs_networks

import netmoments as nm

DIGRAPH = nx.relabel_nodes(nx.gnp_random_graph(12, 0.3, seed=1, directed=True), "n{}".format)
TABLE = (np.random.default_rng(0).random((9, 6)) < 0.45) * np.random.default_rng(1).integers(1, 9, (9, 6))
TABLE[np.arange(9), np.arange(9) % 6] = 2
PAIRS = list(zip(*(ends.tolist() for ends in np.nonzero(TABLE)), strict=True))
FRAME = pd.DataFrame(TABLE, [f"plant {k}" for k in range(9)], [f"bee {k}" for k in range(6)])


def written(write, name):
    write(name)
    return name


def bipartite():
    graph = nx.Graph()
    graph.add_nodes_from((f"c{k}" for k in range(6)), bipartite=1)
    graph.add_nodes_from((f"r{k}" for k in range(9)), bipartite=0)
    graph.add_edges_from((f"r{a}", f"c{b}") for a, b in PAIRS)
    return graph


def text(top, line):
    return io.StringIO(top + "".join(line.format(a + 1, b + 1, b + 10) + "\n" for a, b in PAIRS))


DIRECTED = {
    "networkx": lambda: DIGRAPH,
    "igraph": lambda: igraph.Graph.TupleList(DIGRAPH.edges, directed=True),
    "pairs": lambda: list(DIGRAPH.edges),
    "dict": lambda: nx.to_dict_of_lists(DIGRAPH),
    "edge frame": lambda: nx.to_pandas_edgelist(DIGRAPH)[["target", "source"]],
    "matrix frame": lambda: nx.to_pandas_adjacency(DIGRAPH),
    "matrix file": lambda: written(nx.to_pandas_adjacency(DIGRAPH).to_csv, "m.csv"),
    "workbook": lambda: written(nx.to_pandas_adjacency(DIGRAPH).to_excel, "m.xlsx"),
    **{
        kind: lambda kind=kind: written(lambda name: getattr(nx, f"write_{kind}")(DIGRAPH, name), f"g.{kind}")
        for kind in ("edgelist", "adjlist", "graphml", "gexf", "gml", "pajek")
    },
}
DECLARED = {
    "networkx": bipartite,
    "igraph": lambda: igraph.Graph.Bipartite([0] * 9 + [1] * 6, [(a, b + 9) for a, b in PAIRS]),
    "graphml": lambda: written(lambda name: nx.write_graphml(bipartite(), name), "g.graphml"),
    "gml": lambda: written(lambda name: nx.write_gml(bipartite(), name), "g.gml"),
    "gexf": lambda: written(lambda name: nx.write_gexf(bipartite(), name), "g.gexf"),
    "konect": lambda: text(f"% bip unweighted\n% {len(PAIRS)} 9 6\n", "{0} {1}"),
    "pajek": lambda: text("*Vertices 15 9\n*Edges\n", "{0} {2}"),
    "dl": lambda: text("dl nr=9 nc=6 format=edgelist2\ndata:\n", "{0} {1}"),
    "ratings": lambda: text("user,item,rating\n", "{0},{1},4"),
    "words": lambda: text("", "r{0} c{1}"),
    "frame": lambda: pd.DataFrame(PAIRS, columns=["userId", "movieId"]),
}
TABLES = {
    "array": lambda: TABLE,
    "sparse": lambda: scipy.sparse.csc_array(TABLE),
    "labelled frame": lambda: FRAME,
    "frame with a column of names": lambda: FRAME.reset_index(),
    "plain frame": lambda: pd.DataFrame(TABLE),
    "csv": lambda: written(FRAME.to_csv, "t.csv"),
    "csv with blanks": lambda: written(FRAME.where(FRAME > 0).to_csv, "t.csv"),
    "csv of numbered rows": lambda: written(FRAME.reset_index(drop=True).rename_axis("id").to_csv, "t.csv"),
    "csv of numbers alone": lambda: written(pd.DataFrame(TABLE).to_csv, "t.csv"),
    "workbook": lambda: written(FRAME.to_excel, "t.xlsx"),
    "text": lambda: written(lambda name: np.savetxt(name, TABLE), "t.txt"),
    "npy": lambda: written(lambda name: np.save(name, TABLE), "t.npy"),
    "npz": lambda: written(lambda name: scipy.sparse.save_npz(name, scipy.sparse.csr_matrix(TABLE)), "t.npz"),
    "mtx": lambda: written(lambda name: scipy.io.mmwrite(name, scipy.sparse.coo_matrix(TABLE)), "t.mtx"),
    "mat": lambda: written(lambda name: scipy.io.savemat(name, {"web": TABLE}), "t.mat"),
}
UNMARKED = {"pairs": lambda: PAIRS, "dict": lambda: {a: np.flatnonzero(row).tolist() for a, row in enumerate(TABLE)}}


@pytest.mark.parametrize("form", DIRECTED)
def test_directions_are_kept(form):
    network = nm.as_network(DIRECTED[form](), directed=True)
    arcs = {(network.labels[a], network.labels[b]) for a, b in zip(*network.to_scipy().nonzero(), strict=True)}
    assert (arcs, network.n_edges, network.warnings) == (set(DIGRAPH.edges), len(DIGRAPH.edges), ())


@pytest.mark.parametrize(
    "make", [*DECLARED.values(), *TABLES.values(), *UNMARKED.values()], ids=[*DECLARED, *TABLES, *UNMARKED]
)
def test_two_modes_are_kept_apart(make):
    network = nm.as_network(make(), two_mode=True)
    assert (network.shape, network.n_edges, len(network.labels), network.warnings) == ((9, 6), len(PAIRS), 15, ())
    shared = (TABLE > 0).astype(int) @ (TABLE > 0).T
    assert nm.estimate(network, "butterfly").count == np.triu(shared * (shared - 1) // 2, 1).sum()


@pytest.mark.parametrize("form", DECLARED)
def test_signs_of_two_modes_are_warned_of(form):
    assert any("two_mode=True" in text for text in nm.estimate(DECLARED[form](), "edge").warnings)
    assert not any("two_mode" in text for text in nm.as_network(DECLARED[form](), two_mode=False).warnings)


@pytest.mark.parametrize("form", ["array", "sparse", "labelled frame", "csv", "text", "mtx"])
def test_a_table_that_is_not_square_names_the_option(form):
    with pytest.raises(ValueError, match="two_mode=True"):
        nm.as_network(TABLES[form]())


def test_isolated_rows_and_columns():
    assert nm.as_network(PAIRS, two_mode=True, n_nodes=(12, 7)).shape == (12, 7)
    assert nm.read_network(text(f"% bip\n% {len(PAIRS)} 11 8\n", "{0} {1}"), two_mode=True).shape == (11, 8)
    assert nm.as_network({"a": ["x"], "b": []}, two_mode=True).shape == (2, 1)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (nx.path_graph(4), {"two_mode": True}, "which nodes are rows"),
        (nx.path_graph(4), {"directed": True}, "undirected"),
        (np.array(PAIRS), {"two_mode": True}, "format='edgelist'"),
        (PAIRS, {"two_mode": True, "n_nodes": 20}, "is a pair"),
        (PAIRS, {"two_mode": True, "directed": True}, "not both"),
        (nx.compose(bipartite(), nx.Graph([("r0", "r1")])), {"two_mode": True}, "one side"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises(ValueError, match=cause):
        nm.as_network(graph, **options)


def test_undirected_data_read_as_directed_are_doubted():
    Path("edges.txt").write_text("".join(f"{a} {b}\n" for a, b in nx.karate_club_graph().edges))
    assert "listed once" in nm.estimate("edges.txt", "ffl").warnings[0]


@needs_networks
def test_the_pollination_table():
    assert nm.read_network(NETWORKS / "pollination-two-mode.csv", two_mode=True).shape == (36, 25)
