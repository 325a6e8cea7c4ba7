"""Lists as pandas and R save them unless told otherwise: with row numbers, and under headings that only count.

`NETMOMENTS_READING_SEEDS=3000` runs these on more cases.
"""

import csv
import gc
import io
import os
import random
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm
from netmoments._collector import collector_paused
from netmoments.readers.tables.text import TextTable

N_SEEDS = int(os.environ.get("NETMOMENTS_READING_SEEDS", "300"))


class Saved(NamedTuple):
    text: str
    options: dict
    n_nodes: int
    total_weight: float


def random_pairs(rng, shape):
    n = rng.choice([30, 80])
    if shape == "tree":
        return [(child, rng.randrange(child)) for child in range(1, n)]
    if shape == "two-mode":
        return [(row, column) for row in range(n) for column in range(12) if rng.random() < 0.25]
    return list(nx.gnm_random_graph(n, 3 * n, seed=rng.randrange(10**6)).edges)


def random_save(seed):
    rng = random.Random(seed)
    shape = rng.choice(["tree", "two-mode", "plain"])
    frame = pd.DataFrame(random_pairs(rng, shape)) + rng.choice([0, 1])
    draw = rng.choice([lambda: rng.randint(1, 5), lambda: rng.randint(1, 99), lambda: rng.randint(1, 999) / 8])
    frame[2] = [draw() for _ in frame.index]
    frame = frame.sample(frac=rng.choice([1, 0.8]), random_state=seed)
    frame = rng.choice([frame, frame.sort_index(), frame.sort_values(2, ascending=False)])
    is_two_mode = shape == "two-mode"
    n_nodes = frame[0].nunique() + frame[1].nunique() if is_two_mode else len({*frame[0], *frame[1]})
    total_weight = frame[2].sum()

    frame.columns = rng.choice([[0, 1, 2], ["V1", "V2", "V3"], ["i", "j", "x"]])
    saving = {"index": rng.random() < 0.6, "header": rng.random() < 0.6, "sep": rng.choice(",\t")}
    if rng.random() < 0.5:  # as R does
        frame.index = (frame.index + 1).astype(str)
        saving |= {"quoting": csv.QUOTE_NONNUMERIC, "index_label": rng.choice([None, False])}
    return Saved(frame.to_csv(**saving), {"weighted": True, "two_mode": is_two_mode}, n_nodes, total_weight)


@pytest.mark.parametrize("batch", range(3))
def test_a_default_save_is_right_or_the_user_is_told(batch):
    seeds = range(batch, N_SEEDS, 3)
    n_right = 0
    for seed in seeds:
        case = random_save(seed)
        try:
            network = nm.read_network(io.StringIO(case.text), **case.options)
        except ValueError as error:
            assert any(remedy in str(error) for remedy in ("columns=", "format=", "mend it")), (seed, str(error))
            continue
        total_weight = network.to_scipy().sum() / (1 if network.two_mode else 2)
        is_right = network.n_nodes == case.n_nodes and total_weight == pytest.approx(case.total_weight)
        is_told = any("row numbers" in warning or "header=True" in warning for warning in network.warnings)
        assert is_right or is_told, (seed, case.text[:80], network.warnings)
        n_right += is_right
    assert n_right > len(seeds) / 2


def warnings_of(rows, delimiter=",", above="", **options):
    text = above + "\n".join(delimiter.join(map(str, row)) for row in rows)
    return " ".join(nm.read_network(io.StringIO(text), **options).warnings)


KARATE = list(nx.karate_club_graph().edges)
FROM_ONE = [(a + 1, b + 1) for a, b in KARATE]


@pytest.mark.parametrize(
    ("rows", "delimiter", "cause"),
    [
        ([(0, 1), *KARATE], " ", "listed again"),
        ([(0, 1), *((a + 500, b + 500) for a, b in KARATE)], " ", "far from the other ids"),
        ([(0, 1, 2), *((a, b, 0.5) for a, b in KARATE[1:])], " ", "no other row has such values"),
        ([(0, 1), *KARATE[:0:-1]], " ", "in no order"),
        ([(0, 1, 2), *((a, b, 2) for a, b in KARATE[1:])], ",", "count the columns"),
        ([(0, 1, 2), *((a, b, 2) for a, b in FROM_ONE)], " ", "not met again"),
        ([(0, 1), *FROM_ONE], ",", "not met again"),
    ],
)
def test_a_numbered_header_is_doubted_until_the_user_decides(rows, delimiter, cause):
    assert cause in warnings_of(rows, delimiter)
    assert not warnings_of(rows, delimiter, header=True)
    assert not warnings_of(rows, delimiter, header=False)


