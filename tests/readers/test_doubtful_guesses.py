"""Guesses that would give an edge, a node or a subject another one's value. Each is right, or is spoken of."""

import decimal
import io
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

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
    assert network.node_types == tuple(str(min(degree, 3)) for _, degree in graph.degree)

    numbered = igraph.Graph.from_networkx(nx.Graph([(3, 1), (1, 2), (2, 0)]))
    assert "'_nx_name'" in nm.as_network(numbered, node_types=dict(enumerate("aabb"))).warnings[0]


def test_one_list_of_types_is_refused_for_the_same_labels_in_two_orders():
    frame = nx.to_pandas_adjacency(nx.cycle_graph(list("abcdef")))
    within_types, across = (frame.loc[list(order), list(order)] for order in ("bacdfe", "dbcaef"))
    assert len(nm.analyze_many([frame, within_types], "edge", node_types=list("LLLRRR"))) == 2
    with pytest.raises(ValueError, match="same nodes in different orders"):
        nm.analyze_many([frame, across], "edge", node_types=list("LLLRRR"))


@pytest.mark.parametrize(("value", "is_doubted"), [(-999, True), (999, True), (99, False), (-1, True), (1, False)])
def test_a_code_for_a_missing_covariate_is_warned_of(value, is_doubted):
    graphs = [nx.gnp_random_graph(12, 0.4, seed=seed) for seed in range(10)]
    data = pd.DataFrame({"group": list("ababababab"), "age": [value, *range(20, 74, 6)]})
    table = nm.regress(graphs, data, "group", covariates="age", motifs="triangle", n_resamples=99, rng=0)
    assert ("code for a missing value" in " ".join(str(table).split())) == is_doubted


def test_the_header_that_pandas_gives_to_unnamed_columns():
    text = pd.DataFrame(list(nx.karate_club_graph().edges)).to_csv(index=False)
    assert nm.read_network(io.StringIO(text), header=True).n_edges == 78
    assert "give header=True" in nm.read_network(io.StringIO(text)).warnings[0]


def test_a_line_of_sizes_is_believed_when_it_is_called_a_header():
    assert nm.read_network(io.StringIO("12 2\n0 1\n3 5\n"), header=True).n_nodes == 12


def test_a_guessed_header_is_refused_beside_files_without_one():
    ring = "Cy,Di\nDi,Ed\nEd,Flo\nFlo,Gus\nGus,Cy\nCy,Ed\n"
    with pytest.raises(ValueError, match="could be a header"):
        nm.read_networks([io.StringIO("Anna,Ben\nBen,Cy\n" + ring), io.StringIO("Anna,Ben\n" + ring)])


def test_a_transposed_incidence_matrix_is_refused_among_others():
    web = pd.DataFrame(RNG.integers(2, size=(6, 7)), [f"plant {k}" for k in "abcdef"], [f"bee {k}" for k in "abcdefg"])
    assert len(nm.read_networks([web, web.iloc[1:, ::-1]], two_mode=True)) == 2
    with pytest.raises(ValueError, match="transpose it"):
        nm.read_networks([web, web.T], two_mode=True)


def test_where_judges_a_network_without_edges_by_its_table_of_nodes():
    group_of = {"s1": "patient", "s2": "control", "s3": "patient", "s4": "control"}
    edges = pd.DataFrame([(name, group_of[name], 0, 1) for name in ("s1", "s2")], columns=["id", "group", "from", "to"])
    nodes = pd.DataFrame([(*of, node) for of in group_of.items() for node in range(3)], columns=["id", "group", "node"])
    options = {"by": "id", "where": {"group": "patient"}}
    assert list(nm.read_networks(edges, nodes=nodes, **options)) == ["s1", "s3"]
    assert (
        "no row that where= could judge" in nm.read_networks(edges, nodes=nodes[["id", "node"]], **options).warnings[0]
    )


