"""The table of subjects that `netmoments regress` is given, and the networks that its rows name."""

import io
from argparse import Namespace
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import pandas as pd

from netmoments._text import quoted
from netmoments.analyses.subjects import as_frame
from netmoments.readers import files
from netmoments.readers.many import members
from netmoments.readers.reading import Reading
from netmoments.readers.tables import names
from netmoments.readers.tables.text import TextTable, to_utf8

_FILE_COLUMNS = "file", "files", "filename", "path", "network"


def study_in(arguments: Namespace, reading: dict[str, Any]) -> tuple[dict[Hashable, Any], pd.DataFrame]:
    """The networks by name, and the table with those names as its index."""
    if arguments.places and not arguments.stack:
        raise ValueError("--places are places in a stack; give --stack too")
    frame = _table(arguments.table)
    frame = as_frame(frame, arguments.factors).astype(dict.fromkeys(arguments.factors, "category"))
    named = _in_a_stack(frame, arguments, reading) if arguments.stack else _in_files(frame, arguments)
    if len(networks := dict(named)) < len(named):
        listed = [name for name, _ in named]
        twice = next(name for name in listed if listed.count(name) > 1)
        raise ValueError(f"two rows name the network {quoted(twice)}; give each its own")
    return networks, frame.set_axis(list(networks))


def _table(path: str) -> pd.DataFrame:
    _, data = files.load(path)
    if data.startswith(b"PK"):
        return pd.read_excel(io.BytesIO(data))
    text = to_utf8(data, Reading())
    delimiter = TextTable(text, Reading()).delimiter
    separator, decimal = r"\s+" if delimiter == " " else delimiter, "," if delimiter == ";" and b"," in text else "."
    return pd.read_csv(io.BytesIO(text), sep=separator, decimal=decimal, skipinitialspace=True)


def _in_files(frame: pd.DataFrame, arguments: Namespace) -> list[tuple[Hashable, Any]]:
    column = arguments.files or next((name for name in frame if names.key(name) in _FILE_COLUMNS), None)
    if column is None:
        raise ValueError("the table has no column 'file'; name the column of files with --files, or give --stack")
    cells = as_frame(frame, [column])[column]
    if cells.isna().any():
        raise ValueError(f"row {cells.isna().argmax() + 1} of the table names no file; add it, or remove the row")
    return [(str(cell), Path(arguments.table).parent / str(cell)) for cell in cells]


def _in_a_stack(frame: pd.DataFrame, arguments: Namespace, reading: dict[str, Any]) -> list[tuple[Hashable, Any]]:
    layers = list(members(arguments.stack, reading).items())
    if not arguments.places:
        if len(layers) != len(frame):
            raise ValueError(f"the stack has {len(layers)} networks but the table {len(frame)} rows; give --places")
        return layers
    places = as_frame(frame, [arguments.places])[arguments.places]
    if (outside := ~places.isin(range(len(layers)))).any():
        raise ValueError(
            f"{quoted(places[outside].iloc[0])} is no place in the stack, whose places run from 0 to {len(layers) - 1}"
        )
    return [layers[int(place)] for place in places]
