"""Which null model does a user mean? `null` is one of the `NAMES`, or else something that supplies the networks."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import graphons
from netmoments import _checks
from netmoments._types import Array
from netmoments.network import Network, storage_of
from netmoments.nulls.allowed import AllowedPairs, allowed_pairs
from netmoments.nulls.base import Null
from netmoments.nulls.chances import FromChances, is_a_matrix
from netmoments.nulls.constrained import Constrained
from netmoments.nulls.degrees import SameDegrees
from netmoments.nulls.given import FromFunction, FromList
from netmoments.nulls.groups import group_numbers
from netmoments.nulls.independent import FromGraphon, SameEdges
from netmoments.nulls.places import space_of
from netmoments.nulls.shuffled import Shuffled
from netmoments.nulls.space import Space
from netmoments.nulls.triads import SameTriads
from netmoments.readers.reading import is_file

_SHUFFLES = "shuffle", "weights", "signs", "types", "edge-types"
NAMES = "degrees", "edges", "triads", *_SHUFFLES
_MOST_SWAPS_AN_EDGE = 10**7


class NullOptions(NamedTuple):
    """The options of `significance` that only some nulls take."""

    groups: Array | None = None  # a number for each node
    rho: float = 1.0  # a factor on a model's chances
    swaps_per_edge: Any = None  # the length of a chain, as the user gave it
    by_node: bool = False  # each node is tested, so given networks must say which node is which
    allowed: AllowedPairs | None = None
    space: Space | None = None


def options_among(arguments: Mapping[str, Any], graph: Any, network: Network) -> tuple[NullOptions, list[str]]:
    """Those of a call, which passes its `locals()`; and any warnings. `graph` is what the network was made from."""
    disallowed = _checks.choice(arguments["disallowed"], "disallowed", ("raise", "keep"))
    if arguments["allowed"] is None and disallowed != "raise":
        raise ValueError("disallowed= is for the edges outside the allowed pairs; give allowed= too")
    groups, doubts = group_numbers(arguments["groups"], graph, network)
    options = NullOptions(
        groups=groups,
        rho=arguments["rho"],
        swaps_per_edge=arguments["swaps_per_edge"],
        by_node=arguments["by_node"],
        allowed=None if arguments["allowed"] is None else allowed_pairs(arguments["allowed"], network, disallowed),
        space=space_of(arguments["positions"], arguments["distances"], graph, network),
    )
    return options, doubts


def null_model(null: Any, network: Network, options: NullOptions, seed: int) -> Null:
    """The null for a network that has only those weights, signs and types that the motifs use.

    A `null` of None shuffles those if there are any, unless the pairs are constrained. Otherwise it keeps the degrees.
    """
    stored = storage_of(network)
    has_marks = stored.values is not None or stored.types is not None
    is_constrained = options.allowed is not None or options.space is not None
    if null is None:
        null = "shuffle" if has_marks and not is_constrained else "degrees"
    name = null if isinstance(null, str) and null in NAMES else None
    if is_constrained and name != "degrees":
        raise ValueError("allowed=, positions= and distances= go with the degrees; leave out null=")
    _check_options(name, isinstance(null, graphons.Graphon), options)
    if name is None:
        return _supplied(null, network, options, seed)
    if name in _SHUFFLES:
        return _shuffled(name, network, options.groups, seed)
    if name == "triads":
        if network.two_mode:
            raise ValueError("a two-mode network has no triangles, so its degrees fix its triads; give null='degrees'")
        if has_marks:
            raise ValueError("null='triads' does not keep weights, signs or types; use motifs without them")
        return SameTriads(network, options.swaps_per_edge, seed)
    if name == "edges":
        return SameEdges(network, options.groups, seed)
    if is_constrained:
        return Constrained(network, options.groups, options.swaps_per_edge, seed, options.allowed, options.space)
    return SameDegrees(network, options.groups, options.swaps_per_edge, seed)


def is_a_model_of_arcs(null: Any) -> bool:
    """Whether, beside a directed network, this null gives the chances of arcs."""
    if isinstance(null, graphons.Graphon):
        return null.directed
    return not isinstance(null, str) and is_a_matrix(null)


def _check_options(name: str | None, is_model: bool, options: NullOptions) -> None:
    """Refuse options that the null would ignore. `name` is None for a null that the user supplies."""
    has_unused_groups = options.groups is not None and name in (None, "triads")
    has_unused_rho = options.rho != 1 and not is_model
    if has_unused_groups or has_unused_rho:
        raise ValueError(
            "groups goes with the nulls 'degrees', 'edges' and 'shuffle', and rho with a model; leave one out"
        )
    swaps = options.swaps_per_edge
    if swaps is None:
        return
    if name not in ("degrees", "triads") or _checks.number(swaps, "swaps_per_edge") <= 0:
        raise ValueError("swaps_per_edge is a number above 0, for null='degrees' or 'triads' alone")
    if swaps > _MOST_SWAPS_AN_EDGE:
        raise ValueError(f"swaps_per_edge={swaps:.0e} would take too long; give at most {_MOST_SWAPS_AN_EDGE:.0e}")


def _shuffled(name: str, network: Network, groups: Array | None, seed: int) -> Null:
    stored = storage_of(network)
    has_named_values = {"shuffle": stored.values is not None, "weights": network.weighted, "signs": network.signed}
    values = has_named_values.get(name, name == "types" and bool(network.edge_types) and stored.types is None)
    if name == "edge-types":
        values = bool(network.edge_types)
    types = name in ("shuffle", "types") and stored.types is not None
    if not (values or types):
        what = "weights, signs or types" if name == "shuffle" else name
        raise ValueError(f"the motifs use no {what}, so there is nothing to shuffle; choose null='degrees'")
    return Shuffled(network, groups, values=values, types=types, seed=seed)


def _supplied(null: Any, network: Network, options: NullOptions, seed: int) -> Null:
    if isinstance(null, graphons.Graphon):
        return FromGraphon(network, null, options.rho, seed)
    if isinstance(null, Network) or hasattr(null, "is_directed"):
        raise TypeError("null= takes many networks, not one; give a list of them, or a function that makes one")
    if callable(null):
        return FromFunction(network, null, seed, by_node=options.by_node)
    if is_a_matrix(null):
        return FromChances(network, null, seed)
    is_a_path = is_file(null) and "." in str(null)  # text without a dot is taken for a misspelled name
    is_a_collection = isinstance(null, Iterable) and not isinstance(null, str)
    if is_a_path or is_a_collection:
        return FromList(network, null, seed, by_node=options.by_node)
    raise ValueError(
        f"unknown null {null!r}; choose 'degrees', 'edges', 'triads', 'shuffle' or a model from graphons, or give "
        "networks, a function that makes one, or a matrix of chances"
    )
