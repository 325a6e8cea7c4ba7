"""Applies `nodes=`: its further columns become attributes, and the nodes that no edge names are added."""

import collections
import dataclasses
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._text import plural, quoted
from netmoments.readers.building import sides
from netmoments.readers.building.coded_ends import coded_nodes
from netmoments.readers.cells.ids import as_integer, rows_by_number, spelling
from netmoments.readers.cells.words import TOTALS
from netmoments.readers.nodes import attributes, numbering
from netmoments.readers.nodes.given import describe_positions
from netmoments.readers.nodes.headings import Heading, heading_of
from netmoments.readers.nodes.table import MatchedRows, NodeTable, check_all_listed
from netmoments.readers.reading import Arcs, Reading

NO_SIDES = "The list of nodes does not tell their sides, so any isolated ones in it are left out."
_BACKGROUND = re.compile(r"(?i)background|unknown|unlabell?ed|clear label|void|\?\?\?")
_BY_ROW_NUMBERS = (
    "The matrix's labels are matched to the row numbers of the table of nodes, which come in another order. If the "
    "table's rows follow the matrix's, give it the labels in a column 'id'."
)


def labels_of(arcs: Arcs) -> Sequence[Any]:
    """The nodes' labels as plain Python values, or their positions if they have none.

    The positions of a two-mode matrix run on through both sides, as the rows of its table of nodes do.
    """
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
    match = _matched_with_positions if is_bare(arcs) else _matched_with_labels
    arcs, rows = _matched_by_an_attribute(arcs, reading.nodes, reading) or match(arcs, reading.nodes, reading)
    unlinked = rows.unlinked()
    is_last_row_unlinked = unlinked[-1:] == [len(rows.labels) - 1]
    if is_last_row_unlinked and TOTALS.fullmatch(spelling(rows.labels[-1])):
        reading.note(f"the last row of the table of nodes, {quoted(rows.labels[unlinked.pop()])}, is no node")
    unlinked = _without_second_headers(unlinked, rows, reading.nodes, reading)
    if reading.nodes.is_a_file and unlinked[:1] == [0] and not rows.has_lost_a_header:
        _doubt_the_first_row(rows.labels[0], reading)
    elif reading.nodes.is_a_file:
        _doubt_a_heading_below_a_title([rows.labels[row] for row in unlinked[:2] if row < 2], reading)
    if unlinked and not is_bare(arcs):
        _doubt_a_background(rows, unlinked[0], reading)
    _give_types_in_the_tables_order(arcs, rows, reading)
    if rows.of_nodes != list(range(arcs.n_nodes)):
        reading.listed_labels = rows.labels
    columns = _usable_columns(rows, wanted, reading)
    listed = attributes.of_some_nodes(columns, [*rows.of_nodes, *unlinked])
    _doubt_the_match(arcs, reading.nodes, rows, unlinked, reading)
    isolated = [rows.labels[row] for row in unlinked]
    if all(isinstance(label, int) for label in labels_of(arcs)):
        isolated = list(map(_as_integer_if_it_is, isolated))
    return dataclasses.replace(arcs, attributes={**(arcs.attributes or {}), **listed}), isolated


