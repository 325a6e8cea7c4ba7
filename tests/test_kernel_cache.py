"""Whatever state the cache of machine code is in, a kernel gives the right result, and the cache heals."""

import numba
import numpy as np
import pytest

from netmoments import _kernel_cache
from netmoments._jit import kernel


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def first_two(values):
    return values[0] + values[1]


def is_loaded(dtype=np.int64):
    """Whether a kernel that is new to this process finds its code on disk. Its result must be right either way."""
    compiled = kernel(first_two)
    assert compiled(np.arange(3, 10**6, dtype=dtype)) == 7  # too long to be run as Python
    return bool(compiled.stats.cache_hits)


def test_a_broken_index_is_replaced(folder):
    assert [is_loaded(), is_loaded()] == [False, True]
    (index,) = folder.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert [is_loaded(), is_loaded()] == [False, True]


def test_a_broken_process_leaves_a_sound_index_alone(folder, monkeypatch):
    def fail(*_arguments):
        raise AttributeError("module 'numba' has no attribute 'core'")

    is_loaded()
    with monkeypatch.context() as broken:
        broken.setattr("numba.core.cpu.CPUContext.refresh", fail)
        with pytest.raises(AttributeError):
            is_loaded()
    assert is_loaded()


def test_code_for_other_types_is_not_run_though_the_index_names_it(folder):
    is_loaded(np.int64)
    is_loaded(np.float64)
    for_integers, for_floats = sorted(folder.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())  # as when two processes choose one name at once
    assert [is_loaded(np.float64), is_loaded(np.float64), is_loaded(np.int64)] == [False, True, True]


def test_code_of_an_older_source_is_not_run_though_the_index_names_it(folder, monkeypatch):
    is_loaded()
    (data,) = folder.rglob("*.nbc")
    before_the_upgrade = data.read_bytes()
    monkeypatch.setattr(_kernel_cache, "digest_of", lambda _module: "upgraded")
    is_loaded()
    data.write_bytes(before_the_upgrade)  # as when a process is killed between the index and the data
    assert [is_loaded(), is_loaded()] == [False, True]


@pytest.mark.parametrize("seed", range(4))
def test_code_in_which_a_bit_has_changed_is_not_run(folder, seed):
    is_loaded()
    (data,) = folder.rglob("*.nbc")
    damaged = bytearray(data.read_bytes())
    rng = np.random.default_rng(seed)
    damaged[rng.integers(len(damaged) // 4, len(damaged) // 2)] ^= 1 << rng.integers(8)  # well past the label
    data.write_bytes(damaged)
    assert [is_loaded(), is_loaded()] == [False, True]
