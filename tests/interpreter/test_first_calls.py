"""A first call on a small network compiles nothing, and gives what compiled code does, bit for bit."""

import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from netmoments import _numeric
from netmoments.cli import main
from netmoments.interpreter import calls
from netmoments.interpreter.numbers import Declined
from netmoments.readers.building import _csr

COMMANDS = [
    "analyze 0.txt",
    "analyze 0.txt --directed",
    "analyze 0.txt --two-mode",
    "compare 0.txt 1.txt --seed 0",
    "orbits 0.txt",
    "regress subjects.csv --effect age --seed 0",
]


@pytest.fixture(autouse=True)
def ample_time(monkeypatch):
    monkeypatch.setattr(calls, "allowance", calls.Allowance(seconds_left=0.0, seconds_a_call=60.0))


def in_a_new_process(script, *arguments, **environment):
    paths = {"PYTHONPATH": str(Path(__file__).parents[1])}
    command = [sys.executable, "-c", script, *arguments]
    done = subprocess.run(command, env=os.environ | paths | environment, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_with_an_empty_cache_compiles_nothing_and_prints_the_same(command, tmp_path, capsys):
    for seed in range(8):
        nx.write_edgelist(nx.planted_partition_graph(2, 12, 0.6, 0.1, seed=seed), f"{seed}.txt", data=False)
    pd.DataFrame({"file": [f"{seed}.txt" for seed in range(8)], "age": np.arange(8) ** 1.1}).to_csv("subjects.csv")
    words = [*command.split(), "--json"]
    script = (
        "import sys; from netmoments.cli import main; from netmoments.interpreter.calls import allowance\n"
        "allowance.seconds_left = allowance.seconds_a_call = 60  # however busy the machine is\n"
        "sys.exit(main(sys.argv[1:]))"
    )
    first = in_a_new_process(script, *words, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert "compiling" not in first.stderr
    assert not list(tmp_path.rglob("*.nbc"))
    assert main(words) == 0
    assert first.stdout == capsys.readouterr().out


def test_compile_reaches_every_kernel_and_each_agrees_with_its_python():
    """A kernel is reached if it was called, or is named in one that was."""
    script = """if True:
        import importlib, json, pkgutil, both_ways, netmoments
        from netmoments.cli import main

        both_ways.MOST_CALLS = 2
        assert main(["compile"]) == 0
        names = [module.name for module in pkgutil.walk_packages(netmoments.__path__, "netmoments.")]
        values = [value for name in names for value in vars(importlib.import_module(name)).values()]
        left = {value for value in values if hasattr(value, "py_func")}
        reached = {kernel for kernel in left if kernel.signatures}
        while reached:
            left -= reached
            named = {name for kernel in reached for name in kernel.py_func.__code__.co_names}
            reached = {kernel for kernel in left if kernel.__name__ in named}
        print(json.dumps([[kernel.__name__ for kernel in left], both_ways.differences, len(both_ways.agreed)]))
    """
    not_reached, differences, n_agreeing = json.loads(in_a_new_process(script).stdout)
    assert not_reached == []
    assert differences == []
    assert n_agreeing > 50


def test_a_declined_call_leaves_its_arguments_as_they_were():
    rows = np.array([[1.0, 2.0], [0.0, np.nan]])  # the first row's sums are written before the second is met
    sums = np.full((2, 5), 7.0)
    with pytest.raises(Declined, match="NaN"):
        calls.run(_numeric.central_power_sums, (rows, np.ones(2), sums))
    assert (sums == 7).all()


def test_a_slow_call_is_declined_and_is_charged():
    calls.allowance.seconds_a_call = 0.0
    with pytest.raises(Declined, match="too long"):
        calls.run(_numeric.dot, (np.ones(9), np.ones(9)))
    assert calls.allowance.seconds_left < 0


def test_beside_large_work_a_kernel_runs_as_python_only_briefly():
    allowance = calls.Allowance()
    small = (np.ones(9),)
    allowance.charge(_numeric.dot, 0.5)
    assert allowance.admits(_numeric.dot, small)
    assert not allowance.admits(_csr.is_simple, (np.ones(10**5),))
    assert not allowance.admits(_numeric.dot, small)
    assert allowance.admits(_numeric.power_sums, small)
    assert not calls.Allowance(seconds_left=0.0).admits(_numeric.dot, small)


def test_compile_refuses_a_cache_folder_that_it_cannot_write_to(tmp_path):
    (tmp_path / "file").touch()
    script = "from netmoments.cli import main; print(main(['compile']))"
    done = in_a_new_process(script, NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache"))
    assert done.stdout == "1\n"
    assert "cannot be written to" in done.stderr
