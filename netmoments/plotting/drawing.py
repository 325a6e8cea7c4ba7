"""A motif as the figures know it. This module loads no plotting library, so that any other may import it."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias


class Drawing(NamedTuple):
    label: str
    n_nodes: int
    edges: tuple[tuple[int, int], ...]
    absent: tuple[tuple[int, int], ...]  # the pairs that must not be linked
    directed: bool
    n_rows: int  # of a two-mode motif, whose rows come first; otherwise 0
    signs: str | None
    types: tuple[str, ...] | None


WARNED = " †"  # ends the label of a row that has a warning
Picture: TypeAlias = tuple[str, Drawing | None]  # a row's label, and the motif to draw beside it


def marked(pictures: Iterable[Picture], are_warned: Iterable[object]) -> list[Picture]:
    rows = zip(pictures, are_warned, strict=True)
    return [(label + WARNED * bool(is_warned), drawing) for (label, drawing), is_warned in rows]
