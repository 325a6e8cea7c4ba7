"""Checks of user arguments, with errors that name the cause and the remedy."""

import math
import numbers
import secrets
from collections.abc import Collection
from typing import Any

import numpy as np

from netmoments._types import Seed

_MOST_RESAMPLES = 10**8


def integer(value: Any, name: str, minimum: int = 1) -> int:
    """Return a whole number of at least `minimum`; floats such as 1e6 are welcome."""
    if type(value) is int and value >= minimum:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not isinstance(value, numbers.Integral) and not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    whole = int(value)  # type: ignore[call-overload]
    if whole < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {whole}")
    return whole


def resamples(value: Any, minimum: int, name: str = "n_resamples") -> int:
    if (whole := integer(value, name, minimum)) > _MOST_RESAMPLES:
        raise ValueError(
            f"{name}={whole:.0e} would take too long and too much memory; give at most {_MOST_RESAMPLES:.0e}"
        )
    return whole


def number(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):  # the first is far quicker to test
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value!r}")
    return float(value)


def level(value: Any) -> float:
    checked = number(value, "the confidence level")
    if not 0 < checked < 1:
        raise ValueError(f"the confidence level must lie between 0 and 1, such as 0.95, not {value!r}")
    return checked


def smoothing(value: Any) -> float:
    if number(value, "smoothing") < 0:
        raise ValueError(f"smoothing must be 0 or more, such as the paper's 0.008, not {value!r}")
    return float(value)


def choice(value: Any, name: str, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(options)}")
    return value


def seed(rng: Seed) -> int:
    """Reduce any `rng` argument to the one integer that reproduces the call."""
    if rng is None:
        return secrets.randbits(32)
    if isinstance(rng, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**53))
    return integer(rng, "rng (the seed)", 0)
