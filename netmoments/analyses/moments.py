"""Motif densities, normalised densities and transitivity of one network, with intervals."""

from typing import Any

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.analyses.densities import Densities
from netmoments.analyses.measuring import Method, prepare, results_of
from netmoments.analyses.plain import plain_report
from netmoments.analyses.results import MomentResult, Report
from netmoments.counting.exact.copies import Graph
from netmoments.counting.plan import Budget
from netmoments.execution.runner import Runner
from netmoments.inference.population import Population
from netmoments.motifs import RECIPROCITY, TRANSITIVITY, Request, is_single
from netmoments.motifs.ratios import BALANCE, DIRECTED_TRANSITIVITY


@shared_parameters
def estimate(
    graph: Any,
    motif: Any,
    *,
    induced: bool = False,
    intensity: bool = False,
    normalize: bool | str = False,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    n_resamples: int = 999,
    smoothing: float = 0.0,
    population_size: int | tuple[int, int] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> MomentResult:
    """Estimate a motif's density: its mean number of copies on a set of as many nodes.

    By default copies are not induced, so a triangle holds three V-shapes. The interval is about the
    population that the nodes were drawn from. With no copies, or no variation, the result is a
    Poisson-type bound with a warning.

    Parameters
    ----------
    {graph}
    motif
        A name, a list of edges or a small graph: anything that `Motif` takes.
    {induced}
    {intensity}
    {normalize}
    {motif_budget}
    {motif_method}
    {smoothing}
    {population}
    {rng}
    {running}

    Returns
    -------
    MomentResult
        The count and the density, with its interval, p-values and warnings.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, the motif is unknown or larger than the network, or the
        count would take hopelessly long.

    See Also
    --------
    analyze : Several motifs in shared passes.
    significance : Whether a motif is more common than chance.
    compare : The difference between two networks.

    Notes
    -----
    For a motif of r nodes in a network of n, the density is :math:`\\text{copies} / \\binom{n}{r}`. Its
    variance is the jackknife's over the nodes, less the noise of the edges that the jackknife counts more
    than once. :doc:`/methods` has the formulas.

    References
    ----------
    Shao, Xia and Zhang, "U-Statistic Reduction", Journal of the American Statistical Association. Zhang and
    Xia (2022), "Edgeworth expansions for network moments".

    Examples
    --------
    >>> import networkx as nx
    >>> result = estimate(nx.les_miserables_graph(), "triangle")
    >>> result.count, round(result.estimate, 4)
    (467, 0.0064)
    """
    options: dict[str, Any] = {"induced": induced, "normalize": normalize, "method": method, "smoothing": smoothing}
    options |= {"alpha": alpha, "n_tuples": n_tuples, "design": design, "n_resamples": n_resamples, "rng": rng}
    options |= {"intensity": intensity, "population_size": population_size}
    motifs = [motif] if is_single(motif) else [] if motif is None else motif
    if isinstance(motifs, str) or len(set(Request(motifs := list(motifs)).items or ())) > 1:
        raise ValueError("estimate takes one motif; use analyze for several")
    return next(iter(analyze(graph, motifs, workers=workers, executor=executor, progress=progress, **options).values()))


@shared_parameters
def analyze(
    graph: Any,
    motifs: Any = None,
    *,
    induced: bool = False,
    intensity: bool = False,
    by_type: bool = False,
    normalize: bool | str = False,
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: Any = None,
    method: str = "auto",
    n_resamples: int = 999,
    smoothing: float = 0.0,
    population_size: int | tuple[int, int] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Report:
    """Estimate the densities of several motifs in shared passes, as `estimate` does for one.

    Parameters
    ----------
    {graph}
    motifs
        A list of motifs, which may hold `"transitivity"` and the sets `"3-node"` to `"6-node"` and
        `"all"` (up to four nodes). The default is the edge, V-shape,
        triangle, three-star and out-triangle; `normalize=True` leaves out the edge, which would be 1.
        For a directed `Network` it is the set `"triads"`, and for a two-mode one the edge, both
        wedges, the four-path and the butterfly. A directed motif makes any input be read as directed.
    {induced}
    {values}
    {normalize}
    {motif_budget}
    {motif_method}
    {smoothing}
    {population}
    {rng}
    {running}

    Returns
    -------
    Report
        A mapping from each motif's name to its `MomentResult`, which prints as a table.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, a motif is unknown or larger than the network, the list
        mixes kinds of motif, or a count would take hopelessly long.

    See Also
    --------
    estimate : One motif.
    analyze_many : The same for many networks.
    count_orbits : The counts at each node.

    Notes
    -----
    Each interval holds by itself. `Report.confidence_intervals` gives ones that hold together.

    References
    ----------
    Shao, Xia and Zhang, "U-Statistic Reduction", Journal of the American Statistical Association.

    Examples
    --------
    >>> import networkx as nx
    >>> report = analyze(nx.karate_club_graph())
    >>> [result.count for result in report.values()]
    [78, 528, 45, 1764, 924]
    """
    chosen, seed = Method.checked(method, smoothing, n_resamples), _checks.seed(rng)
    request = Request(motifs, induced=induced, normalize=normalize, intensity=intensity, by_type=by_type)
    network, targets = prepare(graph, request)
    if population_size is not None and chosen.name != "auto":
        raise ValueError(f"method {method!r} is for an endless population; with population_size, leave out method")
    budget, runner = Budget(design, alpha, n_tuples), Runner(workers, executor, progress)
    views = Graph(network, runner)
    if population_size is None and (plain := plain_report(views, targets, request.scale, budget, chosen)):
        return plain
    counts = Densities(
        network,
        targets,
        request.scale,
        budget,
        seed,
        runner,
        in_sets=request.in_sets(targets),
        intensity=request.intensity,
        population=None if population_size is None else Population.checked(population_size, network),
        graph=views,
    )
    return Report({result.motif: result for result in results_of(counts.statistics(), counts, chosen, seed)})


@shared_parameters
def transitivity(
    graph: Any,
    *,
    intensity: bool = False,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> MomentResult:
    """Three times the triangles over the V-shapes: the chance that two neighbours of a node are linked.

    Without V-shapes it is 0, as in networkx, with an interval from 0 to 1. Directions are dropped. In a
    weighted network each triangle and each V-shape counts as the square of the geometric mean of its weights,
    so the result still lies between 0 and 1, and does not depend on their unit.

    Parameters
    ----------
    {graph}
    intensity : bool
        Count each as the geometric mean itself.
    {motif_method}
    {population}
    {rng}
    {running}

    Returns
    -------
    MomentResult
        The share, with its interval and warnings. Its `count` is that of the copies above the line.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, or the network has too few nodes, or negative weights.

    See Also
    --------
    directed_transitivity : The same for paths of two arcs.
    estimate : The density of triangles.

    Notes
    -----
    With T triangles and V V-shapes it is :math:`3T/V`. It is the global clustering coefficient, and not the
    mean of the local ones.

    References
    ----------
    Newman, Strogatz and Watts (2001), "Random graphs with arbitrary degree distributions and their
    applications".

    Examples
    --------
    >>> import networkx as nx
    >>> round(transitivity(nx.karate_club_graph()).estimate, 4)
    0.2557
    """
    options = dict[str, Any](population_size=population_size, workers=workers, executor=executor, progress=progress)
    return estimate(
        graph, TRANSITIVITY, intensity=intensity, method=method, n_resamples=n_resamples, rng=rng, **options
    )


@shared_parameters
def reciprocity(
    graph: Any,
    *,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> MomentResult:
    """The share of a directed network's arcs that are returned: twice the mutual pairs over the arcs.

    The input is read as directed. Without arcs it is 0, with an interval from 0 to 1.

    Parameters
    ----------
    {graph}
    {motif_method}
    {population}
    {rng}
    {running}

    Returns
    -------
    MomentResult
        The share, with its interval and warnings. Its `count` is that of the copies above the line.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, or the network has too few nodes or no directions.

    See Also
    --------
    directed_transitivity : The share of two-step paths that are closed.
    analyze : The triad census.

    Notes
    -----
    With M mutual pairs and A arcs it is :math:`2M/A`.

    References
    ----------
    Wasserman and Faust (1994), "Social Network Analysis".

    Examples
    --------
    >>> import networkx as nx
    >>> reciprocity(nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 3)])).estimate
    0.5
    """
    options = dict[str, Any](population_size=population_size, workers=workers, executor=executor, progress=progress)
    return estimate(graph, RECIPROCITY, method=method, n_resamples=n_resamples, rng=rng, **options)


@shared_parameters
def directed_transitivity(
    graph: Any,
    *,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> MomentResult:
    """The share of the paths of two arcs, from a to b to c, that an arc from a to c closes.

    The input is read as directed. Without such paths it is 0, with an interval from 0 to 1.

    Parameters
    ----------
    {graph}
    {motif_method}
    {population}
    {rng}
    {running}

    Returns
    -------
    MomentResult
        The share, with its interval and warnings. Its `count` is that of the copies above the line.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, or the network has too few nodes or no directions.

    See Also
    --------
    transitivity : The same without directions.
    reciprocity : The share of arcs that are returned.

    Notes
    -----
    It is the feed-forward loops over the chains, neither of them induced.

    References
    ----------
    Wasserman and Faust (1994), "Social Network Analysis".

    Examples
    --------
    >>> import networkx as nx
    >>> round(directed_transitivity(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3)])).estimate, 3)
    0.333
    """
    options = dict[str, Any](population_size=population_size, workers=workers, executor=executor, progress=progress)
    return estimate(graph, DIRECTED_TRANSITIVITY, method=method, n_resamples=n_resamples, rng=rng, **options)


@shared_parameters
def balance(
    graph: Any,
    *,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> MomentResult:
    """The share of the triangles that are balanced, which is to have an even number of negative edges.

    The input is read as signed, and directions are dropped. Without triangles it is 0, with an interval from 0 to 1.

    Parameters
    ----------
    {graph}
    {motif_method}
    {population}
    {rng}
    {running}

    Returns
    -------
    MomentResult
        The share, with its interval and warnings. Its `count` is that of the copies above the line.

    Raises
    ------
    ValueError
        If the input cannot be read without a guess, or the network has too few nodes or no signs.

    See Also
    --------
    analyze : The four signed triangles, as `"signed-triangles"`.
    significance : Whether there is more balance than shuffled signs give.

    Notes
    -----
    It is the triangles `+++` and `+--` over all the triangles.

    References
    ----------
    Cartwright and Harary (1956), "Structural balance: a generalization of Heider's theory".

    Examples
    --------
    >>> balance([[0, 1, -1, -1], [1, 0, -1, 1], [-1, -1, 0, 1], [-1, 1, 1, 0]]).estimate
    0.5
    """
    options = dict[str, Any](population_size=population_size, workers=workers, executor=executor, progress=progress)
    return estimate(graph, BALANCE, method=method, n_resamples=n_resamples, rng=rng, **options)
