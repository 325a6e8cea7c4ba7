"""The copies at each node for a user to read: exact where that is affordable, even if the density was sampled."""

import warnings
from collections.abc import Mapping

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import WHOLE_FLOATS, Graph
from netmoments.counting.exact.engine import counts
from netmoments.counting.exact.routes import (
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


def copies_by_node(tallies: Mapping[str, Tally], graph: Graph) -> dict[str, Array]:
    """A column for each tally. A warning names those that stay estimates."""
    recounted = _count_what_is_affordable([tally.motif for tally in tallies.values() if tally.sample], graph)
    columns, rough = {}, []
    for name, tally in tallies.items():
        if tally.sample and tally.motif not in recounted:
            columns[name] = tally.estimated_at_nodes().astype(float)
            rough.append(name)
        else:
            at_nodes = copies_of(tally.motif, graph).at_nodes if tally.sample else tally.copies_at_nodes()
            columns[name] = _in_whole_numbers(at_nodes, tally.motif, graph)
    if rough:
        warnings.warn(
            f"exact counts would take too long for {', '.join(rough)}, so those columns are estimates from sampled "
            "copies, in which a node that holds a few may show 0; design='complete' counts them at any cost",
            UserWarning,
            stacklevel=3,
        )
    return columns


def _count_what_is_affordable(motifs: list[Motif], graph: Graph) -> set[Motif]:
    """The engine's motifs go together if they can. The others follow, the quickest first, while the time lasts."""
    together = list(filter(is_for_the_engine, motifs))
    if (spent := summing_time(together, graph)) > AFFORDABLE:
        together, spent = [], 0.0
    routes, alone = {motif: route(motif, graph) for motif in motifs if motif not in together}, []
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
    """Tallies hold floats, so counts too large for those are made again. No list of copies gets that long."""
    if marks_of(motif).weighting:
        return at_nodes
    if at_nodes.max() >= WHOLE_FLOATS and (counts.can_count(motif) or closed_form(motif)):
        return counts.count([counts.everywhere(motif)], graph)[0]
    return at_nodes.astype(np.int64)
