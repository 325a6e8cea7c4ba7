"""The copies of a motif, by the labels of their nodes."""

import contextlib
import warnings
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.listing import Sink, expected_copies, stream_copies, surely_fewer
from netmoments.execution.memory import usable_bytes
from netmoments.execution.runner import Runner
from netmoments.measure.preparation import prepare
from netmoments.motifs import Motif, Ratio, Request, is_single, layout_of, marks_of, motif_of, shape_of
from netmoments.motifs.attributes import is_renumbered
from netmoments.motifs.layout import is_connected
from netmoments.motifs.marking import unweighted_motif, without_unmet_attributes
from netmoments.motifs.undirected_types import places_with_both_arcs
from netmoments.motifs.values import values_of
from netmoments.network import Network, changed, kind_of, storage_of

if TYPE_CHECKING:
    import pandas as pd

_BYTES_A_CELL = 12  # a node's number, and then its label
_SHARE_OF_MEMORY = 0.4


@shared_parameters
def find_copies(
    graph: Any,
    motif: Any,
    limit: int | None = None,
    *,
    induced: bool = False,
    workers: int | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """List the copies of a motif, each once.

    Where a motif's types can be laid on the same edges in several ways, each of those is a copy.

    Parameters
    ----------
    {graph}
    motif
        One connected motif: a name, or anything else that `Motif` takes.
    limit : int, optional
        List at most so many. They are the first of the whole list, and not a random sample.
    {induced}
    workers : int, optional
        How many cores may count the copies of a long list. The search itself uses one.
    progress : bool, optional
        Whether to show a progress bar. By default long work on a terminal does.

    Returns
    -------
    pandas.DataFrame
        A row for each copy, and a column of labels for each node of the motif. The columns are numbered
        as in `Motif.edges`, so `row[a]` and `row[b]` are linked for each `(a, b)` there, and a two-mode
        motif's rows come first. The same input gives the same order. `attrs` holds the `motif`'s name, its
        `edges`, `induced`, the network's `kind` and the `notes` on what was dropped in reading. If two-mode
        it also holds the `sides`, which is "row" or "column" for each column.

    Raises
    ------
    ValueError
        If the list would not fit in memory. The message gives the number of copies.

    See Also
    --------
    estimate : Counts the copies without listing them.
    count_orbits : Counts them at each node.

    Examples
    --------
    >>> find_copies([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")], "triangle")
       0  1  2
    0  a  b  c
    """
    import pandas as pd

    limit = _checked_limit(limit)
    runner = Runner(workers, None, progress)
    network, chosen, sought, columns = _prepare_listing(graph, _request_for_one(motif, induced))
    labels = _label_array(network)
    cells = labels[_listed(sought, Graph(network, runner), limit)[:, columns]]
    frame = pd.DataFrame(cells, dtype=labels.dtype, copy=False)
    frame.attrs = {"motif": chosen.name, "edges": chosen.edges, "induced": chosen.induced}
    frame.attrs |= {"kind": kind_of(network), "notes": network.notes}
    if chosen.two_mode:
        frame.attrs["sides"] = sides_of_nodes(chosen)
    return frame


class CopyStream:
    """`find_copies` for a list that is written as it is found, and may be far larger than memory.

    `read` gives the network, from the reading options that the motif needs. It is called once the rest is checked.
    """

    def __init__(
        self,
        read: Callable[[Request], Network],
        motif: Any,
        limit: int | None,
        *,
        induced: bool,
        workers: int | None,
        progress: bool | None,
    ) -> None:
        request = _request_for_one(motif, induced)
        self._limit = _checked_limit(limit)
        self._runner = Runner(workers, None, progress)
        self.network, self.motif, self._sought, self._columns = _prepare_listing(read(request), request)

    def blocks(self, nanoseconds_a_copy: float, bytes_a_copy: float, free_bytes: float) -> Generator[Array, None, None]:
        """Rows of the nodes' numbers. What it costs to write one decides whether the list is announced or refused."""
        sink = Sink(nanoseconds_a_copy, bytes_a_copy, free_bytes)
        return self._in_order(stream_copies(self._sought, Graph(self.network, self._runner), self._limit, sink))

    def _in_order(self, blocks: Generator[Array, None, None]) -> Generator[Array, None, None]:
        with contextlib.closing(blocks):
            for block in blocks:
                yield block[:, self._columns]


def _checked_limit(limit: Any) -> int | None:
    return None if limit is None else _checks.integer(limit, "limit", 0)


def _request_for_one(motif: Any, induced: bool) -> Request:
    """Refuse what has no list of copies, before a long read."""
    if not is_single(motif):
        raise ValueError("copies are listed for one motif at a time; name one, such as 'triangle', for each list")
    request = Request(motif, induced=induced)
    (target,) = request.items or []
    if isinstance(target, Ratio):
        raise ValueError(
            f"{target.name} is a ratio, and has no copies; "
            f"list those of {target.numerator.name} or {target.denominator.name}"
        )
    if isinstance(target, Motif) and not is_connected(target.n_nodes, target.edges):
        raise ValueError(
            f"the triad {target.name} is not connected, so its copies are counted but not listed; "
            "choose a connected triad, or list the linked pairs as 'induced arc' or 'mutual'"
        )
    if isinstance(target, Motif) and is_renumbered(motif, shape_of(target)):
        notice = f"the columns follow the motif's own numbering, whose edges are {target.edges}, and not yours"
        warnings.warn(notice, UserWarning, stacklevel=3)
    return request


def _prepare_listing(graph: Any, request: Request) -> tuple[Network, Motif, Motif, slice | list[int]]:
    """The network of the kind that the motif calls for; the motif as it is shown, and as it is sought; and the columns.

    The two motifs differ where an undirected type has gained its second arc, and the columns then undo the renumbering.
    """
    if isinstance(graph, Network):  # edges whose number was fixed have no interval, but can be listed
        graph = changed(graph, fixed_density=False)
    network, (target,) = prepare(graph, request)
    storage_of(network).seen.refuse("a list of the copies")
    for doubt in network.warnings:  # a list has no place in which they would be seen
        warnings.warn(doubt, UserWarning, stacklevel=3)
    sought = unweighted_motif(motif_of(target))
    (asked,) = request.items or []
    undirected = storage_of(network).undirected_types
    if undirected and isinstance(asked, Motif) and asked != sought and marks_of(sought).edge_types:
        asked = without_unmet_attributes(asked, values_of(network))[0]
        return network, motif_of(asked), sought, places_with_both_arcs(motif_of(asked), undirected)
    return network, sought, sought, slice(None)


def sides_of_nodes(motif: Motif) -> tuple[str, ...]:
    rows, columns = layout_of(motif).sizes
    return ("row",) * rows + ("column",) * columns


def _label_array(network: Network) -> Array:
    """Whole numbers as such, and other labels as the very objects."""
    labels = network.labels
    if all(type(label) is int for label in labels):
        with contextlib.suppress(OverflowError):
            return np.fromiter(labels, np.int64, len(labels))
    return np.fromiter(labels, object, len(labels))


def _listed(motif: Motif, graph: Graph, limit: int | None) -> Array:
    most = int(_SHARE_OF_MEMORY * usable_bytes() / (_BYTES_A_CELL * motif.n_nodes))
    if (limit is None or limit > most) and not surely_fewer(motif, graph, most):
        count, is_exact = expected_copies(motif, graph)
        if count > most:
            raise _too_many(f"{count:,}" if is_exact else f"an estimated {count:.2g}", motif, most)
    blocks = [np.empty((0, motif.n_nodes), np.uint32)]
    n_found = 0
    with contextlib.closing(stream_copies(motif, graph, limit)) as stream:
        for block in stream:
            blocks.append(block)
            n_found += len(block)
            if n_found > most:  # the estimate was too low
                raise _too_many(f"more than {most:,}", motif, most)
    return np.concatenate(blocks)


def _too_many(count: str, motif: Motif, most: int) -> ValueError:
    copies = "induced copies" if motif.induced else "copies"
    return ValueError(
        f"the network has {count} {copies} of {motif.name}, and memory holds about "
        f"{most:.1g}; list some with limit=1000, or write them all to a file with the command 'netmoments copies'"
    )
