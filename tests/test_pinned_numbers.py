"""Every analysis gives the numbers that it gave before, on every kind of network.

This shows that a rearrangement of the code changes nothing. It does not show that the numbers are right, which the
other tests do. After a change that is meant to move them, run `python tests/test_pinned_numbers.py`, and read the diff.
"""

import functools
import itertools
import json
import math
import numbers
import random
from pathlib import Path

import numpy as np
import pytest

import graphons
import netmoments as nm
from netmoments import ustat

PINNED = Path(__file__).with_name("pinned-numbers.json")
N_NODES = 36
ONE_CORE = {"workers": 1}
SEEDED = {"rng": 0, "workers": 1}
MOTIFS = {
    "undirected": ["vshape", "triangle"],
    "directed": ["chain", "ffl"],
    "two-mode": ["row_wedge", "butterfly"],
}
SIGNED = {"undirected": ["++-", "balance"], "directed": ["ffl ++-"], "two-mode": ["butterfly ++--"]}
TYPED = {"undirected": ["triangle (a, a, b)"], "directed": ["ffl (a, a, b)"], "two-mode": ["row_wedge (a, a, b)"]}
RATIOS = {"undirected": ["transitivity"], "directed": ["reciprocity"], "two-mode": []}


def uniforms(seed, *shape):
    """From Python's generator, whose stream no release changes."""
    draw = random.Random(str(seed)).random
    return np.array([draw() for _ in range(math.prod(shape))]).reshape(shape)


class Kind:
    """Networks of one kind from two unequal blocks, and the motifs that suit them."""

    def __init__(self, kind, values):
        self.kind = kind
        self.values = values
        self.motifs = {"signed": SIGNED, "typed": TYPED}.get(values, MOTIFS)[kind]

    @functools.cache  # noqa: B019
    def network(self, seed, strength=1.0):
        in_first = np.arange(N_NODES) < 0.6 * N_NODES
        chances = strength * np.where(in_first[:, None] == in_first, 0.55, 0.2)
        is_edge, sizes = uniforms((self.kind, seed), 2, N_NODES, N_NODES)
        values = {"weighted": 0.2 - np.log(sizes), "signed": np.sign(sizes - 0.35)}.get(self.values, 1)
        matrix = values * (is_edge < chances)
        if self.kind != "two-mode":
            np.fill_diagonal(matrix, 0)
        if self.kind == "undirected":
            matrix = np.triu(matrix) + np.triu(matrix).T
        n_types = N_NODES * (2 if self.kind == "two-mode" else 1)
        return nm.as_network(
            matrix,
            directed=self.kind == "directed",
            two_mode=self.kind == "two-mode",
            weighted=self.values == "weighted",
            signed=self.values == "signed",
            node_types=["ab"[node % 3 == 0] for node in range(n_types)] if self.values == "typed" else None,
        )

    def many(self, first, count):
        return [self.network(seed, 1 - 0.02 * seed) for seed in range(first, first + count)]


def of_networks(case):
    """Each analysis that suits the networks, as a function that gives its result."""
    one, other, motifs = case.network(0), case.network(1, 0.8), case.motifs
    ratios = [*motifs, *(RATIOS[case.kind] if case.values in ("plain", "weighted") else [])]
    data = {"group": list("abc") * 4, "age": (20 + 40 * uniforms("age", 12)).tolist()}
    whole = (100, 80) if case.kind == "two-mode" else 100
    resampled = {"n_resamples": 99, **SEEDED}
    analyses = {
        "densities": lambda: nm.analyze(one, motifs, **ONE_CORE),
        "ratios": lambda: nm.analyze(one, ratios, normalize=True, **ONE_CORE),
        "induced": lambda: nm.analyze(one, motifs[:1], induced=True, **ONE_CORE),
        "bootstrap": lambda: nm.analyze(one, motifs[:1], method="bootstrap", **resampled),
        "compare": lambda: nm.compare(one, other, ratios, **ONE_CORE),
        "paired": lambda: nm.compare(one, other, motifs, paired=True, **ONE_CORE),
        "pairwise": lambda: nm.analyze_many(case.many(0, 3), motifs[:1], **ONE_CORE).pairwise(),
        "groups": lambda: nm.compare_groups(case.many(0, 6), case.many(6, 6), motifs, **resampled),
        "regress": lambda: nm.regress(
            case.many(0, 12), data, "group", covariates="age", motifs=motifs[:1], **resampled
        ),
        "significance": lambda: nm.significance(one, motifs[-1:], **resampled),
    }
    if case.values == "weighted":
        analyses["intensity"] = lambda: nm.analyze(one, ratios, intensity=True, **ONE_CORE)
    if case.values == "plain":
        analyses["edgeworth"] = lambda: nm.analyze(one, motifs, method="edgeworth", **ONE_CORE)
        analyses["sampled"] = lambda: nm.analyze(one, motifs, n_tuples=3000, **SEEDED)
        analyses["thinned"] = lambda: nm.compare(one, other, motifs[:1], induced=True, **ONE_CORE)
        analyses["population"] = lambda: nm.analyze(one, motifs, population_size=whole, **ONE_CORE)
    return analyses


def of_the_rest():
    x, y = uniforms("samples", 2, 60, 2)
    one = Kind("undirected", "plain").network(0)
    return {
        "fit": lambda: nm.fit(one, "planted-partition", n_resamples=39, **SEEDED),
        "simulate": lambda: nm.simulate(graphons.named("product"), "triangle", n=30, replications=20, **SEEDED),
        "independence": lambda: ustat.independence_test(x, x + 2 * y, **SEEDED),
        "two samples": lambda: ustat.two_sample_test(x, 0.1 + y, **SEEDED),
        "mmd": lambda: ustat.mmd(x, 0.1 + y, alpha=1.5, **SEEDED),
    }


CASES = {
    f"{values} {kind}": functools.partial(of_networks, Kind(kind, values))
    for kind, values in itertools.product(MOTIFS, ["plain", "weighted", "signed", "typed"])
} | {"other": of_the_rest}


def numbers_in(record, path=""):
    """Each number by its path, and how many warnings there are. Times are left out."""
    if isinstance(record, numbers.Real) and not isinstance(record, bool):
        return {path: float(f"{record:.9g}")}
    if path.endswith("warnings"):
        return {path: len(record)}
    items = record.items() if isinstance(record, dict) else enumerate(record) if isinstance(record, list) else ()
    found = {}
    for key, value in items:
        if not any(word in str(key) for word in ("seconds", "seed", "confidence_level")):
            found |= numbers_in(value, f"{path}.{key}" if path else str(key))
    return found


def record_of(result):
    if isinstance(result, ustat.HypothesisTest):
        return {"statistic": result.statistic, "pvalue": result.pvalue}
    return result.to_dict()


def numbers_of(case):
    return {name: numbers_in(record_of(analysis())) for name, analysis in CASES[case]().items()}


@pytest.mark.parametrize("case", CASES)
def test_the_numbers_are_those_that_were_pinned(case):
    pinned = json.loads(PINNED.read_text())
    for name, found in numbers_of(case).items():
        expected = pinned[f"{case}: {name}"]
        assert {path: found.get(path) for path in expected} == pytest.approx(expected, rel=1e-5, abs=1e-12), name


if __name__ == "__main__":
    lines = [
        f"{json.dumps(f'{case}: {name}')}: {json.dumps(found)}"
        for case in CASES
        for name, found in numbers_of(case).items()
    ]
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
