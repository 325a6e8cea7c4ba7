"""Where Python and numba calculate differently, a kernel that runs as Python follows numba or is declined."""

import numba
import numpy as np
import pytest

from netmoments.interpreter import calls
from netmoments.interpreter.numbers import Declined


@numba.njit
def widened(small, wide, floats):
    return small[0] * small[1] * small[1], small[0] << 30, (small[0] > 0) + (small[1] > 0), ~(small[0] > 0)


@numba.njit
def wrapped(small, wide, floats):
    return wide[0] * wide[1], wide[0] - wide[1], ~wide[0], wide[0] << np.uint64(9), np.int64(wide[0]), -wide[1]


@numba.njit
def stored(small, wide, floats):
    small[0] = np.int64(small[1]) * 1000 - 5
    wide[0] = -np.int64(small[1]) - 1
    small[1] = abs(floats[0])
    return small[0], wide[0], small[1]


@numba.njit
def rounded(small, wide, floats):
    return floats[0] ** 3, floats[1] ** 7, floats[2] ** -2, abs(floats[0]) ** floats[1], floats.sum()


@pytest.mark.parametrize("kernel", [widened, wrapped, stored, rounded])
def test_the_results_are_numbas(kernel, monkeypatch):
    monkeypatch.setattr(calls, "allowance", calls.Allowance(seconds_a_call=60.0))
    rng = np.random.default_rng(0)
    for _ in range(300):
        arrays = (
            rng.integers(256, size=2, dtype=np.uint8),
            rng.integers(2**64, size=2, dtype=np.uint64),
            rng.normal(size=40),
        )
        assert calls.run(kernel, tuple(array.copy() for array in arrays)) == kernel(*arrays)


@numba.njit
def mixed(values):
    return np.uint64(1) - 2


@numba.njit
def with_nan(values):
    return max(values[0], np.nan)


@numba.njit
def whole_array(values):
    return values == 1


@numba.njit
def unknown_function(values):
    return np.exp(values[0])


@numba.njit
def root(values):
    return values[0] ** 0.5


@numba.njit(fastmath={"reassoc"})
def reordered(values):
    return values[0]


@pytest.mark.parametrize("kernel", [mixed, with_nan, whole_array, unknown_function, root, reordered])
def test_what_is_not_known_to_agree_is_declined(kernel):
    with pytest.raises(Declined):
        calls.run(kernel, (np.ones(2),))


def test_single_precision_is_declined():
    with pytest.raises(Declined, match="float32"):
        calls.run(widened, (np.ones(2, np.float32),) * 3)
