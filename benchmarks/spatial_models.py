"""Networks that only distance and the nodes' own pulls have shaped, drawn at random; and closure added to them."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.spatial.distance import pdist, squareform

DECAYS = {  # the chance of an edge, as a share of the greatest, by the distance over a scale
    "exponential": lambda x: np.exp(-x),
    "normal": lambda x: np.exp(-(x**2)),
    "logistic": lambda x: 1 / (1 + np.exp(np.minimum(5 * (x - 1), 500))),
    "power law": lambda x: 1 / (1 + x) ** 3,
    "with shortcuts": lambda x: np.exp(-(x**2)) + 0.003,
}
LAYOUTS = "uniform", "clumps", "elongated"
CLOSED_SHARE = 0.25  # of the edges, that are added between nodes with a common neighbour


class SpatialModel(NamedTuple):
    n_nodes: int
    dimensions: int
    layout: str
    decay: str
    degree: float
    peak: float  # the chance of an edge at the distance 0
    spread: float  # of the logarithms of the nodes' pulls
    kind: str

    def __str__(self):
        return (
            f"{self.kind}, {self.n_nodes} nodes, {self.layout} in {self.dimensions} dimensions, {self.decay}, "
            f"degree {self.degree:.0f}, peak {self.peak:.1f}, spread {self.spread:.1f}"
        )

    def positions(self, rng):
        points = rng.random((self.n_nodes, self.dimensions))
        if self.layout == "clumps":
            points = points[rng.integers(8, size=self.n_nodes)] + rng.normal(0, 0.1, points.shape)
        return points * ([5] + [1] * (self.dimensions - 1) if self.layout == "elongated" else 1)

    def chances(self, positions, rng):
        """A node's pull multiplies the odds of its edges. The scale of distance is set to give the mean degree."""
        distances = pdist(positions)
        pulls = rng.lognormal(0, self.spread, self.n_nodes)
        of_pairs = squareform(np.outer(pulls, pulls), checks=False)

        def at(scale, pairs=slice(None)):
            plain = self.peak * DECAYS[self.decay](distances[pairs] / scale)
            return plain * of_pairs[pairs] / (1 - plain + plain * of_pairs[pairs])

        some = slice(None, None, max(distances.size // 50_000, 1))
        wanted = max(self.degree / (self.n_nodes - 1), 1.5 * at(1e-6, some).mean())
        wanted = min(wanted, 0.7 * at(100, some).mean())
        return squareform(at(brentq(lambda scale: at(scale, some).mean() - wanted, 1e-6, 100, rtol=1e-3)))

    def sample(self, chances, rng, closure=False):
        """The matrix. In a two-mode network the first half of the nodes are the rows."""
        links = rng.random(chances.shape) < chances
        half = self.n_nodes // 2
        if self.kind == "two-mode":
            links = links[:half, half:]
        elif self.kind == "undirected":
            links = np.triu(links) | np.triu(links).T
        return with_closure(links, self.kind, rng) if closure else links


def with_closure(links, kind, rng):
    """Add edges between the ends of random walks of two steps, or of three in a two-mode network."""
    closed = links.copy()
    sources, targets = np.nonzero(links)
    n_left = round(CLOSED_SHARE * sources.size / (2 if kind == "undirected" else 1))
    for edge in rng.integers(sources.size, size=20 * n_left):
        middle = rng.choice(np.flatnonzero(links[:, targets[edge]])) if kind == "two-mode" else targets[edge]
        ends = np.flatnonzero(links[middle])
        start, end = sources[edge], rng.choice(ends) if ends.size else None
        if end is not None and not closed[start, end] and (kind == "two-mode" or start != end):
            closed[start, end] = True
            if kind == "undirected":
                closed[end, start] = True
            if not (n_left := n_left - 1):
                break
    return closed


def draw_model(rng, fewest_nodes, most_nodes):
    return SpatialModel(
        n_nodes=round(np.exp(rng.uniform(np.log(fewest_nodes), np.log(most_nodes)))),
        dimensions=int(rng.integers(2, 4)),
        layout=str(rng.choice(LAYOUTS)),
        decay=str(rng.choice(list(DECAYS))),
        degree=rng.uniform(6, 16),
        peak=rng.uniform(0.3, 0.95),
        spread=float(rng.choice([0, 0.3, 0.7])),
        kind=str(rng.choice(["undirected", "directed", "two-mode"], p=[0.6, 0.25, 0.15])),
    )
