"""The kernels of a reversible chain that keeps each node's out, in and mutual degrees. `degrees.py` describes it.

The state of the chain is three arrays:

    ends     The node in each slot. Link e has the slots 2e and 2e + 1, so `slot ^ 1` is a slot's partner.
    mutual   For each link, whether it goes both ways. If not, it goes from its first slot to its second.
    keys     A hash table of the linked pairs, with linear probing. Its size is a power of two, and 0 marks an empty
             place. A key holds the lower node from bit 32 up, the higher node from bit 2 up, and the pair's state in
             the lowest two bits.

Constants are unsigned, because numba makes a float of a sum of signed and unsigned 64-bit numbers.
"""

import numpy as np

from netmoments._jit import borrowing_kernel
from netmoments._random import bits_at, uniform_at
from netmoments._types import Array
from netmoments.network import IN, MUTUAL, OUT

MOST_EXCHANGES = 12  # in one step
_ONE = np.uint64(1)
_STATE_BITS = np.uint64(2)
_HALF_BITS = np.uint64(32)
_LOWER_HALF = np.uint64(0xFFFFFFFF)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, for Fibonacci hashing


@borrowing_kernel
def key_of(ends: Array, mutual: Array, slot: np.uint64) -> np.uint64:
    """The key of the link that a slot belongs to."""
    source = np.uint64(ends[slot & ~_ONE])
    target = np.uint64(ends[slot | _ONE])
    one_way_state = OUT if source < target else IN  # as the lower node sees it
    state = MUTUAL if mutual[slot >> _ONE] else one_way_state
    return min(source, target) << _HALF_BITS | max(source, target) << _STATE_BITS | np.uint64(state)


@borrowing_kernel
def _home(keys: Array, key: np.uint64) -> np.uint64:
    """The place at which the search for a key begins. It depends on the pair, and not on its state."""
    return (((key >> _STATE_BITS) * _GOLDEN) >> _HALF_BITS) & np.uint64(keys.size - 1)


@borrowing_kernel
def find(keys: Array, key: np.uint64) -> np.uint64:
    """The place of the key's pair, in whatever state, or the empty place where it would go."""
    place = _home(keys, key)
    while ((keys[place] ^ key) >> _STATE_BITS != 0) & (keys[place] != 0):
        place = (place + _ONE) & np.uint64(keys.size - 1)
    return place


@borrowing_kernel
def remove(keys: Array, key: np.uint64) -> None:
    """Take a key out of the table.

    A search stops at an empty place. So a later key whose search passes the gap is moved into it, and leaves a gap
    in turn (backward-shift deletion).
    """
    mask = np.uint64(keys.size - 1)
    gap = find(keys, key)
    place = (gap + _ONE) & mask
    while keys[place]:
        distance_from_home = (place - _home(keys, keys[place])) & mask
        if distance_from_home >= (place - gap) & mask:
            keys[gap] = keys[place]
            gap = place
        place = (place + _ONE) & mask
    keys[gap] = 0


@borrowing_kernel
def enter(ends: Array, mutual: Array, keys: Array, slots: Array, n_slots: int) -> int:
    """Enter the links of the first `n_slots` slots, up to one that is a loop or a repeat. Return how many went in."""
    for n_entered in range(n_slots):
        slot = np.uint64(slots[n_entered])
        key = key_of(ends, mutual, slot)
        place = find(keys, key)
        if keys[place] or ends[slot] == ends[slot ^ _ONE]:
            return n_entered
        keys[place] = key
    return n_slots


@borrowing_kernel
def two_slots(
    n_slots: int, class_of: Array, starts: Array, slots: Array, bits: np.uint64
) -> tuple[np.uint64, np.uint64]:
    """A random slot, and a random one of its class c, whose slots are `slots[starts[c] : starts[c + 1]]`.

    Each half of the random `bits` is a fraction of 2^32 that makes one choice. An empty `class_of` means one class.
    """
    first = ((bits >> _HALF_BITS) * np.uint64(n_slots)) >> _HALF_BITS
    slot_class = class_of[first] if class_of.size else 0
    class_size = np.uint64(starts[slot_class + 1] - starts[slot_class])
    place = np.uint64(starts[slot_class]) + (((bits & _LOWER_HALF) * class_size) >> _HALF_BITS)
    second = np.uint64(slots[place]) if class_of.size else place
    return first, second


