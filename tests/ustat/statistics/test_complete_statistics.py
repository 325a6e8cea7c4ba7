"""The statistics over all pairs, and their null laws, against whole matrices and every permutation."""

import itertools
import math

import numpy as np
import pytest
import scipy.stats
from scipy.spatial.distance import cdist, pdist

from netmoments import ustat
from netmoments.execution.runner import Runner
from netmoments.ustat.engine.centred_values import CentredValues
from netmoments.ustat.engine.options import EngineOptions
from netmoments.ustat.statistics import complete, complete_covariance, complete_mmd, moments, nulls, scalar, sketches
from netmoments.ustat.statistics.distances import PairwiseMetric

X, Y = np.random.default_rng(0).normal(size=(2, 7, 2))
ORDERS = np.array(list(itertools.permutations(range(7))))


def u_centred(matrix):
    """Definition 2 of Szekely and Rizzo (2014)."""
    n = len(matrix)
    rows = matrix.sum(axis=1)
    return (matrix - np.add.outer(rows, rows) / (n - 2) + rows.sum() / ((n - 1) * (n - 2))) * (1 - np.eye(n))


A, B = u_centred(cdist(X, X)), u_centred(cdist(Y, Y))


def paired():
    return complete_covariance.PairedDistances(
        PairwiseMetric(X, "euclidean", "x"), PairwiseMetric(Y, "euclidean", "y"), Runner(1)
    )


def assert_sums_are_those_of_a_pair_kernel(value_sums, matrix):
    design = ustat.make_design("complete", 7, 2)
    listed = CentredValues(design, matrix[tuple(design.tuples().T)] * 6 / 4)
    expected = listed.split_noise(True)[0]
    unit = value_sums.scale / listed.scale
    assert value_sums.sums.variance * unit**2 == pytest.approx(expected.variance)
    assert value_sums.sums.noise.variance * unit**2 == pytest.approx(expected.noise.variance)
    assert value_sums.sums.node_cubes * unit**3 == pytest.approx(expected.node_cubes)
    assert value_sums.sums.pair_products * unit**3 == pytest.approx(expected.pair_products)


def test_the_distance_covariance_and_its_variance_over_all_pairings():
    assert complete.u_centred(cdist(X, X) + np.eye(7)) == pytest.approx(A)
    covariances = [(A * B[np.ix_(order, order)]).sum() / 28 for order in ORDERS]
    value_sums = paired().covariance_sums()
    assert (value_sums.estimate, value_sums.null_variance) == pytest.approx((covariances[0], np.var(covariances)))
    assert (value_sums.n_tuples, value_sums.disjoint_tuples, value_sums.complete_share) == (35, 1, 1)
    assert np.array(paired().row_squares()) == pytest.approx(np.array([(A * A).sum(axis=1), (B * B).sum(axis=1)]))
    assert_sums_are_those_of_a_pair_kernel(value_sums, A * B)


def test_the_distance_correlation_follows_the_delta_method():
    xy, xx, yy = ((one * other).sum() / 28 for one, other in ((A, B), (A, A), (B, B)))
    correlation = xy / math.sqrt(xx * yy)
    value_sums = paired().correlation_sums()
    assert (value_sums.estimate, value_sums.null_variance) == pytest.approx((correlation, 2 / 28))
    linearised = A * B / math.sqrt(xx * yy) - correlation * (A * A / xx + B * B / yy) / 2
    assert_sums_are_those_of_a_pair_kernel(value_sums, linearised)


def test_the_correlations_skew_is_the_curvature_of_fishers_z():
    x, noise = np.random.default_rng(0).normal(size=(2, 60))
    sides = PairwiseMetric(x, "euclidean", "x"), PairwiseMetric(x + noise / 2, "euclidean", "y")
    value_sums = complete_covariance.PairedDistances(*sides, Runner(1)).correlation_sums()
    low, middle, high = np.arctanh(np.sqrt((60 * value_sums.estimate + 1) / 61 + np.array([-1e-4, 0, 1e-4])))
    curvature = (high - 2 * middle + low) / 1e-8 / ((high - low) / 2e-4)
    assert value_sums.law.a == pytest.approx(-value_sums.law.standard_error * curvature / 2, rel=1e-4)


