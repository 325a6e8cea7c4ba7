"""The size and power of every test, across what a true null may leave unequal: python benchmarks/nulls.py [TEST ...]

Each test has a table of factors in benchmarks/null_tables, and a new feature adds its rows there. A cell passes if
no row of the result rejects more than 6.5% of true nulls at the 5% level, or 8% with hubs. A false finding is not
counted against it if a warning names its real cause. A cell also fails if it has under two thirds of the power of a
textbook test that holds its size on the same data. The exit status is 1 if any cell fails.
"""

import importlib
import math
import sys

import loky
import numpy as np
import pandas as pd
from common import header, results_file, row, simulation_arguments
from null_tables.crossing import described, power, rates, verdict

MODULES = [
    "constrained",
    "differences",
    "fits",
    "nodes",
    "seen_in_part",
    "paired",
    "partial",
    "regression",
    "significance",
    "study_designs",
    "two_collections",
    "ustat",
    "valued",
]
TABLES = {table.name: table for name in MODULES for table in importlib.import_module(f"null_tables.{name}").TABLES}
FIRST_TRIALS = 200
FIRST_POWER_TRIALS = 50
MOST_POWER_TRIALS = 400


def measured(name, cell, seed, most):
    table = TABLES[name]
    null = rates(table, cell, seed, min(FIRST_TRIALS, most), most)
    found = power(table, cell, seed, FIRST_POWER_TRIALS, MOST_POWER_TRIALS, null)
    return {
        "cell": described(cell),
        "trials": null.trials,
        "rejected": null.rejected,
        "silently": null.silently,
        "worst_row": null.worst_row,
        "power": found.found,
        "textbook_power": found.textbook,
        "weakest_row": found.row,
        "verdict": verdict(null, table.limit(cell), found),
    }


def percent(share):
    return "" if math.isnan(share) else f"{100 * share:.1f}"


def run(name, given, pool):
    cells = TABLES[name].cells(given.seed)
    jobs = [pool.submit(measured, name, cell, given.seed, given.replications) for cell in cells]
    print(f"\n### {name}")
    header("Cell", "Trials", "Size", "Without a warning", "Worst row", "Power", "Textbook's", "Its row", "Verdict")
    for found in (job.result() for job in jobs):
        sizes = percent(found["rejected"]), percent(found["silently"])
        powers = percent(found["power"]), percent(found["textbook_power"]), found["weakest_row"]
        row(found["cell"], found["trials"], *sizes, found["worst_row"], *powers, found["verdict"])
    frame = pd.DataFrame([job.result() for job in jobs])
    frame.to_csv(results_file(f"nulls-{name}.csv"), index=False)
    return frame


def summarise(frames):
    sizes = "Median size", "Greatest without a warning"
    header("Test", "Cells", "Pass", "Warned", "Fail", *sizes, "Median power", "Textbook's")
    for name, frame in frames.items():
        counts = [int(np.sum(frame.verdict.str.startswith(word))) for word in ("passes", "warned", "FAILS")]
        textbook = frame.textbook_power.dropna().median()
        shares = frame.rejected.median(), frame.silently.max(), frame.power.median(), textbook
        row(f"`{name}`", len(frame), *counts, *map(percent, shares))


if __name__ == "__main__":
    given = simulation_arguments(__doc__, TABLES, 3000)
    pool = loky.get_reusable_executor(given.workers, env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    frames = {name: run(name, given, pool) for name in given.tables or TABLES}
    summarise(frames)
    sys.exit(any(frame.verdict.str.startswith("FAILS").any() for frame in frames.values()))
