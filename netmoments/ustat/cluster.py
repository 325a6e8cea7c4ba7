"""Sends work to a dask client or a `concurrent.futures` executor, and the data to each worker once."""

import collections
import concurrent.futures
import sys
import uuid
from collections.abc import Callable, Generator, Sequence
from typing import Any

import cloudpickle

_RETRIES = 5
_KEPT_ON_A_WORKER = 4
_received: dict[str, Any] = {}


class _DataLost(Exception):
    """The worker that got a task does not have the task's data."""


class Remote:
    """An executor whose workers share our memory. Subclasses add the shipping."""

    cancels = True  # whether tasks left over after an error or an interrupt are withdrawn

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self._shipped: dict[int, tuple[Any, Any]] = {}  # holding the data keeps its id unique

    def width(self) -> int:
        return int(getattr(self._executor, "_max_workers", None) or 16)

    def map(self, function: Callable[..., Any], data: Any, items: Sequence[Any]) -> Generator[Any, None, None]:
        """Yield `function(data, item)` in order, with a bounded number of tasks in flight."""
        window = 3 * self.width()
        flying: collections.deque[tuple[Any, Any]] = collections.deque()
        try:
            for item in items:
                flying.append((item, self._submit(function, data, item)))
                if len(flying) >= window:
                    yield self._collect(function, data, *flying.popleft())
            while flying:
                yield self._collect(function, data, *flying.popleft())
        finally:
            for _, future in flying if self.cancels else ():
                future.cancel()

    def _submit(self, function: Callable[..., Any], data: Any, item: Any) -> Any:
        return self._executor.submit(function, data, item)

    def _collect(self, function: Callable[..., Any], data: Any, item: Any, future: Any) -> Any:
        return future.result()


class _Processes(Remote):
    """The executor interface cannot address a worker. The first tasks carry the data, which
    workers keep; a worker that lacks it later says so, and the task is sent again with it."""

    def _submit(self, function: Callable[..., Any], data: Any, item: Any, resend: bool = False) -> Any:
        if id(data) not in self._shipped:
            copies = iter(range(self.width()))
            self._shipped[id(data)] = data, (uuid.uuid4().hex, _pickled(data), copies)
        token, payload, copies = self._shipped[id(data)][1]
        carry = resend or next(copies, None) is not None
        return self._executor.submit(_run, _pickled(function), token, payload if carry else None, item)

    def _collect(self, function: Callable[..., Any], data: Any, item: Any, future: Any) -> Any:
        try:
            return future.result()
        except _DataLost:
            return self._submit(function, data, item, resend=True).result()


def _run(function: bytes, token: str, payload: bytes | None, item: Any) -> Any:
    data = _received.get(token)
    if data is None:
        if payload is None:
            raise _DataLost
        for old in list(_received)[: 1 - _KEPT_ON_A_WORKER]:
            _received.pop(old, None)
        data = _received[token] = cloudpickle.loads(payload)
    return cloudpickle.loads(function)(data, item)


class _Dask(Remote):
    """Dask reruns the tasks of a dead worker, but cancels them if the data died with it."""

    def width(self) -> int:
        return max(sum(self._executor.nthreads().values()), 1)

    def _submit(self, function: Callable[..., Any], data: Any, item: Any) -> Any:
        held = self._shipped.get(id(data))
        if held is None or held[1].status != "finished":
            self._executor.wait_for_workers(1)
            (parcel,) = self._executor.scatter([_Parcel(_pickled(data))], broadcast=True, hash=False)
            held = self._shipped[id(data)] = data, parcel
        return self._executor.submit(_open_parcel, _pickled((function, item)), held[1], pure=False)

    def _collect(self, function: Callable[..., Any], data: Any, item: Any, future: Any) -> Any:
        for _ in range(_RETRIES):
            try:
                return future.result()
            except concurrent.futures.CancelledError:
                future = self._submit(function, data, item)
        return future.result()


class _Parcel:
    """Pickled data, opened once on each worker."""

    def __init__(self, payload: bytes) -> None:
        self.payload = payload
        self.data: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (self.payload,)


def _open_parcel(task: bytes, parcel: _Parcel) -> Any:
    if parcel.data is None:
        parcel.data = cloudpickle.loads(parcel.payload)
    function, item = cloudpickle.loads(task)
    return function(parcel.data, item)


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
