"""Missing ties: codes that stand for them, and the choice of nodes to drop so that none is left.

A tie is *missing* if nobody knows whether it exists. A *code* is a number or word that stands for that, such as 9. It
may take the place of a weight or, in a list, of an end, where it has by now been numbered like a node.
"""

import dataclasses
import heapq
from typing import Any

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import positions_as_labels
from netmoments.readers.building.coded_ends import coded_nodes, warn_of_doubtful_ends
from netmoments.readers.building.listed_nodes import labels_of
from netmoments.readers.building.unknown import without_unknown_ties
from netmoments.readers.cells.codes import far_codes, may_hold_codes
from netmoments.readers.nodes import attributes
from netmoments.readers.reading import Arcs, Reading

REMEDY = (
    "give missing='drop' to leave out a few nodes, missing='unknown' to use the pairs that were observed, or "
    "missing='absent' if it means no edge"
)
ON_THE_DIAGONAL = "missing values on the diagonal are ignored"
_NONE_AMONG_THE_CHOSEN = (
    "No tie is unknown in the rows that where= keeps. If it leaves out the rows that mark silent nodes, those now "
    "count as having no ties; let it keep them, or give silent_nodes=."
)
# Beside mere marks or signs, even 10 stands out. Among other values only those of `cells/codes.py` do.
USUAL_CODES = (9, 10, 11, 88, 98, 99, 888, 999, 9999, 1e38)  # the last is UCINET's
MOST_CODES = 3  # so many of a matrix's greatest values are suspected of being codes
_FEWEST_NODES = 5  # a smaller network gets no warning of codes


def resolve(arcs: Arcs, n_rows: int | None, reading: Reading, n_added: int = 0) -> tuple[Arcs, int | None]:
    """The arcs without missing values, and the number of rows that are left. `n_added` isolated nodes are to follow."""
    weights = arcs.weights
    sources = arcs.sources
    targets = arcs.targets
    are_finite = weights is None or weights.dtype.kind != "f" or np.isfinite(weights).all()
    if not reading.na_values and reading.missing != "unknown" and are_finite:
        return arcs, n_rows
    is_code = coded_nodes(arcs, reading)
    is_missing = is_code[sources] | is_code[targets]
    if weights is not None:
        numeric_codes = [float(code) for code in reading.na_values if not isinstance(code, str)]
        is_missing |= ~np.isfinite(weights) | np.isin(weights, numeric_codes)
    unknown = is_missing & (sources != targets)  # a missing loop is no missing tie
    if reading.na_values and not is_missing.any() and not is_code.any():
        reading.note("no value is one of na_values")
    warn_of_doubtful_ends(arcs, is_code, reading)
    lists_its_gaps = reading.silent_nodes is None and reading.tested_pairs is None
    if reading.missing == "unknown" and lists_its_gaps and not unknown.any():
        _doubt_that_none_is_unknown(arcs, reading)
    if (is_missing & ~unknown).any():
        reading.note(ON_THE_DIAGONAL)
    dropped = np.zeros(arcs.n_nodes, bool)
    if unknown.any():
        _check(arcs, unknown, n_rows or 0, reading)
        if reading.missing == "drop":
            if arcs.labels is None:  # the nodes that stay keep their old positions as labels
                arcs = dataclasses.replace(arcs, labels=tuple(positions_as_labels(arcs.n_nodes, n_rows)))
            names_a_node = unknown & ~(is_code[sources] & is_code[targets])
            dropped[_vertex_cover(sources[names_a_node], targets[names_a_node], is_code)] = True
            _note_dropped_nodes(arcs, dropped, reading)
        elif reading.missing == "absent":
            reading.note(f"{plural(int(unknown.sum()), 'missing tie')} read as no edge, which lowers every density")
    dropped |= is_code
    if n_rows:
        n_rows -= int(dropped[:n_rows].sum())
    known = _among(arcs, ~dropped, ~is_missing)
    if reading.missing != "unknown":
        return known, n_rows
    if (unknown & is_code[sources]).any():
        raise ValueError("an edge has an unknown source, so it is not clear which pairs are unknown; remove that row")
    number = np.cumsum(~dropped) - 1
    lacks_an_end = unknown & is_code[targets]
    pairs = number[sources[unknown & ~lacks_an_end]], number[targets[unknown & ~lacks_an_end]]
    unnamed = number[sources[lacks_an_end]]
    return without_unknown_ties(known, pairs, unnamed, known.n_nodes + n_added, n_rows, reading), n_rows