def test_row_numbers_beside_ids_with_the_same_numbers_are_warned_of():
    for ids, is_warned in ((("P3", "P1", "P2"), True), (("P1", "P2", "P3"), False)):
        table = '"","id","kind"\n' + "".join(f'"{row}","{own}","t{row}"\n' for row, own in enumerate(ids, 1))
        network = nm.read_network(io.StringIO("from,to\n1,2\n2,3\n"), node_types="kind", nodes=io.StringIO(table))
        assert any("same numbers in other rows" in warning for warning in network.warnings) == is_warned


@pytest.mark.parametrize("ids, is_warned", [((3, 1, 9), True), ((1, 3, 9), False), ((3, 1, 2), False)])
def test_unsorted_ids_that_do_not_number_a_matrixs_rows_are_warned_of(ids, is_warned):
    table = io.StringIO("id,lobe\n" + "".join(f"{own},lobe{own}\n" for own in ids))
    network = nm.as_network(1 - np.eye(3), nodes=table, node_types="lobe")
    assert any("sort the table by them" in warning for warning in network.warnings) == is_warned


@pytest.mark.parametrize("row_names", ["1234", "3172"])
@pytest.mark.parametrize("quote", ['"', ""])
def test_the_row_names_of_rs_write_table_are_no_part_of_a_type(row_names, quote):
    rows = [("region", "lobe"), *zip(row_names, "ABCD", "LLRR", strict=True)]
    Path("lobes.txt").write_text("".join(" ".join(quote + cell + quote for cell in row) + "\n" for row in rows))
    assert nm.as_network([tuple("AB"), tuple("BC"), tuple("CD")], node_types="lobes.txt").node_types == tuple("LLRR")


def test_the_heading_above_an_index_and_one_column_is_no_title():
    table = io.StringIO(",lobe\n1,L\n2,L\n3,R\n4,R\n")
    assert nm.as_network([(1, 2), (2, 3), (3, 4)], nodes=table, node_types="lobe").node_types == tuple("LLRR")


@pytest.mark.parametrize(
    "table, types",
    [
        ('"site" "group"\n"1" "Paris" "wt"\n"4" "Oslo" "ko"\n"3" "Paris" "ko"\n"2" "Oslo" "wt"\n', "wt,wt,ko,ko"),
        ("id group\n1 wild type\n2 wild cat\n3 ko\n4 ko\n", "wild type,wild cat,ko,ko"),
        ("id age group sex\n1 31 wt F\n2  wt M\n3 25 ko F\n4 57 ko M\n", None),
        ("id site group\n1 New York wt\n2 Oslo wt\n3 New York ko\n4 Oslo ko\n", None),
        ("id group\n1 3 ko\n2 1 wild type\n3 4 ko\n4 2 wild type\n", None),
    ],
)
@pytest.mark.parametrize("options", [{"nodes": "table.txt", "node_types": "group"}, {"node_types": "table.txt"}])
def test_blanks_move_no_value_to_another_column(table, types, options):
    Path("table.txt").write_text(table)
    if types is None:
        with pytest.raises(ValueError, match="save it with commas or tabs"):
            nm.as_network([(1, 2), (2, 3), (3, 4)], **options)
    else:
        assert nm.as_network([(1, 2), (2, 3), (3, 4)], **options).node_types == tuple(types.split(","))


def test_a_missing_value_moves_no_other_in_a_table_of_subjects():
    Path("subjects.txt").write_text("age group sex\n" + "31 wt F\n25 ko M\n" * 3 + " wt M\n40 ko F\n")
    with pytest.raises(ValueError, match="save it with commas or tabs"):
        nm.regress([1 - np.eye(4)] * 8, "subjects.txt", "group")


def test_a_guess_about_blanks_in_a_table_of_nodes_is_named():
    edges = [tuple("ab"), tuple("bc"), tuple("cd")]
    rows = "a 21 grey matter\nb 30 white matter\nc 25 grey matter\nd 40 white matter\n"
    with pytest.raises(ValueError, match="save it with commas or tabs"):
        nm.as_network(edges, nodes=io.StringIO("id age type\n" + rows))
    network = nm.as_network(edges, nodes=io.StringIO("voxel age type\n" + rows), node_types="type")
    assert any("voxel = '21', age = 'grey', type = 'matter'" in warning for warning in network.warnings)
    Path("types.txt").write_text("type note\na x ok\nb y ok\nc x\nd y ok\n")
    assert any("such as 'x ok'" in warning for warning in nm.as_network(edges, node_types="types.txt").warnings)


