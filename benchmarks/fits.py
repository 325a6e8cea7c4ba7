"""The coverage, size, power and time of `fit` on its built-in families: python benchmarks/fits.py [TABLE ...]

A network of 1,000 nodes and 100 edges at each takes longest to fit, and gets a third of the replications.
"""

import itertools
import time
import zlib

import loky
import numpy as np
from common import best_times, header, machine, real_network, row, simulation_arguments
from null_tables.crossing import LEVEL
from null_tables.fits import FAMILIES, chances, drawn, linked, truth

import graphons
import netmoments as nm

SIZES = {
    "150, dense": (150, 0.2),
    "150, sparse": (150, 0.06),
    "1,000, dense": (1000, 0.1),
    "1,000, sparse": (1000, 0.012),
}
WIDE_CIRCLES = [(150, 0.15), (150, 0.25), (150, 0.4)]  # the nodes and the reach, at a p of 0.6
POWER_REPLICATIONS, POWER_RESAMPLES = 20, 59
IDEAL_WIDTH = 3.92  # in standard deviations


def fitted(source, family, size, seed, n_resamples, number):
    """The p-value, and for each parameter its estimate, its limits and whether it was warned of."""
    rng = np.random.default_rng([seed, zlib.crc32(f"{source} {family} {size}".encode()), number])
    fit = nm.fit(drawn(source, *SIZES[size], rng), family, n_resamples=n_resamples, rng=rng, workers=1)
    rows = [
        (value, *fit.confidence_interval(name), fit.status[name] != "estimated")
        for name, value in fit.parameters.items()
    ]
    return fit.pvalue, np.array(rows, float)


def repeated(pool, count, *arguments):
    jobs = [pool.submit(fitted, *arguments, number) for number in range(count)]
    return tuple(map(np.array, zip(*(job.result() for job in jobs), strict=True)))


def coverage(given, pool):
    header("Family", "Nodes", "Fits", "Size", "Coverage", "Not estimated", "Coverage if estimated", "Width ÷ ideal")
    for size, family in itertools.product(sorted(SIZES, key=lambda own: np.prod(SIZES[own])), FAMILIES):
        count = given.replications // (3 if size == "1,000, dense" else 1)
        pvalues, found = repeated(pool, count, family, family, size, given.seed, 199)
        estimates, low, high, is_warned = found.transpose(2, 0, 1)
        true = np.array(list(truth(family, SIZES[size][1]).values()))
        covers, is_plain = (low <= true) & (true <= high), is_warned == 0
        unwarned = (covers & is_plain).sum(axis=0) / np.maximum(is_plain.sum(axis=0), 1)
        widths = np.median(high - low, axis=0) / estimates.std(axis=0) / IDEAL_WIDTH
        shares = (
            " / ".join(f"{100 * own:.0f}" for own in each) for each in (covers.mean(0), is_warned.mean(0), unwarned)
        )
        row(
            family,
            size,
            count,
            f"{100 * np.mean(pvalues <= LEVEL):.1f}",
            *shares,
            " / ".join(f"{own:.2f}" for own in widths),
        )


def fitted_circle(n, true, seed, number):
    """Whether the fit is rejected, and for each parameter whether it is covered and whether it was warned of."""
    rng = np.random.default_rng([seed, n, round(100 * true["reach"]), number])
    fit = nm.fit(linked(chances("circle", true, n, rng), "undirected", rng), "circle", rng=rng, workers=1)
    intervals = {name: fit.confidence_interval(name) for name in true}
    is_covered = [low <= true[name] <= high for name, (low, high) in intervals.items()]
    return fit.pvalue <= LEVEL, *is_covered, *(fit.status[name] != "estimated" for name in true)


def circles(given, pool):
    """Curves so wide that they are far from 0 on the opposite side of the circle."""
    header("Nodes", "`reach`", "Fits", "Size", "Coverage", "Not estimated")
    for n, reach in WIDE_CIRCLES:
        true = {"p": 0.6, "reach": reach}
        jobs = [pool.submit(fitted_circle, n, true, given.seed, number) for number in range(given.replications)]
        size, *shares = 100 * np.mean([job.result() for job in jobs], axis=0)
        pairs = (f"{first:.0f} / {second:.0f}" for first, second in (shares[:2], shares[2:]))
        row(n, reach, given.replications, f"{size:.1f}", *pairs)


def power(given, pool):
    """Two free blocks hold the planted partition, so that is no case against them."""
    header("Network", "Fitted", *SIZES)
    for source, family in itertools.permutations(FAMILIES, 2):
        if (source, family) != ("planted-partition", "two-blocks"):
            cells = (
                repeated(pool, POWER_REPLICATIONS, source, family, own, given.seed, POWER_RESAMPLES) for own in SIZES
            )
            row(source, family, *(f"{100 * np.mean(pvalues <= LEVEL):.0f}" for pvalues, _ in cells))


def speed(given, _pool):
    print(machine())
    header("Nodes", "Edges", "`analyze`, ms", *(f"{family}, in calls of it" for family in FAMILIES))
    for size, (n, density) in SIZES.items():
        networks = [drawn(family, n, density, np.random.default_rng(given.seed)) for family in FAMILIES]
        ratios = [in_calls_of_analyze(network, family) for network, family in zip(networks, FAMILIES, strict=True)]
        row(size, f"{networks[0].n_edges:,}", f"{ratios[0][0] * 1e3:.3g}", *(f"{own:.0f}" for _, own in ratios))
    large = nm.as_network(graphons.BlockModel([[0.0007, 0.0001], [0.0001, 0.0007]]).sample(70_000, rng=given.seed))
    once, calls = in_calls_of_analyze(large, FAMILIES[0])
    row("70,000", f"{large.n_edges:,}", f"{once * 1e3:.3g}", f"{calls:.0f}", "", "", "")


def in_calls_of_analyze(network, family):
    (once,) = best_times(lambda: nm.analyze(network), seconds=0.3)
    nm.fit(drawn(family, 60, 0.2, np.random.default_rng(0)), family, n_resamples=39, rng=0)  # loads the kernels
    started = time.perf_counter()
    nm.fit(network, family, rng=0)
    return once, (time.perf_counter() - started) / once


def facebook(given, _pool):
    if (network := real_network("facebook")) is not None:
        print(nm.fit(network, "planted-partition", rng=given.seed))


TABLES = {table.__name__: table for table in (coverage, circles, power, speed, facebook)}

if __name__ == "__main__":
    given = simulation_arguments(__doc__, TABLES, 400)
    pool = loky.get_reusable_executor(given.workers, env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    for name in given.tables or TABLES:
        TABLES[name](given, pool)
