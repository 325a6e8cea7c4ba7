import collections
import itertools
import math

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from netmoments.ustat import make_design


def sets(design):
    return [tuple(sorted(row)) for row in design.tuples().tolist()]


@pytest.mark.parametrize(("n", "degree"), [(5, 5), (9, 2), (12, 5), (80, 3)])
def test_complete(n, degree):
    assert sorted(sets(make_design("complete", n, degree))) == list(itertools.combinations(range(n), degree))


@pytest.mark.parametrize("name", ["random", "stratified", "random-distinct", "stratified-distinct"])
@pytest.mark.parametrize("size", [7, 28])
def test_random_designs_are_uniform_over_subsets(name, size):
    counts = collections.Counter(
        t for seed in range(400) for t in sets(make_design(name, 7, 3, n_tuples=size, rng=seed))
    )
    assert set(counts) == set(itertools.combinations(range(7), 3))
    assert scipy.stats.chisquare(list(counts.values())).pvalue > 0.001


@given(st.integers(5, 14), st.integers(2, 4), st.floats(0.1, 1), st.integers(0, 99))
def test_distinct_designs_repeat_nothing(n, degree, share, seed):
    size = max(int(share * math.comb(n, degree)), 2)
    assert len(set(sets(make_design("J2", n, degree, n_tuples=size, rng=seed)))) == size
    rows = make_design("J4", n, degree, n_tuples=size * degree, rng=seed).tuples().tolist()
    assert len({(row[0], frozenset(row)) for row in rows}) == len(rows)
    assert len(set(collections.Counter(row[0] for row in rows).values())) == 1
    assert all(len(set(row)) == degree for row in rows)


def test_without_replacement_past_two_to_the_63():
    assert math.comb(10**5, 20) > 2**63
    assert len(set(sets(make_design("random-distinct", 10**5, 20, n_tuples=5000, rng=0)))) == 5000


@pytest.mark.parametrize(
    ("n", "degree", "alpha"), [(100, 2, 1.8), (400, 3, 1.5), (50, 3, 1.5), (128, 4, 1.6), (97, 5, 1.3)]
)
def test_the_deterministic_design_says_when_it_repeats_a_pair(n, degree, alpha):
    design = make_design("deterministic", n, degree, alpha=alpha, rng=0)
    balance = design.balance()
    assert balance.loc[1, "fewest"] == balance.loc[1, "most"]
    assert (balance.loc[2, "most"] > 1) == bool(design.warnings) == (n not in (100, 400))
    assert design._sharing(2) == pytest.approx(design._measured_sharing(2))
    assert sets(design) != sets(make_design("deterministic", n, degree, alpha=alpha, rng=1))


def test_balance_exposes_a_lopsided_design():
    design = make_design([(0, i, i + 1) for i in range(1, 99)], 100, 3)
    assert design.balance().loc[1, "imbalance"] > 10
    assert design.warnings
    assert make_design("complete", 10, 3).balance()["imbalance"].tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("design", "options", "cause"),
    [
        ("random-distinct", {"n_tuples": 121}, "only 120"),
        ("deterministic", {"alpha": 2.5}, "has only"),
        ([[0, 1, 1]], {}, "repeats an index"),
        ([[0, 1]], {}, "shape"),
        ([[0.0, 1.0, 2.0]], {}, "integer"),
        ("latin", {}, "choose from"),
    ],
)
def test_bad_designs(design, options, cause):
    with pytest.raises(ValueError, match=cause):
        make_design(design, 10, 3, **options)


@pytest.mark.parametrize("name", ["complete", "deterministic", "random", "stratified", "stratified-distinct"])
def test_tuples_do_not_depend_on_how_the_design_is_cut(name):
    design = make_design(name, 90, 3, n_tuples=None if name == "complete" else 900, rng=1)
    np.testing.assert_array_equal(np.hstack([design._make(0, 7), design._make(7, 500)]).T, design.tuples()[:500])
