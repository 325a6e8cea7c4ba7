"""The warnings of a table's rows -> one numbered footnote for each kind, the gravest first."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from netmoments import doubts
from netmoments._text import plural, printable

_MOST_NAMED = 3


class Footnote(NamedTuple):
    text: str
    rows: list[int]  # that it concerns
    is_general: bool  # whether the rows' own texts say more


def footnotes(warnings: Iterable[tuple[int, str]], key: Callable[[str], Hashable] = str) -> list[Footnote]:
    """From each row's warnings. Texts of no known kind are one if they have the same `key`."""
    alike: dict[Hashable, tuple[dict[str, None], dict[int, None]]] = {}
    for row, text in warnings:
        texts, rows = alike.setdefault(doubts.kind_of(text) or key(text), ({}, {}))
        texts[text] = rows[row] = None
    found = []
    for kind, (texts, rows) in alike.items():
        known = kind if isinstance(kind, doubts.Kind) else None
        text = known.in_general if known and len(texts) > 1 else next(iter(texts))
        found.append((doubts.gravity_of(known), Footnote(text, list(rows), len(texts) > 1)))
    return [note for _, note in sorted(found, key=lambda pair: pair[0])]


def without_particulars(text: str) -> str:
    """What is left of a text without its numbers and its quoted names."""
    return re.sub(r"[0-9][0-9.,e+-]*|'.*'", "", text)


def lines(notes: Sequence[Footnote], names: Sequence[str], noun: str) -> list[str]:
    """`names` are those of all the rows, each of which is a `noun`."""

    def where(rows: list[int]) -> str:
        if len(rows) == len(names):
            return ""
        few = ", ".join(printable(names[row]) for row in rows)
        return f" ({few if len(rows) <= _MOST_NAMED else plural(len(rows), noun)})"

    found = [f"[{number}] warning{where(note.rows)}: {note.text}" for number, note in enumerate(notes, 1)]
    in_full = "Each result's own warnings, which frames, CSV and JSON hold too, give the particulars."
    return found + [in_full] * any(note.is_general for note in notes)


def numbered(warnings: Iterable[str]) -> list[str]:
    """The lines for warnings that concern a whole result."""
    return lines(footnotes((0, text) for text in warnings), [""], "")


def with_marks(rows: list[list[str]], notes: Sequence[Footnote]) -> list[list[str]]:
    """The table, whose first row is its header, with a last column that gives each row's footnotes."""
    if not notes:
        return rows
    marks: list[list[str]] = [[] for _ in rows[1:]]
    for number, note in enumerate(notes, 1):
        for row in (row for row in note.rows if row < len(marks)):
            marks[row].append(str(number))
    cells = ["warnings", *(f"[{','.join(own)}]" if own else "" for own in marks)]
    return [[*row, cell] for row, cell in zip(rows, cells, strict=True)]
