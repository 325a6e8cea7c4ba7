"""A matrix with gaps, a list with gaps, the silent nodes and the tested pairs all describe one network."""

import io
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import netmoments as nm

MOTIFS = {
    "undirected": ["edge", "vshape", "triangle"],
    "directed": ["arc", "mutual", "ffl"],
    "two_mode": ["edge", "row_wedge", "butterfly"],
}


def draw_matrix(rng, kind):
    n = int(rng.integers(14, 22))
    matrix = (rng.random((n, n + 3 * (kind == "two_mode"))) < 0.45).astype(float)
    if kind != "two_mode":
        np.fill_diagonal(matrix, 0)
    return np.triu(matrix) + np.triu(matrix).T if kind == "undirected" else matrix


def rows_of(matrix, is_listed, kind):
    """A list of these cells, with each undirected pair once."""
    if kind != "two_mode":
        is_listed = np.triu(is_listed, 1) if kind == "undirected" else is_listed & ~np.eye(len(matrix), dtype=bool)
    sources, targets = is_listed.nonzero()
    second = "c" if kind == "two_mode" else "v"
    ends = {"source": [f"v{i}" for i in sources], "target": [f"{second}{j}" for j in targets]}
    return pd.DataFrame(ends | {"weight": matrix[sources, targets]})


def numbers_of(network, kind):
    rows = nm.analyze(network, MOTIFS[kind]).values()
    return [value for row in rows for value in (row.estimate, row.standard_error)]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", MOTIFS)
def test_every_way_to_name_unknown_pairs_agrees(kind, seed, tmp_path):
    rng = np.random.default_rng(seed)
    matrix = draw_matrix(rng, kind)
    is_unknown = rng.random(matrix.shape) < 0.2
    is_unknown = np.triu(is_unknown, 1) | np.triu(is_unknown, 1).T if kind == "undirected" else is_unknown
    matrix[is_unknown] = np.nan
    options = {} if kind == "undirected" else {kind: True}
    expected = pytest.approx(numbers_of(nm.as_network(matrix, missing="unknown", **options), kind))
    edges = rows_of(matrix, matrix == 1, kind)[["source", "target"]]
    tested = rows_of(matrix, ~is_unknown, kind)
    tested[["source", "target"]].to_csv(tmp_path / "tested.csv", index=False)
    rows_of(matrix, matrix != 0, kind).to_csv(tmp_path / "gaps.csv", index=False, na_rep="NA")
    networks = [
        nm.as_network(tested, tested_pairs=True, **options),
        nm.as_network(edges, tested_pairs=tested[["source", "target"]], **options),
        nm.as_network(edges, tested_pairs=tmp_path / "tested.csv", **options),
        nm.as_network(np.nan_to_num(matrix), tested_pairs=~is_unknown, **options),
        nm.read_network(tmp_path / "gaps.csv", missing="unknown", **options),
    ]
    for network in networks:
        assert numbers_of(network, kind) == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", MOTIFS)
def test_every_way_to_name_silent_nodes_agrees(kind, seed, tmp_path):
    rng = np.random.default_rng(seed)
    matrix = draw_matrix(rng, kind)
    silent = rng.choice(len(matrix), 4, replace=False)
    matrix[silent] = np.nan
    options = {} if kind == "undirected" else {kind: True}
    network = nm.as_network(matrix, missing="unknown", **options)
    assert network.shape == matrix.shape
    expected = pytest.approx(numbers_of(network, kind))
    reports = rows_of(matrix, matrix == 1, "directed" if kind == "undirected" else kind)[["source", "target"]]
    names = [f"v{node}" for node in silent]
    blanks = pd.concat([reports, pd.DataFrame({"source": names, "target": None})])
    blanks.to_csv(tmp_path / "survey.csv", index=False, na_rep="NA")
    assert numbers_of(nm.read_network(tmp_path / "survey.csv", missing="unknown", **options), kind) == expected
    (tmp_path / "silent.txt").write_text("\n".join(names))
    assert numbers_of(nm.as_network(reports, silent_nodes=tmp_path / "silent.txt", **options), kind) == expected
    if kind != "two_mode":  # where a position names a row and a column
        assert numbers_of(nm.as_network(np.nan_to_num(matrix), silent_nodes=silent, **options), kind) == expected


