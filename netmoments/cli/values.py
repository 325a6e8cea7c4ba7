"""The text of one flag -> its value. Like the grammar in `arguments`, this imports nothing heavy.

The functions serve as argparse's `type=`. The classes serve as its `action=`, for flags whose repeats add to a dict.
"""

import argparse
import csv
import re
from collections.abc import Callable
from typing import Any


def rho(text: str) -> float | Callable[[int], float]:
    """A sparsity factor: a number, or a function of the number of nodes such as `2*n^-0.5` or `n**(-1/3)`."""
    number = r"-?[0-9.]+(?:e-?[0-9]+)?"
    formula = re.fullmatch(rf"(?:({number})\*)?n(?:\^|\*\*)\(?({number})(?:/([0-9]+))?\)?", text.replace(" ", ""))
    try:
        if formula is None:
            return float(text)
        factor = float(formula[1] or 1)
        power = float(formula[2]) / int(formula[3] or 1)
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor a formula such as 2*n^-0.5") from None
    return lambda n: factor * n**power


def size(text: str) -> int | tuple[int, ...]:
    """A number of nodes, or `ROWSxCOLUMNS` for two modes."""
    if not re.fullmatch(r"-?\d+(x\d+)?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number nor a shape such as 50x200")
    return tuple(map(int, text.split("x"))) if "x" in text else int(text)


def size_or_all(text: str) -> int | tuple[int, ...] | str:
    return text if text == "all" else size(text)


def setting(text: str) -> tuple[str, float]:
    """`NAME=X`. A value of digits alone stays a whole number."""
    name, _, value = text.partition("=")
    try:
        return name.strip(), int(value) if value.strip().isdecimal() else float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a name and a number, such as p=0.4") from None


def bounds(text: str) -> tuple[str, tuple[float, float]]:
    """`NAME=LOW,HIGH`."""
    name, _, ends = text.partition("=")
    try:
        low, high = map(float, ends.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a name and two numbers, such as p=0,1") from None
    return name.strip(), (low, high)


def columns(text: str) -> list[str | int]:
    """Names, or positions if they are digits, between commas."""
    return [int(name) if name.isdecimal() else name for name in text.split(",")]


def name_or_true(text: str) -> str | bool:
    """A column's name. An empty one, as in `--weighted=`, is the bare flag."""
    return text or True


def _items(text: str) -> list[str]:
    """The items between commas. One that holds a comma stands in double quotes."""
    return [item.strip() for item in next(csv.reader([text], skipinitialspace=True))] or [""]


class Where(argparse.Action):
    """`COLUMN=A,B`, gathered into a list of values for each column."""

    def __call__(self, parser: Any, arguments: Any, text: Any, _flag: Any = None) -> None:
        name, equals, values = text.partition("=")
        if not equals or not name:
            parser.error(f"--where takes a column and its values, such as type=chemical, not {text!r}")
        where = arguments.where or {}
        arguments.where = where | {name: [*where.get(name, ()), *_items(values)]}


class Signs(argparse.Action):
    """`CODE=SIGN,...`, gathered into a sign for each code."""

    def __call__(self, parser: Any, arguments: Any, text: Any, _flag: Any = None) -> None:
        pairs = [item.rpartition("=") for item in _items(text)]
        if not all(equals for _, equals, _ in pairs):
            parser.error(f"--signs takes codes and their signs, such as 1=+,2=-, not {text!r}")
        arguments.signs = (arguments.signs or {}) | {code: sign for code, _, sign in pairs}


def delimiter(text: str) -> str:
    """A character, or the name of one that is awkward to type."""
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def cuts(text: str) -> float | list[float]:
    """One threshold or density, or a list of them between commas."""
    try:
        return list(map(float, text.split(","))) if "," in text else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number nor a list such as 0.05,0.1") from None


def codes(text: str) -> list[str]:
    """The codes for a missing tie, between commas."""
    return text.split(",")


def chance_or_auto(text: str) -> float | str:
    return text if text.lower() == "auto" else float(text)
