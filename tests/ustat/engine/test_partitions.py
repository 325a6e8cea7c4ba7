"""Dask collections, whose rows stay on the workers."""

import os

import dask
import dask.array as da
import dask.dataframe as dd
import distributed
import numpy as np
import pandas as pd
import pytest

from netmoments import ustat


def spread(a, b):
    return (a - b) ** 2 / 2


def test_the_caller_never_holds_the_data():
    caller = os.getpid()

    def load(seed):
        assert os.getpid() != caller
        return np.random.default_rng(seed).normal(size=50_000)

    data = da.concatenate([da.from_delayed(dask.delayed(load)(seed), (50_000,), float) for seed in range(8)])
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with distributed.get_task_stream(client) as stream:
            result = ustat.estimate(data, spread, degree=2, alpha=1.2, rng=0, executor=client)
        returned = [task["nbytes"] for task in stream.data if "summarise" in str(task["key"])]
    assert 0 < max(returned) < 10_000
    assert result.standard_error == pytest.approx((2 / 400_000) ** 0.5, rel=0.1)
    assert result.pvalue(1) > 0.01


def test_coverage_holds_and_sorted_rows_are_warned_of():
    rng = np.random.default_rng(0)
    results = [ustat.estimate(da.from_array(rng.normal(size=403), 100), spread, degree=2, rng=rng) for _ in range(400)]
    assert 0.925 <= np.mean([result.pvalue(1) > 0.05 for result in results]) <= 0.975
    assert np.mean([any("random order" in text for text in result.warnings) for result in results]) < 0.02
    ordered = da.from_array(np.sort(rng.uniform(size=400)), 100)
    assert "not in random order" in ustat.estimate(ordered, spread, degree=2).warnings[-1]


def test_frames_and_paired_collections():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(600, 2)), columns=["x", "y"])
    parts = dd.from_pandas(frame, 3)
    rows = ustat.estimate(parts, lambda a, b: (a - b).prod(axis=1) / 2, degree=2, design="complete")
    paired = ustat.estimate(
        (parts.x, parts.y), lambda a, b: (a[0] - b[0]) * (a[1] - b[1]) / 2, degree=2, design="complete"
    )
    expected = np.mean([frame[start : start + 200].cov().iloc[0, 1] for start in (0, 200, 400)])
    assert [rows.estimate, paired.estimate] == pytest.approx([expected] * 2)
