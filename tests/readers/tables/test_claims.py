"""A table is read as the one network that explains all of it, or refused."""

import ast
import contextlib
import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from dressing import KINDS, dressed, is_right
from oracles import edge_set

import netmoments as nm

TABLES = Path(__file__).parents[2] / "tables"
EXPECTED = json.loads((TABLES / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_saved_tables(name):
    expected = EXPECTED[name]
    if "call" in expected:
        reports = nm.analyze_many(TABLES / name, "vshape", **expected["options"])
        sizes = [(network["n_nodes"], network["n_edges"]) for network in reports.to_dict()["networks"]]
        assert sizes == [(expected["n_nodes"], expected["n_edges"])] * expected["n_networks"]
        return
    try:
        network = nm.read_network(TABLES / name, **expected["options"])
    except ValueError as error:
        assert expected.get("or_error", "no error") in str(error).partition(f"{name}: ")[2]
        return
    assert (network.n_nodes, network.n_edges) == (expected["n_nodes"], expected["n_edges"])
    assert list(network.shape) == expected.get("shape", list(network.shape))
    for motif, count in expected.get("counts", {}).items():
        assert nm.estimate(network, motif).count == count
    if "edge" in expected:
        assert network.to_scipy()[tuple(list(map(str, network.labels)).index(end) for end in expected["edge"])]


def read(text, **options):
    return nm.read_network(io.StringIO(text), **options)


@pytest.mark.parametrize("kind", KINDS)
def test_a_dressed_table_reads_rightly_or_is_refused(kind):
    refused, trials = 0, 250
    for seed in range(trials):
        table = dressed(kind, seed)
        try:
            network = read(table.text, **table.options)
        except ValueError as error:
            assert re.search(r"give |mend it|remove it", str(error)), (seed, table.parts)
            refused += 1
        else:
            assert is_right(network, table), (seed, table.parts, network.notes)
    assert refused < 0.08 * trials


@pytest.mark.parametrize("kind", ["list", "two-mode list"])
def test_the_note_shows_the_very_columns_to_pass(kind):
    for seed in range(60):
        table = dressed(kind, seed)
        notes = ""
        with contextlib.suppress(ValueError):
            notes = " ".join(read(table.text, **table.options).notes)
        if shown := re.search(r"that is columns=(\(.*?\))", notes):
            assert is_right(read(table.text, columns=ast.literal_eval(shown[1]), **table.options), table)


@pytest.mark.parametrize(
    "names", ["to_account,from_account", "AccountTo,AccountFrom", "toacc,fromacc", "dst ip,src ip"]
)
def test_names_show_the_direction(names):
    network = read(f"{names}\nb,a\nc,a\n", directed=True)
    assert network.to_scipy().sum(axis=1)[list(network.labels).index("a")] == 2


def test_a_guessed_direction_is_said():
    assert "columns=('citing', 'cited') would reverse" in " ".join(
        read("cited,citing\nb,a\nc,a\n", directed=True).notes
    )


def test_subtotals_are_left_out_and_a_firm_called_total_is_not():
    rows = "a,1,0,2\nb,0,3,0\nA Total,1,3,2\nc,4,0,0\nd,1,0,1\nB Total,5,0,1\nGrand Total,6,3,3\n"
    assert read(",x1,x2,x3\n" + rows, two_mode=True).shape == (4, 3)
    firms = read(",p,q,r,s\nShell,1,0,1,0\nTotal,0,1,1,0\nEni,1,0,0,1\n", two_mode=True)
    assert firms.shape == (3, 4)
    assert "'Total' is read as a node" in firms.warnings[0]


EDGES = pd.DataFrame([("a", "b", 1), ("a", "b", 2), ("b", "c", 5), ("c", "d", 1), ("a", "d", 2)], columns=list("uvw"))


@pytest.mark.parametrize("names", [["source", "target"], ["u", "v"]])
def test_ends_in_an_index(names):
    groups = EDGES.set_axis([*names, "w"], axis=1).groupby(names)
    summary = groups.agg(["sum", "count"])
    summary.to_parquet("summary.parquet")
    for form in (summary, "summary.parquet", groups.size(), groups.sum(), groups.w.agg(["sum", "count"])):
        assert edge_set(nm.as_network(form)) == set(map(frozenset, ["ab", "bc", "cd", "ad"]))


def test_other_frames():
    import polars
    import pyarrow

    with pytest.raises(ValueError, match="missing label"):
        nm.as_network(pyarrow.table({"source": pyarrow.array(["a", None]).dictionary_encode(), "target": ["b", "c"]}))
    matrix = pd.DataFrame([[0, 1, 0], [1, 0, 1], [0, 1, 0]], list("abc"), list("abc"))
    assert edge_set(nm.as_network(pyarrow.Table.from_pandas(matrix))) == {frozenset("ab"), frozenset("bc")}
    nested = polars.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "more": [{"x": 1, "y": 2}, {"x": 3, "y": 4}]})
    assert nm.as_network(nested).n_edges == 2
    assert nm.as_network(pd.crosstab(EDGES.u, EDGES.v, margins=True), two_mode=True).shape == (3, 3)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array, pd.DataFrame, lambda m: m.astype(float)])
