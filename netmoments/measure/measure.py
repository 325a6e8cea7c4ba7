"""A network and a task -> its `Measurement`. This is the only place that joins counts with inference."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from netmoments import diagnostics
from netmoments._random import child_seed
from netmoments.counting.exact.copies import Graph
from netmoments.counting.tally import node_sums_of
from netmoments.execution.runner import Runner
from netmoments.inference import bootstrap, printed, regime
from netmoments.inference.curvature.quadratic import curved
from netmoments.inference.differences import comparable
from netmoments.inference.population import warnings_about_the_sample
from netmoments.inference.statistics import Statistic
from netmoments.measure.densities import Densities
from netmoments.measure.measurement import Details, Measurement, Moment, Setting
from netmoments.measure.options import Method, Task
from netmoments.measure.plain import hub_of, plain_measurement
from netmoments.motifs import Ratio, marks_of
from netmoments.network import Network, outline_of, storage_of
from netmoments.ustat import laws

_CUBE_ROOT = 3
_MISSING_TIES = (
    "Nodes with missing ties were dropped. Unless they are missing by pure chance, the rest are no random sample."
)


class _Inferred(NamedTuple):
    law: laws.Law | None  # None if the method finds no variance
    warnings: Sequence[str] = ()


def measure(network: Network, task: Task, seed: int, runner: Runner) -> Measurement:
    """It keeps the network, for what a user may ask of single nodes."""
    graph = Graph(network, runner)
    if plain := plain_measurement(graph, task, keep_network=True):
        return plain
    counts = Densities(graph, task, seed)
    moments = moments_of(counts, counts.statistics(), task.method, seed)
    return Measurement(moments[0].setting.outline, _by_name(moments))


def measure_one_of_many(graph: Graph, task: Task, seed_of_all: int, number: int, *, for_pairs: bool) -> Measurement:
    """It lets the network go, and keeps what comparisons need. Tests of pairs need a thinned motif's laws too."""
    if plain := plain_measurement(graph, task, keep_network=False):
        return plain
    seed = child_seed(seed_of_all, number)
    counts = Densities(graph, task, seed)
    statistics = counts.statistics()
    moments = moments_of(counts, statistics, task.method, seed, keep_network=False)
    thinnable = {
        motif.name: comparable.thinnable(counts.thinning(motif), with_laws=for_pairs) for motif in task.thinned
    }
    unbiased = {statistic.target.name: comparable.without_bias(statistic) for statistic in statistics}
    return Measurement(moments[0].setting.outline, _by_name(moments), thinnable, unbiased)


def count(network: Network, task: Task, seed: int, runner: Runner) -> Densities:
    """The first half of `measure`, for a caller that needs the statistics themselves. `moments_of` is the second."""
    return Densities(Graph(network, runner), task, seed)


def moments_of(
    counts: Densities, statistics: Sequence[Statistic], method: Method, seed: int, *, keep_network: bool = True
) -> list[Moment]:
    maker = _MomentMaker(counts, method, seed, keep_network)
    all_inferred = _laws_of(statistics, counts, method, seed)
    return [maker.moment(statistic, inferred) for statistic, inferred in zip(statistics, all_inferred, strict=True)]


def _by_name(moments: Sequence[Moment]) -> dict[str, Moment]:
    return {moment.target.name: moment for moment in moments}


def _laws_of(statistics: Sequence[Statistic], counts: Densities, method: Method, seed: int) -> list[_Inferred]:
    if counts.population:
        return [_Inferred(counts.population.law(statistic)) for statistic in statistics]
    if method.name == "auto":
        return [_Inferred(statistic.law()) for statistic in statistics]
    if method.name == "bootstrap":
        counter = counts.counter
        formulas = list(map(bootstrap.formula_of, statistics))
        replicates = bootstrap.resample([counter.network], [formulas], method.n_resamples, seed, counter.runner)
        return list(map(_bootstrap_law, statistics, replicates))
    if any(marks_of(statistic.tally.motif).has_untyped_nodes for statistic in statistics):
        raise ValueError(f"method={method.name!r} has no formula for nodes of any type; give 'auto' or 'bootstrap'")
    as_printed = [printed.printed_law(statistic, method.name) for statistic in statistics]
    return [_Inferred(law, printed.warnings_about(law)) for law in as_printed]


