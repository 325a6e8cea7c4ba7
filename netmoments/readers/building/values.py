"""Weights and signs that are kept: one value for each edge, or for each arc.

`merged` adds up the repeats of each link before any cut. `with_directions_added` adds up the two directions of each
pair after it, and `on_entries` lays the values beside the network's rows. Links are handled by their keys, which
`pairs` describes.
"""

import dataclasses

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural
from netmoments._types import Array
from netmoments.readers.building import _csr
from netmoments.readers.building.pairs import CANCELLED, ends_of, keys_of, without_rounding
from netmoments.readers.fields.parsing import values_in
from netmoments.readers.reading import Arcs, Reading

MEAN_TAKEN = "the two directions of a pair differ a little, so their mean is taken"
# Shares of all the weight by which the two directions may differ: for input to be symmetric, and to be nearly so.
ROUNDING = 1e-3
_NEARLY_SYMMETRIC = 0.2
_NEARLY_ALL = 0.9  # if a greater share of the links equal their reverses, the input is nearly symmetric too


def with_sign_codes(arcs: Arcs, reading: Reading) -> Arcs:
    """Apply `signs=` to an input that has only one number on each edge. Fields are decoded as they are read."""
    if reading.signs is None or reading.has_fields or arcs.weights is None:
        return arcs
    if arcs.matrix and reading.signs.sign_of(0):
        raise ValueError("in a matrix 0 is no edge, and cannot stand for a sign; leave it out of signs=")
    is_link = arcs.sources != arcs.targets
    codes, firsts, places = np.unique(np.where(is_link, arcs.weights, 0), return_index=True, return_inverse=True)

    def place(code: int) -> str:
        link = firsts[code]
        return f"the link from node {arcs.sources[link] + 1} to node {arcs.targets[link] + 1}"

    return dataclasses.replace(arcs, weights=values_in(codes.tolist(), "the input", place, reading)[places])


def merged(arcs: Arcs, reading: Reading) -> Arcs:
    """One link for each ordered pair, or each pair if the input is symmetric, with the sum of the values given."""
    sources = arcs.sources.astype(np.int64)
    targets = arcs.targets.astype(np.int64)
    weights = np.ones(sources.size) if arcs.weights is None else arcs.weights.astype(float)
    if n_loops := int(np.count_nonzero((sources == targets) & (weights != 0))):
        reading.note(f"{plural(n_loops, 'self-loop')} dropped")
    is_link = sources != targets
    sources = sources[is_link]
    targets = targets[is_link]
    weights = weights[is_link]
    keys, sums = _added_up(keys_of(sources, targets, ordered=arcs.directed is not False), weights, reading)
    if n_repeats := sources.size - keys.size:
        reading.note(diagnostics.REPEATS(text=f"{plural(n_repeats, 'repeated edge')} added up"))
    if arcs.weights is None and sources.size:
        _check_counts_as_weights(n_repeats, reading)
    cuts_by_size = reading.signed and reading.cuts_by_weight
    if cuts_by_size and sums.size and np.isin(sums, (-1, 0, 1)).all():
        raise ValueError(
            "threshold= and density= go by the size of a value, but these are bare signs; "
            "multiply them into the weights, and remove the attribute or column 'sign'"
        )
    n_distinct_links = keys.size
    keys, sums = _without_zeros(keys, sums, reading)
    if reading.guessed_weight and sources.size and np.count_nonzero(weights == 0) == n_distinct_links:
        reading.warn(
            f"Every pair has a row in which {reading.guessed_weight.title} is 0, so it may only number a pair's rows, "
            "as a multigraph's keys do. If so, give the graph itself, or only the two ends."
        )
    if reading.guessed_weight:
        reading.note(f"{reading.guessed_weight.title} gives the {'signs' if reading.signed else 'weights'}")
    # Where directions are to be dropped, links that may have one are taken as arcs, unless they prove symmetric.
    directed = arcs.directed
    if not reading.directed and arcs.directed is not False:
        each_pair_once = _if_symmetric(keys, sums, reading)
        directed = each_pair_once is None
        if each_pair_once is not None:
            keys, sums = each_pair_once
    return _as_arcs(dataclasses.replace(arcs, directed=directed), keys, sums)


