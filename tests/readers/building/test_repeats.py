import io
import re
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import netmoments as nm

ROWS = [("a", "b", 3), ("a", "b", 3), ("b", "c", 6), ("c", "d", 2), ("d", "a", 9), ("d", "a", 1)]


def weights(rows, **options):
    network = nm.as_network(rows, format="edgelist", weighted=True, **options)
    return sorted(scipy.sparse.triu(network.to_scipy()).data.tolist())


@pytest.mark.parametrize(
    ("repeats", "expected"), [("sum", [2, 6, 6, 10]), ("max", [2, 3, 6, 9]), ("mean", [2, 3, 5, 6])]
)
def test_each_way_in_lists_and_sparse_matrices(repeats, expected):
    assert weights(ROWS, repeats=repeats) == expected
    turned = [(b, a, weight) if k % 2 else (a, b, weight) for k, (a, b, weight) in enumerate(ROWS)]
    assert weights(turned, repeats=repeats) == expected
    assert weights(ROWS + [(b, a, weight) for a, b, weight in ROWS], repeats=repeats) == expected
    ends = np.array([["abcd".index(end) for end in row[:2]] for row in ROWS]).T
    matrix = scipy.sparse.coo_array(([row[2] for row in ROWS], tuple(ends)), (4, 4))
    assert sorted(nm.as_network(matrix, directed=True, weighted=True, repeats=repeats).to_scipy().data) == expected


@pytest.mark.parametrize("weighted", [False, True])
def test_a_warning_comes_just_when_the_choice_would_change_the_edges(weighted):
    for threshold in (0.5, 2.5, 4, 5.5, 9.5, 20):
        options = {"threshold": threshold, "weighted": weighted, "directed": True}
        outcomes = {nm.as_network(ROWS, repeats=way, **options).n_edges for way in ("sum", "max", "mean")}
        assert ("repeats=" in " ".join(nm.as_network(ROWS, **options).warnings)) == (len(outcomes) > 1), threshold
        assert "repeats=" not in " ".join(nm.as_network(ROWS, repeats="max", **options).warnings)


def test_rows_without_weights_are_counted_for_a_cut():
    pairs = [row[:2] for row in ROWS]
    assert nm.as_network(pairs, threshold=1, repeats="sum").n_edges == 2
    with pytest.raises(ValueError, match="no values"):
        nm.as_network(pairs, weighted=True, repeats="max")


def test_konect():
    dynamic = "% sym dynamic\n2 1 -1 9\n1 2 +1 5\n2 3 +1 1\n2 3 -1 2\n2 3 +1 3\n1 3 +1 1\n"
    assert nm.read_network(io.StringIO(dynamic)).to_scipy().toarray().tolist() == [[0, 0, 1], [0, 0, 1], [1, 1, 0]]
    with pytest.raises(ValueError, match="removes"):
        nm.read_network(io.StringIO(dynamic), signed=True)
    ratings = "% bip weighted\n1 1 0\n1 2 4\n2 2 5\n"
    assert nm.read_network(io.StringIO(ratings), two_mode=True).n_edges == 3
    assert "of 0" in nm.read_network(io.StringIO(ratings), two_mode=True, weighted=True).warnings[0]


@pytest.mark.parametrize("seed", range(40))
def test_the_warning_counts_the_edges_of_the_other_choice(seed):
    rng = np.random.default_rng(seed)
    rows = np.column_stack([rng.integers(9, size=(20, 2)), rng.integers(1, 9, 20)])[
        [*range(20), *range(rng.integers(3))]
    ]
    options = {"format": "edgelist", "columns": (0, 1, 2)}
    options |= {"directed": bool(rng.integers(2)), "weighted": bool(rng.integers(2))}
    options |= {"threshold": 5} if rng.integers(3) else {"density": 0.2}
    default = nm.as_network(rows, **options)
    others = {way: nm.as_network(rows, repeats=way, **options) for way in ("sum", "max", "mean")}
    differing = [way for way, other in others.items() if ((other.to_scipy() != 0) != (default.to_scipy() != 0)).nnz]
    doubts = [text for text in default.warnings if "repeats=" in text]
    assert len(doubts) == bool(differing)
    for way, count in re.findall(r"repeats='(\w+)' would give (\d+) edges", " ".join(doubts)):
        assert others[way].n_edges == int(count)


@pytest.mark.parametrize("seed", range(20))
def test_repeated_decimals_are_cut_as_exact_arithmetic_would_cut_them(seed):
    rng = np.random.default_rng(seed)
    unit = Fraction(10) ** int(rng.integers(-4, 3))
    choice = str(rng.choice(["sum", "mean"]))
    by_pair = {(0, node): [int(k) * unit for k in rng.integers(1, 6, rng.integers(1, 5))] for node in range(1, 200)}
    rows = [(*pair, float(value)) for pair, values in by_pair.items() for value in values]
    threshold = 3 * unit if choice == "mean" else 6 * unit
    exact = [sum(values) / (len(values) if choice == "mean" else 1) for values in by_pair.values()]
    expected = sum(value > threshold for value in exact)
    options = [{"repeats": choice}, {"weighted": True}] if choice == "sum" else [{"repeats": choice}]
    for option in options:
        assert nm.as_network(rows, threshold=float(threshold), **option).n_edges == expected


def test_a_mean_that_is_no_short_decimal_is_left_as_it_is():
    rows = [(0, 1, 2 / 3), (0, 1, 2 / 3), (1, 2, 0.9)]
    assert nm.as_network(rows, format="edgelist", threshold=2 / 3, repeats="mean").n_edges == 1


@pytest.mark.parametrize("repeats", [None, "sum"])
def test_undirected_rows_in_both_directions_are_not_doubled_in_silence(repeats):
    one_way = "Source,Target,Type,Weight\na,b,Undirected,3\nc,b,Undirected,5\n"
    both_ways = one_way + "b,a,Undirected,3\nb,c,Undirected,5\n"
    assert "doubled" in nm.read_network(io.StringIO(both_ways), weighted=True, repeats=repeats).warnings[0]
    assert not nm.read_network(io.StringIO(one_way), weighted=True, repeats=repeats).warnings
    network = nm.read_network(io.StringIO(both_ways), weighted=True, repeats="max")
    assert (network.to_scipy().sum(), network.warnings) == (16, ())
