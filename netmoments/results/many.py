"""The results of analysing many networks."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments._lazy import lazy
from netmoments._text import plural, printable, without_particulars
from netmoments._types import Array
from netmoments.contrasts.all_pairs import PairTests
from netmoments.measure.collection import MeasuredNetworks
from netmoments.plotting.drawing import marked
from netmoments.results import words
from netmoments.results.moments import MomentResult
from netmoments.results.pairs import Pairwise
from netmoments.results.records import as_json, error_records, frame_of, network_index
from netmoments.results.rendering import Column, Display, rows_to_show
from netmoments.results.report import Report, does_not_occur
from netmoments.results.table import Printed

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_ROWS_SHOWN = 20
_MOST_COLUMNS = 6


class Reports(Printed, Mapping[Hashable, Report]):
    """A read-only mapping from each network's name to its `Report`, made by `analyze_many`.

    The names are a dict's keys, the files' paths, or else positions from 0. With a list of densities or
    thresholds, each key is the pair of such a name and one of those. The reports hold no
    networks, so they give no `influence`, `covariance` or simultaneous intervals.
    """

    def __init__(self, _networks: MeasuredNetworks) -> None:
        self._networks = _networks

    @lazy
    def _reports(self) -> dict[Hashable, Report]:
        return {key: Report(measurement) for key, measurement in self._networks.by_key.items()}

    def __getitem__(self, name: Hashable) -> Report:
        return self._reports[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._networks.by_key)

    def __len__(self) -> int:
        return len(self._networks.by_key)

    @property
    def errors(self) -> dict[Hashable, str]:
        """What was wrong with each network that `on_error="skip"` left out."""
        return dict(self._networks.errors)

    def at(self, cut: float) -> "Reports":
        """The reports at one of the densities or thresholds that were listed, by the networks' names."""
        return Reports(self._networks.at(cut))

    def pairwise(self, *, false_discovery_rate: float = 0.05) -> Pairwise:
        """Test every pair of the networks as `compare` would, taking them to be independent.

        The p-values are interpolated, so they can differ from those of `compare`: by a fraction of a
        percent where they are small, and by more near 1. Normalised induced motifs are all compared at the
        density of the sparsest network. It uses the `workers` that `analyze_many` was given.
        """
        if cuts := self._networks.cuts:
            raise ValueError(f"pairs are tested at one {cuts.option}; choose it, as in reports.at({cuts.values[0]:g})")
        return Pairwise(PairTests(self._networks, false_discovery_rate))

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """What `netmoments analyze --json` prints for several files."""
        networks = []
        for key, measurement in self._networks.by_key.items():
            naming = self._naming(key)
            networks.append({"name": as_json(naming.pop("network"))} | naming | measurement.outline.to_dict())
        records = self._records(confidence_level)
        return {
            "networks": networks,
            "moments": [record | {"network": as_json(record["network"])} for record in records],
            "errors": error_records(self._networks),
            "seed": self._networks.seed if any(record["seed"] is not None for record in records) else None,
        }

    def to_frame(self, *, confidence_level: float = 0.95, wide: bool = False) -> "pd.DataFrame":
        """A row for each network and motif. A `wide` one has a row for each network, and a column of estimates for
        each motif, or for each motif and cut under names such as `triangle_0.1`."""
        if not wide:
            return frame_of(self._records(confidence_level))
        networks = self._networks
        names = networks.names
        tables = {}
        for motif in networks.first.moments:
            estimates = [measurement.moments[motif].estimate for measurement in networks.by_key.values()]
            tables[motif] = np.reshape(estimates, (len(names), -1))
        return wide_frame(networks, names, tables)

    def plot(self, *, confidence_level: float = 0.95, ax: "Axes | None" = None) -> "Axes":
        """Draw each motif over the networks, and return the axes. Names that are numbers or dates make a time axis."""
        from netmoments.plotting.comparisons import plot_series
        from netmoments.plotting.effects import plot_curves

        first = self._networks.first
        n_motifs = len(first.moments)
        records = self._records(confidence_level)
        by_motif = [records[place::n_motifs] for place in range(n_motifs)]
        are_warned = [any(record["warnings"] for record in of_motif) for of_motif in by_motif]
        pictures = marked(words.pictures_of(first.targets), are_warned)
        quantity = words.quantity_of(first.moments.values())
        if cuts := self._networks.cuts:
            return plot_curves(by_motif, pictures, f"{quantity} of each network", cuts.option, ax)
        return plot_series(by_motif, pictures, f"{quantity} with {words.percent(confidence_level)} intervals", ax)

    def _naming(self, key: Any) -> dict[str, Any]:
        cuts = self._networks.cuts
        return {"network": key[0], cuts.option: key[1]} if cuts else {"network": key}

    def _records(self, level: float) -> list[dict[str, Any]]:
        records = []
        for key, measurement in self._networks.by_key.items():
            outline = measurement.outline
            about_network = self._naming(key) | {"n_nodes": sum(outline.sides), "n_edges": outline.n_edges}
            records += [about_network | result.to_dict(confidence_level=level) for result in self[key].values()]
        return records

    def _display(self, level: float) -> Display:
        """Each motif that is shown has a column; or if they are too many, a row for each network."""
        networks = self._networks
        first = networks.first
        shown = self._motifs_to_show()
        labels = [printable(_label(networks, key)) for key in self]
        if len(shown) <= _MOST_COLUMNS:
            rows = [[report[motif] for motif in shown.values()] for report in self.values()]
            names = Column("network", labels)
            headings = list(shown)
        else:
            rows = [[report[motif]] for motif in shown.values() for report in self.values()]
            names = Column("motif and network", [f"{name} in {label}" for name in shown for label in labels])
            headings = ["estimate"]
        columns = [
            Column(heading, [_cell(row[place], level) for row in rows]) for place, heading in enumerate(headings)
        ]
        return Display(
            title=f"{plural(len(networks.names), 'network')}: {words.quantity_of(first.moments.values())}",
            columns=[names, *columns],
            remarks=[words.SCOPE, *words.remarks_on_what_was_seen([one.outline for one in networks.by_key.values()])],
            warnings=networks.skipped,
            row_warnings=[[warning for result in row for warning in result._diagnostics] for row in rows],
            notes=merged_notes(networks),
            row_noun=_noun(networks) if len(rows) == len(self) else "row",
            n_left_out=len(first.moments) - len(shown),
            most_rows=_MOST_ROWS_SHOWN,
        )

    def _motifs_to_show(self) -> dict[str, str]:
        """The names of those that occur in some network, and of one at least, under the names that are printed."""
        measurements = self._networks.by_key.values()
        motifs = list(self._networks.first.moments)
        is_empty = [all(does_not_occur(one.moments[motif]) for one in measurements) for motif in motifs]
        names = words.row_names(self._networks.first.targets)
        return {names[place]: motifs[place] for place in rows_to_show(is_empty) or [0]}


