"""The nodes of several networks, put in one order by their labels."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import node_names
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network, storage_of

NodeKey = tuple[bool, Hashable]  # whether the node is a column of a two-mode network, and its label
_MOST_NAMED = 5


class Nodes(NamedTuple):
    """A network's nodes. A row and a column of a two-mode network may share a label."""

    labels: Sequence[Hashable]
    n_rows: int | None
    is_bare: bool = False  # the labels are only positions
    attributes: Mapping[Any, Sequence[Any]] | None = None

    def places(self, *, as_text: bool) -> dict[NodeKey, int]:
        n_rows = len(self.labels) if self.n_rows is None else self.n_rows
        return {(node >= n_rows, str(label) if as_text else label): node for node, label in enumerate(self.labels)}


def nodes_of(network: Network) -> Nodes:
    stored = storage_of(network)
    n_rows = network.shape[0] if network.two_mode else None
    return Nodes(network.labels, n_rows, stored.labels is None, stored.attributes)


def check_the_names(first: Nodes, other: Nodes, titles: tuple[str, str]) -> None:
    """Refuse two graphs that were each numbered anew, if the names that they keep show them to be numbered apart."""
    if not (first.attributes and other.attributes):
        return
    if not (node_names.are_places(first.labels) and node_names.are_places(other.labels)):
        return
    for attribute in _shared_names(first, other):
        ours = _label_of_each_value(first, attribute)
        theirs = _label_of_each_value(other, attribute)
        if moved := [name for name, label in ours.items() if theirs.get(name, label) != label]:
            raise ValueError(
                f"{titles[0]} and {titles[1]} only number their nodes, and the one whose {quoted(attribute)} is "
                f"{quoted(moved[0])} has another number in each; if that attribute does not name the nodes, remove "
                "it; and if it does, give nodes= a plain list of its values, or make it the label (in igraph the "
                "attribute 'name')"
            )


def _shared_names(first: Nodes, other: Nodes) -> list[Any]:
    """The attributes that name the nodes of both: those that are called so, and failing them any of the same words."""
    called_so = []
    of_words = []
    for attribute, values in (first.attributes or {}).items():
        is_called_so = node_names.is_called_as_names_are(attribute)
        if not (is_called_so or node_names.are_words(attribute, values)):
            continue
        ours = _label_of_each_value(first, attribute)
        theirs = _label_of_each_value(other, attribute)
        tells_all_apart = len(ours) == len(first.labels) and len(theirs) == len(other.labels)
        only_counts = node_names.are_places(list(ours)) and node_names.are_places(list(theirs))
        if not tells_all_apart or only_counts:
            continue
        if is_called_so:
            called_so.append(attribute)
        elif 2 * len(ours.keys() & theirs.keys()) > min(len(ours), len(theirs)):
            of_words.append(attribute)
    return called_so or of_words


def _label_of_each_value(nodes: Nodes, attribute: Any) -> dict[Any, str]:
    return dict(zip((nodes.attributes or {}).get(attribute, ()), map(str, nodes.labels), strict=False))


def places_in_both(first: Nodes, second: Nodes) -> tuple[dict[NodeKey, int], dict[NodeKey, int]]:
    """Each network's nodes by their keys. A file may give 7 where another gives '7', so labels may go as text."""
    places = first.places(as_text=False), second.places(as_text=False)
    if places[0].keys() != places[1].keys():
        as_text = first.places(as_text=True), second.places(as_text=True)
        if list(map(len, as_text)) == list(map(len, places)):
            places = as_text
    if list(map(len, places)) != [len(first.labels), len(second.labels)]:
        raise ValueError("a label stands for two nodes, so they cannot be matched; make the labels differ")
    return places


def order_like(first: Nodes, other: Nodes, names: tuple[str, str]) -> Array | slice:
    """For each node of the first network, its place in the other."""
    check_the_names(first, other, names)
    if (first.labels, first.n_rows) == (other.labels, other.n_rows):
        return slice(None)
    wanted, places = places_in_both(first, other)
    if wanted.keys() == places.keys():
        check_one_matching(first, other, names)
        return np.array([places[key] for key in wanted])
    causes = []
    for has, lacks, (owner, without) in ((wanted, places, names), (places, wanted, names[::-1])):
        if alone := [key[1] for key in has if key not in lacks]:
            listed = ", ".join(map(quoted, alone[:_MOST_NAMED])) + (", ..." if len(alone) > _MOST_NAMED else "")
            causes.append(f"{without} lacks {plural(len(alone), 'node')} of {owner} ({listed})")
    raise ValueError(
        f"by_node=True matches nodes by their labels, but {', and '.join(causes)}; label them alike, and if a list of "
        "edges has lost its isolated nodes, list all in nodes=, as n_nodes= cannot name them. If missing='drop' took "
        "them, leave the same nodes out of every network"
    )


def have_two_matchings(first: Nodes, other: Nodes) -> bool:
    """Whether a matrix without labels is beside numbered nodes out of order, so that its row k has two meanings."""
    if first.is_bare == other.is_bare:
        return False
    wanted, places = first.places(as_text=True), other.places(as_text=True)
    return wanted.keys() == places.keys() and wanted != places


def check_one_matching(first: Nodes, other: Nodes, names: tuple[str, str]) -> None:
    if have_two_matchings(first, other):
        bare, numbered = names if first.is_bare else names[::-1]
        raise ValueError(
            f"{bare} has no labels, and the nodes of {numbered} are numbers out of order, so row k may be the node "
            "labelled k or the k-th node; label the matrix's rows and columns in a DataFrame, or give only matrices"
        )
