"""Draws for several motifs, until each has enough or an exact count turns out cheaper."""

from collections.abc import Collection, Mapping, Sequence

from netmoments.counting.exact.copies import Graph
from netmoments.counting.patience import AFFORDABLE, WORTH_A_NOTICE
from netmoments.counting.sampled import shared
from netmoments.counting.sampled.connected import FIRST_DRAWS, MOST_DRAWS, NANOSECONDS_A_DRAW, Budgeter, ConnectedSample
from netmoments.motifs import Motif, layout_of
from netmoments.network import UNDIRECTED

_PILOTS_ERROR = 16  # the first draws' forecast of those needed is seldom short by more than this factor
# The rare members of a set must not hold up the rest. They get so many draws, or so many a node if that is more.
_DRAWS_IN_A_SET, _DRAWS_A_NODE = 12_000_000, 1000
_TOO_FEW_HITS = 30  # after those, a motif with fewer is counted exactly if that is affordable
_MANY_MOTIFS_FROM = 6  # nodes. So many such motifs are rare that listing each would add up to minutes


def draw_where_cheaper(
    exact_costs: Mapping[Motif, float],
    in_sets: Collection[Motif],
    graph: Graph,
    seed: int,
    normalized: bool,
    prefers_draws: bool = False,
) -> list[Budgeter]:
    """The samples of the motifs that are not better counted exactly. Those that surely stay sampled share draws."""
    pilots = {motif: _pilot(motif, graph, seed, normalized) for motif in exact_costs}
    in_a_set = min(max(_DRAWS_IN_A_SET, _DRAWS_A_NODE * graph.network.n_nodes), MOST_DRAWS)
    most_draws = {motif: in_a_set if motif in in_sets else MOST_DRAWS for motif in pilots}
    is_hurried = {own: prefers_draws or (own in in_sets and own.n_nodes >= _MANY_MOTIFS_FROM) for own in pilots}
    settled = [motif for motif in pilots if not _may_turn_exact(pilots[motif], exact_costs[motif], is_hurried[motif])]
    sharers = [pilots[motif].sample for motif in settled if layout_of(motif).kind == UNDIRECTED]
    groups = shared.by_tree(sharers, graph, seed) if len(sharers) > 1 else ()
    found = {own.sample.motif: own for group in groups for own in _drawn_together(group, most_draws, normalized)}
    for motif in (motif for motif in pilots if motif not in found):
        pilot = pilots[motif]
        while motif in settled and pilot.wants_more(most_draws[motif]):
            pilot.sample.draw_up_to(min(pilot.next_draws(), most_draws[motif]))
        if motif in settled or pilot.draw_unless_dearer(exact_costs[motif]):
            found[motif] = pilot
        pilot.sample.release()
    return [own for motif, own in found.items() if _says_enough(own) or exact_costs[motif] > AFFORDABLE]


def _says_enough(budgeter: Budgeter) -> bool:
    return budgeter.sample.hits >= _TOO_FEW_HITS or budgeter.is_satisfied()


def _pilot(motif: Motif, graph: Graph, seed: int, normalized: bool) -> Budgeter:
    budgeter = Budgeter(ConnectedSample(motif, graph, seed), normalized)
    budgeter.sample.release()
    return budgeter


def _may_turn_exact(pilot: Budgeter, exact_cost: float, is_hurried: bool) -> bool:
    limit = WORTH_A_NOTICE if is_hurried else AFFORDABLE
    return exact_cost <= min(limit, _PILOTS_ERROR * pilot.draws_needed() * NANOSECONDS_A_DRAW)


def _drawn_together(
    samples: Sequence[shared.SharedSample], most_draws: Mapping[Motif, int], normalized: bool
) -> list[Budgeter]:
    shared.draw_together(samples, FIRST_DRAWS)
    budgeters = {sample: Budgeter(sample, normalized) for sample in samples}
    while samples := [sample for sample in samples if budgeters[sample].wants_more(most_draws[sample.motif])]:
        shared.draw_together(samples, min(min(budgeters[own].next_draws(), most_draws[own.motif]) for own in samples))
    return list(budgeters.values())
