"""Graphs that were numbered anew in different orders are never matched by their numbers."""

import io
import random
import tempfile
from pathlib import Path

import igraph
import networkx as nx
import pytest
import rustworkx

import netmoments as nm

NAMES = [f"cell {number}" for number in range(20)]


def through_igraphs_graphml(graph):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.graphml")
        igraph.Graph.from_networkx(graph).write(str(path))
        return io.StringIO(path.read_text())


ROUTES = {
    "igraph": igraph.Graph.from_networkx,
    "rustworkx": lambda graph: rustworkx.networkx_converter(graph, keep_attributes=True),
    "from 0": lambda graph: nx.convert_node_labels_to_integers(graph, label_attribute="old_label"),
    "from 1": lambda graph: nx.convert_node_labels_to_integers(graph, first_label=1, label_attribute="name"),
    "graphml": through_igraphs_graphml,
}


def wave(seed, order):
    """Nine in ten edges of one graph, with the nodes in this order."""
    rng = random.Random(seed)
    edges = [(NAMES[a], NAMES[b]) for a, b in nx.gnm_random_graph(20, 70, 0).edges if rng.random() < 0.9]
    graph = nx.Graph()
    graph.add_nodes_from(order)
    graph.add_edges_from(edges)
    return graph


def waves(n_waves, are_shuffled):
    return [wave(seed, random.Random(seed).sample(NAMES, 20) if are_shuffled else NAMES) for seed in range(n_waves)]


def paired(graphs, **options):
    first, second = (nm.as_network(graph, **options) for graph in graphs[:2])
    return nm.compare(first, second, "triangle", paired=True).pvalue()


def by_node(graphs, **options):
    result = nm.compare_groups(graphs[:4], graphs[4:8], motifs="triangle", by_node=True, rng=0, **options)
    return sorted(result.to_frame(nodes=True)["pvalue"].dropna())


def layered(graphs, **options):
    first, second = (nm.as_network(graph, **options) for graph in graphs[:2])
    return nm.as_network({"early": first, "late": second}, edge_types=True).n_edges


def against_own_nulls(graphs, **options):
    observed, *nulls = (nm.as_network(graph, **options) for graph in graphs)
    result = nm.significance(observed, "triangle", null=nulls, by_node=True)
    return sorted(result.to_frame(nodes=True)["expected"])


@pytest.mark.parametrize("analysis", [paired, by_node, layered, against_own_nulls])
@pytest.mark.parametrize("route", ROUTES)
def test_numbers_that_the_names_contradict_are_refused_until_those_are_listed(analysis, route):
    truth = pytest.approx(analysis(waves(20, True)))
    with pytest.raises(ValueError, match="has another number in each"):
        analysis(list(map(ROUTES[route], waves(20, True))))
    assert analysis(list(map(ROUTES[route], waves(20, True))), nodes=NAMES) == truth
    assert analysis(list(map(ROUTES[route], waves(20, False)))) == truth


def test_a_table_of_distances_is_checked_too():
    graph = waves(1, True)[0]
    distances = nx.complete_graph(NAMES)
    nx.set_edge_attributes(distances, {edge: 1.5 + k for k, edge in enumerate(distances.edges)}, "weight")
    graph, distances = map(igraph.Graph.from_networkx, (graph, distances))
    with pytest.raises(ValueError, match="has another number in each"):
        nm.significance(graph, "triangle", distances=distances, n_resamples=19, rng=0)


def test_networks_that_are_not_paired_need_no_matching():
    graphs = waves(2, True)
    converted = map(ROUTES["from 0"], graphs)
    assert nm.compare(*converted, "triangle").pvalue() == pytest.approx(nm.compare(*graphs, "triangle").pvalue())


@pytest.mark.parametrize(
    ("attribute", "values", "is_refused"),
    [
        ("dominance", range(20), False),
        ("score", [f"{number}.5" for number in range(20)], False),
        ("class", ["a", "b"] * 10, False),
        ("color", [f"#0000{number:02x}" for number in range(20)], False),
        ("cell_id", range(20), True),
        ("cell", NAMES, True),
    ],
)
def test_only_names_must_stay_at_their_nodes(attribute, values, is_refused):
    graphs = [nx.convert_node_labels_to_integers(graph) for graph in waves(2, False)]
    truth = paired(graphs)
    for seed, graph in enumerate(graphs):
        nx.set_node_attributes(graph, dict(enumerate(random.Random(seed).sample(values, 20))), attribute)
    if is_refused:
        with pytest.raises(ValueError, match=attribute):
            paired(graphs)
    else:
        assert paired(graphs) == truth


def test_real_labels_outrank_the_ids_of_a_file():
    graphs = waves(2, True)
    truth = paired(graphs)
    for graph in graphs:
        nx.set_node_attributes(graph, {node: f"n{place}" for place, node in enumerate(graph)}, "id")
    assert paired(graphs) == truth


def numbered_with(**attributes):
    """Two waves on the nodes from 0, with a pair of lists of values for each attribute."""
    graphs = [nx.convert_node_labels_to_integers(graph) for graph in waves(2, False)]
    for attribute, both in attributes.items():
        for graph, values in zip(graphs, both, strict=True):
            nx.set_node_attributes(graph, dict(enumerate(values)), attribute)
    return graphs


def test_other_words_may_move_if_names_confirm_the_numbers_or_if_few_recur():
    truth = paired(numbered_with())
    desks = NAMES, NAMES[::-1]
    others = [name.upper() for name in NAMES]
    assert paired(numbered_with(name=(others, others), desk=desks)) == truth
    assert paired(numbered_with(desk=(NAMES, [*others[1:], NAMES[0]]))) == truth
    assert paired(numbered_with(name=(NAMES, others))) == truth  # as when each wave has its own pseudonyms
    with pytest.raises(ValueError, match="desk"):
        paired(numbered_with(id=(range(20), range(20)), desk=desks))


def test_null_networks_do_not_take_the_observed_types_by_numbers_that_differ():
    observed, *nulls = map(igraph.Graph.from_networkx, waves(20, True))
    types = dict(zip(NAMES, "ab" * 10, strict=True))
    with pytest.raises(ValueError, match="has another number in each"):
        nm.significance(nm.as_network(observed, node_types=types), nm.Motif("triangle", types=list("aab")), null=nulls)
