"""The difference between two independent networks."""

import dataclasses
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.analyses.measuring import check_one_kind, prepare
from netmoments.analyses.moments import analyze
from netmoments.analyses.results import MomentResult
from netmoments.analyses.tables import Table, frame_of, percent
from netmoments.inference.interval import difference_law
from netmoments.inference.monte_carlo import holm
from netmoments.inference.regime import Regime, pooled
from netmoments.motifs import TRANSITIVITY, Request, Target, is_single
from netmoments.network import UNDIRECTED, Network, Outline, kind_of, link_density, n_links
from netmoments.ustat.laws import Adjusted
from netmoments.ustat.result import Result, figures

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ASSUMPTION = "The networks are taken to be independent, which two networks on the same nodes are not."


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DifferenceResult(Result):
    """First minus second, with the fields and methods of `ustat.Result`; `pvalue()` tests for no difference.

    `first` and `second` are the networks' own results. The regime is that of their variances
    together, and the design that of the one with the larger standard error.
    """

    motif: str
    first: MomentResult
    second: MomentResult

    @property
    def _target(self) -> Target:
        return self.first._target

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        head = {"motif": self.motif, "first": self.first.estimate, "second": self.second.estimate}
        tail = {"pvalue": self.pvalue(), "normalized": self.first.normalized}
        return head | super().to_dict(confidence_level=confidence_level) | tail

    def _remarks(self) -> list[str]:
        values = f"first {self.first.estimate:.4g}, second {self.second.estimate:.4g}; p = {self.pvalue():.2g}"
        return [values, *super()._remarks()[2:], _ASSUMPTION]


class Comparison(Table[DifferenceResult]):
    """A read-only mapping from motif name to `DifferenceResult`, made by `compare` for several motifs."""

    def adjusted_pvalues(self) -> dict[str, float]:
        """Two-sided p-values for no difference, with Holm's correction over all the motifs."""
        raw = np.array([result.pvalue() for result in self.values()])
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
        """Draw the differences and their intervals, and return the axes."""
        from netmoments.plotting.intervals import plot_intervals

        rows = self.to_dict(confidence_level=confidence_level)["differences"]
        return plot_intervals(rows, self._title(), f"difference with {percent(confidence_level)} interval", 0.0, ax)

    def _networks(self) -> tuple[Outline, Outline]:
        result = next(iter(self.values()))
        return result.first._outline, result.second._outline

    def _title(self) -> str:
        first, second = (outline.size for outline in self._networks())
        return f"First ({first}) minus second ({second})"

    def _rows(self, level: float) -> list[list[str]]:
        rows = [["motif", "first", "second", "difference", f"{percent(level)} interval", "p", "Holm p"]]
        for (name, result), adjusted in zip(self.items(), self.adjusted_pvalues().values(), strict=True):
            difference, _, interval = figures(result, level)
            parts = [f"{part.estimate:.4g}" for part in (result.first, result.second)]
            rows.append([name, *parts, difference, interval, f"{result.pvalue():.2g}", f"{adjusted:.2g}"])
        return rows

    def _remarks(self) -> list[str]:
        remarks = [_ASSUMPTION]
        if any(result.first.normalized for result in self.values()):
            remarks.append("Densities are divided by rho^s, so sparsity alone makes no difference to them.")
        if TRANSITIVITY.name in self:
            remarks.append("Transitivity is not normalised, and is lower in a sparser network.")
        return remarks + list({f"Sampled with seed {r.seed}." for r in self.values() if r.seed is not None})

    def _notes(self) -> list[str]:
        sides = zip(("first", "second"), self._networks(), strict=True)
        return [f"note ({side}): {note}" for side, network in sides for note in network.notes]


