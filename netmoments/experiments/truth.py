"""The population values that intervals aim at.

A motif's true *density* is the mean number of its copies on r given nodes, where r is the motif's size. Those
nodes have room for r! / |Aut| copies, where |Aut| counts the motif's automorphisms, and each copy is present with
the chance t, the homomorphism density that `graphons` computes. So

    density = t r! / |Aut|.

For a two-mode motif with a rows and b columns, a! b! takes the place of r!. Ratios and normalised densities are
made of such densities.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import graphons
from graphons.internals import density_of, has_negative_weights, sides_of, signed_density_of, weighted_density_of
from netmoments.motifs import Motif, Ratio, Request, Scale, Target, layout_of, marks_of, most_copies, motif_of
from netmoments.motifs.marking import skeleton
from netmoments.motifs.targets import normalizer
from netmoments.motifs.values import Values
from netmoments.network import kind_of


def as_graphon(model: Any) -> graphons.Graphon:
    """A model, or the model of that name."""
    if isinstance(model, graphons.Graphon):
        return model
    if isinstance(model, str):
        return graphons.named(model)
    raise TypeError(
        f"expected a graphon or its name, not {type(model).__name__}; wrap a matrix of block probabilities in "
        "graphons.BlockModel, a network in graphons.Empirical, or a function of x and y in graphons.Function"
    )


def as_graphons(models: Any) -> list[graphons.Graphon]:
    """One graphon or a collection of them, as a list without repeats.

    A bare matrix or graph can be iterated too. It is taken as one thing, so that the error names its type.
    """
    is_network = hasattr(models, "is_directed") or getattr(models, "ndim", 1) > 1
    if isinstance(models, str) or is_network or not isinstance(models, Iterable):
        return [as_graphon(models)]
    # Names stay names until the repeats are dropped, since each look-up of a name makes a new model.
    listed = [model if isinstance(model, str) else as_graphon(model) for model in models]
    if not listed:
        raise ValueError("graphon is empty; give at least one value")
    return [as_graphon(model) for model in dict.fromkeys(listed)]


def values_of_model(model: graphons.Graphon) -> Values:
    """What the model's networks have on their edges."""
    return Values(
        weighted=isinstance(model, graphons.Weighted),
        signed=isinstance(model, graphons.Signed),
        has_negative_weights=has_negative_weights(model),
    )


def targets_in(model: graphons.Graphon, request: Request) -> Sequence[Target]:
    """The motifs and ratios that a request means in this model's networks, which must have the values it needs."""
    values = values_of_model(model)
    motifs = [motif_of(item) for item in request.items or () if not isinstance(item, str)]
    if any(motif.types or motif.edge_types for motif in motifs):
        raise ValueError("the nodes of a model have no types, and nor have its edges; leave the types out of the motif")
    needs_signs = "signed" in request.reading or any(motif.signs for motif in motifs)
    if needs_signs and not values.signed:
        raise ValueError("the model is not signed; wrap it in graphons.Signed")
    if "weighted" in request.reading and not values.weighted:
        raise ValueError("the model is not weighted; wrap it in graphons.Weighted")
    return request.targets(kind_of(model), values)


def true_moment(
    model: Any,
    motif: Any,
    *,
    rho: float = 1.0,
    induced: bool = False,
    intensity: bool = False,
    normalize: bool | str = False,
    n: Any = None,
) -> float:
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
    induced, intensity, normalize
        As for `estimate`.
    n
        For `normalize="per-node"`, the number of nodes; or of rows and of columns, as a pair.

    Returns
    -------
    float
        The density or the ratio in the population.

    Raises
    ------
    ValueError
        If the motif does not suit the model, or `rho` makes a chance exceed 1.

    See Also
    --------
    simulate : How often intervals hold this value.

    Examples
    --------
    >>> round(true_moment("block-model", "out_triangle"), 10)
    0.1776
    """
    graphon = as_graphon(model)
    request = Request([] if motif is None else motif, induced=induced, intensity=intensity)
    target, *others = targets_in(graphon, request)
    if others:
        raise ValueError("true_moment takes one motif; call it for each")
    scale = Scale.of(normalize)
    if (scale is Scale.PER_NODE) != (n is not None):
        raise ValueError(
            "copies per node depend on the number of nodes; give both normalize='per-node' and n, or neither"
        )
    sides = None if n is None else sides_of(graphon, n)
    return truth(graphon, target, rho, scale) * unit_of(target, scale, sides)


def unit_of(target: Target, scale: Scale, n: Any) -> float:
    """The factor that puts `truth` on the scale, in a network with `n` nodes or with those rows and columns.

    It is 1, except for copies per node, where it is the number of sets of r nodes over the number of nodes:
    C(n, r) / n. A two-mode network has C(rows, a) C(columns, b) such sets.
    """
    if scale is not Scale.PER_NODE or isinstance(target, Ratio):
        return 1.0
    sides = n if isinstance(n, tuple) else (n,)
    n_sets = math.prod(map(math.comb, sides, layout_of(target).sizes))
    return n_sets / sum(sides)


def truth(model: graphons.Graphon, target: Target, rho: float, scale: Scale) -> float:
    """The true value of a ratio, of a normalised density, or else of a density.

    A normalised density is the density over p^s, where s is the motif's number of edges and p is the density of
    an edge, per place that an edge can take: a pair of nodes has room for two arcs.
    """
    if isinstance(target, Ratio):
        numerator = target.factor * sum(_true_density(model, part, rho) for part in target.numerators)
        denominator = _true_density(model, target.denominator, rho)
    else:
        numerator = _true_density(model, target, rho)
        edge = normalizer(target, has_negative_weights(model))
        edge_density = _true_density(model, edge, rho) / most_copies(skeleton(edge))
        denominator = edge_density**target.n_edges if scale is Scale.NORMALIZED else 1.0
    if denominator == 0:
        raise ValueError("the graphon gives no edges, so the ratio has no value; use rho above 0")
    return numerator / denominator


def _true_density(model: graphons.Graphon, motif: Motif, rho: float) -> float:
    """The mean number of copies on given nodes, where each copy counts as the motif's weights or signs say."""
    sizes = layout_of(motif).sizes
    weighting = marks_of(motif).weighting
    if isinstance(model, graphons.Weighted) and weighting:
        mean_of_a_copy = weighted_density_of(
            model,
            sizes,
            motif.edges,
            power=float(weighting.power),
            absolute=weighting.absolute,
            rho=rho,
            induced=motif.induced,
        )
    elif isinstance(model, graphons.Signed) and motif.signs:
        signs = dict(zip(motif.edges, motif.signs, strict=True))
        mean_of_a_copy = signed_density_of(model, sizes, signs, rho=rho, induced=motif.induced)
    else:
        mean_of_a_copy = density_of(model, sizes, set(motif.edges), rho=rho, induced=motif.induced)
    n_possible_copies = math.prod(map(math.factorial, sizes)) / motif.n_automorphisms
    return n_possible_copies * mean_of_a_copy
