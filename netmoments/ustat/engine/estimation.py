"""Estimates and inference for a noiseless U-statistic."""

import dataclasses
import math
from typing import Any

from netmoments import _checks
from netmoments._types import Seed
from netmoments.execution.blas import blas_limit
from netmoments.execution.runner import Runner
from netmoments.ustat import expansions, laws, regime
from netmoments.ustat.designs.choice import design_name, make_design
from netmoments.ustat.designs.kinds import Design
from netmoments.ustat.engine.evaluation import Evaluated, evaluate
from netmoments.ustat.engine.kernels import Kernel
from netmoments.ustat.result import Result
from netmoments.ustat.sums import Sums

METHODS = ("auto", "edgeworth", "degenerate", "normal")
_DEFAULT_MOST_TUPLES = 10**7
_CLEARLY_NOT_DEGENERATE = 10.0  # node variance over noise
_MOST_COMPLETE_SHARE = 0.4
_TOO_COMPLETE = (
    "Under degeneracy a design this close to complete gives a statistic that is not normal, and the data do "
    "not rule degeneracy out, so the p-value and interval may be wrong. Use at most {:,} tuples."
)


def estimate(
    data: Any,
    kernel: Any,
    *,
    degree: int,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    vectorized: bool = True,
    symmetrize: bool = False,
    check_symmetry: bool = True,
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """Estimate E kernel(X_1, ..., X_degree) by its mean over a design of tuples, with an interval.

    Parameters
    ----------
    data
        Independent observations along the first axis of an array, frame or list. A tuple of
        these is paired data, and each argument of the kernel is then a tuple too.
    kernel
        A symmetric function of `degree` observations. It gets arrays of many observations and
        returns a value for each; a `numba.njit` function gets single ones and runs compiled.
    alpha, n_tuples, design
        The budget is `n**alpha` or `n_tuples`; see `make_design`. The default is n**2 tuples,
        at most 10**7, and the complete design if that is no larger.
    method
        `auto`; the paper's `edgeworth` or `degenerate`; or `normal`.
    vectorized
        False passes single observations, which may be any objects, to a plain function.
    symmetrize, check_symmetry
        Average the kernel over all orders of its arguments; or else check its symmetry, which
        costs at most 64 further evaluations (16 for a plain function).
    smoothing
        The constant of the paper's artificial smoother, for which it uses 0.008.
    workers, executor, progress
        Threads default to all cores for a numba kernel, and to one for a Python kernel, which
        may not be thread-safe. An executor or dask client spreads the evaluations.

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(0).uniform(size=400)
    >>> result = estimate(x, lambda a, b, c: np.sin(a + b + c), degree=3, alpha=1.5, rng=0)
    >>> result.n_tuples, result.regime
    (8000, 'edgeworth')
    >>> low, high = result.confidence_interval()
    >>> low < 0.8794 < high
    True
    """
    function = Kernel(data, kernel, _checks.integer(degree, "degree", 2), vectorized, symmetrize)
    options = Options(alpha, n_tuples, design, method, smoothing, rng, workers, executor, progress)
    return run(function, options, threads=function.compiled, check=check_symmetry)


@dataclasses.dataclass
class Options:
    """The keywords that `estimate` and the built-in statistics share."""

    alpha: float | None = None
    n_tuples: int | None = None
    design: Any = None
    method: str = "auto"
    smoothing: float = 0.0
    rng: Seed = None
    workers: int | None = None
    executor: Any = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        _checks.choice(self.method, "method", METHODS)
        _checks.smoothing(self.smoothing)
        self.seed = _checks.seed(self.rng)

    def plan(self, n: int, degree: int, default_size: int | None) -> Design:
        name = design_name(self.design, self.alpha, self.n_tuples)
        if self.alpha is not None or self.n_tuples is not None or name in ("complete", "custom"):
            return make_design(self.design, n, degree, alpha=self.alpha, n_tuples=self.n_tuples, rng=self.seed)
        size = default_size or min(n * n, max(_DEFAULT_MOST_TUPLES, 4 * n))
        if name is None and math.comb(n, degree) <= size:
            return make_design("complete", n, degree, rng=self.seed)
        size = size if name in (None, "random") else min(size, int(n**1.5), math.comb(n, degree))
        return make_design(name, n, degree, n_tuples=max(size, 2), rng=self.seed)


def normal_budget(n: int, degree: int) -> int:
    """A budget of at most n**1.5 that keeps a degenerate statistic near normal.

    Each pair of observations is then in at most 0.15 tuples for degree 2, and in a few more for
    higher degrees, where pairs carry only part of the kernel's variance.
    """
    return max(int(min(n**1.5, 0.15 * (degree - 1) * math.comb(n, 2) / math.comb(degree, 2))), 2)


def run(
    kernel: Kernel,
    options: Options,
    *,
    threads: bool = True,
    check: bool = False,
    name: str = "U-statistic",
    bounds: tuple[float, float] = (-math.inf, math.inf),
    degenerate_null: bool | None = None,
    assume_null: bool = False,
    remarks: tuple[str, ...] = (),
) -> Result:
    """Evaluate and infer. `degenerate_null` says whether the kernel is known to degenerate where
    its mean is 0, and `assume_null` asks for the distribution in that case."""
    n, degree = kernel.n, kernel.degree
    workers = options.workers if threads or options.workers is not None else 1
    runner = Runner(workers, options.executor, options.progress)
    design = options.plan(n, degree, normal_budget(n, degree) if degenerate_null else None)
    if n == degree:
        raise ValueError(f"{n} observations make one tuple, which gives no interval; more data are needed")
    with blas_limit(options.workers):
        evaluated = Evaluated(design, evaluate(kernel, design, runner, check))
    sums = evaluated.sums
    # Overlaps cost a pass, and matter only where node variance may be absent. With many, it is overstated.
    share = 0.0
    if degenerate_null or regime.measure(sums)[1] < _CLEARLY_NOT_DEGENERATE * (1 + 2 * evaluated.pair_use):
        sums, share = evaluated.sums_with_overlaps(), evaluated.complete_share()
    label, ratio = regime.measure(sums)
    label = "degenerate" if label == "noise" else label
    warnings = [*remarks, *design.warnings]
    law = _law(evaluated, sums, share, options.method, assume_null, warnings)
    warnings += _doubts(sums, label, options.method)
    suspect = degenerate_null is not False and ratio < _CLEARLY_NOT_DEGENERATE * (3 if degenerate_null else 1)
    invalid = None
    if (suspect or assume_null) and share > _MOST_COMPLETE_SHARE and design.n_tuples > normal_budget(n, degree):
        warnings.append(invalid := _TOO_COMPLETE.format(normal_budget(n, degree)))
    law = laws.Rescaled(evaluated.estimate, law.standard_error * evaluated.scale, law, evaluated.scale)
    smoothed_over = design.n_tuples ** (2 if options.method == "degenerate" else 1)
    return Result(
        estimate=evaluated.estimate,
        standard_error=law.standard_error,
        n_tuples=design.n_tuples,
        design=design.name,
        seed=None if design.name in ("complete", "custom") and not (options.smoothing or remarks) else options.seed,
        method=options.method,
        regime=label,
        regime_index=design.n_tuples / n,
        variance_ratio=ratio,
        explanation=_EXPLANATIONS[label].format(regime.node_share(ratio)),
        warnings=tuple(warnings),
        _law=laws.adjust(law, bounds, options.smoothing, n, smoothed_over, options.seed),
        _name=name,
        _invalid_test=invalid,
    )


_EXPLANATIONS = {
    "edgeworth": "single observations account for {} of the variance, so the kernel is not degenerate.",
    "intermediate": "single observations account for {} of the variance, and the choice of tuples for the rest.",
    "degenerate": "single observations have no clear effect, so the variance is that of the tuples themselves.",
}


def _law(
    evaluated: Evaluated, sums: Sums, share: float, method: str, assume_null: bool, warnings: list[str]
) -> laws.Law:
    """The law of the statistic, centred at 0 and in the units of the sums."""
    squares = evaluated.squares
    if squares == 0:
        return laws.Hall(0.0, 0.0)
    if method == "edgeworth":
        moments, counts = evaluated.projections()
        if moments.first > 0:
            return expansions.edgeworth_law(0.0, moments, counts)
        warnings.append("The first-order variance is estimated at zero or less, so method 'auto' is used instead.")
    if method == "degenerate":
        skew = 0.0 if evaluated.design.name == "deterministic" else evaluated.cubes / squares**1.5
        return expansions.printed_law(0.0, math.sqrt(squares), skew, 0.0)
    law = expansions.general_law(sums, share, assume_null)
    return laws.Hall(0.0, law.standard_error) if method == "normal" else law


def _doubts(sums: Sums, label: str, method: str) -> list[str]:
    if sums.noise.variance == 0:
        return ["The kernel took one value on every tuple, so the interval has no width and says nothing."]
    doubts = []
    if sums.n < 20:
        doubts.append(f"With only {sums.n} observations the interval is rough.")
    elif sums.largest_square > 0.5 * sums.node_squares:
        doubts.append("One observation carries over half of the variance, so the interval is not reliable.")
    if (method, label) in (("degenerate", "edgeworth"), ("degenerate", "intermediate"), ("edgeworth", "degenerate")):
        doubts.append(f"Method {method!r} does not suit the measured regime, {label!r}; prefer 'auto'.")
    return doubts
