"""Motif: a small graph whose copies are counted."""

import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments._types import Array
from netmoments.motifs import attributes
from netmoments.motifs.layout import Edges, Layout, Shape
from netmoments.motifs.marked_names import spelled, split_marks
from netmoments.motifs.marks import UNMARKED, Marks, canonical_marks, renumbered, symmetries
from netmoments.motifs.names import readable
from netmoments.motifs.parsing import Parsed, parse, shortened
from netmoments.network import TWO_MODE
from netmoments.plotting.drawing import Drawing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Motif:
    """A connected graph of 2 to 6 nodes, or of 2 to 5 if it is directed.

    Isomorphic motifs are equal, whatever their names.

    Parameters
    ----------
    edges
        A name such as `"triangle"`, `"C5"`, `"feed_forward_loop"`, `"030T"` or `"butterfly"`; a list
        of edges; a networkx or igraph graph; or text. Text is `"0-1,1-2"` for an undirected motif,
        `"0->1,1<->2"` for a directed one, and `"r0-c0,r0-c1"` for the rows and columns of a two-mode one.
        Other tools' numbers, such as `"G9"`, `"id38"` and `"bmotif25"`, are induced, as those tools count them.
    name : str, optional
        What results call the motif. By default that is the text given, or else the motif's usual
        name. The nine undirected motifs of up to four nodes take their usual name in any spelling.
    induced : bool
        Count only those copies whose nodes have no further edges among them.
    signs, types : optional
        A sign for each edge, as in `"++-"`, and a type for each node, as in `["a", "a", "b"]`. Both follow the
        numbering of `edges`, which `plot(numbered=True)` shows. In text they follow the name: `"ffl ++- (a, a, b)"`.
        A graph gives them by the attribute `sign` of its edges, and by the one attribute of its nodes. A node whose
        type is None, or `*` in text, may have any.
    edge_types : optional
        A type for each of `edges`, as in `["work", "work", "kin"]`, or a dict by your own pairs of nodes. None is any
        type, and a tuple of types asks for all of them. In text they stand in square brackets:
        `"triangle [work, work&kin, *]"`. A graph gives them by the one further attribute of its edges.

    Examples
    --------
    >>> square = Motif([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    >>> square.name, square.n_nodes, square.n_edges, square.n_automorphisms
    ('four_cycle', 4, 4, 8)
    >>> Motif("Paw"), Motif("Paw").edges
    (Motif('out_triangle'), ((0, 1), (0, 2), (1, 2), (0, 3)))
    >>> Motif("0->1,1->2,0->2", name="loop", induced=True)
    Motif('loop', induced=True)
    """

    __slots__ = ("_hash", "_implied", "_induced", "_marks", "_name", "_shape")
    _shape: Shape
    _name: str
    _induced: bool
    _marks: Marks
    _implied: attributes.Implied | None

    def __init__(
        self,
        edges: Any,
        *,
        name: str | None = None,
        induced: bool = False,
        signs: Any = None,
        types: Any = None,
        edge_types: Any = None,
    ) -> None:
        if name is not None and not (isinstance(name, str) and name.strip()):
            raise ValueError(f"a motif's name must be text that is not blank, not {name!r}")
        if isinstance(edges, str):
            written = split_marks(edges)
            edges = written.base
            signs = written.signs if signs is None else signs
            edge_types = written.edge_types if edge_types is None else edge_types
            types = written.types if types is None else types

        if isinstance(edges, Motif):
            parsed = Parsed(edges._shape, edges._name, edges._induced)
            inherited_marks = edges._marks
            self._implied = edges._implied
        else:
            parsed = edges if isinstance(edges, Parsed) else parse(edges)
            inherited_marks = UNMARKED
            self._implied = None

        # Signs and types that are given outright replace those of another motif, or of a graph's attributes.
        marks = inherited_marks
        if hasattr(edges, "is_directed"):
            marks, implied = attributes.of_graph(edges, parsed.shape)
            self._implied = implied._replace(plain_name=name or parsed.name) if any(implied) else None
        if signs is not None or types is not None or edge_types is not None:
            given = attributes.given_marks(edges, parsed.shape, signs, types, edge_types)
            marks = Marks(given.demands or marks.demands, given.types or marks.types)
            self._implied = None

        self._shape = parsed.shape
        self._induced = bool(induced) or parsed.induced
        self._marks = canonical_marks(parsed.shape, marks)
        if name:
            self._name = name
        elif self._marks == inherited_marks:
            self._name = parsed.name
        else:
            self._name = _marked_name(parsed.name, self._shape, self._marks)
        self._hash = hash((self._shape, self._induced, self._marks))

    @property
    def edges(self) -> Edges:
        """The edges, in a numbering that isomorphic motifs share. In a two-mode motif the rows come first."""
        return self._shape.edges

    @property
    def name(self) -> str:
        """What results call the motif."""
        return self._name

    @property
    def signs(self) -> str | None:
        """The sign of each of `edges`, or None. Equal motifs have the same."""
        return self._marks.signs or None

    @property
    def types(self) -> tuple[str | None, ...] | None:
        """The type of each node as text, with None for any; or None. Equal motifs have the same."""
        return tuple(name or None for name in self._marks.types) or None

    @property
    def edge_types(self) -> tuple[str | tuple[str, ...] | None, ...] | None:
        """The type of each of `edges`, with None for any and a tuple for several; or None."""
        return tuple(demand[0] if len(demand) == 1 else demand or None for demand in self._marks.edge_types) or None

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return sum(self._shape.layout.sizes)

    @property
    def n_edges(self) -> int:
        """The number of edges, or of arcs if directed."""
        return len(self._shape.edges)

    @property
    def n_automorphisms(self) -> int:
        """The number of ways to renumber the nodes that leave the motif as it is."""
        return len(automorphisms(self))

    @property
    def induced(self) -> bool:
        """Whether a copy must have no further edges."""
        return self._induced

    @property
    def directed(self) -> bool:
        """Whether the edges are arcs."""
        return self._shape.layout.directed

    @property
    def two_mode(self) -> bool:
        """Whether the nodes are rows and columns."""
        return self._shape.layout.kind == TWO_MODE

    @property
    def _layout(self) -> Layout:
        return self._shape.layout

    def plot(self, *, ax: "Axes | None" = None, numbered: bool = False) -> "Axes":
        """Draw the motif, and return the axes. Rows are squares, and dotted pairs must not be linked.

        With `numbered`, each node shows its number in `edges`.
        """
        from netmoments.plotting.motifs import plot_motif

        return plot_motif(drawing_of(self), ax, range(self.n_nodes) if numbered else None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Motif):
            return False
        return self._shape == other._shape and self._induced == other._induced and self._marks == other._marks

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._shape, self._name, self._induced, self._marks, self._implied)  # hashes vary by process

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"Motif({self.name!r}, induced=True)" if self._induced else f"Motif({self.name!r})"


