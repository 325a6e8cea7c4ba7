"""The kernels that sum over closed walks of five or six steps, at each node and on each edge."""

from typing import Any

import numpy as np

from netmoments._jit import borrowing_kernel, entries, kernel
from netmoments._types import Array
from netmoments.counting.exact.engine._sums import row_dot


@borrowing_kernel
def _walk(starts: Array, neighbours: Array, steps: Array, root: int, sums: Array, ends: Array, seen: Array) -> np.int64:
    """Sum over the walks from the root, with a row of `steps` for each step. An empty row stands for ones.

    The nodes at which they end go to `ends[len(steps) % 2]`, and their sums to that row of `sums`. Returns how many.
    """
    ends[0, 0] = root
    sums[0, root] = 1
    n_sources = np.uint64(1)
    for step in range(len(steps)):
        values = steps[step]
        before = sums[step % 2]
        after = sums[1 - step % 2]
        sources = ends[step % 2]
        targets = ends[1 - step % 2]
        n_targets = np.uint64(0)
        for place in range(n_sources):
            v = sources[place]
            arrived = before[v]
            before[v] = 0
            for j in entries(starts, v):
                w = neighbours[j]
                after[w] += arrived * values[j] if values.size else arrived
                targets[n_targets] = w
                n_targets += np.uint64(seen[w] == 0)
                seen[w] = 1
        for place in range(n_targets):
            seen[targets[place]] = 0
        n_sources = n_targets
    return np.int64(n_sources)


def room_for(n_nodes: int, dtype: Any) -> tuple[Array, Array, Array]:
    """The last arguments of `cycles`: the `sums` of `_walk` for each direction, its `ends` and its `seen`."""
    return np.zeros((2, 2, n_nodes), dtype), np.empty((2, n_nodes + 1), np.uint32), np.zeros(n_nodes, np.uint8)


@borrowing_kernel
def cycles(
    rows: Any,
    higher: Array,
    steps: Array,
    length: int,
    low: int,
    high: int,
    out: Array,
    sums: Array,
    ends: Array,
    seen: Array,
) -> None:
    """out(root) = the sum, over the closed walks of this length from the root, of the product of their steps.

    With F and B the sums over the walks of length // 2 steps from the root, forwards and backwards, it is

        the sum over nodes v of F(v) B(v)                  for six steps,
        the sum over edges of F(v) third(v, w) B(w)        for five.

    `steps[0]` holds the values of three steps forwards, and `steps[1]` those of three steps backwards. In a walk of
    five steps the third is the same edge both ways, and both of its directions are taken from its lower end.
    """
    starts, neighbours = rows[:2]
    walked = length // 2
    is_plain = steps.size == 0
    forward = sums[0, walked % 2]
    backward = sums[0 if is_plain else 1, walked % 2]
    for root in range(low, high):
        n_ends = 0
        for way in range(1 if is_plain else 2):
            n_ends = _walk(starts, neighbours, steps[way, :walked], root, sums[way], ends, seen)
        total = out.dtype.type(0)
        for v in ends[walked % 2, :n_ends]:
            if length % 2 == 0:
                total += forward[v] * backward[v]
                continue
            ahead = behind = out.dtype.type(0)
            if is_plain:
                for j in range(np.uint64(higher[v]), np.uint64(starts[v + 1])):
                    ahead += forward[neighbours[j]]
                behind = ahead
            else:
                for j in range(np.uint64(higher[v]), np.uint64(starts[v + 1])):
                    ahead += steps[0, 2, j] * backward[neighbours[j]]
                    behind += steps[1, 2, j] * forward[neighbours[j]]
            total += forward[v] * ahead + backward[v] * behind
        out[root] = total
        for v in ends[walked % 2, :n_ends]:
            forward[v] = backward[v] = 0


@kernel
def half_cycles(rows: Any, higher: Array, steps: Array, length: int, low: int, high: int, out: Array) -> None:
    """For the edges with v below u, out(u, v) = the sum over the walks of this length from u to v.

    All but the last two steps are walked from u, which gives F. The last two come mirrored, and are gathered:

        G(z) = the sum over the neighbours y of z of F(y) last_but_one(y, z),
        out(u, v) = the sum over the neighbours z of v of G(z) last(z, v).

    G is worked out only where it is needed, and once for each u.
    """
    starts, neighbours = rows[:2]
    n = starts.size - 1
    walked = length - 2
    sums = np.zeros((2, n), out.dtype)
    ends = np.empty((2, n + 1), np.uint32)
    seen = np.zeros(n, np.uint8)
    forward = sums[walked % 2]
    gathered = np.empty(n, out.dtype)
    gathered_for = np.zeros(n, np.uint32)  # one more than the last u
    last_but_one = steps[walked]
    last = steps[walked + 1]
    for u in range(low, high):
        if higher[u] == starts[u]:
            continue
        n_ends = _walk(starts, neighbours, steps[:walked], u, sums, ends, seen)
        for j in range(np.uint64(starts[u]), np.uint64(higher[u])):
            total = out.dtype.type(0)
            for k in entries(starts, np.int64(neighbours[j])):
                z = neighbours[k]
                if gathered_for[z] != u + 1:
                    gathered_for[z] = u + 1
                    gathered[z] = row_dot(starts, neighbours, np.int64(z), last_but_one, forward)
                total += gathered[z] * last[k] if last.size else gathered[z]
            out[j] = total
        for y in ends[walked % 2, :n_ends]:
            forward[y] = 0
