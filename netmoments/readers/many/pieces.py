"""One network's part of a list of edges that holds several.

The list is parsed once, so all its networks share the choice of columns. Each part then passes the usual policy as if
it were a file of its own.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.building import values
from netmoments.readers.building.policy import build
from netmoments.readers.reading import Arcs, Reading

# The fields of a `Reading` in which the parsers leave what they have found out.
_FINDINGS = (
    "guessed_weight",
    "unused_weights",
    "doubt_of_values",
    "other_values",
    "na_values",
    "has_nodes_beside",
    "nodes",
)


class Piece(NamedTuple):
    """The links of one network, before the policy."""

    arcs: Arcs
    findings: Mapping[str, Any]  # by the names of a `Reading`'s fields
    notes: Sequence[str]
    warnings: Sequence[str]
    about: Mapping[str, Any]  # what the input says of the network as a whole, such as its label

    @classmethod
    def of(cls, arcs: Arcs, reading: Reading, about: Mapping[str, Any] | None = None) -> "Piece":
        findings = {name: getattr(reading, name) for name in _FINDINGS}
        return cls(arcs, findings, tuple(reading.notes), tuple(reading.warnings), about or {})

    def network(self, reading: Reading) -> Network:
        """The network under the options of a fresh reading."""
        vars(reading).update(self.findings)
        reading.has_fields = True
        reading.notes += self.notes
        reading.warnings += self.warnings
        return build(dataclasses.replace(self.arcs), reading)


def rows_of_each(owners: Array, n_networks: int) -> list[Array]:
    """For each network, the rows that it owns, in their order."""
    order = np.argsort(owners, kind="stable")
    return np.split(order, np.cumsum(np.bincount(owners, minlength=n_networks))[:-1])


def with_counts_as_weights(arcs: Arcs, owners: Array, reading: Reading) -> Arcs:
    """If repeated rows are to be counted, give each row the weight 1, as some networks may happen to repeat none."""
    if not reading.weighted or arcs.weights is not None:
        return arcs
    links = np.column_stack([owners, arcs.sources, arcs.targets])
    if len(np.unique(links, axis=0)) == len(links):
        return arcs  # the policy refuses this, with the remedy
    reading.note("each weight is the number of rows that list the edge")
    return dataclasses.replace(arcs, weights=np.ones(len(links)))


def with_doubt_of_directions(pieces: Mapping[Any, Piece], reading: Reading) -> dict[Any, Piece]:
    """Warn where the two directions of a pair are one value in some networks, and are added up in others."""
    if not reading.keeps_values or reading.directed or reading.two_mode:
        return dict(pieces)
    uses = {name: values.use_of_directions(piece.arcs, reading) for name, piece in pieces.items()}
    added = [name for name, use in uses.items() if use == "a sum"]
    if not added:
        return dict(pieces)
    doubt = (
        "Each pair has the same value both ways, which counts once. But in others of these networks, such as "
        f"{quoted(added[0])}, the two directions differ and are added up. Give directed=True, or list each pair once."
    )
    return {
        name: piece._replace(warnings=(*piece.warnings, doubt)) if uses[name] == "one value" else piece
        for name, piece in pieces.items()
    }
