"""Keeps a Ctrl-C from being lost where C code calls back into Python."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def interrupts_kept() -> Iterator[None]:
    """Raise at the end of the block a KeyboardInterrupt or SystemExit that was dropped within it.

    No exception can pass through C, so Python hands it to `sys.unraisablehook` and goes on. Holding back the signal
    instead would displace the handlers of other libraries. Only the main thread hears signals.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual_hook = sys.unraisablehook
    dropped: list[BaseException] = []

    def keep(unraisable: Any) -> None:
        is_in_main_thread = threading.current_thread() is threading.main_thread()
        if is_in_main_thread and isinstance(unraisable.exc_value, KeyboardInterrupt | SystemExit):
            dropped.append(unraisable.exc_value)
        else:
            usual_hook(unraisable)

    try:
        sys.unraisablehook = keep
        yield
    finally:
        sys.unraisablehook = usual_hook
        if dropped:
            raise dropped[0]
