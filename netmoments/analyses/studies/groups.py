"""The difference between two groups of networks, such as patients and controls."""

import dataclasses
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from netmoments._docs import shared_parameters
from netmoments._random import child_seed
from netmoments._text import plural, quoted
from netmoments._types import Seed
from netmoments.analyses.comparison import names_of
from netmoments.analyses.studies.counting import AUTO, Group, StudyOptions, motifs_in_common, targets_at_nodes
from netmoments.analyses.studies.subject_numbers import warnings_about_a_series, warnings_about_partners
from netmoments.contrasts.effects import StudyDesign, Unit, effects_of
from netmoments.edge_type_lists import EdgeTypeList
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.measure.collection import MeasuredNetworks
from netmoments.results.groups import GroupComparison, TwoGroups
from netmoments.results.many import Reports
from netmoments.ustat.engine.observations import are_shuffled

_TOO_FEW = "each group needs at least two networks; for one against one, use compare"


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
    by_node: bool = False,
    orbits: Any = None,
    normalize: bool | str = AUTO,
    directed: bool = False,
    two_mode: bool | None = None,
    weighted: bool | str = False,
    signed: bool | str = False,
    signs: Mapping[Any, Any] | None = None,
    where: Mapping[Any, Any] | None = None,
    repeats: str | None = None,
    nodes: Any = None,
    node_types: Any = None,
    edge_types: bool | str = False,
    undirected_types: Any = None,
    silent_nodes: Any = None,
    tested_pairs: Any = None,
    edges_seen: float | None = None,
    sample_edges: float | str | None = None,
    sample_memory: int | str | None = None,
    threshold: float | Sequence[float] | None = None,
    density: float | Sequence[float] | None = None,
    missing: str | None = None,
    na_values: Any = None,
    member: str | tuple[str, str] | None = None,
    format: str | None = None,
    n_nodes: int | tuple[int, int] | None = None,
    symmetrize: str = "either",
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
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
    the groups may differ in size and in spread. The interval holds the differences that this test
    does not reject.

    A ratio of densities is biased in a small or sparse network, and a mean over many keeps that bias.
    So unless all the networks have the same numbers of nodes and edges, each one's value is corrected
    first. Normalised induced motifs are compared at the density of the sparsest network.

    Parameters
    ----------
    first, second
        Each group, as `analyze_many` takes it; or its results for both, so that nothing is counted twice.
    motifs
        As for `compare`.
    paired
        Each network has a partner in the other group: under the same key if both are dicts, and
        otherwise at the same position. A pair is left out if either is skipped.
    names
        What tables and the figure call the groups.
    {induced}
    {values}
    {by_node}
    normalize : bool, "per-node" or "auto"
        As for `analyze`. `auto` is True for networks, and keeps the scale of results from `analyze_many`.
    {many}
    member
        The variable to read in each file, as for `read_network`, or a pair with one for each group.
    n_resamples
        The number of permutations. Where there are no more than that, all are used.
    {rng}
    {running}

    Returns
    -------
    GroupComparison
        By motif, the first mean less the second, with its interval and p-values.

    Raises
    ------
    ValueError
        If a group has fewer than two networks, a paired network has no partner, or a network cannot be
        read.

    See Also
    --------
    regress : Covariates, and more than two groups.
    compare : One network against another.

    Notes
    -----
    The statistic is :math:`(m_1 - m_2) / \\sqrt{s_1^2/k_1 + s_2^2/k_2}`, for groups of k networks with
    means m and variances s².

    References
    ----------
    Janssen (1997), "Studentized permutation tests for non-i.i.d. hypotheses and the generalized
    Behrens-Fisher problem". Westfall and Young (1993), "Resampling-based multiple testing".

    Examples
    --------
    >>> import graphons
    >>> patients, controls = (
    ...     [graphons.named(name).sample(60, rng=k) for k in range(10)] for name in ("block-model", "constant")
    ... )
    >>> compare_groups(patients, controls, "triangle", rng=0)["triangle"]
    difference in mean triangle: 0.4681, 95% interval [0.3922, 0.5445]; p 0.0003, adjusted 0.0003
    warning: This ratio has a bias that depends on size and sparsity, in which these networks
      differ. The correction for it is rough, so distrust an estimated difference of less than 0.11.
    """
    options = StudyOptions.among(locals())
    labels = names_of(names, None, None)
    if isinstance(first, Reports) != isinstance(second, Reports):
        raise TypeError("only one group is a result of analyze_many; give two such results, or the networks of both")
    if paired and are_shuffled([getattr(group, "index", None) for group in (first, second) if hasattr(group, "iloc")]):
        second = second.reindex(first.index)  # two Series are matched by name, as dicts are
    members = _members_of_groups(member)
    groups = Group(first, _of_one_group(options, 0, members)), Group(second, _of_one_group(options, 1, members))
    are_matched_by_name = all(group.has_own_names for group in groups)
    partners = _partners(groups[0].names, _like_the_first(*groups), are_matched_by_name) if paired else None
    all_types = EdgeTypeList.of(network for group in groups for network in group.multiplex_networks())
    measured = groups[0].measured(all_types), groups[1].measured(all_types)
    units, design = _independent(*measured) if partners is None else _matched(*measured, partners)
    warnings = []
    if paired and not are_matched_by_name:
        spelled = [list(map(str, group.names)) if group.has_own_names else group.names for group in groups]
        warnings += warnings_about_partners(spelled[0], spelled[1])
        warnings += _warnings_about_series(*groups)
    if members[0] == members[1] and not any(group.is_counted or group.has_own_names for group in groups):
        warnings += _about_shared_files(groups[0].names, groups[1].names)
    tested = motifs_in_common(options.job.options.request, measured, groups[0].is_counted)
    at_nodes = targets_at_nodes(options, measured[0].first, groups[0].is_counted)
    effects = effects_of(
        units, tested, design, options.n_resamples, options.job.seed, warnings, at_nodes=at_nodes, runner=options.runner
    )
    return GroupComparison(effects, TwoGroups(measured, labels, design.effect == 1, bool(paired), options.job.seed))


def _members_of_groups(member: Any) -> tuple[Any, Any]:
    if not isinstance(member, tuple | list):
        return member, member
    if len(member) != 2:
        raise ValueError(f"member is one name, or a pair with one for each group, not {member!r}")
    return member[0], member[1]


def _of_one_group(options: StudyOptions, number: int, members: tuple[Any, Any]) -> StudyOptions:
    job = options.job
    reading = dataclasses.replace(job.reading, member=members[number])
    return options._replace(job=job._replace(seed=child_seed(job.seed, number), reading=reading))


def _like_the_first(first: Group, second: Group) -> list[Hashable]:
    """The second group's names. Two Series that were counted already are put in one order by their indexes."""
    if first.index is None or second.index is None or not _is_a_reordering(first.index, second.index):
        return second.names
    name_of = dict(zip(second.index, second.names, strict=True))
    return [name_of[key] for key in first.index]


