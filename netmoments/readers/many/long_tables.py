"""One list of edges with a column that names each row's network, which `by=` chooses."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._text import plural, printable, quoted
from netmoments._types import Array
from netmoments.readers import files, frames, objects
from netmoments.readers.building import labels
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.levels import levels_in, warnings_about_levels
from netmoments.readers.cells.matching import WantedValues
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.formats import registry, unread
from netmoments.readers.many import pieces
from netmoments.readers.many.pieces import Piece
from netmoments.readers.nodes.table import NodeTable
from netmoments.readers.reading import Arcs, Owners, Reading, is_file
from netmoments.readers.tables import layout, source, text, workbook
from netmoments.readers.tables.edges.reader import EdgeList

_FEW_CELLS = 10  # different values in a column of a matrix of counts
_EMPTIED = "where= leaves it no edge, but it stays in the collection. To leave it out, drop its rows from the table."
_OF_UNKNOWN_GROUP = (
    "It has no row that where= could judge, and stays in the collection. If it may belong to those that are left out, "
    "give the table of nodes the same columns."
)
_NO_TABLE = "by= names a column of one list of edges, given as a file or a frame"


def read(table: Any, reading: Reading) -> dict[Any, Piece]:
    """The networks by name, in the order in which the table first names them."""
    if not is_file(table):
        return _split(*_links_in_frame(table, reading))
    name, data = files.load(table)
    try:
        return _split(*_links_in_file(name, data, reading))
    except ValueError as error:
        raise ValueError(printable(f"{name}: {error}")) from error.__cause__


def _links_in_frame(table: Any, reading: Reading) -> tuple[Arcs, Reading]:
    frame = objects.as_pandas(table)
    if frame is None:
        raise TypeError(f"{_NO_TABLE}, and not as a {type(table).__name__}; leave it out")
    return frames.links_in(frame, reading), reading


def _links_in_file(name: str, data: bytes, reading: Reading) -> tuple[Arcs, Reading]:
    name, data, beside = files.unwrap(name, data, reading)
    if beside is not None:
        registry.take_nodes(beside, reading)
    if files.is_parquet(data):
        return _links_in_frame(files.parquet_frame(data), reading)
    text_table = None
    if data.startswith(b"PK\x03\x04"):
        listed = workbook.rows_of(data, reading, layout.sheets_of_networks)
        all_rows: source.RowSource = listed.__iter__
    elif registry.is_a_table(name, data, reading):
        unread.refuse(name, data)
        text_table = text.TextTable(text.to_utf8(data, reading), reading)
        all_rows = text_table.rows
    else:
        raise ValueError(f"{_NO_TABLE}, but this is another format; leave it out")
    head = source.head_of(all_rows)
    if not head:
        raise ValueError("the file is empty, apart from comments and blanks")
    edges = EdgeList(*source.trimmed_table(all_rows, head, reading), text_table, reading)
    if edges.table.declared or (text_table and text_table.attributes):
        raise ValueError(f"{_NO_TABLE}, but this format has no such column; leave it out")
    return edges.links()


def _split(arcs: Arcs, reading: Reading) -> dict[Any, Piece]:
    if arcs.owners is None or not arcs.owners.names:
        raise ValueError("the table has no rows, and so names no network; add them")
    if arcs.n_nodes > len(arcs.labels if arcs.labels is not None else ()):
        raise ValueError(
            "the table declares more nodes than it names, but not whose they are; remove that, and give nodes="
        )
    spelled = _spelled_names(arcs.owners.names, reading)
    tables = _tables_of_nodes(reading)
    _refuse_stacked_matrices(arcs, reading)
    left_out, emptied = _without_a_kept_row(spelled, arcs.owners, reading)
    without_rows = (tables or {}).keys() - set(spelled) if left_out else ()
    verdicts = {name: _is_kept_by_its_nodes((tables or {})[name], reading) for name in without_rows}
    left_out |= {name for name, is_kept in verdicts.items() if is_kept is False}
    kept_names = (name for name in dict.fromkeys([*spelled, *(tables or ())]) if name not in left_out)
    place_of = {name: place for place, name in enumerate(kept_names)}
    owners = np.array([place_of.get(name, -1) for name in spelled], np.intp)[arcs.owners.of_links]
    for doubt in warnings_about_levels(list(place_of), "network"):
        reading.warn(doubt)
    arcs = pieces.with_counts_as_weights(arcs, owners, reading)
    all_rows = pieces.rows_of_each(owners, len(place_of))
    nodes_of_each = [_nodes_in(arcs, rows) for rows in all_rows]
    doubts = _doubts_about_nodes(arcs, nodes_of_each, tables is not None, reading)

    by_name = {}
    for name, typed_name, rows, of_nodes in zip(place_of, labels.typed(list(place_of)), all_rows, doubts, strict=True):
        scratch = dataclasses.replace(reading, notes=[*reading.notes], warnings=[*reading.warnings, *of_nodes])
        if name in emptied:
            scratch.warn(_EMPTIED)
        if verdicts.get(name, True) is None:
            scratch.warn(_OF_UNKNOWN_GROUP)
        if tables is not None:
            if name not in tables:
                raise ValueError(f"the table of nodes has no row of network {quoted(name)}; add its nodes")
            scratch.nodes = tables[name]
        by_name[typed_name] = Piece.of(_in_rows(arcs, rows, scratch), scratch)
    return pieces.with_doubt_of_directions(by_name, reading)


def _without_a_kept_row(spelled: Sequence[str], owners: Owners, reading: Reading) -> tuple[set[str], set[str]]:
    """The networks that `where=` leaves out, and those that it leaves without an edge.

    If it takes each network's rows all or not at all, as by a column of groups, it chooses among the networks.
    Otherwise it chooses among their edges.
    """
    n_kept = np.bincount(owners.of_links, minlength=len(spelled))
    without = set(spelled) - {name for name, count in zip(spelled, n_kept, strict=True) if count}
    if not without or not ((n_kept == 0) | (n_kept >= owners.n_rows)).all():
        return set(), without
    reading.note(f"where= leaves out {plural(len(without), 'whole network')}")
    return without, set()


def _is_kept_by_its_nodes(table: NodeTable, reading: Reading) -> bool | None:
    """Whether `where=` keeps a network that has no edge, by its own table of nodes. None if that cannot tell."""
    headings = [column[0] for column in table.columns] if table.names is None else table.names
    columns = {spelling(heading).casefold(): column for heading, column in zip(headings, table.columns, strict=True)}
    verdicts = []
    for name, wanted in (reading.where or {}).items():
        if (column := columns.get(spelling(name).casefold())) is None:
            return None
        values = WantedValues(wanted)
        verdicts.append(any(values.place_of(spelling(cell)) is not None for cell in column))
    return all(verdicts)


def _refuse_stacked_matrices(arcs: Arcs, reading: Reading) -> None:
    """Matrices one below another pass for a list whose sources are names, and whose targets are mostly 0 and 1."""
    if reading.columns is not None or arcs.labels is None or isinstance(arcs.labels, np.ndarray):
        return
    sources, targets = ({str(arcs.labels[node]) for node in np.unique(ends)} for ends in (arcs.sources, arcs.targets))
    has_zeros = any(as_number(label) == 0 for label in targets)
    are_cells = has_zeros and len(targets) <= _FEW_CELLS and all(as_number(label) is not None for label in targets)
    if are_cells and all(as_number(label) is None for label in sources):
        raise ValueError(
            "by= takes a list of edges, but this looks like matrices one below another; give a list of those "
            "matrices, or name the two ends in columns="
        )


def _spelled_names(cells: Sequence[Any], reading: Reading) -> list[str]:
    names = levels_in(list(map(spelling, cells)))
    if None in names:
        raise ValueError(
            f"some rows have no {quoted(reading.by)}, and so belong to no network; fill it in, as for merged cells"
        )
    return [str(name) for name in names]


def _tables_of_nodes(reading: Reading) -> dict[str, NodeTable] | None:
    """Each network's own table, if that of `nodes=` has the column of `by=` too. Otherwise all share it."""
    table = reading.nodes
    if table is None:
        return None
    if not isinstance(reading.by, str):
        _refuse_repeated_nodes(table, reading)
        return None
    headings = [column[0] for column in table.columns if len(column)] if table.names is None else table.names
    wanted = spelling(reading.by).casefold()
    place = next((place for place, heading in enumerate(headings) if spelling(heading).casefold() == wanted), None)
    if place is None:
        _refuse_repeated_nodes(table, reading)
        return None
    header = [0] if table.names is None else []
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(_spelled_names(table.columns[place][len(header) :], reading), len(header)):
        rows_of.setdefault(name, [*header]).append(row)
    others = [column for number, column in enumerate(table.columns) if number != place]
    names = table.names and [name for number, name in enumerate(table.names) if number != place]
    is_the_index = table.has_an_index and place == len(table.columns) - 1
    return {
        name: NodeTable(
            [[column[row] for row in rows] for column in others],
            names,
            is_a_file=table.is_a_file,
            has_header=bool(header),
            notes=table.notes,
            has_an_index=table.has_an_index and not is_the_index,
        )
        for name, rows in rows_of.items()
    }


