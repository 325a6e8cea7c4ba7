"""What a user's `node_types` or `groups` says, and how that is matched with the nodes of one network.

A *level* is a type or a group. Levels are given either *by label* or *in order*, and a file may hold either.
A network is *bare* if it came from a matrix without labels, so that its nodes are known only by their positions.
"""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from typing import Any

from netmoments._text import quoted
from netmoments.readers.cells.ids import as_integer, rows_by_number, spelling
from netmoments.readers.cells.levels import levels_in
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.words import LEVELS, REMARKS
from netmoments.readers.nodes import attributes, numbering
from netmoments.readers.nodes.attributes import Attributes
from netmoments.readers.nodes.headings import Heading, heading_of
from netmoments.readers.nodes.table import COPIES_SKIPPED, MatchedRows, NodeTable

_MOST_LISTED = 6


@dataclasses.dataclass
class GivenLevels:
    """A level for each node. A text may name both an attribute and a file; the attribute then comes first."""

    option: str  # "node_types", "groups" or "positions"
    attribute: str | None = None
    by_label: Mapping[Any, Any] | None = None
    in_order: Sequence[Any] | None = None
    table: NodeTable | None = None  # a file, which `fitted_to` turns into one of the two above
    has_default_index: bool = False  # a Series whose labels are only 0, 1, 2, ...
    has_shuffled_index: bool = False  # one with such numbers, from 0 or 1, in another order, as after sorting
    has_row_numbers: bool = False  # a file whose labels only count its rows, from 0 or 1
    numbers: Sequence[Any] = ()  # by which the levels were put `in_order`, as they came
    is_a_file: bool = False
    is_through_names: bool = False  # whether an attribute that names the nodes has been taken into account
    notes: Sequence[str] = ()
    doubts: Sequence[str] = ()

    @property
    def noun(self) -> str:
        return {"groups": "group", "positions": "position"}.get(self.option, "type")

    def fitted_to(self, labels: Sequence[Any], is_bare: bool) -> "GivenLevels":
        """By label or in order, whichever suits these nodes. `is_bare` says that their labels are only positions."""
        if self.table is not None:
            return self._from_table(self.table, labels, is_bare)
        return self._by_numbers(len(labels)) if is_bare and not self.is_a_file else self

    def through_names(self, labels: Sequence[Any], of_nodes: Attributes | None) -> "GivenLevels":
        """Nodes that are only numbered may have their names in an attribute. Levels given by those go to the labels."""
        if self.is_through_names or (self.by_label is None and self.table is None):
            return self
        by_attribute = attributes.other_names(of_nodes, labels)
        for attribute, names in by_attribute.items():
            if self.table is not None and len(self.table.columns) < 2:
                break
            is_preferred = self.table is not None and self.table.prefers(names, labels)
            if self.table is not None and not is_preferred and None in self.table.by_label(names).of_nodes:
                continue
            fitted = self.fitted_to(names, is_bare=False)
            by_names = values_by_label(fitted.by_label or {}, names)
            by_labels = values_by_label(fitted.by_label or {}, labels)
            if is_preferred or (None not in by_names and None in by_labels and self.table is None):
                note = f"the nodes are matched with {self.option}= by their attribute {quoted(attribute)}"
                doubts = [*fitted.doubts, numbering.doubt_of_a_rival(self.option, attribute, by_attribute)]
                if self.table is not None:
                    matches = self.table.by_label(names), self.table.by_label(labels)
                    doubts.append(numbering.doubt_of_ids_passed_over(self.option, self.table, attribute, *matches))
                return GivenLevels(
                    self.option,
                    by_label=dict(zip(labels, by_names, strict=True)),
                    is_through_names=True,
                    notes=[*fitted.notes, note],
                    doubts=list(filter(None, doubts)),
                )
            if None not in by_names and None not in by_labels and by_names != by_labels:
                doubt = attributes.doubt_of_two_numberings(self.option, attribute)
                fitted = self.fitted_to(labels, is_bare=list(labels) == list(range(len(labels))))
                return dataclasses.replace(fitted, doubts=[doubt], is_through_names=True)
        return self

    def _from_table(self, table: NodeTable, labels: Sequence[Any], is_bare: bool) -> "GivenLevels":
        """A file has a row for each node by position or by label, or else just one level on each line."""
        fitted = GivenLevels(self.option, is_a_file=True, notes=table.notes)
        if len(table.columns) < 2:
            return fitted._with_lines(table.columns[0], len(labels))
        rows = table.by_label(labels, are_positions=is_bare)
        n_found = len(labels) - rows.of_nodes.count(None)
        is_one_word_first = len(table.columns) == 2 and len(set(table.columns[0])) == 1
        if table.lines is not None and is_one_word_first:  # as in `Grade 3`, whose number is no node's
            return fitted._with_lines(table.lines, len(labels))

        positions = table.by_position(len(labels)) if is_bare and n_found < len(labels) else None
        if positions is not None and positions.attributes:
            levels = self._column_of_levels(positions)
            note = f"the matrix has no labels, so the rows of {self.option}= {describe_positions(positions)}"
            in_order = [levels[row or 0] for row in positions.of_nodes]
            doubt = numbering.doubt_of_positions(table, positions)
            if doubt is None and table.has_one_heading_over_words:
                doubt = (
                    f"The first word on each line of {self.option}= is taken as a node's name, so the first "
                    f"{self.noun} is {quoted(in_order[0])}. If each line is one {self.noun}, put it in quotes."
                )
            fitted.numbers = positions.labels
            return dataclasses.replace(
                fitted, in_order=in_order, notes=[*fitted.notes, note], doubts=[doubt] if doubt else []
            )

        # Where blanks part the cells and few labels are found, each line is one level of several words.
        if rows.attributes and (table.lines is None or 2 * n_found > len(labels)):
            by_label = dict(zip(rows.labels, self._column_of_levels(rows), strict=True))
            doubts = [rows.doubt, numbering.doubt_of_positions(table, rows) if is_bare else None]
            if table.has_header and len(table.columns) > 2 and self._has_names_of_several_words(rows):
                example = next((level for level in by_label.values() if " " in str(level)), "")
                doubts.append(
                    f"Blanks part the cells of {self.option}=, and several are joined as one {self.noun}, such as "
                    f"{quoted(example)}. If they are columns of their own, save the table with commas or tabs."
                )
            counts_rows = rows_by_number(rows.labels) == list(range(len(rows.labels)))
            fitted.has_row_numbers = counts_rows and heading_of(table.heading_of(rows)) is Heading.ROW_NUMBER
            return dataclasses.replace(fitted, by_label=by_label, doubts=list(filter(None, doubts)))
        return fitted._with_lines(table.lines or (), len(labels))

    def _by_numbers(self, n_nodes: int) -> "GivenLevels":
        """A mapping for a matrix without labels may number its rows from 1, as a table may."""
        if self.by_label is None or len(self.by_label) not in (n_nodes, n_nodes + 1):
            return self
        levels = {spelling(label): level for label, level in self.by_label.items()}
        from_one = [str(number) for number in range(1, n_nodes + 1)]
        if levels.keys() == set(from_one):
            note = f"the matrix has no labels, so {self.option}= is matched by its numbers from 1"
            doubts = warnings_about_the_index(self, from_one, is_bare=True) if self.has_shuffled_index else []
            in_order = [levels[number] for number in from_one]
            return GivenLevels(self.option, in_order=in_order, numbers=list(levels), notes=[note], doubts=doubts)
        if levels.keys() == {"0", *from_one}:
            doubt = (
                f"The matrix has {n_nodes:,} nodes and no labels, but {self.option} runs from 0 to {n_nodes:,}, and "
                "the last entry is not used. If the nodes are numbered from 1, remove the entry 0."
            )
            return dataclasses.replace(self, doubts=[doubt])
        return self

    def _with_lines(self, lines: Sequence[str], n_nodes: int) -> "GivenLevels":
        """Take one level from each line. With a line too many, the first is a heading unless it recurs."""
        notes = [note for note in self.notes if not note.endswith(COPIES_SKIPPED)]
        if len(lines) == n_nodes + 1 and lines[0] not in lines[1:]:
            notes.append(f"the first line of the {self.noun}s, {quoted(lines[0])}, is taken as a heading")
            lines = lines[1:]
        doubts = []
        if len(lines) == n_nodes > 1 and lines[0] not in lines[1:] and _looks_like_a_heading(lines):
            doubts.append(
                f"{quoted(lines[0])} is read as the first node's {self.noun}. If it is a heading, one node has no line."
            )
        return dataclasses.replace(self, in_order=levels_in(lines), notes=notes, doubts=doubts)

    def _column_of_levels(self, rows: MatchedRows) -> Sequence[Any]:
        """The column that is called `type` or `group`; else the only one whose values repeat; else the only one."""
        if self._has_names_of_several_words(rows):
            parts = zip(*rows.attributes.values(), strict=True)
            rows = rows._replace(attributes={1: [" ".join(filter(None, words)) or None for words in parts]})
        names = list(rows.attributes)
        called_so = [name for name in names if re.fullmatch(rf"(?i)(node[\W_]?)?{self.noun}s?", str(name))]
        called_either = [name for name in names if re.fullmatch(r"(?i)(node[\W_]?)?(type|group)s?", str(name))]
        repeating = [name for name in names if 0 < len(set(rows.attributes[name]) - {None}) < len(rows.labels)]
        repeating = [name for name in repeating if not REMARKS.fullmatch(str(name))]
        candidates = called_so or called_either or repeating or names
        if len(candidates) > 1:
            options = " or ".join(f"{self.option}={quoted(name)}" for name in candidates[:_MOST_LISTED])
            raise ValueError(
                f"the {self.noun}s could be in several columns of their table; give the table as nodes=, and {options}"
            )
        if (label := rows.label_with_two_values(candidates[0])) is not None:
            raise ValueError(f"node {quoted(label)} has two {self.noun}s; keep one")
        return rows.attributes[candidates[0]]

    def _has_names_of_several_words(self, rows: MatchedRows) -> bool:
        """Where blanks part the cells, `1 Mr. Hi` may have two cells or three. `1 day 23` has three."""
        if self.table is None or self.table.lines is None or len(rows.attributes) < 2:
            return False
        names = list(rows.attributes)
        has_row_names = rows.has_lost_a_header and not self.table.columns[0][0]  # which R and pandas leave unheaded
        if all(isinstance(name, str) or (has_row_names and name == 0) for name in names):  # each column has its heading
            return False
        columns = list(rows.attributes.values())
        if None in columns[-1] or any(isinstance(name, str) for name in names):
            return True
        has_numbers = any(as_number(column[0] or "") is not None for column in columns)
        # The words of one name go together, so their combinations are no more varied than the most varied word.
        is_one_name = len(set(zip(*columns, strict=True))) == max(len(set(column)) for column in columns)
        return is_one_name and (not has_numbers or any(len(set(column)) == 1 for column in columns))


