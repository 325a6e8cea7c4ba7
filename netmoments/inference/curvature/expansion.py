"""A statistic's gradient and curvature in the blocks' shares -> its `Quadratic`."""

import math

import numpy as np

from netmoments._jit import kernel
from netmoments._types import Array
from netmoments.inference.curvature.quadratic import Quadratic
from netmoments.inference.spread import LEAST_NOISE_KEPT, Spread

# A curvature of a tenth of the standard error takes under a point from the coverage of a 95% interval.
_NEGLIGIBLE = 0.1
_LEAST_RESIDUAL = 1e-6  # of the variance from curvature, so that Q has a unit even where blocks are exactly balanced


def greatest_curvature(density: float, sizes: tuple[int, ...], degrees: tuple[int, ...]) -> float:
    """The curvature of a density whose copies all lie within one of two equal blocks: U r (r - 1) / 2n.

    Where nodes hold about as many copies as one another, no blocks give more. Where they do not, the further curvature
    is of the order that a score interval allows for by itself. With several strata, the pairs between two count too.
    """
    of_strata = [r / math.sqrt(n) for n, r in zip(sizes, degrees, strict=True)]
    return abs(density) * (sum(of_strata) ** 2 - sum(r / n for n, r in zip(sizes, degrees, strict=True))) / 2


def may_matter(curvature: float, spread: Spread) -> bool:
    """It does not in a large sparse network, which is thus spared the search for blocks."""
    return curvature > _NEGLIGIBLE * math.sqrt(spread.variance)


def quadratic_of(gradient: Array, half_hessian: Array, tilts: Array, spread: Spread) -> Quadratic | None:
    """The columns of `tilts` are an orthonormal basis of the changes that the shares can make, if there are any."""
    if not tilts.size:
        return None
    curvatures, axes = np.linalg.eigh(tilts.T @ half_hessian @ tilts)
    coefficients = np.zeros((2, curvatures.size + 1))
    variances = spread.jackknife, spread.noise, spread.noise_in_jackknife
    error = _scale(gradient @ tilts @ axes, curvatures, *variances, coefficients)
    return Quadratic(error, coefficients[0], coefficients[1]) if error else None


@kernel
def _scale(
    gradient: Array, curvatures: Array, jackknife: float, noise: float, noise_in_jackknife: float, found: Array
) -> float:
    """Write the coefficients of Q in units of its linear part's standard deviation, and return that.

    The residual variance follows from the jackknife variance within the blocks, J - |g|^2, as V does from J. The
    guard for regular graphs applies to the noise that the curvature, with its variance 2 |c|^2, does not explain.
    """
    between_blocks = from_curvature = 0.0
    for k in range(gradient.size):
        between_blocks += gradient[k] ** 2
        from_curvature += 2 * curvatures[k] ** 2
    within_blocks = max(jackknife - between_blocks, 0.0)
    if within_blocks >= noise_in_jackknife:
        residual_variance = within_blocks - noise_in_jackknife + noise
    else:
        residual_variance = within_blocks * noise / noise_in_jackknife
    if jackknife < LEAST_NOISE_KEPT * noise_in_jackknife:
        residual_variance = max(residual_variance, LEAST_NOISE_KEPT * (noise - from_curvature))
    residual_variance = max(residual_variance, _LEAST_RESIDUAL * from_curvature)
    error = math.sqrt(between_blocks + residual_variance)
    for k in range(gradient.size):
        found[0, k] = gradient[k] / error
        found[1, k] = curvatures[k] / error
    found[0, -1] = math.sqrt(residual_variance) / error
    return error
