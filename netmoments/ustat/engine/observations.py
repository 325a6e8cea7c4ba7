"""A user's data as arrays with a row an observation: their missing values, and their types."""

import sys
from collections.abc import Mapping, Sequence, Sized
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._text import plural
from netmoments._types import Array

_PAIRED_BY_PLACE = (
    "The data have the same row labels in different orders, and were paired by place. To pair them by label, "
    "align them first, as with y.reindex(x.index)."
)


def observations(data: Any, objects: bool) -> tuple[tuple[Any, ...], bool]:
    """The parts of the data, each with an entry an observation, and whether there were several."""
    paired = isinstance(data, tuple) and bool(data) and all(_is_column(part) for part in data)
    parts = tuple(column(part, objects) for part in (data if paired else (data,)))
    if len({len(part) for part in parts}) > 1:
        sizes = " and ".join(str(len(part)) for part in parts)
        raise ValueError(f"paired data must have equal lengths, not {sizes}")
    return parts, paired


def are_shuffled(indexes: Sequence[Any]) -> bool:
    """Whether some of these pandas indexes hold the labels of the first in another order."""
    return any(
        own.is_unique and len(own) == len(indexes[0]) and not own.equals(indexes[0]) and own.isin(indexes[0]).all()
        for own in indexes[1:]
    )


def remarks_on_pairing(parts: Sequence[Any]) -> tuple[str, ...]:
    """Rows are paired by place, as in scipy, while pandas itself would pair them by label."""
    return (_PAIRED_BY_PLACE,) * are_shuffled([part.index for part in parts if hasattr(part, "iloc")])


def with_columns_of(first: Any, second: Any) -> Any:
    """The second frame, with its columns in the order of the first one's if they have the same names."""
    names = [list(getattr(frame, "columns", ())) for frame in (first, second)]
    is_shuffled = names[0] != names[1] and len(set(names[0])) == len(names[1]) and set(names[0]) == set(names[1])
    return second[names[0]] if is_shuffled else second


def _is_column(part: Any) -> bool:
    return isinstance(part, list) or getattr(part, "ndim", 0) > 0


def column(data: Any, objects: bool) -> Any:
    """An array with a row an observation; or, where objects will do, a list of them."""
    if isinstance(data, str | bytes | Mapping | set) or not isinstance(data, Sized) or getattr(data, "ndim", 1) == 0:
        raise TypeError(f"data must be an array, a frame, a list or a tuple of them, not {type(data).__name__}")
    if isinstance(data, np.ma.MaskedArray) and np.ma.is_masked(data):
        data = np.ma.filled(data.astype(float), np.nan)
    if objects and not hasattr(data, "__array__"):
        return list(data)
    try:
        array = _widened(np.asarray(data)).view()
    except ValueError as error:
        raise ValueError("the observations differ in shape; give vectorized=False to pass them one by one") from error
    array.flags.writeable = False
    return array


def _widened(array: Array) -> Array:
    """In narrow or unsigned types, a kernel's a + b or a - b would wrap round without a word."""
    if array.dtype == np.uint64 and array.max(initial=0) >= 2**63:
        return array.astype(float)
    if array.dtype.kind in "iu":
        return array.astype(np.int64, copy=False)
    return array.astype(float) if array.dtype == np.float16 else array


def missing_rows(part: Any) -> Array:
    """Whether each observation holds a NaN, None, NaT or pandas' NA."""
    if isinstance(part, np.ndarray) and part.dtype.kind != "O":
        marks = np.isnan(part) if part.dtype.kind in "fcmM" else np.zeros(len(part), bool)
        return np.asarray(marks.any(axis=tuple(range(1, marks.ndim))))
    return np.array([_is_missing(item) for item in part], bool)


def _is_missing(item: Any) -> bool:
    if isinstance(item, np.ndarray):
        return bool(missing_rows(item.ravel()).any())
    if isinstance(item, list | tuple):
        return any(map(_is_missing, item))
    marks = [getattr(sys.modules.get("pandas"), name, None) for name in ("NA", "NaT")]
    return any(item is mark for mark in (None, *marks)) or (isinstance(item, float | np.floating) and item != item)


def rows_to_keep(parts: Sequence[Any], nan_policy: str) -> tuple[Array | None, tuple[str, ...]]:
    """The positions that `nan_policy` keeps of paired parts, or None for all; and a remark on those left out."""
    if _checks.choice(nan_policy, "nan_policy", ("raise", "omit", "propagate")) == "propagate":
        return None, ()
    missing = np.any([missing_rows(part) for part in parts], axis=0)
    if not missing.any():
        return None, ()
    if nan_policy == "raise":
        raise ValueError(
            f"the data have a NaN or other missing value at position {missing.argmax()}; give nan_policy='omit' to "
            "leave such observations out, or 'propagate' if the kernel handles them"
        )
    return np.flatnonzero(~missing), (f"{plural(int(missing.sum()), 'observation')} with missing values left out.",)


def taken(part: Any, rows: Array | None) -> Any:
    return part if rows is None else [part[row] for row in rows] if isinstance(part, list) else part[rows]
