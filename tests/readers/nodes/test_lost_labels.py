"""A matrix or an igraph graph made from networkx follows `G.nodes`, and its places may pass for the lost labels."""

import io
import random

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx

import netmoments as nm

N_NODES = 12


def drawn(seed, labels):
    """A graph with its nodes in the order of `labels`. Each node's kind is its degree, so a wrong match shows."""
    graph = nx.relabel_nodes(nx.gnm_random_graph(N_NODES, 30, seed), dict(enumerate(labels)))
    nx.set_node_attributes(graph, {node: f"degree {degree}" for node, degree in graph.degree}, "kind")
    return graph


def has_the_right_types(network):
    return list(network.node_types) == [f"degree {degree}" for degree in network.to_scipy().toarray().sum(axis=1)]


def table_of(graph):
    return pd.DataFrame(graph.nodes(data="kind"), columns=["id", "kind"])


def saved(table):
    return io.StringIO(table.to_csv(index=False))


LEVELS = {
    "mapping": lambda graph: dict(graph.nodes(data="kind")),
    "pairs": lambda graph: list(graph.nodes(data="kind")),
    "rows": lambda graph: table_of(graph).to_numpy().tolist(),
    "array": lambda graph: table_of(graph).to_numpy(),
    "view": lambda graph: graph.nodes(data="kind"),
    "series": lambda graph: table_of(graph).set_index("id")["kind"],
    "file": lambda graph: saved(table_of(graph)),
}
TYPES = {name: lambda graph, give=give: {"node_types": give(graph)} for name, give in LEVELS.items()} | {
    "frame": lambda graph: {"nodes": table_of(graph), "node_types": "kind"},
    "indexed frame": lambda graph: {"nodes": table_of(graph).set_index("id"), "node_types": "kind"},
    "saved frame": lambda graph: {"nodes": saved(table_of(graph)), "node_types": "kind"},
}
MATRICES = [nx.to_numpy_array, nx.to_scipy_sparse_array]


def without_names(graph):
    return igraph.Graph.Adjacency(nx.to_numpy_array(graph).tolist(), mode="undirected")


def labels_for(rng, is_shuffled):
    first = rng.choice([0, 1])
    labels = list(range(first, first + N_NODES))
    return rng.sample(labels, N_NODES) if is_shuffled else labels


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("form", TYPES)
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_types_by_numbers_out_of_order_are_warned_of(seed, form, is_shuffled):
    rng = random.Random(f"{seed} {form}")
    graph = drawn(seed, labels_for(rng, is_shuffled))
    given = rng.choice([*MATRICES, lambda graph: pd.DataFrame(nx.to_numpy_array(graph))])(graph)
    network = nm.as_network(given, **TYPES[form](graph))
    assert ["out of order" in warning for warning in network.warnings] == [True] * is_shuffled
    assert is_shuffled or has_the_right_types(network)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", ["mapping", "series", "file"])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_groups_are_too(seed, form, is_shuffled):
    rng = random.Random(f"{seed} {form}")
    graph = drawn(seed, labels_for(rng, is_shuffled))
    given = rng.choice(MATRICES)(graph)
    result = nm.significance(given, "triangle", groups=LEVELS[form](graph), n_resamples=19, rng=0)
    assert sum("out of order" in warning for warning in result["triangle"].warnings) == is_shuffled


@pytest.mark.parametrize("is_a_table", [False, True])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_positions_are_too(is_a_table, is_shuffled):
    graph = drawn(0, labels_for(random.Random(1), is_shuffled))
    points = dict(zip(graph, np.random.default_rng(0).random((N_NODES, 2)), strict=True))
    table = pd.DataFrame([(node, *point) for node, point in points.items()], columns=["id", "x", "y"])
    positions = table if is_a_table else points
    result = nm.significance(nx.to_numpy_array(graph), "triangle", positions=positions, n_resamples=19, rng=0)
    assert sum("out of order" in warning for warning in result["triangle"].warnings) == is_shuffled


@pytest.mark.parametrize("form", LEVELS)
@pytest.mark.parametrize("route", [nx.Graph, lambda graph: list(graph.edges)])
def test_nodes_that_have_labels_take_their_levels_in_any_order(form, route):
    graph = drawn(0, range(N_NODES))
    backwards = nx.Graph()
    backwards.add_nodes_from(reversed(list(graph.nodes(data=True))))
    network = nm.as_network(route(graph), node_types=LEVELS[form](backwards))
    assert has_the_right_types(network) and not network.warnings
    result = nm.significance(route(graph), "triangle", groups=LEVELS[form](backwards), n_resamples=19, rng=0)
    assert not any("out of order" in warning for warning in result["triangle"].warnings)


