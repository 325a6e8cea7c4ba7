"""Kernels that check and build compressed sparse rows (CSR).

Node u's neighbours are `indices[indptr[u] : indptr[u + 1]]`, and each place in `indices` is an *entry*. A *key* packs a
link into one integer, as `merge_arcs` describes. Several loops gather their verdict with `&` or `|` in place of a
branch, and index with unsigned integers, which spares numba its test for negative ones.
"""

import numpy as np

from netmoments._jit import entries, inlined, kernel, prefetch
from netmoments._types import Array

_NODES_IN_CACHE = 1 << 15
_AHEAD = 32  # entries
_ENTRIES_BETWEEN_LOOKS = 1024  # a loop without an exit runs in vector lanes


@kernel
def is_simple(indptr: Array, indices: Array) -> bool:
    """Whether rows are sorted, in range, free of loops and repeats, and symmetric."""
    n = indptr.size - 1
    for u in range(n):
        if not indptr[u] <= indptr[u + 1] <= indices.size:
            return False
    if indices.size and _greatest(indices) >= n:
        return False
    return _rise_and_mirror(indptr, indices) if n <= _NODES_IN_CACHE else _rise_and_balance(indptr, indices)


@inlined
def _greatest(indices: Array) -> np.uint32:
    greatest = np.uint32(0)
    for j in range(indices.size):
        greatest = max(greatest, indices[j])
    return greatest


@inlined
def _rise_and_mirror(indptr: Array, indices: Array) -> bool:
    """Each higher neighbour of a node must have it as the next of its own lower ones, and no other entry is left."""
    met = indptr[:-1].copy()  # each row's first entry that no lower node has yet been matched with
    last = np.uint32(max(indices.size, 1) - 1)
    wrong = False
    for u in range(indptr.size - 1):
        previous = np.uint32(u)
        for j in range(np.uint64(met[u]), np.uint64(indptr[u + 1])):
            v = indices[j]
            wrong |= (v <= previous) | (indices[min(met[v], last)] != u)
            met[v] += 1
            previous = v
        if wrong or met[u] > indptr[u + 1]:
            return False
    return True


@inlined
def _rise_and_balance(indptr: Array, indices: Array) -> bool:
    """Each entry adds a 64-bit hash of its pair, with a sign for its side of the diagonal. That tests symmetry
    without a jump in memory, and errs with a chance of about 2^-64."""
    balance = np.uint64(0)
    for u in range(indptr.size - 1):
        previous = np.int64(-1)
        fine = np.bool_(True)
        for j in entries(indptr, u):
            v = np.int64(indices[j])
            fine &= (v > previous) & (v != u)
            previous = v
            mixed = np.uint64(u << 32 | v if v > u else v << 32 | u) * np.uint64(0x9E3779B97F4A7C15)
            mixed = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
            mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0x94D049BB133111EB)
            mixed ^= mixed >> np.uint64(32)
            balance += mixed * np.uint64(2 * (v > u) - 1)
        if not fine:
            return False
    return balance == 0


@kernel
def group_by_row(rows: Array, columns: Array, indptr: Array, indices: Array) -> None:
    """Lay out entries in rows, keeping their order within each. `indptr` is zeros, and one longer than usual."""
    for row in rows:
        indptr[np.uint64(row) + np.uint64(2)] += 1
    for u in range(2, indptr.size):
        indptr[u] += indptr[u - 1]
    fill = indptr[1:]  # each row's next free place, which ends as the start of the next row
    last = rows.size - 1
    for j in range(rows.size):
        prefetch(indices, fill[rows[np.uint64(min(j + _AHEAD, last))]])
        at = fill[rows[j]]
        indices[at] = columns[j]
        fill[rows[j]] = at + 1


@kernel
def are_ascending(rows: Array, columns: Array) -> bool:
    """Whether the entries are sorted by row and then by column, with none repeated."""
    for start in range(1, rows.size, _ENTRIES_BETWEEN_LOOKS):
        fine = np.bool_(True)
        for j in range(np.uint64(start), np.uint64(min(start + _ENTRIES_BETWEEN_LOOKS, rows.size))):
            i = j - np.uint64(1)
            fine &= (rows[i] < rows[j]) | (rows[i] == rows[j]) & (columns[i] < columns[j])
        if not fine:
            return False
    return True


@kernel
def find_row_ends(rows: Array, ends: Array) -> None:
    """Write where each row's entries end, given the sorted row of each entry. `ends` is zeros."""
    for j in range(rows.size):
        ends[rows[j]] = j + 1
    for u in range(1, ends.size):
        ends[u] = max(ends[u], ends[u - 1])


