"""The kernel of the chain of swaps under constraints. `constrained.py` describes it, and `_swaps.py` its state.

A node's *stubs* are its places in links, and are numbered node by node. A stub stays with its node, and lies in one
slot at a time. So the slots that hold a node can be found, which the local steps need.
"""

from typing import Any, NamedTuple

import numpy as np

from netmoments._jit import borrowing_kernel, inlined
from netmoments._random import bits_at, uniform_at
from netmoments._types import Array
from netmoments.network import MUTUAL, OUT
from netmoments.nulls._swaps import MOST_EXCHANGES, exchange_several, find, key_of, remove, two_slots

_ONE = np.uint64(1)
_HALF_BITS = np.uint64(32)
_LOWER_HALF = np.uint64(0xFFFFFFFF)
_DRAWS_A_STEP = MOST_EXCHANGES + 3


class State(NamedTuple):
    """What the steps change. The first three are those of `_swaps`."""

    ends: Array
    mutual: Array
    keys: Array
    stub_in_slot: Array
    slot_of_stub: Array
    sums: Array  # by kind of link and function of its length, measured from the middle of the window

    def copy(self) -> "State":
        return State(*(array.copy() for array in self))


class Proposals(NamedTuple):
    """How a step chooses its two slots. The first three are the classes of `_swaps.two_slots`."""

    class_of: Array
    starts: Array
    slots: Array
    first_stubs: Array  # of each node, and then the number of all stubs
    near_starts: Array  # with `near`, the rows of the nodes from which a local step takes its second
    near: Array
    goes_by_partner: bool  # whether that row is the partner's, and not the first node's own
    share_of_several: float
    share_of_local: float


class Constraints(NamedTuple):
    """Each is empty where it does not apply."""

    allowed_starts: Array  # the rows of the allowed pairs, with the state that each may have at most
    allowed: Array
    allowed_states: Array
    positions: Array  # a row for each node; or else
    distances: Array  # a matrix, with `first_column` taken from the number of a column's node
    first_column: int
    scale: float  # a length d enters as u = d / (d + scale)
    coefficients: Array  # of each function, as a polynomial in u, from its highest power down
    kind_of_link: Array
    half_width: float  # of each window
    tilts: Array  # theta, as `sums`: within the windows a network has the weight exp(sum of theta * sums)


@inlined
def _is_allowed(constraints: Constraints, source: int, target: int, is_mutual: bool) -> Any:
    if not constraints.allowed_starts.size:
        return True
    low = np.int64(constraints.allowed_starts[source])
    size = np.int64(constraints.allowed_starts[source + 1]) - low
    while size > 1:  # a bisection without branches
        half = size >> 1
        low += half * (constraints.allowed[low + half] <= target)
        size -= half
    needed = MUTUAL if is_mutual else OUT
    return size > 0 and constraints.allowed[low] == target and constraints.allowed_states[low] & needed == needed


@inlined
def _length(constraints: Constraints, first: int, second: int) -> float:
    if constraints.distances.size:
        column = np.int64(max(first, second)) - constraints.first_column
        return np.float64(constraints.distances[min(first, second), column])
    square = 0.0
    for axis in range(constraints.positions.shape[1]):
        square += (constraints.positions[first, axis] - constraints.positions[second, axis]) ** 2
    return np.sqrt(square)


@inlined
def _add_link(state: State, constraints: Constraints, slot: np.uint64, sign: float, changes: Array) -> None:
    """Add to `changes` the functions of the length of this slot's link, or take them away."""
    length = _length(constraints, state.ends[slot], state.ends[slot ^ _ONE])
    u = length / (length + constraints.scale)
    kind = constraints.kind_of_link[slot >> _ONE]
    for function in range(constraints.coefficients.shape[0]):
        value = 0.0
        for power in range(constraints.coefficients.shape[1]):
            value = value * u + constraints.coefficients[function, power]
        changes[kind, function] += sign * value


@inlined
def _is_link_allowed(state: State, constraints: Constraints, slot: np.uint64) -> bool:
    return _is_allowed(constraints, state.ends[slot & ~_ONE], state.ends[slot | _ONE], state.mutual[slot >> _ONE])


