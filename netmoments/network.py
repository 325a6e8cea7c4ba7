"""Network: an immutable simple graph, which may be directed or two-mode, weighted or signed, and typed.

All three kinds are stored as the symmetric CSR rows of their linked pairs. A directed network adds the
state of each entry, and a two-mode one numbers its rows before its columns. A weighted or signed one adds a value
at each entry: that of the edge, or of the arc from the row's node, which is 0 if there is only the reverse arc.
"""

import functools
import numbers
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netmoments._text import plural, printable
from netmoments._types import Array

if TYPE_CHECKING:
    import scipy.sparse

    from graphons import Graphon

# The state of a pair of nodes, seen from the first. An undirected edge is mutual, and in a
# two-mode network every edge leads out of a row.
ABSENT, OUT, IN, MUTUAL = range(4)
UNDIRECTED, DIRECTED, TWO_MODE = "undirected", "directed", "two-mode"
WEIGHTED, SIGNED = "weighted", "signed"
_FIXED = (
    "The edges were chosen by rank, but the interval treats their number as random and the pairs as independent. "
    "It describes the spread between nodes, and is rough; compare_groups needs no such assumption."
)
_CORRELATED = (
    "The weights look like correlations, whose pairs are not independent: chance alone makes triangles. Intervals are "
    "then too narrow, and tests find differences that are not there; compare_groups needs no such assumption."
)


