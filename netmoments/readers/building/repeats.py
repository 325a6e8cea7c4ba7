"""Rows that list one pair again. Counts should add up and scores should not, so `repeats=` says what to do."""

import dataclasses

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural
from netmoments._types import Array
from netmoments.readers.building.pairs import ends_of, keys_of, without_rounding
from netmoments.readers.reading import Arcs, Reading

_OUTCOMES = {"sum": "their sum", "max": "their greatest value", "mean": "their mean"}
_GREATEST_IS_NOT_STRONGEST = (
    "repeats='max' keeps the greatest value of a pair, and so passes over negative ones that are stronger. "
    "Give repeats='sum' or repeats='mean', or keep each pair's strongest row."
)
_MOSTLY_MIRRORED = (
    "Most pairs are listed both ways with one value, but not all, so the two directions were added and most values "
    "doubled. If both rows stand for one edge, give repeats='max', or list each pair one way."
)
_MIRRORED_EDGES = (
    "The edges are declared undirected, but most pairs are listed both ways with one value, and so their values are "
    "doubled. If both rows stand for one edge, give repeats='max', or list each pair one way."
)


def _keys(arcs: Arcs, ordered: bool) -> Array:
    return keys_of(arcs.sources, arcs.targets, ordered=ordered)


def _repeated_keys(keys: Array) -> Array:
    """Those that occur more than once, rising. Loops do not count."""
    if (keys[:-1] < keys[1:]).all():
        return keys[:0]
    keys = np.sort(keys)
    repeated = np.unique(keys[1:][keys[1:] == keys[:-1]])
    sources, targets = ends_of(repeated)
    return repeated[sources != targets]


def doubt_the_values(arcs: Arcs, reading: Reading) -> None:
    """Values that may be codes are doubted only where rows repeat, since otherwise nothing else could be meant."""
    if reading.doubt_of_values and _repeated_keys(_keys(arcs, ordered=True)).size:
        reading.warn(reading.doubt_of_values)


def doubt_mirrored_edges(arcs: Arcs, reading: Reading) -> None:
    """In an input that calls itself undirected, `a, b` and `b, a` add up. But it may be a melted symmetric matrix."""
    are_added = reading.repeats == "sum" or (reading.repeats is None and bool(reading.weighted))
    if arcs.directed is not False or arcs.matrix or not are_added:
        return
    n_rising = np.count_nonzero(arcs.sources < arcs.targets)
    n_falling = np.count_nonzero(arcs.sources > arcs.targets)
    if 4 * min(n_rising, n_falling) <= n_rising + n_falling:  # too few for most rows to have a mirror image
        return
    weights = np.ones(arcs.sources.size) if arcs.weights is None else arcs.weights
    if _is_mostly_mirrored(*_reduced(_keys(arcs, ordered=True), weights, reading)):
        reading.warn(_MIRRORED_EDGES)


def rows_at_stake(arcs: Arcs, reading: Reading) -> Arcs | None:
    """The rows whose fate `repeats=` could change; or None if it was given, or no row is repeated, or there is no cut.

    A density ranks all pairs. A threshold judges each by itself, so only those with several rows matter.
    """
    if reading.repeats or not reading.cuts_by_weight or arcs.weights is None or arcs.matrix:
        return None
    pairs = _keys(arcs, ordered=False)
    repeated = _repeated_keys(pairs)
    if not repeated.size:
        return None
    has_repeats = np.zeros(arcs.n_nodes, bool)
    has_repeats[ends_of(repeated)[0]] = True
    rows = np.flatnonzero(has_repeats[ends_of(pairs)[0]])
    rows = rows[np.isin(pairs[rows], repeated)]
    repeats_a_link = _repeated_keys(_keys(_of_rows(arcs, rows), ordered=arcs.directed is not False)).size > 0
    if not repeats_a_link:
        keys = _keys(arcs, ordered=True)
        order = np.argsort(keys)
        if not _is_a_list_of_pairs(arcs, reading) or _is_symmetric(keys[order], arcs.weights[order]):
            return None  # the two directions of a pair are then no repeat
    if reading.density is not None:
        return arcs
    is_alone = arcs.sources != arcs.targets
    is_alone[rows] = False
    # One other row goes along, so that these do not pass for a list that gives every pair both ways.
    return _of_rows(arcs, np.append(rows, np.flatnonzero(is_alone)[:1]))


