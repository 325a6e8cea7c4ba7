"""Built-in U-statistics of distances, and the tests of independence and of two samples.

They degenerate under their null hypotheses. So their default budget, at most n**1.5, is one that
keeps the statistic normal.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Array, Seed
from netmoments.ustat.designs.choice import design_name
from netmoments.ustat.engine.estimation import Options, run
from netmoments.ustat.engine.kernels import Kernel, column
from netmoments.ustat.result import Result
from netmoments.ustat.statistics.distances import Between, numbers
from netmoments.ustat.statistics.scalar import sign_beyond_rounding

_BANDWIDTH_PAIRS = 200


class HypothesisTest(NamedTuple):
    """The estimate, its value in standard errors under the null, and the one-sided p-value."""

    estimate: float
    statistic: float
    pvalue: float
    n_tuples: int
    seed: int | None
    warnings: tuple[str, ...]


@shared_parameters
def distance_covariance(
    x: Any,
    y: Any,
    *,
    metric: Any = "euclidean",
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """The squared distance covariance of paired observations. Its complete value is the unbiased one.

    Parameters
    ----------
    x, y : array
        Paired observations, a row each.
    metric
        `euclidean`, `precomputed`, a name in scipy.spatial.distance, a function of two
        observations, or a pair of these for `x` and `y`.
    {ustat_budget}
    {ustat_method}
    {smoothing}
    {rng}
    {running}

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=300)
    >>> distance_covariance(x, x**2, rng=0).confidence_interval().low > 0
    True
    """
    options = Options(alpha, n_tuples, design, method, smoothing, rng, workers, executor, progress)
    return _dependence("distance", x, y, metric, options, assume_null=False)


@shared_parameters
def sign_covariance(
    x: Any,
    y: Any,
    *,
    metric: Any = "euclidean",
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """The Bergsma–Dassios sign covariance, averaged over the orders of its four arguments.

    Parameters
    ----------
    x, y : array
        Paired observations, a row each.
    metric
        `euclidean`, `precomputed`, a name in scipy.spatial.distance, a function of two
        observations, or a pair of these for `x` and `y`.
    {ustat_budget}
    {ustat_method}
    {smoothing}
    {rng}
    {running}

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=300)
    >>> sign_covariance(x, x**2, rng=0).confidence_interval().low > 0
    True
    """
    options = Options(alpha, n_tuples, design, method, smoothing, rng, workers, executor, progress)
    return _dependence("sign", x, y, metric, options, assume_null=False)


@shared_parameters
def independence_test(
    x: Any,
    y: Any,
    *,
    statistic: str = "distance",
    metric: Any = "euclidean",
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> HypothesisTest:
    """Test that `x` and `y` are independent.

    Parameters
    ----------
    x, y : array
        Paired observations, a row each.
    metric
        `euclidean`, `precomputed`, a name in scipy.spatial.distance, a function of two
        observations, or a pair of these for `x` and `y`.
    statistic : str
        The `distance` or the `sign` covariance.
    {ustat_budget}
    {ustat_method}
    {smoothing}
    {rng}
    {running}

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=300)
    >>> independence_test(x, x**2, rng=0).pvalue < 0.01
    True
    """
    options = Options(alpha, n_tuples, design, method, smoothing, rng, workers, executor, progress)
    _checks.choice(statistic, "statistic", _COVARIANCES)
    return _test(_dependence(statistic, x, y, metric, options, assume_null=True))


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
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """The squared maximum mean discrepancy between two independent samples.

    Parameters
    ----------
    x, y : array
        Two independent samples, a row an observation.
    kernel, metric, bandwidth
        `gaussian` is exp(-d^2 / (2 bandwidth^2)), with d the `metric` and by default the median
        distance as the bandwidth. `energy` gives the energy distance. A function of two
        observations is used as it is.
    {ustat_budget}
    {ustat_method}
    {smoothing}
    {rng}
    {running}

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=300)
    >>> mmd(x[:150], x[150:] + 1, rng=0).confidence_interval().low > 0
    True
    """
    options = Options(alpha, n_tuples, design, method, smoothing, rng, workers, executor, progress)
    return _discrepancy(x, y, kernel, metric, bandwidth, options, assume_null=False)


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
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> HypothesisTest:
    """Test that two samples have one distribution, by their `mmd`.

    Parameters
    ----------
    x, y : array
        Two independent samples, a row an observation.
    kernel, metric, bandwidth
        `gaussian` is exp(-d^2 / (2 bandwidth^2)), with d the `metric` and by default the median
        distance as the bandwidth. `energy` gives the energy distance. A function of two
        observations is used as it is.
    {ustat_budget}
    {ustat_method}
    {smoothing}
    {rng}
    {running}

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=300)
    >>> two_sample_test(x[:150], x[150:] + 1, rng=0).pvalue < 0.01
    True
    """
    options = Options(alpha, n_tuples, design, method, smoothing, rng, workers, executor, progress)
    return _test(_discrepancy(x, y, kernel, metric, bandwidth, options, assume_null=True))


def _test(result: Result) -> HypothesisTest:
    if result._invalid_test:
        raise ValueError(
            "with a design this close to complete the statistic is not normal under the null, so there is "
            "no valid p-value; leave out alpha, n_tuples and design to get a valid budget"
        )
    statistic = result.estimate / result.standard_error if result.standard_error else 0.0
    pvalue = result.pvalue(0, "greater")
    return HypothesisTest(result.estimate, statistic, pvalue, result.n_tuples, result.seed, result.warnings)


def _pairings(distance: Between, a: Array, b: Array, c: Array, d: Array) -> Array:
    """The summed distances within each of the three ways to split four points into pairs."""
    return np.array([distance(a, b) + distance(c, d), distance(a, c) + distance(b, d), distance(a, d) + distance(b, c)])


def _distance_products(of_x: Array, of_y: Array) -> Array:
    return ((of_x - of_x.mean(axis=0)) * (of_y - of_y.mean(axis=0))).sum(axis=0) / 4


def _sign_products(of_x: Array, of_y: Array) -> Array:
    signs = [sign_beyond_rounding(sums - np.roll(sums, 1, axis=0), sums.sum(axis=0)) for sums in (of_x, of_y)]
    return (signs[0] * signs[1]).mean(axis=0)


_COVARIANCES = {"distance": _distance_products, "sign": _sign_products}


def _covariance(statistic: str, on_x: Between, on_y: Between, *indices: Array) -> Array:
    return _COVARIANCES[statistic](_pairings(on_x, *indices), _pairings(on_y, *indices))


def _by_index(function: Any, n: int, degree: int, fast: bool) -> Kernel:
    kernel = Kernel(np.arange(n), function, degree, vectorized=True)
    kernel.cheap = fast
    return kernel


def _dependence(statistic: str, x: Any, y: Any, metric: Any, options: Options, assume_null: bool) -> Result:
    for_x, for_y = metric if isinstance(metric, tuple | list) else (metric, metric)
    on_x, on_y = Between(x, for_x, "x"), Between(y, for_y, "y")
    if on_x.n != on_y.n:
        raise ValueError(f"x and y must be paired, but have {on_x.n} and {on_y.n} observations")
    fast = on_x.fast and on_y.fast
    kernel = _by_index(functools.partial(_covariance, statistic, on_x, on_y), on_x.n, 4, fast)
    name = f"{statistic} covariance"
    return run(kernel, options, threads=fast, name=name, degenerate_null=True, assume_null=assume_null)


def _contrast(between: Between, transform: Any, xs: Array, ys: Array, a: Array, b: Array) -> Array:
    within = transform(between(xs[a], xs[b])) + transform(between(ys[a], ys[b]))
    return within - transform(between(xs[a], ys[b])) - transform(between(xs[b], ys[a]))


def _gaussian(bandwidth: float, distances: Array) -> Array:
    return np.exp(-((distances / bandwidth) ** 2) / 2)


def _discrepancy(
    x: Any, y: Any, kernel: Any, metric: Any, bandwidth: float | None, options: Options, assume_null: bool
) -> Result:
    if not callable(kernel):
        _checks.choice(kernel, "kernel", ("gaussian", "energy"))
    if (kernel != "gaussian" and bandwidth is not None) or (callable(kernel) and metric != "euclidean"):
        raise ValueError("bandwidth goes with kernel='gaussian' only, and a kernel function takes no metric")
    if metric == "precomputed":
        raise ValueError("two samples need distances between them too; pass indices, and a metric that looks them up")
    measure = kernel if callable(kernel) else metric
    if callable(measure):
        pooled: Any = [*column(x, objects=True), *column(y, objects=True)]
    else:
        first, second = numbers(x, "x"), numbers(y, "y")
        if first.shape[1] != second.shape[1]:
            raise ValueError(f"x has {first.shape[1]} columns but y has {second.shape[1]}; they must match")
        pooled = np.vstack([first, second])
    between, n = Between(pooled, measure, "x and y"), min(len(x), len(y))
    if n < 3:
        raise ValueError(f"each sample needs at least 3 observations, but one has {n}")
    xs, ys = np.arange(len(x)), np.arange(len(x), between.n)
    remarks: tuple[str, ...] = ()
    if len(x) != len(y):
        remarks = (f"The samples differ in size, so {abs(len(x) - len(y)):,} of the larger were left out at random.",)
    if remarks or design_name(options.design, options.alpha, options.n_tuples) not in ("complete", "custom"):
        shuffler = np.random.default_rng([options.seed, 2])
        xs, ys = shuffler.permutation(xs)[:n], shuffler.permutation(ys)[:n]
    transform: Any = np.positive if callable(kernel) else np.negative
    if kernel == "gaussian":
        width = _median_distance(between) if bandwidth is None else _checks.number(bandwidth, "bandwidth")
        if width <= 0:
            raise ValueError(f"bandwidth must be positive, not {bandwidth}")
        transform = functools.partial(_gaussian, width)
    function = _by_index(functools.partial(_contrast, between, transform, xs, ys), n, 2, between.fast)
    return run(
        function,
        options,
        threads=between.fast,
        name="MMD",
        degenerate_null=True,
        assume_null=assume_null,
        remarks=remarks,
    )


def _median_distance(between: Between) -> float:
    """Over fixed pairs, so that the quantity being estimated does not move with the seed."""
    rng = np.random.default_rng(0)
    left = rng.integers(between.n, size=_BANDWIDTH_PAIRS)
    distances = between(left, (left + rng.integers(1, between.n, size=left.size)) % between.n)
    return float(np.median(distances[distances > 0])) if (distances > 0).any() else 1.0
