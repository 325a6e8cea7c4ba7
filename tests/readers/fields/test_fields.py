import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse

import netmoments as nm

SYNAPSES = "pre,post,type,n\na,b,chemical,3\na,b,electrical,1\nb,c,chemical,2\nc,d,electrical,5\na,b,chemical,3\n"


def read(text, **options):
    return nm.read_network(io.StringIO(text), **options)


def values(network):
    return sorted(scipy.sparse.triu(network.to_scipy()).data.tolist())


def test_two_candidates_are_listed_with_their_options():
    text = "count,from,to,length\n3,a,b,0.5\n4,b,c,0.7\n"
    with pytest.raises(ValueError, match="weighted='count' or weighted='length'"):
        read(text, weighted=True)
    assert values(read(text, weighted="length")) == [0.5, 0.7]
    with pytest.raises(ValueError, match="no such column; choose from 'count'"):
        read(text, weighted="size")
    with pytest.raises(ValueError, match="name different values"):
        read(text, weighted="length", columns=("from", "to", "count"))
    with pytest.raises(ValueError, match="holds an end"):
        read(text, weighted="to")


def test_a_named_column_is_no_end_and_marks_the_header():
    assert values(read("n,giver,taker\n5,1,2\n6,2,3\n", weighted="n")) == [5, 6]
    assert values(read("1 2 7 5\n2 3 8 6\n", weighted="3")) == [5, 6]


@pytest.mark.parametrize(
    ("name", "cells", "outcome"),
    [
        ("timestamp", (1700000005, 1700000001, 1700000003), "counted"),
        ("year", (2020, 2019, 2021), "counted"),
        ("time", (30, 10, 20), "warned"),
        ("contact_time", (30, 10, 20), "refused"),
        ("share", ("30%", "10%", "20%"), "refused"),
    ],
)
def test_repeats_are_not_counted_past_a_column_of_amounts(name, cells, outcome):
    text = "from,to,{}\na,b,{}\na,b,{}\nb,c,{}\n".format(name, *cells)
    if outcome == "refused":
        with pytest.raises(ValueError, match=f"weighted='{name}'"):
            read(text, weighted=True)
        return
    network = read(text, weighted=True)
    assert values(network) == [1, 2]
    assert f"weighted='{name}'" in " ".join(network.notes)
    assert bool(network.warnings) == (outcome == "warned")


def test_naming_only_the_ends_counts_repeats_with_a_warning():
    network = read(SYNAPSES, weighted=True, columns=("pre", "post"))
    assert values(network) == [1, 1, 3]
    assert "weighted='n'" in network.warnings[0]


def test_a_column_that_nobody_asked_for_stops_nothing():
    rows = "".join(f"a{k},b{k % 50},{1000 + k}\n" for k in range(6000))
    for last in ("12;34", ""):
        assert read(f"tf,gene,refs\n{rows}x,b1,{last}\n", two_mode=False).n_edges == 6001
    with pytest.raises(ValueError, match="where its weight should be"):
        read("from,to,tie\na,b,1\nb,c,0\nc,d,NA\n")


def test_where():
    pooled = read(SYNAPSES, weighted=True)
    assert "pooled over 'type', which has 'chemical', 'electrical'" in " ".join(pooled.notes)
    chemical = read(SYNAPSES, weighted=True, where={"type": "chemical"})
    assert (values(chemical), chemical.labels) == ([2, 6], ("a", "b", "c"))
    assert "1 node found only in other rows left out; nodes= keeps isolated nodes" in chemical.notes
    assert values(read(SYNAPSES, weighted="n", where={"n": [1.0, "2"]})) == [1, 2]
    assert "never 'gap'" in read(SYNAPSES, where={"type": ["chemical", "gap"]}).warnings[0]
    with pytest.raises(ValueError, match="never 'Chemical'; its values are 'chemical', 'electrical'"):
        read(SYNAPSES, where={"type": "Chemical"})
    with pytest.raises(ValueError, match="no row meets all"):
        read(SYNAPSES, where={"type": "chemical", "n": 5})


