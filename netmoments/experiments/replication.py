"""One replication of a study: draw a network, and apply every method to it."""

import dataclasses
import time
import zlib
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

import graphons
from netmoments._types import Array
from netmoments.analyses.densities import Densities
from netmoments.analyses.measuring import METHODS, Method, results_of
from netmoments.analyses.results import MomentResult
from netmoments.counting.plan import Budget
from netmoments.execution.runner import Runner
from netmoments.experiments import bootstrap
from netmoments.inference.printed import plain_error
from netmoments.inference.regime import MEANINGS
from netmoments.inference.statistics import Statistic
from netmoments.motifs import Motif, Scale, Target, motif_of
from netmoments.network import Network, changed, on_nodes
from netmoments.readers import as_network
from netmoments.ustat import laws

STUDY_METHODS = (*METHODS, "complete", *bootstrap.BOOTSTRAPS)
REGIMES = tuple(MEANINGS)
# A record holds these, then a lower and an upper limit for each confidence level.
FIELDS = ("estimate", "standard_error", "smoother", "seconds", "regime", "warned")
CDF_POINTS = np.linspace(-2, 2, 41)
CDF_REPLICATIONS = 30  # as in the paper: so many estimated curves are held against the true one


class Cell(NamedTuple):
    graphon: str
    n: Any  # a number of nodes, or of rows and of columns
    rho: float
    alpha: float | None
    design: str | None


class Chunk(NamedTuple):
    cell: Cell
    start: int
    stop: int


@dataclasses.dataclass(frozen=True)
class Protocol:
    """What is done in every cell."""

    models: dict[str, graphons.Graphon]
    targets: Sequence[Target]
    methods: Sequence[str]
    levels: Sequence[float]
    scale: Scale
    smoothing: float
    n_bootstrap: int
    seed: int
    in_sets: Collection[Motif] = ()


def run_chunk(protocol: Protocol, chunk: Chunk) -> tuple[Array, Array]:
    """Records by replication, motif and method; and the same for the first replications' CDFs."""
    records, curves = [], []
    for number in range(chunk.start, chunk.stop):
        for result, seconds in _replicate(protocol, chunk.cell, number):
            smoother = result._law.smoother
            head = result.estimate, result.standard_error, smoother, seconds, REGIMES.index(result.regime)
            limits = (limit for level in protocol.levels for limit in result.confidence_interval(level))
            records.append((*head, bool(result.warnings), *limits))
            if number < CDF_REPLICATIONS:
                curves.append(result.cdf(CDF_POINTS))
    return shaped(protocol, np.array(records), np.array(curves))


def shaped(protocol: Protocol, records: Array, curves: Array) -> tuple[Array, Array]:
    shape = -1, len(protocol.targets), len(protocol.methods)
    return records.reshape(*shape, len(FIELDS) + 2 * len(protocol.levels)), curves.reshape(*shape, CDF_POINTS.size)


def _replicate(protocol: Protocol, cell: Cell, number: int) -> list[tuple[MomentResult, float]]:
    # The stream ignores the budget and the design, so that they are compared on the same networks.
    stream = zlib.crc32(f"{cell.graphon} {cell.n} {cell.rho!r}".encode())
    rng = np.random.default_rng(np.random.SeedSequence(protocol.seed, spawn_key=(stream, number)))
    model = protocol.models[cell.graphon]
    reading: dict[str, Any] = {
        "weighted": isinstance(model, graphons.Weighted),
        "signed": isinstance(model, graphons.Signed),
    }
    reading |= {"directed": model.directed, "two_mode": model.two_mode}
    network = as_network(model.sample(cell.n, rho=cell.rho, rng=rng), **reading)
    network = changed(
        network, warnings=(), correlations=False
    )  # doubts about how to read a matrix do not apply to a sample
    seed = int(rng.integers(2**53))
    counted: dict[bool, tuple[Densities, list[Statistic], float]] = {}
    columns = []
    for method in protocol.methods:
        exact = method == "complete"
        if exact not in counted:
            started = time.perf_counter()
            budget = Budget() if exact else Budget(cell.design, cell.alpha)
            counts = Densities(
                network, protocol.targets, protocol.scale, budget, seed, Runner(1), in_sets=protocol.in_sets
            )
            counted[exact] = counts, counts.statistics(), time.perf_counter() - started
        started, (counts, statistics, counting) = time.perf_counter(), counted[exact]
        base = "edgeworth" if exact else "normal" if method in bootstrap.BOOTSTRAPS else method
        results = results_of(statistics, counts, Method(base, protocol.smoothing, protocol.n_bootstrap), seed)
        if method in bootstrap.BOOTSTRAPS:
            results = _bootstrapped(results, method, protocol, cell, network, seed)
        seconds = (counting + time.perf_counter() - started) / len(results)
        columns.append([(result, seconds) for result in results])
    return [entry for row in zip(*columns, strict=True) for entry in row]


def _bootstrapped(
    results: list[MomentResult], kind: str, protocol: Protocol, cell: Cell, network: Network, seed: int
) -> list[MomentResult]:
    rng = np.random.default_rng([seed, bootstrap.BOOTSTRAPS.index(kind)])

    def refit(nodes: Array) -> list[tuple[float, float]]:
        resample = on_nodes(network, nodes)
        if not resample.n_edges:
            return [(0.0, 0.0)] * len(results)
        budget = Budget(cell.design, cell.alpha)
        counts = Densities(resample, protocol.targets, protocol.scale, budget, int(rng.integers(2**53)), Runner(1))
        return [(statistic.estimate, plain_error(statistic)) for statistic in counts.statistics()]

    if protocol.scale is Scale.PER_NODE and kind == "subsample":
        raise ValueError("a subsample has fewer copies per node than its network; use the method 'resample'")
    if network.two_mode:
        raise ValueError(f"the paper's {kind!r} baseline is for one set of nodes; use the method 'bootstrap'")
    degree = max(motif_of(target).n_nodes for target in protocol.targets)
    replicates = bootstrap.replicate(kind, cell.n, degree, protocol.n_bootstrap, rng, refit)
    replaced = []
    for k, result in enumerate(results):
        law = bootstrap.bootstrap_law(result.estimate, result.standard_error, replicates[:, k])
        unclipped = laws.Adjusted(law.estimate, law.standard_error, law, smoother=result._law.smoother)
        replaced.append(dataclasses.replace(result, _law=unclipped))
    return replaced
