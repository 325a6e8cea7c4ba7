"""The sums that all inference rests on, and the variance and skew that follow from them."""

import dataclasses
import math
from typing import NamedTuple

from netmoments._numeric import power_sums
from netmoments._types import Array


class Noise(NamedTuple):
    """What varies between samples apart from the effects of single nodes.

    Node sums see such noise once at each node that it touches, hence the last three figures.
    """

    variance: float
    in_nodes: float  # its share of the sum of squared node sums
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
    bias: float = 0.0
    node_variance: float = dataclasses.field(init=False)  # what single nodes account for
    chance_level: float = dataclasses.field(init=False)  # how much of that chance alone might give
    variance: float = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        n, noise = self.n, self.noise
        nodes = max(self.node_squares - noise.in_nodes * (1 - 2 / n), 0.0) * n / max(n - self.degree, 1)
        self.node_variance, self.chance_level = nodes, max(noise.in_nodes - noise.variance, 0.0) * math.sqrt(2 / n)
        # The cut at zero biases the node variance upwards, so it is shrunk where it is in doubt.
        shrunk = nodes and nodes / (1 + min(self.chance_level / nodes, 1e9) ** 2 / 2)
        self.variance = max(noise.variance, 0.0) + shrunk + 2 * self.bias**2

    @property
    def plain_variance(self) -> float:
        """Without floor or shrinkage, so that for a weighted total it is a quadratic form in the weights."""
        return self.node_squares - self.noise.in_nodes + self.noise.variance

    def skews(self, variance: float) -> tuple[float, float]:
        """k3 and k2 of a statistic with this variance."""
        scale = variance**1.5
        return (
            (self.node_cubes - self.noise.excess_cubes) / scale,
            (self.pair_products - self.noise.own_products) / scale,
        )


def from_nodes(estimate: float, degree: int, node_sums: Array, pair_products: float, noise: Noise) -> Sums:
    squares, cubes, fourths, largest = power_sums(node_sums)
    return Sums(node_sums.size, degree, estimate, squares, cubes, fourths, largest, pair_products, noise)


def tuple_noise(degree: int, squares: float, cubes: float, own: float) -> Noise:
    """The noise of sampling tuples, from Q2, Q3 and the sum of e^2 times the tuple's node sums."""
    pairs = degree * (degree - 1) // 2
    return Noise(squares, degree * squares, (degree - 1) * cubes, (degree - 1) * own - pairs * cubes)
