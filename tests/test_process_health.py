"""Compiling must leave the process as it was: its collector, its Ctrl-C and its freedom to fork."""

import gc
import subprocess
import sys
import textwrap

import pytest

from netmoments._collector import collector_paused

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and signals")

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


@posix
def test_ctrl_c_stops_the_caller_and_never_the_compiler():
    program = """
        was_heard, has_gone_on = threading.Event(), threading.Event()

        def interrupt():
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            was_heard.wait(30)
            has_gone_on.set()

        with during(interrupt):
            try:
                print(first_call())
            except KeyboardInterrupt:
                print("stopped", has_gone_on.is_set())
                was_heard.set()
            print(has_gone_on.wait(10))
        print(first_call(), signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    """
    assert printed(program) == ["stopped", "False", "True", "1000000", "True"]


def test_a_kernel_compiles_while_python_shuts_down():
    assert printed("import atexit; atexit.register(lambda: print(first_call()))") == ["1000000"]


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