@pytest.mark.parametrize("first_heading", ["abbr", "electrode", "Var1"])
@pytest.mark.parametrize("column", ["net", "hemi"])
def test_uneven_rows_under_any_header_are_warned_of(first_heading, column):
    table = f"{first_heading} net hemi\nA Default A L\nB Visual L\nC Default B R\nD Visual R\n"
    network = nm.as_network([tuple("AB"), tuple("BC"), tuple("CD")], nodes=io.StringIO(table), node_types=column)
    assert any("save the table with commas or tabs" in warning for warning in network.warnings)


@pytest.mark.parametrize(
    "values, option, is_warned",
    [
        ([1, -1, 1, -1, -99], "signed", True),
        ([1, -1, 1, -1, 9], "signed", True),
        ([1, 2, 5, 3, -999], "weighted", True),
        ([1, -1, 1, -1, 1], "signed", False),
        ([1, -3, 9, -9, 2], "weighted", False),
        ([10, 10, -10, -10, 10], "signed", False),
    ],
)
def test_a_code_among_signs_or_positive_weights_is_warned_of(values, option, is_warned):
    edges = [(f"n{node}", f"n{node + 1}", value) for node, value in enumerate(values)]
    network = nm.as_network(edges, **{option: True})
    assert any("look like codes" in warning for warning in network.warnings) == is_warned


@pytest.mark.parametrize("with_index", [False, True])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_a_sorted_table_beside_unnamed_networks_is_warned_of(with_index, is_shuffled):
    subjects = pd.DataFrame({"age": np.arange(8) ** 2})
    if not with_index:
        subjects["participant_id"] = [f"sub-{number:02}" for number in range(1, 9)]
    saved = (subjects.sample(frac=1, random_state=1) if is_shuffled else subjects).to_csv(index=with_index)
    networks = [nx.gnp_random_graph(12, 0.5, seed=seed) for seed in range(8)]
    result = nm.regress(networks, io.StringIO(saved), "age", motifs="triangle", n_resamples=99, rng=0)
    assert ("out of order" in " ".join(str(result).split())) == is_shuffled


def test_a_header_that_is_too_short_for_names_of_two_words_is_warned_of():
    table = "V1 V2 value\nLeft V1 Left V2 3\nLeft V2 Right V1 5\nRight V1 Right V2 2\nRight V2 Left V1 4\n"
    assert any("skipped as a title" in text for text in nm.read_network(io.StringIO(table), weighted=True).warnings)


@pytest.mark.parametrize("n_copies", [1, 6000])  # the second is for the fast reader
def test_decimal_commas_in_another_column_make_points_part_thousands(n_copies):
    table = "source;target;weight;p\n" + "A;B;1.200;0,5\nB;C;3.450;0,25\nC;A;12.000;0,1\n" * n_copies
    assert nm.read_network(io.StringIO(table), weighted=True).to_scipy().sum() == 2 * 16650 * n_copies


def test_shuffled_row_names_are_no_rival_to_the_weights():
    table = "i\tj\tFreq\n12\ta\tb\t1.5\n3\tb\tc\t2.5\n11\tc\ta\t4\n"
    network = nm.read_network(io.StringIO(table), weighted=True)
    assert network.to_scipy().sum() == 16


@pytest.mark.parametrize("n_dropped, is_warned", [(0, False), (1, True), (9, False)])
def test_a_sum_of_repeats_that_doubles_most_values_is_warned_of(n_dropped, is_warned):
    one_way = [(f"n{node}", f"n{node + 1}", node + 1.0) for node in range(10)]
    rows = one_way + [(target, source, value) for source, target, value in one_way[n_dropped:]]
    network = nm.as_network(rows, threshold=1, repeats="sum")
    assert any("most values doubled" in warning for warning in network.warnings) == is_warned


