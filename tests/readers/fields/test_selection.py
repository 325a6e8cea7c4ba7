"""`where=` chooses rows, and changes neither what a cell means nor which columns hold the ends and the weights."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm

NAMES_OF_ENDS = [("roi1", "roi2"), ("pre", "post"), ("bodyId_pre", "bodyId_post"), ("TF", "gene"), ("i", "j")]


def edges_of(network):
    rows, columns = network.to_scipy().nonzero()
    return {frozenset([str(network.labels[i]), str(network.labels[j])]) for i, j in zip(rows, columns, strict=True)}


@pytest.mark.parametrize("seed", range(60))
def test_codes_that_lead_a_table_are_not_taken_for_its_ends(seed):
    rng = np.random.default_rng(seed)
    n_subjects, n_sessions = rng.integers(2, 6, size=2)
    n_nodes, n_edges = [(12, 4), (30, 40), (80, 300)][rng.integers(3)]
    label = [str, "R{}".format][rng.integers(2)]
    ends = NAMES_OF_ENDS[rng.integers(len(NAMES_OF_ENDS))]
    rows = [
        (subject + 1, session + 1, label(u), label(v), rng.integers(100, 900))
        for subject in range(n_subjects)
        for session in range(n_sessions)
        for u, v in nx.gnm_random_graph(n_nodes, n_edges, seed=int(rng.integers(10**6))).edges
    ]
    table = pd.DataFrame(rows, columns=["subject", "session", *ends, "n"])
    where = {"subject": 2, "session": 1} if rng.random() < 0.6 else None
    kept = table.query("subject == 2 and session == 1") if where else table
    source = table if rng.random() < 0.5 else io.StringIO(table.to_csv(index=False))
    try:
        network = nm.as_network(source, weighted="n", where=where)
    except ValueError as error:
        assert "columns=" in str(error)
    else:
        assert edges_of(network) == set(map(frozenset, kept[list(ends)].to_numpy()))


def test_where_may_choose_by_an_end():
    table = pd.DataFrame({"TF": list("aabbc"), "gene": list("bcdec"), "tissue": list("xyxyx")})
    assert edges_of(nm.as_network(table, where={"TF": "a"})) == {frozenset("ab"), frozenset("ac")}


@pytest.mark.parametrize(("cell", "elsewhere", "value"), [("1,200", "0,5", 1.2), ("1.200", "1.200.000", 1200)])
def test_the_rows_that_are_left_out_still_show_how_numbers_are_written(cell, elsewhere, value):
    rows = [("A", "B", "x", cell), ("B", "C", "x", "950" if "," in cell else "7"), ("A", "C", "y", elsewhere)]
    table = pd.DataFrame(rows, columns=["source", "target", "kind", "weight"])
    graph = nx.from_pandas_edgelist(table, edge_attr=True)
    for source in (io.StringIO(table.to_csv(sep=";", index=False)), table, graph):
        assert nm.as_network(source, weighted=True, where={"kind": "x"}).to_scipy()[0, 1] == value


def test_the_column_that_chooses_the_rows_is_no_weight():
    text = "source,target,school\na,b,7\na,b,7\nb,c,7\nc,d,0\n"
    counted = nm.read_network(io.StringIO(text), weighted=True, where={"school": 7})
    assert sorted(set(counted.to_scipy().data)) == [1, 2]
    assert "'school' is not used" in counted.warnings[0]
    assert nm.read_network(io.StringIO(text), where={"school": 0}).n_edges == 1


@pytest.mark.parametrize("ends", [("region_a", "region_b"), ("row", "col"), ("pre", "post")])
@pytest.mark.parametrize("with_index", [False, True])
def test_names_that_make_a_pair_are_the_ends_behind_codes(ends, with_index):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.integers(1, 20, (300, 5)), columns=["wave", "subject", *ends, "count"])
    table = table[table[ends[0]] != table[ends[1]]]
    network = nm.read_network(io.StringIO(table.to_csv(index=with_index)), weighted="count")
    assert edges_of(network) == set(map(frozenset, table[list(ends)].astype(str).to_numpy()))


@pytest.mark.parametrize(("code", "is_warned"), [("treated", True), ("school", True), ("count", False)])
def test_a_code_that_is_taken_for_the_weight_is_warned_of(code, is_warned):
    values = [True, False, True, True] if code == "treated" else [7, 7, 12, 12]
    table = pd.DataFrame({code: values, "ego": list("abcd"), "alter": list("bcda")})
    assert any("is a guess" in text for text in nm.as_network(table, weighted=True).warnings) == is_warned


@pytest.mark.parametrize("suffix", ["csv", "xlsx", None])
@pytest.mark.parametrize("is_merged", [False, True])
def test_rows_left_out_for_an_empty_cell_are_warned_of(suffix, is_merged, tmp_path):
    rows = [("advice" if row < 4 else "friend", f"n{row}", f"n{row + 1}") for row in range(8)]
    frame = pd.DataFrame(rows, columns=["layer", "source", "target"])
    if is_merged:
        frame["layer"] = frame["layer"].mask(frame["layer"].duplicated())
    path = tmp_path / f"edges.{suffix}"
    if suffix:
        (frame.to_csv if suffix == "csv" else frame.to_excel)(path, index=False)

    def warnings(wanted):
        options = {"where": {"layer": wanted}}
        return (nm.read_network(path, **options) if suffix else nm.as_network(frame, **options)).warnings

    assert any("merged cells" in warning for warning in warnings("advice")) == is_merged
    assert not any("merged cells" in warning for warning in warnings(["advice", None]))


@pytest.mark.parametrize("seed", range(40))
def test_a_column_of_signs_before_the_ends_is_never_silently_an_end(seed):
    rng = np.random.default_rng(seed)
    n_rows = rng.choice([12, 20, 40, 100])
    pairs = rng.permutation([(i, j) for i in range(1, 41) for j in range(1, 41) if i != j])[:n_rows]
    names = [("pre", "post"), ("giver", "taker")][seed % 2]
    effects = rng.choice([["activation", "inhibition"], [1, 2]][rng.integers(2)], n_rows)
    frame = pd.DataFrame(
        {"effect": effects, "count": rng.integers(1, 10, n_rows)} | dict(zip(names, pairs.T, strict=True))
    )
    try:
        network = nm.as_network(frame, directed=True, weighted="count")
    except ValueError as error:
        assert seed % 2
        assert "columns=(2, 3)" in str(error)
    else:
        is_right = f"'{names[0]}' → '{names[1]}'" in network.notes[0]
        assert is_right or (seed % 2 and any("'taker' unused" in warning for warning in network.warnings))


@pytest.mark.parametrize("wanted", [["x", "x"], [1, 1.0], [None, None], [0.1, 0.1]])
def test_a_value_that_is_listed_twice_is_not_missed(wanted):
    edges = pd.DataFrame({"source": list("abc"), "target": list("bca"), "kind": [wanted[0], wanted[0], 7]})
    network = nm.as_network(edges, where={"kind": wanted})
    assert (network.n_edges, network.warnings) == (2, ())