@pytest.mark.parametrize("route", [*MATRICES, without_names])
@pytest.mark.parametrize("form", TYPES)
def test_a_whole_roster_beside_a_part_without_labels_is_warned_of(route, form):
    graph = drawn(0, range(N_NODES))
    network = nm.as_network(route(graph.subgraph(range(3, N_NODES))), **TYPES[form](graph))
    assert sum("numbered from 0 are taken" in warning for warning in network.warnings) == 1


@pytest.mark.parametrize("name", ["_nx_name", "name"])
@pytest.mark.parametrize("is_shuffled", [False, True])
@pytest.mark.parametrize("save", [saved, lambda table: table.rename_axis(None)])
def test_igraphs_frames_without_the_vertex_ids_are_warned_of(name, is_shuffled, save):
    labels = random.Random(0).sample(range(N_NODES), N_NODES) if is_shuffled else range(N_NODES)
    graph = igraph.Graph.from_networkx(drawn(0, labels), vertex_attr_hashable=name)
    network = nm.as_network(graph.get_edge_dataframe(), nodes=save(graph.get_vertex_dataframe()), node_types="kind")
    assert any("also count its rows" in warning for warning in network.warnings) == is_shuffled
    assert is_shuffled or has_the_right_types(network)


def test_so_is_such_a_table_as_a_file_of_types_or_groups():
    graph = igraph.Graph.from_networkx(drawn(0, random.Random(0).sample(range(N_NODES), N_NODES)))
    edges = graph.get_edge_dataframe()
    table = graph.get_vertex_dataframe()
    assert "also count its rows" in nm.as_network(edges, node_types=saved(table)).warnings[0]
    result = nm.significance(edges, "triangle", groups=saved(table), n_resamples=19, rng=0)
    assert any("also count its rows" in warning for warning in result["triangle"].warnings)


def test_names_that_are_not_matched_by_are_no_cause_for_doubt():
    graph = igraph.Graph.from_networkx(drawn(0, random.Random(0).sample(range(N_NODES), N_NODES)))
    network = nm.as_network(graph.get_edge_dataframe(), nodes=graph.get_vertex_dataframe(), node_types="kind")
    assert has_the_right_types(network) and not network.warnings


@pytest.mark.parametrize("form", TYPES)
def test_igraphs_own_numbers_may_come_in_any_order(form):
    graph = drawn(0, range(N_NODES))
    backwards = nx.Graph()
    backwards.add_nodes_from(reversed(list(graph.nodes(data=True))))
    network = nm.as_network(without_names(graph), **TYPES[form](backwards))
    assert has_the_right_types(network) and not network.warnings
    table = pd.DataFrame({"id": list(backwards), "x": np.sqrt(np.arange(N_NODES) % 5), "y": 0.5})
    for options in ({"groups": dict(backwards.nodes(data="kind"))}, {"positions": table}):
        result = nm.significance(without_names(graph), "triangle", **options, n_resamples=19, rng=0)
        assert not any("out of order" in warning for warning in result["triangle"].warnings)


@pytest.mark.parametrize("seed", range(150))
def test_a_graphs_own_labels_hold_whatever_else_numbers_its_nodes(seed):
    rng = random.Random(seed)
    is_shuffled = rng.random() < 0.7
    graph = drawn(seed, labels_for(rng, is_shuffled))
    options = TYPES[rng.choice(list(TYPES))](graph)
    attribute = rng.choice(["ranking", "seat", "number", "index", "id", "label", "name", "old_label"])
    nx.set_node_attributes(graph, dict(zip(graph, labels_for(rng, True), strict=True)), attribute)
    network = nm.as_network(nx.Graph(graph), **options)
    assert has_the_right_types(network)
    if attribute == "ranking" or (attribute == "seat" and is_shuffled):
        assert not network.warnings


def test_names_from_1_cannot_be_igraphs_numbers():
    graph = drawn(0, random.Random(0).sample(range(1, N_NODES + 1), N_NODES))
    table = table_of(graph).rename(columns={"id": "name"})
    network = nm.as_network(list(graph.edges), nodes=table, node_types="kind")
    assert has_the_right_types(network) and not network.warnings