@pytest.mark.parametrize("code", [-999, 999, -99, 0.9])
@pytest.mark.parametrize("options", [{"weighted": True}, {"threshold": 0.2}, {"density": 0.3}], ids=str)
@pytest.mark.parametrize("container", [np.array, scipy.sparse.csr_array])
@pytest.mark.parametrize("n_nodes", [30, 400])  # the second is large enough for the short way of cutting
def test_a_code_far_from_the_weights_is_warned_of_by_every_way(code, options, container, n_nodes):
    upper = np.triu(np.random.default_rng(0).uniform(0.1, 0.8, (n_nodes, n_nodes)), 1)
    upper[3, 7] = code
    upper[0, 1:4] = 0
    network = nm.as_network(container(upper + upper.T), **options)
    assert any("look like codes" in warning for warning in network.warnings) == (code != 0.9)


@pytest.mark.parametrize("is_saved", [False, True])
def test_row_names_outrank_a_column_of_partners(is_saved):
    table = pd.DataFrame({"side": list("LRLR"), "twin": ["aR", "aL", "bR", "bL"]}, index=["aL", "aR", "bL", "bR"])
    nodes = io.StringIO(table.to_csv()) if is_saved else table
    network = nm.as_network([("aL", "bL"), ("aR", "bR"), ("aL", "aR")], nodes=nodes, node_types="side")
    assert all(label.endswith(side) for label, side in zip(network.labels, network.node_types, strict=True))


def test_numbers_as_row_names_beside_a_column_of_partners_get_a_warning():
    table = pd.DataFrame({"side": list("LRLR"), "twin": [12, 11, 22, 21]}, index=[11, 12, 21, 22])
    network = nm.as_network([(11, 21), (12, 22), (11, 12)], nodes=table, node_types="side")
    assert any("both hold the labels" in warning for warning in network.warnings)


@pytest.mark.parametrize("name", ["All", "Total", "Sum"])
def test_the_margins_of_a_melted_table_get_a_warning(name):
    edges = pd.DataFrame({"source": FIRST, "target": SECOND, "weight": 1})
    wide = edges.pivot_table("weight", "source", "target", aggfunc="sum", fill_value=0, margins=True, margins_name=name)
    melted = wide.stack().rename("weight").reset_index()
    assert any("totals" in warning for warning in nm.as_network(melted, directed=True).warnings)
    assert not nm.as_network(edges.replace("n3", name), directed=True).warnings


def test_where_tells_long_ids_apart():
    first = 720575940621039145
    edges = pd.DataFrame({"source": [first, first + 1], "target": [first + 2, first + 3]})
    assert nm.as_network(edges, where={"source": first}).n_edges == 1


def test_a_column_of_references_that_is_called_source_is_no_end():
    edges = pd.DataFrame({"regulator": FIRST, "target": SECOND, "source": 10**7 + 7 * np.arange(len(FIRST))[::-1]})
    assert set(nm.as_network(edges).labels) == {*FIRST, *SECOND}


def test_two_edges_as_lists_are_not_read_as_a_matrix_in_silence():
    assert any("format='edgelist'" in warning for warning in nm.as_network([[0, 1], [1, 2]]).warnings)
    assert not nm.as_network([[0, 2], [2, 0]]).warnings


def test_a_stack_of_edge_lists_lies_along_its_first_axis():
    paths = np.array([[[0, 1], [1, 2], [2, 3], [3, 4]]] * 4)
    assert [network.n_edges for network in nm.read_networks(paths, format="edgelist").values()] == [4] * 4


def test_row_numbers_beside_a_column_of_partners_get_a_warning():
    edges = [(1, 3), (2, 4), (1, 2)]
    for other, is_doubted in (([2, 1, 4, 3], True), ([2, 3, 4, 1], False)):
        table = pd.DataFrame({"side": list("LRLR"), "other": other}, index=[1, 2, 3, 4])
        assert bool(nm.as_network(edges, nodes=table, node_types="side").warnings) == is_doubted


