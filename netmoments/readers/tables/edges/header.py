"""What stands above the edges of a list: comments that declare its size, a size line, and column names."""

import collections
import operator
import re
from collections.abc import Callable
from typing import NamedTuple

from netmoments import diagnostics
from netmoments._text import quoted
from netmoments.readers.cells.ids import as_integer
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.fields.column import SampledColumn
from netmoments.readers.fields.names import WEIGHT
from netmoments.readers.reading import Reading, check_size
from netmoments.readers.tables import end_names
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges.numbered_header import is_numbered
from netmoments.readers.tables.edges.table import names_a_field
from netmoments.readers.tables.source import RowSource
from netmoments.readers.tables.text import Row, TextTable

_FEWEST_ROWS = 5  # below this, a pair of names that occurs once is nothing unusual


class Declared(NamedTuple):
    """What SNAP's and KONECT's comments say."""

    nodes: int | None = None
    edges: int | None = None
    directed: bool | None = None
    two_mode: bool = False
    konect: bool = False
    shape: tuple[int, int] | None = None
    values: str = ""  # what KONECT's third column means

    def check_rows(self, n_rows: int) -> None:
        if self.edges is not None and n_rows < self.edges:
            raise ValueError(
                f"it declares {self.edges:,} edges but lists {n_rows:,}, so it seems truncated; "
                "get the whole file, or correct the declaration"
            )


def in_comments(comments: list[str]) -> Declared:
    """What the comments above a list declare."""
    text = "\n".join(comments)
    return _in_konect_comments(text) or _in_snap_comments(text)


def _in_konect_comments(text: str) -> Declared | None:
    """KONECT writes `% bip unweighted`, and then perhaps `% 89 18 14` for the edges and the nodes at each end."""
    lines = re.match(r"% *(sym|asym|bip)\b.*(?:\n% *(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})\s*$)?", text, re.M)
    if not lines:
        return None
    structure, n_edges, n_sources, n_targets = lines.groups()
    is_two_mode = structure == "bip"
    words = lines[0].partition("\n")[0].lstrip("% ").split()
    declared = Declared(
        directed=structure == "asym", two_mode=is_two_mode, konect=True, values=words[1] if len(words) > 1 else ""
    )
    if n_edges is None:
        return declared
    shape = int(n_sources), int(n_targets)
    n_nodes = sum(shape) if is_two_mode else shape[0]
    return declared._replace(
        nodes=n_nodes or None, edges=int(n_edges), shape=shape if is_two_mode and n_nodes else None
    )


def _in_snap_comments(text: str) -> Declared:
    """SNAP writes `# Directed graph` and `# Nodes: 34 Edges: 78`."""

    def count(word: str) -> int | None:
        stated = re.search(rf"(?i)\b(?:{word})\s*[:=]\s*(\d{{1,3}}(?:,\d{{3}})+|\d{{1,30}})\b", text)
        return int(stated[1].replace(",", "")) if stated else None

    # "Directed graph (each unordered pair of nodes is saved once)" does not settle the direction.
    kind = re.search(r"(?im)^# *(un)?directed(?: graph(?! \(each unordered)|\s*$|,)", text)
    return Declared(nodes=count("nodes|vertices"), edges=count("edges"), directed=not kind[1] if kind else None)


def size_line(sample: list[Row], count_rows: Callable[[int], int], reading: Reading) -> tuple[int, int] | None:
    """The numbers of nodes and edges, if the first row is `n m` or `n n m` rather than an edge.

    `count_rows(k)` is the number of rows, and need only be exact if that is near k.
    """
    top = sample[0].cells
    body = sample[1:]
    if reading.header is False or not body or not all(cell.isdecimal() and len(cell) < 19 for cell in top):
        return None
    if len(top) != 2 and not (len(top) == 3 and top[0] == top[1]):
        return None
    n_nodes = int(top[0])
    n_edges = int(top[-1])
    if len(top) == 3 and {len(row.cells) for row in body} == {2}:
        return check_size(n_nodes, n_edges), n_edges
    ends = {as_integer(cell) for row in body for cell in row.cells[:2]}
    are_ends_in_range = all(end is not None and 0 <= end <= n_nodes for end in ends)
    if n_edges < len(body) or not are_ends_in_range or count_rows(n_edges + 1) != n_edges + 1:
        return None
    would_be_mostly_isolated = n_edges == len(body) and 2 * len(ends) < n_nodes
    if len(ends) > n_nodes or (would_be_mostly_isolated and not reading.header):
        return None
    # The sizes fit. But the row may still be an edge, if it is as wide as the others and m could be a node.
    is_unlike_the_rows = len(top) != len(body[0].cells) or len(top) == 3
    if not (reading.header or is_unlike_the_rows or n_edges > n_nodes):
        if n_edges < _FEWEST_ROWS:
            return None
        raise ValueError(
            f"line {sample[0].line} could be an edge, or the numbers of nodes and edges; "
            "give header=False for an edge, or header=True"
        )
    return check_size(n_nodes, n_edges), n_edges


def in_a_comment(text: TextTable, width: int) -> list[str] | None:
    """Column names in the last comment above the table, such as `# source, target`."""
    if not text.comments:
        return None
    cells = text.cells_of_last_comment()
    if len(cells) != width or not all(cells) or any(as_number(cell) is not None for cell in cells):
        return None
    known = (naming.SOURCE, naming.TARGET, naming.NODE, naming.NOT_AN_END, WEIGHT)

    def is_familiar(cell: str) -> bool:
        return any(naming.matches(pattern, naming.stem(cell)) for pattern in known)

    # Blanks split any sentence into words, so there the words must be familiar.
    is_header = text.delimiter != " " or naming.named_ends(cells) or 2 * sum(map(is_familiar, cells)) > width
    return cells if is_header else None