def _bootstrap_law(statistic: Statistic, replicates: bootstrap.Replicates) -> _Inferred:
    """A statistic that cannot be negative is studentised on the scale of its cube root.

    Resamples centre on the sample's shares of the blocks, so near a balance they miss the curvature too.
    """
    root = 1 if statistic.low else _CUBE_ROOT
    law, warnings = bootstrap.bootstrap_law(statistic.estimate, node_sums_of(statistic.terms), replicates, root)
    return _Inferred(law and curved(law, statistic.quadratic, may_narrow=False), warnings)


class _MomentMaker:
    """Holds what all the moments of one network share."""

    def __init__(self, counts: Densities, method: Method, seed: int, keep_network: bool) -> None:
        self._counts = counts
        self._method = method
        self._seed = seed
        self._keeps_network = keep_network
        self._network = network = counts.counter.network
        outline = outline_of(network)
        self._about_edges = *outline.warnings, *outline.warnings_about_edges
        self._about_sample: list[str] = []
        population_size: int | tuple[int, ...] | None = None
        self._is_partial = not outline.seen.is_whole
        may_lack_nodes = counts.population is not None or outline.seen.edge_chance < 1
        if may_lack_nodes and not outline.seen.is_by_pair:  # a sample that was taken in reading keeps every node
            self._about_sample += warnings_about_the_sample(network)
        if whole := counts.population:
            population_size = whole.sides if network.two_mode else whole.sides[0]
            if diagnostics.has_kind(storage_of(network).notes, diagnostics.NODES_DROPPED):
                self._about_sample.append(_MISSING_TIES)
        self._setting = Setting(outline, counts.task.scale, counts.task.intensity, method.name, population_size)

    def moment(self, statistic: Statistic, inferred: _Inferred) -> Moment:
        method = self._method
        network = self._network
        tally = statistic.tally
        whole = self._counts.population
        law, about_law = inferred
        if law is None:
            law = statistic.law()
            about_law = [f"Method {method.name!r} finds no variance here, so 'auto' is used instead."]
        low, high = self._counts.range_of(statistic)
        is_certain = bool(whole) and low == high
        is_exact = tally.sample is None
        is_random = method.smoothing or method.name == "bootstrap" or tally.design not in ("complete", "custom")
        n_copies, estimated_count = _copies_in(statistic)
        summary = statistic.summary()
        summary = summary._replace(estimate=min(max(summary.estimate, low), high)) if self._is_partial else summary
        if method.name not in printed.PRINTED_METHODS:  # which make no allowance for blocks
            summary = summary._replace(quadratic=statistic.quadratic)
        of_the_first_count = next(filter(None, (part.warnings for _, part in statistic.terms)), ())
        about_count = *self._counts.counter.remarks_on(tally.motif), *of_the_first_count
        about_sample = () if is_certain else self._about_sample
        return Moment(
            target=statistic.target,
            setting=self._setting,
            summary=summary,
            law=laws.adjust(law, (low, high), method.smoothing, network.n_nodes, tally.n_tuples, self._seed),
            standard_error=law.standard_error,
            count=n_copies if is_exact else None,
            estimated_count=estimated_count,
            remarks=(*self._about_edges, *about_count, *about_law, *about_sample),
            hub=hub_of(statistic.effects(), network) if regime.has_a_hub(summary) else None,
            kept=Details(statistic, network) if self._keeps_network else None,
            sampling_error=0.0 if is_exact else math.hypot(*tally.sampling_noise()) * tally.n_sets,
            design=tally.design,
            seed=self._seed if is_random else None,
            law_of_copies=self._counts.in_population(statistic.target),
            is_certain=is_certain,
            has_all_nodes=whole is not None and whole.seen == whole.sides and self._is_partial,
        )


def _copies_in(statistic: Statistic) -> tuple[int, float]:
    """The `count` and the `estimated_count`. Those of a ratio are of all the motifs in its numerator."""
    if not isinstance(statistic.target, Ratio):
        return statistic.tally.count, statistic.tally.estimated_count
    tallies = [tally for _, tally in statistic.counted().terms]
    return sum(tally.count for tally in tallies), sum(tally.estimated_count for tally in tallies)
