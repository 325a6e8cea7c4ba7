"""What a motif asks of a copy beyond its shape: types on its edges and its nodes, and how its weights count.

An edge's *demand* is the types that it must all have. It is empty if any edge will do. The two signs are two types of
edge, `PLUS` and `MINUS`, which no edge has together. A node's type is blank if any will do.
"""

import functools
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from netmoments.motifs.layout import Shape, relabellings
from netmoments.network import MINUS, PLUS, type_name

Demand: TypeAlias = tuple[str, ...]  # sorted
_SIGNS = {"+": PLUS, "-": MINUS, "\N{MINUS SIGN}": MINUS, 1: PLUS, -1: MINUS}
_WRITTEN_SIGNS: dict[Demand, str] = {(PLUS,): "+", (MINUS,): "-"}


class Weighting(NamedTuple):
    """A copy counts as the product of its edges' weights, or of their sizes, each to this power."""

    power: Fraction = Fraction(1)
    absolute: bool = False


class Marks(NamedTuple):
    """A motif's demands, types and weighting. Each is empty or None where the motif asks nothing."""

    demands: tuple[Demand, ...] = ()  # for each of the shape's edges
    types: tuple[str, ...] = ()  # for each of its nodes
    weighting: Weighting | None = None

    @property
    def signs(self) -> str:
        """A sign for each edge, such as "++-", if that is what the demands are."""
        are_signs = self.demands and self.demands[0] in _WRITTEN_SIGNS
        return "".join(_WRITTEN_SIGNS[demand] for demand in self.demands) if are_signs else ""

    @property
    def edge_types(self) -> tuple[Demand, ...]:
        """The demands, unless they are signs."""
        return () if self.signs else self.demands

    @property
    def has_untyped_nodes(self) -> bool:
        """Whether some nodes have a type, and others may have any."""
        return "" in self.types


UNMARKED = Marks()


def renumbered(shape: Shape, marks: Marks, order: Sequence[int]) -> Marks:
    """The marks after a symmetry of the shape: node i takes those of node `order[i]`, and the edges follow."""
    demands = []
    if marks.demands:
        demand_of = dict(zip(shape.edges, marks.demands, strict=True))
        for tail, head in shape.edges:
            image = order[tail], order[head]
            demands.append(demand_of[image if image in demand_of else image[::-1]])
    types = tuple(marks.types[node] for node in order) if marks.types else ()
    return Marks(tuple(demands), types, marks.weighting)


@functools.lru_cache(maxsize=1024)
def symmetries(shape: Shape) -> list[list[int]]:
    """The automorphisms of a shape, which are the renumberings that leave its edges as they are."""
    orders, patterns = relabellings(*shape)
    return orders[patterns == patterns[0]].tolist()


def canonical_marks(shape: Shape, marks: Marks) -> Marks:
    """The placing of the marks that equal motifs share: the least under any symmetry of the shape."""
    marks = Marks(marks.demands if any(marks.demands) else (), marks.types if any(marks.types) else (), marks.weighting)
    if not marks.demands and not marks.types:
        return marks
    placings = (renumbered(shape, marks, order) for order in symmetries(shape))
    return min(placings, key=lambda placing: (placing.types, placing.demands))


def checked_signs(signs: Any, n_edges: int) -> tuple[Demand, ...]:
    """A user's signs as demands, one for each edge."""
    if not isinstance(signs, Iterable) or isinstance(signs, Mapping | set):
        raise TypeError(f"signs is text such as '++-', with a sign for each edge, not {signs!r}")
    listed = [sign for sign in signs if sign != " "]
    if not all(sign in _SIGNS for sign in listed):
        raise ValueError(f"each sign is '+' or '-', or 1 or -1, not as in {signs!r}")
    if len(listed) != n_edges:
        raise ValueError(
            f"the motif has {n_edges} edges, but {signs!r} has {len(listed)} signs; give one for each edge"
        )
    return tuple((_SIGNS[sign],) for sign in listed)


def is_sign(value: Any) -> bool:
    return isinstance(value, str | int | float) and value in _SIGNS


def checked_edge_types(edge_types: Any, n_edges: int) -> tuple[Demand, ...]:
    """A user's types as demands, one for each edge."""
    if not isinstance(edge_types, Iterable) or isinstance(edge_types, str | set):
        raise TypeError(
            f"edge_types is a list such as ['work', 'work', 'kin'], with a type for each edge, not {edge_types!r}"
        )
    listed = list(edge_types)
    if len(listed) != n_edges:
        raise ValueError(f"the motif has {n_edges} edges; give a type or None for each, not {listed!r}")
    return tuple(map(_demand, listed))


def _demand(given: Any) -> Demand:
    if given is None:
        return ()
    names = list(map(type_name, given if isinstance(given, list | tuple | set | frozenset) else [given]))
    if not all(name and name.strip() for name in names):
        raise ValueError(f"an edge's type is a name, a tuple of names that it must all have, or None; not {given!r}")
    return tuple(sorted({str(name).strip() for name in names}))


def checked_types(types: Any, n_nodes: int) -> tuple[str, ...]:
    """A user's types as text, one for each node. None stands for any type, and becomes a blank."""
    if not isinstance(types, Iterable) or isinstance(types, str | set):
        raise TypeError(f"types is a list such as ['a', 'a', 'b'], with a type for each node, not {types!r}")
    names = ["" if given is None else type_name(given) for given in types]
    if len(names) != n_nodes or None in names:
        raise ValueError(f"the motif has {n_nodes} nodes; give a type for each, or None for any, not {types!r}")
    return tuple(map(str, names))
