"""Looks at a kernel before the real work: its variance components, and the budget that suits it."""

import math
import numbers
import time
from typing import Any, NamedTuple

import numpy as np

from netmoments import _checks
from netmoments._types import Array, Seed
from netmoments.execution.runner import Runner
from netmoments.ustat.designs.choice import make_design
from netmoments.ustat.engine.evaluation import Evaluated, evaluate
from netmoments.ustat.engine.kernels import Kernel

_SIGNIFICANT = 3.0  # standard errors


class VarianceComponents(NamedTuple):
    """Estimates for a kernel h with Hoeffding projections g_1, ..., g_r.

    `variances[k - 1]` is Var g_k, unbiased and so at times negative. `order` is the first k whose
    variance is clearly positive: 1 for a kernel that is not degenerate, and None if no k stands
    out. `total` is Var h, `third_moment` is E g1^3 and `cross_moment` is E g1 g1 g2.
    """

    variances: tuple[float, ...]
    standard_errors: tuple[float, ...]
    order: int | None
    total: float
    third_moment: float
    cross_moment: float


def variance_components(
    data: Any,
    kernel: Any,
    *,
    degree: int,
    n_tuples: int | None = None,
    vectorized: bool = True,
    nan_policy: str = "raise",
    rng: Seed = None,
) -> VarianceComponents:
    """Estimate the variance components and the order of degeneracy from tuples made to overlap.

    It costs `degree + 1` evaluations for each of `n_tuples` draws, n**1.5 by default. The other
    parameters are those of `estimate`. The order is the first k whose variance lies more than three
    standard errors above zero.

    Returns
    -------
    VarianceComponents
        The variances by order, and the order of degeneracy.

    Raises
    ------
    ValueError
        If the sample is too small for tuples of this degree to overlap, or holds missing values.

    See Also
    --------
    advise_budget : The budget that suits this order.

    References
    ----------
    Hoeffding (1948), "A class of statistics with asymptotically normal distribution".

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=1000)
    >>> variance_components(x, lambda a, b: a * b, degree=2, rng=0).order
    2
    """
    return _components(
        Kernel(data, kernel, _checks.integer(degree, "degree", 2), vectorized, nan_policy=nan_policy), n_tuples, rng
    )


def _components(kernel: Kernel, n_tuples: int | None, rng: Seed) -> VarianceComponents:
    n, r, seed = kernel.n, kernel.degree, _checks.seed(rng)
    if n <= 2 * r:
        raise ValueError(f"variance components of degree {r} need more than {2 * r} observations, not {n}")
    size = int(n**1.5) if n_tuples is None else n_tuples
    draws = make_design("random", n, 2 * r, n_tuples=size, rng=seed).tuples()
    draws = np.random.default_rng([seed, 3]).permuted(draws, axis=1)
    # Tuple k shares its first k members with tuple r, and has the rest from tuple 0.
    designs = [make_design(np.hstack([draws[:, :k], draws[:, r + k :]]), n, r, rng=seed) for k in range(r + 1)]
    values = [evaluate(kernel, design, Runner(1), check=k == 0) for k, design in enumerate(designs)]
    centred, both = values[r] - values[r].mean(), make_design(draws, n, 2 * r, rng=seed)
    estimates, errors = [], []
    for k in range(1, r + 1):
        projection: Array = np.sum(
            [(-1) ** (k - j) * math.comb(k, j) * (values[j] - values[0]) for j in range(1, k + 1)], axis=0
        )
        products = Evaluated(both, centred * projection)
        estimates.append(products.estimate)
        errors.append(products.scale * math.sqrt(products.sums.variance))
    clear = [k for k in range(r) if estimates[k] > _SIGNIFICANT * errors[k]]
    plain = Evaluated(designs[r], values[r])
    moments, unit = plain.projections()[0], plain.scale
    return VarianceComponents(
        tuple(estimates),
        tuple(errors),
        clear[0] + 1 if clear else None,
        moments.total * unit**2,
        moments.cube * unit**3,
        moments.cross * unit**3,
    )


class Advice(NamedTuple):
    """A budget and its cost. `seconds` is for one core, and None if there was no kernel to time."""

    alpha: float
    n_tuples: int
    share_of_complete: float
    megabytes: float
    seconds: float | None
    order: int
    reason: str


def advise_budget(
    data: Any,
    kernel: Any = None,
    *,
    degree: int,
    order: int | None = None,
    vectorized: bool = True,
    nan_policy: str = "raise",
    rng: Seed = None,
) -> Advice:
    """The budget that the paper advises, and what it will cost.

    `data` may be just the sample size. A `kernel` is timed; and unless `order`, the order of
    degeneracy, is given, it is estimated from at most 20,000 draws or about five seconds' worth.
    With neither, the kernel is taken not to be degenerate.

    Returns
    -------
    Advice
        The budget, with its cost.

    Raises
    ------
    ValueError
        If the sample is smaller than the degree.

    See Also
    --------
    variance_components : The order of degeneracy.
    estimate : Takes the advice as `alpha`.

    References
    ----------
    Shao, Xia and Zhang, "U-Statistic Reduction", Journal of the American Statistical Association.

    Examples
    --------
    >>> advice = advise_budget(1000, degree=4)
    >>> advice.alpha, advice.n_tuples
    (2.0, 1000000)
    """
    degree, seconds, basis = _checks.integer(degree, "degree", 2), None, ""
    n = _checks.integer(data, "the sample size") if isinstance(data, numbers.Real) else None
    if kernel is not None:
        function = Kernel(data, kernel, degree, vectorized, nan_policy=nan_policy)
        n = function.n
        block = make_design("random", n, degree, n_tuples=2048 if function.cheap else 8, rng=rng)._block(0)
        function(block[:, :2])
        started = time.perf_counter()
        function(block)
        seconds = (time.perf_counter() - started) / block.shape[1]
        if order is None:
            draws = int(min(max(5 / (degree + 1) / max(seconds, 1e-9), 100), 20_000))
            order = _components(function, draws, rng).order
            basis = " The order was estimated." if order else " No order stood out, so the kernel is taken as order 1."
    n = len(data[0] if isinstance(data, tuple) else data) if n is None else n
    order = _checks.integer(1 if order is None else order, "order")
    if not order <= degree <= n:
        raise ValueError(f"order <= degree <= n must hold, but they are {order}, {degree} and {n}")
    alpha, reason = (
        2.0,
        "Without degeneracy, alpha = 2 is as accurate as the complete statistic; any alpha above 1 is valid.",
    )
    if order > 1:
        alpha = max(order / 3, 1.25)
        reason = (
            f"With degeneracy of order {order} the error bound is least at alpha = {order}/3, a little above 1 does "
            f"better in practice, and normality is lost as alpha nears {order}."
        )
    complete = math.comb(n, degree)
    size = min(int(n**alpha), complete)
    return Advice(alpha, size, size / complete, size * 8e-6, seconds and seconds * size, order, reason + basis)
