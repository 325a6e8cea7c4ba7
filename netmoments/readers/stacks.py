"""Arrays that hold several matrices, and the axis along which those lie."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._types import Array
from netmoments.readers.reading import Reading

_AS_A_LIST = (
    "give the matrices as a list, such as list(stack) or list(numpy.moveaxis(stack, 2, 0)), "
    "or save them as a cell array or as the arrays of an .npz file"
)


def long_axes(shape: Sequence[int]) -> list[int]:
    """The shape without its axes of length 1."""
    return [size for size in shape if size != 1]


def could_be_networks(shape: Sequence[int], reading: Reading) -> bool:
    """Whether this is the shape of a matrix, or of a stack of them."""
    sizes = long_axes(shape)
    is_square = any(size == following for size, following in itertools.pairwise(sizes))
    return len(sizes) > 1 and 0 not in sizes and (is_square or bool(reading.two_mode))


def is_stack(content: Any) -> bool:
    """Whether it has three dimensions or more, or has matrices as its elements, like a MATLAB cell array."""
    return _has_cells(content) or (hasattr(content, "__array__") and getattr(content, "ndim", 0) > 2)


def _has_cells(array: Any) -> bool:
    holds_objects = isinstance(array, np.ndarray) and array.dtype == object
    return holds_objects and any(getattr(cell, "ndim", 0) > 1 for cell in array.flat)


def layers(stack: Any, reading: Reading) -> list[Any]:
    """The matrices of a stack. Axes of length 1 do not count."""
    stack = np.asanyarray(stack)
    sizes = long_axes(stack.shape)
    are_cells = _has_cells(stack)
    if len(sizes) > (1 if are_cells else 3):
        raise ValueError(f"a stack has one axis of networks, but this has shape {stack.shape}; choose a part of it")
    if are_cells:
        return list(stack.flat)
    if len(sizes) < 3:
        return [stack.reshape([1, 1, *sizes][-2:])]
    stack = stack.reshape(sizes)
    if reading.format == "edgelist":  # its layers need not be square
        axis = 0
    else:
        axis = _axis_of_two_modes(stack, reading) if reading.two_mode else _axis(stack)
    reading.note(f"the networks are taken along the {'last' if axis else 'first'} axis of a stack of {stack.shape}")
    return list(np.moveaxis(stack, axis, 0))


def _axis(stack: Array) -> int:
    """The axis that leaves square matrices. In a cube, the one that leaves more signs of adjacency matrices."""
    if len(set(stack.shape)) > 1:
        return 2 if stack.shape[0] == stack.shape[1] else 0
    turned = np.moveaxis(stack, 2, 0)
    along_first = _evidence(stack)
    along_last = _evidence(turned)
    # These are sets, so an axis wins only if it has all the evidence of the other, and more.
    if along_last > along_first:
        return 2
    if along_first > along_last or np.array_equal(stack, turned):
        return 0
    raise ValueError(
        f"in a stack of {stack.shape} the networks could lie along the first axis or the last; {_AS_A_LIST}"
    )


def _evidence(stack: Array) -> set[str]:
    """The traits of adjacency matrices that all those along the first axis have."""
    values = np.nan_to_num(stack.astype(float))
    diagonals = values.diagonal(axis1=1, axis2=2)
    traits = set()
    if np.allclose(values, values.swapaxes(1, 2), atol=0):
        traits.add("symmetric")
    if np.allclose(diagonals, diagonals[0, 0], atol=0):
        traits.add("one value on the diagonal")
    return traits


def _axis_of_two_modes(stack: Array, reading: Reading) -> int:
    """The first axis, with a warning, since the shape of a stack of rectangular matrices does not tell.

    The first is numpy's custom. MATLAB and R, which store by columns, use the last. So a stack that is stored by
    columns is refused, and so is one of the shape (n, n, k).
    """
    if np.isfortran(stack) or stack.shape[0] == stack.shape[1] != stack.shape[2]:
        raise ValueError(f"in a two-mode stack of {stack.shape} the networks could lie along any axis; {_AS_A_LIST}")
    reading.warn(f"A two-mode stack of {stack.shape} is read as (networks, rows, columns). To be sure, {_AS_A_LIST}.")
    return 0
