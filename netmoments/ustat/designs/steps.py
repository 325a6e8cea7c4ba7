"""Chooses the steps of the deterministic design."""

import functools
import itertools
import math

import numpy as np

from netmoments._types import Array


@functools.lru_cache(maxsize=32)
def choose_offsets(n: int, degree: int, rounds: int) -> tuple[Array, int]:
    """Pick steps d whose differences (2^a - 2^b) d collide as little as possible modulo ±n.

    Returns the offsets, a column a step, and the number of ordered collisions.
    """
    pattern = np.array([(pow(2, k, n) - 1) % n for k in range(degree)])
    gaps = np.array([a - b for a, b in itertools.combinations(pattern, 2)], np.int64)
    used, clashes = np.zeros(n // 2 + 1, np.int64), 0
    chosen: list[int] = []
    # With d and n - d the tuples are mirror images, which for pairs are the same tuples.
    waiting = list(range(1, (n + 1) // 2 if degree == 2 else n))
    tolerance = 0
    while waiting and len(chosen) < rounds:
        deferred, least = [], math.inf
        for step in waiting:
            classes = np.minimum(gaps * step % n, -gaps * step % n)
            if not classes.all():
                continue  # the tuple would repeat an index
            classes, counts = np.unique(classes, return_counts=True)
            counts = np.where(2 * classes == n, 2 * counts, counts)
            cost = int((counts * (2 * used[classes] + counts - 1)).sum())
            if cost > tolerance:
                deferred.append(step)
                least = min(least, cost)
                continue
            used[classes] += counts
            clashes += cost
            chosen.append(step)
            if len(chosen) == rounds:
                break
        waiting, tolerance = deferred, int(1.2 * least) if deferred else 0
    if len(chosen) < rounds:
        raise ValueError(
            f"the deterministic design has only {n * len(chosen):,} tuples of degree {degree} at n = {n}, "
            f"not {n * rounds:,}; lower alpha or use design='random'"
        )
    return np.outer(pattern, chosen) % n, clashes