def _looks_like_a_heading(lines: Sequence[str]) -> bool:
    """Whether the first line is a usual name for levels, or a word above numbers."""
    is_above_numbers = as_number(lines[0]) is None and None not in map(as_number, lines[1:])
    return is_above_numbers or bool(LEVELS.fullmatch(lines[0]))


def describe_positions(rows: MatchedRows) -> str:
    """How `NodeTable.by_position` matched the rows."""
    numbers = [as_integer(spelling(rows.labels[row or 0]).lstrip("0")) for row in rows.of_nodes]
    if numbers == list(range(1, len(numbers) + 1)):
        return f"are matched by the numbers from 1 in their column {rows.place}"
    return "go in order"


def values_by_label(values: Mapping[Any, Any], labels: Sequence[Any]) -> list[Any]:
    """Each node's value, or None. 7, 7.0 and '7' match, as a file holds text."""
    as_text = {str(label): value for label, value in values.items()}
    of_nodes = [values.get(label, as_text.get(str(label))) for label in labels]
    if any(value is None for value in of_nodes):
        respelled = {spelling(label): value for label, value in values.items()}
        pairs = zip(labels, of_nodes, strict=True)
        of_nodes = [respelled.get(spelling(label)) if value is None else value for label, value in pairs]
    return of_nodes


