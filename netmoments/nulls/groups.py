"""A user's `groups` -> a group number for each node."""

from collections.abc import Mapping
from typing import Any

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building.types import by_label, doubts_about_places


def group_numbers(groups: Any, graph: Any, network: Network) -> Array:
    """`graph` is what the network was made from, in case `groups` names an attribute of its nodes."""
    import pandas as pd

    if isinstance(groups, str):
        groups = _attribute(groups, graph)
    if isinstance(groups, Mapping | pd.Series):
        groups = _by_label(dict(groups.items()), network)
    values = pd.Series(list(groups), dtype=object)
    if len(values) != network.n_nodes:
        raise ValueError(f"groups has {len(values):,} entries for {network.n_nodes:,} nodes; give one for each node")
    if values.isna().any():
        raise ValueError(f"node {quoted(network.labels[values.isna().argmax()])} has no group; give it one")
    return pd.factorize(values)[0]


def doubts_about_the_order(groups: Any, network: Network) -> list[str]:
    is_by_place = groups is not None and not isinstance(groups, str) and not hasattr(groups, "items")
    return doubts_about_places("groups", network.labels) if is_by_place else []


def _attribute(name: str, graph: Any) -> Any:
    if hasattr(graph, "vs") and name in graph.vs.attributes():
        return (
            dict(zip(graph.vs["name"], graph.vs[name], strict=True))
            if "name" in graph.vs.attributes()
            else graph.vs[name]
        )
    if hasattr(graph, "adjacency") and any(name in own for own in graph.nodes.values()):
        return dict(graph.nodes(name))
    raise ValueError(f"the nodes have no attribute {quoted(name)}; give groups as a dict by node, or as a list")


def _by_label(groups: dict[Any, Any], network: Network) -> list[Any]:
    found = by_label(groups, network, "groups")
    if missing := [label for label, group in zip(network.labels, found, strict=True) if group is None]:
        raise ValueError(f"groups lacks {plural(len(missing), 'node')}, such as {quoted(missing[0])}; add them")
    return found