@inlined
def _exchange_stubs(state: State, first: np.uint64, second: np.uint64) -> None:
    first_stub = state.stub_in_slot[first]
    second_stub = state.stub_in_slot[second]
    state.stub_in_slot[first] = second_stub
    state.stub_in_slot[second] = first_stub
    state.slot_of_stub[first_stub] = second
    state.slot_of_stub[second_stub] = first


@inlined
def _one_of(bits: np.uint64, start: int, stop: int) -> np.uint64:
    """A whole number from `start` up to `stop`, by 32 random bits."""
    return np.uint64(start) + ((bits * (np.uint64(stop) - np.uint64(start))) >> _HALF_BITS)


@inlined
def _local_partner(state: State, proposals: Proposals, first: np.uint64, bits: np.uint64, uniform: float) -> np.uint64:
    """The second slot of a local step; or the first itself, if the step is refused.

    The first slot holds u. A node w is drawn from a row of `near` that has a[u] nodes, and then one of its d[w] stubs.
    The step back draws u from a row of a[w] nodes, and one of its d[u] stubs. So Metropolis and Hastings's rule keeps
    the step with the chance a[u] d[w] / (a[w] d[u]). If the row is the partner's, it is the same row both ways.
    """
    u = state.ends[first]
    row = state.ends[first ^ _ONE] if proposals.goes_by_partner else u
    start, stop = proposals.near_starts[row], proposals.near_starts[row + 1]
    if start == stop:
        return first
    w = proposals.near[_one_of(bits >> _HALF_BITS, start, stop)]
    forwards = float(proposals.first_stubs[w + 1] - proposals.first_stubs[w])
    backwards = float(proposals.first_stubs[u + 1] - proposals.first_stubs[u])
    if not proposals.goes_by_partner:
        forwards *= stop - start
        backwards *= proposals.near_starts[w + 1] - proposals.near_starts[w]
    if uniform * backwards >= forwards:
        return first
    stub = _one_of(bits & _LOWER_HALF, proposals.first_stubs[w], proposals.first_stubs[w + 1])
    second = np.uint64(state.slot_of_stub[stub])
    if proposals.class_of.size and proposals.class_of[first] != proposals.class_of[second]:
        return first
    return second


@inlined
def _exchange_one(
    state: State, constraints: Constraints, first: np.uint64, second: np.uint64, changes: Array, uniform: float
) -> None:
    """Exchange the nodes of two slots, unless that breaks a constraint or makes a loop or a repeat."""
    ends = state.ends
    first_node = ends[first]
    second_node = ends[second]
    if (first_node == second_node) | (ends[first ^ _ONE] == second_node) | (ends[second ^ _ONE] == first_node):
        return
    old_first_key = key_of(ends, state.mutual, first)
    old_second_key = key_of(ends, state.mutual, second)
    ends[first] = second_node
    ends[second] = first_node
    new_first_key = key_of(ends, state.mutual, first)
    new_second_key = key_of(ends, state.mutual, second)
    place = find(state.keys, new_first_key)
    fits = (
        not state.keys[place]
        and _is_link_allowed(state, constraints, second)
        and not state.keys[find(state.keys, new_second_key)]
        and _is_link_allowed(state, constraints, first)
    )
    if fits and changes.size:
        _add_link(state, constraints, first, 1.0, changes)
        _add_link(state, constraints, second, 1.0, changes)
    ends[first] = first_node
    ends[second] = second_node
    if fits and changes.size:
        _add_link(state, constraints, first, -1.0, changes)
        _add_link(state, constraints, second, -1.0, changes)
        fits = _settle(state.sums, constraints, changes, True, uniform)
    if fits:
        ends[first] = second_node
        ends[second] = first_node
        state.keys[place] = new_first_key
        state.keys[find(state.keys, new_second_key)] = new_second_key
        remove(state.keys, old_first_key)
        remove(state.keys, old_second_key)
        _exchange_stubs(state, first, second)


