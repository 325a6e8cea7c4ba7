"""Files as other tools really write them, and the kinds of table that can pass for another network."""

import io
import json
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracles import edge_set

import netmoments as nm

EXPORTS = Path(__file__).parents[2] / "exports"
EXPECTED = json.loads((EXPORTS / "expected.json").read_text())


def read(content, **options):
    return nm.read_network(io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options)


def spelled(edges):
    return {frozenset(map(str, edge[:2])) for edge in edges}


@pytest.mark.parametrize("name", EXPECTED)
def test_exports(name):
    expected = EXPECTED[name]
    try:
        network = nm.read_network(EXPORTS / name)
    except ValueError as error:
        assert expected.get("error", expected.get("or_error", "no error")) in str(error).partition(f"{name}: ")[2]
        return
    found = network.n_nodes, network.n_edges, nm.estimate(network, "triangle").count
    assert found == (expected.get("n_nodes"), expected.get("edge"), expected.get("triangle"))
    assert expected.get("note", "") in " ".join(network.notes)


@pytest.mark.parametrize("name", ["nominations.csv", "gephi-mixed-adjacency.csv"])
def test_the_advice_leads_to_the_right_graph(name):
    network = nm.read_network(EXPORTS / name, format="adjlist")
    assert (network.n_nodes, network.n_edges) == (EXPECTED[name]["n_nodes"], EXPECTED[name]["edge"])


