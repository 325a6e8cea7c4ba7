"""Two networks on the same nodes, put in one order by their labels."""

import math
from collections.abc import Hashable

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import (
    UNDIRECTED,
    Network,
    changed,
    kind_of,
    on_nodes,
    outline_of,
    storage_of,
    with_remarks,
)
from netmoments.node_matching import NodeKey, check_the_names, have_two_matchings, nodes_of, places_in_both

UNMATCHED = ("raise", "drop", "isolated")
_VERDICT = "If they are on the same nodes they are not independent; give paired=True."
_BY_NUMBER = (
    "The matrix has no labels, and the other network's nodes are numbers out of order. Row k is matched with the "
    "node labelled k. If it is meant to be the k-th node, give both networks as matrices."
)


def matched(first: Network, second: Network, unmatched: str) -> tuple[Network, Network]:
    nodes = nodes_of(first), nodes_of(second)
    check_the_names(*nodes, ("the first network", "the second"))
    if storage_of(first).labels is None and storage_of(second).labels is None and first.shape != second.shape:
        raise ValueError("matrices without labels are matched by position, but these differ in size; label their nodes")
    if have_two_matchings(*nodes):
        first, second = (
            with_remarks(one, warnings=[_BY_NUMBER]) if nodes_of(one).is_bare else one for one in (first, second)
        )
    in_first, in_second = places_in_both(*nodes)
    if list(in_first) == list(in_second):
        return _with_one_typing(first, second, np.ones((2, first.n_nodes), bool))
    common = [key for key in in_first if key in in_second]
    alone = [key for key in in_first | in_second if (key in in_first) != (key in in_second)]
    if not common:
        raise ValueError("the networks share no node label; label them alike, or leave out paired=True")
    if alone:
        _check_unmatched(alone, unmatched, [*storage_of(first).notes, *storage_of(second).notes])
    kept = common + alone if unmatched == "isolated" else common
    keys = sorted(kept, key=lambda key: key[0])  # the rows before the columns
    had_node = np.array([[key in places for key in keys] for places in (in_first, in_second)])
    return _with_one_typing(_rearranged(first, in_first, keys), _rearranged(second, in_second, keys), had_node)


def _check_unmatched(alone: list[NodeKey], unmatched: str, notes: list[str]) -> None:
    if unmatched == "raise":
        raise ValueError(
            f"{plural(len(alone), 'node is', 'nodes are')} in only one of the networks, such as {quoted(alone[0][1])}; "
            "give unmatched='drop' to keep the common nodes, or unmatched='isolated' to count the others as isolated"
        )
    if unmatched == "isolated" and diagnostics.has_kind(notes, diagnostics.NODES_DROPPED):
        raise ValueError("nodes were dropped for their missing ties, and are not isolated; give unmatched='drop'")


def _with_one_typing(first: Network, second: Network, had_node: Array) -> tuple[Network, Network]:
    """A node has one type in both networks. One that was added to a network takes it from the other."""
    if first.node_types is None or second.node_types is None:
        return first, second
    first_types = np.array(first.node_types, object)
    second_types = np.array(second.node_types, object)
    differ = (first_types != second_types) & had_node.all(axis=0)
    if differ.any():
        node = int(differ.argmax())
        raise ValueError(
            f"node {quoted(first.labels[node])} is of type {quoted(first_types[node])} in one network and "
            f"{quoted(second_types[node])} in the other; paired networks need the same types"
        )
    names, codes = np.unique(np.where(had_node[0], first_types, second_types), return_inverse=True)
    types = {"types": codes.astype(np.int32), "type_names": tuple(names.tolist())}
    return changed(first, **types), changed(second, **types)


def signs_of_same_nodes(first: Network, second: Network) -> list[str]:
    """A warning if labels or edges suggest that two networks are not independent. Numbers from 0 say nothing."""
    first_labels = _labels_if_any(first)
    second_labels = _labels_if_any(second)
    if first_labels and second_labels and not (_only_count(first_labels) and _only_count(second_labels)):
        n_shared = len(first_labels & second_labels)
        are_many = 4 * n_shared >= min(len(first_labels), len(second_labels))
        return [f"The networks share {n_shared:,} node labels. {_VERDICT}"] if are_many else []
    if first.shape != second.shape:
        return []
    if first_labels == second_labels:
        first, second = (changed(network, types=None, attributes=None) for network in (first, second))
        first, second = matched(first, second, "raise")
    return _about_shared_edges(first, second)


def _about_shared_edges(first: Network, second: Network) -> list[str]:
    """They must pass chance by four of its standard deviations, and by a quarter of the way to all edges."""
    entries_an_edge = 2 if kind_of(first) == UNDIRECTED else 1
    n_shared = first.to_scipy().multiply(second.to_scipy()).nnz // entries_an_edge
    by_chance = first.n_edges * outline_of(second).density
    margin = (min(first.n_edges, second.n_edges) - by_chance) / 4 + 4 * math.sqrt(by_chance)
    if n_shared <= by_chance + margin:
        return []
    return [f"The networks share {n_shared:,} edges, far more than by chance. {_VERDICT}"]


def _labels_if_any(network: Network) -> set[Hashable]:
    return set() if storage_of(network).labels is None else set(network.labels)


def _only_count(labels: set[Hashable]) -> bool:
    texts = set(map(str, labels))
    return any(texts == set(map(str, range(first, first + len(texts)))) for first in (0, 1))


def _rearranged(network: Network, places: dict[NodeKey, int], keys: list[NodeKey]) -> Network:
    stored = storage_of(network)
    nodes = np.array([places.get(key, network.n_nodes) for key in keys])
    added = int(np.count_nonzero(nodes == network.n_nodes))
    dropped = network.n_nodes + added - nodes.size
    notes = []
    if added:
        notes.append(f"{plural(added, 'isolated node')} added to match the other network")
    if dropped:
        notes.append(f"{plural(dropped, 'node')} that the other network lacks left out")
    return changed(
        on_nodes(network, nodes),
        n_rows=sum(not is_column for is_column, _ in keys) if network.two_mode else None,
        fixed_density=stored.fixed_density,
        correlations=stored.correlations,
        labels=tuple(label for _, label in keys),
        notes=[*stored.notes, *notes],
        warnings=stored.warnings,
    )
