"""Variances of contrasts that allow unequal spreads (HC2) and repeated measures (CR2), with their degrees of freedom.

For two groups they are Welch's, and for matched pairs Student's. H = QQ' is the hat matrix, for an orthonormal `basis`
Q of the model; w is a contrast's weights; and e is the residuals.

Each estimate is a quadratic form in e, so the estimate for the residuals e + d x is c0 + 2 c1 d + c2 d². `polynomial`
gives the three coefficients, by arrangement, contrast, stratum and column, and the variance is the sum over the strata.
"""

import numpy as np

from netmoments._types import Array

_NO_RESIDUAL = 1e-9  # one less the leverage


class HC2:
    """MacKinnon and White's estimate, the sum over rows of a e², with a = w² / (1 - h) for the leverage h.

    Attributes
    ----------
    df, df_of_strata
        Bell and McCaffrey's degrees of freedom: by contrast, and by contrast and stratum.
    expected
        By contrast and stratum, the estimate's mean if every row has variance 1.
    """

    def __init__(self, basis: Array, weights: Array, strata: Array) -> None:
        leverage = np.square(basis).sum(axis=1)
        self.is_fitted_exactly = 1 - leverage < _NO_RESIDUAL
        squares = np.square(weights)[:, None] * strata
        self._factors = squares / np.maximum(1 - leverage, _NO_RESIDUAL)
        self.expected = squares.sum(axis=2)
        self.df = np.array([_df_of_rows(basis, factors.sum(axis=0)) for factors in self._factors])
        self.df_of_strata = np.array(
            [[_df_of_rows(basis, stratum) for stratum in factors] for factors in self._factors]
        )

    def polynomial(self, e: Array, x: Array, contrasts: slice) -> tuple[Array, Array, Array]:
        """`e` is by arrangement, row and column, and `x` by arrangement, contrast and row."""
        factors = self._factors[contrasts]
        shape = len(e), *factors.shape[:2], -1
        weighted_x = factors * x[:, :, None]
        constant = factors.reshape(-1, x.shape[2]) @ np.square(e)
        linear = weighted_x.reshape(len(e), -1, x.shape[2]) @ e
        quadratic = np.einsum("bcsr,bcr->bcs", weighted_x, x)
        return constant.reshape(shape), linear.reshape(shape), quadratic.reshape(shape)


class CR2:
    """Bell and McCaffrey's estimate, the sum over subjects s of (u_s' e_s)², with u_s = (I - H_ss)^(-1/2) w_s.

    It has the attributes of `HC2`, with one stratum.
    """

    def __init__(self, basis: Array, weights: Array, starts: Array) -> None:
        self._starts = starts
        adjusted = []
        unseen = []
        for rows in np.split(np.arange(len(basis)), starts[1:]):
            shares, axes = np.linalg.eigh(np.eye(rows.size) - basis[rows] @ basis[rows].T)
            is_seen = shares > _NO_RESIDUAL
            seen_axes = axes[:, is_seen]
            adjusted.append(weights[:, rows] @ (seen_axes / np.sqrt(shares[is_seen])) @ seen_axes.T)
            unseen.append(weights[:, rows] @ axes[:, ~is_seen] @ axes[:, ~is_seen].T)
        self._adjusted = np.hstack(adjusted)
        self.expected = np.square(weights).sum(axis=1, keepdims=True)
        self.is_fitted_exactly = np.square(np.hstack(unseen)) > _NO_RESIDUAL * self.expected
        self.df = np.array(
            [
                _satterthwaite_df(np.add.reduceat(np.square(u), starts), np.add.reduceat(u[:, None] * basis, starts))
                for u in self._adjusted
            ]
        )
        self.df_of_strata = self.df[:, None]

    def polynomial(self, e: Array, x: Array, contrasts: slice) -> tuple[Array, Array, Array]:
        """`e` is by arrangement, row and column, and `x` by arrangement, contrast and row."""
        adjusted = self._adjusted[contrasts]
        of_e = np.stack([np.add.reduceat(u[:, None] * e, self._starts, axis=1) for u in adjusted], axis=1)
        of_x = np.add.reduceat(adjusted * x, self._starts, axis=2)[..., None]
        constant = np.square(of_e).sum(axis=2, keepdims=True)
        linear = (of_e * of_x).sum(axis=2, keepdims=True)
        quadratic = np.square(of_x).sum(axis=2, keepdims=True)
        return constant, linear, quadratic


def _df_of_rows(basis: Array, factors: Array) -> float:
    return _satterthwaite_df(factors, np.sqrt(factors)[:, None] * basis)


def _satterthwaite_df(squared_lengths: Array, projections: Array) -> float:
    """The degrees of freedom of a sum of terms (u_s' e)², whose u_s share no row, if the errors are alike and normal.

    The terms u_s' e have the covariance G = diag(u_s' u_s) - PP', where the rows of P are the `projections` Q'u_s.
    Then df = (tr G)² / tr G², which is at least 1. A sum without terms has infinitely many.
    """
    scale = squared_lengths.max()
    if scale == 0:
        return np.inf
    lengths = squared_lengths / scale
    projections = projections / np.sqrt(scale)
    fitted = np.square(projections).sum(axis=1)
    diagonal = lengths - fitted
    off_diagonal = max(np.square(projections.T @ projections).sum() - np.square(fitted).sum(), 0)
    trace_of_square = np.square(diagonal).sum() + off_diagonal
    return max(float(diagonal.sum() ** 2 / trace_of_square), 1.0) if trace_of_square else 1.0
