"""Pauses Python's search for cycles of garbage."""

import contextlib
import gc
import os
from collections.abc import Iterator

_is_paused = False  # by this module, and not by the user


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects and keeps them, which the collector would search again and again in vain."""
    global _is_paused
    if not gc.isenabled():
        yield
        return
    try:
        _is_paused = True
        gc.disable()
        yield
    finally:
        _resume()


def _resume() -> None:
    global _is_paused
    if _is_paused:
        _is_paused = False
        gc.enable()


if hasattr(os, "register_at_fork"):  # a child lacks the thread that would have ended the pause
    os.register_at_fork(after_in_child=_resume)
