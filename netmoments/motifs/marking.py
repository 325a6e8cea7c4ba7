"""Fits targets to the values that a network has: its weights, its signs, and its types of node and of edge.

This is the one place where motifs are given their types and the power of their weights. All later code reads those from
the motif's marks.
"""

import collections
import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

from netmoments._text import plural, quoted
from netmoments.motifs import combinations
from netmoments.motifs.marks import UNMARKED, Weighting
from netmoments.motifs.motif import Motif, marked, strata_in
from netmoments.motifs.ratios import DIRECTED_TRANSITIVITY, Ratio, Target, motif_of
from netmoments.motifs.undirected_types import with_both_arcs
from netmoments.motifs.values import Values
from netmoments.network import MINUS, PLUS

_MOST_TYPES_LISTED = 8


def without_unmet_attributes(target: Target, values: Values) -> tuple[Target, list[str]]:
    """A motif that came as a graph loses the signs and types that the network cannot match, with a warning."""
    if isinstance(target, Ratio) or target._implied is None:
        return target, []
    implied = target._implied
    marks = target._marks
    doubts = list(target._implied.doubts)
    if implied.signs and not values.signed:
        marks = marks._replace(demands=())
        doubts.append("The motif's signs are not used, as the network has none. Read it with signed=True.")
    demanded = {name for demand in marks.edge_types for name in demand}
    if implied.edge_attribute is not None and not demanded & set(values.edge_types):
        marks = marks._replace(demands=())
        doubts.append(
            f"The motif's edge attribute {quoted(implied.edge_attribute)} is not used, as the network has no such "
            f"types. Read it with edge_types={implied.edge_attribute!r}."
        )
    if implied.attribute is not None and not set(marks.types) & {name for _, name in values.strata or ()}:
        marks = marks._replace(types=())
        doubts.append(
            f"The motif's node attribute {quoted(implied.attribute)} is not used, as the network has no such types. "
            f"Read it with node_types={implied.attribute!r}."
        )
    if marks == target._marks:
        return target, doubts
    return marked(target, marks, implied.plain_name), doubts


def suited(targets: Sequence[Target], values: Values, *, intensity: bool, by_type: bool) -> Sequence[Target]:
    """Each motif once for each combination of types if that is asked for, and weighted if the network is."""
    if intensity and not values.weighted:
        raise ValueError("intensity=True needs weights; read the network with weighted=True")
    if intensity and values.has_negative_weights:
        raise ValueError("negative weights have no geometric mean; leave out intensity=True, or give threshold=0")
    for target in targets:
        if motif_of(target)._marks != UNMARKED:
            _check_marks(target, values)
    if by_type:
        targets = combinations.by_type(targets, values)
    if undirected := values.undirected_types:
        targets = _each_once([with_both_arcs(one, undirected) if isinstance(one, Motif) else one for one in targets])
    return [_weighted(target, values, intensity) for target in targets] if values.weighted else targets


def _each_once(targets: Sequence[Target]) -> list[Target]:
    return list(dict.fromkeys(targets))


def _listed(names: Sequence[str]) -> str:
    listed = ", ".join(map(quoted, names[:_MOST_TYPES_LISTED]))
    return f"{listed}, ..." if len(names) > _MOST_TYPES_LISTED else listed


def _check_marks(target: Target, values: Values) -> None:
    """Raise an error if the network lacks the signs, or enough nodes of the types, that a target asks for."""
    motif = motif_of(target)
    strata = values.strata
    if motif.signs and not values.signed:
        raise ValueError(f"{target.name} needs signs, but the network has none; read it with signed=True")
    for name in (name for demand in motif._marks.edge_types for name in demand):
        if not values.edge_types:
            raise ValueError(f"{target.name} needs types of edge, but the network has none; read it with edge_types=")
        if name not in values.edge_types:
            raise ValueError(f"no edge has the type {quoted(name)}; choose from {_listed(values.edge_types)}")
    if not motif.types:
        return
    if strata is None:
        raise ValueError(f"{target.name} needs types of node, but the network has none; read it with node_types=")
    for (side, name), needed in collections.Counter(strata_in(motif)).items():
        if not name:
            continue
        noun = ("row", "column")[side] if motif.two_mode else "node"
        if (side, name) not in strata:
            known = [known_name for on_side, known_name in strata if on_side == side]
            raise ValueError(f"no {noun} has the type {quoted(name)}; choose from {_listed(known)}")
        if strata[side, name] < needed:
            raise ValueError(
                f"{target.name} has {plural(needed, noun)} of type {quoted(name)}, but the network has only "
                f"{strata[side, name]}; choose other types"
            )


def _weighted(target: Target, values: Values, intensity: bool) -> Target:
    """Give a target the power to which its weights are raised.

    A copy of a motif with s edges counts as the product of its weights. With `intensity` it counts as their geometric
    mean, so each weight has the power 1 / s.

    In a ratio, both parts count a copy as the same power p of its geometric mean, so that the weights' unit cancels.
    Each weight then has the power p / s. Here p is 1 with `intensity`, and otherwise the denominator's number of edges.
    """
    if isinstance(target, Motif):
        return weighted(target, Weighting(Fraction(1, max(target.n_edges, 1) if intensity else 1)))
    if values.has_negative_weights:
        raise ValueError(
            f"weighted {target.name} rests on geometric means, which negative weights lack; give threshold=0, "
            "or read the network with signed=True for its balance"
        )
    power = Fraction(1 if intensity else target.denominator.n_edges)
    return target._replace(
        numerator=weighted(target.numerator, Weighting(power / target.numerator.n_edges)),
        denominator=weighted(target.denominator, Weighting(power / target.denominator.n_edges)),
        high=math.inf if target == DIRECTED_TRANSITIVITY else target.high,
    )


def weighted(motif: Motif, weighting: Weighting | None) -> Motif:
    """The motif with this weighting, under the same name. One without edges has nothing to weigh."""
    if motif._marks.weighting == weighting or not motif.n_edges:
        return motif
    reweighted = marked(motif, motif._marks._replace(weighting=weighting), keep_name=True)
    reweighted._implied = motif._implied
    return reweighted


def unweighted_motif(motif: Motif) -> Motif:
    """The motif without its weighting. It keeps its signs and types."""
    return weighted(motif, None)


def unweighted(target: Target) -> Target:
    """The target as it is in a network without weights."""
    if isinstance(target, Ratio):
        return target._replace(
            numerator=weighted(target.numerator, None), denominator=weighted(target.denominator, None), high=1.0
        )
    return weighted(target, None)


def skeleton(motif: Motif) -> Motif:
    """The motif without its marks."""
    return motif if motif._marks == UNMARKED else marked(motif, UNMARKED, keep_name=True)


def signings(motif: Motif) -> list[Motif]:
    """The motif with each different pattern of signs."""
    patterns = itertools.product([(PLUS,), (MINUS,)], repeat=motif.n_edges)
    return list(dict.fromkeys(marked(motif, motif._marks._replace(demands=signs)) for signs in patterns))
