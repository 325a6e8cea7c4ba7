"""How many copies of a motif tend to arrive together, which matters when few or none were seen."""

import functools
import math

import numpy as np

from netmoments._types import Array
from netmoments.motifs import Motif, copies_table, pair_bit, relabellings
from netmoments.network import Network


def clump_size(motif: Motif, network: Network) -> float:
    """The count's variance over its mean in a random graph in which an edge leads on as far as here."""
    n = network.n_nodes
    degrees = np.diff(network._indptr).astype(float)
    onward = float((degrees * (degrees - 1)).sum() / max(degrees.sum(), 1.0))
    p = min(max(onward, degrees.mean()) / (n - 1), 1.0)
    return max(
        sum(
            ways * math.perm(n - nodes, motif.n_nodes - nodes) * p ** (motif.n_edges - edges) * (1 - p) ** edges
            for (nodes, edges), ways in np.ndenumerate(_overlaps(motif))
        ),
        1.0,
    )


@functools.cache
def _overlaps(motif: Motif) -> Array:
    """By nodes and edges: over the motif's edge subsets, their embeddings in it per automorphism."""
    r, masks = motif.n_nodes, relabellings(motif.edges)[1]
    parts = np.arange(1, copies_table(motif).size)
    parts = parts[parts & masks[0] == parts]
    stars = [sum(1 << pair_bit(min(a, b), max(a, b)) for b in range(r) if b != a) for a in range(r)]
    nodes = np.sum([parts & star != 0 for star in stars], axis=0)
    edges = np.sum([parts >> bit & 1 for bit in range(pair_bit(0, r))], axis=0)
    holders = np.sum([parts & mask == parts for mask in np.unique(masks)], axis=0)
    table = np.zeros((r + 1, motif.n_edges + 1))
    np.add.at(table, (nodes, edges), holders / np.array([math.factorial(r - k) for k in range(r + 1)])[nodes])
    return table
