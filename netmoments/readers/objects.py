"""Sorts an object in memory by its kind, and reads arrays and Python's own collections."""

import sys
from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence, Set
from numbers import Number
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments.network import Network, changed, storage_of, with_remarks
from netmoments.readers import frames, geometric, graph_objects, layered, stacks
from netmoments.readers.building import labels, matrices
from netmoments.readers.building.policy import NO_DIRECTIONS, build, total_nodes
from netmoments.readers.building.sparse import from_sparse
from netmoments.readers.building.types import with_types
from netmoments.readers.cells.plain import as_array, plain, plain_values
from netmoments.readers.fields.attributes import EdgeAttributes, as_mappings, chosen_edges
from netmoments.readers.fields.selection import say_what_is_lost
from netmoments.readers.reading import Arcs, Reading
from netmoments.readers.tables.names import named_ends

_READERS = {  # by the module and the name of a class
    ("scipy.sparse", "sparray"): from_sparse,
    ("scipy.sparse", "spmatrix"): from_sparse,
    ("networkx", "Graph"): graph_objects.from_networkx,
    ("networkx.classes.reportviews", "OutEdgeView"): graph_objects.from_edge_view,
    ("networkx.classes.reportviews", "OutEdgeDataView"): graph_objects.from_edge_view,
    ("igraph", "Graph"): graph_objects.from_igraph,
    ("networkit", "Graph"): graph_objects.from_networkit,
    ("rustworkx", "PyGraph"): graph_objects.from_rustworkx,
    ("rustworkx", "PyDiGraph"): graph_objects.from_rustworkx,
}


def convert(graph: Any, reading: Reading) -> Network:
    """The network of any object. Known classes are tried first, and then what the object can do."""
    if reading.format is not None:
        _checks.choice(reading.format, "format for an object in memory", ("edgelist", "matrix"))
    if isinstance(graph, Network):
        return _from_network(graph, reading)
    for kind, read in _READERS.items():
        if _is(graph, *kind):
            return read(graph, reading)
    if (frame := as_pandas(graph)) is not None:
        return frames.from_frame(frame, reading)
    if _is(graph, "pandas", "Series") and graph.index.nlevels > 1:
        return frames.from_edge_frame(graph.to_frame("weight"), reading)
    if geometric.fits(graph):
        return geometric.read(graph, reading)
    if hasattr(graph, "__array__"):
        is_a_tensor = hasattr(graph, "detach")
        return _from_array(as_array(graph) if is_a_tensor else np.asanyarray(graph), reading)
    if isinstance(graph, Mapping):
        return _from_mapping(graph, reading)
    if _holds_rows(graph):
        return _from_rows(list(graph), reading)
    raise _unknown(graph)


def as_pandas(table: Any) -> Any:
    """A frame of pandas, pyarrow or polars as one of pandas. It is None for anything else."""
    if _is(table, "pandas", "DataFrame"):
        return table
    if _is(table, "pyarrow", "Table") or _is(table, "pyarrow", "RecordBatch"):
        return table.to_pandas()
    if _is(table, "polars", "DataFrame"):
        import pandas as pd

        return pd.DataFrame(
            {column.name: column.to_list() if column.dtype.is_nested() else column.to_numpy() for column in table}
        )
    return None


def convert_stored(content: Any, reading: Reading) -> Network:
    """Convert what a file held. Values of a wrong type are then bad input, not a bad argument."""
    if reading.format not in ("edgelist", "matrix"):
        reading.format = None
    try:
        return convert(content, reading)
    except TypeError as error:
        raise ValueError(str(error)) from error


def _unknown(graph: Any) -> TypeError:
    return TypeError(
        f"cannot make a network from this {type(graph).__name__}; give an adjacency matrix, a data frame, "
        "a list of pairs, a dict of lists of neighbours, a graph object, or a file's path"
    )


def _is(thing: Any, module: str, name: str) -> bool:
    """isinstance, without importing a library that the caller cannot have used."""
    return isinstance(thing, getattr(sys.modules.get(module), name, ()))


