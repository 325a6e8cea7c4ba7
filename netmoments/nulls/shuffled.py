"""The null that keeps the edges, and deals out their weights or signs, or the nodes' types, at random."""

from collections.abc import Generator

import numpy as np

from netmoments._types import Array
from netmoments.motifs import Motif, marks_of
from netmoments.network import Network, changed, sides_of, storage_of
from netmoments.nulls.base import Draw, Null, links_of


class Shuffled(Null):
    """Types stay within a side. With `groups`, they stay within a group, and values between the same two groups."""

    def __init__(self, network: Network, groups: Array | None, values: bool, types: bool, seed: int) -> None:
        super().__init__(network, seed)
        self._observed, self._shuffles_values, self._shuffles_types = network, values, types
        dealt = ["signs" if network.signed else "weights"] * values + ["types"] * types
        self.description = f"the same edges with shuffled {' and '.join(dealt)}" + " within groups" * (
            groups is not None
        )
        side = np.arange(network.n_nodes) >= sides_of(network)[0]
        self._node_classes = side if groups is None else 2 * groups + side
        self._ends, self._link_values = links_of(network)
        classes = self._node_classes[self._ends].astype(np.int64)
        classes = classes if network.directed else np.sort(classes, axis=0)
        self._link_classes = classes[0] << 32 | classes[1]

    def draw(self, number: int) -> Generator[None, None, Draw]:
        yield
        rng, network = np.random.default_rng([self._seed, 1, number]), self._observed
        if self._shuffles_values and self._link_values is not None:
            network = self._with_values(
                network, self._ends[0], self._ends[1], _shuffled(self._link_values, self._link_classes, rng)
            )
        if self._shuffles_types and (types := storage_of(network).types) is not None:
            network = changed(network, types=_shuffled(types, self._node_classes, rng))
        return Draw(network)

    def fixes(self, motif: Motif) -> bool:
        marks = marks_of(motif)
        is_every_link = motif.n_edges == 1 and motif.n_nodes == 2 and not (motif.directed and motif.induced)
        feels_values = bool(marks.signs or marks.weighting) and not (is_every_link and not marks.types)
        return not (self._shuffles_values and feels_values) and not (self._shuffles_types and marks.types)


def _shuffled(values: Array, classes: Array, rng: np.random.Generator) -> Array:
    """A uniform permutation within each class."""
    order, found = rng.permutation(values.size), np.empty_like(values)
    found[np.argsort(classes, kind="stable")] = values[order[np.argsort(classes[order], kind="stable")]]
    return found