def _matched_by_an_attribute(arcs: Arcs, table: NodeTable, reading: Reading) -> tuple[Arcs, MatchedRows] | None:
    """A graph whose nodes are only numbered may hold their names in an attribute. The table then shows which.

    The names become the labels if the table is a plain list, or a file beside a graph without labels, as for a matrix.
    They must also if it adds nodes, which have only names, and those may equal a number. Otherwise the numbers stay.
    """
    labels = labels_of(arcs)
    doubts = attributes.warnings_about_other_numbers("nodes", arcs.attributes, arcs.n_nodes) if is_bare(arcs) else []
    by_attribute = attributes.other_names(arcs.attributes, labels)
    for name, names in by_attribute.items():
        rows = table.by_label(names, reading.node_attribute)
        by_labels = table.by_label(labels)
        do_names_agree = _agrees_with_the_graph(rows, arcs)
        do_labels_agree = _agrees_with_the_graph(by_labels, arcs)
        if table.prefers(names, labels) or (do_names_agree and not do_labels_agree):
            check_all_listed(rows, names)
            reading.note(f"the nodes are matched with nodes= by their attribute {quoted(name)}")
            rival = None if do_names_agree else numbering.doubt_of_a_rival("nodes", name, by_attribute)
            if doubt := rival or numbering.doubt_of_ids_passed_over("nodes", table, name, rows, by_labels):
                reading.warn(doubt)
            if rows.unlinked() or len(table.columns) == 1 or (is_bare(arcs) and not table.has_an_index):
                return dataclasses.replace(arcs, labels=tuple(names)), rows
            label_of = dict(zip(map(spelling, names), labels, strict=True))
            return arcs, rows._replace(labels=[label_of.get(spelling(own), own) for own in rows.labels])
        if None in rows.of_nodes:
            continue
        if rows.of_nodes == by_labels.of_nodes:
            break  # the names bear the numbers out
        if rows.place == by_labels.place or not table.is_default_index(rows.place):
            doubts = [attributes.doubt_of_two_numberings("nodes", name)]
    for doubt in doubts:
        reading.warn(doubt)
    return None


def _agrees_with_the_graph(rows: MatchedRows, arcs: Arcs) -> bool:
    """Whether every node has a row, in which the columns that the graph has too hold that node's own values."""
    columns = attributes.of_some_nodes(rows.attributes, rows.of_nodes)
    return None not in rows.of_nodes and attributes.are_borne_out_by(columns, arcs.attributes or {})


def _without_second_headers(unlinked: list[int], rows: MatchedRows, table: NodeTable, reading: Reading) -> list[int]:
    """Where files were joined, a row without an edge may hold the heading of the labels."""
    heading = table.heading_of(rows)
    kept = [row for row in unlinked if len(heading) < 2 or spelling(rows.labels[row]).casefold() != heading]
    if len(kept) < len(unlinked):
        reading.note(f"a row of the table of nodes that repeats its heading, {quoted(heading)}, is no node")
    return kept


def _doubt_the_match(arcs: Arcs, table: NodeTable, rows: MatchedRows, unlinked: list[int], reading: Reading) -> None:
    """Numbers match by accident. A column that the graph has too, under whatever name, shows whether they did."""
    if not arcs.attributes:
        return
    with_the_labels = {table.heading_of(rows): table.columns[rows.place][rows.has_lost_a_header :], **rows.attributes}
    columns = attributes.of_some_nodes(with_the_labels, [*rows.of_nodes, *unlinked])
    if (name := attributes.contradicted_by(columns, arcs.attributes)) is not None:
        reading.warn(
            f"The rows of nodes= are matched so that their {quoted(name)} differs from the graph's own attribute of "
            "that name, which it replaces. If that is meant, rename the column. If not, label the graph's nodes as "
            "the table does, which in igraph is done by the attribute 'name'."
        )


def _doubt_a_background(rows: MatchedRows, row: int, reading: Reading) -> None:
    """An atlas lists what lies outside all its regions under the number 0. `row` is the first without an edge."""
    cells = [spelling(column[row]) for column in (rows.labels, *rows.attributes.values())]
    name = next((cell for cell in cells if _BACKGROUND.fullmatch(cell)), None)
    is_numbered_0 = cells[0] == "0" or (cells[0] == name and (row == 0 or "0" in cells))
    if name is not None and is_numbered_0:
        reading.warn(
            f"The row {quoted(name)} of the table of nodes is added as an isolated node. If it is an atlas's "
            "background, remove it."
        )


def _doubt_the_first_row(label: str, reading: Reading) -> None:
    """A word on a file's first line that no edge names may be a heading, and so may the 0 that pandas writes."""
    if as_integer(label) is None or label == "0":
        reading.warn(
            f"{quoted(label)}, the first line of the list of nodes, is read as an isolated node. "
            "If it is a heading, change it to 'node'; and if not, put that heading above it."
        )


