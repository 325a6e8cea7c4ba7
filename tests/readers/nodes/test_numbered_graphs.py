"""A graph whose nodes were numbered anew keeps their names in an attribute, by which their types are matched."""

import io
import json
import random

import igraph
import networkx as nx
import pandas as pd
import pytest
import rustworkx

import netmoments as nm


def numbered(graph, attribute):
    return nx.convert_node_labels_to_integers(graph, label_attribute=attribute)


def out_of_order(graph):
    reordered = nx.Graph()
    reordered.add_nodes_from(reversed(list(graph.nodes(data=True))))
    reordered.add_edges_from(graph.edges)
    return reordered


ROUTES = {
    "networkx": lambda graph: numbered(graph, "name"),
    "out of order": lambda graph: out_of_order(numbered(graph, "name")),
    "graphml": lambda graph: io.StringIO("\n".join(nx.generate_graphml(numbered(graph, "label")))),
    "json": lambda graph: io.StringIO(json.dumps(nx.node_link_data(numbered(graph, "name"), edges="links"))),
    "igraph": igraph.Graph.from_networkx,
    "rustworkx": lambda graph: rustworkx.networkx_converter(graph, keep_attributes=True),
}


@pytest.mark.parametrize("seed", range(90))
def test_types_follow_the_names(seed):
    rng = random.Random(seed)
    names = rng.choice([[f"N{k:02}" for k in range(12)], list(range(1, 13)), list(range(101, 113))])
    drawn = nx.gnm_random_graph(12, 25, seed)
    graph = nx.relabel_nodes(drawn, dict(zip(drawn, rng.sample(names, 12), strict=True)))
    type_of = {name: f"degree {graph.degree[name]}" for name in names}
    table = pd.DataFrame({"name": names, "kind": type_of.values()})
    options = rng.choice(
        [
            {"nodes": table, "node_types": "kind"},
            {"nodes": io.StringIO(table.to_csv()), "node_types": "kind"},
            {"node_types": io.StringIO(table.to_csv(index=False))},
            {"node_types": type_of},
        ]
    )
    network = nm.as_network(ROUTES[rng.choice(list(ROUTES))](graph), **options)
    degrees = network.to_scipy().toarray().sum(axis=1)
    assert list(network.node_types) == [f"degree {degree}" for degree in degrees]
    assert not network.warnings


def test_groups_follow_the_names_too():
    club = nx.karate_club_graph()
    shuffled = nx.Graph()
    shuffled.add_nodes_from(random.Random(0).sample(range(1, 35), 34))
    shuffled.add_edges_from((a + 1, b + 1) for a, b in club.edges)
    groups = {node + 1: name for node, name in club.nodes(data="club")}
    by_igraph, by_networkx = (
        nm.significance(graph, "triangle", groups=groups, n_resamples=99, rng=0)["triangle"].expected
        for graph in (igraph.Graph.from_networkx(shuffled), shuffled)
    )
    assert by_igraph == by_networkx


def test_a_graph_keeps_its_own_labels_where_the_table_has_them():
    graph = numbered(nx.star_graph(["Cy", "Al", "Bo"]), "name")
    table = pd.DataFrame({"id": [2, 1, 0], "name": ["Bo", "Al", "Cy"], "sex": list("MMF")})
    network = nm.as_network(graph, nodes=table, node_types="sex")
    assert (network.labels, network.node_types) == ((0, 1, 2), ("F", "M", "M"))


@pytest.mark.parametrize("names", ["wxyz", "zyxw"])
def test_what_is_given_by_number_still_holds_beside_a_table_of_names(names):
    graph = igraph.Graph([(0, 1), (1, 2), (2, 3)], vertex_attrs={"label": list("wxyz")})
    network = nm.as_network(graph, nodes=pd.DataFrame({"label": list(names)}), node_types=dict(enumerate("aabc")))
    assert (network.labels, network.node_types) == ((0, 1, 2, 3), tuple("aabc"))


@pytest.mark.parametrize("route", ["networkx", "igraph", "rustworkx"])
@pytest.mark.parametrize("is_a_table", [False, True])
def test_a_roster_that_holds_both_numberings_gets_a_warning(route, is_a_table):
    club = nx.karate_club_graph()
    roster = dict(club.nodes(data="club"))
    table = pd.DataFrame({"id": roster.keys(), "club": roster.values()})
    options = {"nodes": table, "node_types": "club"} if is_a_table else {"node_types": roster}
    network = nm.as_network(ROUTES[route](nx.Graph(club.subgraph(range(4, 34)).edges)), **options)
    assert sum("by their own numbers" in warning for warning in network.warnings) == 1


