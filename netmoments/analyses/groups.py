"""The difference between two groups of networks, such as patients and controls."""

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._random import child_seed
from netmoments._text import plural, printable, quoted
from netmoments._types import Array, Seed
from netmoments.analyses import many
from netmoments.analyses.comparison import names_of
from netmoments.analyses.many import Job, Reports
from netmoments.analyses.measuring import Method, check_one_kind
from netmoments.analyses.tables import Table, as_json, frame_of, percent, quantity_of
from netmoments.counting.plan import Budget
from netmoments.execution.runner import Runner
from netmoments.inference import monte_carlo
from netmoments.inference.differences.permutation import Student, permuted_statistics, student_law
from netmoments.motifs import Request, Target
from netmoments.readers.many import members
from netmoments.ustat.laws import normal_quantile
from netmoments.ustat.result import ConfidenceInterval, wrapped

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FEWEST_RESAMPLES, _LEVEL = 19, 0.05


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GroupResult:
    """One motif's difference between two groups of networks.

    Attributes
    ----------
    motif, normalized, induced
        The motif's name, and which density was taken.
    first, second
        The mean of that density in each group.
    estimate, standard_error
        The first mean less the second, and its standard error.
    pvalue, adjusted_pvalue
        The two-sided permutation p-value, and that adjusted for all the motifs by each permutation's
        largest statistic.
    warnings
        Reasons for care.
    """

    motif: str
    first: float
    second: float
    estimate: float
    standard_error: float
    pvalue: float
    adjusted_pvalue: float
    normalized: bool
    induced: bool
    warnings: tuple[str, ...]
    _target: Target
    _law: Student
    _values: tuple[Array, Array]

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """Welch's interval for the difference of the means, or Student's for matched pairs."""
        z = normal_quantile((1 - _checks.level(confidence_level)) / 2)
        return ConfidenceInterval(float(self._law.limit(z)), float(self._law.limit(-z)))

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """The fields and the interval, as values that JSON can hold."""
        fields = {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.name[0] != "_"}
        interval = self.confidence_interval(confidence_level)._asdict() | {"confidence_level": float(confidence_level)}
        return fields | interval | {"warnings": list(self.warnings)}

    def _cells(self, level: float) -> list[str]:
        low, high = self.confidence_interval(level)
        means = [f"{value:.4g}" for value in (self.first, self.second, self.estimate)]
        return [*means, f"[{low:.4g}, {high:.4g}]", f"{self.pvalue:.2g}", f"{self.adjusted_pvalue:.2g}"]

    def __repr__(self) -> str:
        *_, difference, interval, p, adjusted = self._cells(0.95)
        head = f"difference in mean {self.motif}: {difference}, 95% interval {interval}; p {p}, adjusted {adjusted}"
        return "\n".join([printable(head), *(wrapped(f"warning: {warning}") for warning in self.warnings)])


