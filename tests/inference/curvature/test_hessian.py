"""The curvature in the blocks' shares, against finite differences of a plain sum over all sets of nodes."""

import itertools

import numpy as np
import pytest

import netmoments as nm
from netmoments.inference.curvature import hessian
from netmoments.inference.curvature.blocks import Blocks

N, STEP = 9, 1e-3
MOTIFS = {
    "undirected": ["edge", "vshape", "triangle", "out_triangle", "four_cycle"],
    "directed": ["arc", "mutual", "chain", "ffl", "cycle", "bi_fan"],
    "two-mode": ["edge", "row_wedge", "butterfly"],
}


def drawn(rng):
    """A square matrix of values, the network, a motif, and for each of the motif's nodes those that it can be."""
    kind, values = rng.choice(list(MOTIFS)), rng.choice(["plain", "induced", "weighted", "signed", "typed"])
    matrix = (rng.random((N, N)) < 0.6) * (1 - np.eye(N))
    matrix *= {"weighted": rng.uniform(0.5, 2, (N, N)), "signed": rng.choice([-1, 1], (N, N))}.get(values, 1)
    is_column, types = np.arange(N) >= 4, np.array(["a", "b"])[np.arange(N) % 2]
    if kind == "two-mode":
        matrix *= np.not_equal.outer(is_column, is_column)
    if kind != "directed":
        matrix = np.triu(matrix) + np.triu(matrix).T
    reading = {"directed": kind == "directed", "two_mode": kind == "two-mode", "format": "matrix"}
    reading |= {"weighted": values == "weighted", "signed": values == "signed"}
    reading |= {"node_types": types} if values == "typed" else {}
    network = nm.as_network(matrix[:4, 4:] if kind == "two-mode" else matrix, **reading)
    name = str(rng.choice(MOTIFS[kind]))
    if values == "signed":
        n_edges = nm.estimate(network, name)._statistic.tally.motif.n_edges
        name += " " + "".join(rng.choice(["+", "-"], n_edges))
    report = nm.analyze(network, name, induced=values == "induced", by_type=values == "typed")
    statistic = report[str(rng.choice(list(report)))]._statistic
    motif = statistic.tally.motif
    eligible = np.ones((motif.n_nodes, N), bool)
    if kind == "two-mode":
        eligible &= np.equal.outer(np.isin(range(motif.n_nodes), [b for _, b in motif.edges]), is_column)
    if motif.types:
        eligible &= np.equal.outer(np.array(motif.types), types)
    return matrix, statistic, eligible, is_column * (kind == "two-mode")


def pair_value(matrix, motif, a, b):
    """What each ordered pair of the network is worth in the place of the motif's nodes a and b."""
    value = np.ones((N, N))
    for ends, arcs in (((a, b), matrix), ((b, a), matrix.T))[: 1 + motif.directed]:
        edge = next((e for e in motif.edges if e == ends or (e == ends[::-1] and not motif.directed)), None)
        if edge and motif.signs:
            value *= arcs == (1 if motif.signs[motif.edges.index(edge)] == "+" else -1)
        elif edge:
            value *= arcs
        elif motif.induced:
            value *= arcs == 0
    return value


def averaged(values, labels):
    means = np.zeros((N, N))
    for a, b in itertools.product(set(labels), repeat=2):
        pairs = np.outer(labels == a, labels == b) & ~np.eye(N, dtype=bool)
        means[pairs] = values[pairs].mean() if pairs.any() else 0
    return means


@pytest.mark.parametrize("seed", range(60))
def test_the_curvature_is_that_of_the_network_averaged_over_its_blocks(seed):
    rng = np.random.default_rng(seed)
    matrix, statistic, eligible, sides = drawn(rng)
    motif = statistic.tally.motif
    clusters = np.unique(rng.permutation(N) % 3 + 3 * sides, return_inverse=True)[1]
    blocks = Blocks(statistic.observed, clusters, respects_types=bool(motif.types))
    maps = np.array(list(itertools.permutations(range(N), motif.n_nodes)))
    maps = maps[eligible[np.arange(motif.n_nodes), maps].all(axis=1)]
    worth = np.ones(len(maps))
    for a, b in itertools.combinations(range(motif.n_nodes), 2):
        worth *= averaged(pair_value(matrix, motif, a, b), blocks.labels)[maps[:, a], maps[:, b]]
    maps_a_set = len(maps) / len({frozenset(nodes) for nodes in maps.tolist()})

    def density(tilt):
        weights = (1 + tilt / np.sqrt(blocks.sizes))[blocks.labels][maps].prod(axis=1)
        return weights @ worth / weights.sum() * maps_a_set / motif.n_automorphisms

    tilts = hessian.tilts_of(motif, blocks)
    np.testing.assert_allclose(tilts.T @ tilts, np.eye(tilts.shape[1]), atol=1e-12)
    tilt = tilts @ rng.normal(size=tilts.shape[1])
    expected = ((density(STEP * tilt) + density(-STEP * tilt)) / 2 - density(0 * tilt)) / STEP**2
    unscaled = hessian.half_hessian(motif, statistic.estimate, blocks, has_floor=False)
    assert tilt @ unscaled @ tilt == pytest.approx(expected, rel=1e-4, abs=1e-7)
    if density(0 * tilt):
        np.testing.assert_allclose(statistic.half_hessian(blocks), unscaled * statistic.estimate / density(0 * tilt))


@pytest.mark.parametrize("seed", range(4))
def test_a_ratio_curves_as_its_formula_in_the_shares_does(seed):
    rng = np.random.default_rng(seed)
    table = rng.uniform(0.1, 1, (3, 3)) ** 2
    table += table.T
    labels = np.repeat(range(3), rng.integers(100, 200, 3))
    network = nm.as_network(table[np.ix_(labels, labels)] * (1 - np.eye(labels.size)), weighted=True)
    statistic = nm.estimate(network, "triangle", normalize=True)._statistic
    blocks = Blocks(statistic.observed, labels, respects_types=False)

    def ratio(tilt):
        shares = (blocks.sizes + tilt * np.sqrt(blocks.sizes)) / labels.size
        return np.trace(np.linalg.matrix_power(table * shares, 3)) / (shares @ table @ shares) ** 3

    tilts = hessian.tilts_of(statistic.tally.motif, blocks)
    for tilt in tilts.T:
        slope, curvature = (ratio(tilt) - ratio(-tilt)) / 2, (ratio(tilt) + ratio(-tilt)) / 2 - ratio(0 * tilt)
        assert tilt @ hessian.gradient_of(statistic.effects(), blocks) == pytest.approx(slope, rel=0.05, abs=3e-4)
        assert tilt @ statistic.half_hessian(blocks) @ tilt == pytest.approx(curvature, rel=0.05, abs=2e-5)
