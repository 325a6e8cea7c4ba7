"""What the results of all tests at nodes share: their frame, their records, their table and their figure."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments._text import encodable, plural, printable, pvalue_text, quoted
from netmoments._types import Array
from netmoments.counting.exact.copies import WHOLE_FLOATS
from netmoments.inference.differences.all_pairs import benjamini_hochberg
from netmoments.measure.nodes import NodeTarget, NodeValues
from netmoments.motifs import Ratio, Scale, marks_of
from netmoments.motifs.orbits import Orbit
from netmoments.motifs.ratios import TRANSITIVITY
from netmoments.motifs.targets import find
from netmoments.node_matching import Nodes
from netmoments.results.records import as_json, finite, label_index
from netmoments.results.rendering import Column

if TYPE_CHECKING:
    import pandas as pd

LEVEL = 0.05
NOT_BY_NODE = "the nodes were not tested; repeat the call with by_node=True"
_MOST_PRINTED = 10
_MOST_DRAWN = 40
_FEWEST_DRAWN = 10
_ON_THE_SCALE = {
    Scale.PER_NODE: "copies",
    Scale.DENSITY: "copies over the sets of nodes that hold it",
    Scale.NORMALIZED: "normalised density, by the whole network's edge density",
}


def draws_nodes(were_tested: bool, nodes: bool | None, motif: Any) -> bool:
    """Whether a `plot` with these arguments is of the nodes. By default it is, if they were tested."""
    if not were_tested and (nodes or motif is not None):
        raise ValueError(NOT_BY_NODE)
    if nodes is False and motif is not None:
        raise ValueError("motif= chooses among the figures of nodes; leave out nodes=False")
    return were_tested and nodes is not False


def frame_of_kept_nodes(kept: NodeValues) -> "pd.DataFrame":
    """The copies at each node of one network of a study, as `copies_by_node` gives them."""
    import pandas as pd

    columns: dict[str, Any] = {}
    labels = kept.nodes.labels
    if (n_rows := kept.nodes.n_rows) is not None:
        columns["side"] = ["row"] * n_rows + ["column"] * (len(labels) - n_rows)
    for (name, target), copies in zip(kept.targets.items(), kept.copies, strict=True):
        if not isinstance(target, Ratio):
            motif = target.motif if isinstance(target, Orbit) else target
            are_whole = not marks_of(motif).weighting and copies.max() < WHOLE_FLOATS
            columns[name] = copies.astype(np.int64) if are_whole else copies
    return pd.DataFrame(columns, label_index(labels), copy=True)


def false_discovery_pvalues(pvalues: Array) -> Array:
    """Benjamini and Hochberg's adjustment, over those that are not NaN."""
    adjusted = np.full(pvalues.shape, np.nan)
    if (is_tested := ~np.isnan(pvalues)).any():
        adjusted[is_tested] = benjamini_hochberg(pvalues[is_tested])
    return adjusted


