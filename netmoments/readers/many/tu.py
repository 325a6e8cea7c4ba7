"""The format of the TUDataset collection (Morris and others, 2020).

A collection DS is a set of text files, whose nodes and graphs are numbered from 1:

    DS_A.txt                 a line `source, target` for each arc; an undirected edge has both
    DS_graph_indicator.txt   a line for each node, with the number of its graph

Further files have a line for each graph, node or arc: DS_graph_labels.txt, DS_node_labels.txt and DS_edge_labels.txt
with whole numbers, and the same three with `attributes` in place of `labels` with any numbers.
"""

import dataclasses
import io
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.readers.fields.attributes import EdgeAttributes, chosen_edges
from netmoments.readers.many import pieces
from netmoments.readers.many.pieces import Piece
from netmoments.readers.reading import Arcs, Reading, check_size

INDICATOR = "_graph_indicator.txt"
ARCS = "_A.txt"
_WHOLE_FLOATS = 2**53
Contents = Mapping[str, Callable[[], bytes]]  # by the name of each file, what loads it


def prefixes_in(names: Sequence[str]) -> list[str]:
    """The DS of each collection among these files."""
    return [name.removesuffix(INDICATOR) for name in names if name.endswith(INDICATOR)]


def read(contents: Contents, prefix: str, reading: Reading) -> dict[int, Piece]:
    """The graphs by their numbers. A node keeps the number that it has in the files."""
    if prefix + ARCS not in contents:
        raise ValueError(f"it has {quoted(prefix + INDICATOR)} but no {quoted(prefix + ARCS)}; add that list of arcs")
    if reading.nodes is not None or reading.columns is not None or reading.two_mode:
        raise ValueError("the TU format lists its own nodes, of one mode; leave out nodes=, columns= and two_mode=")
    files = _Files(contents, prefix)
    graph_of_node = files.numbers(INDICATOR, np.int64, width=1)[:, 0] - 1
    ends = files.numbers(ARCS, np.int64, width=2) - 1
    _check_numbers(graph_of_node, ends)
    of_graphs = files.columns("graph", None)
    n_graphs = _number_of_graphs(graph_of_node, of_graphs)
    of_nodes = files.columns("node", len(graph_of_node), with_attributes=reading.node_attribute not in (None, "label"))
    of_arcs = files.columns("edge", len(ends), with_attributes=reading.needs_weights or reading.where is not None)
    if "label" in of_nodes and reading.node_types is None:
        reading.note("the nodes' labels are not used; node_types='label' makes them types")
    if files.unread:
        reading.note(f"{' and '.join(map(quoted, files.unread))} not used")

    attributes = EdgeAttributes(len(ends), list(of_arcs), lambda name, step: of_arcs[name][::step].tolist())
    kept, weights, types = chosen_edges(attributes, reading)
    ends = ends[kept]
    whole = Arcs(len(graph_of_node), ends[:, 0], ends[:, 1], weights, lists_nodes=True, types=types)
    owners = graph_of_node[whole.sources]
    whole = pieces.with_counts_as_weights(whole, owners, reading)
    number_in_graph = np.empty_like(graph_of_node)
    nodes_of_each = pieces.rows_of_each(graph_of_node, n_graphs)
    by_number = {}
    for graph, (nodes, rows) in enumerate(zip(nodes_of_each, pieces.rows_of_each(owners, n_graphs), strict=True)):
        number_in_graph[nodes] = np.arange(nodes.size)
        arcs = dataclasses.replace(
            whole,
            n_nodes=nodes.size,
            sources=number_in_graph[whole.sources[rows]],
            targets=number_in_graph[whole.targets[rows]],
            weights=None if whole.weights is None else whole.weights[rows],
            types=types and types.of_rows(rows),
            labels=nodes + 1,
            attributes={name: column[nodes].tolist() for name, column in of_nodes.items()},
        )
        by_number[graph + 1] = Piece.of(
            arcs, reading, {name: column[graph].item() for name, column in of_graphs.items()}
        )
    return pieces.with_doubt_of_directions(by_number, reading)


