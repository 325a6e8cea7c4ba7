"""The sums that all inference rests on, and the variance and skew that follow from them."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

from netmoments._numeric import power_sums
from netmoments._types import Array
from netmoments.ustat.regime import measure


class Sample(NamedTuple):
    """An independent sample of `size` nodes or observations, of which each tuple takes `degree`."""

    size: int
    degree: int

    @property
    def inflation(self) -> float:
        """The jackknife's factor, which turns a sum of squared node sums into a variance."""
        return self.size * max(self.size - 1, 1) / max(self.size - self.degree, 1) ** 2


class Noise(NamedTuple):
    """What varies between samples apart from the effects of single nodes.

    Node sums see such noise once at each node that it touches, hence the last three figures.
    """

    variance: float
    in_nodes: float  # its part in the sum of squared node sums
    excess_cubes: float  # what the sum of cubed node sums counts more than once
    own_products: float  # what the pair sum owes to the noise's effect on its own nodes


@dataclasses.dataclass(slots=True)
class Sums:
    """A statistic's sums, each in units of the estimate: a node sum is S_i / N.

    With e the deviation of a tuple's value from the estimate, S_i adds e over the tuples that
    hold node i. In docs/methods.md the fields from `node_squares` on are S2, S3, S4, the
    largest S_i^2, and P. Change them with `dataclasses.replace`, which derives the rest anew.
    """

    n: int
    degree: int
    estimate: float
    node_squares: float
    node_cubes: float
    node_fourths: float
    largest_square: float
    pair_products: float
    noise: Noise
    inflation: float  # that of `Sample`; of two samples, averaged by their parts in the variance
    df: float  # Welch's degrees of freedom: n - 1 for one sample
    node_variance: float = dataclasses.field(init=False)  # what single nodes account for
    chance_level: float = dataclasses.field(init=False)  # how much of that the noise alone might give
    variance: float = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        noise = self.noise
        nodes = self.node_variance = max(self.node_squares - noise.in_nodes, 0.0) * self.inflation
        self.chance_level = max(noise.in_nodes * self.inflation - noise.variance, 0.0) * math.sqrt(2 / self.n)
        # The cut at zero biases the node variance upwards, so it is shrunk where chance could explain it.
        shrunk = nodes and nodes / (1 + min(self.chance_level / nodes, 1e9) ** 2 / 2)
        self.variance = max(noise.variance, 0.0) + shrunk

    @property
    def effective_nodes(self) -> float:
        """How many nodes of equal effect would give the variance that these give: a third of n if they are normal."""
        return self.node_squares**2 / self.node_fourths if self.node_fourths else float(self.n)

    def regime(self) -> tuple[str, float]:
        return measure(self.node_variance, max(self.noise.variance, 0.0), self.chance_level)

    def skews(self, variance: float) -> tuple[float, float]:
        """k3 and k2 of a statistic with this variance."""
        scale = (variance / self.inflation) ** 1.5
        return (
            (self.node_cubes - self.noise.excess_cubes) / scale,
            (self.pair_products - self.noise.own_products) / scale,
        )


def by_sample(node_sums: Array, samples: Sequence[Sample]) -> list[Array]:
    """Node sums hold the first sample, then the second if there is one."""
    return [node_sums] if len(samples) == 1 else [node_sums[: samples[0].size], node_sums[samples[0].size :]]


def from_nodes(
    estimate: float, samples: Sequence[Sample], node_sums: Array, pair_products: float, noise: Noise
) -> Sums:
    squares, cubes, fourths, largest = zip(
        *(power_sums(own, 0.0, 1.0) for own in by_sample(node_sums, samples)), strict=True
    )
    shares = [own / sum(squares) if sum(squares) else 1 / len(samples) for own in squares]
    inflation = sum(share * sample.inflation for share, sample in zip(shares, samples, strict=True))
    df = 1 / sum(share**2 / max(sample.size - 1, 1) for share, sample in zip(shares, samples, strict=True))
    powers = sum(squares), sum(cubes), sum(fourths), max(largest)
    degree = sum(sample.degree for sample in samples)
    return Sums(node_sums.size, degree, estimate, *powers, pair_products, noise, inflation, df)


def in_node_sums(samples: Sequence[Sample]) -> float:
    """How many times S2 counts the noise of one tuple: its degree, less what centring takes away."""
    return sum(sample.degree * (1 - sample.degree / sample.size) for sample in samples)


def tuple_noise(samples: Sequence[Sample], squares: float, cubes: float, own: float) -> Noise:
    """The noise of sampling tuples, from Q2, Q3 and the sum of e^2 times the tuple's node sums."""
    degree = sum(sample.degree for sample in samples)
    own_products = (degree - 1) * own - math.comb(degree, 2) * cubes
    return Noise(squares, in_node_sums(samples) * squares, (degree - 1) * cubes, own_products)