def _of_rows(arcs: Arcs, rows: Array) -> Arcs:
    weights = np.asarray(arcs.weights)[rows]
    return dataclasses.replace(arcs, sources=arcs.sources[rows], targets=arcs.targets[rows], weights=weights)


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
        if reading.repeats == "sum" and _is_mostly_mirrored(keys, values):
            reading.warn(_MOSTLY_MIRRORED)
        keys, values = _reduced(_keys(arcs, ordered=False), weights, reading)
        directed = False
    if n_repeats := arcs.sources.size - keys.size:
        text = f"{plural(n_repeats, 'repeated row')} combined, by {_OUTCOMES[str(reading.repeats)]}"
        reading.note(diagnostics.REPEATS(text=text))
    sources, targets = ends_of(keys)
    return dataclasses.replace(arcs, sources=sources, targets=targets, weights=values, directed=directed)


def _is_a_list_of_pairs(arcs: Arcs, reading: Reading) -> bool:
    """Whether `a, b` and `b, a` are the same row, since neither the input nor the user gives the order a meaning."""
    return arcs.directed is None and not (arcs.matrix or reading.directed or reading.symmetrize == "mutual")


def _is_symmetric(keys: Array, values: Array) -> bool:
    """A list that gives every edge in both directions has no repeats on that account."""
    sources, targets = ends_of(keys)
    reverses = keys_of(targets, sources)
    order = np.argsort(reverses)
    return bool(np.array_equal(reverses[order], keys) and np.allclose(values[order], values, atol=0))


def _is_mostly_mirrored(keys: Array, values: Array) -> bool:
    """Whether most links are also listed in the other direction, with the same value. The `keys` rise."""
    sources, targets = ends_of(keys)
    reverses = keys_of(targets, sources)
    places = np.minimum(np.searchsorted(keys, reverses), keys.size - 1)
    is_mirrored = (keys[places] == reverses) & (values[places] == values) & (sources != targets)
    return bool(2 * np.count_nonzero(is_mirrored) > keys.size)


def _reduced(keys: Array, weights: Array, reading: Reading) -> tuple[Array, Array]:
    """The distinct keys in rising order, each with the sum, the mean or the greatest of its weights."""
    if not keys.size:
        return keys, weights
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    weights = weights[order].astype(float)
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    if reading.repeats == "max":
        greatest = np.maximum.reduceat(weights, starts)
        if reading.signed and (np.maximum.reduceat(np.abs(weights), starts) > np.abs(greatest)).any():
            reading.warn(_GREATEST_IS_NOT_STRONGEST)
        return keys[starts], greatest
    n_rows = np.diff(starts, append=keys.size)
    divisors = n_rows if reading.repeats == "mean" else 1
    values = np.add.reduceat(weights, starts) / divisors
    sizes = np.add.reduceat(np.abs(weights), starts) / divisors
    are_repeated = n_rows > 1
    values[are_repeated] = without_rounding(values[are_repeated], sizes[are_repeated])
    return keys[starts], values


def other_choices(reading: Reading) -> list[str]:
    """The values of `repeats=` that could give other edges than the default does."""
    return ["max", "mean", "sum"] if reading.keeps_values else ["sum", "mean"]


def warning(choice: str, n_edges: int, n_other_edges: int, reading: Reading) -> str:
    """The warning that `repeats=choice` would give other edges than the default did."""
    default = "added up before they are cut" if reading.keeps_values else "cut one by one"
    outcome = f"{n_other_edges:,} edges in place of {n_edges:,}" if n_other_edges != n_edges else "other edges"
    return (
        f"Repeated rows are {default}, and repeats={choice!r} would give {outcome}. "
        "Give repeats='sum' for counts, and repeats='max' or repeats='mean' for scores."
    )
