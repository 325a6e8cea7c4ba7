"""Kernels over all pairs of observations, which hold one row of distances at a time.

Distances come from a source: coordinates with a row an axis, or a matrix. Each kernel takes the
pairs (i, j) with i from `low` to `high` and j below i.
"""

import numpy as np

from netmoments._jit import kernel, reordering_kernel
from netmoments._types import Array


@reordering_kernel
def _fill(source: Array, is_matrix: bool, i: int, centres: Array, row: Array) -> None:
    """The distances from observation i to those before it, less both ends' `centres`."""
    own = centres[i]
    if is_matrix:
        for j in range(i):
            row[j] = source[i, j] - own - centres[j]
    elif source.shape[0] == 1:
        line, here = source[0], source[0, i]
        for j in range(i):
            row[j] = abs(line[j] - here) - own - centres[j]
    else:
        row[:i] = 0.0
        for axis in range(source.shape[0]):
            line, here = source[axis], source[axis, i]
            for j in range(i):
                row[j] += (line[j] - here) ** 2
        for j in range(i):
            row[j] = np.sqrt(row[j]) - own - centres[j]


@reordering_kernel
def row_sums(source: Array, is_matrix: bool, low: int, high: int) -> Array:
    totals, row, no_centres = np.zeros(source.shape[1]), np.empty(high), np.zeros(high)
    for i in range(low, high):
        _fill(source, is_matrix, i, no_centres, row)
        total = 0.0
        for j in range(i):
            total += row[j]
            totals[j] += row[j]
        totals[i] += total
    return totals


@reordering_kernel
def products(
    x: Array,
    x_matrix: bool,
    x_centres: Array,
    y: Array,
    y_matrix: bool,
    y_centres: Array,
    form: Array,
    low: int,
    high: int,
) -> Array:
    """With a and b the centred distances, sum w = form . (ab, aa, bb), aa and bb at each observation, one after
    another. A last entry holds the sum over pairs of w^2."""
    n = x_centres.size
    w_sums, aa_sums, bb_sums, a, b = np.zeros(n), np.zeros(n), np.zeros(n), np.empty(high), np.empty(high)
    of_ab, of_aa, of_bb = form[0], form[1], form[2]
    squares = 0.0
    for i in range(low, high):
        _fill(x, x_matrix, i, x_centres, a)
        _fill(y, y_matrix, i, y_centres, b)
        total = own_squares = aa = bb = 0.0
        for j in range(i):
            w = a[j] * (of_ab * b[j] + of_aa * a[j]) + of_bb * b[j] * b[j]
            total += w
            w_sums[j] += w
            own_squares += w * w
            aa += a[j] * a[j]
            aa_sums[j] += a[j] * a[j]
            bb += b[j] * b[j]
            bb_sums[j] += b[j] * b[j]
        w_sums[i] += total
        aa_sums[i] += aa
        bb_sums[i] += bb
        squares += own_squares
    return np.concatenate((w_sums, aa_sums, bb_sums, np.full(1, squares)))


@reordering_kernel
def pair_sum(
    x: Array,
    x_matrix: bool,
    x_centres: Array,
    y: Array,
    y_matrix: bool,
    y_centres: Array,
    form: Array,
    effects: Array,
    low: int,
    high: int,
) -> Array:
    """The sum of w times the `effects` of both observations."""
    total, a, b = 0.0, np.empty(high), np.empty(high)
    of_ab, of_aa, of_bb = form[0], form[1], form[2]
    for i in range(low, high):
        _fill(x, x_matrix, i, x_centres, a)
        _fill(y, y_matrix, i, y_centres, b)
        own = 0.0
        for j in range(i):
            own += (a[j] * (of_ab * b[j] + of_aa * a[j]) + of_bb * b[j] * b[j]) * effects[j]
        total += own * effects[i]
    return np.full(1, total)


@reordering_kernel
def permuted_products(a: Array, b: Array, orders: Array) -> Array:
    """For each order, the sum over pairs of a times b with its observations in that order."""
    totals = np.zeros(orders.shape[0])
    for k in range(orders.shape[0]):
        order, total = orders[k], 0.0
        for i in range(order.size):
            ours, theirs = a[i], b[order[i]]
            for j in range(i):
                total += ours[j] * theirs[order[j]]
        totals[k] = total
    return totals


@kernel
def permuted_signs(signs: Array, block: Array, b: Array, orders: Array) -> Array:
    """For each order of the observations of b, the sign covariance's sum over the tuples in `block`."""
    totals = np.zeros(orders.shape[0])
    for k in range(orders.shape[0]):
        order, total = orders[k], 0.0
        for t in range(block.shape[1]):
            p, q, r, s = order[block[0, t]], order[block[1, t]], order[block[2, t]], order[block[3, t]]
            one, two, three = b[p, q] + b[r, s], b[p, r] + b[q, s], b[p, s] + b[q, r]
            rounding = 1e-14 * (one + two + three)
            for place, gap in enumerate((one - three, two - one, three - two)):
                total += signs[place, t] * (np.int64(gap > rounding) - np.int64(gap < -rounding))
        totals[k] = total
    return totals


@kernel
def sums_within_draws(a: Array, rows: Array, uniforms: Array) -> Array:
    """For each row of `uniforms`, draw as many of `rows` without replacement, and sum `a` over their pairs.

    Zeros draw the first of them.
    """
    sums, size = np.zeros(len(uniforms)), uniforms.shape[1]
    for draw in range(len(uniforms)):
        left, total = rows.copy(), 0.0
        for k in range(size):
            other = k + int(uniforms[draw, k] * (rows.size - k))
            left[k], left[other] = left[other], left[k]
            row, own = a[left[k]], 0.0
            for earlier in left[:k]:
                own += row[earlier]
            total += own
        sums[draw] = total
    return sums
