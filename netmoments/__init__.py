"""Confidence intervals for network motif densities.

An interval is about the population that the nodes were drawn from. The count in the observed
network itself is known exactly.

>>> import networkx as nx
>>> import netmoments as nm
>>> nm.estimate(nx.karate_club_graph(), "triangle").count
45
"""

from typing import TYPE_CHECKING

from netmoments._lazy import exports

if TYPE_CHECKING:
    from netmoments import ustat
    from netmoments.comparison import Comparison, DifferenceResult, compare
    from netmoments.experiments import Study, simulate, true_moment
    from netmoments.moments import analyze, estimate, transitivity
    from netmoments.motifs import Motif
    from netmoments.network import Network
    from netmoments.readers import as_network, read_network
    from netmoments.results import MomentResult, Report

__version__ = "1.0.0"
__all__ = [
    "Comparison",
    "DifferenceResult",
    "MomentResult",
    "Motif",
    "Network",
    "Report",
    "Study",
    "analyze",
    "as_network",
    "compare",
    "estimate",
    "read_network",
    "simulate",
    "transitivity",
    "true_moment",
    "ustat",
]
__getattr__, __dir__ = exports(
    __name__, ["ustat", "motifs", "network", "readers", "results", "moments", "comparison", "experiments"]
)
