"""Evaluates a program on a graph. A value is an array, or None for all ones."""

import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.engine import _cliques, _cycles, _sums, costs
from netmoments.counting.exact.engine.formulas import DESTINATIONS_ON_EDGES, PASSES_ON_EDGES, Op, Source
from netmoments.counting.exact.engine.program import Batch, Program, Step
from netmoments.counting.exact.engine.rows import Lift, Rows
from netmoments.counting.exact.work import add_up, split_work, within_memory
from netmoments.execution.runner import Runner

Value: TypeAlias = Array | None
Supply: TypeAlias = Callable[[Source, Any], Array]  # gives the inputs
_EDGES_A_LIFT = 1 << 16  # so many stay in the cache
_WORTH_SHARING = 1e6  # nanoseconds
_STEPS_A_SLOT = 8  # an item that needs arrays of its own does at least this much work for each of their slots


class Pass(NamedTuple):
    """A step that does more than constant work for an edge. Its rows can be taken in any number of items."""

    step: Step
    rows: Rows
    values: Sequence[Value]
    dtype: Any

    def sizes(self) -> list[int]:
        """The length of each result. Only a lift has more than one."""
        if self.step.op is Op.LIFT:
            return [self._size(destination in DESTINATIONS_ON_EDGES) for destination in self.step.detail.destinations]
        return [self._size(self.step.op in PASSES_ON_EDGES)]

    def _size(self, on_edges: bool) -> int:
        return self.rows.n_entries if on_edges else self.rows.n_nodes

    def scratch(self) -> Array:
        return np.zeros((2, self.rows.n_nodes), self.dtype)

    def split(self, totals: Array) -> list[Array]:
        """The results, which lie end to end in one array."""
        return [totals[start:stop] for start, stop in itertools.pairwise(itertools.accumulate(self.sizes(), initial=0))]


def run(
    program: Program, rows: Rows, supply: Supply, dtype: Any, runners: Iterator[Runner] | None = None
) -> Iterator[tuple[int, Value]]:
    """Yield each wanted formula's place and value. `runners` has one for each step; without it, all is done here."""
    values: list[Any] = [None] * len(program)
    for number, step in enumerate(program):
        arguments = [values[earlier] for earlier in step.arguments]
        runner = runners and next(runners)
        if step.op is Op.INPUT:
            values[number] = supply(*step.detail)
        elif step.op is Op.PICK:
            values[number] = arguments[0][step.detail]
        elif step.op in _SIMPLE_STEPS:
            values[number] = _SIMPLE_STEPS[step.op](rows, dtype, *arguments)
        else:
            is_a_walk = step.op in (Op.CYCLE, Op.HALF_CYCLE)
            work = Pass(step, rows, [_stacked(arguments, rows, dtype)] if is_a_walk else arguments, dtype)
            totals = _shared_out(work, runner) if runner else _in_one_go(work, (0, rows.n_nodes))
            values[number] = work.split(totals) if step.op is Op.LIFT else totals
        for place in step.results:
            yield place, values[number]
        for earlier in step.spent:
            values[earlier] = None


def _product(_rows: Rows, _dtype: Any, *factors: Array) -> Value:
    if not factors:
        return None
    product = factors[0] * factors[1]
    for factor in factors[2:]:
        product *= factor
    return product


def _spread(rows: Rows, dtype: Any, edge: Value, node: Value) -> Array:
    totals = np.empty(rows.n_nodes, dtype)
    _sums.spread(rows.starts, rows.neighbours, _or_empty(edge, dtype), _or_empty(node, dtype), totals)
    return totals


_SIMPLE_STEPS: dict[Op, Callable[..., Value]] = {
    Op.PRODUCT: _product,
    Op.SPREAD: _spread,
    Op.TOTAL: lambda rows, dtype, node: np.full(rows.n_nodes, rows.n_nodes if node is None else node.sum(), dtype),
    Op.PLUS: lambda rows, dtype, first, second: first + second,
    Op.AT_HEAD: lambda rows, dtype, node: _sums.gathered(node, rows.neighbours),
    Op.MIRROR: lambda rows, dtype, edge: _sums.gathered(edge, rows.mirror),
}


def _or_empty(value: Value, dtype: Any) -> Array:
    """A value as the kernels take it, for which an empty array stands for all ones."""
    return np.empty(0, dtype) if value is None else value


def _stacked(steps: Sequence[Value], rows: Rows, dtype: Any) -> Array:
    """The steps of a cycle as one array, by step and entry. It has no entries if all steps are ones."""
    length = rows.n_entries if any(step is not None for step in steps) else 0
    stacked = np.empty((len(steps), length), dtype)
    for row, step in zip(stacked, steps, strict=True):
        row[:] = 1 if step is None else step
    return stacked


