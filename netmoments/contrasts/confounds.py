"""Ways in which networks differ by their size or their sparsity alone, on the scale that was chosen.

A *confound* is such a cause. Each is judged by the shift that it could give the difference, and is warned of if that
is over a quarter of a standard error. Every number here may be an array with an entry for each of many pairs of
networks, and a warning is then given if it applies to any pair.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import diagnostics
from netmoments.measure.densities import depends_on_sparsity
from netmoments.motifs import Motif, Ratio, Scale, Target, layout_of, marks_of, supergraphs
from netmoments.motifs.layout import is_connected
from netmoments.motifs.marks import UNMARKED
from netmoments.network import DIRECTED, Outline

_NOTABLE = 0.25  # standard errors: a shift of so many raises a test's size from 5% to 5.7%
_BEYOND_DOUBT = 4  # standard errors: a difference so far beyond twice the shift is not due to it
_LEVEL = 0.05  # of the test that the types' shares differ
_FAR_ABOVE_CHANCE = 2  # times the reciprocity of independent arcs

_TOO_MANY = "so many graphs hold it that they cannot be counted, so compare the motif that is not induced"
_MARKED = "that is not done with weights, signs or types, so compare the motif that is not induced"
_NOT_KEPT = "use compare, or give analyze_many the set of all motifs of its size"
_SCALES = {
    Scale.DENSITY: "Densities are not normalised, so sparsity alone makes networks differ.",
    Scale.NORMALIZED: (
        "Each density is divided by the edge density to the power of the motif's edges, so that networks of unequal "
        "sparsity can be compared."
    ),
    Scale.PER_NODE: "Copies are counted per node, so the mean degree alone, or a border, makes networks differ.",
}
_MEAN_WEIGHT = "Here rho is the mean weight of a pair, so a common factor on a network's weights makes no difference."

_Verdicts = dict[str, Any]  # for each warning, whether it applies to each pair


class Extent(NamedTuple):
    """The size and sparsity of a network, or their means in a group."""

    n_nodes: Any
    n_rows: Any  # all the nodes, unless two-mode
    degree: Any  # edges per node
    density: Any
    reciprocity: Any  # 0 unless directed
    merges_directions: Any


def extent_of(outline: Outline) -> Extent:
    n_nodes = sum(outline.sides)
    n_mutual_pairs = outline.n_edges - outline.n_links
    seen = outline.seen
    chance_of_the_reverse = seen.pair_share * (1 if seen.is_by_pair else seen.edge_chance)
    reciprocity = 2 * n_mutual_pairs / max(outline.n_edges, 1) / chance_of_the_reverse
    degree = outline.n_edges / n_nodes / seen.edge_share
    return Extent(n_nodes, outline.sides[0], degree, outline.density, reciprocity, outline.merges_directions)


def mean_extent(outlines: Sequence[Outline]) -> Extent:
    return Extent(*np.mean([extent_of(outline) for outline in outlines], axis=0))


class Contrast(NamedTuple):
    """Two estimates of one target, and the standard error of their difference."""

    first: Any
    second: Any
    standard_error: Any

    @property
    def difference(self) -> Any:
        return self.first - self.second

    @property
    def size(self) -> Any:
        return np.maximum(np.abs(self.first), np.abs(self.second))


def confounds(
    target: Target, scale: Scale, extents: tuple[Extent, Extent], contrast: Contrast, *, thinned: bool
) -> list[str]:
    """The warnings that apply. `thinned` says that an induced motif was brought to a common density."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_ratios = Extent(*(np.log(np.divide(first, second)) for first, second in zip(*extents, strict=True)))
        if isinstance(target, Ratio):
            verdicts = _of_a_ratio(target, log_ratios, contrast)
        else:
            verdicts = _of_size(target, scale, log_ratios, _matters(log_ratios.n_nodes, target, contrast))
            if scale is Scale.PER_NODE:
                may_explain = _may_explain(_shift_by_chance(target, extents), contrast)
                verdicts[diagnostics.BY_CHANCE()] = _keeps_degree(log_ratios) & may_explain
            if scale is Scale.NORMALIZED:
                sparsity_matters = _matters(log_ratios.density, target, contrast)
                verdicts |= _of_sparsity(target, extents, log_ratios, sparsity_matters, thinned)
    return [warning for warning, applies in verdicts.items() if np.any(applies)]


