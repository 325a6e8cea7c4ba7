"""The population values that intervals aim at."""

import math
from collections.abc import Iterable
from typing import Any

import graphons
from netmoments.motifs import SINGLE_EDGE, Motif, Ratio, Request, Target, most_copies
from netmoments.network import DIRECTED, TWO_MODE, UNDIRECTED


def as_graphon(model: Any) -> graphons.Graphon:
    if isinstance(model, graphons.Graphon):
        return model
    if isinstance(model, str):
        return graphons.named(model)
    raise TypeError(
        f"expected a graphon or its name, not {type(model).__name__}; wrap a matrix of block probabilities in "
        "graphons.BlockModel, a network in graphons.Empirical, or a function of x and y in graphons.Function"
    )


def as_graphons(models: Any) -> list[graphons.Graphon]:
    """One graphon or a collection of them, each once. A bare matrix or graph is neither."""
    is_network = hasattr(models, "is_directed") or getattr(models, "ndim", 1) > 1
    if isinstance(models, str) or is_network or not isinstance(models, Iterable):
        return [as_graphon(models)]
    listed = [model if isinstance(model, str) else as_graphon(model) for model in models]
    if not listed:
        raise ValueError("graphon is empty; give at least one value")
    return list(map(as_graphon, dict.fromkeys(listed)))


def kind_of_model(model: graphons.Graphon) -> str:
    return DIRECTED if model.directed else TWO_MODE if model.two_mode else UNDIRECTED


def true_moment(model: Any, motif: Any, *, rho: float = 1.0, induced: bool = False, normalize: bool = False) -> float:
    """The value that `estimate` aims at when networks come from `rho` times a graphon.

    For a motif of r nodes it is the homomorphism density, times r! over the number of automorphisms.

    Parameters
    ----------
    model
        A model from `graphons`, or the name of one.
    motif
        Anything that `Motif` takes, or `"transitivity"` or `"reciprocity"`.
    rho
        The factor on the model's chances.
    induced, normalize
        As for `estimate`.

    Examples
    --------
    >>> round(true_moment("block-model", "out_triangle"), 10)
    0.1776
    """
    target, *others = Request([] if motif is None else motif, induced=induced).targets(kind_of_model(as_graphon(model)))
    if others:
        raise ValueError("true_moment takes one motif; call it for each")
    return truth(as_graphon(model), target, rho, normalize)


def truth(model: graphons.Graphon, target: Target, rho: float, normalize: bool) -> float:
    def density(motif: Motif) -> float:
        placements = math.prod(map(math.factorial, motif._layout.sizes)) / motif.n_automorphisms
        return placements * model._density(motif._layout.sizes, set(motif.edges), rho, motif.induced)

    if isinstance(target, Ratio):
        top, bottom = target.factor * density(target.top), density(target.bottom)
    else:
        edge = SINGLE_EDGE[kind_of_model(model)]
        top, bottom = density(target), (density(edge) / most_copies(edge)) ** target.n_edges if normalize else 1.0
    if bottom == 0:
        raise ValueError("the graphon gives no edges, so the ratio has no value; use rho above 0")
    return top / bottom
