"""Partial nulls on networks: one motif, cut, level or pair is null, while others are far from it.

The models are drawn at random. A block model W has the twin W + c f(x) f(y), where f is 1 or -1 by a fair coin for each
node. The twin's nodes have the same expected degrees, so its edges and V-shapes are null, while it has more triangles.
"""

import numpy as np

import netmoments as nm
from null_tables import study_designs, textbook
from null_tables.crossing import LEVEL, Finding, Table

N_RESAMPLES = 199
MOTIFS = ["edge", "vshape", "triangle"]
NULL_MOTIFS = MOTIFS[:2]
LEAST_CHANCE = 0.25
MOST_CHANCE = 0.6
NODES = 16  # of a network that is cut
NULL_CUT = 0.2
FAR_CUT = 0.5


def draw_model(rng):
    return {"blocks": int(rng.integers(1, 4)), "model": int(rng.integers(1000))}


def adjacency(cell, n, rng, *, is_twin=False, rho=1.0):
    of_model = np.random.default_rng(cell["model"])
    shares = of_model.dirichlet(np.full(cell["blocks"], 3))
    table = np.triu(of_model.uniform(LEAST_CHANCE, MOST_CHANCE, (shares.size, shares.size)))
    table += np.triu(table, 1).T
    blocks = rng.choice(shares.size, n, p=shares)
    chances = table[np.ix_(blocks, blocks)]
    if is_twin:
        coins = rng.choice([-1, 1], n)
        chances += table.min() * np.outer(coins, coins) * min(1, (1 - table.max()) / table.min())
    upper = np.triu(rng.random((n, n)) < rho * chances, 1)
    return (upper | upper.T).astype(np.int8)


def draw_two(rng):
    return draw_model(rng) | {"sizes": tuple(rng.integers(40, 160, 2).tolist())}


def _two(cell, rng, differs):
    rho = 1 - 12 / min(cell["sizes"]) if differs else 1
    return adjacency(cell, cell["sizes"][0], rng), adjacency(cell, cell["sizes"][1], rng, is_twin=True, rho=rho)


def compare(cell, rng, differs):
    first, second = _two(cell, rng, differs)
    table = nm.compare(first, second, MOTIFS, normalize=False, rng=rng, workers=1)
    by_textbook = {"edge": textbook.of_edge_densities(first, second) <= LEVEL}
    intervals = {name: table[name].confidence_interval(1 - LEVEL) for name in NULL_MOTIFS}
    return {
        name: Finding(not low <= 0 <= high, textbook=by_textbook.get(name)) for name, (low, high) in intervals.items()
    }


def pairwise(cell, rng, differs):
    """A third network is far from the two in every motif."""
    first, second = _two(cell, rng, differs)
    networks = [first, second, adjacency(cell, max(cell["sizes"]), rng, rho=0.3)]
    frame = nm.analyze_many(networks, MOTIFS, rng=rng, workers=1).pairwise().to_frame()
    null = frame[(frame["first"] == 0) & (frame["second"] == 1) & frame["motif"].isin(NULL_MOTIFS)]
    by_textbook = {"edge": textbook.of_edge_densities(first, second) <= LEVEL}
    return {row.motif: Finding(row.pvalue <= LEVEL, textbook=by_textbook.get(row.motif)) for row in null.itertuples()}


def draw_groups(rng):
    is_matched = bool(rng.random() < 0.4)
    counts = (int(rng.integers(7, 13)),) * 2 if is_matched else tuple(rng.integers(4, 15, 2).tolist())
    cell = {"null": str(rng.choice(["motif", "cut"])), "networks": counts, "matched": is_matched}
    return cell | draw_model(rng) if cell["null"] == "motif" else cell


def weights(of_strongest, of_the_rest, rng):
    """A matrix whose heaviest pairs, as many as `NULL_CUT` keeps, have one modularity, and the rest another."""
    rows, columns = np.triu_indices(NODES, 1)
    together = rows % 2 == columns % 2
    values = rng.random(rows.size) + of_the_rest * together
    strongest = np.argsort(rng.random(rows.size) + of_strongest * together)[-round(NULL_CUT * rows.size) :]
    values[strongest] += 100
    matrix = np.zeros((NODES, NODES))
    matrix[rows, columns] = values
    return matrix + matrix.T


def compare_groups(cell, rng, differs):
    n_first, n_second = cell["networks"]
    options = {"paired": cell["matched"], "normalize": False, "n_resamples": N_RESAMPLES, "rng": rng, "workers": 1}
    if cell["null"] == "motif":
        first = [adjacency(cell, 30, rng) for _ in range(n_first)]
        second = [adjacency(cell, 30, rng, is_twin=True, rho=0.9 if differs else 1) for _ in range(n_second)]
        table = nm.compare_groups(first, second, MOTIFS, **options)
        results = {name: table[name] for name in NULL_MOTIFS}
    else:
        first = [weights(0.1, 0, rng) for _ in range(n_first)]
        second = [weights(0.5 if differs else 0.1, 1, rng) for _ in range(n_second)]
        table = nm.compare_groups(first, second, "triangle", density=[NULL_CUT, FAR_CUT], **options)
        results = {"triangle": table["triangle"].parts[0]}
    t_test = textbook.paired_t if cell["matched"] else textbook.welch
    found = {
        name: Finding(result.pvalue <= LEVEL, textbook=t_test(*result._values) <= LEVEL)
        for name, result in results.items()
    }
    return found | {"any adjusted p": Finding(any(result.adjusted_pvalue <= LEVEL for result in results.values()))}


def draw_study(rng):
    """A design of at most 30 networks. Their errors are those that counting gives."""
    while True:
        cell = study_designs.draw_design(rng)
        if len(study_designs.frame_of(cell)) <= 30:
            return {name: level for name, level in cell.items() if name not in ("errors", "spread ratio", "far")}


def regress(cell, rng, differs):
    """At the first cut the slope or the first contrast is null, while other levels and the other cut are far off."""
    frame, covariates, design = study_designs.prepared(cell | {"spread ratio": 1})
    frame = frame.reset_index(drop=True)
    of_strongest = np.where(design.is_factor & (design.effect > 1), 1, 0.1)
    if differs:
        of_strongest += 0.6 * (design.effect == 1 if design.is_factor else design.effect / np.ptp(design.effect))
    table = nm.regress(
        [weights(strength, place, rng) for strength, place in zip(of_strongest, frame.place, strict=True)],
        frame,
        "effect",
        covariates=covariates,
        subjects=None if frame.who.is_unique else "who",
        motifs="triangle",
        density=[NULL_CUT, FAR_CUT],
        normalize=False,
        n_resamples=N_RESAMPLES,
        rng=rng,
        workers=1,
    )
    parts = table["triangle"].parts
    by_textbook = textbook.of_an_effect(frame, table.responses().to_numpy()[:, 0], covariates)
    return {
        "p": Finding(parts[0].pvalue <= LEVEL, textbook=by_textbook <= LEVEL),
        "adjusted p": Finding(parts[0].adjusted_pvalue <= LEVEL, textbook=by_textbook * len(parts) <= LEVEL),
    }


TABLES = [
    Table("partial_compare", {}, compare, draw_cell=draw_two, n_drawn=12),
    Table("partial_pairwise", {}, pairwise, draw_cell=draw_two, n_drawn=6),
    Table("partial_groups", {}, compare_groups, draw_cell=draw_groups, n_drawn=8),
    Table("partial_regress", {}, regress, draw_cell=draw_study, n_drawn=8),
]
