"""Edge lists and matrices as people save them."""

import io
import json
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from oracles import edge_set

import netmoments as nm
from netmoments.readers.tables.edges import bulk, reader, row_by_row

INPUTS = Path(__file__).parents[2] / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text())


def read(content, **options):
    return nm.read_network(io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options)


def pairs(text):
    return {frozenset(pair.split("-")) for pair in text.split(",")}


@pytest.mark.parametrize("name", EXPECTED)
def test_saved_forms(name):
    expected = EXPECTED[name]
    if "error" in expected:
        with pytest.raises(ValueError, match=expected["error"]):
            nm.read_network(INPUTS / name)
        return
    network = nm.read_network(INPUTS / name)
    found = network.n_nodes, network.n_edges, nm.estimate(network, "triangle").count
    assert found == (expected["n_nodes"], expected["edge"], expected["triangle"])
    assert ("1 self-loop dropped" in network.notes) == ("note" in expected)


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        ("1 2\r2 3\r", "1-2,2-3", None),
        ("1 2\t5\n2 3\t1\n3\t4 0\n1 4 2\n", "1-2,2-3,1-4", "weight 0 or less"),
        ("1 2 0,5\n2 3 0,25\n", "1-2,2-3", "weight"),
        ("1 2 # first\n# aside\n2 3\n", "1-2,2-3", None),
        ("1.0,2\n2.0,3\n3.0,1\n", "1-2,2-3,1-3", "7 and 7.0"),
        ("1.0E+00,2\n1.7E+03,1\n", "1-2,1700-1", "7 and 7.0"),
        ("Ash,Elm\nElm,Ash.\n", "Ash-Elm,Elm-Ash.", "look alike"),
        (",A,B,C\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b,b-c", None),
        ("A pp B\nB pd C\n", "A-B,B-C", "SIF"),
        ("*Vertices 3\n*Arcs\n1 2\n2 1\n2 3\n*Edges\n", "1-2,2-3", "either direction"),
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", "1-2,2-3", "mixed"),
        ("1.1 1.10\n1.10 2\n2 1.1\n", "1.1-1.10,1.10-2,2-1.1", None),
        ("#ai,#ml\n#ml,bob\nbob,#ai\n", "#ai-#ml,#ml-bob,bob-#ai", "read as nodes"),
        ("#source,target\na,b\nb,c\n", "a-b,b-c", None),
        ('"Lee; A",Kim\nKim,"O""Neil"\n', 'Lee; A-Kim,Kim-O"Neil', None),
        ('"from" "to"\n"1" "a b" "c"\n"2" "c" "d"\n', "a b-c,c-d", "not used"),
        (",0,1\n0,5,6\n1,6,7\n2,7,5\n3,7,8\n", "5-6,6-7,5-7,7-8", "not used"),
        ("Cat,Dog\nAnn,Bob\nBob,Cy\nCy,Di\nDi,Ann\nAnn,Cy\n", "Ann-Bob,Bob-Cy,Cy-Di,Di-Ann,Ann-Cy", "header=False"),
        ("sep=|\na|b\nb|c\n", "a-b,b-c", None),
        ("weight;to;from\n1;a;b\n0;b;c\n2;a;c\n", "a-b,a-c", "dropped"),
        ("person,friend\nAnn,Bob\nBob,Cy\n", "Ann-Bob,Bob-Cy", "header"),
        ("source,target\na,b\nsource,target\nb,c\n", "a-b,b-c", "repeat of the header"),
        ("n8,n9\nn1,n2\nn2,n3\nn3,n4\nn4,n5\nn5,n1\n", "n8-n9,n1-n2,n2-n3,n3-n4,n4-n5,n5-n1", None),
        ("% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n", "left 1-right 1,left 1-right 2,left 2-right 2", "two-mode"),
        ("5 5 3\n1 2\n2 3\n1 3\n", "1-2,2-3,1-3", "declared 5"),
        ("1 5\n5 1000000000000000000\n", "1-5,5-1000000000000000000", "gaps"),
        ("1 2 {}\n2 3 {'weight': np.float64(0.0)}\n3 4 {'kind': __import__('os')}\n", "1-2,3-4", "dropped"),
        ("é,b\ne\u0301,c\n", "é-b,é-c", None),
        ("a\tb\nb\tc\n".encode("utf-16-be"), "a-b,b-c", None),
        (",c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", "a-b,b-c", "order of the rows"),
        ("a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", "a-b,b-c", None),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b,b-c", None),
        ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b,b-c", None),
        ("id,7,8,9\n7,0,1,0\n8,1,0,1\n9,0,1,0\n", "7-8,8-9", None),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1,1-2", "first row"),
        ('"","X7","X8","X9"\n"7",0,1,0\n"8",1,0,1\n"9",0,1,0\n', "7-8,8-9", None),
        ("0\n1 0\n0 1 0\n0 0 1 0\n", "0-1,1-2,2-3", "triangle"),
        ("1\n0 1\n0 0 1\n", "0-1,1-2,2-3", "without its diagonal"),
        ("0 1 0 0\n0 1 0\n0 1\n0\n", "0-1,1-2,2-3", "triangle"),
        (",a,b,c\na,0\nb,1,0\nc,0,1,0\n", "a-b,b-c", "triangle"),
        ("0;0,5;0\n0,5;0;2\n0;2;0\n", "0-1,1-2", "weight"),
    ],
)
def test_dialects(content, edges, note):
    network = read(content)
    assert edge_set(network) == pairs(edges)
    assert note is None or note in " ".join(network.notes)


