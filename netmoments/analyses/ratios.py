"""Shares of one motif's copies in another's, such as transitivity. Each passes its arguments on to `estimate`."""

from typing import Any

from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.analyses.moments import estimate
from netmoments.motifs import RECIPROCITY, TRANSITIVITY
from netmoments.motifs.ratios import BALANCE, DIRECTED_TRANSITIVITY
from netmoments.results.moments import MomentResult


@shared_parameters
def transitivity(
    graph: Any,
    *,
    intensity: bool = False,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | str | None = None,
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
    return estimate(motif=TRANSITIVITY, **locals())


@shared_parameters
def reciprocity(
    graph: Any,
    *,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | str | None = None,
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
    return estimate(motif=RECIPROCITY, **locals())


@shared_parameters
def directed_transitivity(
    graph: Any,
    *,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | str | None = None,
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
    return estimate(motif=DIRECTED_TRANSITIVITY, **locals())


@shared_parameters
def balance(
    graph: Any,
    *,
    method: str = "auto",
    n_resamples: int = 999,
    population_size: int | tuple[int, int] | str | None = None,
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
    return estimate(motif=BALANCE, **locals())
