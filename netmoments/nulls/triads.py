"""Networks with the observed degrees and the observed triad census, as Milo and others (2002) use for larger motifs.

With the degrees fixed, the triangles of each class settle the whole census. A swap seldom keeps them, so the chain
makes *excursions*: it lets them stray, at a price, and is looked at only when they are back. That is a reversible chain
on the networks with this census, and all are equally likely under it. So the p-values are exact, as those of
`SameDegrees` are.
"""

import itertools
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from netmoments._random import stream
from netmoments._types import Array
from netmoments.counting.exact.neighbourhoods import Neighbourhoods
from netmoments.counting.exact.ranked import mirrors
from netmoments.counting.plan import Counter
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif
from netmoments.motifs.layout import Layout, Shape, canonical
from netmoments.motifs.parsing import Parsed, usual_name
from netmoments.network import IN, MUTUAL, OUT, Network, Storage, entry_keys, entry_rows, n_links, storage_of
from netmoments.nulls import _triads
from netmoments.nulls.base import Draw, Null
from netmoments.nulls.degrees import DRAWS_THAT_MEASURE_MIXING, is_fixed_by_degrees

_EXCURSIONS_A_LINK, _FEWEST_EXCURSIONS, _LONGEST_EXCURSION = 30, 5000, 500
_PRICE = 1.5  # of a triangle too few or too many, beyond what makes that as likely as not. It sets the speed alone
_MOST_TRIANGLES_LEFT = 0.5
_REVERSED = {OUT: IN, IN: OUT, MUTUAL: MUTUAL}


