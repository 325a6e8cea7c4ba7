"""Which exact count serves which motif: a formula of its own, the engine's sums, or a list of every copy.

A *route* is a subclass of `Copies` with a forecast of its cost. A formula is always taken where there is one. Otherwise
the engine and the list compete, and the engine alone serves motifs that are not connected.
"""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact import census
from netmoments.counting.exact.copies import ROUNDING, Copies, Graph, NonzeroCounts
from netmoments.counting.exact.engine import counts
from netmoments.counting.exact.enumeration import NANOSECONDS_A_STEP, PROBES, Enumerated, forecast
from netmoments.counting.exact.marked import Picked
from netmoments.counting.exact.pairs import NearPairs
from netmoments.counting.exact.small import closed_forms, triads, wedges, weighted
from netmoments.counting.exact.small.four_cycles import FOUR_CYCLES
from netmoments.motifs import Motif, marks_of, shape_of, supergraphs
from netmoments.motifs.layout import is_connected
from netmoments.motifs.marking import skeleton, unweighted_motif
from netmoments.motifs.marks import UNMARKED
from netmoments.motifs.parsing import MOST_NODES


def _two_mode_stars() -> Iterator[Motif]:
    """The stars of two or more leaves, with a row or with a column as their centre."""
    for n_leaves in range(2, MOST_NODES):
        yield Motif(",".join(f"r0-c{leaf}" for leaf in range(n_leaves)))
        yield Motif(",".join(f"r{leaf}-c0" for leaf in range(n_leaves)))


_CLOSED_FORMS: dict[Motif, type[closed_forms.ClosedForm]] = {
    Motif("edge"): closed_forms.Edge,
    Motif("triangle"): closed_forms.Triangle,
    Motif("out_triangle"): closed_forms.OutTriangle,
    Motif("four_path"): closed_forms.FourPath,
    **dict.fromkeys(map(Motif, ("vshape", "three_star", "four_star", "five_star")), closed_forms.Star),
    Motif("r0-c0"): closed_forms.Edge,
    Motif("r0-c0,r0-c1,r1-c0"): closed_forms.FourPath,
    **dict.fromkeys(_two_mode_stars(), closed_forms.Star),
}
_MOST_NODES_BY_SUBTRACTION = 4
_NANOSECONDS_A_LOOK_UP = 100
_MOST_TYPED_COUNTS = 1 << 24  # at nodes, that the engine makes at a time
_FEWEST_TOGETHER = 16
NOT_WORTH_A_CHOICE = 1e8  # nanoseconds: for sums this quick, forecasting the list would take about as long


class Route(NamedTuple):
    """A way to count a motif exactly, and its cost."""

    nanoseconds: float  # a forecast for one core, beyond the time for triangles. It depends on the graph alone
    kind: type[Copies]


@functools.lru_cache(maxsize=1024)
def own_formula(motif: Motif) -> type[Copies] | None:
    """The count that needs no more than one pass over the triangles, if the motif has one."""
    if marks_of(motif) != UNMARKED:
        return _formula_for_marks(motif)
    if motif.directed:
        return {2: triads.Dyad, 3: triads.Triad}.get(motif.n_nodes)
    if motif.induced and motif.n_nodes <= _MOST_NODES_BY_SUBTRACTION:
        return BySubtraction if all(larger.motif in _CLOSED_FORMS for larger in supergraphs(motif) or ()) else None
    return closed_form(motif)


def _formula_for_marks(motif: Motif) -> type[Copies] | None:
    """The signed triangles and the five default motifs with weights have formulas. Typed motifs have none."""
    shape = shape_of(motif)
    is_complete = shape in (weighted.EDGE, weighted.TRIANGLE)  # so that every copy is induced
    if motif.types or motif.edge_types or (motif.induced and not is_complete):
        return None
    if motif.signs:
        return weighted.SignedTriangle if shape == weighted.TRIANGLE else None
    return Weighed if shape in weighted.FIVE else None


def closed_form(motif: Motif) -> type[closed_forms.ClosedForm] | None:
    """The motif's formula in degrees and triangles, if it has one."""
    return _CLOSED_FORMS.get(motif)


def is_for_the_engine(motif: Motif) -> bool:
    """Whether the engine can count the motif, and no formula does so more quickly."""
    return counts.can_count(motif) and not own_formula(motif)


