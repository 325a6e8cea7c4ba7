"""Many small networks, counted as one.

A count has a fixed cost that is far above the work in a network of thirty nodes. But a copy of a connected motif lies
within one component. So in the *disjoint union* of some networks, whose matrix is block-diagonal, each node holds just
the copies that it holds in its own network. A *batch* is such a union, of a size that stays within the caches.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.network import Network, Storage, storage_of

Item = TypeVar("Item")
Value = TypeVar("Value")

MOST_IN_A_BATCH = 1 << 16  # nodes and entries together
_MOST_DRAWS_IN_A_BATCH = 64  # so that a few hundred draws can still be shared among workers
_FOR_EACH_NETWORK = 16  # so that a batch of empty networks ends too


def size_of(network: Network) -> int:
    """What a network takes of a batch."""
    return _FOR_EACH_NETWORK + network.n_nodes + storage_of(network).indices.size


def in_batches(items: Iterable[Item], size: Callable[[Item], int]) -> Iterator[list[Item]]:
    """The items in their order, as many at a time as fit in a batch. One that is too large goes alone."""
    batch: list[Item] = []
    filled = 0
    for item in items:
        needed = size(item)
        if batch and filled + needed > MOST_IN_A_BATCH:
            yield batch
            batch = []
            filled = 0
        batch.append(item)
        filled += needed
        if filled >= MOST_IN_A_BATCH:  # so that a large network is let go before the next is read
            yield batch
            batch = []
            filled = 0
    if batch:
        yield batch


def map_batches(
    function: Callable[[list[Item], Runner], Value], batches: Iterable[list[Item]], runner: Runner
) -> Iterator[Value]:
    """The value of each batch, in order.

    The passes over a batch are too short to be shared among threads, so each thread takes a batch of its own. But a
    network that goes alone may be large, and gets all the workers.
    """
    waiting: list[list[Item]] = []

    def of_the_waiting() -> list[Value]:
        values = list(runner.threads().map(lambda _, batch: function(batch, Runner(1)), None, waiting))
        waiting.clear()
        return values

    for batch in batches:
        if len(batch) == 1:
            yield from of_the_waiting()
            yield function(batch, runner)
            continue
        waiting.append(batch)
        if len(waiting) == runner.workers:
            yield from of_the_waiting()
    yield from of_the_waiting()


def batch_length(like: Network) -> int:
    """How many random networks of about this size make a batch."""
    return min(max(MOST_IN_A_BATCH // size_of(like), 1), _MOST_DRAWS_IN_A_BATCH)


def ranges_of(numbers: range, length: int) -> list[range]:
    """The numbers, so many at a time."""
    return [numbers[start : start + length] for start in range(0, len(numbers), length)]


class Union:
    """The disjoint union of networks of one kind, which are its *parts*. If they have types, those have one list.

    The *given order* of the nodes has those of the first part, then those of the second, and so on. Part k has the
    places from `starts[k]` up to `starts[k + 1]`. A two-mode `network` must have all rows first, so its order differs.
    """

    def __init__(self, parts: Sequence[Network]) -> None:
        stored = list(map(storage_of, parts))
        self.starts = np.cumsum([0, *(part.indptr.size - 1 for part in stored)])
        self._places: Array | None = None  # in the network, of each node in the given order
        if len(parts) == 1:
            self.network = parts[0]
            return
        joined = _one_after_another(stored, self.starts)
        if stored[0].n_rows is not None:
            first_columns = self.starts[:-1] + [part.n_rows or 0 for part in stored]
            is_column = np.arange(self.starts[-1]) >= np.repeat(first_columns, np.diff(self.starts))
            joined, self._places = _with_rows_first(joined, is_column)
        self.network = Network(joined)

    def in_given_order(self, at_nodes: Array) -> Array:
        """Values whose last axis runs over the network's nodes, put in the given order."""
        return at_nodes if self._places is None else at_nodes[..., self._places]

    def totals(self, at_nodes: Array) -> Array:
        """For each part, the sum of those values over its nodes."""
        return sums_by_part(self.in_given_order(at_nodes), self.starts)


def sums_by_part(values: Array, starts: Array) -> Array:
    """The sums along the last axis between each two starts. That of a part without nodes is 0."""
    has_nodes = np.diff(starts) > 0
    sums = np.zeros((*values.shape[:-1], has_nodes.size), values.dtype)
    if has_nodes.any():
        sums[..., has_nodes] = np.add.reduceat(values, starts[:-1][has_nodes], axis=-1)
    return sums


def _one_after_another(parts: Sequence[Storage], starts: Array) -> Storage:
    """Each part's nodes are raised by the number of nodes before it, and its entries likewise."""
    n_entries = np.array([part.indices.size for part in parts])
    entries_before = np.cumsum(n_entries) - n_entries
    row_ends = np.concatenate([part.indptr[1:] for part in parts]) + np.repeat(entries_before, np.diff(starts))
    indices = np.concatenate([part.indices for part in parts])
    indices += np.repeat(starts[:-1].astype(np.uint32), n_entries)

    def joined(name: str) -> Array | None:
        return None if getattr(parts[0], name) is None else np.concatenate([getattr(part, name) for part in parts])

    return Storage(
        indptr=np.append(0, row_ends).astype(np.uint32),
        indices=indices,
        states=joined("states"),
        values=joined("values"),
        signed=parts[0].signed,
        edge_types=parts[0].edge_types,
        types=joined("types"),
        type_names=parts[0].type_names,
    )


def _with_rows_first(joined: Storage, is_column: Array) -> tuple[Storage, Array]:
    """The storage with all rows before all columns, and each node's new number. Each side keeps its order."""
    order = np.argsort(is_column, kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(order.size)
    degrees = np.diff(joined.indptr)
    entries = np.argsort(np.repeat(is_column, degrees), kind="stable")
    moved = joined._replace(
        indptr=np.append(0, np.cumsum(degrees[order], dtype=np.int64)).astype(np.uint32),
        indices=places[joined.indices[entries]].astype(np.uint32),
        n_rows=int(np.count_nonzero(~is_column)),
        values=None if joined.values is None else joined.values[entries],
        types=None if joined.types is None else joined.types[order],
    )
    return moved, places
