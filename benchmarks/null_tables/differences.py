"""The tests of a difference between networks: `compare`, paired or not, `pairwise` and `compare_groups`."""

import numpy as np

import netmoments as nm
from null_tables import textbook
from null_tables.crossing import LEVEL, Finding, Table, says
from null_tables.populations import GRAPHONS, GROWING, WITH_HUBS, Nodes, drawn, is_available

SPARSITIES = {"equal": (1, 1), "unequal": (1, 0.35), "rare motifs": (0.2, 0.2)}
MOTIFS = {
    "default": dict.fromkeys(("undirected", "directed", "two-mode")),
    "larger": {"undirected": ["four_path", "four_cycle"], "directed": ["bi_fan"], "two-mode": ["row_star"]},
    "five-node": {"undirected": ["house"]},
}
COUNTING = {"exact": {}, "connected": {"design": "connected", "n_tuples": 3000}, "uniform": {"n_tuples": 3000}}
SHARED = {
    "kind": ["undirected", "directed", "two-mode"],
    "population": [*GRAPHONS, "mutual", "correlations"],
    "sparsity": list(SPARSITIES),
    "induced": [False, True],
    "normalize": [True, False, "per-node"],
    "motifs": list(MOTIFS),
}
USUAL = {"kind": "undirected", "sparsity": "equal", "induced": False, "normalize": True, "motifs": "default"}
USUAL_OF_TWO = USUAL | {"counting": "exact", "method": "auto"}
LARGE = 600  # nodes: from here on the second order is measured at a sample of them


def is_possible(cell):
    """Whether the null is true, or is false only in a way that a warning must name; and the cell is quick enough."""
    kind, population, largest = cell["kind"], cell["population"], max(cell["sizes"])
    is_plain = (kind, cell["induced"], cell["motifs"]) == ("undirected", False, "default")
    is_bootstrap = cell.get("method") == "bootstrap"
    return not (
        kind not in MOTIFS[cell["motifs"]]
        or (population == "mutual" and kind != "directed")
        or (population == "correlations" and (kind != "undirected" or cell["sparsity"] != "equal"))
        or (cell["sparsity"] == "unequal" and cell["normalize"] is not True)
        or (cell["sparsity"] == "unequal" and population in GROWING and len(set(cell["sizes"])) > 1)
        or (cell["sparsity"] != "equal" and min(cell["sizes"]) < 30 and population == "hubs")  # may have no edge
        or (largest > 60 and cell["motifs"] != "default" and cell.get("counting", "exact") == "exact")
        or (largest > 60 and cell["motifs"] == "five-node" and cell["induced"])
        or (largest >= LARGE and (not is_plain or is_bootstrap))
        or (is_bootstrap and not (is_plain and cell["counting"] == "exact"))
    )


def causes(cell, motif):
    """Words from the warnings that name what really makes this row differ."""
    differ_in_size, differ_in_sparsity = len(set(cell["sizes"])) > 1, cell["sparsity"] == "unequal"
    grows, is_share = cell["population"] in GROWING, motif in ("transitivity", "reciprocity")
    real = {
        "correlations": cell["population"] == "correlations" and "networks" not in cell,
        "by size alone": differ_in_size and not is_share and grows != (cell["normalize"] == "per-node"),
        "chance alone links": differ_in_size and cell["population"] == "scattered",
        "sparsity alone may explain": is_share and (differ_in_sparsity or (grows and differ_in_size)),
        "not brought to a common density": cell["induced"] and cell["motifs"] == "larger" and differ_in_sparsity,
        "lost as whole pairs": cell["population"] == "mutual" and differ_in_sparsity,
        "This ratio has a bias": "networks" in cell and (differ_in_size or differ_in_sparsity),
        "fall below their mean": "networks" in cell and (differ_in_size or differ_in_sparsity),
    }
    return [words for words, holds in real.items() if holds]


def options(cell, rng):
    own = {"induced": cell["induced"], "normalize": cell["normalize"], "rng": rng, "workers": 1}
    own |= COUNTING[cell.get("counting", "exact")] | {"motifs": MOTIFS[cell["motifs"]][cell["kind"]]}
    return own | ({"method": cell["method"], "n_resamples": 199} if "method" in cell else {})


def groups(cell, rng, differs, counts):
    sides = zip(counts, cell["sizes"], SPARSITIES[cell["sparsity"]], (False, differs), strict=True)
    return [[drawn(cell["population"], cell["kind"], *side, rng) for _ in range(count)] for count, *side in sides]


def findings(cell, comparison):
    def rejects(result):
        low, high = result.confidence_interval(1 - LEVEL)
        return low > 0 or high < 0

    return {name: Finding(rejects(own), says(own.warnings, *causes(cell, name))) for name, own in comparison.items()}


def independent(cell, rng, differs):
    (first,), (second,) = groups(cell, rng, differs, (1, 1))
    return findings(cell, nm.compare(first, second, **options(cell, rng)))


