"""Runs numbered work items on threads or on an executor. Results never depend on which.

`Runner.map` gives a value for each item, in order. `Runner.fold` lets each worker add its items to a *state* of its
own, such as an array of counts, which the caller then merges.
"""

import collections
import contextlib
import copy
import functools
import itertools
import os
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from netmoments import _checks
from netmoments.execution.progress import Progress, Stage

State = TypeVar("State")
Value = TypeVar("Value")


@functools.cache
def _pool() -> ThreadPoolExecutor:
    """The one thread pool that all calls share. Each call limits how many of its threads it uses."""
    return ThreadPoolExecutor(max_workers=256, thread_name_prefix="netmoments")


if hasattr(os, "register_at_fork"):  # a child inherits the pool but none of its threads
    os.register_at_fork(after_in_child=_pool.cache_clear)


def available_cores() -> int:
    """The cores that this process may use, within its affinity and its container's CPU quota."""
    return _cores_within_quota(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0)


@functools.cache
def _cores_within_quota(_allowed_cores: int) -> int:
    """Reading the quota is slow beside a small call. So the result is cached, with the affinity as its key."""
    import loky

    return int(loky.cpu_count())


class Runner:
    """The `workers=`, `executor=` and `progress=` of one call.

    Work is a function of `data` and an item. `data` is the large part, and goes to each
    remote worker once; the function should carry only small things.
    """

    def __init__(self, workers: int | None = None, executor: Any = None, progress: bool | None = False):
        self.workers = available_cores() if workers is None else _checks.integer(workers, "workers")
        self.progress = progress
        self.remote = None
        self._stage: tuple[Progress, float, float] | None = None
        if executor is not None:
            from netmoments.execution.cluster import connect

            self.remote = connect(executor)

    @property
    def width(self) -> int:
        """How many items run at once."""
        return self.remote.width() if self.remote else self.workers

    def threads(self, limit: int | None = None) -> "Runner":
        """A runner that stays in this process, for work too light to ship."""
        local = copy.copy(self)
        local.workers = min(self.workers, limit or self.workers)
        local.remote = None
        return local

    def by_stage(self, bar: Progress, shares: Sequence[float]) -> Iterator["Runner"]:
        """Yield a runner for each stage of some longer work.

        All stages move the one `bar`, each through its own share of the bar's total.
        """
        staged = copy.copy(self)
        for before, share in zip(itertools.accumulate(shares, initial=0.0), shares, strict=False):
            bar.update(before)
            staged._stage = bar, before, share
            yield staged

    def _bar(self, label: str, n_items: int) -> Progress | Stage:
        """What shows the progress of some items. Work without a label gets no bar of its own."""
        if self._stage:
            return Stage(*self._stage, n_items)
        return Progress(label, n_items, self.progress if label else False)

    def map(
        self, function: Callable[[Any, Any], Value], data: Any, items: Sequence[Any], label: str = ""
    ) -> Generator[Value, None, None]:
        """Yield `function(data, item)` for the items, in order."""
        if self.remote:
            values = self.remote.map(function, data, items)
        elif self.workers == 1 or len(items) == 1:
            values = (function(data, item) for item in items)
        else:
            values = _map_on_threads(function, data, items, self.workers)
        with contextlib.closing(values), self._bar(label, len(items)) as bar:
            for done, value in enumerate(values, 1):
                bar.update(done)
                yield value

    def for_each(self, work: Callable[[int], None], n_items: int, label: str = "") -> None:
        """Call `work(item)` for each item, on threads of this process. The items write to different places."""
        self.threads().fold(lambda _data, _state, item: work(item), None, n_items, lambda: None, label)

    def fold(
        self,
        step: Callable[[Any, State, int], Iterator[None] | None],
        data: Any,
        n_items: int,
        start: Callable[[], State],
        label: str = "",
    ) -> Iterator[State]:
        """Let each worker add items to a state of its own, and yield the states.

        `start()` makes an empty state, and `step(data, state, item)` adds one item to it. Which worker gets which item
        is left to chance, so states must merge exactly: they hold whole numbers, or one entry for each item. A step
        that may run long is a generator, and can be interrupted wherever it yields.
        """
        if self.remote:
            n_shares = min(n_items, self.remote.shares())
            shares = [range(first, n_items, n_shares) for first in range(n_shares)]
            return self.map(functools.partial(_fold_share, step, start), data, shares, label)
        if n_items == 1:
            return iter([_fold_share(step, start, data, range(1))])
        item_numbers = itertools.count()
        stop = threading.Event()

        def work(bar: Progress | Stage | None) -> State:
            state = start()
            try:
                while not stop.is_set() and (item := next(item_numbers)) < n_items:
                    for _ in step(data, state, item) or ():
                        if stop.is_set():
                            break
                    if bar:
                        bar.update(item + 1)
            except BaseException:
                stop.set()
                raise
            return state

        # This thread works too, and it alone moves the bar. A helper that has not started by the end is cancelled.
        helpers = [_pool().submit(work, None) for _ in range(min(self.workers, n_items) - 1)]
        try:
            with self._bar(label, n_items) as bar:
                states = [work(bar)]
            return iter(states + [helper.result() for helper in helpers if not helper.cancel()])
        finally:
            stop.set()


def _fold_share(step: Callable[..., Any], start: Callable[[], State], data: Any, share: range) -> State:
    """The state that one worker makes from its share of the items."""
    state = start()
    for item in share:
        for _ in step(data, state, item) or ():
            pass
    return state


def _map_on_threads(function: Callable[..., Any], data: Any, items: Sequence[Any], workers: int) -> Any:
    """Yield the values in order, with at most `workers` items running, and a bounded number of values waiting."""
    running: collections.deque[Future[Any]] = collections.deque()
    try:
        for item in items:
            while len(busy := [future for future in running if not future.done()]) >= workers:
                wait(busy, return_when="FIRST_COMPLETED")
            running.append(_pool().submit(function, data, item))
            while running and (running[0].done() or len(running) > 4 * workers):
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()