def test_the_last_row_of_a_pivot_table_gets_a_warning():
    edges = pd.DataFrame({"source": FIRST, "target": SECOND, "weight": 1})
    totalled = edges.pivot_table("weight", ["source", "target"], aggfunc="sum", margins=True)
    for frame in (totalled, totalled.reset_index()):
        assert any("row of totals" in warning for warning in nm.as_network(frame, directed=True).warnings)


def test_where_refuses_a_long_id_that_has_been_a_float():
    with pytest.raises(ValueError, match="lost its last digits"):
        nm.as_network(pd.DataFrame({"source": [1], "target": [2]}), where={"source": float(720575940621039145)})


def test_the_heading_0_of_a_saved_series_of_ids_is_no_node_or_gets_a_warning():
    ids = pd.Series([11, 12, 13, 14])
    edges = [(11, 12), (12, 13), (11, 13)]
    assert list(nm.as_network(edges, nodes=io.StringIO(ids.to_csv())).labels) == ids.tolist()
    assert "heading" in nm.as_network(edges, nodes=io.StringIO(ids.to_csv(index=False))).warnings[0]


def test_one_id_in_two_spellings_gets_a_warning():
    edges = pd.DataFrame({"source": ["1", "2", "teacher"], "target": ["2.0", "3", "1"]})
    for source in (edges, io.StringIO(edges.to_csv(index=False))):
        assert any("'2' and '2.0'" in warning for warning in nm.as_network(source).warnings)


@pytest.mark.parametrize("ids", [[3, 1, 2], list("cab")])
def test_a_file_with_a_type_on_each_line_follows_the_list_of_nodes(ids):
    edges = [(ids[0], ids[1]), (ids[1], ids[2]), (ids[0], ids[2])]
    network = nm.as_network(edges, nodes=ids, node_types=io.StringIO("type\nx\nx\ny\n"))
    assert dict(zip(network.labels, network.node_types, strict=True)) == dict(zip(ids, "xxy", strict=True))


def test_a_heading_that_makes_up_for_a_lacking_type_gets_a_warning():
    network = nm.as_network(1 - np.eye(4), node_types=io.StringIO("cluster\n1\n1\n2\n"))
    assert any("heading" in warning for warning in network.warnings)


def test_a_heading_below_a_title_gets_a_warning():
    network = nm.as_network([("a", "b"), ("b", "c")], nodes=io.StringIO("Gene list\nid\na\nb\nc\n"))
    assert network.n_nodes == 3 or any("heading" in warning for warning in network.warnings)


@pytest.mark.parametrize("first", [0, 1])
def test_the_index_of_a_saved_series_of_ids_is_passed_over(first):
    ids = pd.Series(range(first, first + 6))
    network = nm.as_network([(1, 2), (2, 3), (1, 3), (3, 4)], nodes=io.StringIO(ids.to_csv()))
    assert sorted(network.labels) == ids.tolist()


def test_a_column_of_names_of_one_word_or_more_is_a_list_of_nodes():
    species = ["Apis mellifera", "Bombus terrestris", "Syrphidae", "Andrena sp. 1"]
    nodes = io.StringIO(pd.Series(species, name="species").to_csv(index=False))
    assert sorted(nm.as_network([species[:2], species[1:3]], nodes=nodes).labels) == sorted(species)


@pytest.mark.parametrize("first", [0, 1])
def test_the_row_numbers_of_a_file_of_types_get_a_warning_beside_another_order_of_nodes(first):
    edges = [(first, first + 1), (first + 1, first + 2), (first + 2, first + 3)]
    saved = pd.Series(list("xxyy"), range(first, first + 4), name="class").to_csv()
    for order, is_doubted in (([2, 0, 3, 1], True), ([0, 1, 2, 3], False)):
        network = nm.as_network(edges, nodes=[first + place for place in order], node_types=io.StringIO(saved))
        assert any("order of nodes=" in warning for warning in network.warnings) == is_doubted


def test_the_heading_0_above_the_numbers_of_a_matrixs_rows_gets_a_warning():
    network = nm.as_network(1 - np.eye(4), nodes=io.StringIO(pd.Series(range(1, 5)).to_csv(index=False)))
    assert any("heading" in warning for warning in network.warnings)


