"""Labels in a list that may be no nodes of their own: totals, a melted table's margins, and `7.0` beside `7`."""

import re
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments.readers.reading import Arcs, Reading

_NAMES = frozenset({"All", "all", "ALL", "(all)", "Sum", "sum", "SUM", "Total", "total", "TOTAL", "Grand Total"})
_NAMES |= {"World", "WLD", "W00"}  # as trade statistics call the sum over all partners
_NO_LABELS = frozenset({"", "-", None})
_FEWEST_SUMMED = 4
_FEWEST_PARTNERS = 3


def warn(arcs: Arcs, reading: Reading) -> None:
    """Whole numbers as labels need no check of their spelling."""
    if arcs.matrix:
        return
    _warn_of_a_last_sum(arcs, reading)
    if isinstance(arcs.labels, tuple):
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
        is_at_either_end = (arcs.sources == node) | (arcs.targets == node)
        if np.array_equal(arcs.sources[is_at_either_end], arcs.targets[is_at_either_end]) and is_at_either_end.any():
            reading.warn(f"The row with {quoted(name)} at both ends is read as an edge. If it holds totals, remove it.")
            return
        for own, others in ((arcs.sources, arcs.targets), (arcs.targets, arcs.sources)):
            partners = np.setdiff1d(others[own == node], node)
            if partners.size >= _FEWEST_PARTNERS and partners.size == np.setdiff1d(others, node).size:
                reading.warn(
                    f"{quoted(name)} is read as a node, but stands beside all the others, as a table's totals do. "
                    "If it is no node, remove its rows."
                )
                return


def _warn_of_a_last_sum(arcs: Arcs, reading: Reading) -> None:
    """A last row of totals, under any labels, has the sum of the other weights, and ends that no other row has."""
    weights = arcs.weights
    if weights is None or weights.size <= _FEWEST_SUMMED or weights[-1] <= weights[-_FEWEST_SUMMED - 1 : -1].max():
        return
    if not np.isclose(weights[-1], weights[:-1].sum(), rtol=1e-6, atol=0):
        return
    if arcs.sources[-1] not in arcs.sources[:-1] and arcs.targets[-1] not in arcs.targets[:-1]:
        reading.warn("The last row has the sum of all the other weights. If it is a total and no edge, remove it.")
