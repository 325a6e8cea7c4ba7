"""A random list of arcs, pivoted and saved in a random way, reads as the same network or is refused.

`NETMOMENTS_READING_SEEDS=3000` runs these on more cases.
"""

import io
import os
import random
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import polars
import pytest

import netmoments as nm

N_SEEDS = int(os.environ.get("NETMOMENTS_READING_SEEDS", "300"))
TELLING_AXES = [
    ("pre", "post"),
    ("source", "target"),
    ("from", "to"),
    ("regulator", "target"),
    ("bodyId_pre", "bodyId_post"),
    ("Sender", "Receiver"),
    ("upstream", "downstream"),
]
OTHER_AXES = [("groomer", "groomed"), ("row_0", "col_0"), (None, None)]
LABELS = {
    "from 0": lambda rng, n: list(range(n)),
    "from 1": lambda rng, n: list(range(1, n + 1)),
    "with gaps": lambda rng, n: sorted(rng.sample(range(n + 3), n)),
    "large": lambda rng, n: rng.sample(range(1000, 10**6), n),
    "series": lambda rng, n: [f"n{k}" for k in range(n)],
    "words": lambda rng, n: ["".join(rng.choices("bcdghklmpr", k=5)).title() for _ in range(n)],
}
PIVOTS = {
    "with gaps": lambda arcs, down, across: arcs.pivot(index=down, columns=across, values="weight"),
    "filled": lambda arcs, down, across: arcs.pivot_table("weight", down, across, fill_value=0),
    "with margins": lambda arcs, down, across: arcs.pivot_table("weight", down, across, "sum", 0, margins=True),
    "of two levels": lambda arcs, down, across: arcs.pivot_table(index=down, columns=across, fill_value=0),
    "unstacked": lambda arcs, down, across: arcs.groupby([down, across]).weight.sum().unstack(fill_value=0),
    "counted": lambda arcs, down, across: pd.crosstab(arcs[down], arcs[across]),
}
FORMS = ("frame", "reset", "polars", "csv", "tsv", "xlsx", "both names", "read back", "read back with its index")
FORMS += ("with row numbers", "by Excel", "with a prefix")


class Pivot(NamedTuple):
    source: Any
    options: dict
    truth: dict  # the value of each arc from a row to a column
    axes: tuple
    has_targets_as_rows: bool
    about: tuple


def random_pivot(seed, folder):
    rng = random.Random(seed)
    kind = rng.choice(list(LABELS))
    labels = LABELS[kind](rng, rng.choice([5, 6, 7, 9, 12, 20, 70]))
    weights = _random_weights(rng, labels)
    axes = rng.choice([*TELLING_AXES, *OTHER_AXES, *OTHER_AXES])
    has_targets_as_rows = axes in TELLING_AXES and rng.random() < 0.25
    axes = axes[::-1] if has_targets_as_rows else axes
    arcs = pd.DataFrame([(*pair, weight) for pair, weight in weights.items()], columns=["down", "across", "weight"])
    making = rng.choice(list(PIVOTS))
    table = PIVOTS[making](arcs, "down", "across")
    table = table.rename_axis(index=axes[0], columns=[*table.columns.names[:-1], axes[1]])
    form = rng.choice(FORMS[:1] + FORMS[3:6] if making == "of two levels" or axes[0] is None else FORMS)
    options = {"directed": has_targets_as_rows or rng.random() < 0.85, "weighted": rng.random() < 0.7}
    if making == "with gaps" and rng.random() < 0.5:
        options["missing"] = "absent"
    has_values = options["weighted"] and making != "counted"
    truth = {(str(a), str(b)): weight if has_values else 1 for (a, b), weight in weights.items() if a != b}
    return Pivot(_saved(table, form, folder), options, truth, axes, has_targets_as_rows, (seed, kind, making, form))


def _random_weights(rng, labels):
    """A few nodes only send, and as many only receive, so that the table is often square with unequal sides."""
    n_one_sided = rng.choice([0, 1, 1, 2])
    others = rng.choice([labels, labels[::-1], rng.sample(labels, len(labels))])
    senders = others[: len(labels) - n_one_sided]
    receivers = others[rng.choice([n_one_sided, n_one_sided, 0, 1]) :]
    density = rng.choice([0.1, 0.3, 0.6, 0.9])
    has_loops = rng.random() < 0.2
    pairs = [(a, b) for a in senders for b in receivers if (a != b or has_loops) and rng.random() < density]
    pairs += [(a, rng.choice([b for b in receivers if b != a])) for a in senders]
    pairs += [(rng.choice([a for a in senders if a != b]), b) for b in receivers]
    draw = rng.choice([lambda: rng.randint(1, 3), lambda: rng.randint(1, 40), lambda: rng.randint(1, 999) / 100])
    return {pair: draw() for pair in pairs}


