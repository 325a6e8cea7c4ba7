"""What each fitted constant of the default interval buys: python benchmarks/constants.py"""

import argparse
import math

import loky
import numpy as np
import panel
from common import header, row

import netmoments as nm
from netmoments.inference import interval
from netmoments.motifs import Request

Z = 1.959964
# The value at which a constant's term is gone, or is no longer conditional.
WITHOUT = {"clustering": 0.0, "tail": 0.0, "heavy_skewness": 1e-9, "narrowing": 0.0, "ratio_tail": 1.0}
VARIANTS = {"All": {}} | {f"Without `{name}`": {name: value} for name, value in WITHOUT.items()}
FAMILIES = {"densities": (panel.FIVE, False), "ratios": ([*panel.FIVE[1:], "transitivity"], True)}


def cells_of(setting, seed, replications):
    """For each family: coverage and width ÷ ideal, by variant and by motif with enough copies."""
    fitted, rng = interval.Constants(), np.random.default_rng(seed)
    networks = [nm.as_network(setting.model.sample(setting.n, rho=setting.rho, rng=rng)) for _ in range(replications)]
    found = {}
    for family, (motifs, normalize) in FAMILIES.items():
        targets = Request(motifs).targets("undirected")
        kept = [target for target in targets if setting.expected_copies(target) >= panel.ENOUGH_COPIES]
        truths = [nm.true_moment(setting.model, target, rho=setting.rho, normalize=normalize) for target in kept]
        reports = [nm.analyze(network, kept, normalize=normalize, workers=1).values() for network in networks]
        ideal = 2 * Z * np.std([[result.estimate for result in report] for report in reports], axis=0)
        for variant, change in VARIANTS.items():
            interval.CONSTANTS = fitted._replace(**change)
            limits = np.array([[r._statistic.law().limit(np.array([-Z, Z])) for r in report] for report in reports])
            low, high = limits[..., 0], limits[..., 1]
            coverage = 100 * np.mean((low <= truths) & (truths <= high), axis=0)
            found[family, variant] = np.array([coverage, np.median(high - low, axis=0) / ideal])
        interval.CONSTANTS = fitted
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--replications", type=int, default=1000)
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    settings = panel.graphon_settings() + panel.real_settings()
    jobs = [
        loky.get_reusable_executor(given.workers).submit(cells_of, setting, given.seed, given.replications)
        for setting in settings
    ]
    results = [job.result() for job in jobs]
    columns = {
        "Densities, fitted populations": ("densities", False),
        "Densities, held out": ("densities", True),
        "Ratios, fitted populations": ("ratios", False),
        "Ratios, held out": ("ratios", True),
    }
    header("Mean miss, least coverage, width", *columns)
    for variant in VARIANTS:
        cells = []
        for family, held_out in columns.values():
            chosen = (r for r, s in zip(results, settings, strict=True) if (s.model.name in panel.HELD_OUT) == held_out)
            coverage, width = np.hstack([result[family, variant] for result in chosen])
            cells.append(f"{np.abs(coverage - 95).mean():.2f}, {math.floor(coverage.min())}, {np.median(width):.2f}")
        row(variant, *cells)
