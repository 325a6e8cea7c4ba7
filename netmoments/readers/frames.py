"""Data frames, as adjacency matrices or as edge lists.

A frame is judged by the rules for any table, which are in `tables/`. Its index may hold a matrix's labels, or an edge
list's ends.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers import frame_index
from netmoments.readers.building import labels
from netmoments.readers.building.matrices import are_placeholders
from netmoments.readers.building.policy import build
from netmoments.readers.cells.ids import clean
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.fields import edge_types, selection
from netmoments.readers.fields.column import sample_size
from netmoments.readers.fields.selection import Condition
from netmoments.readers.reading import Arcs, Owners, Reading
from netmoments.readers.tables import axes, claims, matrix, part_search, parts
from netmoments.readers.tables import names as naming
from netmoments.readers.tables.edges import columns, weights
from netmoments.readers.tables.edges.table import EdgeTable, names_a_field
from netmoments.readers.tables.matrix_cells import BLANK, TICK, value_reader

_HEAD_ROWS = 60  # in which a frame's parts are sought


def from_frame(frame: Any, reading: Reading) -> Network:
    """The network of a pandas frame, which may be an edge list or a matrix."""
    if _is_plainly_a_list(frame, reading):
        return from_edge_frame(frame, reading)
    _refuse_labels_among_values(frame)
    frame = _without_name_of_the_values(frame)
    named = axes.of_frame(frame)
    if _is_plainly_a_matrix(frame, named, reading):
        return matrix.build(_numbers(frame, reading), (list(frame.index), list(frame.columns)), named, tuple, reading)
    has_labels = frame.index.dtype.kind not in "iu" or frame.index.name is not None or _has_numbered_sides(frame)
    whole = _with_index(frame) if has_labels else frame
    layout = _parts(whole, frame.columns, reading)
    if reading.format is None and not claims.is_matrix(layout, _table(whole), reading):
        return from_edge_frame(frame, reading)
    # The layout counts the levels of the index as columns, and the frame does not.
    n_levels = whole.shape[1] - frame.shape[1]
    body = slice(max(layout.body.start - n_levels, 0), layout.body.stop - n_levels)
    beside = list(whole.iloc[:, layout.beside(range(whole.shape[1]))].itertuples(index=False, name=None))
    may_have_labels_in_columns = body.start or not has_labels
    rows = (layout.labels(beside)[0] if may_have_labels_in_columns else None) or list(frame.index)
    if body != slice(0, frame.shape[1]):
        matrix.describe(layout, rows, beside, reading)
    if body.start:
        named = layout.axes._replace(columns=layout.axes.columns or named.columns)
    sides = rows, list(frame.columns[body])
    return matrix.build(_numbers(frame.iloc[:, body], reading), sides, named, tuple, reading)


def _without_name_of_the_values(frame: Any) -> Any:
    """A pivot table that was not told its `values=` has their name as an outer level of its columns."""
    columns = frame.columns
    if columns.nlevels != 2 or frame.index.nlevels > 1 or columns.names[0] is not None:
        return frame
    if columns.names[1] is None and columns.levels[1].dtype.kind not in "iuf":
        return frame
    of_values = list(dict.fromkeys(outer for outer, inner in columns if inner != ""))
    if len(of_values) == 1:  # after `reset_index`, the column of labels has only an outer name
        names = [outer if inner == "" else inner for outer, inner in columns]
        return frame.set_axis(names, axis=1).rename_axis(columns=columns.names[1])
    if frame.index.name is not None and not columns.get_level_values(1).is_unique:
        raise ValueError(
            f"the pivot table holds several kinds of value; choose one, as in frame[{quoted(of_values[0])}]"
        )
    return frame


def _has_numbered_sides(frame: Any) -> bool:
    """Whether the index and the columns share whole numbers, and the columns are not pandas' own 0, 1, 2."""
    if frame.columns.dtype.kind not in "iu" or len(frame) > 2 * frame.shape[1] or frame.columns[0] == 0:
        return False
    return parts.are_same_nodes(list(frame.index), list(frame.columns))


def _is_plainly_a_list(frame: Any, reading: Reading) -> bool:
    """Whether the options say so or name one of its columns, or its index does, or it has columns but no rows."""
    if reading.format == "edgelist" or reading.columns is not None:
        return True
    if reading.format is None and (names_a_field(frame.columns, reading) or frame_index.shows_a_list(frame, reading)):
        return True
    return not len(frame) and frame.shape[1] > 1


def _is_plainly_a_matrix(frame: Any, named: axes.Axes, reading: Reading) -> bool:
    """Whether it is empty, or a pivot table, or holds numbers under the same labels on both sides and is wide."""
    is_a_pivot = named.are_both_ends and frame.index.is_unique and _is_numeric(frame)
    if not frame.size or is_a_pivot:
        return True
    is_square = frame.shape[0] == frame.shape[1] and set(map(str, frame.index)) == set(map(str, frame.columns))
    widest_list = naming.WIDEST_PLAIN_EDGE_LIST if reading.two_mode else 2
    return is_square and (len(frame) == 1 or len(frame) > widest_list) and _is_numeric(frame)


