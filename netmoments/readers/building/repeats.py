"""Rows that list one pair again. Counts should add up and scores should not, so `repeats=` says what to do."""

import dataclasses

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.readers.reading import Arcs, Reading

CANCELLED = 1e-12  # a sum this small beside its terms is zero
_LOW_HALF = 0xFFFFFFFF
_OUTCOMES = {"sum": "their sum", "max": "their greatest value", "mean": "their mean"}


def _keys(arcs: Arcs, ordered: bool) -> Array:
    """One number for each row's pair."""
    sources = arcs.sources.astype(np.int64)
    targets = arcs.targets.astype(np.int64)
    if ordered:
        return sources << 32 | targets
    return np.minimum(sources, targets) << 32 | np.maximum(sources, targets)


def has_repeats(arcs: Arcs) -> bool:
    keys = _keys(arcs, ordered=arcs.directed is not False)
    if (keys[:-1] < keys[1:]).all():
        return False
    keys.sort()
    repeated = keys[1:][keys[1:] == keys[:-1]]
    return bool((repeated >> 32 != repeated & _LOW_HALF).any())  # loops do not count


def combined(arcs: Arcs, reading: Reading) -> Arcs:
    """One row for each pair. Rows without weights count as 1 each, where `repeats="sum"` has a use for that."""
    weights = arcs.weights
    if weights is None:
        if reading.repeats != "sum" and arcs.sources.size:
            raise ValueError(f"repeats={reading.repeats!r} was given, but the edges have no values; leave it out")
        if reading.signed or not reading.needs_weights:
            return arcs
        weights = np.ones(arcs.sources.size)
    keys, values = _reduced(_keys(arcs, ordered=arcs.directed is not False), weights, reading)
    directed = arcs.directed
    if _is_a_list_of_pairs(arcs, reading) and not _is_symmetric(keys, values):
        keys, values = _reduced(_keys(arcs, ordered=False), weights, reading)
        directed = False
    if n_repeats := arcs.sources.size - keys.size:
        reading.note(f"{plural(n_repeats, 'repeated row')} combined, by {_OUTCOMES[str(reading.repeats)]}")
    return dataclasses.replace(arcs, sources=keys >> 32, targets=keys & _LOW_HALF, weights=values, directed=directed)


def _is_a_list_of_pairs(arcs: Arcs, reading: Reading) -> bool:
    """Whether `a, b` and `b, a` are the same row, since neither the input nor the user gives the order a meaning."""
    return arcs.directed is None and not (arcs.matrix or reading.directed or reading.symmetrize == "mutual")


def _is_symmetric(keys: Array, values: Array) -> bool:
    """A list that gives every edge in both directions has no repeats on that account."""
    reverses = (keys & _LOW_HALF) << 32 | keys >> 32
    order = np.argsort(reverses)
    return bool(np.array_equal(reverses[order], keys) and np.allclose(values[order], values, atol=0))


def _reduced(keys: Array, weights: Array, reading: Reading) -> tuple[Array, Array]:
    if not keys.size:
        return keys, weights
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    weights = weights[order].astype(float)
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    if reading.repeats == "max":
        return keys[starts], np.maximum.reduceat(weights, starts)
    sums = np.add.reduceat(weights, starts)
    sums[np.abs(sums) <= CANCELLED * np.add.reduceat(np.abs(weights), starts)] = 0
    return keys[starts], sums if reading.repeats == "sum" else sums / np.diff(starts, append=keys.size)


def other_choices(arcs: Arcs, reading: Reading) -> list[str]:
    """The values of `repeats=` that could give other edges than the default does."""
    if reading.repeats or not reading.cuts_by_weight or arcs.weights is None or arcs.matrix or not has_repeats(arcs):
        return []
    return ["max", "mean", "sum"] if reading.keeps_values else ["sum", "mean"]


def warning(choice: str, n_edges: int, n_other_edges: int, reading: Reading) -> str:
    default = "added up before they are cut" if reading.keeps_values else "cut one by one"
    outcome = f"{n_other_edges:,} edges in place of {n_edges:,}" if n_other_edges != n_edges else "other edges"
    return (
        f"Repeated rows are {default}, and repeats={choice!r} would give {outcome}. "
        "Give repeats='sum' for counts, and repeats='max' or repeats='mean' for scores."
    )