def test_types_of_several_words_on_each_line_follow_the_list_of_nodes():
    types = io.StringIO("Cell type\nsensory neuron\nmotor neuron\nmotor neuron\n")
    network = nm.as_network([("a", "b"), ("b", "c"), ("a", "c")], nodes=list("cab"), node_types=types)
    assert dict(zip(network.labels, network.node_types, strict=True))["c"] == "sensory neuron"


def test_the_index_of_a_sorted_table_gets_a_warning_beside_a_bare_matrix():
    cells = pd.DataFrame({"class": list("yxyx")})
    for table, is_doubted in ((cells, False), (cells.sort_values("class"), True)):
        for nodes in (table, io.StringIO(table.to_csv())):
            network = nm.as_network(1 - np.eye(4), nodes=nodes, node_types="class")
            assert any("after sorting" in warning for warning in network.warnings) == is_doubted


def test_every_trace_of_an_earlier_order_gets_a_warning_beside_a_bare_matrix():
    cells = pd.DataFrame({"class": list("yxyx")}).sort_values("class")
    saved_twice = io.StringIO('"","X","class"\n1,2,x\n2,4,x\n3,1,y\n4,3,y\n')
    assert "order" in nm.as_network(1 - np.eye(4), nodes=saved_twice, node_types="class").warnings[0]
    for options in (
        {"node_types": cells["class"]},
        {"nodes": cells.reset_index(), "node_types": "class"},
        {"node_types": cells["class"].set_axis(cells.index + 1)},
    ):
        for matrix in (1 - np.eye(4), pd.DataFrame(1 - np.eye(4))):
            network = nm.as_network(matrix, directed=True, weighted=True, **options)
            assert any("order" in warning for warning in network.warnings)


def test_a_fresh_index_gets_a_warning_beside_a_matrix_that_was_sorted_with_its_table():
    cells = pd.DataFrame({"class": list("yxyx")}).sort_values("class")
    matrix = pd.DataFrame(1 - np.eye(4)).loc[cells.index, cells.index]
    assert not nm.as_network(matrix, nodes=cells, node_types="class").warnings
    assert "row numbers" in nm.as_network(matrix, nodes=cells.reset_index(drop=True), node_types="class").warnings[0]


def test_an_old_index_does_not_outrank_the_column_that_holds_all_the_labels():
    cells = pd.DataFrame({"neuron": [1, 2, 3, 4], "class": list("yxyx")}).sort_values("class").reset_index()
    network = nm.as_network([(1, 2), (2, 3), (3, 4)], nodes=cells, node_types="class")
    assert list(network.node_types) == list("yxyx")


def test_row_numbers_that_became_a_part_of_the_types_get_a_warning():
    names = sorted({*FIRST, *SECOND})
    types = io.StringIO('"x"\n' + "".join(f'"{row + 1}" "{"ab"[row % 2]}"\n' for row in range(len(names))))
    network = nm.as_network(list(zip(FIRST, SECOND, strict=True)), nodes=names, node_types=types)
    assert any("a type of its own" in warning for warning in network.warnings)


def test_row_numbers_that_agree_with_the_list_of_nodes_get_no_warning():
    types = io.StringIO(pd.Series(list("xyxx"), name="class").to_csv())
    assert not nm.as_network([(0, 2), (2, 3), (0, 3)], nodes=[0, 1, 2, 3], node_types=types).warnings


def test_a_pivot_table_with_the_targets_as_its_rows_gets_a_warning():
    matrix = pd.DataFrame(np.roll(np.eye(3), 1, axis=1), list("abc"), list("abc")).rename_axis(
        index="pre", columns="post"
    )
    assert not nm.as_network(matrix, directed=True).warnings
    assert "transpose" in nm.as_network(matrix.T, directed=True).warnings[0]


def test_row_numbers_that_pandas_read_back_are_no_weights():
    edges = pd.DataFrame({"source": list("abcaba"), "target": list("bcaddb")}, index=[7, 3, 9, 12, 1, 4])
    network = nm.as_network(pd.read_csv(io.StringIO(edges.to_csv())), directed=True, weighted=True)
    assert (sorted(network.to_scipy().data), network.warnings) == ([1, 1, 1, 1, 2], ())


