"""What a motif asks of a copy beyond its shape: signs on its edges, types on its nodes, and how its weights count."""

import csv
import functools
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from netmoments.motifs.layout import Shape, relabellings
from netmoments.network import type_name

_SIGNS = {"+": "+", "-": "-", "\N{MINUS SIGN}": "-", 1: "+", -1: "-"}
_MARKED = re.compile(r"(?P<base>.*?)[\s:]*(?P<signs>(?<![^\s:])[+\-\N{MINUS SIGN}]+)?\s*(\((?P<types>.*)\))?")


class Weighting(NamedTuple):
    """A copy counts as the product of its edges' weights, or of their sizes, each to this power."""

    power: Fraction = Fraction(1)
    absolute: bool = False


class Marks(NamedTuple):
    signs: str = ""  # for each of the shape's edges
    types: tuple[str, ...] = ()  # for each of its nodes
    weighting: Weighting | None = None


UNMARKED = Marks()


def renumbered(shape: Shape, marks: Marks, order: Sequence[int]) -> Marks:
    """The marks that a symmetry of the shape carries onto its nodes and edges."""
    place = {edge: k for k, edge in enumerate(shape.edges)}
    images = ((order[a], order[b]) for a, b in shape.edges)
    signs = "".join(marks.signs[place[own if own in place else own[::-1]]] for own in images) if marks.signs else ""
    return Marks(signs, tuple(marks.types[node] for node in order) if marks.types else (), marks.weighting)


@functools.lru_cache(maxsize=1024)
def symmetries(shape: Shape) -> list[list[int]]:
    orders, patterns = relabellings(*shape)
    return orders[patterns == patterns[0]].tolist()


def canonical_marks(shape: Shape, marks: Marks) -> Marks:
    """The placing that equal motifs share."""
    if not marks.signs and not marks.types:
        return marks
    return min((renumbered(shape, marks, order) for order in symmetries(shape)), key=lambda own: (own.types, own.signs))


def checked_signs(signs: Any, n_edges: int) -> str:
    if not isinstance(signs, Iterable) or isinstance(signs, Mapping | set):
        raise TypeError(f"signs is text such as '++-', with a sign for each edge, not {signs!r}")
    listed = [sign for sign in signs if sign != " "]
    if not all(sign in _SIGNS for sign in listed):
        raise ValueError(f"each sign is '+' or '-', or 1 or -1, not as in {signs!r}")
    if len(listed) != n_edges:
        raise ValueError(
            f"the motif has {n_edges} edges, but {signs!r} has {len(listed)} signs; give one for each edge"
        )
    return "".join(_SIGNS[sign] for sign in listed)


def is_sign(value: Any) -> bool:
    return isinstance(value, str | int | float) and value in _SIGNS


def checked_types(types: Any, n_nodes: int) -> tuple[str, ...]:
    if not isinstance(types, Iterable) or isinstance(types, str | set):
        raise TypeError(f"types is a list such as ['a', 'a', 'b'], with a type for each node, not {types!r}")
    names = list(map(type_name, types))
    if len(names) != n_nodes or None in names:
        raise ValueError(f"the motif has {n_nodes} nodes; give a type for each, not {types!r}")
    return tuple(map(str, names))


def split_marks(text: str) -> tuple[str, str | None, list[str] | None]:
    """A text such as "ffl ++- (a, a, b)" as its name, signs and types. Three signs alone stand for a triangle."""
    text = re.sub(r"^\s*'(?=[+-])", "", text)  # our CSV puts an apostrophe before what a spreadsheet would run
    found = _MARKED.fullmatch(text.strip())
    if not found or not (found["base"] or found["signs"]):
        return text, None, None
    types = (
        None
        if found["types"] is None
        else [own.strip() for own in next(csv.reader([found["types"]], skipinitialspace=True), [])]
    )
    return found["base"] or ("edge" if len(found["signs"]) == 1 else "triangle"), found["signs"], types


def spelled(base: str, marks: Marks) -> str:
    """The name that `split_marks` reads back."""
    words = [
        base * (base != "triangle" or not marks.signs),
        marks.signs,
        f"({', '.join(map(_in_quotes_if_needed, marks.types))})" * bool(marks.types),
    ]
    return " ".join(filter(None, words))


def _in_quotes_if_needed(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""')) if "," in name or '"' in name else name