def _saved(table, form, folder):
    if form == "frame":
        return table
    if form == "reset":
        return table.reset_index()
    if form == "with row numbers":
        numbered = table.sample(frac=1, random_state=0).reset_index()
        return io.StringIO(numbered.set_axis(numbered.index + len(table) % 2).to_csv())
    if form == "by Excel":
        above = ["Sum of weight", table.columns.name, *[""] * (table.shape[1] - 1)]
        return io.StringIO(",".join(above) + "\n" + table.to_csv())
    if form == "with a prefix":
        return io.StringIO(table.add_prefix("n_").to_csv())
    if form == "polars":
        return polars.read_csv(io.StringIO(table.to_csv()))
    if form.startswith("read back"):
        return pd.read_csv(io.StringIO(table.to_csv()), index_col=0 if "index" in form else None)
    if form == "xlsx":
        table.to_excel(folder / "pivot.xlsx")
        return folder / "pivot.xlsx"
    corner = f"{table.index.name}\\{table.columns.name}" if form == "both names" else None
    table.to_csv(folder / "pivot.txt", sep="\t" if form == "tsv" else ",", index_label=corner)
    return folder / "pivot.txt"


def arcs_of(network):
    entries = network.to_scipy().tocoo()
    labels = list(map(str, network.labels))
    labels = [label.removeprefix("n_") for label in labels]
    return {(labels[a], labels[b]): value for a, b, value in zip(entries.row, entries.col, entries.data, strict=True)}


def is_right(network, pivot):
    if pivot.options["directed"]:
        return arcs_of(network) == pytest.approx(pivot.truth)
    return set(arcs_of(network)) == {*pivot.truth, *((b, a) for a, b in pivot.truth)}


@pytest.mark.parametrize("batch", range(3))
def test_pivot_tables(batch, tmp_path):
    n_refused = 0
    n_by_position = 0
    for seed in range(batch, N_SEEDS, 3):
        pivot = random_pivot(seed, tmp_path)
        try:
            network = nm.as_network(pivot.source, **pivot.options)
        except ValueError as error:
            n_refused += pivot.axes not in OTHER_AXES and "missing=" not in str(error) and "n_" not in str(error)
            continue
        warnings = " ".join(network.warnings)
        # Unless both axes keep their names, a side that counts may truly go by position.
        n_by_position += "by position" in warnings
        assert is_right(network, pivot) or "by position" in warnings, pivot.about
        assert ("transpose the table" in warnings) == pivot.has_targets_as_rows, pivot.about
    assert n_refused <= 0.1 * N_SEEDS / 3
    assert n_by_position <= 0.04 * N_SEEDS / 3


