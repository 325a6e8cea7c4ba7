"""The measurements of many networks, with the names of those that could not be measured."""

import dataclasses
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from netmoments._text import printable, quoted
from netmoments.measure.measurement import Measurement
from netmoments.readers.cuts import Cuts


@dataclasses.dataclass(frozen=True)
class MeasuredNetworks:
    """A *key* is a network's name; or with a list of `cuts`, the pair of its name and one density or threshold."""

    by_key: Mapping[Hashable, Measurement]
    errors: Mapping[Hashable, str]  # by the name of each network that was skipped
    all_names: Sequence[Hashable]  # as they were given, the skipped ones too
    seed: int
    cuts: Cuts | None
    single_cut: Mapping[str, float]  # the one density or threshold, if any, by the name of its option
    has_own_names: bool  # whether the names are the keys of the user's own dict
    workers: int | None  # as the user gave them, for later work on the same networks
    index: Sequence[Hashable] | None = None  # of the Series that held the networks, whose names are their places

    @property
    def first(self) -> Measurement:
        return next(iter(self.by_key.values()))

    @property
    def names(self) -> list[Hashable]:
        """Of the networks that were measured."""
        return [name for name in self.all_names if name not in self.errors]

    @property
    def skipped(self) -> list[str]:
        """A warning for each network that was not."""
        return [f"skipped {with_name(name, error)}" for name, error in self.errors.items()]

    def measurement(self, name: Hashable, cut: float | None) -> Measurement:
        return self.by_key[(name, cut) if self.cuts else name]

    def at(self, cut: float) -> "MeasuredNetworks":
        """Those at one of the cuts."""
        listed = self.cuts.values if self.cuts else ()
        matching = [value for value in listed if np.isclose(value, cut, rtol=1e-9, atol=0)]
        if self.cuts is None or not matching:
            raise ValueError(f"{cut!r} is not among the listed densities or thresholds, {listed}")
        by_name = {name: self.measurement(name, matching[0]) for name in self.names}
        return dataclasses.replace(self, by_key=by_name, cuts=None, single_cut={self.cuts.option: matching[0]})


def with_name(name: Hashable, error: str) -> str:
    """An error that says which network it is about. That of a file opens with its name already."""
    return error if error.startswith(printable(name) + ": ") else f"network {quoted(name)}: {error}"
