"""Matrix Market: coordinate and array layouts of real, integer and pattern matrices, general or symmetric.

scipy's reader stops a number at the first character that it does not know, so that 1.0D-03 would be 1.
"""

import io
import re

import numpy as np

from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building import matrices
from netmoments.readers.building.sparse import from_sparse
from netmoments.readers.reading import Reading, check_size

_SIZE = re.compile(rb"[%\s]*(\d{1,30})\s+(\d{1,30})(?:\s+(\d{1,30}))?\s*")


def read(data: bytes, reading: Reading) -> Network:
    import scipy.sparse

    stream = io.BytesIO(data.lstrip() if b"\n" in data else data.lstrip().replace(b"\r", b"\n"))
    banner = stream.readline().decode().lower().split()
    if len(banner) < 4 or "matrixmarket" not in banner[0] or banner[2] not in ("coordinate", "array"):
        raise ValueError("it lacks the line '%%MatrixMarket matrix coordinate ...'; add it, or give format='edgelist'")
    if banner[3] == "complex":
        raise ValueError("the matrix is complex; save its absolute values")
    symmetry = banner[4] if banner[4:] else "general"
    height, width, count = _sizes(stream, banner[2] == "coordinate", reading)
    matrices.check_shape((height, width), reading)
    table = _numbers(stream.read())
    if banner[2] == "array":
        rows, columns, values = _array_entries(table.ravel(), height, width, symmetry)
    else:
        rows, columns, values = _coordinate_entries(table, (height, width), count)
    if symmetry != "general":
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, values[off] * (-1 if "skew" in symmetry else 1))
    return from_sparse(scipy.sparse.coo_array((values, (rows, columns)), (height, width)), reading)


def _sizes(stream: io.BytesIO, coordinate: bool, reading: Reading) -> tuple[int, int, int]:
    """Read on to the end of the size line. Some collections put it in the last comment."""
    comment, start = b"", stream.tell()
    while (line := stream.readline()) and line.lstrip()[:1] in b"%":
        comment, start = line if line.strip() else comment, stream.tell()
    commented, found = _SIZE.fullmatch(comment), _SIZE.fullmatch(line)
    if commented and commented[3] and coordinate:
        position = stream.tell()
        n_lines = 1 + sum(1 for row in stream if row.lstrip()[:1] not in b"%")
        stream.seek(position)
        if n_lines == int(commented[3]) and not (found and int(found[3] or -1) == n_lines - 1):
            reading.note("the size line is taken from the last comment")
            stream.seek(start)
            found = commented
    if not found or coordinate != bool(found[3]):
        raise ValueError("it lacks its size line, of rows, columns and entries; add it, or the file is truncated")
    check_size(0, int(found[3] or 0))
    return int(found[1]), int(found[2]), int(found[3] or 0)


def _numbers(body: bytes) -> Array:
    body = re.sub(rb"%[^\n]*", b"", body).strip().translate(bytes.maketrans(b"Dd,", b"Ee."))
    try:
        return np.loadtxt(io.BytesIO(body), ndmin=2, comments=None) if body else np.empty((0, 2))
    except ValueError as error:
        cause = str(error).partition(";")[0]
        raise ValueError(f"its entries are not rows of numbers ({cause}); mend it, or it is truncated") from error


def _check_count(found: int, declared: int) -> None:
    if found != declared:
        verdict = "it seems truncated" if found < declared else "correct its size line"
        raise ValueError(f"it declares {declared:,} entries but holds {found:,}; {verdict}")


def _coordinate_entries(table: Array, shape: tuple[int, int], count: int) -> tuple[Array, Array, Array]:
    _check_count(len(table), count)
    ends = table[:, :2]
    if table.shape[1] < 2 or not ((ends >= 1) & (ends <= shape)).all() or (ends % 1).any():
        raise ValueError("an entry lies outside the declared size; rows and columns count from 1")
    rows, columns = ends.astype(np.int64).T - 1
    return rows, columns, table[:, 2] if table.shape[1] > 2 else np.ones(len(table))


def _array_entries(values: Array, height: int, width: int, symmetry: str) -> tuple[Array, Array, Array]:
    """Values run down the columns: of the whole matrix, or of its lower triangle."""
    skew = "skew" in symmetry
    _check_count(values.size, height * width if symmetry == "general" else height * (height + 1 - 2 * skew) // 2)
    whole = symmetry == "general"
    columns, rows = np.divmod(np.arange(values.size), max(height, 1)) if whole else np.triu_indices(height, int(skew))
    return rows[values != 0], columns[values != 0], values[values != 0]
