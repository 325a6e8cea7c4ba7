"""MATLAB files before version 7.3: a dense or sparse variable, or the `Problem` of the SuiteSparse collection."""

import io
import math
from typing import Any

from netmoments.network import Network
from netmoments.readers import files, objects
from netmoments.readers.reading import Reading, check_size


def read(data: bytes, reading: Reading) -> Network:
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
    return objects.convert_stored(matrix, reading)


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
