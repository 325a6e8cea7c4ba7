"""A table of nodes. It shows the isolated ones that an edge list cannot, and its further columns are attributes.

Any column may hold the labels, so a table is matched anew to each network: `by_label`, or `by_position` for a matrix
without labels. Whole numbers match by accident, so headings break ties. A lesser `Heading` is a likelier one.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

from netmoments._text import plural, quoted
from netmoments.readers.cells.ids import as_integer, digits_of, rows_by_number, spelling
from netmoments.readers.cells.levels import levels_in
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.cells.plain import IGRAPHS_COUNT
from netmoments.readers.nodes.headings import Heading, heading_of

COPIES_SKIPPED = "skipped for repeating the first"  # ends a note on rows; the table's `lines` keep them


class MatchedRows(NamedTuple):
    """The table as one network reads it. Its header is gone, and one column is known to hold the labels."""

    labels: Sequence[Any]
    attributes: dict[Any, Sequence[Any]]  # the further columns, by name or else by their place from 0
    of_nodes: list[int | None]  # the row of each node
    place: int  # of the labels' column
    has_lost_a_header: bool
    doubt: str | None = None  # about the choice of the labels, which matters if attributes are used

    def unlinked(self) -> list[int]:
        """The first row of each label that is no node of the network."""
        others = sorted(set(range(len(self.labels))) - set(self.of_nodes))
        if not others:
            return []
        seen = {spelling(self.labels[row]) for row in self.of_nodes if row is not None} | {""}
        first_rows = []
        for row in others:
            if (label := spelling(self.labels[row])) not in seen:
                seen.add(label)
                first_rows.append(row)
        return first_rows

    def label_with_two_values(self, name: Any) -> Any:
        """A label that has several rows which disagree on this attribute; or None."""
        if len(set(self.of_nodes) - {None}) == len(self.labels):
            return None
        labels = list(map(spelling, self.labels))
        if len(set(labels)) == len(labels):
            return None
        first: dict[str, str] = {}
        for label, value in zip(labels, map(spelling, self.attributes[name]), strict=True):
            if label and first.setdefault(label, value) != value:
                return label
        return None


@dataclasses.dataclass
class NodeTable:
    """Any column may hold the labels. A frame has `names`, and a file's header is still its first row."""

    columns: Sequence[Sequence[Any]]
    names: Sequence[Any] | None = None
    is_a_file: bool = False
    has_header: bool = False  # if so, that row is still dropped only where the edges do not name it
    lines: Sequence[str] | None = None  # each may be one label or one type, with blanks in it
    notes: Sequence[str] = ()
    has_an_index: bool = False  # as its last column
    doubt_of_headings: str | None = None  # that the first column, which has none, may be meant by the first heading
    doubt_of_rows: str | None = None  # that blanks have moved values to other columns, if the first row is a header
    fault_of_rows: str | None = None  # that they surely have, unless each line is one label
    place_of_labels: int | None = None  # where the network itself shows which column that is

    def by_label(self, labels: Sequence[Any], wanted: Any = None, are_positions: bool = False) -> MatchedRows:
        """Take the column that holds most of these labels.

        `wanted` is an attribute that the header may name. `are_positions` says that the labels only number the rows
        of a matrix.
        """
        texts = list(map(str, labels))
        rows_in = self._rows_in_each_column(texts)
        n_found = [len(rows) - rows.count(None) for rows in rows_in]
        if (whole := self._by_whole_lines(labels, max(n_found))) is not None:
            return whole
        if self.fault_of_rows is not None:
            raise ValueError(self.fault_of_rows)
        place, *fullest_others = self._likely_columns(texts, n_found, are_positions)
        rivals = [other for other in fullest_others if rows_in[other] != rows_in[place]]
        is_first_row_a_node = 0 in rows_in[place]
        n_header_rows = 1 if not is_first_row_a_node and self._starts_with_names(place, wanted) else 0
        of_nodes = [None if row is None else row - n_header_rows for row in rows_in[place]]
        doubt = self._doubt(place, rivals, is_first_row_a_node)
        if place == 0:  # labels under a heading would have shown that the headings are in their places
            doubt = self.doubt_of_headings or doubt
        if n_header_rows:
            doubt = self.doubt_of_rows or doubt
        return self._rows(place, n_header_rows, of_nodes)._replace(doubt=doubt)

    def _by_whole_lines(self, labels: Sequence[Any], n_in_a_column: int) -> MatchedRows | None:
        """Blanks may have split labels such as `New York`. So each line is one label, if that finds more or all."""
        if self.lines is None or (len(self.columns) == 1 and n_in_a_column == len(labels)):
            return None
        whole = NodeTable([self.lines], is_a_file=True, has_header=self.has_header).by_label(labels)
        n_found = len(labels) - whole.of_nodes.count(None)
        return whole if n_found > n_in_a_column or n_found == len(labels) > 0 else None

    def prefers(self, names: Sequence[Any], labels: Sequence[Any]) -> bool:
        """Whether it holds most of the nodes' `names`, and has their `labels` at most as the numbers of its rows.

        A few names may be misspelt, which is harmless only if the others stand in the rows that the labels give.
        """
        by_names = self.by_label(names)
        by_labels = self.by_label(labels)
        has_the_labels = None not in by_labels.of_nodes
        are_numbers = all(as_integer(spelling(name)) is not None for name in names)
        contradicts_the_labels = by_names.place != by_labels.place and by_names.of_nodes != by_labels.of_nodes
        if contradicts_the_labels and None not in by_names.of_nodes and not are_numbers:
            return True  # words are not found by accident, as the numbers of any count are
        if self.is_default_index(by_names.place) or (has_the_labels and not self._only_numbers_rows(by_labels.place)):
            return False
        if None not in by_names.of_nodes:
            return not has_the_labels or by_names.place != by_labels.place
        if are_numbers:  # most numbers are found by accident
            return False
        in_any_case = NodeTable([list(map(_folded, column)) for column in self.columns]).by_label(
            list(map(_folded, names))
        )
        rows = zip(in_any_case.of_nodes, by_labels.of_nodes if has_the_labels else range(len(names)), strict=True)
        shifts = [row - usual for row, usual in rows if row is not None and usual is not None]
        return 2 * len(shifts) > len(names) and len(set(shifts)) > 1  # a header shifts all the rows alike

    def _only_numbers_rows(self, place: int) -> bool:
        return self.heading_at(place) >= Heading.ROW_NUMBER

    def _rows_in_each_column(self, labels: Sequence[str]) -> list[list[int | None]]:
        """Other spellings of a label are sought if the labels are numbers, or if no column has them all as they are."""
        if not (labels and labels[0].isdecimal()):
            as_they_are = [_rows_of(labels, column, respelled=False) for column in self.columns]
            if any(None not in rows for rows in as_they_are):
                return as_they_are
        return [_rows_of(labels, column) for column in self.columns]

    def _likely_columns(self, labels: Sequence[str], n_found: Sequence[int], are_positions: bool) -> list[int]:
        """The column of the labels, and then any others that hold most of them.

        A column that lacks some labels is still taken if its heading is likelier than those of the fullest columns.
        """
        places = [place for place in range(len(n_found)) if not are_positions or self._may_number_nodes(place)] or [0]
        most = max(n_found[place] for place in places)
        fullest = [place for place in places if n_found[place] == most]
        likeliest = min(map(self.heading_at, fullest))
        likelier = [
            place for place in places if self.heading_at(place) < likeliest and self._is_meant_for(labels, place)
        ]
        chosen, *others = sorted([*fullest, *likelier], key=lambda place: (self.heading_at(place), place))
        return [chosen, *(other for other in others if other in fullest)]

    def with_labels_under(self, title: str, labels: Sequence[Any]) -> "NodeTable":
        """The table that prefers its column of that title, if there is one and it holds all the labels."""
        titles = self.titles
        if title not in titles or None in _rows_of(list(map(str, labels)), self.columns[titles.index(title)]):
            return self
        return dataclasses.replace(self, place_of_labels=titles.index(title))

    @property
    def titles(self) -> Sequence[Any]:
        """The columns' names as they are written. A file without a header has none."""
        return self.names or [column[0] for column in self.columns if self.has_header]

    def heading_of(self, rows: MatchedRows) -> str:
        """The heading of the labels' column, in lower case; or "" if it has none."""
        if self.names is not None:
            return spelling(self.names[rows.place]).casefold()
        return spelling(self.columns[rows.place][0]).casefold() if rows.has_lost_a_header else ""

    def heading_at(self, place: int) -> Heading:
        """R and pandas leave a column of row names without a heading, whether it holds numbers or real names."""
        heading = self._heading_by_title(place)
        if self.place_of_labels is not None:
            return Heading.CHOSEN_INDEX if place == self.place_of_labels else max(heading, Heading.OTHER)
        if heading is not Heading.ROW_NUMBER or not self._n_rows:
            return heading
        return heading if as_number(spelling(self.columns[place][-1])) is not None else Heading.NAME

    def _heading_by_title(self, place: int) -> Heading:
        if self.names is None:
            return heading_of(self.columns[place][0]) if self.has_header else Heading.OTHER
        is_the_index = self.has_an_index and place == len(self.names) - 1
        return Heading.CHOSEN_INDEX if is_the_index and self.names[place] is not None else heading_of(self.names[place])

    def _is_meant_for(self, labels: Sequence[str], place: int) -> bool:
        """Whether a column that lacks some numeric labels is still their column, which no row numbers may replace."""
        if len(self.columns) == 1 or not labels or not labels[0].isdecimal():
            return False
        heading = self.heading_at(place)
        least_likely = Heading.OTHER if self._is_first(place) else Heading.NAME
        if heading > least_likely:
            return False
        may_count_rows = heading is Heading.INDEX or not (self.names or self.has_header)
        rows = rows_by_number(self.columns[place][self.has_header :])
        is_an_old_index = heading is Heading.INDEX and rows is not None  # which `reset_index` keeps after sorting
        if is_an_old_index or (may_count_rows and rows == list(range(self._n_rows))):
            return False
        cells = [spelling(cell).lstrip("0") for cell in self.columns[place]]
        numbers = {label.lstrip("0") for label in labels}
        has_most_labels = 2 * len(numbers.intersection(cells)) > len(numbers)
        return len(set(cells)) == len(cells) and has_most_labels

    def _may_number_nodes(self, place: int) -> bool:
        """A rank never does, and a column with an unknown heading, such as `age`, only if it comes first."""
        heading = self.heading_at(place)
        return heading is not Heading.RANK and (heading is not Heading.OTHER or self._is_first(place))

    def _is_first(self, place: int) -> bool:
        """Whether only row numbers stand before this column."""
        return all(self._heading_by_title(earlier) is Heading.ROW_NUMBER for earlier in range(place))

    @property
    def _n_rows(self) -> int:
        return len(self.columns[0]) - self.has_header

    def _doubt(self, place: int, rivals: Sequence[int], is_first_row_a_node: bool) -> str | None:
        """A warning about taking the labels from the column at `place`; or None.

        `rivals` hold the labels too, in other rows. A heading such as `id` settles that.
        """
        if self.is_default_index(place) and not is_first_row_a_node:
            return (
                "No column of the table of nodes holds the labels, so they are matched to its index, which only counts "
                "the rows from 0. If that is wrong, add a column of labels."
            )
        heading = self.heading_at(place)
        if heading is Heading.ROW_NUMBER and (other := self._ids_with_the_same_numbers(place)) is not None:
            return (
                f"The labels are matched to the row numbers of the table of nodes, but the ids in its column {other} "
                "have the same numbers in other rows. If those are meant, spell them as the edges do."
            )
        title = self.columns[place][0] if self.names is None else self.names[place]
        for rival in rivals:
            rival_heading = self.heading_at(rival)
            are_row_names = rival_heading is Heading.ROW_NUMBER and (
                not self._counts_rows(rival) or (heading is Heading.OTHER and self._are_partners(place, rival))
            )
            are_both_plausible = heading > Heading.ID and (rival_heading <= Heading.OTHER or are_row_names)
            may_only_count = title == IGRAPHS_COUNT and rival_heading is Heading.NAME
            if rival_heading == heading or are_both_plausible or may_only_count:
                return (
                    f"Columns {place} and {rival} of the table of nodes both hold the labels, in different rows, and "
                    f"column {place} is taken. Call the right one 'id', and remove the other."
                )
        return None

    def _counts_rows(self, place: int) -> bool:
        """Whether it holds the numbers from 0 or from 1, in any order."""
        return rows_by_number(self.columns[place][self.has_header :]) is not None

    def _are_partners(self, place: int, other: int) -> bool:
        """Whether each row's two cells recur in the other order, as those of a region and its homologue do."""
        pairs = set(zip(*(map(spelling, self.columns[one][self.has_header :]) for one in (place, other)), strict=True))
        return all((second, first) in pairs for first, second in pairs)

    def _ids_with_the_same_numbers(self, place: int) -> int | None:
        """A column of ids such as P3 or 03, whose numbers are those of this column in another order."""

        def numbers_in(column: Sequence[Any]) -> list[str]:
            return [digits_of(cell) for cell in column[self.has_header :]]

        own = numbers_in(self.columns[place])
        for other, column in enumerate(self.columns):
            theirs = numbers_in(column) if self.heading_at(other) <= Heading.NAME else own
            if theirs != own and sorted(theirs) == sorted(own):
                return other
        return None

    def is_default_index(self, place: int) -> bool:
        """Whether the column is a frame's index that has no name and only counts the rows from 0."""
        is_an_index = self.names is not None and self.names[place] is None
        return is_an_index and list(self.columns[place]) == list(range(len(self.columns[place])))

    @property
    def has_one_heading_over_words(self) -> bool:
        """Whether one word heads lines of several bare words. Their first may be a row's name, as R writes it."""
        if self.lines is None or len(self.lines) < 2 or " " in self.lines[0]:
            return False
        return all(" " in line and '"' not in line and as_number(line.split()[0]) is None for line in self.lines[1:])

    def with_whole_lines(self) -> "NodeTable":
        """The table with each line as one label, if blanks seem to have split names such as `Left Insula`.

        Otherwise the first word is the label, and the later cells are numbers or the few levels of an attribute.
        """
        if self.lines is None or len(self.columns) == 1 or len(set(self.lines)) < self._n_rows:
            return self
        if self.has_one_heading_over_words:
            last_words = [line.split()[-1] for line in self.lines[1:]]
            ends_in_levels = len(set(last_words)) <= len(last_words) / 2
            if heading_of(self.lines[0]) <= Heading.NAME or not ends_in_levels:
                return NodeTable([self.lines], is_a_file=True, has_header=True)
        if self.has_header:
            return self
        first, *later = self.columns
        if any(all(as_number(cell) is not None for cell in column) for column in self.columns):
            return self
        are_levels = all(all(column) and len(set(column)) <= len(column) / 2 for column in later)
        if are_levels and len(set(first)) == len(first):
            return self
        return NodeTable([self.lines], is_a_file=True)

    def by_position(self, n_nodes: int) -> MatchedRows | None:
        """For a matrix without labels: a row for each node, numbered from 1 or else in order. None if it is not so."""
        n_header_rows = len(self.columns[0]) - n_nodes
        has_a_row_each = n_header_rows == 0 or (n_header_rows == 1 and self.is_a_file)
        if not has_a_row_each:
            return None
        bodies = [list(map(spelling, column[n_header_rows:])) for column in self.columns]
        distinct = [place for place, body in enumerate(bodies) if len(set(body) - {""}) == n_nodes]
        if not distinct or (self.has_header and not n_header_rows):
            return None
        numbers = [str(number) for number in range(1, n_nodes + 1)]
        unpadded = [[cell.lstrip("0") for cell in body] for body in bodies]
        numbering = [place for place in distinct if set(unpadded[place]) == set(numbers)]
        numbering = list(filter(self._may_number_nodes, numbering))
        if numbering:
            place = min(numbering, key=self.heading_at)
            return self._rows(place, n_header_rows, _rows_of(numbers, unpadded[place]))
        if n_header_rows and as_integer(self.columns[distinct[0]][0]) is not None:
            return None  # the first row is one more node
        named = [place for place in distinct if self.heading_at(place) <= Heading.NAME]
        place = named[0] if named and self._only_numbers_rows(distinct[0]) else distinct[0]
        return self._rows(place, n_header_rows, list(range(n_nodes)))

    def _starts_with_names(self, place: int, wanted: Any) -> bool:
        """Whether the first row is a header, given the `place` of the labels.

        A number heads them only where pandas writes 0: above words, or beside the empty heading of its index.
        """
        if self.is_a_file and as_integer(self.columns[place][0]) is not None:
            is_above_words = all(as_integer(cell) is None for cell in self.columns[place][1:9])
            return self.columns[place][0] == "0" and (is_above_words or (place == 1 and not self.columns[0][0]))
        top = [spelling(column[0]).casefold() for column in self.columns if self.is_a_file]
        return self.has_header or (wanted is not None and spelling(wanted).casefold() in top)

    def _rows(self, place: int, n_header_rows: int, of_nodes: list[int | None]) -> MatchedRows:
        """The table with its labels at `place`, and its other columns as attributes."""
        header = [column[0] for column in self.columns] if n_header_rows else range(len(self.columns))
        attributes: dict[Any, Sequence[Any]] = {}
        for other, (name, column) in enumerate(zip(self.names or header, self.columns, strict=True)):
            if other != place and name is not None:
                body = column[n_header_rows:]
                if name == "":
                    name = other
                elif name in attributes:  # two columns have one heading
                    name = f"{name} {other}"
                attributes[name] = levels_in(body) if self.is_a_file else body
        return MatchedRows(
            labels=self.columns[place][n_header_rows:],
            attributes=attributes,
            of_nodes=of_nodes,
            place=place,
            has_lost_a_header=bool(n_header_rows),
        )


def _folded(cell: Any) -> str:
    return spelling(cell).casefold()


def _rows_of(labels: Sequence[str], cells: Sequence[Any], respelled: bool = True) -> list[int | None]:
    """The row of each label: that with its very text, or else, if `respelled`, with another spelling of it."""
    row_of = {str(cell): row for row, cell in enumerate(cells)}
    rows = list(map(row_of.get, labels))
    if None not in rows or not respelled:
        return rows
    row_of = {spelling(text): row for text, row in row_of.items()}
    return [row_of.get(spelling(label)) if row is None else row for label, row in zip(labels, rows, strict=True)]


def check_all_listed(rows: MatchedRows, labels: Sequence[Any]) -> None:
    """Refuse a table that lacks some node of the network."""
    if missing := [label for label, row in zip(labels, rows.of_nodes, strict=True) if row is None]:
        raise ValueError(
            f"the list of nodes lacks {plural(len(missing), 'node')} that the edges name, such as "
            f"{quoted(missing[0])}; add them to it"
        )
