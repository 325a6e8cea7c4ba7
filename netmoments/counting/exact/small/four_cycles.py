"""The number of four-cycles alone. Without the counts at each node it takes a fraction of the engine's time."""

import numpy as np

from netmoments._jit import borrowing_kernel, entries, kernel, popcount
from netmoments._types import Array
from netmoments.counting.exact import _triangles
from netmoments.counting.exact.ranked import RankedGraph
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif
from netmoments.network import Network, storage_of

FOUR_CYCLES = frozenset({Motif("four_cycle"), Motif("butterfly")})
_WORD = 64
_WORDS_A_WEDGE = 2  # so many words of two bit sets are met in the time of one step along the rows


def count_four_cycles(network: Network) -> int:
    """Two nodes with c common neighbours are opposite corners of c (c - 1) / 2 cycles."""
    cycles = _by_bit_sets_if_dense(*storage_of(network).rows)
    if cycles >= 0:
        return int(cycles)
    ranked = RankedGraph(network, Runner(1))
    return int(_by_wedges(ranked.starts, ranked.neighbours, np.zeros(network.n_nodes, np.int64)))


@kernel
def _by_bit_sets_if_dense(indptr: Array, indices: Array) -> int:
    """The cycles; or -1 if walking along the wedges would be quicker."""
    n = indptr.size - 1
    words = -(-n // _WORD)
    squared_degrees = 0.0
    for u in range(n):
        squared_degrees += float(indptr[u + 1] - indptr[u]) ** 2
    if float(n) * n * words >= _WORDS_A_WEDGE * squared_degrees:
        return -1
    bits = np.zeros((n, words), np.uint64)
    _triangles.fill_bit_rows(indptr, indices, np.arange(n), bits)
    return _by_bit_sets(bits) // 2


@borrowing_kernel
def _by_bit_sets(bits: Array) -> int:
    """Twice the cycles: the sum of C(c, 2) over all pairs of nodes meets each at both of its diagonals."""
    total = 0
    for u in range(bits.shape[0]):
        for v in range(u):
            common = 0
            for word in range(bits.shape[1]):
                common += popcount(bits[u, word] & bits[v, word])
            total += common * (common - 1) // 2
    return total


@borrowing_kernel
def _by_wedges(starts: Array, neighbours: Array, wedges: Array) -> int:
    """The cycles, each from its node of highest rank, the *top*.

    A *wedge* is a path of two edges from the top through lower nodes. Each makes a cycle with every earlier wedge to
    the same opposite corner. `wedges` holds the top's number above each count, so that counts never need clearing.
    """
    total = 0
    for top in range(starts.size - 1):
        mark = np.int64(top) << 32
        for j in entries(starts, top):
            if neighbours[j] > top:
                break
            for k in entries(starts, np.int64(neighbours[j])):
                opposite = neighbours[k]
                if opposite >= top:
                    break
                earlier = max(wedges[opposite] - mark, 0)
                wedges[opposite] = mark + earlier + 1
                total += earlier
    return total