class SameTriads(Null):
    """Uniform over the networks with the same degrees and the same triad census."""

    def __init__(self, network: Network, swaps_per_edge: float | None, seed: int) -> None:
        stored = storage_of(network)
        super().__init__(network, seed)
        self.description = "the same degrees and " + ("triad census" if network.directed else "triangles")
        self.remarks = ("The p-values are exact: the random networks are uniform among those that swaps can reach.",)
        states = np.full(stored.indices.size, MUTUAL, np.uint8) if stored.states is None else stored.states.copy()
        self._start = (
            stored.indptr.copy(),
            stored.indices.copy(),
            mirrors(*stored.rows),
            states,
        )
        self._own_ends, order = entry_rows(network), np.argsort(states, kind="stable")
        self._alike = order, np.searchsorted(states[order], np.arange(MUTUAL + 2))
        self._classes, self._prices = _classes_and_prices(network, states)
        tries = _EXCURSIONS_A_LINK if swaps_per_edge is None else swaps_per_edge
        fewest = _FEWEST_EXCURSIONS if swaps_per_edge is None else 2
        self._n_excursions = max(round(tries * n_links(network)), fewest) * bool(n_links(network))
        for _ in self._advance(self._start, stream(seed, 0), np.zeros(2, np.int64), self._n_excursions):
            pass
        self.warnings = _about_the_triangles(network, self.network(0))

    def draw(self, number: int) -> Generator[None, None, Draw]:
        graph, progress, overlaps = tuple(part.copy() for part in self._start), np.zeros(2, np.int64), []
        for stop in (self._n_excursions // 2, self._n_excursions):
            yield from self._advance(graph, stream(self._seed, 1, number), progress, stop)
            if number < DRAWS_THAT_MEASURE_MIXING:
                ours, theirs = (self._own_ends.astype(np.int64) << 32 | own[1] for own in (graph, self._start))
                overlaps.append(float(np.isin(ours, theirs).mean()) if ours.size else 1.0)
        return Draw(self._network_of(graph), (overlaps[0], overlaps[1]) if overlaps else None)

    def walk(self, number: int, length: int) -> Iterator[Network | None]:
        """So many networks along one chain, each a draw's length after the last. None is a place to be interrupted."""
        graph, progress = tuple(part.copy() for part in self._start), np.zeros(2, np.int64)
        for stage in range(1, length + 1):
            yield from self._advance(graph, stream(self._seed, 3, number), progress, stage * self._n_excursions)
            yield self._network_of(graph)

    def _network_of(self, graph: Any) -> Network:
        is_arc = graph[3] & OUT != 0
        return self._network(self._own_ends[is_arc], graph[1][is_arc])

    def _advance(self, graph: Any, key: np.uint64, progress: Array, stop: int) -> Generator[None, None, None]:
        marks, log = np.zeros(self._n_nodes + 1, np.uint8), np.empty((_LONGEST_EXCURSION, 2), np.int64)
        room = marks, log, *np.zeros((2, len(self._prices)), np.int64)
        while progress[0] < stop:
            _triads.wander(graph, self._alike, self._classes, self._prices, key, progress, stop, room)
            yield

    def fixes(self, motif: Motif) -> bool:
        return motif.n_nodes <= 3 or is_fixed_by_degrees(motif)


def _classes_and_prices(network: Network, states: Array) -> tuple[Array, Array]:
    """Each triangle's class, by the states of its pairs ab, ac and bc; and the price of a missing and of an extra one.

    A class that is k times as common as the degrees explain loses a triangle k times as readily as it gains one, so
    the price rises by log k. It depends on the degrees and the census alone, as the exact test needs.
    """
    degrees = {state: np.bincount(entry_rows(network), states == state, network.n_nodes) for state in _REVERSED}
    classes, expected = np.zeros((MUTUAL + 1,) * 3, np.int64), dict[Motif, float]()

    def corners(first: int, second: int) -> float:
        return float(np.sum(degrees[first] * (degrees[second] - (first == second))))

    for ab, ac, bc in itertools.product(_REVERSED if network.directed else [MUTUAL], repeat=3):
        ways = corners(ab, ac) * corners(_REVERSED[ab], bc) * corners(_REVERSED[ac], _REVERSED[bc])
        motif = _triangle(ab, ac, bc) if network.directed else Motif("triangle")
        by_chance = ways / max(float(np.prod([degrees[state].sum() for state in (ab, ac, bc)])), 1.0) / 6
        expected[motif] = expected.get(motif, 0.0) + by_chance
        classes[ab, ac, bc] = list(expected).index(motif)
    counter = Counter(network, Runner(1))
    found = [counter.exact(motif).count if network.n_nodes > 2 else 0 for motif in expected]
    excess = np.log((np.array(found) + 1) / (np.array(list(expected.values())) + 1))
    return classes, _PRICE + np.maximum(np.column_stack([excess, -excess]), 0)


def _triangle(*states: int) -> Motif:
    pairs, layout = zip(((0, 1), (0, 2), (1, 2)), states, strict=True), Layout((3,), directed=True)
    arcs = tuple(arc for (a, b), state in pairs for arc, bit in (((a, b), OUT), ((b, a), IN)) if state & bit)
    shape = Shape(layout, canonical(layout, arcs))
    return Motif(Parsed(shape, usual_name(shape), induced=True))


def _about_the_triangles(observed: Network, drawn: Network) -> tuple[str, ...]:
    """The other links may mix well while the triangles stay where they were."""
    stored = storage_of(observed)
    is_shared = np.isin(entry_keys(observed), entry_keys(drawn))
    indptr = np.append(0, np.cumsum(is_shared))[stored.indptr].astype(np.uint32)
    shared = Network(Storage(indptr=indptr, indices=stored.indices[is_shared]))
    before, left = (float(Neighbourhoods(own, Runner(1)).triangles.sum()) for own in (observed, shared))
    if left <= _MOST_TRIANGLES_LEFT * before:
        return ()
    return (
        f"The triangles hardly move: a random network still has {left / before:.0%} of the observed ones. The p-values "
        "hold, but have little power, and the expected counts lie too near the observed ones; raise swaps_per_edge.",
    )