class GroupComparison(Table[GroupResult]):
    """A read-only mapping from motif name to `GroupResult`, made by `compare_groups`."""

    def __init__(
        self, _results: Mapping[str, GroupResult], _groups: tuple[Reports, Reports], _settings: dict[str, Any]
    ) -> None:
        super().__init__(_results)
        self._groups, self._settings = _groups, _settings

    @property
    def groups(self) -> tuple[Reports, Reports]:
        """The results of the single networks in each group."""
        return self._groups

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """What `netmoments compare-groups --json` prints. The intervals are not adjusted."""
        groups = [
            {"networks": list(map(as_json, own)), "skipped": list(map(as_json, own.errors))} for own in self._groups
        ]
        differences = [result.to_dict(confidence_level=confidence_level) for result in self.values()]
        return {"groups": groups, **self._settings, "differences": differences}

    def to_frame(self, *, confidence_level: float = 0.95) -> "pd.DataFrame":
        """A row for each motif."""
        return frame_of(self.to_dict(confidence_level=confidence_level)["differences"])

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw every network as a point, each motif on its own scale, and return the axes."""
        from netmoments.plotting.comparisons import plot_groups

        values, pvalues = [r._values for r in self.values()], [r.adjusted_pvalue for r in self.values()]
        caption = f"{self._quantity()} of each network, and the groups' means"
        return plot_groups(
            values, pvalues, self._pictures(), self._settings["names"], self._settings["paired"], caption, ax
        )

    def _quantity(self) -> str:
        return quantity_of([[result.to_dict() for result in self.values()]])

    def _title(self) -> str:
        sizes = (plural(own.size, "network") for own in next(iter(self.values()))._values)
        first, second = (f"{name} ({size})" for name, size in zip(self._settings["names"], sizes, strict=True))
        return printable(f"Mean {self._quantity()}: {first} minus {second}")

    def _rows(self, level: float) -> list[list[str]]:
        head = [
            "motif",
            *map(printable, self._settings["names"]),
            "difference",
            f"{percent(level)} interval",
            "p",
            "adjusted p",
        ]
        return [head, *([name, *result._cells(level)] for name, result in self.items())]

    def _remarks(self) -> list[str]:
        how = "flips of the matched pairs" if self._settings["paired"] else "permutations of the networks"
        return [f"The p-values come from {self._settings['n_resamples']:,} {how}, seed {self._settings['seed']}."]

    def _notes(self) -> list[str]:
        named = zip(self._settings["names"], self._groups, strict=True)
        return [f"{printable(name)}, {note}" for name, own in named for note in own._notes()]


@shared_parameters
def compare_groups(
    first: Any,
    second: Any,
    motifs: Any = None,
    *,
    paired: bool = False,
    names: tuple[str, str] | None = None,
    induced: bool = False,
    normalize: bool = True,
    directed: bool = False,
    two_mode: bool | None = None,
    threshold: float | None = None,
    density: float | None = None,
    on_error: str = "raise",
    n_resamples: int = 9999,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> GroupComparison:
    """Compare the mean motif densities of two groups of networks.

    The networks are the units. The spread between them already holds each one's own error, so
    nothing is assumed about how a network's nodes or edges arose. Welch's statistic is permuted, so
    the groups may differ in size and in spread.

    Parameters
    ----------
    first, second
        Each group, as `analyze_many` takes it.
    motifs
        As for `compare`.
    paired
        Each network has a partner in the other group: under the same key if both are dicts, and
        otherwise at the same position. A pair is left out if either is skipped.
    names
        What tables and the figure call the groups.
    {induced}
    {normalize}
    {many}
    n_resamples
        The number of permutations. Where there are no more than that, all are used.
    {rng}
    {running}

    Examples
    --------
    >>> import graphons
    >>> patients, controls = (
    ...     [graphons.named(name).sample(60, rng=k) for k in range(10)] for name in ("block-model", "constant")
    ... )
    >>> compare_groups(patients, controls, "triangle", rng=0)["triangle"].pvalue < 0.001
    True
    """
    reading = {"directed": directed, "two_mode": two_mode, "threshold": threshold, "density": density}
    job = Job(
        Request(motifs, induced=induced, normalize=normalize),
        reading,
        bool(normalize),
        Budget(),
        Method(),
        _checks.seed(rng),
        True,
    )
    return run(job, (first, second), paired, names, on_error, n_resamples, Runner(workers, executor, progress))


def run(
    job: Job, groups: tuple[Any, Any], paired: bool, names: Any, on_error: str, n_resamples: int, runner: Runner
) -> GroupComparison:
    n_resamples, labels = _checks.integer(n_resamples, "n_resamples", _FEWEST_RESAMPLES), names_of(names, None, None)
    if any(isinstance(group, Reports) for group in groups):
        raise TypeError("compare_groups takes the networks themselves, and gives their reports as its `groups`")
    sources = members(groups[0]), members(groups[1])
    partners = _partners(*sources, all(isinstance(group, Mapping) for group in groups)) if paired else []
    first, second = (many.run(job._replace(seed=child_seed(job.seed, k)), sources[k], on_error, runner) for k in (0, 1))
    whole = [(a, b) for a, b in partners if a in first and b in second]
    reports = (
        [[first[a] for a, _ in whole], [second[b] for _, b in whole]]
        if paired
        else [[*first.values()], [*second.values()]]
    )
    if min(map(len, reports)) < 2:
        raise ValueError("each group needs at least two networks; for one against one, use compare")
    check_one_kind([own[0]._outline.kind for own in reports])
    motifs = [motif for motif in reports[0][0] if motif in reports[1][0]]
    values = [np.array([[report[motif].estimate for motif in motifs] for report in own]) for own in reports]
    statistics = np.abs(permuted_statistics(values[0], values[1], paired, n_resamples, job.seed))
    raw, adjusted = monte_carlo.pvalues(statistics, "greater"), monte_carlo.adjusted_by_maximum(statistics, "greater")
    shared = _warnings(first, second, statistics)
    results = {}
    for k, motif in enumerate(motifs):
        own, law = reports[0][0][motif], student_law(values[0][:, k], values[1][:, k], paired)
        results[motif] = GroupResult(
            motif=motif,
            first=float(values[0][:, k].mean()),
            second=float(values[1][:, k].mean()),
            estimate=law.estimate,
            standard_error=law.standard_error,
            pvalue=float(raw[k]),
            adjusted_pvalue=float(adjusted[k]),
            normalized=own.normalized,
            induced=own.induced,
            warnings=(
                *shared,
                *["Nothing varies between the networks, so the interval has no width."] * (not law.standard_error),
            ),
            _target=own._target,
            _law=law,
            _values=(values[0][:, k], values[1][:, k]),
        )
    settings = {"names": list(labels), "paired": bool(paired), "n_resamples": len(statistics) - 1, "seed": job.seed}
    return GroupComparison(results, (first, second), settings)


def _partners(first: dict[Any, Any], second: dict[Any, Any], by_name: bool) -> list[tuple[Any, Any]]:
    if by_name and (alone := [name for name in first | second if (name in first) != (name in second)]):
        raise ValueError(
            f"{quoted(alone[0])} is in only one group; give both the same keys, or give lists in one order"
        )
    if len(first) != len(second):
        raise ValueError(f"matched groups must be equally large, but have {len(first)} and {len(second)} networks")
    return list(zip(first, first if by_name else second, strict=True))


def _warnings(first: Reports, second: Reports, statistics: Array) -> list[str]:
    of_input = (text for group in (first, second) for report in group.values() for text in report._outline.warnings)
    few = [f"With so few networks no p-value can be below {_LEVEL}."] * (2 / len(statistics) > _LEVEL)
    return [
        *first._skipped(),
        *second._skipped(),
        *(f"In some networks: {text}" for text in dict.fromkeys(of_input)),
        *few,
    ]
