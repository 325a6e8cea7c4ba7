"""Files and foreign objects -> Network."""

import os
from collections.abc import Sequence
from typing import IO, Any

from netmoments._text import printable
from netmoments.network import Network
from netmoments.readers import objects
from netmoments.readers.policy import Reading

__all__ = ["as_network", "read_network"]


def read_network(
    source: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    n_nodes: int | None = None,
    threshold: float | None = None,
    symmetrize: str = "either",
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
) -> Network:
    """Read a network from a path, an open file, or `"-"` for standard input.

    Whatever is dropped, merged or guessed is listed in the result's `notes`. What is truly
    ambiguous raises a ValueError that names the option which settles it.

    Parameters
    ----------
    format
        `edgelist`, `matrix`, `adjlist`, `mtx`, `npy`, `npz`, `mat`, `graphml`, `gml`, `gexf`,
        `pajek` or `metis`. By default it is detected, as are gz, bz2, xz, zip and xlsx.
    n_nodes
        The true number of nodes, where isolated ones are missing from the file.
    threshold
        A weight above this is an edge. Without it any positive weight is, and signed weights or
        a weighted matrix with no zeros are refused.
    symmetrize
        Join two nodes that are linked in `either` direction, or only when it is `mutual`.
    header, columns
        Whether a table's first row names its columns; and an edge list's source, target and
        optionally weight columns, by name or by position from 0.
    delimiter, encoding
        For text. A delimiter of `" "` means any run of blanks.
    member
        The file in a zip, the sheet in a workbook, or the variable in a `.mat` or `.npz` file.

    Examples
    --------
    >>> import io
    >>> read_network(io.StringIO("from,to\\nAsh,Elm\\nElm,Oak\\nOak,Oak\\n"))
    Network of 3 nodes and 2 edges
    note: 1 self-loop dropped
    """
    from netmoments.readers import files
    from netmoments.readers.formats import registry

    reading = Reading(format, n_nodes, threshold, symmetrize, header, columns, delimiter, encoding, member)
    name, data = files.load(source)
    try:
        return registry.parse(name, data, reading)
    except ValueError as error:
        raise ValueError(printable(f"{name}: {error}")) from error.__cause__


def as_network(
    graph: Any,
    *,
    format: str | None = None,
    n_nodes: int | None = None,
    threshold: float | None = None,
    symmetrize: str = "either",
    columns: Sequence[str | int] | None = None,
) -> Network:
    """Convert a matrix (numpy, scipy.sparse, pandas), an edge-list frame, a networkx or igraph graph, or a path.

    The options and the policy are those of `read_network`. An array is an adjacency matrix
    unless `format="edgelist"`. The input is never changed.

    >>> as_network([[0, 2, 0], [2, 0, 1], [0, 1, 0]])
    Network of 3 nodes and 2 edges
    note: weights are ignored: any weight above 0 is an edge
    """
    if isinstance(graph, str | os.PathLike) or hasattr(type(graph), "readline"):
        return read_network(
            graph, format=format, n_nodes=n_nodes, threshold=threshold, symmetrize=symmetrize, columns=columns
        )
    return objects.convert(graph, Reading(format, n_nodes, threshold, symmetrize, columns=columns))
