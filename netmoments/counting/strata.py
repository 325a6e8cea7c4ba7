"""The nodes that a motif's nodes are drawn from: a network's sides, or for a typed motif those of each of its types."""

import collections
import dataclasses
import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._lazy import lazy
from netmoments._types import Array
from netmoments.motifs import Motif, layout_of
from netmoments.motifs.motif import strata_in
from netmoments.network import Network, sides_of, storage_of


@dataclasses.dataclass(frozen=True, eq=False)
class Strata:
    sizes: tuple[int, ...]  # the network's nodes in each
    degrees: tuple[int, ...]  # the motif's
    places: Array | None = None  # each node's stratum, or one past the last. Sides need none, as they lie in order

    @lazy
    def n_sets(self) -> int:
        """How many sets of nodes could hold a copy."""
        return math.prod(map(math.comb, self.sizes, self.degrees))

    @property
    def shares(self) -> Any:
        """For each node, the share of those sets that hold it."""
        return self.by_node(self._shares)

    @property
    def jackknife_scales(self) -> Any:
        """For each node, the factor that turns its sum over those sets into its effect in the jackknife."""
        return self.by_node(self._jackknife_scales)

    @lazy
    def _shares(self) -> list[float]:
        return [r / n for n, r in zip(self.sizes, self.degrees, strict=True)]

    @lazy
    def _jackknife_scales(self) -> list[float]:
        return [math.sqrt(n * (n - 1)) / max(n - r, 1) for n, r in zip(self.sizes, self.degrees, strict=True)]

    def by_node(self, values: Sequence[Any]) -> Any:
        """A value for each stratum, in a form that broadcasts over the nodes. Those of no stratum get 0."""
        if self.places is not None:
            return np.array([*values, np.zeros_like(values[0])])[self.places]
        return values[0] if len(self.sizes) == 1 else np.repeat(values, self.sizes, axis=0)

    def split(self, values: Array) -> list[Array]:
        """Values of the nodes, by stratum."""
        if self.places is None:
            return np.split(values, np.cumsum(self.sizes)[:-1])
        return [values[self.places == place] for place in range(len(self.sizes))]


_of_sides = functools.lru_cache(maxsize=256)(Strata)


def strata_of(motif: Motif, network: Network) -> Strata:
    if not motif.types:
        return _of_sides(sides_of(network), layout_of(motif).sizes)
    needed = collections.Counter(sorted(strata_in(motif)))
    places = places_among(list(needed), network)
    return Strata(
        tuple(np.bincount(places, minlength=len(needed))[: len(needed)].tolist()), tuple(needed.values()), places
    )


def places_among(strata: Sequence[tuple[int, str]], network: Network) -> Array:
    """The place of each node's side and type in a list, or one past its end."""
    stored = storage_of(network)
    table = np.full((2, len(stored.type_names)), len(strata), np.min_scalar_type(len(strata)))
    for place, (side, name) in enumerate(strata):
        table[side, stored.type_names.index(name)] = place
    return table[(np.arange(network.n_nodes) >= sides_of(network)[0]).astype(np.intp), stored.types]
