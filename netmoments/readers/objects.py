"""Other libraries' graphs, frames and arrays."""

import sys
from typing import Any

import numpy as np

from netmoments import _checks
from netmoments._text import plural
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers import labels, matrices
from netmoments.readers.policy import Arcs, Reading, build, total_nodes
from netmoments.readers.tables import columns


def convert(graph: Any, reading: Reading) -> Network:
    if reading.format is not None:
        _checks.choice(reading.format, "format for an object in memory", ("edgelist", "matrix"))
    if isinstance(graph, Network):
        return _from_network(graph, reading)
    if _is(graph, "scipy.sparse", "sparray") or _is(graph, "scipy.sparse", "spmatrix"):
        return matrices.from_sparse(graph, reading)
    if _is(graph, "networkx", "Graph"):
        return from_networkx(graph, reading)
    if _is(graph, "igraph", "Graph"):
        return from_igraph(graph, reading, ("name",))
    if _is(graph, "pandas", "DataFrame"):
        return _from_frame(graph, reading)
    if isinstance(graph, list | tuple) or hasattr(graph, "__array__"):
        return from_array(graph, reading)
    raise TypeError(
        f"cannot make a network from {type(graph).__name__}; give an adjacency matrix, "
        "a data frame, a networkx or igraph graph, or a file's path"
    )


def _is(thing: Any, module: str, name: str) -> bool:
    """isinstance, without importing a library that the caller cannot have used."""
    return isinstance(thing, getattr(sys.modules.get(module), name, ()))


def _from_network(network: Network, reading: Reading) -> Network:
    if reading.threshold is not None or reading.symmetrize != "either":
        raise ValueError("a Network has no weights or directions left; apply these options to the original input")
    added = total_nodes(network.n_nodes, reading) - network.n_nodes
    if not added:
        return network
    return Network(
        _indptr=np.pad(network._indptr, (0, added), "edge"),
        _indices=network._indices,
        _labels=network._labels,
        _notes=[*network.notes, *reading.notes],
    )


def from_array(values: Any, reading: Reading) -> Network:
    if reading.format == "edgelist":
        import pandas as pd

        return _from_edge_frame(pd.DataFrame(values), reading, named=False)
    try:
        array = np.asanyarray(values)
    except ValueError as error:
        raise ValueError("the rows differ in length; an adjacency matrix is square") from error
    return matrices.from_dense(array, reading)


def _weights(values: list[Any], reading: Reading) -> Array | None:
    """An edge attribute as numbers. Graph libraries let an edge go without, which means 1."""
    absent = sum(value is None for value in values)
    if absent == len(values):
        return None
    if absent:
        reading.note(f"{plural(absent, 'edge')} without a weight given weight 1")
    try:
        return np.array([1.0 if value is None else float(value) for value in values])
    except (TypeError, ValueError) as error:
        raise ValueError("the edge attribute 'weight' is not a number on every edge; convert or remove it") from error


def from_networkx(graph: Any, reading: Reading) -> Network:
    number = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data="weight"))
    sources, targets = (np.array([number[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    weights = _weights([edge[2] for edge in edges], reading)
    return build(Arcs(len(number), sources, targets, weights, tuple(number), graph.is_directed()), reading)


def from_igraph(graph: Any, reading: Reading, label_keys: tuple[str, ...]) -> Network:
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    weights = _weights(graph.es["weight"], reading) if "weight" in graph.es.attributes() else None
    options = (tuple(graph.vs[key]) for key in label_keys if key in graph.vs.attributes())
    names = next((option for option in options if len(set(option)) == len(option)), None)
    return build(Arcs(graph.vcount(), ends[:, 0], ends[:, 1], weights, names, graph.is_directed()), reading)


def _from_frame(frame: Any, reading: Reading) -> Network:
    names = list(frame.columns)
    if reading.format == "edgelist" or reading.columns is not None:
        return _from_edge_frame(frame, reading)
    if len(names) == len(frame) + 1 and set(map(str, frame.iloc[:, 0])) == set(map(str, names[1:])):
        frame, names = frame.set_index(names[0]), names[1:]
    rows = list(frame.index) if len(frame) == len(names) else []
    same_labels = set(map(str, rows)) == set(map(str, names))
    numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if reading.format is None and not (same_labels and len(names) > 2):
        if not numeric or (columns.like_an_edge_list(names) and not same_labels):
            return _from_edge_frame(frame, reading)
        ends = frame.iloc[:, :2].to_numpy(float, na_value=np.nan)
        like_labels = (ends % 1 == 0).all() and ends.max(initial=0) > 1
        if (like_labels and (len(names) <= 2 or len(frame) > len(names))) or len(frame) == 1 < len(names) <= 3:
            return _from_edge_frame(frame, reading)
        if like_labels and len(names) <= 4 and not (rows and not np.diag(frame.to_numpy()).any()):
            raise ValueError("the frame could be an edge list or a matrix; give format='edgelist' or format='matrix'")
    matrices.check_square(frame.shape)
    order = np.argsort(matrices.alignment(rows, names, reading))
    try:
        values = frame.to_numpy(float, na_value=np.nan)[:, order]
    except (TypeError, ValueError) as error:
        raise ValueError("the matrix holds values that are not numbers; convert them first") from error
    return matrices.from_dense(values, reading, tuple(matrices.better_labels(rows, names)))


def _from_edge_frame(frame: Any, reading: Reading, named: bool = True) -> Network:
    import pandas as pd

    names = list(frame.columns) if named else None
    chosen = columns.pick(names, frame.shape[1], lambda i: frame.dtypes.iloc[i].kind in "biuf", reading)
    ends = frame.iloc[:, [chosen.source, chosen.target]]
    if (gaps := ends.isna().any(axis=1).to_numpy()).any():
        raise ValueError(
            f"row {gaps.argmax() + 1} of the edge list has a missing label; drop it, or read the table "
            "with keep_default_na=False if a node is named NA"
        )
    if all(dtype.kind == "i" for dtype in ends.dtypes):
        sources, targets = (ends.iloc[:, end].to_numpy(np.int64) for end in (0, 1))
        arcs = labels.from_integers(sources, targets, reading)
    else:
        codes, found = pd.factorize(np.concatenate([ends.iloc[:, end].to_numpy(object) for end in (0, 1)]))
        if len(set(map(str, found))) < len(found):
            reading.note("labels of different types, such as 7 and '7', are separate nodes")
        arcs = Arcs(len(found), codes[: len(frame)], codes[len(frame) :], labels=tuple(found))
    if chosen.weight is not None:
        try:
            arcs.weights = frame.iloc[:, chosen.weight].to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise ValueError("the weight column is not numeric; convert it, or leave it out of columns=") from error
    if chosen.kind is not None:
        arcs = columns.with_kinds(arcs, frame.iloc[:, chosen.kind].astype(str).tolist())
    return build(arcs, reading)
