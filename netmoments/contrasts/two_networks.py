"""The difference between two networks in each target: its law, its regime and its warnings."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

from netmoments import diagnostics
from netmoments._text import plural
from netmoments.contrasts.confounds import Contrast, confounds, confounds_of_types, extent_of
from netmoments.counting.tally import node_sums_of
from netmoments.execution.runner import Runner
from netmoments.inference import bootstrap, regime
from netmoments.inference.differences import skewed_error
from netmoments.inference.differences.independent import Difference
from netmoments.inference.differences.paired import paired_components, paired_law
from netmoments.inference.differences.pairing import Pairing
from netmoments.inference.laws import Widest
from netmoments.inference.statistics import Statistic
from netmoments.measure.densities import Densities
from netmoments.measure.measure import count, moments_of
from netmoments.measure.measurement import Moment
from netmoments.measure.options import Task
from netmoments.measure.preparation import values_used, with_used_values
from netmoments.motifs import marks_of
from netmoments.network import Network, outline_of
from netmoments.ustat.laws import Adjusted, Law

_FEW_DIFFERING_PAIRS = 20


class MomentDifference(NamedTuple):
    """The first network's moment less the second's."""

    first: Moment
    second: Moment
    law: Adjusted
    regime: regime.Regime
    diagnostics: tuple[str, ...]

    @property
    def noisier(self) -> Moment:
        """The one with the larger standard error."""
        return max(self.first, self.second, key=lambda moment: moment.standard_error)


class _Inferred(NamedTuple):
    law: Law
    regime: regime.Regime
    warnings: Sequence[str]


class TwoNetworks:
    """Both are counted for one task, each with its seed. Thinned motifs are brought to the lower edge density."""

    def __init__(self, networks: Sequence[Network], task: Task, seeds: Sequence[int], runner: Runner) -> None:
        self._networks = networks
        self._task = task
        self._seeds = seeds
        self._runner = runner
        all_counts = self._counts(networks, task)
        self._statistics = _at_the_lower_density(all_counts)
        first, second = (
            moments_of(counts, statistics, task.method, seed)
            for counts, statistics, seed in zip(all_counts, self._statistics, seeds, strict=True)
        )
        self._moments = list(zip(first, second, strict=True))

    def independent(self, warnings: Sequence[str]) -> list[MomentDifference]:
        """`warnings` concern all the targets."""
        differences = []
        for first, second in self._moments:
            pooled = regime.pooled([(moment.regime, moment.summary.components) for moment in (first, second)])
            inferred = _Inferred(_as_independent(first, second), pooled, warnings)
            differences.append(self._difference(first, second, inferred))
        return differences

    def paired(self) -> list[MomentDifference]:
        """The networks must have the same nodes, in one order."""
        places_by_use: dict[tuple[bool, bool], list[int]] = {}
        for place, target in enumerate(self._task.targets):
            places_by_use.setdefault(values_used(target), []).append(place)
        resampled = self._resampled_together()
        inferred: dict[int, _Inferred] = {}
        for places in places_by_use.values():
            inferred |= zip(places, self._inferred_as_paired(places, resampled), strict=True)
        return [self._difference(first, second, inferred[place]) for place, (first, second) in enumerate(self._moments)]

    def _counts(self, networks: Sequence[Network], task: Task) -> list[Densities]:
        pairs = zip(networks, self._seeds, strict=True)
        return [count(network, task, seed, self._runner) for network, seed in pairs]

    def _inferred_as_paired(
        self, places: Sequence[int], resampled: Sequence[tuple[Law | None, list[str]]]
    ) -> list[_Inferred]:
        """For the targets at these places, which use the same values. The pairing knows no others."""
        targets = [self._task.targets[place] for place in places]
        task = self._task._replace(targets=targets, thinned=[motif for motif in self._task.thinned if motif in targets])
        pairing = Pairing.of(*(with_used_values(network, targets) for network in self._networks))
        statistics = [[of_network[place] for place in places] for of_network in self._statistics]
        all_components = paired_components(
            pairing, statistics, lambda swapped: _at_the_lower_density(self._counts(swapped, task))
        )
        about_changes = _about_few_changes(pairing.n_differing)
        error = skewed_error.log_variance_of_error(*pairing.networks) if pairing.networks[0].weighted else None
        all_inferred = []
        for place, components, first, second in zip(places, all_components, *statistics, strict=True):
            law = paired_law(first, second, components, pairing, _as_independent(*self._moments[place]))
            resampled_law, about_resamples = resampled[place]
            if resampled_law:  # resampling nodes shows little of the noise, which is most of what pairing leaves
                law = Widest(law.estimate, resampled_law.standard_error, resampled_law, law)
            warnings = [*about_changes, *about_resamples]
            weighting = marks_of(first.tally.motif).weighting
            if error and weighting and skewed_error.is_too_skewed(*error, float(weighting.power)):
                warnings.append(diagnostics.SKEWED_ERROR())
            if components.observed.variance == 0 and not about_changes and (first.copies or second.copies):
                warnings.append(diagnostics.NO_CHANGE_VARIES())
            of_the_pair = regime.of_pair(first.summary(), second.summary(), components.observed)
            all_inferred.append(_Inferred(law, of_the_pair, warnings))
        return all_inferred

    def _resampled_together(self) -> list[tuple[Law | None, list[str]]]:
        """Each difference's bootstrap law and its warnings, from the same resamples of the nodes in both networks."""
        method = self._task.method
        if method.name != "bootstrap":
            return [(None, [])] * len(self._moments)
        formulas = [list(map(bootstrap.formula_of, statistics)) for statistics in self._statistics]
        all_replicates = bootstrap.resample(self._networks, formulas, method.n_resamples, self._seeds[0], self._runner)
        laws = []
        for first, second, replicates in zip(*self._statistics, all_replicates, strict=True):
            node_sums = node_sums_of(first.terms) - node_sums_of(second.terms)
            laws.append(bootstrap.bootstrap_law(first.estimate - second.estimate, node_sums, replicates, 1))
        return laws

    def _difference(self, first: Moment, second: Moment, inferred: _Inferred) -> MomentDifference:
        law = inferred.law
        target = first.target
        scale = self._task.scale
        outlines = first.setting.outline, second.setting.outline
        is_thinned = target in self._task.thinned
        contrast = Contrast(first.estimate, second.estimate, law.standard_error)
        warnings = (
            *inferred.warnings,
            *confounds(target, scale, (extent_of(outlines[0]), extent_of(outlines[1])), contrast, thinned=is_thinned),
            *confounds_of_types(target, scale, [[outline] for outline in outlines]),
            *(diagnostics.about("First network", warning) for warning in first.diagnostics),
            *(diagnostics.about("Second network", warning) for warning in second.diagnostics),
        )
        if is_thinned:
            lower_density = min(outline.density for outline in outlines)
            first = dataclasses.replace(first, at_density=lower_density)
            second = dataclasses.replace(second, at_density=lower_density)
        return MomentDifference(
            first, second, Adjusted(law.estimate, law.standard_error, law), inferred.regime, warnings
        )


def _at_the_lower_density(all_counts: Sequence[Densities]) -> list[list[Statistic]]:
    lower_density = min(outline_of(counts.counter.network).density for counts in all_counts)
    return [counts.statistics(lower_density) for counts in all_counts]


def _as_independent(first: Moment, second: Moment) -> Difference:
    """The variances add up."""
    error = math.hypot(first.standard_error, second.standard_error)
    return Difference(first.estimate - second.estimate, error, first.side, second.side)


def _about_few_changes(n_differing: int) -> list[str]:
    if not n_differing:
        return ["The networks are identical."]
    if n_differing < _FEW_DIFFERING_PAIRS:
        return [f"Only {plural(n_differing, 'pair')} of nodes changed, so the interval is rough."]
    return []
