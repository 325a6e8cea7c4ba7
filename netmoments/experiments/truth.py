"""The population values that intervals aim at."""

import math
from typing import Any

import graphons
from netmoments.motifs import Motif, Target, as_targets


def as_graphon(model: Any) -> graphons.Graphon:
    if isinstance(model, graphons.Graphon):
        return model
    if isinstance(model, str):
        return graphons.named(model)
    raise TypeError(
        f"expected a graphon or its name, not {type(model).__name__}; "
        "wrap it in graphons.Function, graphons.BlockModel or graphons.Empirical"
    )


def true_moment(model: Any, motif: Any, *, rho: float = 1.0, normalize: bool = False) -> float:
    """The value that `estimate` aims at when networks come from `rho` times a graphon.

    For a motif of r nodes it is r! / |Aut| times the homomorphism density. `motif` may also be
    `"transitivity"`.

    >>> round(true_moment("block-model", "out_triangle"), 10)
    0.1776
    """
    target, *others = as_targets(motif)
    if others:
        raise ValueError("true_moment takes one motif; call it for each")
    return truth(as_graphon(model), target, rho, normalize)


def truth(model: graphons.Graphon, target: Target, rho: float, normalize: bool) -> float:
    def density(motif: Motif) -> float:
        placements = math.factorial(motif.n_nodes) / motif.n_automorphisms
        return placements * model.homomorphism_density(motif.edges, rho=rho)

    if not isinstance(target, Motif):
        top, bottom = 3 * density(Motif("triangle")), density(Motif("vshape"))
    else:
        top, bottom = density(target), density(Motif("edge")) ** target.n_edges if normalize else 1.0
    if bottom == 0:
        raise ValueError("the graphon gives no edges, so the ratio has no value; use rho above 0")
    return top / bottom
