"""Decides how each motif is counted, and counts it.

A motif is counted in one of three ways:

- *exactly*, by its own formula, by the engine's sums, or by listing its copies (`exact/routes.py`);
- from *connected tuples*, which are drawn along the edges (`sampled/connected.py`);
- from *uniform tuples*, which a design picks without a look at the edges (`sampled/uniform.py`).

A user's `design`, `alpha` or `n_tuples` settles the way. Without them, a motif is counted exactly where that is quick
or cheaper than enough draws, and from connected tuples otherwise. Motifs with weights, signs or types are always
counted exactly. All costs are forecasts in nanoseconds (`patience.py`), so the choice is repeatable.
"""

import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import diagnostics
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.enumeration import PROBES, forecast
from netmoments.counting.exact.routes import (
    Route,
    Summed,
    by_listing,
    copies_of,
    is_for_the_engine,
    list_by_type,
    own_formula,
    route,
    sum_together,
    summing_time,
)
from netmoments.counting.patience import AFFORDABLE, HOPELESS, SECOND, WORTH_A_NOTICE, announce, check_budget, duration
from netmoments.counting.sampled.connected import (
    CONNECTED,
    NANOSECONDS_A_DRAW,
    ConnectedSample,
    ConnectedTally,
)
from netmoments.counting.sampled.drawing import draw_where_cheaper
from netmoments.counting.sampled.uniform import DesignPass, SampledTally, lookup_for
from netmoments.counting.tally import ExactTally, Tally
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif, layout_of, marks_of, triangles_in
from netmoments.motifs.layout import is_connected
from netmoments.motifs.marks import UNMARKED
from netmoments.motifs.values import values_of
from netmoments.network import UNDIRECTED, Network, sides_of
from netmoments.ustat import sums
from netmoments.ustat.designs.choice import budget, design_name, make_design
from netmoments.ustat.designs.kinds import DESIGNS, Design
from netmoments.ustat.designs.two_samples import two_sample_design

# An exact route is taken without a trial of sampling if it costs at most so much:
_INSTANT = 0.02 * SECOND  # for a member of a named set
_QUICK = 2 * SECOND  # for a motif that was asked for by itself
# So are the engine's sums:
_QUICK_SUMS = 15 * SECOND  # for all motifs together
_HURRIED_SUMS = 0.05 * SECOND  # for each motif of a hurried counter, which is about what sampling would take
_MOST_NODES_SELDOM_SAMPLED = 4  # without directions, these need only passes as cheap as that for triangles
_MOST_ROUNDING = 1e-9  # the relative error that is accepted in a sum of weights
_REMEDY_IF_MARKED = "choose a smaller motif, or keep fewer edges"
_REMEDY_IF_SLOW = "design='connected' is quick"
_QUICK_PROBES = 4000  # random descents, for a rough forecast of a listing
_MANY_UNIFORM_TUPLES = 10**9
_NANOSECONDS_A_UNIFORM_TUPLE = 5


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


def is_seldom_sampled(motif: Motif) -> bool:
    """Whether the motif is counted exactly in any network where that is affordable at all."""
    is_small = motif.n_nodes <= _MOST_NODES_SELDOM_SAMPLED and not motif.directed
    return is_small or marks_of(motif) != UNMARKED or bool(own_formula(motif))


def is_surely_summed(given: Budget, n_motifs: int, nanoseconds: float) -> bool:
    """Whether any counter would give so many motifs to the engine, if they cost it at most this much together."""
    is_exact = all(part is None for part in given) or named_design(given) == "complete"
    return is_exact and nanoseconds <= min(_HURRIED_SUMS * n_motifs, _QUICK)


def _remedy_for(motifs: Sequence[Motif], if_unmarked: str) -> str:
    """What to advise of a slow count. Sampling is no remedy for motifs with marks."""
    return if_unmarked if all(marks_of(motif) == UNMARKED for motif in motifs) else _REMEDY_IF_MARKED


