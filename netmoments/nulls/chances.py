"""The null of a matrix that a user supplies, with the chance of each edge."""

from collections.abc import Generator, Mapping, Sequence
from typing import Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network, storage_of
from netmoments.nulls.base import LENIENT, Draw, Null

_ASYMMETRY = 1e-6  # that is put down to rounding
_PAIRS_A_BLOCK = 1 << 20  # a draw takes the matrix in blocks of rows, and may be interrupted between them


class FromChances(Null):
    """Each pair of the observed nodes is linked with its own chance, independently. The diagonal is not read."""

    warnings = (LENIENT,)
    is_supplied = True

    def __init__(self, network: Network, chances: Any, seed: int) -> None:
        super().__init__(network, seed)
        if storage_of(network).values is not None:
            raise ValueError(
                "a matrix of chances makes no weights, signs or types; give null= networks or a function that has them"
            )
        self._chances = _checked_chances(chances, network)
        self.description = "the given chances of the edges"

    def draw(self, number: int) -> Generator[None, None, Draw]:
        rng = self._rng(number)
        rows_a_block = max(_PAIRS_A_BLOCK // self._chances.shape[1], 1)
        first_column = self._n_rows or 0  # the columns of a two-mode network are numbered after its rows
        edges = []
        for first_row in range(0, len(self._chances), rows_a_block):
            block = self._chances[first_row : first_row + rows_a_block]
            rows, columns = np.nonzero(rng.random(block.shape) < block)
            edges.append(np.array([rows + first_row, columns + first_column]))
            yield
        sources, targets = np.hstack(edges)
        return Draw(self._network(sources, targets))


def is_a_matrix(null: Any) -> bool:
    """Whether this is one table of numbers, and not a collection of networks."""
    if isinstance(null, list | tuple):
        return bool(null) and all(map(_is_a_row_of_numbers, null))
    return not isinstance(null, Mapping | Network) and len(getattr(null, "shape", ())) == 2


def _is_a_row_of_numbers(row: Any) -> bool:
    return isinstance(row, list | tuple | np.ndarray) and np.isscalar(next(iter(row), None))


def _checked_chances(given: Any, network: Network) -> Array:
    """A dense matrix in the order of the network's nodes. If that is undirected, only the upper triangle is left."""
    chances = np.array(given.toarray() if hasattr(given, "toarray") else _in_order_of_nodes(given, network), float)
    if chances.shape != network.shape:
        raise ValueError(
            f"the matrix of chances has the shape {chances.shape}; give one of {network.shape}, as the network has"
        )
    if not network.two_mode:
        np.fill_diagonal(chances, 0)
    if not ((chances >= 0) & (chances <= 1)).all():
        worst = chances.max() if chances.max() > 1 else chances.min()
        raise ValueError(
            f"the matrix of chances holds {worst:.4g}; each must lie between 0 and 1, so cap them if need be"
        )
    if np.isin(chances, (0, 1)).all():
        raise ValueError("the matrix holds only 0 and 1, so it makes one network; give chances, or a list of networks")
    if network.directed or network.two_mode:
        return chances
    if np.abs(chances - chances.T).max() > _ASYMMETRY:
        raise ValueError(
            "the network is undirected, but the matrix of chances is not symmetric; make it so, "
            "or read the network with directed=True"
        )
    return np.triu(chances)


def _in_order_of_nodes(given: Any, network: Network) -> Any:
    """A data frame is put in the order of the network's labels, if that has any. Anything else is left as it is."""
    if not hasattr(given, "iloc") or storage_of(network).labels is None:
        return given
    labels = list(map(str, network.labels))
    n_rows, n_columns = network.shape
    rows = _places_on_axis(labels[:n_rows], given.index)
    columns = _places_on_axis(labels[len(labels) - n_columns :], given.columns)
    return given.iloc[rows, columns]


def _places_on_axis(labels: Sequence[str], axis: Any) -> list[int]:
    place_of = {str(label): place for place, label in enumerate(axis)}
    for label in labels:
        if label not in place_of:
            raise ValueError(
                f"the matrix of chances lacks node {quoted(label)}; label it as the network is, or give an array"
            )
    return [place_of[label] for label in labels]