def _matters(log_ratio: Any, motif: Motif, contrast: Contrast) -> Any:
    """Whether the shift would be notable if the value went as a power r of this ratio, for a motif of r nodes."""
    return np.abs(log_ratio) * contrast.size * motif.n_nodes > _NOTABLE * contrast.standard_error


def _may_explain(shift: Any, contrast: Contrast) -> Any:
    """Whether there is a difference to explain, and the shift is notable and in its direction."""
    error = contrast.standard_error
    return (np.abs(contrast.difference) > error) & (shift * np.sign(contrast.difference) > _NOTABLE * error)


def _of_a_ratio(ratio: Ratio, log_ratios: Extent, contrast: Contrast) -> _Verdicts:
    """A share such as transitivity is in proportion to the edge density, if edges are lost at random."""
    if not ratio.rises_with_density:
        return {}
    shift = log_ratios.density * contrast.size
    unexplained = np.abs(contrast.difference) - 2 * np.abs(shift)
    may_be_all = _may_explain(shift, contrast) & (unexplained < _BEYOND_DOUBT * contrast.standard_error)
    return {diagnostics.RISES_WITH_DENSITY(ratio=_as_a_noun(ratio)): may_be_all}


def _keeps_degree(log_ratios: Extent) -> Any:
    """Whether the mean degrees are closer than the densities, as if one network had grown from the other."""
    return np.abs(log_ratios.degree) < np.abs(log_ratios.density)


def _of_size(motif: Motif, scale: Scale, log_ratios: Extent, matters: Any) -> _Verdicts:
    """Densities suit samples of one population, and copies per node suit networks whose nodes keep their degree."""
    keeps_degree = _keeps_degree(log_ratios)
    if scale is not Scale.PER_NODE:
        return {diagnostics.GROWTH(): matters & keeps_degree}
    if not is_connected(motif.n_nodes, motif.edges):
        return {diagnostics.NOT_CONNECTED(): matters}
    return {diagnostics.NO_GROWTH(): matters & ~keeps_degree}


def _shift_by_chance(motif: Motif, extents: tuple[Extent, Extent]) -> Any:
    """The difference in copies per node between random graphs of these two sizes, at the lower mean degree.

    With p the chance of an edge, a motif of s edges and a absent pairs has on average

        (sets of nodes) * (placings on a set) * p^s * (1 - p)^a

    copies. Only an induced motif has absent pairs.
    """
    from scipy.special import comb

    degree = np.minimum(extents[0].degree, extents[1].degree)
    layout = layout_of(motif)
    n_absent = len(layout.possible_edges()) - motif.n_edges if motif.induced else 0

    def per_node_and_placing(extent: Extent) -> Any:
        chance = extent.density * degree / extent.degree
        sides = extent.n_rows, extent.n_nodes - extent.n_rows
        n_sets = math.prod(map(comb, sides, layout.sizes))
        return n_sets * chance**motif.n_edges * (1 - chance) ** n_absent / extent.n_nodes

    n_placings = math.prod(map(math.factorial, layout.sizes)) / motif.n_automorphisms
    return n_placings * (per_node_and_placing(extents[0]) - per_node_and_placing(extents[1]))