@pytest.mark.parametrize("symmetrize", ["either", "mutual"])
def test_a_pair_that_was_tested_one_way_is_unknown_if_the_two_ways_can_disagree(symmetrize):
    rng = np.random.default_rng(0)
    arcs = draw_matrix(rng, "directed")
    is_tested = rng.random(arcs.shape) < 0.7
    with_gaps = nm.as_network(np.where(is_tested, arcs, np.nan), missing="unknown", symmetrize=symmetrize)
    rows = rows_of(arcs, is_tested, "directed")
    networks = [
        nm.as_network(arcs * is_tested, tested_pairs=is_tested, symmetrize=symmetrize),
        nm.as_network(rows, tested_pairs=True, symmetrize=symmetrize),
        nm.as_network(rows[rows.weight > 0], tested_pairs=rows[["source", "target"]], symmetrize=symmetrize),
    ]
    for network in networks:
        assert numbers_of(network, "undirected") == pytest.approx(numbers_of(with_gaps, "undirected"))


def test_tested_rows_and_columns_without_an_edge_are_nodes():
    tested = [(bait, prey) for bait in "abc" for prey in "xyz"][:-1]
    network = nm.as_network([("b", "y"), ("a", "y")], two_mode=True, tested_pairs=tested)
    assert network.shape == (3, 3)
    assert nm.estimate(network, "edge").estimate == pytest.approx(2 / 8)
    assert {network.labels[3 + column] for column in network.to_scipy().tocoo().col} == {"y"}


def test_silent_nodes_that_nobody_names_get_a_warning():
    matrix = draw_matrix(np.random.default_rng(0), "undirected")
    matrix[:5, :5] = 0
    assert not nm.as_network(matrix, silent_nodes=range(5)).warnings
    matrix[:5] = matrix[:, :5] = 0
    assert "No node names a silent one" in nm.as_network(matrix, silent_nodes=range(5)).warnings[0]


def test_the_arcs_into_a_silent_node_count():
    matrix = np.array([[0, 1, 1], [0, 0, 1], [np.nan] * 3])
    network = nm.as_network(matrix, directed=True, missing="unknown")
    assert (network.n_nodes, network.n_edges) == (3, 3)
    assert network.pairs_observed == pytest.approx(4 / 6)


def test_an_edge_is_not_kept_where_its_absence_would_be_unknown():
    """Node 3 is silent, and 0 and 1 disagree, so "no edge" needs two reports."""
    matrix = np.array([[0, 1, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0], [np.nan] * 4])
    network = nm.as_network(matrix, missing="unknown")
    assert network.n_edges == 2
    assert network.pairs_observed == pytest.approx(3 / 6)


def test_silent_nodes_of_a_large_network_need_no_square_array():
    ends = np.random.default_rng(0).integers(20_000, size=(60_000, 2))
    ends = ends[ends[:, 0] % 5 > 0]
    options = {"format": "edgelist", "directed": True, "n_nodes": 20_000, "silent_nodes": range(0, 20_000, 5)}
    nm.analyze(nm.as_network(ends, **options), ["arc", "chain"])  # the kernels are compiled outside the measurement
    tracemalloc.start()
    try:
        report = nm.analyze(nm.as_network(ends, **options), ["arc", "chain"])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20_000**2 / 8
    assert report["arc"].estimate == pytest.approx(2 * 60_000 / 20_000**2, rel=0.02)


def test_a_tie_to_an_unknown_node_beside_others_is_refused():
    with pytest.raises(ValueError, match="unknown node beside others"):
        nm.read_network(io.StringIO("from,to\na,b\nb,c\na,NA\n"), missing="unknown")


PATH = [("a", "b"), ("b", "c"), ("c", "d")]


@pytest.mark.parametrize(
    "data, options, words",
    [
        (PATH, {"directed": True, "silent_nodes": ["a"]}, "only by a silent node"),
        (PATH, {"silent_nodes": [True, False, False, False]}, "no mask"),
        (PATH, {"tested_pairs": [("a", "b"), ("a", "c"), ("b", "c")]}, "on no pair of tested_pairs="),
        (PATH, {"silent_nodes": [1, 0, 0, 0]}, "no mask"),
        (PATH, {"tested_pairs": [(*pair, 1) for pair in PATH] + [("a", "d", 0)]}, "untested or without an edge"),
        ([*PATH, ("b", "a")], {"edges_seen": 0.5, "symmetrize": "mutual"}, "square of that chance"),
        (PATH, {"tested_pairs": PATH}, "every tested pair is an edge"),
        (PATH, {"tested_pairs": True}, "a row for each tested pair"),
        (PATH, {"silent_nodes": ["e"], "missing": "drop"}, "missing="),
        (pd.DataFrame([*PATH, ("a", None)], columns=["from", "to"]), {"missing": "unknown"}, "silent_nodes="),
        (np.ones((4, 4)) - np.eye(4), {"silent_nodes": [9]}, "no node of the network"),
        (np.full((4, 4), np.nan), {"missing": "unknown"}, "no pair of nodes was observed"),
        (PATH, {"edges_seen": 1.5}, "at most 1"),
    ],
)
def test_contradictions_are_refused(data, options, words):
    with pytest.raises(ValueError, match=words):
        nm.as_network(data, **options)


