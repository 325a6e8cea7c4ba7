import io
import types

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow
import pytest

import netmoments as nm

CLUB = nx.karate_club_graph()
CLUBS = tuple(club for _, club in CLUB.nodes(data="club"))


class Tensor:
    """What matters of torch's: it is hashed by identity, and iterates over more of its kind."""

    def __init__(self, values):
        self._values = np.asarray(values)
        self.shape = self._values.shape

    def detach(self):
        return self

    def item(self):
        return self._values.item()

    def tolist(self):
        return self._values.tolist()

    def __array__(self, dtype=None, copy=None):
        return self._values

    def __iter__(self):
        return map(Tensor, self._values)


def groups_pvalue(graph, groups):
    return nm.significance(graph, "triangle", groups=groups, n_resamples=39, rng=0)["triangle"].pvalue


def test_every_container_gives_the_same_types():
    pairs = CLUB.nodes(data="club")
    for given in (pairs, list(pairs), dict(pairs).items(), pyarrow.array(CLUBS), np.array(CLUBS, "S"), "Club"):
        assert nm.as_network(CLUB, node_types=given).node_types == CLUBS
    assert set(nm.as_network(CLUB, node_types=list(Tensor(np.arange(34) % 2))).node_types) == {"0", "1"}
    with pytest.raises(ValueError, match="node '0' has no type"):
        nm.as_network(CLUB, node_types=list(pyarrow.array([None, *CLUBS[1:]])))
    with pytest.raises(TypeError, match="several values"):
        nm.as_network(CLUB, node_types=CLUB.nodes(data=True))


def test_groups_come_as_types_do(tmp_path):
    expected = groups_pvalue(CLUB, CLUBS)
    table = pd.DataFrame({"id": range(34), "club": CLUBS}).sample(frac=1, random_state=0)
    table.to_csv(tmp_path / "clubs.csv", index=False)
    nx.write_graphml(CLUB, tmp_path / "club.graphml")
    edges = np.random.default_rng(0).permutation(list(CLUB.edges))
    assert groups_pvalue(tmp_path / "club.graphml", "club") == expected
    assert groups_pvalue(nm.as_network(CLUB), "club") == expected
    assert groups_pvalue(nm.as_network(edges, format="edgelist", nodes=table), "club") == expected
    assert groups_pvalue(CLUB, str(tmp_path / "clubs.csv")) == expected
    assert groups_pvalue(CLUB, list(Tensor([club == "Officer" for club in CLUBS]))) == expected


@pytest.mark.parametrize("kind", [float, np.float32, np.uint8, object])
def test_whole_number_ends_are_put_in_order(kind):
    edges = np.random.default_rng(0).permutation(list(CLUB.edges)).astype(kind)
    for given in (edges, [(a, b, {}) for a, b in edges], list(zip(*Tensor(edges.T), strict=True))):
        assert nm.as_network(given, format="edgelist").labels == tuple(range(34))


def test_pytorch_geometric():
    both_ways = np.array([*CLUB.edges, *((b, a) for a, b in CLUB.edges)]).T
    data = types.SimpleNamespace(edge_index=Tensor(both_ways), num_nodes=36, y=Tensor(np.arange(36) % 3))
    data.edge_attr = Tensor(np.full((156, 1), 2.0))
    network = nm.as_network(data, node_types="y", weighted=True)
    assert (network.n_nodes, network.n_edges, network.node_types[:4]) == (36, 78, ("0", "1", "2", "0"))
    assert nm.estimate(network, "triangle").estimated_count == 45 * 8
    data.num_graphs = 2
    with pytest.raises(ValueError, match="batch of 2"):
        nm.as_network(data)


def test_an_iterable_of_unknown_kind_is_refused():
    class Store:
        def __iter__(self):
            return iter([("x", 1), ("edge_index", 2)])

    with pytest.raises(TypeError, match="cannot make a network"):
        nm.as_network(Store())


def test_a_default_index_that_meets_other_labels_is_warned_of():
    series = pd.Series(["a", "b", "a", "b", "a"])
    assert not nm.as_network(nx.path_graph(5), node_types=series).warnings
    assert "only counts its rows" in nm.as_network(nx.path_graph(range(1, 5)), node_types=series).warnings[0]


