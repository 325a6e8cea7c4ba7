"""The results of comparing two networks."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netmoments._lazy import lazy
from netmoments._text import printable, pvalue_text
from netmoments.analyses.confounds import remarks_on_scale
from netmoments.analyses.results import MomentResult
from netmoments.analyses.tables import Table, frame_of, percent, quantity_of
from netmoments.inference.monte_carlo import holm
from netmoments.motifs import Motif, Scale, Target
from netmoments.network import Outline
from netmoments.ustat.result import Result, figures

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ASSUMPTIONS = {
    False: "The networks are taken to be independent. For two on the same nodes, give paired=True.",
    True: "The networks are paired: their nodes are matched by label, and an edge may persist between them.",
}


class Setting(NamedTuple):
    """What all the rows of a comparison share."""

    names: tuple[str, str]
    scale: Scale
    thinned: Sequence[Motif]  # the induced motifs that were brought to the common density
    common_density: float


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DifferenceResult(Result):
    """First minus second, with the fields and methods of `ustat.Result`; `pvalue()` tests for no difference.

    `first` and `second` are the networks' own results, and `paired` says whether they were matched.
    For a normalised induced motif their estimates are those at the lower of the two edge densities.
    The regime is that of their variances together, and the design that of the one with the larger standard error.
    """

    motif: str
    first: MomentResult
    second: MomentResult
    paired: bool
    _setting: Setting

    @property
    def _target(self) -> Target:
        return self.first._target

    @lazy
    def _pvalue(self) -> float:
        """For no difference. It takes a search, and tables ask for it often."""
        return self.pvalue()

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        head = {"motif": self.motif, "first": self.first.estimate, "second": self.second.estimate}
        tail = {
            "pvalue": self._pvalue,
            "normalized": self.first.normalized,
            "induced": self.first.induced,
            "paired": self.paired,
            "per_node": self.first.per_node,
        }
        return head | super().to_dict(confidence_level=confidence_level) | tail | self.first._about_weights()

    def _remarks(self) -> list[str]:
        names = self._setting.names
        values = f"{names[0]} {self.first.estimate:.4g}, {names[1]} {self.second.estimate:.4g}"
        return [
            f"{values}; p = {pvalue_text(self.pvalue())}",
            *self._warning_lines(),
            *self._assumptions([self._target]),
        ]

    def _assumptions(self, targets: Sequence[Target]) -> list[str]:
        _, scale, thinned, density = self._setting
        about_scale = remarks_on_scale(targets, scale, self.first._outline.kind, density if thinned else None)
        return [_ASSUMPTIONS[self.paired], *about_scale]


class Comparison(Table[DifferenceResult]):
    """A read-only mapping from motif name to `DifferenceResult`, made by `compare` for several motifs."""

    def adjusted_pvalues(self) -> dict[str, float]:
        """Two-sided p-values for no difference, with Holm's correction over all the motifs."""
        raw = np.array([result._pvalue for result in self.values()])
        return dict(zip(self, holm(raw).tolist(), strict=True))

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """What `netmoments compare --json` prints. The intervals are not adjusted."""
        adjusted = self.adjusted_pvalues()
        differences = [
            result.to_dict(confidence_level=confidence_level) | {"adjusted_pvalue": adjusted[name]}
            for name, result in self.items()
        ]
        return {"networks": [outline.to_dict() for outline in self._networks()], "differences": differences}

    def to_frame(self, *, confidence_level: float = 0.95) -> "pd.DataFrame":
        """A row for each motif."""
        return frame_of(self.to_dict(confidence_level=confidence_level)["differences"])

    def plot(self, *, confidence_level: float = 0.95, ax: "Axes | None" = None) -> "Axes":
        """Draw both networks' values and intervals, each motif on its own scale, and return the axes."""
        from netmoments.plotting.comparisons import plot_two_networks

        parts = [
            [r.to_dict(confidence_level=confidence_level) for r in (own.first, own.second)] for own in self.values()
        ]
        caption, setting = f"{quantity_of(parts)} with {percent(confidence_level)} intervals", self._first._setting
        if setting.thinned:
            caption += f"\nInduced motifs are taken at the common edge density of {setting.common_density:.3g}"
        pvalues = [(adjusted, self[name]._pvalue) for name, adjusted in self.adjusted_pvalues().items()]
        return plot_two_networks(parts, pvalues, self._marked_pictures(), self._names(), caption, ax)

    @property
    def _first(self) -> DifferenceResult:
        return next(iter(self.values()))

    def _says_nothing(self, result: DifferenceResult) -> bool:
        """A motif without a copy may yet have a value, from the graphs that thinning would turn into it."""
        are_empty = all(own.count == 0 and not own.estimate for own in (result.first, result.second))
        return are_empty and isinstance(result._target, Motif)

    def _names(self) -> tuple[str, str]:
        return self._first._setting.names

    def _networks(self) -> tuple[Outline, Outline]:
        return self._first.first._outline, self._first.second._outline

    def _title(self) -> str:
        first, second = (outline.size for outline in self._networks())
        quantity = quantity_of([own.first.to_dict()] for own in self.values()).capitalize()
        return printable(f"{quantity}: {self._names()[0]} ({first}) minus {self._names()[1]} ({second})")

    def _rows(self, level: float) -> list[list[str]]:
        rows = [["motif", *map(printable, self._names()), "difference", f"{percent(level)} interval", "p", "Holm p"]]
        named = self._by_short_name().items()
        for (name, result), adjusted in zip(named, self.adjusted_pvalues().values(), strict=True):
            difference, _, interval = figures(result, level)
            parts = [f"{part.estimate:.4g}" for part in (result.first, result.second)]
            rows.append([name, *parts, difference, interval, pvalue_text(result._pvalue), pvalue_text(adjusted)])
        return rows

    def _remarks(self) -> list[str]:
        remarks = self._first._assumptions([result._target for result in self.values()])
        return remarks + list({f"Sampled with seed {r.seed}." for r in self.values() if r.seed is not None})

    def _notes(self) -> list[str]:
        sides = zip(self._names(), self._networks(), strict=True)
        return [f"note ({side}): {note}" for side, network in sides for note in network.notes]