@inlined
def _settle(sums: Array, constraints: Constraints, changes: Array, fits: bool, uniform: float) -> bool:
    """Apply the changes if the step `fits` otherwise, they keep to the windows, and Metropolis's rule accepts them.

    They are cleared in any case.
    """
    log_ratio = 0.0
    for kind in range(sums.shape[0]):
        for function in range(sums.shape[1]):
            fits &= abs(sums[kind, function] + changes[kind, function]) <= constraints.half_width
            log_ratio += constraints.tilts[kind, function] * changes[kind, function]
    fits = fits and (log_ratio >= 0 or uniform < np.exp(log_ratio))
    for kind in range(sums.shape[0]):
        for function in range(sums.shape[1]):
            sums[kind, function] += fits * changes[kind, function]
            changes[kind, function] = 0.0
    return fits


@borrowing_kernel
def _exchange_several(
    state: State, constraints: Constraints, n_exchanges: int, scratch: Array, changes: Array, uniform: float
) -> None:
    """Make the exchanges in `scratch[0]` all or not at all. Only their outcome has to meet the constraints."""
    chosen = scratch[0]
    touched = scratch[1]
    n_touched = exchange_several(state.ends, state.mutual, state.keys, chosen, n_exchanges, touched)
    if not n_touched:
        return
    fits = True
    for place in range(n_touched):
        fits &= _is_link_allowed(state, constraints, touched[place])
        if changes.size:
            _add_link(state, constraints, touched[place], 1.0, changes)

    # The same exchanges in the opposite order bring the old links back, whose lengths are needed too.
    undoing = scratch[2]
    for place in range(2 * n_exchanges):
        undoing[place] = chosen[2 * n_exchanges - 1 - place]
    exchange_several(state.ends, state.mutual, state.keys, undoing, n_exchanges, touched)
    if changes.size:
        for place in range(n_touched):
            _add_link(state, constraints, touched[place], -1.0, changes)
    if _settle(state.sums, constraints, changes, fits, uniform):
        exchange_several(state.ends, state.mutual, state.keys, chosen, n_exchanges, touched)
        for place in range(0, 2 * n_exchanges, 2):
            _exchange_stubs(state, chosen[place], chosen[place + 1])


@borrowing_kernel
def run(
    state: State,
    proposals: Proposals,
    constraints: Constraints,
    stream: np.uint64,
    start: int,
    stop: int,
    scratch: Array,
    changes: Array,
) -> None:
    """Take the steps from `start` to `stop`. `scratch` has three rows of 2 * MOST_EXCHANGES, and `changes` holds 0.

    A step is of one of three sorts, each of which is reversible for the uniform or the tilted law. It makes several
    exchanges, or one between any two slots of a class, or one *local* exchange, which is likelier to be allowed.
    """
    n_slots = state.ends.size
    classes = proposals.class_of, proposals.starts, proposals.slots
    for step in range(start, stop):
        first_draw = step * _DRAWS_A_STEP  # each step has its own stretch of the stream
        uniform = uniform_at(stream, first_draw)
        for_the_tilt = uniform_at(stream, first_draw + _DRAWS_A_STEP - 1)
        if uniform < proposals.share_of_several:
            # Half of these steps make two exchanges, a quarter three, and so on.
            n_exchanges = min(2 + int(np.log2(proposals.share_of_several / (uniform + 1e-300))), MOST_EXCHANGES)
            for exchange in range(n_exchanges):
                first, second = two_slots(n_slots, *classes, bits_at(stream, first_draw + 1 + exchange))
                scratch[0, 2 * exchange] = first
                scratch[0, 2 * exchange + 1] = second
            _exchange_several(state, constraints, n_exchanges, scratch, changes, for_the_tilt)
            continue
        bits = bits_at(stream, first_draw + 1)
        if uniform < 1 - proposals.share_of_local:
            first, second = two_slots(n_slots, *classes, bits)
        else:
            first = _one_of(bits >> _HALF_BITS, 0, n_slots)
            chance = np.int64(bits & _LOWER_HALF) * 2.0**-32
            second = _local_partner(state, proposals, first, bits_at(stream, first_draw + 2), chance)
        if first != second:
            _exchange_one(state, constraints, first, second, changes, for_the_tilt)
