"""Tests whose null distribution is that over all rearrangements of the observations."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.execution.blas import blas_limit
from netmoments.execution.runner import Runner
from netmoments.ustat.engine.options import Options
from netmoments.ustat.result import Result
from netmoments.ustat.statistics import _pairs

MOST_PERMUTED = 1000  # observations
_LEAST_PERMUTATIONS, _MOST_PERMUTATIONS, _STEPS_A_TEST = 1999, 9999, 10**9
_ENOUGH_EXCEEDANCES, _BATCH = 250, 125


class _Fields(NamedTuple):
    estimate: float
    statistic: float
    pvalue: float
    n_tuples: int
    seed: int | None
    warnings: tuple[str, ...]


class HypothesisTest(_Fields):
    """The estimate, its value in standard errors under the null, and the one-sided p-value.

    `method`, which is not among the fields that unpack, says which test ran: `permutation`;
    `moments`, a gamma distribution with the first three moments of the permutations; or `reduced`,
    the paper's test.
    """

    method: str = "reduced"

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, method={self.method!r})"


def outcome(method: str, *fields: Any) -> HypothesisTest:
    test = HypothesisTest(*fields)
    test.method = method
    return test


def reduced(result: Result) -> HypothesisTest:
    if result._invalid_test:
        raise ValueError(
            "with a design this close to complete the statistic is not normal under the null, so there is "
            "no valid p-value; leave out alpha, n_tuples and design to get a valid test"
        )
    statistic = result.estimate / result.standard_error if result.standard_error else 0.0
    pvalue = result.pvalue(0, "greater")
    return outcome("reduced", result.estimate, statistic, pvalue, result.n_tuples, result.seed, result.warnings)


class Observed(NamedTuple):
    """A complete statistic of `n` observations, and its variance over their permutations."""

    estimate: float
    null_variance: float
    n: int
    n_tuples: int
    remarks: tuple[str, ...]


def of_products(observed: Observed, a: Array, b: Array, options: Options, runner: Runner) -> HypothesisTest:
    """Test a statistic that is the sum of a * b. Past `MOST_PERMUTED` observations these are of a part of them."""
    estimate, variance, n, n_tuples, remarks = observed
    standardised = estimate / math.sqrt(variance) if variance > 0 else 0.0
    if n > MOST_PERMUTED:
        with blas_limit(options.workers):
            pvalue = _moments_pvalue(standardised, a, b, n) if variance > 0 else 1.0
        return outcome("moments", estimate, standardised, pvalue, n_tuples, None, remarks)
    statistic = functools.partial(_pairs.permuted_products, a, b)
    pvalue = permutation_pvalue(statistic, n, n * n // 2, options.seed, runner)[0] if variance > 0 else 1.0
    return outcome("permutation", estimate, standardised, pvalue, n_tuples, options.seed, remarks)


def permutation_pvalue(
    statistic: Callable[[Array], Array], n: int, steps: int, seed: int, runner: Runner
) -> tuple[float, float]:
    """The p-value of `statistic(orders)`, which takes so many steps an order, and its spread under the null.

    It stops once enough orders have reached the observed value, which keeps it exact (Besag and
    Clifford, 1991). Ties count against the data.
    """
    most = int(np.clip(_STEPS_A_TEST // steps, _LEAST_PERMUTATIONS, _MOST_PERMUTATIONS))
    identity = np.arange(n, dtype=np.uint32)

    def batch(_: None, start: int) -> Array:
        orders = np.tile(identity, (min(_BATCH, most - start), 1))
        return statistic(np.random.default_rng([seed, start]).permuted(orders, axis=1))

    observed, values = statistic(identity[None])[0], np.empty(0)
    for more in runner.threads().map(batch, None, range(0, most, _BATCH)):
        values = np.append(values, more)
        reached = np.flatnonzero(values >= observed - 1e-9 * (abs(observed) + values.std()))
        if reached.size >= _ENOUGH_EXCEEDANCES:
            return _ENOUGH_EXCEEDANCES / (int(reached[_ENOUGH_EXCEEDANCES - 1]) + 1), float(values.std())
    return (reached.size + 1) / (most + 1), float(values.std())


def _moments_pvalue(standardised: float, a: Array, b: Array, n: int) -> float:
    """The upper tail of a gamma distribution with the skew of the permutations of n observations.

    `a` and `b` are centred matrices, which may be those of a part of the observations.
    """
    from scipy.stats import pearson3

    spectral = cubic = 1.0
    for matrix in (a, b):
        unit = matrix / (math.sqrt(float((matrix * matrix).sum())) or 1.0)
        spectral *= float(((unit @ unit) * unit).sum())
        cubic *= float((unit * unit * unit).sum()) * len(matrix)
    return float(pearson3.sf(standardised, math.sqrt(8) * spectral + math.sqrt(2) * cubic / n))
