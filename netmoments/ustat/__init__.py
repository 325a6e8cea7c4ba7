"""Intervals and tests for U-statistics at a chosen cost of n**alpha kernel evaluations."""

from typing import TYPE_CHECKING

from netmoments._lazy import exports

if TYPE_CHECKING:
    from netmoments.ustat.dependence import (
        HypothesisTest,
        distance_covariance,
        independence_test,
        mmd,
        sign_covariance,
        two_sample_test,
    )
    from netmoments.ustat.designs import Design, make_design
    from netmoments.ustat.engine import estimate
    from netmoments.ustat.planning import Advice, VarianceComponents, advise_budget, variance_components
    from netmoments.ustat.result import ConfidenceInterval, Result
    from netmoments.ustat.statistics import gini_mean_difference, kendall_tau, rosenbaum, symmetry, variance

__all__ = [
    "Advice",
    "ConfidenceInterval",
    "Design",
    "HypothesisTest",
    "Result",
    "VarianceComponents",
    "advise_budget",
    "distance_covariance",
    "estimate",
    "gini_mean_difference",
    "independence_test",
    "kendall_tau",
    "make_design",
    "mmd",
    "rosenbaum",
    "sign_covariance",
    "symmetry",
    "two_sample_test",
    "variance",
    "variance_components",
]
__getattr__, __dir__ = exports(__name__, ["result", "designs", "engine", "statistics", "dependence", "planning"])
