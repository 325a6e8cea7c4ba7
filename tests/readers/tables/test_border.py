"""A square of numbers alone, whose first row and column are labels or the ties of a node."""

import io
import os

import numpy as np
import pandas as pd
import pytest
import scipy.spatial

import netmoments as nm

SEEDS = range(int(os.environ.get("NETMOMENTS_READING_SEEDS", "200")))


def random_ties(rng, n):
    kind = rng.choice(["distances", "counts", "skewed counts", "sparse counts", "fractions", "flows"])
    if kind == "distances":
        return scipy.spatial.distance.squareform(scipy.spatial.distance.pdist(rng.random((n, 2)) * 3000)).round()
    ties = {
        "skewed counts": rng.lognormal(7, 1.5, (n, n)).round() + 1,
        "sparse counts": rng.poisson(2, (n, n)) * (rng.random((n, n)) < 0.5),
        "fractions": rng.random((n, n)).round(5),
    }.get(kind, rng.integers(1, rng.choice([500, 100_000]), (n, n)))
    ties[0, 1] = ties[1, 2] = 3
    return (np.triu(ties, 1) + np.tril(ties if kind == "flows" else ties.T, -1)).astype(float)


def read(rng, cells, directed=True, **options):
    layout = {"sep": rng.choice([",", "\t"]), "na_rep": rng.choice(["", "NaN", "NA"]), "float_format": "%.10g"}
    text = pd.DataFrame(cells).to_csv(index=False, header=False, **layout)
    return nm.read_network(io.StringIO(text), weighted=True, directed=directed, **options)


def is_right_or_doubted(network, ties):
    return np.array_equal(network.to_scipy().toarray(), ties) or "header=False" in " ".join(network.warnings)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_matrix_without_labels_keeps_its_first_node(seed):
    rng = np.random.default_rng(seed)
    ties = random_ties(rng, rng.choice([6, 10, 30, 70]))
    cells = ties.copy()
    np.fill_diagonal(cells, rng.choice([0, 1, np.nan]))
    assert is_right_or_doubted(read(rng, cells), ties)
    assert np.array_equal(read(rng, cells, header=False).to_scipy().toarray(), ties)