@pytest.mark.parametrize("cells", [1 << 21, 20])
def test_the_mmd_and_its_variance_over_all_splits(cells, monkeypatch):
    monkeypatch.setattr(complete_mmd, "_CELLS_PER_BLOCK", cells)
    points = np.random.default_rng(1).normal(size=(9, 1))
    gram = np.exp(-cdist(points, points)) - np.eye(9)

    def mmd(first, second):
        within = (gram[np.ix_(rows, rows)].sum() / math.perm(len(rows), 2) for rows in (first, second))
        return sum(within) - 2 * gram[np.ix_(first, second)].mean()

    splits = [mmd(first, np.delete(range(9), first)) for first in itertools.combinations(range(9), 4)]
    value_sums = complete_mmd.PooledSimilarities(lambda rows: gram[rows] + np.eye(9)[rows], 4, 9).value_sums()
    assert (value_sums.estimate, value_sums.null_variance) == pytest.approx((splits[0], np.var(splits)))
    assert (value_sums.n_tuples, value_sums.disjoint_tuples) == (60, 2)
    first, second = np.arange(4), np.arange(4, 9)
    effects = []
    for rows, others in ((first, second), (second, first)):
        contrasts = gram[np.ix_(rows, rows)].sum(axis=1) / (rows.size - 1) - gram[np.ix_(rows, others)].mean(axis=1)
        effects.extend(2 * (contrasts - contrasts.mean()) / rows.size)
    effects = np.array(effects)
    sums = value_sums.sums
    assert sums.node_squares * value_sums.scale**2 == pytest.approx(effects @ effects)
    assert sums.noise.in_nodes * sums.inflation == pytest.approx(2 * sums.noise.variance)

    weights = np.block(
        [[np.full((4, 4), 1 / 12), np.full((4, 5), -1 / 20)], [np.full((5, 4), -1 / 20), np.full((5, 5), 1 / 20)]]
    )
    residuals = np.zeros((9, 9))
    for rows, columns in itertools.product((first, second), repeat=2):
        block = np.ma.array(gram, mask=np.eye(9))[np.ix_(rows, columns)]
        residuals[np.ix_(rows, columns)] = (block - block.mean(1)[:, None] - block.mean(0) + block.mean()).filled(0)
    assert sums.noise.variance * value_sums.scale**2 == pytest.approx(2 * ((weights * residuals) ** 2).sum())
    assert sums.pair_products * value_sums.scale**3 == pytest.approx(effects @ (weights * residuals) @ effects)


def test_the_default_bandwidth_is_the_median_distance_between_different_points():
    x = np.vstack([X, X[:2]])
    distances = pdist(np.vstack([x, Y]))
    assert ustat.mmd(x, Y).estimate == ustat.mmd(x, Y, bandwidth=np.median(distances[distances > 0])).estimate


def test_the_papers_mmd_joins_the_samples_row_by_row():
    pairs = [(0, 1), (2, 5), (3, 6)]
    across = cdist(X, Y)
    expected = [across[i, j] + across[j, i] - cdist(X, X)[i, j] - cdist(Y, Y)[i, j] for i, j in pairs]
    assert ustat.mmd(X, Y, kernel="energy", design=pairs).estimate == pytest.approx(np.mean(expected))


def test_the_shape_of_a_matrix_is_that_of_its_eigenvalues():
    unit = A / np.linalg.norm(A)
    eigenvalues = np.linalg.eigvalsh(unit)
    assert moments.shape_of(A) == pytest.approx(((eigenvalues**3).sum(), (eigenvalues**4).sum(), 7 * (unit**3).sum()))
    marks = sketches.group_features(3, 7)
    assert marks.ravel() == pytest.approx([0.7] * 3 + [-0.3] * 7)
    assert moments.shape_of_groups(3, 7) == pytest.approx(moments.shape_of(marks @ marks.T))


