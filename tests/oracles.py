"""Slow, plain references, and inputs for the tests."""

import itertools
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st

NETWORKS = Path(os.environ.get("NETMOMENTS_NETWORKS", Path(__file__).resolve().parents[2] / "shared" / "networks"))
needs_networks = pytest.mark.skipif(
    not NETWORKS.is_dir(), reason="the real networks are not shipped; see docs/speed.md"
)
FIVE = ["edge", "vshape", "triangle", "three_star", "out_triangle"]
SHAPES = {
    "edge": nx.path_graph(2),
    "vshape": nx.path_graph(3),
    "triangle": nx.complete_graph(3),
    "three_star": nx.star_graph(3),
    "out_triangle": nx.lollipop_graph(3, 1),
    "four_path": nx.path_graph(4),
    "four_cycle": nx.cycle_graph(4),
    "diamond": nx.diamond_graph(),
    "four_clique": nx.complete_graph(4),
}


def random_adjacency(n, p, seed):
    upper = np.triu(np.random.default_rng(seed).random((n, n)) < p, 1)
    return (upper | upper.T).astype(int)


def adjacencies(least=4, most=9):
    return st.builds(random_adjacency, st.integers(least, most), st.floats(0, 1), st.integers(0, 10**6))


def copies_on(adjacency, nodes, shape):
    """The different edge sets that the shape can take on these nodes."""
    placed = (
        frozenset(frozenset((order[a], order[b])) for a, b in shape.edges) for order in itertools.permutations(nodes)
    )
    return {edges for edges in placed if all(adjacency[tuple(edge)] for edge in edges)}


def listed_sums(n, tuples, values):
    """The sums of docs/methods.md straight from their definitions, divided by powers of N."""
    residuals = (np.asarray(values, float) - np.mean(values)) / len(values)
    nodes = np.zeros(n)
    for members, e in zip(tuples, residuals, strict=True):
        nodes[list(members)] += e
    pairs = [
        (e, i, j) for members, e in zip(tuples, residuals, strict=True) for i, j in itertools.combinations(members, 2)
    ]
    return {
        "nodes": nodes,
        "S2": (nodes**2).sum(),
        "S3": (nodes**3).sum(),
        "Q2": (residuals**2).sum(),
        "Q3": (residuals**3).sum(),
        "P": sum(e * nodes[i] * nodes[j] for e, i, j in pairs),
        "Pd": sum(e * (nodes[i] - e) * (nodes[j] - e) for e, i, j in pairs),
    }


def edge_set(network):
    rows, columns = network.to_scipy().nonzero()
    labels = list(map(str, network.labels))
    return {frozenset((labels[i], labels[j])) for i, j in zip(rows, columns, strict=True)}


def sine_sample(n, rng):
    """Density (x + 1) / 2 on [-1, 1]."""
    return 2 * np.sqrt(rng.random(n)) - 1


def sine(a, b, c):
    return np.sin(a + b + c)


SINE_MEAN = 0.6124318338
