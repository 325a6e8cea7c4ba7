"""The options that say how to read an input. They are declared here, and handed on whole."""

import dataclasses
import operator
from collections.abc import Mapping, Sequence
from typing import Any, Self


@dataclasses.dataclass
class ReadOptions:
    """As the user gave them. `read_network` documents each one, and `Reading` checks them."""

    format: str | None = None
    directed: bool = False
    two_mode: bool | None = None  # None reads one mode, and warns of signs of two
    n_nodes: Any = None
    threshold: Any = None
    density: Any = None
    symmetrize: str = "either"
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    delimiter: str | None = None
    encoding: str | None = None
    member: Any = None
    nodes: Any = None
    missing: str | None = None
    na_values: Any = None
    weighted: Any = False
    signed: Any = False
    signs: Any = None
    where: Mapping[Any, Any] | None = None
    repeats: str | None = None
    node_types: Any = None
    edge_types: Any = False
    undirected_types: Any = None
    silent_nodes: Any = None
    tested_pairs: Any = None
    edges_seen: float | None = None
    sample_edges: Any = None
    sample_memory: int | str | None = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """Those of a call's arguments that are reading options. A public function passes its `locals()`."""
        return cls(**{name: arguments[name] for name in OPTION_NAMES if name in arguments})

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, by name."""
        chosen: dict[str, Any] = {}
        if self.are_untouched:
            return chosen
        for name in OPTION_NAMES:
            value = getattr(self, name)
            default = getattr(ReadOptions, name)
            if value is not None and (default is None or value != default):
                chosen[name] = value
        return chosen

    @property
    def are_untouched(self) -> bool:
        """Whether every option is its very default. It is quick, as it is asked for each network of a collection."""
        return all(map(operator.is_, _values_of(self), _DEFAULTS))


OPTION_NAMES = tuple(field.name for field in dataclasses.fields(ReadOptions))
_values_of = operator.attrgetter(*OPTION_NAMES)
_DEFAULTS = _values_of(ReadOptions())
FILE_OPTIONS = ("header", "delimiter", "encoding", "member")  # which mean nothing for an object in memory
