"""True nulls for `regress`. A covariate changes the networks and goes with the effect, which itself changes nothing."""

import numpy as np
import pandas as pd

import netmoments as nm
from null_tables import textbook
from null_tables.crossing import LEVEL, Finding, Table

NODES, DENSITIES, N_RESAMPLES = 20, [0.15, 0.3, 0.45], 199
GROUPS = {"6 and 18": (6, 18), "18 and 6": (18, 6), "5, 8, 8 and 11": (5, 8, 8, 11), "a number": (24,)}
OF_THE_COVARIATE, OF_THE_EFFECT, USUAL_SPREAD = 0.1, 0.35, 0.08


def weights(strength, rng):
    """Two equal blocks, whose pairs are heavier by `strength`."""
    block, noise = np.arange(NODES) % 2, np.triu(rng.random((NODES, NODES)), 1)
    return (noise + noise.T + max(strength, 0) * (block[:, None] == block)) * (1 - np.eye(NODES))


def subjects_of(cell, rng):
    """A row for each network, and where its effect lies from 0 to 1."""
    sizes = GROUPS[cell["effect"]]
    levels = np.repeat(np.arange(len(sizes)), sizes)
    place = rng.random(levels.size) ** 2 if len(sizes) == 1 else levels / levels.max()
    frame = pd.DataFrame({"who": range(levels.size), "place": place})
    if cell["repeated"] == "the same effect":
        frame = frame.loc[frame.index.repeat(rng.integers(1, 4, len(frame)))]
    elif cell["repeated"] == "within subjects":
        frame["who"] = np.arange(len(frame)) % (len(frame) // 2)
    frame["effect"] = frame.place if len(sizes) == 1 else frame.place.astype(str)
    frame["covariate"] = frame.place + rng.normal(size=len(frame)) / 2
    return frame.reset_index(drop=True)


def trial(cell, rng, differs):
    frame = subjects_of(cell, rng)
    spreads = USUAL_SPREAD * (1 + (cell["spreads"] == "unequal") * 2 * (frame.place < 0.2)) / 2
    strength = 0.4 + spreads * rng.normal(size=len(frame)) + USUAL_SPREAD * rng.normal(size=len(frame))[frame.who]
    covariates = ["covariate"] if cell["covariate"] else []
    strength += OF_THE_COVARIATE * frame.covariate * cell["covariate"] - OF_THE_EFFECT * frame.place * differs
    table = nm.regress(
        [weights(of_network, rng) for of_network in strength],
        frame,
        "effect",
        covariates=covariates,
        subjects=None if cell["repeated"] == "no" else "who",
        motifs=["triangle", "vshape"],
        density=DENSITIES if cell["thresholds"] == "three" else DENSITIES[1],
        normalize=False,
        n_resamples=N_RESAMPLES,
        rng=rng,
        workers=1,
    )
    found = {"any adjusted p": Finding(any(result.adjusted_pvalue <= LEVEL for result in table.values()))}
    # The textbook tests the two farthest levels at each cut, and allows for all parts by Bonferroni's rule.
    if frame.effect.dtype.kind != "f":
        levels = np.unique(frame.place, return_inverse=True)[1]
        frame["effect"] = np.where(levels == levels.max(), 1, levels + (levels > 0)).astype(str)
    responses = table.responses().to_numpy().reshape(len(frame), len(table), -1)
    for k, (name, result) in enumerate(table.items()):
        least = min(textbook.of_an_effect(frame, values, covariates) for values in responses[:, k].T)
        found[name] = Finding(result.pvalue <= LEVEL, textbook=least * len(result.parts) <= LEVEL)
    return found


FACTORS = {
    "effect": list(GROUPS),
    "spreads": ["equal", "unequal"],
    "covariate": [False, True],
    "thresholds": ["one", "three"],
    "repeated": ["no", "the same effect", "within subjects"],
}
PINNED = [{"effect": "6 and 18", "spreads": "unequal", "covariate": True, "thresholds": "three", "repeated": "no"}]
TABLES = [Table("regress", FACTORS, trial, pinned=PINNED)]
