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

_MISSING = "", "NA", "N/A", "n/a", "NaN", "nan", "#N/A"
_FILE_COLUMNS = "file", "files", "filename", "path", "network"


def study_in(arguments: Namespace, reading: dict[str, Any]) -> tuple[dict[Hashable, Any], pd.DataFrame]:
    """The networks by name, and the table, in which regress finds their rows."""
    if arguments.places and not arguments.stack:
        raise ValueError("--places are places in a stack; give --stack too")
    frame, measured = _table(arguments.table), [arguments.effect, *arguments.covariates, arguments.places]
    frame = as_frame(frame, arguments.factors).astype(dict.fromkeys(arguments.factors, "category"))
    frame = frame.assign(
        **{name: _numbers(frame[name]) for name in frame if name in set(measured) - set(arguments.factors)}
    )
    if arguments.stack and not arguments.places:
        return members(arguments.stack, reading), frame
    named = _in_a_stack(frame, arguments, reading) if arguments.stack else _in_files(frame, arguments)
    if len(networks := dict(named)) < len(named):
        listed = [name for name, _ in named]
        twice = next(name for name in listed if listed.count(name) > 1)
        raise ValueError(f"two rows name the network {quoted(twice)}; give each its own")
    return networks, frame.set_axis(list(networks))


def _table(path: str) -> pd.DataFrame:
    """As text, so that the labels 1.1 and 1.10 stay apart, and None is a level."""
    _, data = files.load(path)
    options: dict[str, Any] = {"dtype": str, "keep_default_na": False, "na_values": _MISSING}
    if data.startswith(b"PK"):
        return pd.read_excel(io.BytesIO(data), **options).rename(columns=str)
    text = to_utf8(data, Reading())
    delimiter = TextTable(text, Reading()).delimiter
    return pd.read_csv(
        io.BytesIO(text), sep=r"\s+" if delimiter == " " else delimiter, skipinitialspace=True, **options
    )


def _numbers(column: pd.Series) -> pd.Series:
    """The column as numbers, if all its cells are. A comma is a decimal mark."""
    numbers = pd.to_numeric(column.str.replace(",", ".", regex=False), errors="coerce")
    return numbers if (numbers.notna() == column.notna()).all() else column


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
    places = as_frame(frame, [arguments.places])[arguments.places]
    if (outside := ~places.isin(range(len(layers)))).any():
        raise ValueError(
            f"{quoted(places[outside].iloc[0])} is no place in the stack, whose places run from 0 to {len(layers) - 1}"
        )
    return [layers[int(place)] for place in places]
