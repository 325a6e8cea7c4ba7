"""What drives a statistic's variance: single nodes, noise, or both."""

_DOMINANT = 4.0
_CLEAR = 1.5  # a ratio that counts however large the chance level is
_LARGEST_RATIO = 1e12  # stands for infinity, which JSON cannot hold


def measure(nodes: float, noise: float, chance_level: float) -> tuple[str, float]:
    """`edgeworth`, `intermediate` or `noise`, and node variance over noise variance.

    The label only describes: no interval jumps at these thresholds.
    """
    ratio = nodes / max(noise, nodes / _LARGEST_RATIO) if nodes else 0.0
    if ratio <= 1 / _DOMINANT or (ratio < _CLEAR and nodes <= _DOMINANT * chance_level):
        return "noise", ratio
    return "edgeworth" if ratio >= _DOMINANT else "intermediate", ratio


def node_share(ratio: float) -> str:
    share = ratio / (1 + ratio)
    return "over 99%" if share > 0.99 else f"{share:.0%}"