def test_the_law_of_moments():
    one, other = moments.CentredShape(0.5, 0.2, 3.0), moments.CentredShape(0.8, 0.45, 5.0)
    skew = math.sqrt(8) * 0.4 + math.sqrt(2) * 15 / 100
    assert moments.products_pvalue(3.0, one, other, 100) == pytest.approx(moments.upper_tail(3.0, 0.3, skew))
    assert moments.upper_tail(2.0, 0.0, 0.0) == pytest.approx(scipy.stats.norm.sf(2))
    # One chi-square and a gamma of the same scale add up to a chi-square, here with 4 degrees of freedom.
    assert moments.upper_tail(3.0, 0.25, math.sqrt(2)) == pytest.approx(scipy.stats.chi2.sf(4 + 3 * 8**0.5, 4))
    with_normal = scipy.stats.chi2.expect(lambda q: scipy.stats.norm.sf((3 - (q - 1) / 2) / 0.5**0.5), (1,))
    assert moments.upper_tail(3.0, 0.5, 0.0) == pytest.approx(with_normal, rel=1e-5)


def test_the_checks_that_allow_an_approximation():
    half = np.repeat([3.0, 0.0], 512)
    assert [moments.unevenness(rows) for rows in (half, half + 3 * (half == 0), 0 * half)] == [2, 1, math.inf]
    assert moments.coincidences([half, half]) == 256
    assert [moments.many_rows_meet([np.ones(n)] * 2) for n in (199, 201)] == [False, True]
    assert [moments.many_tuples_carry(count) for count in (99.9, 100)] == [False, True]
    whole = np.full(1024, 1021.0)
    part = np.full((100, 100), math.sqrt(0.97))
    stands = [moments.represents(part * math.sqrt(ratio), whole) for ratio in (0.799, 0.801, 1.199, 1.201)]
    assert stands == [False, True, True, False]
    assert not moments.represents(part[1:, 1:], whole)


@pytest.mark.parametrize(("steps", "least"), [(1, 1 / 10_000), (200_000, 1 / 5001), (10**9, 1 / 2000)])
def test_the_least_pvalue_follows_the_cost_of_a_permutation(steps, least):
    def is_identity(orders):
        return 1.0 * (orders == np.arange(20)).all(axis=1)

    assert nulls.permutation_pvalue(is_identity, 20, steps, EngineOptions(rng=0, workers=1))[0] == least


def test_permutations_stop_at_the_250th_that_reaches_the_observed_value():
    options = EngineOptions(rng=0, workers=1)

    def every_fifth(orders):
        return np.ones(1) if len(orders) == 1 else 1.0 * (np.arange(len(orders)) % 5 == 4)

    assert nulls.permutation_pvalue(every_fifth, 20, 1, options) == pytest.approx((0.2, 0.4))
    assert nulls.permutation_pvalue(every_fifth, 20, 1, options, rounding=1.0)[0] == 1
    with pytest.raises(ValueError, match="NaN or infinite"):
        nulls.permutation_pvalue(lambda orders: np.full(len(orders), np.nan), 20, 1, options)


def test_a_full_sketch_gives_the_products_of_the_centred_matrices():
    rng = np.random.default_rng(0)
    features = [
        sketches.features(sketches.Similarities((-cdist(side, side)).__getitem__, np.zeros(7), 7), rng, np.inf)
        for side in (X, Y)
    ]
    squared_gaps = pdist(features[0], "sqeuclidean")
    assert squared_gaps / squared_gaps.sum() == pytest.approx(pdist(X) / pdist(X).sum())
    orders = ORDERS[::700]
    exact = [(A[np.ix_(order, order)] * B).sum() for order in orders]
    ratios = np.diff(sketches.FeatureProducts(*features)(orders)) / np.diff(exact)
    assert ratios == pytest.approx(abs(ratios[0]))


