"""An induced motif's normalised density as it would be in a sparser network.

An induced copy needs its other pairs to be absent, which is likelier where edges are few. So for a motif of s edges
in a network of edge density rho, dividing by rho^s does not remove sparsity.

*Thinning* keeps each edge, or each arc, with one chance q. It turns an induced graph with k more edges than the motif
into each of the motif's copies in it with the chance q^s (1 - q)^k. At the edge density q rho, the normalised induced
density is therefore

    R = rho^-s sum((1 - q)^k T[k]),

where T[k] adds up the induced densities of the graphs with k further edges, each times the motif's copies in it.
"""

import math
from collections.abc import Sequence

from netmoments.inference.statistics import Linear, RatioStatistic, Total
from netmoments.motifs import Motif, most_copies


class Thinning:
    """One induced motif in one network, ready to be brought to any lower edge density.

    `parts` has an entry for each graph that holds the motif: the copies in it, its further edges and its induced
    density. `edge` is the density of edges, or of arcs.
    """

    def __init__(self, motif: Motif, parts: Sequence[tuple[int, int, Linear]], edge: Linear) -> None:
        self.motif = motif
        self.edge = edge
        self.density = edge.estimate / most_copies(edge.tally.motif)  # rho
        self.by_further_edges: list[Total] = []  # T[k]
        most_further = max(n_further for _, n_further, _ in parts)
        for wanted in range(most_further + 1):
            graphs = [(copies, induced) for copies, n_further, induced in parts if n_further == wanted]
            self.by_further_edges.append(Total(motif, graphs))

    def at(self, density: float) -> RatioStatistic:
        """R at an edge density that is at most the network's own.

        That density is fixed, so q = density / rho falls as rho rises, and the numerator N = sum((1 - q)^k T[k]) grows.
        The delta method sees this through the ratio's power, which is R's elasticity in rho:

            p = -d log R / d log rho = s - q sum(k (1 - q)^(k - 1) T[k]) / N.

        The ratio divides by (rho / observed rho)^p, so the power changes its variance and not its estimate.
        """
        lost = max(1 - density / self.density, 0.0)  # 1 - q
        totals = list(enumerate(self.by_further_edges))
        numerator = Total(self.motif, [(lost**further, total) for further, total in totals if lost**further])
        growth = (1 - lost) * sum(further * lost ** (further - 1) * total.estimate for further, total in totals[1:])
        elasticity = growth / numerator.estimate if numerator.estimate else 0.0
        return RatioStatistic(
            self.motif,
            numerator,
            self.edge,
            power=self.motif.n_edges - elasticity,
            factor=self.density**-self.motif.n_edges,
            high=math.inf,
            reference=self.edge.estimate,
        )
