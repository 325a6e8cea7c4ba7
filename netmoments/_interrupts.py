"""Shelters code that cannot bear a KeyboardInterrupt, without a change to anyone's handlers of signals."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Value = TypeVar("Value")


def sheltered(work: Callable[[], Value]) -> Value:
    """The value of `work()`. A Ctrl-C stops the caller at once, while the work goes on to its end.

    Python hears signals in the main thread alone, so that thread hands the work to another, and waits.
    """
    if threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, name="sheltered")
    try:
        thread.start()
    except RuntimeError:  # no thread can be started, as when Python is shutting down
        return work()
    outcome.exception()  # the long wait is here, since an interrupted `join` can take the thread for ended
    thread.join()
    return outcome.result()