@pytest.mark.parametrize("names", ["zyxW", "ZYXW", "zyxx"])
def test_a_misspelt_name_does_not_send_the_table_by_position(names):
    graph = numbered(nx.path_graph("wxyz"), "name")
    with pytest.raises(ValueError, match="lacks"):
        nm.as_network(graph, nodes=pd.DataFrame({"name": list(names), "kind": list("bbaa")}), node_types="kind")
    in_order = pd.DataFrame({"name": list(names[::-1]), "kind": list("aabb")})
    assert nm.as_network(graph, nodes=in_order, node_types="kind").node_types == tuple("aabb")


@pytest.mark.parametrize("counter", ["index", "id", "__index_level_0__"])
@pytest.mark.parametrize("names", [list("abcd"), [11, 12, 13, 14]])
def test_a_count_of_the_rows_does_not_override_the_names_in_silence(counter, names):
    a, b, c, d = names
    graph = nx.convert_node_labels_to_integers(nx.Graph([(c, a), (a, b), (b, d), (a, d)]), label_attribute="name")
    table = pd.DataFrame({counter: range(4), "cell": names, "class": list("ABCD")})
    network = nm.as_network(graph, nodes=table, node_types="class")
    is_doubted = names[0] == 11 and "by their own numbers" in " ".join(network.warnings)
    assert list(network.node_types) == list("CABD") or is_doubted


def test_names_are_found_in_an_attribute_of_any_name():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate("cab")), "cell")
    nx.set_node_attributes(graph, dict(enumerate("abc")), "partner")
    table = pd.DataFrame({"cell": list("abc"), "class": list("ABC")})
    assert list(nm.as_network(graph, nodes=table, node_types="class").node_types) == list("CAB")
    in_order = table.iloc[[2, 0, 1]].reset_index(drop=True).rename_axis("id").reset_index()
    assert list(nm.as_network(graph, nodes=in_order, node_types="class").node_types) == list("CAB")


@pytest.mark.parametrize("first", [0, 1])
def test_igraphs_own_table_of_vertices_is_matched_by_name(first, tmp_path):
    karate = nx.karate_club_graph()
    edges = [(a + first, b + first) for a, b in karate.edges]
    graph = igraph.Graph.TupleList(edges)
    graph.vs["club"] = [karate.nodes[name - first]["club"] for name in graph.vs["name"]]
    table = graph.get_vertex_dataframe()
    table.to_csv(tmp_path / "vertices.csv")
    for nodes in (table, tmp_path / "vertices.csv"):
        network = nm.as_network(graph, nodes=nodes, node_types="club")
        assert (list(network.node_types), network.warnings) == (graph.vs["club"], ())
    if first == 0:  # the ends of a list could be either
        assert "both hold the labels" in nm.as_network(edges, nodes=table, node_types="club").warnings[0]
        assert nm.as_network(graph, node_types=table["club"]).warnings


@pytest.mark.parametrize("attribute", ["old", "old_label", "original_id", "cell_id", "node"])
@pytest.mark.parametrize("first", [0, 1])
def test_old_numbers_are_found_under_the_usual_names(attribute, first):
    graph = nx.Graph([(a + first, b + first) for a, b in [(2, 0), (0, 3), (3, 1), (1, 4), (2, 3)]])
    types = dict(enumerate("aabbc", first))
    renumbered = nx.convert_node_labels_to_integers(graph, label_attribute=attribute)
    with_display_names = renumbered.copy()
    nx.set_node_attributes(with_display_names, {node: f"Member {node}" for node in renumbered}, "name")
    for given in (renumbered, with_display_names, igraph.Graph.from_networkx(renumbered)):
        network = nm.as_network(given, node_types=types)
        if first:
            assert list(network.node_types) == [types[node] for node in graph]
        else:  # the old numbers and the new ones both fit
            assert attribute in network.warnings[0]


@pytest.mark.parametrize("names", [[3, 1, 4, 2], [13, 11, 14, 12], list("cadb")])
@pytest.mark.parametrize("is_a_table", [False, True])
def test_a_graph_may_be_numbered_anew_from_1(names, is_a_table):
    graph = nx.convert_node_labels_to_integers(nx.path_graph(names), first_label=1, label_attribute="old_label")
    types = dict(zip(sorted(names), "ABCD", strict=True))
    table = pd.DataFrame(types.items(), columns=["cell", "class"])
    options = {"nodes": table, "node_types": "class"} if is_a_table else {"node_types": types}
    network = nm.as_network(graph, **options)
    if names[0] == 3:  # the old numbers and the new ones both fit
        assert "old_label" in network.warnings[0]
    else:
        assert (network.labels, network.node_types, network.warnings) == ((1, 2, 3, 4), tuple("CADB"), ())


