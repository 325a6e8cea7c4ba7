"""What a motif asks of a set of nodes, in the forms that counting needs."""

import collections
import functools
import itertools
import math

import numpy as np

from netmoments._types import Array
from netmoments.motifs.layout import relabellings
from netmoments.motifs.motif import Motif, marked, strata_in
from netmoments.network import ABSENT, IN, MUTUAL, OUT, UNDIRECTED


@functools.lru_cache(maxsize=256)
def copies_table(motif: Motif) -> Array:
    """The U-statistic's kernel h: the copies of the motif in each graph on as many nodes, by its pattern.

    The table starts with a 1 at each pattern that is the motif itself, which is all that an induced motif needs. For
    other motifs, each entry then becomes the sum over all subsets of its edges, one bit at a time.
    """
    table = np.zeros(motif._layout.n_patterns)
    table[relabellings(*motif._shape)[1]] = 1
    if not motif.induced:
        for edge in motif._layout.possible_edges():  # a graph holds all the copies that it held without this edge
            halves = table.reshape(-1, 2, 1 << motif._layout.bit(*edge))
            halves[:, 1] += halves[:, 0]
    table.flags.writeable = False
    return table


@functools.lru_cache(maxsize=4096)
def most_copies(motif: Motif) -> float:
    """The most copies that one set of nodes can hold. It is the top of the density's range.

    It is the number of ways to place the nodes within their sides and types, over the number of automorphisms. An
    induced motif can be placed only by the symmetries of its shape. An edge has just one sign, so signs add no copy,
    but it may have every type.
    """
    if motif._marks.weighting:
        return math.inf
    on_any_edges = marked(motif, motif._marks._replace(demands=()), keep_name=True)
    placings = math.prod(map(math.factorial, collections.Counter(strata_in(motif)).values()))
    if motif.induced:
        placings = on_any_edges.n_automorphisms
    return placings // (on_any_edges if motif.signs else motif).n_automorphisms


@functools.lru_cache(maxsize=1024)
def allowed_states(motif: Motif) -> Array:
    """For each ordered pair of the motif's nodes, a mask of the states that a copy may have there.

    The *state* of a pair is ABSENT, OUT, IN or MUTUAL, and the bit `1 << state` is set if it is allowed. An induced
    motif allows only its own state. Other motifs allow any state that has at least their arcs.
    """
    needed = np.full((motif.n_nodes,) * 2, ABSENT)
    for tail, head in motif.edges:
        needed[tail, head] |= MUTUAL if motif._layout.kind == UNDIRECTED else OUT
        needed[head, tail] |= MUTUAL if motif._layout.kind == UNDIRECTED else IN
    allowed = np.zeros(needed.shape, np.uint8)
    for state in (ABSENT, OUT, IN, MUTUAL):
        fits = (needed == state) if motif.induced else (needed & state == needed)
        allowed[fits] |= 1 << state
    return allowed


def linked_pairs(motif: Motif) -> Array:
    """The motif's adjacency matrix, without directions."""
    return allowed_states(motif) >> ABSENT & 1 == 0


@functools.cache
def triangles_in(motif: Motif) -> tuple[tuple[int, ...], ...]:
    """The triples of the motif's nodes that are all linked, whatever the directions."""
    linked = linked_pairs(motif)
    triples = itertools.combinations(range(motif.n_nodes), 3)
    return tuple((a, b, c) for a, b, c in triples if linked[a, b] and linked[a, c] and linked[b, c])
