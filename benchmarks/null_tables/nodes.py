"""`by_node=True`: is any node found where none differs, or any unaffected node where others differ much?

The nodes keep their places from network to network, as a brain's regions do. They lie in two parts without an edge
between them, so a change in one part leaves the other's counts as they were. The real difference is more edges among
a few nodes of the part that is watched. The textbook test is Welch's or the paired t, with Bonferroni's correction.
"""

import numpy as np

import netmoments as nm
from null_tables.crossing import LEVEL, Finding, Table, says
from null_tables.textbook import paired_t, welch

N_WATCHED, N_OTHERS, N_CHANGED = 24, 12, 6
N_NODES = N_WATCHED + N_OTHERS
DESIGNS = {  # the size of each level
    "8 and 8": (8, 8),
    "6 and 24": (6, 24),
    "12 pairs": (12, 12),
    "four levels and a covariate": (6, 8, 8, 10),
    "three visits": (10, 10, 10),
    "a slope and a covariate": (24,),
}
UNEQUAL = "weights, noisier in one level"
REPEATED = "12 pairs", "three visits"
MOTIFS = {"undirected": ["triangle", "four_cycle", "transitivity"], "directed": ["ffl", "cycle", "reciprocity"]}


def chances_of(cell, rng):
    pulls = rng.lognormal(0, 0.8 if cell["hubs"] else 0.2, N_NODES)
    is_watched = np.arange(N_NODES) < N_WATCHED
    return cell["density"] * np.outer(pulls, pulls) / np.mean(pulls) ** 2 * np.equal.outer(is_watched, is_watched)


def matrix_of(chances, cell, rng, sigma=1.0):
    """The weights are log-normal, and have the same mean whatever their `sigma`."""
    links = (rng.random(chances.shape) < chances) & ~np.eye(len(chances), dtype=bool)
    matrix = links * (1.0 if cell["values"] == "plain" else rng.lognormal((1 - sigma**2) / 2, sigma, chances.shape))
    return matrix if cell["kind"] == "directed" else np.triu(matrix) + np.triu(matrix).T


def study_trial(cell, rng, differs):
    sizes = DESIGNS[cell["design"]]
    levels = np.repeat(range(len(sizes)), sizes)
    subjects = np.concatenate(list(map(np.arange, sizes))) if cell["design"] in REPEATED else np.arange(levels.size)
    covariate, slope = rng.normal(size=(2, levels.size))
    has_covariate = "covariate" in cell["design"]
    exposure = (levels == 0) if len(sizes) > 1 else (slope - slope.min()) / np.ptp(slope)
    of_subjects = rng.lognormal(0, 0.1, levels.size)[subjects] * np.exp(0.1 * covariate * has_covariate)
    base = chances_of(cell, rng)
    stack = []
    for factor, exposed in zip(of_subjects, exposure, strict=True):
        chances = base * factor
        chances[N_WATCHED:, N_WATCHED:] += 0.7 * exposed * cell["others differ"]
        chances[:N_CHANGED, :N_CHANGED] += 0.8 * exposed * differs
        stack.append(matrix_of(chances, cell, rng, 0.3 if cell["values"] == UNEQUAL and not exposed else 1.0))
    data = {"effect": levels.astype(str) if len(sizes) > 1 else slope, "covariate": covariate, "subject": subjects}
    table = nm.regress(
        stack,
        data,
        "effect",
        covariates=["covariate"] * has_covariate,
        subjects="subject" if cell["design"] in REPEATED else None,
        motifs=MOTIFS[cell["kind"]],
        by_node=True,
        normalize="per-node",
        weighted=cell["values"] in ("weights", UNEQUAL),
        threshold=[0.3, 0.7] if cell["values"] == "two cuts" else None,
        n_resamples=499,
        rng=rng,
        workers=1,
    )
    watched = table.to_frame(nodes=True).query("node < @N_WATCHED")
    is_excused = cell["values"] == UNEQUAL and "although their means are equal" in watched.warnings.iloc[0]
    return {"any node": Finding(bool(watched.adjusted_pvalue.min() <= LEVEL), is_excused, textbook(table, cell, sizes))}


def textbook(table, cell, sizes):
    if len(sizes) != 2 or cell["values"] == "two cuts":
        return None
    copies = np.array([report.copies_by_node().to_numpy().T for report in table.reports.values()])
    pvalues = (paired_t if cell["design"] in REPEATED else welch)(copies[: sizes[0]], copies[sizes[0] :])
    return bool(np.nan_to_num(pvalues, nan=1.0)[:, :N_WATCHED].min() <= LEVEL / pvalues.size)


