"""What drives the variance of a statistic, in plain words, and the reasons to doubt its interval.

A *regime* is one of the four names in `MEANINGS`. It follows from the ratio of the node variance to the noise, which
`ustat.regime.measure` calls "edgeworth", "intermediate" or "noise". Noise is then called "degenerate" where copies are
plentiful, and "sparse" where they are few.

Regimes and warnings only describe. No interval changes at any of the thresholds here.
"""

import math
from typing import NamedTuple

from netmoments import diagnostics
from netmoments._text import plural
from netmoments.inference.interval import MUCH_SKEW, star_weight
from netmoments.inference.summary import Summary
from netmoments.inference.variance import JackknifeComponents
from netmoments.ustat.laws import normal_quantile
from netmoments.ustat.regime import measure, node_share

FEW_NODES = 30  # on the smaller side
_FEW_COPIES = 50
_FEW_CLUSTERED_COPIES = 150  # fewer count as few too, if their variance is wide
_WIDE_VARIANCE = 0.1  # this share of the squared estimate is the variance of ten independent copies
_LARGE_INDEX = 5.0  # from this value of the paper's index on, copies can be plentiful
_HUB_SHARE = 0.4  # a node that carries more of the jackknife variance is a hub
_TOO_REGULAR = 0.05  # of the jackknife variance that noise alone would give
_MUCH_SKEW_IN_STARS = 0.1  # takes the place of MUCH_SKEW for a motif with several leaves on one node
_HEAVY_SKEWNESS = 2.0  # of the node effects

MEANINGS = {
    "edgeworth": "differences between nodes drive the variance, as the Edgeworth expansion assumes",
    "intermediate": "both node differences and chance edges or tuples matter, and both are counted",
    "sparse": "chance in the edges or tuples drives the variance, as few of them hold the copies",
    "degenerate": "node effects cannot be told from chance in the edges, which drives the variance",
}
_REGIMES_OF_NOISE = ("sparse", "degenerate")
_REGIME_FOR_METHOD = {"edgeworth": "edgeworth", "normal": "edgeworth", "sparse": "sparse"}  # the others suit any


class Regime(NamedTuple):
    """A regime, with the two numbers behind it."""

    name: str
    ratio: float  # the node variance over the noise
    paper_index: float

    def explain(self) -> str:
        return (
            f"{MEANINGS[self.name]}. Nodes account for {node_share(self.ratio)} of the variance. "
            f"The paper's index, which is large where copies are plentiful, is {self.paper_index:.2g}."
        )


def classify(statistic: Summary) -> Regime:
    """The regime of one statistic. The paper's index serves only to tell the two regimes of noise apart."""
    components = statistic.components
    name, ratio = _measure(components)
    if has_a_hub(statistic) and components.largest_share > 1 - components.noise_share:
        # A random graph has no hubs, so its forecast can mistake one for noise. The hub's own share is from a node.
        name, ratio = measure(components.largest_share, 1 - components.largest_share, 0.0)
    if name == "noise" and statistic.ratio:
        name_of_numerator, _ = _measure(statistic.ratio.numerator.components)
        if name_of_numerator != "noise":
            name = "intermediate"  # the nodes differ, though their effects on the two parts cancel
    index = paper_index(statistic)
    if name == "noise":
        is_plentiful = index >= _LARGE_INDEX and statistic.copies >= _FEW_COPIES
        name = "degenerate" if is_plentiful else "sparse"
    return Regime(name, ratio, index)


def pooled(parts: list[tuple[Regime, JackknifeComponents]]) -> Regime:
    """The regime of a difference between independent networks, from each one's regime and components.

    It is a regime of noise only if each part's is. That name, and the index, come from the part that varies most.
    """
    node_variance = sum(components.node_variance for _, components in parts)
    noise = sum(components.noise for _, components in parts)
    name, ratio = measure(node_variance, noise, 0.0)
    dominant, _ = max(parts, key=lambda part: part[1].variance)
    if all(regime.name in _REGIMES_OF_NOISE for regime, _ in parts):
        name = dominant.name
    elif name == "noise":
        name = "intermediate"
    return Regime(name, ratio, dominant.paper_index)


def of_pair(first: Summary, second: Summary, components: JackknifeComponents) -> Regime:
    """The regime of a difference between networks on the same nodes, which has these `components`.

    The nodes' effects mostly cancel in it. So it is a regime of noise only if it would be without the pairing too.
    """
    unpaired = pooled([(classify(part), part.components) for part in (first, second)])
    name, ratio = _measure(components)
    if name == "noise":
        name = unpaired.name if unpaired.name in _REGIMES_OF_NOISE else "intermediate"
    return Regime(name, ratio, unpaired.paper_index)


def _measure(components: JackknifeComponents) -> tuple[str, float]:
    return measure(components.node_variance, components.noise, components.chance_level)


