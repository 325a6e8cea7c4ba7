"""Decides how each motif is counted, and counts it.

Costs are in nanoseconds of one core. They are forecast from the graph and never timed, so that the
choice is the same on every machine.
"""

import math
import warnings
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.enumeration import NANOSECONDS_A_STEP, Enumerated, forecast
from netmoments.counting.exact.routes import copies_of, route
from netmoments.counting.sampled import connected
from netmoments.counting.sampled.connected import CONNECTED, Budgeter, ConnectedSample, ConnectedTally
from netmoments.counting.sampled.uniform import Sample, SampledTally, lookup_for
from netmoments.counting.tally import ExactTally, Tally
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif, triangles_in
from netmoments.motifs.layout import is_connected
from netmoments.network import UNDIRECTED, Network, sides_of
from netmoments.ustat import sums
from netmoments.ustat.designs.choice import budget, design_name, make_design
from netmoments.ustat.designs.kinds import DESIGNS, Design
from netmoments.ustat.designs.two_samples import two_sample_design

_SECOND = 1e9
# Listing is chosen outright if it costs this much: for a motif of a named set, and for one asked for by itself.
_INSTANT, _QUICK = 0.02 * _SECOND, 2 * _SECOND
_WORTH_A_NOTICE, _AFFORDABLE, _HOPELESS = 10 * _SECOND, 300 * _SECOND, 10_000 * _SECOND
_QUICK_PROBES = 4000
_MANY_UNIFORM_TUPLES = 10**9


class Budget(NamedTuple):
    """A user's `design`, `alpha` and `n_tuples`."""

    design: Any = None
    alpha: float | None = None
    n_tuples: int | None = None


def named_design(given: Budget) -> str | None:
    """Check that design and budget agree, and name the design. None leaves the choice to the plan."""
    if isinstance(given.design, str) and given.design.lower() == CONNECTED:
        design_name(None, given.alpha, given.n_tuples)
        return CONNECTED
    return design_name(*given, choices=(*DESIGNS, CONNECTED))