class _Files:
    """The files of one collection, each named by what follows the prefix."""

    def __init__(self, contents: Contents, prefix: str) -> None:
        self._contents = contents
        self._prefix = prefix
        self.unread: list[str] = []

    def _title(self, suffix: str) -> str:
        return self._prefix.rpartition("/")[2] + suffix

    def numbers(self, suffix: str, dtype: Any, width: int | None = None) -> Array:
        """A row for each line."""
        data = self._contents[self._prefix + suffix]().removeprefix(b"\xef\xbb\xbf")
        if not data.strip():
            return np.empty((0, width or 1), dtype)
        try:
            table = np.loadtxt(io.BytesIO(data), delimiter="," if b"," in data else None, ndmin=2)
        except ValueError as error:
            cause = str(error).partition(";")[0].partition("\n")[0].rstrip(".")
            raise ValueError(f"{quoted(self._title(suffix))} is no table of numbers ({cause}); mend it") from None
        if width not in (None, table.shape[1]):
            raise ValueError(f"{quoted(self._title(suffix))} has {table.shape[1]} columns, and should have {width}")
        if dtype is np.int64 and not (np.abs(table).max() < _WHOLE_FLOATS and (table % 1 == 0).all()):
            raise ValueError(f"{quoted(self._title(suffix))} has a value that is no whole number; mend it")
        return table.astype(dtype, copy=False)

    def columns(self, of_what: str, n_lines: int | None, with_attributes: bool = True) -> dict[str, Array]:
        """Those of the graphs, the nodes or the edges: `label` and `attribute`, or `label_1` and so on if several."""
        columns = {}
        for noun in ("label", "attribute"):
            suffix = f"_{of_what}_{noun}s.txt"
            if self._prefix + suffix not in self._contents:
                continue
            if noun == "attribute" and not with_attributes:
                self.unread.append(self._title(suffix))
                continue
            table = self.numbers(suffix, np.float64)
            if n_lines not in (None, len(table)):
                raise ValueError(
                    f"{quoted(self._title(suffix))} has {len(table):,} lines for {n_lines:,} {of_what}s; "
                    "get the whole files"
                )
            n_lines = len(table)
            for place, column in enumerate(table.T, 1):
                is_whole = noun == "label" and np.isfinite(column).all() and (column % 1 == 0).all()
                name = noun if table.shape[1] == 1 else f"{noun}_{place}"
                columns[name] = column.astype(np.int64) if is_whole else column
        return columns


def _check_numbers(graph_of_node: Array, ends: Array) -> None:
    """Both count from 0 here."""
    if not graph_of_node.size:
        raise ValueError("its graph indicator lists no node; get the whole files")
    if graph_of_node.min() < 0 or ends.min(initial=0) < 0:
        raise ValueError(
            "the TU format numbers nodes and graphs from 1, but these files have a lower number; renumber them"
        )
    if ends.max(initial=0) >= graph_of_node.size:
        raise ValueError(
            f"an arc has the node {ends.max() + 1:,}, but the graph indicator lists only {graph_of_node.size:,}; "
            "get the whole files"
        )
    across = np.flatnonzero(graph_of_node[ends[:, 0]] != graph_of_node[ends[:, 1]])
    if across.size:
        raise ValueError(
            f"the arc on line {across[0] + 1:,} joins two graphs; number the nodes through the whole collection"
        )


def _number_of_graphs(graph_of_node: Array, of_graphs: Mapping[str, Array]) -> int:
    """A graph without nodes shows only as a gap in the indicator, or as a label that is left over."""
    n_in_indicator = check_size(int(graph_of_node.max()) + 1)
    if not of_graphs and n_in_indicator > 2 * np.unique(graph_of_node).size:
        raise ValueError(
            "most numbers of graphs are missing from the graph indicator; number the graphs 1, 2, 3 and on"
        )
    n_graphs = max(map(len, of_graphs.values()), default=n_in_indicator)
    if n_graphs < n_in_indicator:
        raise ValueError(f"it has {n_in_indicator:,} graphs, but labels for only {n_graphs:,}; get the whole files")
    return n_graphs
