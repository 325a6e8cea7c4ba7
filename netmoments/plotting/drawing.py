"""A motif as the figures know it. This module loads no plotting library, so that any other may import it."""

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


Picture: TypeAlias = tuple[str, Drawing | None]  # a row's label, and the motif to draw beside it