# A header, and a row from its number k, the ends and a source of chance.
LAYOUTS = {
    "weights": ("", lambda k, a, b, r: (a, b, r.randint(1, 9))),
    "weight and time": ("", lambda k, a, b, r: (a, b, r.randint(1, 5), 10**9 + k)),
    "two attributes": ("", lambda k, a, b, r: (a, b, r.randint(0, 3), r.randint(0, 3))),
    "seconds first": ("", lambda k, a, b, r: (13 * 10**8 + k // 3 * 20, a, b)),
    "clock first": ("", lambda k, a, b, r: (20 * (k // 2), a, b)),
    "steps first": ("", lambda k, a, b, r: (k // 9, a, b)),
    "real time first": ("", lambda k, a, b, r: (k + 0.5, a, b)),
    "classes after": ("", lambda k, a, b, r: (31220 + 20 * k, a, b, r.choice(["3A", "3B"]), r.choice(["3A", "3B"]))),
    "row number": ("", lambda k, a, b, r: (k + 1, a, b)),
    "layer": ("", lambda k, a, b, r: (1 + k // 40, a, b, 1)),
    "spell": ("", lambda k, a, b, r: (10**9 + 20 * k, 10**9 + 20 * k + r.choice([20, 40]), a, b)),
    "short spell": ("", lambda k, a, b, r: (k, k + r.choice([1, 2]), a, b)),
    "date": ("day;one;other\n", lambda k, a, b, r: (f"2020-01-{k % 28 + 1:02}", a, b)),
    "named spell": ("onset;terminus;tail;head\n", lambda k, a, b, r: (k, k + 3, a, b)),
    "commented": ("# t;i;j\n", lambda k, a, b, r: (k // 2, a, b)),
    "edge id": ("interaction;left;right\n", lambda k, a, b, r: (f"e{k}", a, b)),
}
MAY_ASK = {"steps first", "short spell", "layer", "clock first"}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("named", [False, True])
def test_the_ends_are_found_or_asked_for(layout, named):
    header, row = LAYOUTS[layout]
    asked = 0
    for seed, (n, m) in enumerate([(20, 50), (35, 80), (60, 300), (200, 500), (3000, 9000)] * 3):
        rng, edges = random.Random(seed), list(nx.gnm_random_graph(n, m, seed=seed).edges)
        if seed % 2:
            rng.shuffle(edges)
        edges = [(f"p{a}", f"p{b}") for a, b in edges] if named else edges
        text = header + "".join(";".join(map(str, row(k, *edge, rng))) + "\n" for k, edge in enumerate(edges))
        try:
            assert edge_set(read(text)) == spelled(edges), seed
        except ValueError as error:
            assert "columns=" in str(error)
            asked += 1
    assert asked <= (15 if layout in MAY_ASK and not named else 0)


def test_a_guessed_weight_that_drops_edges_warns_in_the_result():
    network = read("a b 1\nb c 0\nc d 2\nd a 1\na c 3\n")
    assert network.n_edges == 4
    assert "guessed to be the weight" in nm.estimate(network, "edge").warnings[0]
    assert not read("from,to,weight\na,b,1\nb,c,0\n").warnings
    assert "none is an edge" in read("from,to,weight\na,b,0\nb,c,0\n").warnings[0]


def numbered(graph, pattern):
    return "".join(pattern.format(a + 1, b + 1) for a, b in graph.edges)


def rows_of(matrix):
    return "".join(" ".join(map(str, row)) + "\n" for row in matrix)


def dense(graph):
    return nx.to_numpy_array(graph, dtype=int)


WRITERS = {
    "dimacs": lambda g: f"c x\np edge {len(g)} {g.size()}\n" + numbered(g, "e {} {}\n"),
    "dl": lambda g: f"dl n={len(g)}\ndata:\n" + rows_of(dense(g)),
    "dl half": lambda g: (
        f"DL N = {len(g)}\nFORMAT = LOWERHALF DIAGONAL ABSENT\nDATA:\n"
        + rows_of(row[:i] for i, row in enumerate(dense(g)))
    ),
    "dl list": lambda g: f"dl n={len(g)} format=edgelist1\ndata:\n" + numbered(g, "{} {} 2\n"),
    "dl embedded": lambda g: (
        f"dl n={len(g)}\nlabels embedded\ndata:\n"
        + rows_of([[f"v{i}" for i in g], *([f"V{i}", *row] for i, row in enumerate(dense(g)))])
    ),
    "pajek matrix": lambda g: f"*Vertices {len(g)}\n*Matrix\n" + rows_of(dense(g)),
    "pajek lists": lambda g: (
        f"*vertices {len(g)}\n\n*edgeslist\n" + rows_of([u + 1, *(v + 1 for v in g[u])] for u in g)
    ),
    "json": lambda g: json.dumps(nx.node_link_data(g)),
    "adjacency json": lambda g: json.dumps(nx.adjacency_data(g)),
    "cytoscape": lambda g: json.dumps(nx.cytoscape_data(nx.relabel_nodes(g, str))),
    "fortran": lambda g: (
        f"%%MatrixMarket matrix coordinate real symmetric\n{len(g)} {len(g)} {g.size()}\n"
        + numbered(g, "{1} {0} 0.1D-03\n")
    ),
    "decimal comma": lambda g: (
        f"%%MatrixMarket matrix coordinate real general\n{len(g)} {len(g)} {g.size()}\n" + numbered(g, "{} {} 0,5\n")
    ),
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_random_graph_reads_back(kind):
    for seed in range(10):
        graph = nx.gnp_random_graph(5 + seed, 0.35, seed=seed)
        assert read(WRITERS[kind](graph)).to_scipy().toarray().tolist() == dense(graph).tolist()


def test_a_mutated_or_cut_file_gives_a_network_or_a_value_error():
    rng, graph = random.Random(0), nx.gnp_random_graph(6, 0.5, seed=0)
    samples = {name: (EXPORTS / name).read_bytes() for name in EXPECTED}
    samples |= {kind: writer(graph).encode() for kind, writer in WRITERS.items() if "json" not in kind}
    pieces = [b"", *(bytes([c]) for c in b',;:*<>[]/=&\t \n"#%{}01-.e\xff'), b"NA", b"\n\n", b"9" * 30, b"null"]
    outcomes = set()
    for _ in range(6000):
        name = rng.choice(list(samples))
        data = bytearray(samples[name])
        for _ in range(rng.randint(1, 4)):
            at = rng.randint(0, len(data))
            data[at : at + rng.choice([0, 0, 1, 1, 4, 30, 9999])] = rng.choice(pieces)
        stream = io.BytesIO(data)
        stream.name = name
        try:
            network = nm.read_network(stream)
        except ValueError as error:
            assert "damaged" not in str(error)
            outcomes.add("refused")
        else:
            assert len(network.labels) == network.n_nodes
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def test_members_of_a_pajek_project():
    assert nm.read_network(EXPORTS / "pajek-relations.net", member="likes").n_edges == 5
    project = "*Network a\n*Vertices 3\n*Edges\n1 2\n*Network b\n*Vertices 4\n*Edges\n1 2\n3 4\n"
    assert [read(project, member=name).n_nodes for name in "ab"] == [3, 4]


def test_graphml_keys_directions_and_ampersands():
    text = """<graphml><key id="w" attr.name="weight"><default>0</default></key><graph edgedefault="undirected">
    <node id="R&amp;D"/><node id="b"/><node id="c"/><edge source="R&amp;D" target="b"><data key="w">1</data></edge>
    <edge source="b" target="c" directed="true"><data key="w">1</data></edge><edge source="c" target="R&amp;D"/>
    </graph></graphml>"""
    assert edge_set(read(text)) == spelled([("R&D", "b"), "bc"])
    assert edge_set(read(text, symmetrize="mutual")) == spelled([("R&D", "b")])


def test_a_separate_list_of_nodes():
    Path("nodes.csv").write_text("age,name\n30,a\n31,b\n32,c\n33,d\n")
    for nodes in ("nodes.csv", list("abcd"), pd.read_csv("nodes.csv")):
        assert read("a b\nb c\n", nodes=nodes).labels == tuple("abcd")
    assert nm.as_network([(1, 2), (2, 5), (5, 1)], nodes=range(1, 7)).n_nodes == 6
    with pytest.raises(ValueError, match="lacks 1 node"):
        read("a b\nb z\n", nodes="nodes.csv")


def test_more_objects():
    import networkit
    import polars
    import pyarrow
    import rustworkx

    graph = nx.gnm_random_graph(12, 30, seed=0)
    edges = list(graph.edges)
    frame = {"year": [0] * 30, "to": [b for _, b in edges], "from": [a for a, _ in edges]}
    pd.DataFrame(frame).to_parquet("edges.parquet")
    forms = [edges, set(edges), iter(edges), graph.edges, graph.edges(data=True), nx.MultiGraph(graph).edges]
    forms += [nx.to_dict_of_lists(graph), nx.to_dict_of_dicts(graph), np.array(edges).T, frame, "edges.parquet"]
    forms += [polars.DataFrame(frame), pyarrow.table(frame), networkit.nxadapter.nx2nk(graph)]
    for form in [*forms, rustworkx.networkx_converter(graph)]:
        assert edge_set(nm.as_network(form)) == spelled(edges), form


def test_no_library_is_imported_for_another_kind_of_object():
    script = "import sys, netmoments as nm; nm.as_network({1: [2], 2: [3]}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], text=True, capture_output=True, check=True).stdout
    assert not {"polars", "pyarrow", "networkit", "rustworkx", "networkx", "igraph"} & set(modules.split())


def test_missing_values_on_a_diagonal_are_ignored():
    for value in (np.nan, np.inf):
        assert nm.as_network([[value, 1, 0], [1, value, 1], [0, 1, value]]).n_edges == 2


def test_limits():
    for content in ("*Vertices +2000000000\n", "p edge 2000000000 0\n"):
        with pytest.raises(ValueError, match="limit"):
            read(content)
    with pytest.raises(ValueError, match="has lines for"):
        read("1000000 1\n2\n1\n", format="metis")
    banner = "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n"
    assert read(banner + "\n" * 100_000 + "% end").n_edges == 1


def test_formatted_cells_do_not_widen_a_sheet():
    from netmoments.readers.tables import workbook

    book = openpyxl.Workbook()
    for row in range(1, 200):
        book.active.append([row, row + 1])
        book.active.cell(row, 16_384).number_format = "0.00"
    book.save("wide.xlsx")
    assert workbook._last_column(zipfile.ZipFile(io.BytesIO(Path("wide.xlsx").read_bytes()))) == 2
    assert nm.read_network("wide.xlsx").n_edges == 199


def test_running_out_of_memory_is_not_blamed_on_the_file(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(zipfile, "ZipFile", exhausted)
    with pytest.raises(MemoryError):
        nm.read_network(EXPORTS / "netzschleuder.csv.zip")


def test_an_error_says_where_its_option_goes():
    with pytest.raises(ValueError, match=r"threshold=.*netmoments\.as_network"):
        nm.analyze(np.full((5, 5), 0.3))
