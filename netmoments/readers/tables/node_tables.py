"""Takes what `nodes=`, `node_types=` and `groups=` are given: a file, a frame, a mapping or a sequence."""

import dataclasses
import os
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from netmoments._collector import collector_paused
from netmoments._text import printable, quoted
from netmoments.readers import files, one_shot
from netmoments.readers.cells.ids import is_a_shuffled_count
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.plain import has_default_index, labelled_pairs, plain_values
from netmoments.readers.cells.words import LEVELS
from netmoments.readers.nodes.given import GivenLevels
from netmoments.readers.nodes.table import NodeTable
from netmoments.readers.options import OPTION_NAMES, ReadOptions
from netmoments.readers.reading import is_file
from netmoments.readers.tables import names, sheet

_SHEET_OF_NODES = re.compile(r"(?i)node|vert|attribute|type|group")


def given(nodes: Any, encoding: str | None = None) -> NodeTable | None:
    """The table that `nodes=` stands for. A plain list of labels is a table of one column.

    `encoding` is that of the network's own file, which a table that is not UTF-8 likely shares.
    """
    if nodes is None or isinstance(nodes, NodeTable):
        return nodes
    if is_file(nodes):
        return read(*files.load(nodes), encoding)
    if hasattr(nodes, "columns"):
        return _of_frame(nodes)
    if not isinstance(nodes, Iterable):
        raise TypeError("nodes= takes the labels of all nodes, or a file that lists them; a count is n_nodes=")
    labels = plain_values(nodes)
    if labels and all(isinstance(record, Mapping) for record in labels):
        return of_records(labels)
    return NodeTable([labels])


def _of_frame(frame: Any) -> NodeTable:
    titles = list(getattr(frame, "column_names", frame.columns))
    if hasattr(frame, "iloc"):
        columns = [frame.iloc[:, place] for place in range(len(titles))]
        return NodeTable(
            list(map(plain_values, [*columns, frame.index])), [*titles, frame.index.name], has_an_index=True
        )
    return NodeTable([plain_values(frame[title]) for title in titles], titles)


def of_records(records: Sequence[Mapping[Any, Any]]) -> NodeTable:
    """The table with a row for each mapping, and a column for each key that any of them has."""
    titles = list({title: None for record in records for title in record})
    return NodeTable([plain_values(record.get(title) for record in records) for title in titles], titles)


@collector_paused()  # which would search each row's list of cells again and again
def read(name: str, data: bytes, encoding: str | None = None) -> NodeTable:
    """The table in a text, xlsx or Parquet file."""
    if files.is_parquet(data):
        return _of_frame(files.parquet_frame(data))
    table = sheet.read(name, data, _SHEET_OF_NODES, (), encoding)
    if _has_a_row_above_the_header(table.rows):
        del table.rows[0]
        table.notes.append("the row above the header is skipped")
    has_a_familiar_header = any(map(names.heads_labels, table.rows[0]))
    doubt_of_rows = None
    fault_of_rows = None
    if table.lines is not None and table.uneven_row is not None:
        if has_a_familiar_header:
            fault_of_rows = None if _even_out(table) else table.fault(name)
        else:  # only the network's labels will show whether there is a header
            doubt_of_rows = printable(
                f"Blanks part the cells of {os.path.basename(name)}, and the row {quoted(' '.join(table.uneven_row))} "
                "has not one for each heading. So values may be cut short or in the wrong columns; save the table "
                "with commas or tabs."
            )
    columns = table.columns
    notes = [f"in {os.path.basename(name)}, {note}" for note in table.notes]
    is_from_a_series = table.rows[0] == ["", "0"]  # as pandas heads one
    return NodeTable(
        columns,
        is_a_file=True,
        has_header=has_a_familiar_header or is_from_a_series or any(map(_is_headed, columns)),
        lines=table.lines,
        notes=notes,
        doubt_of_headings=table.doubt,
        doubt_of_rows=doubt_of_rows,
        fault_of_rows=fault_of_rows,
    )


def _has_a_row_above_the_header(rows: list[list[str]]) -> bool:
    """Whether the first row has gaps, and the second is full and starts with a name such as `id`."""
    return len(rows) > 2 and "" in rows[0] and all(rows[1]) and names.heads_labels(rows[1][0])


