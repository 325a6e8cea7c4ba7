"""The null models that a user supplies."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphons
import netmoments as nm
from netmoments.nulls.given import warnings_about_totals

CLUB = nx.karate_club_graph()
CHANCES = np.outer(*[np.linspace(0.2, 0.8, 34)] * 2)


def draw(rng):
    upper = np.triu(rng.random((34, 34)) < CHANCES, 1)
    return (upper | upper.T).astype(int)


def test_three_ways_to_give_one_null_agree_with_its_true_mean():
    off_diagonal = CHANCES - np.diag(CHANCES.diagonal())
    truth, networks = (
        np.trace(np.linalg.matrix_power(off_diagonal, 3)) / 6,
        [draw(np.random.default_rng(k)) for k in range(200)],
    )
    for null in (CHANCES, CHANCES.tolist(), draw, networks, np.array(networks)):
        result = nm.significance(CLUB, "triangle", null=null, n_resamples=200, rng=0)["triangle"]
        assert result.expected == pytest.approx(truth, abs=4 * result.standard_deviation / 200**0.5)
        assert any("lenient" in warning for warning in result.warnings)


def test_labels_match_chances_and_types_to_nodes():
    graph = nx.Graph([("a", "b"), ("c", "d")])
    nx.set_node_attributes(graph, dict(zip("abcd", "xxyy", strict=True)), "kind")
    network = nm.as_network(graph, node_types="kind")
    chances = pd.DataFrame(0.0, list("dcba"), list("dcba"))
    chances.loc["a", "b"] = chances.loc["b", "a"] = 1
    chances.loc["a", "c"] = chances.loc["c", "a"] = 0.5
    for null in (chances, [[("b", "a")]] * 19):
        table = nm.significance(network, ["edge (x, x)", "edge (y, y)"], null=null, n_resamples=19, rng=0)
        assert [result.expected for result in table.values()] == [1, 0]


def test_an_exception_in_the_function_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        nm.significance(CLUB, null=lambda rng: 1 / 0)


@pytest.mark.parametrize(
    ("null", "words"),
    [
        ([CLUB] * 5, "at least 19"),
        ([np.ones((20, 20))] * 19, "same number of nodes"),
        (CHANCES * 2, "between 0 and 1"),
        (CHANCES[:20, :20], "shape"),
        (np.triu(CHANCES), "not symmetric"),
        (nx.to_numpy_array(CLUB, weight=None), "only 0 and 1"),
        ("triad", "unknown null"),
    ],
)
def test_refusals(null, words):
    with pytest.raises(ValueError, match=words):
        nm.significance(CLUB, null=null)


def test_chances_of_arcs_lose_their_directions_as_the_network_does():
    rng, chances = np.random.default_rng(0), np.triu(np.full((40, 40), 0.3)) + np.tril(np.full((40, 40), 0.1))
    network = nm.as_network(1 * (rng.random((40, 40)) < chances), directed=True)
    for null in (chances, graphons.BlockModel([[1 - np.sqrt(0.7 * 0.9)]], directed=True)):
        triangles = nm.significance(network, "triangle", null=null, n_resamples=199, rng=0)["triangle"]
        assert triangles.expected == pytest.approx(math.comb(40, 3) * (1 - 0.7 * 0.9) ** 3, rel=0.04)
        assert not any("That alone" in text for text in triangles.warnings)


@pytest.mark.parametrize("reading", [{"symmetrize": "mutual"}, {"weighted": True}])
def test_a_null_that_was_read_another_way_is_warned_of(reading):
    def arcs(rng):
        return 1 * (rng.random((40, 40)) < 0.3)

    network = nm.as_network(5 * arcs(np.random.default_rng(0)), **reading)
    triangles = nm.significance(network, "triangle", null=arcs, n_resamples=39, rng=0)["triangle"]
    assert any("made and read alike" in text for text in triangles.warnings)


def test_a_list_by_place_is_doubted_where_numbered_nodes_are_out_of_order():
    shuffled, sides = nx.Graph(sorted(CLUB.edges, reverse=True)), np.arange(34) // 17
    for graph, groups, is_doubted in ((shuffled, sides, 1), (shuffled, dict(enumerate(sides)), 0), (CLUB, sides, 0)):
        warnings = nm.significance(graph, "triangle", groups=groups, n_resamples=39, rng=0)["triangle"].warnings
        assert sum("as a dict by node" in text for text in warnings) == is_doubted
        assert (
            sum("as a dict by node" in text for text in nm.as_network(graph, node_types=groups).warnings) == is_doubted
        )


def test_repeated_null_networks_are_warned_of():
    graphs = [nx.gnp_random_graph(20, 0.3, seed=seed) for seed in range(21)]
    for null, is_warned in ((graphs[1:3] * 10, True), (graphs[1:], False)):
        table = nm.significance(graphs[0], "triangle", null=null)
        assert ("Only 2 of the 20" in " ".join(repr(table).split())) == is_warned


@pytest.mark.parametrize(("density", "is_warned"), [(0.2, False), (0.6, True)])
def test_a_graphon_of_another_density_is_warned_of(density, is_warned):
    observed = graphons.BlockModel([[0.2]]).sample(40, rng=0)
    result = nm.significance(observed, "triangle", null=graphons.BlockModel([[density]]), n_resamples=39, rng=0)
    assert any("That alone" in text for text in result["triangle"].warnings) == is_warned


def test_a_null_on_another_scale_is_warned_of_in_edges_or_in_weight():
    assert "has 100 edges, and the null's have 11 edges" in warnings_about_totals([100, 10, 11, 12], weighted=False)[0]
    assert "has a total weight of 100," in warnings_about_totals([100, 10, 11, 12], weighted=True)[0]
