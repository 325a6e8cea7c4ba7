"""Coverage of every method over the calibration grid: python benchmarks/calibration.py [--seed S]

The run resumes from results/. Delete that folder after changing the statistics.
"""

import argparse
from math import comb

import networkx as nx
import numpy as np
import pandas as pd
from common import header, real_network, results_file, row

import graphons
import netmoments as nm

FIVE = ["edge", "vshape", "triangle", "three_star", "out_triangle"]
FOUR = ["four_path", "four_cycle", "diamond", "four_clique"]
LEVELS = [0.95, 0.8, 0.9, 0.99]
# graphon, n, rho, alpha
COMPLETE = [(name, 100, 1, None) for name in graphons.NAMES] + [
    ("block-model", 30, 1, None),
    *[("block-model", 400, rho, None) for rho in (0.25, 0.08, 0.03)],
    *[("product", 400, rho, None) for rho in (0.08, 0.03)],
    ("constant", 400, 0.05, None),
]
SAMPLED = [
    *[("block-model", 100, 1, alpha) for alpha in (1.25, 1.5, 1.75, 2)],
    *[("block-model", 200, 0.3, alpha) for alpha in (1.5, 1.75, 2)],
    ("product", 100, 1, 1.5),
    ("smooth", 100, 1, 1.75),
    ("constant", 100, 1, 1.75),
]
REAL = [("jazz", 100), ("facebook", 400), ("facebook", 1000), ("ca-grqc", 2000)]


def held_out():
    """Populations that played no part in choosing the method's constants."""
    blocks = graphons.BlockModel([[0.8, 0.05, 0.2], [0.05, 0.3, 0.1], [0.2, 0.1, 0.02]], [1, 2, 3], name="three-blocks")
    logistic = graphons.Function(lambda x, y: 1 / (1 + np.exp(8 * (x + y) - 4)), name="logistic")
    attachment = graphons.Empirical(nx.barabasi_albert_graph(2000, 8, seed=0), name="attachment")
    geometric = graphons.Empirical(nx.random_geometric_graph(1500, 0.07, seed=0), name="geometric")
    return [
        *[(model, n, rho, None) for model in (blocks, logistic) for n, rho in ((150, 1), (600, 0.06))],
        (blocks, 150, 1, 1.8),
        (logistic, 150, 1, 1.8),
        (attachment, 600, 1, None),
        (geometric, 500, 1, None),
    ]


def run(cells, kind, motifs, methods, arguments, normalize=False):
    frames = []
    for model, n, rho, alpha in cells:
        name = f"calibration-{arguments.seed}-{motifs[0]}{'-normalised' * normalize}.sqlite"
        study = nm.simulate(
            model,
            motifs,
            n=n,
            rho=rho,
            alpha=alpha,
            methods=methods,
            normalize=normalize,
            replications=arguments.replications,
            confidence_level=LEVELS,
            rng=arguments.seed,
            output=results_file(name),
        )
        frame = study.to_frame().assign(kind=kind)
        frame["copies"] = frame["motif"].map({motif: expected_copies(model, motif, n, rho, alpha) for motif in motifs})
        frames.append(frame)
    return frames


def expected_copies(model, motif, n, rho, alpha):
    motif = nm.Motif("triangle" if motif == "transitivity" else motif)
    return nm.true_moment(model, motif, rho=rho) * (comb(n, motif.n_nodes) if alpha is None else n**alpha)


def groups(table):
    """The rows of the summary: a title, its cells, and the band that each cell should lie in."""
    many, graphon = table[table.copies >= 30], table.kind.isin(["complete", "sampled"])
    for kind in ("complete", "sampled"):
        yield f"Graphons, {kind}", many[(many.kind == kind) & (many.n >= 100)], (92, 98)
    yield "Graphons, n = 30", many[many.n == 30], (92, 98)
    yield "Real networks", many[many.kind == "real"], (90, 100)
    yield "Under 30 copies", table[graphon & (table.copies < 30)], (90, 100)
    yield "Held out", many[many.kind == "held out"], (90, 98)


def spread(cells, level=95):
    coverage = 100 * cells.coverage
    return f"{(coverage - level).abs().mean():.2f}", f"{coverage.min():.1f}–{coverage.max():.1f}"


def summarise(title, table):
    print(f"\n### {title}")
    at_95 = table[table.confidence_level == 0.95]
    header("Cells", "Number", "Method", "Mean miss", "Range", "Width ÷ ideal")
    outside = []
    for name, cells, (low, high) in groups(at_95):
        for method, own in cells.groupby("method", sort=False):
            row(name, len(own), f"`{method}`", *spread(own), f"{own.relative_length.median():.2f}")
            if method == "auto":
                outside += list(own[~(100 * own.coverage).round(6).between(low, high)].itertuples())
    if outside:
        header("Outside its band", "Coverage", "Too low", "Too high", "Width ÷ ideal")
    for cell in outside:
        budget = "" if pd.isna(cell.alpha) else f", alpha {cell.alpha:g}"
        shares = (f"{100 * share:.1f}" for share in (cell.coverage, cell.too_low, cell.too_high))
        row(
            f"{cell.graphon}, n {cell.n}, rho {cell.rho:g}{budget}, {cell.motif}",
            *shares,
            f"{cell.relative_length:.2f}",
        )


def other_levels(table):
    print("\n### Other levels")
    header("Cells", "80%", "90%", "99%", "95% upper bound", "95% lower bound")
    for name, cells, _ in groups(table[table.method == "auto"]):
        if len(cells):
            at = {level: cells[cells.confidence_level == level] for level in LEVELS}
            # The ends of a 90% interval are one-sided 95% bounds.
            bounds = [(at[0.9].assign(coverage=1 - at[0.9][side]), 95) for side in ("too_low", "too_high")]
            columns = [*((at[level], 100 * level) for level in LEVELS[1:]), *bounds]
            row(name, *("{} ({})".format(*spread(*column)) for column in columns))
    few = table[(table.copies < 30) & (table.method == "auto")]
    print(f"\nUnder 30 copies, each cell warns in at least {few.warned.min():.1%} of its replications.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--replications", type=int, default=2000)
    parser.add_argument("--only", help="a word from the title of the one table to make, such as Transitivity")
    arguments = parser.parse_args()
    populations = {name: real_network(name) for name in dict(REAL)}
    real = [(graphons.Empirical(populations[name], name=name), n, 1, None) for name, n in REAL if populations[name]]
    exact = {"complete": COMPLETE, "real": real}
    studies = [
        (
            "The five motifs",
            exact | {"sampled": SAMPLED, "held out": held_out()},
            FIVE,
            ["auto", "edgeworth", "sparse"],
        ),
        ("The other four-node motifs", exact, FOUR, ["auto"]),
        ("Transitivity", exact, ["transitivity"], ["auto"]),
        ("Normalised densities", exact, FIVE[1:], ["auto"]),
    ]
    for title, grid, motifs, methods in studies:
        if arguments.only and arguments.only not in title:
            continue
        normalize = title == "Normalised densities"
        frames = [f for kind, cells in grid.items() for f in run(cells, kind, motifs, methods, arguments, normalize)]
        table = pd.concat(frames, ignore_index=True)
        table.to_csv(results_file(f"calibration-{title.lower().replace(' ', '-')}.csv"), index=False)
        summarise(title, table)
        if motifs == FIVE:
            other_levels(table)


if __name__ == "__main__":
    main()