def use_of_directions(arcs: Arcs, reading: Reading) -> str | None:
    """What `merged` and the step after it make of pairs that are listed both ways: "one value", or "a sum" of the two.

    It is None if there is no such pair.
    """
    scratch = dataclasses.replace(reading, notes=[], warnings=[])
    is_link = arcs.sources != arcs.targets
    weights = np.ones(is_link.size) if arcs.weights is None else arcs.weights.astype(float)
    keys = keys_of(arcs.sources.astype(np.int64), arcs.targets.astype(np.int64))
    keys, sums = _without_zeros(*_added_up(keys[is_link], weights[is_link], scratch), scratch)
    if not _both_ways(keys, sums)[0].size:
        return None
    return "a sum" if _if_symmetric(keys, sums, scratch) is None else "one value"


def _check_counts_as_weights(n_repeats: int, reading: Reading) -> None:
    """Links without values are weighted by how often they are listed. That needs repeats, and gives no signs."""
    if reading.signed or not n_repeats:
        column = "sign" if reading.signed else "weight"
        remedy = reading.other_values or f"give them an attribute or a column '{column}'"
        raise ValueError(
            f"{reading.value_option}=True was given, but the edges have no values; {remedy}, or leave the option out"
        )
    unused = f"; for other weights {reading.other_values}" if reading.other_values else ""
    reading.note(f"each weight is the number of rows that list the edge{unused}")


def with_directions_added(arcs: Arcs, reading: Reading) -> tuple[Arcs, bool]:
    """Where directions are dropped, the two of a pair add up. This follows any threshold, as without values.

    Also return whether one-way and mutual pairs both occurred, so that the former were left out or mixed with the
    latter. The network records that as `merges_directions`.
    """
    sums = np.asarray(arcs.weights)
    merges_directions = False
    if arcs.directed and not reading.directed:
        keys = keys_of(arcs.sources, arcs.targets)
        pairs = _as_pairs(keys)
        mutual, up, down = _both_ways(keys, sums)
        merges_directions = not reading.two_mode and 0 < 2 * mutual.size < keys.size
        if reading.symmetrize == "mutual":
            if keys.size and not mutual.size:
                raise ValueError("symmetrize='mutual' leaves no edge, as no pair is given in both directions; omit it")
            reading.note(f"only mutual links are edges; {plural(keys.size - 2 * mutual.size, 'one-way link')} dropped")
            pairs = np.tile(mutual, 2)
            sums = np.append(up, down)
        if mutual.size:
            reading.note(
                f"the two directions of {plural(mutual.size, 'pair')} added up; directed=True keeps them apart"
            )
        keys, sums = _added_up(pairs, sums, reading)
        keys, sums = _without_zeros(keys, sums, reading)
        arcs = _as_arcs(dataclasses.replace(arcs, directed=False), keys, sums)
    if reading.signed:
        doubt_signs(sums, reading)
    return arcs, merges_directions


def doubt_signs(values: Array, reading: Reading) -> None:
    """Warn of a signed network whose edges are all positive."""
    if values.size and values.min() > 0:
        reading.warn("No edge is negative. If some code or column says which are, give signs= or signed=.")


def _as_arcs(arcs: Arcs, keys: Array, values: Array) -> Arcs:
    sources, targets = ends_of(keys)
    lists_nodes = arcs.lists_nodes or arcs.matrix  # they keep the order of its rows
    return dataclasses.replace(
        arcs, sources=sources, targets=targets, weights=values, matrix=False, lists_nodes=lists_nodes
    )


def _without_zeros(keys: Array, sums: Array, reading: Reading) -> tuple[Array, Array]:
    if zeros := int(np.count_nonzero(sums == 0)):
        reading.note(f"{plural(zeros, 'link')} of value 0 read as no edge")
    return keys[sums != 0], sums[sums != 0]


