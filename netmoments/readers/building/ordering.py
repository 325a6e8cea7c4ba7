"""Sorts arcs and lays them out in rows, in linear time.

Long arrays are first split into bands of nodes that fit the cache. numpy's sort would be shorter,
but is several times slower on some processors. `_csr.merge_arcs` describes the keys.
"""

import itertools

import numpy as np

from netmoments._types import Array
from netmoments.readers.building import _csr

_LOWER, _HIGHER = 32, 1  # the bit at which each node starts in a key
_BAND_BITS, _MOST_BAND_DIGIT, _MOST_DIGIT = 15, 10, 12


def sort_arcs(keys: Array, n_nodes: int) -> None:
    """Sort `keys` in place."""
    width, top = _widths(keys, n_nodes)
    if not top:
        keys.sort()
        return
    banded = np.empty_like(keys)
    ends = _csr.distribute(keys, _LOWER + width - top, top, banded)
    digits = _digits(0, _HIGHER + width) + _digits(_LOWER, width - top)
    for start, stop in itertools.pairwise([0, *ends.tolist()]):
        source, target = banded[start:stop], keys[start:stop]
        for shift, bits in digits:
            _csr.distribute(source, shift, bits, target)
            source, target = target, source
        if len(digits) % 2 == 0:
            target[:] = source


def neighbours(keys: Array, indptr: Array) -> Array:
    """The sorted CSR indices of the edges in sorted `keys`, in both directions."""
    width, top = _widths(keys, indptr.size - 1)
    banded = keys
    if top:
        banded = np.empty_like(keys)
        _csr.distribute(keys, _HIGHER + width - top, top, banded)
    fill, indices = indptr[:-1].copy(), np.empty(2 * keys.size, np.uint32)
    _csr.append_to_rows(banded, _HIGHER, _LOWER, fill, indices)
    _csr.append_to_rows(keys, _LOWER, _HIGHER, fill, indices)
    return indices


def _widths(keys: Array, n_nodes: int) -> tuple[int, int]:
    """The bits in a node's number, and how many of the leading ones choose its band."""
    width = int(n_nodes - 1).bit_length()
    return width, min((keys.size >> _BAND_BITS).bit_length(), _MOST_BAND_DIGIT, width)


def _digits(shift: int, width: int) -> list[tuple[int, int]]:
    """Cut a run of bits into the fewest digits of about equal width, lowest first."""
    count = -(-width // _MOST_DIGIT)
    cuts = [width * i // max(count, 1) for i in range(count + 1)]
    return [(shift + low, high - low) for low, high in itertools.pairwise(cuts)]
