"""In a list, a code for a missing value may stand where an end should, as in `Ann,NA`.

It is numbered like a node until `missing.resolve` takes it out, so the steps before that must not count it as one.
"""

import numpy as np

from netmoments._types import Array
from netmoments.readers.cells.ids import spelling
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
    return is_code
