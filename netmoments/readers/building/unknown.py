"""`missing="unknown"`: which pairs were observed, from missing values, silent nodes, or a list of the tested pairs.

Whether a pair is known must never depend on its tie. So where directions are dropped, an edge that one end reports is
kept only if the lack of such a report would also have counted as "no edge". That holds where the reports agree.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import edge_ends, positions_as_labels, storage_of
from netmoments.readers.building.listed_nodes import labels_of
from netmoments.readers.building.pairs import ends_of, keys_of
from netmoments.readers.cells.ids import spelling
from netmoments.readers.reading import TESTED_OR_NOT, Arcs, Reading
from netmoments.seen import Gaps, Seen, Silence

_VALUE_OF_AN_EDGE = (
    "The rows without a value are taken as pairs of which nothing is known. If they are edges whose value alone is "
    "unknown, the gaps depend on the ties, and every density is too low."
)
_NO_TIE_TO_THE_SILENT = (
    "No node names a silent one, and that is taken to mean that they have no ties. If their ties were removed or could "
    "not be reported, every density is too low; leave those nodes out, or mark their columns as missing too."
)
_ONE_HIT_OR_TWO_TESTS = (
    "tested_pairs= has some pairs in both directions and others in one, and no edge is listed both ways. If the order "
    "of a pair means nothing, list each tested pair once; and if each direction is a test, give the edges as a "
    "directed graph, or give directed=True"
)
_MANY_TIES = 10


class _Layout(NamedTuple):
    """The nodes of the finished network."""

    n_nodes: int
    n_rows: int | None
    directed: bool

    def keys(self, sources: Array, targets: Array) -> Array:
        """One for each pair, or for each arc if the network is directed."""
        return keys_of(sources, targets, ordered=self.directed)

    def n_pairs(self, nodes: Array | None = None) -> int:
        """Those among all the nodes, or among those of a mask."""
        nodes = np.ones(self.n_nodes, bool) if nodes is None else nodes
        if self.n_rows is not None:
            return int(nodes[: self.n_rows].sum()) * int(nodes[self.n_rows :].sum())
        n = int(nodes.sum())
        return n * (n - 1) // (1 if self.directed else 2)

    def n_hidden(self, is_silent: Array, silence: Silence) -> int:
        if silence is Silence.OF_THE_SOURCE:
            return int(is_silent.sum()) * (self.n_nodes - 1)
        return self.n_pairs(is_silent) if silence is Silence.OF_BOTH_ENDS else self.n_pairs() - self.n_pairs(~is_silent)


def reading_of_tests(tests: Arcs, reading: Reading) -> Reading:
    """How to read what `tested_pairs=` was given. Its directions are kept, unless it says that it has none."""
    if not tests.matrix and tests.weights is not None and not (tests.weights > 0).all():
        raise ValueError(TESTED_OR_NOT)
    return dataclasses.replace(reading, directed=False) if tests.directed is False else reading


def without_unknown_ties(
    known: Arcs, missing: tuple[Array, Array], unnamed: Array, n_nodes: int, n_rows: int | None, reading: Reading
) -> Arcs:
    """The links on observed pairs. What was not observed goes to `reading.seen`.

    `known` are the links that have a value, and `missing` the two ends of those without. `unnamed` are the nodes with a
    row whose other end is unknown. `n_nodes` includes any isolated nodes that are still to be added.
    """
    layout = _Layout(n_nodes, n_rows, bool(reading.directed))
    if missing[0].size and reading.keeps_values and not known.matrix and reading.tested_pairs is None:
        reading.warn(_VALUE_OF_AN_EDGE)
    are_ordered = layout.directed or _are_pairs_ordered(known, missing)
    if not known.matrix:
        missing = _given_by_no_other_row(missing, known, are_ordered)
    is_silent, missing = _silent_nodes(known, missing, unnamed, layout, reading, are_ordered)
    unknown = np.unique(layout.keys(*missing))
    silence, known = _with_reports_of_the_silent(known, is_silent, unknown, layout, reading, are_ordered)
    unknown = unknown[~silence.hides(*(is_silent[ends] for ends in ends_of(unknown)))]

    keys = layout.keys(known.sources, known.targets)
    is_hidden = silence.hides(is_silent[known.sources], is_silent[known.targets]) | np.isin(keys, unknown)
    if reading.tested_pairs is None:
        gaps = Gaps(*ends_of(unknown), False, is_silent if is_silent.any() else None, silence)
        n_observed = layout.n_pairs() - layout.n_hidden(is_silent, silence) - unknown.size
    else:
        tested = np.setdiff1d(_tested(known, keys, layout, reading, are_ordered), unknown, assume_unique=True)
        is_hidden |= ~np.isin(keys, tested)
        tested = tested[~silence.hides(*(is_silent[ends] for ends in ends_of(tested)))]
        gaps = Gaps(*ends_of(tested), lists_the_observed=True)
        n_observed = tested.size
    if not n_observed:
        raise ValueError("no pair of nodes was observed; check the missing values, and any silent or tested nodes")
    if n_dropped := int(np.count_nonzero(is_hidden & _is_link(known))):
        reading.note(f"{plural(n_dropped, 'link')} dropped, as the other direction of the pair is unknown")
    _record(gaps, n_observed, int(is_silent.sum()), layout, reading)
    return _of_rows(known, ~is_hidden)


def _are_pairs_ordered(known: Arcs, missing: tuple[Array, Array]) -> bool:
    """Whether `a, b` and `b, a` are two reports. A list shows that by having both, whatever their values.

    Its rows of 0 and those without a value count too, since a sparse network may have no tie that is reported twice.
    """
    if known.matrix or known.directed is not None:
        return known.matrix or bool(known.directed)
    sources = np.append(known.sources, missing[0])
    targets = np.append(known.targets, missing[1])
    return bool((np.isin(keys_of(sources, targets), keys_of(targets, sources)) & (sources != targets)).any())


def _given_by_no_other_row(missing: tuple[Array, Array], known: Arcs, are_ordered: bool) -> tuple[Array, Array]:
    """The missing ties of a list, each once, less those whose value another row has."""
    given = keys_of(known.sources, known.targets, ordered=are_ordered)
    return ends_of(np.setdiff1d(keys_of(*missing, ordered=are_ordered), given))


def _record(gaps: Gaps, n_observed: int, n_silent: int, layout: _Layout, reading: Reading) -> None:
    n_pairs = layout.n_pairs()
    if n_observed == n_pairs:
        reading.note("no tie is unknown")
        return
    reading.seen = Seen(pair_share=n_observed / n_pairs, gaps=gaps)
    noun = "possible arcs" if layout.directed else "pairs"
    silent = f", with {plural(n_silent, 'silent node')}" if n_silent else ""
    reading.note(f"{n_pairs - n_observed:,} of {n_pairs:,} {noun} are unknown{silent}")


def _is_link(arcs: Arcs) -> Array:
    """Whether each row is neither a loop nor a 0."""
    return (arcs.sources != arcs.targets) & (True if arcs.weights is None else arcs.weights != 0)


def _of_rows(arcs: Arcs, rows: Array) -> Arcs:
    weights = None if arcs.weights is None else arcs.weights[rows]
    return dataclasses.replace(arcs, sources=arcs.sources[rows], targets=arcs.targets[rows], weights=weights)


def _silent_nodes(
    known: Arcs, missing: tuple[Array, Array], unnamed: Array, layout: _Layout, reading: Reading, are_ordered: bool
) -> tuple[Array, tuple[Array, Array]]:
    """Whether each node is silent, and the missing ties that this leaves.

    A node is silent if it is named so, or all its row is missing, or its only row of a list has no second end.
    """
    sources, targets = missing
    is_silent = np.zeros(layout.n_nodes, bool)
    if are_ordered:
        length_of_a_row = known.n_nodes - (1 if layout.n_rows is None else layout.n_rows)
        is_silent = np.bincount(sources, minlength=layout.n_nodes) == max(length_of_a_row, 1)
        # A list may give its edges both ways and its unknown pairs once. Nobody then reports on such a node.
        is_silent &= known.matrix or is_silent[known.targets].any()
    if (partly_known := np.intersect1d(unnamed, known.sources)).size:
        raise ValueError(
            f"{quoted(_labels(known, layout)[partly_known[0]])} has a tie to an unknown node beside others, so it is "
            "not clear which pairs are unknown; give missing='drop', or list the node in silent_nodes= without its rows"
        )
    is_silent[unnamed] = True
    is_silent[_numbers_of(reading.silent_nodes or (), known, layout, "silent_nodes", side=None)] = True
    is_left = ~is_silent[sources]
    return is_silent, (sources[is_left], targets[is_left])


def _with_reports_of_the_silent(
    known: Arcs, is_silent: Array, unknown: Array, layout: _Layout, reading: Reading, are_ordered: bool
) -> tuple[Silence, Arcs]:
    """Which ties the silent nodes hide. If others' reports stand for theirs, the links get those directions too."""
    if not is_silent.any():
        return Silence.OF_THE_SOURCE, known
    is_link = _is_link(known)
    if layout.n_rows is None:
        _doubt_lack_of_ties(_of_rows(known, is_link), is_silent, reading)
    if layout.directed or layout.n_rows is not None:
        silence = Silence.OF_THE_SOURCE if layout.directed else Silence.OF_EITHER_END
        _refuse_reports(known, is_link & silence.hides(is_silent[known.sources], is_silent[known.targets]), layout)
        return silence, known
    from_silent, to_silent = is_silent[known.sources], is_silent[known.targets]
    _refuse_reports(known, is_link & from_silent & to_silent, layout)
    is_settled = is_link & ~np.isin(layout.keys(known.sources, known.targets), unknown)
    have_both_reports = _of_rows(known, is_settled & ~from_silent & ~to_silent)
    if known.directed is False:
        return Silence.OF_BOTH_ENDS, known
    if not are_ordered:
        reading.note(
            "no pair is listed both ways, so one end's report is taken to settle a tie; if each row is one node's "
            "nomination, give directed=True"
        )
        return Silence.OF_BOTH_ENDS, known
    if not _do_directions_agree(have_both_reports):
        reading.note("the two ends of some ties disagree, so a tie of a silent node is unknown; directed=True uses it")
        return Silence.OF_EITHER_END, known
    reported = _of_rows(known, ~from_silent)
    echoes = _of_rows(known, ~from_silent & to_silent)
    is_echoed = np.isin(keys_of(known.sources, known.targets), keys_of(echoes.targets, echoes.sources))
    _refuse_reports(known, is_settled & from_silent & ~is_echoed, layout)
    return Silence.OF_BOTH_ENDS, dataclasses.replace(
        known,
        sources=np.append(reported.sources, echoes.targets),
        targets=np.append(reported.targets, echoes.sources),
        weights=None if reported.weights is None else np.append(reported.weights, np.asarray(echoes.weights)),
    )


