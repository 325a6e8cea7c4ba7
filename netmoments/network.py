"""Network: an immutable simple graph, which may be directed or two-mode, weighted or signed, and typed.

All three kinds are stored as the symmetric CSR rows of their linked pairs. A directed network adds the
state of each entry, and a two-mode one numbers its rows before its columns. A weighted or signed one adds a value
at each entry: that of the edge, or of the arc from the row's node, which is 0 if there is only the reverse arc.
In a *multiplex* network, which has types of edge, that value is the set of the types: it adds up 2^k for type k.
"""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, printable, quoted
from netmoments._types import Array
from netmoments.seen import WHOLE, Seen

if TYPE_CHECKING:
    import scipy.sparse

    from graphons import Graphon

# The state of a pair of nodes, seen from the first. An undirected edge is mutual, and in a
# two-mode network every edge leads out of a row.
ABSENT, OUT, IN, MUTUAL = range(4)
UNDIRECTED, DIRECTED, TWO_MODE = "undirected", "directed", "two-mode"
WEIGHTED, SIGNED, MULTIPLEX = "weighted", "signed", "multiplex"
PLUS, MINUS = " +", " -"  # the signs, as types of edge. No other type's name starts with a blank
MOST_EDGE_TYPES = 50  # a float holds any set of so many exactly


class Storage(NamedTuple):
    """What a `Network` holds. The readers guarantee symmetric, sorted, loop-free uint32 rows that nobody else holds."""

    indptr: Array
    indices: Array
    states: Array | None = None
    n_rows: int | None = None
    values: Array | None = None
    signed: bool = False  # whether only the values' signs count
    edge_types: tuple[str, ...] = ()  # sorted. If there are any, the values are sets of them
    undirected_types: tuple[str, ...] = ()  # those that a directed network has on both arcs of a pair, by definition
    types: Array | None = None  # each node's place among the sorted names
    type_names: tuple[str, ...] = ()
    fixed_density: bool = False  # whether the user chose how many edges there are
    correlations: bool = False  # whether the edges come from weights that look like correlations
    merges_directions: bool = False  # whether some edges stand for one arc, and others for two
    seen: Seen = WHOLE  # how much of the network these edges are
    labels: Any = None
    attributes: Mapping[Any, Sequence[Any]] | None = None  # of the nodes, which `groups=` may name
    doubt_of_attributes: str | None = None  # a warning for whoever uses one
    listed_labels: Sequence[Any] | None = None  # in the order of `nodes=`, if that is not the network's
    has_vertex_ids: bool = False  # whether the input called its unlabelled nodes by their places, as igraph does
    is_in_order_of_edges: bool = False  # whether named nodes stand as an edge list happened to bring them up
    notes: Iterable[str] = ()  # these and the warnings may be `Diagnostic`s
    warnings: Iterable[str] = ()

    @property
    def rows(self) -> tuple[Array, Array]:
        return self.indptr, self.indices


