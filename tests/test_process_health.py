"""Compiling must leave the process as it was: its collector, its Ctrl-C, its cache and its freedom to fork."""

import gc
import subprocess
import sys
import textwrap

import numba
import pytest

from netmoments import _random
from netmoments._collector import collector_paused
from netmoments._jit import kernel

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork")

# `during(action)` runs the action while a kernel is being compiled, and `first_call()` causes that.
PREAMBLE = """
import gc, os, signal, threading, time
import numpy as np
from numba.core import event
from netmoments._jit import kernel

signal.signal(signal.SIGINT, signal.default_int_handler)

def during(action):
    class Listener(event.Listener):
        def on_start(self, _event):
            action()
        def on_end(self, _event):
            pass
    return event.install_listener("numba:compile", Listener())

def first_call():
    return kernel(lambda values: values.size)(np.empty(10**6))
"""


def printed(program):
    command = [sys.executable, "-c", PREAMBLE + textwrap.dedent(program)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout.split()


@pytest.mark.parametrize("was_on", [True, False])
def test_the_collector_is_left_as_it_was_even_after_an_error(was_on):
    def fail():
        with collector_paused():
            with collector_paused():
                pass
            assert not gc.isenabled()
            raise KeyboardInterrupt

    (gc.enable if was_on else gc.disable)()
    try:
        with pytest.raises(KeyboardInterrupt):
            fail()
        assert gc.isenabled() == was_on
    finally:
        gc.enable()


def test_ctrl_c_is_heard_though_it_comes_in_a_callback_from_c():
    program = """
        import ctypes, sys
        interrupted_callback = ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))
        with during(interrupted_callback):
            try:
                print(first_call())
            except KeyboardInterrupt:
                print("stopped", sys.unraisablehook is sys.__unraisablehook__)
            signal.signal(signal.SIGINT, lambda *_: print("heard"))
            print(first_call())
    """
    assert printed(program) == ["stopped", "True", "heard", "1000000"]


def test_a_broken_index_is_replaced_and_a_broken_process_leaves_a_sound_one_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def times_loaded():
        compiled = kernel(_random.bits_at.py_func)
        compiled.compile((numba.uint64, numba.int64))
        return sum(compiled.stats.cache_hits.values())

    assert [times_loaded(), times_loaded()] == [0, 1]
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert [times_loaded(), times_loaded()] == [0, 1]

    def fail(*_arguments):
        raise AttributeError("module 'numba' has no attribute 'core'")

    with monkeypatch.context() as broken:
        broken.setattr("numba.core.cpu.CPUContext.refresh", fail)
        with pytest.raises(AttributeError):
            times_loaded()
    assert times_loaded() == 1


@posix
def test_a_child_that_is_forked_while_another_thread_compiles_can_compile_and_collects():
    program = """
        has_begun = threading.Event()
        with during(lambda: (has_begun.set(), time.sleep(0.3))):
            threading.Thread(target=first_call).start()
            has_begun.wait()
            if os.fork() == 0:
                signal.alarm(60)
                print(gc.isenabled(), first_call(), flush=True)
                os._exit(0)
            print(os.wait()[1], first_call())
    """
    assert printed(program) == ["True", "1000000", "0", "1000000"]