class Network:
    """A graph without loops or repeated edges, made by `as_network` or `read_network`.

    Converting once saves time when the same graph is analysed several times.
    """

    __slots__ = (
        "_correlations",
        "_fixed_density",
        "_indices",
        "_indptr",
        "_labels",
        "_merges_directions",
        "_n_rows",
        "_notes",
        "_signed",
        "_states",
        "_type_names",
        "_types",
        "_values",
        "_warnings",
    )

    def __init__(
        self,
        *,
        _indptr: Array,
        _indices: Array,
        _states: Array | None = None,
        _n_rows: int | None = None,
        _values: Array | None = None,
        _signed: bool = False,
        _types: Array | None = None,
        _type_names: tuple[str, ...] = (),
        _fixed_density: bool = False,
        _correlations: bool = False,
        _merges_directions: bool = False,
        _labels: Any = None,
        _notes: Iterable[str] = (),
        _warnings: Iterable[str] = (),
    ) -> None:
        # The readers guarantee symmetric, sorted, loop-free uint32 arrays that nobody else holds.
        self._indptr, self._indices, self._states, self._n_rows = _indptr, _indices, _states, _n_rows
        self._labels, self._notes, self._warnings = _labels, tuple(_notes), tuple(_warnings)
        self._values, self._signed = _values, _signed  # of a signed network, only the values' signs count
        self._types, self._type_names = _types, _type_names  # each node's place among the sorted names
        self._fixed_density = _fixed_density  # whether the user chose how many edges there are
        self._correlations = _correlations  # whether the edges come from weights that look like correlations
        self._merges_directions = _merges_directions  # whether some edges stand for one arc, and others for two
        for part in (_indptr, _indices, _states, _values, _types, _labels):
            if isinstance(part, np.ndarray):
                part.flags.writeable = False

    def _parts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__}

    def _replace(self, **changes: Any) -> "Network":
        return Network(**self._parts() | changes)

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Network, **self._parts()), ()

    @property
    def n_nodes(self) -> int:
        """The number of nodes, on both sides if two-mode."""
        return self._indptr.size - 1

    @property
    def n_edges(self) -> int:
        """The number of edges, or of arcs if directed."""
        return n_links(self) if self._states is None else int(np.count_nonzero(self._states & OUT))

    @property
    def directed(self) -> bool:
        """Whether the edges have directions."""
        return self._states is not None

    @property
    def two_mode(self) -> bool:
        """Whether the nodes are of two kinds, rows and columns, with edges only between the kinds."""
        return self._n_rows is not None

    @property
    def weighted(self) -> bool:
        """Whether the edges keep their weights."""
        return self._values is not None and not self._signed

    @property
    def signed(self) -> bool:
        """Whether the edges keep their signs."""
        return self._signed

    @property
    def node_types(self) -> tuple[str, ...] | None:
        """Each node's type as text, in the order of `labels`; or None."""
        return None if self._types is None else tuple(self._type_names[code] for code in self._types.tolist())

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of the adjacency matrix, or the numbers of rows and columns if two-mode."""
        return sides_of(self)[0], sides_of(self)[-1]

    @property
    def notes(self) -> tuple[str, ...]:
        """All that was dropped, merged or assumed on the way in."""
        return self._notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt that this is the network that was meant. Every result repeats them."""
        return self._warnings

    @property
    def labels(self) -> Sequence[Any]:
        """The user's name for each node, in the order of the matrix: if two-mode, the rows and then the columns."""
        if self._labels is None:
            return (*range(self.shape[0]), *range(self.shape[1])) if self.two_mode else range(self.n_nodes)
        named = self._labels.tolist() if isinstance(self._labels, np.ndarray) else self._labels
        return (*named, *(label_of(self, node) for node in range(len(named), self.n_nodes)))

    def to_scipy(self) -> "scipy.sparse.csr_array":
        """A copy of the matrix: 0 and 1, or the weights or the signs if they are kept.

        Arcs lead from its rows to its columns; if two-mode it has `shape`.
        """
        if self._values is None:
            values = np.ones(self._indices.size, np.int64) if self._states is None else self._states & OUT
            matrix = _as_matrix(self, values.astype(np.int64))
        else:
            matrix = _as_matrix(self, np.sign(self._values).astype(np.int64) if self._signed else self._values.copy())
        matrix.eliminate_zeros()
        return matrix if self._n_rows is None else matrix[: self._n_rows][:, self._n_rows :]

    def __repr__(self) -> str:
        remarks = [*(f"warning: {text}" for text in self._warnings), *(f"note: {text}" for text in self._notes)]
        return "\n".join([outline_of(self).title, *map(printable, remarks)])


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
    values: str = ""  # "weighted" or "signed", if it is
    types: tuple[str, ...] = ()
    type_sizes: tuple[int, ...] = ()
    merges_directions: bool = False

    @property
    def sort(self) -> str:
        """What networks must have in common to be compared."""
        return f"{self.values} {self.kind}".strip()

    @property
    def doubts_about_edges(self) -> list[str]:
        """Why the edges may not be independent given the nodes."""
        return [_FIXED] * self.fixed_density + [_CORRELATED] * self.correlations

    @property
    def density(self) -> float:
        """The share of the possible edges, or arcs, that are present."""
        n = self.sides[0]
        possible = n * self.sides[1] if self.kind == TWO_MODE else n * (n - 1) // (1 if self.kind == DIRECTED else 2)
        return self.n_edges / max(possible, 1)

    @property
    def size(self) -> str:
        nouns = ("row", "column") if self.kind == TWO_MODE else ("node",)
        edges = plural(self.n_edges, "arc" if self.kind == DIRECTED else "edge")
        return f"{', '.join(map(plural, self.sides, nouns))} and {edges}"

    @property
    def title(self) -> str:
        noun = f"{self.sort.removesuffix(UNDIRECTED).strip()} network".strip().capitalize()
        return f"{noun} of {self.size}" + f", with {plural(len(self.types), 'type')} of node" * bool(self.types)

    def to_dict(self) -> dict[str, Any]:
        record = {"n_nodes": sum(self.sides), "n_edges": self.n_edges, "notes": list(self.notes)}
        record |= {"kind": self.kind} if self.kind != UNDIRECTED else {}
        record |= {"shape": list(self.sides)} if self.kind == TWO_MODE else {}
        record |= {self.values: True} if self.values else {}
        record |= {"types": list(self.types)} if self.types else {}
        return record | ({"warnings": list(self.warnings)} if self.warnings else {})