class Counter:
    """Counts motifs in one network, sharing the passes that they have in common.

    Motifs `in_sets` were asked for as members of a named set, and take the quickest route. With
    `normalized`, sampling is judged against the variance of the normalised density.
    """

    def __init__(
        self, network: Network, runner: Runner, *, in_sets: Collection[Motif] = (), normalized: bool = False
    ) -> None:
        self.network, self.runner, self.graph = network, runner, Graph(network, runner)
        self._in_sets, self._normalized = in_sets, normalized
        self._exact: dict[Motif, ExactTally] = {}
        self._remarks: dict[Motif, list[str]] = {}

    def exact(self, motif: Motif) -> ExactTally:
        if motif not in self._exact:
            self._exact[motif] = ExactTally(copies_of(motif, self.graph))
        return self._exact[motif]

    def remarks_on(self, motif: Motif) -> list[str]:
        return self._remarks.get(motif, [])

    def count(self, motifs: Sequence[Motif], given: Budget, seed: int) -> dict[Motif, Tally]:
        self._check_sizes(motifs)
        name, largest = named_design(given), max(motif.n_nodes for motif in motifs)
        asked = budget(self.network.n_nodes, given.alpha, given.n_tuples, max(largest, 3))
        if name is None:
            return {motif: self._as_planned(motif, seed) for motif in motifs}
        if name == "complete":
            return {motif: self._at_any_cost(motif) for motif in motifs}
        if name == CONNECTED:
            return {motif: self._by_connected_tuples(motif, asked, seed) for motif in motifs}
        return self._by_uniform_tuples(motifs, given, name, asked, seed)

    def recount(self, motif: Motif, design: str, n_tuples: int | None, seed: int) -> Tally:
        """Count a motif as it was counted in another network of this size."""
        if design == "complete":
            return self.exact(motif)
        return self.count([motif], Budget(design, None, n_tuples), seed)[motif]

    def _check_sizes(self, motifs: Sequence[Motif]) -> None:
        sides = sides_of(self.network)
        nouns = ("nodes",) if len(sides) == 1 else ("rows", "columns")
        for motif in motifs:
            for needed, size, noun in zip(motif._layout.sizes, sides, nouns, strict=True):
                if size < needed:
                    raise ValueError(
                        f"{motif.name} has {needed} {noun} but the network has only {size}; choose a smaller motif"
                    )

    def _remark(self, motif: Motif, text: str) -> None:
        self._remarks.setdefault(motif, []).append(text)

    def _at_any_cost(self, motif: Motif) -> Tally:
        if (cost := route(motif).nanoseconds(motif, self.graph)) > _HOPELESS:
            raise ValueError(
                f"counting every {motif.name} would take about {cost / _SECOND / 60:,.0f} minutes of one core; "
                "leave out design='complete' to sample it"
            )
        return self._exact_with_notice(motif, cost)

    def _exact_with_notice(self, motif: Motif, cost: float) -> Tally:
        seconds = cost / _SECOND / self.runner.width
        if seconds * _SECOND > _WORTH_A_NOTICE:
            notice = f"counting every {motif.name} will take about {seconds:,.0f} seconds; design='connected' is quick"
            warnings.warn(notice, UserWarning, stacklevel=2)
        return self.exact(motif)

    def _as_planned(self, motif: Motif, seed: int) -> Tally:
        if route(motif) is not Enumerated:
            cost = route(motif).nanoseconds(motif, self.graph)
            if cost <= _AFFORDABLE:
                return self._exact_with_notice(motif, cost)
        elif motif in self._in_sets:
            cost = NANOSECONDS_A_STEP * forecast(motif, self.graph, _QUICK_PROBES).steps
            if cost <= _INSTANT:
                return self.exact(motif)
        else:
            steps, copies = forecast(motif, self.graph)
            cost = NANOSECONDS_A_STEP * steps
            if cost <= _QUICK or self._is_promised_exact(motif, steps, copies):
                return self._exact_with_notice(motif, cost)
        return self._by_cheaper_route(motif, cost, seed)

    def _by_cheaper_route(self, motif: Motif, exact_cost: float, seed: int) -> Tally:
        """Sample for as long as the draws that are still needed look cheaper than counting exactly."""
        sample = ConnectedSample(motif, self.graph, seed)
        budgeter, as_dear = Budgeter(sample, self._normalized), exact_cost / connected.NANOSECONDS_A_DRAW
        if not budgeter.draw_enough(give_up_at=as_dear if exact_cost <= _AFFORDABLE else math.inf):
            if exact_cost <= _AFFORDABLE:
                return self._exact_with_notice(motif, exact_cost)
            self._remark_on_few_hits(sample)
        return ConnectedTally(sample)

    def _by_connected_tuples(self, motif: Motif, n_draws: int | None, seed: int) -> Tally:
        if motif.n_nodes == 2 or not is_connected(motif.n_nodes, motif.edges):
            return self.exact(motif)
        if n_draws is None:  # a motif that the draws hardly ever hit is listed after all, if that is quicker
            cost = NANOSECONDS_A_STEP * forecast(motif, self.graph, _QUICK_PROBES).steps
            return self._by_cheaper_route(motif, max(cost, _QUICK), seed)
        sample = ConnectedSample(motif, self.graph, seed)
        sample.draw_up_to(n_draws)
        return ConnectedTally(sample)

    def _remark_on_few_hits(self, sample: ConnectedSample) -> None:
        self._remark(
            sample.motif,
            f"Only {sample.hits:,} of {sample.n_draws:,} draws hit a copy, so sampling may add more than "
            f"{connected.MOST_ADDED:.0%} to the variance. The interval allows for that; a larger n_tuples with "
            "design='connected' narrows it.",
        )

    def _is_promised_exact(self, motif: Motif, steps: float, copies: float) -> bool:
        """The rule by which version 1.0 listed a motif. Programs rely on those counts being exact, so it stays."""
        if motif.induced or motif._layout.kind != UNDIRECTED:
            return False
        triangles = len(triangles_in(motif))
        all_triangles = self.graph.around.triangles.sum() / 3 if triangles else 0.0
        nanoseconds_a_step, nanoseconds_a_tuple, steps_a_triangle = 60, 40, 5
        hits_needed, hits_wanted, most_tuples = 30, 10_000, 5e8
        cost = nanoseconds_a_step * (steps + copies * triangles + steps_a_triangle * all_triangles)
        rate = self._uniform_hit_rate(motif, copies)
        if rate * most_tuples < hits_needed:
            return cost <= _AFFORDABLE
        return cost <= max(_WORTH_A_NOTICE, nanoseconds_a_tuple * min(hits_wanted / rate, most_tuples))

    def _uniform_hit_rate(self, motif: Motif, copies: float) -> float:
        """About how many uniform tuples in one hold the motif."""
        density = copies / math.prod(map(math.comb, sides_of(self.network), motif._layout.sizes))
        return density / math.sqrt(math.factorial(motif.n_nodes) / motif.n_automorphisms)

    def _by_uniform_tuples(
        self, motifs: Sequence[Motif], given: Budget, name: str, asked: int | None, seed: int
    ) -> dict[Motif, Tally]:
        if name == "custom" and len({motif._layout for motif in motifs}) > 1:
            raise ValueError("an array of tuples fits motifs of one size only; choose motifs of that size")
        groups: dict[tuple[int, ...], list[Motif]] = {}
        for motif in motifs:
            n_sets = math.prod(map(math.comb, sides_of(self.network), motif._layout.sizes))
            exhausts = name not in ("random", "stratified") and (asked or 0) >= n_sets
            if exhausts or (given.alpha is not None and given.alpha > motif.n_nodes):
                self._remark(motif, "The budget asks for all tuples or more, so the count is exact.")
            else:
                groups.setdefault(motif._layout.sizes, []).append(motif)
        designs = [self._uniform_design(given.design, name, group, asked, seed) for group in groups.values()]
        tallies: dict[Motif, Tally] = {}
        if designs:
            adjacency = lookup_for(self.network)
            for design, group in zip(designs, groups.values(), strict=True):
                sample = Sample(adjacency, design, group, self.runner)
                tallies |= {motif: SampledTally(motif, sample) for motif in group}
        return {motif: tallies.get(motif) or self.exact(motif) for motif in motifs}

    def _uniform_design(self, given: Any, name: str, motifs: list[Motif], asked: int | None, seed: int) -> Design:
        samples = tuple(map(sums.Sample, sides_of(self.network), motifs[0]._layout.sizes))
        if len(samples) == 1:
            design = make_design("random" if given is None else given, *samples[0], n_tuples=asked, rng=seed)
        else:
            design = two_sample_design(name, samples, asked, seed)
        if design.n_tuples > _MANY_UNIFORM_TUPLES and all(self._would_miss(motif, design) for motif in motifs):
            raise ValueError(
                f"{design.n_tuples:.1e} sampled tuples would take long and almost surely miss every "
                f"{motifs[0].name} of this sparse network; leave out alpha and n_tuples"
            )
        return design

    def _would_miss(self, motif: Motif, design: Design) -> bool:
        if not is_connected(motif.n_nodes, motif.edges):
            return False
        return self._uniform_hit_rate(motif, forecast(motif, self.graph).copies) * design.n_tuples < 1
