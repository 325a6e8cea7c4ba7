"""The level and power of `compare`: python benchmarks/comparison.py"""

import argparse
import functools

import loky
import numpy as np
import panel
from common import header, row

import graphons
import netmoments as nm
from netmoments.inference import interval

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


def rejections(sides, seed, method, share, numbers):
    interval.CONSTANTS = interval.CONSTANTS._replace(in_difference=share)
    models = [(graphons.named(model) if isinstance(model, str) else model, n, rho) for model, n, rho in sides]
    found = []
    for number in numbers:
        rng = np.random.default_rng([seed, number])
        networks = [model.sample(n, rho=rho, rng=rng) for model, n, rho in models]
        comparison = nm.compare(*networks, MOTIFS, method=method, n_resamples=199, rng=rng, workers=1)
        found.append(
            [low > 0 or high < 0 for low, high in (result.confidence_interval() for result in comparison.values())]
        )
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--replications", type=int, default=2000)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--in-difference", type=float, default=interval.CONSTANTS.in_difference)
    given = parser.parse_args()
    header("First (n, rho)", "Second (n, rho)", *MOTIFS)
    real = [((s.model, s.n, 1), (s.model, 3 * s.n // 2, 1)) for s in panel.real_settings()]
    of_real = []
    for sides in real + CASES:
        shares = np.array_split(np.arange(given.replications), 8)
        parts = loky.get_reusable_executor().map(
            functools.partial(rejections, sides, given.seed, given.method, given.in_difference), shares
        )
        rates = [f"{100 * rate:.1f}" for rate in np.vstack(list(parts)).mean(axis=0)]
        names = (f"{getattr(model, 'name', model)} ({n}, {rho})" for model, n, rho in sides)
        row(*names, *rates[:4], rates[4] if sides[0][2] == sides[1][2] else "")
        of_real += list(map(float, rates)) * (sides in real)
    if of_real:
        low, high = np.sum(np.less(of_real, 2.5)), np.sum(np.greater(of_real, 7.5))
        print(f"\nReal nulls: mean {np.mean(of_real):.1f}, from {min(of_real)} to {max(of_real)}.")
        print(f"Of {len(of_real)} cells, {low} are below 2.5 and {high} above 7.5.")