def test_features_are_ranked_by_their_part_in_the_centred_matrix():
    columns = np.column_stack([np.eye(7)[0] * 99, X[:, 0], 9 * X[:, 1]])
    columns -= columns.mean(axis=0)
    uses = [(u_centred(np.outer(column, column) * (1 - np.eye(7))) ** 2).sum() for column in columns.T]
    share = uses[2] / sum(uses)
    assert (sketches._most_useful(columns, share * (1 + 1e-9)) == columns[:, [2, 1]]).all()
    assert sketches._most_useful(columns, share * (1 - 1e-9)).shape == (7, 1)
    assert sketches._most_useful(columns, np.inf).shape == (7, 2)


def test_how_many_landmarks_and_seconds_a_metric_gets():
    assert [PairwiseMetric(np.ones((5, width)), "euclidean", "x").landmarks(0) for width in (1, 10, 99)] == [
        32,
        40,
        256,
    ]
    slow = PairwiseMetric(X, math.dist, "x")
    assert [slow.landmarks(pairs) for pairs in (0, 70, 10**6)] == [8, 10, 256]
    seconds = [PairwiseMetric(X, metric, "x").seconds_for_all_pairs() for metric in ("euclidean", "manhattan")]
    assert seconds == pytest.approx([49 * 4e-10, 49 * 2.04e-8])
    assert [complete.is_wanted(EngineOptions(), cost) for cost in (1.0, 1.01)] == [True, False]
    assert complete.is_wanted(EngineOptions(design="complete"), 99.0)