def _doubt_a_heading_below_a_title(labels: Sequence[str], reading: Reading) -> None:
    """`labels` are those near the top of a file that no edge names."""
    for label in labels:
        if heading_of(label) <= Heading.NAME:
            reading.warn(f"{quoted(label)} is read as an isolated node. If it is a heading, remove the lines above it.")


def _give_types_in_the_tables_order(arcs: Arcs, rows: MatchedRows, reading: Reading) -> None:
    """A list of types as long as the list of nodes follows it, unless the input itself puts all those nodes in order.

    Where both give an order, or the nodes' numbers do, and the types would differ by it, there is a warning.
    """
    given = reading.node_types
    if given is not None and given.table is not None and _may_have_one_on_each_line(given.table, arcs):
        given = given.fitted_to(rows.labels, is_bare=False)
    if given is None or given.in_order is None or len(given.in_order) != len(rows.labels):
        return
    has_them_all = len(rows.labels) == arcs.n_nodes
    in_the_inputs_order = [given.in_order[row or 0] for row in rows.of_nodes]
    do_orders_matter = has_them_all and in_the_inputs_order != list(given.in_order)
    remedy = "give node_types as a dict by node"
    if has_them_all and (arcs.matrix or arcs.lists_nodes):
        if do_orders_matter:
            reading.warn(
                f"node_types follows the input's order of nodes, and not that of nodes=. If it should, {remedy}."
            )
        return
    if do_orders_matter and isinstance(arcs.labels, np.ndarray | None):
        reading.warn(f"node_types follows the order of nodes=, and not the nodes' numbers. If it should not, {remedy}.")
    by_label = dict(zip(rows.labels, given.in_order, strict=True))
    reading.node_types = dataclasses.replace(given, in_order=None, by_label=by_label)


def _may_have_one_on_each_line(types: NodeTable, arcs: Arcs) -> bool:
    """Blanks may part the words of one type. Beside a matrix without labels, the first word may number the row."""
    return len(types.columns) == 1 or (types.lines is not None and not is_bare(arcs))


def _matched_with_labels(arcs: Arcs, table: NodeTable, reading: Reading) -> tuple[Arcs, MatchedRows]:
    labels = labels_of(arcs)
    for name, values in attributes.that_name_nodes(arcs.attributes, arcs.n_nodes).items():
        if values == list(labels):  # the graph is labelled by this attribute, so a column of that name holds the labels
            table = table.with_labels_under(name, labels)
    rows = table.by_label(labels, reading.node_attribute)
    _check_rows(arcs, rows, reading)
    is_by_count = heading_of(table.heading_of(rows)) is Heading.ROW_NUMBER and rows_by_number(rows.labels) is not None
    is_reordered = rows.of_nodes != list(range(len(rows.of_nodes)))
    if arcs.matrix and is_by_count and is_reordered and rows.doubt is None:
        rows = rows._replace(doubt=_BY_ROW_NUMBERS)
    if not (arcs.matrix or arcs.lists_nodes) and rows.doubt is None:
        rows = rows._replace(doubt=numbering.doubt_of_edges_from_igraph(table, labels))
    return arcs, rows


