"""Turns a user's `motifs` into the targets to estimate: densities and ratios, for one kind of network.

The argument may name motifs, ratios, or *sets* such as "4-node" and "all". What a set holds depends on whether the
network is undirected, directed or two-mode. So a `Request` keeps a set as its key, which is a string, until the network
has been read.
"""

import functools
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from netmoments._lazy import lazy
from netmoments.motifs import names
from netmoments.motifs.attributes import Implied, marks_on_sides
from netmoments.motifs.layout import MOST_NODES, Layout, Shape, all_graphs, canonical, is_connected
from netmoments.motifs.marked_names import split_marks
from netmoments.motifs.marking import signings, skeleton, suited, unweighted, weighted, without_unmet_attributes
from netmoments.motifs.motif import Motif, marked
from netmoments.motifs.parsing import Parsed, shortened, usual_name
from netmoments.motifs.ratios import BALANCE, RATIOS, RECIPROCITY, TRANSITIVITY, Ratio, Target, motif_of
from netmoments.motifs.scales import Scale
from netmoments.motifs.undirected_types import with_both_arcs
from netmoments.motifs.values import Values
from netmoments.network import DIRECTED, TWO_MODE, UNDIRECTED

_NO_VALUES = Values()
_MOST_NODES_IN_A_DIRECTED_SET = 4  # there are 9,364 connected directed graphs of five nodes

_RATIOS_BY_KEY = {names.key_of(ratio.name): ratio for ratio in RATIOS}
_SIGNED_SETS = "signedtriangles", "signedtriads"
# The smallest motif of each kind, by whose density others are normalised.
SINGLE_EDGE = {UNDIRECTED: Motif("edge"), DIRECTED: Motif("arc"), TWO_MODE: Motif("r0-c0")}


def is_single(motifs: Any) -> bool:
    """Whether this is one motif, perhaps as a list of edges, rather than a collection or a named set."""
    if isinstance(motifs, str):
        return not _names_a_set(motifs)
    if isinstance(motifs, Ratio) or hasattr(motifs, "is_directed") or not isinstance(motifs, Collection):
        return motifs is not None and not isinstance(motifs, Iterator)
    if all(isinstance(item, str | Motif | Ratio) for item in motifs):
        return False
    edge_like = (isinstance(item, tuple | list | np.ndarray) and len(item) and np.isscalar(item[0]) for item in motifs)
    return all(edge_like)


