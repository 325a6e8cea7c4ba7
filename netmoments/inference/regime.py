"""Sums -> the regime of a network moment, in plain words, and the reasons to doubt its interval."""

from collections.abc import Callable
from typing import NamedTuple

from netmoments._text import plural
from netmoments.ustat.regime import measure, node_share
from netmoments.ustat.sums import Sums

_LARGE_INDEX = 5.0
_FEW_COPIES, _FEW_NODES = 50, 30
_HUB_SHARE = 0.4
MEANINGS = {
    "edgeworth": "differences between nodes drive the variance, as the Edgeworth expansion assumes",
    "intermediate": "both node differences and chance edges or tuples matter, and both are counted",
    "sparse": "copies are so scarce that chance in the edges or tuples drives the variance",
    "degenerate": "node effects cannot be told from chance in the edges, which drives the variance",
}
_SUITS = {"edgeworth": "edgeworth", "normal": "edgeworth", "sparse": "sparse"}


class Regime(NamedTuple):
    name: str
    ratio: float
    paper_index: float

    def explain(self) -> str:
        return (
            f"{MEANINGS[self.name]}. Nodes account for {node_share(self.ratio)} of it; "
            f"the paper's index is {self.paper_index:.2g}."
        )


def classify(sums: Sums, index: float) -> Regime:
    """`index` is the paper's rho^s n^(alpha - 1). It only tells the two kinds of noise apart."""
    name, ratio = measure(sums)
    if name == "noise":
        name = "degenerate" if index >= _LARGE_INDEX else "sparse"
    return Regime(name, ratio, index)


def doubts(sums: Sums, regime: Regime, method: str, copies: int, sampled: bool, hub: Callable[[], str]) -> list[str]:
    """Warnings about a statistic that rests on this many copies. `hub` names the most influential node."""
    found = []
    remedy = " Count exactly or raise the budget." if sampled else ""
    clumped = copies < 3 * _FEW_COPIES and sums.estimate**2 < 10 * sums.noise.variance
    if copies == 0:
        found.append(f"No copies were found, so the interval is a Poisson-type upper bound.{remedy}")
    elif sums.variance == 0:
        found.append("Nothing varies across this network, so the interval only bounds what unseen nodes could change.")
    elif copies < _FEW_COPIES or clumped:
        found.append(f"Too few copies ({copies}) for a sharp interval; it is rough and errs wide.{remedy}")
    elif sums.node_squares < sums.noise.in_nodes / 20:
        found.append("The nodes are far more alike than chance allows, as in a regular graph; the model may not fit.")
    if sums.n < _FEW_NODES:
        found.append(f"With only {plural(sums.n, 'node')} the interval is rough.")
    if sums.variance and sums.largest_square > _HUB_SHARE * sums.node_squares and sums.n > 2 * sums.degree:
        share = sums.largest_square / sums.node_squares
        found.append(
            f"One hub, node {hub()}, carries {share:.0%} of the variation between nodes and decides the result."
        )
    if _SUITS.get(method, regime.name) != regime.name:
        found.append(f"Method {method!r} does not suit the measured regime, {regime.name!r}; prefer 'auto'.")
    return found
