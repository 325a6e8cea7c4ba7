"""Which group is each node in? A user's `groups` are read and matched to the nodes just as their types are."""

from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building.types import (
    check_that_all_have_one,
    levels_of_nodes,
    warnings_about_a_level_for_each_node,
)
from netmoments.readers.cells.levels import warnings_about_levels
from netmoments.readers.graph_objects import node_attribute
from netmoments.readers.nodes.given import GivenLevels
from netmoments.readers.tables.node_tables import levels_given


def group_numbers(groups: Any, graph: Any, network: Network) -> tuple[Array | None, list[str]]:
    """A number for each node, or None without groups; and any warnings.

    Groups are numbered from 0 as they first appear. `graph` is what the network was made from.
    """
    given = levels_given(groups, "groups")
    if given is None:
        return None, []
    if given.attribute is not None:
        # A network keeps only the attributes whose values are plain, so the graph itself is asked first.
        by_label = node_attribute(graph, given.attribute)
        if by_label:
            given = GivenLevels("groups", by_label=by_label)
    levels, _, doubts = levels_of_nodes(given, network)
    check_that_all_have_one(levels, network, given)
    number_of: dict[Any, int] = {}
    numbers = np.array([number_of.setdefault(level, len(number_of)) for level in levels], np.int64)
    names = [level for level in number_of if isinstance(level, str)]
    doubts += warnings_about_a_level_for_each_node(given, list(number_of), network.n_nodes)
    return numbers, [*doubts, *warnings_about_levels(names, "group")]