class Request:
    """The motifs that a call asks for. Sets and the default wait until the network's kind is known."""

    def __init__(
        self,
        motifs: Any,
        *,
        induced: bool = False,
        normalize: Any = False,
        intensity: bool = False,
        by_type: bool = False,
    ) -> None:
        self.induced = bool(induced)
        self.scale = Scale.of(normalize)
        self.intensity = bool(intensity)
        self.by_type = bool(by_type)
        self.items: list[Target | str] | None = None
        if motifs is not None:
            listed = [motifs] if isinstance(motifs, str) or is_single(motifs) else list(motifs)
            if not listed:
                raise ValueError(f"no motif was given; choose from {', '.join(names.UP_TO_FOUR_NODES)}")
            self.items = [target for item in listed for target in _understood(item)]

    @lazy
    def kinds(self) -> set[str]:
        """The kinds of the motifs that were named one by one."""
        return {motif_of(item)._layout.kind for item in self.items or () if not isinstance(item, str)}

    @lazy
    def reading(self) -> dict[str, bool]:
        """The options with which any input must be read, for it to have what is asked for."""
        if self.items is None:
            return {"weighted": True} if self.intensity else {}
        motifs = [motif_of(item) for item in self.items if not isinstance(item, str)]
        has_signed_motif = any(motif.signs and not motif._implied for motif in motifs)
        signed = has_signed_motif or not set(_SIGNED_SETS).isdisjoint(self.items)
        is_directed = DIRECTED in self.kinds or "signedtriads" in self.items
        needs = {"directed": is_directed, "signed": signed, "weighted": self.intensity}
        return {option: True for option, is_needed in needs.items() if is_needed}

    @property
    def implied(self) -> list[Implied]:
        """What the attributes of the motifs that came as graphs say."""
        return [item._implied for item in self.items or () if isinstance(item, Motif) and item._implied]

    def doubts(self, values: Values) -> list[str]:
        """Warnings of such attributes as go unused."""
        by_motif = (without_unmet_attributes(item, values)[1] for item in self.items or () if not isinstance(item, str))
        return list(dict.fromkeys(doubt for doubts in by_motif for doubt in doubts))

    def kind_for(self, kind: str) -> str:
        """The kind that a network must be taken as: undirected motifs drop its directions."""
        if len(self.kinds - {UNDIRECTED}) > 1 or self.kinds == {UNDIRECTED, DIRECTED}:
            message = f"the list mixes {' and '.join(sorted(self.kinds))} motifs; make a call for each kind"
            if SINGLE_EDGE[UNDIRECTED] in (self.items or ()):
                message += " (the directed edge is called 'arc')"
            raise ValueError(message)
        return UNDIRECTED if kind == DIRECTED and self.kinds == {UNDIRECTED} else kind

    def targets(self, kind: str, values: Values = _NO_VALUES, *, with_ratio: bool = False) -> Sequence[Target]:
        """Each target once, under names that differ. `with_ratio` adds the kind's ratio to the default list."""
        if self.items is None:
            defaults = _default_targets(
                kind, self.induced, self.scale, with_ratio, values.signed, values.has_negative_weights
            )
            return self._suited(defaults, values)
        targets: list[Target] = []
        normalized = self.scale is Scale.NORMALIZED
        for item in self.items:
            if isinstance(item, str):
                targets += set_of(item, kind, normalized)
            else:
                target, _ = without_unmet_attributes(item, values)
                targets.append(_for_kind(target, kind))
        if self.induced:
            targets = list(map(_made_induced, targets))
        return self._suited(_named_apart(targets), values)

    def _suited(self, targets: Sequence[Target], values: Values) -> Sequence[Target]:
        """The targets with the types and the weighting that the network's values call for."""
        with_marks = suited(targets, values, intensity=self.intensity, by_type=self.by_type)
        if self.scale is Scale.PER_NODE and any(motif_of(target).types for target in with_marks):
            raise ValueError(
                "copies per node of a typed motif would differ by the types' shares alone; give normalize=True or False"
            )
        return with_marks

    def in_sets(self, targets: Sequence[Target]) -> set[Motif]:
        """Those of the targets that were asked for only as members of a set."""
        if not any(isinstance(item, str) for item in self.items or ()):
            return set()
        named = {item._shape for item in self.items or () if isinstance(item, Motif)}
        return {target for target in targets if isinstance(target, Motif) and target._shape not in named}


def _names_a_set(text: str) -> bool:
    return bool(re.fullmatch(r"all|triads?|triadcensus|\d+nodes?|signedtriangles|signedtriads", names.key_of(text)))


def _understood(item: Any) -> list[Target | str]:
    """What one item of `motifs` stands for: a motif, a ratio, the 16 triads, or the key of another set."""
    if isinstance(item, Motif | Ratio):
        return [item]
    key = names.key_of(item) if isinstance(item, str) else ""
    if key.startswith("triad") and _names_a_set(key):
        return list(_triads())
    if key in _RATIOS_BY_KEY:
        return [_RATIOS_BY_KEY[key]]
    return [key if _names_a_set(key) else Motif(item)]


@functools.cache
def _triads() -> tuple[Motif, ...]:
    return tuple(map(Motif, names.TRIADS))


@functools.cache
def _default_targets(
    kind: str, induced: bool, scale: Scale, with_ratio: bool, signed: bool, has_negative_weights: bool
) -> Sequence[Target]:
    """The paper's five, the triads, or five two-mode motifs; less what normalising would make constant.

    A signed network has its signed triangles too.
    """
    if kind == DIRECTED:
        targets: list[Target] = [triad for triad in _triads() if scale is Scale.DENSITY or is_connected(3, triad.edges)]
    else:
        named = names.UP_TO_FOUR_NODES if kind == UNDIRECTED else names.TWO_MODE_NAMED
        first = 1 if scale is Scale.NORMALIZED else 0  # the edge comes first, and its normalised density is 1
        targets = [Motif(edges, name=name, induced=induced) for name, (edges, _) in list(named.items())[first:5]]
    if signed and kind != TWO_MODE:
        triangles = _signed_set("signedtriangles", kind)
        targets += map(_made_induced, triangles) if induced else triangles
    if with_ratio and not has_negative_weights:
        ratios = (TRANSITIVITY, RECIPROCITY, BALANCE) if signed else (TRANSITIVITY, RECIPROCITY)
        targets += [ratio for ratio in ratios if ratio.numerator._layout.kind == kind]
    return tuple(targets)


