"""Guesses that would give an edge, a node or a subject another one's value. Each is right, or is spoken of."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm

RNG = np.random.default_rng(0)
FIRST, SECOND = ([f"n{node}" for node in RNG.integers(20, size=60)] for _ in range(2))


@pytest.mark.parametrize(
    ("source", "target"),
    [("pre", "post"), ("bodyId_pre", "bodyId_post"), ("presynaptic", "postsynaptic"), ("Regulator", "Gene")],
)
def test_arcs_leave_the_column_that_is_named_as_their_source_wherever_it_stands(source, target):
    network = nm.as_network(pd.DataFrame({target: ["b", "c"], source: ["a", "a"]}), directed=True)
    assert network.to_scipy()[[network.labels.index("a")]].sum() == 2


def test_ends_that_share_no_node_are_doubted_beside_another_column_of_names():
    frame = pd.DataFrame({"record": [f"R{row}" for row in range(60)], "mirna": FIRST, "hit": map(str.upper, SECOND)})
    assert "leaves 'hit' unused" in " ".join(nm.as_network(frame, directed=True).warnings)


def test_a_column_about_one_end_is_only_a_guess_at_the_weight():
    frame = pd.DataFrame({"ego": FIRST, "alter": SECOND, "alter_age": RNG.integers(12, 18, 60)})
    assert "which is a guess" in " ".join(nm.as_network(frame, directed=True, weighted=True).warnings)


def test_the_greatest_signed_value_is_said_not_to_be_the_strongest():
    rows = [("a", "b", -0.2), ("a", "b", -0.8), ("b", "c", 0.9)]
    assert "passes over negative" in " ".join(nm.as_network(rows, signed=True, repeats="max").warnings)


def test_an_igraph_graph_is_matched_by_the_names_that_networkx_gave_it():
    graph = nx.les_miserables_graph()
    table = pd.DataFrame({"name": sorted(graph), "kind": [min(graph.degree[node], 3) for node in sorted(graph)]})
    network = nm.as_network(igraph.Graph.from_networkx(graph), nodes=table, node_types="kind")
    assert network.labels == tuple(graph)
    assert network.node_types == tuple(str(min(degree, 3)) for _, degree in graph.degree)

    numbered = igraph.Graph.from_networkx(nx.Graph([(3, 1), (1, 2), (2, 0)]))
    assert "'_nx_name'" in nm.as_network(numbered, node_types=dict(enumerate("aabb"))).warnings[0]


def test_one_list_of_types_is_refused_for_the_same_labels_in_two_orders():
    frame = nx.to_pandas_adjacency(nx.cycle_graph(list("abcdef")))
    within_types, across = (frame.loc[list(order), list(order)] for order in ("bacdfe", "dbcaef"))
    assert len(nm.analyze_many([frame, within_types], "edge", node_types=list("LLLRRR"))) == 2
    with pytest.raises(ValueError, match="same nodes in different orders"):
        nm.analyze_many([frame, across], "edge", node_types=list("LLLRRR"))


@pytest.mark.parametrize(("value", "is_doubted"), [(-999, True), (999, True), (99, False), (-1, False)])
def test_a_code_for_a_missing_covariate_is_warned_of(value, is_doubted):
    graphs = [nx.gnp_random_graph(12, 0.4, seed=seed) for seed in range(10)]
    data = pd.DataFrame({"group": list("ababababab"), "age": [value, *range(20, 74, 6)]})
    table = nm.regress(graphs, data, "group", covariates="age", motifs="triangle", n_resamples=99, rng=0)
    assert ("code for a missing value" in " ".join(str(table).split())) == is_doubted
