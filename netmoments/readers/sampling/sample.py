"""What is kept of some chunks of an edge list: all their nodes, and the rows whose pairs are in the sample."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.readers.building import labels
from netmoments.readers.reading import Arcs, Reading, check_size
from netmoments.readers.sampling.fates import keys_of, uniforms_of
from netmoments.readers.sampling_design import EdgeSampling, falling_chances

_MOST_KEYS_A_NODE = 4
_RESPELLED = (
    "In a sample, a label such as '7.0' is the node 7, even among names. If two such spellings are different nodes, "
    "put a letter before every label."
)


class NodeKeys(NamedTuple):
    """Distinct keys in rising order. `texts` are their labels, unless all those are whole numbers."""

    keys: Array = np.empty(0, np.int64)
    texts: Array | None = None

    @classmethod
    def among(cls, keys: Array, texts: Array | None) -> "NodeKeys":
        if texts is not None:
            distinct, first_places = np.unique(keys, return_index=True)
            return cls(distinct, texts[first_places])
        keys = np.sort(keys)
        is_first = np.ones(keys.size, bool)
        is_first[1:] = keys[1:] != keys[:-1]
        return cls(keys[is_first].astype(np.int64))

    def union(self, other: "NodeKeys") -> "NodeKeys":
        if not self.keys.size:
            return other
        places = np.searchsorted(self.keys, other.keys)
        is_new = self.keys.take(places, mode="clip") != other.keys
        if not is_new.any():
            return self
        check_size(self.keys.size + int(is_new.sum()))
        keys = np.insert(self.keys, places[is_new], other.keys[is_new])
        if self.texts is None and other.texts is None:
            return NodeKeys(keys)
        return NodeKeys(keys, np.insert(self.as_texts(), places[is_new], other.as_texts()[is_new]))

    def as_texts(self) -> Array:
        return self.keys.astype(str).astype(object) if self.texts is None else self.texts


class Rows(NamedTuple):
    """The keys of the two ends of some rows, and any weights."""

    sources: Array
    targets: Array
    weights: Array | None

    def where(self, is_kept: Array) -> "Rows":
        weights = None if self.weights is None else self.weights[is_kept]
        return Rows(self.sources[is_kept].astype(np.int64), self.targets[is_kept].astype(np.int64), weights)


@dataclasses.dataclass
class Sample:
    """Samples of different chunks merge into the one that a single pass over all would give."""

    sampling: EdgeSampling
    two_mode: bool
    chance: float
    sides: list[NodeKeys]  # one, or the rows and the columns
    rows: list[Rows] = dataclasses.field(default_factory=list)
    n_listed: int = 0  # the rows of the chunks, before `where=` or the sampling left any out
    kinds: set[tuple[bool, bool | None]] = dataclasses.field(default_factory=set)  # (has weights, is directed)
    cells_met: list[set[str]] = dataclasses.field(default_factory=list)  # by each condition of `where=`
    notes: dict[str, None] = dataclasses.field(default_factory=dict)
    warnings: dict[str, None] = dataclasses.field(default_factory=dict)

    @classmethod
    def empty(cls, reading: Reading) -> "Sample":
        sampling = reading.sample_edges
        two_mode = bool(reading.two_mode)
        return cls(sampling, two_mode, sampling.chance or 1.0, [NodeKeys()] * (1 + two_mode))

    def add(self, arcs: Arcs, n_listed: int, reading: Reading) -> None:
        """Take in one chunk, with the `reading` that it was read by. Arcs without labels have their keys as ends."""
        self.n_listed += n_listed
        self.notes |= dict.fromkeys(reading.notes)
        self.warnings |= dict.fromkeys(reading.warnings)
        if not arcs.sources.size:
            return
        self.kinds.add((arcs.weights is not None, arcs.directed))
        keys, texts = (None, None) if arcs.labels is None else keys_of(arcs.labels)
        if texts is not None:
            self._doubt_spellings(arcs.labels, texts)
        ends = arcs.sources, arcs.targets
        for side, nodes in enumerate(ends if self.two_mode else [np.concatenate(ends)]):
            found = NodeKeys.among(nodes, None)
            if keys is not None:
                found = NodeKeys.among(keys[found.keys], None if texts is None else texts[found.keys])
            self.sides[side] = self.sides[side].union(found)
        sources, targets = ends if keys is None else (keys[nodes] for nodes in ends)
        self.rows.append(self._kept(Rows(sources, targets, arcs.weights)))
        self._fit_the_memory()

    def _doubt_spellings(self, given: Any, texts: Array) -> None:
        """A key cannot wait to see whether all labels are numbers, so `7.0` is 7 even among names."""
        are_respelled = np.fromiter(given, object, len(texts)) != texts
        if any(isinstance(given[place], str) for place in np.flatnonzero(are_respelled).tolist()):
            self.warnings[_RESPELLED] = None

    def merge(self, other: "Sample") -> None:
        self.sides = [own.union(theirs) for own, theirs in zip(self.sides, other.sides, strict=True)]
        self.rows += other.rows
        self.n_listed += other.n_listed
        self.kinds |= other.kinds
        self.cells_met = [
            own | theirs for own, theirs in zip(self.cells_met or other.cells_met, other.cells_met, strict=True)
        ]
        self.notes |= other.notes
        self.warnings |= other.warnings
        if self.chance != other.chance:
            self._lower_to(min(self.chance, other.chance))
        self._fit_the_memory()

    def _kept(self, rows: Rows) -> Rows:
        return rows.where(uniforms_of(*rows[:2], self.sampling.seed, two_mode=self.two_mode) < self.chance)

    def _lower_to(self, chance: float) -> None:
        self.chance = chance
        for place, rows in enumerate(self.rows):
            self.rows[place] = self._kept(rows)

    def _fit_the_memory(self) -> None:
        """More chunks bring only more rows and nodes, so no q is given up here that would have fitted in the end."""
        have_names = any(side.texts is not None for side in self.sides)
        most_rows = self.sampling.most_rows(sum(side.keys.size for side in self.sides), have_names)
        lower_chances = falling_chances(self.chance)
        while sum(rows.sources.size for rows in self.rows) > most_rows:
            self._lower_to(next(lower_chances))

    def as_arcs(self, reading: Reading, n_declared: int | None) -> Arcs:
        """The kept rows among all the nodes, which are in the order of their labels. The sample is used up."""
        if len(self.kinds) > 1:
            raise ValueError("its rows have weights or directions in some places only; name the ends in columns=")
        has_weights, directed = self.kinds.pop()
        weights = (
            np.concatenate([rows.weights for rows in self.rows if rows.weights is not None]) if has_weights else None
        )
        sources = _places_in(self.sides[0], [rows.sources for rows in self.rows])
        targets = _places_in(self.sides[-1], [rows.targets for rows in self.rows])
        self.rows.clear()
        first_labels, first_numbers = _in_order(self.sides[0])
        if self.two_mode:
            second_labels, second_numbers = _in_order(self.sides[1])
            is_column = np.repeat([False, True], [len(first_labels), len(second_labels)])
            are_numbers = first_labels.dtype == second_labels.dtype == np.int64
            both = (
                np.append(first_labels, second_labels)
                if are_numbers
                else (*first_labels.tolist(), *second_labels.tolist())
            )
            ends = first_numbers[sources], second_numbers[targets] + len(first_labels)
            arcs = Arcs(is_column.size, *ends, labels=both, is_column=is_column)
        elif self.sides[0].texts is None:
            arcs = labels.from_sorted_integers(first_labels, sources, targets, reading, n_declared)
        else:
            arcs = labels.from_text(
                first_labels.tolist(), first_numbers[sources], first_numbers[targets], reading, n_declared
            )
        return dataclasses.replace(arcs, weights=weights, directed=directed)


def _places_in(nodes: NodeKeys, parts: list[Array]) -> Array:
    """The place of each key among the nodes'. Keys that lie close together get a table, which is far quicker."""
    least = int(nodes.keys[0])
    span = int(nodes.keys[-1]) - least + 1
    if span > _MOST_KEYS_A_NODE * nodes.keys.size:
        return np.concatenate([np.searchsorted(nodes.keys, keys).astype(np.uint32) for keys in parts])
    table = np.empty(span, np.uint32)
    table[nodes.keys - least] = np.arange(nodes.keys.size)
    return np.concatenate([table[keys - least] for keys in parts])


def _in_order(nodes: NodeKeys) -> tuple[Array, Array]:
    """The sorted labels, and the place among them of each key."""
    if nodes.texts is None:
        return nodes.keys, np.arange(nodes.keys.size, dtype=np.uint32)
    order = np.argsort(nodes.texts, kind="stable")
    return nodes.texts[order], np.argsort(order).astype(np.uint32)