def networks_of(reports: Reports) -> MeasuredNetworks:
    """What these reports are a view of."""
    return reports._networks


def wide_frame(networks: MeasuredNetworks, names: Sequence[Hashable], tables: Mapping[str, Array]) -> "pd.DataFrame":
    """From each motif's table, which has a row for each of the `names` and a column for each cut."""
    import pandas as pd

    endings = [f"_{cut:.12g}" for cut in networks.cuts.values] if networks.cuts else [""]
    columns: dict[str, Array] = {}
    for motif, table in tables.items():
        columns |= {motif + ending: column for ending, column in zip(endings, table.T, strict=True)}
    return pd.DataFrame(columns, network_index(names, "network"))


def merged_notes(networks: MeasuredNetworks) -> list[str]:
    """One line for notes that differ only in their numbers and names, saying which networks have them."""
    alike: dict[str, list[tuple[Hashable, str]]] = {}
    for key, measurement in networks.by_key.items():
        for note in words.notes_of(measurement.outline):
            alike.setdefault(without_particulars(note), []).append((_label(networks, key), note))
    lines = [_one_line(labelled, _noun(networks)) for labelled in alike.values()]
    if len(lines) <= _MOST_ROWS_SHOWN:
        return lines
    rest = f"{len(lines) - _MOST_ROWS_SHOWN:,} more remarks stand in the networks' own reports."
    return [*lines[:_MOST_ROWS_SHOWN], rest]


def _one_line(labelled: Sequence[tuple[Hashable, str]], noun: str) -> str:
    first_label, first_note = labelled[0]
    n_networks = len({label for label, _ in labelled})
    if n_networks == 1:
        return f"{printable(first_label)}: {first_note}"
    if all(note == first_note for _, note in labelled):
        return f"{plural(n_networks, noun)}: {first_note}"
    return f"{plural(n_networks, noun)}, such as {printable(first_label)}: {first_note}"


def _noun(networks: MeasuredNetworks) -> str:
    """What one of the keys stands for."""
    return "cut network" if networks.cuts else "network"


def _label(networks: MeasuredNetworks, key: Any) -> Hashable:
    return f"{key[0]} at {key[1]:g}" if networks.cuts else key


def _cell(result: MomentResult, level: float) -> str:
    low, high = result.confidence_interval(level)
    return f"{result.estimate:.3g} [{low:.3g}, {high:.3g}]"
