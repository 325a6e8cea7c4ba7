"""Motifs that use an undirected type of edge within a directed network.

Such an edge is stored as both of its arcs. If a motif asked for only one of them, each copy would be met once for each
way in which its edges can be turned. So that arc is made a mutual pair, which gives the motif its true symmetries.
"""

import itertools
from collections.abc import Collection

from netmoments.motifs.attributes import marks_placed
from netmoments.motifs.marks import Demand
from netmoments.motifs.motif import Motif, marked


def one_way_arcs_of_undirected_types(motif: Motif, undirected: Collection[str]) -> list[tuple[int, int]]:
    """The arcs that ask for such a type, and whose reverse is no arc of the motif."""
    return [
        (tail, head)
        for (tail, head), demand in zip(motif.edges, motif._marks.edge_types, strict=False)
        if any(name in undirected for name in demand) and (head, tail) not in motif.edges
    ]


def with_both_arcs(motif: Motif, undirected: Collection[str]) -> Motif:
    """The motif in which an arc that asks for such a type has a reverse that does too. It keeps its name."""
    demands = _with_reverses(motif, undirected)
    if demands == _by_arc(motif):
        return motif
    plain = Motif(",".join(f"{tail}->{head}" for tail, head in demands), induced=motif.induced)
    marks = marks_placed(demands, dict(enumerate(motif._marks.types)), plain._shape)
    return marked(plain, marks, motif.name, keep_name=True)


def _by_arc(motif: Motif) -> dict[tuple[int, int], Demand]:
    return dict(zip(motif.edges, motif._marks.edge_types, strict=False))


def _with_reverses(motif: Motif, undirected: Collection[str]) -> dict[tuple[int, int], Demand]:
    demands = _by_arc(motif)
    for (tail, head), demand in _by_arc(motif).items():
        if shared := {name for name in demand if name in undirected}:
            demands[head, tail] = tuple(sorted({*demands.get((head, tail), ()), *shared}))
    return demands


def places_with_both_arcs(motif: Motif, undirected: Collection[str]) -> list[int]:
    """The number that each of the motif's nodes has in `with_both_arcs`, which numbers them anew."""
    completed = with_both_arcs(motif, undirected)
    demands = _with_reverses(motif, undirected)

    def fits(places: tuple[int, ...]) -> bool:
        moved = {(places[tail], places[head]): demand for (tail, head), demand in demands.items()}
        types = tuple(completed._marks.types[place] for place in places) if completed._marks.types else ()
        return moved == _by_arc(completed) and types == motif._marks.types

    return next(list(places) for places in itertools.permutations(range(motif.n_nodes)) if fits(places))


def n_ties(motif: Motif, undirected: Collection[str]) -> int:
    """The motif's edges, where the two arcs of an undirected type are one. It is the power of rho that normalises it.

    Such a pair counts twice only if it asks for a directed type each way as well.
    """
    demands = _by_arc(motif)
    n_doubled = 0
    for (tail, head), demand in demands.items():
        reverse = demands.get((head, tail), ())
        is_undirected = tail < head and bool({*demand} & {*reverse} & {*undirected})
        n_doubled += is_undirected and not ({*demand} - {*undirected} and {*reverse} - {*undirected})
    return motif.n_edges - n_doubled
