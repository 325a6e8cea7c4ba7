"""What `regress` and `compare_groups` share: networks and a linear model -> each motif's effect.

A *contrast* is one level less another, or one unit of a number. A *part* is one motif's contrast at one cut. Each
part has three permutation p-values: its own; the max-T p-value over the motif's parts; and that over all motifs.
"""

import functools
import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from netmoments import diagnostics
from netmoments._text import quoted
from netmoments._types import Array
from netmoments.contrasts.confounds import Contrast
from netmoments.contrasts.nodes import NodeEffects, node_effects_of
from netmoments.contrasts.units import Units
from netmoments.execution.runner import Runner
from netmoments.inference.regression.far_tail import Hazard
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.other_levels import are_dwarfed, permutation_test
from netmoments.inference.regression.permutation import PermutationTest
from netmoments.measure.collection import MeasuredNetworks
from netmoments.measure.measurement import Measurement, Moment
from netmoments.motifs import TRANSITIVITY, Scale
from netmoments.network import WEIGHTED
from netmoments.readers.cuts import Cuts

LEVEL = 0.05
_FEW_DEGREES_OF_FREEDOM = 5
_TOO_FEW_NETWORKS = (
    f"With so few networks no p-value can be below {LEVEL}, so the 95% interval is unbounded. Only more networks can "
    "bound it; `standard_error` gives a rough idea of the error."
)
_RESTS_ON_FEW = (
    "The estimate rests on a few networks, as those of a small group or at the end of a skewed column. The test then "
    "has little power, and if those networks vary more than the rest its p-value is too small."
)
_DWARFED = (
    "Another level's values are over a billion times those of the two that are contrasted, so rounding may have "
    "spoiled this contrast. Test those two levels by themselves, or with weights give intensity=True."
)
_WEAKENED = (
    "One contrast is significant even by Bonferroni's rule, but not after this adjustment, which a level of very few "
    "networks can make far harsher. Leave such levels out to compare the others."
)
_UNEVEN_SKEW = (
    "The nodes' values are skewed, and more so or more spread in some networks than in others. Nodes can then stand "
    "out although their means are equal, and it is their distributions that differ. With weights, give "
    "intensity=True or take their logarithms."
)
_UNEVEN_SPREAD = (
    "The nodes' values are more spread in some networks than in others. With so few networks, nodes can then stand "
    "out although their means are equal. Trust those with adjusted p-values far below 0.05, and look at their values."
)
_UNEVEN_MEANS = (
    "The subjects' numbers of networks go with the design, and a mean of several is less spread and less skewed than "
    "one network's value. Nodes can then stand out by chance; take equally many networks of each subject."
)
_LOPSIDED_VISITS = (
    "The nodes' values are skewed, and each subject's visits are lopsided, as with one late visit or one scan against "
    "several. Nodes can then stand out by chance; compare two visits, or use evenly spaced ones."
)
_STRONG_SKEW = (
    "The sums of weights at the nodes are strongly skewed. If the weights are also noisier in some networks, which so "
    "few may not show, nodes can stand out although their means are equal. Give intensity=True or take logarithms."
)
_HAZARDS = {
    Hazard.UNEVEN_MEANS: _UNEVEN_MEANS,
    Hazard.LOPSIDED_VISITS: _LOPSIDED_VISITS,
    Hazard.UNEVEN_SKEW: _UNEVEN_SKEW,
    Hazard.UNEVEN_SPREAD: _UNEVEN_SPREAD,
    Hazard.STRONG_SKEW: _STRONG_SKEW,
}
_NOT_THINNED = (
    "At the nodes, normalised induced motifs are not brought to a common density, so networks that differ in "
    "sparsity alone may differ in them."
)
_CUT_UNLIKE = "The groups were cut at different densities or thresholds, which alone makes their motifs differ."

Interval = Callable[[float], tuple[float, float]]  # from a confidence level to the limits


class Unit(NamedTuple):
    """One network of a study, by the collection that holds it and its name there."""

    group: MeasuredNetworks
    name: Hashable


class StudyDesign(NamedTuple):
    """The model for some networks. Its rows are those networks, or else the means of each subject's."""

    model: LinearModel
    effect: Array  # of each network
    contrasts: Sequence[str] = ()  # their names
    to_rows: Callable[[Array], Array] = np.asarray  # takes the networks' values to the model's rows
    n_averaged: Array | None = None  # the networks in each row, where those are means


class Part(NamedTuple):
    example: Moment  # of one network, which says what was measured
    values: Array  # of all the networks
    cut: float | None
    contrast: int
    estimate: float
    standard_error: float
    pvalue: float
    interval: Interval
    motif_pvalue: float  # max-T over the motif's parts
    adjusted_pvalue: float  # max-T over all parts of all motifs
    diagnostics: tuple[str, ...]


class Effect(NamedTuple):
    """One motif's parts. `overall` is the strongest, with a p-value and an interval that allow for the others."""

    parts: list[Part]
    overall: Part
    values: Array  # by network and cut


