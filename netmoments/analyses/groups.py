"""The difference between two groups of networks, such as patients and controls."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._random import child_seed
from netmoments._text import quoted
from netmoments._types import Array, Seed
from netmoments.analyses import many
from netmoments.analyses.comparison import names_of
from netmoments.analyses.group_results import GroupComparison
from netmoments.analyses.group_units import Units
from netmoments.analyses.many import Job, Reports
from netmoments.analyses.measuring import Method, check_one_kind
from netmoments.counting.plan import Budget
from netmoments.execution.runner import Runner
from netmoments.inference import monte_carlo
from netmoments.inference.differences.permutation import permuted_statistics
from netmoments.motifs import Request
from netmoments.readers.many import members
from netmoments.readers.tables.node_tables import types_given
from netmoments.ustat.engine.observations import are_shuffled

_FEWEST_RESAMPLES, _LEVEL = 19, 0.05


@shared_parameters
def compare_groups(
    first: Any,
    second: Any,
    motifs: Any = None,
    *,
    paired: bool = False,
    names: tuple[str, str] | None = None,
    induced: bool = False,
    intensity: bool = False,
    by_type: bool = False,
    normalize: bool | str = True,
    directed: bool = False,
    two_mode: bool | None = None,
    weighted: bool = False,
    signed: bool = False,
    node_types: Any = None,
    threshold: float | None = None,
    density: float | None = None,
    missing: str | None = None,
    na_values: Any = None,
    member: str | tuple[str, str] | None = None,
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

    A ratio of densities is biased in a small or sparse network, and a mean over many keeps that bias.
    So unless all the networks have the same numbers of nodes and edges, each one's value is corrected
    first. Normalised induced motifs are compared at the density of the sparsest network.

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
    {values}
    {normalize}
    {many}
    member
        The variable to read in each file, as for `read_network`, or a pair with one for each group.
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
    reading: dict[str, Any] = {"directed": directed, "two_mode": two_mode, "threshold": threshold, "density": density}
    reading |= {"missing": missing, "na_values": na_values}
    reading |= {"weighted": weighted, "signed": signed, "node_types": types_given(node_types)}
    request = Request(motifs, induced=induced, normalize=normalize, intensity=intensity, by_type=by_type)
    job = Job(request, reading | {"member": member}, Budget(), Method(), _checks.seed(rng), in_groups=True)
    return run(job, (first, second), paired, names, on_error, n_resamples, Runner(workers, executor, progress))


def run(
    job: Job, groups: tuple[Any, Any], paired: bool, names: Any, on_error: str, n_resamples: int, runner: Runner
) -> GroupComparison:
    n_resamples, labels = _checks.integer(n_resamples, "n_resamples", _FEWEST_RESAMPLES), names_of(names, None, None)
    if any(isinstance(group, Reports) for group in groups):
        raise TypeError("compare_groups takes the networks themselves, and gives their reports as its `groups`")
    if paired and are_shuffled([getattr(group, "index", None) for group in groups if hasattr(group, "iloc")]):
        groups = groups[0], groups[1].reindex(groups[0].index)  # two Series are matched by name, as dicts are
    jobs = [_job_of_group(job, k) for k in (0, 1)]
    sources = members(groups[0], jobs[0].reading), members(groups[1], jobs[1].reading)
    partners = _partners(*sources, all(isinstance(group, Mapping) for group in groups)) if paired else []
    first, second = (many.run(jobs[k], sources[k], on_error, runner) for k in (0, 1))
    whole = [(a, b) for a, b in partners if a in first and b in second]
    reports = (
        [[first[a] for a, _ in whole], [second[b] for _, b in whole]]
        if paired
        else [[*first.values()], [*second.values()]]
    )
    if min(map(len, reports)) < 2:
        raise ValueError("each group needs at least two networks; for one against one, use compare")
    check_one_kind([own[0]._outline.sort for own in reports])
    units = Units(reports, job.request.scale)
    statistics = np.abs(permuted_statistics(units.values[0], units.values[1], paired, n_resamples, job.seed))
    raw, adjusted = monte_carlo.pvalues(statistics, "greater"), monte_carlo.adjusted_by_maximum(statistics, "greater")
    shared = _warnings(first, second, statistics)
    results = {name: units.result(k, paired, raw[k], adjusted[k], shared) for k, name in enumerate(units.motifs)}
    settings = {"names": list(labels), "paired": bool(paired), "n_resamples": len(statistics) - 1, "seed": job.seed}
    return GroupComparison(results, (first, second), settings, units.remarks())


def _job_of_group(job: Job, k: int) -> Job:
    member = job.reading.get("member")
    if isinstance(member, tuple | list):
        if len(member) != 2:
            raise ValueError(f"member is one name, or a pair with one for each group, not {member!r}")
        member = member[k]
    return job._replace(seed=child_seed(job.seed, k), reading=job.reading | {"member": member})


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