def _of_sparsity(
    motif: Motif, extents: tuple[Extent, Extent], log_ratios: Extent, matters: Any, thinned: bool
) -> _Verdicts:
    """Dividing by rho^s removes sparsity only if each edge of a copy is lost by itself, and no pair must be absent."""
    first, second = extents
    merges_directions = np.logical_or(first.merges_directions, second.merges_directions)
    verdicts = {diagnostics.MERGED_DIRECTIONS(): matters & merges_directions}
    if depends_on_sparsity(motif, Scale.NORMALIZED) and not thinned:
        verdicts[diagnostics.NOT_THINNED(remedy=_remedy_for_thinning(motif))] = matters
    has_a_mutual_pair = any((target, source) in motif.edges for source, target in motif.edges)
    if motif.directed and (motif.induced or has_a_mutual_pair):
        over_chance = np.maximum(first.reciprocity / first.density, second.reciprocity / second.density)
        # Losing arcs one by one lowers the reciprocity as it does the density. Losing whole pairs leaves it as it is.
        lost_as_pairs = np.abs(log_ratios.reciprocity) < np.abs(log_ratios.reciprocity - log_ratios.density)
        verdicts[diagnostics.MUTUAL_PAIRS()] = matters & (over_chance > _FAR_ABOVE_CHANCE) & lost_as_pairs
    return verdicts


def _remedy_for_thinning(motif: Motif) -> str:
    if marks_of(motif) != UNMARKED:
        return _MARKED
    return _NOT_KEPT if supergraphs(motif) else _TOO_MANY


def confounds_of_types(target: Target, scale: Scale, groups: Sequence[Sequence[Outline]]) -> list[str]:
    """A typed density is normalised by that of all edges, which depends on how many nodes are of each type.

    So there is a warning if Pearson's chi-squared test finds that the groups differ in their shares of the types.
    """
    if scale is not Scale.NORMALIZED or isinstance(target, Ratio) or not target.types:
        return []
    from scipy.special import chdtrc

    observed = _nodes_by_group_and_type(groups)
    expected = np.outer(observed.sum(axis=1), observed.sum(axis=0)) / observed.sum()
    chi_squared = ((observed - expected) ** 2 / expected).sum()
    n_groups, n_types = observed.shape
    degrees_of_freedom = (n_groups - 1) * (n_types - 1)
    if degrees_of_freedom and chdtrc(degrees_of_freedom, chi_squared) < _LEVEL:
        return [diagnostics.MIX_OF_TYPES()]
    return []


def _nodes_by_group_and_type(groups: Sequence[Sequence[Outline]]) -> Any:
    """A type that no node has gets no column."""
    names = sorted({name for group in groups for outline in group for name in outline.types})
    table = np.zeros((len(groups), len(names)))
    for row, group in zip(table, groups, strict=True):
        for outline in group:
            for name, size in zip(outline.types, outline.type_sizes, strict=False):
                row[names.index(name)] += size
    return table[:, table.any(axis=0)]


def remarks_on_scale(
    targets: Sequence[Target], scale: Scale, kind: str, common_density: float | str | None
) -> list[str]:
    """What sparsity does to each row of a comparison. Induced motifs were brought to the `common_density`, if any."""
    motifs = [target for target in targets if isinstance(target, Motif)]
    remarks = [_SCALES[scale]] if motifs else []
    if scale is Scale.NORMALIZED and any(marks_of(motif).weighting for motif in motifs):
        remarks.append(_MEAN_WEIGHT)
    if common_density is not None:
        links = "arcs" if kind == DIRECTED else "edges"
        which = common_density if isinstance(common_density, str) else f"{common_density:.3g}"
        remarks.append(
            f"Induced motifs are compared at the lowest edge density, {which}, as if the {links} of a "
            "denser network were dropped one by one at random."
        )
    for target in targets:
        if isinstance(target, Ratio) and target.rises_with_density:
            remarks.append(f"{_as_a_noun(target)} is not normalised, and is lower in a sparser network.")
    return remarks


def _as_a_noun(ratio: Ratio) -> str:
    return ratio.name.capitalize().replace("_", " ")
