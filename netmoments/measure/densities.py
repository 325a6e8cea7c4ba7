"""A network and its targets -> their counts -> their statistics, on the scale that was asked for.

With U a motif's density, s its number of edges, rho the edge density and n the number of nodes, the scales are

    density:     U = copies / sets of as many nodes
    normalised:  U / rho^s
    per node:    copies / n.

A ratio such as transitivity has a scale of its own.
"""

import copy
import math
from collections.abc import Collection, Sequence
from typing import Any

from netmoments.counting.exact.copies import Graph
from netmoments.counting.observed_tally import ObservedTally
from netmoments.counting.plan import MotifCounter
from netmoments.counting.tally import Tally
from netmoments.inference.corrected import SignedTotal, for_lost_edges
from netmoments.inference.noise import RandomGraph, chances_among_the_observed
from netmoments.inference.population import Population
from netmoments.inference.sampled_whole import SampledWhole
from netmoments.inference.statistics import Density, Linear, RatioStatistic, Statistic, Total
from netmoments.inference.thinning import Thinning
from netmoments.inference.valued_noise import ValuedGraph, valued_graph
from netmoments.measure import partial
from netmoments.measure.options import Task
from netmoments.motifs import (
    SINGLE_EDGE,
    Motif,
    Ratio,
    Scale,
    Target,
    layout_of,
    marks_of,
    most_copies,
    motif_of,
    supergraphs,
)
from netmoments.motifs.inclusion_exclusion import in_plain_terms
from netmoments.motifs.marking import skeleton
from netmoments.motifs.marks import UNMARKED
from netmoments.motifs.targets import normalizer
from netmoments.motifs.undirected_types import n_ties
from netmoments.motifs.values import values_of
from netmoments.network import DIRECTED, Network, sides_of, storage_of
from netmoments.ustat.laws import Adjusted

_MOST_DIGITS = 120  # either side of 1, in the weight of a copy. The square of a sum of them must still be a float