def outline_of(network: Network) -> Outline:
    about = kind_of(network), sides_of(network), network.n_edges, network.notes, network.warnings
    values = SIGNED if network.signed else WEIGHTED * network.weighted
    types = network._type_names, () if network._types is None else tuple(np.bincount(network._types).tolist())
    dependence = network._fixed_density, network._correlations
    return Outline(*about, n_links(network), *dependence, values, *types, network._merges_directions)


def type_name(value: Any) -> str | None:
    """A node's type as text, so that 1, 1.0 and '1' are one type. A missing value has none."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and float(value).is_integer():
        return str(int(float(value))) if isinstance(value, float | np.floating) else str(value)
    is_missing = value is None or (not isinstance(value, str) and str(value) in ("nan", "<NA>", "NaT"))
    return None if is_missing else str(value) or None


def kind_of(network: "Network | Graphon") -> str:
    return DIRECTED if network.directed else TWO_MODE if network.two_mode else UNDIRECTED


def sides_of(network: Network) -> tuple[int, ...]:
    """The sizes of the independent samples of nodes."""
    n, rows = network.n_nodes, network._n_rows
    return (n,) if rows is None else (rows, n - rows)


def n_links(network: Network) -> int:
    """The number of linked pairs."""
    return network._indices.size // 2


def link_density(network: Network) -> float:
    """The share of the pairs that are linked, of those that could be."""
    rows, columns = network.shape
    return n_links(network) / max(rows * columns if network.two_mode else rows * (rows - 1) // 2, 1)


def state_shares(network: Network) -> tuple[float, ...]:
    """The share of the pairs that is in each state, the absent ones first."""
    linked = link_density(network)
    if network._states is None:
        return 1 - linked, linked
    mutual = linked * np.count_nonzero(network._states == MUTUAL) / max(network._states.size, 1)
    return 1 - linked, max(linked - mutual, 0) / 2, max(linked - mutual, 0) / 2, mutual


def entry_states(network: Network) -> Array:
    """The state of the pair at each entry of the rows. It is empty if undirected, where all are mutual."""
    if network.two_mode:
        return np.repeat(np.array([OUT, IN], np.uint8), n_links(network))
    return np.zeros(0, np.uint8) if network._states is None else network._states.copy()


def label_of(network: Network, node: int) -> Any:
    if network._labels is None:
        return node if network._n_rows is None or node < network._n_rows else node - network._n_rows
    return network._labels[node] if node < len(network._labels) else f"(unnamed {node})"


def on_nodes(network: Network, nodes: Array) -> Network:
    """The network on these nodes, without labels. A node may repeat, and its copies are not linked to one another.

    The number `n_nodes` stands for an isolated node, which gets the first type. If two-mode, the rows must come first.
    """
    whole = _as_matrix(network, np.arange(1, network._indices.size + 1))
    whole.resize((network.n_nodes + 1,) * 2)
    part = whole[nodes][:, nodes]
    part.sort_indices()
    states, values = (None if own is None else own[part.data - 1] for own in (network._states, network._values))
    return Network(
        _indptr=part.indptr.astype(np.uint32),
        _indices=part.indices.astype(np.uint32),
        _states=states,
        _n_rows=None if network._n_rows is None else int(np.count_nonzero(nodes < network._n_rows)),
        _values=values,
        _signed=network._signed,
        _types=None if network._types is None else np.append(network._types, np.int32(0))[nodes],
        _type_names=network._type_names,
    )


def entry_rows(network: Network) -> Array:
    """The node in whose row each entry stands."""
    return np.repeat(np.arange(network.n_nodes, dtype=np.uint32), np.diff(network._indptr))


def entry_keys(network: Network) -> Array:
    """Each entry's two nodes as one number, `row << 32 | neighbour`. They rise from entry to entry."""
    return entry_rows(network).astype(np.int64) << 32 | network._indices


def _as_matrix(network: Network, values: Array) -> "scipy.sparse.csr_array":
    import scipy.sparse

    parts = values, network._indices.astype(int), network._indptr.astype(int)
    return scipy.sparse.csr_array(parts, shape=(network.n_nodes,) * 2)
