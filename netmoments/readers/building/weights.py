"""Which weighted links are edges: the positive ones, those above a threshold, or the strongest share."""

import numpy as np

from netmoments._text import plural
from netmoments._types import Array
from netmoments.readers.reading import Arcs, Reading

WEIGHTS_IGNORED = "weights are ignored: any weight above 0 is an edge"
_ROUNDING = 1e-13  # by which the two halves of a computed correlation matrix may differ
_FAR_FROM_ASKED = 0.05  # of the density


def is_weighted(arcs: Arcs) -> bool:
    if arcs.weights is None:
        return False
    return bool(((arcs.weights != 1) & (arcs.weights != 0) & (arcs.sources != arcs.targets)).any())


def edges_by_weight(arcs: Arcs, first_column: int, n_pairs: int, reading: Reading) -> tuple[Array, Array]:
    """The sources and targets of the links that are edges. `n_pairs` is how many edges there could be."""
    weights, threshold = arcs.weights, reading.threshold
    if weights is None:
        if reading.needs_weights and arcs.sources.size:
            option = "density" if threshold is None else "threshold"
            raise ValueError(f"{option}= was given, but the input has no weights; omit it, or name them in columns=")
        return arcs.sources, arcs.targets
    if not np.isfinite(weights).all():
        bad = int(np.argmin(np.isfinite(weights)))
        kind = "missing value (NaN)" if np.isnan(weights[bad]) else "infinite value"
        if arcs.matrix:
            raise missing_entry(int(arcs.sources[bad]), int(arcs.targets[bad]) - first_column)
        raise ValueError(f"{kind} as the weight of edge {bad + 1}; fill it in or remove the edge")
    if reading.density is not None:
        if not is_weighted(arcs) and weights.any():
            raise ValueError("density= was given, but all weights are 0 or 1, so none is stronger; omit it")
        keep = _strongest(arcs, weights, n_pairs, reading)
        return arcs.sources[keep], arcs.targets[keep]
    if threshold is None:
        if ((weights < 0) & (arcs.sources != arcs.targets)).any():
            raise ValueError("signed weights: give a threshold= above which a weight counts as an edge, or a density=")
        if is_weighted(arcs):
            reading.note(WEIGHTS_IGNORED)
    elif threshold < 0 and arcs.matrix:
        raise ValueError("a negative threshold would make every zero of the matrix an edge; shift the weights")
    else:
        reading.note(f"a weight above {threshold:g} is an edge")
    keep = weights > (threshold or 0)
    if keep.all():
        return arcs.sources, arcs.targets
    if not arcs.matrix:
        reading.note(f"{plural(int((~keep).sum()), 'edge')} of weight {threshold or 0:g} or less dropped")
    if reading.guessed_weight:
        reading.warn(
            f"Column {reading.guessed_weight} was guessed to be the weight, and that dropped {int((~keep).sum()):,} of "
            f"{keep.size:,} edges. Name the ends in columns=, with or without that column, to say what is meant."
        )
    return arcs.sources[keep], arcs.targets[keep]


def missing_entry(row: int, column: int) -> ValueError:
    return ValueError(
        f"missing value at row {row + 1}, column {column + 1} (NaN, infinite or blank); fill it in, with 0 for no edge"
    )


def _strongest(arcs: Arcs, weights: Array, n_pairs: int, reading: Reading) -> Array:
    """Which links to keep. Pairs that tie at the cut are all kept or all dropped, whichever is nearer."""
    usable = (weights > 0) & (arcs.sources != arcs.targets)
    ends = np.array([arcs.sources[usable], arcs.targets[usable]], np.int64)
    ends = ends if reading.directed else np.sort(ends, axis=0)
    order = np.argsort(-weights[usable].astype(float), kind="stable")
    _, firsts = np.unique((ends[0] << 32 | ends[1])[order], return_index=True)  # a pair has its greatest weight
    levels, ties = np.unique(weights[usable][order[firsts]], return_counts=True)
    kept = np.append(np.cumsum(ties[::-1])[::-1], 0)  # if the cut lies just below each level
    asked = (reading.density or 0) * n_pairs
    best = int(np.abs(kept - asked).argmin())
    share = f"{kept[best] / max(n_pairs, 1):.2%} of the pairs"
    if abs(kept[best] - asked) > max(_FAR_FROM_ASKED * asked, 1):
        cause = "no more have a positive weight" if best == 0 and kept[0] < asked else "many weights are equal"
        reading.warn(f"The edges are {share}, and not the {reading.density:.2%} that was asked for, as {cause}.")
    if best == levels.size:
        return np.zeros(weights.size, bool)
    reading.note(f"the strongest {share} are edges, down to a weight of {levels[best]:.4g}")
    return weights >= levels[best] * (1 - _ROUNDING)
