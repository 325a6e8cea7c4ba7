"""Whether a motif is more or less common than in the networks of a null model."""

import functools
from collections.abc import Generator, Sequence
from typing import Any, NamedTuple

import numpy as np

import graphons
from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._random import stream
from netmoments._types import Array, Seed
from netmoments.analyses.measuring import prepare
from netmoments.analyses.significance_results import Significance, SignificanceResult
from netmoments.counting.plan import Budget, Counter
from netmoments.execution.runner import Runner
from netmoments.inference import monte_carlo
from netmoments.motifs import Motif, Ratio, Request, Target
from netmoments.network import Network, outline_of
from netmoments.nulls.base import Null
from netmoments.nulls.degrees import SameDegrees, memory_of
from netmoments.nulls.groups import group_numbers
from netmoments.nulls.independent import FromGraphon, SameEdges
from netmoments.ustat.result import ALTERNATIVES

_FEWEST_RESAMPLES = 19  # with fewer, no one-sided test could reject at 5%
_POOR_MEMORY = 0.05


class _Replicate(NamedTuple):
    number: int
    values: list[float]
    sampled: list[bool]
    overlaps: tuple[float, float] | None = None


@shared_parameters
def significance(
    graph: Any,
    motifs: Any = None,
    *,
    induced: bool = False,
    null: Any = "degrees",
    groups: Any = None,
    rho: float = 1.0,
    alternative: str = "two-sided",
    n_resamples: int = 999,
    swaps_per_edge: float | None = None,
    design: str | None = None,
    n_tuples: int | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Significance:
    """Test whether motifs are over- or under-represented, against random networks that resemble this one.

    This is about the observed network, and not about a population. The observed count is ranked
    among those of `n_resamples` random networks, with ties counted against it, so the p-value is
    exact and never 0. A count that the null fixes has a z of 0, a p-value of 1 and a warning.

    Parameters
    ----------
    {graph}
    motifs
        As for `analyze`. The default leaves out the edge, and the triads that are not connected.
    {induced}
    null
        `degrees` keeps each node's degree; if directed, its out, in and mutual degrees. `edges` keeps
        only the number of edges. A model from `graphons` gives networks of the same size.
    groups
        Keep the number of edges between each two groups too. Give a dict or a Series by node, a list
        in the order of the nodes, or the name of a node attribute of a networkx or igraph graph.
    rho
        The factor on a model from `graphons`.
    alternative
        `two-sided`, `greater` for over-representation, or `less`.
    n_resamples
        The number of random networks.
    swaps_per_edge
        The swaps tried for each edge of each random network. By default it is 3.5 to 50, more where
        the degrees make more of them fail.
    design, n_tuples
        As for `estimate`. By default each network is counted by the quickest route.
    {rng}
    {running}

    References
    ----------
    Milo and others (2004), "Superfamilies of evolved and designed networks". Besag and Clifford
    (1989), "Generalized Monte Carlo significance tests".

    Examples
    --------
    >>> import networkx as nx
    >>> triangles = significance(nx.les_miserables_graph(), "triangle", rng=0)["triangle"]
    >>> triangles.observed, round(triangles.ratio, 1), triangles.pvalue
    (467, 2.4, 0.002)
    """
    _checks.choice(alternative, "alternative", ALTERNATIVES)
    n_resamples, seed = _checks.integer(n_resamples, "n_resamples", _FEWEST_RESAMPLES), _checks.seed(rng)
    network, targets = prepare(graph, Request(motifs, induced=induced, normalize=motifs is None))
    runner, count = (
        Runner(workers, executor, progress),
        functools.partial(_count, targets, Budget(design, None, n_tuples), seed),
    )
    observed = count(network, -1, runner.threads())
    numbers = None if groups is None else group_numbers(groups, graph, network)
    model = _null_model(null, network, numbers, rho, swaps_per_edge, seed)
    states: Any = runner.fold(functools.partial(_step, count), model, n_resamples, list, "drawing random networks")
    replicates = [observed, *sorted(replicate for state in states for replicate in state)]
    overlaps = [replicate.overlaps for replicate in replicates if replicate.overlaps]
    is_stuck = bool(overlaps) and bool(np.min(overlaps) == 1)
    memory = memory_of(overlaps) if overlaps and not is_stuck else None
    warnings = (*network.warnings, *_about_the_chain(memory, is_stuck))
    results = _results(targets, replicates, model, alternative, warnings)
    settings = {"null": model.description, "alternative": alternative, "n_resamples": n_resamples, "seed": seed}
    return Significance(results, outline_of(network), settings | {"mixing": None if memory is None else 1 - memory})


def _null_model(null: Any, network: Network, groups: Array | None, rho: float, swaps: Any, seed: int) -> Null:
    is_model = isinstance(null, graphons.Graphon)
    if not is_model and null not in ("degrees", "edges"):
        raise ValueError(f"unknown null {null!r}; choose 'degrees', 'edges' or a model from graphons")
    if (is_model and groups is not None) or (rho != 1 and not is_model):
        raise ValueError("groups goes with the nulls 'degrees' and 'edges', and rho with a model; leave one out")
    if swaps is not None and (null != "degrees" or _checks.number(swaps, "swaps_per_edge") <= 0):
        raise ValueError("swaps_per_edge is a number above 0, for null='degrees' alone")
    if is_model:
        return FromGraphon(network, null, rho, seed)
    return SameEdges(network, groups, seed) if null == "edges" else SameDegrees(network, groups, swaps, seed)


def _step(count: Any, model: Null, state: list[_Replicate], number: int) -> Generator[None, None, None]:
    draw = yield from model.draw(number)
    state.append(count(draw.network, number, Runner(1))._replace(overlaps=draw.overlaps))


def _count(
    targets: Sequence[Target], budget: Budget, seed: int, network: Network, number: int, runner: Runner
) -> _Replicate:
    """Every network is counted by the same rule with a seed of its own, so that sampling keeps the test exact."""
    motifs = [target for target in targets if isinstance(target, Motif)]
    counter = Counter(network, runner, in_sets=motifs)
    tallies = counter.count(motifs, budget, int(stream(seed, 2, number + 1))) if motifs else {}

    def value(target: Target) -> float:
        if isinstance(target, Ratio):
            return target.factor * counter.exact(target.top).count / max(counter.exact(target.bottom).count, 1)
        return tallies[target].estimated_count

    sampled = [isinstance(target, Motif) and tallies[target].sample is not None for target in targets]
    return _Replicate(number, list(map(value, targets)), sampled)


def _about_the_chain(memory: float | None, is_stuck: bool) -> list[str]:
    if is_stuck:
        return ["No swap was possible: the degrees seem to allow only this one network, so there is nothing to test."]
    if memory is not None and memory > _POOR_MEMORY:
        return [
            f"The swaps mix poorly: the random networks still share {memory:.0%} of their start. The p-values "
            "hold, but the expected counts lie too near the observed ones; raise swaps_per_edge."
        ]
    return []


def _results(
    targets: Sequence[Target], replicates: list[_Replicate], model: Null, alternative: str, warnings: tuple[str, ...]
) -> dict[str, SignificanceResult]:
    observed = replicates[0].values
    # Whole counts are subtracted before they become floats, which could not tell huge ones apart.
    gaps = np.array([[own - seen for own, seen in zip(r.values, observed, strict=True)] for r in replicates], float)
    pooled, spreads = gaps.std(axis=0), gaps[1:].std(axis=0, ddof=1)
    spreads[np.ptp(gaps[1:], axis=0) == 0] = 0
    varies = pooled > 0
    raw, adjusted = monte_carlo.pvalues(gaps, alternative), np.ones(len(targets))
    if varies.any():  # scaled by all the networks alike, as exchangeability asks
        scores = (gaps - gaps.mean(axis=0))[:, varies] / pooled[varies]
        adjusted[varies] = monte_carlo.adjusted_by_maximum(scores, alternative) if varies.sum() > 1 else raw[varies]
    sampled, results = np.any([replicate.sampled for replicate in replicates], axis=0), {}
    for k, target in enumerate(targets):
        excess, is_fixed = -float(gaps[1:, k].mean()), isinstance(target, Motif) and model.fixes(target)
        results[target.name] = SignificanceResult(
            motif=target.name,
            induced=isinstance(target, Motif) and target.induced,
            observed=observed[k],
            expected=observed[k] - excess,
            standard_deviation=float(spreads[k]),
            z_score=excess / float(spreads[k] or pooled[k]) if varies[k] else 0.0,
            pvalue=float(raw[k]),
            adjusted_pvalue=float(max(adjusted[k], raw[k])),
            sampled=bool(sampled[k]),
            warnings=(*warnings, *_about_a_count(is_fixed, bool(varies[k]), bool(spreads[k]))),
            _target=target,
        )
    return results


def _about_a_count(is_fixed: bool, any_differs: bool, null_varies: bool) -> list[str]:
    if is_fixed:
        return ["The null fixes this count, so it has no test."]
    if not any_differs:
        return ["Every random network has the observed count, so the null may fix it; it has no test."]
    if not null_varies:
        return [
            "All the random networks have one count, so z is scaled with the observed one among them, and understates."
        ]
    return []