def _is_a_reordering(ours: Sequence[Hashable], theirs: Sequence[Hashable]) -> bool:
    return list(ours) != list(theirs) and set(ours) == set(theirs) and len(ours) == len(theirs) == len(set(ours))


def _warnings_about_series(first: Group, second: Group) -> list[str]:
    """A Series goes by position unless its partner is a Series with the same index, in any order."""
    if first.index is not None and second.index is not None and _is_a_reordering(first.index, second.index):
        return []
    ours, theirs = (group.names if group.has_own_names else group.index for group in (first, second))
    return warnings_about_a_series(first.index, theirs) or warnings_about_a_series(second.index, ours)


def _partners(first: list[Hashable], second: list[Hashable], by_name: bool) -> list[tuple[Hashable, Hashable]]:
    unmatched = set(first) ^ set(second)
    if by_name and unmatched:
        alone = next(name for name in first + second if name in unmatched)
        raise ValueError(f"{quoted(alone)} is in only one group; give both the same keys, or give lists in one order")
    if len(first) != len(second):
        raise ValueError(f"matched groups must be equally large, but have {len(first)} and {len(second)} networks")
    return list(zip(first, first if by_name else second, strict=True))


def _independent(first: MeasuredNetworks, second: MeasuredNetworks) -> tuple[list[Unit], StudyDesign]:
    """The model has a constant, and a factor whose level is 1 in the first group."""
    sizes = len(first.names), len(second.names)
    if min(sizes) < 2:
        raise ValueError(_TOO_FEW)
    units = [Unit(group, name) for group in (first, second) for name in group.names]
    in_first = np.repeat([1, 0], sizes)
    constant = np.ones((len(units), 1))
    return units, StudyDesign(LinearModel(in_first, True, constant), in_first)


def _matched(
    first: MeasuredNetworks, second: MeasuredNetworks, partners: Sequence[tuple[Hashable, Hashable]]
) -> tuple[list[Unit], StudyDesign]:
    """Each pair is a subject, whose own mean takes the place of the constant."""
    units = []
    for first_name, second_name in partners:
        if first_name not in first.errors and second_name not in second.errors:
            units += [Unit(first, first_name), Unit(second, second_name)]
    n_pairs = len(units) // 2
    if n_pairs < 2:
        raise ValueError(_TOO_FEW)
    in_first = np.tile([1, 0], n_pairs)
    no_covariates = np.zeros((len(units), 0))
    first_rows = np.arange(0, len(units), 2)
    return units, StudyDesign(LinearModel(in_first, True, no_covariates, first_rows), in_first)


def _about_shared_files(first: list[Hashable], second: list[Hashable]) -> list[str]:
    """A name such as `0[3]` is that of a matrix in a stack in memory, and no file's."""
    shared = [name for name in first if isinstance(name, str) and name in second and not name.split("[")[0].isdecimal()]
    if not shared:
        return []
    return [
        f"{plural(len(shared), 'file is', 'files are')} in both groups, such as {quoted(min(shared))}, so the groups "
        "are not independent and the test does not hold."
    ]
