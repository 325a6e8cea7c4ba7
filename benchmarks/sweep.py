"""Coverage of the default interval over populations drawn at random. `calibration.py sweep` runs it.

A cell is one statistic in one population. The truth comes from the model, and for typed motifs, which a model does
not know, from the mean of the densities over all the networks that were drawn.
"""

import numpy as np
import pandas as pd
from common import header, results_file, row
from random_models import FURTHER_VALUES, VALUES, draw_case

import netmoments as nm

N_MODELS = 120
N_FURTHER_MODELS = 40
ENOUGH_COPIES = 50
IDEAL_WIDTH = 3.92  # standard deviations
N_WORST = 12


def results_in(case, network):
    """The densities; and then the ratios, which are the normalised densities and the shares."""
    densities = nm.analyze(network, case.motifs, workers=1, **case.options)
    larger = [name for name in case.motifs if name not in ("edge", "arc")]
    ratios = nm.analyze(network, [*larger, *case.shares], normalize=True, workers=1, **case.options)
    return {"densities": densities, "ratios": ratios}


def record_of(result):
    low, high = result.confidence_interval()
    statistic = result._statistic
    record = {"estimate": result.estimate, "low": low, "high": high, "copies": result.count}
    record["warned"] = bool(result.warnings)
    if result.normalized:
        record |= {"numerator": statistic.numerator.estimate, "denominator": statistic.denominator.estimate}
        record |= {"power": statistic.power, "factor": statistic.factor}
    return record


def truth_of(case, statistics, motif, records):
    if case.values not in ("typed", *FURTHER_VALUES):
        return nm.true_moment(case.model, motif, rho=case.rho, normalize=statistics == "ratios", **case.options)
    if statistics == "densities":
        return records.estimate.mean()
    return records.factor.iloc[0] * records.numerator.mean() / records.denominator.mean() ** records.power.iloc[0]


def cells_of(seed, number, replications, values=VALUES, draw=draw_case):
    case = draw(seed, number, values)
    records = []
    for replication in range(replications):
        network = case.sample(np.random.default_rng([seed, number, replication]))
        for statistics, report in results_in(case, network).items():
            records += [{"statistics": statistics, "motif": name, **record_of(report[name])} for name in report]
    cells = []
    for (statistics, motif), found in pd.DataFrame(records).groupby(["statistics", "motif"], sort=False):
        truth = truth_of(case, statistics, motif, found)
        cell = {"case": str(case), "kind": case.kind, "values": case.values, "is_sparse": case.rho < 1}
        cell |= {"statistics": statistics, "motif": motif, "copies": found.copies.mean(), "warned": found.warned.mean()}
        cell["too_low"] = 100 * (found.high < truth).mean()
        cell["too_high"] = 100 * (found.low > truth).mean()
        cell["coverage"] = 100 - cell["too_low"] - cell["too_high"]
        cell["width"] = (found.high - found.low).median() / (IDEAL_WIDTH * found.estimate.std() or np.nan)
        cells.append(cell)
    return cells


def summarise(cells):
    header("Cells", "Number", "Mean miss", "Range", "Under 92%", "Over 98%", "Width ÷ ideal")
    groups = {"All": cells}
    groups |= {name.capitalize(): group for name, group in cells.groupby("statistics")}
    groups |= {name.capitalize(): group for name, group in cells.groupby("kind", sort=False)}
    groups |= {name.capitalize(): group for name, group in cells.groupby("values", sort=False)}
    groups |= {"Dense": cells[~cells.is_sparse], "Sparse": cells[cells.is_sparse]}
    for name, group in groups.items():
        coverage = group.coverage
        miss, span = f"{(coverage - 95).abs().mean():.2f}", f"{coverage.min():.1f}–{coverage.max():.1f}"
        outside = f"{(coverage < 92).mean():.1%}", f"{(coverage > 98).mean():.1%}"
        row(name, len(group), miss, span, *outside, f"{group.width.median():.2f}")


def list_worst(cells):
    header("Population", "Statistic", "Coverage", "Too low", "Too high", "Warned")
    for cell in cells.nsmallest(N_WORST, "coverage").itertuples():
        statistic = cell.motif + (", ratio" if cell.statistics == "ratios" else "")
        shares = (f"{share:.1f}" for share in (cell.coverage, cell.too_low, cell.too_high))
        row(cell.case, statistic, *shares, f"{cell.warned:.0%}")


def run(pool, seed, replications, name="sweep", numbers=range(N_MODELS), values=VALUES, draw=draw_case):
    jobs = [pool.submit(cells_of, seed, number, replications, values, draw) for number in numbers]
    cells = pd.DataFrame([cell for job in jobs for cell in job.result()])
    cells.to_csv(results_file(f"calibration-{name}.csv"), index=False)
    print(f"\n### {name} of {len(numbers)} models, for cells with {ENOUGH_COPIES} copies or more")
    enough = cells[cells.copies >= ENOUGH_COPIES]
    summarise(enough)
    list_worst(enough)
    return enough


def run_with_types(pool, seed, replications):
    """Further models, whose edges have types, or whose motifs have nodes of any type."""
    run(pool, seed, replications, "sweep-types", range(N_MODELS, N_MODELS + N_FURTHER_MODELS), FURTHER_VALUES)