def paired(cell, rng, differs):
    nodes, rhos = Nodes(cell["population"], cell["kind"], cell["sizes"][0], rng), SPARSITIES[cell["sparsity"]]
    luck = nodes.luck()
    waves = nodes.network(luck, rhos[0], False), nodes.network(nodes.luck(luck, cell["persisting"]), rhos[1], differs)
    return findings(cell, nm.compare(*waves, paired=True, **options(cell, rng)))


def pairwise(cell, rng, differs):
    first, second = groups(cell, rng, differs, (1, 2))
    pairs = nm.analyze_many(first + second, **options(cell, rng)).pairwise()
    frame, warnings = pairs.to_frame(), pairs.warnings
    excused = {name: says(warnings, *causes(cell, name)) for name in frame["motif"].unique()}
    across = frame[(frame["first"] == 0) & (frame["second"] == 1)]
    found = {row.motif: Finding(row.pvalue <= LEVEL, excused[row.motif]) for row in across.itertuples()}
    discovered = frame["motif"][frame["significant"]]
    return found | {"any discovery": Finding(len(discovered) > 0, all(excused[name] for name in discovered))}


def of_groups(cell, rng, differs):
    networks = groups(cell, rng, differs, cell["networks"])
    table = nm.compare_groups(*networks, paired=cell["matched"], n_resamples=399, **options(cell, rng))
    excused = {name: says(result.warnings, *causes(cell, name)) for name, result in table.items()}
    t_test = textbook.paired_t if cell["matched"] else textbook.welch  # on the same values, after their corrections
    found = {
        name: Finding(result.pvalue <= LEVEL, excused[name], t_test(*result._values) <= LEVEL)
        for name, result in table.items()
    }
    adjusted = [name for name, result in table.items() if result.adjusted_pvalue <= LEVEL]
    return found | {"any adjusted": Finding(bool(adjusted), bool(np.all([excused[name] for name in adjusted])))}


def has_hubs(cell):
    return cell["population"] in WITH_HUBS


def pinned(usual, *changes):
    return [usual | change for change in changes if is_available(change["population"])]


OF_TWO = {"counting": list(COUNTING), "method": ["auto", "bootstrap"]}
BY_SPARSITY = {"population": "flat", "sparsity": "unequal"}
TABLES = [
    Table(
        "compare",
        SHARED | OF_TWO | {"sizes": [(25, 50), (60, 60), (50, 200), (LARGE, 700)]},
        independent,
        is_possible,
        has_hubs,
        pinned(
            USUAL_OF_TWO,
            BY_SPARSITY | {"kind": "directed", "sizes": (200, 200)},
            BY_SPARSITY | {"induced": True, "sizes": (200, 200)},
            {"population": "growing", "sizes": (300, 400)},
            {"population": "growing", "sizes": (300, 400), "normalize": "per-node"},
            {"population": "scattered", "sizes": (100, 600), "normalize": "per-node", "induced": True},
            {"population": "blocks", "sizes": (20, 300)},
            {"population": "hubs", "sizes": (50, 400)},
            {"population": "hubs", "sizes": (120, 120)},
            {"population": "cora-directed", "sizes": (1000, 1500)},
            {"population": "facebook", "sizes": (400, 600)},
            {"population": "facebook", "sizes": (300, 1200)},
            {"population": "blogcatalog", "sizes": (400, 600)},
        ),
    ),
    Table(
        "paired",
        SHARED | OF_TWO | {"sizes": [(30, 30), (60, 60), (150, 150)], "persisting": [0, 0.9]},
        paired,
        is_possible,
        has_hubs,
        pinned(USUAL_OF_TWO | {"persisting": 0}, {"population": "correlations", "sizes": (80, 80)}),
    ),
    Table(
        "pairwise",
        SHARED | {"counting": list(COUNTING), "sizes": [(25, 50), (60, 60), (50, 200)]},
        pairwise,
        is_possible,
        has_hubs,
        pinned(USUAL | {"counting": "exact"}, BY_SPARSITY | {"kind": "directed", "sizes": (100, 100)}),
    ),
    Table(
        "compare_groups",
        SHARED | {"sizes": [(20, 40), (40, 40)], "networks": [(6, 6), (5, 15), (15, 5)], "matched": [False, True]},
        of_groups,
        lambda cell: (
            is_possible(cell)
            and (len(set(cell["networks"])) == 1 or not cell["matched"])
            and (cell["motifs"] == "default" or not cell["induced"] or cell["kind"] != "directed")
        ),
        has_hubs,
        pinned(
            USUAL | {"networks": (30, 30), "matched": False},
            {"population": "blocks", "sizes": (20, 40)},
            {"population": "graded", "sizes": (20, 40)},
            {"population": "blocks", "sizes": (40, 40), "sparsity": "unequal"},
        ),
    ),
]
