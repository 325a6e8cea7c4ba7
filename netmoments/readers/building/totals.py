"""The margins of a table that was melted into a list, where they pass for a hub such as `Total`."""

import numpy as np

from netmoments._text import quoted
from netmoments.readers.reading import Arcs, Reading

_NAMES = frozenset({"All", "all", "ALL", "(all)", "Sum", "sum", "SUM", "Total", "total", "TOTAL", "Grand Total"})
_FEWEST_PARTNERS = 3


def warn_of_totals(arcs: Arcs, reading: Reading) -> None:
    """A margin has such a name, and stands beside every node of the other column."""
    if arcs.matrix or not isinstance(arcs.labels, tuple):
        return
    for name in sorted(_NAMES.intersection(arcs.labels)):
        node = arcs.labels.index(name)
        for own, others in ((arcs.sources, arcs.targets), (arcs.targets, arcs.sources)):
            partners = np.setdiff1d(others[own == node], node)
            if partners.size >= _FEWEST_PARTNERS and partners.size == np.setdiff1d(others, node).size:
                reading.warn(
                    f"{quoted(name)} is read as a node, but stands beside all the others, as a table's totals do. "
                    "If it is no node, remove its rows."
                )
                return