class Effects(NamedTuple):
    by_motif: dict[str, Effect]
    cuts: Cuts | None
    n_resamples: int
    remarks: list[str]
    at_nodes: NodeEffects | None = None
    warnings_at_nodes: Sequence[str] = ()
    shared_warnings: Sequence[str] = ()  # about the input and the design, which concern the nodes too


class _Sides(NamedTuple):
    """The networks on the two sides of a contrast, by their places, and how many units of it lie between them."""

    groups: tuple[Array, Array]
    gap: float


def effects_of(
    networks: Sequence[Unit],
    motifs: Sequence[str],
    design: StudyDesign,
    n_resamples: int,
    seed: int,
    warnings: Sequence[str] = (),
    *,
    at_nodes: Sequence[str] | None = None,
    runner: Runner | None = None,
) -> Effects:
    """`warnings` concern all the motifs. `at_nodes` names what is to be tested at each node too."""
    cuts = networks[0].group.cuts
    all_cuts: Sequence[float | None] = cuts.values if cuts else [None]
    by_cut = [Units([group.measurement(name, cut) for group, name in networks], motifs) for cut in all_cuts]
    values = np.stack([units.values for units in by_cut], axis=2)  # by network, motif and cut
    test = permutation_test(design.model, design.to_rows(values), n_resamples, seed)
    examples = networks[0].group.measurement(networks[0].name, all_cuts[0]).moments
    parts_by_motif = _parts(test, design, dict(zip(all_cuts, by_cut, strict=True)), [examples[name] for name in motifs])
    shared = *warnings, *_about_the_input(networks, all_cuts)
    by_motif = {}
    for row, (motif, parts) in enumerate(zip(motifs, parts_by_motif, strict=True)):
        place = int(test.strongest[row])
        strongest = parts[place]
        overall = strongest._replace(
            pvalue=strongest.motif_pvalue,
            interval=functools.partial(test.interval, row, place, len(parts) > 1),
            diagnostics=(
                *shared,
                *strongest.diagnostics,
                *_changes_of_sign(parts, strongest, cuts, design.contrasts),
                *_about_the_adjustment(parts, strongest),
            ),
        )
        by_motif[motif] = Effect(parts, overall, values[:, row])
    effects = Effects(by_motif, cuts, test.n_resamples, _remarks(by_cut, cuts))
    if at_nodes is None:
        return effects
    measured = [(name, [group.measurement(name, cut) for cut in all_cuts]) for group, name in networks]
    of_nodes = node_effects_of(
        measured, at_nodes, design.model, design.to_rows, design.n_averaged, test.arrangements, runner or Runner(1)
    )
    about_nodes = _about_nodes(of_nodes, measured)
    return effects._replace(at_nodes=of_nodes, warnings_at_nodes=about_nodes, shared_warnings=shared)


def _about_nodes(effects: NodeEffects, measured: Sequence[tuple[Hashable, Sequence[Measurement]]]) -> list[str]:
    """The warnings of the tests at nodes, whose induced motifs are not brought to one density."""
    first = measured[0][1][0]
    are_unlike = len({at_cuts[0].outline.n_edges for _, at_cuts in measured}) > 1 and not first.outline.fixed_density
    warnings = [_NOT_THINNED] if effects.scale is Scale.NORMALIZED and first.thinnable and are_unlike else []
    # Counts are skewed too, but their spread follows their mean, and so is equal where the means are.
    is_harmless = effects.hazard is Hazard.STRONG_SKEW and first.outline.values != WEIGHTED
    if effects.hazard is not None and not is_harmless:
        warnings.append(_HAZARDS[effects.hazard])
    # For local clustering, 0 is the usual convention.
    if ratios := [name for name in effects.sometimes_undefined if name != TRANSITIVITY.name]:
        warnings.append(
            f"In some networks a node has no copy from which to take its {' or '.join(ratios)}, which then counts as "
            "0. So a node may stand out only because it has fewer edges in some networks; test its motifs instead."
        )
    return warnings


def _parts(
    test: PermutationTest, design: StudyDesign, by_cut: dict[float | None, Units], examples: Sequence[Moment]
) -> list[list[Part]]:
    """Each motif's parts, by cut and then by contrast, as the columns of the test's tables are."""
    all_sides = _sides(design)
    about_design = about_contrasts(design.model, test)
    parts: list[list[Part]] = [[] for _ in examples]
    for cut, units in by_cut.items():
        for contrast, (groups, gap) in enumerate(all_sides):
            column = len(parts[0])
            estimates = test.estimates[:, column].tolist()
            errors = test.standard_errors[:, column].tolist()
            baselines = units.values[groups[1]].mean(axis=0)
            between_sides = [
                Contrast(baseline + gap * estimate, baseline, gap * error)
                for baseline, estimate, error in zip(baselines, estimates, errors, strict=True)
            ]
            is_dwarfed = are_dwarfed(units.values, np.concatenate(groups))
            for row, doubts in enumerate(units.doubts(groups, between_sides)):
                if is_dwarfed[row]:
                    doubts = [
                        _DWARFED,
                        *(doubt for doubt in doubts if diagnostics.kind_of(doubt) != diagnostics.NETWORKS_ALIKE),
                    ]
                part = Part(
                    example=examples[row],
                    values=units.values[:, row],
                    cut=cut,
                    contrast=contrast,
                    estimate=estimates[row],
                    standard_error=errors[row],
                    pvalue=float(test.pvalues[row, column]),
                    interval=functools.partial(test.interval, row, column, False),
                    motif_pvalue=float(test.motif_pvalues[row, column]),
                    adjusted_pvalue=float(test.adjusted_pvalues[row, column]),
                    diagnostics=(*about_design[contrast], *doubts),
                )
                parts[row].append(part)
    return parts


