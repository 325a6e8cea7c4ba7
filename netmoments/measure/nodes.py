"""A network -> each node's exact value for some motifs, ratios or orbits. `by_node=True` tests those values.

With c the copies of a motif that hold a node, or the sum of their weights, the node's value is

    c                                       on the scale of copies per node,
    c / (the sets of nodes that hold it)    as a density, whose mean over the nodes is the network's,
    that / rho^s                            normalised, with the whole network's edge density rho, for s edges.

A ratio at a node is the same share as in the whole network, among the copies in which the node has the middle place.
For transitivity that is the local clustering coefficient. It is 0 where there is no such copy.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.counting import cancellation
from netmoments.counting.by_node import copies_by_node
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import counts
from netmoments.counting.plan import Budget, MotifCounter
from netmoments.counting.strata import strata_of
from netmoments.motifs import SINGLE_EDGE, Motif, Ratio, Request, Scale, Target, layout_of, marks_of, most_copies
from netmoments.motifs.marking import skeleton, suited, unweighted_motif
from netmoments.motifs.orbits import Orbit
from netmoments.motifs.ratios import DIRECTED_TRANSITIVITY, RECIPROCITY, TRANSITIVITY, motif_of
from netmoments.motifs.targets import normalizer
from netmoments.motifs.undirected_types import n_ties
from netmoments.motifs.values import values_of
from netmoments.network import Network, kind_of
from netmoments.node_matching import Nodes, nodes_of

NodeTarget = Target | Orbit
_EXACTLY = Budget("complete")


class NodeQuestion(NamedTuple):
    """What is asked of each node, before any network is known: the `orbits` if there are any, or else the request."""

    request: Request
    orbits: Mapping[str, Orbit]
    scale: Scale

    def targets(self, network: Network, *, with_ratio: bool = False) -> dict[str, NodeTarget]:
        """By name, for a network that has been prepared."""
        kind = kind_of(network)
        values = values_of(network)
        if not self.orbits:
            return {target.name: target for target in self.request.targets(kind, values, with_ratio=with_ratio)}
        targets: dict[str, NodeTarget] = {}
        for name, orbit in self.orbits.items():
            if (own_kind := layout_of(orbit.motif).kind) != kind:
                raise ValueError(
                    f"{name} is of {own_kind} networks, but this one is {kind}; see count_orbits for its own"
                )
            (marked,) = suited([orbit.motif], values, intensity=self.request.intensity, by_type=False)
            targets[name] = orbit._replace(motif=motif_of(marked))
        return targets


class NodeValues(NamedTuple):
    """What is kept of one network's nodes. The tables have a row for each target, and a column for each node."""

    nodes: Nodes
    targets: Mapping[str, NodeTarget]
    scale: Scale
    copies: Array  # for a ratio, the ratio
    values: Array
    is_defined: Array  # false where a ratio has nothing to divide by, and so counts as 0


def node_values(graph: Graph, targets: Mapping[str, NodeTarget], scale: Scale) -> NodeValues:
    copies = counts_at_nodes(graph, targets, if_undefined=np.nan)
    is_defined = ~np.isnan(copies)
    copies[~is_defined] = 0
    values = copies
    if scale is not Scale.PER_NODE:
        values = np.array(
            [_on_the_scale(row, one, scale, graph) for row, one in zip(copies, targets.values(), strict=True)]
        )
    return NodeValues(nodes_of(graph.network), targets, scale, copies, values, is_defined)


def counts_at_nodes(graph: Graph, targets: Mapping[str, NodeTarget], *, if_undefined: float = 0.0) -> Array:
    """A row for each target, with each node's copies or its ratio. The graph keeps the counts."""
    parts = dict.fromkeys(part for target in targets.values() for part in _parts_of(target))
    motifs = [part for part in parts if isinstance(part, Motif)]
    at_nodes: dict[Any, Array] = {}
    if motifs:
        tallies = MotifCounter(graph.network, graph.runner, graph=graph).count(motifs, _EXACTLY, 0)
        columns = copies_by_node({str(place): tallies[motif] for place, motif in enumerate(motifs)}, graph)
        at_nodes |= zip(motifs, columns.values(), strict=True)
    if orbits := [part for part in parts if isinstance(part, Orbit)]:
        at_nodes |= zip(orbits, _at_orbits(orbits, graph), strict=True)
    rows = []
    for target in targets.values():
        own = [at_nodes[part].astype(float) for part in _parts_of(target)]
        rows.append(_ratio(target, own[:-1], own[-1], if_undefined) if isinstance(target, Ratio) else own[0])
    return np.array(rows)


def _parts_of(target: NodeTarget) -> list[Motif | Orbit]:
    """The counts that a target needs. A ratio's denominator comes last."""
    if not isinstance(target, Ratio):
        return [target]
    if target.name == TRANSITIVITY.name:
        return [target.numerator, _middle_of(target.denominator)]
    if target.name == DIRECTED_TRANSITIVITY.name:
        return [_middle_of(target.numerator), _middle_of(target.denominator)]
    return [*target.numerators, target.denominator]


def _middle_of(motif: Motif) -> Orbit:
    """The centre of a V-shape; or the node of a chain or a feed-forward loop that both receives and sends."""
    tails, heads = zip(*skeleton(motif).edges, strict=True)
    ends = (*tails, *heads)
    middle = (set(tails) & set(heads)).pop() if motif.directed else max(ends, key=ends.count)
    return Orbit(motif, (middle,))


def _ratio(ratio: Ratio, numerators: Sequence[Array], denominator: Array, if_undefined: float) -> Array:
    """A triangle closes one V-shape at each corner, but a mutual pair returns two of a node's arcs."""
    factor = ratio.factor if ratio.name == RECIPROCITY.name else 1.0
    ratios = np.full(denominator.size, if_undefined)
    return np.divide(factor * sum(numerators), denominator, out=ratios, where=denominator != 0)


def _at_orbits(orbits: Sequence[Orbit], graph: Graph) -> Array:
    plain = counts.count([orbit._replace(motif=unweighted_motif(orbit.motif)) for orbit in orbits], graph)
    if not marks_of(orbits[0].motif).weighting:
        return plain
    absolute = []
    if values_of(graph.network).has_negative_weights:
        absolute = [orbit._replace(motif=cancellation.with_absolute_weights(orbit.motif)) for orbit in orbits]
    sums, scales = cancellation.weighed_with_scales(orbits, absolute, plain == 0, graph)
    cancellation.mend_sums(orbits, sums, scales, graph)
    return sums


def _on_the_scale(copies: Array, target: NodeTarget, scale: Scale, graph: Graph) -> Array:
    if isinstance(target, Ratio):
        return copies
    network = graph.network
    motif = target.motif if isinstance(target, Orbit) else target
    strata = strata_of(motif, network)
    n_sets_at_node = np.broadcast_to(float(strata.n_sets) * strata.shares, copies.shape)
    densities = np.divide(copies, n_sets_at_node, out=np.zeros(copies.size), where=n_sets_at_node > 0)
    if scale is Scale.DENSITY:
        return densities
    edge = normalizer(motif, network.weighted and values_of(network).has_negative_weights)
    rho = MotifCounter(network, graph.runner, graph=graph).exact(edge).estimate / most_copies(
        SINGLE_EDGE[kind_of(network)]
    )
    if not rho:
        raise ValueError("a network without edges has no normalised density; give normalize=False")
    return densities / rho ** n_ties(motif, values_of(network).undirected_types)
