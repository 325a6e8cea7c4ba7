"""Motifs: small connected graphs, and their names."""

import functools
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from netmoments._types import Array

MOST_NODES = 6
Edges = tuple[tuple[int, int], ...]

# name: (edges, aliases)
_NAMED: dict[str, tuple[Edges, str]] = {
    "edge": (((0, 1),), "link k2"),
    "vshape": (((0, 1), (0, 2)), "v wedge twostar 2star cherry"),
    "triangle": (((0, 1), (0, 2), (1, 2)), "k3 c3"),
    "three_star": (((0, 1), (0, 2), (0, 3)), "3star claw"),
    "out_triangle": (((0, 1), (0, 2), (1, 2), (0, 3)), "paw tailedtriangle"),
    "four_path": (((0, 1), (1, 2), (2, 3)), "4path p4"),
    "four_cycle": (((0, 1), (1, 2), (2, 3), (0, 3)), "4cycle c4 square"),
    "diamond": (((0, 1), (0, 2), (0, 3), (1, 2), (1, 3)), "chordalcycle"),
    "four_clique": (((0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)), "4clique k4"),
}
NAMES = tuple(_NAMED)
TRANSITIVITY = "transitivity"


class Motif:
    """A connected graph of 2 to 6 nodes, whose copies are counted without regard to further edges.

    Give a name, a list of edges, text such as `"0-1,1-2,2-3"`, or a networkx or igraph graph.
    Isomorphic motifs are equal, and one that matches a named motif takes its name.

    >>> square = Motif([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    >>> square.name, square.n_nodes, square.n_edges, square.n_automorphisms
    ('four_cycle', 4, 4, 8)
    >>> Motif("Paw") == Motif("out-triangle")
    True
    """

    __slots__ = ("_edges", "_hash")
    _edges: Edges

    def __init__(self, edges: Any) -> None:
        if isinstance(edges, Motif):
            self._edges = edges._edges
        else:
            self._edges = _from_text(edges) if isinstance(edges, str) else _from_pairs(*_pairs_of(edges))
        self._hash = hash(self._edges)

    @property
    def edges(self) -> Edges:
        """The edges, in a numbering that isomorphic motifs share."""
        return self._edges

    @property
    def name(self) -> str:
        """The motif's name, or else its edges as text that `Motif` reads back."""
        return _names().get(self._edges) or ",".join(f"{a}-{b}" for a, b in self._edges)

    @property
    def n_nodes(self) -> int:
        return self._edges[-1][1] + 1

    @property
    def n_edges(self) -> int:
        return len(self._edges)

    @property
    def n_automorphisms(self) -> int:
        return len(automorphisms(self._edges))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Motif) and self._edges == other._edges

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"Motif({self.name!r})"


Target: TypeAlias = Motif | str  # the only text is TRANSITIVITY


@functools.cache
def default_motifs(normalize: bool) -> Sequence[Target]:
    """The paper's five, less the edge when normalising would make it 1."""
    return tuple(map(Motif, NAMES[bool(normalize) : 5]))


def is_single(motifs: Any) -> bool:
    """Whether this is one motif, perhaps as a list of edges, rather than a collection of them."""
    if isinstance(motifs, str) or hasattr(motifs, "is_directed") or not isinstance(motifs, Collection):
        return not isinstance(motifs, Iterator)
    if all(isinstance(item, str | Motif) for item in motifs):
        return False
    edge_like = (isinstance(item, tuple | list | np.ndarray) and len(item) and np.isscalar(item[0]) for item in motifs)
    return all(edge_like)


def as_targets(motifs: Any) -> list[Target]:
    """One motif or a collection of them, each once. `transitivity` may be among them."""
    listed = [motifs] if is_single(motifs) else list(motifs)
    if not listed:
        raise ValueError(f"no motif was given; choose from {', '.join(NAMES)}")
    targets = (TRANSITIVITY if isinstance(m, str) and m.lower() == TRANSITIVITY else Motif(m) for m in listed)
    return list(dict.fromkeys(targets))


