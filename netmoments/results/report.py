"""The results for several motifs in one network."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments import _checks
from netmoments._lazy import view_of
from netmoments.counting.by_edge import copies_by_edge
from netmoments.counting.by_node import copies_by_node
from netmoments.counting.exact.copies import Graph
from netmoments.execution.runner import Runner
from netmoments.measure.joint import correlations_of, simultaneous_limits
from netmoments.measure.measurement import Measurement, Moment
from netmoments.motifs import Motif, Ratio, Scale
from netmoments.network import Network
from netmoments.results import words
from netmoments.results.moments import (
    Limits,
    MomentResult,
    about_the_whole,
    chance_for_a_margin,
    limits_of_copies,
    scope_of,
    side_column,
    whole_count_text,
)
from netmoments.results.nodes import frame_of_kept_nodes
from netmoments.results.records import edge_index, frame_of, node_index, symmetric_matrix
from netmoments.results.rendering import Column, Display
from netmoments.results.table import USUAL_LEVEL, MotifTable
from netmoments.ustat.laws import normal_quantile
from netmoments.ustat.regime import node_share
from netmoments.ustat.result import ConfidenceInterval, figures

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FINE_MARGIN = 0.01


class Report(MotifTable[MomentResult]):
    """A read-only mapping from motif name to `MomentResult`, made by `analyze`."""

    def __init__(self, results: Measurement | Mapping[str, MomentResult]) -> None:
        if not isinstance(results, Measurement):  # some results of one network, which a user has picked
            moments = {name: result._moment for name, result in results.items()}
            results = Measurement(next(iter(moments.values())).setting.outline, moments)
        self._measurement = results

    def _make_rows(self) -> dict[str, MomentResult]:
        return {name: view_of(MomentResult, _moment=moment) for name, moment in self._measurement.moments.items()}

    @property
    def network(self) -> Network:
        """The network that was analysed."""
        return self._measurement.first.details.network

    def copies_by_node(
        self, *, workers: int | None = None, executor: Any = None, progress: bool | None = None
    ) -> "pd.DataFrame":
        """The copies that hold each node: a row for each node, and a column for each motif.

        Motifs that were sampled are counted exactly for this, on the given workers, if that takes at most
        five minutes of one core. Otherwise their columns are estimates, and a warning names them.
        Transitivity and reciprocity have no column. Of the reports of many networks, only those of a test with
        `by_node=True` have this.
        """
        import pandas as pd

        if (kept := self._measurement.at_nodes) is not None:
            return frame_of_kept_nodes(kept)
        moments = self._measurement.moments.items()
        tallies = {name: moment.details.statistic.tally for name, moment in moments if isinstance(moment.target, Motif)}
        columns = copies_by_node(tallies, Graph(self.network, Runner(workers, executor, progress)))
        return pd.DataFrame(side_column(self.network) | columns, node_index(self.network))

    def copies_by_edge(
        self,
        motif: Any = None,
        *,
        sparse: bool = False,
        workers: int | None = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> Any:
        """The copies that use each edge, counted exactly, or with weights the sum of their weights.

        The result is a frame with a row for each edge or arc, indexed by `source` and `target`, and a column for each
        motif, or for the one `motif`. With `sparse=True` it is that motif's *adjacency matrix*: a symmetric
        `scipy.sparse.csr_array` over the nodes in the order of `network.labels`, which holds the copies in which each
        two nodes are linked. Transitivity and reciprocity have no column.
        """
        import pandas as pd

        moments = self._measurement.moments
        names = list(moments) if motif is None else [self[motif].motif]
        motifs = {name: moments[name].summary.motif for name in names if isinstance(moments[name].target, Motif)}
        if not motifs:
            raise ValueError(f"{names[0]} is a ratio, and has no copies; analyse the motifs that it rests on")
        if sparse and len(motifs) > 1:
            raise ValueError(f"a matrix holds one motif; name it, as in copies_by_edge({names[0]!r}, sparse=True)")
        graph = Graph(self.network, Runner(workers, executor, progress))
        columns = {name: copies_by_edge(one, graph, as_pairs=bool(sparse)) for name, one in motifs.items()}
        if sparse:
            return symmetric_matrix(self.network, *columns.values())
        return pd.DataFrame(columns, edge_index(self.network))

    def covariance(self) -> "pd.DataFrame":
        """The joint covariance of the estimates, with the squared standard errors on its diagonal."""
        import pandas as pd

        errors = np.array([result.standard_error for result in self.values()])
        return pd.DataFrame(correlations_of(self._measurement) * np.outer(errors, errors), list(self), list(self))

    def confidence_intervals(
        self, confidence_level: float = 0.95, *, simultaneous: bool = False
    ) -> dict[str, ConfidenceInterval]:
        """Two-sided intervals. Simultaneous ones all hold at once with the given confidence."""
        level = _checks.level(confidence_level)
        moments = self._measurement.moments
        if simultaneous and len(moments) > 1:
            all_limits = simultaneous_limits(self._measurement, level)
            return {name: ConfidenceInterval(*limits) for name, limits in all_limits.items()}
        z = -normal_quantile((1 - level) / 2)
        return {
            name: ConfidenceInterval(float(moment.law.limit(-z)), float(moment.law.limit(z)))
            for name, moment in moments.items()
        }

    def to_dict(self, *, confidence_level: float = 0.95, simultaneous: bool = False) -> dict[str, Any]:
        """What `netmoments analyze --json` prints."""
        intervals = self.confidence_intervals(confidence_level, simultaneous=simultaneous)
        of_copies = self._limits_of_copies(confidence_level, intervals if simultaneous else None)
        records = []
        for name, moment in self._measurement.moments.items():
            record = self[name].to_dict(confidence_level=confidence_level)
            records.append(record | intervals[name]._asdict() | about_the_whole(moment, of_copies[name]))
        return {"network": self._measurement.outline.to_dict(), "moments": records, "simultaneous": bool(simultaneous)}

    def to_frame(self, *, confidence_level: float = 0.95, simultaneous: bool = False) -> "pd.DataFrame":
        """A row for each motif."""
        return frame_of(self.to_dict(confidence_level=confidence_level, simultaneous=simultaneous)["moments"])

    def plot(self, *, confidence_level: float = 0.95, simultaneous: bool = False, ax: "Axes | None" = None) -> "Axes":
        """Draw the estimates and their intervals, and return the axes.

        Reports of the same motifs on the same scale may share axes.
        """
        from netmoments.plotting.intervals import plot_estimates

        measurement = self._measurement
        records = self.to_dict(confidence_level=confidence_level, simultaneous=simultaneous)["moments"]
        interval = f"{words.percent(confidence_level)} {'simultaneous interval' if simultaneous else 'interval'}"
        if measurement.first.setting.population_size is not None:
            interval += ", for the whole network"
        quantity = words.quantity_of(measurement.moments.values())
        title = measurement.outline.title
        return plot_estimates(records, self._pictures(), title=title, quantity=quantity, interval=interval, ax=ax)

    def _limits_of_copies(self, level: float, joint: Mapping[str, ConfidenceInterval] | None) -> dict[str, Limits]:
        """Beside `joint` intervals they hold jointly too: they are those same ones in copies, or else Bonferroni's."""
        moments = self._measurement.moments
        limits: dict[str, Limits] = {}
        for name, moment in moments.items():
            law = moment.law_of_copies
            if joint is None or law is None:
                limits[name] = limits_of_copies(moment, level)
            elif moment.normalized or not moment.estimate:
                limits[name] = limits_of_copies(moment, 1 - (1 - level) / len(moments))
            else:
                low, high = (max(end * law.estimate / moment.estimate, law.low) for end in joint[name])
                limits[name] = low, high
        return limits

    def _display(self, level: float, simultaneous: bool = False) -> Display:
        measurement = self._measurement
        moments = list(measurement.moments.values())
        intervals = self.confidence_intervals(level, simultaneous=simultaneous)
        estimates, errors, limits = zip(*(figures(self[name], level, intervals[name]) for name in self), strict=True)
        columns = [
            Column("induced count" if measurement.is_induced else "count", list(map(_count_cell, moments))),
            Column(words.heading_of(moments), estimates),
            Column("std. error", errors),
            Column(f"{words.percent(level)} {'joint interval' if simultaneous else 'interval'}", limits),
        ]
        if moments[0].setting.population_size is None:
            columns.append(Column("from nodes", [node_share(moment.regime.ratio) for moment in moments]))
            columns.append(Column("regime", [moment.regime.name for moment in moments]))
        else:
            of_copies = self._limits_of_copies(level, intervals if simultaneous else None).values()
            heading = "weight in the whole" if moments[0].weighted else "copies in the whole"
            columns.append(Column(heading, list(map(whole_count_text, moments, of_copies))))
        return self._by_motif(
            columns,
            title=measurement.outline.title,
            remarks=_remarks(measurement),
            notes=words.notes_of(measurement.outline),
            is_empty=list(map(does_not_occur, moments)),
        )


