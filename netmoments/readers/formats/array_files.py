"""Matrix Market, numpy and MATLAB files. Declared sizes are checked before anything is allocated."""

import io
import math
import re
from typing import Any

import numpy as np

from netmoments.network import Network
from netmoments.readers import files, matrices, objects
from netmoments.readers.policy import Reading, check_size


def _convert(matrix: Any, reading: Reading) -> Network:
    try:
        if isinstance(matrix, np.ndarray):
            return objects.from_array(matrix, reading)
        return matrices.from_sparse(matrix, reading)
    except TypeError as error:
        raise ValueError(str(error)) from error


def read_mtx(data: bytes, reading: Reading) -> Network:
    import scipy.io

    data = b"%%" + data.strip().lstrip(b"%") + b"\n"
    with files.parsing("Matrix Market"):
        rows, columns, entries, layout, _, symmetry = scipy.io.mminfo(io.BytesIO(data))
    check_size(matrices.check_square((rows, columns)), entries)
    too_short = entries > 2 * len(data)
    if layout == "array" and symmetry != "general":  # scipy fills in a short triangle with zeros
        too_short = len(re.findall(rb"(?m)^\s*[^%\s]", data)) <= rows * (rows + (-1 if "skew" in symmetry else 1)) // 2
    if too_short:
        raise ValueError(f"it declares {entries:,} entries but is too short to hold them; it seems truncated")
    with files.parsing("Matrix Market"):
        matrix = scipy.io.mmread(io.BytesIO(data))
    return _convert(matrix, reading)


def _array(data: bytes) -> Any:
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
    return _convert(_array(data), reading)


def read_npz(data: bytes, reading: Reading) -> Network:
    archive = files.open_zip(data, len(data))
    names = [name.removesuffix(".npy") for name in archive.namelist()]

    def load(name: str) -> Any:
        with files.parsing("npz"):
            content = archive.read(f"{name}.npy")
        return _array(content)

    if not {"format", "shape", "data"} <= set(names):
        return _convert(load(files.choose_member(names, "array", reading)), reading)
    import scipy.sparse

    parts = {name: load(name) for name in names}
    if parts["shape"].dtype.kind not in "iu":
        raise ValueError("the sparse matrix has no valid shape; save it again")
    matrices.check_square(parts["shape"].ravel().tolist())
    with files.parsing("npz"):
        matrix = scipy.sparse.load_npz(io.BytesIO(data))
    return _convert(matrix, reading)


def read_mat(data: bytes, reading: Reading) -> Network:
    import scipy.io

    if data.startswith(b"MATLAB 7.3"):
        raise ValueError("MATLAB 7.3 files are not read; save it with save(..., '-v7')")
    _check_inflation(data)
    with files.parsing("MATLAB"):
        variables = {name: (shape, kind) for name, shape, kind in scipy.io.whosmat(io.BytesIO(data))}
    square = [
        name
        for name, (shape, kind) in variables.items()
        if (len(shape) == 2 and shape[0] == shape[1] > 1) or (name, kind) == ("Problem", "struct")
    ]
    name = files.choose_member(square if square and reading.member is None else [*variables], "variable", reading)
    if len(variables) > 1:
        reading.note(f"the variable {name!r} is taken as the network")
    shape, kind = variables[name]
    check_size(max(shape))
    if kind not in ("sparse", "logical"):
        files.check_unpacked(math.prod(shape), len(data))
    with files.parsing("MATLAB"):
        matrix = scipy.io.loadmat(io.BytesIO(data), variable_names=[name])[name]
        if kind == "struct":  # as the SuiteSparse collection stores its matrices
            matrix = matrix["A"][0, 0]
    return _convert(matrix, reading)


def _check_inflation(data: bytes) -> None:
    """Measure the compressed elements of a version 5 file, which scipy would inflate without limit."""
    import zlib

    order: Any = "little" if data[126:128] == b"IM" else "big"
    place, total = 128, 0
    while data.startswith(b"MATLAB") and place + 8 <= len(data):
        kind, size = (int.from_bytes(data[at : at + 4], order) for at in (place, place + 4))
        if place + 8 + size > len(data):
            raise ValueError("it is shorter than it declares, and seems truncated; save it again")
        inflater = zlib.decompressobj()
        for start in range(place + 8, place + 8 + size, 1 << 13) if kind == 15 else ():
            with files.parsing("MATLAB"):
                total += len(inflater.decompress(data[start : min(start + (1 << 13), place + 8 + size)]))
            files.check_unpacked(total // 4, len(data))  # MATLAB spends 8 bytes on each 0 or 1
        place += 8 + size
