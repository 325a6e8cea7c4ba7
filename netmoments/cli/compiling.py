"""`netmoments compile`: fills the cache of machine code, by running each kind of analysis once on made-up data.

Numba compiles a kernel for each combination of its arguments' types, so only real calls can find all that are needed.
The code takes other ways for large networks than for small ones, so both sizes are run.
"""

import contextlib
import io
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.sparse

import graphons
import netmoments as nm
from netmoments import ustat
from netmoments.interpreter.calls import allowance

_SMALL = 60  # nodes
_LARGE = 40_000
_QUICKLY: dict[str, Any] = {"rng": 0, "n_resamples": 39}
_KINDS: list[dict[str, Any]] = [{}, {"directed": True}, {"two_mode": True}]
_VALUES: list[dict[str, Any]] = [{}, {"weighted": True}]


def _arcs(n_nodes: int, seed: int = 0) -> Any:
    """A sparse matrix with weights, hubs and two communities."""
    rng = np.random.default_rng(seed)
    sources, targets = (n_nodes * rng.random((2, 8 * n_nodes)) ** 2).astype(int)
    targets -= (sources + targets) % 2 * (targets > 0) * (rng.random(targets.size) < 0.9)
    return scipy.sparse.csr_array((rng.lognormal(size=sources.size), (sources, targets)), (n_nodes, n_nodes))


def _reading() -> None:
    for n_nodes in (_SMALL, _LARGE):
        arcs = _arcs(n_nodes)
        edges = scipy.sparse.triu(arcs, 1) + scipy.sparse.triu(arcs, 1).T
        listed = edges.tocoo()
        order = np.random.default_rng(0).permutation(listed.nnz)
        shuffled = scipy.sparse.coo_array((listed.data[order], (listed.row[order], listed.col[order])), edges.shape)
        for matrix in (edges.tocsr(), listed, shuffled, *([edges.toarray()] if n_nodes == _SMALL else [])):
            nm.as_network(matrix)
            nm.as_network(matrix, weighted=True)
            nm.as_network(matrix, density=1 / n_nodes)
    rows = list(zip(*scipy.sparse.find(_arcs(_LARGE)), strict=True))
    for ends in ("{},{}", "Node {},Node {}", "{}0000000000,{}"):
        for header, form in (("source,target", ends), ("source,target,weight", ends + ",{:.3f}")):
            text = "\n".join([header, *(form.format(max(row[0], 1), *row[1:]) for row in rows)])
            nm.read_network(io.StringIO(text), weighted="weight" in header)
            nm.read_network(io.StringIO(text), sample_edges=0.5, rng=0)


