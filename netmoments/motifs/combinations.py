"""What `by_type=True` asks for: each motif once for each combination of types on its nodes and its edges."""

import collections
import itertools
import math
from collections.abc import Iterator, Sequence

from netmoments.motifs.marks import Demand, Marks
from netmoments.motifs.motif import Motif, marked, strata_in
from netmoments.motifs.ratios import Ratio, Target
from netmoments.motifs.undirected_types import one_way_arcs_of_undirected_types
from netmoments.motifs.values import Values

MOST_COMBINATIONS = 10_000


def by_type(targets: Sequence[Target], values: Values) -> list[Target]:
    """The types that a motif leaves open are filled in, in every way. A ratio stays as it is."""
    if values.strata is None and not values.edge_types:
        raise ValueError(
            "by_type=True needs types of node or of edge; read the network with node_types= or edge_types="
        )
    if all(isinstance(target, Ratio) for target in targets):
        raise ValueError(f"{targets[0].name} has no row for each type; give by_type=True with motifs")
    distinct: dict[Target, None] = {}
    for target in targets:
        for typed in [target] if isinstance(target, Ratio) else _combinations(target, values):
            distinct[typed] = None
            if len(distinct) > MOST_COMBINATIONS:
                raise _too_many(values)
    if not distinct:
        raise ValueError("the network has too few nodes for the motif, or no type fits it; choose another motif")
    return list(distinct)


def _combinations(motif: Motif, values: Values) -> Iterator[Motif]:
    """The motif with each assignment of types that the network could hold. Some may be equal."""
    of_nodes = _choices_for_nodes(motif, values)
    of_edges = _choices_for_edges(motif, values)
    n_assignments = math.prod(map(len, of_nodes)) * math.prod(map(len, of_edges))
    if n_assignments > MOST_COMBINATIONS * motif.n_automorphisms:
        raise _too_many(values)
    marks = motif._marks
    if n_assignments == 1:
        only = Marks(tuple(choices[0] for choices in of_edges), tuple(choices[0] for choices in of_nodes))
        if only[:2] == marks[:2]:  # nothing was left open, so it keeps its name
            yield motif
            return
    sides = [side for side, _ in strata_in(motif)]
    n_named = len(one_way_arcs_of_undirected_types(motif, values.undirected_types))
    for types in itertools.product(*of_nodes):
        needed = collections.Counter(zip(sides, types, strict=False))
        if any((values.strata or {})[stratum] < n_nodes for stratum, n_nodes in needed.items()):
            continue
        for demands in itertools.product(*of_edges):
            typed = marked(motif, marks._replace(demands=demands, types=types))
            # With an undirected type on a further one-way arc, an induced motif would be another shape's row.
            if not motif.induced or len(one_way_arcs_of_undirected_types(typed, values.undirected_types)) == n_named:
                yield typed


def _choices_for_nodes(motif: Motif, values: Values) -> list[list[str]]:
    if values.strata is None:
        return []
    return [
        [given] if given else [name for on_side, name in values.strata if on_side == side]
        for side, given in strata_in(motif)
    ]


def _choices_for_edges(motif: Motif, values: Values) -> list[list[Demand]]:
    if not values.edge_types:
        return [[demand] for demand in motif._marks.demands]
    every_type: list[Demand] = [(name,) for name in values.edge_types]
    return [[given] if given else every_type for given in motif._marks.demands or [()] * motif.n_edges]


def _too_many(values: Values) -> ValueError:
    n_types = len(values.strata or ()) + len(values.edge_types)
    return ValueError(
        f"{n_types:,} types make more than {MOST_COMBINATIONS:,} combinations; merge some types, choose fewer or "
        "smaller motifs, or name the combinations with Motif(..., types=[...], edge_types=[...])"
    )