def has_a_hub(statistic: Summary) -> bool:
    """`rests_on_one_node`, for a summary."""
    return rests_on_one_node(statistic.components, statistic.motif.n_nodes)


def rests_on_one_node(components: JackknifeComponents, motif_nodes: int) -> bool:
    """Whether one node carries much of the jackknife variance, in a network of over twice the motif's nodes."""
    return components.largest_share > _HUB_SHARE and components.n_nodes > 2 * motif_nodes


def paper_index(statistic: Summary) -> float:
    """rho^s n^(alpha - 1), for the edge density rho, a motif of s edges, and n^alpha tuples of the n nodes.

    It is the order of the number of copies that a count meets at one node. An exact count of r nodes has alpha = r.
    """
    motif = statistic.motif
    n = sum(statistic.sides)
    tuples_per_node = statistic.n_tuples / n if statistic.is_uniform else float(n) ** (motif.n_nodes - 1)
    return statistic.edge_density**motif.n_edges * tuples_per_node


def warnings_about(statistic: Summary, regime: Regime, method: str, hub: str | None) -> list[str]:
    """The warnings about a statistic's interval by this method. `hub` names the node that decides it, if one does."""
    warnings = [*_about_copies(statistic), *_about_nodes(statistic, hub, method)]
    if method in _REGIME_FOR_METHOD and _REGIME_FOR_METHOD[method] != regime.name:
        warnings.append(diagnostics.UNSUITED_METHOD(method=method, regime=regime.name))
    return warnings


def about_few_copies(statistic: Summary) -> list[str]:
    """The warnings that hold even where no node is left to chance."""
    kinds = diagnostics.NO_COPIES, diagnostics.FEW_COPIES, diagnostics.HEAVY_WEIGHTS
    return [warning for warning in _about_copies(statistic) if diagnostics.kind_of(warning) in kinds]


def _about_copies(statistic: Summary) -> list[str]:
    """At most one warning: the first that applies."""
    copies = statistic.copies
    components = statistic.components
    remedy = " Count exactly or raise the budget." if statistic.is_sampled else ""
    if copies == 0:
        return [diagnostics.NO_COPIES(remedy=remedy)]
    if components.variance == 0:
        return [diagnostics.NOTHING_VARIES()]
    are_clustered = copies < _FEW_CLUSTERED_COPIES and components.variance > _WIDE_VARIANCE * statistic.estimate**2
    if copies < _FEW_COPIES or are_clustered:
        return [diagnostics.FEW_COPIES(copies=copies, remedy=remedy)]
    if _has_heavy_weights(statistic):
        return [diagnostics.HEAVY_WEIGHTS()]
    if components.jackknife < _TOO_REGULAR * components.noise_in_jackknife and not _has_two_blocks(statistic):
        return [diagnostics.TOO_REGULAR()]
    return []


def _has_heavy_weights(statistic: Summary) -> bool:
    """Whether a sample could miss most of the mean, at the 95% level."""
    if not statistic.heavy.log_deviation:
        return False
    return bool(statistic.heavy.share_seen(normal_quantile(0.975)) < 1 / 2)


def _has_two_blocks(statistic: Summary) -> bool:
    """Whether one curvature c in the blocks' shares, which adds 4 c^2 to W*, makes up most of W*.

    The nodes then look alike only because two blocks happen to be balanced, which the interval allows for.
    """
    curvature = statistic.quadratic.greatest_curvature if statistic.quadratic else 0.0
    return 4 * curvature**2 > statistic.components.noise_in_jackknife / 2


def _about_nodes(statistic: Summary, hub: str | None, method: str) -> list[str]:
    """The warning of few nodes, and that of a hub or else of a heavy tail."""
    warnings = []
    fewest = min(statistic.sides)
    if fewest < FEW_NODES:
        where = " on one side" if len(statistic.sides) > 1 else ""
        warnings.append(diagnostics.FEW_NODES(nodes=plural(fewest, "node") + where))

    # The tails of a ratio's parts cancel in its own node effects, so they are looked for in the parts.
    parts = [statistic.ratio.numerator, statistic.ratio.denominator] if statistic.ratio else [statistic]
    if has_a_hub(statistic):
        warnings.append(diagnostics.HUB(node=hub, share=statistic.components.largest_share))
    elif statistic.copies >= _FEW_COPIES and any(map(_is_heavy_tailed, parts)):
        warnings.append(diagnostics.HEAVY_TAIL() if method == "auto" else diagnostics.UNSEEN_HUBS())
    return warnings


def _is_heavy_tailed(density: Summary) -> bool:
    """Whether the density is much skewed, and its node effects are too. Theirs is its skew times sqrt(n)."""
    skew = abs(density.components.skew)
    much_skew = _MUCH_SKEW_IN_STARS if star_weight(density.motif) else MUCH_SKEW
    return skew > much_skew and skew * math.sqrt(density.components.n_nodes) > _HEAVY_SKEWNESS
