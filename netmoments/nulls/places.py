"""A user's `positions` or `distances` -> a `Space` in the order of the network's nodes."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network, edge_ends, label_of, storage_of
from netmoments.nulls.coordinates import MOST_AXES, as_numbers, from_a_table, refuse_degrees_of_arc
from netmoments.nulls.pair_tables import doubts_of_order, doubts_of_the_index, in_order_of, read_pairs
from netmoments.nulls.space import NOWHERE, Space
from netmoments.readers.building.types import check_that_all_have_one, levels_of_nodes
from netmoments.readers.cells.codes import far_codes
from netmoments.readers.cells.ids import rows_by_number
from netmoments.readers.cells.plain import as_array
from netmoments.readers.graph_objects import node_attribute
from netmoments.readers.nodes import attributes
from netmoments.readers.nodes.given import GivenLevels
from netmoments.readers.reading import is_file

_ASYMMETRY = 1e-4  # of the greatest distance, which is put down to rounding
_FEWEST_TELLING_EDGES = 20
_CLEAR_SHARE = 0.1  # of the mean length, by which the edges differ from random pairs if distance plays a part
_ZEROS_CHECKED = 1000
_SAME_PLACE = 0.1  # of the greatest distance: by so much two nodes in one place may differ in their distance to a third


def space_of(positions: Any, distances: Any, graph: Any, network: Network) -> Space | None:
    """`graph` is what the network was made from."""
    if positions is not None and distances is not None:
        raise ValueError("positions= and distances= say the same; give one of them")
    first_column = storage_of(network).n_rows or 0
    if distances is not None:
        matrix, doubts = _distances(distances, network)
        return _checked(NOWHERE._replace(distances=matrix, first_column=first_column, warnings=doubts), network)
    if positions is None:
        return None
    points, doubts = _positions(positions, graph, network)
    is_known = np.isfinite(points).all(axis=1)
    if not is_known.all():
        raise ValueError(f"node {quoted(label_of(network, int(is_known.argmin())))} has no position; give it numbers")
    doubts += _about_the_origin(points)
    if (codes := far_codes(points.ravel())).size:
        doubts.append(f"The coordinate {codes[0]:g} lies far from the others. If it means unknown, drop its nodes.")
    extent = np.ptp(points, axis=0).max()
    if not extent:
        raise ValueError("all the nodes have one position; leave out positions=")
    points = np.ascontiguousarray((points - points.min(axis=0)) / extent)
    return _checked(NOWHERE._replace(positions=points, first_column=first_column, warnings=doubts), network)


def _about_the_origin(points: Array) -> list[str]:
    """Zeros often stand for an unknown position. That shows if more nodes lie there than in any other one place."""
    is_at_origin = ~points.any(axis=1)
    n_at_origin = int(is_at_origin.sum())
    if n_at_origin < 2 or is_at_origin.all():
        return []
    most_elsewhere = np.unique(points[~is_at_origin], axis=0, return_counts=True)[1].max()
    if n_at_origin <= 2 * most_elsewhere:
        return []
    return [f"{n_at_origin:,} nodes lie exactly at the origin. If that means unknown, leave them out of the network."]


def _checked(places: Space, network: Network) -> Space:
    """With a warning if the edges are about as long as when their ends are paired at random, as on the wrong nodes."""
    sources, targets = edge_ends(network)
    if sources.size < _FEWEST_TELLING_EDGES:
        return places
    lengths = places.lengths(sources, targets)
    others = np.random.default_rng(0).permutation(targets)
    at_random = places.lengths(sources[sources != others], others[sources != others])
    if not at_random.size or abs(lengths.mean() - at_random.mean()) > _CLEAR_SHARE * at_random.mean():
        return places
    doubt = (
        "The edges are about as long as pairs of nodes at random, so the null is little more than that of the degrees. "
        "If distance should matter, check that the positions or distances are in the order of the network's nodes."
    )
    return places._replace(warnings=[*places.warnings, doubt])


def _positions(given: Any, graph: Any, network: Network) -> tuple[Array, list[str]]:
    """A row for each node, and any warnings on how they were matched."""
    names = [given] if isinstance(given, str) else given
    are_names = isinstance(names, list | tuple) and bool(names) and all(isinstance(name, str) for name in names)
    if are_names and not (isinstance(given, str) and _is_a_path(given) and not _has_attribute(given, graph, network)):
        refuse_degrees_of_arc(names)
        columns = [_attribute(name, graph, network) for name in names]
        doubt = storage_of(network).doubt_of_attributes
        return np.hstack([as_numbers(column) for column in columns]), [doubt] if doubt else []
    if isinstance(given, str | os.PathLike) and os.fspath(given).lower().endswith(".npy"):
        given = np.load(os.path.expanduser(given), allow_pickle=False)
    if is_file(given) or hasattr(given, "columns"):
        return from_a_table(given, network)
    if isinstance(given, Mapping) or hasattr(given, "iloc"):
        labels, points = zip(*given.items(), strict=True) if len(given) else ((), ())
        if len(set(labels)) < len(labels):
            raise ValueError("positions= gives a label twice; give each node once")
        rows = GivenLevels("positions", by_label={label: row for row, label in enumerate(labels)})
    else:
        points = as_array(given) if hasattr(given, "detach") else given
        if not hasattr(points, "__len__"):
            raise TypeError(f"positions= has the coordinates of each node, and is no {type(given).__name__}")
        rows = GivenLevels("positions", in_order=range(len(points)))
    places, _, doubts = levels_of_nodes(rows, network)
    doubts += doubts_of_the_index(given, network, "positions")
    check_that_all_have_one(places, network, rows)
    coordinates = as_numbers(points)
    if coordinates.shape[1] == len(coordinates) > MOST_AXES and not coordinates.diagonal().any():
        raise ValueError("positions= is a square matrix with zeros on its diagonal; if so meant, give it as distances=")
    first = coordinates[:, 0]
    rises_as_ids_do = not (first % 1).any() and (np.diff(first) > 0).all()
    if coordinates.shape[1] > 1 and (rises_as_ids_do or rows_by_number(first.tolist()) is not None):
        doubts.append("The first column of positions= numbers the nodes. It is taken as a coordinate, so drop any ids.")
    return coordinates[places], doubts


def _is_a_path(text: str) -> bool:
    return "." in text or os.path.exists(text)


def _has_attribute(name: str, graph: Any, network: Network) -> bool:
    return (
        bool(node_attribute(graph, name)) or attributes.name_in(storage_of(network).attributes or {}, name) is not None
    )


def _attribute(name: str, graph: Any, network: Network) -> list[Any]:
    """A network keeps only the attributes whose values are plain, so the graph itself is asked first."""
    if by_label := node_attribute(graph, name):
        return [by_label.get(label) for label in network.labels]
    if hasattr(graph, "vcount") and name in graph.vs.attributes() and not network.two_mode:
        return list(graph.vs[name])
    stored = storage_of(network).attributes
    if (values := attributes.values_of(stored, name, network.n_nodes)) is None:
        raise attributes.no_such_attribute(name, stored, "positions")
    return values


def _distances(given: Any, network: Network) -> tuple[Array, list[str]]:
    """A dense matrix of the network's shape, and any warnings. One triangle stands for both."""
    n = network.n_nodes
    if isinstance(given, np.ndarray) and given.ndim == 1:  # as scipy's pdist gives them
        from scipy.spatial.distance import squareform

        if network.two_mode or given.size != n * (n - 1) // 2:
            raise ValueError(f"distances= has {given.size:,} values, which are not those of the pairs; give a matrix")
        given = squareform(given, checks=False)
    table = read_pairs(given, network, "distances", directed=not network.two_mode, weighted=True)
    order, _ = in_order_of(network, table, "distances", may_lack_nodes=False)
    n_rows = network.shape[0]
    columns = order[n_rows:] - table.shape[0] if network.two_mode else order
    matrix = table.to_scipy()[order[:n_rows]][:, columns].toarray()
    if matrix.min() < 0 or not matrix.any():
        raise ValueError("distances= must have no negative value, and some positive one; mend it")
    matrix /= matrix.max()
    if not network.two_mode:
        if not (matrix * matrix.T).any():  # each pair is given once
            matrix = matrix + matrix.T
        if np.abs(matrix - matrix.T).max() > _ASYMMETRY:
            raise ValueError("distances= differs between the two directions of a pair; give the mean of the two")
        _refuse_gaps(matrix, network)
    return matrix.astype(np.float32), doubts_of_order(given, network, table, "distances")


def _refuse_gaps(matrix: Array, network: Network) -> None:
    """Two nodes at the distance 0 are in one place, and so are about equally far from every other node."""
    firsts, seconds = np.nonzero(np.triu(matrix == 0, 1))
    step = max(firsts.size // _ZEROS_CHECKED, 1)
    for first, second in zip(firsts[::step].tolist(), seconds[::step].tolist(), strict=True):
        if np.abs(matrix[first] - matrix[second]).max() > _SAME_PLACE:
            pair = f"{quoted(label_of(network, first))} and {quoted(label_of(network, second))}"
            raise ValueError(
                f"distances= has 0 or nothing for {pair}, although they are not in one place; give the distance of "
                "every pair, whether it is linked or not"
            )
