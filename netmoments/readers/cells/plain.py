"""Turns the scalars and sequences of any library into Python's own values, which compare and print as expected."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

_AS_THEY_ARE = frozenset([str, int, bool, type(None)])
IGRAPHS_COUNT = "vertex ID"  # the name of the index in its table of vertices


def plain(value: Any) -> Any:
    """A scalar of numpy, torch or pyarrow as Python's own. Every kind of missing value becomes None."""
    if type(value) in _AS_THEY_ARE:
        return value
    if hasattr(value, "as_py"):  # pyarrow
        return plain(value.as_py())
    if value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, np.datetime64 | np.timedelta64):
        return None if np.isnat(value) else str(value)
    if hasattr(value, "item") and all(size == 1 for size in getattr(value, "shape", (0,))):
        value = value.item()
    if isinstance(value, list) and len(value) == 1:  # a row of a column vector
        return plain(value[0])
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, numbers.Real) and value != value:  # NaN
        return None
    return value


def plain_values(values: Iterable[Any]) -> list[Any]:
    """Any sequence of labels, groups or types as a list of plain values."""
    for method in ("to_pylist", "tolist", "to_list"):
        if hasattr(values, method):
            values = getattr(values, method)()
            break
    listed = list(values)
    return listed if set(map(type, listed)) <= _AS_THEY_ARE else list(map(plain, listed))


def labelled_pairs(values: Any) -> list[tuple[Any, Any]] | None:
    """The labels and values of a mapping, a Series, or a view such as `G.nodes(data="club")`; else None."""
    if isinstance(values, Mapping):
        pairs = list(values.items())
    elif hasattr(values, "iloc") and hasattr(values, "index"):
        pairs = list(zip(values.index, values, strict=True))
    elif type(values).__name__ in ("NodeDataView", "dict_items"):
        pairs = list(values)
    else:
        return None
    return [(plain(label), plain(value)) for label, value in pairs]


def as_array(values: Any) -> Any:
    """A tensor, wherever it is kept, or any other sequence, as a numpy array."""
    for method in ("detach", "cpu"):
        if hasattr(values, method):
            values = getattr(values, method)()
    if "sparse" in str(getattr(values, "layout", "")):
        raise TypeError("a sparse tensor is not read; give its to_dense(), or its indices as an edge_index")
    is_unknown_to_numpy = "bfloat" in str(getattr(values, "dtype", ""))
    return np.asarray(values.float() if is_unknown_to_numpy else values)


def has_default_index(given: Any) -> bool:
    """Whether it is a frame or a Series whose index only counts its rows from 0, under no name or igraph's."""
    if not hasattr(given, "iloc") or given.index.name not in (None, IGRAPHS_COUNT):
        return False
    return list(given.index) == list(range(len(given)))