RENUMBERED = [
    igraph.Graph.from_networkx,
    lambda graph: rustworkx.networkx_converter(graph, keep_attributes=True),
    lambda graph: nx.convert_node_labels_to_integers(graph, label_attribute="old_label"),
]


@pytest.mark.parametrize("seed", range(12))
def test_an_attribute_that_the_table_repeats_settles_which_numbers_it_has(seed):
    rng = random.Random(seed)
    graph = drawn(seed, rng.sample(range(N_NODES), N_NODES))
    table = table_of(graph).sample(frac=1, random_state=seed).assign(copy=lambda table: table["kind"])
    nodes = rng.choice([table, saved(table)])
    network = nm.as_network(rng.choice(RENUMBERED)(graph), nodes=nodes, node_types=rng.choice(["kind", "copy"]))
    assert has_the_right_types(network) and not network.warnings


@pytest.mark.parametrize("route", RENUMBERED)
def test_an_attribute_that_fits_both_numberings_settles_nothing(route):
    graph = drawn(0, random.Random(0).sample(range(N_NODES), N_NODES))
    nx.set_node_attributes(graph, "worm", "species")
    table = table_of(graph).rename(columns={"kind": "class"}).assign(species="worm")
    network = nm.as_network(route(graph), nodes=table, node_types="class")
    assert any("by their own numbers" in warning for warning in network.warnings)


def test_an_index_that_only_counts_the_rows_is_not_taken_for_old_labels():
    graph = drawn(0, random.Random(0).sample(range(N_NODES), N_NODES))
    from_one = nx.convert_node_labels_to_integers(graph, first_label=1, label_attribute="old_label")
    with pytest.raises(ValueError, match="lacks"):
        nm.as_network(from_one, nodes=pd.DataFrame({"class": table_of(graph)["kind"]}), node_types="class")


def test_a_table_that_gives_the_graphs_own_levels_to_other_nodes_is_warned_of():
    graph = nx.karate_club_graph()
    table = pd.DataFrame({"id": range(34), "club": [club for _, club in graph.nodes(data="club")][::-1]})
    assert "differs from the graph's own" in nm.as_network(graph, nodes=table, node_types="club").warnings[0]
    recoded = table.assign(club=table["club"].str[0])
    assert not any("differs" in text for text in nm.as_network(graph, nodes=recoded, node_types="club").warnings)


@pytest.mark.parametrize("route", [nx.Graph, *RENUMBERED])
@pytest.mark.parametrize("form", LEVELS)
def test_every_form_of_levels_is_matched_through_names(route, form):
    graph = drawn(0, "qwertyuiopas")
    network = nm.as_network(route(graph), node_types=LEVELS[form](graph))
    assert has_the_right_types(network) and not network.warnings
    expected = [
        nm.significance(route(graph), "triangle", groups=groups, n_resamples=19, rng=0)["triangle"].expected
        for groups in (LEVELS[form](graph), list(table_of(graph)["kind"]))
    ]
    assert expected[0] == expected[1]


@pytest.mark.parametrize("form", ["mapping", "pairs", "rows", "array"])
def test_pairs_whose_labels_are_no_nodes_are_refused(form):
    graph = drawn(0, "qwertyuiopas")
    with pytest.raises(ValueError, match="has no type"):
        nm.as_network(nx.to_numpy_array(graph), node_types=LEVELS[form](graph))


def test_tuples_may_be_types_but_lists_and_records_are_refused():
    graph = drawn(0, range(N_NODES))
    types = [("FM"[node % 2], node % 3) for node in graph]
    assert list(nm.as_network(graph, node_types=types).node_types) == list(map(str, types))
    for given in (list(map(list, types)), table_of(graph).to_dict("records")):
        with pytest.raises(TypeError, match="several values"):
            nm.as_network(graph, node_types=given)


def test_a_level_for_each_node_is_warned_of():
    graph = drawn(0, range(N_NODES))
    rows = [(node, kind, "more") for node, kind in graph.nodes(data="kind")]
    assert "type of its own" in nm.as_network(graph, node_types=rows).warnings[0]
    result = nm.significance(graph, "triangle", groups=rows, n_resamples=19, rng=0)["triangle"]
    assert any("group of its own" in warning for warning in result.warnings)
