"""The motif densities of many networks."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from netmoments import _checks
from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.execution.runner import Runner
from netmoments.measure.many import Job, measure_many
from netmoments.measure.options import MotifOptions
from netmoments.readers.many.collection import has_own_names, index_of_a_series
from netmoments.readers.many.members import members
from netmoments.readers.options import ReadOptions
from netmoments.readers.tables.node_tables import read_once
from netmoments.results.many import Reports


@shared_parameters
def analyze_many(
    graphs: Any,
    motifs: Any = None,
    *,
    induced: bool = False,
    intensity: bool = False,
    by_type: bool = False,
    normalize: bool | str = False,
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
    member: str | None = None,
    format: str | None = None,
    n_nodes: int | tuple[int, int] | None = None,
    symmetrize: str = "either",
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    on_error: str = "raise",
    alpha: float | None = None,
    n_tuples: int | None = None,
    design: str | None = None,
    method: str = "auto",
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Reports:
    """Estimate motif densities in many networks, in parallel, keeping the results and not the networks.

    Parameters
    ----------
    graphs
        A list of anything that `as_network` takes, a dict of them by name, or a stack: an array of shape
        (k, n, n) or (n, n, k), or a `.npy`, `.npz` or `.mat` file that holds one. A pattern such as
        `"scans/*.csv"` stands for its files.
    motifs
        As for `analyze`.
    {induced}
    {values}
    {normalize}
    {many}
    member
        The variable to read in each file, as for `read_network`.
    {motif_budget}
    {motif_method}
    {rng}
    {running}

    Returns
    -------
    Reports
        A mapping from each network's name to its `Report`. Its `pairwise` tests all the pairs.

    Raises
    ------
    ValueError
        If a network cannot be read or analysed and `on_error` is `raise`, or the networks are of different
        kinds. The message names the network.

    See Also
    --------
    analyze : One network.
    compare_groups : Whether two groups of networks differ.
    regress : Effects on many networks, with covariates.

    Examples
    --------
    >>> import networkx as nx
    >>> reports = analyze_many({"club": nx.karate_club_graph(), "novel": nx.les_miserables_graph()}, "triangle")
    >>> reports.to_frame()[["network", "motif", "count"]]
      network     motif  count
    0    club  triangle     45
    1   novel  triangle    467
    """
    arguments = locals()
    job = Job(MotifOptions.among(arguments), read_once(ReadOptions.among(arguments)), _checks.seed(rng))
    sources = members(graphs, job.reading)
    runner = Runner(workers, executor, progress)
    measured = measure_many(job, sources, on_error, runner, has_own_names=has_own_names(graphs))
    are_places = list(sources) == list(range(len(sources)))
    return Reports(dataclasses.replace(measured, index=index_of_a_series(graphs) if are_places else None))
