"""How much does a statistic vary between samples of nodes?

The variance has two parts. The *node variance* comes from which nodes were drawn. The *noise* comes from terms that
involve several nodes at once, such as the chance presence of an edge.

Let U be a statistic of n nodes, and U[-i] its value without node i. The node's *effect* and the jackknife variance are

    d[i] = sqrt((n - 1) / n) (U - U[-i]),        J = sum(d[i]^2).

J is right for the node variance, but it counts a term of the noise about once for each of the term's nodes (Efron and
Stein, 1981). The module `noise` forecasts both the variance of the noise, W, and what the noise adds to J, W*. So

    V = max(J - W*, 0) + W clip(J / W*, 1/2, 1).

Usually J is at least W*, and then V = J - W* + W: the noise is taken out of J, and put back once.

The node effects also show how skewed the statistic is, and on how few nodes its variance rests.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netmoments._numeric import power_sums
from netmoments._types import Array
from netmoments.counting.strata import Strata
from netmoments.counting.tally import Tally
from netmoments.inference.noise import HoeffdingCoefficients, Noise, RandomGraph

LEAST_NOISE_KEPT = 0.5  # the lower bound on J / W* in V, for graphs that are more regular than chance allows
FEWEST_DF = 4  # the lower bound on the degrees of freedom, for a statistic that rests on one or two nodes
ROUNDING = 1e-13  # a standard deviation below this share of the estimate is rounding error, and counts as 0


def jackknife_effects(tally: Tally) -> Array:
    """The effect d[i] of each node on a density.

    Nothing is counted again. For a motif of r nodes, with S[i] the node sum of `Tally.node_sums`,

        d[i] = S[i] sqrt(n (n - 1)) / (n - r).

    With two sides or several types, n and r are those of the node's own side or type.
    """
    return tally.node_sums() * tally.strata.jackknife_scales


class JackknifeComponents(NamedTuple):
    """The parts of a statistic's variance, and the shape of its node effects d."""

    n_nodes: float  # n; with several sides or types, the effective number of `_effective_size_and_row_share`
    jackknife: float  # J
    noise: float  # W
    noise_in_jackknife: float  # W*
    skew: float  # sum(d^3) / J^(3/2): the statistic's skewness, which is that of the node effects over sqrt(n)
    concentration: float  # sum(d^4) / J^2, which is 1 / m if m nodes carry J in equal parts
    largest_share: float  # max(d^2) / J
    share_of_rows: float = 1.0  # the share of J that the rows of a two-mode network carry

    def with_noise(self, more: float, times_in_jackknife: float) -> "JackknifeComponents":
        """The components if W is greater by `more`, which the jackknife has counted so many times."""
        return self._replace(
            noise=self.noise + more,
            noise_in_jackknife=self.noise_in_jackknife + more * times_in_jackknife,
        )

    @property
    def node_variance(self) -> float:
        """max(J - W*, 0): the variance that single nodes cause."""
        return max(self.jackknife - self.noise_in_jackknife, 0.0)

    @property
    def variance(self) -> float:
        """V. Where J is below W*, the noise was smaller than its forecast, so W shrinks in proportion."""
        if self.jackknife >= self.noise_in_jackknife:
            return self.node_variance + self.noise
        return self.noise * max(self.jackknife / self.noise_in_jackknife, LEAST_NOISE_KEPT)

    @property
    def noise_share(self) -> float:
        """q = W / (W + node variance), or 0 if nothing varies."""
        total = self.noise + self.node_variance
        return self.noise / total if total else 0.0

    @property
    def reciprocal_df(self) -> float:
        """One over Satterthwaite's degrees of freedom for J, which are 2 J^2 / sum(d^4), and at least 4.

        The reciprocal is kept because it is simply 0 for a normal law.
        """
        return min(self.concentration / 2, 1 / FEWEST_DF)

    @property
    def chance_level(self) -> float:
        """(W* - W) sqrt(2 / n): the size of node variance that noise alone could give by chance.

        The root is the relative standard deviation of a sum of n squared normals.
        """
        return max(self.noise_in_jackknife - self.noise, 0.0) * math.sqrt(2 / self.n_nodes)


def components_of(estimate: float, effects: Array, forecast: Noise, strata: Strata) -> JackknifeComponents:
    """The components of any statistic, from its node effects and the `forecast` (W, W*) of its noise.

    `strata` are the sides or types of the count that the statistic rests on.
    """
    unit = abs(estimate) or 1.0
    sums = power_sums(effects, 0.0, 1 / unit)
    components = components_from_sums(estimate, effects.size, sums, forecast)
    has_one_stratum = strata.sizes == (effects.size,)
    if has_one_stratum or not components.jackknife:
        return components
    n_nodes, share_of_rows = _effective_size_and_row_share(effects, strata)
    return components._replace(n_nodes=n_nodes, share_of_rows=share_of_rows)


def components_of_density(estimate: float, tally: Tally, forecast: Noise) -> JackknifeComponents:
    """`components_of` for one density. This twin exists only for speed, and a test holds the two equal.

    In an exact count with one side and no types, d[i] = scale (copies at i - mean copies at a node). The powers of
    the effects can then be summed in one pass over the counts, without making an array of effects.
    """
    strata = tally.strata
    if tally.sample is None and type(strata) is Strata and strata.placing is not None:
        return _components_by_type(estimate, tally, forecast)
    if tally.sample is not None or not tally.has_all_sets or len(strata.sizes) > 1:
        return components_of(estimate, jackknife_effects(tally), forecast, strata)
    copies = tally.copies_at_nodes()
    unit = abs(estimate) or 1.0
    n_sets = float(strata.n_sets)
    mean_copies = tally.estimate * strata.shares * n_sets
    scale = strata.jackknife_scales / n_sets / unit
    return components_from_sums(estimate, copies.size, power_sums(copies, mean_copies, scale), forecast)


