"""The complete maximum mean discrepancy (MMD), with its sums, in O(n^2) time and O(n) memory.

Pool two samples of sizes m1 and m2, and let k_ij be the kernel's similarity between observations i and j. The unbiased
squared MMD (Gretton and others, 2012) is the sum over i != j of w_ij k_ij, with the weight

    w_ij = 1 / (m1 (m1 - 1))    within the first sample,
           1 / (m2 (m2 - 1))    within the second,
           -1 / (m1 m2)         across them.

The matrix of the k_ij is made in blocks of rows, anew for each pass, unless all of it fits in one block.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from netmoments._types import Array
from netmoments.ustat.engine.conclusion import ValueSums
from netmoments.ustat.statistics import complete, moments
from netmoments.ustat.sums import Sample

_CELLS_PER_BLOCK = 1 << 21
Similarity = Callable[[slice], Array]  # the k_ij from some of the pooled observations to all


class PooledSimilarities:
    """The similarities among `n` pooled observations, of which the first `first_size` are one sample.

    `estimate` is the squared MMD. `null_variance` is its variance over all ways to split the observations, which is
    2 (sum of A_ij^2) (sum of w_ij^2) / (n (n - 3)) for the U-centred similarities A.
    """

    def __init__(self, similarity: Similarity, first_size: int, n: int) -> None:
        self._similarity = similarity
        self._n = n
        self._sizes = np.array([first_size, n - first_size])
        self._sample_of = (np.arange(n) >= first_size).astype(int)
        self._membership = np.eye(2)[self._sample_of]  # a column of indicators for each sample
        # These two have an entry for each kind of ordered pair, by the samples of its two members.
        self._pair_counts = np.outer(self._sizes, self._sizes) - np.diag(self._sizes)
        self._weights = np.array([[1, -1], [-1, 1]]) / self._pair_counts
        self._whole = next(self._computed_blocks())[1] if n * n <= _CELLS_PER_BLOCK else None

        self._row_sums = np.vstack([block @ self._membership for _, block in self._blocks()])  # towards each sample
        self._contributions = (self._row_sums * self._weights[self._sample_of]).sum(axis=1)  # of each row to the MMD
        self._row_squares = self._centred_row_squares()
        self._is_flat = not self._row_squares.any()  # then every split has an MMD of 0
        self.estimate = 0.0 if self._is_flat else float(self._contributions.sum())
        weight_squares = float((self._weights**2 * self._pair_counts).sum())
        self.null_variance = 2 * float(self._row_squares.sum()) * weight_squares / (n * (n - 3))

    def _computed_blocks(self) -> Iterator[tuple[slice, Array]]:
        height = max(_CELLS_PER_BLOCK // self._n, 1)
        for start in range(0, self._n, height):
            rows = slice(start, start + height)
            block = self._similarity(rows)
            np.fill_diagonal(block[:, start:], 0.0)
            yield rows, block

    def _blocks(self) -> Iterator[tuple[slice, Array]]:
        """Each range of rows with its similarities, in which a row's similarity to itself is 0."""
        if self._whole is None:
            return self._computed_blocks()
        return iter([(slice(0, self._n), self._whole)])

    def _centred_row_squares(self) -> Array:
        """The sum of A_ij^2 in each row.

        It is added up entry by entry, since with an outlier a difference between totals would be lost to rounding.
        """
        centres = complete.centring_terms(self._row_sums.sum(axis=1))
        squares = np.empty(self._n)
        for rows, block in self._blocks():
            centred = block - centres
            centred -= centres[rows, None]
            np.fill_diagonal(centred[:, rows.start :], 0.0)
            squares[rows] = np.einsum("ij,ij->i", centred, centred)
        return np.zeros(self._n) if complete.is_only_rounding(squares.sum(), centres) else squares

    def row_squares(self) -> list[Array]:
        """For A and for the weights w, the sum of the squares in each row."""
        of_weights = (self._weights**2 * self._pair_counts).sum(axis=1) / self._sizes
        return [self._row_squares, of_weights[self._sample_of]]

    def value_sums(self) -> ValueSums:
        """What inference about the MMD needs, in units of its standard deviation under the null.

        A row's node sum is twice its contribution, less the mean of that over its own sample.
        """
        scale = math.sqrt(self.null_variance) or 1.0
        mean_contributions = self._membership.T @ self._contributions / self._sizes
        node_sums = 2 * (self._contributions - mean_contributions[self._sample_of])
        node_sums *= 1 / scale
        second_order, pair_products = self._second_order_sums(node_sums, scale)
        # Where each sample repeats one observation, the variance is 0 but for rounding, although the MMD is not.
        variance = (float(node_sums @ node_sums) + second_order) * scale**2
        mean_similarities = self._row_sums.sum(axis=1) / self._n
        if self._is_flat or complete.is_only_rounding(variance * self._n**2, mean_similarities):
            node_sums = np.zeros(self._n)
            second_order = pair_products = 0.0
        samples = [Sample(int(size), 2) for size in self._sizes]
        return ValueSums(
            estimate=self.estimate,
            scale=scale,
            sums=complete.sums_of_pairs(samples, node_sums, pair_products, second_order),
            complete_share=1.0,
            design="complete",
            n_tuples=math.prod(math.comb(*sample) for sample in samples),
            disjoint_tuples=int(self._sizes.min()) // 2,
            null_variance=self.null_variance,
            coincidences=moments.coincidences(self.row_squares()),
        )

    def _second_order_sums(self, node_sums: Array, scale: float) -> tuple[float, float]:
        """The second-order variance 2 sum(g_ij^2), and P = sum(g_ij S_i S_j), both over i != j.

        Here g_ij is w_ij times k_ij, once that is double-centred within its own kind of pair.
        """
        row_means = self._row_sums / (self._sizes - self._membership)
        grand_means = self._membership.T @ self._row_sums / self._pair_counts
        second_order = pair_products = 0.0
        for rows, block in self._blocks():
            sample_of_row = self._sample_of[rows]
            row_effects = (row_means[rows] - grand_means[sample_of_row])[:, self._sample_of]
            residuals = block - row_effects
            residuals -= row_means[:, sample_of_row].T
            residuals *= (self._weights[sample_of_row] / scale)[:, self._sample_of]
            np.fill_diagonal(residuals[:, rows.start :], 0.0)
            second_order += 2 * float((residuals * residuals).sum())
            pair_products += float(node_sums[rows] @ residuals @ node_sums)
        return second_order, pair_products
