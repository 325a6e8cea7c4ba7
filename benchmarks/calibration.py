"""Coverage of the intervals: python benchmarks/calibration.py [TABLE ...]

`sweep` draws its populations at random from the seed, `warnings` sets each kind of warning against the misses, and the
other tables use the named populations of panel.py. Those resume from results/, so delete that folder after changing
the statistics.
"""

import loky
import numpy as np
import pandas as pd
import panel
import seen_in_part
import sweep
import warning_kinds
from common import header, results_file, row, simulation_arguments

import graphons
import netmoments as nm

LEVELS = [0.95, 0.8, 0.9, 0.99]
FEW = f"Under {panel.ENOUGH_COPIES} copies"
FOUR = ["four_path", "four_cycle", "diamond", "four_clique"]
SOME_OF_FIVE = ["P5", "C5", "bull", "house", "gem"]
JOINT_SETS = {"The five": (panel.FIVE, False), "21 induced five-node motifs": ("5-node", True)}
JOINT_MODELS = [
    ("block-model", 40, 1),
    ("block-model", 120, 0.25),
    ("smooth", 50, 1),
    ("product", 40, 1),
    ("constant", 40, 1),
]


def exact_settings():
    return panel.graphon_settings() + panel.real_settings()


def larger_settings():
    graphons = [s for s in panel.graphon_settings() if s.n in (100, 120) or s.rho < 1]
    return graphons + [s for s in panel.real_settings() if s.n <= 150]


def five_node_settings():
    graphons = [s for s in panel.graphon_settings() if s.n == 100 or s.rho == 0.08]
    return graphons + [s for s in panel.real_settings() if s.model.name in ("jazz", "polbooks", "dolphins")]


def paper_settings():
    return [s for s in panel.graphon_settings() + panel.sampled_settings() if s.n == 100] + panel.real_settings()[:4]


# name: (settings, motifs, options of `simulate`, share of the replications)
TABLES = {
    "five": (lambda: exact_settings() + panel.sampled_settings(), panel.FIVE, {}, 1),
    "ratios": (exact_settings, [*panel.FIVE[1:], "transitivity"], {"normalize": True}, 1),
    "four-node": (larger_settings, FOUR, {}, 0.5),
    "induced": (larger_settings, ["vshape", "4-node"], {"induced": True}, 0.5),
    "five-node": (five_node_settings, SOME_OF_FIVE, {"design": "connected"}, 0.25),
    "induced-five-node": (five_node_settings, SOME_OF_FIVE, {"design": "connected", "induced": True}, 0.25),
    "directed": (panel.directed_settings, ["triads", "reciprocity"], {}, 0.5),
    "two-mode": (panel.two_mode_settings, None, {}, 0.5),
    "methods": (paper_settings, panel.FIVE, {"methods": ["bootstrap", "edgeworth", "sparse"]}, 0.25),
}


def run(name, setting, seed, replications):
    _, motifs, options, share = TABLES[name]
    study = nm.simulate(
        setting.model,
        motifs,
        n=[setting.n],
        rho=setting.rho,
        alpha=setting.alpha,
        replications=round(replications * share),
        confidence_level=LEVELS,
        rng=seed,
        output=results_file(f"calibration-{name}-{seed}.sqlite"),
        workers=1,
        **options,
    )
    frame = study.to_frame().assign(setting=str(setting))
    copies = [setting.expected_copies(target) for target in study._targets]
    enough = frame["motif"].map(dict(zip(frame["motif"].unique(), copies, strict=True))) >= panel.ENOUGH_COPIES
    return frame.assign(group=enough.map({True: setting.group, False: FEW}))


def spread(coverage, level=95):
    percent = 100 * coverage.dropna()
    return f"{(percent - level).abs().mean():.2f}", f"{percent.min():.1f}–{percent.max():.1f}"