def _components_by_type(estimate: float, tally: Tally, forecast: Noise) -> JackknifeComponents:
    """The same for a typed motif, type by type. All the nodes of one type that hold no copy have one effect."""
    strata = tally.strata
    unit = abs(estimate) or 1.0
    n_sets = float(strata.n_sets)
    by_stratum = []
    for copies, size, share, factor in zip(
        tally.nonzero_by_stratum(), strata.sizes, strata.shares_by_stratum, strata.scales_by_stratum, strict=True
    ):
        mean_copies = tally.estimate * share * n_sets
        scale = factor / n_sets / unit
        squares, cubes, fourth_powers, largest = power_sums(copies, mean_copies, scale)
        n_without = size - copies.size
        effect = -mean_copies * scale if n_without else 0.0
        powers = squares + n_without * effect**2, cubes + n_without * effect**3, fourth_powers + n_without * effect**4
        by_stratum.append((*powers, max(largest, effect**2)))
    all_squares, all_cubes, all_fourth_powers, all_largest = zip(*by_stratum, strict=True)
    sums = sum(all_squares), sum(all_cubes), sum(all_fourth_powers), max(all_largest)
    components = components_from_sums(estimate, tally.n_nodes, sums, forecast)
    if not components.jackknife:
        return components
    return components._replace(n_nodes=_effective_size([part / sums[0] for part in all_squares], strata.sizes))


def components_from_sums(estimate: float, n_nodes: int, sums: Sequence[float], forecast: Noise) -> JackknifeComponents:
    """The components from `sums`, which are sum(x^2), sum(x^3), sum(x^4) and max(x^2) for x = d / |estimate|.

    The effects come in that unit because a density can be so small that its fourth power underflows. If the estimate
    is 0, the unit is 1.
    """
    unit = abs(estimate) or 1.0
    squares, cubes, fourth_powers, largest_square = sums
    negligible = (ROUNDING * estimate) ** 2

    noise, noise_in_jackknife = forecast
    if noise > negligible:
        noise_in_jackknife = max(noise_in_jackknife, noise)  # the jackknife counts every term at least once
    else:
        noise = noise_in_jackknife = 0.0

    jackknife = squares * unit * unit
    if jackknife <= negligible:
        return JackknifeComponents(n_nodes, 0.0, noise, noise_in_jackknife, 0.0, 0.0, 0.0)
    skew = cubes / squares**1.5
    concentration = fourth_powers / squares**2
    largest_share = largest_square / squares
    return JackknifeComponents(n_nodes, jackknife, noise, noise_in_jackknife, skew, concentration, largest_share)


def _effective_size_and_row_share(effects: Array, strata: Strata) -> tuple[float, float]:
    """`n_nodes` and `share_of_rows`, where each side or type has a jackknife of its own and J is their sum.

    If stratum s has n[s] nodes and the share p[s] of J, then J is estimated as precisely as from one sample of

        n = 1 / sum(p[s]^2 / n[s])

    nodes, by the Welch–Satterthwaite rule. The share of the rows is left at 1 if the strata are types.
    """
    relative_squares = np.square(effects / np.abs(effects).max())
    by_stratum = np.array([part.sum() for part in strata.split(relative_squares)])
    shares = (by_stratum / by_stratum.sum()).tolist() if by_stratum.any() else [1 / by_stratum.size] * by_stratum.size
    are_sides = strata.placing is None
    return _effective_size(shares, strata.sizes), shares[0] if are_sides else 1.0


def _effective_size(shares: Sequence[float], sizes: Sequence[int]) -> float:
    return 1 / sum(share**2 / size for share, size in zip(shares, sizes, strict=True))


def correlations(effects: Sequence[Array], coefficients: Sequence[HoeffdingCoefficients], graph: RandomGraph) -> Array:
    """The correlation matrix of statistics of one network, from each one's node effects and Hoeffding coefficients.

    It follows the rule for V, with matrices in place of numbers. The covariance is (J - W*)+ + (W)+, where
    J[a, b] = sum(d[a, i] d[b, i]), and + sets a matrix's negative eigenvalues to 0. A statistic that does not vary
    is uncorrelated with the others.
    """
    stacked = np.array(effects)
    node_covariance = stacked @ stacked.T  # J, from which W* is taken below
    noise_covariance = np.zeros((len(effects), len(effects)))
    sources = dict.fromkeys(source for of_statistic in coefficients for source in of_statistic)
    for source in sources:
        affected = [place for place, of_statistic in enumerate(coefficients) if source in of_statistic]
        vectors = np.array([coefficients[place][source] for place in affected])
        covariance = source.factor * vectors @ vectors.T
        block = np.ix_(affected, affected)
        if source.in_estimate:
            noise_covariance[block] += covariance
        node_covariance[block] -= covariance * graph.in_jackknife(source.order)

    # Eigenvalues depend on the units, and densities differ by orders of magnitude, so all are brought to one scale.
    sizes = np.sqrt(np.abs(node_covariance.diagonal()) + np.abs(noise_covariance.diagonal()))
    is_constant = sizes == 0
    sizes[is_constant] = 1.0
    scale = np.outer(sizes, sizes)
    matrix = _positive_part(node_covariance / scale) + _positive_part(noise_covariance / scale) + np.diag(is_constant)
    matrix += np.diag(matrix.diagonal() <= 0)  # a variance that was wholly negative
    return matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))


def _positive_part(matrix: Array) -> Array:
    """The nearest positive semidefinite matrix to a symmetric one."""
    eigenvalues, eigenvectors = np.linalg.eigh(matrix)
    return (eigenvectors * np.maximum(eigenvalues, 0)) @ eigenvectors.T
