"""The tests at nodes of `significance`, as a table and as a figure."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.measure.nodes import NodeTarget
from netmoments.motifs import Scale
from netmoments.node_matching import Nodes
from netmoments.results.nodes import NodeTable
from netmoments.results.rendering import Column

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class NullNodes(NamedTuple):
    """The arrays run over the targets, and within each over the nodes."""

    nodes: Nodes
    targets: Mapping[str, NodeTarget]
    observed: Array
    expected: Array
    null_low: Array  # these two hold the middle 95% of the random networks
    null_high: Array
    pvalues: Array
    adjusted_pvalues: Array
    extremeness: Array

    def table(self, warnings: Sequence[str] = ()) -> NodeTable:
        columns = {
            "observed": self.observed,
            "expected": self.expected,
            "null_low": self.null_low,
            "null_high": self.null_high,
            "estimate": self.observed - self.expected,
            "pvalue": self.pvalues,
            "adjusted_pvalue": self.adjusted_pvalues,
        }
        return NodeTable(self.nodes, self.targets, np.arange(self.observed.size), columns, self.extremeness, warnings)

    def printed(self) -> tuple[tuple[str, Sequence[Column]] | None, list[str]]:
        """The table of the nodes that stand out, and the remarks on it."""

        def own_columns(rows: Array) -> list[Column]:
            ranges = [f"[{self.null_low[row]:.4g}, {self.null_high[row]:.4g}]" for row in rows]
            return [
                Column("observed", [f"{value:.5g}" for value in self.observed[rows]]),
                Column("expected", [f"{value:.4g}" for value in self.expected[rows]]),
                Column("95% of the null", ranges),
            ]

        table = self.table()
        return table.standing_out(own_columns), table.remarks(Scale.PER_NODE, "nodes and motifs")

    def plot(self, motif: Any, null: str, ax: "Axes | None") -> "Axes":
        from netmoments.plotting.nodes import plot_counts_against_a_null

        table = self.table()
        rows, name, which = table.for_a_figure(motif)
        columns = {key: column[rows] for key, column in table.columns.items()}
        return plot_counts_against_a_null(list(map(table.name_of, rows)), columns, name, null, which, ax)