def warnings_about_places(option: str, labels: Sequence[Any]) -> list[str]:
    """A list follows the order of the nodes. Where they are numbers out of order, it may be meant by number."""
    if not labels or as_integer(spelling(labels[0])) is None:
        return []
    numbers = [number for label in labels if (number := as_integer(spelling(label))) is not None]
    is_a_run = len(set(numbers)) == len(labels) == max(numbers) - min(numbers) + 1  # without gaps, in any order
    if not is_a_run or numbers == sorted(numbers):
        return []
    return [
        f"{option} follows the input's order of nodes, which begins {', '.join(map(str, labels[:4]))}, and not their "
        f"numbers. If entry k is meant for node k, give {option} as a dict by node."
    ]


def warnings_about_nodes_without_labels(given: GivenLevels, n_nodes: int, has_vertex_ids: bool) -> list[str]:
    """Their places are taken for the numbers in a fitted mapping or file, which may rather be labels that they lost."""
    if given.doubts or given.is_through_names or given.has_shuffled_index:
        return []  # which say enough
    numbers = list(given.by_label or given.numbers)
    if len(numbers) > n_nodes:
        return [
            f"The {n_nodes:,} nodes have no labels, but {given.option}= has {len(numbers):,} entries, and those "
            "numbered from 0 are taken. If the nodes are some others of them, label them so; and if not, drop the rest."
        ]
    doubt = None if has_vertex_ids else numbering.doubt_of_the_order(given.option, numbers)
    return [doubt] if doubt else []


