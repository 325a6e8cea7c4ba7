"""Tables with a part that could be a node or not are read rightly, or the reading is warned of."""

import io

import numpy as np
import pandas as pd
import pytest

import netmoments as nm

RNG = np.random.default_rng(0)
COUNTS = RNG.integers(1, 6, (8, 12)) * (
    (RNG.random((8, 12)) < 0.2) | np.eye(8, 12, dtype=bool) | np.eye(8, 12, 4, bool)
)
VISITS = pd.DataFrame(COUNTS, [f"plant {k}" for k in "abcdefgh"], [f"bee {k}" for k in "abcdefghijkl"])
CORRELATIONS = np.corrcoef(RNG.normal(size=(8, 12))).round(3)
STRONG = int((np.triu(CORRELATIONS, 1) > 0.2).sum())


def read(text, **options):
    return nm.read_network(io.StringIO(text), **options)


def warns(network, words):
    return any(words in text for text in network.warnings)


def test_codes_out_of_order_head_the_columns():
    network = read(VISITS.set_axis(RNG.permutation(12) * 7 + 1, axis=1).to_csv(index_label="species"), two_mode=True)
    assert (network.to_scipy() == (COUNTS > 0)).all() and warns(network, "first row")


def test_the_line_on_which_pandas_names_its_index_is_no_node():
    listed = VISITS.rename_axis(index="plant", columns="bee").stack().rename("visits").reset_index().query("visits > 0")
    network = read(listed.groupby(["plant", "bee"]).sum().unstack().to_csv(), two_mode=True)
    assert (network.to_scipy() == (COUNTS > 0)).all() and not network.warnings


@pytest.mark.parametrize(("place", "label"), [(1, "Plants"), (4, "HERBS"), (9, "Counted in May")])
def test_a_heading_among_blanks_is_named(place, label):
    lines = VISITS.where(VISITS > 0).to_csv().splitlines()
    lines.insert(place, label + "," * 12)
    assert warns(read("\n".join(lines), two_mode=True), label)


@pytest.mark.parametrize("column", [{"Height": RNG.integers(20, 900, 8)}, {"sex": [0, 1] * 4}])
def test_an_attribute_is_named(column):
    assert warns(read(VISITS.assign(**column).to_csv(), two_mode=True), next(iter(column)))
    assert not read(VISITS.to_csv(), two_mode=True).warnings


@pytest.mark.parametrize("code", ["NA", ".", "-99"])
def test_a_mark_of_a_missing_end_is_named(code):
    text = f"source,target\nAnn,Bob\nBob,Cat\nCat,{code}\nAnn,{code}\n"
    assert warns(read(text), "unknown one")
    assert read(text, missing="absent", na_values=[-99]).labels == ("Ann", "Bob", "Cat")


def test_namibia_is_a_node_and_a_negative_code_among_numbers_is_named():
    assert read("source,target\nZA,NA\nNA,BW\n", missing="absent").n_nodes == 3
    assert warns(read("ego,alter\n1,2\n2,3\n3,-9\n"), "-9")


@pytest.mark.parametrize("node", [0, 3, 7])
def test_a_blank_node_of_a_bare_matrix_is_not_lost(node):
    values = CORRELATIONS.copy()
    values[node] = values[:, node] = np.nan
    text = pd.DataFrame(values).to_csv(header=False, index=False)
    assert read(text, threshold=0.2, missing="absent").n_nodes == 8
    assert any(f"dropped: '{node}'" in note for note in read(text, threshold=0.2, missing="drop").notes)
    assert warns(read(text, threshold=0.2), "blank")


@pytest.mark.parametrize("diagonal", [0, 1])
def test_a_triangle_of_correlations_with_its_diagonal_or_without(diagonal):
    rows = [list(map(str, row[: k + diagonal])) for k, row in enumerate(CORRELATIONS) if k + diagonal]
    network = read("\n".join(map(" ".join, rows)), threshold=0.2)
    assert (network.n_nodes, network.n_edges) == (8, STRONG)
    padded = read("\n".join(",".join(row + [""] * (len(rows) - len(row))) for row in rows), threshold=0.2)
    assert warns(padded, "a node is lost") != diagonal


def test_two_lines_of_labels_on_both_sides():
    labels = pd.MultiIndex.from_product([["L", "R"], ["V1", "V2", "M1", "S1"]], names=["half", "region"])
    network = read(pd.DataFrame(CORRELATIONS, labels, labels).to_csv(), threshold=0.2)
    assert (network.labels[0], network.n_nodes, network.n_edges) == ("L V1", 8, STRONG)


def test_from_and_to_may_be_times():
    text = "person,board,from,to\nAnn,IBM,1999,2002\nFay,IBM,2003,2008\nAnn,BP,1998,2006\n"
    assert read(text, two_mode=True).labels == ("Ann", "Fay", "IBM", "BP")


def test_a_matrix_of_words_is_refused():
    with pytest.raises(ValueError, match=r"write the ties as 1 and 0|needs a number"):
        read(pd.DataFrame(np.where(CORRELATIONS > 0.2, "x", "o"), VISITS.index, VISITS.index).to_csv())


def test_a_point_among_whole_numbers_is_doubted():
    text = VISITS.astype(str).assign(**{"bee a": ["2.019", *"0000000"]}).to_csv(sep=";")
    assert warns(read(text, two_mode=True, weighted=True), "thousands")


def test_an_edge_among_arcs_weighs_once_without_directions():
    text = "*Vertices 3\n*Arcs\n1 2 3\n*Edges\n2 3 3\n"
    assert set(read(text, format="pajek", weighted=True).to_scipy().data) == {3}


@pytest.mark.parametrize("noise", [0, 1e-6, 1e-3, 2.5e-3])
@pytest.mark.parametrize("diagonal", [0, 1])
def test_a_row_like_all_the_others_is_not_their_mean(noise, diagonal):
    for seed in range(5):
        weights = 1 + noise * np.random.default_rng(seed).normal(size=(150, 150))
        weights[1, 2] = weights[2, 1] = np.nan
        np.fill_diagonal(weights, diagonal)
        assert nm.as_network(pd.DataFrame(weights), missing="absent", threshold=0.5).n_nodes == 150
