"""Copies with signs, types or weights, picked from the list of the plain copies. No sum cancels, but it is slow."""

import math
from collections.abc import Generator
from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.enumeration import blocks_of_copies
from netmoments.execution.progress import Progress
from netmoments.motifs import Motif, marks_of, shape_of
from netmoments.motifs.marking import skeleton
from netmoments.motifs.marks import renumbered, symmetries
from netmoments.network import entry_keys, storage_of


def blocks_of_marked_copies(motif: Motif, graph: Graph) -> Generator[tuple[Array, float], None, None]:
    """As `blocks_of_copies`, with each copy's nodes in an order that fits the signs and types."""
    placings = {
        renumbered(shape_of(motif), marks_of(motif), np.argsort(order).tolist()): order
        for order in symmetries(shape_of(motif))
    }
    for copies, done in blocks_of_copies(skeleton(motif), graph):
        if motif.signs or motif.types:
            turned = (copies[:, order] for order in placings.values())
            copies = np.concatenate([own[_fit(own, motif, graph)] for own in turned])
        yield copies, done


def _fit(copies: Array, motif: Motif, graph: Graph) -> Array:
    network, fits = graph.network, np.ones(len(copies), bool)
    if motif.types and (stored := storage_of(network)).types is not None:
        fits &= (stored.types[copies] == list(map(stored.type_names.index, motif.types))).all(axis=1)
    if motif.signs:
        fits &= ((_edge_values(copies, motif, graph) > 0) == [sign == "+" for sign in motif.signs]).all(axis=1)
    return fits


def _edge_values(copies: Array, motif: Motif, graph: Graph) -> Array:
    """A row for each copy, with the value of each of its edges."""
    network = graph.network
    if _edge_values not in graph.shared:
        graph.shared[_edge_values] = entry_keys(network)
    ends = copies[:, np.array(motif.edges)].astype(np.int64)
    values: Any = storage_of(network).values
    return values[np.searchsorted(graph.shared[_edge_values], ends[..., 0] << 32 | ends[..., 1])]


class Picked(Copies):
    def _count_at_nodes(self) -> Array:
        at_nodes, self._n_copies = np.zeros(self.graph.network.n_nodes), 0
        for copies, weights in self._weighed():
            np.add.at(at_nodes, copies, weights[:, None])
            self._n_copies += len(copies)
        return at_nodes

    def _total(self) -> int:
        return self._n_copies

    def pair_products(self, values: Array) -> float:
        both = ((values[copies], weights) for copies, weights in self._weighed())
        return math.fsum(float(np.sum((own.sum(axis=1) ** 2 - (own * own).sum(axis=1)) * w)) / 2 for own, w in both)

    def _weighed(self) -> Generator[tuple[Array, Array], None, None]:
        weighting = marks_of(self.motif).weighting
        with Progress(f"counting {self.motif.name}", 1.0, self.graph.runner.progress) as bar:
            for copies, done in blocks_of_marked_copies(self.motif, self.graph):
                if weighting is None:
                    yield copies, np.ones(len(copies))
                else:
                    values = _edge_values(copies, self.motif, self.graph)
                    yield (
                        copies,
                        ((np.abs(values) if weighting.absolute else values) ** float(weighting.power)).prod(axis=1),
                    )
                bar.update(done)
