"""Populations drawn at random from a seed, so that nobody chooses the cases on which intervals are checked.

A case has a kind of network, a model of its edges, a size, a sparsity, values or types, and some motifs.
"""

from typing import Any, NamedTuple

import numpy as np

import graphons
import netmoments as nm

KINDS = {"undirected": 0.6, "directed": 0.2, "two-mode": 0.2}
VALUES = {"plain": 0.6, "weighted": 0.2, "signed": 0.08, "typed": 0.12}
SHARE_OF_BLOCK_MODELS, SHARE_OF_SPARSE_MODELS = 0.7, 0.3
FURTHER_VALUES = {"types of edge": 0.5, "nodes of any type": 0.5}
WITH_NODE_TYPES = "typed", "nodes of any type"
FIVE = ["edge", "vshape", "triangle", "three_star", "out_triangle"]
OF_FOUR_NODES = ["four_path", "three_star", "four_cycle", "out_triangle", "diamond", "four_clique"]
TRIADS = ["021D", "021U", "021C", "111D", "111U", "030T", "030C", "201", "120D", "120U", "120C", "210", "300"]
TWO_MODE = ["edge", "row_wedge", "column_wedge", "four_path", "butterfly"]
SIGNED = {
    "undirected": ["+++", "++-", "+--", "---"],
    "directed": ["chain +-", "ffl +++", "ffl ++-"],
    "two-mode": ["butterfly ++++", "butterfly ++--"],
}
WITH_OPEN_TYPES = {
    "types of edge": {
        "undirected": ["edge [x&y]", "vshape [x, y]", "triangle [x, x, y]", "triangle [y, *, *]"],
        "directed": ["arc [x]", "mutual [x, y]", "chain [x, y]", "ffl [x, *, y]"],
        "two-mode": ["edge [y]", "row_wedge [x, y]", "butterfly [x, x, y, *]"],
    },
    "nodes of any type": {
        "undirected": ["edge (a, *)", "vshape (*, a, b)", "triangle (a, *, *)", "triangle (a, b, *)"],
        "directed": ["arc (a, *)", "chain (*, a, b)", "ffl (a, *, *)"],
        "two-mode": ["r0-c0 (a, *)", "row_wedge (*, a, *)", "butterfly (a, *, b, *)"],
    },
}
TYPED = {"undirected": ["edge", "triangle"], "directed": ["arc", "ffl"], "two-mode": ["edge", "row_wedge"]}


class Case(NamedTuple):
    number: int
    kind: str
    pattern: str  # of the model of the edges
    values: str
    model: graphons.Graphon
    n: Any
    rho: float
    motifs: list[str]
    shares: list[str]  # such as transitivity
    options: dict[str, bool]  # of `analyze`
    type_cut: float  # in a typed case, the latent position at which the second type begins

    def __str__(self):
        size = " × ".join(map(str, np.atleast_1d(self.n)))
        words = [f"{self.number}: {self.kind} {self.pattern}", self.values, f"n {size}", f"rho {self.rho:.2g}"]
        return ", ".join([*words, *(name for name in self.options if name != "by_type")])

    def sample(self, rng):
        matrix, positions = self.model.sample(self.n, rho=self.rho, rng=rng, return_positions=True)
        has_edge_types = self.values == "types of edge"
        return nm.as_network(
            self._layers(matrix, positions, rng) if has_edge_types else matrix,
            edge_types=has_edge_types,
            format="matrix",
            directed=self.model.directed,
            two_mode=self.model.two_mode,
            weighted=self.values == "weighted",
            signed=self.values == "signed",
            node_types=np.where(positions < self.type_cut, "a", "b") if self.values in WITH_NODE_TYPES else None,
        )

    def _layers(self, matrix, positions, rng):
        """An edge is of the type x, y or both. Within each half of the nodes x is likelier, and between them y."""
        entries = matrix.tocoo()
        is_low = positions < self.type_cut
        is_within = is_low[entries.row] == is_low[entries.col + (self.n[0] if self.model.two_mode else 0)]
        uniform = rng.random(matrix.shape)
        if self.kind == "undirected":
            uniform = np.triu(uniform) + np.triu(uniform).T
        draws = uniform[entries.row, entries.col] + np.where(is_within, -0.15, 0.15)
        by_name = {"x": draws < 0.6, "y": draws > 0.4}
        return {
            name: type(entries)((has, (entries.row, entries.col)), matrix.shape).toarray()
            for name, has in by_name.items()
        }