def _is_numeric(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def _refuse_labels_among_values(frame: Any) -> None:
    """A labelled matrix that was read without its header and index has an empty corner, beside and above labels."""
    is_unlabelled = min(frame.shape) > 2 and are_placeholders(frame.columns) and are_placeholders(frame.index)
    if not is_unlabelled or not frame.iloc[:1, :1].isna().any(axis=None):
        return
    is_empty = frame.isna().to_numpy()
    only_the_corner_is_empty = is_empty[0].sum() == is_empty[:, 0].sum() == 1 and not is_empty[1, 1]
    if only_the_corner_is_empty and frame.iloc[0].is_unique:
        raise ValueError("the first row and column seem to hold labels; read the table with index_col=0 and a header")


def _parts(whole: Any, names: Any, reading: Reading) -> parts.Parts:
    """The parts of the frame as it would be written to a file. `names` are its columns without the index's levels."""
    has_header = not are_placeholders(names) or names.dtype.kind not in "iu" or whole.shape[1] > len(names)
    head = [list(map(_cell, row)) for row in whole.iloc[:_HEAD_ROWS].itertuples(index=False, name=None)]
    header = [list(map(str, whole.columns))] if has_header else []
    return part_search.find(header + head, len(whole) + has_header, dataclasses.replace(reading, header=has_header))


def _cell(value: Any) -> str:
    return "NA" if value is None else str(value)


def _numbers(frame: Any, reading: Reading) -> Array:
    """The values of a matrix. Text is read as a file's cells are."""
    if _is_numeric(frame):
        is_plain = all(dtype == np.float64 for dtype in frame.dtypes)  # then pandas need not copy
        return frame.to_numpy() if is_plain else frame.to_numpy(float, na_value=np.nan)
    cells = frame.to_numpy(object, na_value=np.nan)
    value_of = value_reader(reading)
    for cell in cells.flat:
        if value_of(str(cell)) in (None, np.inf) and cell != np.inf:
            raise ValueError(f"the matrix holds values that are not numbers, such as {quoted(cell)}; mend them")
    values = np.array([value_of(str(cell)) for cell in cells.flat], float).reshape(cells.shape)
    return np.where(np.isnan(values), BLANK, values) if TICK in values else values


def _with_index(frame: Any, levels: Sequence[int] | None = None) -> Any:
    """A frame whose first columns are these levels of the index, or all, and whose names have one level."""
    import pandas as pd

    names = list(frame.columns)
    if frame.columns.nlevels > 1:
        names = [" ".join(filter(None, map(str, name))) for name in names]
    levels = list(range(frame.index.nlevels) if levels is None else levels)
    titles = [frame_index.level_names(frame)[level] for level in levels]
    both = pd.concat([frame.index.to_frame(index=False).iloc[:, levels], frame.reset_index(drop=True)], axis=1)
    return both.set_axis(pd.Index([*titles, *names], dtype=object, tupleize_cols=False), axis=1)


def _table(frame: Any, named: bool = True) -> EdgeTable:
    """A sample of evenly spaced rows, as text, from which the columns' roles are guessed."""
    import pandas as pd

    sample = frame.iloc[:: max(len(frame) // sample_size(frame.shape[1]), 1)]
    names = list(frame.columns) if named and not isinstance(frame.columns, pd.RangeIndex) else None
    is_partial = len(sample) < len(frame)
    return EdgeTable(names, frame.shape[1], lambda place: _cells(sample.iloc[:, place]), lambda: is_partial)


def _cells(column: Any) -> list[str]:
    return ["NA" if value is None else str(value).strip() for value in plain_values(column)]


def from_edge_frame(frame: Any, reading: Reading, named: bool = True) -> Network:
    """The network of a frame with an edge in each row. Unless it is `named`, its columns' names mean nothing."""
    return build(links_in(frame, reading, named), reading)


def links_in(frame: Any, reading: Reading, named: bool = True) -> Arcs:
    """The arcs of such a frame."""
    return links_by_plan(frame, plan_for(frame, reading, named), reading)


class FramePlan(NamedTuple):
    """All that is settled before the rows are read."""

    table: EdgeTable
    chosen: columns.Columns
    conditions: list[Condition]
    levels: Sequence[int]  # of the index, which stand before the columns


def plan_for(frame: Any, reading: Reading, named: bool = True) -> FramePlan:
    """Choose the columns."""
    levels = frame_index.levels_of_a_list(frame, _table, reading)
    table = _table(_with_index(frame, levels) if levels else frame, named)
    return FramePlan(table, *columns.pick(table, reading, always_say=False), levels=levels)


def links_by_plan(frame: Any, plan: FramePlan, reading: Reading) -> Arcs:
    """The arcs of the frame for which the plan was made, or of further rows with its columns."""
    table, chosen, conditions, levels = plan
    frame = _with_index(frame, levels) if levels else frame
    positions = np.arange(len(frame))
    all_rows = frame
    if conditions:
        positions = _kept_rows(frame, chosen, conditions, reading)
        frame = frame.iloc[positions]
    ends = frame.iloc[:, [chosen.source, chosen.target]]
    gaps = ends.isna().any(axis=1).to_numpy()
    if gaps.any():
        remedy = "read the table with keep_default_na=False if a node is named NA"
        if reading.missing == "unknown":
            remedy = "rather list its source in silent_nodes= if that node reported no ties"
        raise ValueError(
            f"row {positions[gaps.argmax()] + 1} of the edge list has a missing label; drop it, or {remedy}"
        )
    arcs = _arcs(ends.iloc[:, 0], ends.iloc[:, 1], reading)
    _refuse_a_second_header(ends, arcs, positions)
    if reading.missing and isinstance(arcs.labels, tuple) and not reading.is_a_chunk:
        labels.doubt_codes("".join(f"\n{label}" for label in arcs.labels if isinstance(label, str)), reading)
    if chosen.weight is not None:
        column = frame.iloc[:, chosen.weight]
        cells = column.to_numpy(float, na_value=np.nan) if column.dtype.kind in "biuf" else plain_values(column)
        field = table.fields[chosen.weight]
        whole_column = all_rows.iloc[:, chosen.weight] if conditions else ()
        arcs.weights = weights.read(cells, field, lambda row: f"row {positions[row] + 1}", reading, whole_column)
    if chosen.edge_type is not None:
        of_types = plain_values(frame.iloc[:, chosen.edge_type])
        arcs.types = edge_types.types_in(
            of_types, table.title(chosen.edge_type), lambda row: f"row {positions[row] + 1}"
        )
    if chosen.owner is not None:
        codes, names = all_rows.iloc[:, chosen.owner].factorize(use_na_sentinel=False)
        arcs.owners = Owners(plain_values(names), codes[positions], np.bincount(codes))
    if chosen.kind is not None:
        arcs = columns.with_kinds(arcs, frame.iloc[:, chosen.kind].astype(str).tolist(), slice(None), reading)
    return arcs


def _refuse_a_second_header(ends: Any, arcs: Arcs, positions: Array) -> None:
    """pandas keeps the header of a joined file as a row. Short names such as `a, b` may be those of nodes too."""
    headings = list(ends.columns)
    if not isinstance(arcs.labels, tuple) or not all(isinstance(name, str) and len(name) > 1 for name in headings):
        return
    if all(name in arcs.labels for name in headings):
        is_a_header = ends.isin(headings).all(axis=1).to_numpy()
        if is_a_header.any():
            raise ValueError(f"row {positions[is_a_header.argmax()] + 1} of the edge list repeats its header; drop it")


def _kept_rows(frame: Any, chosen: columns.Columns, conditions: list[Condition], reading: Reading) -> Array:
    """The positions of the rows that `where=` keeps. Each condition is tested once for each distinct value."""
    import pandas as pd

    kept = np.ones(len(frame), bool)
    for condition in conditions:
        codes, distinct = pd.factorize(frame.iloc[:, condition.field.place], use_na_sentinel=False)
        kept &= condition.holds_for_each(plain_values(distinct))[codes]
    selection.say_what_is_kept(int(kept.sum()), len(frame), conditions, reading)
    ends = frame.iloc[:, [chosen.source, chosen.target]].to_numpy()
    selection.say_what_is_lost(pd.Series(ends.ravel()).nunique() - pd.Series(ends[kept].ravel()).nunique(), reading)
    return np.flatnonzero(kept)


def _arcs(sources: Any, targets: Any, reading: Reading) -> Arcs:
    """Whole numbers are put in order, whatever their type. Other labels come as they first appear."""
    import pandas as pd

    if sources.dtype.kind == targets.dtype.kind == "i":
        return labels.from_integers(sources.to_numpy(np.int64), targets.to_numpy(np.int64), reading)
    are_numbers = sources.dtype == targets.dtype and sources.dtype.kind in "uf"
    both = np.concatenate([ends.to_numpy(None if are_numbers else object) for ends in (sources, targets)])
    if not are_numbers and both.size and any(hasattr(label, "item") for label in (both[0], both[-1])):
        both = np.fromiter(plain_values(both), object, both.size)  # tensors would be told apart by identity
    codes, distinct = pd.factorize(both)
    if (numbers := labels.as_whole_numbers(distinct)) is not None:
        return labels.from_integers(numbers[codes[: len(sources)]], numbers[codes[len(sources) :]], reading)
    trimmed = [clean(label) if isinstance(label, str) else label for label in distinct.tolist()]
    if trimmed != distinct.tolist():
        merged, distinct = pd.factorize(np.fromiter(trimmed, object, len(trimmed)))
        codes = merged[codes]
        reading.note("blanks around the labels are trimmed")
    labels.check_for_errors(distinct, reading)
    if len(set(map(str, distinct))) < len(distinct):
        reading.note("labels of different types, such as 7 and '7', are separate nodes")
    return Arcs(len(distinct), codes[: len(sources)], codes[len(sources) :], labels=tuple(distinct.tolist()))