def _even_out(table: sheet.Sheet) -> bool:
    """Under a header of two names, all the words after a label are one value. False if the table stays uneven."""
    top, *body = table.rows
    has_one_column = not any(top[1:]) or not any(cell for row in body for cell in row[1:])
    if table.lines is not None and has_one_column:
        table.rows = [[line] for line in table.lines]
        return True
    seconds = [row[1] for row in body]
    may_have_row_names = all(row[0].isdecimal() and row[1].isdecimal() for row in body) and any(
        map(any, (row[2:] for row in body))
    )
    if any(top[2:]) or not all(top[:2]) or (may_have_row_names and len(set(seconds)) == len(seconds)):
        return False
    if names.names_a_node(top[0]):
        table.rows = [[row[0], " ".join(filter(None, row[1:]))] for row in table.rows]
    return True


def _is_headed(column: list[str]) -> bool:
    """Whether its first cell is a familiar name, or a word over numbers, or unlike the few levels below it."""
    top, *rest = column
    if names.heads_labels(top):
        return True
    if top in ("x", "V1") and rest and not any(len(cell) == 1 or re.fullmatch(r"V\d+", cell) for cell in rest):
        return True  # as R heads a column that has no name
    if not rest or not top or as_number(top) is not None or top in rest:
        return False
    if all(not cell or as_number(cell) is not None for cell in rest):
        return any(rest)
    has_few_levels = all(rest) and 1 < len(set(rest)) <= len(rest) / 2
    return bool(LEVELS.fullmatch(top)) or has_few_levels


def levels_given(levels: Any, option: str, encoding: str | None = None) -> GivenLevels | None:
    """`levels` is the name of an attribute, a file, a mapping or a Series by label, or a sequence."""
    if levels is None or isinstance(levels, GivenLevels):
        return levels
    attribute = levels if isinstance(levels, str) else None
    if attribute is not None and not os.path.isfile(os.path.expanduser(attribute)):
        return GivenLevels(option, attribute)
    if is_file(levels):
        return GivenLevels(option, attribute, table=read(*files.load(levels), encoding))
    if hasattr(levels, "columns"):
        raise TypeError(f"{option}= takes the name of one column; give the frame itself as nodes=")
    if (pairs := labelled_pairs(levels)) is not None:
        by_label = dict(pairs)
        if len(by_label) < len(pairs):
            raise ValueError(f"{option} gives a label twice; give each node once")
        is_unnamed = hasattr(levels, "iloc") and levels.index.name is None
        is_shuffled = is_unnamed and is_a_shuffled_count(list(by_label))
        return GivenLevels(
            option, by_label=by_label, has_default_index=has_default_index(levels), has_shuffled_index=is_shuffled
        )
    if not isinstance(levels, Iterable) or isinstance(levels, set | frozenset):
        raise TypeError(f"{option}= takes an attribute's name, a mapping by label, a sequence or a file")
    values = plain_values(levels)
    if (mapping := _as_mapping(values)) is not None:
        return GivenLevels(option, by_label=mapping)
    return GivenLevels(option, in_order=values)


def _as_mapping(values: Sequence[Any]) -> dict[Any, Any] | None:
    """`zip(nodes, types)` and the rows of a table pair each node with its level. None for any other sequence.

    A level may itself be a pair, such as a sex and a class. But then the first parts repeat, and labels do not.
    """
    if not values or not all(isinstance(value, tuple | list) and len(value) == 2 for value in values):
        return None
    labels = plain_values(label for label, _ in values)
    if not all(isinstance(label, Hashable) for label in labels) or len(set(labels)) < len(labels):
        return None
    return dict(zip(labels, plain_values(level for _, level in values), strict=True))


def read_once(options: ReadOptions) -> ReadOptions:
    """The options with their tables, iterators and pipes read, so that many networks can share them."""
    if options.are_untouched:
        return options
    options = dataclasses.replace(options, **{name: one_shot.listed(getattr(options, name)) for name in OPTION_NAMES})
    options.nodes = given(options.nodes, options.encoding)
    options.node_types = levels_given(options.node_types, "node_types", options.encoding)
    options.tested_pairs = one_shot.loaded(options.tested_pairs)
    if is_file(options.silent_nodes):
        options.silent_nodes = given(options.silent_nodes, options.encoding)
    return options
