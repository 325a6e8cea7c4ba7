"""The maximum mean discrepancy (MMD) between two samples, and the test that they have one distribution.

For a *similarity* k between two observations, which the literature and the public functions call a kernel,

    MMD^2 = E k(X, X') + E k(Y, Y') - 2 E k(X, Y).

It is estimated in one of three forms: over all pairs; as a two-sample U-statistic of degree (2, 2) over a design; or,
so that the paper's one-sample designs and methods apply, as a U-statistic of degree 2 in randomly joined rows (x, y).
"""

import dataclasses
import functools
import itertools
import math
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._random import child_seed
from netmoments._types import Array, Seed
from netmoments.execution.blas import blas_limit
from netmoments.ustat.engine.conclusion import Traits, conclude
from netmoments.ustat.engine.kernels import Kernel, TwoSampleKernel
from netmoments.ustat.engine.observations import with_columns_of
from netmoments.ustat.engine.options import EngineOptions
from netmoments.ustat.engine.running import run, sum_values
from netmoments.ustat.result import Result
from netmoments.ustat.statistics import complete, moments, nulls, sketches
from netmoments.ustat.statistics.complete_mmd import PooledSimilarities
from netmoments.ustat.statistics.distances import PairwiseMetric, complete_cases
from netmoments.ustat.statistics.nulls import HypothesisTest

_BANDWIDTH_POINTS = 1000
_BANDWIDTH_POINTS_IF_SLOW = 20
_SECONDS_PER_SIMILARITY = 3e-8
_PAIRS_PER_TUPLE = 4
_GREATEST_CONTRAST = 2.0  # of a tuple, under a kernel that lies between 0 and 1
_RARE_TUPLES = (
    "So few tuples may have missed a rare kind that lifts the MMD beyond the upper limit, as when one sample has a "
    "rare mode. Use more tuples, or all of them."
)


