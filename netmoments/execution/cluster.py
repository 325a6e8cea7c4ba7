"""Sends work to a dask client or a `concurrent.futures` executor, and the data to each worker once."""

import collections
import concurrent.futures
import contextlib
import dataclasses
import sys
import threading
import time
import uuid
import weakref
from collections.abc import Callable, Generator, Iterable, Sequence
from typing import Any

import cloudpickle

_RETRIES = 5
_SECONDS_BETWEEN_LOOKS = 0.25
_LEAST_DASK_TASKS = 32  # an adaptive cluster grows only as far as it sees tasks
_KEPT_ON_A_WORKER = 4
_received: dict[str, Any] = {}
_opening = threading.Lock()


class _DataLost:
    """The result of a task whose worker lacks its data. Dask would log an exception as an error."""


@dataclasses.dataclass
class _Task:
    item: Any
    future: Any
    losses: int = 0


class Remote:
    """An executor whose workers share our memory. Subclasses add the shipping."""

    cancels = True  # whether tasks left over after an error or an interrupt are withdrawn

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self._shipped: dict[int, tuple[Any, Any]] = {}  # holding the data keeps its id unique

    def width(self) -> int:
        return int(getattr(self._executor, "_max_workers", None) or 16)

    def shares(self) -> int:
        """How many tasks to keep in flight, and so how many a long pass is cut into."""
        return 4 * self.width()

    def _shipment(self, data: Any, ship: Callable[[], Any]) -> Any:
        """What `ship` gave when these data were first sent. A count may have thousands of passes, each with data of
        its own, so only the last few shipments are kept."""
        if (entry := self._shipped.get(id(data))) is None:
            for old in list(self._shipped)[: 1 - _KEPT_ON_A_WORKER]:
                self._shipped.pop(old, None)
            entry = self._shipped[id(data)] = data, ship()
        return entry[1]

    def map(self, function: Callable[..., Any], data: Any, items: Sequence[Any]) -> Generator[Any, None, None]:
        """Yield `function(data, item)` in order, with a bounded number of tasks in flight."""
        flying: collections.deque[_Task] = collections.deque()
        waiting = collections.deque(items)
        try:
            while waiting or flying:
                for _ in range(min(self.shares() - len(flying), len(waiting))):
                    item = waiting.popleft()
                    flying.append(_Task(item, self._submit(function, data, item)))
                if self._wait(flying[0].future, data) and not isinstance(
                    result := self._outcome(flying[0].future), _DataLost
                ):
                    flying.popleft()
                    yield result
                else:
                    self._resend_lost(function, data, flying)
        finally:
            for task in flying if self.cancels else ():
                task.future.cancel()

    def _wait(self, future: Any, data: Any) -> bool:
        """Whether to take the future's outcome now. A cluster that may grow returns early, to be looked at."""
        return True

    def _submit(self, function: Callable[..., Any], data: Any, item: Any, resend: bool = False) -> Any:
        return self._executor.submit(function, data, item)

    def _resend_lost(self, function: Callable[..., Any], data: Any, flying: Iterable[_Task]) -> None:
        for task in flying:
            if task.future.done() and isinstance(self._outcome(task.future), _DataLost):
                task.losses += 1
                if task.losses > _RETRIES:
                    raise RuntimeError(
                        f"a task was lost {_RETRIES} times; check that the workers have enough memory and time"
                    )
                task.future = self._submit(function, data, task.item, resend=True)

    def _outcome(self, future: Any) -> Any:
        return future.result()


class _Processes(Remote):
    """The executor interface cannot address a worker. The first tasks carry the data, which
    workers keep; a worker that lacks it later says so, and the task is sent again with it."""

    def _submit(self, function: Callable[..., Any], data: Any, item: Any, resend: bool = False) -> Any:
        token, payload, copies = self._shipment(
            data, lambda: (uuid.uuid4().hex, _pickled(data), iter(range(self.width())))
        )
        carry = resend or next(copies, None) is not None
        return self._executor.submit(_run, _pickled(function), token, payload if carry else None, item)