@pytest.mark.parametrize(
    ("content", "cause", "options", "n_edges"),
    [
        ("6 5\n1 2\n2 3\n3 4\n4 5\n5 6\n", "header=", {"header": False}, 5),
        ("0 1 5\n1 1 3\n0 2 4\n", "format=", {"format": "edgelist"}, 2),
        ("1 2 3\n2 3\n3 4 5 6\n4 5\n", "adjlist", {"format": "adjlist"}, 7),
        ("1 2 -1\n2 3 1\n", "threshold", {"threshold": 0}, 1),
        ("from,to,weight\na,b,\nb,c,2\n", "columns=", {"columns": ["from", "to"]}, 2),
        ("a:b\nb:c\n", "delimiter", {"delimiter": ":"}, 2),
    ],
)
def test_an_error_names_the_option_that_settles_it(content, cause, options, n_edges):
    with pytest.raises(ValueError, match=cause):
        read(content)
    assert read(content, **options).n_edges == n_edges


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("# Nodes: 1000000000000 Edges: 1\n1 2\n", "limit"),
        ("# Nodes: 5 Edges: 4\n1 2\n2 3\n", "truncated"),
        ("1 2\n2 3\n3 4\n4", "line 4"),
        ("a,b\nb,c\nc,\n", "line 3"),
        ('a,b\nb,"c\n', "quote"),
        ("from,to\na,b\nSmith, J,b\n", "line 3"),
        ("from,to\n1,2\n2,3\nTotal,2\n", "totals"),
        ("0,1,0\n1,0,\n0,1,0\n", "row 2, column 3"),
        ("0 1 0 0 0\n1 0 1 0 0\n0 1 0", "truncated"),
        ("0 1 0 0 0\n1 0 1 0 0\n0 1 0 0 0", "square"),
        (",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", "'x'"),
        (",a,b,c,d,e\n", "single row"),
        ("0,1,0\n1,0,1\n", "2 rows but 3 columns"),
        ("# only a comment\n", "empty"),
        (bytes(range(256)) * 4, "binary"),
        ("1 " * 10**7, "a line is over the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "extra", ["", "007 7\n", "x 1\n", "# aside\n", "+3 4\n", "2.0 9\n", f"{2**63} 1\n", f"{10**18} 1\n"]
)
@pytest.mark.parametrize("header", ["", "# Nodes: 400\nfrom to\n"])
def test_the_fast_path_reads_what_the_careful_one_does(monkeypatch, header, extra):
    body = "".join(f"{a} {b}\n" for a, b in np.random.default_rng(0).integers(300, size=(500, 2)))
    careful = read(header + body + extra)
    monkeypatch.setattr(reader, "_WORTH_A_KERNEL", 0)
    if not extra:
        monkeypatch.setattr(row_by_row, "read", None)
    fast = read(header + body + extra)
    assert (edge_set(fast), fast.n_nodes, fast.notes) == (edge_set(careful), careful.n_nodes, careful.notes)


