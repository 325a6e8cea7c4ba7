"""Files and foreign objects -> Network.

Each input is parsed into `Arcs`, its links as they stand, which `building.policy.build` turns into a `Network`. A
`Reading` goes along the whole way, with the checked options and the notes and warnings so far.

- `options`, `reading`: the options as given and as checked, and `Arcs`.
- `files`: the bytes of a path, a stream or an archive. `one_shot` keeps options that can be read only once.
- `formats/`: a module for each file format, and the registry that recognises them.
- `tables/`: text, sheets and frames, which may be edge lists or matrices.
- `objects`: sorts objects in memory, for `frames`, `graph_objects` and `geometric` among others.
- `layered`: a mapping with a network for each type of edge.
- `fields/`: the choice among the edges' columns or attributes.
- `nodes/`: tables and attributes of nodes.
- `cells/`: what one cell means.
- `building/`: the policy on weights, directions, loops, repeats and missing ties.
- `in_part`, `sampling/`: a network seen in part, and a sample of the edges that is taken while reading.
- `many/`, `stacks`, `cuts`: collections of networks, arrays of matrices, and one input at several thresholds.
"""

import contextlib
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import IO, Any

from netmoments import _checks, diagnostics
from netmoments._advice import advice_in
from netmoments._types import Seed
from netmoments.execution.runner import Runner
from netmoments.network import Network, storage_of
from netmoments.readers import in_part, layered, objects
from netmoments.readers.building.policy import NO_DIRECTIONS
from netmoments.readers.options import FILE_OPTIONS, OPTION_NAMES, ReadOptions
from netmoments.readers.reading import Reading, is_file
from netmoments.readers.tables import node_tables

__all__ = ["as_network", "read_network"]