# The package's own views of a motif, which are no part of the public surface.
def shape_of(motif: Motif) -> Shape:
    return motif._shape


def layout_of(motif: Motif) -> Layout:
    return motif._shape.layout


def marks_of(motif: Motif) -> Marks:
    return motif._marks


def drawing_of(motif: Motif) -> Drawing:
    """What a figure needs of a motif. An induced motif also shows the pairs that must not be linked."""
    layout = layout_of(motif)
    absent: Edges = ()
    if motif.induced:
        linked = set(map(frozenset, motif.edges))
        absent = tuple(
            (tail, head) for tail, head in layout.possible_edges() if tail < head and {tail, head} not in linked
        )
    label = readable(shortened(motif.name, shape_of(motif)))
    n_rows = layout.sizes[0] if motif.two_mode else 0
    demands = tuple((sign,) for sign in motif.signs) if motif.signs else motif._marks.demands
    return Drawing(label, motif.n_nodes, motif.edges, absent, motif.directed, n_rows, demands, motif._marks.types)


def _marked_name(name: str, shape: Shape, marks: Marks) -> str:
    """The name with these signs and types, in place of any that it had."""
    return spelled(shortened(split_marks(name).base, shape), marks)


def _restored(shape: Shape, name: str, induced: bool, marks: Marks, implied: attributes.Implied | None) -> Motif:
    """A motif from its fields, without parsing or checks."""
    motif = Motif.__new__(Motif)
    motif._shape = shape
    motif._name = name
    motif._induced = induced
    motif._marks = marks
    motif._implied = implied
    motif._hash = hash((shape, induced, marks))
    return motif


def marked(motif: Motif, marks: Marks, name: str | None = None, *, keep_name: bool = False) -> Motif:
    """The motif with other marks. Its name, or the one that is given, is followed by them."""
    marks = canonical_marks(motif._shape, marks)
    name = name or motif.name
    is_name_final = keep_name or (marks == UNMARKED and name != motif.name)
    if not is_name_final:
        name = _marked_name(name, motif._shape, marks)
    return _restored(motif._shape, name, motif.induced, marks, None)


def strata_in(motif: Motif) -> list[tuple[int, str]]:
    """Each node's side and type. The type is blank where any will do."""
    sides = [side for side, size in enumerate(motif._layout.sizes) for _ in range(size)]
    return list(zip(sides, motif._marks.types or [""] * len(sides), strict=True))


@functools.lru_cache(maxsize=4096)
def automorphisms(motif: Motif) -> Array:
    """The renumberings that keep a motif's edges, signs and types, a row each. The array is read-only."""
    shape = motif._shape
    marks = motif._marks
    orders = np.array([order for order in symmetries(shape) if renumbered(shape, marks, order) == marks])
    orders.flags.writeable = False
    return orders
