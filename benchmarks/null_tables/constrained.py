"""`significance` in space, on allowed pairs, and with types of edge. Every trial draws a model of its own.

The real difference is added closure: further edges between nodes that have a common neighbour.
"""

import numpy as np
from scipy.spatial.distance import pdist, squareform
from spatial_models import DECAYS, draw_model, with_closure

import netmoments as nm
from null_tables.crossing import LEVEL, Finding, Table

CLOSED = {"undirected": "triangle", "directed": "ffl", "two-mode": "butterfly"}
N_RESAMPLES = 39


def finding_in(network, motif, rng, **options):
    (result,) = nm.significance(network, motif, n_resamples=N_RESAMPLES, rng=rng, workers=1, **options).values()
    return {"closure": Finding(result.pvalue <= LEVEL)}


def as_read(matrix, kind, **options):
    return nm.as_network(matrix, format="matrix", directed=kind == "directed", two_mode=kind == "two-mode", **options)


def of_the_matrix(of_all_pairs, model):
    half = model.n_nodes // 2
    return of_all_pairs[:half, half:] if model.kind == "two-mode" else of_all_pairs


def in_space(cell, rng, differs):
    """With groups, the odds of an edge are four times as great within one. Weights fall with distance."""
    model = draw_model(rng, *cell["nodes"])
    model = model._replace(decay=cell["decay"] if cell["decay"] in DECAYS else model.decay)
    positions = model.positions(rng)
    chances = model.chances(positions, rng)
    options = {"positions": positions}
    if cell["with"] == "groups":
        options["groups"] = groups = rng.integers(3, size=model.n_nodes)
        odds = chances / (1 - chances) * np.where(np.equal.outer(groups, groups), 2, 0.5)
        chances = odds / (1 + odds)
    matrix = model.sample(chances, rng, differs)
    if cell["with"] == "weights":
        distances = of_the_matrix(squareform(pdist(positions)), model)
        errors = of_the_matrix(squareform(rng.lognormal(0, 0.3, model.n_nodes * (model.n_nodes - 1) // 2)), model)
        matrix = matrix * errors * np.exp(-distances / np.median(distances[matrix]) / 2)
        options = {"distances": distances, "intensity": True}
    return finding_in(
        as_read(matrix, model.kind, weighted=cell["with"] == "weights"), CLOSED[model.kind], rng, **options
    )


def on_allowed_pairs(cell, rng, differs):
    """The allowed pairs are a dense spatial network. Among them the odds of an edge are a product over its ends."""
    model = draw_model(rng, 100, 200)._replace(kind=cell["kind"], degree=rng.uniform(20, 50))
    allowed = model.sample(model.chances(model.positions(rng), rng), rng)
    pulls = rng.lognormal(0, 0.5, model.n_nodes)
    odds = of_the_matrix(np.outer(pulls, pulls), model) / 3
    links = allowed & (rng.random(odds.shape) < odds / (1 + odds))
    links = np.triu(links) | np.triu(links).T if model.kind == "undirected" else links
    if differs:
        for _ in range(2):  # many of the closing edges fall on other pairs
            links = with_closure(links, model.kind, rng) & allowed
    return finding_in(as_read(links, model.kind), CLOSED[model.kind], rng, allowed=allowed)


def with_types_of_edge(cell, rng, differs):
    """Two independent layers. The second is undirected, and any closure is added to the first."""
    n = int(rng.integers(60, 120))
    is_directed = cell["kind"] == "directed"
    pulls = rng.lognormal(0, 0.4 if cell["null"] == "degrees" else 0, (2, n))
    first, second = (rng.random((n, n)) < 1 - 1 / (1 + np.outer(own, own) * rng.uniform(4, 8) / n) for own in pulls)
    first, second = first if is_directed else np.triu(first) | np.triu(first).T, np.triu(second) | np.triu(second).T
    if differs:
        first = with_closure(first, cell["kind"], rng)
    network = nm.as_network({"a": first, "b": second}, edge_types=True, directed=is_directed, undirected_types="b")
    table = nm.significance(
        network,
        [f"{CLOSED[cell['kind']]} [{types}]" for types in ("a, a, a", "a, a, b", "a&b, *, *")],
        null=cell["null"],
        n_resamples=3 * N_RESAMPLES + 2,
        rng=rng,
        workers=1,
    )
    return {"any motif": Finding(min(result.adjusted_pvalue for result in table.values()) <= LEVEL)}


TABLES = [
    Table(
        "in_space",
        {},
        in_space,
        pinned=[
            *({"decay": decay, "nodes": (150, 600), "with": "nothing"} for decay in DECAYS),
            *({"decay": "any", "nodes": (150, 400), "with": further} for further in ("groups", "weights")),
            {"decay": "any", "nodes": (1000, 2000), "with": "nothing"},
        ],
    ),
    Table("on_allowed_pairs", {}, on_allowed_pairs, pinned=[{"kind": kind} for kind in CLOSED]),
    Table("types_of_edge", {"kind": ["undirected", "directed"], "null": ["shuffle", "degrees"]}, with_types_of_edge),
]