def test_a_sample_is_mostly_one_value_beyond_a_half():
    samples = [[0, 1, 1, 2], [0, 1, 1, 1, 2], []]
    assert [scalar._is_mostly_one_value(np.array(sample)) for sample in samples] == [False, True, False]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ustat.distance_covariance(X[:4], Y[:4]), "at least 5"),
        (lambda: ustat.distance_correlation(X, 0 * Y), "does not vary"),
        (lambda: ustat.distance_covariance(X, Y, metric="precomputed"), "symmetric square"),
        (lambda: ustat.distance_covariance(X, Y, metric=np.subtract), "must return one number"),
        (lambda: ustat.mmd(X[:2], Y), "at least 3"),
        (lambda: ustat.mmd(X, Y, bandwidth=0), "must be positive"),
        (lambda: ustat.mmd(X, Y, kernel="energy", bandwidth=1), "goes with"),
        (lambda: ustat.mmd(X, Y, kernel=math.dist, metric="cosine"), "takes no metric"),
        (lambda: ustat.mmd(X, Y, metric="precomputed"), "pass indices"),
        (lambda: ustat.variance([1, np.inf, 2]), "infinite value at position 1"),
        (lambda: ustat.variance(["a", "b", "c"]), "real numbers"),
        (lambda: ustat.variance([1, np.nan, 2], nan_policy="propagate"), "missing value"),
    ],
)
def test_refused_data(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


def test_the_row_squares_of_the_mmd_are_those_of_its_two_matrices():
    points = np.random.default_rng(0).normal(size=(9, 2))
    gram = np.exp(-cdist(points, points)) * (1 - np.eye(9))
    is_second = np.arange(9) >= 4
    weights = np.where(is_second[:, None] != is_second, -1 / 20, np.where(is_second, 1 / 20, 1 / 12)) * (1 - np.eye(9))
    found = complete_mmd.PooledSimilarities(lambda rows: gram[rows].copy(), 4, 9).row_squares()
    assert np.array(found) == pytest.approx(np.square([u_centred(gram), weights]).sum(axis=2))


def test_the_interval_of_a_small_discrepancy_reaches_the_truth():
    rng = np.random.default_rng(0)
    truth = 2 * 0.5**0.5 * (1 - np.exp(-(0.3**2) / 8))  # for a shift of 0.3 between normals, and a bandwidth of sqrt(2)
    results = (ustat.mmd(rng.normal(0.3, size=25), rng.normal(size=100), bandwidth=2**0.5) for _ in range(300))
    lows, highs = np.transpose([result.confidence_interval() for result in results])
    assert np.mean(highs < truth) < 0.06
    assert np.median(highs - lows) < 12 * truth


def test_the_mmds_upper_limit_is_at_least_that_of_a_squared_length():
    def estimate(x, y):
        within = np.exp(-(pdist(x) ** 2) / 2).mean() + np.exp(-(pdist(y) ** 2) / 2).mean()
        return within - 2 * np.exp(-(cdist(x, y) ** 2) / 2).mean()

    def variance_due_to(own, others):
        n = len(own)
        within = (np.exp(-(cdist(own, own) ** 2) / 2).sum(axis=1) - 1) / (n - 1)
        contrasts = within - np.exp(-(cdist(own, others) ** 2) / 2).mean(axis=1)
        return 4 * (n - 1) / (n - 2) ** 2 * np.var(contrasts)

    rng = np.random.default_rng(3)
    z = scipy.stats.norm.ppf(0.975)
    curvatures_that_decided = set()
    for _ in range(60):
        x, y = (rng.normal(shift, size=(rng.integers(5, 16), 1)) for shift in (0, rng.uniform(0, 1)))
        points = np.vstack([x, y])
        gram = np.exp(-(cdist(points, points) ** 2) / 2)
        value_sums = complete_mmd.PooledSimilarities(gram.copy().__getitem__, len(x), len(points)).value_sums()
        along_the_effects = value_sums.sums.pair_products / value_sums.sums.node_squares
        on_all_axes = (value_sums.sums.noise.variance / 2) ** 0.5
        curvature = min(along_the_effects, on_all_axes) * value_sums.scale
        jackknife = variance_due_to(x, y) + variance_due_to(y, x)
        least = estimate(x, y) + z * jackknife**0.5 + curvature * (z**2 + 1)
        high = ustat.mmd(x, y, bandwidth=1.0).confidence_interval()[1]
        assert curvature <= 0 or high >= least - 1e-9
        if high == pytest.approx(least, rel=1e-9):
            curvatures_that_decided.add(round(along_the_effects / on_all_axes, 1))
    assert min(curvatures_that_decided) < 0.7 and max(curvatures_that_decided) > 0.8


@pytest.mark.parametrize("seed", range(8))
def test_two_samples_that_each_repeat_one_row_have_no_interval_of_rounding(seed):
    rng = np.random.default_rng(seed)
    x, y = (np.tile(rng.normal(size=3), (rng.integers(3, 60), 1)) for _ in range(2))
    result = ustat.mmd(x, y)
    assert result.estimate == pytest.approx(2 - 2 * math.exp(-1 / 2))
    assert result.confidence_interval() == (-math.inf, math.inf)
    assert "one value" in result.warnings[0]


def test_a_kernel_that_is_written_for_many_rows_gets_a_note():
    x = np.random.default_rng(0).normal(size=(10, 2))
    with pytest.raises(ValueError, match="two single observations"):
        ustat.two_sample_test(x, x + 1, kernel=lambda a, b: np.einsum("ij,ij->i", a, b))


def test_a_budget_that_may_miss_a_rare_mode_gets_a_warning():
    x, y = np.random.default_rng(0).normal(size=(2, 300))
    y_with_a_mode = 0.02 * y + 3 * (np.arange(300) < 2)
    assert any(
        "rare mode" in text for text in ustat.mmd(0.02 * x, y_with_a_mode, bandwidth=1, n_tuples=1000, rng=0).warnings
    )
    assert not ustat.mmd(x, y, bandwidth=1, n_tuples=1000, rng=0).warnings


def test_a_kernel_that_is_not_symmetric_is_refused():
    x = np.random.default_rng(0).normal(size=10)
    with pytest.raises(ValueError, match="symmetric"):
        ustat.two_sample_test(x, x + 1, kernel=lambda a, b: math.exp(-((a - b - 1) ** 2)))