def _doubt_lack_of_ties(links: Arcs, is_silent: Array, reading: Reading) -> None:
    """Ties to the silent nodes count as known. If there is none, they have more likely been removed."""
    n_silent = int(is_silent.sum())
    n_expected = links.sources.size * n_silent / max(is_silent.size - n_silent, 1)
    if n_expected >= _MANY_TIES and not (is_silent[links.sources] | is_silent[links.targets]).any():
        reading.warn(_NO_TIE_TO_THE_SILENT)


def _do_directions_agree(links: Arcs) -> bool:
    """Whether all the links are also listed the other way, with the same values."""
    keys, places = np.unique(keys_of(links.sources, links.targets), return_inverse=True)
    totals = np.bincount(places, links.weights, keys.size)
    _, forwards, backwards = np.intersect1d(
        keys, keys_of(*ends_of(keys)[::-1]), assume_unique=True, return_indices=True
    )
    return forwards.size == keys.size and bool(np.allclose(totals[forwards], totals[backwards], atol=0))


def _refuse_reports(known: Arcs, is_impossible: Array, layout: _Layout) -> None:
    if is_impossible.any():
        labels = _labels(known, layout)
        source, target = (quoted(labels[ends[is_impossible.argmax()]]) for ends in (known.sources, known.targets))
        raise ValueError(
            f"the link from {source} to {target} can have been reported only by a silent node; remove it, or take that "
            "node out of silent_nodes="
        )


