"""What drives a statistic's variance: single nodes, noise, or both."""

from netmoments.ustat.sums import Sums

_DOMINANT = 4.0
_LARGEST_RATIO = 1e12  # stands for infinity, which JSON cannot hold


def measure(sums: Sums) -> tuple[str, float]:
    """`edgeworth`, `intermediate` or `noise`, and node variance over noise variance.

    The label only describes: no interval jumps at these thresholds.
    """
    nodes, noise = sums.node_variance, max(sums.noise.variance, 0.0)
    ratio = nodes / max(noise, nodes / _LARGEST_RATIO) if nodes else 0.0
    if ratio <= 1 / _DOMINANT or (ratio < 1.5 and nodes <= 4 * sums.chance_level):
        return "noise", ratio
    return "edgeworth" if ratio >= _DOMINANT else "intermediate", ratio


def node_share(ratio: float) -> str:
    share = ratio / (1 + ratio)
    return "over 99%" if share > 0.99 else f"{share:.0%}"