def _signed_set(key: str, kind: str) -> list[Target]:
    """The triangles, or the connected triads, with each different pattern of signs."""
    if kind == TWO_MODE or (key == "signedtriads" and kind != DIRECTED):
        raise ValueError(f"a {kind} network has no such signed set; name a motif, as in Motif('C4', signs='++--')")
    if key == "signedtriads":
        shapes = [triad for triad in _triads() if is_connected(3, triad.edges)]
    else:
        shapes = list(map(Motif, ["triangle"] if kind == UNDIRECTED else ["feed_forward_loop", "cycle"]))
    return [signed for motif in shapes for signed in signings(motif)]


@functools.cache
def set_of(key: str, kind: str, normalize: bool) -> list[Target]:
    """The members of a named set: all connected motifs of some size, or a signed set.

    "all" runs up to four nodes. With `normalize` it starts at three.
    """
    if key in _SIGNED_SETS:
        return _signed_set(key, kind)
    if key == "all":
        smallest = 3 if normalize else 2
        return [motif for size in range(smallest, 5) for motif in set_of(f"{size}node", kind, normalize)]
    size = int(key.partition("n")[0])
    most = _MOST_NODES_IN_A_DIRECTED_SET if kind == DIRECTED else MOST_NODES
    if not 2 <= size <= most:
        raise ValueError(f"the sets of {kind} motifs run from '2-node' to '{most}-node', not '{size}-node'")
    sides = [(rows, size - rows) for rows in range(1, size)] if kind == TWO_MODE else [(size,)]
    layouts = [Layout(sizes, kind == DIRECTED) for sizes in sides]
    shapes = [Shape(layout, edges) for layout in layouts for edges in all_graphs(layout) if is_connected(size, edges)]
    motifs = [Motif(Parsed(shape, usual_name(shape))) for shape in shapes]
    if kind == UNDIRECTED and size < MOST_NODES:  # all have names, and follow their order
        listed = [name for name, _ in names.NAMED]
        motifs.sort(key=lambda motif: listed.index(motif.name))
    return list(motifs)


def _made_induced(target: Target) -> Target:
    return Motif(target, induced=True) if isinstance(target, Motif) else target


def _for_kind(target: Target, kind: str) -> Target:
    """The target as it is counted in a network of this kind, or an error that says why it cannot be."""
    motif_kind = motif_of(target)._layout.kind
    if motif_kind == kind:
        return target
    if motif_kind == UNDIRECTED and kind == TWO_MODE:
        return with_sides(target)
    remedy = "directed=True" if motif_kind == DIRECTED else "two_mode=True"
    message = (
        f"{target.name} is for {motif_kind} networks, but this one is {kind}. If its data are {motif_kind}, "
        f"give {remedy} when you read it, or to its model"
    )
    if target.name == "cycle":
        message += "; the undirected cycles are triangle, C4, C5 and C6"
    elif target.name == "butterfly":
        message += "; the two triangles that share a node are called bowtie"
    raise ValueError(message)


