"""The name of a motif with marks, as it is written and read back.

    ffl ++- (a, a, b)                 signs, and then the nodes' types
    triangle [work, work&kin, *]      the edges' types, of which the second must have both, and the third any

A type that could be misread stands in double quotes, with its own doubled, as in CSV.
"""

import csv
import re
from typing import Any, NamedTuple

from netmoments.motifs.marks import Demand, Marks

ANY = "*"
_QUOTED = r'"(?:[^"]|"")*"'
_MARKED = re.compile(
    r"(?P<base>.*?)[\s:]*(?P<signs>(?<![^\s:])[+\-\N{MINUS SIGN}]+)?"
    rf'\s*(\[(?P<edge_types>(?:{_QUOTED}|[^]"])*)\])?'
    r"\s*(\((?P<types>.*)\))?"
)
_STANDS_FOR_ANY = "\0"  # while the cells are parsed, which loses their quotes


class WrittenMarks(NamedTuple):
    """A name in its parts. The marks are as the arguments of `Motif` take them."""

    base: str
    signs: str | None = None
    edge_types: list[Any] | None = None
    types: list[str | None] | None = None


def split_marks(text: str) -> WrittenMarks:
    """Three signs alone stand for a triangle."""
    text = re.sub(r"^\s*'(?=[+-])", "", text)  # our CSV puts an apostrophe before what a spreadsheet would run
    match = _MARKED.fullmatch(text.strip())
    if not match or not (match["base"] or match["signs"]):
        return WrittenMarks(text)
    base = match["base"] or ("edge" if len(match["signs"]) == 1 else "triangle")
    edge_types = None if match["edge_types"] is None else list(map(_read_demand, _parts(match["edge_types"], ",")))
    return WrittenMarks(base, match["signs"], edge_types, None if match["types"] is None else _read(match["types"]))


def _parts(text: str, separator: str) -> list[str]:
    """The text cut at each separator that stands outside quotes."""
    return [part.strip() for part in re.findall(rf'(?:^|{separator})((?:{_QUOTED}|[^"{separator}])*)', text)]


def _read_demand(text: str) -> tuple[str, ...] | None:
    if text == ANY:
        return None
    return tuple(name[1:-1].replace('""', '"') if name.startswith('"') else name for name in _parts(text, "&"))


def _read(types: str) -> list[str | None]:
    bare_star = r"(?:^|(?<=,))\s*\*\s*(?=,|$)"
    types = re.sub(rf"({_QUOTED})|{bare_star}", lambda found: found[1] or _STANDS_FOR_ANY, types)
    cells = next(csv.reader([types], skipinitialspace=True), [])
    return [None if cell == _STANDS_FOR_ANY else cell.strip() for cell in cells]


def spelled(base: str, marks: Marks) -> str:
    """The name that `split_marks` reads back."""
    words = [marks.signs] if base == "triangle" and marks.signs else [base, marks.signs]
    if marks.edge_types:
        words.append(f"[{', '.join(map(_spelled_demand, marks.edge_types))}]")
    if marks.types:
        words.append(f"({', '.join(_in_quotes_if_needed(name, ',') or ANY for name in marks.types)})")
    return " ".join(filter(None, words))


def _spelled_demand(demand: Demand) -> str:
    return "&".join(_in_quotes_if_needed(name, ",&[]") for name in demand) or ANY


def _in_quotes_if_needed(name: str, separators: str) -> str:
    if name == ANY or any(mark in name for mark in ('"', *separators)):
        return '"' + name.replace('"', '""') + '"'
    return name
