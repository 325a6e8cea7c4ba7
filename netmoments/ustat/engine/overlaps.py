"""The second-order part of a statistic's variance, from the sums over each pair of observations.

A pair's sum also holds the first-order effects of its two members, and the noise of sampling. Both
are taken out, with the factors that make the rest unbiased in a sample of any size.
"""

import math
from collections.abc import Sequence

from netmoments.ustat.sums import Sample


def second_order_variance(
    samples: Sequence[Sample], pair_squares: float, node_squares: Sequence[float], sampling_variance: float
) -> float:
    """`pair_squares` adds up the squared pair sums, and `node_squares` each sample's squared node sums."""
    first_order = noise = retained = n_pairs = 0.0
    for (n, r), squares in zip(samples, node_squares, strict=True):
        if r > 1 and n > max(r + 1, 3):
            pairs, outside = math.comb(r, 2), (n - r) * (n - r - 1)
            first_order += squares * (r - 1) ** 2 / (n - 2)
            noise += pairs * outside / ((n - 1) * (n - 2))
            retained += pairs * outside**2 / math.perm(n, 4)
            n_pairs += pairs
    if len(samples) == 2:
        (m, a), (n, b) = samples
        first_order += node_squares[0] * b * b / n + node_squares[1] * a * a / m
        noise += a * b * (1 - a / m) * (1 - b / n)
        retained += a * b / (samples[0].inflation * samples[1].inflation)
        n_pairs += a * b
    if not n_pairs:
        return 0.0
    return max(pair_squares - first_order - noise * sampling_variance, 0.0) * n_pairs / retained


def times_in_node_sums(samples: Sequence[Sample]) -> float:
    """How many times the jackknife counts second-order variance: 2, but for a small sample."""
    return 2.0 if len(samples) == 2 else 2 * (samples[0].size - 1) / max(samples[0].size - 2, 1)
