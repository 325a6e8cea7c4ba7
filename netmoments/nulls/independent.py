"""Nulls whose networks are drawn directly, without a chain."""

from collections.abc import Generator

import numpy as np

import graphons
from netmoments._types import Array
from netmoments.motifs import SINGLE_EDGE, Motif, shape_of
from netmoments.network import Network, Storage, kind_of, sides_of, storage_of
from netmoments.nulls.base import LENIENT, Draw, Null, links_of


class SameEdges(Null):
    """Uniform over the networks with the same number of edges, or of arcs, between each two groups."""

    def __init__(self, network: Network, groups: Array | None, seed: int) -> None:
        super().__init__(network, seed)
        self.description = "the same number of edges" + " between groups" * (groups is not None)
        self.description += f", and shuffled {'signs' if network.signed else 'weights'}" * (
            storage_of(network).values is not None
        )
        self._edge = SINGLE_EDGE[kind_of(network)]
        side = np.arange(network.n_nodes) >= sides_of(network)[0]
        _, block = np.unique(side if groups is None else 2 * groups + side, return_inverse=True)
        self._members = np.split(np.argsort(block, kind="stable"), np.cumsum(np.bincount(block))[:-1])
        ends = block[links_of(network)[0]]
        self._blocks = np.unique(ends if network.directed else np.sort(ends, axis=0), axis=1, return_counts=True)

    def draw(self, number: int) -> Generator[None, None, Draw]:
        rng, parts = np.random.default_rng([self._seed, 1, number]), [np.zeros((2, 0), int)]
        for (first, second), count in zip(self._blocks[0].T, self._blocks[1], strict=True):
            rows, columns = self._members[first], self._members[second]
            if first != second:
                a, b = np.divmod(rng.choice(rows.size * columns.size, count, replace=False), columns.size)
            else:  # a pair is a node and a distance around a ring of them all
                pairs = rows.size * (rows.size - 1) // (1 if self._directed else 2)
                distance, a = np.divmod(rng.choice(pairs, count, replace=False), rows.size)
                b = (a + distance + 1) % rows.size
            parts.append(np.array([rows[a], columns[b]]))
            yield
        sources, targets = np.hstack(parts)
        return Draw(self._network(sources, targets, self._dealt_values(number)))

    def fixes(self, motif: Motif) -> bool:
        return shape_of(motif) == shape_of(self._edge) and not (motif.directed and motif.induced) and not motif.types


class FromGraphon(Null):
    remarks, is_supplied = (LENIENT,), True

    def __init__(self, network: Network, model: graphons.Graphon, rho: float, seed: int) -> None:
        super().__init__(network, seed)
        if (model.directed, model.two_mode) != (network.directed, network.two_mode):
            raise ValueError(f"the network is {kind_of(network)} but the null model is not; give one of the same kind")
        if storage_of(network).values is not None and not isinstance(
            model, graphons.Signed if network.signed else graphons.Weighted
        ):
            needed = "Signed" if network.signed else "Weighted"
            raise ValueError(f"the network is {needed.lower()} but the null model is not; give a graphons.{needed}")
        model._check_rho(rho)
        self.description = f"the model {model.name!r}" + f" times {rho:g}" * (rho != 1)
        self._model, self._rho, self._size = model, rho, network.shape if network.two_mode else network.n_nodes

    def draw(self, number: int) -> Generator[None, None, Draw]:
        yield
        matrix = self._model.sample(self._size, rho=self._rho, rng=[self._seed, 1, number])
        if self._values is None and not (self._directed or self._model.two_mode):  # its rows are a network's already
            rows = {"indptr": matrix.indptr.astype(np.uint32), "indices": matrix.indices.astype(np.uint32)}
            return Draw(Network(Storage(**rows, **self._marks)))
        entries = matrix.tocoo()
        return Draw(
            self._network(
                entries.row, entries.col + (self._n_rows or 0), None if self._values is None else entries.data
            )
        )