def _tested(known: Arcs, keys: Array, layout: _Layout, reading: Reading, are_ordered: bool) -> Array:
    """The keys of the pairs that were tested, which are the input's own rows, or those of another list."""
    given = reading.tested_pairs
    is_pair = known.sources != known.targets
    if given is True:
        if known.matrix or known.weights is None:
            raise ValueError(
                "tested_pairs=True needs a list with a row for each tested pair, and a column that is 0 where it has "
                "no edge; name that column after the ends in columns=, or give tested_pairs= the pairs themselves"
            )
        sources, targets = known.sources[is_pair], known.targets[is_pair]
    else:
        sides = (None, None) if layout.n_rows is None else (0, 1)
        numbers = _numbers_of(given.labels[: given.shape[0]], known, layout, "tested_pairs", sides[0])
        if given.two_mode:
            numbers = np.append(numbers, _numbers_of(given.labels[given.shape[0] :], known, layout, "tested_pairs", 1))
        sources, targets = (numbers[ends] for ends in edge_ends(given))
        if layout.directed and storage_of(given).states is None:
            sources, targets = np.append(sources, targets), np.append(targets, sources)
    tested = np.unique(layout.keys(sources, targets))
    if (is_outside := _is_link(known) & ~np.isin(keys, tested)).any():
        labels = _labels(known, layout)
        ends = " and ".join(quoted(labels[ends[is_outside.argmax()]]) for ends in (known.sources, known.targets))
        raise ValueError(f"the edge between {ends} is on no pair of tested_pairs=; add the pair, or remove the edge")
    if not reading.needs_weights and np.unique(keys[_is_link(known)]).size == tested.size > 1:
        raise ValueError("every tested pair is an edge; tested_pairs= must also hold those that had no edge")
    if layout.directed or layout.n_rows is not None:
        return tested
    return _tested_enough(tested, keys_of(sources, targets), known, layout, reading, are_ordered)


