import importlib
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import netmoments

REFERENCE = (Path(__file__).parents[1] / "docs" / "reference.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("package", ["netmoments", "netmoments.ustat", "graphons"])
def test_every_public_name_is_documented(package):
    module = importlib.import_module(package)
    for name in module.__all__:
        assert inspect.getdoc(getattr(module, name))
        assert re.search(rf"[`.]{name}\b", REFERENCE), name


def test_every_flag_is_documented():
    from netmoments.cli.arguments import parser

    commands = parser()._subparsers._group_actions[0].choices.values()
    flags = {action.option_strings[0] for command in commands for action in command._actions if action.option_strings}
    assert {flag for flag in flags - {"-h"} if f"`{flag}" not in REFERENCE} == set()


def test_it_works_and_says_so_with_nowhere_to_keep_compiled_code():
    script = (
        "from numba.core import caching; caching.CacheImpl._locator_classes = []\n"
        "import netmoments as nm; print(nm.as_network([[0, 1], [1, 0]]).n_edges)"
    )
    home = {"PYTHONPATH": str(Path(netmoments.__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | home, text=True, capture_output=True, check=True
    )
    assert done.stdout == "1\n"
    assert done.stderr.count("compiling") == 1
