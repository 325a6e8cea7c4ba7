"""Two-mode input: which nodes are rows and which are columns, and the signs of two modes in a one-mode reading."""

import dataclasses
from typing import Any

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.readers.building.coded_ends import coded_nodes
from netmoments.readers.nodes import attributes
from netmoments.readers.reading import Arcs, Reading

REMEDY = "Give two_mode=True to keep rows and columns apart, or two_mode=False if one mode is meant."
SIDE_ATTRIBUTES = ("bipartite", "type", "mode", "side")
_TRUTH = {"0": False, "0.0": False, "false": False, "1": True, "1.0": True, "true": True}
# In a smaller list, it is no sign of two modes that the two columns share no node.
_FEWEST_TELLING_EDGES = 12
_FEWEST_TELLING_NODES = 3  # in each column


def of_attributes(of_nodes: attributes.Attributes, reading: Reading) -> Array | None:
    """Each node's side, from the first attribute with two values: 0 and 1, or any if two modes are asked for."""
    for name in SIDE_ATTRIBUTES:
        values = [
            None if value is None else str(value).lower() for value in attributes.values_of(of_nodes, name, 0) or ()
        ]
        kinds = list(dict.fromkeys(values))
        if len(kinds) == 2 and all(kind in _TRUTH for kind in kinds):
            return np.array([_TRUTH[str(value)] for value in values])
        if len(kinds) == 2 and None not in kinds and reading.two_mode:
            text = f"the nodes whose {name} is {quoted(kinds[0])} are the rows"
            reading.note(diagnostics.ENDS(text=text, ends=tuple(kinds)))
            return np.array(values) == kinds[1]
    return None


def incidence(shape: tuple[int, int], rows: Array, columns: Array, weights: Array | None, labels: Any) -> Arcs:
    """The entries of a matrix whose rows and columns are different nodes."""
    is_column = np.repeat([False, True], shape)
    return Arcs(sum(shape), rows, columns + shape[0], weights, labels, matrix=True, is_column=is_column)


def rows_first(arcs: Arcs, reading: Reading) -> tuple[Arcs, int]:
    """Number the rows before the columns, with every link from a row. Also return the number of rows."""
    sources = arcs.sources
    targets = arcs.targets
    if arcs.is_column is None:
        is_row, is_column = arcs.sources_and_targets()
        # A graph's ends tell the sides only if it is directed, and each node either sends or receives.
        if arcs.lists_nodes and (not arcs.directed or (is_row == is_column).any()):
            raise ValueError(
                "the input does not say which nodes are rows; give each node the attribute 'bipartite' (networkx) "
                "or 'type' (igraph), or in Pajek write the number of rows after that of the vertices"
            )
    else:
        is_column = arcs.is_column
        is_row = ~is_column
        if (within := is_column[sources] == is_column[targets]).any():
            raise ValueError(
                f"{plural(int(within.sum()), 'edge joins', 'edges join')} two nodes of one side; remove them"
            )
        starts_at_a_row = is_row[arcs.sources]
        sources = np.where(starts_at_a_row, arcs.sources, arcs.targets)
        targets = np.where(starts_at_a_row, arcs.targets, arcs.sources)
    seen = int(is_row.sum()), int(is_column.sum())
    shape = seen
    if reading.shape:
        is_code = coded_nodes(arcs, reading)
        shape = reading.shape[0] + int(is_code[is_row].sum()), reading.shape[1] + int(is_code[is_column].sum())
    if shape[0] < seen[0] or shape[1] < seen[1]:
        raise ValueError(
            f"n_nodes={reading.shape}, but the input has {seen[0]:,} rows and {seen[1]:,} columns; raise or omit it"
        )
    if shape != seen:
        n_rows, n_columns = reading.shape or shape
        reading.note(f"{plural(sum(shape) - sum(seen), 'isolated node')} added to reach {n_rows:,} by {n_columns:,}")
    sources = (np.cumsum(is_row) - 1)[sources]
    targets = (np.cumsum(is_column) - 1 + shape[0])[targets]
    labels = _labels(arcs.labels, (is_row, is_column), shape)
    moved = None
    if arcs.attributes:
        added_rows = [None] * (shape[0] - seen[0])
        order = [*np.flatnonzero(is_row).tolist(), *added_rows, *np.flatnonzero(is_column).tolist()]
        moved = attributes.of_some_nodes(arcs.attributes, order)
    ordered = Arcs(
        sum(shape), sources, targets, arcs.weights, labels, directed=False, matrix=arcs.matrix, attributes=moved
    )
    ordered.types = arcs.types
    return ordered, shape[0]


def share_labels(arcs: Arcs, reading: Reading) -> bool:
    """Whether a two-mode list gives one label to a row and to a column, as where each side counts from 1."""
    return bool(reading.two_mode and arcs.is_column is None and np.logical_and(*arcs.sources_and_targets()).any())


def _labels(labels: Any, sides: tuple[Array, Array], shape: tuple[int, int]) -> Any:
    """The rows' labels and then the columns', with made-up ones for the isolated nodes that fill up `shape`."""
    if labels is None:
        return None
    by_side = [np.flatnonzero(side) for side in sides]
    if isinstance(labels, np.ndarray) and tuple(map(len, by_side)) == shape:
        return labels[np.concatenate(by_side)]
    listed = labels.tolist() if isinstance(labels, np.ndarray) else labels
    return tuple(
        listed[nodes[place]] if place < nodes.size else f"(unnamed {place})"
        for nodes, size in zip(by_side, shape, strict=True)
        for place in range(size)
    )


def warn_of_two_modes(arcs: Arcs, reading: Reading) -> None:
    """Warn of an input that looks two-mode, if the user has said neither that it is nor that it is not."""
    if reading.two_mode is not None or not arcs.sources.size:
        return
    if arcs.is_column is not None and (arcs.is_column[arcs.sources] != arcs.is_column[arcs.targets]).all():
        reading.warn(f"The input declares two modes, but is read as one set of nodes. {REMEDY}")
    elif not (arcs.matrix or arcs.lists_nodes) and _has_two_sets_of_ends(arcs):
        reading.warn(f"No node is in both columns, as in a two-mode network. {REMEDY}")


def _has_two_sets_of_ends(arcs: Arcs) -> bool:
    """Whether no node is both a source and a target, in a list that is long enough for that to mean something."""
    step = max(arcs.sources.size // 10_000, 1)  # a sample settles most one-mode lists at once
    for links in (dataclasses.replace(arcs, sources=arcs.sources[::step], targets=arcs.targets[::step]), arcs):
        is_source, is_target = links.sources_and_targets()
        if (is_source & is_target).any():
            return False
    sizes = int(is_source.sum()), int(is_target.sum())
    do_ends_recur = arcs.sources.size >= min(max(sizes) + 1, 2 * min(sizes))  # in both columns, or often in one
    return min(sizes) >= _FEWEST_TELLING_NODES and arcs.sources.size >= _FEWEST_TELLING_EDGES and do_ends_recur
