"""Whether a motif is more or less common than in the networks of a null model."""

from collections.abc import Mapping, Sequence
from typing import Any

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.analyses.significance.counts import CountingRule, NodeRule, Replicate, count_draws, in_batches_if_quick
from netmoments.analyses.significance.mixing import mixing_of, warnings_about_drift
from netmoments.analyses.significance.nodes import check_room, null_nodes_of
from netmoments.analyses.significance.pilots import fitted_to_the_null
from netmoments.analyses.significance.scores import results_of
from netmoments.counting.plan import Budget, named_design
from netmoments.execution.runner import Runner
from netmoments.measure.nodes import NodeQuestion, NodeTarget
from netmoments.measure.preparation import prepare, read_for, with_used_values
from netmoments.motifs import Request, Scale, Target, motif_of
from netmoments.motifs.at_nodes import motifs_and_orbits
from netmoments.motifs.orbits import Orbit
from netmoments.network import Network, outline_of, storage_of
from netmoments.node_matching import nodes_of
from netmoments.nulls.base import Null
from netmoments.nulls.choice import NullOptions, is_a_model_of_arcs, null_model, options_among
from netmoments.nulls.given import WithoutDirections, warnings_about_totals
from netmoments.results.null_nodes import NullNodes
from netmoments.results.significance import NullTest, Significance
from netmoments.ustat.result import ALTERNATIVES

_FEWEST_RESAMPLES = 19  # with fewer, no one-sided test could reject at 5%
_CORRELATIONS = (
    "The weights look like correlations. Two nodes that correlate with a third tend to correlate too, so even noise "
    "has more triangles than these random networks, which do not allow for that."
)


class _DefaultText(str):
    """A default that can be told from the same text given by the user."""

    __slots__ = ()


_LEFT_OUT = _DefaultText("degrees")


