"""In a list, a code for a missing value may stand where an end should, as in `Ann,NA`.

It is numbered like a node until `missing.resolve` takes it out, so the steps before that must not count it as one.
"""

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.cells.ids import as_integer, spelling
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.reading import Arcs, Reading


def coded_nodes(arcs: Arcs, reading: Reading) -> Array:
    """Whether each node is a code. Beside weights a number is one only as a target whose rows have no weight."""
    is_code = np.zeros(arcs.n_nodes, bool)
    if not reading.na_values or arcs.labels is None or arcs.matrix or arcs.lists_nodes:
        return is_code
    labels = list(map(spelling, arcs.labels[: arcs.n_nodes]))  # those of isolated nodes may follow
    words = {code for code in reading.na_values if isinstance(code, str)}
    numbers = [code for code in reading.na_values if not isinstance(code, str)]
    is_code[: len(labels)] = np.isin(labels, list(map(spelling, numbers)))
    if arcs.weights is not None:
        has_a_weight = np.isfinite(arcs.weights) & ~np.isin(arcs.weights, numbers)
        is_code[arcs.sources] = is_code[arcs.targets[has_a_weight]] = False
    is_code[: len(labels)] |= np.fromiter((str(label) in words for label in arcs.labels), bool, len(labels))
    return is_code & np.logical_or(*arcs.sources_and_targets())  # an isolated node from `nodes=` is a real one


def warn_of_doubtful_ends(arcs: Arcs, is_code: Array, reading: Reading) -> None:
    """Those who report are real nodes, and a code reports nothing. Speak up where a label is taken the other way."""
    if arcs.labels is None or arcs.matrix or not (reading.na_values or reading.missing):
        return
    is_source, is_target = arcs.sources_and_targets()
    for node in np.flatnonzero(is_code & is_source).tolist():
        if as_integer(label := spelling(arcs.labels[node])) is not None:
            reading.warn(
                f"{quoted(label)} is taken for an unknown node in the first column too. If it is a real id there, "
                "write NA for the unknown ends."
            )
    for node in np.flatnonzero(is_target & ~is_source & ~is_code).tolist():
        label = spelling(arcs.labels[node])
        if label in ("NA", *reading.na_values) or as_number(label) in reading.na_values:
            reading.warn(
                f"{quoted(label)} is read as a node, although it looks like a code for an unknown one. If it is, give "
                "the edges as a table with NA in its place, or leave out its rows and give silent_nodes=."
            )
