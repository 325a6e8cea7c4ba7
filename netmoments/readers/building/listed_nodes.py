"""Applies `nodes=`: its further columns become attributes, and the nodes that no edge names are added."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._text import plural, quoted
from netmoments.readers.building import sides
from netmoments.readers.cells.ids import as_integer, spelling
from netmoments.readers.nodes import attributes
from netmoments.readers.nodes.given import describe_positions
from netmoments.readers.nodes.table import NodeTable, Rows, check_all_listed
from netmoments.readers.reading import Arcs, Reading

_TOTALS = ("total", "totals", "grand total", "sum")
NO_SIDES = "The list of nodes does not tell their sides, so any isolated ones in it are left out."


def labels_of(arcs: Arcs) -> Sequence[Any]:
    if arcs.labels is None:
        return range(arcs.n_nodes)
    return arcs.labels.tolist() if isinstance(arcs.labels, np.ndarray) else arcs.labels


def is_bare(arcs: Arcs) -> bool:
    """Whether the nodes have no labels but their positions."""
    return arcs.labels is None or (arcs.matrix and list(labels_of(arcs)) == list(range(arcs.n_nodes)))


def with_attributes(arcs: Arcs, reading: Reading) -> tuple[Arcs, list[Any]]:
    """The arcs with the table's attributes, and the labels of the isolated nodes, whose attributes come last."""
    if reading.nodes is None:
        return arcs, []
    for note in reading.nodes.notes:
        reading.note(note)
    wanted = reading.node_attribute
    arcs, rows = _matched(arcs, reading.nodes, wanted, reading)
    unlinked = rows.unlinked()
    if unlinked[-1:] == [len(rows.labels) - 1] and spelling(rows.labels[-1]).lower() in _TOTALS:
        reading.note(f"the last row of the table of nodes, {quoted(rows.labels[unlinked.pop()])}, is no node")
    if reading.nodes.is_a_file and unlinked[:1] == [0] and not rows.has_lost_a_header:
        _doubt_the_first_row(rows.labels[0], reading)
    _give_types_in_the_tables_order(arcs, rows, reading)
    columns = _usable_columns(rows, wanted, reading)
    listed = attributes.of_some_nodes(columns, [*rows.of_nodes, *unlinked])
    isolated = [rows.labels[row] for row in unlinked]
    if all(isinstance(label, int) for label in labels_of(arcs)):
        isolated = list(map(_as_integer_if_it_is, isolated))
    return dataclasses.replace(arcs, attributes={**(arcs.attributes or {}), **listed}), isolated


def _doubt_the_first_row(label: str, reading: Reading) -> None:
    if as_integer(label) is None:
        reading.warn(
            f"{quoted(label)}, the first line of the list of nodes, is read as an isolated node. "
            "If it is a heading, change it to 'node'; and if not, put that heading above it."
        )


def _give_types_in_the_tables_order(arcs: Arcs, rows: Rows, reading: Reading) -> None:
    """A list of types as long as the list of nodes follows it, where the input has no order of its own for them all."""
    given = reading.node_types
    if given is None or given.in_order is None or len(given.in_order) != len(rows.labels):
        return
    if len(rows.labels) > arcs.n_nodes or not (arcs.matrix or arcs.lists_nodes or isinstance(arcs.labels, np.ndarray)):
        fitted = given.fitted_to(labels_of(arcs), is_bare=False)
        by_label = fitted.by_label or dict(zip(rows.labels, given.in_order, strict=True))
        reading.node_types = dataclasses.replace(given, in_order=None, by_label=by_label)


def _matched(arcs: Arcs, table: NodeTable, wanted: Any, reading: Reading) -> tuple[Arcs, Rows]:
    labels = labels_of(arcs)
    rows = table.by_label(labels, wanted, is_bare(arcs))
    counts_its_rows = table.is_default_index(rows.place)
    if is_bare(arcs) and (None in rows.of_nodes or counts_its_rows):
        positions = table.by_position(arcs.n_nodes)
        if positions is not None and positions.labels != rows.labels:
            rows = positions
        if positions is not None and (rows is positions or None in rows.of_nodes):
            reading.note(f"the matrix has no labels, so the rows of nodes= {describe_positions(positions)}")
            positions = positions._replace(doubt=table.doubt_of_positions(positions))
            named = [_as_integer_if_it_is(positions.labels[row or 0]) for row in positions.of_nodes]
            return (arcs if counts_its_rows else dataclasses.replace(arcs, labels=tuple(named))), positions
    check_all_listed(rows, labels)
    if is_bare(arcs):
        rows = rows._replace(doubt=table.doubt_of_positions(rows) or rows.doubt)
    if reading.two_mode and (len(set(rows.of_nodes)) < len(rows.of_nodes) or sides.share_labels(arcs, reading)):
        raise ValueError(
            "rows and columns share labels, so a table of nodes cannot tell them apart; leave out nodes=, "
            "and give any types as a list, with the rows first"
        )
    return arcs, rows


def _usable_columns(rows: Rows, wanted: Any, reading: Reading) -> dict[Any, Sequence[Any]]:
    """A column in which a node has two values is no attribute."""
    name = None if wanted is None else attributes.name_in(rows.attributes, wanted)
    if name is not None and (label := rows.label_with_two_values(name)) is not None:
        raise ValueError(f"node {quoted(label)} has two types; keep one")
    if rows.doubt and rows.attributes:
        (reading.note if name is None else reading.warn)(rows.doubt)
    usable = {title: cells for title, cells in rows.attributes.items() if rows.label_with_two_values(title) is None}
    return attributes.of_columns(usable, name)


def _as_integer_if_it_is(label: Any) -> Any:
    number = as_integer(spelling(label))
    return label if number is None else number


def with_isolated(arcs: Arcs, isolated: Sequence[Any], reading: Reading) -> Arcs:
    if reading.nodes is None or reading.two_mode:
        return arcs
    if isolated:
        reading.note(f"{plural(len(isolated), 'isolated node')} added from the list of nodes")
    linked = labels_of(arcs)
    return dataclasses.replace(arcs, n_nodes=len(linked) + len(isolated), labels=(*linked, *isolated))


def check_two_modes(isolated: Sequence[Any], reading: Reading) -> None:
    """A table does not tell the side of a node that has no edge."""
    if not isolated or not reading.two_mode:
        return
    if not reading.has_nodes_beside:
        raise ValueError("a list of nodes does not tell their sides; count isolated ones with n_nodes=(rows, columns)")
    reading.warn(NO_SIDES)