def test_a_list_may_well_begin_with_the_edge_from_0_to_1():
    path = list(nx.path_graph(30).edges)
    assert not warnings_of(KARATE)
    assert not warnings_of(path, " ")
    assert not warnings_of(path, above="# a path\n")
    assert not warnings_of([(a, b, 2) for a, b in KARATE], " ")


def test_sources_that_a_sample_meets_once_are_no_row_numbers():
    rng = random.Random(0)
    nodes = rng.sample(range(10**7), 40_000)
    rows = [(nodes[2 * row], nodes[2 * row + 1], rng.randint(1, 30)) for row in range(20_000)]
    assert "row numbers" not in warnings_of(rows)


def test_a_long_and_narrow_matrix_needs_gaps_or_names():
    rng = random.Random(0)
    counts = pd.DataFrame([[rng.randint(0, 40) for _ in range(3)] for _ in range(60)], columns=["V1", "V2", "V3"])
    counts.iloc[0] = 0, 0, 5
    with pytest.raises(ValueError, match="could be"):
        nm.read_network(io.StringIO(counts.to_csv()), two_mode=True)
    with_gaps = counts.where(counts > 20, 0)
    with_names = counts.rename(index="plot {}".format)
    for frame in (with_gaps, with_names):
        network = nm.read_network(io.StringIO(frame.to_csv()), two_mode=True, weighted=True)
        assert (network.to_scipy().toarray() == frame.to_numpy()).all()


def test_row_numbers_are_doubted_in_a_list_that_is_only_sampled():
    rng = random.Random(0)
    rows = [(row, rng.randrange(900), rng.randrange(300)) for row in rng.sample(range(30_000), 20_000)]
    assert "row numbers" in warnings_of(rows, two_mode=True)


def test_a_long_list_is_sampled_from_all_over():
    rng = random.Random(0)
    kinds = ["chemical"] * 15_000 + ["electrical"] * 5000
    text = "source,target,kind\n" + "".join(f"{rng.randrange(900)},{rng.randrange(900)},{kind}\n" for kind in kinds)
    assert "electrical" in " ".join(nm.read_network(io.StringIO(text)).notes)


def random_counts(rng, n_rows, n_columns):
    return [[rng.choice([0, rng.randint(1, 9)]) for _ in range(n_columns)] for _ in range(n_rows)]


@pytest.mark.parametrize("seed", range(40))
def test_a_long_table_of_counts_with_row_numbers_is_no_matrix(seed):
    rng = random.Random(seed)
    counts = random_counts(rng, rng.randint(5, 120), rng.randint(3, 12))
    first_plot = rng.choice([1, 2001])
    rows = [(f"sp{a}", first_plot + b, count) for a, line in enumerate(counts) for b, count in enumerate(line)]
    names = [*rng.choice([("Var1", "Var2"), ("X1", "X2"), ("species", "plot")]), rng.choice(["Freq", "n", "visits"])]
    frame = pd.DataFrame(rng.choice([rows, sorted(rows, key=lambda row: row[1])]), columns=names)
    frame.index += rng.choice([0, 1])
    network = nm.read_network(io.StringIO(frame.to_csv()), two_mode=True, weighted=True)
    assert network.to_scipy().toarray().tolist() == counts


@pytest.mark.parametrize("seed", range(40))
def test_a_matrix_without_a_corner_may_have_numbers_for_labels_and_blanks_for_zeros(seed):
    rng = random.Random(seed)
    n = rng.randint(4, 70)
    counts = random_counts(rng, n, n)
    for node, line in enumerate(counts):
        line[node] = 0
        line[(node + 1) % n] = 1
        line[-1] *= seed % 4 > 0  # some have an empty last column
    ids = rng.choice([range(1, n + 1), range(101, 101 + 3 * n, 3)])
    lines = [ids, *([label, *(count or "" for count in line)] for label, line in zip(ids, counts, strict=True))]
    text = "".join("\t".join(map(str, line)) + "\n" for line in lines)
    network = nm.read_network(io.StringIO(text), directed=True, weighted=True)
    assert network.to_scipy().toarray().tolist() == counts


