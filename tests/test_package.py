import importlib
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from surface import PACKAGES, surface

import netmoments

# These defaults are now called "auto", and mean what they did: True, or the scale of results that were counted already.
RENAMED_DEFAULTS = {"netmoments.compare_groups(normalize=True)", "netmoments.regress(normalize=True)"}


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_name_has_the_docstring_that_its_page_is_made_from(package):
    module = importlib.import_module(package)
    for name in module.__all__:
        public = getattr(module, name)
        assert inspect.getdoc(public), name
        members = inspect.getmembers(public) if inspect.isclass(public) else []
        own = [(key, member) for key, member in members if key[0] != "_" and not hasattr(dict, key)]
        assert not [key for key, member in own if not inspect.getdoc(member)], name


def test_every_flag_has_help():
    from netmoments.cli.arguments import parser

    commands = parser()._subparsers._group_actions[0].choices.values()
    assert not [action.dest for command in commands for action in command._actions if not action.help]


def test_it_works_and_says_so_with_nowhere_to_keep_compiled_code():
    script = (
        "from numba.core import caching; caching.CacheImpl._locator_classes = []\n"
        "from netmoments.interpreter.calls import allowance; allowance.seconds_left = 0\n"
        "import netmoments as nm; print(nm.as_network([[0, 1], [1, 0]]).n_edges)"
    )
    home = {"PYTHONPATH": str(Path(netmoments.__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | home, text=True, capture_output=True, check=True
    )
    assert done.stdout == "1\n"
    assert done.stderr.count("compiling") == 1


@pytest.mark.parametrize("version", ["1.0.0", "1.1.0", "1.2.0", "1.3.0"])
def test_the_released_surface_can_only_grow(version):
    released = set(Path(__file__).with_name(f"surface-{version}.txt").read_text(encoding="utf-8").splitlines())
    assert sorted(released - surface() - RENAMED_DEFAULTS) == []


def test_public_functions_name_their_keywords():
    assert not [line for line in surface() if re.search(r"\((options|kwargs)\)", line)]


@pytest.mark.parametrize("order", [PACKAGES, PACKAGES[::-1]])
def test_names_mean_the_same_whichever_package_is_touched_first(order):
    script = (
        f"import importlib\nfor module in map(importlib.import_module, {order}):\n"
        "  for name in module.__all__: print(module.__name__, name, getattr(getattr(module, name), '__module__', ''))"
    )
    done = subprocess.run([sys.executable, "-c", script], text=True, capture_output=True, check=True)
    homes = {tuple(line.split()[:2]): line.split()[-1] for line in done.stdout.splitlines()}
    assert homes["netmoments", "estimate"] == "netmoments.analyses.moments"
    for (package, _), home in homes.items():
        assert home.startswith("netmoments.ustat") == (package == "netmoments.ustat")


@pytest.mark.parametrize("fault", ["empty index", "cut code", "folder in the way"])
def test_a_broken_cache_of_compiled_code_is_compiled_anew(fault, tmp_path):
    script = "import numpy as np, netmoments._numeric as k; print(k.dot(np.ones(10**5), np.ones(10**5)))"
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "text": True, "capture_output": True}
    subprocess.run([sys.executable, "-c", script], check=True, **options)
    (victim,) = tmp_path.rglob("*.nbc" if fault == "cut code" else "*.nbi")
    victim.write_bytes(b"")
    if fault == "folder in the way":
        victim.unlink()
        victim.mkdir()
    assert subprocess.run([sys.executable, "-c", script], check=True, **options).stdout == "100000.0\n"


def test_no_module_swaps_the_warning_filters_which_all_threads_share():
    sources = Path(netmoments.__file__).parent.rglob("*.py")
    assert not [path.name for path in sources if "catch_warnings" in path.read_text(encoding="utf-8")]


@pytest.mark.parametrize("package", [netmoments, netmoments.ustat])
def test_every_function_says_what_it_returns_and_raises_and_where_to_look_next(package):
    functions = [own for name in package.__all__ if inspect.isfunction(own := getattr(package, name))]
    for section in ("Returns", "Raises", "See Also", "Examples"):
        assert [own.__name__ for own in functions if f"\n{section}\n---" not in inspect.getdoc(own)] == []


@pytest.mark.parametrize("package", PACKAGES)
def test_the_reference_has_a_page_for_every_function_and_class(package):
    page = Path(__file__).parents[1] / "docs" / "api" / f"{package.rpartition('.')[2]}.md"
    listed, module = re.findall(r"(?m)^   (\w+)$", page.read_text(encoding="utf-8")), importlib.import_module(package)
    assert set(listed) == {name for name in module.__all__ if callable(getattr(module, name))}
