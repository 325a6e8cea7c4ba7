"""The kernels of a reversible chain that keeps each node's out, in and mutual degrees.

Link e joins `ends[2e]` to `ends[2e + 1]`, one way unless `mutual[e]`. Each place in `ends` is a slot,
and only slots of one class exchange their nodes. `keys` is a hash table of the linked pairs, with
linear probing. A key holds the two nodes above the pair's state, and 0 marks an empty place.
"""

import numpy as np

from netmoments._jit import borrowing_kernel
from netmoments._random import bits_at, uniform_at
from netmoments._types import Array
from netmoments.network import IN, MUTUAL, OUT

MOST_EXCHANGES = 12  # in one step
_ONE, _STATE_BITS, _HALF, _LOW = np.uint64(1), np.uint64(2), np.uint64(32), np.uint64(0xFFFFFFFF)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@borrowing_kernel
def _key(ends: Array, mutual: Array, slot: np.uint64) -> np.uint64:
    """The key of the link that a slot belongs to."""
    source, target = np.uint64(ends[slot & ~_ONE]), np.uint64(ends[slot | _ONE])
    state = MUTUAL if mutual[slot >> _ONE] else OUT if source < target else IN
    return min(source, target) << _HALF | max(source, target) << _STATE_BITS | np.uint64(state)


@borrowing_kernel
def _home(keys: Array, key: np.uint64) -> np.uint64:
    return (key >> _STATE_BITS) * _MIXER >> _HALF & np.uint64(keys.size - 1)


@borrowing_kernel
def _find(keys: Array, key: np.uint64) -> np.uint64:
    """The place of the key's pair, or the empty place where it would go."""
    place = _home(keys, key)
    while ((keys[place] ^ key) >> _STATE_BITS != 0) & (keys[place] != 0):
        place = place + _ONE & np.uint64(keys.size - 1)
    return place


@borrowing_kernel
def _remove(keys: Array, key: np.uint64) -> None:
    """Close the gap with later keys that would otherwise be lost."""
    gap, last = _find(keys, key), np.uint64(keys.size - 1)
    place = gap + _ONE & last
    while keys[place]:
        if place - _home(keys, keys[place]) & last >= place - gap & last:
            keys[gap], gap = keys[place], place
        place = place + _ONE & last
    keys[gap] = 0


@borrowing_kernel
def enter(ends: Array, mutual: Array, keys: Array, slots: Array, n: int) -> int:
    """Enter the links of the first n slots, up to one that is a loop or a repeat. Return how many were entered."""
    for k in range(n):
        slot = np.uint64(slots[k])
        key = _key(ends, mutual, slot)
        place = _find(keys, key)
        if keys[place] or ends[slot] == ends[slot ^ _ONE]:
            return k
        keys[place] = key
    return n


@borrowing_kernel
def _two_slots(
    n_slots: int, class_of: Array, starts: Array, slots: Array, bits: np.uint64
) -> tuple[np.uint64, np.uint64]:
    """Any slot, and one of its class, which is `slots[starts[c] : starts[c + 1]]`."""
    first = (bits >> _HALF) * np.uint64(n_slots) >> _HALF
    own = class_of[first] if class_of.size else 0
    second = np.uint64(starts[own]) + ((bits & _LOW) * np.uint64(starts[own + 1] - starts[own]) >> _HALF)
    return first, np.uint64(slots[second]) if class_of.size else second


@borrowing_kernel
def _exchange_several(ends: Array, mutual: Array, keys: Array, chosen: Array, n: int, links: Array) -> None:
    """Make the exchanges of the first n pairs of slots in turn, and undo them all unless the end is a simple graph."""
    n_links = 0
    for k in range(2 * n):
        is_new = True
        for j in range(n_links):
            is_new &= links[j] >> _ONE != chosen[k] >> _ONE
        if is_new:
            _remove(keys, _key(ends, mutual, chosen[k]))
            links[n_links] = chosen[k]
            n_links += 1
    for k in range(0, 2 * n, 2):
        ends[chosen[k]], ends[chosen[k + 1]] = ends[chosen[k + 1]], ends[chosen[k]]
    entered = enter(ends, mutual, keys, links, n_links)
    if entered < n_links:
        for k in range(entered):
            _remove(keys, _key(ends, mutual, links[k]))
        for k in range(2 * n - 2, -1, -2):
            ends[chosen[k]], ends[chosen[k + 1]] = ends[chosen[k + 1]], ends[chosen[k]]
        enter(ends, mutual, keys, links, n_links)


@borrowing_kernel
def run(
    ends: Array,
    mutual: Array,
    keys: Array,
    class_of: Array,
    starts: Array,
    slots: Array,
    share_of_several: float,
    stream: np.uint64,
    start: int,
    stop: int,
    room: Array,
) -> None:
    """Take steps `start` to `stop`. `room` has two rows of 2 * MOST_EXCHANGES.

    A step exchanges the nodes of two slots, unless that makes a loop or a repeat. A share of the steps
    make several exchanges at once, which can reverse a cycle. The same draws, backwards, undo any step.
    """
    for step in range(start, stop):
        first_draw = step * (MOST_EXCHANGES + 1)
        chance = uniform_at(stream, first_draw) if share_of_several else 1.0
        if chance < share_of_several:
            n = min(2 + int(np.log2(share_of_several / (chance + 1e-300))), MOST_EXCHANGES)
            for k in range(n):
                bits = bits_at(stream, first_draw + 1 + k)
                room[0, 2 * k], room[0, 2 * k + 1] = _two_slots(ends.size, class_of, starts, slots, bits)
            _exchange_several(ends, mutual, keys, room[0], n, room[1])
            continue
        first, second = _two_slots(ends.size, class_of, starts, slots, bits_at(stream, first_draw + 1))
        b, d = ends[first], ends[second]
        if (ends[first ^ _ONE] == d) | (ends[second ^ _ONE] == b):
            continue
        old_first, old_second = _key(ends, mutual, first), _key(ends, mutual, second)
        ends[first], ends[second] = d, b
        new_first, new_second = _key(ends, mutual, first), _key(ends, mutual, second)
        place = _find(keys, new_first)
        if keys[place] | keys[_find(keys, new_second)]:
            ends[first], ends[second] = b, d
            continue
        keys[place] = new_first
        keys[_find(keys, new_second)] = new_second
        _remove(keys, old_first)
        _remove(keys, old_second)


@borrowing_kernel
def shared_links(others: Array, mutual: Array, keys: Array) -> int:
    """How many links of another state of the chain are in this one's table."""
    shared = 0
    for link in range(mutual.size):
        key = _key(others, mutual, np.uint64(2 * link))
        shared += keys[_find(keys, key)] == key
    return shared
