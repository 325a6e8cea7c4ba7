"""One network -> the exact count of each orbit at each node or edge. The network may be the union of a batch."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import _checks
from netmoments._text import plural
from netmoments._types import Array
from netmoments.counting.by_edge import mend_sums_at_edges
from netmoments.counting.cancellation import mend_sums, weighed_with_scales, with_absolute_weights
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import counts
from netmoments.counting.patience import HOPELESS, announce, duration
from netmoments.execution.memory import memory_size, usable_bytes
from netmoments.execution.runner import Runner
from netmoments.measure.densities import check_range
from netmoments.motifs import motif_of
from netmoments.motifs.marking import suited
from netmoments.motifs.orbits import MOST_NODES_IN_ORBITS, AnyOrbit, EdgeOrbit, edge_orbits_up_to, orbits_up_to
from netmoments.motifs.values import values_of
from netmoments.network import DIRECTED, TWO_MODE, UNDIRECTED, Network

USUAL_SIZES = {UNDIRECTED: 5, DIRECTED: 4, TWO_MODE: 5}
SIGNS_AND_TYPES_UNUSED = (
    "orbits have no signs or types, so those are not used; for each node's copies of signed or typed motifs, "
    "use analyze(...).copies_by_node()"
)
_SMALLER = "choose a smaller size, or a part of the network"


def checked_size(size: int | None) -> int | None:
    """The user's `size`, as far as it can be checked before a network is read."""
    return None if size is None else _checks.integer(size, "size", 2)


def check_size_for(kind: str, size: int) -> None:
    if size > MOST_NODES_IN_ORBITS[kind]:
        raise ValueError(f"the orbits of {kind} networks go up to size={MOST_NODES_IN_ORBITS[kind]}, not {size}")


def are_of_edges(of: str) -> bool:
    """The user's `of`, checked."""
    return _checks.choice(of, "of", ("nodes", "edges")) == "edges"


def orbits_for(kind: str, size: int, induced: bool, of_edges: bool) -> Mapping[int | str, AnyOrbit]:
    """The columns, by name."""
    check_size_for(kind, size)
    if not of_edges:
        return orbits_up_to(kind, size, induced)
    if (kind, size) == (UNDIRECTED, 2):
        raise ValueError("the orbits of undirected edges begin with the motifs of three nodes; give size=3 or more")
    return edge_orbits_up_to(kind, size, induced)


def counts_by_orbit(
    network: Network, orbits: Sequence[AnyOrbit], intensity: bool, runner: Runner, *, is_a_batch: bool = False
) -> Array:
    """A row for each orbit, and a column for each node or edge. In a weighted network they are sums of weights.

    A batch is small by its making, and is spared the forecasts of memory and time.
    """
    runs = _runs_for(orbits, network, intensity)
    if isinstance(orbits[0], EdgeOrbit) and not network.n_edges:
        return np.zeros((len(orbits), 0), float if network.weighted else np.int64)
    views = Graph(network, runner)
    try:
        if not is_a_batch:
            _check_memory(runs, views)
            announce("counting the orbits", _checked_time(runs, views), runner, "a smaller size is quicker")
        by_orbit = counts.count(runs.plain, views)
        return _weighed(runs, by_orbit == 0, views) if runs.weighted else by_orbit
    except MemoryError as error:
        raise MemoryError(
            f"memory ran out for {len(orbits)} orbits of {network.n_nodes:,} nodes; {_SMALLER}"
        ) from error


class _Runs(NamedTuple):
    """The orbits of each run of the engine. A run that is not needed has none."""

    plain: Sequence[AnyOrbit]
    weighted: Sequence[AnyOrbit] = ()
    absolute: Sequence[AnyOrbit] = ()  # if some weights are negative, their absolute values show what rounding can do


def _runs_for(orbits: Sequence[AnyOrbit], network: Network, intensity: bool) -> _Runs:
    values = values_of(network)
    targets = suited([orbit.motif for orbit in orbits], values, intensity=intensity, by_type=False)
    if not network.weighted:
        return _Runs(orbits)
    check_range(network, targets)
    weighted = [orbit._replace(motif=motif_of(target)) for orbit, target in zip(orbits, targets, strict=True)]
    if not values.has_negative_weights:
        return _Runs(orbits, weighted)
    return _Runs(orbits, weighted, [orbit._replace(motif=with_absolute_weights(orbit.motif)) for orbit in weighted])


def _check_memory(runs: _Runs, graph: Graph) -> None:
    """The last run needs the most, as a table of results is kept from each earlier one."""
    *earlier, last = filter(None, runs)
    n_places, noun = (
        (graph.network.n_edges, "edges") if isinstance(last[0], EdgeOrbit) else (graph.network.n_nodes, "nodes")
    )
    table_bytes = 8 * len(last) * n_places
    needed = len(earlier) * table_bytes + counts.least_bytes(last, graph)
    if needed > usable_bytes():
        raise ValueError(
            f"{len(last)} orbits of {n_places:,} {noun} need at least {memory_size(needed)} of memory, and "
            f"there is {memory_size(usable_bytes())}; {_SMALLER}"
        )


def _checked_time(runs: _Runs, graph: Graph) -> float:
    """The forecast in nanoseconds of one core, unless it is hopeless."""
    width = graph.runner.width
    nanoseconds = sum(counts.nanoseconds(orbits, graph, HOPELESS * width) for orbits in runs if orbits)
    if nanoseconds > HOPELESS * width:
        raise ValueError(
            f"counting the orbits would take {duration(nanoseconds / width)} or more on {plural(width, 'core')}; "
            f"{_SMALLER}, or use more cores"
        )
    return nanoseconds


def _weighed(runs: _Runs, has_no_copy: Array, graph: Graph) -> Array:
    """The weight of the copies in each orbit. It is exactly 0 where there is none."""
    sums, scales = weighed_with_scales(runs.weighted, runs.absolute, has_no_copy, graph)
    mend: Any = mend_sums_at_edges if isinstance(runs.plain[0], EdgeOrbit) else mend_sums
    mend(runs.weighted, sums, scales, graph)
    return sums