@shared_parameters
def compare(
    first: Any,
    second: Any,
    motifs: Any = None,
    *,
    induced: bool = False,
    normalize: bool = True,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: str | None = None,
    method: str = "auto",
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Any:
    """An interval and a test for the difference between two independent networks of any sizes.

    One motif, or `"transitivity"`, gives a `DifferenceResult`. A list gives a `Comparison` with
    Holm's correction; the default is V-shape, triangle, three-star, out-triangle and transitivity.
    Densities are normalised by default, so that the networks may differ in sparsity.

    Two networks on the same nodes are not independent, and this test does not apply to them. The
    result warns when labels or shared edges suggest that case.

    Parameters
    ----------
    first, second
        Anything that `as_network` takes.
    motifs
        One motif or a list of them.
    {induced}
    {normalize}
    {motif_budget}
    method, n_resamples
        `auto`, or `bootstrap` with so many resamples of each network.
    {rng}
    {running}

    Examples
    --------
    >>> import graphons
    >>> first = graphons.named("block-model").sample(300, rho=0.5, rng=0)
    >>> second = graphons.named("constant").sample(200, rng=1)
    >>> compare(first, second, "triangle").pvalue() < 0.001
    True
    """
    _checks.choice(method, "method", ("auto", "bootstrap"))
    request, seed = Request(motifs, induced=induced, normalize=normalize), _checks.seed(rng)
    networks, (targets, _) = zip(*(prepare(graph, request, with_ratio=True) for graph in (first, second)), strict=True)
    check_one_kind([kind_of(network) for network in networks])
    options: dict[str, Any] = {"normalize": normalize, "alpha": alpha, "n_tuples": n_tuples, "design": design}
    options |= {"induced": induced, "method": method, "n_resamples": n_resamples}
    options |= {"workers": workers, "executor": executor, "progress": progress}
    seeds = np.random.SeedSequence(seed).spawn(2)
    reports = [
        analyze(network, request.items or targets, rng=own, **options)
        for network, own in zip(networks, seeds, strict=True)
    ]
    overlap = _signs_of_same_nodes(*networks)
    results = {name: _subtract(reports[0][name], reports[1][name], seed, overlap) for name in reports[0]}
    return next(iter(results.values())) if is_single(motifs) else Comparison(results)


def _subtract(first: MomentResult, second: MomentResult, seed: int, overlap: list[str]) -> DifferenceResult:
    law = difference_law(first._law, second._law, (first._spread, second._spread))
    error = law.standard_error
    regime = pooled([(Regime(r.regime, r.variance_ratio, r.regime_index), r._spread) for r in (first, second)])
    main = max(first, second, key=lambda result: result.standard_error)
    sides = ("First", first), ("Second", second)
    return DifferenceResult(
        motif=first.motif,
        first=first,
        second=second,
        estimate=law.estimate,
        standard_error=error,
        n_tuples=first.n_tuples + second.n_tuples,
        design=main.design,
        seed=None if first.seed is None and second.seed is None else seed,
        method=main.method,
        regime=regime.name,
        regime_index=regime.paper_index,
        variance_ratio=regime.ratio,
        explanation=regime.explain(),
        warnings=(*overlap, *(f"{side} network: {text}" for side, result in sides for text in result.warnings)),
        _law=Adjusted(law.estimate, error, law),
        _name=f"difference in {first._name}",
    )


def _signs_of_same_nodes(first: Network, second: Network) -> list[str]:
    verdict = "If they are on the same nodes they are not independent, and this comparison is not valid."
    if first._labels is not None and second._labels is not None:
        ours, theirs = set(first.labels), set(second.labels)
        counting = all(labels in (set(range(len(labels))), set(range(1, len(labels) + 1))) for labels in (ours, theirs))
        shared = len(ours & theirs)
        if ours == theirs or (not counting and 4 * shared >= min(len(ours), len(theirs))):
            return [f"The networks share {shared:,} node labels. {verdict}"]
    elif first.shape == second.shape:
        shared = first.to_scipy().multiply(second.to_scipy()).nnz // (2 if kind_of(first) == UNDIRECTED else 1)
        by_chance = (
            first.n_edges * link_density(second) * second.n_edges / max(n_links(second), 1) / (1 + second.directed)
        )
        if shared > by_chance + (min(first.n_edges, second.n_edges) - by_chance) / 4 + 4 * math.sqrt(by_chance):
            return [f"The networks share {shared:,} edges, far more than by chance. {verdict}"]
    return []