@pytest.mark.parametrize("seed", SEEDS)
def test_ids_around_a_matrix_are_no_node(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([6, 10, 30, 70])
    ties = random_ties(rng, n)
    corner = rng.choice([0, np.nan])
    ids = np.arange(1, n + 1) if rng.random() < 0.5 else np.sort(rng.choice(np.arange(100, 999), n, replace=False))
    if np.isnan(corner):  # beside a corner of 0, ids in no order would look just like ties
        ids = rng.choice([ids, rng.permutation(ids)])
    cells = np.block([[np.array([[corner]]), ids[None]], [ids[:, None], ties]])
    np.fill_diagonal(cells[1:, 1:], rng.choice([0, np.nan]))
    assert is_right_or_doubted(read(rng, cells), ties)
    assert np.array_equal(read(rng, cells, header=True).to_scipy().toarray(), ties)


def test_plain_cases_need_no_warning():
    rng = np.random.default_rng(0)
    counts = np.triu(rng.permutation(900).reshape(30, 30) + 1, 1)
    counts += counts.T
    network = read(rng, counts, directed=False)
    assert (network.n_nodes, network.warnings) == (30, ())
    ids = np.arange(31)
    network = read(rng, np.block([[ids[None]], [ids[1:, None], counts % 3]]), directed=False)
    assert (network.labels, network.warnings) == (tuple(range(1, 31)), ())


def square_around(line, inner, corner):
    line = np.array(line, float)
    return np.block([[np.array([[corner]]), line[None]], [line[:, None], inner]])


DENSE = np.triu(np.arange(36).reshape(6, 6) * 7 + 100, 1)
DENSE += DENSE.T
SPARSE = (DENSE % 3 == 0) * (DENSE > 0)


@pytest.mark.parametrize(
    ("line", "inner", "corner", "n_nodes", "is_doubted"),
    [
        ([110, 130, 170, 220, 230, 300], DENSE, 0, 6, True),
        ([2, 3, 5, 8, 9, 11], DENSE, 0, 6, True),
        ([1, 2, 3, 4, 5, 6], DENSE, 0, 6, False),
        ([5010, 5030, 5070, 5120, 5130, 5200], DENSE, 0, 6, False),
        ([9, 4, 7, 2, 12, 5], 2 * SPARSE, 0, 6, True),
        ([9, 4, 7, 2, 12, 5], 2 * SPARSE, 40, 7, False),
        ([9, 4, 7, 2, 12, 5], 2 * SPARSE + np.diag([np.nan] * 6), np.nan, 6, True),
    ],
)
def test_each_sign_of_labels(line, inner, corner, n_nodes, is_doubted):
    network = read(np.random.default_rng(0), square_around(line, inner, corner), directed=False)
    assert (network.n_nodes, "header=False" in " ".join(network.warnings)) == (n_nodes, is_doubted)


@pytest.mark.parametrize("seed", range(60))
def test_numbers_above_a_triangle_without_its_diagonal_are_no_ties(seed, tmp_path):
    rng = np.random.default_rng(seed)
    n = rng.choice([5, 8, 30, 70])
    below = np.tril(rng.integers(1, rng.choice([7, 900]), (n, n)), -1)
    if rng.random() < 0.3:
        below[1:, 0] = np.arange(2, n + 1)
    labels = [range(n), range(2015, 2015 + n), [f"n{node}" for node in range(n)]][rng.integers(3)]
    frame = pd.DataFrame(below, columns=labels).where(below > 0)
    path = tmp_path / rng.choice(["ties.csv", "ties.xlsx"])
    (frame.to_csv if path.suffix == ".csv" else frame.to_excel)(path, index=False)
    network = nm.read_network(path, weighted=True)
    assert np.array_equal(network.to_scipy().toarray(), below + below.T)


@pytest.mark.parametrize("seed", SEEDS)
def test_sorted_counts_of_two_modes_lose_no_line_in_silence(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(5, 12, 2)
    counts = rng.choice([rng.poisson(rng.lognormal(2, 1, shape)), np.clip(rng.normal(4, 0.7, shape).round(), 1, 5)])
    counts = counts[np.argsort(counts[:, 0])][:, np.argsort(counts[0])].astype(int)
    header = [f"{name}a" for name in "bcdfghjklmn"[: shape[1]]] if rng.random() < 0.5 else False
    text = pd.DataFrame(counts).to_csv(index=False, header=header)
    try:
        network = nm.read_network(io.StringIO(text), two_mode=True, weighted=True)
    except ValueError as error:
        assert "format='matrix'" in str(error)
        return
    assert network.warnings or np.array_equal(network.to_scipy().toarray(), counts)


def test_a_row_of_ratings_that_equals_a_summary_is_not_lost_in_silence():
    text = ",a,b,c,d,e\np0,4,3,3,4,4\np1,3,5,5,4,4\np2,4,5,5,5,5\np3,5,4,4,5,4\np4,4,4,4,4,4\n"
    assert "may be chance" in nm.read_network(io.StringIO(text), two_mode=True, weighted=True).warnings[0]
    assert not nm.read_network(io.StringIO(text.replace("p4", "mean")), two_mode=True, weighted=True).warnings


def test_a_rising_line_of_two_modes_is_labels_only_with_a_warning():
    counts = np.array([[2, 1, 0, 0, 1], [5, 0, 1, 2, 0], [11, 3, 0, 1, 2], [24, 9, 4, 0, 1], [60, 15, 7, 3, 2]])
    for cells, line in ((counts, "column"), (counts.T, "row")):
        text = pd.DataFrame(cells).to_csv(index=False, header=False)
        assert f"first {line} is taken" in nm.read_network(io.StringIO(text), two_mode=True, weighted=True).warnings[0]


@pytest.mark.parametrize("seed", range(60))
def test_numeric_labels_beside_row_numbers_need_no_heading(seed):
    rng = np.random.default_rng(seed)
    n_nodes = int(rng.choice([4, 7, 12, 40]))
    is_two_mode = bool(n_nodes > 4 and rng.random() < 0.3)
    weights = np.triu(rng.integers(1, 5, (n_nodes, n_nodes)) * (rng.random((n_nodes, n_nodes)) < 0.6), 1)
    weights += weights.T
    labels = rng.choice([1, 101]) + (rng.permutation(n_nodes) if rng.random() < 0.5 else np.arange(n_nodes))
    frame = pd.DataFrame(weights, labels, labels + 500 * is_two_mode).reset_index(names="")
    frame.index += int(rng.integers(2))
    network = nm.read_network(io.StringIO(frame.to_csv()), weighted=True, two_mode=is_two_mode)
    assert list(map(int, network.labels[:n_nodes])) == labels.tolist()
    assert np.array_equal(network.to_scipy().toarray()[:n_nodes, -n_nodes:], weights)