def _matched_with_positions(arcs: Arcs, table: NodeTable, reading: Reading) -> tuple[Arcs, MatchedRows]:
    """The rows go by their numbers, which may run from 0 or from 1. Without numbers they go in order."""
    if reading.node_attribute is None:
        table = table.with_whole_lines()
    from_zero = table.by_label(labels_of(arcs), reading.node_attribute, are_positions=True)
    only_counts_rows = table.is_default_index(from_zero.place)
    lacks_numbers = None in from_zero.of_nodes
    rows = table.by_position(arcs.n_nodes) if lacks_numbers or only_counts_rows else None
    if rows is not None and (lacks_numbers or rows.labels != from_zero.labels):
        reading.note(f"the matrix has no labels, so the rows of nodes= {describe_positions(rows)}")
        rows = rows._replace(doubt=numbering.doubt_of_positions(table, rows))
        if not only_counts_rows:
            labels = [_as_integer_if_it_is(rows.labels[row or 0]) for row in rows.of_nodes]
            arcs = dataclasses.replace(arcs, labels=tuple(labels))
    else:
        if lacks_numbers:
            _refuse_repeated_labels(from_zero.labels)
        _check_rows(arcs, from_zero, reading)
        rows = from_zero._replace(doubt=numbering.doubt_of_positions(table, from_zero) or from_zero.doubt)
    if arcs.matrix and rows.doubt is None and rows.of_nodes != list(range(arcs.n_nodes)):
        rows = rows._replace(doubt=numbering.doubt_of_the_order("nodes", rows.labels))
    starts_with_0 = table.is_a_file and len(table.columns) == 1 and table.columns[0][0] == "0"  # as pandas heads it
    if starts_with_0 and len(rows.labels) == arcs.n_nodes + 1:
        reading.warn(
            f"nodes= has one line more than the matrix has rows, and its last, {quoted(rows.labels[-1])}, is added as "
            "an isolated node. If its first line, '0', is a heading, change that to 'node'."
        )
    is_a_list_of_its_rows = arcs.matrix and len(table.columns) == 1 and len(rows.labels) == arcs.n_nodes
    if is_a_list_of_its_rows and rows.of_nodes != list(range(arcs.n_nodes)):
        reading.warn(
            "nodes= lists the nodes' numbers out of order, and the matrix's rows are taken to follow those numbers. "
            "If they follow the list, give the matrix as a frame, with the list as its index and its columns."
        )
    return arcs, rows


def _refuse_repeated_labels(labels: Sequence[Any]) -> None:
    for label, count in collections.Counter(map(spelling, labels)).items():
        if label and count > 1:
            raise ValueError(f"nodes= lists {quoted(label)} {count} times; give each row of the matrix its own label")


def _check_rows(arcs: Arcs, rows: MatchedRows, reading: Reading) -> None:
    """Refuse a table that lacks a node, or whose labels could mean either a row or a column of two modes."""
    is_code = coded_nodes(arcs, reading)
    of_nodes = (
        [0 if is_code[node] else row for node, row in enumerate(rows.of_nodes)] if is_code.any() else rows.of_nodes
    )
    check_all_listed(rows._replace(of_nodes=of_nodes), labels_of(arcs))
    if reading.two_mode and (len(set(rows.of_nodes)) < len(rows.of_nodes) or sides.share_labels(arcs, reading)):
        raise ValueError(
            "rows and columns share labels, so a table of nodes cannot tell them apart; leave out nodes=, "
            "and give any types as a list, with the rows first"
        )


def _usable_columns(rows: MatchedRows, wanted: Any, reading: Reading) -> dict[Any, Sequence[Any]]:
    """A column in which a node has two values is no attribute."""
    name = None if wanted is None else attributes.name_in(rows.attributes, wanted)
    if name is not None and (label := rows.label_with_two_values(name)) is not None:
        raise ValueError(f"node {quoted(label)} has two types; keep one")
    if rows.doubt and rows.attributes:
        say = reading.note if name is None else reading.warn  # the doubt matters once an attribute is used
        say(rows.doubt)
        reading.doubt_of_attributes = rows.doubt
    usable = {title: cells for title, cells in rows.attributes.items() if rows.label_with_two_values(title) is None}
    return attributes.of_columns(usable, name)


def _as_integer_if_it_is(label: Any) -> Any:
    number = as_integer(spelling(label))
    return label if number is None else number


def with_isolated(arcs: Arcs, isolated: Sequence[Any], reading: Reading) -> Arcs:
    """The arcs with the table's isolated nodes after all the others."""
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