@shared_parameters
def mmd(
    x: Any,
    y: Any,
    *,
    kernel: Any = "gaussian",
    metric: Any = "euclidean",
    bandwidth: float | None = None,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    nan_policy: str = "raise",
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """The unbiased squared maximum mean discrepancy between two independent samples.

    With no budget it is the complete statistic wherever that takes about a second. It uses all of
    both samples, unless the paper's own designs or methods are asked for: those pair the samples at
    random, and a warning says how much of the larger is left out.

    Parameters
    ----------
    x, y : array
        Two independent samples of any sizes, a row an observation.
    kernel, metric, bandwidth
        `gaussian` is exp(-d^2 / (2 bandwidth^2)), with d the `metric` and by default the median
        distance as the bandwidth. `energy` gives the energy distance. A function of two
        observations is used as it is.
    {ustat_budget}
    {ustat_method}
    {nan_policy}
    {smoothing}
    {rng}
    {running}

    {ustat_outcomes}

    See Also
    --------
    two_sample_test : A test that it is 0.

    Notes
    -----
    With a kernel k it estimates :math:`E\\,k(X, X') + E\\,k(Y, Y') - 2\\,E\\,k(X, Y)`.

    References
    ----------
    Gretton and others (2012), "A kernel two-sample test".

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=300)
    >>> mmd(x[:100], x[100:] + 1)
    MMD: 0.1148, 95% interval [0.04842, 0.2101], standard error 0.0398
    complete design, 98,505,000 tuples; method auto; regime edgeworth
    """
    options = EngineOptions(
        alpha=alpha,
        n_tuples=n_tuples,
        design=design,
        method=method,
        smoothing=smoothing,
        rng=rng,
        workers=workers,
        executor=executor,
        progress=progress,
    )
    pool = _PooledData(x, y, kernel=kernel, metric=metric, bandwidth=bandwidth, nan_policy=nan_policy)
    if method not in ("auto", "normal") or options.design_name not in (None, "complete", "random"):
        return pool.over_joined_rows(options)
    return pool.estimate(options)


@shared_parameters
def two_sample_test(
    x: Any,
    y: Any,
    *,
    kernel: Any = "gaussian",
    metric: Any = "euclidean",
    bandwidth: float | None = None,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    nan_policy: str = "raise",
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> HypothesisTest:
    """Test that two samples have one distribution, by their `mmd`.

    With no budget, up to 1,000 rows get a permutation test, and more get a law with its moments. Data
    too large or expensive for that, or a budget, get the paper's reduced test. Where a check of the data
    finds that either approximation may fail, as with rare events or heavy tails, the p-value comes from
    permutations of all the rows instead. The result's `method` says which ran.

    Parameters
    ----------
    x, y : array
        Two independent samples of any sizes, a row an observation.
    kernel, metric, bandwidth
        `gaussian` is exp(-d^2 / (2 bandwidth^2)), with d the `metric` and by default the median
        distance as the bandwidth. `energy` gives the energy distance. A function of two
        observations is used as it is.
    {ustat_budget}
    {ustat_method}
    {nan_policy}
    {smoothing}
    {rng}
    {running}

    Returns
    -------
    HypothesisTest
        The estimate, the one-sided p-value, and which test gave it.

    Raises
    ------
    ValueError
        If a sample has under three rows or holds missing values, or the budget is too near complete for the
        reduced test.

    See Also
    --------
    mmd : The size of the difference, with an interval.
    independence_test : Whether paired data are independent.

    References
    ----------
    Gretton and others (2012), "A kernel two-sample test".

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=300)
    >>> test = two_sample_test(x[:100], x[100:] + 1, rng=0)
    >>> round(test.estimate, 3), test.pvalue, test.method
    (0.115, 0.0001, 'permutation')
    """
    options = EngineOptions(
        alpha=alpha,
        n_tuples=n_tuples,
        design=design,
        method=method,
        smoothing=smoothing,
        rng=rng,
        workers=workers,
        executor=executor,
        progress=progress,
    )
    pool = _PooledData(x, y, kernel=kernel, metric=metric, bandwidth=bandwidth, nan_policy=nan_policy)
    if method != "auto" or not complete.is_wanted(options, pool.seconds_if_complete):
        return pool.reduced_test(options)
    with blas_limit(workers):
        return pool.complete_test(options)


def estimate_and_permutation_pvalue(
    x: Array, y: Array, bandwidth: float, options: EngineOptions
) -> tuple[Result, float]:
    """The `mmd` with a Gaussian kernel, and a p-value that comes from permutations of all the rows, however many."""
    pool = _PooledData(x, y, kernel="gaussian", metric="euclidean", bandwidth=bandwidth, nan_policy="raise")
    return pool.estimate(options), pool.permutation_pvalue(options)


class _PooledData:
    """Both samples as one set of `n` observations, with the `n_x` of x before the `n_y` of y, and their similarity.

    A similarity is a transform of the metric: a Gaussian of the distance, the negated distance for the energy
    statistic, or the value itself where the user's kernel stands in the metric's place.
    """

    def __init__(self, x: Any, y: Any, *, kernel: Any, metric: Any, bandwidth: float | None, nan_policy: str) -> None:
        _check_similarity(kernel, metric, bandwidth)
        self._has_users_kernel = callable(kernel)
        if self._has_users_kernel:
            metric = kernel
        y = with_columns_of(x, y)
        (x_side,), x_remarks = complete_cases([PairwiseMetric(x, metric, "x")], nan_policy)
        (y_side,), y_remarks = complete_cases([PairwiseMetric(y, metric, "y")], nan_policy)
        self.remarks = x_remarks + y_remarks
        self.n_x = x_side.n
        self.n_y = y_side.n
        self.n = self.n_x + self.n_y
        if min(self.n_x, self.n_y) < 3:
            raise ValueError(f"each sample needs at least 3 observations, but one has {min(self.n_x, self.n_y)}")
        self._metric = x_side.followed_by(y_side)
        self.seconds_if_complete = self._metric.seconds_for_all_pairs() + _SECONDS_PER_SIMILARITY * self.n**2
        self._transform = self._transform_for(kernel, bandwidth)
        self._is_gaussian = kernel == "gaussian"
        self._metric.check_symmetry([(row, self.n_x + row) for row in range(3)])

    # Similarities

    def _transform_for(self, kernel: Any, bandwidth: float | None) -> Any:
        if callable(kernel):
            return np.positive
        if kernel == "energy":
            return np.negative
        width = self._median_distance() if bandwidth is None else _checks.number(bandwidth, "bandwidth")
        if width <= 0:
            raise ValueError(f"bandwidth must be positive, not {bandwidth}")
        return functools.partial(_gaussian, width)

    def _median_distance(self) -> float:
        """The median of the positive distances among some observations, which is the default bandwidth.

        They are not chosen at random, so that the quantity being estimated does not move with the seed.
        """
        some = self._metric.evenly_thinned(_BANDWIDTH_POINTS)
        if some.seconds_for_all_pairs() > complete.AFFORDABLE_SECONDS:
            some = some.evenly_thinned(_BANDWIDTH_POINTS_IF_SLOW)
        distances = some.matrix()[np.triu_indices(some.n, 1)]
        positive = distances[distances > 0]
        return float(np.median(positive)) if positive.size else 1.0

    def _similarity(self, left: Array, right: Array) -> Array:
        """The similarity of each pair (left[i], right[i])."""
        return self._transform(self._metric(left, right))

    def _similarities_across(self, rows: Array, columns: Array) -> Array:
        return self._transform(self._metric.across(rows, columns))

    def _centred_similarities(self, most_rows: int) -> Array:
        return complete.u_centred(self._transform(self._metric.evenly_thinned(most_rows).matrix()))

    # The three forms of the estimate

    def estimate(self, options: EngineOptions) -> Result:
        """From all of both samples: over all pairs if that is wanted or affordable, and otherwise over tuples."""
        if not complete.is_wanted(options, self.seconds_if_complete):
            return self.over_tuples(options)
        with blas_limit(options.workers):
            value_sums = self.all_pairs().value_sums()
        value_sums.warnings = self.remarks
        return conclude(value_sums, options, Traits("MMD"))

    def all_pairs(self) -> PooledSimilarities:
        """The complete statistic."""
        return PooledSimilarities(lambda rows: self._transform(self._metric.block(rows)), self.n_x, self.n)

    def over_tuples(self, options: EngineOptions) -> Result:
        """The estimate over tuples of two rows of x and two of y."""

        def contrast(x1: Array, x2: Array, y1: Array, y2: Array) -> Array:
            across = sum(self._similarity(x, y) for x, y in itertools.product((x1, x2), (y1, y2)))
            return self._similarity(x1, x2) + self._similarity(y1, y2) - across / 2

        samples = np.arange(self.n_x), np.arange(self.n_x, self.n)
        kernel = TwoSampleKernel(samples, contrast, degrees=(2, 2), vectorized=True)
        return self._run(self._with_cost_and_remarks(kernel), options)

    def over_joined_rows(self, options: EngineOptions) -> Result:
        """The estimate in the paper's form. The joining is random, so the result has a seed whatever its design."""
        return dataclasses.replace(self._run(self._kernel_of_joined_rows(options), options), seed=options.seed)

    def _kernel_of_joined_rows(self, options: EngineOptions) -> Kernel:
        """A kernel of degree 2, whose observations each join a row of x with a row of y.

        It is k(x, x') + k(y, y') - k(x, y') - k(x', y). The rows are joined at random, except that a user's own design
        on samples of one size refers to the rows as they were given.
        """
        rng = np.random.default_rng([options.seed, 2])
        size = min(self.n_x, self.n_y)
        x_rows = rng.permutation(self.n_x)[:size]
        y_rows = self.n_x + rng.permutation(self.n_y)[:size]
        if options.design_name == "custom" and self.n_x == self.n_y:
            x_rows.sort()
            y_rows.sort()

        def contrast(i: Array, j: Array) -> Array:
            within = self._similarity(x_rows[i], x_rows[j]) + self._similarity(y_rows[i], y_rows[j])
            return within - self._similarity(x_rows[i], y_rows[j]) - self._similarity(x_rows[j], y_rows[i])

        if self.n_x != self.n_y:
            self.remarks += (
                f"The samples differ in size, so {abs(self.n_x - self.n_y):,} of the larger were left out at random.",
            )
        return self._with_cost_and_remarks(Kernel(np.arange(size), contrast, degree=2, vectorized=True))

    def _run(self, kernel: Kernel, options: EngineOptions) -> Result:
        """With a warning where unseen tuples could matter more than the seen ones vary.

        By the rule of three, N random tuples may all miss a kind that has the share 3 / N.
        """
        result = run(kernel, options, Traits("MMD", degenerate_null=True), thread_safe=kernel.cheap)
        may_be_unseen = _GREATEST_CONTRAST * 3 / result.n_tuples
        if self._is_gaussian and result.design != "complete" and 0 < 2 * result.standard_error < may_be_unseen:
            return dataclasses.replace(result, warnings=(*result.warnings, _RARE_TUPLES))
        return result

    def _with_cost_and_remarks(self, kernel: Kernel) -> Kernel:
        kernel.cheap = self._metric.is_vectorized
        kernel.remarks = self.remarks
        return kernel

    # The tests

    def complete_test(self, options: EngineOptions) -> HypothesisTest:
        """Test by the complete statistic."""
        pairs = self.all_pairs()
        n_tuples = math.comb(self.n_x, 2) * math.comb(self.n_y, 2)
        observed = nulls.ObservedStatistic(pairs.estimate, math.sqrt(pairs.null_variance), n_tuples, self.remarks)
        if self.n <= nulls.MOST_PERMUTED:
            centred = self._centred_similarities(self.n)
            return nulls.by_redrawing_a_sample(observed, centred, self._smaller_sample(), options)
        shapes = self._shapes(pairs.row_squares())
        make_sketch = functools.partial(self._sketch, math.comb(self.n, 2), options.seed)
        return nulls.by_moments_or_sketch(observed, self.n, shapes, options, make_sketch)

    def permutation_pvalue(self, options: EngineOptions) -> float:
        """That of the complete statistic; or for many rows, that of a sketch of it."""
        if self.n > nulls.MOST_PERMUTED:
            return nulls.sketched_pvalue(functools.partial(self._sketch, math.comb(self.n, 2), options.seed), options)
        with blas_limit(options.workers):
            return self.complete_test(options).pvalue

    def reduced_test(self, options: EngineOptions) -> HypothesisTest:
        """The paper's test. If it must give way to a sketch, that may cost about as many pairs as the tuples did."""
        kernel = self._kernel_of_joined_rows(options)
        traits = Traits("MMD", degenerate_null=True, assume_null=True)
        value_sums = sum_values(kernel, options, traits, thread_safe=kernel.cheap, check_symmetry=False)
        make_sketch = functools.partial(self._sketch, _PAIRS_PER_TUPLE * value_sums.n_tuples, options.seed)
        return nulls.reduced_test(value_sums, traits, options, make_sketch)

    def _smaller_sample(self) -> Array:
        """The indices of its rows."""
        return np.arange(self.n_x) if self.n_x < self.n_y else np.arange(self.n_x, self.n)

    def _shapes(self, row_squares: list[Array]) -> list[moments.CentredShape] | None:
        """The shapes of the similarities and of the samples, or None if the data fail a check of the `moments` test."""
        if not moments.many_rows_meet(row_squares):
            return None
        part = self._centred_similarities(moments.SHAPE_ROWS)
        if not moments.represents(part, row_squares[0]):
            return None
        return [moments.shape_of(part), moments.shape_of_groups(self.n_x, self.n_y)]

    def _sketch(self, affordable_pairs: int, seed: int) -> sketches.Permutable:
        """A sketch of the MMD: from all pairs of the smaller sample if it is small, and otherwise from features."""
        rng = np.random.default_rng(child_seed(seed, 0))
        if min(self.n_x, self.n_y) <= sketches.MOST_IN_A_SMALL_SAMPLE and self._metric.is_named:
            return sketches.SmallSampleMMD(self._similarities_across, self.n, self._smaller_sample(), rng)
        rows = np.arange(self.n)
        similarities = sketches.Similarities(
            row=lambda index: self._transform(self._metric.row(index)),
            diagonal=self._metric(rows, rows) if self._has_users_kernel else self._transform(np.zeros(self.n)),
            landmarks=self._metric.landmarks(affordable_pairs),
        )
        features = sketches.features(similarities, rng, kept_share=np.inf)  # the other side has only one feature
        return sketches.FeatureProducts(features, sketches.group_features(self.n_x, self.n_y))


def _check_similarity(kernel: Any, metric: Any, bandwidth: float | None) -> None:
    """Refuse keywords that do not go together."""
    if not callable(kernel):
        _checks.choice(kernel, "kernel", ("gaussian", "energy"))
    if (kernel != "gaussian" and bandwidth is not None) or (callable(kernel) and metric != "euclidean"):
        raise ValueError("bandwidth goes with kernel='gaussian' only, and a kernel function takes no metric")
    if metric == "precomputed":
        raise ValueError("two samples need distances between them too; pass indices, and a metric that looks them up")


def _gaussian(bandwidth: float, distances: Array) -> Array:
    return np.exp(-((distances / bandwidth) ** 2) / 2)
