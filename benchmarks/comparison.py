"""The level and power of `compare`: python benchmarks/comparison.py"""

import argparse
import functools

import loky
import numpy as np
from common import header, real_network, row

import graphons
import netmoments as nm

MOTIFS = ["vshape", "triangle", "three_star", "out_triangle", "transitivity"]
STRONGER = graphons.BlockModel([[0.7, 0.15], [0.15, 0.2]], name="stronger blocks")
# Each side is (graphon, n, rho). Transitivity scales with rho, so its null needs equal rho.
CASES = [
    *[((name, 120, 1), (name, 250, 0.4)) for name in graphons.NAMES],
    (("block-model", 300, 0.1), ("block-model", 600, 0.04)),
    *[((name, 150, 0.6), (name, 300, 0.6)) for name in ("block-model", "product")],
    (("block-model", 120, 1), (STRONGER, 250, 0.4)),
    (("block-model", 150, 0.6), (STRONGER, 300, 0.6)),
]


def rejections(sides, seed, numbers):
    models = [(graphons.named(model) if isinstance(model, str) else model, n, rho) for model, n, rho in sides]
    found = []
    for number in numbers:
        rng = np.random.default_rng([seed, number])
        comparison = nm.compare(*(model.sample(n, rho=rho, rng=rng) for model, n, rho in models), MOTIFS, workers=1)
        found.append([result.pvalue() < 0.05 for result in comparison.values()])
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--replications", type=int, default=2000)
    given = parser.parse_args()
    header("First (n, rho)", "Second (n, rho)", *MOTIFS)
    real = [graphons.Empirical(net, name=name) for name in ("ca-grqc",) if (net := real_network(name))]
    for sides in [((model, 1500, 1), (model, 2500, 1)) for model in real] + CASES:
        shares = np.array_split(np.arange(given.replications), 8)
        parts = loky.get_reusable_executor().map(functools.partial(rejections, sides, given.seed), shares)
        rates = [f"{100 * rate:.1f}" for rate in np.vstack(list(parts)).mean(axis=0)]
        names = (f"{getattr(model, 'name', model)} ({n}, {rho})" for model, n, rho in sides)
        row(*names, *rates[:4], rates[4] if sides[0][2] == sides[1][2] else "")