@pytest.mark.parametrize("seed", range(12))
def test_a_list_of_ordered_pairs_reads_as_its_matrix_does_without_directions(seed):
    """The two directions agree, or disagree, or are never both edges. Whole rows are missing, or single cells."""
    rng = np.random.default_rng(seed)
    arcs = draw_matrix(rng, "undirected" if seed % 3 == 0 else "directed")
    if seed % 3 == 2:
        arcs *= 1 - arcs.T
    is_known = (
        rng.random(arcs.shape) < 0.8 if seed % 2 else np.broadcast_to(rng.random((len(arcs), 1)) < 0.7, arcs.shape)
    )
    matrix = np.where(is_known, arcs, np.nan)
    expected = pytest.approx(numbers_of(nm.as_network(matrix, missing="unknown"), "undirected"))
    for is_listed in (np.ones(arcs.shape, bool), matrix != 0):
        network = nm.as_network(rows_of(matrix, is_listed, "directed"), missing="unknown")
        assert numbers_of(network, "undirected") == expected
    if seed % 3 and seed % 2:
        network = nm.as_network(rows_of(arcs, is_known, "directed"), tested_pairs=True)
        assert numbers_of(network, "undirected") == expected


def test_unknown_pairs_that_are_listed_once_beside_edges_that_are_listed_twice_stay_unknown():
    matrix = draw_matrix(np.random.default_rng(0), "undirected")
    matrix[0] = np.nan
    matrix[1:, 0] = 0
    network = nm.as_network(rows_of(matrix, matrix != 0, "directed"), missing="unknown")
    assert network.pairs_observed == pytest.approx(1 - 2 / len(matrix))


def test_tests_in_both_directions_beside_edges_in_one_are_refused():
    tested = [("a", "b"), ("b", "a"), ("b", "c"), ("a", "c")]
    with pytest.raises(ValueError, match="list each tested pair once"):
        nm.as_network([("a", "b")], tested_pairs=tested)


def test_options_that_can_be_read_only_once_serve_every_network():
    rng = np.random.default_rng(0)
    silent = [0, 1, 2]
    matrices = [(rng.random((12, 12)) < 0.5) * (np.arange(12) > 2)[:, None] * (1 - np.eye(12)) for _ in range(3)]
    tested = [(i, j) for i in range(3, 12) for j in range(12) if i != j]

    def densities(**options):
        return nm.analyze_many(matrices, "arc", directed=True, **options).to_frame()["estimate"].tolist()

    expected = pytest.approx([matrix.sum() / len(tested) * 2 for matrix in matrices])
    assert densities(silent_nodes=iter(silent)) == expected
    assert densities(silent_nodes=io.StringIO("0\n1\n2\n")) == expected
    assert densities(tested_pairs=iter(tested)) == expected
    assert densities(tested_pairs=io.StringIO("".join(f"{i},{j}\n" for i, j in tested))) == expected


@pytest.mark.parametrize("heading", ["", "name\n"])
def test_a_file_of_silent_nodes_may_have_blanks_in_its_names(heading):
    arcs = [("Cy Young", "Ann Lee"), ("Cy Young", "Bob Ray"), ("Di Fox", "Cy Young")]
    network = nm.as_network(arcs, directed=True, silent_nodes=io.StringIO(f"{heading}Ann Lee\nBob Ray\n"))
    assert (network.n_nodes, network.pairs_observed) == (4, 0.5)


def test_tested_pairs_may_be_an_array_of_names():
    tested = np.array([["a", "b"], ["b", "c"], ["c", "d"]])
    assert nm.as_network([("a", "b")], tested_pairs=tested).pairs_observed == 0.5