def route(motif: Motif, graph: Graph, probes: int = PROBES) -> Route:
    """The quickest exact count in this graph."""
    if kind := own_formula(motif):
        return Route(0.0, kind)
    summing = summing_time([motif], graph) if counts.can_count(motif) else math.inf
    by_sums = Route(summing, Weighed if marks_of(motif).weighting else Summed)
    if summing <= NOT_WORTH_A_CHOICE or not is_connected(motif.n_nodes, motif.edges):
        return by_sums
    return min(by_sums, by_listing(motif, graph, probes), key=lambda way: way.nanoseconds)


def by_listing(motif: Motif, graph: Graph, probes: int = PROBES, *, looks_up_edges: bool = False) -> Route:
    """The route that lists every copy. With marks, each edge of each copy is also looked up."""
    steps, copies = forecast(skeleton(motif), graph, probes)
    if marks_of(motif) == UNMARKED and not looks_up_edges:
        return Route(NANOSECONDS_A_STEP * steps, Enumerated)
    return Route(NANOSECONDS_A_STEP * steps + _NANOSECONDS_A_LOOK_UP * copies * motif.n_edges, Picked)


def copies_of(motif: Motif, graph: Graph, kind: type[Copies] | None = None) -> Copies:
    """The exact count, which is made once for a graph: as this `kind`, or else by the quickest route."""
    copies = graph.shared.get(motif)
    if copies is None:
        kind = kind or own_formula(motif) or route(motif, graph).kind
        copies = graph.shared[motif] = kind(motif, graph)
    return copies


def summing_time(motifs: Sequence[Motif], graph: Graph) -> float:
    """The nanoseconds that the engine would take for these motifs together."""
    if _is_the_four_cycle(motifs):
        return wedges.nanoseconds(graph)
    return counts.nanoseconds(list(map(counts.everywhere, motifs)), graph) if motifs else 0.0


def _is_the_four_cycle(motifs: Sequence[Motif]) -> bool:
    """By itself it has a quicker pass than the engine's, which keeps sums on edges for other motifs to share."""
    return len(motifs) == 1 and motifs[0] in FOUR_CYCLES


def _sums_at_nodes(motifs: Sequence[Motif], graph: Graph) -> Any:
    """A row for each motif."""
    if _is_the_four_cycle(motifs):
        return [wedges.four_cycles_at_nodes(graph)]
    return counts.count(list(map(counts.everywhere, motifs)), graph)


