"""Public names that are imported on first use, so that `import netmoments` and `--help` are quick."""

import importlib
import sys
from collections.abc import Callable
from typing import Any


def exports(package: str, modules: list[str]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. A name in `__all__` is sought in `modules`, in order."""
    namespace = vars(sys.modules[package])

    def find(name: str) -> Any:
        if name in namespace["__all__"]:
            for module in modules:
                imported = importlib.import_module(f"{package}.{module}")
                if name == module or name in vars(imported):
                    namespace[name] = imported if name == module else vars(imported)[name]
                    return namespace[name]
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find, lambda: sorted(namespace["__all__"])