class Densities:
    """The counts that a task needs. The parts of a ratio, and the normalising edge density, are always exact."""

    def __init__(self, graph: Graph, task: Task, seed: int) -> None:
        network = graph.network
        self.task = task
        self._seen = seen = storage_of(network).seen
        whole = Population if seen.is_whole else SampledWhole
        self.population = None if task.population_size is None else whole.checked(task.population_size, network)
        motifs = [target for target in task.targets if isinstance(target, Motif)]
        _check_targets(network, task, motifs)
        self._has_negative_weights = network.weighted and values_of(network).has_negative_weights
        counted = motifs_to_count(task)
        budget = task.budget
        if not seen.is_whole:
            counted, budget = partial.plan_for(task, counted, seen)
        for_thinning = counted[len(motifs) :]
        self.counter = MotifCounter(
            network,
            graph.runner,
            in_sets={*task.in_sets, *for_thinning},
            normalized=task.scale is Scale.NORMALIZED,
            graph=graph,
        )
        self._tallies = self.counter.count(counted, budget, seed) if motifs else {}
        self._random_graph = self._random_graph_for(counted)
        self._densities: dict[tuple[Tally, bool], Linear] = {}

    def _random_graph_for(self, motifs: Sequence[Motif]) -> RandomGraph:
        """The model that forecasts the noise. With weights, signs or types it must know every motif that is counted."""
        network = self.counter.network
        targets = self.task.targets
        if all(marks_of(motif_of(target)) == UNMARKED for target in targets):
            chances = chances_among_the_observed(network)
            return RandomGraph(sides_of(network), chances, share_observed=self._seen.pair_share)
        counted = list(motifs)
        if self.task.scale is Scale.NORMALIZED:
            counted += map(self._edge_for, motifs)
        for target in targets:
            if isinstance(target, Ratio):
                counted += [*target.numerators, target.denominator]
        return valued_graph(self.counter.graph, counted)

    def statistics(self, common_density: float | None = None) -> list[Statistic]:
        """One for each target. The thinned motifs are brought down to the `common_density`, if one is given."""
        statistics: list[Statistic] = []
        for target in self.task.targets:
            if isinstance(target, Ratio):
                statistics.append(self._ratio(target))
            elif common_density is not None and target in self.task.thinned:
                statistics.append(self.thinning(target).at(common_density))
            else:
                statistics.append(self._on_the_scale(target))
        return statistics

    def thinning(self, motif: Motif) -> Thinning:
        """An induced motif as a function of the share of the edges that is kept."""
        parts = []
        for supergraph, n_copies, n_added_edges in supergraphs(motif) or ():
            tally = self._tallies[Motif(supergraph, induced=True)]
            parts.append((n_copies, n_added_edges, self._density(tally)))
        return Thinning(motif, parts, self._edge_density(motif))

    def _ratio(self, ratio: Ratio) -> Statistic:
        parts = [self._density(self.counter.exact(motif)) for motif in ratio.numerators]
        denominator = self._density(self.counter.exact(ratio.denominator))
        numerator = Total(ratio, [(1.0, part) for part in parts]) if ratio.further else parts[0]
        # Where edges were lost, the ratio that was seen can still reach its top, and so the corrected one can pass it.
        high = ratio.high * numerator.unit / denominator.unit
        return RatioStatistic(ratio, numerator, denominator, 1, ratio.factor, high)

    def _on_the_scale(self, motif: Motif) -> Statistic:
        tally = self._tallies[motif]
        if self.task.scale is Scale.DENSITY:
            density = copy.copy(self._density(tally))  # equal motifs share one, but each has its own name
            density.target = motif
            return density
        if self.task.scale is Scale.PER_NODE:
            return Total(motif, [(self._sets_per_node(tally), self._density(tally))])
        # A pair of nodes can hold two arcs, so in a directed network rho is half the density of the single arc.
        power = n_ties(motif, storage_of(self.counter.network).undirected_types)
        factor = most_copies(SINGLE_EDGE[layout_of(motif).kind]) ** power
        return RatioStatistic(motif, self._density(tally), self._edge_density(motif), power, factor, math.inf)

    def _sets_per_node(self, tally: Tally) -> float:
        whole = self.population
        return whole.n_sets(tally.motif) / sum(whole.sides) if whole else tally.n_sets / sum(tally.sides)

    def range_of(self, statistic: Statistic) -> tuple[float, float]:
        """The values that its target can have. An estimate that was corrected for lost edges can lie outside them."""
        low, high = self.population.range_of(statistic) if self.population else (statistic.low, statistic.high)
        if self._seen.is_whole:
            return low, high
        target = statistic.target
        if isinstance(target, Ratio):
            return low, target.high
        least = max(low, self._random_graph.least_density(target))
        if self.task.scale is Scale.NORMALIZED:
            return least, math.inf
        per_set = 1 if self.task.scale is Scale.DENSITY else self._sets_per_node(self._tallies[target])
        return least, per_set * most_copies(target)

    def in_population(self, target: Target) -> Adjusted | None:
        """The law of a motif's copies in the whole network, if that has a size."""
        if self.population is None or isinstance(target, Ratio):
            return None
        return self.population.of_the_copies(self._density(self._tallies[target]))

    def _edge_density(self, motif: Motif) -> Linear:
        """Its noise is forecast in the same terms as the motif's: by type, or by side."""
        return self._density(self.counter.exact(self._edge_for(motif)), by_type=bool(motif.types))

    def _edge_for(self, motif: Motif) -> Motif:
        return normalizer(motif, self._has_negative_weights)

    def _density(self, tally: Tally, *, by_type: bool = False) -> Linear:
        """The motif's density, corrected for whatever was not seen."""
        by_type = by_type or bool(tally.motif.types)
        if (tally, by_type) not in self._densities:
            self._densities[tally, by_type] = self._new_density(tally, by_type)
        return self._densities[tally, by_type]

    def _new_density(self, tally: Tally, by_type: bool) -> Linear:
        graph = self.counter.graph
        if self._seen.is_whole:
            return Density(tally.motif, tally, self._graph_for(by_type), graph)
        if len(terms := in_plain_terms(tally.motif)) > 1:
            return SignedTotal(tally, [(times, self._density(self._tallies[plain])) for times, plain in terms])
        if self._seen.gaps is not None:
            tally = ObservedTally(tally, graph)
        return for_lost_edges(Density(tally.motif, tally, self._graph_for(by_type), graph), self._seen)

    def _graph_for(self, by_type: bool) -> RandomGraph:
        graph = self._random_graph
        return graph.without_types if isinstance(graph, ValuedGraph) and not by_type else graph