def _tested_enough(
    pairs: Array, arcs: Array, known: Arcs, layout: _Layout, reading: Reading, are_ordered: bool
) -> Array:
    """Those of the tested `pairs` that are observed once directions are dropped. `arcs` has the keys of the tests.

    Where the two directions can disagree, a pair that was tested in one had less chance of an edge than the others.
    """
    twice = np.unique(layout.keys(*ends_of(np.intersect1d(arcs, keys_of(*ends_of(arcs)[::-1])))))
    if twice.size in (0, pairs.size):
        return pairs
    if reading.symmetrize == "either":
        if known.directed is False or _do_directions_agree(_of_rows(known, _is_link(known))):
            return pairs
        if not are_ordered:
            raise ValueError(_ONE_HIT_OR_TWO_TESTS)
    n_left_out = plural(pairs.size - twice.size, "pair is", "pairs are")
    reading.note(f"{n_left_out} tested in one direction only, and so unknown; directed=True uses those tests")
    return twice


def _labels(arcs: Arcs, layout: _Layout) -> Sequence[Any]:
    return positions_as_labels(layout.n_nodes, layout.n_rows) if arcs.labels is None else labels_of(arcs)


def _numbers_of(labels: Sequence[Any], arcs: Arcs, layout: _Layout, option: str, side: int | None) -> Array:
    """The nodes with these labels, on one side of a two-mode network or on either."""
    if not len(labels):
        return np.empty(0, np.int64)
    nodes_with: dict[str, list[int]] = {}
    for node, label in enumerate(_labels(arcs, layout)):
        if side is None or (node >= (layout.n_rows or 0)) == side:
            nodes_with.setdefault(spelling(label), []).append(node)
    found = [nodes_with.get(spelling(label), []) for label in labels]
    for label, nodes in zip(labels, found, strict=True):
        if not nodes:
            raise ValueError(
                f"{option}= names {quoted(label)}, which is no node of the network; label them alike, or list "
                "all the nodes in nodes="
            )
        if len(nodes) > 1 and layout.n_rows is None:
            raise ValueError(
                f"{option}= names {quoted(label)}, which two nodes spell, as 7 and 7.0 do; spell ids alike"
            )
        if len(nodes) > 1:
            raise ValueError(f"{option}= names {quoted(label)}, which is a row and a column; mark its ties as missing")
    return np.array([nodes[0] for nodes in found], np.int64)
