"""The table of subjects that `netmoments regress` is given, and the networks that its rows name."""

import re
from argparse import Namespace
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import pandas as pd

from netmoments._text import quoted
from netmoments.readers.fields.names import key
from netmoments.readers.many.members import members
from netmoments.readers.options import ReadOptions
from netmoments.readers.tables import subject_tables
from netmoments.readers.tables.subject_tables import as_frame

_FILE_COLUMNS = "file", "files", "filename", "path", "network"


def study_in(arguments: Namespace, reading: ReadOptions) -> tuple[dict[Hashable, Any], subject_tables.Subjects]:
    """The networks by name, and the table, in which regress finds their rows."""
    if arguments.places and not arguments.stack:
        raise ValueError("--places are places in a stack; give --stack too")
    if arguments.networks and (arguments.stack or arguments.files):
        raise ValueError("the networks' files follow the table already; leave out --stack and --files")
    used = [arguments.effect, *arguments.covariates]
    measured = {*used, arguments.places} - set(arguments.factors)
    table = subject_tables.read(arguments.table, used, measured, arguments.encoding)
    frame = as_frame(table.frame, arguments.factors).astype(dict.fromkeys(arguments.factors, "category"))
    is_a_pattern = arguments.files and arguments.files not in frame and re.search(r"[*?[]", arguments.files)
    sources = arguments.networks or (arguments.files if is_a_pattern else None)
    if sources or (arguments.stack and not arguments.places):
        return members(sources or arguments.stack, reading), table._replace(frame=frame)
    named = _in_a_stack(frame, arguments, reading) if arguments.stack else _in_files(frame, arguments)
    if len(networks := dict(named)) < len(named):
        listed = [name for name, _ in named]
        twice = next(name for name in listed if listed.count(name) > 1)
        raise ValueError(f"two rows name the network {quoted(twice)}; give each its own")
    return networks, table._replace(frame=frame.set_axis(list(networks)))


def _in_files(frame: pd.DataFrame, arguments: Namespace) -> list[tuple[Hashable, Any]]:
    column = arguments.files or next((name for name in frame if key(name) in _FILE_COLUMNS), None)
    if column is None:
        raise ValueError(
            "the table has no column 'file'; list the networks' files after it, name their column with --files, "
            "or give --stack"
        )
    cells = as_frame(frame, [column])[column]
    if cells.isna().any():
        raise ValueError(f"row {cells.isna().argmax() + 1} of the table names no file; add it, or remove the row")
    return [(str(cell), Path(arguments.table).parent / str(cell)) for cell in cells]


def _in_a_stack(frame: pd.DataFrame, arguments: Namespace, reading: ReadOptions) -> list[tuple[Hashable, Any]]:
    layers = list(members(arguments.stack, reading).items())
    places = as_frame(frame, [arguments.places])[arguments.places]
    if (outside := ~places.isin(range(len(layers)))).any():
        raise ValueError(
            f"{quoted(places[outside].iloc[0])} is no place in the stack, whose places run from 0 to {len(layers) - 1}"
        )
    return [layers[int(place)] for place in places]
