"""Descriptions of the parameters and results that many functions share, written once, as scipy does with `doccer`."""

import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_SHARED = {
    "rng": """
        rng : int, numpy Generator or SeedSequence, optional
            The seed. One seed gives one result, on any number of workers.
    """,
    "running": """
        workers : int, optional
            How many cores to use; all of them by default.
        executor : dask Client or concurrent.futures.Executor, optional
            Where to run the heavy passes.
        progress : bool, optional
            Whether to show a progress bar. By default long work on a terminal does.
    """,
    "smoothing": """
        smoothing : float
            The constant of the paper's artificial smoother, for which it uses 0.008.
    """,
    "ustat_budget": """
        alpha, n_tuples : float or int, optional
            The budget: `n**alpha` tuples, or `n_tuples` of them.
        design : str or array, optional
            Which tuples to use; see `make_design`. With a budget it is `random`.
    """,
    "ustat_method": """
        method : str
            `auto`; the paper's `edgeworth` or `degenerate`; or `normal`.
    """,
    "ustat_outcomes": """
        Returns
        -------
        Result
            The estimate, with its interval, p-values and warnings.

        Raises
        ------
        ValueError
            If the data are too few or hold missing values, or the design does not fit the budget.
    """,
    "nan_policy": """
        nan_policy : str
            `raise` refuses missing values, `omit` leaves out the observations that hold one, and
            `propagate` hands them to the kernel.
    """,
    "graph": """
        graph
            A matrix, a data frame, a graph object or a path: anything that `as_network` takes.
    """,
    "graphs": """
        graphs
            What `read_networks` returns, or anything that it takes without options: an iterable or a dict of graphs,
            a stack, a folder, a pattern, or a collection in the TU format.
    """,
    "induced": """
        induced : bool
            Count only the copies whose nodes have no further edges among them, as igraph and ORCA do.
    """,
    "by_node": """
        by_node : bool
            Test each node's copies too, with p-values that allow for all the nodes. Transitivity at a node is its
            local clustering coefficient, and the edge is its degree. See :doc:`/nodes`.
        orbits : optional
            With `by_node`, test these columns of `count_orbits`, or one of them, in the place of `motifs`.
    """,
    "values": """
        intensity : bool
            In a weighted network, count a copy as the geometric mean of its weights, and not as their product.
        by_type : bool
            In a network with types of node or of edge, give each motif a row for each combination of types.
    """,
    "intensity": """
        intensity : bool
            In a weighted network, count a copy as the geometric mean of its weights, and not as their product.
    """,
    "many": """
        directed, two_mode, weighted, signed, signs, where, repeats, nodes, node_types, missing, na_values
            How to read each network, as for `as_network`.
        edge_types, undirected_types
            The types of its edges, as for `as_network`.
        silent_nodes, tested_pairs, edges_seen, sample_edges, sample_memory
            For networks seen in part, as for `read_network`. Each network has its own sample, drawn from `rng`.
        format, n_nodes, symmetrize, header, columns, delimiter, encoding
            As for `read_network`. Those that concern files do not apply to objects in memory.
        threshold, density
            As for `as_network`.
            `threshold` or `density` may be a list, at each value of which every network is cut.
        on_error : str
            `raise` stops at the first network that cannot be read or analysed, and names it. `skip`
            goes on without it, and lists it in the result.
    """,
    "normalize": """
        normalize : bool or "per-node"
            True divides by the edge density to the power of the motif's edges, so that networks of
            different sparsity can be compared. `per-node` gives the copies over the number of nodes,
            for networks whose nodes keep their degree as they grow. Whether a motif is
            over-represented is another question, which `significance` answers.
    """,
    "motif_budget": """
        alpha, n_tuples : float or int, optional
            Sample `n**alpha` or `n_tuples` sets of nodes, uniformly unless `design` says otherwise.
        design : str or array, optional
            `complete` counts exactly. `connected` samples connected sets of nodes, by default until
            that adds at most 2% to the variance. `ustat.make_design` lists the uniform designs. With no
            design and no budget, the count is exact where that is affordable, and connected otherwise.
    """,
    "population": """
        population_size : int, a pair for the rows and the columns, or "all", optional
            The number of nodes of a whole network, of which these are a simple random sample. The interval is
            then for that network's own value, and needs no model. `all` says that every node was seen, as where only
            the edges were sampled.
    """,
    "motif_method": """
        method : str
            `auto`; `bootstrap`, which resamples the nodes; or the paper's `edgeworth`, `sparse` or
            `normal` as printed.
        n_resamples : int
            The number of resamples for the bootstrap.
    """,
}


def shared_parameters(function: Function) -> Function:
    """Replace each line such as `{rng}` in the docstring by the shared description."""

    def description(found: re.Match[str]) -> str:
        return textwrap.indent(textwrap.dedent(_SHARED[found[2]]).strip(), found[1])

    function.__doc__ = re.sub(r"(?m)^( *)\{(\w+)\}$", description, function.__doc__ or "")
    return function