def draw_case(seed, number, shares_of_values=VALUES):
    rng = np.random.default_rng([seed, number])
    kind = str(rng.choice(list(KINDS), p=list(KINDS.values())))
    values = str(rng.choice(list(shares_of_values), p=list(shares_of_values.values())))
    draw_edges = block_model if rng.random() < SHARE_OF_BLOCK_MODELS else smooth_model
    pattern, edges = draw_edges(kind, rng)
    is_sparse = rng.random() < SHARE_OF_SPARSE_MODELS
    sizes = log_uniform(rng, *((150, 400) if is_sparse else (50, 200)), size=2).round().astype(int).tolist()
    rho = float(log_uniform(rng, 0.06, 0.3)) if is_sparse else 1.0
    n = tuple(sizes) if kind == "two-mode" else sizes[0]
    model = with_values(edges, values, rng)
    motifs, shares, options = questions(kind, values, rng)
    return Case(number, kind, pattern, values, model, n, rho, motifs, shares, options, rng.uniform(0.35, 0.65))


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def block_model(kind, rng):
    n_blocks = int(rng.choice([2, 3, 4, 5, 6], p=[0.45, 0.25, 0.15, 0.1, 0.05]))
    patterns = ["communities", "disassortative blocks", "core and periphery", "free blocks"]
    pattern = str(rng.choice(patterns, p=[0.4, 0.15, 0.15, 0.3]))
    high = rng.uniform(0.3, 0.9)
    low = high * rng.uniform(0.03, 0.5)
    if pattern == "communities":
        table = np.where(np.eye(n_blocks), high, low)
    elif pattern == "disassortative blocks":
        table = np.where(np.eye(n_blocks), low, high)
    elif pattern == "core and periphery":
        levels = np.sqrt(np.linspace(high, low, n_blocks))
        table = np.outer(levels, levels)
    else:
        table = rng.uniform(0.02, 0.9, (n_blocks, n_blocks))
    if rng.random() < 0.5:
        table = np.minimum(table * rng.uniform(0.8, 1.2, table.shape), 0.98)
    if kind == "undirected":
        table = np.triu(table) + np.triu(table, 1).T
    if kind == "two-mode":
        shares = [block_shares(n_blocks, rng), block_shares(n_blocks, rng)]
        return pattern, graphons.BlockModel(table, shares, two_mode=True)
    mutual = None
    if kind == "directed":
        independent = table * table.T
        mutual = independent + rng.random() * (np.minimum(table, table.T) - independent)
    return pattern, graphons.BlockModel(table, block_shares(n_blocks, rng), directed=kind == "directed", mutual=mutual)


def block_shares(n_blocks, rng):
    """From very uneven to nearly equal."""
    return rng.dirichlet(np.full(n_blocks, log_uniform(rng, 2, 100)))


def smooth_model(kind, rng):
    pattern = str(rng.choice(["product", "line", "circle", "waves"]))
    high = rng.uniform(0.3, 0.95)
    floor = rng.uniform(0.02, 0.3)
    powers = rng.uniform(0.3, 2, 2)
    reach = rng.uniform(0.1, 0.4)
    waves = rng.normal(size=(3, 3))
    if kind == "undirected":
        powers[1] = powers[0]
        waves = (waves + waves.T) / 2

    def shape(x, y):
        if pattern == "product":
            return x ** powers[0] * y ** powers[1]
        if pattern == "line":
            return np.exp(-np.abs(x - y) / reach)
        if pattern == "circle":
            return np.exp((np.cos(2 * np.pi * (x - y)) - 1) / (2 * np.pi * reach) ** 2)
        across, down = ([np.cos(np.pi * k * place) for k in range(3)] for place in (x, y))
        return 1 / (1 + np.exp(-sum(waves[j, k] * across[j] * down[k] for j in range(3) for k in range(3))))

    def chance(x, y):
        return high * (floor + (1 - floor) * shape(x, y))

    return pattern, graphons.Function(chance, directed=kind == "directed", two_mode=kind == "two-mode")


def with_values(edges, values, rng):
    """Weights and signs follow the blocks of the edges, or else two blocks of their own."""
    if values not in ("weighted", "signed"):
        return edges
    has_blocks = isinstance(edges, graphons.BlockModel)
    n_blocks = edges._matrix.shape[0] if has_blocks else 2
    inside, between = (1.0, rng.uniform(0.2, 1.5)) if values == "weighted" else rng.uniform([0.6, 0.1], [0.95, 0.6])
    table = np.where(np.eye(n_blocks), inside, between)
    if not has_blocks:
        table = graphons.BlockModel(table, block_shares(2, rng))
    if values == "signed":
        return graphons.Signed(edges, table)
    return graphons.Weighted(edges, table, sigma=float(log_uniform(rng, 0.05, 1)))


def questions(kind, values, rng):
    """The motifs, the shares such as transitivity, and the options of `analyze`."""
    if values == "signed":
        return SIGNED[kind], ["balance"] if kind == "undirected" else [], {}
    if values in FURTHER_VALUES:
        return WITH_OPEN_TYPES[values][kind], [], {}
    if values == "typed":
        return TYPED[kind], [], {"by_type": True}
    options = {"intensity": True} if values == "weighted" and rng.random() < 0.3 else {}
    is_induced = values == "plain" and rng.random() < 0.3
    if kind == "two-mode":
        return (TWO_MODE[1:], [], {"induced": True}) if is_induced else (TWO_MODE, [], options)
    if kind == "directed":
        triads = rng.choice(TRIADS, 5, replace=False).tolist()
        return triads if is_induced else ["arc", "mutual", "chain", "ffl", "cycle"], ["reciprocity"], options
    if is_induced:
        return ["vshape", *rng.choice(OF_FOUR_NODES, 3, replace=False).tolist()], [], {"induced": True}
    return FIVE, ["transitivity"], options
