"""Network: an immutable simple undirected graph in CSR form."""

import functools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments._text import plural, printable
from netmoments._types import Array

if TYPE_CHECKING:
    import scipy.sparse


class Network:
    """A simple undirected graph, made by `as_network` or `read_network`.

    Converting once saves time when the same graph is analysed several times.
    """

    __slots__ = ("_indices", "_indptr", "_labels", "_notes", "_warnings")

    def __init__(
        self,
        *,
        _indptr: Array,
        _indices: Array,
        _labels: Any = None,
        _notes: Iterable[str] = (),
        _warnings: Iterable[str] = (),
    ) -> None:
        # The readers guarantee symmetric, sorted, loop-free uint32 arrays that nobody else holds.
        self._indptr, self._indices, self._labels = _indptr, _indices, _labels
        self._notes, self._warnings = tuple(_notes), tuple(_warnings)
        for part in self._parts().values():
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
        return self._indptr.size - 1

    @property
    def n_edges(self) -> int:
        return self._indices.size // 2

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
        """The user's name for each node, in the order of the adjacency matrix."""
        if self._labels is None:
            return range(self.n_nodes)
        named = self._labels.tolist() if isinstance(self._labels, np.ndarray) else self._labels
        return (*named, *(label_of(self, node) for node in range(len(named), self.n_nodes)))

    def to_scipy(self) -> "scipy.sparse.csr_array":
        """A copy of the 0/1 adjacency matrix."""
        import scipy.sparse

        parts = np.ones(self._indices.size, np.int64), self._indices.astype(int), self._indptr.astype(int)
        return scipy.sparse.csr_array(parts, shape=(self.n_nodes, self.n_nodes))

    def __repr__(self) -> str:
        head = f"Network of {plural(self.n_nodes, 'node')} and {plural(self.n_edges, 'edge')}"
        remarks = [*(f"warning: {text}" for text in self._warnings), *(f"note: {text}" for text in self._notes)]
        return "\n".join([head, *map(printable, remarks)])


def sides_of(network: Network) -> tuple[int, ...]:
    """The sizes of the independent samples of nodes."""
    return (network.n_nodes,)


def edge_density(network: Network) -> float:
    return 2 * network.n_edges / (network.n_nodes * (network.n_nodes - 1))


def state_shares(network: Network) -> tuple[float, ...]:
    """The share of the pairs of nodes that is in each state, the absent pairs first."""
    return 1 - edge_density(network), edge_density(network)


def label_of(network: Network, node: int) -> Any:
    if network._labels is None:
        return node
    return network._labels[node] if node < len(network._labels) else f"(unnamed {node})"


def entry_states(network: Network) -> Array:
    """The state of the pair at each entry of the rows. It is empty if undirected, where all are mutual."""
    return np.zeros(0, np.uint8)


def resampled(network: Network, nodes: Array) -> Network:
    """The network on these nodes, which may repeat. A node's copies are not linked to one another."""
    part = network.to_scipy()[nodes][:, nodes]
    part.sort_indices()
    return Network(_indptr=part.indptr.astype(np.uint32), _indices=part.indices.astype(np.uint32))