def pair_bit(a: Any, b: Any) -> Any:
    """The place of the pair a < b in the bit mask of a small graph."""
    return b * (b - 1) // 2 + a


@functools.cache
def relabellings(edges: Edges) -> tuple[Array, Array]:
    """Every permutation of the nodes, and the bit mask of the edges under it."""
    orders = np.array(list(itertools.permutations(range(max(map(max, edges)) + 1))))
    ends = orders[:, np.array(edges)]
    return orders, (1 << pair_bit(ends.min(axis=2), ends.max(axis=2))).sum(axis=1)


@functools.cache
def automorphisms(edges: Edges) -> Array:
    orders, masks = relabellings(edges)
    return orders[masks == masks[0]]


@functools.cache
def copies_table(motif: Motif) -> Array:
    """The kernel h: the copies of the motif in each graph on as many nodes, indexed by bit mask."""
    graphs = np.arange(1 << pair_bit(0, motif.n_nodes))
    table = np.zeros(graphs.size)
    for mask in np.unique(relabellings(motif.edges)[1]):
        table += graphs & mask == mask
    return table


@functools.cache
def triangles_in(motif: Motif) -> tuple[tuple[int, ...], ...]:
    triples = itertools.combinations(range(motif.n_nodes), 3)
    return tuple(t for t in triples if set(itertools.combinations(t, 2)) <= set(motif.edges))


def _canonical(edges: Edges) -> Edges:
    # At most 720 relabellings: trying all is quicker than importing a graph library.
    smallest = int(relabellings(edges)[1].min())
    return tuple((a, b) for b in range(MOST_NODES) for a in range(b) if smallest >> pair_bit(a, b) & 1)


@functools.cache
def _names() -> dict[Edges, str]:
    return {_canonical(edges): name for name, (edges, _) in _NAMED.items()}


@functools.lru_cache(maxsize=256)
def _from_text(text: str) -> Edges:
    key = re.sub(r"[\s_-]", "", text.lower())
    for name, (edges, aliases) in _NAMED.items():
        if {key, key.removesuffix("s")} & {name.replace("_", ""), *aliases.split()}:
            return _canonical(edges)
    if not re.fullmatch(r"\w+-\w+([,; ]+\w+-\w+)+|\d+-\d+", text.strip()):
        raise ValueError(f"unknown motif {text!r}; choose from {', '.join(NAMES)}, or list edges as in '0-1,1-2,2-3'")
    return _from_pairs(re.findall(r"(\w+)-(\w+)", text), None)


def _pairs_of(graph: Any) -> tuple[list[Any], int | None]:
    if hasattr(graph, "is_directed"):
        if graph.is_directed():
            raise ValueError("motifs are undirected; convert the motif's graph to an undirected one")
        if hasattr(graph, "get_edgelist"):
            return graph.get_edgelist(), graph.vcount()
        return list(graph.edges()), len(graph)
    try:
        return [(a, b) for a, b in graph], None
    except (TypeError, ValueError) as error:
        raise TypeError(
            "a motif is a name, a list of edges such as [(0, 1), (1, 2)], or a networkx or igraph graph"
        ) from error


def _from_pairs(pairs: list[Any], declared_nodes: int | None) -> Edges:
    numbers = {node: i for i, node in enumerate(dict.fromkeys(itertools.chain.from_iterable(pairs)))}
    n_nodes = declared_nodes or len(numbers)
    if not pairs:
        raise ValueError("a motif needs at least one edge")
    if n_nodes > MOST_NODES:
        raise ValueError(f"the motif has {n_nodes} nodes; choose one of at most {MOST_NODES}")
    edges = tuple((numbers[a], numbers[b]) for a, b in pairs)
    if any(a == b for a, b in edges):
        raise ValueError("the motif has a self-loop; networks here are simple graphs, so remove it")
    reached = {0}
    for _ in range(n_nodes):
        reached |= {node for edge in edges if reached & set(edge) for node in edge}
    if len(reached) < n_nodes:
        raise ValueError("the motif is not connected; estimate each of its components by itself")
    return _canonical(tuple(sorted({(min(edge), max(edge)) for edge in edges})))