@pytest.mark.parametrize("option", [{"where": {"type": "x"}}, {"weighted": "n"}, {"signed": "n"}])
@pytest.mark.parametrize("make", [np.array, scipy.sparse.csr_array, pd.DataFrame, nm.as_network])
def test_an_input_without_fields_refuses_their_names(make, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        nm.as_network(make(np.ones((5, 5)) - np.eye(5)), **option)


def test_unknown_signs_are_missing_ties():
    text = "tf,gene,effect\na,b,activates\nb,c,represses\nc,d,binds\nd,a,activates\nd,b,?\n"
    with pytest.raises(ValueError, match=r"line 4 has no known sign.*signs=\{'binds'"):
        read(text, signed=True)
    absent = read(text, signed=True, missing="absent")
    assert values(absent) == [-1, 1, 1]
    assert "'binds'" in absent.warnings[0]
    assert read(text, signs={"binds": None}, missing="drop").labels == ("a", "b", "c")
    assert values(read(text, signs={"Binds": "-", "?": 0})) == [-1, -1, 1, 1]


def test_codes_for_signs_in_a_matrix():
    coded = np.array([[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    assert values(nm.as_network(coded, signs={1: "+", 2: "-"})) == [-1, 1, 1]
    with pytest.raises(ValueError, match="no known sign"):
        nm.as_network(coded, signs={2: "-"})
    with pytest.raises(ValueError, match="0 is no edge"):
        nm.as_network(coded, signs={0: "-", 1: "+", 2: "+"})
    with pytest.raises(ValueError, match="gives 'blue' for '1'"):
        nm.as_network(coded, signs={1: "blue"})


def test_signs_that_disagree_are_refused():
    with pytest.raises(ValueError, match="signed='effect' or signed='weight'"):
        read("from,to,effect,weight\na,b,+,-2\nb,c,-,3\n", signed=True)


def test_rustworkx_keeps_its_sides_and_never_takes_a_weight_for_a_missing_sign():
    graph = rustworkx.PyGraph()
    graph.add_nodes_from([{"bipartite": side} for side in (0, 1, 1)])
    graph.add_edges_from([(0, 1, {"sign": -1, "weight": 2}), (0, 2, {"weight": 3})])
    assert nm.as_network(graph, two_mode=True).shape == (1, 2)
    with pytest.raises(ValueError, match="edge 2 has no sign"):
        nm.as_network(graph, signed=True)


def test_an_attribute_on_few_edges_is_not_passed_over():
    graph = nx.MultiGraph([(0, 1)] * 9000 + [(1, 2, {"n": 4})])
    with pytest.raises(ValueError, match="missing="):
        nm.as_network(graph, weighted=True)


def test_columns_that_only_look_like_values():
    assert values(read("TF,target,strand,log2FC\na,b,+,-2\nb,c,-,3\nc,d,-,1\n", signed=True)) == [-1, 1, 1]
    assert "small values" in read("gene1,gene2,pvalue\na,b,0.01\nb,c,0.5\nc,a,0.2\n", density=0.34).warnings[0]
    assert "a guess" in read("a\tb\tbinds\t22560280\nb\tc\tcuts\t10866650\n", weighted=True).warnings[0]


def test_where_with_dates_and_single_precision():
    frame = pd.DataFrame({"from": list("ab"), "to": list("bc"), "dose": np.float32([0.1, 0.2])})
    frame["day"] = pd.to_datetime(["2020-01-01", "2020-01-02"])
    for where in ({"dose": 0.1}, {"day": "2020-01-01"}):
        assert nm.as_network(frame, where=where).labels == ("a", "b")


def test_a_column_may_choose_the_rows_and_give_their_values():
    assert values(read("from,to,stars\na,b,5\nb,c,3\nc,a,1\na,b,5\n", weighted=True, where={"stars": [5, 3]})) == [
        3,
        10,
    ]
    text = "from,to,effect,score\na,b,activates,.9\nb,c,inhibits,.7\nc,a,binds,-.5\nc,d,inhibits,-.2\n"
    assert values(read(text, signed=True, where={"effect": ["activates", "inhibits"]})) == [-1, -1, 1]


def amounts_beside_numbers(name, amount):
    return io.StringIO(f"source,target,{name},other\na,b,{amount},2\nb,c,{amount},7\nc,a,{amount},5\n")


@pytest.mark.parametrize("options", [{"weighted": True}, {"threshold": 1}])
def test_amounts_that_are_no_plain_numbers_are_not_passed_over(options):
    with pytest.raises(ValueError, match=r"\$30"):
        nm.read_network(amounts_beside_numbers("value", "$30"), **options)
    for name, amount in [("amount", "$3"), ("duration", "00:10:05"), ("r", "0.31*")]:
        assert f"amounts in '{name}'" in nm.read_network(amounts_beside_numbers(name, amount), **options).warnings[0]
    assert not nm.read_network(amounts_beside_numbers("value", "$30"), weighted="other").warnings


def test_a_threshold_beside_a_lone_count_needs_no_warning():
    text = "source,target,count\na,b,2\nb,c,7\nc,a,9\n"
    assert not nm.read_network(io.StringIO(text), threshold=5).warnings
    assert "guessed" in nm.read_network(io.StringIO(text.replace("count", "route")), threshold=5).warnings[0]


def test_words_for_signs_that_disagree_with_signed_numbers_get_a_warning():
    text = "gene1,gene2,r,gene2_regulation\nA,B,0.9,down\nA,C,-0.8,up\nB,C,-0.7,up\nC,D,0.6,down\n"
    assert "signed='r'" in nm.read_network(io.StringIO(text), signed=True).warnings[0]
    agreeing = text.replace(",0.", ",+").replace(",-0.", ",0.").replace(",+", ",-0.")
    assert not nm.read_network(io.StringIO(agreeing), signed=True).warnings


def test_the_keys_of_a_multigraph_are_no_weights_in_a_frame():
    frame = nx.to_pandas_edgelist(nx.MultiGraph([(0, 1), (0, 1), (0, 1), (1, 2), (2, 3)]), edge_key="ekey")
    assert nm.as_network(frame, weighted=True).to_scipy().sum() == 10
