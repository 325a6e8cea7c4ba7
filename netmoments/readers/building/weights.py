"""Which weighted links are edges: the positive ones, those above a threshold, or the strongest share."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural
from netmoments._types import Array
from netmoments.readers.reading import Arcs, Reading

_ROUNDING = 1e-13  # by which weights that are equal may differ once computed, as the halves of a correlation matrix do
_MOST_ZEROS = 10**8  # that are listed for a negative threshold
_FIRST_LOOK = 1000  # links, which nearly always show a weight if there is one
_FAR_FROM_ASKED = 0.05  # of the density


def is_weighted(arcs: Arcs) -> bool:
    """Whether some link that is no loop has a weight other than 0 and 1."""
    if arcs.weights is None:
        return False
    for part in (slice(_FIRST_LOOK), slice(_FIRST_LOOK, None)):
        weights = arcs.weights[part]
        if ((weights != 1) & (weights != 0) & (arcs.sources[part] != arcs.targets[part])).any():
            return True
    return False


def edges_by_weight(arcs: Arcs, n_pairs: int, reading: Reading) -> Arcs:
    """The links that are edges. `n_pairs` is how many edges there could be. Signed links are judged by their size."""
    if reading.keeps_values and not reading.cuts_by_weight:
        return arcs
    judged = arcs
    if reading.signed and arcs.weights is not None:
        judged = dataclasses.replace(arcs, weights=np.abs(arcs.weights))
    keep = _kept(judged, n_pairs, reading)
    if keep is None:
        return arcs
    weights = arcs.weights[keep] if reading.keeps_values and arcs.weights is not None else None
    return dataclasses.replace(arcs, sources=arcs.sources[keep], targets=arcs.targets[keep], weights=weights)


def _kept(arcs: Arcs, n_pairs: int, reading: Reading) -> Array | None:
    """Which links are edges; or None for all."""
    weights = arcs.weights
    threshold = reading.threshold
    if weights is None:
        if reading.needs_weights and arcs.sources.size:
            option = "density" if threshold is None else "threshold"
            remedy = reading.other_values or "name them in columns=, or count repeated rows with repeats='sum'"
            raise ValueError(f"{option}= was given, but the input has no weights; omit it, or {remedy}")
        return None
    if reading.density is not None:
        if not is_weighted(arcs) and weights.any():
            raise ValueError("density= was given, but all weights are 0 or 1, so none is stronger; omit it")
        is_edge = at_density(_ranked(arcs, weights, reading), n_pairs, reading)
        return is_edge(weights)
    if threshold is None:
        is_negative = weights < 0
        if is_negative.any() and (is_negative & (arcs.sources != arcs.targets)).any():
            raise ValueError(
                "signed weights: give a threshold= above which a weight counts as an edge, or a density=; "
                "signed=True or weighted=True to keep them; "
                "or na_values= if the negative ones are codes for missing ties"
            )
        if is_weighted(arcs):
            reading.note(diagnostics.WEIGHTS_IGNORED())
    keep = weights > 0 if threshold is None else at_threshold(reading)(weights)
    if keep.all():
        return None
    if not arcs.matrix:
        note_dropped(int((~keep).sum()), reading)
    # Whoever gives a threshold beside a lone `count` means that column.
    if reading.guessed_weight and not (threshold is not None and reading.guessed_weight.names_an_amount):
        reading.warn(
            f"{int((~keep).sum()):,} of {keep.size:,} edges were dropped because {reading.guessed_weight.title} "
            f"was guessed to be the weight. Give {reading.guessed_weight.remedy}."
        )
    return keep


def note_dropped(n_edges: int, reading: Reading) -> None:
    reading.note(f"{plural(n_edges, 'edge')} of weight {reading.threshold or 0:g} or less dropped")


def at_threshold(reading: Reading) -> Callable[[Array], Array]:
    """The test of which weights are edges."""
    threshold = reading.threshold or 0.0
    subject = "a weight whose size is" if reading.signed else "a weight"
    reading.note(f"{subject} above {threshold:g} is an edge")
    return lambda weights: _above(weights, threshold)


def _above(weights: Array, threshold: float) -> Array:
    """A weight that is the threshold itself, as single precision holds it, is not above it."""
    keep = weights > threshold
    if abs(threshold) < float(np.finfo(np.float32).max):
        single = np.float32(threshold)
        if float(str(single)) == threshold:  # it prints as the threshold, as 0.1 does
            keep &= weights != single
    return keep


def with_zeros(arcs: Arcs, n_rows: int | None, reading: Reading) -> Arcs:
    """A negative threshold makes edges of a matrix's zeros, so they are listed. One triangle stands for both."""
    if not arcs.matrix or arcs.weights is None or (reading.threshold or 0) >= 0 or reading.keeps_values:
        return arcs
    if arcs.n_nodes**2 > max(_MOST_ZEROS, 4 * arcs.weights.size):
        raise ValueError("a negative threshold would make every zero of the matrix an edge; shift the weights")
    first_column = n_rows or 0
    rows, columns = np.ogrid[: n_rows or arcs.n_nodes, first_column : arcs.n_nodes]
    values = np.zeros((rows.size, columns.size), arcs.weights.dtype)
    values[arcs.sources, arcs.targets - first_column] = arcs.weights
    is_half = arcs.directed is False or not (np.triu(values, 1).any() and np.tril(values, -1).any())
    if is_half and not n_rows and not reading.directed:
        values = np.where(values == 0, values.T, values)
    can_be_edge = rows != columns if arcs.is_column is None else arcs.is_column[rows] < arcs.is_column[columns]
    sources, targets = np.nonzero(can_be_edge)
    return dataclasses.replace(arcs, sources=sources, targets=targets + first_column, weights=values[sources, targets])


