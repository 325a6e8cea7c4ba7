"""Exact sampling of independent edges in time O(n + m), cell by cell of the unit square."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy.sparse

from graphons.contraction import Array

_CHUNK = 1 << 16
_MOST_PROPOSALS = 2e9


def sample_edges(
    cells: Array,
    n_cells: int,
    bounds: tuple[Array, Array, Array],
    rng: np.random.Generator,
    thinning: tuple[Array, Callable[[Array, Array, Array], Array]] | None = None,
) -> scipy.sparse.csr_array:
    """Link nodes, of which node i lies in `cells[i]`.

    `bounds` lists cells a <= b and their edge probability q. With `thinning`, a pair of positions
    and a function of (x, y, q), q is only a ceiling and the function gives the probability.

    A pair is linked with probability p if it gets at least one point of a Poisson process of rate
    -log(1 - p). So points are thrown at the ceiling's rate, thinned, and merged. Where q is above
    one half it is cheaper to try every pair.
    """
    order = np.argsort(cells.astype(np.min_scalar_type(n_cells)), kind="stable").astype(np.uint32)
    sizes = np.bincount(cells, minlength=n_cells)
    starts = np.cumsum(sizes) - sizes
    a, b, q = bounds
    area, crowded = sizes[a] * sizes[b], q > 0.5
    rate = -np.log1p(-np.where(crowded, 0.0, q))
    expected = area * rate * np.where(a == b, 0.5, 1.0)
    if expected.sum() + area[crowded].sum() > _MOST_PROPOSALS:
        raise ValueError(f"the network would have some {float((area * q).sum()):.0e} edges; lower n or rho")
    placed = None if thinning is None else thinning[0][order]
    keys = []
    for exhaustive, counts in ((False, rng.poisson(expected)), (True, area * crowded)):
        for pair, index in _chunks(counts):
            rows, columns = sizes[a[pair]], sizes[b[pair]]
            if exhaustive:
                u, v = np.divmod(index, columns)
            else:
                u, v = ((rng.random(index.size) * side).astype(np.int64) for side in (rows, columns))
            u, v = u + starts[a[pair]], v + starts[b[pair]]
            keep = u < v if exhaustive else u != v
            u, v, pair = u[keep], v[keep], pair[keep] if pair.size > 1 else pair
            if exhaustive or thinning:
                p = q[pair] if thinning is None or placed is None else thinning[1](placed[u], placed[v], q[pair])
                keep = rng.random(u.size) < (p if exhaustive else -np.log1p(-p) / rate[pair])
                u, v = u[keep], v[keep]
            u, v = order[u].astype(np.int64), order[v].astype(np.int64)
            keys += [u << 32 | v, v << 32 | u]
    return _matrix(keys, cells.size)


def _chunks(counts: Array) -> Iterator[tuple[Array, Array]]:
    """Number `counts[k]` points for each k. Yield their k, just once if all share it, and their numbers."""
    ends = np.cumsum(counts)
    for start in range(0, int(ends[-1]) if ends.size else 0, _CHUNK):
        stop = min(start + _CHUNK, int(ends[-1]))
        first, last = np.searchsorted(ends, [start, stop - 1], side="right")
        owner = np.arange(first, last + 1)
        if last > first:
            owner = np.repeat(owner, np.diff(np.minimum(ends[owner], stop), prepend=start))
        yield owner, np.arange(start, stop) - (ends[owner] - counts[owner])


def _matrix(parts: list[Array], n: int) -> scipy.sparse.csr_array:
    keys = np.concatenate([np.empty(0, np.int64), *parts])
    parts.clear()
    keys.sort()
    fresh = np.ones(keys.size, bool)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    keys = keys[fresh]
    index_type = np.int32 if keys.size < 2**31 else np.int64
    indptr = np.searchsorted(keys, np.arange(n + 1, dtype=np.int64) << 32).astype(index_type)
    keys &= 0xFFFFFFFF
    indices = keys.astype(index_type)
    keys[:] = 1  # int64 entries, so that users' matrix products do not overflow
    return scipy.sparse.csr_array((keys, indices, indptr), shape=(n, n))
