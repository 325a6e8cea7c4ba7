"""An input and the motifs that were asked for -> the network to measure, and the targets in it."""

from collections.abc import Sequence
from typing import Any

from netmoments.measure.densities import is_single_edge
from netmoments.motifs import Request, Target, marks_of, motif_of
from netmoments.motifs.values import values_of
from netmoments.network import UNDIRECTED, Network, changed, kind_of, storage_of, with_remarks, without_values
from netmoments.readers import network_of
from netmoments.readers.building.policy import without_directions
from netmoments.readers.graph_objects import attribute_names

_DIRECTIONS_DROPPED = "directions are dropped for undirected motifs; directed ones, such as 'triads', use them"


def read_for(graph: Any, request: Request) -> Network:
    """The input, read with the options that the motifs need."""
    request.kind_for(UNDIRECTED)  # a list that mixes kinds is refused before a long read
    return network_of(graph, needs=needs_of(graph, request))


def prepare(graph: Any, request: Request, *, with_ratio: bool = False) -> tuple[Network, Sequence[Target]]:
    """The network, of the kind that the motifs call for, and the targets in it.

    `with_ratio` adds transitivity, or its like for the network's kind, to the default motifs.
    """
    network = read_for(graph, request)
    if request.kind_for(kind_of(network)) != kind_of(network):
        network = without_directions(with_remarks(network, notes=[_DIRECTIONS_DROPPED]))
    values = values_of(network)
    if unused_attributes := request.doubts(values):
        network = with_remarks(network, warnings=unused_attributes)
    targets = request.targets(kind_of(network), values, with_ratio=with_ratio)
    if storage_of(network).fixed_density and not network.weighted:
        return network, _without_the_edge(targets, request)
    return network, targets


def _without_the_edge(targets: Sequence[Target], request: Request) -> list[Target]:
    """The edge is left out of a set or of the default motifs, and refused where the user named it."""
    varying = [target for target in targets if not is_single_edge(target)]
    is_named = len(varying) < len(targets) and any(map(is_single_edge, request.items or ()))
    if is_named or not varying:
        raise ValueError("density= fixed the edge density, so it has no interval or test; leave out the edge")
    return varying


def needs_of(graph: Any, request: Request) -> dict[str, Any]:
    """How to read an input for the motifs. If one came as a graph, an input with the same attributes keeps them."""
    needs: dict[str, Any] = dict(request.reading)
    if not request.implied or not hasattr(graph, "is_directed"):
        return needs
    of_nodes, of_edges = attribute_names(graph)
    shared = {implied.attribute for implied in request.implied} & of_nodes
    if len(shared) == 1:
        needs["node_types"] = shared.pop()
    if "sign" in of_edges and any(implied.signs for implied in request.implied):
        needs["signed"] = True
    elif len(shared := {implied.edge_attribute for implied in request.implied} & of_edges) == 1:
        needs["edge_types"] = shared.pop()
    return needs


def values_used(target: Target) -> tuple[bool, bool]:
    """Whether it looks at the values of the edges, and whether at the types of the nodes."""
    marks = marks_of(motif_of(target))
    return bool(marks.demands or marks.weighting), bool(marks.types)


def with_used_values(network: Network, targets: Sequence[Target]) -> Network:
    """The network without the weights, signs or types that no target asks for."""
    uses = list(map(values_used, targets))
    if not any(of_edges for of_edges, _ in uses):
        network = without_values(network)
    if not any(of_nodes for _, of_nodes in uses):
        network = changed(network, types=None, type_names=())
    return network


def check_one_kind(kinds: Sequence[str]) -> None:
    if len(set(kinds)) > 1:
        raise ValueError(f"the networks are {' and '.join(sorted(set(kinds)))}; read them all in the same way")
