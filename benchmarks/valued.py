"""Intervals for weighted, signed and typed motifs, and their speed: python benchmarks/valued.py [TABLE ...]

The target on models is a mean miss of at most 1.2 points, at a width of at most 1.2.
"""

import functools
import warnings
from typing import Any, NamedTuple

import loky
import numpy as np
import pandas as pd
import scipy.sparse
from common import (
    NETWORKS,
    best_times,
    header,
    machine,
    power_law,
    real_network,
    results_file,
    row,
    simulation_arguments,
)

import graphons
import netmoments as nm
from netmoments.network import on_nodes

FULL, BLOCKS = graphons.BlockModel([[1]]), graphons.named("block-model")
FLAT = graphons.BlockModel([[0.3, 0.3], [0.3, 0.3]], [2, 3])
ARCS = graphons.BlockModel([[0.4, 0.25], [0.1, 0.3]], directed=True)
SIDES = graphons.BlockModel([[0.5, 0.2], [0.15, 0.3]], two_mode=True)
FACTIONS = [[0.9, 0.15], [0.15, 0.85]]
FEWEST_COPIES = 30
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def near(x, y):
    return np.exp(-2 * np.abs(x - y))


def strong(x, y):
    return (0.5 + x) * (0.5 + y)


class Cell(NamedTuple):
    group: str
    name: str
    source: Any  # a model, or a function of a random generator that gives a Network
    n: Any
    rho: float = 1.0
    motifs: Any = None
    ratios: tuple[str, ...] = ()
    options: Any = None


def weighted(group, name, model, n, rho=1.0, intensity=True):
    ratios = ("reciprocity",) if model.directed else () if model.two_mode or not intensity else ("transitivity",)
    motifs = ["arc", "chain", "ffl", "cycle"] if model.directed else None
    ways = [{}, *[{"intensity": True}] * intensity]
    return [Cell(group, name + ", intensity" * bool(own), model, n, rho, motifs, ratios, own) for own in ways]


def models():
    dense, sparse = "Dense, little noise", "Sparse, log-normal weights"
    two_levels = graphons.BlockModel([[1, 0.4], [0.4, 0.7]])
    return [
        *weighted(dense, "two levels", graphons.Weighted(FULL, two_levels, sigma=0.05), 100),
        *weighted(dense, "nearness", graphons.Weighted(FULL, near, sigma=0.1), 60),
        *weighted(dense, "strengths", graphons.Weighted(FULL, strong, sigma=0.1), 100),
        *weighted("Dense, log-normal weights", "flat", graphons.Weighted(FULL, sigma=1), 80),
        *weighted("Dense, log-normal weights", "strengths", graphons.Weighted(FULL, strong, sigma=1), 80),
        *weighted(sparse, "blocks", graphons.Weighted(BLOCKS, [[2, 1], [1, 0.5]], sigma=0.5), 100),
        *weighted(sparse, "blocks, thin", graphons.Weighted(BLOCKS, sigma=1), 300, 0.15),
        *weighted(sparse, "product", graphons.Weighted(graphons.named("product"), strong, sigma=1), 150, 0.6),
        *weighted("Directed and two-mode weights", "arcs", graphons.Weighted(ARCS, [[1, 2], [1, 1]], sigma=0.7), 80),
        *weighted("Directed and two-mode weights", "sides", graphons.Weighted(SIDES, strong, sigma=0.7), (60, 120)),
        *weighted(
            "Weights of both signs", "nearness", graphons.Weighted(FULL, near, sigma=1, noise="normal"), 80, 1, False
        ),
        *weighted(
            "Weights of both signs", "blocks", graphons.Weighted(BLOCKS, 0.3, sigma=1, noise="normal"), 120, 1, False
        ),
        *(
            Cell(
                "Signs",
                name,
                graphons.Signed(model, positive),
                n,
                rho,
                "signed-triangles",
                ("balance",) * (not model.directed),
            )
            for name, model, positive, n, rho in [
                ("factions", FLAT, FACTIONS, 100, 1),
                ("factions, thin", BLOCKS, FACTIONS, 400, 0.15),
                ("coins", BLOCKS, 0.7, 100, 1),
                ("nearness", graphons.named("product"), near, 120, 1),
                ("arcs", ARCS, FACTIONS, 80, 1),
            ]
        ),
        *(
            Cell("Types", name, functools.partial(typed, model, n, cuts), n, 1, motifs, (), {"by_type": True})
            for name, model, n, cuts, motifs in [
                ("blocks", BLOCKS, 120, [0.5], ["edge", "vshape", "triangle"]),
                ("across blocks", BLOCKS, 150, [0.3, 0.7], ["edge", "triangle"]),
                ("product", graphons.named("product"), 160, [0.6], ["edge", "triangle", "three_star"]),
                ("arcs", ARCS, 120, [0.4], ["arc", "ffl"]),
            ]
        ),
    ]


def typed(model, n, cuts, rng):
    matrix, positions = model.sample(n, rng=rng, return_positions=True)
    return nm.as_network(matrix, directed=model.directed, node_types=np.searchsorted(cuts, positions))


def population(name):
    if name == "bitcoin-otc":
        return real_network("bitcoin-otc-signed", ".csv.gz", signed=True)
    if name == "mouse":
        with np.load(NETWORKS / "mice-weighted.npz") as archive:
            return nm.as_network(archive["arr_0"][0], weighted=True)
    types = NETWORKS / "fly-left-types.txt" if name == "fly, typed" else None
    return real_network("fly-left-directed", directed=True, weighted=types is None, node_types=types)


def drawn(network, n, rng):
    return on_nodes(network, rng.integers(network.n_nodes, size=n))