@pytest.mark.parametrize(
    ("lines", "n_words"),
    [
        (["Left Amygdala", "Right Insula", "Brain Stem", "Corpus Callosum"], 2),
        (["Left Amygdala", "Right Amygdala", "Left Insula", "Right Insula"], 2),
        (["Pons", "Left Insula", "Right Frontal Pole", "Vermis"], 3),
        (["Ann girl", "Bob boy", "Cy boy", "Di girl"], 1),
        (["Pons 1.5", "Insula 2", "Vermis 4", "Cuneus 3"], 1),
    ],
)
def test_names_of_several_words_stay_whole_beside_a_matrix_without_labels(lines, n_words):
    network = nm.as_network(1 - np.eye(4), nodes=io.StringIO("\n".join(lines)))
    assert network.labels == tuple(" ".join(line.split()[:n_words]) for line in lines)


def test_a_list_in_another_column_does_not_make_thousands_in_silence():
    text = "source\ttarget\tweight\truns\na\tb\t1.435\t1,2\nb\tc\t1.712\t1\nc\ta\t1.650\t2,3\n"
    assert "is read as 1435" in nm.read_network(io.StringIO(text), weighted=True).warnings[0]


MESSAGES = [("a", "b", 500), ("b", "c", 100), ("a", "b", 900), ("c", "a", 300)]


def timed(header, start):
    return io.StringIO(header + "".join(f"{a} {b} {start + time}\n" for a, b, time in MESSAGES))


@pytest.mark.parametrize("name", ["time_stamp", "timeStamp", "created_at", "UNIXTS", "time_step", "timestamp_ms"])
@pytest.mark.parametrize("start", [1_600_000_000, 1_600_000_000_000])
def test_moments_are_no_weights(name, start):
    network = nm.read_network(timed(f"source target {name}\n", start), directed=True, weighted=True)
    assert (sorted(network.to_scipy().data), network.warnings) == ([1, 1, 2], ())


@pytest.mark.parametrize(("name", "start"), [("Zeitpunkt", 1_600_000_000), ("time_sec", 0)])
def test_what_may_be_a_moment_is_a_doubtful_weight(name, start):
    assert "is a guess" in nm.read_network(timed(f"source target {name}\n", start), weighted=True).warnings[0]


def test_a_cut_by_unnamed_times_gets_a_warning():
    assert "looks like a time" in nm.read_network(timed("", 1_600_000_000), repeats="sum", threshold=1).warnings[0]
    counted = nm.read_network(timed("", 1_600_000_000), repeats="sum", threshold=1, columns=(0, 1))
    assert (counted.n_edges, counted.warnings) == (1, ())


@pytest.mark.parametrize("ids", [(1, 2, 3, 4), (2, 3, 0, 1)])
def test_the_edges_of_netzschleuder_refer_to_its_index(ids):
    table = "# index, id, kind\n" + "".join(f"{row},{own},{'aabb'[row]}\n" for row, own in enumerate(ids))
    for nodes in (io.StringIO(table), pd.read_csv(io.StringIO(table), skipinitialspace=True)):
        network = nm.read_network(io.StringIO("# source, target\n0,1\n1,2\n2,3\n"), nodes=nodes, node_types="kind")
        assert (network.node_types, network.warnings) == (tuple("aabb"), ())


def test_a_header_may_number_its_names():
    header = "1)regulatorId\t2)regulatorName\t3)regulatedId\t4)regulatedName\t5)function\n"
    rows = "".join(f"TF{a}\t{a}\tG{b}\t{b}\t+\n" for a, b in ("ab", "bc", "ca", "ad"))
    network = nm.read_network(io.StringIO(header + rows), directed=True)
    assert (set(network.labels), network.n_edges) == (set("abcd"), 4)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("association_index", [0.25, 0.5, 1, 0.75]),
        ("SimilarityIndex", [0.25, 1, 1, 1]),
        ("trust_index", [2, -2, 1, 3]),
        ("count(trip_id)", [10, 4, 7, 2]),
        ("percent_id", [91, 84, 99, 77]),
    ],
)
def test_a_measure_may_have_a_name_that_ends_like_a_codes(name, values):
    edges = pd.DataFrame({"source": list("abca"), "target": list("bcab"), name: values})
    assert nm.as_network(edges, directed=True, weighted=True).to_scipy().sum() == sum(values)
    with pytest.raises(ValueError, match="could apply to"):
        nm.as_network(edges.assign(n_obs=[5, 9, 6, 7]), threshold=0.5)


