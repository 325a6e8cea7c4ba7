"""Scalars as numba has them.

Numba widens every whole number to 64 bits before it calculates. A result is unsigned if both operands are, and signed
otherwise. Here a `uint64` is an `Unsigned`, which wraps around, and any other whole number is a Python `int`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

_ALL_BITS = 2**64 - 1
_SIGN_BIT = 2**63


class Declined(Exception):
    """The kernel must be compiled."""


def _by_both_operands(operation: Callable[[int, int], int], *, is_reflected: bool = False) -> Any:
    def method(self: int, other: Any) -> Any:
        if not isinstance(other, int):
            return NotImplemented
        result = operation(int(other), int(self)) if is_reflected else operation(int(self), int(other))
        if type(other) is Unsigned:
            return Unsigned(result & _ALL_BITS)
        if not 0 <= result < _SIGN_BIT:  # the other operand may have been signed or not, and here that would matter
            raise Declined("a signed and an unsigned number are mixed")
        return result

    return method


class Unsigned(int):
    """A `uint64`."""

    __slots__ = ()

    __add__ = __radd__ = _by_both_operands(operator.add)
    __mul__ = __rmul__ = _by_both_operands(operator.mul)
    __and__ = __rand__ = _by_both_operands(operator.and_)
    __or__ = __ror__ = _by_both_operands(operator.or_)
    __xor__ = __rxor__ = _by_both_operands(operator.xor)
    __sub__ = _by_both_operands(operator.sub)
    __rsub__ = _by_both_operands(operator.sub, is_reflected=True)
    __floordiv__ = _by_both_operands(operator.floordiv)
    __mod__ = _by_both_operands(operator.mod)

    def __lshift__(self, places: int) -> "Unsigned":
        return Unsigned(int(self) << places & _ALL_BITS)

    def __rshift__(self, places: int) -> "Unsigned":
        return Unsigned(int(self) >> places)

    def __neg__(self) -> "Unsigned":
        return Unsigned(-int(self) & _ALL_BITS)


def reader_of(dtype: np.dtype[Any]) -> Callable[[Any], Any]:
    """What turns an element of an array into a scalar. Single precision has rules of its own, and is declined."""
    if dtype == np.uint64:
        return Unsigned
    if dtype == np.float64:
        return float
    if dtype.kind not in "biu":
        raise Declined(f"numbers of the type {dtype}")
    return bool if dtype.kind == "b" else int


def cast_to(dtype: np.dtype[Any]) -> Callable[[Any], Any]:
    """The conversion to a type, which keeps the lowest bits of a whole number and cuts a fraction off."""
    read = reader_of(dtype)
    if dtype.kind not in "iu":
        return read
    n_values = 1 << 8 * dtype.itemsize
    least = -n_values // 2 if dtype.kind == "i" else 0

    def cast(value: Any) -> Any:
        whole = int(value)
        if least <= whole < least + n_values:
            return read(whole)
        if not isinstance(value, int):
            raise Declined("a float lies outside the range of a whole number")
        return read((whole - least) % n_values + least)

    return cast


def power(base: Any, exponent: Any, has_a_literal: bool) -> Any:
    """Numba takes a whole power by repeated squaring, which rounds otherwise than `pow` does."""
    if isinstance(exponent, float):
        if has_a_literal:  # the compiler may put a root or a product in its place
            raise Declined("a fractional power with a constant")
        return math.pow(base, exponent)
    if exponent < 0 and not isinstance(base, float):
        raise Declined("a negative power of a whole number")
    result = 1.0 if isinstance(base, float) else 1
    for bit in reversed(bin(abs(exponent))[2:]):
        if bit == "1":
            result *= base
        base *= base
    return 1 / result if exponent < 0 else result


def invert(value: Any) -> Any:
    """`~value`, which for a truth value is `not`."""
    if isinstance(value, bool):
        return not value
    if type(value) is not Unsigned:
        raise Declined("the inverse of a number whose width is not known")
    return Unsigned(int(value) ^ _ALL_BITS)


def popcount(word: int) -> int:
    return (int(word) & _ALL_BITS).bit_count()
