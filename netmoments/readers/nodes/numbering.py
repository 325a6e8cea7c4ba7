"""Warns where a network and a table both number the nodes, but may not mean the same nodes by those numbers.

Such a match never fails by itself, as any two counts from 0 hold the same numbers. Each function gives a warning, or
None if there is no doubt.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from netmoments import node_names
from netmoments._text import quoted
from netmoments.readers.cells.ids import as_integer, is_a_shuffled_count, rows_by_number, spelling
from netmoments.readers.nodes.attributes import are_numbers
from netmoments.readers.nodes.headings import Heading
from netmoments.readers.nodes.table import MatchedRows, NodeTable

_IGRAPHS_NAMES = "_nx_name", "igraphnxname", "name"


def doubt_of_positions(table: NodeTable, rows: MatchedRows) -> str | None:
    """The table may number the nodes of a matrix without labels in more than one way."""
    n_nodes = len(rows.of_nodes)
    if not rows.attributes or not n_nodes:
        return None
    if table.doubt_of_rows and rows.has_lost_a_header:
        return table.doubt_of_rows
    if table.doubt_of_headings and rows.place == 0:
        return table.doubt_of_headings
    if len(rows.labels) > n_nodes:  # an atlas often numbers its regions from 1, below a row 0 for the background
        return (
            f"The matrix has {n_nodes:,} nodes and no labels, but its table has {len(rows.labels):,} rows, and "
            "those numbered from 0 are taken. If one is no node, such as an atlas's background, remove it."
        )
    if table.heading_at(rows.place) in (Heading.ROW_NUMBER, Heading.INDEX) and rows.of_nodes != list(range(n_nodes)):
        return (
            "The matrix has no labels, and its rows are taken to follow the table's row numbers, which are out of "
            "order, as after sorting. If so, sort it by them; and if they follow its own order, remove them."
        )
    if table.heading_at(rows.place) <= Heading.ID and rows_by_number(rows.labels) is not None:
        return None
    numbers = [number for label in rows.labels if (number := as_integer(spelling(label))) is not None]
    is_unsorted = len(numbers) == n_nodes and numbers != sorted(numbers)
    if table.heading_at(rows.place) <= Heading.ID and is_unsorted and rows.of_nodes == list(range(n_nodes)):
        return (
            "The matrix has no labels, and the ids in its table do not number its rows, so the table's own order "
            "is taken. If the matrix follows the order of the ids, sort the table by them."
        )
    for place, column in enumerate(table.columns):
        other = rows_by_number(column[rows.has_lost_a_header :])
        if other not in (None, rows.of_nodes) and table.heading_at(place) <= Heading.ROW_NUMBER:
            return (
                f"Column {place} of the table of nodes could number the matrix's rows in another order. "
                "If it does, call it 'id' and sort the table by it; and if not, remove it."
            )
    return None


def doubt_of_the_order(option: str, numbers: Sequence[Any]) -> str | None:
    """The rows of a matrix without labels are matched by these numbers, but may follow the order in which they come.

    The rows of `to_numpy_array(G)` follow `G.nodes`, and so does a table or a mapping that is made from `G`.
    """
    if not is_a_shuffled_count(numbers):
        return None
    return (
        f"The matrix has no labels, and its rows are taken to follow the numbers in {option}=, which are out of order. "
        "If that is right, sort it by them. If the rows follow its present order, label them with those numbers."
    )


def doubt_of_edges_from_igraph(table: NodeTable, labels: Sequence[Any]) -> str | None:
    """An edge list may be matched by the names that igraph keeps, although igraph's edges give the nodes' places."""
    for place, title in enumerate(table.titles):
        cells = table.columns[place][table.has_header :] if title in _IGRAPHS_NAMES else ()
        if "0" in map(spelling, cells) and is_a_shuffled_count(cells) and table.by_label(labels).place == place:
            return (
                f"The edges' numbers are matched to the column {quoted(title)} of the table of nodes, but they "
                "could also count its rows from 0, as igraph's do. Give the right numbers in a column 'id'."
            )
    return None


def doubt_of_a_rival(option: str, chosen: str, by_attribute: Mapping[str, Sequence[Any]]) -> str | None:
    """The nodes are matched by the chosen attribute, but another may give its very numbers to other nodes."""
    names = list(map(spelling, by_attribute[chosen]))
    for rival, values in by_attribute.items():
        others = list(map(spelling, values))
        if others != names and set(others) == set(names) and are_numbers(names):
            return (
                f"{option} is matched with the nodes by their attribute {quoted(chosen)}, but {quoted(rival)} has the "
                "same numbers at other nodes. Make the right one the nodes' label, or in igraph their attribute 'name'."
            )
    return None


def doubt_of_ids_passed_over(
    option: str, table: NodeTable, attribute: str, by_names: MatchedRows, by_labels: MatchedRows
) -> str | None:
    """A table is matched by an attribute's words, but its ids may be the nodes' numbers, in other rows.

    There is no doubt where both the attribute and its column are called as names are, which a desk or a partner is not.
    """
    has_the_ids = None not in by_labels.of_nodes and table.heading_at(by_labels.place) <= Heading.ID
    if not has_the_ids or by_names.place == by_labels.place or by_names.of_nodes == by_labels.of_nodes:
        return None
    title = table.heading_of(by_names)
    is_its_column = title == spelling(attribute).casefold() or table.heading_at(by_names.place) <= Heading.NAME
    if is_its_column and node_names.is_called_as_names_are(attribute):
        return None
    return (
        f"The column {quoted(title)} of {option}= is matched with the nodes' attribute {quoted(attribute)}, but its "
        f"column {quoted(table.heading_of(by_labels))} has their numbers, in other rows. Remove the one that does not "
        "name the nodes."
    )
