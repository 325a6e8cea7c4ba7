"""The difference between two networks: independent ones, or two on the same nodes."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.analyses.matching import UNMATCHED, matched, signs_of_same_nodes
from netmoments.contrasts.two_networks import TwoNetworks
from netmoments.edge_type_lists import EdgeTypeList
from netmoments.execution.runner import Runner
from netmoments.measure.densities import thinnable
from netmoments.measure.options import MotifOptions
from netmoments.measure.preparation import check_one_kind, prepare, read_for, with_used_values
from netmoments.motifs import Request, Target, is_single
from netmoments.motifs.values import values_of
from netmoments.network import Network, kind_of, outline_of, storage_of
from netmoments.results.comparison import Comparison, ComparisonSetting, DifferenceResult


@shared_parameters
def compare(
    first: Any,
    second: Any,
    motifs: Any = None,
    *,
    paired: bool = False,
    unmatched: str = "raise",
    names: tuple[str, str] | None = None,
    induced: bool = False,
    intensity: bool = False,
    by_type: bool = False,
    normalize: bool | str = True,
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
    """An interval and a test for the difference between two networks.

    One motif, or `"transitivity"`, gives a `DifferenceResult`. A list gives a `Comparison` with
    Holm's correction; the default is V-shape, triangle, three-star, out-triangle and transitivity.
    Densities are normalised by default, so that the networks may differ in sparsity. Induced motifs
    are then compared at the sparser network's density, as if the other's edges were thinned at random.

    The networks are taken to be independent, and may differ in size. Two networks on the same nodes
    need `paired=True`; the result warns when labels or shared edges suggest that case.

    Parameters
    ----------
    first, second
        Anything that `as_network` takes.
    motifs
        One motif or a list of them.
    paired
        The networks are on the same nodes, which are matched by label, or by position without labels.
    unmatched
        What to do with a node that only one of them has: `raise` an error, `drop` it, or count it
        as `isolated` in the other.
    names
        What tables and the figure call the two. By default those of their files or graphs.
    {induced}
    {values}
    {normalize}
    {motif_budget}
    method, n_resamples
        `auto`, or `bootstrap` with so many resamples of each network.
    {rng}
    {running}

    Returns
    -------
    DifferenceResult or Comparison
        For one motif, the first value less the second, with its interval and p-value. For a list, a mapping
        of those by motif.

    Raises
    ------
    ValueError
        If the networks are of different kinds, or are paired and a node is in only one of them.

    See Also
    --------
    compare_groups : Two groups of networks.
    analyze_many : All pairs of many networks, by its result's `pairwise`.

    Notes
    -----
    For independent networks, each margin of the interval is the root of the summed squares of the two
    networks' margins in that direction. :doc:`/comparing` says how to choose the scale.

    References
    ----------
    Zou and Donner (2008), "Construction of confidence limits about effect measures". Holm (1979), "A simple
    sequentially rejective multiple test procedure".

    Examples
    --------
    >>> import graphons
    >>> first = graphons.named("block-model").sample(300, rho=0.5, rng=0)
    >>> second = graphons.named("constant").sample(200, rng=1)
    >>> difference = compare(first, second, "triangle")
    >>> [round(value, 2) for value in (difference.estimate, *difference.confidence_interval())]
    [0.47, 0.39, 0.55]
    """
    _checks.choice(method, "method", ("auto", "bootstrap"))
    options = MotifOptions.among(locals())
    if _checks.choice(unmatched, "unmatched", UNMATCHED) != "raise" and not paired:
        raise ValueError("unmatched applies to networks on the same nodes; give paired=True too")
    seed = _checks.seed(rng)
    runner = Runner(workers, executor, progress)
    networks, targets = _prepared(first, second, options.request)
    if paired:
        networks, targets = _on_the_same_nodes(networks, targets, options.request, unmatched)
    task = options.task_for(targets, thinnable(targets, options.request.scale))
    if paired:  # one seed makes both networks sample the same tuples
        differences = TwoNetworks(networks, task, [seed, seed], runner).paired()
    else:
        seeds = list(map(_checks.seed, np.random.SeedSequence(seed).spawn(2)))
        differences = TwoNetworks(networks, task, seeds, runner).independent(signs_of_same_nodes(*networks))
    common_density = min(outline_of(network).density for network in networks) if task.thinned else None
    setting = ComparisonSetting(names_of(names, first, second), bool(paired), seed, common_density)
    results = [DifferenceResult(_difference=difference, _setting=setting) for difference in differences]
    if is_single(motifs) and not by_type:
        return results[0]
    return Comparison({result.motif: result for result in results})


_Pair = tuple[Network, Network]


def _prepared(first: Any, second: Any, request: Request) -> tuple[_Pair, list[Target]]:
    """The two networks, and the targets that both have."""
    as_read = read_for(first, request), read_for(second, request)
    first, second = map(EdgeTypeList.of(as_read).given_to, as_read)
    first, first_targets = prepare(first, request, with_ratio=True)
    second, second_targets = prepare(second, request, with_ratio=True)
    check_one_kind([outline_of(first).sort, outline_of(second).sort])
    targets = [target for target in first_targets if target in second_targets]
    if not targets:
        raise ValueError("the networks have no combination of types in common; give them the same types")
    return (first, second), targets


def _on_the_same_nodes(
    networks: _Pair, targets: Sequence[Target], request: Request, unmatched: str
) -> tuple[_Pair, list[Target]]:
    """Dropping nodes may leave too few of some type, and so takes its targets away."""
    for network in networks:
        storage_of(network).seen.refuse("paired=True", "leave that out, which gives a wider interval")
    first, second = (with_used_values(network, targets) for network in networks)
    first, second = matched(first, second, unmatched)
    still_possible = request.targets(kind_of(first), values_of(first), with_ratio=True)
    return (first, second), [target for target in still_possible if target in targets]


def names_of(names: Any, first: Any, second: Any) -> tuple[str, str]:
    """The user's names for two things, or else their files' names or their own, if they differ."""
    if names is not None:
        if isinstance(names, str) or len(names) != 2:
            raise ValueError(f"names must be a pair such as ('before', 'after'), not {names!r}")
        return str(names[0]), str(names[1])
    first_name = _own_name(first)
    second_name = _own_name(second)
    if first_name and second_name and first_name != second_name:
        return first_name, second_name
    return "first", "second"


def _own_name(graph: Any) -> str | None:
    name = os.path.basename(graph) if isinstance(graph, str | os.PathLike) else getattr(graph, "name", None)
    return name if isinstance(name, str) else None