@kernel
def merge_arcs(keys: Array, mutual: bool, degrees: Array) -> tuple[int, int, int]:
    """Reduce sorted arcs to edges at the front of `keys`, and count each node's edges.

    A key is (lower node << 32) + (higher node << 1) + direction. Returns the numbers of edges
    kept, of pairs seen in one direction, and of pairs seen in both.
    """
    kept = one_way = two_way = j = 0
    while j < keys.size:
        prefetch(degrees, keys[min(j + _AHEAD, keys.size - 1)] >> 1 & 0x7FFFFFFF)
        first = keys[j]
        pair = first >> 1
        while j + 1 < keys.size and keys[j + 1] >> 1 == pair:
            j += 1
        both = keys[j] != first
        two_way += both
        one_way += not both
        if both or not mutual:
            keys[kept] = first
            kept += 1
            degrees[first >> 32] += 1
            degrees[pair & 0x7FFFFFFF] += 1
        j += 1
    return kept, one_way, two_way


@kernel
def distribute(keys: Array, shift: int, bits: int, out: Array) -> Array:
    """A stable counting sort into `out` by the `bits` bits from `shift` up. Returns where each value's keys end."""
    mask = (1 << bits) - 1
    places = np.zeros(mask + 2, np.uint32)
    for key in keys:
        places[np.uint64((key >> shift & mask) + 1)] += 1
    for value in range(mask):
        places[value + 1] += places[value]
    for key in keys:
        digit = np.uint64(key >> shift & mask)
        at = places[digit]
        out[at] = key
        places[digit] = at + 1
    return places[:-1]


@kernel
def append_to_rows(keys: Array, row_shift: int, column_shift: int, step: int, fill: Array, indices: Array) -> None:
    """Write one node of each key into the row of the other. `fill` holds where each row's filled part meets the rest.

    With a `step` of 1 it goes forwards through both the keys and the rows, and with -1 backwards through both.
    """
    first = 0 if step == 1 else keys.size - 1
    for turn in range(keys.size):
        key = keys[np.uint64(first + step * turn)]
        row = np.uint64(key >> row_shift & 0x7FFFFFFF)
        border = np.int64(fill[row])
        place = np.uint64(min(border, border + step))  # the entry that the border moves across
        indices[place] = key >> column_shift & 0x7FFFFFFF
        fill[row] = border + step


@kernel
def arc_keys(sources: Array, targets: Array, directed: bool, keys: Array) -> int:
    """Write the key of each arc that is not a loop, and return how many there are."""
    filled = 0
    for j in range(sources.size):
        u, v = np.int64(sources[j]), np.int64(targets[j])
        keys[filled] = min(u, v) << 32 | max(u, v) << 1 | (directed & (u > v))
        filled += u != v
    return filled


@kernel
def fill_states(keys: Array, fill: Array, states: Array) -> None:
    """Write the state of each entry of the rows, from the sorted keys of all arcs. `fill` is used up.

    A state has the bit 1 for an arc from the row's node to the neighbour, and the bit 2 for one back. So the two
    entries of a pair have their bits swapped.
    """
    state = 0
    for j in range(keys.size):
        state |= 1 << (keys[j] & 1)
        if j + 1 == keys.size or keys[j + 1] >> 1 != keys[j] >> 1:
            lower = keys[j] >> 32
            higher = keys[j] >> 1 & 0x7FFFFFFF
            states[fill[lower]] = state
            states[fill[higher]] = state >> 1 | (state & 1) << 1
            fill[lower] += 1
            fill[higher] += 1
            state = 0


@kernel
def put_at_entries(indptr: Array, indices: Array, rows: Array, columns: Array, given: Array, values: Array) -> None:
    """Write each given value at the entry of its row and column."""
    for link in range(rows.size):
        start = np.int64(indptr[rows[link]])
        values[start + np.searchsorted(indices[start : indptr[rows[link] + 1]], columns[link])] = given[link]


@kernel
def are_symmetric(indptr: Array, indices: Array, values: Array) -> bool:
    """Whether a simple graph has one value, which is not zero, at both entries of each edge. It hashes the
    values as `_rise_and_balance` does the pairs."""
    bits = values.view(np.uint64)
    balance = np.uint64(0)
    fine = np.bool_(True)
    for u in range(indptr.size - 1):
        for j in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
            v = np.int64(indices[j])
            mixed = np.uint64(u << 32 | v if v > u else v << 32 | u) * np.uint64(0x9E3779B97F4A7C15) + bits[j]
            mixed = (mixed ^ mixed >> np.uint64(32)) * np.uint64(0xBF58476D1CE4E5B9)
            mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0x94D049BB133111EB)
            balance += (mixed ^ mixed >> np.uint64(32)) * np.uint64(2 * (v > u) - 1)
            fine &= (abs(values[j]) > 0) & (abs(values[j]) < np.inf)
    return bool(fine and balance == 0)


@kernel
def rows_of_matrix(matrix: Array, indptr: Array, indices: Array, values: Array) -> int:
    """Write the rows of the entries off the diagonal that are not zero, and return how many there are."""
    filled = np.uint64(0)
    for u in range(len(matrix)):
        for v in range(len(matrix)):
            indices[filled] = v
            values[filled] = matrix[u, v]
            filled += np.uint64((matrix[u, v] != 0) & (u != v))
        indptr[u + 1] = filled
    return int(filled)
