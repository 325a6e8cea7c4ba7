"""The bounds that decide whether a count could wrap around, against a linear program and against real counts."""

import math

import networkx as nx
import numpy as np
import pytest
import scipy.optimize
from oracles import random_adjacency

import netmoments as nm
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import bounds, counts
from netmoments.execution.runner import Runner

SHAPES = [graph for graph in nx.graph_atlas_g() if 2 <= len(graph) <= 6 and nx.is_connected(graph)]


def test_the_edge_cover_number_solves_its_linear_program():
    for graph in SHAPES:
        incidence = nx.incidence_matrix(graph).toarray()
        least = scipy.optimize.linprog(np.ones(graph.number_of_edges()), A_ub=-incidence, b_ub=-np.ones(len(graph))).fun
        assert bounds.edge_cover_number(nm.Motif(graph)) == pytest.approx(least)


def test_directions_are_ignored_and_a_lone_node_leaves_no_bound():
    numbers = {name: bounds.edge_cover_number(nm.Motif(name)) for name in ("021D", "021U", "030T", "300", "012", "003")}
    assert numbers == {"021D": 2, "021U": 2, "030T": 1.5, "300": 1.5, "012": math.inf, "003": math.inf}


@pytest.mark.parametrize("seed", range(6))
def test_no_motif_has_more_maps_than_either_bound(seed):
    rng = np.random.default_rng(seed)
    matrix = np.array(random_adjacency(int(rng.integers(8, 40)), rng.choice([0.05, 0.5, 0.98]), seed))
    matrix[0, 1:] = matrix[1:, 0] = 1  # a hub
    graph = Graph(nm.as_network(matrix), Runner(1))
    motifs = [nm.Motif(shape) for shape in SHAPES if len(shape) <= 5]
    at_nodes = counts.count([counts.everywhere(motif) for motif in motifs], graph)
    for motif, copies in zip(motifs, at_nodes, strict=True):
        maps_times_nodes = int(copies.sum()) * motif.n_automorphisms
        assert maps_times_nodes <= bounds.by_edges([motif], counts.rows_of(graph))
        assert maps_times_nodes <= bounds.by_degrees([motif], counts.rows_of(graph))


def test_the_leaves_of_a_vast_hub_change_no_cycle_or_clique_and_cost_no_second_run(monkeypatch):
    small = nx.gnp_random_graph(12, 0.7, seed=1)
    with_hub = np.vstack([list(small.edges), np.column_stack([np.zeros(150_000, int), np.arange(12, 150_012)])])
    motifs = [nm.Motif(name) for name in ("K5", "C5", "bowtie", "house", "wheel")]
    orbits = [counts.everywhere(motif) for motif in motifs]
    expected = counts.count(orbits, Graph(nm.as_network(nx.to_numpy_array(small)), Runner(1)))
    graph = Graph(nm.as_network(with_hub, format="edgelist"), Runner(1))
    assert bounds.by_degrees(motifs, counts.rows_of(graph)) > 2**63

    evaluate, runs = counts._evaluate, []
    monkeypatch.setattr(counts, "_evaluate", lambda *arguments: runs.append(arguments) or evaluate(*arguments))
    monkeypatch.setattr(counts, "_core", lambda level, graph: None)  # so that the terms do wrap around
    found = counts.count(orbits, graph)
    assert len(runs) == 1
    assert expected.any(axis=1).all()
    np.testing.assert_array_equal(found[:, :12], expected)
    assert not found[:, 12:].any()
