"""Draws docs/figures/coverage.png from the results of calibration.py: python benchmarks/coverage_figure.py"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from common import ROOT, results_file

from netmoments.plotting import style

TABLES = ("five", "directed", "two-mode")

if __name__ == "__main__":
    table = pd.concat(pd.read_csv(results_file(f"calibration-{name}.csv")) for name in TABLES)
    table = table[table.confidence_level == 0.95].assign(coverage=lambda cells: 100 * cells.coverage)
    groups = sorted(table.group.unique(), key=lambda group: (group.startswith("Under"), "real" in group.lower()))
    figure, axes = plt.subplots(1, 2, figsize=(9, 5), sharey=True, width_ratios=(2, 1), layout="constrained")
    height = table.group.map(groups.index) + np.random.default_rng(0).uniform(-0.28, 0.28, len(table))
    warned = (table.warned > 0.5).to_numpy()
    for ax, column, ideal in zip(axes, ("coverage", "relative_length"), (95, 1), strict=True):
        ax.axvline(ideal, color="black", linewidth=0.8)
        ax.plot(table[column][warned], height[warned], "x", color=style.series(1)["color"], ms=4, label="mostly warned")
        ax.plot(table[column][~warned], height[~warned], "o", color=style.INK, ms=3, alpha=0.7, label="mostly not")
        style.tidy(ax, "x")
    axes[0].set(xlabel="coverage of 95% intervals, in percent", ylim=(len(groups) - 0.5, -0.5))
    axes[0].set_yticks(range(len(groups)), groups)
    axes[0].legend(frameon=False, loc="upper left")
    axes[1].set(xlabel="width ÷ ideal", xscale="log")
    axes[1].set_xticks([0.5, 1, 2, 4, 8], ["0.5", "1", "2", "4", "8"])
    axes[1].xaxis.set_minor_formatter("")
    figure.savefig(ROOT / "docs" / "figures" / "coverage.png", dpi=110, metadata={"Software": None})