def real():
    arcs, types = ["arc", "mutual", "chain", "ffl"], ["arc (K, K)", "arc (K, O)", "arc (P, K)", "ffl (K, K, K)"]
    cells = [
        ("bitcoin-otc", "", 3000, "signed-triangles", ("balance",), {}),
        ("mouse", "", 150, None, ("transitivity",), {}),
        ("mouse", ", intensity", 150, None, ("transitivity",), {"intensity": True}),
        ("fly", "", 200, arcs, ("reciprocity",), {}),
        ("fly", ", intensity", 200, arcs, ("reciprocity",), {"intensity": True}),
        ("fly, typed", "", 200, types, (), {}),
    ]
    return [
        Cell(name + way, name, functools.partial(drawn, population(name), n), n, 1, *rest)
        for name, way, n, *rest in cells
    ]


def network_of(cell, rng):
    if not isinstance(model := cell.source, graphons.Graphon):
        return model(rng)
    values = {"signed" if isinstance(model, graphons.Signed) else "weighted": True}
    matrix = model.sample(cell.n, rho=cell.rho, rng=rng)
    return nm.as_network(matrix, directed=model.directed, two_mode=model.two_mode, **values)


def measured(cell, seed, replications):
    """A row for each motif and ratio. Where no model gives the truth, the densities' means over all networks do."""
    records, options = [], (cell.options or {}) | {"workers": 1}
    for number in range(replications):
        network = network_of(cell, np.random.default_rng([seed, number]))
        plain = list(nm.analyze(network, cell.motifs, **options).values())
        names = [own.motif for own in plain if own.motif not in ("edge", "arc")]
        ratios = nm.analyze(network, [*names, *cell.ratios], normalize=True, **options)
        for is_ratio, result in [*((False, own) for own in plain), *((True, own) for own in ratios.values())]:
            own = result._statistic
            parts = (
                (own.numerator.estimate, own.denominator.estimate, own.power, own.factor)
                if is_ratio
                else (own.estimate, 1, 1, 1)
            )
            head = is_ratio, result.motif, result.estimate, result.count, bool(result.warnings)
            records.append((*head, *result.confidence_interval(), *parts))
    columns = ["ratio", "motif", "estimate", "copies", "warned", "low", "high", "top", "bottom", "power", "factor"]
    return [summary(cell, *key, own) for key, own in pd.DataFrame(records, columns=columns).groupby(["ratio", "motif"])]


def summary(cell, is_ratio, motif, own):
    truth = own.factor.iloc[0] * own.numerator.mean() / own.denominator.mean() ** own.power.iloc[0]
    if isinstance(cell.source, graphons.Graphon):
        truth = nm.true_moment(cell.source, motif, rho=cell.rho, normalize=bool(is_ratio), **(cell.options or {}))
    return {
        **{"group": cell.group, "cell": cell.name, "ratio": is_ratio, "motif": motif, "copies": own.copies.mean()},
        "coverage": 100 * ((own.low <= truth) & (truth <= own.high)).mean(),
        "width": (own.high - own.low).median() / (3.92 * own.estimate.std()),
        "warned": own.warned.mean(),
    }


def coverage(name, cells, given):
    pool = loky.get_reusable_executor(given.workers, env=ONE_THREAD)
    jobs = [pool.submit(measured, cell, given.seed, given.replications) for cell in cells]
    frame = pd.DataFrame([own for job in jobs for own in job.result()])
    frame.to_csv(results_file(f"valued-{name}.csv"), index=False)
    frame = frame[(frame.copies >= FEWEST_COPIES) & np.isfinite(frame.width)]
    header("Population", "Statistics", "Number", "Mean miss", "Range", "Width ÷ ideal", "Warned")
    groups = [*frame.groupby(["group", "ratio"], sort=False), *[(("All", None), frame)] * (name == "models")]
    for (group, is_ratio), own in groups:
        span, miss = f"{own.coverage.min():.1f}–{own.coverage.max():.1f}", (own.coverage - 95).abs().mean()
        what = "all" if is_ratio is None else "ratios" if is_ratio else "densities"
        row(group, what, len(own), f"{miss:.2f}", span, f"{own.width.median():.2f}", f"{own.warned.mean():.0%}")


def intervals(graph, **reading):
    return nm.analyze(nm.as_network(graph, **reading)).confidence_intervals()


def speed():
    import bct

    print(machine())
    header("Five weighted motifs with intervals", "Against", "Ours", "Ratio", "Target")
    rng, facebook = np.random.default_rng(0), real_network("facebook")
    for name, matrix in {
        "facebook": facebook and facebook.to_scipy(),
        "power law, 10⁶ edges": power_law(10**6),
    }.items():
        if matrix is not None:
            upper = scipy.sparse.triu(matrix, format="csr").astype(float)
            upper.data = rng.lognormal(size=upper.nnz)
            heavy = scipy.sparse.csr_array(upper + upper.T)
            plain = (heavy > 0).astype(np.int8)
            ours, peer = best_times(
                functools.partial(intervals, heavy, weighted=True), functools.partial(intervals, plain)
            )
            row(name, "the same without weights", f"{1000 * ours:.3g} ms", f"{ours / peer:.2f}", 2.5)
    dense = graphons.Weighted(FULL, near, sigma=0.3).sample(400, rng=0).toarray()
    ours, peer = best_times(lambda: intervals(dense, weighted=True), lambda: bct.clustering_coef_wu(dense))
    row("a full matrix of 400 nodes", "bctpy's `clustering_coef_wu`", f"{1000 * ours:.3g} ms", f"{ours / peer:.2f}", 1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = simulation_arguments(__doc__, ("models", "real", "speed"), 1000)
    for table in given.tables or ("models", "real", "speed"):
        if table == "speed":
            speed()
        elif table == "models" or NETWORKS.is_dir():
            coverage(table, {"models": models, "real": real}[table](), given)
