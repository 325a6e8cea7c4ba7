"""Data frames, as adjacency matrices or as edge lists."""

from typing import Any

import numpy as np

from netmoments.network import Network
from netmoments.readers.building import labels, matrices
from netmoments.readers.building.policy import build
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import columns


def from_frame(frame: Any, reading: Reading) -> Network:
    """`frame` is from pandas."""
    names = list(frame.columns)
    if reading.format == "edgelist" or reading.columns is not None:
        return from_edge_frame(frame, reading)
    if reading.two_mode:
        return _from_two_mode_frame(frame, reading)
    if len(names) == len(frame) + 1 and set(map(str, frame.iloc[:, 0])) == set(map(str, names[1:])):
        frame, names = frame.set_index(names[0]), names[1:]
    rows = list(frame.index) if len(frame) == len(names) else []
    same_labels = set(map(str, rows)) == set(map(str, names))
    if reading.format is None and not (same_labels and len(names) > 2) and _lists_edges(frame, same_labels):
        return from_edge_frame(frame, reading)
    matrices.check_square(frame.shape)
    order = np.argsort(matrices.alignment(rows, names, reading))
    return matrices.from_dense(_numbers(frame)[:, order], reading, tuple(matrices.better_labels(rows, names)))


def _from_two_mode_frame(frame: Any, reading: Reading) -> Network:
    numeric = [dtype.kind in "biuf" for dtype in frame.dtypes]
    names = list(frame.columns)
    is_named_list = naming.named_ends(names) or naming.two_mode_ends(names)
    may_be_table = reading.format == "matrix" or not is_named_list
    if may_be_table and len(names) > 2 and numeric[:1] == [False] and all(numeric[1:]) and frame.iloc[:, 0].is_unique:
        frame = frame.set_index(names[0])
    elif reading.format != "matrix":
        is_wide = len(names) > naming.WIDEST_PLAIN_EDGE_LIST and all(numeric)
        if is_named_list or not all(numeric) or (not is_wide and _lists_edges(frame, False)):
            return from_edge_frame(frame, reading)
    return matrices.from_dense(_numbers(frame), reading, (*frame.index, *frame.columns))


def _numbers(frame: Any) -> Any:
    try:
        return frame.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError("the matrix holds values that are not numbers; convert them first") from error


def _lists_edges(frame: Any, same_labels: bool) -> bool:
    names, (height, width) = list(frame.columns), frame.shape
    named = naming.named_ends(names) is not None or (width == 3 and naming.key(names[2]) == "weight")
    if not all(dtype.kind in "biuf" for dtype in frame.dtypes) or (named and not same_labels):
        return True
    if width > 2 and height and isinstance(frame.index[0], str):  # rows with names of their own are nodes
        return False
    ends = frame.iloc[:, :2].to_numpy(float, na_value=np.nan)
    like_labels = (ends[:, -1:] % 1 == 0).all() and ends.max(initial=0) > 1
    if (like_labels and (width <= 2 or height > width)) or height == 1 < width <= 3:
        return width > 2 or bool((ends % 1 == 0).all())
    if like_labels and (ends % 1 == 0).all() and width <= 4 and (height != width or np.diag(frame.to_numpy()).any()):
        raise ValueError("the frame could be an edge list or a matrix; give format='edgelist' or format='matrix'")
    return False


def from_edge_frame(frame: Any, reading: Reading, named: bool = True) -> Network:
    import pandas as pd

    sample = frame.iloc[:: max(len(frame) // columns.SAMPLE_ROWS, 1)]
    names = list(frame.columns) if named and not isinstance(frame.columns, pd.RangeIndex) else None
    table = columns.Table(
        names, frame.shape[1], lambda i: list(map(str, sample.iloc[:, i].tolist())), len(sample) < len(frame)
    )
    chosen = columns.pick(table, reading)
    ends = frame.iloc[:, [chosen.source, chosen.target]]
    if (gaps := ends.isna().any(axis=1).to_numpy()).any():
        raise ValueError(
            f"row {gaps.argmax() + 1} of the edge list has a missing label; drop it, or read the table "
            "with keep_default_na=False if a node is named NA"
        )
    if all(dtype.kind == "i" for dtype in ends.dtypes):
        sources, targets = (ends.iloc[:, end].to_numpy(np.int64) for end in (0, 1))
        arcs = labels.from_integers(sources, targets, reading)
    else:
        codes, found = pd.factorize(np.concatenate([ends.iloc[:, end].to_numpy(object) for end in (0, 1)]))
        if len(set(map(str, found))) < len(found):
            reading.note("labels of different types, such as 7 and '7', are separate nodes")
        arcs = Arcs(len(found), codes[: len(frame)], codes[len(frame) :], labels=tuple(found))
    if chosen.weight is not None:
        try:
            arcs.weights = frame.iloc[:, chosen.weight].to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise ValueError("the weight column is not numeric; convert it, or leave it out of columns=") from error
    if chosen.kind is not None:
        arcs = columns.with_kinds(arcs, frame.iloc[:, chosen.kind].astype(str).tolist(), slice(None), reading)
    return build(arcs, reading)