def test_a_single_precision_weight_is_not_above_its_own_threshold(form):
    matrix = np.full((5, 5), 0.3, np.float32)
    matrix[0, 1] = matrix[1, 0] = 0.31
    assert nm.as_network(form(matrix), threshold=0.3).n_edges == 1


@pytest.mark.parametrize("top", ["", "*Vertices 3\n*Matrix\n", "dl n=3\ndata:\n"])
def test_a_negative_threshold_means_one_thing(top):
    network = read(top + "0 0.5 -0.4\n0.5 0 0\n-0.4 0 0\n", threshold=-0.1)
    assert network.to_scipy().toarray().tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


RING = "Ann,0,1,1,0,1/Bob,0,0,1,0,1/Cy,0,0,0,1,1/Dee,1,0,0,0,1"
BEES = ",Apis mellifera,Bombus terrestris,Osmia rufa,Halictus sp"
MELTED = [f"{k + 1},{k % 12 + 1},{k // 12 + 1},{int(k % 5 == 0)}" for k in range(96)]
ARCS = [f"{k + 1},{k % 7 + 1},{(k * 3) % 5 + 8},1" for k in range(20)]


@pytest.mark.parametrize(
    ("rows", "options", "shape", "n_edges"),
    [
        (f"a,Ann,Bob,Cy,Dee,All/{RING}/All,1,1,1,1,1", {"directed": True}, (4, 4), 5),
        (
            f"{BEES}/Acer,,,,/Bellis,1,,2,/Carex,,3,1,/Daucus,1,1,,/Erica,,1,,4/Ficus,2,,,1",
            {"two_mode": True},
            (6, 4),
            10,
        ),
        ("/".join([BEES, *(f"p{k},,,," for k in range(70)), "a,1,,2,", "b,,3,1,1"]), {"two_mode": True}, (72, 4), 5),
        (",b1,b2,b3,(blank)/p1,1,,2,/p2,,1,,/p3,1,1,,/(blank),,,,", {"two_mode": True}, (3, 3), 5),
        (",,1,2,3,4/,,A,B,C,D/1,A,0,1,0,0/2,B,1,0,1,0/3,C,0,1,0,1/4,D,0,0,1,0", {}, (4, 4), 3),
        (",A,B,C,D/A,1,0.5,,0.1/B,0.5,1,,0.6/C,,,,/D,0.1,0.6,,1", {"threshold": 0.3, "missing": "drop"}, (3, 3), 2),
        ("/".join([",Var1,Var2,Freq", *MELTED]), {"two_mode": True}, (12, 8), 20),
        ("/".join([",V1,V2,V3", *ARCS]), {}, (12, 12), 20),
    ],
)
def test_tables_beside_the_usual_ones(rows, options, shape, n_edges):
    network = read(rows.replace("/", "\n"), **options)
    assert (network.shape, network.n_edges) == (shape, n_edges)


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ("id,friend1,friend2/1,2,3/2,3,5/3,1,4/4,5,2/5,1,3/6,4,1", {}, "adjlist"),
        ("ego,alter,tie/A,B,Y/A,C,N/B,C,Y/A,D,N/C,D,Y/B,D,N", {}, "which pairs are edges"),
    ],
)
def test_tables_that_would_give_another_network_are_refused(rows, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(rows.replace("/", "\n"), **options)


def test_labels_left_among_a_frames_values_are_refused():
    frame = pd.read_csv(io.StringIO(",1,2,3,4\n1,0,1,0,0\n2,1,0,1,0\n3,0,1,0,1\n4,0,0,1,0"), header=None)
    with pytest.raises(ValueError, match="index_col=0"):
        nm.as_network(frame)
