"""A motif as the figures know it. This module loads no plotting library, so that any other may import it."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias


class Drawing(NamedTuple):
    """All that is needed to draw a motif, whose nodes are 0, 1, ..."""

    label: str
    n_nodes: int
    edges: tuple[tuple[int, int], ...]
    absent: tuple[tuple[int, int], ...]  # the pairs that must not be linked
    directed: bool
    n_rows: int  # of a two-mode motif, whose rows come first; otherwise 0
    demands: tuple[tuple[str, ...], ...]  # the sign or the types of each edge, if the motif has any
    types: tuple[str, ...]  # of each node, if it has any; blank where any will do


POSITIVE, NEGATIVE = ("+",), ("-",)  # the signs, as demands
WARNED = " †"  # ends the label of a row that has a warning
Picture: TypeAlias = tuple[str, Drawing | None]  # a row's label, and the motif to draw beside it


def marked(pictures: Iterable[Picture], are_warned: Iterable[object]) -> list[Picture]:
    """The pictures, with a dagger after the label of each one that has a warning."""
    return [
        (label + WARNED if is_warned else label, drawing)
        for (label, drawing), is_warned in zip(pictures, are_warned, strict=True)
    ]
