"""Labels in a list that may be no nodes of their own: a melted table's margins, and `7.0` beside `7`."""

import re
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments.readers.reading import Arcs, Reading

_NAMES = frozenset({"All", "all", "ALL", "(all)", "Sum", "sum", "SUM", "Total", "total", "TOTAL", "Grand Total"})
_NAMES |= {"World", "WLD", "W00"}  # as trade statistics call the sum over all partners
_NO_LABELS = frozenset({"", "-", None})
_FEWEST_PARTNERS = 3


def warn(arcs: Arcs, reading: Reading) -> None:
    """Whole numbers as labels need no check."""
    if isinstance(arcs.labels, tuple) and not arcs.matrix:
        _warn_of_totals(arcs, arcs.labels, reading)
        _warn_of_decimal_twins(arcs.labels, reading)


def _warn_of_decimal_twins(labels: tuple[Any, ...], reading: Reading) -> None:
    try:
        joined = "\n".join([*labels, ""])
    except TypeError:  # they are not all text
        return
    if ".0\n" not in joined:
        return
    if twins := set(re.findall(r"(?m)^(\d+)\.0$", joined)).intersection(labels):
        number = min(twins)
        reading.warn(f"'{number}' and '{number}.0' are read as two nodes. If they are one, spell all the ids alike.")


def _warn_of_totals(arcs: Arcs, labels: tuple[Any, ...], reading: Reading) -> None:
    """A margin has such a name, and stands beside every node of the other column. A subtotal has an empty end."""
    suspects = (_NAMES | _NO_LABELS).intersection(labels)
    if blanks := sorted(suspects & _NO_LABELS - set(reading.na_values), key=str):
        reading.warn(
            f"The label {blanks[0]!r} is read as a node, but may stand in a row of totals, or for an unknown end. "
            "If it is no node, remove its rows."
        )
    for name in sorted(_NAMES & suspects):
        node = labels.index(name)
        for own, others in ((arcs.sources, arcs.targets), (arcs.targets, arcs.sources)):
            partners = np.setdiff1d(others[own == node], node)
            if partners.size >= _FEWEST_PARTNERS and partners.size == np.setdiff1d(others, node).size:
                reading.warn(
                    f"{quoted(name)} is read as a node, but stands beside all the others, as a table's totals do. "
                    "If it is no node, remove its rows."
                )
                return