def hazard_trial(cell, rng, differs):
    """Every node has one mean throughout, but the networks are not exchangeable. Any warning of that is an excuse."""
    pulls = None
    if cell["hazard"] == "lopsided visits":
        subjects, effect = np.repeat(range(14), 4), np.tile([0, 1, 3, 12], 14)
    elif cell["hazard"] == "more scans in one group":
        scans = [1] * 10 + [3] * 10
        subjects, effect = np.repeat(range(20), scans), np.repeat([1] * 10 + [0] * 10, scans)
    else:
        subjects, effect = np.arange(32), np.repeat([1, 0], [8, 24])
        pulls = rng.lognormal(-(cell["spread"] ** 2) / 2, cell["spread"], (32, N_NODES)) ** effect[:, None]
    stack = []
    for place, exposed in enumerate(effect / effect.max()):
        own = np.ones(N_NODES) if pulls is None else pulls[place]
        chances = cell["density"] * np.outer(own, own)
        chances[:N_CHANGED, :N_CHANGED] += 0.8 * exposed * differs
        stack.append(matrix_of(chances, {"values": "plain", "kind": "undirected"}, rng))
    options = {"normalize": "per-node", "by_node": True, "n_resamples": 199, "rng": rng, "workers": 1}
    if pulls is None:
        options |= {"subjects": "subject", "motifs": "triangle"}
    else:
        options |= {"motifs": "edge"}  # of which alone the mean does not depend on the spread of the pulls
    frame = nm.regress(stack, {"effect": effect, "subject": subjects}, "effect", **options).to_frame(nodes=True)
    is_excused = says([frame.warnings.iloc[0]], "stand out by chance", "although their means are equal")
    return {"any node": Finding(bool(frame.adjusted_pvalue.min() <= LEVEL), is_excused)}


def significance_trial(cell, rng, differs):
    """Given its degrees, a network whose odds of an edge are a product over its ends is uniform: the null is true."""
    odds = chances_of(cell | {"hubs": cell["hubs"] and cell["null"] == "degrees"}, rng)[:N_WATCHED, :N_WATCHED]
    chances = odds / (1 + odds) if cell["null"] != "edges" else np.full(odds.shape, cell["density"])
    chances[:N_CHANGED, :N_CHANGED] += differs
    matrix = matrix_of(chances, cell, rng)
    network = nm.as_network(
        matrix, format="matrix", directed=cell["kind"] == "directed", weighted=cell["values"] == "weights"
    )
    motifs = MOTIFS[cell["kind"]][: 2 if cell["kind"] == "directed" else 3]
    options = {"null": cell["null"], "alternative": cell["alternative"], "n_resamples": 199, "rng": rng, "workers": 1}
    frame = nm.significance(network, motifs, by_node=True, **options).to_frame(nodes=True)
    return {"any node": Finding(bool(frame.adjusted_pvalue.min() <= LEVEL))}


NETWORKS = {"kind": list(MOTIFS), "density": [0.1, 0.3], "hubs": [False, True]}
TABLES = [
    Table(
        "by_node",
        {
            "design": list(DESIGNS),
            "values": ["plain", "weights", "two cuts"],
            "others differ": [False, True],
            **NETWORKS,
        },
        study_trial,
        pinned=[
            {
                "design": design,
                "values": UNEQUAL,
                "others differ": False,
                "kind": "undirected",
                "density": 0.3,
                "hubs": False,
            }
            for design in ("8 and 8", "6 and 24", "12 pairs")
        ],
    ),
    Table(
        "by_node_unlike",
        {},
        hazard_trial,
        pinned=[
            {"hazard": "lopsided visits", "density": 0.15},
            {"hazard": "lopsided visits", "density": 0.4},
            {"hazard": "more scans in one group", "density": 0.15},
            *({"hazard": "a small group more spread", "density": 0.3, "spread": spread} for spread in (0.15, 0.3)),
        ],
    ),
    Table(
        "significance_by_node",
        {
            "null": ["degrees", "edges"],
            "alternative": ["two-sided", "greater"],
            "values": ["plain", "weights"],
            **NETWORKS,
        },
        significance_trial,
    ),
]
