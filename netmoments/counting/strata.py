"""The groups of nodes from which a motif's nodes are drawn.

A *stratum* is a side of the network or, for a typed motif, the nodes of one type on one side. A one-mode network
without types has a single stratum. If the motif takes r_k of the n_k nodes of stratum k, its density is a multi-sample
U-statistic of degrees r_k, which averages over prod_k C(n_k, r_k) sets of nodes.

A typed motif may have w nodes of any type. They are drawn from the *rest* of their side, which is whichever of its
nodes the typed ones have left. That is one more stratum of n - sum(r_k) nodes, which overlaps the others.
"""

import collections
import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from netmoments._lazy import lazy
from netmoments._types import Array
from netmoments.motifs import Motif, layout_of, marks_of
from netmoments.motifs.motif import strata_in
from netmoments.motifs.values import values_of
from netmoments.network import Network, sides_of, storage_of


@dataclasses.dataclass(frozen=True, eq=False)
class Strata:
    """The strata of one motif in one network."""

    sizes: tuple[int, ...]  # n_k, the network's nodes in each
    degrees: tuple[int, ...]  # r_k, the motif's nodes in each
    # Gives the stratum of each of some nodes, or one past the last. Sides need none, as they lie in order.
    placing: Callable[[Array | slice], Array] | None = None

    @property
    def places(self) -> Array | None:
        """Those of all the nodes. They are made anew, since thousands of typed motifs may each have their own."""
        return None if self.placing is None else self.placing(slice(None))

    @lazy
    def n_sets(self) -> int:
        """How many sets of nodes could hold a copy."""
        return math.prod(map(math.comb, self.sizes, self.degrees))

    @property
    def shares(self) -> Any:
        """For each node, the share of those sets that hold it: r / n of its stratum."""
        return self.by_node(self.shares_by_stratum)

    @property
    def jackknife_scales(self) -> Any:
        """For each node, the factor sqrt(n (n - 1)) / (n - r) of its stratum.

        It turns the node's sum over those sets into its effect in the jackknife.
        """
        return self.by_node(self.scales_by_stratum)

    @lazy
    def shares_by_stratum(self) -> list[float]:
        return [r / n for n, r in zip(self.sizes, self.degrees, strict=True)]

    @lazy
    def scales_by_stratum(self) -> list[float]:
        return [math.sqrt(n * (n - 1)) / max(n - r, 1) for n, r in zip(self.sizes, self.degrees, strict=True)]

    def by_node(self, values: Sequence[Any]) -> Any:
        """A value for each stratum, in a form that broadcasts over the nodes. Those of no stratum get 0."""
        if (places := self.places) is not None:
            return np.array([*values, np.zeros_like(values[0])])[places]
        return values[0] if len(self.sizes) == 1 else np.repeat(values, self.sizes, axis=0)

    def split(self, values: Array) -> list[Array]:
        """Values of the nodes, by stratum."""
        if (places := self.places) is None:
            return np.split(values, np.cumsum(self.sizes)[:-1])
        return [values[places == place] for place in range(len(self.sizes))]

    def in_resamples(self, weights: Array) -> tuple[list[Array], Any]:
        """The `sizes` and the `shares`, if each node is drawn so many times. `weights` has a column a resample."""
        sizes = [part.sum(axis=0) for part in self.split(weights)]
        return sizes, self.by_node([r / np.maximum(n, 1) for n, r in zip(sizes, self.degrees, strict=True)])


@dataclasses.dataclass(frozen=True, eq=False)
class StrataWithRests(Strata):
    """In `places`, a rest has the nodes of its side whose types the motif does not name."""

    rest_of: tuple[int | None, ...] = ()  # for each stratum of a type, the rest of its side if there is one

    @lazy
    def shares_by_stratum(self) -> list[float]:
        return self._shares_among(self.sizes)

    def _shares_among(self, sizes: Sequence[Any]) -> list[Any]:
        """A node is in a set as one of its type, with the chance a = r / n; or failing that, as one of the rest."""
        own = [r / np.maximum(n, 1) for n, r in zip(sizes, self.degrees, strict=True)]
        return [a if rest is None else 1 - (1 - a) * (1 - own[rest]) for a, rest in zip(own, self.rest_of, strict=True)]

    @lazy
    def scales_by_stratum(self) -> list[float]:
        """Without a node, the share 1 - s of the sets is left. So its factor is sqrt((n - 1) / n) / (1 - s)."""
        by_stratum = zip(self.sizes, self.shares_by_stratum, strict=True)
        return [math.sqrt(max(n - 1, 1) / n) / (1 - share if share < 1 else 1 / n) for n, share in by_stratum]

    def in_resamples(self, weights: Array) -> tuple[list[Array], Any]:
        sizes = [part.sum(axis=0) for part in self.split(weights)]
        for place, rest in enumerate(self.rest_of):
            if rest is not None:
                sizes[rest] = sizes[rest] + sizes[place] - self.degrees[place]
        return sizes, self.by_node(self._shares_among(sizes))


_of_sides = functools.lru_cache(maxsize=256)(Strata)


def strata_of(motif: Motif, network: Network, kept: dict[Any, Any] | None = None) -> Strata:
    """The strata from which this motif's nodes are drawn in this network. `kept` saves counting its types again."""
    if not motif.types:
        return _of_sides(sides_of(network), layout_of(motif).sizes)
    kept = {} if kept is None else kept
    if values_of not in kept:
        kept[values_of] = values_of(network).strata
    needed = collections.Counter(sorted(strata_in(motif)))
    keys = list(needed)
    degrees = tuple(needed.values())
    placing = functools.partial(places_among, keys, network)
    if not marks_of(motif).has_untyped_nodes:
        return Strata(tuple(kept[values_of][key] for key in keys), degrees, placing)
    sizes = [kept[values_of][side, name] if name else sides_of(network)[side] for side, name in keys]
    rest_of = tuple(keys.index((side, "")) if name and (side, "") in keys else None for side, name in keys)
    for place, rest in enumerate(rest_of):
        if rest is not None:
            sizes[rest] -= degrees[place]
    return StrataWithRests(tuple(sizes), degrees, placing, rest_of)


def places_among(strata: Sequence[tuple[int, str]], network: Network, nodes: Array | slice = slice(None)) -> Array:
    """For each of the nodes, the place of its (side, type) in `strata`, or `len(strata)` if that is not listed.

    A blank type takes all the nodes of its side whose types are not listed.
    """
    stored = storage_of(network)
    table = np.full((2, len(stored.type_names)), len(strata), np.min_scalar_type(len(strata)))
    for place, (side, name) in sorted(enumerate(strata), key=lambda entry: entry[1]):  # the blanks come first
        table[side, stored.type_names.index(name) if name else slice(None)] = place
    types = np.asarray(stored.types)[nodes]
    if stored.n_rows is None:
        return table[0].take(types)
    numbers = np.arange(network.n_nodes)[nodes] if isinstance(nodes, slice) else nodes
    return table[(numbers >= stored.n_rows).astype(np.intp), types]
