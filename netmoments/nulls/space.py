"""Where the nodes lie, and what a null keeps of the lengths of the edges.

Suppose that the log odds of an edge are a term for each of its ends, plus sum(theta[k] f[k](length)). Given the degrees
and the sums S[k] of f[k] over the edges, all networks are then equally likely, whatever theta is. So a null that keeps
those sums needs no fitted curve, and holds for every decay that the functions can follow.

The f[k] are polynomials in u = d / (d + c), for the length d and a scale c of twice the median length. So they bend
where most edges lie, however long a few others are. They are orthonormal over the observed edges. Hardly any swap keeps
a sum exactly, so each stays in a narrow *window*, which is placed at random around the observed value. One edge adds
about 1 to a sum, and chance would move it by about the root of the number of edges.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netmoments._types import Array

HALF_WIDTH = 6.0
N_FUNCTIONS = 6
_MEDIANS_A_SCALE = 2.0
_NEIGHBOURS_A_DEGREE = 1.0  # how many nearby nodes a local step draws from, over the mean degree
_FEWEST_NEIGHBOURS = 6
_DEPENDENT = 1e-7  # a power that keeps less than this share of its size, given the lower ones, adds nothing


class Space(NamedTuple):
    """Either the `positions` or the `distances` are given, in a unit that makes the longest about 1."""

    positions: Array  # by node and axis
    distances: Array  # by row and column of the network's matrix
    first_column: int = 0  # the number of the first column's node, if the network is two-mode
    warnings: Sequence[str] = ()

    def lengths(self, sources: Array, targets: Array) -> Array:
        if not self.distances.size:
            return np.linalg.norm(self.positions[sources] - self.positions[targets], axis=1)
        columns = np.maximum(sources, targets).astype(np.int64) - self.first_column
        return self.distances[np.minimum(sources, targets), columns].astype(float)

    def order_of_lengths(self, sources: Array, targets: Array, rng: np.random.Generator) -> Array:
        """The edges from the shortest to the longest. Those of one length come in a random order."""
        return np.lexsort((rng.random(sources.size), self.lengths(sources, targets)))

    def neighbours(self, degrees: Array) -> tuple[Array, Array]:
        """The rows of a symmetric relation, which joins each node that has edges to the nearest such on its side."""
        import scipy.sparse

        n_nearest = max(
            round(_NEIGHBOURS_A_DEGREE * degrees.sum() / max(np.count_nonzero(degrees), 1)), _FEWEST_NEIGHBOURS
        )
        pairs = [np.zeros((2, 0), np.int64)]
        linked = np.flatnonzero(degrees)
        for side in np.split(linked, [np.searchsorted(linked, self.first_column)]):
            if side.size > 1:
                nearest = side[self._nearest(side, min(n_nearest + 1, side.size))]
                pairs.append(np.array([np.repeat(side, nearest.shape[1]), nearest.ravel()]))
        rows, columns = np.hstack(pairs)
        is_other = rows != columns
        one_way = scipy.sparse.csr_array((is_other.astype(float), (rows, columns)), shape=(degrees.size,) * 2)
        both_ways = one_way + one_way.T
        both_ways.eliminate_zeros()
        both_ways.sort_indices()
        return both_ways.indptr, both_ways.indices

    def _nearest(self, side: Array, count: int) -> Array:
        """For each of these nodes, the places among them of its nearest, itself included."""
        from scipy.spatial import KDTree

        if not self.distances.size:
            return KDTree(self.positions[side]).query(self.positions[side], count)[1]
        if not self.first_column:
            between = self.distances[np.ix_(side, side)]
        else:  # two nodes of one side are near if their distances to the other side are alike
            is_of_rows = side[0] < self.first_column
            profiles = self.distances[side] if is_of_rows else self.distances[:, side - self.first_column].T
            between = np.square(profiles).sum(axis=1) - 2 * profiles @ profiles.T
        return np.argpartition(between, count - 1, axis=1)[:, :count]


NOWHERE = Space(np.zeros((0, 0)), np.zeros((0, 0), np.float32))


def functions_of(lengths: Array) -> tuple[float, Array]:
    """The scale c, and the coefficients of each f[k] from the highest power of u down. Its mean square is 1.

    With k different lengths there are only k - 1 such functions. With a single length, the length itself is kept.
    """
    scale = _MEDIANS_A_SCALE * float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
    u = lengths / (lengths + scale)
    spread = u.std()
    if spread <= _DEPENDENT * u.max():
        return scale, np.array([[HALF_WIDTH / _DEPENDENT, 0.0]])
    standardised = np.polynomial.Polynomial([-u.mean() / spread, 1 / spread])
    functions = [standardised**0]
    for _ in range(N_FUNCTIONS):  # Gram and Schmidt's method
        candidate = functions[-1] * standardised
        size = np.sqrt(np.mean(candidate(u) ** 2))
        for earlier in functions:
            candidate = candidate - earlier * np.mean(candidate(u) * earlier(u))
        # If nothing is left, the function is 0 at the observed lengths. Scaled up, it keeps all other lengths out.
        left = np.sqrt(np.mean(candidate(u) ** 2))
        functions.append(candidate / max(left, _DEPENDENT * size))
        if left <= _DEPENDENT * size:
            break
    n_powers = len(functions)
    return scale, np.array(
        [np.pad(function.coef, (0, n_powers - function.coef.size))[::-1] for function in functions[1:]]
    )
