"""The densities of motifs in one network, with their intervals."""

from typing import Any

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.execution.runner import Runner
from netmoments.measure.measure import measure
from netmoments.measure.options import MotifOptions
from netmoments.measure.preparation import prepare
from netmoments.motifs import Request, is_single
from netmoments.results.moments import MomentResult
from netmoments.results.report import Report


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
    population_size: int | tuple[int, int] | str | None = None,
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
    arguments = dict(locals())
    report = analyze(arguments.pop("graph"), _as_a_list_of_one(arguments.pop("motif")), **arguments)
    return next(iter(report.values()))


def _as_a_list_of_one(motif: Any) -> list[Any]:
    """A list that holds one motif, even twice, stands for it. An empty one is left for `Request` to refuse."""
    if is_single(motif):
        return [motif]
    if motif is None:
        return []
    if not isinstance(motif, str):
        motifs = list(motif)
        if len(set(Request(motifs).items or ())) == 1:
            return motifs
    raise ValueError("estimate takes one motif; use analyze for several")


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
    population_size: int | tuple[int, int] | str | None = None,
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
    options = MotifOptions.among(locals())
    seed = _checks.seed(rng)
    runner = Runner(workers, executor, progress)
    network, targets = prepare(graph, options.request)
    return Report(measure(network, options.task_for(targets), seed, runner))