def test_row_numbers_are_not_taken_for_labels():
    table = '"","id","class"\n"1",3,"c"\n"2",1,"a"\n"3",2,"b"\n'
    assert nm.as_network([(1, 2), (2, 3), (1, 3)], nodes=io.StringIO(table), node_types="class").node_types == (
        "a",
        "b",
        "c",
    )


def test_a_table_names_the_rows_of_a_bare_matrix():
    table = "region,lobe\nV1,back\nM1,front\nV2,back\n"
    network = nm.as_network(np.ones((3, 3)) - np.eye(3), nodes=io.StringIO(table), node_types="lobe")
    assert (network.labels, network.node_types) == (("V1", "M1", "V2"), ("back", "front", "back"))
    numbered = io.StringIO("2,front\n3,top\n1,back\n")
    assert nm.as_network(np.ones((3, 3)) - np.eye(3), node_types=numbered).node_types == ("back", "front", "top")


def test_attributes_follow_nodes_that_move_or_go():
    table = pd.DataFrame({"name": list("xbay"), "kind": ["X", "B", "A", "Y"]})
    rows = [("a", "x", 1), ("b", "y", 1), ("a", "y", np.nan), ("b", "x", 1)]
    network = nm.as_network(rows, two_mode=True, missing="drop", nodes=table, node_types="kind")
    assert network.node_types == tuple(label.upper() for label in network.labels)
    assert network.n_nodes == 3


def test_a_node_with_two_types_or_two_spellings_of_one():
    with pytest.raises(ValueError, match="'a' has two types"):
        nm.as_network([("a", "b")], nodes=io.StringIO("id,kind\na,x\nb,x\na,y\n"), node_types="kind")
    assert "different types" in nm.as_network([("a", "b")], node_types={"a": "Staff", "b": "staff "}).warnings[0]