def _doubt_that_none_is_unknown(arcs: Arcs, reading: Reading) -> None:
    """The gaps may lie in rows or in attributes that were not read."""
    if reading.where:
        reading.warn(_NONE_AMONG_THE_CHOSEN)
    elif arcs.lists_nodes and arcs.weights is None and diagnostics.has_kind(reading.notes, diagnostics.POOLED):
        reading.warn("No tie is unknown. If an attribute of the edges marks the unknown ones, call it 'weight'.")


def _note_dropped_nodes(arcs: Arcs, dropped: Array, reading: Reading) -> None:
    labels = labels_of(arcs)
    gone = [labels[node] for node in np.flatnonzero(dropped).tolist()]
    reading.note(diagnostics.NODES_DROPPED(nodes=plural(len(gone), "node"), labels=", ".join(map(quoted, gone))))


def _check(arcs: Arcs, unknown: Array, first_column: int, reading: Reading) -> None:
    """Refuse an infinite value always, and a missing one unless `missing=` says what to do with it."""
    is_infinite = np.zeros_like(unknown) if arcs.weights is None else unknown & np.isinf(arcs.weights)
    has_infinite = is_infinite.any()
    if reading.missing and not has_infinite:
        return
    first = int(np.argmax(is_infinite if has_infinite else unknown))
    row = arcs.sources[first] + 1
    column = arcs.targets[first] + 1 - first_column
    place = f"at row {row}, column {column}" if arcs.matrix else f"in edge {first + 1}"
    if has_infinite:
        raise ValueError(f"infinite value {place}; mend it")
    raise ValueError(f"missing value {place} (NaN, NA or blank); {REMEDY}")


def _vertex_cover(sources: Array, targets: Array, is_code: Array) -> list[int]:
    """Few nodes that touch all these pairs. The fewest are hard to find, so this is greedy where it has to choose.

    Nodes are taken in this order, until no pair is left uncovered:

    1. The partner of a code, as the code is no node and cannot be dropped in its place.
    2. The partner of a leaf, which is a node with one uncovered pair and so never the better choice of the two.
    3. The node with the most uncovered pairs.
    """
    partners: dict[int, set[int]] = {}
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        partners.setdefault(source, set()).add(target)
        partners.setdefault(target, set()).add(source)
    uncovered = {node: set(others) for node, others in partners.items()}
    forced = [node for code in partners if is_code[code] for node in partners[code]]
    leaves = [node for node, others in uncovered.items() if len(others) == 1]
    by_degree = sorted((-len(others), node) for node, others in uncovered.items())  # a sorted list is a heap
    taken = []
    while forced or leaves or by_degree:
        if forced:
            node = forced.pop()
        elif leaves:
            others = uncovered[leaves.pop()]
            if not others:
                continue
            node = min(others)
        else:
            minus_degree, node = heapq.heappop(by_degree)
            if -minus_degree != len(uncovered[node]):  # the heap's entry is out of date
                if uncovered[node]:
                    heapq.heappush(by_degree, (-len(uncovered[node]), node))
                continue
        taken.append(node)
        while uncovered[node]:
            other = uncovered[node].pop()
            uncovered[other].discard(node)
            if len(uncovered[other]) == 1:
                leaves.append(other)
    chosen = set(taken)
    for node in reversed(taken):  # later choices may have made an early one needless
        if partners[node] <= chosen:
            chosen.discard(node)
    return [node for node in chosen if not is_code[node]]


