"""The networks of a null model, for a test of the user's own."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.analyses.significance.mixing import mixing_of
from netmoments.execution.runner import Runner
from netmoments.network import Network, changed, on_nodes, storage_of
from netmoments.node_matching import nodes_of, order_like
from netmoments.nulls.base import Null
from netmoments.nulls.choice import null_model, options_among
from netmoments.readers import network_of

_DRAWS_AT_A_TIME = 16  # the first so many also show whether a chain mixes


@shared_parameters
def random_networks(
    graph: Any,
    n_networks: int,
    *,
    null: Any = "degrees",
    groups: Any = None,
    allowed: Any = None,
    disallowed: str = "raise",
    positions: Any = None,
    distances: Any = None,
    rho: float = 1.0,
    swaps_per_edge: float | None = None,
    rng: Seed = None,
    workers: int | None = None,
) -> Iterator[Network]:
    """Yield random networks from any null model of `significance`, a few at a time.

    If the null is true, they and the observed network are exchangeable. So for any statistic, (k + 1) / (B + 1) is
    a valid p-value if k of all B networks have a value at least as great as the observed one. Those of a chain share
    a common start, so use all the networks of one call, and do not pool several calls.

    Parameters
    ----------
    {graph}
    n_networks : int
        How many to yield.
    null, groups, allowed, disallowed, positions, distances, rho, swaps_per_edge
        As for `significance`. The default keeps the degrees. The null uses all the weights, signs and types that the
        network was read with.
    {rng}
    workers : int, optional
        How many threads draw. The networks do not depend on it.

    Returns
    -------
    iterator of Network
        Each has the observed nodes, with their labels and in their order. Its `warnings` say if the null is in doubt,
        as when a chain mixes poorly.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, or the null does not suit the network or the other options.

    See Also
    --------
    significance : The test of motifs against the same networks.

    Examples
    --------
    >>> import networkx as nx
    >>> first, second = random_networks(nx.karate_club_graph(), 2, rng=0)
    >>> first.n_edges, int(first.to_scipy()[[0]].sum())
    (78, 16)
    """
    if _checks.integer(n_networks, "n_networks") < 0:
        raise ValueError(f"n_networks is how many networks to yield, and cannot be {n_networks}")
    network = network_of(graph)
    storage_of(network).seen.refuse("a null model")
    options, doubts = options_among({**locals(), "by_node": True}, graph, network)
    model = null_model(null, network, options, _checks.seed(rng))
    if n_networks > (model.n_networks or n_networks):
        raise ValueError(f"null= has only {model.n_networks:,} networks; ask for no more")
    return _networks(model, network, int(n_networks), doubts, Runner(workers))


def _networks(model: Null, observed: Network, n_networks: int, doubts: list[str], runner: Runner) -> Iterator[Network]:
    stored = storage_of(observed)
    warnings = None
    for start in range(0, n_networks, _DRAWS_AT_A_TIME):
        numbers = range(start, min(start + _DRAWS_AT_A_TIME, n_networks))
        draws = list(runner.map(Null.drawn, model, numbers))
        if warnings is None:
            _, about_the_chain = mixing_of([draw.overlaps for draw in draws])
            warnings = (*stored.warnings, *about_the_chain, *model.warnings, *doubts)
        for draw in draws:
            network = draw.network
            if storage_of(network).labels is not None and network.labels != observed.labels:  # one of the user's own
                order = order_like(nodes_of(observed), nodes_of(network), ("the observed network", "a null network"))
                network = on_nodes(network, np.arange(network.n_nodes)[order])
            of_nodes = {"labels": stored.labels, "attributes": stored.attributes}
            yield changed(network, **of_nodes, notes=[f"drawn with {model.description}"], warnings=warnings)
