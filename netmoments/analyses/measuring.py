"""The steps that every analysis of densities takes: input -> targets -> statistics -> results."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import _checks
from netmoments._text import quoted
from netmoments.analyses.results import MomentResult
from netmoments.counting.plan import Budget, Counter
from netmoments.counting.tally import Tally, node_sums_of
from netmoments.inference import bootstrap, regime
from netmoments.inference.noise import RandomGraph
from netmoments.inference.printed import PRINTED_METHODS, printed_law
from netmoments.inference.statistics import Density, Quotient, Statistic
from netmoments.motifs import SINGLE_EDGE, Motif, Ratio, Request, Target, most_copies, motif_of
from netmoments.network import (
    DIRECTED,
    UNDIRECTED,
    Network,
    Outline,
    kind_of,
    label_of,
    outline_of,
    sides_of,
    state_shares,
)
from netmoments.readers import network_of
from netmoments.ustat import laws

METHODS = ("auto", "bootstrap", *PRINTED_METHODS)
FIXED_DENSITY = (
    "The edges were chosen by rank, but the interval treats their number as random and the pairs as independent. "
    "It describes the spread between nodes, and is rough; compare_groups needs no such assumption."
)
_FEWEST_RESAMPLES = 39  # with fewer, no resample lies at the end of a 95% interval
_CUBE_ROOT = 3


class Method(NamedTuple):
    """A user's `method`, `smoothing` and `n_resamples`."""

    name: str = "auto"
    smoothing: float = 0.0
    n_resamples: int = 999

    @classmethod
    def checked(cls, name: Any, smoothing: Any, n_resamples: Any) -> "Method":
        resamples = _checks.integer(n_resamples, "n_resamples", _FEWEST_RESAMPLES)
        return cls(_checks.choice(name, "method", METHODS), _checks.smoothing(smoothing), resamples)


def prepare(graph: Any, request: Request, *, with_ratio: bool = False) -> tuple[Network, Sequence[Target]]:
    """The network, of the kind that the motifs call for, and the targets in it."""
    request.kind_for(UNDIRECTED)  # a list that mixes kinds is refused before a long read
    network = network_of(graph, directed=DIRECTED in request.kinds)
    if request.kind_for(kind_of(network)) != kind_of(network):
        note = "directions are dropped for undirected motifs; directed ones, such as 'triads', use them"
        network = network._replace(_states=None, _notes=[*network.notes, note])
    targets = request.targets(kind_of(network), with_ratio=with_ratio)
    if network._fixed_density:
        varying = [target for target in targets if not _is_single_edge(target)]
        if not varying or (len(varying) < len(targets) and any(map(_is_single_edge, request.items or ()))):
            raise ValueError("density= fixed the edge density, so it has no interval or test; leave out the edge")
        return network, varying
    return network, targets


def _is_single_edge(target: Any) -> bool:
    return (
        isinstance(target, Motif) and target.n_nodes == 2 and (not target.directed or target == SINGLE_EDGE[DIRECTED])
    )


def check_one_kind(kinds: Sequence[str]) -> None:
    if len(set(kinds)) > 1:
        raise ValueError(f"the networks are {' and '.join(sorted(set(kinds)))}; read them all in the same way")


def measure(counter: Counter, targets: Sequence[Target], normalize: bool, budget: Budget, seed: int) -> list[Statistic]:
    """Count what the targets need. Transitivity, reciprocity and the normalising edge density are always exact."""
    network, motifs = counter.network, [target for target in targets if isinstance(target, Motif)]
    edge = SINGLE_EDGE[motif_of(targets[0])._layout.kind]
    _check_targets(network, targets, motifs, edge if normalize else None, budget)
    tallies = counter.count(motifs, budget, seed) if motifs else {}
    graph = RandomGraph(sides_of(network), state_shares(network))
    densities: dict[Tally, Density] = {}

    def density(motif: Motif, tally: Tally) -> Density:
        if tally not in densities:
            densities[tally] = Density(motif, tally, graph)
        return densities[tally]

    def statistic(target: Target) -> Statistic:
        if isinstance(target, Ratio):
            top, bottom = (density(part, counter.exact(part)) for part in (target.top, target.bottom))
            return Quotient(target, top, bottom, 1, target.factor, 1.0)
        if not normalize:
            return Density(target, tallies[target], graph)
        top, bottom = density(target, tallies[target]), density(edge, counter.exact(edge))
        return Quotient(target, top, bottom, target.n_edges, most_copies(edge) ** target.n_edges, math.inf)

    return list(map(statistic, targets))


