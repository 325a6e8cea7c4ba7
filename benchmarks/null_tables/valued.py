"""The tests of networks with weights, signs and types."""

import numpy as np

import netmoments as nm
from null_tables.crossing import LEVEL, Finding, Table, says

MOTIFS = {"undirected": ["vshape", "triangle"], "directed": ["chain", "ffl"], "two-mode": ["row_wedge", "butterfly"]}
SIGNED = {
    "undirected": ["+++", "+--", "vshape +-"],
    "directed": ["ffl +++", "ffl ++-", "chain +-"],
    "two-mode": ["butterfly ++++", "butterfly ++--"],
}
WEIGHTS = {"little noise": 0.1, "log-normal": 1.0, "intensity": 1.0, "both signs": 1.0}  # the noise of each
SHARED = {"kind": list(MOTIFS), "values": [*WEIGHTS, "signs", "types"]}
DENSITIES = {"full": (4, 4), "equal": (1, 1), "unequal": (1, 0.5)}  # factors on the chance of an edge
RATIOS = {"undirected": "transitivity", "directed": "directed_transitivity"}


def network(cell, n, rho, rng, *, differs=False, positions=None, luck=None, unit=1.0):
    """Edges, weights and signs all depend on the nodes' positions. A real difference lies in the values alone."""
    x = rng.random(n) if positions is None else positions
    edge_luck, value_luck = rng.normal(size=(2, n, n)) if luck is None else luck
    values, alike = cell["values"], np.equal.outer(x < 0.4, x < 0.4)
    is_edge = _uniform(edge_luck) < rho * np.where(alike, 0.4, 0.25)
    if values == "signs":
        matrix = np.where(_uniform(value_luck) < np.where(alike, 0.8, 0.8 if differs else 0.25), 1.0, -1.0)
    elif values == "types":
        matrix = np.ones((n, n))
    else:
        mean = unit * np.outer(0.5 + x, 0.5 + x) ** (1 + 2 * differs)
        matrix = mean + unit * value_luck if values == "both signs" else mean * np.exp(WEIGHTS[values] * value_luck)
    types = ((x + 0.35 * differs) % 1 < 0.5).astype(int) if values == "types" else None
    return _read(cell, matrix * is_edge, types)


def _uniform(normal):
    from scipy.special import ndtr

    return ndtr(normal)


def _read(cell, matrix, types):
    kind, half = cell["kind"], len(matrix) // 2
    np.fill_diagonal(matrix, 0)
    matrix = np.triu(matrix) + np.triu(matrix).T if kind == "undirected" else matrix
    reading = {"weighted": cell["values"] in WEIGHTS, "signed": cell["values"] == "signs", "node_types": types}
    reading |= {"directed": kind == "directed", "two_mode": kind == "two-mode", "format": "matrix"}
    return nm.as_network(matrix[:half, half:] if kind == "two-mode" else matrix, **reading)


def options(cell, rng):
    kind, values = cell["kind"], cell["values"]
    motifs = [*(SIGNED if values == "signs" else MOTIFS)[kind]]
    if values == "signs" and kind == "undirected":
        motifs.append("balance")
    elif values in WEIGHTS and values != "both signs" and kind in RATIOS and cell.get("density") != "unequal":
        motifs.append(RATIOS[kind])
    own = {"motifs": motifs[1:2] if values == "types" else motifs, "rng": rng, "workers": 1}
    own |= {"intensity": values == "intensity", "by_type": values == "types"}
    return own | {name: cell[name] for name in ("normalize", "induced") if name in cell}


def groups(cell, rng, differs, counts):
    units = (1, 30 if cell["normalize"] else 1)  # a normalised density must not depend on the weights' unit
    sides = zip(counts, cell["sizes"], DENSITIES[cell["density"]], (False, differs), units, strict=True)
    return [[network(cell, n, rho, rng, differs=d, unit=unit) for _ in range(k)] for k, n, rho, d, unit in sides]


def is_excused(cell, warnings):
    is_unlike = "networks" in cell and (cell["density"] == "unequal" or len(set(cell["sizes"])) > 1)
    causes = ["not brought to a common density"] * (cell["induced"] and cell["density"] == "unequal")
    return says(warnings, *causes, *["This ratio has a bias", "fall below their mean"] * is_unlike)


