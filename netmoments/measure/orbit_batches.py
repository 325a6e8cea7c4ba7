"""Many networks -> their counts by orbit, a batch at a time. No network is kept beyond its batch."""

import itertools
from collections.abc import Hashable, Iterator, Mapping, Sequence, Sized
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.counting import batches
from netmoments.execution.progress import Progress
from netmoments.execution.runner import Runner
from netmoments.measure.densities import check_range
from netmoments.measure.orbits import SIGNS_AND_TYPES_UNUSED, counts_by_orbit, orbits_for
from netmoments.motifs import layout_of
from netmoments.motifs.marking import suited
from netmoments.motifs.orbits import AnyOrbit, EdgeOrbit, Orbit
from netmoments.motifs.values import values_of
from netmoments.network import Network, Storage, kind_of, storage_of
from netmoments.readers.many.collection import Remarks
from netmoments.readers.many.members import each_network
from netmoments.readers.reading import is_file

_CELLS_FOR_AN_ENTRY = 32  # so many counts take about the memory that the engine needs for one entry
_VALUES_UNUSED = "Only the edges are used, and not their weights or signs, nor the types of the nodes."
_Named = tuple[Hashable, Network]


class CountedBatch(NamedTuple):
    """`counts` has a row for each orbit. Network k has its nodes or edges from `starts[k]` up to `starts[k + 1]`."""

    names: list[Hashable]
    networks: list[Network]
    counts: Array
    starts: Array

    def spans(self, side: int) -> tuple[Array, Array]:
        """Where each network's nodes of one side start and stop. Side 0 is all the nodes of a one-mode network."""
        if not self.networks[0].two_mode:
            return self.starts[:-1], self.starts[1:]
        first_columns = self.starts[:-1] + [network.shape[0] for network in self.networks]
        return (first_columns, self.starts[1:]) if side else (self.starts[:-1], first_columns)


def side_of(orbit: Orbit) -> int:
    """1 for the place of a column in a two-mode motif, and 0 for any other."""
    return int(orbit.nodes[0] >= layout_of(orbit.motif).sizes[0])


class Collection:
    """The networks of any collection, which can be gone through once. The first is read at once, to show their `kind`.

    `needs` are reading options that the question implies. Weights are counted only if the caller `uses_weights`. The
    `notes` and `warnings` are complete when all networks have been counted.
    """

    def __init__(self, graphs: Any, needs: Mapping[str, Any], *, uses_weights: bool) -> None:
        self._n_expected = len(graphs) if isinstance(graphs, Sized) and not is_file(graphs) else None
        self._uses_weights = uses_weights
        self.notes = Remarks()
        self.warnings = Remarks()
        self.has_lost_directions = False  # whether a directed graph object was read as undirected
        rest = each_network(graphs, needs)
        first = next(rest)
        self._first_name, self._first, _ = first
        self._read = itertools.chain([first], rest)
        self.kind = kind_of(self._first)
        self.is_weighted = uses_weights and self._first.weighted

    def orbits(self, size: int, induced: bool = True, of_edges: bool = False) -> Mapping[int | str, AnyOrbit]:
        """Those of this kind of network, by name."""
        return orbits_for(self.kind, size, induced, of_edges)

    def counted(self, orbits: Sequence[AnyOrbit], runner: Runner, intensity: bool = False) -> Iterator[CountedBatch]:
        """The counts of these orbits, in the order of the networks."""
        of_edges = isinstance(orbits[0], EdgeOrbit)

        def size_of(named: _Named) -> int:
            n_places = named[1].n_edges if of_edges else named[1].n_nodes
            return batches.size_of(named[1]) + n_places * len(orbits) // _CELLS_FOR_AN_ENTRY

        def count(batch: list[_Named], own_runner: Runner) -> CountedBatch:
            names, networks = map(list, zip(*batch, strict=True))
            return self._count(names, networks, orbits, intensity, own_runner)

        n_done = 0
        with Progress("counting networks", self._n_expected, runner.progress) as bar:
            bar.update(0)
            all_batches = batches.in_batches(self._checked(orbits, intensity), size_of)
            for counted in batches.map_batches(count, all_batches, runner):
                yield counted
                n_done += len(counted.names)
                bar.update(n_done)

    def _checked(self, orbits: Sequence[AnyOrbit], intensity: bool) -> Iterator[_Named]:
        """Each network, once it is known to be of the first one's kind. Its remarks are taken down."""
        for name, network, source in self._read:
            stored = storage_of(network)
            stored.seen.refuse(f"a count by orbit of {quoted(name)}")
            if kind_of(network) != self.kind or (self._uses_weights and network.weighted != self.is_weighted):
                raise ValueError(
                    f"network {quoted(name)} is {_sort(network)}, but {quoted(self._first_name)} is "
                    f"{_sort(self._first)}; read them all alike"
                )
            if self.is_weighted:
                _check_weights(name, network, orbits[-1], intensity)
            if not network.directed and not self.has_lost_directions and hasattr(source, "is_directed"):
                self.has_lost_directions = bool(source.is_directed())
            self.notes.add(name, stored.notes)
            self.warnings.add(name, (*stored.warnings, *self._unused(stored)))
            yield name, network

    def _unused(self, stored: Storage) -> tuple[str, ...]:
        if self._uses_weights:
            has_marks = stored.signed or stored.edge_types or stored.types is not None
            return (SIGNS_AND_TYPES_UNUSED,) if has_marks else ()
        return (_VALUES_UNUSED,) if stored.values is not None or stored.types is not None else ()

    def _count(
        self,
        names: list[Hashable],
        networks: list[Network],
        orbits: Sequence[AnyOrbit],
        intensity: bool,
        runner: Runner,
    ) -> CountedBatch:
        union = batches.Union(list(map(self._bare, networks)))
        of_edges = isinstance(orbits[0], EdgeOrbit)
        starts = np.cumsum([0, *(network.n_edges for network in networks)]) if of_edges else union.starts
        if not starts[-1]:
            counts = np.zeros((len(orbits), 0), float if self.is_weighted else np.int64)
            return CountedBatch(names, networks, counts, starts)
        try:
            counts = counts_by_orbit(union.network, orbits, intensity, runner, is_a_batch=len(networks) > 1)
        except ValueError as error:
            others = " or one that follows it" if len(names) > 1 else ""
            raise ValueError(f"network {quoted(names[0])}{others}: {error}") from error
        # Edges follow their sources, and the rows of a two-mode union keep their order.
        return CountedBatch(names, networks, counts if of_edges else union.in_given_order(counts), starts)

    def _bare(self, network: Network) -> Network:
        """Without the types, the signs or the weights that the count does not use."""
        stored = storage_of(network)
        if stored.types is None and (stored.values is None or self.is_weighted):
            return network
        values = stored.values if self.is_weighted else None
        return Network(Storage(stored.indptr, stored.indices, stored.states, stored.n_rows, values))


def _sort(network: Network) -> str:
    return f"weighted and {kind_of(network)}" if network.weighted else kind_of(network)


def _check_weights(name: Hashable, network: Network, largest: AnyOrbit, intensity: bool) -> None:
    """A union would hide weights that are too small behind those of its other parts."""
    try:
        check_range(network, suited([largest.motif], values_of(network), intensity=intensity, by_type=False))
    except ValueError as error:
        raise ValueError(f"network {quoted(name)}: {error}") from error
