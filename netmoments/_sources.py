"""A digest of the source files that a module can depend on, by which compiled kernels are known to be current.

Imports are found by a regular expression, as parsing the files would slow every start. A test holds the two equal.
"""

import functools
import hashlib
import os
import re
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_OURS = r"(?:netmoments|graphons)\b[\w.]*"
_IMPORT = re.compile(rf"^ *(?:import ({_OURS})|from ({_OURS}) import (\([^)]*\)|.*))", re.MULTILINE)


@functools.cache
def digest_of(module: str) -> str:
    """It changes with the source of the module, or of any of ours that it imports, directly or not."""
    digest = hashlib.sha256()
    for name in sorted(reachable_from(module)):
        digest.update(f"{name}\0{_source_of(name)}\0".encode())
    return digest.hexdigest()


def reachable_from(module: str) -> set[str]:
    found = {module}
    waiting = [module]
    while waiting:
        new = imports_of(waiting.pop()) - found
        found |= new
        waiting.extend(new)
    return found


@functools.cache
def imports_of(module: str) -> frozenset[str]:
    """The modules of ours that this one names in an import, inside its functions too."""
    found = set()
    for whole, origin, listed in _IMPORT.findall(_source_of(module) or ""):
        names = [f"{origin}.{name}" for name in re.findall(r"(\w+)(?: as \w+)?", listed)]
        submodules = [name for name in names if _source_of(name) is not None]
        found.update(submodules)
        if whole or len(submodules) < len(names):
            found |= _providers(whole or origin)
    return frozenset(found)


@functools.cache
def _providers(module: str) -> set[str]:
    """The module; and if it is a package that loads its names lazily, from a stub, every module in it."""
    folder = _ROOT.joinpath(*module.split("."))
    if not (folder / "__init__.pyi").exists():
        return {module}
    paths = (path.relative_to(_ROOT).with_suffix("") for path in folder.rglob("*.py"))
    return {".".join(path.parts).removesuffix(".__init__") for path in paths}


@functools.cache
def _source_of(module: str) -> str | None:
    """None if there is no such module."""
    stem = os.path.join(_ROOT, *module.split("."))
    for path in (f"{stem}.py", os.path.join(stem, "__init__.py")):
        if os.path.isfile(path):
            return Path(path).read_text(encoding="utf-8")
    return None