def summarise(table):
    header("Cells", "Method", "Number", "Mean miss", "Range", "Width ÷ ideal", "Warned", "Coverage if not warned")
    for (group, method), cells in table.groupby(["group", "method"], sort=False):
        quiet = (1 - cells.warned) * cells.replications
        unwarned = f"{100 * (cells.coverage_unwarned * quiet).sum() / quiet.sum():.1f}" if quiet.sum() > 500 else "–"
        width, warned = f"{cells.relative_length.median():.2f}", f"{cells.warned.mean():.0%}"
        row(group, f"`{method}`", len(cells), *spread(cells.coverage), width, warned, unwarned)


def short_cells(table, least):
    short = table[(table.method == "auto") & (table.coverage < least) & (table.group != FEW)]
    if len(short):
        header(f"Below {least:.0%}", "Coverage", "Warned", "Coverage if not warned")
    for cell in short.itertuples():
        unwarned = "–" if cell.warned > 0.98 else f"{100 * cell.coverage_unwarned:.1f}"
        row(f"{cell.setting}, {cell.motif}", f"{100 * cell.coverage:.1f}", f"{cell.warned:.0%}", unwarned)


def other_levels(table):
    header("Cells", "80%", "90%", "99%", "95% upper bound", "95% lower bound")
    for group, cells in table.groupby("group", sort=False):
        at = {level: cells[cells.confidence_level == level] for level in LEVELS}
        # The ends of a 90% interval are one-sided 95% bounds.
        bounds = [(1 - at[0.9][side], 95) for side in ("too_low", "too_high")]
        columns = [*((at[level].coverage, 100 * level) for level in LEVELS[1:]), *bounds]
        row(group, *("{} ({})".format(*spread(*column)) for column in columns))


def joint_coverage(name, n, rho, motifs, induced, seed, replications):
    model, rng, held = graphons.named(name), np.random.default_rng(seed), []
    for _ in range(replications):
        report = nm.analyze(model.sample(n, rho=rho, rng=rng), motifs, induced=induced, design="complete", workers=1)
        held.append(list(report.confidence_intervals(simultaneous=True).values()))
    truths = [nm.true_moment(model, motif, rho=rho, induced=induced) for motif in report]
    low, high = np.moveaxis(held, -1, 0)
    return 100 * np.all((low <= truths) & (truths <= high), axis=1).mean()


def joint(pool, seed, replications):
    print("\n### joint")
    header("Model, n, rho", *JOINT_SETS)
    jobs = {
        case: [pool.submit(joint_coverage, *case, *chosen, seed, replications) for chosen in JOINT_SETS.values()]
        for case in JOINT_MODELS
    }
    for case, own in jobs.items():
        row(", ".join(map(str, case)), *(f"{job.result():.1f}" for job in own))


# name: (how it is run, share of the replications)
OTHER_TABLES = {
    "sweep": (sweep.run, 0.5),
    "sweep-types": (sweep.run_with_types, 0.25),
    "sweep-partial": (seen_in_part.run_sweep, 0.25),
    "sampled-edges": (seen_in_part.run_real, 0.25),
    "joint": (joint, 0.2),
    "warnings": (warning_kinds.run, 0.15),
}


def main():
    names = ["sweep", "sweep-types", "sweep-partial", "sampled-edges", *TABLES, "joint", "warnings"]
    given = simulation_arguments(__doc__, names, 2000)
    pool = loky.get_reusable_executor(given.workers, env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    for name in given.tables or names:
        if name in OTHER_TABLES:
            run_table, share = OTHER_TABLES[name]
            run_table(pool, given.seed, round(given.replications * share))
            continue
        jobs = [pool.submit(run, name, setting, given.seed, given.replications) for setting in TABLES[name][0]()]
        table = pd.concat([job.result() for job in jobs], ignore_index=True)
        table.to_csv(results_file(f"calibration-{name}.csv"), index=False)
        at_95 = table[table.confidence_level == 0.95]
        print(f"\n### {name}")
        summarise(at_95)
        short_cells(at_95, 0.9)
        if name == "five":
            stars = at_95[(at_95.motif == "three_star") & (at_95.group == "Real networks")]
            print(f"\nThree-stars of real networks have a median width of {stars.relative_length.median():.2f}.")
            other_levels(table)


if __name__ == "__main__":
    main()
