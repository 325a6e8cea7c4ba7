"""What tables and figures call the motifs, and the quantities that were estimated."""

from collections.abc import Iterable, Sequence

from netmoments.measure.measurement import Moment, scale_of
from netmoments.motifs import Motif, Ratio, Scale, Target, drawing_of, layout_of, marks_of, shape_of
from netmoments.motifs.marked_names import split_marks
from netmoments.motifs.names import readable
from netmoments.motifs.parsing import written
from netmoments.motifs.targets import short_names
from netmoments.network import Outline
from netmoments.plotting.drawing import Picture

SCOPE = "Intervals are about the population that the nodes were drawn from, not the observed counts."
_AFTER_A_MOTIF = {Scale.DENSITY: "density", Scale.NORMALIZED: "normalised", Scale.PER_NODE: "per node"}


def row_names(targets: Sequence[Target]) -> list[str]:
    """Short names, in which no motif is a list of edges. They say "induced" where only some motifs are."""
    names = short_names(targets)
    if len({target.induced for target in targets if isinstance(target, Motif)}) < 2:
        return names
    return [_marked_if_induced(name, target) for name, target in zip(names, targets, strict=True)]


def pictures_of(targets: Sequence[Target]) -> list[Picture]:
    """Each row's label in a figure, and the motif to draw beside it."""
    rows = zip(row_names(targets), targets, strict=True)
    return [(readable(name), drawing_of(target) if isinstance(target, Motif) else None) for name, target in rows]


def _marked_if_induced(name: str, target: Target) -> str:
    is_induced = isinstance(target, Motif) and target.induced
    return f"induced {name}" if is_induced and not name.startswith("induced ") else name


def name_of(moment: Moment, *, with_density: bool = True) -> str:
    """Such as "weighted triangle density". A thinned motif's name ends in the edge density at which it is taken."""
    target = moment.target
    name = weighing(moment.weighted, moment.setting.intensity) + _marked_if_induced(target.name, target)
    if isinstance(target, Motif):
        name += f" {_AFTER_A_MOTIF[moment.scale]}"
    if with_density and moment.at_density is not None:
        name += f" at edge density {moment.at_density:.3g}"
    return name


def heading_of(moments: Sequence[Moment]) -> str:
    """That of the column of estimates."""
    first = moments[0]
    return weighing(first.weighted, first.setting.intensity) + _AFTER_A_MOTIF[scale_of(moments)]


def quantity_of(moments: Iterable[Moment]) -> str:
    """What the estimates are, such as "normalised induced density". Ratios by themselves go by their names."""
    moments = list(moments)
    about_weights = weighing(moments[0].weighted, moments[0].weighted and moments[0].setting.intensity)
    motifs = [moment for moment in moments if not isinstance(moment.target, Ratio)]
    if not motifs:
        return about_weights + " and ".join(moment.target.name for moment in moments).replace("_", " ")
    return about_weights + scale_of(motifs).quantity(all(moment.induced for moment in motifs))


def weighing(weighted: bool, intensity: bool) -> str:
    """The word for how copies count, with a blank after it, to stand before the name of a quantity."""
    if intensity:
        return "intensity-weighted "
    return "weighted " if weighted else ""


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def remarks_on_what_was_seen(outlines: Sequence[Outline]) -> list[str]:
    """What the estimates assume, if some of these networks were seen in part."""
    remarks = []
    if any(not outline.seen.is_whole for outline in outlines):
        remarks.append("Estimates are corrected for what was not seen, and counts are of the copies that were.")
    if any(outline.seen.pair_share < 1 for outline in outlines):
        remarks.append("Which pairs are unknown must not depend on their ties, or on what the nodes are like.")
    if any(outline.seen.edge_chance < 1 and not outline.seen.is_by_pair for outline in outlines):
        remarks.append("Every edge must have had the same chance to be recorded, independently of the others.")
    return remarks


def notes_of(outline: Outline) -> list[str]:
    return [f"note: {note}" for note in outline.notes]


def remarks_on_values(targets: Sequence[Target], intensity: bool) -> list[str]:
    """What weights, signs and types mean for the rows of a table."""
    motifs = [target for target in targets if isinstance(target, Motif)]
    remarks = []
    if any(marks_of(motif).weighting for motif in motifs):
        remarks.append(f"A copy counts as the {'geometric mean' if intensity else 'product'} of its edges' weights.")
    if any(motif.types for motif in motifs):
        remarks.append("A typed density is the copies over the sets of nodes that have those types.")
    if any(marks_of(motif).has_untyped_nodes or () in marks_of(motif).edge_types for motif in motifs):
        remarks.append("A * is any type. Each way to lay a motif's types on the same edges counts as a copy.")
    by_shape = {shape_of(motif): motif for motif in motifs if _has_ordered_marks(motif)}
    for shape, motif in by_shape.items():
        remarks.append(f"Signs and types of {split_marks(motif.name).base} follow the numbering {written(shape)}.")
    return remarks


def _has_ordered_marks(motif: Motif) -> bool:
    """In an undirected clique all nodes and all edges are alike, so the order of either's marks plays no part."""
    marks = marks_of(motif)
    written_types = split_marks(motif.name).edge_types
    if not (marks.demands or marks.types) or (written_types and len(written_types) != motif.n_edges):
        return False  # the latter has gained arcs, and so its name is not in its own numbering
    if marks.edge_types and (marks.types or motif.n_nodes > 3):
        return True
    return motif.directed or motif.two_mode or motif.n_edges < len(layout_of(motif).possible_edges())