def _shared_out(work: Pass, runner: Runner) -> Array:
    """Run a pass on several workers, so that the result does not depend on how many there are.

    Whole numbers add up in any order, so each worker has one array. Floats get an array for each item, and those are
    added in the items' order.
    """
    size = sum(work.sizes())
    is_whole = work.dtype is np.int64
    work_by_row = costs.by_row(work.step, work.rows)
    if work_by_row.sum() < _WORTH_SHARING:
        return _in_one_go(work, (0, work.rows.n_nodes))
    cumulative_work = np.concatenate([[0], np.cumsum(work_by_row)])
    bounds = split_work(cumulative_work, fewest_steps=_STEPS_A_SLOT * (work.rows.n_nodes if is_whole else size))
    items = list(itertools.pairwise(bounds))[::-1]  # the hubs take longest, so they go first
    if len(items) == 1:
        return _in_one_go(work, items[0])
    if work.step.op is Op.EAR and not runner.remote:  # each entry is written by one item, so threads can share
        totals = np.zeros(size, work.dtype)
        runner = within_memory(runner, 16 * work.rows.n_nodes, work.rows.n_entries // 2)
        runner.fold(functools.partial(_add_item, items), work, len(items), lambda: totals)
        return totals
    runner = within_memory(runner, 8 * size, work.rows.n_entries // 2)
    if is_whole:
        start = functools.partial(np.zeros, size, work.dtype)
        return add_up(runner.fold(functools.partial(_add_item, items), work, len(items), start))
    return add_up(runner.map(_in_one_go, work, items))


def _add_item(items: Sequence[tuple[int, int]], work: Pass, totals: Array, item: int) -> Iterator[None]:
    return _add_rows(work, *items[item], totals)


def _in_one_go(work: Pass, item: tuple[int, int]) -> Array:
    """What the rows from `item[0]` to `item[1]` add to a pass, in a new array."""
    totals = np.zeros(sum(work.sizes()), work.dtype)
    for _ in _add_rows(work, *item, totals):
        pass
    return totals


def _add_rows(work: Pass, low: int, high: int, totals: Array) -> Iterator[None]:
    """Add what belongs to some rows. It yields where it can be interrupted."""
    step = work.step
    rows = work.rows
    arrays = [_or_empty(value, work.dtype) for value in work.values]
    if step.op is Op.LIFT:
        yield from _add_lifts(work, low, high, work.split(totals))
    elif step.op is Op.EAR:
        is_symmetric = step.arguments[0] == step.arguments[2]
        _sums.ears(rows.arrays, *arrays, is_symmetric, low, high, totals, work.scratch())
    elif step.op is Op.HALF_SQUARE:
        _sums.half_squares(rows.arrays, *arrays, low, high, totals, work.scratch())
    elif step.op is Op.CLIQUE:  # which needs no mirror
        room = _cliques.room_for(rows.starts, rows.higher, low, high, work.dtype, has_weights=arrays[0].size > 0)
        _cliques.cliques(rows.starts, rows.neighbours, rows.higher, *arrays, *step.detail, low, high, totals, room)
    elif step.op is Op.EDGE_CLIQUE:
        room = _cliques.room_for(rows.starts, rows.higher, low, high, np.int64)
        _cliques.edge_cliques(rows.arrays, rows.higher, *step.detail, low, high, totals, room)
    elif step.op is Op.CYCLE:
        by_direction = arrays[0].reshape(2, len(arrays[0]) // 2, arrays[0].shape[1])
        for_walks = _cycles.room_for(rows.n_nodes, work.dtype)
        _cycles.cycles(rows.arrays, rows.higher, by_direction, *step.detail, low, high, totals, *for_walks)
    else:
        _cycles.half_cycles(rows.arrays, rows.higher, *arrays, *step.detail, low, high, totals)


def _add_lifts(work: Pass, low: int, high: int, totals: Sequence[Array]) -> Iterator[None]:
    """Lift the anchors from `low` to `high`, a few at a time, and add the inner program's results to the base."""
    batch: Batch = work.step.detail
    outer = dict(zip(batch.outer, work.values, strict=True))
    sizes = work.rows.lifting_steps(batch.reach)[low:high] + work.rows.degrees[low:high]
    lift_of = (np.cumsum(sizes) - sizes) // max(_EDGES_A_LIFT, work.rows.n_nodes)
    for anchors in np.split(np.arange(low, high), np.flatnonzero(np.diff(lift_of)) + 1):
        lift = Lift(work.rows, batch.reach, anchors)
        supply = functools.partial(_brought, lift, outer, work.dtype)
        results: Any = run(batch.program, lift.rows, supply, work.dtype)  # none of them is all ones
        for place, values in results:
            places = lift.places(batch.destinations[place])
            _sums.add_at(places, values[values.size - places.size :], totals[place])  # only the last nodes have spokes
            yield


def _brought(lift: Lift, outer: dict[Any, Value], dtype: Any, source: Source, formula: Any) -> Array:
    """The `Supply` of a program that runs in a lift."""
    return lift.bring(source, outer[formula], dtype)
