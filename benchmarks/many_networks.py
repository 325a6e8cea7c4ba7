"""The level, power and speed of the tests for several networks: python benchmarks/many_networks.py [TABLE ...]"""

import loky
import numpy as np
from common import best_times, header, machine, real_network, row, simulation_arguments

import graphons
import netmoments as nm

BLOCKS = graphons.named("block-model")


def rates(trial, case, given):
    """The mean of what `trial(rng, *case)` returns, in percent."""

    def some(numbers):
        return [trial(np.random.default_rng([given.seed, number]), *case) for number in numbers]

    parts = loky.get_reusable_executor(given.workers).map(some, np.array_split(np.arange(given.replications), 8))
    return 100 * np.vstack(list(parts)).mean(axis=0)


def span(values):
    return f"{min(values):.1f}–{max(values):.1f}"


def two_waves(rng, model, n, rho, persisting, moving=0.0, change=1.0):
    """A share `persisting` of the pairs keep their random number, and a share `moving` of the nodes move."""
    before = rng.random(n)
    after = np.where(rng.random(n) < moving, rng.random(n), before)
    first, second = (rho * model(positions[:, None], positions) for positions in (before, after))
    draws, again, kept = rng.random((3, n, n))
    waves = draws < first, np.where(kept < persisting, draws, again) < change * second
    return [nm.as_network(np.triu(wave, 1) | np.triu(wave, 1).T) for wave in waves]


def rejects(comparison):
    return [low > 0 or high < 0 for low, high in (result.confidence_interval() for result in comparison.values())]


def paired_null(rng, *case):
    networks = two_waves(rng, *case)
    return [
        found
        for normalize in (False, True)
        for found in rejects(nm.compare(*networks, paired=True, normalize=normalize, workers=1))
    ]


def paired_power(rng, model, *case):
    networks, truth = two_waves(rng, model, *case), nm.true_moment(model, "triangle") * (1 - case[-1] ** 3)
    ours, unpaired = (
        nm.compare(*networks, ["triangle"], paired=own, normalize=False, workers=1) for own in (True, False)
    )
    (low, high), other = (own["triangle"].confidence_interval() for own in (ours, unpaired))
    return [*rejects(ours), *rejects(unpaired), low <= truth <= high, (high - low) / (other.high - other.low)]


def paired(given):
    cases = [
        (graphons.named(name), n, rho)
        for name in ("block-model", "product", "constant")
        for n, rho in ((100, 1), (300, 0.12))
    ]
    if jazz := real_network("jazz"):
        cases.append((graphons.Empirical(jazz, name="jazz"), 150, 0.6))
    header("Model, n, rho", "Persisting", "Nodes that move", "Densities and transitivity", "Normalised")
    for case in cases:
        for shares in ((0, 0), (0.9, 0), (0.9, 0.2)):
            found = rates(paired_null, (*case, *shares), given)
            name = f"{case[0].name}, {case[1]}, {case[2]}"
            row(name, *(f"{share:.0%}" for share in shares), span(found[:6]), span(found[6:10]))
    header(
        "Edges lost",
        "Persisting",
        "Power for triangles, paired",
        "Unpaired",
        "Coverage, paired",
        "Its width, % of unpaired",
    )
    for change, persisting in ((0.9, 0), (0.97, 0.9), (0.5, 0.9)):
        row(
            f"{1 - change:.0%}",
            f"{persisting:.0%}",
            *(f"{rate:.0f}" for rate in rates(paired_power, (BLOCKS, 100, 1, persisting, 0, change), given)),
        )


def group_null(rng, sizes, nodes, matched):
    groups = [[BLOCKS.sample(n, rng=rng) for _ in range(size)] for size, n in zip(sizes, nodes, strict=True)]
    table = nm.compare_groups(
        *groups, ["edge", "triangle"], paired=matched, normalize=False, n_resamples=999, rng=rng, workers=1
    )
    return [*(r.pvalue <= 0.05 for r in table.values()), min(r.adjusted_pvalue for r in table.values()) <= 0.05]


def groups(given):
    header("Networks", "Their nodes", "Matched", "Edge", "Triangle", "Either, adjusted")
    for case in (
        ((8, 8), (60, 60), False),
        ((8, 30), (50, 120), False),
        ((8, 30), (120, 50), False),
        ((12, 12), (50, 120), True),
    ):
        row(
            "{} and {}".format(*case[0]),
            "{} and {}".format(*case[1]),
            "yes" if case[2] else "no",
            *(f"{rate:.1f}" for rate in rates(group_null, case, given)),
        )


def false_discoveries(rng, others, normalize):
    kinds = np.repeat([0, 1], [20 - others, others])
    graphs = [graphons.named(("block-model", "product")[kind]).sample(100, rng=rng) for kind in kinds]
    found = nm.analyze_many(graphs, normalize=normalize, workers=1).pairwise().to_frame().query("significant")
    return [np.sum(kinds[found["first"]] == kinds[found["second"]]) / max(len(found), 1)]


def pairs(given):
    header("Of 20 networks, from another model", "False discoveries, densities", "Normalised")
    for others in (0, 10):
        row(others, *(f"{rates(false_discoveries, (others, normalize), given)[0]:.1f}" for normalize in (False, True)))


def speed(given):
    graphs = [BLOCKS.sample(100, rng=seed) for seed in range(1000)]
    reports = nm.analyze_many(graphs)
    loop, many, tests = best_times(
        lambda: [nm.analyze(graph) for graph in graphs], lambda: nm.analyze_many(graphs), reports.pairwise
    )
    print(f"\n{machine()}. 1,000 networks take {many:.2f} s, {many / loop:.2f} of a loop over `analyze`.")
    print(f"All their pairs take {tests:.2f} s, {tests / many:.2f} of that.")


if __name__ == "__main__":
    tables = {table.__name__: table for table in (speed, paired, groups, pairs)}
    given = simulation_arguments(__doc__, tables, 1000)
    for name in given.tables or tables:
        tables[name](given)
