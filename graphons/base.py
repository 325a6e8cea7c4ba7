"""What every graphon can do."""

import abc
import itertools
import math
import numbers
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from graphons.contraction import Array, contract_without

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROUNDING = 1 + 1e-12


class Graphon(abc.ABC):
    """A symmetric function f on the unit square.

    Node i has a uniform latent position x_i, and is joined to j with probability rho * f(x_i, x_j).
    """

    name: str
    _largest: float  # the greatest value of f that is known

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    @abc.abstractmethod
    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The values f(x, y), with broadcasting."""

    def sample(self, n: int, *, rho: float = 1.0, rng: Any = None, return_positions: bool = False) -> Any:
        """Draw the adjacency matrix of `n` nodes as a `scipy.sparse.csr_array`, in time O(n + m).

        With `return_positions=True` the result is a pair: the matrix and the latent positions.
        """
        if isinstance(n, bool) or not isinstance(n, numbers.Real) or not 1 <= float(n) < 2**31 or n % 1:
            raise ValueError(f"n must be a whole number from 1 to 2**31 - 1, not {n!r}")
        self._check_rho(rho)
        generator = np.random.default_rng(rng)
        positions = generator.random(int(n))
        adjacency = self._link(positions, float(rho), generator)
        return (adjacency, positions) if return_positions else adjacency

    def homomorphism_density(
        self, edges: Iterable[tuple[Any, Any]], *, rho: float = 1.0, induced: bool = False
    ) -> float:
        """The chance that given nodes have all the `edges` of a small graph and, if `induced`, no others.

        It is exact for step functions, and by quadrature otherwise. `netmoments.true_moment`
        multiplies it by the number of copies that fit on those nodes.
        """
        numbers_of: dict[Any, int] = {}
        ends = [tuple(numbers_of.setdefault(node, len(numbers_of)) for node in edge) for edge in edges]
        if not ends or any(len(edge) != 2 or edge[0] == edge[1] for edge in ends):
            raise ValueError("edges must be a non-empty list of pairs of different nodes")
        return self._density((len(numbers_of),), set(ends), rho, induced)

    def _density(self, sizes: tuple[int, ...], edges: set[Any], rho: float, induced: bool) -> float:
        """The same for nodes 0, 1, ..., some of which may have no edge."""
        self._check_rho(rho)
        possible = list(itertools.combinations(range(sum(sizes)), 2))
        pairs = [(a, b) for a, b in possible if (a, b) in edges or (b, a) in edges]
        matrix, weights = self._steps(possible if induced else pairs)
        absent = [pair for pair in possible if induced and pair not in pairs]
        weighted = dict.fromkeys(range(sum(sizes)), weights)
        return contract_without(dict.fromkeys(pairs, rho * matrix), absent, rho * matrix, weighted)

    def plot(self, *, rho: float = 1.0, ax: "Axes | None" = None) -> "Axes":
        """Draw a heat map of rho * f, and return its axes."""
        import matplotlib.pyplot as plt

        ax = ax or plt.subplots(figsize=(4.6, 3.8), layout="constrained")[1]
        image = ax.imshow(rho * self._pixels(), origin="lower", extent=(0, 1, 0, 1), vmin=0)
        ax.figure.colorbar(image, ax=ax, label="edge probability" if rho * self._largest <= 1 else "rho f")
        ax.set(xlabel="x", ylabel="y")
        ax.set_title(self.name, parse_math=False)
        return ax

    def _digest(self) -> str | None:
        """A hash of all that defines the model, where that is data rather than code."""
        return None

    def _pixels(self) -> Array:
        centres = (np.arange(400) + 0.5) / 400
        return self(centres[:, None], centres[None, :])

    def _check_rho(self, rho: float, largest: float | None = None) -> None:
        if isinstance(rho, bool) or not isinstance(rho, numbers.Real) or not math.isfinite(rho) or rho < 0:
            raise ValueError(f"rho must be a number of at least 0, not {rho!r}")
        largest = self._largest if largest is None else largest
        if rho * largest > ROUNDING:
            raise ValueError(
                f"rho * f reaches {rho * largest:.4g}, but a probability cannot pass 1; use rho <= {1 / largest:.4g}"
            )

    @abc.abstractmethod
    def _link(self, positions: Array, rho: float, rng: np.random.Generator) -> Any:
        """Draw the edges between nodes at these positions."""

    @abc.abstractmethod
    def _steps(self, pairs: list[tuple[int, int]]) -> tuple[Any, Array]:
        """A matrix and weights whose sums stand for the integrals of a motif with these edges."""