def _added_up(keys: Array, weights: Array, reading: Reading) -> tuple[Array, Array]:
    """The distinct keys in rising order, and the sum of the weights of each."""
    if (keys[:-1] < keys[1:]).all():
        return keys, weights
    distinct, place = np.unique(keys, return_inverse=True)
    sums = np.bincount(place, weights, distinct.size)
    sizes = np.bincount(place, np.abs(weights), distinct.size)
    # A sum is smaller in size than the sum of its terms' sizes only if those have both signs.
    if reading.signed and (n_mixed := int(np.count_nonzero(np.abs(sums) < sizes * (1 - CANCELLED)))):
        reading.note(f"{plural(n_mixed, 'pair')} with both signs given the sign of the sum, or no edge if that is 0")
    are_repeated = np.bincount(place) > 1
    sums[are_repeated] = without_rounding(sums[are_repeated], sizes[are_repeated])
    n_cancelled = int(np.count_nonzero((sums == 0) & (sizes > 0)))
    if reading.signed and reading.repeats is None and n_cancelled:
        reading.warn(
            f"The opposite signs of {plural(n_cancelled, 'pair')} cancel, which leaves no edge there. If that is "
            "meant, give repeats='sum'; and if not, keep one sign for each pair, or its two arcs with directed=True."
        )
    return distinct, sums


def _as_pairs(keys: Array) -> Array:
    return keys_of(*ends_of(keys), ordered=False)


def _both_ways(keys: Array, values: Array) -> tuple[Array, Array, Array]:
    """The pairs that have both arcs; the values of their arcs *up*, from the lower node; and of those *down*."""
    pairs = _as_pairs(keys)
    rises = np.less(*ends_of(keys))
    mutual, up, down = np.intersect1d(pairs[rises], pairs[~rises], assume_unique=True, return_indices=True)
    return mutual, values[rises][up], values[~rises][down]


def _if_symmetric(keys: Array, values: Array, reading: Reading) -> tuple[Array, Array] | None:
    """Each pair once, if its two directions differ by no more than rounding. Input that is nearly so gets a warning.

    With u and d the values of a pair's two arcs, and 0 for one that is absent, the asymmetry is the sum over pairs of

        |u| + |d| - |u + d| + ||u| - |d||  for a mutual pair, and |u| + |d| for a one-way pair.

    The first is |u - d| if the signs agree. The asymmetry is judged as a share of the sum of all absolute values.
    """
    mutual, up, down = _both_ways(keys, values)
    total = np.abs(values).sum()
    asymmetry = float(total - np.abs(up + down).sum() + np.abs(np.abs(up) - np.abs(down)).sum())
    are_all_mutual = 2 * mutual.size == keys.size
    if are_all_mutual and asymmetry <= ROUNDING * float(total) and (up * down > 0).all():
        if (up != down).any():
            reading.note(MEAN_TAKEN)
        return mutual, (up + down) / 2
    differ_little = asymmetry < _NEARLY_SYMMETRIC * float(total)
    if reading.weighted and (differ_little or 2 * np.count_nonzero(up == down) > _NEARLY_ALL * keys.size):
        reading.warn(
            "The weights are nearly the same both ways, but not quite, so the two directions were added and most "
            "weights doubled. If the input should be symmetric, give the mean of it and its transpose."
        )
    return None


def on_entries(arcs: Arcs, indptr: Array, indices: Array, directed: bool) -> Array:
    """The value at each entry of the rows, from links that are all different. An arc that is not there has 0."""
    values = np.zeros(indices.size)
    weights = np.asarray(arcs.weights, float)
    sources = arcs.sources.astype(np.int64)
    targets = arcs.targets.astype(np.int64)
    _csr.put_at_entries(indptr, indices, sources, targets, weights, values)
    if not directed:
        _csr.put_at_entries(indptr, indices, targets, sources, weights, values)
    return values
