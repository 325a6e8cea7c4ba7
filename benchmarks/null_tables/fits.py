"""True models for `fit`. The networks are drawn pair by pair from the models' formulas, without the library."""

import math

import numpy as np

import graphons
import netmoments as nm
from null_tables.crossing import LEVEL, Finding, Table

FAMILIES = ["planted-partition", "two-blocks", "power-law", "circle"]
NODES_AT_THE_TOP = 5
NEAR_BOUNDS = {"nearly cliques": {"p": 0.98, "q": 0.1}, "no edges between": {"p": 0.4, "q": 0.0}}


def truth(family, density):
    """The parameters of a clear case of a family, at about this edge density."""
    return {
        "planted-partition": {"p": 1.7 * density, "q": 0.3 * density},
        "two-blocks": {"core": 3.6 * density, "between": 0.6 * density, "periphery": 0.9 * density, "share": 0.3},
        "power-law": {"p": density, "exponent": 2.8},
        "circle": {"p": density / 0.08 / math.sqrt(2 * math.pi) * 0.9, "reach": 0.08},
    }[family]


def chances(family, given, n, rng):
    x = rng.random(n)
    if family == "planted-partition":
        return np.where((x < 0.5)[:, None] == (x < 0.5), given["p"], given["q"])
    if family == "two-blocks":
        in_core = (x < given["share"]).astype(int)
        return np.array([given["periphery"], given["between"], given["core"]])[in_core[:, None] + in_core]
    if family == "power-law":
        top, power = NODES_AT_THE_TOP / n, 1 / (given["exponent"] - 1)
        weights = np.maximum(x, top) ** -power / (top ** (1 - power) + (1 - top ** (1 - power)) / (1 - power))
        return np.minimum(given["p"] * np.outer(weights, weights), 1)
    apart = np.abs(x[:, None] - x)
    return given["p"] * np.exp(-np.square(np.minimum(apart, 1 - apart) / given["reach"]) / 2)


def linked(chance, kind, rng):
    matrix = (rng.random(chance.shape) < chance).astype(np.int8)
    if kind == "two-mode":
        return nm.as_network(matrix[: len(matrix) // 3, len(matrix) // 3 :], format="matrix", two_mode=True)
    upper, lower = np.triu(matrix, 1), np.tril(matrix, -1)
    return nm.as_network(upper + (lower if kind == "directed" else upper.T), directed=kind == "directed")


def drawn(family, n, density, rng, kind="undirected"):
    return linked(chances(family, truth(family, density), n, rng), kind, rng)


def of_a_user(form, kind):
    """The planted partition, written in one of the ways that a user might."""
    options = {"directed": kind == "directed", "two_mode": kind == "two-mode"}
    bounds = {"p": (0, 1), "q": (0, 1)}

    def blocks(p, q, unused=1.0):
        return graphons.BlockModel([[p, q], [q, p]], **options)

    def formula(p, q):
        return graphons.Function(lambda x, y: np.where((x < 0.5) == (y < 0.5), p, q), **options)

    bounds |= {"unused": (0, 2)} if form == "an unused parameter" else {}
    return {"family": formula if form == "formula" else blocks, "start": {"p": 0.4, "q": 0.1}, "bounds": bounds}


def trial(cell, rng, differs):
    """Where the structure is absent the network is uniform, which all the families hold or come near."""
    family, density = cell["family"], 0.2 if cell["density"] == "dense" else 6 / cell["nodes"]
    source = family if family in FAMILIES else "planted-partition"
    if differs:
        network = drawn("circle" if source == "power-law" else "power-law", cell["nodes"], density, rng, cell["kind"])
    elif cell["structure"] in NEAR_BOUNDS:
        network = linked(chances(source, NEAR_BOUNDS[cell["structure"]], cell["nodes"], rng), cell["kind"], rng)
    elif cell["structure"] == "clear":
        network = drawn(source, cell["nodes"], density, rng, cell["kind"])
    else:
        network = linked(np.full((cell["nodes"],) * 2, density), cell["kind"], rng)
    options = {"family": family} if family in FAMILIES else of_a_user(family, cell["kind"])
    return {"misfit": Finding(nm.fit(network, **options, n_resamples=39, rng=rng, workers=1).pvalue <= LEVEL)}


FACTORS = {
    "family": [*FAMILIES, "blocks", "an unused parameter"],
    "kind": ["undirected", "directed", "two-mode"],
    "nodes": [40, 120],
    "density": ["sparse", "dense"],
    "structure": ["clear", "absent"],
}


def is_possible(cell):
    return cell["kind"] == "undirected" or cell["family"] not in FAMILIES


PINNED = [
    {"family": "planted-partition", "kind": "undirected", "nodes": 120, "density": "dense", "structure": structure}
    for structure in NEAR_BOUNDS
]
TABLES = [Table("fit", FACTORS, trial, is_possible, pinned=PINNED)]