@pytest.mark.parametrize("no", [False, 0, "no"])
def test_a_graph_of_tested_pairs_with_marks_on_them_is_refused(no):
    import networkx as nx

    tested = nx.Graph([("a", "b", {"tested": 1}), ("b", "c", {"tested": no}), ("a", "c", {"tested": 1})])
    with pytest.raises(ValueError, match="may mean untested"):
        nm.as_network([("a", "b")], tested_pairs=tested)


@pytest.mark.parametrize("silent", [{0: [1], 1: [2]}, [[1], [2]]])
def test_silent_nodes_for_each_network_are_refused(silent):
    with pytest.raises(ValueError, match="holds for every network"):
        nm.analyze_many([np.zeros((5, 5))] * 2, silent_nodes=silent)


def test_where_beside_a_table_of_tested_pairs_gets_a_warning():
    hits = pd.DataFrame({"source": list("ab"), "target": list("bc"), "screen": ["x", "y"]})
    tested = [("a", "b"), ("b", "c"), ("a", "c")]
    assert any("where=" in text for text in nm.as_network(hits, where={"screen": "x"}, tested_pairs=tested).warnings)
    assert not nm.as_network(hits, where={"screen": "x"}, tested_pairs=nm.as_network(tested)).warnings


@pytest.mark.parametrize("ties", [[1, 0, 1], [1, np.nan, 1]])
def test_unknown_pairs_in_one_of_several_columns_of_numbers_must_be_named(ties):
    roster = pd.DataFrame({"ego": list("abc"), "alter": list("bca"), "tie": ties, "age": [11, 12, 11]})
    with pytest.raises(ValueError, match="columns="):
        nm.as_network(roster, missing="unknown")
    assert nm.as_network(roster, missing="unknown", columns=("ego", "alter", "tie")).n_edges == 2


ROSTER = pd.DataFrame({"ego": list("aabbcc"), "alter": list("bcacab"), "friend": [1, 0, 1, 1, np.nan, np.nan]})


@pytest.mark.parametrize(
    ("roster", "options", "words"),
    [
        (ROSTER, {"where": {"friend": 1}}, "'friend' has missing values"),
        (ROSTER.assign(strength=[2, 0, 3, 1, 0, 0]), {}, "'friend' has missing values"),
        (ROSTER.assign(friend=ROSTER.friend.map({1: "Y", 0: "N"})), {}, "'friend' has missing values"),
        (ROSTER.drop(columns="friend").assign(years=[2, np.nan, 3, 1, 4, 4]), {}, "only lacks that value"),
        (ROSTER, {}, None),
        (ROSTER.assign(friend=[2, 0, 3, 1, np.nan, np.nan]), {}, None),
    ],
)
def test_gaps_in_another_column_than_that_of_the_ties_get_a_warning(roster, options, words):
    for source in (roster, io.StringIO(roster.to_csv(index=False, na_rep="NA"))):
        warnings = nm.as_network(source, directed=True, missing="unknown", **options).warnings
        of_gaps = [text for text in warnings if "unknown pair" in text]
        assert any(words in text for text in of_gaps) if words else not of_gaps


def test_whole_numbers_that_a_gap_has_made_decimals_are_the_same_nodes():
    rows = "ego,alter\n101,102.0\n102,103.0\n101,103.0\n103,NA\n"
    network = nm.read_network(io.StringIO(rows), directed=True, missing="unknown")
    assert (network.n_nodes, network.pairs_observed) == (3, pytest.approx(2 / 3))


NOMINATIONS = "ego,alter\n101,102\n102,103\n101,103\n103,NA\n"


@pytest.mark.parametrize("options", [{"n_nodes": 5}, {"nodes": [101, 102, 103, 104, 105]}])
def test_an_unknown_end_is_none_of_the_nodes_that_are_counted_or_listed(options):
    network = nm.read_network(io.StringIO(NOMINATIONS), directed=True, missing="unknown", **options)
    assert (network.n_nodes, network.pairs_observed) == (5, pytest.approx(4 / 5))


def test_an_unknown_end_is_none_of_the_columns_that_are_counted():
    visits = io.StringIO("bee,plant\na,x\nb,x\nb,y\nc,NA\n")
    network = nm.read_network(visits, two_mode=True, missing="unknown", n_nodes=(4, 3))
    assert (network.shape, network.pairs_observed) == ((4, 3), 0.75)


