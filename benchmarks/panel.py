"""The populations on which intervals are checked. A setting is a population, a size and a budget."""

from math import comb
from typing import NamedTuple

import numpy as np
from common import real_network
from scipy.special import ndtri

import graphons
import netmoments as nm
from netmoments.motifs import layout_of, motif_of

REAL = [
    *[("jazz", 100), ("facebook", 400), ("facebook", 1000), ("ca-grqc", 2000), ("pgp", 2500), ("power-grid", 2500)],
    *[("polbooks", 50), ("polbooks", 105), ("dolphins", 62), ("everglades", 50), ("us-flights", 150)],
    *[("blogcatalog", 400), ("worm-directed", 150), ("cora-directed", 1000), ("gnutella-directed", 2000)],
]
# The constants of the default interval were fitted without these.
HELD_OUT = {"smooth", "product", "distance-decay", "log-normal", "jazz", "ca-grqc", "dolphins", "us-flights"}
HELD_OUT |= {"blogcatalog", "worm-directed", "cora-directed"}
FIVE = ["edge", "vshape", "triangle", "three_star", "out_triangle"]
ENOUGH_COPIES = 30


class Setting(NamedTuple):
    group: str
    model: graphons.Graphon
    n: object
    rho: float = 1.0
    alpha: float | None = None

    def __str__(self):
        budget = "" if self.alpha is None else f", alpha {self.alpha:g}"
        return f"{self.model.name}, n {self.n}" + f", rho {self.rho:g}" * (self.rho != 1) + budget

    def expected_copies(self, target):
        motif = motif_of(target)
        sizes = zip(np.atleast_1d(self.n).tolist(), layout_of(motif).sizes, strict=True)
        tuples = np.prod([float(comb(n, r)) for n, r in sizes]) if self.alpha is None else self.n**self.alpha
        return nm.true_moment(self.model, motif, rho=self.rho) * tuples


def expected_degrees(weights, density, name):
    """Nodes link in proportion to the product of their weights."""
    weights = weights / weights.mean()
    return graphons.BlockModel(np.minimum(density * np.outer(weights, weights), 1), name=name)


def harder_graphons():
    quantiles = (np.arange(200) + 0.5) / 200
    return [
        graphons.BlockModel([[0.8, 0.05], [0.05, 0.08]], [0.15, 0.85], name="dense-block"),
        graphons.Function(lambda x, y: 0.8 * np.exp(-6 * np.abs(x - y)), name="distance-decay"),
        expected_degrees(np.exp(0.7 * ndtri(quantiles)), 0.1, "log-normal"),
        expected_degrees((1 - quantiles) ** (-1 / 2.5), 0.08, "pareto"),
    ]


def graphon_settings():
    named = {name: graphons.named(name) for name in graphons.NAMES}
    sparse = [("block-model", 0.25), ("block-model", 0.08), ("block-model", 0.03), ("constant", 0.05)]
    sparse += [("product", 0.08), ("product", 0.03)]
    return [
        *(Setting("Named graphons, n ≥ 50", model, n) for model in named.values() for n in (50, 100)),
        *(Setting("Named graphons, n ≥ 50", named[name], 400, rho) for name, rho in sparse),
        *(Setting("Harder graphons, n ≥ 50", model, n) for model in harder_graphons() for n in (50, 120, 400)),
        *(Setting("Named graphons, n = 30", model, 30) for model in named.values()),
    ]


def sampled_settings():
    budgets = [("block-model", 100, 1, alpha) for alpha in (1.25, 1.5, 1.75, 2)]
    budgets += [("block-model", 200, 0.3, alpha) for alpha in (1.5, 1.75, 2)]
    budgets += [("product", 100, 1, 1.5), ("smooth", 100, 1, 1.75), ("constant", 100, 1, 1.75)]
    return [Setting("Named graphons, sampled tuples", graphons.named(name), *rest) for name, *rest in budgets]


def real_settings():
    networks = {name: real_network(name) for name in dict(REAL)}
    return [
        Setting("Real networks", graphons.Empirical(networks[name], name=name), n) for name, n in REAL if networks[name]
    ]


def directed_settings():
    arcs, blocks = [[0.4, 0.25], [0.1, 0.15]], [[0.3, 0.12], [0.08, 0.1]]
    models = [
        graphons.BlockModel(arcs, directed=True, name="independent arcs"),
        graphons.BlockModel(blocks, directed=True, mutual=[[0.25, 0.07], [0.07, 0.08]], name="mostly mutual"),
        graphons.BlockModel([[0.2]], directed=True, mutual=[[0.12]], name="flat"),
        graphons.Function(lambda x, y: 0.05 + 0.5 * x * y * y, directed=True, name="senders and receivers"),
    ]
    settings = [Setting("Directed models", model, *size) for model in models for size in ((100, 1), (400, 0.12))]
    for name, n in (("worm-directed", 150), ("cora-directed", 1000), ("gnutella-directed", 2000)):
        if network := real_network(name, directed=True):
            settings.append(Setting("Real directed networks", graphons.Empirical(network, name=name), n))
    return settings


def two_mode_settings():
    models = [
        graphons.BlockModel([[0.5, 0.2, 0.1], [0.15, 0.1, 0.2]], ([1, 2], [1, 1, 1]), two_mode=True, name="blocks"),
        graphons.BlockModel([[0.2]], two_mode=True, name="flat"),
        graphons.Function(lambda x, y: 0.05 + 0.6 * x * y * y, two_mode=True, name="nested"),
    ]
    sizes = (((50, 50), 1), ((50, 1000), 1), ((300, 300), 0.1), ((50, 1000), 0.15))
    settings = [Setting("Two-mode models", model, *size) for model in models for size in sizes]
    if network := real_network("pollination-two-mode", ".csv", two_mode=True):
        model = graphons.Empirical(network, name="pollination")
        settings += [Setting("A real two-mode network", model, shape) for shape in (network.shape, (100, 100))]
    return settings
