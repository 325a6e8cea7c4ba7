"""The warnings of a table's rows -> one numbered footnote for each kind, the gravest first."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from netmoments import diagnostics
from netmoments._text import plural, printable, without_particulars

_MOST_NAMED = 3
_PARTICULARS = "The particulars are in each result's own warnings, and in a data frame, CSV or JSON."


class Footnote(NamedTuple):
    text: str
    rows: dict[int, None]  # that it concerns, as an ordered set
    is_general: bool  # whether the rows' own texts say more


def footnotes(row_warnings: Iterable[Sequence[str]]) -> list[Footnote]:
    """Plain texts, which have no kind, share a footnote if they differ only in their particulars. They come first."""
    texts_of: dict[Hashable, dict[str, None]] = {}
    rows_of: dict[Hashable, dict[int, None]] = {}
    for row, warnings in enumerate(row_warnings):
        for warning in warnings:
            key = diagnostics.kind_of(warning) or without_particulars(warning)
            texts_of.setdefault(key, {})[warning] = None
            rows_of.setdefault(key, {})[row] = None
    by_gravity = sorted(texts_of, key=lambda key: key.rank if isinstance(key, diagnostics.Kind) else -1)
    return [Footnote(_for_all(list(texts_of[key])), rows_of[key], len(texts_of[key]) > 1) for key in by_gravity]


def _for_all(warnings: Sequence[str]) -> str:
    """One text for several of one kind. It keeps a subject that they share, such as the network that they are about."""
    first = warnings[0]
    if len(warnings) == 1:
        return first
    if not isinstance(first, diagnostics.Diagnostic):
        return f"One of {len(warnings):,} such: {first}"
    is_shared = all(getattr(warning, "subject", "") == first.subject for warning in warnings)
    return diagnostics.with_subject(first.subject if is_shared else "", first.kind.in_general)


def lines(notes: Sequence[Footnote], names: Sequence[str], noun: str) -> list[str]:
    """`names` are those of all the rows, each of which is a `noun`."""
    texts = [f"[{number}] warning{_where(note, names, noun)}: {note.text}" for number, note in enumerate(notes, 1)]
    if any(note.is_general for note in notes):
        texts.append(_PARTICULARS)
    return texts


def _where(note: Footnote, names: Sequence[str], noun: str) -> str:
    if len(note.rows) == len(names):
        return ""
    if len(note.rows) > _MOST_NAMED:
        return f" ({plural(len(note.rows), noun)})"
    return f" ({', '.join(printable(names[row]) for row in note.rows)})"


def numbered(warnings: Iterable[str]) -> list[str]:
    """The lines for warnings that concern a whole result, and are in order already."""
    return [f"[{number}] warning: {text}" for number, text in enumerate(warnings, 1)]


def with_marks(rows: list[list[str]], notes: Sequence[Footnote]) -> list[list[str]]:
    """The table, whose first row is its header, with a last column that gives each row's footnotes.

    If the table is cut short, its last row stands for all the rest.
    """
    if not notes:
        return rows
    header, *body = rows
    marked = [[*header, "warnings"]]
    for place, row in enumerate(body):
        is_last = place == len(body) - 1
        numbers = [
            str(number)
            for number, note in enumerate(notes, 1)
            if (max(note.rows) >= place if is_last else place in note.rows)
        ]
        marked.append([*row, f"[{','.join(numbers)}]" if numbers else ""])
    return marked