def _refuse_repeated_nodes(table: NodeTable, reading: Reading) -> None:
    """A table that all networks share lists each node once. One in which every column repeats is by network."""
    columns = table.columns[:-1] if table.has_an_index and _counts_rows(table.columns[-1]) else table.columns
    if len(columns) > 1 and all(len(set(map(spelling, column))) < len(column) for column in columns):
        raise ValueError(
            "the table of nodes lists nodes more than once, but does not say whose they are; give both tables a "
            f"heading for the column of networks, such as {quoted(reading.by if isinstance(reading.by, str) else 'id')}"
        )


def _counts_rows(column: Sequence[Any]) -> bool:
    return list(column) == list(range(len(column)))


def _nodes_in(arcs: Arcs, rows: Array) -> Array:
    return np.unique(np.concatenate([arcs.sources[rows], arcs.targets[rows]]))


def _in_rows(arcs: Arcs, rows: Array, reading: Reading) -> Arcs:
    """The links in these rows, with their nodes numbered as in a file of their own."""
    sources = arcs.sources[rows]
    targets = arcs.targets[rows]
    if isinstance(arcs.labels, np.ndarray):
        part = labels.from_integers(arcs.labels[sources], arcs.labels[targets], reading)
    else:
        ends = np.column_stack([sources, targets]).ravel()
        number_of = {node: number for number, node in enumerate(dict.fromkeys(ends.tolist()))}
        numbers = np.array([number_of[node] for node in ends.tolist()], np.int64)
        part = Arcs(len(number_of), numbers[0::2], numbers[1::2], labels=tuple(arcs.labels[node] for node in number_of))
    weights = None if arcs.weights is None else arcs.weights[rows]
    return dataclasses.replace(
        part, weights=weights, directed=arcs.directed, types=arcs.types and arcs.types.of_rows(rows)
    )


