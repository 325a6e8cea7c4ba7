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
