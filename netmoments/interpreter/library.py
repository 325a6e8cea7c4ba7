"""What stands for numpy, `math` and the built-in functions in a kernel. One that uses anything else is declined."""

import math
from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import Any

import numpy as np

from netmoments.interpreter.arrays import ElementType, KernelArray, element_type
from netmoments.interpreter.numbers import Declined, Unsigned

_FLOAT = element_type(np.float64)
_MOST_STEPS = 100_000  # of a loop, between two looks at the clock


def _zeros(shape: Any, kind: ElementType = _FLOAT) -> KernelArray:
    return KernelArray(np.zeros(shape, kind.dtype))


def _full(shape: Any, value: Any, kind: ElementType | None = None) -> KernelArray:
    of_the_value = np.uint64 if type(value) is Unsigned else type(value)
    return KernelArray(np.full(shape, value, kind.dtype if kind else of_the_value))


def _sqrt(value: Any) -> Any:
    """Roots are rounded exactly by all, so numpy may take those of an array."""
    if not isinstance(value, KernelArray):
        return math.sqrt(value)
    if value.dtype.read is not float or (value.array < 0).any():
        raise Declined("the roots of whole or negative numbers")
    return KernelArray(np.sqrt(value.array))


def _range(*bounds: int) -> Iterable[int]:
    """Between unsigned bounds the steps are unsigned."""
    steps = range(*bounds)
    if len(steps) > _MOST_STEPS:
        raise Declined("a loop is too long")
    return map(Unsigned, steps) if type(bounds[0]) is type(bounds[-1]) is Unsigned else steps


def _without_nan(choose: Callable[[Any], Any]) -> Callable[..., Any]:
    """`max` or `min`. Python's answer for a NaN depends on the order."""

    def chosen(first: Any, *others: Any) -> Any:
        values = first, *others
        if any(map(math.isnan, values)):
            raise Declined("the greatest or least of numbers that include NaN")
        return choose(values)

    return chosen


_TYPES = "bool_", "float64", "int32", "int64", "intp", "uint8", "uint32", "uint64"
NUMPY = SimpleNamespace(
    **{name: element_type(getattr(np, name)) for name in _TYPES},
    inf=math.inf,
    nan=math.nan,
    isnan=math.isnan,
    sqrt=_sqrt,
    zeros=_zeros,
    empty=_zeros,
    empty_like=lambda other: _zeros(other.shape, other.dtype),
    ones=lambda shape, kind=_FLOAT: _full(shape, 1, kind),
    full=_full,
    arange=lambda stop: KernelArray(np.arange(int(stop), dtype=np.int64)),
    searchsorted=lambda rising, value: int(np.searchsorted(rising.array, value)),
)
# Numba and Python leave these to the same C library. Python has its own `gamma` and `hypot`, for example.
_OF_THE_C_LIBRARY = "copysign", "cos", "erfc", "inf", "isinf", "log1p", "sqrt", "tanh"
MATH = SimpleNamespace(**{name: getattr(math, name) for name in _OF_THE_C_LIBRARY})
BUILT_INS: dict[str, Any] = {function.__name__: function for function in (abs, bool, enumerate, float, int, len)}
BUILT_INS |= {"range": _range, "max": _without_nan(max), "min": _without_nan(min)}