def _doubts_about_nodes(
    arcs: Arcs, nodes_of_each: Sequence[Array], has_own_tables: bool, reading: Reading
) -> list[list[str]]:
    """For each network, any warning that it has too few nodes or too many. A list of edges cannot show that."""
    n_networks = len(nodes_of_each)
    in_networks = np.bincount(np.concatenate(nodes_of_each).astype(np.intp), minlength=arcs.n_nodes)
    if reading.nodes is not None and not has_own_tables and n_networks > 1 and in_networks.max(initial=0) == 1:
        doubt = (
            "The networks share no linked node, but each gets all those of nodes=. If every node belongs to one "
            f"network, say which in a column {quoted(reading.by)} of that table."
        )
        return [[doubt]] * n_networks
    if reading.nodes is not None or reading.n_nodes is not None or reading.shape is not None:
        return [[]] * n_networks
    usual = np.flatnonzero(in_networks > n_networks / 2)
    if n_networks == 2 and 2 * usual.size > np.count_nonzero(in_networks):
        usual = np.flatnonzero(in_networks)
    return [_doubt_of_lost_nodes(arcs, nodes, usual, reading) for nodes in nodes_of_each]


def _doubt_of_lost_nodes(arcs: Arcs, nodes: Array, usual: Array, reading: Reading) -> list[str]:
    """`usual` are the nodes that most networks have. One that numbers its nodes 1 to n may simply be smaller."""
    lacking = np.setdiff1d(usual, nodes, assume_unique=True)
    if isinstance(arcs.labels, np.ndarray) and nodes.size:
        lacking = lacking[lacking < nodes[-1]]  # whole labels are numbered in rising order
    if not lacking.size:
        return []
    remedy = "n_nodes=(rows, columns)" if reading.two_mode else "nodes= or n_nodes="
    return [
        f"It has no row for {plural(lacking.size, 'node')} that other networks have, such as "
        f"{quoted(arcs.labels[lacking[0]])}. Such nodes are left out. If they are isolated ones, give {remedy}."
    ]
