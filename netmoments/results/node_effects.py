"""The effects at nodes of `regress` and `compare_groups`, as tables and as a figure."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments import _checks
from netmoments._text import printable
from netmoments._types import Array
from netmoments.contrasts.nodes import NodeEffects
from netmoments.readers.cuts import Cuts
from netmoments.results import words
from netmoments.results.nodes import NodeTable
from netmoments.results.rendering import Column

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class NodeEffectTables:
    """`contrasts` are their names, if the frame is to have them. `groups` are sets of networks whose means it has."""

    def __init__(
        self,
        effects: NodeEffects,
        cuts: Cuts | None,
        contrasts: Sequence[str],
        groups: Mapping[str, Array],
        warnings: Sequence[str],
    ) -> None:
        self._warnings = warnings
        self._effects = effects
        self._cuts = cuts
        self._contrasts = contrasts
        self._groups = groups

    def table(self, level: float, *, parts: bool = False) -> NodeTable:
        """A row for each motif at each node, with its strongest part; or with `parts`, a row for each of those."""
        effects = self._effects
        tests = effects.tests
        _, n_cuts, n_families = effects.values.shape
        place_of = np.full(n_families, -1)  # among the tested
        place_of[effects.tested] = np.arange(effects.tested.size)
        if parts:
            families, cuts, contrasts = np.indices((n_families, n_cuts, len(self._contrasts) or 1)).reshape(3, -1)
        else:
            families = np.arange(n_families)
            contrasts, cuts = np.zeros((2, n_families), int)
            if tests is not None:
                contrasts[effects.tested], cuts[effects.tested] = tests.strongest
        is_tested = place_of[families] >= 0
        if parts:
            is_tested[is_tested] = effects.varies[cuts[is_tested], place_of[families[is_tested]]]
        at = contrasts[is_tested], cuts[is_tested], place_of[families[is_tested]]

        def column(name: str, otherwise: float) -> Array:
            values = np.full(families.size, otherwise)
            if tests is not None:
                table = getattr(tests, name)
                values[is_tested] = table[at] if table.ndim > 1 else table[at[2]]
            return values

        columns: dict[str, Array] = {}
        is_named = is_tested | parts  # a row without a test has no strongest part
        if self._contrasts:
            columns["contrast"] = np.where(is_named, np.array(self._contrasts, object)[contrasts], None)  # type: ignore[call-overload]
        if self._cuts:
            columns["cut"] = np.where(is_named, np.array(self._cuts.values, float)[cuts], np.nan)
        for name, members in self._groups.items():
            columns[name] = effects.values[members].mean(axis=0)[cuts, families]
        estimates = column("estimates", 0.0)
        errors = column("standard_errors", np.nan)
        margins = _t_quantile(_checks.level(level), column("df", np.inf)) * errors
        margins[errors == 0] = np.nan  # values that never vary within the groups say nothing of the error
        columns |= {
            "estimate": estimates,
            "standard_error": errors,
            "low": estimates - margins,
            "high": estimates + margins,
            "pvalue": column("pvalues" if parts else "family_pvalues", np.nan),
            "adjusted_pvalue": column("adjusted_pvalues", np.nan),
        }
        return NodeTable(effects.nodes, effects.targets, families, columns, column("statistics", 0.0), self._warnings)

    def printed(self, level: float) -> tuple[tuple[str, Sequence[Column]] | None, list[str]]:
        """The table of the nodes that stand out, and the remarks on it."""
        table = self.table(level)
        columns = table.columns

        def own_columns(rows: Array) -> list[Column]:
            own = []
            if len(self._contrasts) > 1:
                own.append(Column("contrast", list(map(printable, columns["contrast"][rows]))))
            if self._cuts:
                own.append(Column(self._cuts.option, [f"{cut:g}" for cut in columns["cut"][rows]]))
            intervals = [f"[{columns['low'][row]:.3g}, {columns['high'][row]:.3g}]" for row in rows]
            intervals = [
                text if columns["standard_error"][row] else "-" for row, text in zip(rows, intervals, strict=True)
            ]
            own.append(Column("estimate", [f"{value:.3g}" for value in columns["estimate"][rows]]))
            return [*own, Column(f"{words.percent(level)} interval", intervals)]

        nouns = ["nodes", "motifs"]
        if len(self._contrasts) > 1:
            nouns.append("contrasts")
        if self._cuts:
            nouns.append("cuts")
        remarks = table.remarks(self._effects.scale, f"{', '.join(nouns[:-1])} and {nouns[-1]}")
        standing_out = table.standing_out(own_columns)
        if standing_out:
            remarks.append("A node's interval is Student's, and allows for none of those choices.")
        return standing_out, remarks

    def plot(self, motif: Any, level: float, what: str, ax: "Axes | None") -> "Axes":
        """`what` is the effect in words, such as "Effect of age on"."""
        from netmoments.plotting.nodes import plot_effects_at_nodes

        table = self.table(level)
        rows, name, which = table.for_a_figure(motif)
        columns = {key: column[rows] for key, column in table.columns.items()}
        notes: list[list[str]] = [[] for _ in rows]
        for place, of_row in enumerate(notes):
            if len(self._contrasts) > 1:
                of_row.append(str(columns["contrast"][place]))
            if self._cuts:
                of_row.append(f"at {columns['cut'][place]:g}")
        quantity = f"{what} {name}, with unadjusted {words.percent(level)} intervals"
        return plot_effects_at_nodes(
            list(map(table.name_of, rows)), list(map(" ".join, notes)), columns, quantity, which, ax
        )


def _t_quantile(level: float, df: Array) -> Array:
    from scipy.special import stdtrit

    return stdtrit(np.minimum(df, 1e6), (1 + level) / 2)
