"""The options for one input, and the links that were found in it."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from netmoments import _checks
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.cuts import Cutting
from netmoments.readers.node_list import NodeList
from netmoments.readers.node_types import GivenTypes

MOST_NODES = 10**8
MOST_ENTRIES = 2 * 10**9


@dataclasses.dataclass
class Reading:
    """The user's options for one input, and the notes gathered while it is read."""

    format: str | None = None
    n_nodes: Any = None
    threshold: float | None = None
    symmetrize: str = "either"
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    delimiter: str | None = None
    encoding: str | None = None
    member: str | None = None
    nodes: NodeList | None = None
    directed: bool = False
    two_mode: bool | None = None  # None reads one mode, and warns of signs of two
    density: float | None = None
    missing: str | None = None
    na_values: Any = None  # a tuple of numbers and words, once checked
    weighted: bool = False
    signed: bool = False
    node_types: GivenTypes | None = None
    shape: tuple[int, int] | None = None  # `n_nodes` of a two-mode network
    cutting: Cutting | None = None  # several thresholds or densities, of which the least stands in its option
    guessed_weight: tuple[str, str] | None = None  # a column taken as the weight though not named so, and the remedy
    unused_weights: str | None = None  # of columns with zeros, any of which could be the weight
    notes: list[str] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)

    def __post_init__(self) -> None:
        _checks.choice(self.symmetrize, "symmetrize", ("either", "mutual"))
        self._take_cuts()
        self._check_kind()
        self._check_missing()
        if self.n_nodes is not None:
            self.n_nodes = check_size(_checks.integer(self.n_nodes, "n_nodes"))
        if self.threshold is not None:
            self.threshold = _checks.number(self.threshold, "threshold")
        if self.density is not None:
            if not 0 < _checks.number(self.density, "density") <= 1:
                raise ValueError(f"density is the share of the pairs to keep, such as 0.1, not {self.density!r}")
            if self.threshold is not None or self.symmetrize != "either":
                raise ValueError("density sets the threshold by itself; leave out threshold and symmetrize")
        if self.header not in (None, True, False):
            raise ValueError(f"header must be True, False or None, not {self.header!r}")
        if self.columns is not None and (isinstance(self.columns, str) or len(self.columns) not in (2, 3)):
            raise ValueError("columns must list the source, the target and optionally the weight")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise ValueError(f"delimiter must be one character such as ',' or '\\t', not {self.delimiter!r}")

    def _take_cuts(self) -> None:
        for option in ("threshold", "density"):
            if isinstance(given := getattr(self, option), Cutting):
                self.cutting = given
                setattr(self, option, given.cuts.values[0])
            elif isinstance(given, list | tuple):
                raise TypeError(f"one network has one {option}; analyze_many, compare_groups and regress take a list")

    def _check_kind(self) -> None:
        for name in ("directed", "two_mode", "weighted", "signed"):
            if getattr(self, name) not in (None, True, False):
                raise ValueError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if self.weighted and self.signed:
            raise ValueError("weighted=True keeps negative weights, and signed=True only the signs; give one of them")
        if self.directed and self.two_mode:
            raise ValueError("a network is directed or two-mode, not both; give one of them")
        if (self.directed or self.two_mode) and self.symmetrize != "either":
            raise ValueError("symmetrize applies only where directions are dropped; leave it out")
        if self.two_mode and self.n_nodes is not None:
            if not isinstance(self.n_nodes, tuple | list) or len(self.n_nodes) != 2:
                raise ValueError("for a two-mode network n_nodes is a pair: the numbers of rows and of columns")
            rows, columns = (check_size(_checks.integer(size, "n_nodes")) for size in self.n_nodes)
            self.shape, self.n_nodes = (rows, columns), None

    def _check_missing(self) -> None:
        if self.missing is not None:
            _checks.choice(self.missing, "missing", ("drop", "absent"))
        given = () if self.na_values is None else self.na_values
        self.na_values = tuple(
            map(_code, given if isinstance(given, Iterable) and not isinstance(given, str) else [given])
        )
        if 0 in self.na_values:
            raise ValueError("0 stands for no edge, and cannot also be a missing value; leave it out of na_values")

    @property
    def keeps_values(self) -> bool:
        return bool(self.weighted or self.signed)

    @property
    def cuts_by_weight(self) -> bool:
        return self.threshold is not None or self.density is not None

    @property
    def needs_weights(self) -> bool:
        return self.keeps_values or self.cuts_by_weight

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Say something that may make the network the wrong one. It reaches every result."""
        if text not in self.warnings:
            self.warnings.append(text)


@dataclasses.dataclass
class Arcs:
    """Links between nodes numbered from 0, as the input has them."""

    n_nodes: int
    sources: Array
    targets: Array
    weights: Array | None = None
    labels: Any = None
    directed: bool | None = None  # None where the input does not say
    matrix: bool = False  # every pair that is not listed has weight 0
    is_column: Array | None = None  # each node's side, where the input declares two
    lists_nodes: bool = False  # the input names one set of nodes, rather than just two columns of ends
    attributes: Callable[[str], Sequence[Any]] | None = None  # each node's value of the named attribute, or None
    types: Array | None = None


def at_each_cut(make: Callable[[Reading], Network], reading: Reading) -> Network:
    """The network that `make` gives. With a list of cuts it is called for each, and the reading collects them."""
    if (cutting := reading.cutting) is None:
        return make(reading)
    cutting.networks, cutting.ranking = [], None
    for value in cutting.cuts.values:
        own: dict[str, Any] = {cutting.cuts.option: value, "notes": [*reading.notes], "warnings": [*reading.warnings]}
        cutting.networks.append(make(dataclasses.replace(reading, **own)))
    return cutting.networks[0]


def _code(given: Any) -> str | float:
    """A word, or a number even if it was given as text."""
    try:
        return int(number) if (number := float(given)).is_integer() else number
    except (ValueError, TypeError):
        return str(given)


def check_size(n_nodes: int, n_entries: int = 0) -> int:
    if not 0 <= n_nodes <= MOST_NODES:
        raise ValueError(f"{n_nodes:,} nodes is outside the limit of {MOST_NODES:,}; check the declared size")
    if not 0 <= n_entries <= MOST_ENTRIES:
        raise ValueError(f"{n_entries:,} entries is outside the limit of {MOST_ENTRIES:,}; check the declared size")
    return n_nodes