@borrowing_kernel
def exchange_several(ends: Array, mutual: Array, keys: Array, chosen: Array, n_exchanges: int, touched: Array) -> int:
    """Exchange the nodes of each two `chosen` slots in turn, and undo it all unless the result is a simple graph.

    `touched` is scratch space, for one slot of each link that takes part. Return their number, or 0 if it was undone.
    """
    n_touched = 0
    for place in range(2 * n_exchanges):
        is_new = True
        for earlier in range(n_touched):
            is_new &= touched[earlier] >> _ONE != chosen[place] >> _ONE
        if is_new:
            remove(keys, key_of(ends, mutual, chosen[place]))
            touched[n_touched] = chosen[place]
            n_touched += 1

    for place in range(0, 2 * n_exchanges, 2):
        ends[chosen[place]], ends[chosen[place + 1]] = ends[chosen[place + 1]], ends[chosen[place]]

    n_entered = enter(ends, mutual, keys, touched, n_touched)
    if n_entered < n_touched:
        for place in range(n_entered):
            remove(keys, key_of(ends, mutual, touched[place]))
        for place in range(2 * n_exchanges - 2, -1, -2):
            ends[chosen[place]], ends[chosen[place + 1]] = ends[chosen[place + 1]], ends[chosen[place]]
        enter(ends, mutual, keys, touched, n_touched)
        return 0
    return n_touched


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
    scratch: Array,
) -> None:
    """Take the steps from `start` to `stop`. `scratch` has two rows of 2 * MOST_EXCHANGES.

    A step exchanges the nodes of two slots, unless that makes a loop or a repeat. A share of the steps make several
    exchanges at once, which can reverse a cycle. The same exchanges in the opposite order undo a step, and are just as
    likely to be drawn. So the chain is reversible, and its stationary law is uniform.
    """
    for step in range(start, stop):
        first_draw = step * (MOST_EXCHANGES + 1)  # each step has its own stretch of the stream
        uniform = uniform_at(stream, first_draw) if share_of_several else 1.0
        if uniform < share_of_several:
            # Half of these steps make two exchanges, a quarter three, and so on.
            n_exchanges = min(2 + int(np.log2(share_of_several / (uniform + 1e-300))), MOST_EXCHANGES)
            for exchange in range(n_exchanges):
                bits = bits_at(stream, first_draw + 1 + exchange)
                first, second = two_slots(ends.size, class_of, starts, slots, bits)
                scratch[0, 2 * exchange] = first
                scratch[0, 2 * exchange + 1] = second
            exchange_several(ends, mutual, keys, scratch[0], n_exchanges, scratch[1])
            continue

        first, second = two_slots(ends.size, class_of, starts, slots, bits_at(stream, first_draw + 1))
        first_node = ends[first]
        second_node = ends[second]
        if (ends[first ^ _ONE] == second_node) | (ends[second ^ _ONE] == first_node):  # a loop
            continue
        old_first_key = key_of(ends, mutual, first)
        old_second_key = key_of(ends, mutual, second)
        ends[first] = second_node
        ends[second] = first_node
        new_first_key = key_of(ends, mutual, first)
        new_second_key = key_of(ends, mutual, second)
        place = find(keys, new_first_key)
        if keys[place] | keys[find(keys, new_second_key)]:  # a repeat
            ends[first] = first_node
            ends[second] = second_node
            continue
        keys[place] = new_first_key
        keys[find(keys, new_second_key)] = new_second_key  # found anew, as the first key may have taken its place
        remove(keys, old_first_key)
        remove(keys, old_second_key)


@borrowing_kernel
def shared_links(other_ends: Array, mutual: Array, keys: Array) -> int:
    """How many links of another state of the chain are in this one's table, with the same direction."""
    n_shared = 0
    for link in range(mutual.size):
        key = key_of(other_ends, mutual, np.uint64(2 * link))
        n_shared += keys[find(keys, key)] == key
    return n_shared