@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_graphml])
def test_markup_gives_the_types_of_the_graph_in_memory(write, tmp_path):
    graph = nx.path_graph(4)
    for node, data in graph.nodes(data=True):
        data |= {"Kind": "ab"[node % 2], "kind": "xy"[node // 2], "keeper": node == 1, "grade": float(node % 2)}
    write(graph, tmp_path / "graph.xml")
    for name in ("Kind", "kind", "keeper", "grade"):
        expected = nm.as_network(graph, node_types=name).node_types
        assert nm.read_network(tmp_path / "graph.xml", node_types=name).node_types == expected


def test_metis_with_an_ncon_of_0():
    assert nm.read_network(io.StringIO("3 2 10 0\n5 2\n6 1 3\n7 2\n"), format="metis").n_edges == 2


@pytest.mark.parametrize("table", ["```csv\nid,kind,n\n{}```\n", "id,kind,n\n{}Total,,6\n", "Who,,What\nid,kind,n\n{}"])
def test_what_stands_around_a_table_is_no_node(table):
    text = table.format("a,x,1\nb,y,2\nc,y,3\n")
    assert nm.as_network([("a", "b")], nodes=io.StringIO(text), node_types="kind").labels == ("a", "b", "c")


@pytest.mark.parametrize("ranks", [[2, 3, 1, 4], [1, 2, 0, 3]])
def test_a_rank_does_not_number_the_nodes(ranks):
    table = pd.DataFrame({"name": list("ABCD"), "rank": ranks, "kind": list("xxyy")})
    matrix = nx.to_numpy_array(nx.path_graph(4))
    for nodes in (table, table.sort_values("rank"), io.StringIO(table.to_csv(index=False))):
        assert nm.as_network(matrix, nodes=nodes, node_types="kind").node_types == tuple("xxyy")


def test_row_numbers_do_not_stand_in_for_ids_that_lack_a_node():
    edges, table = [(1, 2), (2, 3), (3, 1), (3, 4)], pd.DataFrame({"id": range(2, 7), "kind": list("bcdef")})
    for nodes in (table, io.StringIO(table.to_csv())):
        with pytest.raises(ValueError, match="lacks 1 node"):
            nm.as_network(edges, nodes=nodes, node_types="kind")
    assert "only counts" in nm.as_network(edges, nodes=table[["kind"]], node_types="kind").warnings[0]


def test_an_atlas_with_a_background_is_warned_of():
    atlas = "index,name,kind\n0,Background,-1\n1,V1,back\n2,M1,front\n3,V2,back\n"
    for option in ({"nodes": io.StringIO(atlas), "node_types": "kind"}, {"node_types": io.StringIO(atlas)}):
        assert "background" in nm.as_network(np.ones((3, 3)) - np.eye(3), **option).warnings[0]


def test_a_heading_never_becomes_a_node_in_silence():
    for heading, is_known in (("x", True), ("0", True), ("ROI", True), ("Hund", False)):
        network = nm.as_network([("ann", "bob")], nodes=io.StringIO(f"{heading}\nann\nbob\ncy\n"))
        assert (network.n_nodes, len(network.warnings)) == ((3, 0) if is_known else (4, 1))


def test_a_list_of_types_follows_the_list_of_nodes():
    assert nm.as_network([("b", "a")], nodes=list("abc"), node_types=list("ABC")).node_types == tuple("BAC")


def test_a_frames_labels_are_trimmed():
    assert nm.as_network(pd.DataFrame({"from": ["a", "b "], "to": [" b", "c"]})).labels == ("a", "b", "c")


@pytest.mark.parametrize("seed", range(60))
def test_columns_of_the_same_numbers_never_mislead_in_silence(seed):
    rng = np.random.default_rng(seed)
    ids = rng.permutation(8) + rng.integers(2) if rng.random() < 0.5 else np.arange(8) + rng.integers(2)
    name = rng.choice(["id", "node", "patch", "index"])
    other = rng.choice(["rank", "Label", "area", "No"])
    table = pd.DataFrame({name: ids, other: rng.permutation(ids), "kind": [f"t{label % 3}" for label in ids]})
    table = table[[other, name, "kind"]] if rng.random() < 0.3 else table
    forms = [table, table.set_index(name), io.StringIO(table.to_csv(index=rng.random() < 0.5))]
    edges = [(a, b) for a, b in zip(sorted(ids), sorted(ids)[1:], strict=False)]
    network = nm.as_network(edges, nodes=forms[rng.integers(3)], node_types="kind")
    if name in ("id", "node") or other in ("rank", "No"):
        assert not network.warnings
    assert network.warnings or network.node_types == tuple(f"t{label % 3}" for label in network.labels)


def test_the_column_of_labels_is_not_always_the_fullest():
    edges = [(1, 2), (2, 3), (3, 4)]
    with pytest.raises(ValueError, match="lacks 1 node"):
        nm.as_network(edges, format="edgelist", nodes=io.StringIO("No,patch\n1,1\n2,2\n3,4\n4,5\n"))
    netzschleuder = io.StringIO("# index, name, type\n1,2,a\n2,3,a\n3,4,b\n4,5,b\n")
    assert nm.as_network(edges, format="edgelist", nodes=netzschleuder, node_types="type").node_types == tuple("aabb")


def test_two_sides_that_share_their_numbers():
    visits = [(1, 1), (1, 2), (2, 2), (3, 1)]
    with pytest.raises(ValueError, match="share labels"):
        nm.as_network(visits, two_mode=True, nodes=pd.DataFrame({"id": [1, 2, 3], "g": list("xyy")}), node_types="g")
    assert nm.as_network(visits, two_mode=True, node_types=list("abcde")).node_types == tuple("abcde")


def test_a_second_numbering_of_a_bare_matrix_is_warned_of():
    table = "size,code,kind\n7,3,c\n9,1,a\n8,2,b\n"
    network = nm.as_network(np.ones((3, 3)) - np.eye(3), nodes=io.StringIO(table), node_types="kind")
    assert "Column 1 of the table of nodes could number" in network.warnings[0]


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("form", [list, lambda ids: pd.DataFrame({"id": ids, "age": 30})])
def test_numbers_match_a_bare_matrixs_rows_by_one_rule(first, form):
    star = nx.to_numpy_array(nx.star_graph(3))
    network = nm.as_network(star, nodes=form([number + first for number in (3, 1, 0, 2)]))
    assert network.labels == tuple(range(first, first + 4))
    assert any("out of order" in text for text in network.warnings) == (form is list)
    assert not nm.as_network(star, nodes=form(list(range(first, first + 4)))).warnings


def test_a_label_that_is_listed_twice_for_a_bare_matrix_is_named():
    with pytest.raises(ValueError, match="lists '1' 2 times"):
        nm.as_network(nx.to_numpy_array(nx.star_graph(3)), nodes=[1, 1, 2, 3])


@pytest.mark.parametrize("seed", range(40))
def test_a_list_of_types_never_follows_the_wrong_order_in_silence(seed):
    rng = np.random.default_rng(seed)
    labels = [list(range(5)), list(range(1, 6)), list("abcde")][rng.integers(3)]
    graph = nx.path_graph(labels)
    text = "source,target\n" + "".join(f"{a},{b}\n" for a, b in graph.edges)
    lists = [list(graph.edges), io.StringIO(text), nx.to_pandas_edgelist(graph)]
    inputs = [*lists, graph, nx.to_pandas_adjacency(graph)]
    choice = rng.integers(len(inputs))
    nodes = rng.permutation(labels).tolist() if rng.random() < 0.8 else labels
    network = nm.as_network(inputs[choice], nodes=nodes, node_types=[f"t{label}" for label in nodes])
    follows_the_list = network.node_types == tuple(f"t{label}" for label in network.labels)
    assert follows_the_list or (choice >= len(lists) and "not that of nodes=" in network.warnings[-1])
    assert nodes != labels or not network.warnings


def test_doubt_of_a_tables_labels_reaches_a_test_that_takes_its_groups():
    table = pd.DataFrame({"club": CLUBS}).iloc[::-1].reset_index(drop=True)
    table["a"] = np.roll(np.arange(34), 1)
    table["b"] = np.arange(34)[::-1]
    network = nm.as_network(nx.Graph(CLUB.edges), nodes=table)
    assert not network.warnings
    result = nm.significance(network, "triangle", groups="club", n_resamples=19, rng=0)["triangle"]
    assert any("both hold the labels" in text for text in result.warnings)


def test_a_row_that_repeats_the_first_is_skipped_with_a_note():
    network = nm.as_network([("a", "b")], nodes=io.StringIO("id,kind\na,x\nid,kind\nb,y\n"), node_types="kind")
    assert network.node_types == ("x", "y")
    assert any("1 row skipped for repeating the first" in note for note in network.notes)


def test_a_first_column_that_lacks_labels_gives_way_to_one_that_has_them_all():
    table = pd.DataFrame({"seat": [3, 1, 4, 2], "pupil": range(4), "kind": list("abcd")})
    assert nm.as_network(nx.path_graph(4), nodes=table, node_types="kind").node_types == tuple("abcd")


def test_a_column_of_the_table_of_nodes_that_is_given_as_a_list_of_groups_is_warned_of():
    table = pd.DataFrame({"id": [f"n{node}" for node in CLUB], "club": CLUBS})
    edges = [(f"n{a}", f"n{b}") for a, b in CLUB.edges]
    network = nm.as_network(edges, nodes=table)
    for groups, is_warned in ((table.club.tolist(), True), ("club", False)):
        result = nm.significance(network, "triangle", groups=groups, n_resamples=39, rng=0)["triangle"]
        assert any("not the order of nodes=" in text for text in result.warnings) == is_warned


def test_a_mapping_may_number_a_bare_matrixs_rows_from_1():
    matrix = nx.to_numpy_array(nx.path_graph(4))
    types = {3: "c", 1: "a", 2: "b", 4: "d"}
    for given in (types, pd.Series(types)):
        assert nm.as_network(matrix, node_types=given).node_types == tuple("abcd")
    assert "the last entry is not used" in nm.as_network(matrix, node_types=types | {0: "x"}).warnings[0]
    assert groups_pvalue(nx.to_numpy_array(CLUB), dict(enumerate(CLUBS, 1))) == groups_pvalue(CLUB, CLUBS)
    with pytest.raises(ValueError, match="lists '2' 2 times"):
        nm.as_network(matrix, nodes=io.StringIO("id,kind\n1,a\n2,b\n2,b\n3,c\n4,d\n"))


def test_a_column_called_group_gives_the_types():
    table = io.StringIO("id,group,degree\na,x,1\nb,x,2\nc,y,1\n")
    assert nm.as_network([("a", "b"), ("b", "c")], node_types=table).node_types == tuple("xxy")


def test_so_is_one_that_is_given_as_a_series_of_types():
    table = pd.DataFrame({"id": [2, 0, 3, 1], "kind": list("xxyy")})
    assert "not the order of nodes=" in nm.as_network(nx.path_graph(4), nodes=table, node_types=table.kind).warnings[0]


def test_a_file_of_types_that_blanks_part_may_have_pandas_index():
    table = pd.DataFrame({"id": [2, 0, 3, 1], "kind": list("xxyy")})
    network = nm.as_network(nx.path_graph(4), node_types=io.StringIO(table.to_csv(sep=" ")))
    assert network.node_types == tuple("xyxy")