@shared_parameters
def significance(
    graph: Any,
    motifs: Any = None,
    *,
    induced: bool = False,
    intensity: bool = False,
    by_type: bool = False,
    by_node: bool = False,
    orbits: Any = None,
    null: Any = _LEFT_OUT,
    groups: Any = None,
    allowed: Any = None,
    disallowed: str = "raise",
    positions: Any = None,
    distances: Any = None,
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
    The adjusted p-value allows for all the motifs, by each network's smallest p-value.

    Parameters
    ----------
    {graph}
    motifs
        As for `analyze`. The default leaves out the edge, and the triads that are not connected.
    {induced}
    {values}
    {by_node}
    null
        `degrees` keeps each node's degree; if directed, its out, in and mutual degrees. `edges` keeps
        only the number of edges. A model from `graphons` gives networks of the same size. `shuffle`
        keeps the edges, and deals out the weights, signs and types that the motifs use; `weights`,
        `signs`, `types` or `edge-types` deals out only those. It is the default for such motifs, and `degrees` for
        others. With them, `degrees` keeps each node's degree in each sign or type of edge, and towards each type.
        `triads` keeps the degrees and the triad census, or the triangles if undirected, and tests the
        four-node motifs by default. You may also give your own networks, all of which are used; a
        function that makes one from a numpy Generator; or a matrix with the chance of each edge.
    groups
        Keep the number of edges between each two groups too. Give a dict or a Series by node, a list
        in the order of the nodes, a file of either, or the name of a node attribute or of a column of `nodes=`.
    allowed
        Keep the degrees, and link only these pairs: a matrix of 0 and 1, a graph, a list of pairs or a file. It is
        matched with the network by its labels, or by position if it has none.
    disallowed
        An observed edge on another pair is an error, unless this is `keep`, which leaves it in every random network.
    positions, distances
        Keep the degrees, and the way in which edges thin out with distance. `positions` has each node's coordinates:
        an array in the order of the nodes, a dict, a frame or a file by node, or the names of node attributes.
        `distances` is a matrix of all the pairs.
    rho
        The factor on a model from `graphons`.
    alternative
        `two-sided`, `greater` for over-representation, or `less`.
    n_resamples
        The number of random networks. The adjusted p-values need up to 40 for each motif, and a
        warning says when there are too few.
    swaps_per_edge
        The swaps tried for each edge of each random network. By default it is 3.5 to 50, more where
        the degrees make more of them fail, and up to 300 with `allowed`, `positions` or `distances`.
    design, n_tuples
        As for `estimate`. By default each network is counted exactly, or sampled until the error is
        small beside the spread of the random networks, if that is affordable. A warning says where
        sampling blurs z.
    {rng}
    {running}

    Returns
    -------
    Significance
        By motif, the observed and the expected count, the z-score and the p-values.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, or the null does not suit the network or the other
        options.

    See Also
    --------
    random_networks : The null's networks themselves, for a statistic of your own.
    fit : Whether any model of a family explains the counts.
    analyze : How common the motifs are in the population.

    Notes
    -----
    If k of B random networks have a count as extreme, a one-sided p-value is :math:`(k + 1)/(B + 1)`. A
    two-sided one is twice the smaller.

    References
    ----------
    Milo and others (2004), "Superfamilies of evolved and designed networks". Besag and Clifford
    (1989), "Generalized Monte Carlo significance tests". Westfall and Young (1993), "Resampling-based
    multiple testing".

    Examples
    --------
    >>> import networkx as nx
    >>> triangles = significance(nx.les_miserables_graph(), "triangle", rng=0)["triangle"]
    >>> triangles.observed, round(triangles.ratio, 1), triangles.pvalue
    (467, 2.4, 0.002)
    """
    motifs, named_orbits = motifs_and_orbits(locals())
    _checks.choice(alternative, "alternative", ALTERNATIVES)
    n_resamples = _checks.resamples(n_resamples, _FEWEST_RESAMPLES)
    seed = _checks.seed(rng)
    runner = Runner(workers, executor, progress)
    budget = Budget(design, None, n_tuples)
    named_design(budget)  # a bad design is refused before the chain runs
    if by_node:
        if named_design(budget) not in (None, "complete"):
            raise ValueError("by_node=True counts every copy at every node; leave out design and n_tuples")
        budget = Budget("complete")
    if motifs is None and isinstance(null, str) and null == "triads":
        motifs = "4-node"
    # The default motifs are those of normalised densities, which leave out the edge.
    request = Request(motifs, induced=induced, normalize=motifs is None, intensity=intensity, by_type=by_type)
    as_read = read_for(graph, request)
    storage_of(as_read).seen.refuse("a null model")
    network, targets = prepare(as_read, request)
    if motifs is None:  # of a signed network's default motifs, only the signed ones are tested
        targets = [target for target in targets if motif_of(target).signs] or targets
    options, about_groups = options_among(locals(), graph, network)
    node_rule = _node_rule(network, targets, request, named_orbits, n_resamples) if by_node else None
    model = _model_of(null, as_read, network, targets, options, seed)
    n_resamples = model.n_networks or n_resamples
    rule = in_batches_if_quick(CountingRule(targets, budget, seed, by_node=node_rule), network)
    rule = fitted_to_the_null(rule, model, n_resamples, runner)
    observed = rule.apply(network, -1, runner.threads())
    draws = count_draws(rule, model, range(n_resamples), runner, "drawing random networks")
    mixing, about_the_chain = mixing_of([draw.overlaps for draw in draws])
    warnings = list(storage_of(network).warnings)
    if storage_of(network).correlations:
        warnings.append(_CORRELATIONS)
    warnings += [*about_the_chain, *model.warnings]
    if model.is_supplied:
        warnings += warnings_about_totals([replicate.total for replicate in (observed, *draws)], network.weighted)
    warnings += about_groups
    by_target = [(*warnings, *about_drift) for about_drift in warnings_about_drift(rule, model, draws, runner)]
    test = NullTest(
        outline=outline_of(network),
        null=model.description,
        remarks=model.remarks,
        alternative=alternative,
        n_resamples=n_resamples,
        seed=seed,
        intensity=request.intensity,
        mixing=mixing,
        at_nodes=node_rule and _tests_at_nodes(node_rule, [observed, *draws], alternative),
    )
    return Significance(results_of(rule, [observed, *draws], model, alternative, by_target), test)


def _node_rule(
    network: Network, targets: Sequence[Target], request: Request, orbits: Mapping[str, Orbit], n_resamples: int
) -> NodeRule:
    at_nodes: Mapping[str, NodeTarget] = {target.name: target for target in targets}
    if orbits:
        at_nodes = NodeQuestion(request, orbits, Scale.PER_NODE).targets(network)
    check_room(network, len(at_nodes), n_resamples)
    return NodeRule(at_nodes, nodes_of(network))


def _tests_at_nodes(rule: NodeRule, replicates: Sequence[Replicate], alternative: str) -> NullNodes:
    at_nodes: Any = [replicate.at_nodes for replicate in replicates]
    return null_nodes_of(at_nodes, rule.nodes, rule.targets, alternative)


def _model_of(
    null: Any, as_read: Network, network: Network, targets: Sequence[Target], options: NullOptions, seed: int
) -> Null:
    """Where directions were dropped for the motifs, a model of arcs draws with them and then drops them too."""
    if as_read.directed and not network.directed and is_a_model_of_arcs(null):
        return WithoutDirections(null_model(null, with_used_values(as_read, targets), options, seed))
    return null_model(None if null is _LEFT_OUT else null, with_used_values(network, targets), options, seed)
