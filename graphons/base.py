"""What every graphon can do."""

import abc
import collections
import itertools
import math
import numbers
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from graphons.contraction import Array, contract_without

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROUNDING = 1 + 1e-12
_HEAT_MAP = "graphon"


class Steps(NamedTuple):
    """Matrices and weights whose sums stand for a model's integrals."""

    matrix: Any
    weights: tuple[Array, Array]  # of its rows and of its columns
    mutual: Any = None


class Graphon(abc.ABC):
    """A function f on the unit square, which is symmetric unless the model is directed or two-mode.

    Node i has a uniform latent position x_i, and is joined to j with probability rho * f(x_i, x_j).

    Attributes
    ----------
    name
        What tables and figures call the model.
    directed
        Whether that is the chance of an arc from i to j. A pair's two arcs are independent, unless the
        model gives the chance that both are present, which `rho` multiplies too.
    two_mode
        Whether i is a row and j a column, two independent samples of nodes.
    """

    name: str
    directed = two_mode = False
    _axis_names: tuple[str, ...] = ("x", "y")
    _last_links: tuple[float, "Graphon"]
    _largest: float  # the greatest value of f that is known; with a given mutual chance, of any link

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    @abc.abstractmethod
    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The values f(x, y), with broadcasting."""

    def sample(self, n: Any, *, rho: float = 1.0, rng: Any = None, return_positions: bool = False) -> Any:
        """Draw the adjacency matrix of `n` nodes as a `scipy.sparse.csr_array`, in time O(n + m).

        For a two-mode model `n` is the pair (rows, columns), or one number for both, and the matrix has
        that shape. With `return_positions=True` the result is a pair: the matrix and the latent
        positions, those of the rows first.
        """
        sides = self._sides(n)
        self._check_rho(rho)
        generator = np.random.default_rng(rng)
        positions = generator.random(sum(sides))
        if self.two_mode:
            halves = (positions + np.repeat([0, 1], sides)) / 2
            matrix = self._links(rho)._link(halves, 1.0, generator)[: sides[0]][:, sides[0] :]
        elif self.directed:
            matrix = self._orient(self._links(rho)._link(positions, 1.0, generator), positions, rho, generator)
        else:
            matrix = self._link(positions, float(rho), generator)
        return (matrix, positions) if return_positions else matrix

    def _sides(self, n: Any) -> tuple[int, ...]:
        sizes = (
            tuple(n) if self.two_mode and isinstance(n, tuple | list) and len(n) == 2 else (n,) * (1 + self.two_mode)
        )
        for size in sizes:
            if isinstance(size, bool) or not isinstance(size, numbers.Real) or not 1 <= float(size) < 2**31 or size % 1:
                raise ValueError(f"n must be a whole number from 1 to 2**31 - 1, not {n!r}")
        return tuple(map(int, sizes))

    def _links(self, rho: float) -> "Graphon":
        """The undirected model of the linked pairs. If two-mode, its rows lie below one half and its columns above."""
        if getattr(self, "_last_links", (None,))[0] != rho:
            self._last_links = rho, self._make_links(float(rho))
        return self._last_links[1]

    def _orient(self, links: Any, positions: Array, rho: float, rng: np.random.Generator) -> Any:
        upper = scipy.sparse.triu(links, format="coo")
        x, y = positions[upper.row], positions[upper.col]
        forth, back, given = rho * self(x, y), rho * self(y, x), self._mutual(x, y)
        both = forth * back if given is None else rho * given
        draws = rng.random(x.size) * (forth + back - both)
        goes, returns = draws < forth, draws >= forth - both
        ends = np.append(upper.row[goes], upper.col[returns]), np.append(upper.col[goes], upper.row[returns])
        return scipy.sparse.csr_array((np.ones(ends[0].size, np.int64), ends), links.shape)

    def homomorphism_density(
        self, edges: Iterable[tuple[Any, Any]], *, rho: float = 1.0, induced: bool = False
    ) -> float:
        """The chance that given nodes have all the `edges` of a small graph and, if `induced`, no others.

        An edge is (source, target) in a directed model, and (row, column) in a two-mode one. The result
        is exact for step functions, and by quadrature otherwise. `netmoments.true_moment` multiplies it
        by the number of copies that fit on those nodes.
        """
        sided = [[(place * self.two_mode, node) for place, node in enumerate(edge)] for edge in edges]
        if not sided or any(len(edge) != 2 or edge[0] == edge[1] for edge in sided):
            raise ValueError("edges must be a non-empty list of pairs of different nodes")
        nodes = sorted(dict.fromkeys(node for edge in sided for node in edge), key=lambda node: node[0])
        sizes = tuple(collections.Counter(side for side, _ in nodes).values())
        return self._density(sizes, {(nodes.index(a), nodes.index(b)) for a, b in sided}, rho, induced)

    def _density(self, sizes: tuple[int, ...], edges: set[Any], rho: float, induced: bool) -> float:
        """The same for nodes 0, 1, ..., some of which may have no edge. `sizes` counts them by side, rows first."""
        return self._contracted(sizes, edges, rho, induced, lambda pairs: (self._steps(pairs), {}))

    def _contracted(
        self,
        sizes: tuple[int, ...],
        edges: set[Any],
        rho: float,
        induced: bool,
        steps_and_values: Callable[[list[tuple[int, int]]], tuple[Steps, dict[Any, Any]]],
    ) -> float:
        """The last argument gives the steps for some pairs, and at those steps any further factor of each edge."""
        self._check_rho(rho)
        nodes = range(sum(sizes))
        possible = [(a, b) for a, b in itertools.combinations(nodes, 2) if not self.two_mode or a < sizes[0] <= b]
        pairs = [(a, b) for a, b in possible if (a, b) in edges or (b, a) in edges]
        steps, values = steps_and_values(possible if induced else pairs)
        linked = forth = rho * steps.matrix
        factors = dict.fromkeys(pairs, forth)
        if self.directed:
            both = forth * forth.T if steps.mutual is None else rho * steps.mutual
            linked, one_way = forth + forth.T - both, forth - both if induced else forth
            by_arcs = {(True, True): both, (True, False): one_way, (False, True): one_way.T}
            factors = {(a, b): by_arcs[(a, b) in edges, (b, a) in edges] for a, b in pairs}
        for (a, b), value in values.items():
            factors[min(a, b), max(a, b)] = factors[min(a, b), max(a, b)] * (value if a < b else value.T)
        absent = [pair for pair in possible if induced and pair not in pairs]
        return contract_without(factors, absent, linked, {node: steps.weights[node >= sizes[0]] for node in nodes})

    def plot(self, *, rho: float = 1.0, ax: "Axes | None" = None) -> "Axes":
        """Draw a heat map of rho * f, and return its axes. All the graphons in one figure share a colour scale."""
        import matplotlib.pyplot as plt

        ax = ax or plt.subplots(figsize=(4.6, 3.8), layout="constrained")[1]
        image = ax.imshow(rho * self._pixels().T, origin="lower", extent=(0, 1, 0, 1), vmin=0, gid=_HEAT_MAP)
        maps = [drawn for axes in ax.figure.axes for drawn in axes.images if drawn.get_gid() == _HEAT_MAP]
        greatest = max(drawn.get_clim()[1] for drawn in maps)
        for drawn in maps:
            drawn.set_clim(0, greatest or 1)
        ax.figure.colorbar(image, ax=ax, label="edge probability" if rho * self._largest <= 1 else "rho f")
        ax.set(xlabel=self._axis_names[0], ylabel=self._axis_names[1])
        ax.set_title(self.name, parse_math=False)
        return ax

    def _set_kind(self, directed: bool, two_mode: bool, mutual: Any) -> None:
        if directed and two_mode:
            raise ValueError("a model is directed or two-mode, not both; give one of them")
        if mutual is not None and not directed:
            raise ValueError("mutual is the chance of both arcs of a pair; give directed=True too")
        self.directed, self.two_mode = bool(directed), bool(two_mode)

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
    def _steps(self, pairs: list[tuple[int, int]]) -> Steps:
        """The steps for a motif with these edges."""

    def _few_steps(self, n_points: int) -> Steps:
        """Steps that serve every motif, and are quick to sum. A formula is taken at so many points."""
        return self._steps([])

    @abc.abstractmethod
    def _make_links(self, rho: float) -> "Graphon": ...

    @abc.abstractmethod
    def _mutual(self, x: Array, y: Array) -> Array | None:
        """The chance of both arcs at rho = 1, or None if they are independent."""