def _holds_rows(thing: Any) -> bool:
    """Whether it is one of Python's own kinds of collection.

    Being iterable is not enough: another library's object may yield anything, such as the names of its attributes.
    """
    return isinstance(thing, Sequence | Set | Iterator | MappingView) and not isinstance(thing, bytes)


def _is_collection(thing: Any) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes)


def _from_network(network: Network, reading: Reading) -> Network:
    """A finished network can still gain isolated nodes and types, or have its weights read as signs, but no more."""
    if reading.edge_types and network.edge_types:  # it has them already
        if not set(reading.undirected_types) <= set(storage_of(network).undirected_types) and network.directed:
            raise ValueError("a Network keeps the directions that it was read with; give the original input")
        reading.edge_types = False
    reading.refuse_fields()
    lacks_weights = reading.weighted and not network.weighted
    lacks_signs = reading.signed and not (network.signed or network.weighted)
    chooses_edges = reading.cuts_by_weight or reading.repeats is not None or reading.symmetrize != "either"
    interprets_the_input = reading.na_values or reading.signs is not None or reading.nodes is not None
    if reading.silent_nodes is not None or reading.tested_pairs is not None:
        raise ValueError("a Network's pairs are settled; give silent_nodes= or tested_pairs= with the original input")
    if lacks_weights or lacks_signs or chooses_edges or interprets_the_input:
        raise ValueError(
            "a Network has no weights or directions left to choose from; apply these options to the original input"
        )
    if reading.directed and not network.directed:
        raise ValueError(f"{NO_DIRECTIONS}; if its source has them, read that with directed=True")
    if reading.two_mode not in (None, network.two_mode) or reading.shape not in (None, network.shape):
        raise ValueError("a Network keeps the sides that it was read with; give two_mode= to the original input")
    if network.two_mode and reading.n_nodes is not None:
        raise ValueError("for a two-mode network give n_nodes=(rows, columns) with the original input")
    n_added = total_nodes(network.n_nodes, reading) - network.n_nodes
    if n_added and storage_of(network).types is not None and reading.node_types is None:
        raise ValueError("the nodes that n_nodes adds would have no type; give node_types= for all of them")
    if n_added and storage_of(network).seen.gaps is not None:
        raise ValueError("it is not known whether the pairs of further nodes were observed; give n_nodes= when reading")
    if n_added:
        indptr = np.pad(storage_of(network).indptr, (0, n_added), "edge")
        network = with_remarks(changed(network, indptr=indptr), notes=reading.notes)
    return with_types(changed(network, signed=True) if reading.signed else network, reading)


def _from_columns(columns: Mapping[Any, Any], reading: Reading) -> Network:
    import pandas as pd

    return frames.from_frame(pd.DataFrame(columns), reading)


def _from_edge_rows(rows: Any, reading: Reading) -> Network:
    import pandas as pd

    return frames.from_edge_frame(pd.DataFrame(rows), reading, named=False)


def _from_stack(stack: Any, reading: Reading) -> Network:
    """A stack of one matrix is that matrix. Any other is refused, for its matrices' shape first if that is wrong."""
    layers = stacks.layers(stack, reading)
    if len(layers) == 1:
        return convert(layers[0], reading)
    if layers and reading.format != "edgelist" and stack.dtype != object:
        matrices.check_shape(layers[0].shape, reading)
    raise ValueError(
        f"it is a stack of {len(layers):,} networks; give it to analyze_many or compare_groups, "
        "as an array or as the path of a .npy, .npz or .mat file"
    )


