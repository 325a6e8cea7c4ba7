"""Confidence intervals for network motif densities.

An interval is about the population that the nodes were drawn from. The count in the observed
network itself is known exactly.

>>> import networkx as nx
>>> import netmoments as nm
>>> nm.estimate(nx.karate_club_graph(), "triangle").count
45
"""

import lazy_loader

__version__ = "1.3.0"
# The public names are listed in __init__.pyi, and imported on first use so that `--help` is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
