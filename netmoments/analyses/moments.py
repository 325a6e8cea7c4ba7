"""Motif densities, normalised densities and transitivity of one network, with intervals."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._text import quoted
from netmoments._types import Seed
from netmoments.analyses.results import MomentResult, Report
from netmoments.counting.plan import Counter
from netmoments.counting.tally import Tally, node_sums_of
from netmoments.execution.runner import Runner
from netmoments.inference import regime
from netmoments.inference.statistics import METHODS, Density, Quotient, Statistic
from netmoments.motifs import TRANSITIVITY, Motif, Target, as_targets, default_motifs
from netmoments.network import Network, label_of
from netmoments.readers import network_of
from netmoments.ustat import laws

_EDGE, _VSHAPE, _TRIANGLE = map(Motif, ("edge", "vshape", "triangle"))


@shared_parameters
def estimate(
    graph: Any,
    motif: Any,
    *,
    normalize: bool = False,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> MomentResult:
    """Estimate a motif's density: its mean number of copies on a set of as many nodes.

    Copies are not induced, so a triangle holds three V-shapes. The interval is about the
    population that the nodes were drawn from. With no copies, or no variation, the result is a
    Poisson-type bound with a warning.

    Parameters
    ----------
    {graph}
    motif
        A name, a list of edges or a small graph: anything that `Motif` takes.
    {normalize}
    {motif_budget}
    {motif_method}
    {smoothing}
    {rng}
    {running}

    Examples
    --------
    >>> import networkx as nx
    >>> result = estimate(nx.les_miserables_graph(), "triangle")
    >>> result.count, round(result.estimate, 4)
    (467, 0.0064)
    """
    options = {"alpha": alpha, "n_tuples": n_tuples, "design": design, "method": method, "smoothing": smoothing}
    running = {"rng": rng, "workers": workers, "executor": executor, "progress": progress}
    targets = as_targets(motif if motif is not None else [])
    if len(targets) > 1:
        raise ValueError("estimate takes one motif; use analyze for several")
    return next(iter(analyze(graph, targets, normalize=normalize, **options, **running).values()))


@shared_parameters
def analyze(
    graph: Any,
    motifs: Any = None,
    *,
    normalize: bool = False,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    smoothing: float = 0.0,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Report:
    """Estimate the densities of several motifs in shared passes, as `estimate` does for one.

    Parameters
    ----------
    {graph}
    motifs
        A list of motifs, which may hold `"transitivity"`. The default is the edge, V-shape,
        triangle, three-star and out-triangle; `normalize` leaves out the edge, which would be 1.
    {normalize}
    {motif_budget}
    {motif_method}
    {smoothing}
    {rng}
    {running}

    Examples
    --------
    >>> import networkx as nx
    >>> report = analyze(nx.karate_club_graph())
    >>> [result.count for result in report.values()]
    [78, 528, 45, 1764, 924]
    """
    _checks.choice(method, "method", METHODS)
    smoothing, seed = _checks.smoothing(smoothing), _checks.seed(rng)
    targets = default_motifs(normalize) if motifs is None else as_targets(motifs)
    counter = Counter(network_of(graph), Runner(workers, executor, progress))
    statistics = measure(counter, targets, normalize, design, alpha, n_tuples, seed)
    return Report({s.name: conclude(s, method, smoothing, seed, counter.remarks_on(s.tally.motif)) for s in statistics})


@shared_parameters
def transitivity(
    graph: Any, *, method: str = "auto", workers: int | None = None, executor: Any = None, progress: bool | None = None
) -> MomentResult:
    """Three times the triangles over the V-shapes: the chance that two neighbours of a node are linked.

    Without V-shapes it is 0, as in networkx, with an interval from 0 to 1.

    Parameters
    ----------
    {graph}
    {motif_method}
    {running}

    Examples
    --------
    >>> import networkx as nx
    >>> round(transitivity(nx.karate_club_graph()).estimate, 4)
    0.2557
    """
    return estimate(graph, TRANSITIVITY, method=method, workers=workers, executor=executor, progress=progress)


def measure(
    counter: Counter,
    targets: Sequence[Target],
    normalize: bool,
    design: Any,
    alpha: float | None,
    n_tuples: int | None,
    seed: int,
) -> list[Statistic]:
    """Count what the targets need. Transitivity and the normalising edge density are always exact."""
    network, motifs = counter.network, [target for target in targets if isinstance(target, Motif)]
    if normalize and _EDGE in motifs:
        raise ValueError("the normalised edge density is always 1; leave out the edge, or give normalize=False")
    if normalize and motifs and network.n_edges == 0:
        raise ValueError("a network without edges has no normalised density; give normalize=False")
    if not motifs and (alpha is not None or n_tuples is not None):
        raise ValueError("transitivity is always counted exactly; leave out alpha and n_tuples")
    if len(motifs) < len(targets) and network.n_nodes < 3:
        raise ValueError(f"transitivity needs 3 nodes but the network has only {network.n_nodes}")
    tallies = counter.count(motifs, design, alpha, n_tuples, seed) if motifs else {}
    densities: dict[Tally, Density] = {}

    def density(tally: Tally) -> Density:
        return densities.setdefault(tally, Density(tally, network, counter.runner))

    def statistic(target: Target) -> Statistic:
        if not isinstance(target, Motif):
            return Quotient(target, density(counter.exact(_TRIANGLE)), density(counter.exact(_VSHAPE)), 1, 3.0, 1.0)
        if normalize:
            edges = density(counter.exact(_EDGE))
            return Quotient(target.name, density(tallies[target]), edges, target.n_edges, 1.0, math.inf)
        return density(tallies[target])

    statistics = list(map(statistic, targets))
    counter.share_out(lambda item: item.sums, statistics, motifs)
    return statistics


def conclude(statistic: Statistic, method: str, smoothing: float, seed: int, remarks: list[str]) -> MomentResult:
    tally, network, sums = statistic.tally, statistic.network, statistic.sums
    law, fallback = statistic.law(method)
    found = regime.classify(sums, statistic.index)
    doubts = regime.doubts(sums, found, method, tally.count, bool(tally.design), lambda: _hub(statistic, network))
    normalized = isinstance(statistic, Quotient) and statistic.name != TRANSITIVITY
    return MomentResult(
        motif=statistic.name,
        estimate=statistic.estimate,
        standard_error=law.standard_error,
        count=None if tally.design else tally.count,
        normalized=normalized,
        n_tuples=tally.n_tuples,
        design=tally.design.name if tally.design else "complete",
        seed=seed if smoothing or (tally.design and tally.design.name != "custom") else None,
        method=method,
        regime=found.name,
        regime_index=found.paper_index,
        variance_ratio=found.ratio,
        explanation=found.explain(),
        warnings=(*network.warnings, *remarks, *(tally.design.warnings if tally.design else ()), *fallback, *doubts),
        _law=laws.adjust(law, (0.0, statistic.high), smoothing, network.n_nodes, tally.n_tuples, seed),
        _name=statistic.name + (" normalised" if normalized else "" if statistic.name == TRANSITIVITY else " density"),
        _terms=statistic.terms,
        _network=network,
    )


def _hub(statistic: Statistic, network: Network) -> str:
    return quoted(label_of(network, int(np.abs(node_sums_of(statistic.terms)).argmax())))
