"""`compare` of two networks from one population that differ only in how much of them was seen.

The real difference is another population. Each cell's population, ways and amounts are drawn at random.
"""

import numpy as np
from random_models import block_model, smooth_model
from seen_in_part import WAYS, draw_amount, hidden

import netmoments as nm
from null_tables.crossing import LEVEL, Finding, Table

MOTIFS = {
    "undirected": ["vshape", "triangle", "transitivity"],
    "directed": ["chain", "ffl", "reciprocity"],
    "two-mode": ["row_wedge", "butterfly"],
}


def draw_cell(rng):
    ways = [str(rng.choice(WAYS)), str(rng.choice([*WAYS, "whole"]))]
    return {
        "kind": str(rng.choice(list(MOTIFS), p=[0.6, 0.25, 0.15])),
        "model": int(rng.integers(10**6)),
        "nodes": int(rng.integers(80, 160)),
        "ways": " and ".join(ways),
        "amounts": tuple(1.0 if way == "whole" else round(draw_amount(way, rng), 2) for way in ways),
        "normalize": bool(rng.random() < 0.6),
        "induced": bool(rng.random() < 0.25),
    }


def population(cell, is_other):
    rng = np.random.default_rng([cell["model"], is_other])
    return (block_model if rng.random() < 0.7 else smooth_model)(cell["kind"], rng)[1]


def trial(cell, rng, differs):
    options = {"directed": cell["kind"] == "directed", "two_mode": cell["kind"] == "two-mode"}
    size = (cell["nodes"],) * 2 if options["two_mode"] else cell["nodes"]
    networks = []
    for place, (way, amount) in enumerate(zip(cell["ways"].split(" and "), cell["amounts"], strict=True)):
        matrix = population(cell, differs and place).sample(size, rng=rng).toarray()
        networks.append(hidden(matrix, "edges seen" if way == "whole" else way, amount, rng, **options))
    scale = {name: cell[name] for name in ("normalize", "induced")}
    table = nm.compare(*networks, MOTIFS[cell["kind"]], workers=1, rng=rng, **scale)
    return {name: Finding(result.pvalue() <= LEVEL) for name, result in table.items()}


TABLES = [Table("compare_in_part", {}, trial, draw_cell=draw_cell, n_drawn=16)]
