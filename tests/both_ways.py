"""Runs every small call of a kernel both as Python and compiled, and notes where they differ in any bit.

It must be imported before any kernel is. `pytest -p both_ways` does so for the whole suite, which takes twice as long.
"""

import collections
import threading

import numpy as np

from netmoments import _jit
from netmoments.interpreter import calls
from netmoments.interpreter.numbers import Declined

MOST_CALLS = 40  # of each kernel, after which ever fewer are compared
n_calls = collections.Counter()
agreed = collections.Counter()
declined = {}
differences = []
_one_at_a_time = threading.RLock()  # threads may write to one array


def _arrays_in(value):
    if isinstance(value, tuple):
        return [array for item in value for array in _arrays_in(item)]
    return [value] if isinstance(value, np.ndarray) else []


def _bits(value):
    """NaN has many patterns, which mean the same."""
    if isinstance(value, tuple):
        return tuple(map(_bits, value))
    if isinstance(value, np.ndarray):
        return (
            value.dtype,
            value.shape,
            (np.where(np.isnan(value), np.nan, value) if value.dtype == float else value).tobytes(),
        )
    return repr(value)


def _compared(kernel, machine_code, *arguments):
    name = f"{kernel.py_func.__module__}.{kernel.py_func.__name__}"
    with _one_at_a_time:
        n_calls[name] += 1
        is_its_turn = n_calls[name] <= MOST_CALLS or hash((n_calls[name], 0)) % n_calls[name] < MOST_CALLS
        if not is_its_turn or not calls.Allowance().admits(kernel, arguments):
            return machine_code(*arguments)
        written = [array for array in _arrays_in(arguments) if array.flags.writeable]
        before = [array.copy() for array in written]
        try:
            as_python = _bits((calls.run(kernel, arguments), *written))
        except Declined as reason:
            declined[name] = str(reason)
            if _bits(tuple(written)) != _bits(tuple(before)):
                differences.append(f"{name} left changes behind")
            return machine_code(*arguments)
        for array, old in zip(written, before, strict=True):
            array[...] = old
        result = machine_code(*arguments)
        if _bits((result, *written)) == as_python:
            agreed[name] += 1
        else:
            differences.append(name)
        return result


def _at_every_call(kernel, load_or_compile, *arguments):
    machine_code = load_or_compile(*arguments)
    kernel._clear()  # so that numba asks again
    return lambda *given: _compared(kernel, machine_code, *given)


def pytest_sessionfinish():
    print(f"\n{len(agreed)} kernels agreed in {agreed.total()} calls", *declined.items(), sep="\n")
    assert not differences, collections.Counter(differences)


_jit._without_machine_code = _at_every_call
calls.allowance.seconds_a_call = 0.1
