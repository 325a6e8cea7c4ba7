"""The tests of all pairs of many independent networks, with Benjamini and Hochberg's control of false discoveries."""

import collections
from collections.abc import Sequence

import numpy as np

from netmoments import _checks, diagnostics
from netmoments._lazy import lazy
from netmoments._text import plural
from netmoments._types import Array
from netmoments.contrasts.confounds import Contrast, Extent, confounds, confounds_of_types, extent_of
from netmoments.execution.runner import Runner
from netmoments.inference.differences.all_pairs import benjamini_hochberg, pair_pvalues
from netmoments.inference.differences.independent import Side
from netmoments.measure.collection import MeasuredNetworks
from netmoments.measure.measurement import Measurement


class PairTests:
    """`estimates` and `errors` have a row for each motif, and a column for each network.

    `pvalues` and `adjusted_pvalues` have a row for each motif, and a column for each pair, in the order of `pairs`.
    """

    def __init__(self, networks: MeasuredNetworks, false_discovery_rate: float) -> None:
        if not 0 < _checks.number(false_discovery_rate, "false_discovery_rate") < 1:
            raise ValueError(
                f"false_discovery_rate must lie between 0 and 1, such as 0.05, not {false_discovery_rate!r}"
            )
        measurements = list(networks.by_key.values())
        if len(measurements) < 2:
            raise ValueError("pairs need at least two networks; give more")
        self.networks = networks
        self.false_discovery_rate = float(false_discovery_rate)
        self.motifs = list(networks.first.moments)
        self.common_density = min(measurement.outline.density for measurement in measurements)
        self.thinned = [motif for motif, thinnable in networks.first.thinnable.items() if thinnable.sides]
        sides = [[self._side(measurement, motif) for measurement in measurements] for motif in self.motifs]
        self.estimates = np.array([[side.law.estimate for side in of_motif] for of_motif in sides])
        self.errors = np.array([self._errors(measurements, *row) for row in zip(self.motifs, sides, strict=True)])
        by_motif = Runner(networks.workers).map(lambda _, of_motif: pair_pvalues(of_motif), None, sides)
        self.pvalues = np.array(list(by_motif))
        self.adjusted_pvalues = benjamini_hochberg(self.pvalues)

    def _side(self, measurement: Measurement, motif: str) -> Side:
        if motif in self.thinned:
            return measurement.thinnable[motif].side(self.common_density)
        return measurement.moments[motif].side

    def _errors(self, measurements: Sequence[Measurement], motif: str, sides: Sequence[Side]) -> list[float]:
        if motif in self.thinned:
            return [side.alone.standard_error for side in sides]
        return [measurement.moments[motif].standard_error for measurement in measurements]

    @property
    def pairs(self) -> tuple[Array, ...]:
        """The places of each pair's first network, and those of its second."""
        return np.triu_indices(len(self.networks.by_key), 1)

    def standardised_estimates(self) -> Array:
        """Each motif's estimates over the root mean square of its standard errors."""
        typical_errors = np.sqrt(np.mean(np.square(self.errors), axis=1, keepdims=True))
        return self.estimates / np.where(typical_errors > 0, typical_errors, 1)

    @lazy
    def confounds(self) -> dict[str, list[str]]:
        """Each warning that concerns a pair with a raw p-value below the rate, and the motifs that it is about."""
        outlines = [measurement.outline for measurement in self.networks.by_key.values()]
        extents = np.array([extent_of(outline) for outline in outlines]).T  # a row for each field
        scale = self.networks.first.scale
        motifs_of: dict[str, list[str]] = {}
        for row, (motif, moment) in enumerate(self.networks.first.moments.items()):
            is_small = self.pvalues[row] <= self.false_discovery_rate
            first, second = (places[is_small] for places in self.pairs)
            errors = np.hypot(self.errors[row, first], self.errors[row, second])
            contrast = Contrast(self.estimates[row, first], self.estimates[row, second], errors)
            of_pairs = Extent(*extents[:, first]), Extent(*extents[:, second])
            warnings = confounds(moment.target, scale, of_pairs, contrast, thinned=motif in self.thinned)
            warnings += confounds_of_types(moment.target, scale, [[outline] for outline in outlines])
            for warning in warnings:
                motifs_of.setdefault(warning, []).append(motif)
        return motifs_of

    @lazy
    def about_networks(self) -> list[str]:
        """What puts the networks' edges in doubt, in full, and a pointer to all their other warnings."""
        measurements = self.networks.by_key.values()
        about_edges = collections.Counter[str]()
        for measurement in measurements:
            about_edges.update([*measurement.outline.warnings, *measurement.outline.warnings_about_edges])
        warnings = [diagnostics.about(f"In {plural(n, 'network')}", warning) for warning, n in about_edges.items()]
        n_with_others = sum(
            any(set(moment.diagnostics) - about_edges.keys() for moment in measurement.moments.values())
            for measurement in measurements
        )
        if n_with_others:
            warnings.append(diagnostics.OF_SINGLE_NETWORKS(networks=plural(n_with_others, "network")))
        return warnings