def _sides(design: StudyDesign) -> list[_Sides]:
    """Those of each contrast. For a slope they are the networks above the effect's mean, and the rest."""
    effect = design.effect
    if design.model.is_factor:
        return [
            _Sides((np.flatnonzero(effect == later), np.flatnonzero(effect == earlier)), 1.0)
            for later, earlier in design.model.pairs
        ]
    is_high = effect > math.fsum(effect) / effect.size  # an exact sum, which no order of the rows can tip
    gap = float(effect[is_high].mean() - effect[~is_high].mean())
    return [_Sides((np.flatnonzero(is_high), np.flatnonzero(~is_high)), gap)]


def about_contrasts(model: LinearModel, test: PermutationTest) -> list[list[str]]:
    """For each contrast, the warning that the design alone calls for, if any."""
    warnings: list[list[str]] = []
    rest_on_few = model.rests_on_few_rows(_FEW_DEGREES_OF_FREEDOM)
    for least_pvalue, rests_on_few in zip(test.least_pvalues, rest_on_few, strict=True):
        if least_pvalue > LEVEL:
            warnings.append([_TOO_FEW_NETWORKS])
        elif rests_on_few:
            warnings.append([_RESTS_ON_FEW])
        else:
            warnings.append([])
    return warnings


def _about_the_input(networks: Sequence[Unit], all_cuts: Sequence[float | None]) -> list[str]:
    """The warnings of single networks are sorted, so that the order of the networks plays no part."""
    groups = list({id(unit.group): unit.group for unit in networks}.values())
    endings = [" of the first group", " of the second group"] if len(groups) == 2 else [""]
    subjects = {id(group): f"In some networks{ending}" for group, ending in zip(groups, endings, strict=True)}
    of_networks: set[str] = set()
    for group, name in networks:
        for cut in all_cuts:
            of_reading = group.measurement(name, cut).outline.warnings
            of_networks.update(diagnostics.about(subjects[id(group)], warning) for warning in of_reading)
    warnings = [warning for group in groups for warning in group.skipped]
    if any(group.single_cut != groups[0].single_cut for group in groups):
        warnings.append(_CUT_UNLIKE)
    return warnings + sorted(of_networks)


def _about_the_adjustment(parts: Sequence[Part], strongest: Part) -> list[str]:
    """Max-T is seldom harsher than Bonferroni's rule, unless a tiny level's statistics have long tails."""
    by_bonferroni = len(parts) * min(part.pvalue for part in parts)
    is_weakened = by_bonferroni <= LEVEL < strongest.motif_pvalue and 2 * by_bonferroni < strongest.motif_pvalue
    return [_WEAKENED] if is_weakened else []


def _changes_of_sign(parts: Sequence[Part], strongest: Part, cuts: Cuts | None, contrasts: Sequence[str]) -> list[str]:
    """Warn if an effect has the other sign at another cut. One that is not there always has, so it must be found."""
    if not cuts or strongest.motif_pvalue > LEVEL:
        return []
    opposed = [
        (significant, other)
        for significant in parts
        for other in parts
        if significant.motif_pvalue <= LEVEL
        and significant.contrast == other.contrast
        and significant.estimate * other.estimate < 0
    ]
    if not opposed:
        return []
    significant, other = min(opposed, key=lambda pair: (pair[1].pvalue, pair[0].pvalue))
    if other.pvalue > LEVEL:
        how = f"though at {other.cut:g} that may be chance"
    elif other.motif_pvalue > LEVEL:
        how = "significantly both times before any adjustment"
    else:
        how = "significantly both times"
    low, high = sorted((significant.cut or 0.0, other.cut or 0.0))
    which = f" {quoted(contrasts[other.contrast])}" if len(contrasts) > 1 else ""
    return [diagnostics.CHANGES_SIGN(which=which, option=cuts.option, low=low, high=high, how=how)]


def _remarks(by_cut: Sequence[Units], cuts: Cuts | None) -> list[str]:
    remarks = by_cut[0].remarks(by_cut[1:])
    if cuts:
        remarks.append(
            f"Each row shows its strongest {cuts.option} of {len(cuts.values)}. Its p-values and its interval allow "
            "for that choice."
        )
    return remarks