class NodeTable:
    """Rows of tests at nodes. Each is of one *family*, which is a place among all the targets by all the nodes.

    `columns` are the arrays of the frame after `node` and `motif`. They hold `pvalue` and `adjusted_pvalue`, which are
    NaN in a row without a test. Of two rows with equal p-values, that of the greater `strength` is shown first.
    The `warnings` concern every row.
    """

    def __init__(
        self,
        nodes: Nodes,
        targets: Mapping[str, NodeTarget],
        families: Array,
        columns: Mapping[str, Array],
        strengths: Array,
        warnings: Sequence[str] = (),
    ) -> None:
        self._warnings = list(map(str, warnings))
        self._nodes = nodes
        self._targets = targets
        self._target_of_row, self._node_of_row = np.divmod(families, len(nodes.labels))
        self.columns = {**columns, "fdr_pvalue": false_discovery_pvalues(columns["pvalue"])}
        self._strengths = strengths

    def _naming(self, spelled: Callable[[Any], Any]) -> dict[str, Array]:
        labels = np.fromiter(map(spelled, self._nodes.labels), object, len(self._nodes.labels))
        naming = {"node": labels[self._node_of_row]}
        if self._nodes.n_rows is not None:
            naming["side"] = np.where(self._node_of_row < self._nodes.n_rows, "row", "column")
        return naming | {"motif": np.array(list(map(spelled, self._targets)), object)[self._target_of_row]}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame(self._naming(encodable) | self.columns, copy=True)
        frame["warnings"] = encodable(" ".join(self._warnings))
        has_one_type = len(set(map(type, self._nodes.labels))) == 1  # pandas would make 1 and 2.5 floats
        return frame.infer_objects() if has_one_type else frame

    def records(self) -> list[dict[str, Any]]:
        """The rows, as values that JSON can hold."""
        columns = {}
        for name, column in (self._naming(as_json) | self.columns).items():
            columns[name] = list(map(finite, column.tolist())) if column.dtype.kind == "f" else column.tolist()
        rows = zip(*columns.values(), strict=True)
        return [dict(zip(columns, row, strict=True), warnings=list(self._warnings)) for row in rows]

    def name_of(self, row: int) -> str:
        """The row's node, for a table or a figure."""
        node = int(self._node_of_row[row])
        n_rows = self._nodes.n_rows
        side = "" if n_rows is None else " (row)" if node < n_rows else " (column)"
        return printable(self._nodes.labels[node]) + side

    def _strongest_first(self) -> Array:
        """The rows that have a test."""
        order = np.lexsort((-self._strengths, self.columns["pvalue"], self.columns["adjusted_pvalue"]))
        return order[~np.isnan(self.columns["pvalue"][order])]

    def _n_nodes_where(self, is_found: Array) -> int:
        return np.unique(self._node_of_row[is_found]).size

    def standing_out(self, own_columns: Callable[[Array], Sequence[Column]]) -> tuple[str, Sequence[Column]] | None:
        """The table of the nodes that stand out most, each in its strongest row, with some columns of the caller's."""
        rows = self._strongest_first()
        rows = rows[self.columns["adjusted_pvalue"][rows] <= LEVEL]
        rows = rows[np.sort(np.unique(self._node_of_row[rows], return_index=True)[1])][:_MOST_PRINTED]
        if not rows.size:
            return None
        names = list(self._targets)
        return "The nodes that stand out", [
            Column("node", list(map(self.name_of, rows))),
            Column("motif", [printable(names[target]) for target in self._target_of_row[rows]]),
            *own_columns(rows),
            Column("adjusted p", list(map(pvalue_text, self.columns["adjusted_pvalue"][rows]))),
            Column("FDR p", list(map(pvalue_text, self.columns["fdr_pvalue"][rows]))),
        ]

    def remarks(self, scale: Scale, adjusted_for: str) -> list[str]:
        n_nodes = len(self._nodes.labels)
        n_found = self._n_nodes_where(self.columns["adjusted_pvalue"] <= LEVEL)
        n_discovered = self._n_nodes_where(self.columns["fdr_pvalue"] <= LEVEL)
        shown = f" The strongest {_MOST_PRINTED} are shown." if n_found > _MOST_PRINTED else ""
        remarks = [
            f"Of {plural(n_nodes, 'node')}, {n_found:,} {'stands' if n_found == 1 else 'stand'} out at an adjusted p "
            f"of {LEVEL}, which allows for all {adjusted_for}, and {n_discovered:,} at a false discovery rate (FDR) of "
            f"{LEVEL:.0%}.{shown}"
        ]
        if not all(isinstance(target, Ratio) for target in self._targets.values()):
            remarks.append(f"A node's value for a motif is its {_ON_THE_SCALE[scale]}.")
        if TRANSITIVITY.name in self._targets:
            remarks.append("A node's transitivity is its local clustering coefficient.")
        if any(isinstance(target, Ratio) for target in self._targets.values()):
            remarks.append("A node's ratio is 0 where it has nothing to divide by.")
        if n_untested := n_nodes - self._n_nodes_where(~np.isnan(self.columns["pvalue"])):
            remarks.append(f"{plural(n_untested, 'node has', 'nodes have')} no test, as the counts there never vary.")
        return remarks

    def for_a_figure(self, motif: Any) -> tuple[Array, str, str]:
        """The rows to draw, which are of one target; its name; and a line that says which rows those are.

        By default the target is that at which most nodes stand out.
        """
        rows = self._strongest_first()
        if not rows.size:
            raise ValueError("no node's count varies, so there is nothing to draw; give nodes=False")
        is_found = self.columns["adjusted_pvalue"] <= LEVEL
        n_found = np.bincount(self._target_of_row[is_found], minlength=len(self._targets))
        ties_for_most = n_found[self._target_of_row[rows]] == n_found.max()
        place = int(self._target_of_row[rows[ties_for_most][0]]) if motif is None else self._place_of(motif)
        name = list(self._targets)[place]
        rows = rows[self._target_of_row[rows] == place][: min(max(n_found[place], _FEWEST_DRAWN), _MOST_DRAWN)]
        if not rows.size:
            raise ValueError(f"no node's count of {name} varies, so there is nothing to draw; choose another motif")
        which = f"{n_found[place]:,} of {plural(len(self._nodes.labels), 'node')} stand out"
        shows_all = rows.size in (n_found[place], len(self._nodes.labels))
        which += "" if shows_all else f", and the strongest {rows.size} are shown"
        if name == TRANSITIVITY.name:
            return rows, "local clustering", which
        return rows, name if isinstance(self._targets[name], Ratio) else f"the node's copies of {name}", which

    def _place_of(self, motif: Any) -> int:
        names = list(self._targets)
        for spelling in (motif, f"orbit {motif}"):
            if isinstance(spelling, str) and spelling in names:
                return names.index(spelling)
        target = find(motif, [target for target in self._targets.values() if not isinstance(target, Orbit)])
        if target is None:
            raise ValueError(f"{quoted(motif)} was not tested at the nodes; choose from {', '.join(names)}")
        return names.index(target.name)
