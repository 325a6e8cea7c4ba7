"""A user's `groups` -> a group number for each node."""

from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building.types import check_that_all_have_one, levels_of_nodes
from netmoments.readers.cells.levels import doubts_about_levels
from netmoments.readers.graph_objects import node_attribute
from netmoments.readers.nodes.given import GivenLevels
from netmoments.readers.tables.node_tables import levels_given


def group_numbers(groups: Any, graph: Any, network: Network) -> tuple[Array | None, list[str]]:
    """The numbers, and any warnings. `graph` is what the network was made from."""
    given = levels_given(groups, "groups")
    if given is None:
        return None, []
    if given.attribute is not None and (by_label := node_attribute(graph, given.attribute)):
        given = GivenLevels("groups", by_label=by_label)  # a network keeps only the attributes whose values are plain
    levels, _, doubts = levels_of_nodes(given, network)
    check_that_all_have_one(levels, network, given)
    number: dict[Any, int] = {}
    numbers = np.array([number.setdefault(level, len(number)) for level in levels], np.int64)
    return numbers, [*doubts, *doubts_about_levels([level for level in number if isinstance(level, str)], "group")]