def events(name, values=(12, 5, 12, 2)):
    return pd.DataFrame({"source": list("abca"), "target": list("bcab"), name: values})


def as_a_multigraph(edges):
    return nx.from_pandas_edgelist(edges, edge_attr=True, create_using=nx.MultiDiGraph)


def weighed(source):
    network = nm.as_network(source, directed=True, weighted=True)
    return network.to_scipy().sum(), bool(network.warnings)


@pytest.mark.parametrize(
    ("names", "total", "is_warned"),
    [
        (["passengers", "visits/hour", "Passengers (year)", "n_obs", "amount_paid", "combined_score"], 31, False),
        (["flight_number", "site", "naics", "zip", "status", "liquid", "bond_index"], 31, True),
        (["taxid", "bikeid", "gvkey", "Date/Time", "FL_DATE", "lat"], 4, False),
        (["shared_ids", "pmids", "index"], 4, True),
    ],
)
def test_where_rows_could_be_counted_only_a_sure_name_decides_in_silence(names, total, is_warned):
    for container in (pd.DataFrame, as_a_multigraph):
        assert {name: weighed(container(events(name))) for name in names} == dict.fromkeys(names, (total, is_warned))


def test_without_repeats_the_only_numbers_are_the_weights():
    assert weighed(events("site")[:3]) == (29, False)


def test_a_sum_before_a_cut_is_as_wary_as_a_weight():
    options = {"threshold": 1, "repeats": "sum"}
    assert "is a guess" in nm.as_network(events("flight_number"), **options).warnings[0]
    with pytest.raises(ValueError, match="may be in 'contact_time'"):
        nm.as_network(events("contact_time"), **options)


@pytest.mark.parametrize("container", [pd.DataFrame, as_a_multigraph])
def test_amounts_of_other_types_are_not_passed_over_in_silence(container):
    assert weighed(container(events("duration", pd.to_timedelta([12, 5, 12, 2], unit="s")))) == (4, True)
    assert weighed(container(events("amount", list(map(decimal.Decimal, ["1.5", "2", "3", "4"]))))) == (10.5, False)


def test_a_cut_by_unnamed_years_beside_the_weights_gets_a_warning():
    text = "a b 1999 4\nb c 2004 1\nc a 1995 7\n"
    assert "looks like a time" in nm.read_network(io.StringIO(text), threshold=3).warnings[0]


def test_a_sif_file_may_have_a_header():
    assert nm.read_network(io.StringIO("source interaction target\na pp b c\n"), format="sif").labels == ("a", "b", "c")


@pytest.mark.parametrize("name", ["count", "synapses", "score"])
def test_counts_that_were_sorted_are_no_clock(name):
    edges = pd.DataFrame(nx.gnm_random_graph(30, 90, 0).edges, columns=["source", "target"])
    edges[name] = edges.index % 3
    assert nm.as_network(edges.sort_values(name)).n_edges == nm.as_network(edges).n_edges == 60


@pytest.mark.parametrize("name", ["decimalLatitude", "easting", "UTM_E", "x_coord", "start_lat", "pos_x"])
def test_a_coordinate_is_no_silent_weight(name):
    assert weighed(events(name, [40.5, 40.25, 40.75, 40.5])) == ((162, True) if name == "pos_x" else (4, False))


def test_what_describes_a_whole_network_is_a_doubtful_weight():
    table = pd.concat([events("age", age).assign(subject=subject) for subject, age in (("s1", 23.5), ("s2", 40.2))])
    assert "'age', which is a guess" in nm.read_networks(table, by="subject", weighted=True)["s1"].warnings[0]
