"""Upper bounds on a motif's maps at a node or an edge, which show whether 64 bits can hold a count.

Each bounds the maps in the whole network, times the motif's number of nodes, since a node may take any of its places.
Directions, types and absent edges only rule maps out, so the bounds ignore them.
"""

import functools
import itertools
import math
from collections.abc import Sequence

from netmoments.counting.exact.engine.rows import Rows
from netmoments.motifs import Motif


def by_degrees(motifs: Sequence[Motif], rows: Rows) -> float:
    """No connected pattern of r nodes has more maps than the star of its size, which has sum(d^(r - 1)) (Sidorenko).

    So this also bounds each term that the engine adds or subtracts on its way to a count.
    """
    size = max(motif.n_nodes for motif in motifs)
    in_pieces = float(rows.n_nodes) ** 2  # only triads are not connected
    return size * max(float((rows.degrees ** (size - 1)).sum()), in_pieces)


def by_edges(motifs: Sequence[Motif], rows: Rows) -> float:
    """A motif has at most (2m)^c maps among m edges, where c is its fractional edge cover number (Friedgut and Kahn).

    For cliques and cycles in a network with hubs, this is far less than the bound by degrees.
    """
    return max(motif.n_nodes * float(rows.n_entries) ** edge_cover_number(motif) for motif in motifs)


@functools.lru_cache(maxsize=4096)
def edge_cover_number(motif: Motif) -> float:
    """The least total of weights on the edges that gives every node a weight of 1 or more; infinite if none does.

    For r nodes it is (r + D) / 2. Hall's *deficiency* D is the most by which a set of nodes outnumbers its neighbours.
    """
    neighbours: list[set[int]] = [set() for _ in range(motif.n_nodes)]
    for u, v in motif.edges:
        neighbours[u].add(v)
        neighbours[v].add(u)
    if not all(neighbours):
        return math.inf
    deficiency = 0
    for size in range(1, motif.n_nodes):
        for chosen in itertools.combinations(neighbours, size):
            deficiency = max(deficiency, size - len(set.union(*chosen)))
    return (motif.n_nodes + deficiency) / 2