def is_first_row(head: list[Row], rows: RowSource, reading: Reading) -> bool:
    """Whether the first row names the columns. The surest signs are tried first."""
    if reading.header is not None:
        return reading.header
    top = head[0].cells
    body = head[1:]
    has_given_columns = reading.columns and all(column in top for column in reading.columns)
    has_empty_corner = not top[0] and len(top) > 2  # above an index, as pandas writes it
    if has_given_columns or names_a_field(top, reading) or has_empty_corner:
        return True

    # Names such as `source` head the columns, unless they are nodes in the other rows.
    ends = _ends_by_name(top, reading)
    is_copy = naming.has_same_headings if naming.named_ends(top) else operator.eq
    cells_below = {cell for row in body if not is_copy(row.cells, top) for cell in row.cells}
    if ends and not any(top[end] in cells_below for end in ends):
        return True
    if not body:
        return sum(len(cell) > 1 and bool(naming.NODE.fullmatch(cell)) for cell in top) > 1
    if is_numbered(top) and len(top) > 1 and all(_is_word(cell) for row in body for cell in row.cells[:2]):
        reading.note(f"line {head[0].line} is taken as the header that pandas gives to unnamed columns")
        return True
    if _heads_numbers_twice(top, body):
        return True
    if len(top) < 2 or cells_below & set(top[:2]):
        return False

    # Any words do, if they stand above numbers or dates.
    over_values = [_is_word_over_values(top, place, body) for place in range(len(top))]
    if all(over_values[:2]) or (len(top) > 2 and any(over_values) and _all_words(top, over_values)):
        reading.note(f"line {head[0].line} is taken as the header")
        return True
    return all(map(_is_word, top[:2])) and _is_lone_header(head[0], rows, reading)


def _ends_by_name(top: list[str], reading: Reading) -> tuple[int, int] | None:
    """The places of names such as `source, target`, `user, item` or `from_account, to_account`."""
    if ends := naming.named_ends(top):
        return ends
    if reading.two_mode and (ends := naming.two_mode_ends(top)):
        return ends
    return end_names.twins_in_a_row(top)


def _heads_numbers_twice(top: list[str], body: list[Row]) -> bool:
    """Whether its words recur only as the header of a joined file, and all other rows have numbers for their ends."""
    others = [row for row in body if not naming.has_same_headings(row.cells, top)]
    if not 0 < len(others) < len(body) or len(top) < 2 or not all(map(_is_word, top)):
        return False
    return not any(_is_word(cell) for row in others for cell in row.cells[:2])


def _is_word(cell: str) -> bool:
    return SampledColumn([cell]).kind == "text"


def _all_words(top: list[str], over_values: list[bool]) -> bool:
    """A word over numbers in the first two places may be an odd label, unless the whole row is words."""
    return any(over_values[2:]) or all(map(_is_word, filter(None, top)))


def _is_word_over_values(top: list[str], place: int, body: list[Row]) -> bool:
    """Whether this column starts with a word, and has something other than a word in every row below."""
    below = (row.cells[place] if place < len(row.cells) else "" for row in body)
    return _is_word(top[place]) and all(cell and not _is_word(cell) for cell in below)


def _is_lone_header(first: Row, rows: RowSource, reading: Reading) -> bool:
    """Decide on a first row of two names that may occur nowhere else: a header, or an isolated edge."""
    places = next((named.places for named in end_names.pairs(first.cells)), (0, 1))
    pair = [first.cells[place] for place in places]
    later = []
    stems = set(map(naming.stem, pair))
    unseen_stems = set(stems)  # `n1, n2` is an edge, if other nodes are called `n3` and the like
    for row in rows():
        if row.line > first.line and row.cells != first.cells:
            later.append([row.cells[place] for place in places if place < len(row.cells)])
            unseen_stems -= set(map(naming.stem, later[-1]))
            if pair[0] in row.cells or pair[1] in row.cells or not unseen_stems:
                return False
    uses = collections.Counter(cell for cells in later for cell in cells)
    if all(len(cell) == 1 for cell in (*pair, *uses)):  # all nodes are single letters
        is_header = False
    elif len(stems) == 1 or all(naming.NODE.fullmatch(stem.lstrip("#%")) for stem in stems):  # `fish1, fish2`
        is_header = True
    else:
        # Two unknown words must be spelled unlike the nodes, or else would be the only isolated edge.
        has_other_style = not set(map(_style, pair)) & set(map(_style, uses))
        has_isolated_edges = any(all(uses[cell] == 1 for cell in cells) for cells in later)
        has_digits = any(map(str.isdigit, "".join(pair)))
        is_header = not has_digits and len(later) >= _FEWEST_ROWS and (has_other_style or not has_isolated_edges)
    if is_header:
        verdict = "taken as the header; header=False reads it as an edge"
    else:
        verdict = "read as an edge; header=True skips it"
    text = f"line {first.line} ({quoted(pair[0])}, {quoted(pair[1])}) is {verdict}"
    reading.note(diagnostics.GUESSED_HEADER(text=text, names=tuple(pair)) if is_header else text)
    return is_header


def _style(label: str) -> str:
    """A label's pattern of capitals, small letters, digits and marks, such as `Aa_a`."""
    classes = ("A" if c.isupper() else "a" if c.isalpha() else "9" if c.isdigit() else c for c in label)
    return re.sub(r"(.)\1+", r"\1", "".join(classes))
