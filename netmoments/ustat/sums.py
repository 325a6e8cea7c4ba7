"""The sums that all inference rests on."""

from typing import NamedTuple

from netmoments._types import Array
from netmoments.ustat import _tuples


class Noise(NamedTuple):
    """What varies between samples apart from the effects of single nodes.

    Node sums see such noise once at each node that it touches, hence the second figure.
    """

    variance: float
    in_nodes: float  # its share of the sum of squared node sums
    excess_cubes: float  # what the sum of cubed node sums counts more than once
    own_products: float  # what the pair sum owes to a tuple's or an edge's effect on its own nodes


class Sums(NamedTuple):
    """A statistic's sums, each in units of the estimate: a node sum is S_i / N.

    With e the deviation of a tuple's value from the estimate, S_i adds e over the tuples that
    hold node i. In docs/methods.md these are S2, S3, S4 and P.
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


def from_nodes(estimate: float, degree: int, node_sums: Array, pair_products: float, noise: Noise) -> Sums:
    return Sums(node_sums.size, degree, estimate, *_tuples.power_sums(node_sums), pair_products, noise)


def tuple_noise(degree: int, squares: float, cubes: float, own: float) -> Noise:
    """The noise of sampling tuples, from Q2, Q3 and the sum of e^2 times the tuple's node sums."""
    pairs = degree * (degree - 1) // 2
    return Noise(squares, degree * squares, (degree - 1) * cubes, (degree - 1) * own - pairs * cubes)