def does_not_occur(moment: Moment) -> bool:
    """A motif that a sample lacks may yet have many copies in the whole network, and a ratio is always shown."""
    is_all_there = moment.setting.population_size is None and moment.setting.outline.seen.is_whole
    return moment.count == 0 and isinstance(moment.target, Motif) and is_all_there


def _count_cell(moment: Moment) -> str:
    return f"~{moment.estimated_count:.3g}" if moment.count is None else f"{moment.count:,}"


def _remarks(measurement: Measurement) -> list[str]:
    first = measurement.first
    setting = first.setting
    remarks = [scope_of(setting), *words.remarks_on_values(measurement.targets, setting.intensity)]
    if measurement.scale is not Scale.DENSITY:
        shares = [target for target in measurement.targets if isinstance(target, Ratio)]
        remarks += [f"The row {share.name} is a share, as on any scale." for share in shares]
    remarks += _about_sampling(measurement)
    remarks += _about_a_finer_sample(measurement)
    if setting.method == "bootstrap":
        remarks.append(f"Method: bootstrap, seed {first.seed}.")
    elif setting.method != "auto":
        remarks.append(f"Method: {setting.method}.")
    return remarks


def _about_a_finer_sample(measurement: Measurement) -> list[str]:
    """For a whole network's own values, from a sample that the user could take again."""
    moments = measurement.moments.values()
    if not measurement.outline.seen.is_by_pair or not all(moment.has_all_nodes for moment in moments):
        return []
    with_copies = [moment for moment in moments if moment.summary.copies and moment.estimate]
    needed = max((chance_for_a_margin(moment, _FINE_MARGIN, USUAL_LEVEL) for moment in with_copies), default=0.0)
    if needed <= measurement.outline.seen.edge_chance:
        return []
    return [
        f"For 95% margins of {_FINE_MARGIN:.0%} on the motifs that were seen, sample about {needed:.2g} of the edges."
    ]


def _about_sampling(measurement: Measurement) -> list[str]:
    sizes_of: dict[tuple[str, int | None], set[int]] = {}
    for moment in measurement.moments.values():
        if moment.count is None:
            sizes_of.setdefault((moment.design, moment.seed), set()).add(moment.summary.n_tuples)
    return [
        f"Sampled (~): {'up to ' if len(sizes) > 1 else ''}{max(sizes):,} tuples, {design} design, seed {seed}."
        for (design, seed), sizes in sizes_of.items()
    ]
