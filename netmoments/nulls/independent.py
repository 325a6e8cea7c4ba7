"""Nulls whose networks are drawn directly and independently, without a Markov chain."""

from collections.abc import Generator

import numpy as np

import graphons
from graphons import internals
from netmoments._types import Array
from netmoments.motifs import SINGLE_EDGE, Motif, shape_of
from netmoments.network import Network, Storage, kind_of, storage_of
from netmoments.nulls.base import FOR_A_DRAW, LENIENT, Draw, Null, links_of, node_classes, observed_values_of


class SameEdges(Null):
    """Uniform over the networks with the same number of edges, or of arcs, between each two groups.

    Without groups this is Erdős and Rényi's G(n, m). The observed weights or signs go to the new edges at random.
    """

    def __init__(self, network: Network, groups: Array | None, seed: int) -> None:
        super().__init__(network, seed)
        self.description = "the same number of edges"
        if groups is not None:
            self.description += " between groups"
        if storage_of(network).undirected_types:
            raise ValueError("null='edges' places each arc by itself, and so keeps no undirected type; give 'degrees'")
        if storage_of(network).values is not None:
            self.description += (
                f", and shuffled {'signs' if network.signed else 'weights' if network.weighted else 'types'}"
            )
        self._observed_values = observed_values_of(network, groups)
        self._edge = SINGLE_EDGE[kind_of(network)]

        # A block is the nodes of one group and one side.
        _, block_of_node = np.unique(node_classes(network, groups), return_inverse=True)
        block_ends = np.cumsum(np.bincount(block_of_node))
        self._members = np.split(np.argsort(block_of_node, kind="stable"), block_ends[:-1])
        blocks_at_ends = block_of_node[links_of(network)[0]]
        if not network.directed:
            blocks_at_ends = np.sort(blocks_at_ends, axis=0)
        self._linked_blocks, self._edge_counts = np.unique(blocks_at_ends, axis=1, return_counts=True)

    def draw(self, number: int) -> Generator[None, None, Draw]:
        """For each two blocks, number the possible edges, and choose among the numbers without replacement."""
        rng = self._rng(number)
        edges = [np.zeros((2, 0), int)]
        for (first_block, second_block), n_edges in zip(self._linked_blocks.T, self._edge_counts, strict=True):
            first_nodes = self._members[first_block]
            second_nodes = self._members[second_block]
            if first_block != second_block:
                chosen = rng.choice(first_nodes.size * second_nodes.size, n_edges, replace=False)
                first_places, second_places = np.divmod(chosen, second_nodes.size)
            else:
                # Set the nodes in a ring. A pair is a node and a number of others to skip, on the way round to its
                # partner. The first half of those numbers gives each unordered pair once.
                size = first_nodes.size
                n_pairs = size * (size - 1) // (1 if self._directed else 2)
                n_skipped, first_places = np.divmod(rng.choice(n_pairs, n_edges, replace=False), size)
                second_places = (first_places + n_skipped + 1) % size
            edges.append(np.array([first_nodes[first_places], second_nodes[second_places]]))
            yield
        sources, targets = np.hstack(edges)
        return Draw(
            self._network(sources, targets, self._dealt_at_random(self._observed_values, sources, targets, number))
        )

    def fixes(self, motif: Motif) -> bool:
        """Only the edge is fixed. An induced arc is not, since arcs may happen to form mutual pairs."""
        return shape_of(motif) == shape_of(self._edge) and not (motif.directed and motif.induced) and not motif.types


class FromGraphon(Null):
    """Networks of the observed size from a model whose chances are multiplied by `rho`. Each draws its nodes anew."""

    remarks = (LENIENT,)
    is_supplied = True

    def __init__(self, network: Network, model: graphons.Graphon, rho: float, seed: int) -> None:
        super().__init__(network, seed)
        if (model.directed, model.two_mode) != (network.directed, network.two_mode):
            raise ValueError(f"the network is {kind_of(network)} but the null model is not; give one of the same kind")
        if network.edge_types:
            raise ValueError("the edges of a model have no types; choose another null, or motifs without them")
        class_with_values = graphons.Signed if network.signed else graphons.Weighted
        if storage_of(network).values is not None and not isinstance(model, class_with_values):
            needed = class_with_values.__name__
            raise ValueError(f"the network is {needed.lower()} but the null model is not; give a graphons.{needed}")
        internals.check_rho(model, rho)
        self.description = f"the model {model.name!r}"
        if rho != 1:
            self.description += f" times {rho:g}"
        self._model = model
        self._rho = rho
        self._size = network.shape if network.two_mode else network.n_nodes

    def draw(self, number: int) -> Generator[None, None, Draw]:
        yield
        matrix = self._model.sample(self._size, rho=self._rho, rng=[self._seed, FOR_A_DRAW, number])
        if not self._has_values and not (self._directed or self._model.two_mode):  # its rows are a network's already
            rows = {"indptr": matrix.indptr.astype(np.uint32), "indices": matrix.indices.astype(np.uint32)}
            return Draw(Network(Storage(**rows, **self._marks)))
        entries = matrix.tocoo()
        targets = entries.col + (self._n_rows or 0)  # the columns of a two-mode network are numbered after its rows
        return Draw(self._network(entries.row, targets, entries.data if self._has_values else None))
