"""The results of comparing two networks."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netmoments._lazy import field_from, field_of, lazy
from netmoments._text import printable, pvalue_text
from netmoments.contrasts.confounds import remarks_on_scale
from netmoments.contrasts.two_networks import MomentDifference
from netmoments.inference.monte_carlo import holm
from netmoments.motifs import Motif, Target
from netmoments.network import Outline
from netmoments.results import words
from netmoments.results.moments import MomentResult
from netmoments.results.records import about_weights, fields_of, frame_of
from netmoments.results.rendering import Column, Display
from netmoments.results.table import MotifTable, warnings_field
from netmoments.ustat.laws import Adjusted
from netmoments.ustat.result import Result, figures

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ASSUMPTIONS = {
    False: "The networks are taken to be independent. For two on the same nodes, give paired=True.",
    True: "The networks are paired: their nodes are matched by label, and an edge may persist between them.",
}


class ComparisonSetting(NamedTuple):
    """What all the rows of a comparison share."""

    names: tuple[str, str]
    paired: bool
    seed: int
    common_density: float | None  # to which induced motifs were brought, if any was


def _seed_of(result: "DifferenceResult") -> int | None:
    is_random = result.first.seed is not None or result.second.seed is not None
    return result._setting.seed if is_random else None


def _name_of(result: "DifferenceResult") -> str:
    return f"difference in {words.name_of(result._difference.first, with_density=False)}"


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DifferenceResult(Result):
    """First minus second, with the fields and methods of `ustat.Result`; `pvalue()` tests for no difference.

    `first` and `second` are the networks' own results, and `paired` says whether they were matched.
    For a normalised induced motif their estimates are those at the lower of the two edge densities.
    The regime is that of their variances together, and the design that of the one with the larger standard error.
    """

    estimate: float = field_of("_difference.law.estimate")
    standard_error: float = field_of("_difference.law.standard_error")
    n_tuples: int = field_from(lambda result: result.first.n_tuples + result.second.n_tuples)
    design: str = field_of("_difference.noisier.design")
    seed: int | None = field_from(_seed_of)
    method: str = field_of("_difference.noisier.setting.method")
    regime: str = field_of("_difference.regime.name")
    regime_index: float = field_of("_difference.regime.paper_index")
    variance_ratio: float = field_of("_difference.regime.ratio")
    explanation: str = field_from(lambda result: result._difference.regime.explain())
    warnings: tuple[str, ...] = warnings_field()
    motif: str = field_of("_target.name")
    first: MomentResult = field_from(lambda result: result._sides[0])
    second: MomentResult = field_from(lambda result: result._sides[1])
    paired: bool = field_of("_setting.paired")
    _law: Adjusted = field_of("_difference.law")
    _name: str = field_from(_name_of)
    _difference: MomentDifference
    _setting: ComparisonSetting

    @property
    def _target(self) -> Target:
        return self._difference.first.target

    @property
    def _diagnostics(self) -> tuple[str, ...]:
        return self._difference.diagnostics

    @lazy
    def _sides(self) -> tuple[MomentResult, MomentResult]:
        return MomentResult(_moment=self._difference.first), MomentResult(_moment=self._difference.second)

    @lazy
    def _pvalue(self) -> float:
        """For no difference. It takes a search, and tables ask for it often."""
        return self.pvalue()

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        return (
            {"motif": self.motif, "first": self.first.estimate, "second": self.second.estimate}
            | super().to_dict(confidence_level=confidence_level)
            | {"pvalue": self._pvalue}
            | fields_of(self.first, ["normalized", "induced"])
            | {"paired": self.paired, "per_node": self.first.per_node}
            | about_weights(self._difference.first)
        )

    def _remarks(self) -> list[str]:
        first_name, second_name = self._setting.names
        values = f"{first_name} {self.first.estimate:.4g}, {second_name} {self.second.estimate:.4g}"
        assumptions = _assumptions([self._difference], self._setting)
        return [f"{values}; p = {pvalue_text(self._pvalue)}", *self._warning_lines(), *assumptions]


class Comparison(MotifTable[DifferenceResult]):
    """A read-only mapping from motif name to `DifferenceResult`, made by `compare` for several motifs."""

    def __init__(self, results: Mapping[str, DifferenceResult]) -> None:
        self._results = dict(results)
        self._differences = [result._difference for result in results.values()]
        self._setting = next(iter(results.values()))._setting

    def _make_rows(self) -> dict[str, DifferenceResult]:
        return self._results

    def adjusted_pvalues(self) -> dict[str, float]:
        """Two-sided p-values for no difference, with Holm's correction over all the motifs."""
        return dict(zip(self, holm(np.array(self._pvalues())).tolist(), strict=True))

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """What `netmoments compare --json` prints. The intervals are not adjusted."""
        adjusted = self.adjusted_pvalues()
        differences = [
            result.to_dict(confidence_level=confidence_level) | {"adjusted_pvalue": adjusted[name]}
            for name, result in self.items()
        ]
        return {"networks": [outline.to_dict() for outline in self._outlines()], "differences": differences}

    def to_frame(self, *, confidence_level: float = 0.95) -> "pd.DataFrame":
        """A row for each motif."""
        return frame_of(self.to_dict(confidence_level=confidence_level)["differences"])

    def plot(self, *, confidence_level: float = 0.95, ax: "Axes | None" = None) -> "Axes":
        """Draw both networks' values and intervals, each motif on its own scale, and return the axes."""
        from netmoments.plotting.comparisons import plot_two_networks

        records = [
            [side.to_dict(confidence_level=confidence_level) for side in (result.first, result.second)]
            for result in self.values()
        ]
        caption = f"{self._quantity()} with {words.percent(confidence_level)} intervals"
        if (density := self._setting.common_density) is not None:
            caption += f"\nInduced motifs are taken at the common edge density of {density:.3g}"
        pvalues = list(zip(self.adjusted_pvalues().values(), self._pvalues(), strict=True))
        return plot_two_networks(records, pvalues, self._marked_pictures(), self._setting.names, caption, ax)

    def _pvalues(self) -> list[float]:
        return [result._pvalue for result in self.values()]

    def _outlines(self) -> tuple[Outline, Outline]:
        first, second, *_ = self._differences[0]
        return first.setting.outline, second.setting.outline

    def _quantity(self) -> str:
        return words.quantity_of(difference.first for difference in self._differences)

    def _display(self, level: float) -> Display:
        names = self._setting.names
        outlines = self._outlines()
        results = list(self.values())
        differences, _, intervals = zip(*(figures(result, level) for result in results), strict=True)
        columns = [
            Column(printable(names[0]), [f"{result.first.estimate:.4g}" for result in results]),
            Column(printable(names[1]), [f"{result.second.estimate:.4g}" for result in results]),
            Column("difference", differences),
            Column(f"{words.percent(level)} interval", intervals),
            Column("p", list(map(pvalue_text, self._pvalues()))),
            Column("Holm p", list(map(pvalue_text, self.adjusted_pvalues().values()))),
        ]
        first, second = (f"{name} ({outline.size})" for name, outline in zip(names, outlines, strict=True))
        remarks = _assumptions(self._differences, self._setting)
        if any(result.seed is not None for result in results):
            remarks.append(f"Sampled with seed {self._setting.seed}.")
        return self._by_motif(
            columns,
            title=printable(f"{self._quantity().capitalize()}: {first} minus {second}"),
            remarks=remarks,
            notes=[f"note ({name}): {note}" for name, side in zip(names, outlines, strict=True) for note in side.notes],
            is_empty=list(map(_occurs_in_neither, self._differences)),
        )


def _assumptions(differences: Sequence[MomentDifference], setting: ComparisonSetting) -> list[str]:
    targets = [difference.first.target for difference in differences]
    of_first = differences[0].first.setting
    about_scale = remarks_on_scale(targets, of_first.scale, of_first.outline.kind, setting.common_density)
    outlines = of_first.outline, differences[0].second.setting.outline
    return [_ASSUMPTIONS[setting.paired], *about_scale, *words.remarks_on_what_was_seen(outlines)]


def _occurs_in_neither(difference: MomentDifference) -> bool:
    """A motif without a copy may yet have a value, from the graphs that thinning would turn into it."""
    are_empty = all(moment.count == 0 and not moment.estimate for moment in (difference.first, difference.second))
    return are_empty and isinstance(difference.first.target, Motif)
