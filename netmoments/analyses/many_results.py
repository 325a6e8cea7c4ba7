"""The results of analysing many networks."""

import types
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netmoments._lazy import lazy
from netmoments._text import plural, printable, quoted
from netmoments._types import Array
from netmoments.analyses import footnotes
from netmoments.analyses.pairs import Pairwise
from netmoments.analyses.results import SCOPE, MomentResult, Report
from netmoments.analyses.tables import (
    Printed,
    about_folded,
    as_json,
    frame_of,
    network_index,
    percent,
    quantity_of,
    rows_to_show,
)
from netmoments.plotting.drawing import marked
from netmoments.readers.cuts import Cuts

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_ROWS_SHOWN, _MOST_COLUMNS = 20, 6


class _Line(NamedTuple):
    """One row of the printed table."""

    label: str
    results: list[MomentResult]


class Reports(Printed, Mapping[Hashable, Report]):
    """A read-only mapping from each network's name to its `Report`, made by `analyze_many`.

    The names are a dict's keys, the files' paths, or else positions from 0. With a list of densities or
    thresholds, each key is the pair of such a name and one of those. The reports hold no
    networks, so they give no `influence`, `covariance` or simultaneous intervals.
    """

    _most_rows = _MOST_ROWS_SHOWN
    _has_keys = False  # whether the names are those of the user's own dict
    _cut_at: Mapping[str, float] = types.MappingProxyType({})  # the one density or threshold, if any

    def __init__(
        self,
        _reports: Mapping[Hashable, Report],
        _errors: Mapping[Hashable, str],
        _seed: int,
        _given: Sequence[Hashable] = (),
        _cuts: Cuts | None = None,
        _workers: int | None = None,
    ) -> None:
        self._workers = _workers  # as `analyze_many` was given them, for `pairwise`
        self._reports, self._errors, self._seed = dict(_reports), dict(_errors), _seed
        self._given, self._cuts = list(_given or _reports), _cuts  # the names of all the networks, the skipped ones too

    @property
    def _first(self) -> Report:
        return next(iter(self._reports.values()))

    @property
    def _names(self) -> list[Hashable]:
        return [name for name in self._given if name not in self._errors]

    def at(self, cut: float) -> "Reports":
        """The reports at one of the densities or thresholds that were listed, by the networks' names."""
        listed = [own for own in (self._cuts.values if self._cuts else ()) if np.isclose(own, cut, 1e-9, 0)]
        if not listed:
            raise ValueError(
                f"{cut!r} is not among the listed densities or thresholds, {self._cuts.values if self._cuts else ()}"
            )
        at_the_cut = {name: self[name, listed[0]] for name in self._names}
        found = Reports(at_the_cut, self._errors, self._seed, self._given, None, self._workers)
        found._has_keys, found._cut_at = self._has_keys, {self._cuts.option: listed[0]} if self._cuts else {}
        return found

    def _naming(self, key: Any) -> dict[str, Any]:
        return {"network": key[0], self._cuts.option: key[1]} if self._cuts else {"network": key}

    @property
    def _noun(self) -> str:
        """What one of the keys stands for."""
        return "cut network" if self._cuts else "network"

    def _label(self, key: Any) -> str:
        return f"{key[0]} at {key[1]:g}" if self._cuts else key

    def __getitem__(self, name: Hashable) -> Report:
        return self._reports[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._reports)

    def __len__(self) -> int:
        return len(self._reports)

    @property
    def errors(self) -> dict[Hashable, str]:
        """What was wrong with each network that `on_error="skip"` left out."""
        return dict(self._errors)

    def pairwise(self, *, false_discovery_rate: float = 0.05) -> Pairwise:
        """Test every pair of the networks as `compare` would, taking them to be independent.

        Normalised induced motifs are all compared at the density of the sparsest network. It uses the
        `workers` that `analyze_many` was given.
        """
        if self._cuts:
            raise ValueError(
                f"pairs are tested at one {self._cuts.option}; choose it, as in reports.at({self._cuts.values[0]:g})"
            )
        return Pairwise(self._reports, false_discovery_rate, self._error_records(), self._skipped(), self._workers)

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """What `netmoments analyze --json` prints for several files."""
        rows = self._records(confidence_level)
        return {
            "networks": [self._described(key) | report._outline.to_dict() for key, report in self.items()],
            "moments": [row | {"network": as_json(row["network"])} for row in rows],
            "errors": self._error_records(),
            "seed": self._seed if any(row["seed"] is not None for row in rows) else None,
        }

    def _described(self, key: Hashable) -> dict[str, Any]:
        naming = self._naming(key)
        return {"name": as_json(naming.pop("network"))} | naming

    def to_frame(self, *, confidence_level: float = 0.95, wide: bool = False) -> "pd.DataFrame":
        """A row for each network and motif. A `wide` one has a row for each network, and a column of estimates for
        each motif, or for each motif and cut under names such as `triangle_0.1`."""
        if not wide:
            return frame_of(self._records(confidence_level))
        tables = {
            motif: np.reshape([own[motif].estimate for own in self.values()], (len(self._names), -1))
            for motif in self._first
        }
        return self._wide(self._names, tables)

    def _wide(self, names: Sequence[Hashable], tables: Mapping[str, Array]) -> "pd.DataFrame":
        """From each motif's table of networks by cuts."""
        import pandas as pd

        endings = [f"_{cut:.12g}" for cut in self._cuts.values] if self._cuts else [""]
        columns = {motif + ending: table[:, k] for motif, table in tables.items() for k, ending in enumerate(endings)}
        return pd.DataFrame(columns, network_index(names, "network"))

    def plot(self, *, confidence_level: float = 0.95, ax: "Axes | None" = None) -> "Axes":
        """Draw each motif over the networks, and return the axes. Names that are numbers or dates make a time axis."""
        from netmoments.plotting.comparisons import plot_series

        first, rows = next(iter(self.values())), self._records(confidence_level)
        by_motif = [rows[k :: len(first)] for k in range(len(first))]
        caption = f"{quantity_of(by_motif)} with {percent(confidence_level)} intervals"
        pictures = marked(first._pictures(), (any(row["warnings"] for row in own) for own in by_motif))
        if self._cuts:
            from netmoments.plotting.effects import plot_curves

            return plot_curves(by_motif, pictures, f"{quantity_of(by_motif)} of each network", self._cuts.option, ax)
        return plot_series(by_motif, pictures, caption, ax)

    def _error_records(self) -> list[dict[str, Any]]:
        return [{"network": as_json(name), "error": error} for name, error in self._errors.items()]

    def _records(self, level: float) -> list[dict[str, Any]]:
        return [
            self._naming(name)
            | {"n_nodes": sum(result._outline.sides), "n_edges": result._outline.n_edges}
            | result.to_dict(confidence_level=level)
            for name, report in self.items()
            for result in report.values()
        ]

    def _title(self) -> str:
        rows = [result.to_dict() for result in next(iter(self.values())).values()]
        return f"{plural(len(self._names), 'network')}: {quantity_of([rows])}"

    def _rows(self, level: float) -> list[list[str]]:
        def cell(result: Any) -> str:
            low, high = result.confidence_interval(level)
            return f"{result.estimate:.3g} [{low:.3g}, {high:.3g}]"

        head, lines = self._layout
        return [head, *([printable(label), *map(cell, results)] for label, results in lines)]

    @lazy
    def _layout(self) -> tuple[list[str], list[_Line]]:
        """Each motif that is shown has a column; or if they are too many, a row for each network."""
        every = list(zip(self._first._by_short_name(), self._first, strict=True))
        shown = dict(every[place] for place in self._kept() or [0])
        if len(shown) <= _MOST_COLUMNS:
            lines = [_Line(self._label(key), [own[motif] for motif in shown.values()]) for key, own in self.items()]
            return ["network", *shown], lines
        return ["motif and network", "estimate"], [
            _Line(f"{name} in {self._label(key)}", [own[motif]])
            for name, motif in shown.items()
            for key, own in self.items()
        ]

    def _remarks(self) -> list[str]:
        return [SCOPE]

    def _skipped(self) -> list[str]:
        return [f"skipped {about(name, error)}" for name, error in self._errors.items()]

    def _kept(self) -> list[int]:
        """The places of the motifs that are shown."""
        reports = self._reports.values()
        return rows_to_show([all(own._says_nothing(own[motif]) for own in reports) for motif in self._first])

    def _footnotes(self) -> list[footnotes.Footnote]:
        lines = enumerate(self._layout[1])
        return footnotes.footnotes((row, text) for row, line in lines for own in line.results for text in own.warnings)

    def _warnings(self) -> list[str]:
        labels = [line.label for line in self._layout[1]]
        noun = self._noun if len(labels) == len(self) else "row"
        return [*self._skipped(), *footnotes.lines(self._footnotes(), labels, noun)]

    def _arranged(self, rows: list[list[str]], remarks: list[str]) -> tuple[list[list[str]], list[str]]:
        n_folded = len(self._first) - max(len(self._kept()), 1)
        return footnotes.with_marks(rows, self._footnotes()), [*about_folded(n_folded), *remarks]

    def _notes(self) -> list[str]:
        notes = ((self._label(key), f"note: {note}") for key in self for note in self[key]._outline.notes)
        return _merged(notes, self._noun)


def has_keys(graphs: Any) -> bool:
    """Whether the user chose the networks' names, as the keys of a dict."""
    return graphs._has_keys if isinstance(graphs, Reports) else isinstance(graphs, Mapping)


def _merged(remarks: Iterable[tuple[Hashable, str]], noun: str) -> list[str]:
    """One line for remarks that differ only in their numbers and names, saying which networks have them."""
    alike: dict[str, list[tuple[Hashable, str]]] = {}
    for name, text in remarks:
        alike.setdefault(footnotes.without_particulars(text), []).append((name, text))
    lines = []
    for own in alike.values():
        (name, text), holders = own[0], len({name for name, _ in own})
        example = f", such as {printable(name)}" * any(other != text for _, other in own)
        lines.append(f"{printable(name) if holders == 1 else plural(holders, noun) + example}: {text}")
    more = [f"{len(lines) - _MOST_ROWS_SHOWN:,} more remarks stand in the networks' own reports."]
    return lines[:_MOST_ROWS_SHOWN] + more * (len(lines) > _MOST_ROWS_SHOWN)


def about(name: Hashable, error: str) -> str:
    return error if error.startswith(printable(name) + ": ") else f"network {quoted(name)}: {error}"
