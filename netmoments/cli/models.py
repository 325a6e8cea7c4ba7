"""The graphons that `netmoments simulate` is given: by name, as networks, as block models or as functions."""

import importlib
import io
import itertools
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

import graphons
from graphons.valued import Valued
from netmoments._types import Array
from netmoments.cli import output
from netmoments.network import Network
from netmoments.readers import files
from netmoments.readers.cells.numbers import as_number
from netmoments.readers.reading import Reading
from netmoments.readers.tables.text import TextTable, to_utf8


def chosen(arguments: Namespace, read: Callable[[str], Network]) -> list[graphons.Graphon]:
    if arguments.block_weights and not arguments.blocks:
        raise ValueError("--block-weights are the sizes of the blocks in --blocks FILE; give that too")
    kind: dict[str, Any] = {"directed": arguments.directed, "two_mode": bool(arguments.two_mode)}
    models = [
        _named_or_observed(name, arguments.density or arguments.threshold, read) for name in arguments.graphon or ()
    ]
    for path in arguments.blocks or ():
        table, weights = _numbers_in(path, square=not arguments.two_mode), arguments.block_weights
        if weights and arguments.two_mode:  # those of the row blocks come first
            weights = weights[: len(table)], weights[len(table) :]
        models.append(graphons.BlockModel(table, weights, name=os.path.basename(path), **kind))
    models += [_function(reference, kind) for reference in arguments.function or ()]
    if any((kind["directed"] and not m.directed) or (kind["two_mode"] and not m.two_mode) for m in models):
        raise ValueError("the named graphons are undirected; give a network file, --blocks or --function instead")
    if (arguments.weighted or arguments.signed) and not all(isinstance(model, Valued) for model in models):
        raise ValueError("only a graphons.Weighted or graphons.Signed has values; give one of yours as --function")
    if not models:
        raise ValueError("a study needs a model; give --graphon, --blocks or --function")
    return models


def _named_or_observed(name: str, threshold: float | None, read: Callable[[str], Network]) -> graphons.Graphon:
    if name in graphons.NAMES or not os.path.exists(name):
        return graphons.named(name)
    if threshold is None and _holds_probabilities(name):
        raise ValueError(
            f"{name} looks like a matrix of block probabilities; give it as --blocks {name}, "
            "or add --threshold if it is a weighted network"
        )
    network = read(name)
    output.tell(f"note ({name}): {note}" for note in network.notes)
    output.tell(f"warning ({name}): {text}" for text in network.warnings)
    return graphons.Empirical(network, name=os.path.basename(name))


def _holds_probabilities(path: str) -> bool:
    try:
        values = _numbers_in(path)
    except ValueError:
        return False
    return bool(((values >= 0) & (values <= 1)).all() and not np.isin(values, (0, 1)).all())


def _function(reference: str, kind: dict[str, Any]) -> graphons.Graphon:
    model, name = imported(reference, "--function", "x, y"), reference.rpartition(":")[2]
    return model if isinstance(model, graphons.Graphon) else graphons.Function(model, name=name, **kind)


def imported(reference: str, flag: str, parameters: str) -> Any:
    """Import `module:name`, where the module is installed, is in this folder, or is the path of a .py file."""
    source, _, name = reference.rpartition(":")
    if not source:
        raise ValueError(f"{flag} takes MODULE:NAME, such as models:f for f in models.py, not {reference!r}")
    folder, module_name = (Path(source).parent, Path(source).stem) if source.endswith(".py") else (Path(), source)
    sys.path.insert(0, str(folder.absolute()))
    try:
        module = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        raise ValueError(f"cannot import {source!r} ({error}); run from its folder, or give its path") from error
    if not callable(model := getattr(module, name, None)):
        raise ValueError(f"{source} has no function {name!r}; define it as def {name}({parameters})")
    cloudpickle.register_pickle_by_value(module)  # workers may not be able to import it
    return model


def _numbers_in(path: str, square: bool = True) -> Array:
    """A table of numbers as it stands, from text or a .npy file. A square one may have labels, which are dropped."""
    name, data = files.load(path)
    if data.startswith(b"\x93NUMPY"):
        return np.asarray(np.load(io.BytesIO(data), allow_pickle=False), float)
    rows = (row.cells for row in TextTable(to_utf8(data, Reading()), Reading()).rows() if any(row.cells))
    if not square:
        plain = [[as_number(cell) for cell in row] for row in rows]
        if len(set(map(len, plain))) != 1 or any(None in row for row in plain):
            raise ValueError(f"{name} is not a table of numbers without labels; give a row for each block of rows")
        return np.array(plain, float)
    table = list(itertools.islice(rows, 2))
    width = max(map(len, table), default=0)
    table += itertools.islice(rows, width)
    numbers = [[as_number(cell) for cell in row] for row in table]
    if numbers and (None in numbers[0] or len(table) == width + 1):
        numbers = [row[len(row) - len(numbers) + 1 :] for row in numbers[1:]]
    if not numbers or any(len(row) != len(numbers) or None in row for row in numbers):
        raise ValueError(f"{name} is not a square table of numbers; give a row and a column for each block")
    return np.array(numbers, float)
