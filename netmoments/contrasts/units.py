"""Networks as the units of a test: their values made fit to compare, and what is left to doubt.

Two corrections make the values comparable. An induced motif is brought to the edge density of the sparsest network.
And unless all the networks have the same size, each ratio is freed of its bias, which depends on the size and would
not shrink in a mean over many networks.
"""

from collections.abc import Sequence

import numpy as np

from netmoments import diagnostics
from netmoments._types import Array
from netmoments.contrasts.confounds import Contrast, confounds, confounds_of_types, mean_extent, remarks_on_scale
from netmoments.inference.regression.statistic import ROUNDING
from netmoments.measure.measurement import Measurement
from netmoments.measure.preparation import check_one_kind

_NOTABLE_BIAS = 0.25  # standard errors. As much of a bias as was corrected may outlast its correction
_ROUGH = 1 / 3  # a relative standard error of this size is that of about ten independent copies
_UNLIKE = 1.2  # times the size or the density of the other group
_SEEN_IN_PART = "Values are corrected for what was not seen, which must not depend on the ties."
_UNBIASED = "Each network's ratios are corrected for their bias, which is greater in a small or sparse network."


class Units:
    """The networks at one cut. `values` has a row for each, and a column for each of the `motifs`."""

    def __init__(self, measurements: Sequence[Measurement], motifs: Sequence[str]) -> None:
        self.motifs = motifs
        self._measurements = measurements
        self._first = measurements[0]
        self._outlines = [measurement.outline for measurement in measurements]
        check_one_kind([outline.sort for outline in self._outlines])
        self._common_density = min(outline.density for outline in self._outlines)
        sizes = {(one.sides, one.seen, None if one.fixed_density else one.n_edges) for one in self._outlines}
        with_bias = self._table(corrects=False)
        self.values = with_bias if len(sizes) == 1 else self._table(corrects=True)
        self._corrections = self.values - with_bias
        self._rounding = ROUNDING * np.abs(self.values).max(axis=0)

    def _table(self, *, corrects: bool) -> Array:
        rows = [[self._value(one, motif, corrects) for motif in self.motifs] for one in self._measurements]
        return np.array(rows)

    def _value(self, measurement: Measurement, motif: str, corrects: bool) -> float:
        if thinnable := measurement.thinnable.get(motif):
            at_density = thinnable.without_bias if corrects else thinnable.estimate
            return at_density(self._common_density)
        if corrects and motif in measurement.unbiased:
            return measurement.unbiased[motif]
        return measurement.moments[motif].estimate

    def doubts(self, groups: tuple[Array, Array], contrasts: Sequence[Contrast]) -> list[list[str]]:
        """For each motif, what else could make its contrast between the networks at these two sets of places."""
        outlines = [[self._outlines[place] for place in group] for group in groups]
        first, second = extents = mean_extent(outlines[0]), mean_extent(outlines[1])
        are_unlike = _differ(first.n_nodes, second.n_nodes) or _differ(first.density, second.density)
        biases = np.abs(self._corrections[groups[0]].mean(axis=0) - self._corrections[groups[1]].mean(axis=0))
        biases[biases <= self._rounding] = 0
        scale = self._first.scale
        by_motif = []
        for motif, contrast, bias in zip(self.motifs, contrasts, biases, strict=True):
            target = self._first.moments[motif].target
            error = contrast.standard_error
            warnings = confounds(target, scale, extents, contrast, thinned=motif in self._first.thinnable)
            warnings += confounds_of_types(target, scale, outlines)
            if are_unlike and any(self._is_mostly_rough(group, motif) for group in groups):
                warnings.append(diagnostics.SKEWED_GROUPS())
            if bias > _NOTABLE_BIAS * error:
                warnings.append(diagnostics.ROUGHLY_UNBIASED(least=bias + 2 * error))
            if not error:
                warnings.append(diagnostics.NETWORKS_ALIKE())
            by_motif.append(warnings)
        return by_motif

    def _is_mostly_rough(self, group: Array, motif: str) -> bool:
        moments = [self._measurements[place].moments[motif] for place in group]
        n_rough = sum(moment.standard_error > _ROUGH * abs(moment.estimate) for moment in moments)
        return 2 * n_rough >= len(moments)

    def remarks(self, of_other_cuts: Sequence["Units"]) -> list[str]:
        """What the scale means for a contrast, and which corrections were made."""
        targets = [self._first.moments[motif].target for motif in self.motifs]
        density: float | str | None = None
        if self._first.thinnable:
            density = "that of each cut" if of_other_cuts else self._common_density
        remarks = remarks_on_scale(targets, self._first.scale, self._first.outline.kind, density)
        if not all(outline.seen.is_whole for outline in self._outlines):
            remarks.append(_SEEN_IN_PART)
        if any(units.were_corrected for units in (self, *of_other_cuts)):
            remarks.append(_UNBIASED)
        return remarks

    @property
    def were_corrected(self) -> bool:
        return bool(np.any(np.abs(self._corrections) > self._rounding))


def _differ(first: float, second: float) -> bool:
    return max(first, second) > _UNLIKE * min(first, second)