def sum_together(motifs: Sequence[Motif], graph: Graph) -> None:
    """Count motifs in the engine's shared passes, and keep the counts for `copies_of`.

    A weighted motif needs its unweighted count too, so those are made first.
    """
    to_weigh = [motif for motif in motifs if marks_of(motif).weighting and motif not in graph.shared]
    unweighted = dict.fromkeys(map(unweighted_motif, motifs))
    to_count = [motif for motif in unweighted if is_for_the_engine(motif) and motif not in graph.shared]
    # Typed motifs may be thousands, so they are counted some at a time, and only their nonzero counts are kept.
    typed = [motif for motif in to_count if motif.types]
    length = max(_MOST_TYPED_COUNTS // max(graph.network.n_nodes, 1), _FEWEST_TOGETHER)
    batches = [typed[start : start + length] for start in range(0, len(typed), length)]
    for batch in filter(None, [[motif for motif in to_count if not motif.types], *batches]):
        for motif, at_nodes in zip(batch, _sums_at_nodes(batch, graph), strict=True):
            if motif.types:
                graph.shared[motif] = OfSomeNodes(motif, graph, NonzeroCounts.among(at_nodes))
            else:
                graph.shared[motif] = Summed(motif, graph, at_nodes)
    if to_weigh:
        weights, term_sizes = counts.weigh(list(map(counts.everywhere, to_weigh)), graph)
        for motif, at_nodes, sizes in zip(to_weigh, weights, term_sizes, strict=True):
            graph.shared[motif] = Weighed(motif, graph, (at_nodes, sizes))


def list_by_type(motifs: Sequence[Motif], graph: Graph) -> None:
    """Count those typed motifs for which one list is quickest, and keep the counts for `copies_of`."""
    unweighted = dict.fromkeys(unweighted_motif(motif) for motif in motifs if motif.types)
    uncounted = [motif for motif in unweighted if motif not in graph.shared and is_for_the_engine(motif)]
    for family in census.families_to_list(uncounted, graph):
        for motif, nonzero in zip(family, census.counts_by_type(family, graph), strict=True):
            graph.shared[motif] = OfSomeNodes(motif, graph, nonzero)


class OfSomeNodes(Copies):
    """The counts of a typed motif that the engine can count. Only the nonzero ones are kept."""

    def __init__(self, motif: Motif, graph: Graph, nonzero: NonzeroCounts) -> None:
        self.motif = motif
        self.graph = graph
        self._nonzero = nonzero
        is_small = nonzero.counts.dtype != object and nonzero.counts.sum(dtype=float) < np.iinfo(np.int64).max / 2
        self.count = (int(nonzero.counts.sum()) if is_small else sum(nonzero.counts.tolist())) // motif.n_nodes

    @property
    def at_nodes(self) -> Array:  # type: ignore[override]
        return self._count_at_nodes()

    def _count_at_nodes(self) -> Array:
        at_nodes = np.zeros(self.graph.network.n_nodes)
        at_nodes[self._nonzero.nodes] = self._nonzero.counts
        return at_nodes

    def nonzero(self) -> NonzeroCounts:
        return self._nonzero

    def pair_products(self, values: Array) -> float:
        return counts.pair_products(self.motif, self.graph, values)


class Summed(Copies):
    """Counted by the engine. `at_nodes` is given if that was done together with other motifs."""

    def __init__(self, motif: Motif, graph: Graph, at_nodes: Array | None = None) -> None:
        self._whole = _sums_at_nodes([motif], graph)[0] if at_nodes is None else at_nodes
        super().__init__(motif, graph)
        del self._whole

    def _count_at_nodes(self) -> Array:
        return self._whole.astype(float)

    def _total(self) -> int:
        fits_int64 = self._whole.dtype != object and self.at_nodes.sum() < np.iinfo(np.int64).max / 2
        over_nodes = int(self._whole.sum()) if fits_int64 else sum(self._whole.tolist())
        return over_nodes // self.motif.n_nodes

    def pair_products(self, values: Array) -> float:
        return counts.pair_products(self.motif, self.graph, values)


class Weighed(Copies):
    """The weight of the copies, by a formula or by the engine.

    The copies are counted without weights too. That shows at which nodes the weight is exactly 0, where rounding would
    leave a trace. `sums` is given if the engine has already found the weights and the sizes of their terms.
    """

    def __init__(self, motif: Motif, graph: Graph, sums: Sequence[Array] | None = None) -> None:
        if sums is None and own_formula(motif):
            sums = weighted.weigh_by_formula(motif, graph)
        elif sums is None:
            sums = [rows[0] for rows in counts.weigh([counts.everywhere(motif)], graph)]
        weights, term_sizes = sums
        self._plain = copies_of(unweighted_motif(motif), graph)
        has_copies = self._plain.at_nodes > 0
        self._at_nodes = np.where(has_copies, weights, 0.0)
        self._rounding = ROUNDING * float(term_sizes.sum(where=has_copies))
        self._sizes = None if own_formula(motif) else term_sizes.copy()  # a formula's sizes are right only in total
        super().__init__(motif, graph)

    @property
    def rounding(self) -> float:
        return self._rounding

    def term_sizes(self) -> Array:
        sizes = weighted.term_sizes(self.motif, self.graph) if self._sizes is None else self._sizes
        return np.where(self._plain.at_nodes > 0, sizes, 0.0)

    def _count_at_nodes(self) -> Array:
        return self._at_nodes

    def _total(self) -> int:
        return self._plain.count

    @property
    def knows_pairs(self) -> bool:
        return bool(own_formula(self.motif))

    def at_pairs(self, pairs: NearPairs) -> Array:
        return weighted.weigh_at_pairs(self.motif, self.graph, pairs)

    def pair_products(self, values: Array) -> float:
        return counts.pair_products(self.motif, self.graph, values)


class BySubtraction(Copies):
    """Induced copies, by inclusion and exclusion over the motif's supergraphs (see `motifs/supergraphs.py`).

    For example, induced V-shapes = V-shapes - 3 * triangles. The same holds at each node and at each pair.
    """

    def _parts(self) -> list[tuple[int, Copies]]:
        return [(larger.coefficient, copies_of(larger.motif, self.graph)) for larger in supergraphs(self.motif) or ()]

    def _count_at_nodes(self) -> Array:
        return np.sum([weight * part.at_nodes for weight, part in self._parts()], axis=0)

    def _total(self) -> int:
        return sum(weight * part.count for weight, part in self._parts())

    @property
    def knows_pairs(self) -> bool:
        return all(part.knows_pairs for _, part in self._parts())

    def at_pairs(self, pairs: NearPairs) -> Array:
        return np.sum([weight * part.at_pairs(pairs) for weight, part in self._parts()], axis=0)

    def pair_products(self, values: Array) -> float:
        return sum(weight * part.pair_products(values) for weight, part in self._parts())