def test_fuzzed_text_gives_a_network_or_a_clear_error():
    rng = random.Random(0)
    samples = [(INPUTS / name).read_bytes() for name in EXPECTED] + [b"3 2\n2\n1 3\n2\n", b"0\n1 0\n1 1 0\n"]
    pieces = [*(bytes([c]) for c in b',;\t \n\r"#%{}01-.e|\xff\0'), b"NA", b"\n\n", b"9" * 30, b"from,to\n", b"inf"]
    outcomes = set()
    for _ in range(4000):
        data = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 5)):
            at = rng.randint(0, len(data))
            data[at : at + rng.choice([0, 0, 1, 4, 30, 999])] = rng.choice([b"", *pieces])
        options = {"format": rng.choice([None] * 4 + ["edgelist", "matrix", "adjlist", "metis"])}
        try:
            network = read(bytes(data), header=rng.choice([None] * 4 + [True, False]), **options)
        except ValueError as error:
            assert any(word in str(error) for word in ("; ", "empty", "give a threshold")), (data, error)
            outcomes.add("refused")
        else:
            matrix = network.to_scipy()
            assert (matrix != matrix.T).nnz == matrix.trace() == 0
            assert len(network.labels) == network.n_nodes
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def test_the_fast_path_agrees_on_weights_and_under_fuzz(monkeypatch):
    def outcome(data, least_bytes, threshold):
        monkeypatch.setattr(reader, "_WORTH_A_KERNEL", least_bytes)
        try:
            network = read(data, threshold=threshold)
        except ValueError as error:
            return str(error)
        return edge_set(network), network.n_nodes, network.notes

    rng = random.Random(1)
    monkeypatch.setattr(bulk, "_BYTES_AT_A_TIME", 100)
    weights = ["0", "1", "0.3", "0.30000000000000004", "2.5e-01", "3e-1", "1.5E+2", ".5", "7."]
    for _ in range(1500):
        mark, end = rng.choice([",", " ", "\t", "; "]), rng.choice(["\n", "\r\n"])
        rows = [mark.join([str(rng.randrange(30)), str(rng.randrange(30)), rng.choice(weights)]) for _ in range(25)]
        data = bytearray(end.join(rows).encode())
        for _ in range(rng.randrange(3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randrange(2)] = bytes([rng.choice(b"0 \t\r\n,-.e#")])
        threshold = rng.choice([None, 0.3])
        assert outcome(bytes(data), 0, threshold) == outcome(bytes(data), 10**9, threshold), data


@pytest.mark.parametrize("option", [{}, {"threshold": 0.3}, {"density": 0.1}, {"directed": True}])
def test_the_fast_path_agrees_on_names_under_fuzz(monkeypatch, option):
    def outcome(data, least_bytes):
        monkeypatch.setattr(reader, "_WORTH_A_KERNEL", least_bytes)
        try:
            network = read(data, **option)
        except ValueError as error:
            return str(error)
        return list(network.labels), network.to_scipy().toarray().tolist(), network.notes, network.warnings

    careful_reads, careful = [], row_by_row.read
    monkeypatch.setattr(row_by_row, "read", lambda *given: careful_reads.append(1) or careful(*given))
    monkeypatch.setattr(bulk, "_BYTES_AT_A_TIME", 100)
    rng, trials = random.Random(2), 500
    names = ["ann", "Ann", "bo", "Zoë", "Zoe\u0308", "NA", "007", "7", "x#y", '"Li, Wu"', '"bo"', '" bo "', *"abcdefgh"]
    weights = ["1", "0.3", "0.30000000000000004", "3e-1", "1e5", "+4", "TRUE", "0"]
    pieces = [*b'0 \t\r\n,;"#%\x0c', *"\xa0\u200b", "\nsource,target,weight,type\n", "\nTotal,a,1,Directed", ",,"]
    for _ in range(trials):
        mark, end = rng.choice([",", " ", "\t", "; "]), rng.choice(["\n", "\r\n"])
        width, kinds = (
            rng.choice([2, 3, 4]),
            rng.choice([["Directed", "Undirected"], ["Undirected"], ["friend", "foe"]]),
        )
        # Where weights matter, a comma in one sends the whole file to the careful reader, so only some files have any.
        commas = rng.choice([[], [], [], [], [], [], ['"2,5"'], ['"1,200"']])
        rows = [[*rng.choices(names, k=2), rng.choice(weights + commas), rng.choice(kinds)] for _ in range(25)]
        text = end.join(mark.join(row[:width]) for row in [["source", "target", "weight", "type"], *rows])
        for _ in range(rng.choice([0, 1, 1, 2])):
            at, piece = rng.choice([len(text), *rng.choices(range(len(text)), k=5)]), rng.choice(pieces)
            text = text[:at] + (chr(piece) if isinstance(piece, int) else piece) + text[at + rng.randrange(2) :]
        assert outcome(text.encode(), 0) == outcome(text.encode(), 10**9), text
    assert len(careful_reads) < 1.6 * trials


@pytest.mark.parametrize("twin", [None, "NODE 17", "node  17.", "\uff4eode 17"])
def test_labels_that_look_alike_are_noticed_among_many(twin):
    network = read("".join(f"node {k},node {k + 1}\n" for k in range(30_000)) + f"{twin},node 5\n")
    assert any("look alike" in note for note in network.notes) == (twin is not None)
    assert network.n_nodes == 30_002


@pytest.mark.parametrize("name", ["k__Bacteria;p__{}", "a;{}|c", "{};x;y"])
def test_names_may_hold_semicolons_where_commas_are_the_delimiter(name):
    rows = "".join(f"{name.format(k)},{name.format((k + 1) % 9)}\n" for k in range(9))
    network = nm.read_network(io.StringIO("first,second\n" + rows), header=True)
    assert (network.labels, network.n_edges) == (tuple(map(name.format, range(9))), 9)
    assert any("delimiter=" in text for text in nm.read_network(io.StringIO(rows)).warnings)


@pytest.mark.parametrize("row", ["n{};n{};0,5", "Doe, {};Doe, {}", "n{};n{};1.000,5"])
def test_commas_in_numbers_and_names_leave_semicolons_the_delimiter(row):
    rows = "".join(row.format(k, (k + 1) % 9) + "\n" for k in range(9))
    network = nm.read_network(io.StringIO("Survey, 2020\n" + rows), columns=(0, 1))
    assert (network.n_nodes, network.n_edges, network.warnings) == (9, 9, ())


def test_a_matrix_may_have_semicolons_in_its_labels():
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda k: f"G{k};{k + 100}")
    network = nm.read_network(io.StringIO(nx.to_pandas_adjacency(graph, weight=None, dtype=int).to_csv()))
    assert (network.labels, network.n_edges) == (tuple(graph), 78)


def test_a_short_header_means_row_names_only_if_the_first_column_could_be_those():
    edges = list(nx.karate_club_graph().edges(data="weight"))
    unnamed_weight = "source,target\n" + "".join(f"{a},{b},{weight}\n" for a, b, weight in edges)
    for text in (unnamed_weight, "from,to,weight\nA,B,0,5\nB,C,1,5\nC,A,2,5\nC,D,0,2\n"):
        with pytest.raises(ValueError, match="name every column"):
            nm.read_network(io.StringIO(text))
    assert nm.read_network(io.StringIO(unnamed_weight), columns=("source", "target")).n_edges == 78
    of_r = "source,target\n" + "".join(f"{k},{a},{b}\n" for k, (a, b, _) in enumerate(edges, 1))
    network = nm.read_network(io.StringIO(of_r))
    assert (network.n_edges, network.warnings) == (78, ())
    assert "row names" in nm.read_network(io.StringIO("from,to\na,b,7\nb,c,7\nc,d,8\nd,a,9\n")).warnings[0]


def test_tuples_without_quotes_are_refused():
    with pytest.raises(ValueError, match="tuples"):
        nm.read_network(io.StringIO("\n".join(nx.generate_edgelist(nx.grid_2d_graph(4, 4), data=False))))
