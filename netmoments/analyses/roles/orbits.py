"""Each node's roles: its exact counts by orbit."""

import warnings
from typing import TYPE_CHECKING, Any

from netmoments._docs import shared_parameters
from netmoments.execution.runner import Runner
from netmoments.measure.orbits import (
    SIGNS_AND_TYPES_UNUSED,
    USUAL_SIZES,
    are_of_edges,
    checked_size,
    counts_by_orbit,
    orbits_for,
)
from netmoments.network import kind_of, storage_of
from netmoments.readers import network_of
from netmoments.results.records import edge_index, node_index

if TYPE_CHECKING:
    import pandas as pd


@shared_parameters
def count_orbits(
    graph: Any,
    size: int | None = None,
    *,
    of: str = "nodes",
    induced: bool = True,
    intensity: bool = False,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Count exactly how often each node or edge holds each orbit, which is a place in a motif.

    A node's row is its graphlet degree vector, or a species' motif positions. Nothing is sampled, and a
    count that will be slow is announced by a warning at its start. In a weighted network each copy counts
    as the product of its weights, and a sum that rounding would spoil is made copy by copy.

    Parameters
    ----------
    {graph}
    size : int, optional
        Count the connected motifs of 2 to so many nodes. It is 5 by default, or 4 for a directed network.
        Those are also the most, except that a two-mode network takes 6.
    of : str
        `nodes`, or `edges` for the orbits that each edge holds.
    induced : bool
        Count only the copies whose nodes have no further edges among them, as ORCA and bmotif do.
    {intensity}
    {running}

    Returns
    -------
    pandas.DataFrame
        A row for each node, by its label, and a column for each orbit. An undirected network has ORCA's
        columns, numbered from 0, and a two-mode one has bmotif's, from `np1`. In a directed one, `D3_38:0` is
        node 0 of `Motif("D3_38")`. Counts too large for int64 are Python's integers. `attrs` holds the
        network's `kind`, the `size`, `induced`, and the `notes` on what was dropped in reading. If two-mode
        it also holds the network's `shape`, whose rows come first in the frame.

        With `of="edges"` it has a row for each edge, indexed by `source` and `target`. An undirected edge has the
        earlier of its nodes first, and a two-mode one its row. The columns are ORCA's 68 edge orbits, bmotif's link
        positions from `lp1`, or names such as `D3_38:0>1`, which is the arc from node 0 to node 1.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, the size is too great for this kind of network, or the
        count would not fit in memory or would take over about three hours on the given workers.

    See Also
    --------
    count_orbits_many : The same for many networks at once.
    plot_orbits : Draws nodes' profiles.
    find_copies : Lists the copies themselves.

    References
    ----------
    Pržulj (2007), "Biological network comparison using graphlet degree distribution". Hočevar and Demšar
    (2014), "A combinatorial approach to graphlet counting". Simmons and others (2019), "bmotif: a package
    for motif analyses of bipartite networks".

    Examples
    --------
    >>> import networkx as nx
    >>> count_orbits(nx.karate_club_graph(), 3).head(2)
    orbit   0   1    2   3
    node
    0      16  17  102  18
    1       9  19   24  12
    """
    import pandas as pd

    size = checked_size(size)
    of_edges = are_of_edges(of)
    runner = Runner(workers, executor, progress)
    network = network_of(graph, needs={"weighted": True} if intensity else {})
    storage_of(network).seen.refuse("a count by orbit")
    kind = kind_of(network)
    size = size or USUAL_SIZES[kind]
    orbits = orbits_for(kind, size, bool(induced), of_edges)
    for doubt in network.warnings:  # a frame has no place in which they would be seen
        warnings.warn(doubt, UserWarning, stacklevel=2)
    if network.signed or network.edge_types or storage_of(network).types is not None:
        warnings.warn(SIGNS_AND_TYPES_UNUSED, UserWarning, stacklevel=2)
    by_orbit = counts_by_orbit(network, list(orbits.values()), bool(intensity), runner)
    index = edge_index(network) if of_edges else node_index(network)
    frame = pd.DataFrame(by_orbit.T, index, pd.Index(list(orbits), name="orbit"), copy=False)
    frame.attrs = {"kind": kind, "size": size, "induced": bool(induced), "notes": network.notes}
    if of_edges:
        frame.attrs["of"] = "edges"
    if network.two_mode:
        frame.attrs["shape"] = network.shape
    if network.weighted:
        frame.attrs |= {"weighted": True, "intensity": bool(intensity)}
    return frame