def depends_on_sparsity(target: Target, scale: Scale) -> bool:
    """Whether this is a normalised motif that needs some pair to be absent, which is likelier in a sparser network."""
    if not isinstance(target, Motif) or not target.induced or scale is not Scale.NORMALIZED:
        return False
    return target.n_edges < len(layout_of(target).possible_edges())


def thinnable(targets: Sequence[Target], scale: Scale) -> list[Motif]:
    """Those of the targets that must be compared at a common density, and can be."""
    wanted = (motif_of(target) for target in targets if depends_on_sparsity(target, scale))
    return [motif for motif in wanted if supergraphs(motif)]


def motifs_to_count(task: Task) -> list[Motif]:
    """Those that the plan is asked for. The parts of a ratio are counted apart from them."""
    motifs = [target for target in task.targets if isinstance(target, Motif)]
    return [*motifs, *further_motifs(task.thinned, motifs)]


def further_motifs(thinned: Collection[Motif], asked: Collection[Target]) -> list[Motif]:
    """What must be counted to thin some motifs, beyond what was asked for: the graphs that hold them."""
    holders = (Motif(holder.motif, induced=True) for motif in thinned for holder in supergraphs(motif) or ())
    return [motif for motif in dict.fromkeys(holders) if motif not in asked]


def is_single_edge(target: Any) -> bool:
    if not isinstance(target, Motif) or target.n_nodes > 2 or marks_of(target).demands or target.types:
        return False
    return not target.directed or skeleton(target) == SINGLE_EDGE[DIRECTED]


def _check_targets(network: Network, task: Task, motifs: list[Motif]) -> None:
    if task.scale is Scale.NORMALIZED and any(map(is_single_edge, motifs)):
        raise ValueError("the normalised edge density is always 1; leave out the edge, or give normalize=False")
    if task.scale is Scale.NORMALIZED and motifs and network.n_edges == 0:
        raise ValueError("a network without edges has no normalised density; give normalize=False")
    if network.weighted:
        check_range(network, task.targets)
    if not motifs and (task.budget.alpha is not None or task.budget.n_tuples is not None):
        raise ValueError(f"{task.targets[0].name} is always counted exactly; leave out alpha and n_tuples")
    for target in task.targets:
        if isinstance(target, Ratio) and network.n_nodes < target.numerator.n_nodes:
            raise ValueError(
                f"{target.name} needs {target.numerator.n_nodes} nodes but the network has only {network.n_nodes}"
            )
    if task.population_size is not None and any(motif.types for motif in motifs):
        raise ValueError("population_size cannot say how many nodes are of each type; use motifs without types")


def check_range(network: Network, targets: Sequence[Target]) -> None:
    """Refuse weights whose product over a copy's edges could overflow or underflow."""
    weights: Any = storage_of(network).values
    largest = max(weights.max(initial=0), -weights.min(initial=0)) or 1.0
    power = max(map(_power_of_the_weights, targets))
    if abs(math.log10(largest)) * power > _MOST_DIGITS:
        raise ValueError(
            f"products of weights as {'large' if largest > 1 else 'small'} as {largest:.1g} leave the range of floats; "
            "change their unit so that they lie nearer 1, or give intensity=True"
        )


def _power_of_the_weights(target: Target) -> float:
    motif = motif_of(target)
    weighting = marks_of(motif).weighting
    return float(motif.n_edges * weighting.power) if weighting else 0.0
