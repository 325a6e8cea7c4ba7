"""Graphons given by a formula."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from graphons.base import ROUNDING, Graphon, Steps
from graphons.contraction import Array, nesting
from graphons.sampling import sample_edges

_CELLS, _POINTS_A_CELL = 32, 16
_EVERY_PAIR_UP_TO = 1000
_PANELS_BY_NESTING = (300, 60, 20, 10)  # of four Gauss-Legendre points each
_ATTEMPTS = 40


class _CeilingTooLow(Exception):
    pass


class Function(Graphon):
    """Any bounded, non-negative function `f(x, y)` that works on numpy arrays.

    It must be symmetric, unless `directed` or `two_mode` is given. `mutual` is a symmetric function
    for the chance of both arcs of a pair, which are independent by default.

    Up to 1,000 nodes every pair is tried. Larger samples propose pairs under a ceiling and thin
    them. The ceiling is `bound` if given, and a value of f above it is an error. Otherwise it is
    read off a 512 x 512 grid, and sampling starts again under a higher one if f is seen to pass
    it. A spike that neither the grid nor any proposal meets goes unseen: give `bound` for those.

    >>> model = Function(lambda x, y: (x + y) / 2)
    >>> round(model.homomorphism_density([(0, 1)], rho=0.1), 10)
    0.05
    """

    def __init__(
        self,
        f: Callable[[Array, Array], Any],
        *,
        bound: float | None = None,
        directed: bool = False,
        mutual: Callable[[Array, Array], Any] | None = None,
        two_mode: bool = False,
        name: str = "function",
    ) -> None:
        self._set_kind(directed, two_mode, mutual)
        self._both = None if mutual is None else Function(mutual)
        if not callable(f):
            raise TypeError("f must be a function of two arrays, such as lambda x, y: x * y")
        if bound is not None and not 0 < bound < np.inf:
            raise ValueError(f"bound must be a positive number, not {bound!r}")
        self.name, self._f, self._bound = name, f, bound
        side = _CELLS * _POINTS_A_CELL
        grid = (np.arange(side) + 0.5) / side
        grid[[0, -1]] = 1e-9, 1 - 1e-9
        values = self(grid[:, None], grid[None, :])
        self._largest = float(values.max())
        if (both := self._mutual(grid[:, None], grid[None, :])) is not None:
            if (both > ROUNDING * values).any():
                raise ValueError("both arcs cannot be likelier than one; keep mutual at or below f(x, y) and f(y, x)")
            self._largest = float((values + values.T - both).max())
        skew = np.abs(values - values.T)
        if not (directed or two_mode) and skew.max() > 1e-9 * self._largest:
            x, y = grid[list(np.unravel_index(skew.argmax(), skew.shape))]
            raise ValueError(
                f"f is not symmetric, as at ({x:.3f}, {y:.3f}); give directed=True, or use (f(x, y) + f(y, x)) / 2"
            )
        peaks = np.pad(values.reshape(_CELLS, -1, _CELLS, _POINTS_A_CELL).max(axis=(1, 3)), 1)
        nearby = np.lib.stride_tricks.sliding_window_view(peaks, (3, 3)).max(axis=(2, 3))
        # No ceiling is zero, so that proposals look everywhere.
        self._ceilings = np.maximum(1.05 * nearby, values.mean() / 2 or 1.0)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        try:
            values = np.broadcast_to(np.asarray(self._f(xs, ys), float), xs.shape)
        except (TypeError, ValueError) as error:
            raise TypeError(
                f"f must take two arrays and return one value for each pair ({error}); "
                "use numpy functions, or wrap it in numpy.vectorize"
            ) from error
        if values.size and not 0 <= values.min() <= values.max() < np.inf:
            bad = np.argmin((values >= 0) & (values < np.inf))
            raise ValueError(
                f"f({xs.flat[bad]:.4g}, {ys.flat[bad]:.4g}) is {values.flat[bad]:.4g}; "
                "a graphon must be finite and non-negative"
            )
        if self._bound is not None and values.max(initial=0) > self._bound * ROUNDING:
            raise ValueError(f"f reaches {values.max():.4g}, above bound={self._bound}; raise the bound or omit it")
        return values

    def _link(self, positions: Array, rho: float, rng: np.random.Generator) -> Any:
        def probability(x: Array, y: Array, ceiling: Array) -> Array:
            values = self(x, y)
            self._check_rho(rho, float(values.max(initial=0)))
            low = rho * values > ceiling * ROUNDING
            if low.any():
                raise _CeilingTooLow(values[low].max())
            return rho * values

        if positions.size <= _EVERY_PAIR_UP_TO:
            ceilings = np.full((1, 1), np.inf)
        else:
            ceilings = self._ceilings.copy() if self._bound is None else np.full((1, 1), float(self._bound))
        side = len(ceilings)
        cells, (a, b) = (positions * side).astype(np.intp), np.triu_indices(side)
        for _ in range(_ATTEMPTS):
            q = np.minimum(rho * ceilings[a, b], 1.0) if rho else np.zeros(a.size)
            try:
                return sample_edges(cells, side, (a, b, q), rng, (positions, probability))
            except _CeilingTooLow as seen:
                # A ridge or spike that one cell hid may run through the others too.
                np.maximum(ceilings, 1.25 * seen.args[0], out=ceilings)
        raise ValueError("f keeps passing every ceiling, so it seems unbounded; cap it, as with numpy.minimum")

    def _mutual(self, x: Array, y: Array) -> Array | None:
        return None if self._both is None else self._both(x, y)

    def _make_links(self, rho: float) -> Graphon:
        def across_sides(x: Array, y: Array) -> Array:
            row, column = np.minimum(x, y), np.maximum(x, y)
            crosses = (row < 0.5) & (column >= 0.5)
            return crosses * rho * self(np.where(crosses, 2 * row, 0.5), np.where(crosses, 2 * column - 1, 0.5))

        def either_way(x: Array, y: Array) -> Array:
            forth, back, given = rho * self(x, y), rho * self(y, x), self._mutual(x, y)
            return forth + back - (forth * back if given is None else rho * given)

        bound = self._bound and rho and rho * self._bound * (1 + self.directed)
        return Function(across_sides if self.two_mode else either_way, bound=bound or None)

    def _steps(self, pairs: list[tuple[int, int]]) -> Steps:
        return self._steps_at(*quadrature(pairs, np.zeros(1)))

    def _few_steps(self, n_points: int) -> Steps:
        return self._steps_at(*_gauss_legendre(n_points))

    def _steps_at(self, grid: Array, weights: Array) -> Steps:
        square = grid[:, None], grid[None, :]
        return Steps(np.array(self(*square)), (weights, weights), self._mutual(*square))


@functools.cache
def _gauss_legendre(n_points: int) -> tuple[Array, Array]:
    from scipy.special import roots_legendre

    points, weights = roots_legendre(n_points)
    return (points + 1) / 2, weights / 2


def quadrature(pairs: list[tuple[int, int]], cuts: Array) -> tuple[Array, Array]:
    """Points and their weights, as many as a motif with these edges can afford. No panel crosses one of the `cuts`."""
    depth = nesting(pairs)
    if depth >= len(_PANELS_BY_NESTING):
        raise ValueError("the motif is too large for quadrature; use one of at most 6 nodes")
    ends = np.union1d(np.linspace(0, 1, _PANELS_BY_NESTING[depth] + 1), cuts)
    points, weights = np.polynomial.legendre.leggauss(4)
    widths = np.diff(ends)[:, None]
    return (ends[:-1, None] + widths * (points + 1) / 2).ravel(), (widths * weights / 2).ravel()
