"""The copies at each node for a user to read: exact where that is affordable, even if the density was sampled."""

import warnings
from collections.abc import Mapping

import numpy as np

from netmoments._types import Array
from netmoments.counting.cancellation import Scales, mend_sums, with_absolute_weights
from netmoments.counting.exact.copies import WHOLE_FLOATS, Graph
from netmoments.counting.exact.engine import counts
from netmoments.counting.exact.routes import (
    Weighed,
    closed_form,
    copies_of,
    is_for_the_engine,
    route,
    sum_together,
    summing_time,
)
from netmoments.counting.patience import AFFORDABLE, announce
from netmoments.counting.tally import Tally
from netmoments.motifs import Motif, marks_of
from netmoments.motifs.values import values_of


def copies_by_node(tallies: Mapping[str, Tally], graph: Graph) -> dict[str, Array]:
    """For each tally, a column with the copies that hold each node. A warning names those that stay estimates."""
    recounted = _count_what_is_affordable([tally.motif for tally in tallies.values() if tally.sample], graph)
    columns = {}
    estimated = []
    for name, tally in tallies.items():
        if tally.sample and tally.motif not in recounted:
            columns[name] = tally.estimated_at_nodes().astype(float)
            estimated.append(name)
        else:
            at_nodes = copies_of(tally.motif, graph).at_nodes if tally.sample else tally.copies_at_nodes()
            columns[name] = _in_whole_numbers(at_nodes, tally.motif, graph)
    columns |= _mended_weights(tallies, graph)
    if estimated:
        warnings.warn(
            f"exact counts would take too long for {', '.join(estimated)}, so those columns are estimates from sampled "
            "copies, in which a node that holds a few may show 0; design='complete' counts them at any cost",
            UserWarning,
            stacklevel=3,
        )
    return columns


def _mended_weights(tallies: Mapping[str, Tally], graph: Graph) -> dict[str, Array]:
    """The columns of those weighted sums that involve subtraction, with their rounding errors mended."""
    term_sizes = {name: sizes for name, tally in tallies.items() if (sizes := tally.term_sizes()) is not None}
    if not term_sizes:
        return {}
    motifs = [tallies[name].motif for name in term_sizes]
    sums = np.array([tallies[name].copies_at_nodes() for name in term_sizes])
    if values_of(graph.network).has_negative_weights:
        scales = _scales_of(list(map(with_absolute_weights, motifs)), graph)
    else:
        scales = Scales(sums, np.array(list(term_sizes.values())))
    mend_sums(list(map(counts.everywhere, motifs)), sums, scales, graph)
    return dict(zip(term_sizes, sums, strict=True))


def _scales_of(motifs: list[Motif], graph: Graph) -> Scales:
    """Count the motifs, whose weights are absolute values, to find the scales by which rounding is judged."""
    together = list(filter(is_for_the_engine, motifs))
    announce("checking the sums of weights at every node", summing_time(together, graph), graph.runner)
    sum_together(together, graph)
    weighed = [copies_of(motif, graph, Weighed) for motif in motifs]
    of_copies = np.array([copies.at_nodes for copies in weighed])
    return Scales(of_copies, np.array([copies.term_sizes() for copies in weighed]))


def _count_what_is_affordable(motifs: list[Motif], graph: Graph) -> set[Motif]:
    """Count exactly as many of the motifs as the time allows, and return those.

    The engine's motifs go together if they can. The others follow one by one, the quickest first.
    """
    together = list(filter(is_for_the_engine, motifs))
    if (spent := summing_time(together, graph)) > AFFORDABLE:
        together = []
        spent = 0.0
    routes = {motif: route(motif, graph) for motif in motifs if motif not in together}
    alone = []
    for motif in sorted(routes, key=lambda motif: routes[motif].nanoseconds):
        if spent + routes[motif].nanoseconds <= AFFORDABLE:
            spent += routes[motif].nanoseconds
            alone.append(motif)
    announce("counting the sampled motifs at every node", spent, graph.runner)
    sum_together(together, graph)
    for motif in alone:
        copies_of(motif, graph, routes[motif].kind)
    return {*together, *alone}


def _in_whole_numbers(at_nodes: Array, motif: Motif, graph: Graph) -> Array:
    """The counts as integers, unless they are sums of weights.

    Tallies hold floats, so counts too large for those are made again by the engine. A count that came from listing the
    copies never gets that large.
    """
    if marks_of(motif).weighting:
        return at_nodes
    if at_nodes.max() >= WHOLE_FLOATS and (counts.can_count(motif) or closed_form(motif)):
        return counts.count([counts.everywhere(motif)], graph)[0]
    return at_nodes.astype(np.int64)
