"""Sorts arcs and lays them out in rows, in linear time.

Long arrays are first split into bands of nodes that fit the cache. numpy's sort would be shorter,
but is several times slower on some processors. `_csr.merge_arcs` describes the keys.
"""

import itertools
from collections.abc import Callable

import numpy as np

from netmoments._types import Array
from netmoments.execution.runner import Runner
from netmoments.readers.building import _csr

# The bits at which a pair's lower and higher node start in a key.
_LOWER = 32
_HIGHER = 1
_BAND_BITS = 15  # a band is meant to hold about 2^15 keys
_MOST_BAND_DIGIT = 10  # bits that choose a band
_MOST_DIGIT = 12  # bits that one pass of the radix sort takes
_FEWEST_KEYS_TO_SHARE = 1 << 18  # between threads
_THREADS = 2  # more would wait for memory


def sort_arcs(keys: Array, n_nodes: int) -> None:
    """Sort `keys` in place: into bands by the lower node's leading bits, and each band by a radix sort of the rest."""
    width, band_bits = _widths(keys, n_nodes)
    if not band_bits:
        keys.sort()
        return
    banded = np.empty_like(keys)
    ends = _csr.distribute(keys, _LOWER + width - band_bits, band_bits, banded)
    digits = _digits(0, _HIGHER + width) + _digits(_LOWER, width - band_bits)
    bands = [slice(start, stop) for start, stop in itertools.pairwise([0, *ends.tolist()])]

    def sort_band(band: int) -> None:
        source = banded[bands[band]]
        target = keys[bands[band]]
        for shift, bits in digits:
            _csr.distribute(source, shift, bits, target)
            source, target = target, source
        if len(digits) % 2 == 0:  # the last pass wrote to `banded`
            target[:] = source

    _for_each(sort_band, len(bands), keys.size)


def neighbours(keys: Array, indptr: Array) -> Array:
    """The sorted CSR indices of the edges in sorted `keys`, in both directions.

    A row gets its lower neighbours from its start on, and its higher ones backwards from its end. Neither pass needs
    the other, so they can run at once.
    """
    width, band_bits = _widths(keys, indptr.size - 1)
    indices = np.empty(2 * keys.size, np.uint32)

    def add_lower_neighbours() -> None:
        banded = keys
        if band_bits:
            banded = np.empty_like(keys)
            _csr.distribute(keys, _HIGHER + width - band_bits, band_bits, banded)
        _csr.append_to_rows(banded, _HIGHER, _LOWER, 1, indptr[:-1].copy(), indices)

    def add_higher_neighbours() -> None:
        _csr.append_to_rows(keys, _LOWER, _HIGHER, -1, indptr[1:].copy(), indices)

    passes = add_lower_neighbours, add_higher_neighbours
    _for_each(lambda number: passes[number](), len(passes), keys.size)
    return indices


def _for_each(work: Callable[[int], None], n_items: int, n_keys: int) -> None:
    """Do the numbered items, which write to different places: on threads if the keys are many."""
    if n_keys < _FEWEST_KEYS_TO_SHARE:
        for item in range(n_items):
            work(item)
        return
    Runner().threads(_THREADS).for_each(work, n_items)


def _widths(keys: Array, n_nodes: int) -> tuple[int, int]:
    """The bits in a node's number, and how many of the leading ones choose its band."""
    width = int(n_nodes - 1).bit_length()
    return width, min((keys.size >> _BAND_BITS).bit_length(), _MOST_BAND_DIGIT, width)


def _digits(shift: int, width: int) -> list[tuple[int, int]]:
    """Cut a run of bits into the fewest digits of about equal width, lowest first."""
    count = -(-width // _MOST_DIGIT)
    cuts = [width * i // max(count, 1) for i in range(count + 1)]
    return [(shift + low, high - low) for low, high in itertools.pairwise(cuts)]
