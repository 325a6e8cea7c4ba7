"""The results of comparing two groups of networks."""

import dataclasses
from typing import TYPE_CHECKING, Any

from netmoments import _checks
from netmoments._text import plural, printable, pvalue_text
from netmoments._types import Array
from netmoments.analyses import effects
from netmoments.analyses.many_results import Reports
from netmoments.analyses.tables import Table, as_json, frame_of, percent, quantity_of
from netmoments.motifs import Target
from netmoments.ustat.result import ConfidenceInterval, wrapped

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GroupResult:
    """One motif's difference between two groups of networks.

    Attributes
    ----------
    motif, normalized, per_node, induced
        The motif's name, and which density was taken.
    first, second
        The mean of that density in each group, after the corrections that `compare_groups` describes.
    estimate, standard_error
        The first mean less the second, and its standard error.
    pvalue, adjusted_pvalue
        The two-sided permutation p-value, and that adjusted for all the motifs by each permutation's
        largest statistic.
    warnings
        Reasons for care.
    cut, parts
        With a list of densities or thresholds: the strongest of them, which the other fields describe and the
        p-values allow for; and the result at each, with a `pvalue` and an interval for it alone.
    """

    motif: str
    first: float
    second: float
    estimate: float
    standard_error: float
    pvalue: float
    adjusted_pvalue: float
    normalized: bool
    per_node: bool
    induced: bool
    warnings: tuple[str, ...]
    cut: float | None
    parts: tuple["GroupResult", ...]
    _target: Target
    _interval: effects.Interval
    _about_weights: dict[str, bool]
    _values: tuple[Array, Array]

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """The values that the permutation test does not reject.

        It excludes 0 if and only if `pvalue` is at most 1 - `confidence_level`, and so allows for the same `parts`.
        It is unbounded where there are too few networks or resamples for so small a p-value.
        """
        return ConfidenceInterval(*self._interval(_checks.level(confidence_level)))

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """The fields and the interval, as values that JSON can hold."""
        left_out = ["parts", "cut"] if self.cut is None else ["parts"]
        fields = {
            f.name: getattr(self, f.name)
            for f in dataclasses.fields(self)
            if f.name[0] != "_" and f.name not in left_out
        }
        interval = effects.interval_fields(self._interval, confidence_level)
        return fields | self._about_weights | interval | {"warnings": list(self.warnings)}

    def _cells(self, level: float) -> list[str]:
        low, high = self.confidence_interval(level)
        means = [f"{value:.4g}" for value in (self.first, self.second, self.estimate)]
        return [
            *([] if self.cut is None else [f"{self.cut:g}"]),
            *means,
            f"[{low:.4g}, {high:.4g}]",
            pvalue_text(self.pvalue),
            pvalue_text(self.adjusted_pvalue),
        ]

    def __repr__(self) -> str:
        *_, difference, interval, p, adjusted = self._cells(0.95)
        at = "" if self.cut is None else f" at {self.cut:g}"
        head = f"difference in mean {self.motif}{at}: {difference}, 95% interval {interval}; p {p}, adjusted {adjusted}"
        return "\n".join([printable(head), *(wrapped(f"warning: {warning}") for warning in self.warnings)])


def _result(effect: effects.Effect, in_first: Array) -> GroupResult:
    parts = tuple(
        GroupResult(
            **effect.fields_of(part),
            first=float(values[in_first].mean()),
            second=float(values[~in_first].mean()),
            _values=(values[in_first], values[~in_first]),
        )
        for part, values in zip(effect.parts, effect.values.T, strict=True)
    )
    strongest = parts[effect.strongest]
    return dataclasses.replace(
        strongest,
        pvalue=effect.parts[effect.strongest].motif_pvalue,
        parts=() if strongest.cut is None else parts,
        warnings=effect.warnings,
        _interval=effect.interval,
    )


class GroupComparison(Table[GroupResult]):
    """A read-only mapping from motif name to `GroupResult`, made by `compare_groups`."""

    def __init__(
        self, _found: effects.Effects, _in_first: Array, _groups: tuple[Reports, Reports], _settings: dict[str, Any]
    ) -> None:
        super().__init__({name: _result(effect, _in_first) for name, effect in _found.by_motif.items()})
        self._groups = _groups
        self._settings = _settings
        self._on_scale = _found.remarks
        self._cuts = _found.cuts

    @property
    def groups(self) -> tuple[Reports, Reports]:
        """The results of the single networks in each group."""
        return self._groups

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """What `netmoments compare-groups --json` prints. The intervals are not adjusted."""
        groups = [
            {"networks": list(map(as_json, group._names)), "skipped": list(map(as_json, group.errors))}
            for group in self._groups
        ]
        differences = [result.to_dict(confidence_level=confidence_level) for result in self.values()]
        parts = [part.to_dict(confidence_level=confidence_level) for row in self.values() for part in row.parts]
        about_cuts = {"cut_by": self._cuts.option, "parts": parts} if self._cuts else {}
        return {"groups": groups, **self._settings, "differences": differences, **about_cuts}

    def to_frame(self, *, confidence_level: float = 0.95, parts: bool = False) -> "pd.DataFrame":
        """A row for each motif; or with `parts`, for each of its cuts."""
        return frame_of(
            self.to_dict(confidence_level=confidence_level)["parts" if parts and self._cuts else "differences"]
        )

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw every network as a point, or over a list of cuts the difference as a curve, and return the axes."""
        from netmoments.plotting.comparisons import plot_groups
        from netmoments.plotting.effects import plot_effects

        if self._cuts:
            contrast = {"contrast": " - ".join(self._settings["names"])}
            records = [[part.to_dict() | contrast for part in row.parts] for row in self.values()]
            caption = f"difference in mean {self._quantity()}, with a 95% interval for each cut alone"
            caption += effects.without_unbounded_limits(records)
            return plot_effects(records, self._marked_pictures(), caption, self._cuts.option, ax)
        values = [row._values for row in self.values()]
        pvalues = [(row.adjusted_pvalue, row.pvalue) for row in self.values()]
        caption = f"{self._quantity()} of each network, and the groups' means"
        return plot_groups(
            values, pvalues, self._marked_pictures(), self._settings["names"], self._settings["paired"], caption, ax
        )

    def _says_nothing(self, result: GroupResult) -> bool:
        return not any(values.any() for part in result.parts or [result] for values in part._values)

    def _quantity(self) -> str:
        return quantity_of([[self._groups[0]._first[motif].to_dict() for motif in self]])

    def _title(self) -> str:
        sizes = (plural(values.size, "network") for values in next(iter(self.values()))._values)
        first, second = (f"{name} ({size})" for name, size in zip(self._settings["names"], sizes, strict=True))
        return printable(f"Mean {self._quantity()}: {first} minus {second}")

    def _rows(self, level: float) -> list[list[str]]:
        head = [
            "motif",
            *([self._cuts.option] if self._cuts else []),
            *map(printable, self._settings["names"]),
            "difference",
            f"{percent(level)} interval",
            "p",
            "adjusted p",
        ]
        return [head, *([name, *result._cells(level)] for name, result in self._by_short_name().items())]

    def _remarks(self) -> list[str]:
        how = "flips of the matched pairs" if self._settings["paired"] else "permutations of the networks"
        source = f"{self._settings['n_resamples']:,} {how}, seed {self._settings['seed']}"
        return [f"The p-values and intervals come from {source}.", *self._on_scale]

    def _notes(self) -> list[str]:
        named = zip(self._settings["names"], self._groups, strict=True)
        return [f"{printable(name)}, {note}" for name, group in named for note in group._notes()]
