"""A user's table with something for each pair of a network's nodes, such as whether it is allowed, or its distance.

It is read as a network is, and its nodes are matched with the network's by label, or by position if it has none.
"""

import dataclasses
import io
from typing import Any

import numpy as np

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import Network, storage_of
from netmoments.node_matching import check_one_matching, check_the_names, nodes_of
from netmoments.readers import network_of
from netmoments.readers.building.policy import without_directions
from netmoments.readers.building.types import warnings_about_an_edge_list
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.plain import has_default_index
from netmoments.readers.options import ReadOptions


def read_pairs(given: Any, network: Network, option: str, *, directed: bool, weighted: bool = False) -> Network:
    """It keeps its directions if that is asked for and it has any."""
    options = ReadOptions(two_mode=network.two_mode, weighted=weighted)
    if isinstance(given, np.ndarray) and given.shape == network.shape:
        options.format = "matrix"
    elif isinstance(given, np.ndarray) and given.shape[1:] == (2,) and not weighted:
        options.format = "edgelist"
    try:
        table = _with_any_directions(given, options) if directed else network_of(given, options=options)
    except (ValueError, TypeError) as error:
        how = f"For an option of reading, give {option}= the result of as_network or read_network"
        raise ValueError(f"{option}=: {error}. {how}" if "=" in str(error) else f"{option}=: {error}") from error
    return without_directions(table) if table.directed and not directed else table


def _with_any_directions(given: Any, options: ReadOptions) -> Network:
    """An undirected graph or format refuses to be read with directions. Any other fault comes again without them."""
    source = given.getvalue() if isinstance(given, io.StringIO | io.BytesIO) else None
    try:
        return network_of(given, options=dataclasses.replace(options, directed=True))
    except ValueError:
        return network_of(given if source is None else type(given)(source), options=options)


def doubts_of_order(given: Any, network: Network, table: Network, option: str) -> list[str]:
    """A warning if the user's order of rows may not be the one by which the table is matched with the nodes."""
    if nodes_of(table).is_bare:
        return warnings_about_an_edge_list(f"{option}=", network)
    is_a_matrix = getattr(given, "shape", None) == table.shape
    return doubts_of_the_index(given, network, option) if is_a_matrix else []


def doubts_of_the_index(given: Any, network: Network, option: str) -> list[str]:
    """For a frame or a Series that is matched by its index. One that only counts its rows may fit by accident."""
    if not has_default_index(given) or list(map(spelling, network.labels[: len(given)])) == list(map(str, given.index)):
        return []
    return [
        f"The index of {option}= only counts its rows from 0, and it is matched to the nodes' labels, which come in "
        "another order. If the rows follow that order, give them the labels as their index."
    ]


def in_order_of(network: Network, table: Network, option: str, *, may_lack_nodes: bool) -> tuple[Array, int]:
    """The place in the table of each of the network's nodes, and how many other nodes the table has.

    A node that it lacks, as a list of pairs does those without any, gets the place after the last.
    """
    own, theirs = nodes_of(network), nodes_of(table)
    check_the_names(own, theirs, ("the network", f"{option}="))
    if theirs.is_bare:
        if table.shape != network.shape:
            raise ValueError(
                f"{option}= has the shape {table.shape} and no labels, but the network has {network.shape}; "
                "give a matrix of that shape, or a labelled one"
            )
        check_one_matching(own, theirs, ("the network", f"{option}="))
        if storage_of(network).listed_labels is not None:
            raise ValueError(
                f"{option}= has no labels, and could follow the order of nodes= or that of the network's labels; "
                "label its rows and columns"
            )
        return np.arange(network.n_nodes), 0
    wanted, places = own.places(as_text=True), theirs.places(as_text=True)
    lacking = [label for side, label in wanted if (side, label) not in places]
    if own.is_bare and len(lacking) == len(wanted):
        raise ValueError(f"{option}= has labels, but the network has none; label both, or give {option}= as an array")
    if len(wanted) < network.n_nodes or len(places) < table.n_nodes:
        raise ValueError("a label stands for two nodes, so they cannot be matched; make the labels differ")
    n_others = len(places) - len(wanted) + len(lacking)
    if lacking and (not may_lack_nodes or 2 * len(lacking) > len(wanted) or (own.is_bare and n_others)):
        raise ValueError(
            f"{option}= lacks {plural(len(lacking), 'node')} of the network, such as {quoted(lacking[0])}; "
            "label them alike"
        )
    return np.array([places.get(key, table.n_nodes) for key in wanted]), n_others