@pytest.mark.parametrize("seed", range(40))
def test_placeholders_beside_numbered_nodes_go_by_position(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([5, 12, 30])
    matrix = rng.integers(1, 9, (n, n)) * (rng.random((n, n)) < 0.5)
    np.fill_diagonal(matrix, rng.choice([0, 1]))
    is_symmetric = rng.random() < 0.5
    matrix = np.maximum(matrix, matrix.T) if is_symmetric else matrix
    side = rng.choice(["index", "columns"])
    frame = pd.DataFrame(matrix, **{side: np.arange(1, n + 1)})
    frame = frame.rename_axis(index=rng.choice([None, "id", "roi", "ego" if side == "index" else "node"]))
    network = nm.as_network(
        rng.choice([lambda: frame, lambda: io.StringIO(frame.to_csv())])(), directed=True, weighted=True
    )
    np.testing.assert_array_equal(network.to_scipy().toarray(), matrix - np.diag(matrix.diagonal()))
    if n > 5 and (is_symmetric or not matrix.trace()):
        assert "by position" not in " ".join(network.warnings)


def test_an_unnamed_table_that_avoids_loops_only_by_label_is_read_by_label():
    pairs = [(a, b) for a in range(9) for b in range(1, 10) if a != b and (a + 2 * b) % 5]
    table = pd.crosstab(*map(np.array, zip(*pairs, strict=True))).rename_axis(index=None, columns=None)
    assert set(arcs_of(nm.as_network(table, directed=True))) == {(str(a), str(b)) for a, b in pairs}


def test_a_square_table_of_two_kinds_of_node_is_refused():
    ratings = pd.DataFrame({"rater": [0, 0, 1, 2, 3, 3], "film": [101, 102, 103, 104, 101, 103]})
    with pytest.raises(ValueError, match="two_mode=True"):
        nm.as_network(pd.crosstab(ratings.rater, ratings.film))


def test_a_pivot_of_several_values_is_refused():
    arcs = pd.DataFrame({"pre": [0, 1, 2, 3], "post": [1, 2, 1, 2], "count": 2, "size": 3})
    with pytest.raises(ValueError, match=r"frame\['count'\]"):
        nm.as_network(arcs.pivot_table(index="pre", columns="post", fill_value=0), directed=True)


@pytest.mark.parametrize(("corner", "n_nodes", "warning"), [("pre", 6, "senders by"), ("name", 5, "'Ash' is left out")])
def test_a_full_first_column_without_a_row_is_not_lost_in_silence(corner, n_nodes, warning):
    names = ["Box", "Elm", "Fir", "Oak", "Yew"]
    table = pd.DataFrame(np.roll(np.eye(5, dtype=int), 1, axis=1), names, names).rename_axis(corner)
    table.insert(0, "Ash", [9, 4, 12, 7, 3])
    network = nm.read_network(io.StringIO(table[["Ash", *names[::-1]]].to_csv()), directed=True)
    assert network.n_nodes == n_nodes
    assert warning in " ".join(network.warnings)


@pytest.mark.parametrize("seed", range(24))
def test_a_triangle_may_lack_its_empty_row_and_column(seed):
    rng = np.random.default_rng(seed)
    labels = LABELS[rng.choice(list(LABELS))](random.Random(seed), 7)
    lower = np.tril(rng.integers(0, 5, (7, 7)), -1)
    table = pd.DataFrame(np.where(np.tri(7, k=-1), lower, np.nan), labels, labels).iloc[1:, :-1]
    table = table.T if seed % 2 else table
    network = nm.as_network(io.StringIO(table.to_csv()) if seed % 3 else table, weighted=True)
    assert (network.labels, network.warnings) == (tuple(labels), ())
    np.testing.assert_array_equal(network.to_scipy().toarray(), lower + lower.T)


@pytest.mark.parametrize("columns", [None, [f"V{k}" for k in range(1, 31)], [f"X{k}" for k in range(1, 31)]])
@pytest.mark.parametrize("ids", [range(1, 31), range(101, 131)])
def test_named_rows_beside_default_columns_go_by_position(ids, columns):
    matrix = (np.random.default_rng(0).random((30, 30)) < 0.3) & ~np.eye(30, dtype=bool)
    frame = pd.DataFrame(matrix.astype(int), pd.Index(ids, name="ego"), columns)
    for source in (frame, io.StringIO(frame.to_csv())):
        network = nm.as_network(source, directed=True)
        np.testing.assert_array_equal(network.to_scipy().toarray(), matrix)
        assert not network.warnings


def test_shuffled_ids_beside_default_columns_do_not_scramble_a_matrix_in_silence():
    rng = np.random.default_rng(0)
    upper = np.triu(rng.random((30, 30)) < 0.3, 1).astype(int)
    ids = rng.permutation(30)
    network = nm.as_network(pd.DataFrame(upper + upper.T, ids))
    assert network.labels == tuple(ids)
    np.testing.assert_array_equal(network.to_scipy().toarray(), upper + upper.T)
    assert nm.as_network(pd.DataFrame(upper + upper.T).iloc[ids]).n_edges == upper.sum()
    assert "gives self-loops" in nm.as_network(pd.DataFrame(upper, ids), directed=True).warnings[0]


def test_flows_with_a_diagonal_go_by_position_beside_the_columns_that_pandas_numbers():
    flows = np.random.default_rng(0).integers(1, 50, (6, 6))
    frame = pd.DataFrame(flows, pd.Index(range(1, 7), name="origin"))
    network = nm.as_network(frame, directed=True, weighted=True)
    assert network.labels == tuple(range(1, 7))
    assert "by position" in network.warnings[0]


def test_a_node_that_sends_nothing_shows_that_a_table_is_no_cross_tabulation():
    matrix = np.eye(6, k=2, dtype=int) + np.eye(6, k=-2, dtype=int) * (np.arange(6) < 2)
    network = nm.as_network(pd.DataFrame(matrix, columns=range(1, 7)), directed=True)
    assert (network.n_nodes, network.warnings) == (6, ())


def test_a_full_first_column_stays_if_a_row_has_its_label():
    text = ",1,2,3,4,6,7,8\n1,,,25,,9,18,26\n2,15,,21,13,10,,5\n4,26,,,,,,\n"
    text += "5,18,,,,,15,11\n6,28,,,,,,18\n8,21,14,,,22,,\n"
    for corner in ("", "pre", "id"):
        assert nm.read_network(io.StringIO(corner + text), directed=True, weighted=True).n_edges == 18


def test_one_word_among_the_numbers_does_not_send_a_pivot_by_position():
    text = "pre,1,2,3,other\n0,3,5,0,0\n1,0,2,0,0\n2,0,0,7,0\n3,4,0,0,1\n"
    assert arcs_of(nm.read_network(io.StringIO(text), directed=True, weighted=True))["3", "other"] == 1
