"""Compiled kernels go stale with any source that they can depend on."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import netmoments
from netmoments import _sources

ROOT = Path(netmoments.__file__).parents[1]
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("netmoments", "graphons")
    for path in (ROOT / package).rglob("*.py")
}


def parsed_imports(path):
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import, which the stamp would miss"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in PATHS else node.module for name in names}
    return found & PATHS.keys()


def test_every_import_is_found():
    for module, path in PATHS.items():
        assert parsed_imports(path) <= _sources.imports_of(module), module


def test_a_lazy_package_stands_for_all_its_modules():
    assert "netmoments.analyses.roles.orbits" in _sources.imports_of("netmoments.cli.commands")


def test_a_kernel_is_compiled_anew_only_after_a_change_that_can_reach_it(tmp_path):
    package = tmp_path / "netmoments"
    shutil.copytree(ROOT / "netmoments", package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "far.py").write_text("VALUE = 1\n", encoding="utf-8")
    (package / "near.py").write_text("from netmoments.far import VALUE\n", encoding="utf-8")
    (package / "probe.py").write_text(
        "from netmoments import near\nfrom netmoments._jit import kernel\n@kernel\ndef read(_): return near.VALUE\n",
        encoding="utf-8",
    )

    def value_and_whether_compiled():
        command = [
            sys.executable,
            "-B",
            "-c",
            "from netmoments.probe import read; print(read(1j))",
        ]  # too odd to interpret
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(command, env=environment, text=True, capture_output=True, check=True)
        return int(done.stdout), "compiling" in done.stderr

    assert value_and_whether_compiled() == (1, True)
    (package / "diagnostics.py").write_text("", encoding="utf-8")
    assert value_and_whether_compiled() == (1, False)
    (package / "far.py").write_text("VALUE = 2\n", encoding="utf-8")
    assert value_and_whether_compiled() == (2, True)