def _from_array(array: Any, reading: Reading) -> Network:
    """An array is a matrix, unless `format=` says that it lists edges or it looks like an edge_index."""
    if stacks.is_stack(array):
        return _from_stack(array, reading)
    if reading.two_mode and array.ndim == 2 and _could_be_triangles(array):
        reading.warn(f"The matrix is read as two-mode{matrices.triangle_hint(array.shape[1:])}.")
    if reading.two_mode and reading.format is None and _could_be_edges(array):
        raise ValueError("the array could list edges or be a matrix; give format='edgelist' or format='matrix'")
    has_two_rows = array.ndim == 2 and array.shape[0] == 2
    if has_two_rows and _is_edge_index(array, reading):
        reading.note("the two rows are read as the sources and the targets, as in an edge_index")
        return _from_edge_rows(array.T, reading)
    return _from_edge_rows(array, reading) if reading.format == "edgelist" else matrices.from_dense(array, reading)


def _is_edge_index(array: Any, reading: Reading) -> bool:
    """Whether the two rows of this array are the sources and the targets of edges."""
    if array.dtype.kind not in "iu" or reading.format == "matrix":
        return False
    if reading.format == "edgelist":
        return bool(array.shape[1] > 3)  # two rows of three could be two weighted edges
    return bool(array.shape[1] > 2 and array.max() > 1 and not _could_be_triangles(array))


def _could_be_triangles(array: Any) -> bool:
    """Whether the rows have the length and the values of flattened matrices: all fractions, or counts with zeros."""
    if not matrices.triangle_hint(array.shape[1:]):
        return False
    if array.dtype.kind == "f":
        return bool((array % 1).any() and (array.all() or array.min() < 0))
    return len(array) == 2 and bool((array == 0).all(axis=0).sum() > 1)  # as edges, these would repeat a self-loop


def _could_be_edges(array: Any) -> bool:
    """Whether it has the shape of an edge_index or an edge list, and ends that are whole and not just 0 and 1."""
    if array.ndim != 2 or not array.size or array.dtype.kind not in "iuf":
        return False
    ends = array if len(array) == 2 else array[:, :2]
    has_the_shape = len(array) == 2 or array.shape[1] in (2, 3)
    return has_the_shape and bool(np.isfinite(ends).all() and (ends % 1 == 0).all() and ends.max() > 1)


def _from_mapping(neighbours: Mapping[Any, Any], reading: Reading) -> Network:
    """Each node's neighbours, perhaps with weights or attributes; or else the columns of an edge list."""
    if hasattr(neighbours.get("edge_index"), "shape"):
        raise ValueError("it has an edge_index but no num_nodes; pass the edge_index itself, with n_nodes=")
    if layered.holds_networks(neighbours):
        raise TypeError(
            "it is a mapping of networks; give edge_types=True if they are the types of edge of one network, and "
            "otherwise give it to a function of many, such as analyze_many"
        )
    if not all(map(_is_collection, neighbours.values())):
        raise _unknown(neighbours)
    could_name_columns = reading.columns is not None or named_ends(list(neighbours))
    # A key that occurs among the values is a node, whatever its name.
    if could_name_columns and not any(name in neighbours for others in neighbours.values() for name in others):
        return _from_columns(neighbours, reading)
    edges = [
        (plain(node), plain(other), others[other] if isinstance(others, Mapping) else None)
        for node, others in neighbours.items()
        for other in others
    ]
    if edges and all(_holds_parallel_edges(payload) for *_, payload in edges):
        edges = [(node, other, own) for node, other, by_key in edges for own in dict(by_key or {}).values()]
    keys = plain_values(neighbours)
    if reading.two_mode:  # the keys are the rows, even those without a neighbour
        columns = list(dict.fromkeys(edge[1] for edge in edges))
        # A row and a column may share a label, so each node is its side and its label.
        sided = [*((False, key) for key in keys), *((True, name) for name in columns)]
        edges = [((False, row), (True, column), weight) for row, column, weight in edges]
        is_column = np.array([side for side, _ in sided], bool)
        return graph_objects.from_triples(sided, edges, reading, names=(*keys, *columns), is_column=is_column)
    nodes = list(dict.fromkeys([*keys, *(edge[1] for edge in edges)]))
    return graph_objects.from_triples(nodes, edges, reading)


