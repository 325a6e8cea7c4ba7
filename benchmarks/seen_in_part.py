"""Coverage for networks seen in part. `calibration.py sweep-partial` and `sampled-edges` run it.

The first draws populations as the sweep does, and hides pairs or edges in each network. The second samples the edges of
real networks, and asks whether the interval holds the whole network's own value.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import sweep
from common import header, real_network, results_file, row
from random_models import Case, draw_case, log_uniform

import netmoments as nm

N_MODELS = 90
VALUES = {"plain": 0.7, "weighted": 0.2, "signed": 0.1}
WAYS = "unknown pairs", "silent nodes", "edges seen"
MOST_UNKNOWN, LEAST_CHANCE = 0.4, 0.1
CHANCES = 0.1, 0.3, 0.6
UNDIRECTED = ["edge", "vshape", "triangle", "three_star", "out_triangle", "four_cycle", "transitivity"]
DIRECTED = ["arc", "mutual", "chain", "ffl", "cycle", "reciprocity", "021C", "030T"]
REAL = {
    **dict.fromkeys(["jazz", "ca-grqc", "pgp", "power-grid", "us-flights", "facebook"], UNDIRECTED),
    **dict.fromkeys(["worm-directed", "cora-directed"], DIRECTED),
}


def hidden(matrix, way, amount, rng, **options):
    """The network of a dense matrix, of which this share of the pairs or nodes is unknown, or of the edges is seen."""
    is_symmetric = not (options.get("directed") or options.get("two_mode"))
    uniforms = rng.random(matrix.shape)
    if is_symmetric:
        uniforms = np.triu(uniforms) + np.triu(uniforms, 1).T
    if way == "edges seen":
        return nm.as_network(matrix * (uniforms < amount), format="matrix", edges_seen=amount, **options)
    is_unknown = uniforms < amount if way == "unknown pairs" else (rng.random(len(matrix)) < amount)[:, None]
    return nm.as_network(np.where(is_unknown, np.nan, matrix), format="matrix", missing="unknown", **options)


def draw_amount(way, rng):
    return float(log_uniform(rng, LEAST_CHANCE, 0.9) if way == "edges seen" else rng.uniform(0.05, MOST_UNKNOWN))


class PartialCase(NamedTuple):
    """It stands for a `Case` of the sweep."""

    whole: Case
    way: str
    amount: float

    def __getattr__(self, name):
        return getattr(self.whole, name)

    def __str__(self):
        return f"{self.whole}, {self.way} {self.amount:.2f}"

    def sample(self, rng):
        network = self.whole.sample(rng)
        options = {name: getattr(network, name) for name in ("directed", "two_mode", "weighted", "signed")}
        return hidden(network.to_scipy().toarray(), self.way, self.amount, rng, **options)


def draw_partial_case(seed, number, values):
    way = WAYS[number % len(WAYS)]
    return PartialCase(draw_case(seed, number, values), way, draw_amount(way, np.random.default_rng([seed, number, 1])))


def run_sweep(pool, seed, replications):
    cells = sweep.run(pool, seed, replications, "sweep-partial", range(N_MODELS), VALUES, draw_partial_case)
    header("Seen in part by", "Cells", "Mean miss", "Under 92%", "Over 98%", "Width ÷ ideal")
    for way in WAYS:
        group = cells[cells.case.str.contains(way)]
        outside = f"{(group.coverage < 92).mean():.1%}", f"{(group.coverage > 98).mean():.1%}"
        row(way, len(group), f"{(group.coverage - 95).abs().mean():.2f}", *outside, f"{group.width.median():.2f}")


def real_cells(name, chance, seed, replications):
    whole = real_network(name, directed=REAL[name] is DIRECTED)
    if whole is None:
        return []
    truths = nm.analyze(whole, REAL[name], workers=1)
    records = []
    for replication in range(replications):
        sample = nm.as_network(whole, sample_edges=chance, rng=np.random.default_rng([seed, replication]))
        for motif, result in nm.analyze(sample, REAL[name], population_size=whole.n_nodes, workers=1).items():
            low, high = result.confidence_interval()
            records.append({"motif": motif, "estimate": result.estimate, "low": low, "high": high, "n": result.count})
    cells = []
    for motif, found in pd.DataFrame(records).groupby("motif", sort=False):
        truth = truths[motif].estimate
        cell = {"network": name, "chance": chance, "motif": motif, "copies": found.n.mean()}
        cell |= {"too_low": 100 * (found.high < truth).mean(), "too_high": 100 * (found.low > truth).mean()}
        cell["coverage"] = 100 - cell["too_low"] - cell["too_high"]
        cell["width"] = (found.high - found.low).median() / (sweep.IDEAL_WIDTH * found.estimate.std() or np.nan)
        cells.append(cell)
    return cells


def run_real(pool, seed, replications):
    jobs = [pool.submit(real_cells, name, chance, seed, replications) for name in REAL for chance in CHANCES]
    cells = pd.DataFrame([cell for job in jobs for cell in job.result()])
    cells.to_csv(results_file("calibration-sampled-edges.csv"), index=False)
    cells = cells[cells.copies >= sweep.ENOUGH_COPIES]
    print(f"\n### sampled edges of real networks, for cells with {sweep.ENOUGH_COPIES} copies or more")
    header("Cells", "Number", "Mean miss", "Range", "Width ÷ ideal")
    for name, group in {"All": cells, **dict(list(cells.groupby("motif", sort=False)))}.items():
        coverage = group.coverage
        span = f"{coverage.min():.1f}–{coverage.max():.1f}"
        row(name, len(group), f"{(coverage - 95).abs().mean():.2f}", span, f"{group.width.median():.2f}")
