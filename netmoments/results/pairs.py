"""All pairs of many networks: which differ, and how far apart they are."""

from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, pvalue_text
from netmoments.contrasts.all_pairs import PairTests
from netmoments.contrasts.confounds import remarks_on_scale
from netmoments.motifs import Scale
from netmoments.results import words
from netmoments.results.records import about_weights, as_json, error_records, network_index
from netmoments.results.rendering import Column, Display
from netmoments.results.report import Report
from netmoments.results.table import Printed

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_OWN_DENSITY = "For two of the denser networks, compare uses their own lower density, and so may answer otherwise."


class Pairwise(Printed):
    """The tests of all pairs of networks, made by `Reports.pairwise`.

    The p-values are adjusted over all pairs and motifs together, by Benjamini and Hochberg's method.
    Of the differences that are called significant, the expected share of false ones is then at most
    the false discovery rate.
    """

    def __init__(self, _tests: PairTests) -> None:
        self._tests = _tests
        self._names = list(_tests.networks.by_key)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the differences that were found."""
        confounds = self._tests.confounds.items()
        about_pairs = [f"For some pairs ({', '.join(motifs)}): {warning}" for warning, motifs in confounds]
        return diagnostics.texts([*about_pairs, *self._tests.about_networks])

    @property
    def _seed(self) -> int | None:
        """That of the counts, if any of them was random."""
        networks = self._tests.networks
        moments = (moment for measurement in networks.by_key.values() for moment in measurement.moments.values())
        return networks.seed if any(moment.seed is not None for moment in moments) else None

    def distances(self, motif: Any = None, *, condensed: bool = False) -> Any:
        """The Euclidean distances between the networks' estimates, each motif in units of its typical standard error.

        The result is a square frame; or with `condensed`, the vector that `scipy.cluster.hierarchy.linkage`
        takes. Give a `motif` to use that one alone. For networks of different sizes, see `netmoments.distances`.
        """
        import pandas as pd
        from scipy.spatial.distance import pdist, squareform

        coordinates = self._tests.standardised_estimates()
        if motif is not None:
            name = Report(self._tests.networks.first)[motif].motif
            coordinates = coordinates[[self._tests.motifs.index(name)]]
        distances = pdist(coordinates.T)
        names = network_index(self._names)
        return distances if condensed else pd.DataFrame(squareform(distances), names, names)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each motif and pair. The estimate is the first network's less the second's."""
        import pandas as pd

        tests = self._tests
        names = network_index(self._names)
        first, second = tests.pairs
        n_motifs = len(tests.motifs)
        columns = {
            "first": names[np.tile(first, n_motifs)],
            "second": names[np.tile(second, n_motifs)],
            "motif": pd.Index(tests.motifs).repeat(first.size),
            "estimate": (tests.estimates[:, first] - tests.estimates[:, second]).ravel(),
            "standard_error": np.hypot(tests.errors[:, first], tests.errors[:, second]).ravel(),
            "pvalue": tests.pvalues.ravel(),
            "adjusted_pvalue": tests.adjusted_pvalues.ravel(),
            "significant": tests.adjusted_pvalues.ravel() <= tests.false_discovery_rate,
        }
        return pd.DataFrame(columns)

    def to_dict(self) -> dict[str, Any]:
        """What `netmoments analyze --pairwise --json` prints."""
        records = self.to_frame().to_dict("records")
        first = self._tests.networks.first
        return {
            "networks": list(map(as_json, self._names)),
            "false_discovery_rate": self._tests.false_discovery_rate,
            "normalized": first.scale is Scale.NORMALIZED,
            "per_node": first.scale is Scale.PER_NODE,
            "induced": first.is_induced,
            "method": first.first.setting.method,
            **about_weights(first.first),
            "seed": self._seed,
            "pairs": [row | {"first": as_json(row["first"]), "second": as_json(row["second"])} for row in records],
            "distances": self.distances().to_numpy().tolist(),
            "warnings": list(self.warnings),
            "errors": error_records(self._tests.networks),
        }

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the distances, with similar networks side by side and a dot on pairs that differ. Return the axes."""
        from netmoments.plotting.comparisons import plot_distances

        rate = self._tests.false_discovery_rate
        differs = self._tests.adjusted_pvalues.min(axis=0) <= rate
        return plot_distances(self.distances(condensed=True), differs, self._names, rate, ax)

    def _display(self, level: float) -> Display:
        tests = self._tests
        n_significant = np.count_nonzero(tests.adjusted_pvalues <= tests.false_discovery_rate, axis=1)
        columns = [
            Column("motif", words.row_names(tests.networks.first.targets)),
            Column("pairs that differ", [f"{count:,}" for count in n_significant]),
            Column("least adjusted p", list(map(pvalue_text, tests.adjusted_pvalues.min(axis=1)))),
        ]
        return Display(
            title=f"{plural(tests.pvalues.shape[1], 'pair')} of {plural(len(self._names), 'network')}",
            columns=columns,
            remarks=self._remarks(),
            warnings=tests.networks.skipped,
            row_warnings=list(map(self._warnings_of, tests.motifs)),
            is_empty=[not estimates.any() for estimates in tests.estimates],
        )

    def _warnings_of(self, motif: str) -> list[str]:
        confounds = [warning for warning, motifs in self._tests.confounds.items() if motif in motifs]
        return [*self._tests.about_networks, *(diagnostics.about("For some pairs", warning) for warning in confounds)]

    def _remarks(self) -> list[str]:
        tests = self._tests
        first = tests.networks.first
        density = tests.common_density if tests.thinned else None
        remarks = [
            f"The false discovery rate is {tests.false_discovery_rate:g}, over all pairs and motifs. The networks are "
            "taken to be independent, and so are their edges given the nodes. For two on the same nodes, use a paired "
            "compare.",
            *remarks_on_scale(first.targets, first.scale, first.outline.kind, density),
            *words.remarks_on_values(first.targets, first.first.setting.intensity),
        ]
        if self._seed is not None:
            remarks.append(f"Some counts or intervals are random; the seed {self._seed} repeats them.")
        return [*remarks, _OWN_DENSITY] if tests.thinned else remarks
