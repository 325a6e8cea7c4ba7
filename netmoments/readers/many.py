"""A collection of networks -> each one's name and source."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments.readers import files, is_file
from netmoments.readers.formats.numpy_files import array_in


def members(graphs: Any) -> dict[Hashable, Any]:
    """The graphs by name: a dict's keys, the files' paths, or else positions from 0."""
    if is_file(graphs):
        graphs = [graphs]
    elif isinstance(graphs, np.ndarray) and graphs.dtype != object and graphs.ndim != 3:
        raise ValueError(f"a stack of k networks has the shape (k, n, n), not {graphs.shape}; give one in a list")
    elif hasattr(graphs, "is_directed") or hasattr(graphs, "tocsr") or not isinstance(graphs, Iterable):
        raise TypeError(f"expected a list, a dict or a stack of networks, not one {type(graphs).__name__}")
    if getattr(graphs, "ndim", 0) == 3 and graphs.shape[0] == graphs.shape[1] != graphs.shape[2]:
        raise ValueError(
            f"a stack has the networks along its first axis, but its shape is {graphs.shape}; "
            "use numpy.moveaxis(stack, 2, 0), or give a list"
        )
    named = (
        list(graphs.items())
        if isinstance(graphs, Mapping)
        else [own for item in enumerate(graphs) for own in _named(*item)]
    )
    if not named:
        raise ValueError("no network was given")
    found = dict(named)
    if len(found) < len(named):
        twice = next(name for k, (name, _) in enumerate(named) if name in dict(named[:k]))
        raise ValueError(f"{quoted(twice)} is given twice; give each network once, or use a dict")
    return found


def _named(position: int, graph: Any) -> list[tuple[Hashable, Any]]:
    if not is_file(graph) or hasattr(graph, "readline"):
        return [(position, graph)]
    stack = _stack_in(str(graph))
    return (
        [(str(graph), graph)]
        if stack is None
        else [(f"{graph}[{k}]", own) for k, own in enumerate(members(stack).values())]
    )


def _stack_in(path: str) -> Any:
    """The 3-D array in a .npy file. Any fault of the file is left for its turn to be read."""
    try:
        array = array_in(files.load(path)[1]) if path.lower().endswith(".npy") else None
    except ValueError:
        return None
    return array if getattr(array, "ndim", 0) == 3 else None