@pytest.mark.parametrize("seed", range(60))
def test_a_column_that_the_graph_has_too_checks_the_match(seed):
    rng = random.Random(seed)
    title = rng.choice(["bodyId", "neuron", "pmid", "name", "old_label", "member"])
    ids = rng.choice([list(range(1001, 1013)), list(range(1, 13)), [*"abcdefghijk", "k"]])
    classes = [f"class {value}" for value in ids]
    order = rng.choice([list(range(12)), rng.sample(range(12), 12)])
    first = rng.choice([0, 1])
    graph = nx.path_graph(range(first, first + 12))
    nx.set_node_attributes(graph, {first + node: ids[row] for node, row in enumerate(order)}, title)
    table = pd.DataFrame({title: ids, "class": classes}, index=range(first, first + 12))
    try:
        network = nm.as_network(graph, nodes=table, node_types="class")
    except ValueError as error:
        assert "lacks" in str(error) and ids[0] != 1001
        return
    is_right = list(network.node_types) == [classes[row] for row in order]
    assert is_right or any("attribute" in warning for warning in network.warnings)
    assert not (is_right and any("differs from" in warning for warning in network.warnings))


@pytest.mark.parametrize("seed", range(120))
def test_a_roster_adds_the_nodes_that_a_numbered_graph_lacks(seed):
    rng = random.Random(seed)
    roster = rng.choice([[f"N{k:02}" for k in range(15)], list(range(1, 16)), list(range(5, 35, 2))])
    drawn = nx.gnm_random_graph(12, 30, seed)
    graph = nx.relabel_nodes(drawn, dict(zip(drawn, rng.sample(roster, 12), strict=True)))
    type_of = {name: f"degree {graph.degree[name] if name in graph else 0}" for name in rng.sample(roster, 15)}
    table = pd.DataFrame({"id": type_of.keys(), "kind": type_of.values()})
    options = rng.choice(
        [
            {"nodes": table, "node_types": "kind"},
            {"nodes": table, "node_types": type_of},
            {"nodes": io.StringIO(table.to_csv(index=False)), "node_types": "kind"},
            {"nodes": roster, "node_types": type_of},
        ]
    )
    network = nm.as_network(ROUTES[rng.choice(list(ROUTES))](graph), **options)
    degrees = network.to_scipy().toarray().sum(axis=1)
    assert sorted(map(str, network.labels)) == sorted(map(str, roster))
    assert list(network.node_types) == [f"degree {degree}" for degree in degrees]


@pytest.mark.parametrize("route", ROUTES)
def test_a_name_that_is_listed_twice_is_one_node(route):
    graph = ROUTES[route](nx.path_graph("wxyz"))
    network = nm.as_network(graph, nodes=pd.DataFrame({"name": list("zyxwx"), "kind": list("abbab")}))
    assert network.n_nodes == 4


def old_ids_and_options(first):
    """The karate club with its nodes in the order of its edges, and two ways to give their clubs by id."""
    karate = nx.relabel_nodes(nx.karate_club_graph(), lambda node: node + first)
    clubs = dict(karate.nodes(data="club"))
    table = pd.DataFrame(clubs.items(), columns=["id", "club"])
    return nx.Graph(karate.edges), [{"nodes": table, "node_types": "club"}, {"node_types": clubs}]


def test_two_attributes_with_the_same_numbers_get_a_warning(tmp_path):
    graph, ways = old_ids_and_options(1)
    renumbered = nx.convert_node_labels_to_integers(graph, first_label=1, label_attribute="old_label")
    nx.write_graphml(renumbered, tmp_path / "club.graphml")
    for options in ways:
        network = nm.as_network(igraph.read(str(tmp_path / "club.graphml")), **options)
        assert any("'old_label' has the same numbers" in warning for warning in network.warnings)


@pytest.mark.parametrize(("attribute", "is_doubted"), [("student", True), ("cellid", True), ("rank", False)])
def test_a_second_count_of_the_nodes_gets_a_warning_under_any_name_but_a_ranks(attribute, is_doubted):
    graph, ways = old_ids_and_options(0)
    for options in ways:
        network = nm.as_network(numbered(graph, attribute), **options)
        assert any(attribute in warning for warning in network.warnings) == is_doubted


@pytest.mark.parametrize("is_a_file", [False, True])
@pytest.mark.parametrize("shift", [0, 1])
@pytest.mark.parametrize(
    ("attribute", "column", "is_sure"),
    [("name", "partner", False), ("desk", "desk", False), ("name", "label", True), ("cell_id", "cell_id", True)],
)
def test_words_that_overrule_a_tables_ids_must_be_called_names(attribute, column, is_sure, shift, is_a_file):
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, dict(enumerate("wxyz")), attribute)
    table = pd.DataFrame({"id": range(4), column: list("wxyzw"[shift : shift + 4]), "type": list("aabb")})
    options = {"nodes": table, "node_types": "type"}
    if is_a_file:
        options = {"node_types": io.StringIO(table.to_csv(index=False))}
    network = nm.as_network(graph, **options)
    assert any("has their numbers" in warning for warning in network.warnings) == (shift and not is_sure)