def with_sides(target: Target) -> Motif:
    """The two-mode motif that an undirected one stands for, if it makes no difference which side is the rows."""
    motif = motif_of(target)
    sides = _two_colouring(motif)
    if any(sides[tail] == sides[head] for tail, head in motif.edges):
        raise ValueError(
            f"a two-mode network has no odd cycles, so it has no {target.name}; "
            f"choose from {', '.join(names.TWO_MODE_NAMED)}, or write edges as in 'r0-c0,r0-c1'"
        )
    shapes = set()
    placed_marks = set()
    for row_side in (0, 1):
        order = sorted(sides, key=lambda node: sides[node] != row_side)
        rows = {node for node in sides if sides[node] == row_side}
        layout = Layout((len(rows), motif.n_nodes - len(rows)))
        edges = tuple((order.index(tail), order.index(head)) for tail, head in motif.edges)
        shape = Shape(layout, canonical(layout, edges))
        shapes.add(shape)
        placed_marks.add(marks_on_sides(motif._shape, motif._marks, shape, rows))
    if len(shapes) > 1:
        raise ValueError(f"in a two-mode network {motif.name} could be {' or '.join(sorted(map(usual_name, shapes)))}")
    if len(placed_marks) > 1:
        raise ValueError(f"in a two-mode network either side of {motif.name} could be the rows; name a two-mode motif")
    return marked(Motif(Parsed(shapes.pop(), motif.name, motif.induced)), placed_marks.pop(), keep_name=True)


def _two_colouring(motif: Motif) -> dict[int, int]:
    """Put node 0 on side 0, and each further node opposite a neighbour. An odd cycle leaves an edge within a side."""
    arcs = [arc for edge in motif.edges for arc in (edge, edge[::-1])]
    sides = {0: 0}
    for _ in range(motif.n_nodes):
        sides |= {head: 1 - sides[tail] for tail, head in arcs if tail in sides and head not in sides}
    return sides


def _named_apart(targets: list[Target]) -> list[Target]:
    """Drop repeats, and see that names differ. A motif asked for both ways gets "induced" before one name."""
    distinct = list(dict.fromkeys(targets))
    plain = {target.name for target in distinct if not motif_of(target).induced}
    renamed = [
        Motif(target, name=f"induced {target.name}") if motif_of(target).induced and target.name in plain else target
        for target in distinct
    ]
    listed = [target.name for target in renamed]
    for name in listed:
        if listed.count(name) > 1:
            raise ValueError(f"two different motifs are called {name!r}; give each a name of its own")
    return renamed


def short_names(targets: Sequence[Target]) -> list[str]:
    """What a printed table calls the targets. A list of edges stays only where its short name is another row's."""
    short = [shortened(target.name, motif_of(target)._shape) for target in targets]
    return [name if short.count(name) == 1 else target.name for name, target in zip(short, targets, strict=True)]


def find(key: Any, targets: Sequence[Target]) -> Target | None:
    """The target that any spelling of it stands for. One that is not induced also finds the induced one."""
    try:
        (wanted,) = _understood(key)
    except (TypeError, ValueError):
        return None
    if isinstance(wanted, str):
        return None
    if motif_of(targets[0]).two_mode and motif_of(wanted)._layout.kind == UNDIRECTED:
        try:
            wanted = with_sides(wanted)
        except ValueError:
            return None
    for choice in (wanted, _made_induced(wanted)):
        for target in targets:
            if unweighted(target) == choice:
                return target
    for target in targets:  # an undirected type of edge has given it further arcs
        if isinstance(target, Motif) and target.edge_types and motif_of(wanted).edge_types:
            undirected = _types_on_both_arcs(target)
            if target in (with_both_arcs(motif_of(one), undirected) for one in (wanted, _made_induced(wanted))):
                return target
    for target in targets:  # a motif that took marks from a graph's attributes is also found without them
        if isinstance(target, Motif) and target._implied and skeleton(target) == wanted:
            return target
    return None


def _types_on_both_arcs(motif: Motif) -> set[str]:
    """Those that were given further arcs are so, which shows in that its name has fewer edges than it has."""
    written = split_marks(motif.name).edge_types
    if not motif.directed or written is None or len(written) == motif.n_edges:
        return set()
    demands = dict(zip(motif.edges, motif._marks.demands, strict=True))
    arcs = [(name, arc) for arc, demand in demands.items() for name in demand]
    return {name for name, _ in arcs} - {name for name, arc in arcs if name not in demands.get(arc[::-1], ())}


def normalizer(motif: Motif, has_negative_weights: bool) -> Motif:
    """The edge by whose density a motif is normalised. It has the same power of the weights, or of their sizes."""
    weighting = motif._marks.weighting
    return weighted(SINGLE_EDGE[motif._layout.kind], weighting and weighting._replace(absolute=has_negative_weights))
