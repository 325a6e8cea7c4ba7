"""The tests of `ustat`, and the p-values of its built-in statistics, on data without a difference.

Two settings of the library are scaled down, so that thousands of trials take minutes. A permutation test is exact
with any number of permutations, so it gets 199. And a `budget` of "unaffordable" leaves no time for the complete
statistic, which otherwise happens at about 27,000 pairs of numbers, or 5,800 pooled ones.
"""

import contextlib
import itertools
import warnings
from unittest import mock

import numpy as np
import scipy.stats

from netmoments import ustat
from netmoments.ustat.statistics import complete, nulls
from null_tables.crossing import LEVEL, Finding, Table, says

EVENTS, OUTLIER = 10, 1e6
FEW_PERMUTATIONS = {"_LEAST_PERMUTATIONS": 199, "_MOST_PERMUTATIONS": 199, "_ENOUGH_EXCEEDANCES": 10, "_BATCH": 20}
DATA = {
    "normal": lambda rng, n: rng.normal(size=n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "log-normal": lambda rng, n: rng.lognormal(0, 1.5, n),
    "rare events": lambda rng, n: 1.0 * (rng.random(n) < min(EVENTS / n, 0.1)),
    "three levels": lambda rng, n: 1.0 * rng.choice(3, n, p=[0.1, 0.8, 0.1]),
    "one outlier": lambda rng, n: rng.normal(size=n) + OUTLIER * (rng.permutation(n) == 0),
    "five dimensions": lambda rng, n: rng.standard_t(5, (n, 5)),
}
BUDGETS = {
    "none": {},
    "unaffordable": {},
    "60 tuples": {"n_tuples": 60},
    "alpha 1.3": {"alpha": 1.3},
    "deterministic": {"alpha": 1.3, "design": "deterministic"},
    "paper's method": {"method": "degenerate"},
    "own tuples": {},
}
# Without a budget, the sizes lie on both sides of the switch at 1,000 rows. With one, size switches nothing.
ROUTES = [(14, "none"), (1001, "none"), *((200, budget) for budget in BUDGETS if budget != "none")]
FIRST_SHARES = {"equal": 0.5, "1 to 9": 0.1}
CAUSES = {  # what a warning must say to excuse a false finding on such data
    "rare events": ("rare event",),
    "Cauchy": ("heavy tails", "One observation"),
    "log-normal": ("heavy tails", "One observation"),
    "one outlier": ("One observation",),
}


def paired(cell, rng, differs):
    """Independent x and y, unless some rows of y repeat those of x."""
    n = cell["rows"]
    x, y = DATA[cell["data"]](rng, n), DATA[cell["data"]](rng, n)
    if differs:
        copied = rng.random(n) < max(6 / n**0.5, 0.4 * (cell["data"] == "rare events"))
        y[copied] = x[copied]
    return x, y


def two_samples(cell, rng, differs):
    """One sample cut in two, unless some rows of the first part are raised to the upper end."""
    pooled = DATA[cell["data"]](rng, cell["rows"])
    x, y = np.split(pooled, [max(round(cell["rows"] * FIRST_SHARES[cell["sizes"]]), 4)])
    if differs:
        x[rng.random(len(x)) < 3 / len(x) ** 0.5] = max(np.quantile(pooled, 0.9), 1.0)
    return x, y


def budget_of(cell, degree):
    """A user's own tuples are the worst for a normal law: all those of the first few rows."""
    if cell["budget"] == "own tuples":
        return {"design": list(itertools.combinations(range(20 if degree == 2 else 12), degree))}
    return BUDGETS[cell["budget"]]


@contextlib.contextmanager
def scaled_down(cell):
    seconds = 0.0 if cell["budget"] == "unaffordable" else complete.AFFORDABLE_SECONDS
    with mock.patch.multiple(nulls, **FEW_PERMUTATIONS), mock.patch.object(complete, "AFFORDABLE_SECONDS", seconds):
        yield


def by_ranks(rank_test, data, cell):
    """Whether a textbook test rejects. It sets no standard for vectors, or for a budget, which costs power."""
    if cell["budget"] != "none" or data[0].ndim > 1 or rank_test is None:
        return None
    with warnings.catch_warnings(action="ignore"):  # values that are all equal give NaN, which rejects nothing
        return bool(rank_test(*data).pvalue <= LEVEL)


def finding(test, rank_test, data, cell, **options):
    """No warning excuses a test. A refusal finds nothing, and so shows as a lack of power."""
    textbook = by_ranks(rank_test, data, cell)
    with scaled_down(cell):
        try:
            return {"test": Finding(test(*data, workers=1, **options).pvalue <= LEVEL, textbook=textbook)}
        except ValueError as error:
            if "no valid p-value" not in str(error):
                raise
            return {"test": Finding(False, textbook=textbook)}


def with_route(cell):
    return {**cell, **dict(zip(("rows", "budget"), cell["rows and budget"], strict=True))}


def independence_trial(cell, rng, differs):
    cell = with_route(cell)
    options = {"statistic": cell["statistic"], "rng": rng, **budget_of(cell, 4)}
    return finding(ustat.independence_test, scipy.stats.spearmanr, paired(cell, rng, differs), cell, **options)


def two_sample_trial(cell, rng, differs):
    cell = with_route(cell)
    options = {"kernel": cell["kernel"], "rng": rng, **budget_of(cell, 2)}
    return finding(ustat.two_sample_test, scipy.stats.mannwhitneyu, two_samples(cell, rng, differs), cell, **options)


def symmetric(cell, rng, differs):
    """Values with random signs, of which more are positive if there is to be a difference."""
    values = np.abs(DATA[cell["data"]](rng, cell["rows"]))
    return (values * np.where(rng.random(values.size) < (0.9 if differs else 0.5), 1, -1),)


STATISTICS = {  # the data, the value under the null, and the options
    "kendall_tau": (paired, 0.0, {}),
    "auc": (two_samples, 0.5, {}),
    "symmetry": (symmetric, 0.0, {}),
    "rosenbaum": (symmetric, 1.0, {"degree": 5, "low": 4}),
    "distance_covariance": (paired, 0.0, {}),
    "distance_correlation": (paired, 0.0, {}),
    "sign_covariance": (paired, 0.0, {}),
    "mmd": (two_samples, 0.0, {"kernel": "energy"}),
}
RANK_TESTS = {"kendall_tau": scipy.stats.kendalltau, "auc": scipy.stats.mannwhitneyu}
OF_VECTORS = ("distance_covariance", "distance_correlation", "sign_covariance", "mmd")


def statistic_trial(cell, rng, differs):
    name = cell["statistic"]
    draw, null_value, options = STATISTICS[name]
    if name != "distance_correlation":
        options = {**options, "rng": rng, **BUDGETS[cell["budget"]]}
    data = draw(cell, rng, differs)
    textbook = by_ranks(RANK_TESTS.get(name), data, cell)
    try:
        result = getattr(ustat, name)(*data, workers=1, **options)
    except ValueError as error:
        if "does not vary" not in str(error):
            raise
        return {name: Finding(False, textbook=textbook)}
    with warnings.catch_warnings(action="ignore"):  # the result holds the same warning
        pvalue = result.pvalue(null_value, "greater" if name in OF_VECTORS else "two-sided")
    return {name: Finding(pvalue <= LEVEL, says(result.warnings, *CAUSES.get(cell["data"], ())), textbook)}


def suits_its_statistic(cell):
    name, data = cell["statistic"], cell["data"]
    return (
        (data != "five dimensions" or name in OF_VECTORS)
        and (cell["sizes"] == "equal" or STATISTICS[name][0] is two_samples)
        and (cell["budget"] == "none" or name != "distance_correlation")
        and (name != "rosenbaum" or data not in ("rare events", "three levels"))  # zeros move its mean
    )


def pinned(rows, data, budget="none", **others):
    return {"rows and budget": (rows, budget), "data": data, **others}


TABLES = [
    Table(
        "independence_test",
        {"rows and budget": ROUTES, "data": list(DATA), "statistic": ["distance", "sign"]},
        independence_trial,
        pinned=[
            pinned(1000, "rare events", statistic="distance"),
            pinned(1001, "rare events", statistic="distance"),
            pinned(1001, "Cauchy", statistic="distance"),
            pinned(1001, "normal", statistic="distance"),
            pinned(1000, "rare events", statistic="sign"),
        ],
    ),
    Table(
        "two_sample_test",
        {"rows and budget": ROUTES, "data": list(DATA), "sizes": list(FIRST_SHARES), "kernel": ["gaussian", "energy"]},
        two_sample_trial,
        lambda cell: cell["sizes"] == "equal" or cell["rows and budget"][1] != "own tuples",  # which would be refused
        pinned=[
            pinned(1000, "rare events", sizes="1 to 9", kernel="energy"),
            pinned(1001, "rare events", sizes="1 to 9", kernel="energy"),
        ],
    ),
    Table(
        "ustat_pvalue",
        {
            "statistic": list(STATISTICS),
            "data": list(DATA),
            "rows": [40, 200],
            "sizes": list(FIRST_SHARES),
            "budget": ["none", "alpha 1.3"],
        },
        statistic_trial,
        suits_its_statistic,
        pinned=[
            {"statistic": "auc", "data": data, "rows": 200, "sizes": "1 to 9", "budget": "none"}
            for data in ("rare events", "three levels")
        ],
    ),
]