def warnings_about_two_orders(given: GivenLevels, labels: Sequence[Any], listed: Sequence[Any] | None) -> list[str]:
    """A list follows the network's labels, and so may a Series or a file whose index only counts its rows.

    Either may be a column of the table of nodes, which is in another order.
    """
    is_counted = given.has_default_index or given.has_row_numbers
    levels = list((given.by_label or {}).values()) if is_counted else given.in_order
    if listed is None or levels is None or len(listed) != len(levels):
        return []
    as_taken = values_by_label(given.by_label or {}, labels) if is_counted else list(levels)
    if values_by_label(dict(zip(listed, levels, strict=True)), labels) == as_taken:
        return []
    return [
        f"{given.option} follows the network's labels, and not the order of nodes=. If it is a column of that table, "
        f"give the column's name; and otherwise give {given.option} as a dict by node."
    ]


def warnings_about_the_index(given: GivenLevels, labels: Sequence[Any], is_bare: bool) -> list[str]:
    """A Series is matched by its index. One that only counts its rows may meet other labels by accident."""
    n_entries = len(given.by_label or ())
    if given.has_shuffled_index and is_bare:
        return [
            f"The nodes are only numbered, and are taken to follow the index of {given.option}, which is out of "
            "order, as after sorting. If so, give its sort_index(); and if they follow its present order, its tolist()."
        ]
    if not given.has_default_index or list(map(spelling, labels)) == list(map(str, range(n_entries))):
        return []
    return [
        f"{given.option} is a Series whose index only counts its rows from 0, and it is matched to the nodes' labels "
        "by that index. If the rows are not so numbered, give it the labels as its index, with set_index."
    ]