def at_density(ranked: Array, n_pairs: int, reading: Reading) -> Callable[[Array], Array]:
    """The test of which weights are edges under `density=`, given the pairs' positive weights in rising order.

    Pairs that tie at the cut, to within rounding, are all kept or all dropped, whichever is nearer.
    """
    n_asked = (reading.density or 0) * n_pairs
    n_kept, is_edge = min(_cuts_around(ranked, n_asked), key=lambda cut: abs(cut[0] - n_asked))
    share = f"{n_kept / max(n_pairs, 1):.2%} of the pairs"
    if abs(n_kept - n_asked) > max(_FAR_FROM_ASKED * n_asked, 1):
        cause = "no more have a positive weight" if ranked.size < n_asked else "many weights are equal"
        reading.warn(f"The edges are {share}, and not the {reading.density:.2%} that was asked for, as {cause}.")
    if not n_kept:
        return _none
    reading.note(f"the strongest {share} are edges, down to a weight of {ranked[-n_kept]:.4g}")
    return is_edge


def _cuts_around(ranked: Array, asked: float) -> list[tuple[int, Callable[[Array], Array]]]:
    """The cuts that keep and that drop the ties of the last pair asked for, each as its pairs and its test."""
    if not ranked.size:
        return [(0, _none)]
    tied = ranked[-min(math.ceil(asked), ranked.size)]
    slack = ranked.dtype.type(tied * _ROUNDING if ranked.dtype.kind == "f" else 0)
    least = tied - slack
    greatest = tied + slack
    return [
        (ranked.size - int(ranked.searchsorted(least, "left")), lambda weights: weights >= least),
        (ranked.size - int(ranked.searchsorted(greatest, "right")), lambda weights: weights > greatest),
    ]


def _none(weights: Array) -> Array:
    return np.zeros(weights.shape, bool)


def _ranked(arcs: Arcs, weights: Array, reading: Reading) -> Array:
    """The positive weights of the pairs, rising. They are sorted once for all the cuts of an input."""
    if reading.cutting and reading.cutting.ranking is not None:
        return reading.cutting.ranking
    usable = (weights > 0) & (arcs.sources != arcs.targets)
    ends = np.array([arcs.sources[usable], arcs.targets[usable]], np.int64)
    ends = ends if reading.directed else np.sort(ends, axis=0)
    order = np.argsort(-weights[usable].astype(float), kind="stable")
    _, firsts = np.unique((ends[0] << 32 | ends[1])[order], return_index=True)  # a pair has its greatest weight
    ranked = np.sort(weights[usable][order[firsts]])
    if reading.cutting:
        reading.cutting.ranking = ranked
    return ranked
