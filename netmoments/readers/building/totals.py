"""The margins of a table that was melted into a list, where they pass for a hub such as `Total`."""

import numpy as np

from netmoments._text import quoted
from netmoments.readers.reading import Arcs, Reading

_NAMES = frozenset({"All", "all", "ALL", "(all)", "Sum", "sum", "SUM", "Total", "total", "TOTAL", "Grand Total"})
_NO_LABELS = frozenset({"", "-"})
_FEWEST_PARTNERS = 3


def warn_of_totals(arcs: Arcs, reading: Reading) -> None:
    """A margin has such a name, and stands beside every node of the other column. A subtotal has an empty end."""
    if arcs.matrix or not isinstance(arcs.labels, tuple):
        return
    suspects = (_NAMES | _NO_LABELS).intersection(arcs.labels)
    if blanks := sorted(suspects & _NO_LABELS - set(reading.na_values)):
        reading.warn(
            f"The label {blanks[0]!r} is read as a node, but may stand in a row of totals, or for an unknown end. "
            "If it is no node, remove its rows."
        )
    for name in sorted(suspects & _NAMES):
        node = arcs.labels.index(name)
        for own, others in ((arcs.sources, arcs.targets), (arcs.targets, arcs.sources)):
            partners = np.setdiff1d(others[own == node], node)
            if partners.size >= _FEWEST_PARTNERS and partners.size == np.setdiff1d(others, node).size:
                reading.warn(
                    f"{quoted(name)} is read as a node, but stands beside all the others, as a table's totals do. "
                    "If it is no node, remove its rows."
                )
                return