def _holds_parallel_edges(payload: Any) -> bool:
    """The adjacency of a multigraph has, for each pair, the attributes of each of its edges under that edge's key."""
    return isinstance(payload, Mapping) and bool(payload) and all(isinstance(own, Mapping) for own in payload.values())


def _from_rows(rows: list[Any], reading: Reading) -> Network:
    """The rows of a matrix; or edges, each a pair of nodes and perhaps a weight or a dict that holds one."""
    if not all(map(_is_collection, rows)):
        return matrices.from_dense(np.asarray(rows), reading)
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = {name: None for row in rows for name in row}
        return _from_columns({name: [row.get(name) for row in rows] for name in names}, reading)
    if rows and hasattr(rows[0], "detach"):  # the rows of a tensor
        rows = list(map(plain_values, rows))
    widths = {len(row) for row in rows}
    are_pairs_or_triples = bool(widths) and widths <= {2, 3}
    if reading.format != "matrix" and are_pairs_or_triples and _are_edges(rows, widths, reading):
        if widths == {2} or reading.columns is not None:
            return _from_edge_rows(list(map(tuple, rows)), reading)
        if widths == {3} and not any(isinstance(row[2], Mapping) or row[2] is None for row in rows):
            return _from_edge_rows(rows, reading)
        return _from_edges_with_attributes(list(map(tuple, rows)), reading)
    if reading.format is None and are_pairs_or_triples and widths == {len(rows)} and not reading.two_mode:
        _doubt_a_small_matrix(np.array(rows), reading)
    if len(widths) > 1:
        raise ValueError("the rows differ in length; an adjacency matrix is square, and neighbours go in a dict")
    return _from_edge_rows(rows, reading) if reading.format == "edgelist" else _from_array(np.array(rows), reading)


def _doubt_a_small_matrix(array: Any, reading: Reading) -> None:
    """Two pairs or three triples are square too. As a matrix, most lists of edges would have loops."""
    if _could_be_edges(array) and array.diagonal().any() and (array[:, 0] != array[:, 1]).all():
        reading.warn(f"The {len(array)} rows are read as a matrix. If they are edges, give format='edgelist'.")


def _from_edges_with_attributes(rows: list[tuple[Any, ...]], reading: Reading) -> Network:
    """Edges of which some have a dict or None in third place, or no third entry where others have one."""
    payloads = as_mappings(row[2] if row[2:] else None for row in rows)
    kept, weights, types = chosen_edges(EdgeAttributes.of_mappings(payloads), reading)
    ends = plain_values(end for row in rows for end in row[:2])
    n_before_where = len(set(ends))
    ends = [ends[2 * row + side] for row in np.arange(len(rows))[kept].tolist() for side in (0, 1)]
    number = {node: position for position, node in enumerate(dict.fromkeys(ends))}
    say_what_is_lost(n_before_where - len(number), reading)
    codes = np.array([number[end] for end in ends], np.int64)
    if (numbers := labels.as_whole_numbers(list(number))) is None:
        arcs = Arcs(len(number), codes[0::2], codes[1::2], labels=tuple(number))
    else:
        arcs = labels.from_integers(numbers[codes[0::2]], numbers[codes[1::2]], reading)
    arcs.weights = weights
    arcs.types = types
    return build(arcs, reading)


def _are_edges(rows: list[Any], widths: set[int], reading: Reading) -> bool:
    """Whether rows of two or three entries are edges, and not the rows of a small matrix."""
    if reading.format == "edgelist":
        return True
    starts_with_numbers = all(isinstance(value, Number | np.bool_) for row in rows[:9] for value in row)
    if not starts_with_numbers:
        return True
    if widths != {len(rows)}:  # they are not square, but lists of 0 and 1 may still be a two-mode matrix
        return len(widths) == 1 and (isinstance(rows[0], tuple) or max(max(row) for row in rows) > 1)
    square = np.array(list(map(list, rows)))
    if isinstance(rows[0], tuple) and square[:, :2].max() > 1 and square.diagonal().any():
        raise ValueError("the tuples could be edges or the rows of a matrix; give format='edgelist' or format='matrix'")
    return False
