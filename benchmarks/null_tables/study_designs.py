"""Partial nulls for the test behind `regress` and `compare_groups`, in study designs that are drawn at random.

That test sees a network only as its numbers, so these cells draw the numbers and count nothing. There are two motifs.
In the first, the slope or the contrast of the levels 1 and 0 is null, while the other levels and the covariates have
effects of up to 100 standard deviations. The second motif has such an effect in every contrast.
"""

import functools

import numpy as np
import pandas as pd
import scipy.stats

from netmoments.analyses.studies.design import ModelFormula, design_of
from netmoments.contrasts.effects import about_contrasts
from netmoments.inference.regression.other_levels import permutation_test
from null_tables import textbook
from null_tables.crossing import LEVEL, Finding, Table, says

N_RESAMPLES = 199
REAL_DIFFERENCE = 3.2  # standard errors
ERRORS = {  # with mean 0 and variance 1
    "normal": lambda rng, n: rng.normal(size=n),
    "heavy-tailed": lambda rng, n: rng.standard_t(5, n) / np.sqrt(5 / 3),
    "skewed": lambda rng, n: (rng.gamma(4, size=n) - 4) / 2,
}
NUMBERS = {
    "uniform": lambda rng, n: rng.random(n),
    "normal": lambda rng, n: rng.normal(size=n),
    "log-normal": lambda rng, n: rng.lognormal(size=n),
}


def _log_uniform(rng, low, high):
    return round(float(np.exp(rng.uniform(np.log(low), np.log(high)))))


def draw_design(rng):
    """Groups have at least 4 subjects and visits at least 7, since an exact test needs so many to reject at all."""
    kind = ("groups", "slope", "visits", "doses")[rng.choice(4, p=[0.4, 0.25, 0.25, 0.1])]
    if kind == "groups":
        cell = {"groups": tuple(_log_uniform(rng, 4, 30) for _ in range(rng.integers(2, 5)))}
    elif kind == "slope":
        cell = {"slope": str(rng.choice(list(NUMBERS))), "subjects": _log_uniform(rng, 8, 40)}
    else:
        n_subjects = _log_uniform(rng, 7, 20)
        n_times = int(rng.integers(2, 5))
        cell = {kind: n_times, "subjects": n_subjects, "missing": int(rng.binomial(n_subjects * (n_times - 2), 0.3))}
    return cell | {
        "covariates": int(rng.choice(3, p=[0.5, 0.3, 0.2])),
        "errors": str(rng.choice(list(ERRORS))),
        "spread ratio": int(rng.choice([1, 1, 2, 3])),
        "far": _log_uniform(rng, 3, 100),
        "layout": int(rng.integers(1000)),  # the seed of the covariates, the spreads and the missing scans
    }


def frame_of(cell):
    """A row for each network, with the standard deviation of its error and the `place` of its effect, from 0 to 1."""
    rng = np.random.default_rng(cell["layout"])
    if "groups" in cell:
        effect = np.repeat(np.arange(len(cell["groups"])), cell["groups"])
        who = np.arange(effect.size)
    elif "slope" in cell:
        effect = NUMBERS[cell["slope"]](rng, cell["subjects"])
        who = np.arange(effect.size)
    else:
        n_times = cell.get("visits") or cell["doses"]
        kept = np.ones((cell["subjects"], n_times), bool)
        for _ in range(cell["missing"]):  # each subject keeps two scans
            kept.flat[rng.choice(np.flatnonzero(kept & (kept.sum(axis=1, keepdims=True) > 2)))] = False
        who, effect = np.nonzero(kept)
        if "doses" in cell:
            effect = effect + rng.random(effect.size)
    is_factor = effect.dtype.kind == "i"
    ranks = scipy.stats.rankdata(effect, "dense").astype(int) - 1
    place = ranks / ranks.max()
    noisiness = rng.permutation(ranks.max() + 1)[ranks] / ranks.max() if is_factor else abs(place - rng.integers(2))
    frame = pd.DataFrame({"who": who, "effect": effect.astype(str) if is_factor else effect, "place": place})
    frame["spread"] = float(cell["spread ratio"]) ** noisiness
    for k in range(cell["covariates"]):
        frame[f"covariate {k}"] = place + rng.normal(size=place.size) / 2
    return frame


def prepared(cell):
    """A cell's frame in the order of its design, the names of its covariates, and that design."""
    return _prepared(tuple(cell.items()))


@functools.cache
def _prepared(items):
    cell = dict(items)
    frame = frame_of(cell)
    covariates = [name for name in frame if name.startswith("covariate")]
    study = design_of(
        frame, list(frame.index), ModelFormula("effect", covariates, None if frame.who.is_unique else "who")
    )
    return frame.iloc[study.order], covariates, study.design.model


def trial(cell, rng, differs):
    frame, covariates, design = prepared(cell)
    spread = frame.spread.to_numpy()
    values = np.column_stack([spread * ERRORS[cell["errors"]](rng, spread.size) for _ in range(2)])
    if design.subject_starts is not None:
        values += 3 * rng.normal(size=(design.subject_starts.size, 2))[frame.who]
    for name in covariates:
        values[:, 0] += cell["far"] * frame[name].to_numpy()
    if design.is_factor:
        values[:, 0] += cell["far"] * np.maximum(design.effect - 1, 0)
    values[-1, 0] += cell.get("outlier", 0)  # in the last level
    if "share of ones" in cell:  # the two levels are mostly 0, with the variance 1, and the others stay as they are
        share = cell["share of ones"]
        marks = (rng.random(spread.size) < share) / np.sqrt(share * (1 - share))
        values[:, 0] = np.where(design.effect < 2, marks, values[:, 0])
    values[:, 1] += cell["far"] * design.effect
    if differs:
        column = design.effect == 1 if design.is_factor else design.effect
        values[:, 0] += REAL_DIFFERENCE * np.linalg.norm(design.weights[0] * spread) * column
    test = permutation_test(design, values[:, :, None], N_RESAMPLES, int(rng.integers(2**53)))
    excused = cell["spread ratio"] > 1 and says(about_contrasts(design, test)[0], "vary more than the rest")
    by_textbook = textbook.of_an_effect(frame, values[:, 0], covariates)
    by_bonferroni = by_textbook * test.pvalues.size
    return {
        "p": Finding(test.pvalues[0, 0] <= LEVEL, excused, by_textbook <= LEVEL),
        "adjusted p": Finding(test.adjusted_pvalues[0, 0] <= LEVEL, excused, by_bonferroni <= LEVEL),
    }


USUAL = {"covariates": 0, "errors": "normal", "spread ratio": 1, "far": 30, "layout": 0}
PINNED = [
    {"visits": 3, "subjects": 8, "missing": 4} | USUAL,
    {"groups": (6, 6, 30)} | USUAL,
    {"groups": (5, 5, 30), "outlier": 1000} | USUAL,
    {"groups": (8, 30, 40), "share of ones": 0.2} | USUAL,
    {"slope": "log-normal", "subjects": 8} | USUAL,
]
TABLES = [Table("study_designs", {}, trial, pinned=PINNED, draw_cell=draw_design, n_drawn=60)]
