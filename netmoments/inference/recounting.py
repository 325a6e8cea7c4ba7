"""The counts of motifs in resamples of a network's nodes, for the bootstrap.

A resample is given by its *weights*, which say how often each node was drawn. Two draws of one node are not linked.
Arrays have a row for each node and a column for each resample. There are three ways to count, the quickest first:

1. A closed form takes the weights of many resamples at once.
2. The general engine takes those of one resample.
3. For a motif that was listed or sampled, one resample is written out as a network, and counted as the original was.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import counts as engine
from netmoments.counting.exact.neighbourhoods import Resampled
from netmoments.counting.exact.routes import closed_form
from netmoments.counting.exact.small.closed_forms import choose
from netmoments.counting.plan import MotifCounter
from netmoments.counting.strata import Strata, strata_of
from netmoments.counting.tally import Tally
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif
from netmoments.network import Network, on_nodes


class CountingMethod(NamedTuple):
    """How a motif was counted, so that resamples are counted alike."""

    motif: Motif
    design: str
    n_tuples: int | None  # None for an exact count
    is_listed: bool  # whether an exact count went through the copies one by one

    @classmethod
    def of(cls, tally: Tally) -> "CountingMethod":
        if tally.design == "custom":
            raise ValueError("the bootstrap cannot repeat an array of tuples; give a design by name")
        n_tuples = None if tally.sample is None else tally.n_tuples
        return cls(tally.motif, tally.design, n_tuples, tally.is_listed)

    @property
    def has_closed_form(self) -> bool:
        """Whether many resamples can be counted at once."""
        return self.design == "complete" and closed_form(self.motif) is not None

    @property
    def takes_weights(self) -> bool:
        """Whether a resample can be counted without being written out."""
        return self.design == "complete" and not self.is_listed


class Recount(NamedTuple):
    """A density, or a function of densities, in some resamples."""

    estimates: Array  # by resample
    node_sums: Array  # by node and resample: the `Tally.node_sums` of one draw of that node


def recount(
    graph: Graph, methods: Sequence[CountingMethod], weights: Array, rng: np.random.Generator
) -> dict[CountingMethod, Recount]:
    """Each motif in the resamples. `weights` may have several columns only if every method has a closed form."""
    weighted = [method for method in methods if method.takes_weights]
    recounts = {
        method: _from_copies_at_nodes(at_nodes, weights, strata_of(method.motif, graph.network))
        for method, at_nodes in _copies_at_nodes(graph, weighted, weights).items()
    }
    if others := [method for method in methods if method not in recounts]:
        recounts |= _written_out(graph.network, others, weights[:, 0], rng)
    return recounts


def _copies_at_nodes(graph: Graph, methods: Sequence[CountingMethod], weights: Array) -> dict[CountingMethod, Array]:
    """The copies that hold one draw of each node, by a closed form or else by the engine."""
    neighbourhoods = Resampled(graph.network, weights)
    at_nodes = {}
    for_the_engine = []
    for method in methods:
        if form := closed_form(method.motif):
            at_nodes[method] = form.formula(method.motif, neighbourhoods)
        else:
            for_the_engine.append(method)
    if for_the_engine:
        wanted = [engine.everywhere(method.motif) for method in for_the_engine]
        by_method = engine.count_in_resample(wanted, graph, weights[:, 0])
        at_nodes |= zip(for_the_engine, by_method[:, :, None], strict=True)
    return at_nodes


def _from_copies_at_nodes(at_nodes: Array, weights: Array, strata: Strata) -> Recount:
    """With c[i] copies at node i, w[i] draws of it, and N sets of r out of n nodes,

        U = sum(w[i] c[i]) / (r N),        S[i] = c[i] / N - U r / n.

    A resample has as many nodes on each side as its network, but not of each type, so N is worked out for each.
    """
    sizes, share_of_sets = strata.in_resamples(weights)
    n_sets = np.prod([choose(size, degree) for size, degree in zip(sizes, strata.degrees, strict=True)], axis=0)
    copies_per_set = at_nodes / np.where(n_sets > 0, n_sets, np.inf)
    densities = np.einsum("ij,ij->j", weights, copies_per_set) / sum(strata.degrees)
    return Recount(densities, copies_per_set - share_of_sets * densities)


def _written_out(
    network: Network, methods: Sequence[CountingMethod], n_draws: Array, rng: np.random.Generator
) -> dict[CountingMethod, Recount]:
    """Make the resample that has so many draws of each node, and count it. A sampled count gets a new seed."""
    n = network.n_nodes
    drawn = np.repeat(np.arange(n), n_draws.astype(int))
    counter = MotifCounter(on_nodes(network, drawn), Runner(1))
    recounts = {}
    for method in methods:
        if not strata_of(method.motif, counter.network).n_sets:  # too few nodes of some type were drawn
            recounts[method] = Recount(np.zeros(1), np.zeros((n, 1)))
            continue
        tally = counter.recount(method.motif, method.design, method.n_tuples, int(rng.integers(2**53)))
        # In an exact count, all draws of a node have one node sum. If sampled, their root mean square stands for them.
        of_draws = tally.node_sums()
        mean_squares = np.bincount(drawn, of_draws**2, n) / np.maximum(n_draws, 1)
        signs = np.sign(np.bincount(drawn, of_draws, n))
        recounts[method] = Recount(np.array([tally.estimate]), (signs * np.sqrt(mean_squares))[:, None])
    return recounts
