"""Motifs that use an undirected type of edge within a directed network.

Such an edge is stored as both of its arcs. If a motif asked for only one of them, each copy would be met once for each
way in which its edges can be turned. So that arc is made a mutual pair, which gives the motif its true symmetries.
"""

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
    given = dict(zip(motif.edges, motif._marks.edge_types, strict=False))
    demands: dict[tuple[int, int], Demand] = dict(given)
    for (tail, head), demand in given.items():
        if shared := {name for name in demand if name in undirected}:
            demands[head, tail] = tuple(sorted({*demands.get((head, tail), ()), *shared}))
    if demands == given:
        return motif
    plain = Motif(",".join(f"{tail}->{head}" for tail, head in demands), induced=motif.induced)
    marks = marks_placed(demands, dict(enumerate(motif._marks.types)), plain._shape)
    return marked(plain, marks, motif.name, keep_name=True)