def _check_targets(
    network: Network, targets: Sequence[Target], motifs: list[Motif], divisor: Motif | None, budget: Budget
) -> None:
    if divisor and any(map(_is_single_edge, motifs)):
        raise ValueError("the normalised edge density is always 1; leave out the edge, or give normalize=False")
    if divisor and motifs and network.n_edges == 0:
        raise ValueError("a network without edges has no normalised density; give normalize=False")
    if not motifs and (budget.alpha is not None or budget.n_tuples is not None):
        raise ValueError(f"{targets[0].name} is always counted exactly; leave out alpha and n_tuples")
    for ratio in targets:
        if isinstance(ratio, Ratio) and network.n_nodes < ratio.top.n_nodes:
            raise ValueError(f"{ratio.name} needs {ratio.top.n_nodes} nodes but the network has only {network.n_nodes}")


def results_of(
    statistics: Sequence[Statistic], counter: Counter, method: Method, seed: int, *, keep_network: bool = True
) -> list[MomentResult]:
    found: list[tuple[laws.Law | None, list[str]]]
    if method.name == "bootstrap":
        formulas = [list(map(bootstrap.formula_of, statistics))]
        replicates = bootstrap.resample([counter.network], formulas, method.n_resamples, seed, counter.runner)
        found = [
            bootstrap.bootstrap_law(statistic.estimate, node_sums_of(statistic.terms), own, _CUBE_ROOT)
            for statistic, own in zip(statistics, replicates, strict=True)
        ]
    else:
        found = [(s.law() if method.name == "auto" else printed_law(s, method.name), []) for s in statistics]
    shared = counter, outline_of(counter.network), method, seed, keep_network
    return [
        _result(statistic, law, remarks, *shared) for statistic, (law, remarks) in zip(statistics, found, strict=True)
    ]


def _result(
    statistic: Statistic,
    law: laws.Law | None,
    remarks: list[str],
    counter: Counter,
    outline: Outline,
    method: Method,
    seed: int,
    keep_network: bool,
) -> MomentResult:
    tally, network, target = statistic.tally, counter.network, statistic.target
    if law is None:
        law, remarks = statistic.law(), [f"Method {method.name!r} finds no variance here, so 'auto' is used instead."]
    found = regime.classify(statistic)
    doubts = regime.doubts(statistic, found, method.name, lambda: _hub(statistic, network))
    is_share = isinstance(target, Ratio)
    normalized = isinstance(statistic, Quotient) and not is_share
    is_random = method.smoothing or method.name == "bootstrap" or tally.design not in ("complete", "custom")
    return MomentResult(
        motif=target.name,
        estimate=statistic.estimate,
        standard_error=law.standard_error,
        count=tally.count if tally.sample is None else None,
        estimated_count=tally.estimated_count,
        sampling_error=math.hypot(*tally.sampling_noise()) * tally.n_sets,
        normalized=normalized,
        induced=tally.motif.induced,
        n_tuples=tally.n_tuples,
        design=tally.design,
        seed=seed if is_random else None,
        method=method.name,
        regime=found.name,
        regime_index=found.paper_index,
        variance_ratio=found.ratio,
        explanation=found.explain(),
        warnings=(
            *network.warnings,
            *[FIXED_DENSITY] * network._fixed_density,
            *counter.remarks_on(tally.motif),
            *tally.warnings,
            *remarks,
            *doubts,
        ),
        _law=laws.adjust(law, (0.0, statistic.high), method.smoothing, network.n_nodes, tally.n_tuples, seed),
        _name=target.name + (" normalised" if normalized else "" if is_share else " density"),
        _target=target,
        _spread=statistic.spread,
        _details=(statistic, network) if keep_network else None,
        _outline=outline,
    )


def _hub(statistic: Statistic, network: Network) -> str:
    return quoted(label_of(network, int(np.abs(statistic.effects()).argmax())))
