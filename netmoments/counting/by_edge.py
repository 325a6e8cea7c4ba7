"""The copies at each edge: by the engine with an edge held fixed, or from the list of the copies.

A column belongs to an `EdgeOrbit`, and has a value for each of the network's `edge_entries`.
"""

from collections.abc import Sequence

import numpy as np

from netmoments._types import Array
from netmoments.counting import cancellation
from netmoments.counting.cancellation import Scales, with_absolute_weights
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import counts
from netmoments.counting.exact.marked import weighed_blocks
from netmoments.counting.exact.routes import NOT_WORTH_A_CHOICE, by_listing, closed_form
from netmoments.counting.patience import AFFORDABLE, HOPELESS, announce, duration
from netmoments.motifs import Motif, marks_of
from netmoments.motifs.layout import is_connected
from netmoments.motifs.marking import unweighted_motif
from netmoments.motifs.orbits import EdgeOrbit, all_edges_of
from netmoments.motifs.values import values_of
from netmoments.network import edge_entries, entry_keys


def copies_by_edge(motif: Motif, graph: Graph, *, as_pairs: bool = False) -> Array:
    """The copies that use each edge or arc, or the sum of their weights.

    `as_pairs` gives the copies in which each linked pair is linked, in whichever directions.
    """
    orbit = all_edges_of(motif, as_pairs=as_pairs)
    if not orbit.edges or not graph.network.n_edges:
        return np.zeros(edge_entries(graph.network, as_pairs=orbit.lies_either_way).size, np.int64)
    summing = counts.nanoseconds([orbit], graph) if counts.can_count(motif) or closed_form(motif) else np.inf
    listing = _listing_time(motif, graph) if summing > NOT_WORTH_A_CHOICE else np.inf
    if (nanoseconds := min(summing, listing)) > HOPELESS:
        raise ValueError(
            f"counting every {motif.name} at each edge would take about {duration(nanoseconds)} of one core; "
            "choose a smaller motif, or a part of the network"
        )
    announce(f"counting every {motif.name} at each edge", nanoseconds, graph.runner)
    if listing < summing:
        return listed_at_edges([orbit], graph)[0]
    plain = counts.count([orbit._replace(motif=unweighted_motif(motif))], graph)
    if not marks_of(motif).weighting:
        return plain[0]
    has_both_signs = values_of(graph.network).has_negative_weights
    absolute = [orbit._replace(motif=with_absolute_weights(motif))] if has_both_signs else []
    sums, scales = cancellation.weighed_with_scales([orbit], absolute, plain == 0, graph)
    mend_sums_at_edges([orbit], sums, scales, graph)
    return sums[0]


def _listing_time(motif: Motif, graph: Graph) -> float:
    """Each edge of each copy is looked up, as for a motif with marks."""
    if not is_connected(motif.n_nodes, motif.edges):
        return np.inf
    return by_listing(motif, graph, looks_up_edges=True).nanoseconds


def listed_at_edges(orbits: Sequence[EdgeOrbit], graph: Graph) -> Array:
    """A row for each of some orbits of one motif, from one list of its copies. No sum cancels."""
    motif = orbits[0].motif
    lies_either_way = orbits[0].lies_either_way
    keys = entry_keys(graph.network)[edge_entries(graph.network, as_pairs=lies_either_way)]
    totals = np.zeros((len(orbits), keys.size))
    for copies, weights in weighed_blocks(motif, graph):
        for orbit, row in zip(orbits, totals, strict=True):
            ends = copies[:, np.array(orbit.edges)].astype(np.int64)
            if lies_either_way:
                ends.sort(axis=2)
            np.add.at(row, np.searchsorted(keys, ends[..., 0] << 32 | ends[..., 1]), weights[:, None])
    return totals if marks_of(motif).weighting else totals.astype(np.int64)


def mend_sums_at_edges(orbits: Sequence[EdgeOrbit], sums: Array, scales: Scales, graph: Graph) -> None:
    """As `cancellation.mend_sums`. A motif with an inexact sum is listed whole."""
    is_inexact, is_far_off = cancellation.judged(scales)
    if not values_of(graph.network).has_negative_weights:
        np.maximum(sums, 0, out=sums)
    rows_of_motif: dict[Motif, list[int]] = {}
    for row in np.flatnonzero(is_inexact.any(axis=1)).tolist():
        rows_of_motif.setdefault(orbits[row].motif, []).append(row)
    time_left = {True: AFFORDABLE, False: cancellation.QUICK}  # by whether the error is large
    for motif, rows in rows_of_motif.items():
        is_large = bool(is_far_off[rows].any())
        if (nanoseconds := _listing_time(motif, graph)) <= time_left[is_large]:
            time_left[is_large] -= nanoseconds
            announce(f"weighing every {motif.name}, as the weights lie so far apart,", nanoseconds, graph.runner)
            sums[rows] = listed_at_edges([orbits[row] for row in rows], graph)
            is_far_off[rows] = False
    cancellation.warn_of_rounding(int(np.count_nonzero(is_far_off)))
