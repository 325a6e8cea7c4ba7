"""Copies with signs, types or weights, picked from the list of the plain copies. No sum cancels, but it is slow."""

import math
from collections.abc import Generator

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.enumeration import blocks_of_copies
from netmoments.execution.progress import Progress
from netmoments.motifs import Motif, marks_of, shape_of
from netmoments.motifs.marking import skeleton
from netmoments.motifs.marks import renumbered, symmetries
from netmoments.network import entry_keys, has_types, storage_of


def blocks_of_marked_copies(motif: Motif, graph: Graph) -> Generator[tuple[Array, float], None, None]:
    """As `blocks_of_copies`, with each copy's nodes in an order that fits the signs and types.

    A plain copy can carry the marks in several ways, which the shape's symmetries turn into one another. One symmetry
    is kept for each distinct way, and every plain copy is tried under each of those.
    """
    placings = {
        renumbered(shape_of(motif), marks_of(motif), np.argsort(order).tolist()): order
        for order in symmetries(shape_of(motif))
    }
    for copies, done in blocks_of_copies(skeleton(motif), graph):
        if marks_of(motif).demands or motif.types:
            reordered = (copies[:, order] for order in placings.values())
            copies = np.concatenate([candidates[_have_the_marks(candidates, motif, graph)] for candidates in reordered])
        yield copies, done


def _have_the_marks(copies: Array, motif: Motif, graph: Graph) -> Array:
    """Which of the copies have the motif's types and signs, node by node and edge by edge."""
    network = graph.network
    stored = storage_of(network)
    marks = marks_of(motif)
    fits = np.ones(len(copies), bool)
    for node, name in enumerate(marks.types):
        if name and stored.types is not None:
            fits &= stored.types[copies[:, node]] == stored.type_names.index(name)
    if marks.demands:
        for demand, entries in zip(marks.demands, _entries_of_edges(copies, motif, graph).T, strict=True):
            if demand:
                if (has_types, demand) not in graph.shared:
                    graph.shared[has_types, demand] = has_types(network, demand)
                fits &= graph.shared[has_types, demand][entries]
    return fits


def _entries_of_edges(copies: Array, motif: Motif, graph: Graph) -> Array:
    """A row for each copy, with the entry of each of its edges in the network's rows."""
    if entry_keys not in graph.shared:
        graph.shared[entry_keys] = entry_keys(graph.network)
    ends = copies[:, np.array(motif.edges)].astype(np.int64)
    return np.searchsorted(graph.shared[entry_keys], ends[..., 0] << 32 | ends[..., 1])


def weighed_blocks(motif: Motif, graph: Graph) -> Generator[tuple[Array, Array], None, None]:
    """Blocks of copies, each with the weights of its copies."""
    weighting = marks_of(motif).weighting
    with Progress(f"counting {motif.name}", 1.0, graph.runner.progress) as bar:
        for copies, done in blocks_of_marked_copies(motif, graph):
            if weighting is None:
                yield copies, np.ones(len(copies))
            else:
                values = np.asarray(storage_of(graph.network).values)[_entries_of_edges(copies, motif, graph)]
                if weighting.absolute:
                    values = np.abs(values)
                yield copies, (values ** float(weighting.power)).prod(axis=1)
            bar.update(done)


class Picked(Copies):
    """Counted by listing the plain copies, and keeping and weighing those that fit the marks."""

    def _count_at_nodes(self) -> Array:
        at_nodes = np.zeros(self.graph.network.n_nodes)
        self._n_copies = 0
        for copies, weights in weighed_blocks(self.motif, self.graph):
            np.add.at(at_nodes, copies, weights[:, None])
            self._n_copies += len(copies)
        return at_nodes

    def _total(self) -> int:
        return self._n_copies

    def pair_products(self, values: Array) -> float:
        """Within a copy, the sum of v_i v_j over its pairs is ((sum v)^2 - sum v^2) / 2."""
        parts = []
        for copies, weights in weighed_blocks(self.motif, self.graph):
            in_copies = values[copies]
            ordered_pairs = in_copies.sum(axis=1) ** 2 - (in_copies * in_copies).sum(axis=1)
            parts.append(float(np.sum(ordered_pairs * weights)) / 2)
        return math.fsum(parts)