def _run(function: bytes, token: str, payload: bytes | None, item: Any) -> Any:
    data = _received.get(token)
    if data is None:
        if payload is None:
            return _DataLost()
        for old in list(_received)[: 1 - _KEPT_ON_A_WORKER]:
            _received.pop(old, None)
        data = _received[token] = cloudpickle.loads(payload)
    return cloudpickle.loads(function)(data, item)


class _Dask(Remote):
    """Dask reruns the tasks of a dead worker, but cancels them if their input died with it."""

    def __init__(self, executor: Any) -> None:
        super().__init__(executor)
        self._look()

    def _look(self) -> None:
        self._threads, self._looked = self._executor.nthreads(), time.monotonic()

    def width(self) -> int:
        return max(sum(self._threads.values()), 1)

    def shares(self) -> int:
        return max(super().shares(), _LEAST_DASK_TASKS)

    def _wait(self, future: Any, data: Any) -> bool:
        """Now and then look for workers that have joined, so that they get the data and more tasks."""
        if not future.done():
            with contextlib.suppress(TimeoutError, concurrent.futures.CancelledError):
                future.exception(timeout=_SECONDS_BETWEEN_LOOKS)
        if time.monotonic() - self._looked > _SECONDS_BETWEEN_LOOKS:
            self._look()
            self._delivery(data).reach_new_workers()
        return bool(future.done())

    def _delivery(self, data: Any) -> "_Delivery":
        return self._shipment(data, lambda: _Delivery(self._executor, data))

    def _submit(self, function: Callable[..., Any], data: Any, item: Any, resend: bool = False) -> Any:
        delivery = self._delivery(data)
        payload = delivery.reach_new_workers() if resend else None
        return self._executor.submit(_run_held, _pickled((function, item)), delivery.token, payload, pure=False)

    def _outcome(self, future: Any) -> Any:
        try:
            return future.result()
        except concurrent.futures.CancelledError:
            return _DataLost()


class _Delivery:
    """Dask drops the spare copies of a value whenever no task waits on them, and fetches them again later.
    So each worker opens the data in a task of its own, whose result keeps them there while this object lives."""

    def __init__(self, client: Any, data: Any) -> None:
        self.token, self._client, self._data = uuid.uuid4().hex, client, data
        self._payload: Any = None
        self._holders: dict[str, Any] = {}
        self.reach_new_workers()

    def reach_new_workers(self) -> Any:
        """Returns the future of the pickled data."""
        client = self._client
        if self._payload is None or self._payload.status != "finished":
            # A task, because a cluster that adapts starts no worker without one. Its result keeps the worker.
            self._summons = client.submit(int, pure=False)
            self._summons.result()
            (self._payload,) = client.scatter([_pickled(self._data)], broadcast=True, hash=False)
        for worker in client.nthreads():
            if worker not in self._holders or self._holders[worker].cancelled():
                self._holders[worker] = client.submit(
                    _hold, self.token, self._payload, workers=[worker], priority=1, pure=False
                )
        return self._payload


class _Held:
    def __init__(self, data: Any) -> None:
        self.data = data


_held: weakref.WeakValueDictionary[str, _Held] = weakref.WeakValueDictionary()


def _hold(token: str, payload: bytes | None) -> _Held | None:
    with _opening:
        if (held := _held.get(token)) is None and payload is not None:
            held = _held[token] = _Held(cloudpickle.loads(payload))
        return held


def _run_held(task: bytes, token: str, payload: bytes | None) -> Any:
    if (held := _hold(token, payload)) is None:
        return _DataLost()
    function, item = cloudpickle.loads(task)
    return function(held.data, item)


def _pickled(thing: Any) -> bytes:
    try:
        return bytes(cloudpickle.dumps(thing))
    except TypeError as error:
        raise TypeError(
            f"the kernel or data cannot be sent to another process ({error}); pass plain data, or run without executor="
        ) from error


def connect(executor: Any) -> Remote:
    dask = sys.modules.get("distributed")
    if dask is not None and isinstance(executor, dask.Client):
        return _Dask(executor)
    if isinstance(executor, concurrent.futures.ThreadPoolExecutor):
        return Remote(executor)
    if callable(getattr(executor, "submit", None)):
        return _Processes(executor)
    raise TypeError(
        f"executor must be a concurrent.futures executor or a dask.distributed.Client, not {type(executor).__name__}"
    )
