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
