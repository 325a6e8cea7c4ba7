"""Makes a Python function of a kernel's source, which calculates as the compiled one does.

Three things change. The kernel's global names get their counterparts in `library` and `arrays`. The operators `**` and
`~`, which Python defines otherwise, become calls. And every loop looks at the clock.
"""

import ast
import functools
import inspect
import math
import threading
import time
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from netmoments.interpreter import library, numbers
from netmoments.interpreter.arrays import to_kernel
from netmoments.interpreter.numbers import Declined

clock = threading.local()  # its `deadline` is that of the call which runs on this thread
_INTRINSICS = {"_popcount": numbers.popcount, "_prefetch": lambda _array, _index: None}


def _look_at_the_clock() -> None:
    if time.perf_counter() > clock.deadline:
        raise Declined("it takes too long")


_HELPERS = {"_power": numbers.power, "_invert": numbers.invert, "_look_at_the_clock": _look_at_the_clock}


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Rewriting(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow):
            return node
        has_a_literal = isinstance(node.left, ast.Constant) or isinstance(node.right, ast.Constant)
        return _call("_power", node.left, node.right, ast.Constant(has_a_literal))

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if isinstance(node.op, ast.Pow):
            raise Declined("the operator **=")
        return self.generic_visit(node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return _call("_invert", node.operand) if isinstance(node.op, ast.Invert) else node

    def visit_For(self, node: ast.For) -> list[ast.AST]:
        """Once is enough, as no range or array here is long."""
        return [ast.Expr(_call("_look_at_the_clock")), self.generic_visit(node)]

    def visit_While(self, node: ast.While) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(_call("_look_at_the_clock")))
        return node

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)  # without its annotation


@functools.cache
def translated(kernel: Any) -> Callable[..., Any]:
    """`kernel` is numba's dispatcher. The source is that of this package, and never a user's."""
    if kernel.targetoptions.get("fastmath"):
        raise Declined("only the compiler knows the order of its sums")
    function = kernel.py_func
    module = ast.parse(inspect.getsource(function))
    definition: Any = module.body[0]
    definition.decorator_list = []
    definition.returns = None
    module = ast.fix_missing_locations(_Rewriting().visit(module))

    names = {node.id for node in ast.walk(module) if isinstance(node, ast.Name)} - set(function.__code__.co_varnames)
    namespace = {name: _counterpart(function.__globals__[name]) for name in names & function.__globals__.keys()}
    namespace |= _HELPERS | {"__builtins__": library.BUILT_INS}
    exec(compile(module, f"<{function.__qualname__} as Python>", "exec"), namespace)
    return namespace[definition.name]


def _counterpart(value: Any) -> Any:
    if isinstance(value, ModuleType):
        return {np: library.NUMPY, math: library.MATH}.get(value) or _Members(value)
    if hasattr(value, "py_func"):  # another kernel, which is translated once it is called
        return lambda *arguments: translated(value)(*arguments)
    return _INTRINSICS.get(getattr(value, "__name__", "")) or to_kernel(value, None)


class _Members:
    """Stands for a module of kernels or constants."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return _counterpart(getattr(self._module, name))
