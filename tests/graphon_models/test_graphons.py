import itertools

import networkx as nx
import numpy as np
import pytest
import scipy.integrate
import scipy.sparse
from oracles import FIVE, SHAPES

import graphons
import netmoments as nm
from graphons import contraction

UNEVEN = graphons.BlockModel([[0.9, 0.3, 0], [0.3, 0.05, 1], [0, 1, 0.4]], [1, 2, 3])


def test_reference_densities():
    assert [nm.true_moment("block-model", motif) for motif in FIVE] == pytest.approx([0.3, 0.3, 0.04, 0.144, 0.1776])
    assert nm.true_moment("product", "transitivity", rho=0.5) == pytest.approx(0.5 * 4 / 9)
    assert nm.true_moment("constant", "paw", rho=0.1, normalize=True) == pytest.approx(12)


@pytest.mark.parametrize("shape", [*SHAPES.values(), nx.wheel_graph(6), nx.complete_graph(5), nx.complete_graph(6)])
def test_densities_equal_closed_forms_and_plain_sums(shape):
    product = np.prod([1 / (degree + 1) for _, degree in shape.degree])
    assert graphons.named("product").homomorphism_density(shape.edges) == pytest.approx(product, rel=1e-9)
    blocks, weights = UNEVEN._matrix.toarray(), np.array([1, 2, 3]) / 6
    placements = itertools.product(range(3), repeat=len(shape))
    plain = sum(weights[list(p)].prod() * np.prod([blocks[p[a], p[b]] for a, b in shape.edges]) for p in placements)
    assert UNEVEN.homomorphism_density(shape.edges) == pytest.approx(plain)


@pytest.mark.parametrize("name", ["smooth", "non-smooth"])
def test_quadrature_equals_scipy(name):
    model = graphons.named(name)
    half = scipy.integrate.dblquad(lambda y, x: float(model._f(x, y)), 0, 1, 0, lambda x: x, epsabs=1e-6)[0]
    assert nm.true_moment(model, "edge") == pytest.approx(2 * half, abs=1e-5)


@pytest.mark.parametrize("dense_entries", [0, 10**6])
def test_a_step_graphon_counts_homomorphisms(monkeypatch, dense_entries):
    monkeypatch.setattr(contraction, "_DENSE_ENTRIES", dense_entries)
    graph = nx.karate_club_graph()
    model, matrix = graphons.Empirical(graph), nx.to_numpy_array(graph, weight=None)
    assert model.homomorphism_density(nx.cycle_graph(4).edges) * 34**4 == pytest.approx(
        np.trace(np.linalg.matrix_power(matrix, 4))
    )
    assert model.homomorphism_density(nx.complete_graph(4).edges) * 34**4 == pytest.approx(24 * 11)


@pytest.mark.parametrize(
    ("model", "n", "rho"),
    [
        (UNEVEN, 600, 1),
        (UNEVEN, 1500, 0.05),
        (graphons.named("non-smooth"), 300, 1),
        (graphons.named("non-smooth"), 1500, 1),
        (graphons.named("product"), 2000, 0.1),
        (graphons.Function(np.minimum, bound=1), 1500, 0.3),
        (graphons.Empirical(nx.karate_club_graph()), 500, 0.4),
    ],
)
def test_each_pair_is_linked_with_its_probability(model, n, rho):
    adjacency, x = model.sample(n, rho=rho, rng=0, return_positions=True)
    assert isinstance(adjacency, scipy.sparse.csr_array)
    assert nm.as_network(adjacency).notes == ()
    i, j = np.triu_indices(n, 1)
    p, linked = rho * model(x[i], x[j]), adjacency.toarray()[i, j]
    for bins in ((p / rho * 9.99).astype(int), (x[i] * 4).astype(int) * 4 + (x[j] * 4).astype(int)):
        assert (np.abs(np.bincount(bins, linked - p)) <= 4 * np.sqrt(np.bincount(bins, p * (1 - p)))).all()
    assert (model.sample(n, rho=rho, rng=0) != adjacency).nnz == 0


def ridge(x, y):
    """High only between the points of the grid that ceilings are read from."""
    return np.where(np.abs(np.abs(x - y) * 512 - 100.5) < 0.3, 0.9, 0.02)


def test_a_ceiling_that_was_too_low_is_detected():
    adjacency, x = graphons.Function(ridge).sample(3000, rho=0.5, rng=0, return_positions=True)
    assert adjacency.toarray()[ridge(x[:, None], x) > 0.5].mean() == pytest.approx(0.45, abs=0.02)
    with pytest.raises(ValueError, match="above bound"):
        graphons.Function(ridge, bound=0.1).sample(3000, rng=0)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: graphons.BlockModel([[0.1, 0.2], [0.3, 0.1]]), "not symmetric"),
        (lambda: graphons.BlockModel([[-0.1]]), "negative"),
        (lambda: graphons.BlockModel([[0.1]], [1, 2]), "one entry for each"),
        (lambda: graphons.Function(lambda x, y: x), "not symmetric"),
        (lambda: graphons.Function(lambda x, y: x + y - 1), "non-negative"),
        (lambda: graphons.Function(lambda x, y: min(x, y)), "numpy"),
        (lambda: graphons.Empirical([[0, 2], [2, 0]]), "0 and 1"),
        (lambda: graphons.named("block-model").sample(10, rho=2), "cannot pass 1"),
        (lambda: graphons.named("product").sample(10, rho=1.1), "cannot pass 1"),
        (lambda: graphons.named("constant").sample(10**6), "lower n or rho"),
        (lambda: graphons.named("constant").sample(2.5), "whole number"),
        (lambda: graphons.named("wavy"), "choose from"),
    ],
)
def test_bad_input(make, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        make()


def test_a_heat_map_shows_the_function():
    assert graphons.named("block-model").plot(rho=0.5).images[0].get_array()[0, 0] == 0.3
    ring = graphons.Empirical(nx.cycle_graph(1000))
    assert ring.plot().images[0].get_array().mean() == pytest.approx(0.002)


def test_graphons_in_one_figure_share_a_colour_scale():
    import matplotlib.pyplot as plt

    axes = plt.subplots(1, 3)[1]
    for chance, ax in zip((0.2, 0.7, 0.4), axes, strict=True):
        graphons.BlockModel([[chance]]).plot(ax=ax)
    assert {ax.images[0].get_clim() for ax in axes} == {(0, 0.7)}


def test_a_plot_has_x_across_and_a_network_in_order():
    pixels = graphons.Function(lambda x, y: x + 0 * y, directed=True).plot().images[0].get_array()
    assert pixels[0, -1] > 0.99 > 0.01 > pixels[-1, 0]
    groups = np.random.default_rng(0).permutation(40) < 20
    cliques = (groups[:, None] == groups) & ~np.eye(40, dtype=bool)
    pixels = graphons.Empirical(cliques * 1).plot().images[0].get_array()
    assert pixels[:200, :200].mean() == pytest.approx(0.95)
    assert pixels[:200, 200:].max() == 0
