"""The exact counts of motifs in a batch of small networks, from one count of their union (see `batches`).

A batch is counted together only where the plan would count each of its networks exactly too. So no result depends on
which networks share a batch.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from netmoments.counting.batches import Union
from netmoments.counting.exact.copies import WHOLE_FLOATS, Graph
from netmoments.counting.exact.engine import counts
from netmoments.counting.exact.routes import (
    Summed,
    copies_of,
    is_for_the_engine,
    own_formula,
    sum_together,
    summing_time,
)
from netmoments.counting.plan import Budget, is_surely_summed
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif, marks_of, triangles_in
from netmoments.motifs.layout import is_connected
from netmoments.network import Network, kind_of, storage_of

_ONE_CORE = Runner(1)


def graphs_of(networks: Sequence[Network], motifs: Iterable[Motif], budget: Budget) -> list[Graph]:
    """Each network's `Graph`, which already holds the engine's counts of these motifs if a batch can give them.

    Motifs with a formula of their own are left to each graph, since inference needs the formula's other sums too.
    """
    graphs = [Graph(network, _ONE_CORE) for network in networks]
    summed = [motif for motif in dict.fromkeys(motifs) if is_for_the_engine(motif) and _adds_up(motif)]
    if not summed or (joined := _joined(networks, summed, budget)) is None:
        return graphs
    union, whole = joined
    at_nodes = union.in_given_order(counts.count(list(map(counts.everywhere, summed)), whole))
    for graph, of_part in zip(graphs, np.split(at_nodes, union.starts[1:-1], axis=1), strict=True):
        for motif, row in zip(summed, of_part, strict=True):
            graph.shared[motif] = Summed(motif, graph, row)
    return graphs


def totals_in(networks: Sequence[Network], motifs: Sequence[Motif], budget: Budget) -> list[list[int]] | None:
    """For each network, the copies of each motif; or None if the networks must be counted one by one."""
    if not all(_adds_up(motif) and (own_formula(motif) or counts.can_count(motif)) for motif in motifs):
        return None
    summed = list(filter(is_for_the_engine, motifs))
    if (joined := _joined(networks, summed, budget)) is None:
        return None
    union, whole = joined
    sum_together(summed, whole)
    for motif in sorted(motifs, key=triangles_in, reverse=True):  # their pass serves the stars too
        copies_of(motif, whole)
    over_nodes = union.totals(np.array([copies_of(motif, whole).at_nodes for motif in motifs]))
    if over_nodes.max() >= WHOLE_FLOATS:
        return None
    return (over_nodes.T.astype(np.int64) // [motif.n_nodes for motif in motifs]).tolist()


def _adds_up(motif: Motif) -> bool:
    """Whether each copy lies within one network, and counts as a whole number, which no rounding can change."""
    return is_connected(motif.n_nodes, motif.edges) and not marks_of(motif).weighting


def _joined(networks: Sequence[Network], summed: Sequence[Motif], budget: Budget) -> tuple[Union, Graph] | None:
    """The union and its graph, if the networks can be joined and the engine is quick enough for these motifs."""
    if len(networks) < 2 or len(set(map(_makeup, networks))) > 1 or not any(network.n_edges for network in networks):
        return None
    union = Union(networks)
    whole = Graph(union.network, _ONE_CORE)
    return (union, whole) if is_surely_summed(budget, len(summed), summing_time(summed, whole)) else None


def _makeup(network: Network) -> tuple[object, ...]:
    stored = storage_of(network)
    of_edges = stored.values is None, stored.signed, stored.edge_types
    return kind_of(network), *of_edges, stored.types is None, tuple(stored.type_names)