def test_every_way_to_write_an_unknown_end_agrees():
    with_weights = "ego,alter,weight\n101,102,1\n102,103,2\n101,103,1\n103,-99,-99\n"
    networks = [
        nm.read_network(io.StringIO(with_weights), directed=True, missing="unknown", na_values=[-99]),
        nm.as_network(
            pd.read_csv(io.StringIO(NOMINATIONS)).astype(object).fillna("?"), directed=True, missing="unknown"
        ),
    ]
    assert [(network.n_nodes, network.pairs_observed) for network in networks] == [(3, pytest.approx(2 / 3))] * 2


def test_where_that_drops_the_rows_of_silent_nodes_gets_a_warning():
    rows = io.StringIO("ego,alter,tie\na,b,friend\nb,c,friend\na,c,foe\nc,NA,NA\n")
    network = nm.read_network(rows, directed=True, missing="unknown", where={"tie": "friend"})
    assert any("silent nodes" in warning for warning in network.warnings)


@pytest.mark.parametrize("last_rows", ["5,NA,NA\n9,NA,NA\n", "5,NA,NA\nNA,?,NA\n"])
def test_a_row_of_two_codes_or_an_id_that_is_a_code_keeps_no_silent_node(last_rows):
    rows = io.StringIO(f"source,target,weight\n1,2,1\n2,3,2\n3,1,1\n1,5,1\n{last_rows}")
    network = nm.read_network(rows, directed=True, missing="drop", na_values=[9])
    assert (network.n_nodes, network.n_edges) == (3, 3)


def test_a_code_that_is_also_the_id_of_a_row_gets_a_warning():
    rows = io.StringIO("person,club\n1,1\n2,1\n2,2\n99,2\n3,99\n")
    network = nm.read_network(rows, two_mode=True, missing="absent", na_values=[99])
    assert any("first column" in warning for warning in network.warnings)


@pytest.mark.parametrize("missing", ["unknown", "drop"])
def test_where_that_drops_rows_with_a_code_gets_a_warning(missing):
    rows = io.StringIO("source,target,rank\n1,2,1\n2,3,1\n1,3,2\n3,99,99\n")
    network = nm.read_network(rows, directed=True, missing=missing, na_values=[99], where={"rank": 1})
    assert any("silent nodes" in warning for warning in network.warnings)


def test_isolated_nodes_may_be_added_where_no_code_occurs():
    rows = io.StringIO("source,target\n1,2\n2,3\n1,3\n")
    assert nm.read_network(rows, missing="unknown", na_values=[99], n_nodes=4).n_nodes == 4


def test_a_code_that_stays_a_node_gets_a_warning():
    import networkx as nx

    arcs = [(1, 2), (2, 3), (1, 3), (3, 99)]
    with_a_rank = io.StringIO("source,target,weight\n1,2,1\n2,3,1\n3,99,99\n1,99,3\n")
    padded = io.StringIO("".join(f"{source:03},{target:03}\n" for source, target in arcs))
    for source in (with_a_rank, nx.DiGraph(arcs), padded):
        network = nm.as_network(source, directed=True, missing="unknown", na_values=[99])
        assert any("is read as a node" in warning for warning in network.warnings)


def test_a_listed_node_without_an_edge_is_no_code():
    rows = io.StringIO("source,target,weight\n1,2,1\n2,3,1\n3,NA,9\n")
    assert nm.read_network(rows, directed=True, missing="unknown", na_values=[9], nodes=[1, 2, 3, 9]).n_nodes == 4


def test_where_that_leaves_nothing_unknown_gets_a_warning():
    rows = io.StringIO("source,target,rank\n1,2,1\n2,3,1\n1,3,1\n3,NA,0\n")
    network = nm.read_network(rows, directed=True, missing="unknown", where={"rank": 1})
    assert any("silent nodes" in warning for warning in network.warnings)


def test_gaps_that_a_container_cannot_show_get_a_warning():
    import networkx as nx

    options = {"directed": True, "missing": "unknown"}
    graph = nx.DiGraph([(u, v, {"tie": 9 if u == 2 else 1}) for u in range(3) for v in range(3) if u != v])
    assert any("attribute" in text for text in nm.as_network(graph, na_values=[9], **options).warnings)
    assert any("unknown end" in text for text in nm.as_network({1: [2], 2: [1, 3], 3: [np.nan]}, **options).warnings)
    neighbours = io.StringIO("1 2 3\n2 1\n3 NA\n")
    assert any("silent_nodes=" in text for text in nm.read_network(neighbours, format="adjlist", **options).warnings)
