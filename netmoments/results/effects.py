"""What the results of `regress` and `compare_groups` share, as both are views of a permutation test's `Effects`."""

import abc
import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from netmoments import _checks
from netmoments._lazy import field_of
from netmoments._text import pvalue_text
from netmoments._types import Array
from netmoments.contrasts.effects import Effects, Part
from netmoments.motifs import Target
from netmoments.results import words
from netmoments.results.node_effects import NodeEffectTables
from netmoments.results.nodes import NOT_BY_NODE
from netmoments.results.records import about_weights, fields_of, finite
from netmoments.results.rendering import Column, Display, as_lines
from netmoments.results.table import USUAL_LEVEL, MotifTable, warnings_field
from netmoments.ustat.result import ConfidenceInterval


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PermutedResult:
    """One part of a motif's effect, or the strongest, which stands for them all."""

    motif: str = field_of("_target.name")
    cut: float | None = field_of("_part.cut")
    estimate: float = field_of("_part.estimate")
    standard_error: float = field_of("_part.standard_error")
    pvalue: float = field_of("_part.pvalue")
    adjusted_pvalue: float = field_of("_part.adjusted_pvalue")
    normalized: bool = field_of("_part.example.normalized")
    per_node: bool = field_of("_part.example.per_node")
    induced: bool = field_of("_part.example.induced")
    warnings: tuple[str, ...] = warnings_field()
    _part: Part

    @property
    def _target(self) -> Target:
        return self._part.example.target

    @property
    def _diagnostics(self) -> tuple[str, ...]:
        return self._part.diagnostics

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """The values that the permutation test does not reject.

        It excludes 0 if and only if `pvalue` is at most 1 - `confidence_level`, and so allows for the same `parts`.
        It is unbounded where there are too few networks or resamples for so small a p-value.
        """
        return ConfidenceInterval(*self._part.interval(_checks.level(confidence_level)))

    def _record(self, before: Sequence[str], after: Sequence[str], level: float) -> dict[str, Any]:
        """The fields that all such results have, between some of this one's own; and then the interval."""
        shared = "estimate", "standard_error", "pvalue", "adjusted_pvalue", "normalized", "per_node", "induced"
        low, high = self.confidence_interval(level)
        interval = {"low": finite(low), "high": finite(high), "confidence_level": float(level)}
        fields = fields_of(self, ["motif", *before, *shared, "warnings", *after])
        return fields | about_weights(self._part.example) | interval

    def _cells(self, level: float) -> list[str]:
        """The estimate, its interval, and the two p-values."""
        low, high = self.confidence_interval(level)
        interval = f"[{low:.4g}, {high:.4g}]"
        return [f"{self.estimate:.4g}", interval, pvalue_text(self.pvalue), pvalue_text(self.adjusted_pvalue)]

    def _described(self, what: str) -> str:
        estimate, interval, pvalue, adjusted = self._cells(USUAL_LEVEL)
        where = "" if self.cut is None else f" at {self.cut:g}"
        headline = f"{what}{where}: {estimate}, 95% interval {interval}; p {pvalue}, adjusted {adjusted}"
        return as_lines(headline, self.warnings)


Permuted = TypeVar("Permuted", bound=PermutedResult)


class EffectTable(MotifTable[Permuted]):
    """A row for each motif's overall effect."""

    def __init__(self, effects: Effects) -> None:
        self._effects = effects

    @abc.abstractmethod
    def _contrasts_and_groups(self) -> tuple[Sequence[str], Mapping[str, Array]]:
        """For the rows of nodes: the contrasts that they name, and the sets of networks whose means they have."""

    @property
    def _nodes(self) -> NodeEffectTables:
        if self._effects.at_nodes is None:
            raise ValueError(NOT_BY_NODE)
        warnings = *self._effects.shared_warnings, *self._effects.warnings_at_nodes
        return NodeEffectTables(self._effects.at_nodes, self._effects.cuts, *self._contrasts_and_groups(), warnings)

    def _records_of_nodes(self, level: float) -> dict[str, Any]:
        """The key `nodes`, if they were tested."""
        return {"nodes": self._nodes.table(level).records()} if self._effects.at_nodes else {}

    def _with_nodes(self, display: Display, level: float) -> Display:
        """The display with the nodes that stand out, if they were tested."""
        if self._effects.at_nodes is None:
            return display
        table, remarks = self._nodes.printed(level)
        warnings = [*display.warnings, *(f"warning: {text}" for text in self._effects.warnings_at_nodes)]
        return dataclasses.replace(display, second_table=table, remarks=[*remarks, *display.remarks], warnings=warnings)

    def _quantity(self) -> str:
        return words.quantity_of(effect.overall.example for effect in self._effects.by_motif.values())

    def _column_of_cuts(self) -> list[Column]:
        """One, or none if there is no list of cuts."""
        cuts = self._effects.cuts
        return [Column(cuts.option, [f"{row.cut:g}" for row in self.values()])] if cuts else []

    def _columns_of_tests(self, estimate_heading: str, level: float) -> list[Column]:
        headings = estimate_heading, f"{words.percent(level)} interval", "p", "adjusted p"
        cells = zip(*(row._cells(level) for row in self.values()), strict=True)
        return list(map(Column, headings, cells))

    def _is_empty(self) -> list[bool]:
        return [not effect.values.any() for effect in self._effects.by_motif.values()]

    def _about_resamples(self, how: str, seed: int) -> str:
        return f"The p-values and intervals come from {self._effects.n_resamples:,} {how}, seed {seed}."


def without_unbounded_limits(records: Sequence[Sequence[dict[str, Any]]]) -> str:
    """Shrink each unbounded interval of a figure's records to its estimate, and return what the caption must add."""
    unbounded = [record for of_motif in records for record in of_motif if None in (record["low"], record["high"])]
    for record in unbounded:
        record["low"] = record["high"] = record["estimate"]
    return "; unbounded ones are not drawn" if unbounded else ""