def read_network(
    source: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    directed: bool = False,
    two_mode: bool | None = None,
    n_nodes: int | tuple[int, int] | None = None,
    threshold: float | None = None,
    density: float | None = None,
    symmetrize: str = "either",
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
    nodes: Any = None,
    missing: str | None = None,
    na_values: Any = None,
    weighted: bool | str = False,
    signed: bool | str = False,
    signs: Mapping[Any, Any] | None = None,
    where: Mapping[Any, Any] | None = None,
    repeats: str | None = None,
    node_types: Any = None,
    edge_types: bool | str = False,
    undirected_types: Any = None,
    silent_nodes: Any = None,
    tested_pairs: Any = None,
    edges_seen: float | None = None,
    sample_edges: float | str | None = None,
    sample_memory: int | str | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Network:
    """Read a network from a path, an open file, or `"-"` for standard input.

    Whatever is dropped, merged or guessed is listed in the result's `notes`. What is truly
    ambiguous raises a ValueError that names the option which settles it.

    Parameters
    ----------
    format
        `edgelist`, `matrix`, `adjlist`, `mtx`, `npy`, `npz`, `mat`, `graphml`, `gml`, `gexf`,
        `pajek`, `metis`, `sif`, `dl`, `json`, `dimacs` or `parquet`.
        By default it is detected, as are gz, bz2, xz, zip and xlsx.
    directed
        Keep the directions: from source to target, or from row to column.
    two_mode
        Read rows and columns, or the two ends of a list, as separate sets of nodes. By default
        there is one set, and signs of two give a warning, which False turns off.
    n_nodes
        The true number of nodes, where isolated ones are missing from the file. For a two-mode
        network it is the pair (rows, columns).
    threshold
        A weight above this is an edge. Without it any positive weight is, and signed weights or
        a weighted matrix with no zeros are refused.
    density
        Keep this share of all pairs, those of the greatest positive weight. Pairs that tie at the cut
        are all kept or all dropped, whichever comes nearer.
    symmetrize
        Join two nodes that are linked in `either` direction, or only when it is `mutual`.
    header, columns
        Whether a table's first row names its columns; and an edge list's source, target and
        optionally weight columns, by name or by position from 0.
    delimiter, encoding
        For text. A delimiter of `" "` means any run of blanks.
    member
        The file in a zip, the sheet in a workbook, the variable in a `.mat` or `.npz` file, or the
        network or relation in a file that holds several.
    nodes
        The labels of all nodes, or a frame or a file that lists them. Those in no edge are isolated nodes.
        A table's further columns are attributes, which `node_types` and a test's `groups` can name.
    missing, na_values
        A missing tie is refused, unless `missing` is `drop`, which leaves out a few nodes so that every
        tie is known; `unknown`, which keeps every node and estimates from the pairs that were observed; or
        `absent`, which reads it as no edge. `na_values` lists codes for one, such as 9.
    weighted
        Keep the weights, negative ones too. Give the name of their column or attribute, or True to take the
        one that is named `weight`, or else the only one that holds amounts. The two directions of a pair add
        up if directions are dropped, unless the input is symmetric.
    signed
        Keep the sign of each edge. Give the name of a column or attribute, or True to take the one that is named
        `sign`, or else the only one that holds signs, or else the weight. A pair with several gets the sign of
        their sum, and no edge if that is 0. A threshold applies to the sizes.
    signs
        What the input's own codes or words mean, as in `{1: "+", 2: "-"}`. It implies `signed`.
    where
        Keep only the rows that have these values, as in `{"type": "chemical"}` or `{"year": [2019, 2020]}`.
    repeats
        How the rows of one pair combine before any cut: `sum`, `max` or `mean`. By default they add up if
        weights or signs are kept, and are otherwise cut one by one.
    node_types
        Each node's type: the name of a node attribute or of a column of `nodes`, a mapping or Series by label,
        a sequence in the order of the nodes, or a file that holds either of those.
    edge_types
        Keep each edge's type, of which a pair may have several. Give the name of a column or an attribute, or True
        to take the only one that holds types, or the relations of a Pajek or DL file.
    undirected_types
        In a directed network, the type or the list of types that have no direction, such as gap junctions.
    silent_nodes
        The labels of the nodes that reported none of their ties, or a file that lists them. It implies
        `missing="unknown"`.
    tested_pairs
        The only pairs that were observed: a list, a matrix, a graph or a file; or True for the input's own rows, where
        a 0 marks a tested pair without an edge. It implies `missing="unknown"`.
    edges_seen
        The chance with which each edge, or each arc, was recorded. Estimates are corrected for the others.
    sample_edges
        Keep each pair with this chance while reading, and correct the estimates. Only the sample and the nodes are
        held, so an edge list may be of any size, and may be a folder or a pattern of CSV or Parquet parts.
        `"auto"` takes the greatest chance that fits `sample_memory`.
    sample_memory
        About how much memory reading and analysing an `"auto"` sample may take: bytes, or text such as `"1GB"`,
        which is the default.
    rng, workers, executor, progress
        For `sample_edges`: the seed of the sample, and where the parts are read. The sample depends on the seed alone.

    Returns
    -------
    Network
        The graph, with `notes` on how it was read and any `warnings`.

    Raises
    ------
    ValueError
        If the file cannot be opened or parsed, or could be read in two ways. The message names the option
        that settles it.

    See Also
    --------
    as_network : The same for an object in memory.

    Notes
    -----
    :doc:`/reading` lists the formats, and what becomes of weights, directions, loops and repeats.

    Examples
    --------
    >>> import io
    >>> read_network(io.StringIO("from,to\\nAsh,Elm\\nElm,Oak\\nOak,Oak\\n"))
    Network of 3 nodes and 2 edges
    note: edge list: 'from' → 'to'
    note: 1 self-loop dropped
    """
    options = ReadOptions.among(locals())
    return _from_file(source, _seeded(options, rng, executor), Runner(workers, executor, progress))


def as_network(
    graph: Any,
    *,
    format: str | None = None,
    directed: bool = False,
    two_mode: bool | None = None,
    n_nodes: int | tuple[int, int] | None = None,
    threshold: float | None = None,
    density: float | None = None,
    symmetrize: str = "either",
    columns: Sequence[str | int] | None = None,
    nodes: Any = None,
    missing: str | None = None,
    na_values: Any = None,
    weighted: bool | str = False,
    signed: bool | str = False,
    signs: Mapping[Any, Any] | None = None,
    where: Mapping[Any, Any] | None = None,
    repeats: str | None = None,
    node_types: Any = None,
    edge_types: bool | str = False,
    undirected_types: Any = None,
    silent_nodes: Any = None,
    tested_pairs: Any = None,
    edges_seen: float | None = None,
    sample_edges: float | str | None = None,
    sample_memory: int | str | None = None,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Network:
    """Convert a matrix, a frame, a collection of edges or a graph object. The input is never changed.

    Parameters
    ----------
    graph
        A matrix (numpy, scipy.sparse, nested lists); a frame (pandas, polars, pyarrow); a list of
        pairs, a dict of lists or a 2 x m `edge_index`; a graph of networkx, igraph, NetworKit,
        rustworkx or PyTorch Geometric; or a path. With `sample_edges`, it may be a dask frame.
    format
        `edgelist` or `matrix`, where the shape does not tell.
    directed, two_mode, n_nodes, nodes, threshold, density, symmetrize, columns, missing, na_values
        As for `read_network`.
    weighted, signed, signs, where, repeats, node_types, undirected_types
        As for `read_network`.
    silent_nodes, tested_pairs, edges_seen, sample_edges, sample_memory, rng, workers, executor, progress
        As for `read_network`.
    edge_types
        As for `read_network`. With True, `graph` may also be a dict that has a matrix, a graph or a file for each type.

    Returns
    -------
    Network
        The graph, with `notes` on how it was read and any `warnings`.

    Raises
    ------
    ValueError
        If the input could be read in two ways, or has missing values. The message names the option that
        settles it.
    TypeError
        If the object is of no kind that holds a network.

    See Also
    --------
    read_network : The same for a file, with more options.

    Examples
    --------
    >>> as_network([[0, 2, 0], [2, 0, 1], [0, 1, 0]])
    Network of 3 nodes and 2 edges
    note: weights are ignored: any weight above 0 is an edge
    """
    options = _seeded(ReadOptions.among(locals()), rng, executor)
    if is_file(graph):
        with pointing_to("read_network", FILE_OPTIONS):
            return _from_file(graph, options, Runner(workers, executor, progress))
    if options.sample_edges is None or not _is_a_dask_frame(graph):
        return _from_object(graph, options)
    from netmoments.readers.sampling import reader

    reading = reading_of(options)
    sample = reader.from_dask(graph, reading, Runner(workers, executor, progress), executor)
    return in_part.as_it_was_seen(sample, reading, is_sampled=True)


def _seeded(options: ReadOptions, rng: Seed, executor: Any) -> ReadOptions:
    if options.sample_edges is not None:
        return in_part.with_seed(options, _checks.seed(rng))
    if rng is not None or executor is not None:
        raise ValueError("in reading, rng= and executor= are for a sample of the edges; give sample_edges= too")
    return options


def _is_a_dask_frame(graph: Any) -> bool:
    return hasattr(graph, "to_delayed") and hasattr(graph, "columns")


def reading_of(options: ReadOptions) -> Reading:
    """A fresh reading, once the tables and lists that the options name have been read."""
    options = node_tables.read_once(options)
    return Reading.of(in_part.with_lists_read(options, _as_it_stands))


def _as_it_stands(source: Any, reading: Reading) -> Network:
    """The network of a file or an object, before anything is said of how much of it was seen."""
    if not is_file(source):
        return objects.convert(source, reading)
    from netmoments.readers import files
    from netmoments.readers.formats import registry

    name, data = files.load(source)
    with files.naming(name):
        return registry.parse(name, data, reading)


def _from_file(source: Any, options: ReadOptions, runner: Runner | None = None) -> Network:
    reading = reading_of(options)
    if reading.sample_edges is not None:
        from netmoments.readers.sampling import reader

        return in_part.as_it_was_seen(reader.read(source, reading, runner or Runner(1)), reading, is_sampled=True)
    return in_part.as_it_was_seen(_as_it_stands(source, reading), reading)


def _from_object(graph: Any, options: ReadOptions) -> Network:
    if options.edge_types and layered.fits(graph, options):
        options = node_tables.read_once(options)
        return layered.read(graph, options, lambda source, own: network_of(source, options=own))
    if _is_a_dask_frame(graph):
        raise TypeError("a dask frame is read a part at a time; give sample_edges=, which may be 1, or its compute()")
    reading = reading_of(options)
    return in_part.as_it_was_seen(objects.convert(graph, reading), reading)


def network_of(graph: Any, *, needs: Mapping[str, Any] | None = None, options: ReadOptions | None = None) -> Network:
    """The network of any input to an analysis.

    `needs` are the options that the motifs call for, although the user has not given them. An analysis that takes no
    reading `options` passes None, and errors then say where to give one.
    """
    given = {} if options is None else options.given()
    if options is not None and not (given or needs or is_file(graph)):  # as for most networks of a collection
        return graph if isinstance(graph, Network) else objects.convert(graph, Reading.by_default())
    if not is_file(graph):
        given = {name: value for name, value in given.items() if name not in FILE_OPTIONS}
    if isinstance(graph, Network) and not given:
        return graph
    chosen = with_needs(given, needs or {})
    function, read = ("read_network", _from_file) if is_file(graph) else ("as_network", _from_object)
    with pointing_to(function, OPTION_NAMES if options is None else ()):
        network = read(graph, chosen)
    # Directed motifs had the input read as directed, but it looks like undirected data that are stored both ways.
    if "directed" not in given and diagnostics.has_kind(storage_of(network).warnings, diagnostics.ALL_MUTUAL):
        raise ValueError(f"{NO_DIRECTIONS}; if all its arcs really are mutual, pass as_network(..., directed=True)")
    return network


def with_needs(given: Mapping[str, Any], needs: Mapping[str, Any]) -> ReadOptions:
    """The user's options and the motifs' needs, less any for the edges' values if the user has chosen those.

    That choice stands, and motifs that do not fit it are later refused with their cause.
    """
    has_chosen = "weighted" in given or "signed" in given or "signs" in given
    has_chosen |= "edge_types" in given
    of_values = "weighted", "signed", "edge_types"
    needed = {name: value for name, value in needs.items() if not (has_chosen and name in of_values)}
    return ReadOptions(**{**needed, **given})


@contextlib.contextmanager
def pointing_to(function: str, options: Collection[str]) -> Iterator[None]:
    """If an error recommends one of these options, add that this function takes it."""
    try:
        yield
    except ValueError as error:
        if not any(advice.option in options and not advice.is_bare for advice in advice_in(str(error))):
            raise
        raise ValueError(f"{error}. Give that option to netmoments.{function}, and pass its result here") from error