def test_ids_outrank_the_row_numbers_of_two_modes():
    frame = pd.DataFrame(random_counts(random.Random(0), 12, 6), columns=list("ABCDEF"))
    frame.insert(0, "id", range(140, 104, -3))
    frame.insert(1, "family", ["Rosa", "Aster"] * 6)
    assert list(nm.read_network(io.StringIO(frame.to_csv()), two_mode=True).labels[:12]) == list(frame["id"])


def test_a_table_without_a_corner_is_no_sif_file():
    text = (
        "family S1 S2 S3 Total\nA Rosa 1 0 2 3\nB Aster 0 4 1 5\nC Rosa 2 2 0 4\nD Aster 3 0 0 3\nTotal Rosa 6 6 3 15\n"
    )
    network = nm.read_network(io.StringIO(text.replace(" ", "\t")), two_mode=True, weighted=True)
    assert network.to_scipy().toarray().tolist() == [[1, 0, 2], [0, 4, 1], [2, 2, 0], [3, 0, 0]]


@pytest.mark.parametrize("seed", range(16))
def test_the_header_of_a_triangle_in_a_sheet_is_no_title(seed, tmp_path):
    rng = random.Random(seed)
    n = rng.randint(5, 90)
    below = np.tril(np.array(random_counts(rng, n, n)) + 1, -1)
    labels = [rng.choice(["Sp {}", "Sp{}"]).format(node) for node in range(n)]
    frame = pd.DataFrame(below, labels, labels).where(below > 0).rename_axis(rng.choice([None, "species"]))
    frame.to_excel(tmp_path / "ties.xlsx", startrow=rng.randint(0, 2), startcol=rng.randint(0, 2))
    network = nm.read_network(tmp_path / "ties.xlsx", weighted=True)
    assert (list(network.labels), network.to_scipy().toarray().tolist()) == (labels, (below + below.T).tolist())


@pytest.mark.parametrize("seed", range(40))
def test_a_narrow_matrix_may_have_only_row_numbers_and_an_attribute_beside_it(seed):
    rng = random.Random(seed)
    counts = np.array(random_counts(rng, rng.randint(20, 90), rng.randint(3, 4))) / rng.choice([1, 8])
    frame = pd.DataFrame(counts).rename(columns=dict(enumerate(["Apis", "Bombus", "Andrena", "Osmia"])))
    frame.insert(0, "habitat", [rng.choice(["wood", "meadow", "heath"]) for _ in counts])
    network = nm.read_network(io.StringIO(frame.to_csv()), two_mode=True, weighted=True)
    assert (network.to_scipy().toarray() == counts).all()


@pytest.mark.parametrize("seed", range(N_SEEDS))
def test_a_matrix_between_blanks_is_right_or_refused(seed):
    rng = random.Random(seed)
    n = rng.choice([5, 12, 30, 80])
    is_two_mode = rng.random() < 0.3
    counts = np.array(random_counts(rng, n, rng.randint(5, 30) if is_two_mode else n))
    counts[:, 0] += 1
    counts[0, :] += 1
    if not is_two_mode:
        counts = np.triu(counts, 1) + np.triu(counts, 1).T
    rows = [f"n{node}" for node in range(n)]
    frame = pd.DataFrame(counts, rows, [f"site{place}" for place in range(counts.shape[1])] if is_two_mode else rows)
    blanked = rng.choice(["nothing", "zeros"] if is_two_mode else ["nothing", "zeros", "diagonal", "upper", "lower"])
    above = np.triu(np.ones(counts.shape, bool), 1)
    shown = {"zeros": counts > 0, "diagonal": ~np.eye(*counts.shape, dtype=bool), "upper": ~above, "lower": above}
    frame = frame.where(shown.get(blanked, counts >= 0))
    if blanked == "lower" and rng.random() < 0.5:
        frame = frame.iloc[:-1, 1:]
    writers = [frame.to_csv(sep=" "), frame.to_csv(sep=" ", index_label=False), frame.to_string(na_rep="")]
    try:
        network = nm.read_network(io.StringIO(rng.choice(writers)), weighted=True, two_mode=is_two_mode)
    except ValueError:
        assert blanked in ("zeros", "diagonal", "lower")
        return
    assert np.array_equal(network.to_scipy().toarray(), counts), (blanked, network.notes)


def test_a_genus_beside_each_species_may_tell_nodes_apart():
    header = ["plant_genus", "plant_species", "pollinator_genus", "pollinator_species", "visits"]
    rows = [(f"P{a}", f"p{a}", f"I{b}", "sp." if b < 4 else f"i{b}", 1 + a) for a in range(6) for b in range(9)]
    assert "'pollinator_genus' differs" in warnings_of([header, *rows], two_mode=True)
    assert "differs" not in warnings_of([header, *(row for row in rows if row[3] != "sp.")], two_mode=True)