def _among(arcs: Arcs, nodes: Array, links: Array) -> Arcs:
    """The part of the arcs that two masks keep, one of nodes and one of links. The nodes are numbered anew."""
    links = links & nodes[arcs.sources] & nodes[arcs.targets]
    number = np.cumsum(nodes) - 1
    labels = arcs.labels
    if not nodes.all():
        labels = tuple(label for label, stays in zip(labels_of(arcs), nodes, strict=False) if stays)
    weights = None if arcs.weights is None else arcs.weights[links]
    ends: dict[str, Any] = {"sources": number[arcs.sources[links]], "targets": number[arcs.targets[links]]}
    kept = attributes.of_some_nodes(arcs.attributes, np.flatnonzero(nodes).tolist() if arcs.attributes else [])
    of_links = {**ends, "weights": weights, "types": arcs.types and arcs.types.of_rows(links)}
    return dataclasses.replace(arcs, n_nodes=int(nodes.sum()), labels=labels, attributes=kept, **of_links)


def may_be_warned_of(least: float, greatest: float) -> bool:
    """Whether weights with these extremes could get a warning of codes, and so must not take a short way."""
    return greatest in USUAL_CODES or -least in USUAL_CODES or may_hold_codes(least, greatest)


def are_marks_and_codes(weights: Array) -> bool:
    """Whether the weights are only 0, 1 and usual codes, with at least one 1 and one code."""
    return (
        float(weights.max(initial=0)) in USUAL_CODES
        and 1 in weights
        and bool(np.isin(weights, (0, 1, *USUAL_CODES)).all())
    )


def warn_of_codes(arcs: Arcs, n_rows: int | None, reading: Reading) -> None:
    """Warn of weights that look like codes for missing ties, unless `na_values=` has named the codes."""
    weights = arcs.weights
    if weights is None or arcs.n_nodes < _FEWEST_NODES or reading.na_values:
        return
    codes = _codes_beside_signs(weights) if reading.keeps_values else np.empty(0)
    if not codes.size and weights.max(initial=0) > 1:
        codes = np.unique(weights[weights > 1]) if are_marks_and_codes(weights) else np.empty(0)
        if arcs.matrix and not codes.size:
            codes = _codes_in_whole_lines(arcs, weights, n_rows)
    if not codes.size and weights.size and may_hold_codes(np.fmin.reduce(weights), np.fmax.reduce(weights)):
        codes = far_codes(weights[arcs.sources != arcs.targets], may_be_counts=True)
    if codes.size:
        listed = f"[{', '.join(f'{code:g}' for code in codes)}]"
        reading.warn(
            f"The values {listed} look like codes for missing ties, but count as weights. If they are "
            f"codes, give na_values={listed} and missing='drop'."
        )


def _codes_beside_signs(weights: Array) -> Array:
    """Usual codes such as -99 that are the only negative values, or the only ones beside signs of 1 and -1."""
    negative = np.unique(weights[weights < 0])
    codes = negative[np.isin(-negative, USUAL_CODES)]
    if not negative.size or codes.size == negative.size:
        is_mirrored = codes.size and np.isin(-codes, weights).all()  # as the two ends of a scale are
        return np.empty(0) if is_mirrored else codes
    if not np.isin(negative, (-1, *codes)).all():
        return np.empty(0)
    positive = np.unique(weights[weights > 1])
    return np.append(codes, positive) if np.isin(positive, USUAL_CODES).all() else np.empty(0)


def _codes_in_whole_lines(arcs: Arcs, weights: Array, n_rows: int | None) -> Array:
    """The greatest values of a matrix of whole numbers, if they occur only in rows or columns that they fill.

    Surveys code an absent respondent as a whole row or column of a number that no real tie has.
    """
    n = arcs.n_nodes
    lengths = (n - 1, n - 1) if n_rows is None else (n - n_rows, n_rows)  # of a full row and of a full column
    sides = list(zip((arcs.sources, arcs.targets), lengths, strict=True))
    has_a_full_line = any(np.bincount(lines).max() >= length for lines, length in sides)
    if not has_a_full_line or not np.isfinite(weights).all() or (weights % 1).any():
        return np.empty(0)
    values = np.unique(weights[weights > 0])
    for first in range(max(values.size - MOST_CODES, 1), values.size):
        is_suspect = weights >= values[first]
        in_a_filled_line = []
        for lines, length in sides:
            is_filled = np.bincount(lines[is_suspect]) >= max(length, _FEWEST_NODES - 1)
            in_a_filled_line.append(is_filled[lines[is_suspect]])
        if np.logical_or(*in_a_filled_line).all():
            return values[first:]
    return np.empty(0)
