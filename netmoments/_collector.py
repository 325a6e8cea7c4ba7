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
        gc.enable()
        _is_paused = False


def _resume_in_a_child() -> None:
    """A child of a fork lacks the thread that would have ended the pause."""
    global _is_paused
    if _is_paused:
        gc.enable()
        _is_paused = False


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_resume_in_a_child)