def test_a_row_of_totals_is_no_edge_in_silence():
    rows = [("source", "target", "weight"), *((f"n{a}", f"n{b}", 2) for a, b in KARATE)]
    assert "at both ends" in warnings_of([*rows, ("Total", "Total", 1)])
    assert "sum of all the other" in warnings_of([*rows, ("n0n0n0", "n1n2n3", 2 * len(KARATE))])
    assert not warnings_of([*rows, ("n0n0n0", "n1n2n3", 2 * len(KARATE) + 1)])
    assert not warnings_of([*rows, ("n0", "n9", 2 * len(KARATE))])


def test_a_number_for_each_record_is_no_weight_behind_row_names_either():
    frame = pd.DataFrame(KARATE, columns=["source", "target"]).assign(count=3)
    frame.insert(0, "record", frame.index + 1)
    assert nm.read_network(io.StringIO(frame.to_csv()), weighted=True).to_scipy().max() == 3


def test_the_ends_that_r_melts_are_not_the_rows_1_and_2():
    rows = [(1 + 6 * a + b, a + 1, b + 1, 1 + (a * b) % 7) for a in range(6) for b in range(6)]
    text = ",X1,X2,visits\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert nm.read_network(io.StringIO(text), two_mode=True, weighted=True).to_scipy().shape == (6, 6)


def test_margins_between_blanks_may_lack_their_grand_total():
    text = "a b c d Total\nw 1 0 2 1 4\nx 0 3 1 1 5\ny 2 2 0 0 4\nz 1 0 0 3 4\nTotal 4 5 3 5\n"
    assert nm.read_network(io.StringIO(text), two_mode=True, weighted=True).to_scipy().sum() == 17


def test_ids_that_a_sheet_has_rounded_get_a_warning(tmp_path):
    frame = pd.DataFrame(KARATE, columns=["source", "target"]) + 720575940600000001
    frame.to_excel(tmp_path / "numbers.xlsx", index=False)
    frame.astype(str).to_excel(tmp_path / "text.xlsx", index=False)
    assert "15 digits" in nm.read_network(tmp_path / "numbers.xlsx").warnings[0]
    network = nm.read_network(tmp_path / "text.xlsx")
    assert (network.n_nodes, network.warnings) == (34, ())


def test_a_list_that_needed_no_sample_does_not_keep_its_text():
    def n_texts():
        return sum(type(thing) is TextTable for thing in gc.get_objects())

    with collector_paused():
        n_before = n_texts()
        nm.read_network(io.StringIO("source,target,weight\n" + "".join(f"n{a},n{b},2\n" for a, b in KARATE)))
        assert n_texts() == n_before


@pytest.mark.parametrize("seed", range(40))
def test_an_index_that_starts_again_is_no_end_of_two_modes_in_silence(seed):
    rng = np.random.default_rng(seed)
    visits = rng.integers(1, 9, (9, 27)) * (rng.random((9, 27)) < 0.4)
    rows, columns = np.nonzero(visits)
    headings = [("plant_id", "insect_id"), ("Var1", "Var2"), ("level_0", "level_1"), ("a", "b")][rng.integers(4)]
    edges = pd.DataFrame({headings[0]: rows + 1, headings[1]: columns + 1, "weight": visits[rows, columns]})
    joined = pd.concat([edges[:30], edges[30:].reset_index(drop=True)])
    given = [io.StringIO(joined.to_csv()), pd.read_csv(io.StringIO(joined.to_csv())), joined.reset_index()][seed % 3]
    try:
        network = nm.as_network(given, two_mode=True, weighted=True)
    except ValueError as error:
        assert "columns=" in str(error)
        return
    is_right = network.shape == (len(set(rows)), len(set(columns)))
    assert is_right or any(f"columns={headings}" in warning for warning in network.warnings)


def test_an_index_beside_only_the_other_end_and_the_values_is_an_end():
    visits = pd.DataFrame(np.arange(1, 55).reshape(9, 6), columns=range(101, 107))
    network = nm.as_network(io.StringIO(visits.melt(ignore_index=False).to_csv()), two_mode=True, weighted=True)
    assert (network.shape, network.warnings) == ((9, 6), ())