def check_sizes(network: Network, motifs: Sequence[Motif]) -> None:
    """Raise an error if a motif has more nodes, rows or columns than the network."""
    sides = sides_of(network)
    nouns = ("nodes",) if len(sides) == 1 else ("rows", "columns")
    fewest = min(sides)
    for motif in motifs:
        if motif.n_nodes <= fewest:
            continue
        for needed, size, noun in zip(layout_of(motif).sizes, sides, nouns, strict=True):
            if size < needed:
                raise ValueError(
                    f"{motif.name} has {needed} {noun} but the network has only {size}; choose a smaller motif"
                )


class MotifCounter:
    """Counts motifs in one network, sharing the passes that they have in common.

    Parameters
    ----------
    network, runner
        What to count in, and the workers to count with.
    in_sets
        The motifs that were asked for only as members of a named set. They take the quickest route.
    normalized
        Whether the noise of sampling is judged against the variance of the normalised density.
    hurried
        Whether this counter is one of hundreds, and so prefers the engine only where it is as quick as sampling.
    graph
        The network's `Graph`, if some of its passes may have been made already.
    """

    def __init__(
        self,
        network: Network,
        runner: Runner,
        *,
        in_sets: Collection[Motif] = (),
        normalized: bool = False,
        hurried: bool = False,
        graph: Graph | None = None,
    ) -> None:
        self.network = network
        self.runner = runner
        self.graph = graph or Graph(network, runner)
        self._in_sets = in_sets
        self._normalized = normalized
        self._hurried = hurried
        self._exact: dict[Motif, ExactTally] = {}
        self._remarks: dict[Motif, list[str]] = {}

    def exact(self, motif: Motif) -> ExactTally:
        """The motif's exact tally, which is made once."""
        if (tally := self._exact.get(motif)) is None:
            tally = self._exact[motif] = ExactTally(self._precise(copies_of(motif, self.graph)))
        return tally

    def _precise(self, copies: Copies) -> Copies:
        """The copies, counted again if rounding may have spoiled the sum of their weights.

        A weight far above the others drowns them in sums that cancel. Listing the copies involves no such sums. Where
        that is too slow or impossible, the count gets a remark, or is refused if nothing is left of it.
        """
        if not copies.rounding or copies.rounding <= _MOST_ROUNDING * float(np.abs(copies.at_nodes).sum()):
            return copies
        motif = copies.motif
        is_listable = is_connected(motif.n_nodes, motif.edges)
        if is_listable and (way := by_listing(motif, self.graph)).nanoseconds <= AFFORDABLE:
            announce(f"weighing every {motif.name}, as the weights lie so far apart,", way.nanoseconds, self.runner)
            return way.kind(motif, self.graph)
        if copies.total <= 0 and not values_of(self.network).has_negative_weights:
            raise ValueError(
                f"the weights lie so far apart that rounding leaves nothing of the sum for {motif.name}, and its "
                "copies cannot be weighed one by one; give intensity=True, or take the logarithms of the weights"
            )
        self._remark(motif, diagnostics.ROUNDED(rounding=copies.rounding))
        return copies

    def remarks_on(self, motif: Motif) -> list[str]:
        """What a user should know of how this motif was counted."""
        return self._remarks.get(motif, [])

    def count(self, motifs: Sequence[Motif], given: Budget, seed: int) -> dict[Motif, Tally]:
        """A tally for each motif, by the design that is `given` or else by the plan's choice."""
        check_sizes(self.network, motifs)
        are_at_hand = all(own_formula(motif) or motif in self.graph.shared for motif in motifs)
        if are_at_hand and all(part is None for part in given):  # there is nothing to choose
            triangles_first = sorted(motifs, key=triangles_in, reverse=True)  # their pass serves the stars too
            return {motif: self.exact(motif) for motif in triangles_first}
        design = named_design(given)
        largest = max(motif.n_nodes for motif in motifs)
        n_tuples = budget(self.network.n_nodes, given.alpha, given.n_tuples, max(largest, 3))
        marked = [motif for motif in motifs if marks_of(motif) != UNMARKED]
        if marked and design not in (None, "complete"):
            raise ValueError(
                "motifs with weights, signs or types are always counted exactly; leave out design, alpha and n_tuples"
            )
        if design is None:
            plain = [motif for motif in motifs if marks_of(motif) == UNMARKED]
            tallies = self._at_any_cost(marked) if marked else {}
            return tallies | (self._as_planned(plain, seed) if plain else {})
        if design == "complete":
            return self._at_any_cost(motifs)
        if design == CONNECTED:
            return self._by_connected_tuples(motifs, n_tuples, seed)
        return self._by_uniform_tuples(motifs, given, design, n_tuples, seed)

    def recount(self, motif: Motif, design: str, n_tuples: int | None, seed: int) -> Tally:
        """Count a motif as it was counted in another network of this size."""
        if design == "complete":
            return self.exact(motif)
        return self.count([motif], Budget(design, None, n_tuples), seed)[motif]

    def _remark(self, motif: Motif, text: str) -> None:
        self._remarks.setdefault(motif, []).append(text)

    def _at_any_cost(self, motifs: Sequence[Motif]) -> dict[Motif, Tally]:
        """Count every motif exactly, unless one would take hopelessly long.

        The engine's motifs are summed together if that is quick, or no slower than their best routes one by one.
        """
        list_by_type(motifs, self.graph)
        together = [motif for motif in motifs if is_for_the_engine(motif) and motif not in self.graph.shared]
        cost = summing_time(together, self.graph)
        if cost <= _QUICK or cost <= min(HOPELESS, sum(route(motif, self.graph).nanoseconds for motif in together)):
            self._sum_with_notice(together, cost)
        routes = {motif: route(motif, self.graph) for motif in motifs if motif not in self.graph.shared}
        for motif, way in routes.items():
            if way.nanoseconds > HOPELESS:
                remedy = _remedy_for([motif], "leave out design='complete' to sample it")
                raise ValueError(
                    f"counting every {motif.name} would take about {duration(way.nanoseconds)} of one core; {remedy}"
                )
        for motif, way in routes.items():
            self._count_with_notice(motif, way)
        return {motif: self.exact(motif) for motif in motifs}

    def _count_with_notice(self, motif: Motif, way: Route, remedy: str = _REMEDY_IF_SLOW) -> None:
        """Count one motif by this route. The graph keeps the count, for `exact` to find."""
        announce(f"counting every {motif.name}", way.nanoseconds, self.runner, _remedy_for([motif], remedy))
        copies_of(motif, self.graph, way.kind)

    def _sum_with_notice(self, motifs: Sequence[Motif], cost: float, remedy: str = _REMEDY_IF_SLOW) -> None:
        """Count motifs together in the engine. The graph keeps the counts, for `exact` to find."""
        what = motifs[0].name if len(motifs) == 1 else "copy"
        announce(f"counting every {what}", cost, self.runner, _remedy_for(motifs, remedy))
        sum_together(motifs, self.graph)

    def _as_planned(self, motifs: Sequence[Motif], seed: int) -> dict[Motif, Tally]:
        """The default: count exactly what is quick, and let sampling compete for the rest."""
        self._sum_those_that_are_quick(list(filter(is_for_the_engine, motifs)))
        slow: dict[Motif, Route] = {}
        for motif in motifs:
            if motif in self.graph.shared:  # it has been counted
                continue
            way = route(motif, self.graph, _QUICK_PROBES if motif in self._in_sets else PROBES)
            if self._is_taken_outright(motif, way):
                self._count_with_notice(motif, way)
            else:
                slow[motif] = way
        sampled = self._by_cheaper_routes(slow, seed)
        return {motif: sampled.get(motif) or self.exact(motif) for motif in motifs}

    def _sum_those_that_are_quick(self, motifs: Sequence[Motif]) -> None:
        """Let the engine count all the motifs if that is quick, and otherwise those that are quick alone.

        The members of a set share the time between them. A motif that is seldom sampled may take all that is
        affordable.
        """
        limit = _HURRIED_SUMS * len(motifs) if self._hurried else _QUICK_SUMS
        if (cost := summing_time(motifs, self.graph)) > limit:
            limits = {motif: limit / len(motifs) if motif in self._in_sets else limit for motif in motifs}
            limits |= dict.fromkeys(filter(is_seldom_sampled, motifs), AFFORDABLE)
            motifs = [motif for motif in motifs if summing_time([motif], self.graph) <= limits[motif]]
            cost = summing_time(motifs, self.graph)
        self._sum_with_notice(motifs, cost)

    def _is_taken_outright(self, motif: Motif, way: Route) -> bool:
        """Whether to take this exact route without a trial of sampling."""
        if motif in self._in_sets:
            return way.nanoseconds <= _INSTANT
        return way.nanoseconds <= _QUICK or self._is_promised_exact(motif)

    def _by_connected_tuples(self, motifs: Sequence[Motif], n_draws: int | None, seed: int) -> dict[Motif, Tally]:
        """design="connected". Motifs of two nodes, and those that are not connected, are counted exactly."""
        drawn = [motif for motif in motifs if motif.n_nodes > 2 and is_connected(motif.n_nodes, motif.edges)]
        if n_draws is None:  # a motif that the draws hardly ever hit is counted after all, if that is quicker
            routes = {motif: route(motif, self.graph, _QUICK_PROBES) for motif in drawn}
            dearer = {motif: way._replace(nanoseconds=max(way.nanoseconds, _QUICK)) for motif, way in routes.items()}
            sampled = self._by_cheaper_routes(dearer, seed, prefers_draws=True)
        else:
            check_budget(n_draws * len(drawn), NANOSECONDS_A_DRAW, self.runner.width)
            sampled = {motif: self._with_draws(motif, n_draws, seed) for motif in drawn}
        return {motif: sampled.get(motif) or self.exact(motif) for motif in motifs}

    def _with_draws(self, motif: Motif, n_draws: int, seed: int) -> Tally:
        sample = ConnectedSample(motif, self.graph, seed)
        sample.draw_up_to(n_draws)
        return ConnectedTally(sample)

    def _by_cheaper_routes(
        self, routes: dict[Motif, Route], seed: int, prefers_draws: bool = False
    ) -> dict[Motif, Tally]:
        """Sample each motif, unless its exact route turns out cheaper. Returns those that are sampled."""
        costs = {motif: way.nanoseconds for motif, way in routes.items()}
        budgeters = draw_where_cheaper(
            costs, self._in_sets, self.graph, seed, normalized=self._normalized, prefers_draws=prefers_draws
        )
        sampled: dict[Motif, Tally] = {}
        for budgeter in budgeters:
            sampled[budgeter.sample.motif] = ConnectedTally(budgeter.sample)
            if not budgeter.is_satisfied():
                self._remark(budgeter.sample.motif, budgeter.shortfall())
        remedy = "give n_tuples to sample it all the same" if prefers_draws else _REMEDY_IF_SLOW
        self._count_exactly({motif: way for motif, way in routes.items() if motif not in sampled}, remedy)
        return sampled

    def _count_exactly(self, routes: dict[Motif, Route], remedy: str) -> None:
        """Count each motif by its route. Those whose route is the engine go together."""
        summed = [motif for motif, way in routes.items() if way.kind is Summed]
        self._sum_with_notice(summed, summing_time(summed, self.graph), remedy)
        for motif, way in routes.items():
            if motif not in summed:
                self._count_with_notice(motif, way, remedy)

    def _is_promised_exact(self, motif: Motif) -> bool:
        """The rule by which version 1.0 listed a motif. Programs rely on those counts being exact, so it stays.

        It compares that version's cost of listing with its cost of enough uniform tuples.
        """
        if motif.induced or layout_of(motif).kind != UNDIRECTED:
            return False
        (steps, copies) = forecast(motif, self.graph)
        triangles_a_copy = len(triangles_in(motif))
        all_triangles = self.graph.around.triangles.sum() / 3 if triangles_a_copy else 0.0
        nanoseconds_a_step = 60
        nanoseconds_a_tuple = 40
        steps_a_triangle = 5
        hits_needed = 30
        hits_wanted = 10_000
        most_tuples = 5e8
        cost = nanoseconds_a_step * (steps + copies * triangles_a_copy + steps_a_triangle * all_triangles)
        rate = self._uniform_hit_rate(motif, copies)
        if rate * most_tuples < hits_needed:
            return cost <= AFFORDABLE
        return cost <= max(WORTH_A_NOTICE, nanoseconds_a_tuple * min(hits_wanted / rate, most_tuples))

    def _uniform_hit_rate(self, motif: Motif, copies: float) -> float:
        """A rough chance that a uniform tuple holds a copy.

        A tuple that holds any has between 1 and r! / automorphisms copies. The density is divided by the geometric mean
        of those two.
        """
        density = copies / math.prod(map(math.comb, sides_of(self.network), layout_of(motif).sizes))
        return density / math.sqrt(math.factorial(motif.n_nodes) / motif.n_automorphisms)

    def _by_uniform_tuples(
        self, motifs: Sequence[Motif], given: Budget, name: str, asked: int | None, seed: int
    ) -> dict[Motif, Tally]:
        """Sample by the design of this `name`, with `asked` tuples. Motifs of one size share a pass over it."""
        if name == "custom" and len({layout_of(motif) for motif in motifs}) > 1:
            raise ValueError("an array of tuples fits motifs of one size only; choose motifs of that size")
        groups: dict[tuple[int, ...], list[Motif]] = {}
        for motif in motifs:
            n_sets = math.prod(map(math.comb, sides_of(self.network), layout_of(motif).sizes))
            takes_all_tuples = name not in ("random", "stratified") and (asked or 0) >= n_sets
            if takes_all_tuples or (given.alpha is not None and given.alpha > motif.n_nodes):
                self._remark(motif, "The budget asks for all tuples or more, so the count is exact.")
            else:
                groups.setdefault(layout_of(motif).sizes, []).append(motif)
        designs = [self._uniform_design(given.design, name, group, asked, seed) for group in groups.values()]
        tallies: dict[Motif, Tally] = {}
        if designs:
            adjacency = lookup_for(self.network)
            for design, group in zip(designs, groups.values(), strict=True):
                design_pass = DesignPass(adjacency, design, group, self.runner)
                tallies |= {motif: SampledTally(motif, design_pass) for motif in group}
        return {motif: tallies.get(motif) or self.exact(motif) for motif in motifs}

    def _uniform_design(self, given: Any, name: str, motifs: list[Motif], asked: int | None, seed: int) -> Design:
        """The design for motifs of one size. One that would take too long, or find nothing, is refused."""
        samples = tuple(map(sums.Sample, sides_of(self.network), layout_of(motifs[0]).sizes))
        if len(samples) == 1:
            design = make_design("random" if given is None else given, *samples[0], n_tuples=asked, rng=seed)
        else:
            design = two_sample_design(name, samples, asked, seed)
        if design.n_tuples > _MANY_UNIFORM_TUPLES and all(self._would_miss(motif, design) for motif in motifs):
            raise ValueError(
                f"{design.n_tuples:.1e} sampled tuples would take long and almost surely miss every "
                f"{motifs[0].name} of this sparse network; leave out alpha and n_tuples"
            )
        check_budget(design.n_tuples, _NANOSECONDS_A_UNIFORM_TUPLE, self.runner.width)
        return design

    def _would_miss(self, motif: Motif, design: Design) -> bool:
        """Whether the design's tuples are expected to hold less than one copy."""
        if not is_connected(motif.n_nodes, motif.edges):
            return False
        return self._uniform_hit_rate(motif, forecast(motif, self.graph).copies) * design.n_tuples < 1