def findings(cell, comparison):
    intervals = {name: own.confidence_interval(1 - LEVEL) for name, own in comparison.items()}
    return {
        name: Finding(not low <= 0 <= high, is_excused(cell, comparison[name].warnings))
        for name, (low, high) in intervals.items()
    }


def independent(cell, rng, differs):
    (first,), (second,) = groups(cell, rng, differs, (1, 1))
    return findings(cell, nm.compare(first, second, **options(cell, rng)))


def paired(cell, rng, differs):
    n, (rho, other_rho) = cell["sizes"][0], DENSITIES[cell["density"]]
    x, (luck, fresh) = rng.random(n), rng.normal(size=(2, 2, n, n))
    later = np.where(rng.random((n, n)) < cell["persisting"], luck, fresh)
    first = network(cell, n, rho, rng, positions=x, luck=luck)
    changes = differs and cell["values"] != "types"  # the types of paired networks are the same, so edges go instead
    other_rho *= 0.6 if differs and not changes else 1
    second = network(cell, n, other_rho, rng, differs=changes, positions=x, luck=later, unit=1 + 29 * cell["normalize"])
    return findings(cell, nm.compare(first, second, paired=True, **options(cell, rng)))


def of_groups(cell, rng, differs):
    table = nm.compare_groups(*groups(cell, rng, differs, cell["networks"]), n_resamples=399, **options(cell, rng))
    return {name: Finding(own.pvalue <= LEVEL, is_excused(cell, own.warnings)) for name, own in table.items()}


def against_a_null(cell, rng, differs):
    """The values are independent and alike, on edges that suit the null. A real difference puts them in two camps."""
    n, values = cell["nodes"], cell["values"]
    odds = np.where(np.arange(n) % 6 == 0, 1 if cell["null"] == "edges" else 4, 1.0) * 0.55
    camp = (
        np.equal.outer(*[np.arange(n) < n / 4] * 2)
        if cell["kind"] != "two-mode"
        else np.equal.outer(*[np.arange(n) % 2] * 2)
    )
    chance, types = 1 / (1 + 1 / np.outer(odds, odds)), rng.permutation(n) % 2 if values == "types" else None
    if values == "types":
        matrix, chance = np.ones((n, n)), chance * np.where(np.equal.outer(types, types), 1, 0.1 if differs else 1)
    elif values == "signs":
        matrix = np.where(camp if differs else rng.random((n, n)) < 0.6, 1.0, -1.0)
    else:
        matrix = rng.normal(size=(n, n)) if values == "both signs" else rng.lognormal(0, WEIGHTS[values], (n, n))
        matrix += 6 * differs * (camp & (np.arange(n) < n / 2) if cell["kind"] != "two-mode" else camp)
    observed = _read(cell, matrix * (rng.random((n, n)) < chance), types)
    table = nm.significance(observed, null=cell["null"], n_resamples=39, **options(cell, rng))
    found = {"any adjusted p": Finding(any(own.adjusted_pvalue <= LEVEL for own in table.values()))}
    return found | {name: Finding(own.pvalue <= LEVEL) for name, own in table.items()}


def is_possible(cell):
    is_full = cell["density"] == "full"
    return not (
        (cell["density"] == "unequal" and not cell["normalize"])
        or (is_full and (cell["induced"] or cell["values"] == "types"))
    )


def has_hubs(cell):
    return cell["values"] in ("log-normal", "intensity")


OF_TWO = SHARED | {"density": list(DENSITIES), "normalize": [True, False], "induced": [False, True]}
TABLES = [
    Table("valued_compare", OF_TWO | {"sizes": [(60, 60), (40, 120)]}, independent, is_possible, has_hubs),
    Table("valued_paired", OF_TWO | {"sizes": [(60, 60)], "persisting": [0, 0.9]}, paired, is_possible, has_hubs),
    Table(
        "valued_groups",
        OF_TWO | {"sizes": [(40, 40), (36, 60)], "networks": [(6, 6), (4, 9)]},
        of_groups,
        is_possible,
        has_hubs,
    ),
    Table(
        "valued_significance",
        SHARED | {"null": ["shuffle", "degrees", "edges"], "induced": [False, True], "nodes": [24]},
        against_a_null,
    ),
]