class Network:
    """A graph without loops or repeated edges, made by `as_network` or `read_network`.

    Converting once saves time when the same graph is analysed several times.
    """

    __slots__ = ("_storage",)

    def __init__(self, _storage: Storage) -> None:
        if not (isinstance(_storage.notes, tuple) and isinstance(_storage.warnings, tuple)):
            _storage = _storage._replace(notes=tuple(_storage.notes), warnings=tuple(_storage.warnings))
        self._storage = _storage
        for part in _storage:
            if part is not None and isinstance(part, np.ndarray):
                part.setflags(write=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self._storage,)

    @property
    def n_nodes(self) -> int:
        """The number of nodes, on both sides if two-mode."""
        return self._storage.indptr.size - 1

    @property
    def n_edges(self) -> int:
        """The number of edges, or of arcs if directed."""
        return n_links(self) if self._storage.states is None else int(np.count_nonzero(self._storage.states & OUT))

    @property
    def directed(self) -> bool:
        """Whether the edges have directions."""
        return self._storage.states is not None

    @property
    def two_mode(self) -> bool:
        """Whether the nodes are of two kinds, rows and columns, with edges only between the kinds."""
        return self._storage.n_rows is not None

    @property
    def weighted(self) -> bool:
        """Whether the edges keep their weights."""
        return self._storage.values is not None and not (self._storage.signed or self._storage.edge_types)

    @property
    def signed(self) -> bool:
        """Whether the edges keep their signs."""
        return self._storage.signed

    @property
    def node_types(self) -> tuple[str, ...] | None:
        """Each node's type as text, in the order of `labels`; or None."""
        stored = self._storage
        return None if stored.types is None else tuple(stored.type_names[code] for code in stored.types.tolist())

    @property
    def edge_types(self) -> tuple[str, ...] | None:
        """The names of the types of edge, sorted; or None. `to_scipy` gives the edges of each."""
        return self._storage.edge_types or None

    @property
    def edges_seen(self) -> float:
        """The chance with which each edge was recorded or sampled, which is 1 for a whole network."""
        return self._storage.seen.edge_chance

    @property
    def pairs_observed(self) -> float:
        """The share of the pairs, or of the possible arcs, whose tie is known."""
        return self._storage.seen.pair_share

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of the adjacency matrix, or the numbers of rows and columns if two-mode."""
        return sides_of(self)[0], sides_of(self)[-1]

    @property
    def notes(self) -> tuple[str, ...]:
        """All that was dropped, merged or assumed on the way in."""
        return diagnostics.texts(self._storage.notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt that this is the network that was meant. Every result repeats them."""
        return diagnostics.texts(self._storage.warnings)

    @property
    def labels(self) -> Sequence[Any]:
        """The user's name for each node, in the order of the matrix: if two-mode, the rows and then the columns."""
        stored = self._storage
        if stored.labels is None:
            return positions_as_labels(self.n_nodes, stored.n_rows)
        named = stored.labels.tolist() if isinstance(stored.labels, np.ndarray) else stored.labels
        return (*named, *(label_of(self, node) for node in range(len(named), self.n_nodes)))

    def to_scipy(self, *, edge_type: Any = None) -> "scipy.sparse.csr_array":
        """A copy of the matrix: 0 and 1, or the weights or the signs if they are kept.

        Arcs lead from its rows to its columns; if two-mode it has `shape`. With `edge_type`, it has only the edges of
        that type, and otherwise those of any.
        """
        stored = self._storage
        if edge_type is not None:
            if (name := type_name(edge_type)) not in stored.edge_types:
                known = f"choose from {', '.join(map(quoted, stored.edge_types))}" if stored.edge_types else None
                raise ValueError(f"no edge has the type {quoted(edge_type)}; {known or 'read them with edge_types='}")
            matrix = _as_matrix(self, has_types(self, (str(name),)).astype(np.int64))
        elif stored.values is None or stored.edge_types:
            values = np.ones(stored.indices.size, np.int64) if stored.states is None else stored.states & OUT
            matrix = _as_matrix(self, values.astype(np.int64))
        else:
            matrix = _as_matrix(
                self,
                np.sign(stored.values).astype(np.int64) if stored.signed else stored.values.copy(),
            )
        matrix.eliminate_zeros()
        return matrix if stored.n_rows is None else matrix[: stored.n_rows][:, stored.n_rows :]

    def __repr__(self) -> str:
        remarks = [
            *(f"warning: {text}" for text in self._storage.warnings),
            *(f"note: {text}" for text in self._storage.notes),
        ]
        return "\n".join([outline_of(self).title, *map(printable, remarks)])


def storage_of(network: Network) -> Storage:
    """The package's own view of a network, which is no part of the public surface."""
    return network._storage


def changed(network: Network, **fields: Any) -> Network:
    """The network with other values in these fields of its `Storage`."""
    return Network(storage_of(network)._replace(**fields))


def without_values(network: Network) -> Network:
    """The network without the weights, the signs or the types of its edges."""
    return changed(network, values=None, signed=False, edge_types=(), undirected_types=())


def types_of_edges(network: Network) -> tuple[str, ...]:
    """The types that its edges can have, which in a signed network are the two signs."""
    return (PLUS, MINUS) if network.signed else storage_of(network).edge_types


def has_types(network: Network, names: Sequence[str]) -> Array:
    """For each entry, whether its edge, or its arc from the row's node, has all these types or this sign."""
    stored = storage_of(network)
    if stored.values is None or not set(names) <= set(types_of_edges(network)) or {PLUS, MINUS} <= set(names):
        return np.zeros(stored.indices.size, bool)
    if stored.signed:
        return stored.values > 0 if PLUS in names else stored.values < 0
    wanted = sum(1 << stored.edge_types.index(name) for name in names)
    return stored.values.astype(np.int64) & wanted == wanted


def with_edge_types(network: Network, names: Sequence[str]) -> Network:
    """A multiplex network whose sets are numbered by these names, among which are its own."""
    values = np.zeros(storage_of(network).indices.size)
    for place, name in enumerate(names):
        values += 2.0**place * has_types(network, (name,))
    return changed(network, values=values, edge_types=tuple(names))


