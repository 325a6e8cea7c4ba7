"""Work that holds the GIL: it starts in this process, and moves to several once it proves long."""

import collections
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any

from netmoments.execution.cluster import connect
from netmoments.execution.runner import Runner

_SECONDS_WORTH_PROCESSES = 4.0
_SECONDS_WORTH_A_FORK = 0.25  # a fork, and the copying of the pages that either side writes to, can take 0.1 s
_TASKS_A_FORK = 3  # so that none runs dry while this process is busy
_inherited: list[Any] = []  # in a forked worker: the function, the data and the items, which need no pickling
_SECONDS_BETWEEN_LOOKS = 0.5
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def map_in_processes(
    function: Callable[[Any, Any], Any], data: Any, items: Sequence[Any], runner: Runner
) -> Generator[Any, None, None]:
    """Yield `function(data, item)` in order. The first item is not timed, as it also loads the kernels."""
    if runner.remote:
        yield from runner.map(function, data, items)
        return
    seconds = 0.0
    for number, item in enumerate(items):
        seconds_left = seconds / max(number - 1, 1) * (len(items) - number)
        if runner.workers > 1 and seconds_left > _SECONDS_WORTH_PROCESSES:
            yield from _on_processes(function, data, items[number:], runner.workers)
            return
        started = time.perf_counter()
        value = function(data, item)
        seconds += time.perf_counter() - started if number else 0.0
        yield value


def map_on_cores(
    function: Callable[[Any, Any], Any], data: Any, items: Sequence[Any], runner: Runner
) -> Generator[Any, None, None]:
    """The same for work that may be over in a second. Where it is safe, the workers are forked, which is at once."""
    if runner.remote or runner.workers == 1 or not _may_fork():
        yield from map_in_processes(function, data, items, runner)
        return
    seconds = collections.deque([0.0], maxlen=2)  # one slow item may have loaded kernels, or collected garbage
    for number, item in enumerate(items):
        started = time.perf_counter()
        yield function(data, item)
        seconds.append(time.perf_counter() - started)
        if min(seconds) * (len(items) - number - 1) > _SECONDS_WORTH_A_FORK:
            yield from _on_forks(function, data, items[number + 1 :], runner.workers)
            return


def map_after_a_death(
    function: Callable[[Any, Any], Any], data: Any, items: Sequence[Any], workers: int, lost: Any
) -> Generator[Any, None, None]:
    """The same for work that has killed a worker, and so stays out of this process. An item that kills a worker
    which has nothing else to do gives the value `lost`."""
    done, is_alone = 0, False
    while done < len(items):
        try:
            for value in _on_processes(function, data, items[done : done + 1 if is_alone else None], workers):
                done += 1
                yield value
        except BrokenExecutor:
            if is_alone:
                done += 1
                yield lost
        is_alone = not is_alone


def _may_fork() -> bool:
    """Only on Linux, and only if no other thread could hold a lock. The threads of our own pool are idle."""
    others = (thread for thread in threading.enumerate() if thread is not threading.current_thread())
    is_alone = all(thread.name.startswith("netmoments") for thread in others)
    is_main = threading.current_thread() is threading.main_thread() and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and is_main and is_alone


def _on_forks(function: Callable[[Any, Any], Any], data: Any, items: Sequence[Any], workers: int) -> Iterator[Any]:
    """This process is one of the workers. While it waits it takes items from the end, whose values need no pickling."""
    before, context = set(multiprocessing.active_children()), multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(min(workers - 1, len(items)), context, _start_fork, (os.getpid(), function, data, items))
    try:
        left, last_values = collections.deque(range(len(items))), []
        running: collections.deque[Future[Any]] = collections.deque()
        while left or running:
            while left and sum(not task.done() for task in running) < _TASKS_A_FORK * (workers - 1):
                running.append(pool.submit(_run_inherited, left.popleft()))
            if left and not running[0].done():
                last_values.append(function(data, items[left.pop()]))
            else:
                yield running.popleft().result()
        yield from reversed(last_values)
    finally:
        for worker in set(multiprocessing.active_children()) - before:
            worker.kill()
        pool.shutdown()


def _start_fork(parent: int, *work: Any) -> None:
    _start_worker(parent)
    _inherited[:] = work
    gc.freeze()  # a search for cycles would write to, and so copy, all the memory that is shared with the parent


def _run_inherited(number: int) -> Any:
    function, data, items = _inherited
    return function(data, items[number])


def _on_processes(function: Callable[[Any, Any], Any], data: Any, items: Sequence[Any], workers: int) -> Iterator[Any]:
    import loky  # unlike multiprocessing, it needs no __main__ guard in the user's script

    pool = loky.ProcessPoolExecutor(
        min(workers, len(items)), env=_ONE_THREAD, initializer=_start_worker, initargs=(os.getpid(),)
    )
    remote = connect(pool)
    remote.cancels = False  # the workers are killed instead, and loky fails on a task that was also cancelled
    try:
        yield from remote.map(function, data, items)
    finally:
        pool.shutdown(kill_workers=True)


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends its workers
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    """A parent that is killed cannot end its workers, but they then get another parent, which they can see."""
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)
