"""numpy's .npy and .npz files, of dense or sparse arrays. Declared sizes are checked before anything is allocated."""

import io
import math
import re
from typing import Any

import numpy as np

from netmoments.network import Network
from netmoments.readers import files, objects
from netmoments.readers.building import matrices
from netmoments.readers.reading import Reading

_CSR_PARTS = ("data", "indices", "indptr", "shape")


def array_in(data: bytes) -> Any:
    stream = io.BytesIO(data)
    with files.parsing("npy"):
        old = np.lib.format.read_magic(stream) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never opened; save a numeric array")
    if math.prod(shape) * dtype.itemsize > len(data) - stream.tell():
        raise ValueError(f"it declares an array of shape {shape} but is too short to hold it; it seems truncated")
    with files.parsing("npy"):
        return np.load(io.BytesIO(data), allow_pickle=False)


def read_npy(data: bytes, reading: Reading) -> Network:
    return objects.convert_stored(array_in(data), reading)


def read_npz(data: bytes, reading: Reading) -> Network:
    archive = files.open_zip(data, len(data))
    names = [name.removesuffix(".npy") for name in archive.namelist()]

    def load(name: str) -> Any:
        with files.parsing("npz"):
            content = archive.read(f"{name}.npy")
        return array_in(content)

    import scipy.sparse

    if {"format", "shape", "data"} <= set(names):
        *_, shape = map(load, sorted(names, key="shape".__eq__))  # loading each part checks its declared size
        _checked_shape(shape, reading)
        with files.parsing("npz"):
            matrix = scipy.sparse.load_npz(io.BytesIO(data))
        return objects.convert_stored(matrix, reading)
    name = _choose(names, reading)
    if name in names:
        return objects.convert_stored(load(name), reading)
    separator = "_" if f"{name}_shape" in names else "."
    *parts, shape = (load(name + separator + part) for part in _CSR_PARTS)
    shape = _checked_shape(shape, reading)
    with files.parsing("npz"):
        matrix = scipy.sparse.csr_array(tuple(parts), shape)
    return objects.convert_stored(matrix, reading)


def _checked_shape(shape: Any, reading: Reading) -> tuple[int, ...]:
    if shape.dtype.kind not in "iu":
        raise ValueError("the sparse matrix has no valid shape; save it again")
    matrices.check_shape(shape.ravel().tolist(), reading)
    return tuple(shape.ravel().tolist())


def _choose(names: list[str], reading: Reading) -> str:
    """An array, or a CSR matrix stored in parts such as `adj_data` and `adj_indptr`."""
    prefixes = [name.removesuffix("indptr") for name in names if re.search(r"[_.]indptr$", name)]
    prefixes = [prefix for prefix in prefixes if all(prefix + part in names for part in _CSR_PARTS)]
    members = [prefix[:-1] for prefix in prefixes] + [name for name in names if not name.startswith(tuple(prefixes))]
    usual = [name for name in members if re.fullmatch(r"(?i)adj(acency)?(_matrix)?|edge_index", name)]
    name = files.choose_member(usual if len(usual) == 1 and reading.member is None else members, "array", reading)
    if len(members) > 1 and reading.member is None:
        reading.note(f"the array {name!r} is taken as the network; member= chooses another")
    return name