def with_remarks(network: Network, *, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> Network:
    """The network with these further notes and warnings. Each is kept once."""
    stored = storage_of(network)
    return changed(
        network, notes=dict.fromkeys([*stored.notes, *notes]), warnings=dict.fromkeys([*stored.warnings, *warnings])
    )


class Outline(NamedTuple):
    """What a result says of its network, which can be kept when the network is not."""

    kind: str
    sides: tuple[int, ...]
    n_edges: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    n_links: int
    fixed_density: bool
    correlations: bool
    values: str = ""  # "weighted", "signed" or "multiplex", if it is
    types: tuple[str, ...] = ()
    type_sizes: tuple[int, ...] = ()
    merges_directions: bool = False
    edge_types: tuple[str, ...] = ()
    seen: Seen = WHOLE

    @property
    def sort(self) -> str:
        """What networks must have in common to be compared."""
        return f"{self.values} {self.kind}".strip()

    @property
    def warnings_about_edges(self) -> list[str]:
        """Why the edges may not be independent given the nodes."""
        doubts: list[str] = []
        if self.fixed_density:
            doubts.append(diagnostics.FIXED_DENSITY())
        if self.correlations:
            doubts.append(diagnostics.CORRELATED())
        return doubts

    @property
    def density(self) -> float:
        """The share of the possible edges, or arcs, that are present. Those that were not seen are allowed for."""
        n = self.sides[0]
        possible = n * self.sides[1] if self.kind == TWO_MODE else n * (n - 1) // (1 if self.kind == DIRECTED else 2)
        return self.n_edges / max(possible, 1) / self.seen.edge_share

    @property
    def size(self) -> str:
        nouns = ("row", "column") if self.kind == TWO_MODE else ("node",)
        edges = plural(self.n_edges, "arc" if self.kind == DIRECTED else "edge")
        return f"{', '.join(map(plural, self.sides, nouns))} and {edges}"

    @property
    def title(self) -> str:
        noun = f"{self.sort.removesuffix(UNDIRECTED).strip()} network".strip().capitalize()
        by_noun = {"node": self.types, "edge": self.edge_types}
        kinds = [f"{plural(len(names), 'type')} of {of_what}" for of_what, names in by_noun.items() if names]
        title = f"{noun} of {self.size}" + (f", with {' and '.join(kinds)}" if kinds else "")
        return title if self.seen.is_whole else f"{title}, seen in part"

    def to_dict(self) -> dict[str, Any]:
        record = {"n_nodes": sum(self.sides), "n_edges": self.n_edges, "notes": list(diagnostics.texts(self.notes))}
        record |= {"kind": self.kind} if self.kind != UNDIRECTED else {}
        record |= {"shape": list(self.sides)} if self.kind == TWO_MODE else {}
        record |= {self.values: True} if self.values else {}
        record |= {"types": list(self.types)} if self.types else {}
        record |= {"edge_types": list(self.edge_types)} if self.edge_types else {}
        record |= {"edges_seen": self.seen.edge_chance} if self.seen.edge_chance < 1 else {}
        record |= {"pairs_observed": self.seen.pair_share} if self.seen.pair_share < 1 else {}
        return record | ({"warnings": list(diagnostics.texts(self.warnings))} if self.warnings else {})


def outline_of(network: Network) -> Outline:
    stored = storage_of(network)
    values = SIGNED if network.signed else WEIGHTED if network.weighted else MULTIPLEX if stored.edge_types else ""
    return Outline(
        kind=kind_of(network),
        sides=sides_of(network),
        n_edges=network.n_edges,
        notes=tuple(stored.notes),
        warnings=tuple(stored.warnings),
        n_links=n_links(network),
        fixed_density=stored.fixed_density,
        correlations=stored.correlations,
        values=values,
        types=stored.type_names,
        type_sizes=() if stored.types is None else tuple(np.bincount(stored.types).tolist()),
        merges_directions=stored.merges_directions,
        edge_types=stored.edge_types,
        seen=stored.seen if stored.seen.gaps is None else stored.seen._replace(gaps=None),
    )


def type_name(value: Any) -> str | None:
    """A type as text, so that 1, 1.0 and '1' are one type. A missing value has none."""
    if isinstance(value, str):
        return str(value) or None
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and float(value).is_integer():
        return str(int(float(value))) if isinstance(value, float | np.floating) else str(value)
    is_missing = value is None or str(value) in ("nan", "<NA>", "NaT")
    return None if is_missing else str(value) or None


def kind_of(network: "Network | Graphon") -> str:
    return DIRECTED if network.directed else TWO_MODE if network.two_mode else UNDIRECTED


def sides_of(network: Network) -> tuple[int, ...]:
    """The sizes of the independent samples of nodes."""
    n = network.n_nodes
    rows = storage_of(network).n_rows
    return (n,) if rows is None else (rows, n - rows)


def n_links(network: Network) -> int:
    """The number of linked pairs."""
    return storage_of(network).indices.size // 2


def link_density(network: Network) -> float:
    """The share of the pairs that are linked, of those that could be."""
    rows, columns = network.shape
    return n_links(network) / max(rows * columns if network.two_mode else rows * (rows - 1) // 2, 1)


def state_shares(network: Network) -> tuple[float, ...]:
    """The share of the pairs that is in each state, the absent ones first."""
    stored = storage_of(network)
    linked = link_density(network)
    if stored.states is None:
        return 1 - linked, linked
    mutual = linked * np.count_nonzero(stored.states == MUTUAL) / max(stored.states.size, 1)
    return 1 - linked, max(linked - mutual, 0) / 2, max(linked - mutual, 0) / 2, mutual


def entry_states(network: Network) -> Array:
    """The state of the pair at each entry of the rows. It is empty if undirected, where all are mutual."""
    stored = storage_of(network)
    if network.two_mode:
        return np.repeat(np.array([OUT, IN], np.uint8), n_links(network))
    return np.zeros(0, np.uint8) if stored.states is None else stored.states.copy()


def positions_as_labels(n_nodes: int, n_rows: int | None) -> Sequence[int]:
    """What stands for the labels of nodes that have none. Each side of a two-mode network counts from 0."""
    return range(n_nodes) if n_rows is None else (*range(n_rows), *range(n_nodes - n_rows))


def label_of(network: Network, node: int) -> Any:
    stored = storage_of(network)
    if stored.labels is None:
        return node if stored.n_rows is None or node < stored.n_rows else node - stored.n_rows
    return stored.labels[node] if node < len(stored.labels) else f"(unnamed {node})"


def on_nodes(network: Network, nodes: Array) -> Network:
    """The network on these nodes, without labels. A node may repeat, and its copies are not linked to one another.

    The number `n_nodes` stands for an isolated node, which gets the first type. If two-mode, the rows must come first.
    """
    stored = storage_of(network)
    whole = _as_matrix(network, np.arange(1, stored.indices.size + 1))
    whole.resize((network.n_nodes + 1,) * 2)
    part = whole[nodes][:, nodes]
    part.sort_indices()
    states, values = (None if own is None else own[part.data - 1] for own in (stored.states, stored.values))
    return Network(
        Storage(
            indptr=part.indptr.astype(np.uint32),
            indices=part.indices.astype(np.uint32),
            states=states,
            n_rows=None if stored.n_rows is None else int(np.count_nonzero(nodes < stored.n_rows)),
            values=values,
            signed=stored.signed,
            edge_types=stored.edge_types,
            undirected_types=stored.undirected_types,
            types=None if stored.types is None else np.append(stored.types, np.int32(0))[nodes],
            type_names=stored.type_names,
        )
    )


def edge_entries(network: Network, *, as_pairs: bool = False) -> Array:
    """One entry for each edge, in the row of its earlier node; or for each arc, in the row of its source.

    `as_pairs` overlooks the directions, and so gives one for each linked pair.
    """
    stored = storage_of(network)
    if stored.states is None or as_pairs:
        return np.flatnonzero(entry_rows(network) < stored.indices)
    return np.flatnonzero(stored.states & OUT)


def edge_ends(network: Network, *, as_pairs: bool = False) -> tuple[Array, Array]:
    """The two nodes of each of the `edge_entries`."""
    entries = edge_entries(network, as_pairs=as_pairs)
    return entry_rows(network)[entries], storage_of(network).indices[entries]


def entry_rows(network: Network) -> Array:
    """The node in whose row each entry stands."""
    return np.repeat(np.arange(network.n_nodes, dtype=np.uint32), np.diff(storage_of(network).indptr))


def entry_keys(network: Network) -> Array:
    """Each entry's two nodes as one number, `row << 32 | neighbour`. They rise from entry to entry."""
    return entry_rows(network).astype(np.int64) << 32 | storage_of(network).indices


def _as_matrix(network: Network, values: Array) -> "scipy.sparse.csr_array":
    stored = storage_of(network)
    import scipy.sparse

    parts = values, stored.indices.astype(int), stored.indptr.astype(int)
    return scipy.sparse.csr_array(parts, shape=(network.n_nodes,) * 2)
