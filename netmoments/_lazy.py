"""Attributes that are worked out when they are first read."""

import dataclasses
from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class lazy(Generic[Value]):
    """As `functools.cached_property`, which before Python 3.12 makes all instances wait for one lock."""

    def __init__(self, make: Callable[[Any], Value]) -> None:
        self._make, self.__doc__ = make, make.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        instance.__dict__[self._make.__name__] = value = self._make(instance)
        return value


def field_of(holder: str) -> Any:
    """A field of a dataclass that is not stored, but read from the attribute of the same name in its `holder`."""
    return dataclasses.field(init=False, default=_Forwarded(holder))


class _Forwarded:
    """It is worked out when it is first read."""

    def __init__(self, holder: str) -> None:
        self._holder = holder

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return self if instance is None else getattr(getattr(instance, self._holder), self._name)