def _intervals() -> None:
    for n_nodes in (_SMALL, _LARGE):
        for kind in _KINDS:
            for values in _VALUES:
                first, second = (nm.as_network(_arcs(n_nodes, seed), **kind, **values) for seed in (0, 1))
                nm.analyze(first).to_dict(simultaneous=True)
                nm.compare(first, second, rng=0).to_dict()
                nm.compare(first, second, paired=True, rng=0).to_dict()
    even = graphons.named("block-model").sample(_LARGE // 10, rho=0.01, rng=0)  # without hubs, pairs are measured
    nm.transitivity(even).to_dict()
    nm.transitivity(nm.as_network(even, weighted=True)).to_dict()
    factions = graphons.BlockModel([[0.9, 0.1], [0.1, 0.9]]).sample(_SMALL, rng=0)  # whose higher orders matter
    nm.analyze(factions).to_dict()
    full = np.random.default_rng(0).random((80, 80))
    nm.analyze(nm.as_network(full + full.T, weighted=True), normalize=True).to_dict()
    nm.balance(nm.as_network(full + full.T - 1, signed=True)).to_dict()
    nm.analyze(nm.as_network(_arcs(_SMALL), node_types=["a", "b"] * (_SMALL // 2)), "triangle", by_type=True).to_dict()


def _larger_motifs() -> None:
    for kind in _KINDS:
        for values in _VALUES:
            network = nm.as_network(_arcs(_SMALL), **kind, **values)
            nm.count_orbits(network, 3 if network.directed and values else None)
            nm.count_orbits(network, 3 if network.directed else None, of="edges")
    nm.count_orbits(nm.as_network(_arcs(_SMALL), directed=True), 4)
    nm.count_orbits(nm.as_network(_arcs(_SMALL).power(12), weighted=True), 4)  # so far apart that sums are mended
    for n_nodes in (_SMALL, _LARGE):
        network = nm.as_network(_arcs(n_nodes))
        nm.estimate(network, "four_cycle").to_dict()
        nm.estimate(network, "K5").to_dict()
        nm.analyze(network, "5-node", design="connected", n_tuples=2000, rng=0).to_dict()
        nm.analyze(network, ["triangle", "C4"], n_tuples=2000, rng=0).to_dict()
        nm.find_copies(network, "triangle", limit=10)


def _other_methods() -> None:
    network = nm.as_network(_arcs(_SMALL))
    nm.estimate(network, "K6", design="complete", method="edgeworth").to_dict()
    nm.estimate(network, "C6", design="connected", n_tuples=2000, rng=0).to_dict()
    nm.analyze(network, "5-node", design="connected", rng=0).to_dict()
    nm.estimate(nm.as_network(_arcs(_SMALL), directed=True), "ffl", alpha=1.5, rng=0).to_dict()
    nm.analyze(network, method="edgeworth").to_dict()
    nm.analyze(network, method="bootstrap", **_QUICKLY).to_dict()
    for design in ("deterministic", "random", "random-distinct", "stratified", "stratified-distinct"):
        nm.estimate(network, "triangle", design=design, alpha=1.5, method="edgeworth", rng=0).to_dict()


def _nulls() -> None:
    positions = np.random.default_rng(0).random((_SMALL, 2))
    for kind in _KINDS:
        nm.significance(nm.as_network(_arcs(_SMALL), **kind), **_QUICKLY)
    for null in ("shuffle", "degrees"):
        nm.significance(nm.as_network(_arcs(_SMALL), weighted=True), ["triangle", "house"], null=null, **_QUICKLY)
    nm.significance(nm.as_network(_arcs(_SMALL), directed=True), "4-node", null="triads", **_QUICKLY)
    nm.significance(_arcs(_SMALL), positions=positions, **_QUICKLY)
    nm.significance(_arcs(_SMALL), allowed=_arcs(_SMALL) + _arcs(_SMALL, 1), **_QUICKLY)
    nm.fit(_arcs(_SMALL), "planted-partition", **_QUICKLY)
    nm.fit(graphons.named("block-model").sample(1000, rho=0.01, rng=0), "planted-partition", **_QUICKLY)


def _collections() -> None:
    networks = [nm.as_network(_arcs(_SMALL, seed)) for seed in range(8)]
    nm.analyze_many(networks).pairwise().to_dict()
    nm.compare_groups(networks[:4], networks[4:], **_QUICKLY).to_dict()
    nm.compare_groups(networks[:4], networks[4:], by_node=True, **_QUICKLY).to_dict()
    nm.distances(networks, "gcd-11")
    nm.distances(networks, "netemd")
    nm.discrepancy(networks[:4], networks[4:], rng=0)
    nm.simulate(graphons.named("smooth"), "triangle", n=20, replications=5, rng=0)


def _u_statistics() -> None:
    for x, y in (np.random.default_rng(0).normal(size=shape) for shape in [(2, 40), (2, 40, 2), (2, 3000, 2)]):
        for function in (ustat.distance_covariance, ustat.mmd, ustat.independence_test, ustat.two_sample_test):
            function(x, y, rng=0)
        ustat.independence_test(x[:12], y[:12], statistic="sign", rng=0)


STEPS: dict[str, Callable[[], None]] = {
    "reading": _reading,
    "intervals and comparisons": _intervals,
    "larger motifs and orbits": _larger_motifs,
    "other methods and designs": _other_methods,
    "null models and fits": _nulls,
    "collections of networks": _collections,
    "U-statistics": _u_statistics,
}


def compile_all() -> Iterator[str]:
    """Yields the name of each step before it is taken."""
    allowance.seconds_left = 0.0
    warnings.simplefilter("ignore")  # they would be about the made-up data
    for name, step in STEPS.items():
        yield name
        with contextlib.redirect_stderr(io.StringIO()):
            step()
