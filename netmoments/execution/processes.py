"""Work that holds the GIL: it starts in this process, and moves to several once it proves long."""

import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

from netmoments.execution.cluster import connect
from netmoments.execution.runner import Runner

_SECONDS_WORTH_PROCESSES = 4.0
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
