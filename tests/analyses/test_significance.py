import json
import pickle

import networkx as nx
import numpy as np
import pytest
from oracles import NETWORKS, needs_networks

import graphons
import netmoments as nm

NOVEL = nx.les_miserables_graph()


def test_planted_feed_forward_loops_are_found():
    graph, rng = nx.gnm_random_graph(200, 600, seed=0, directed=True), np.random.default_rng(0)
    for a, b, c in (rng.choice(200, 3, replace=False).tolist() for _ in range(30)):
        graph.add_edges_from([(a, b), (b, c), (a, c)])
    table = nm.significance(nm.as_network(graph, directed=True), rng=0)
    assert len(table) == 13
    assert table["030T"].adjusted_pvalue < 0.02 < table["030C"].adjusted_pvalue
    assert max(table, key=table.profile().get) == "030T"
    assert sum(value**2 for value in table.profile().values()) == pytest.approx(1)


def test_groups_explain_what_the_degrees_do_not():
    graph = nx.planted_partition_graph(3, 30, 0.4, 0.03, seed=0)
    assert nm.significance(graph, "triangle", rng=0)["triangle"].z_score > 10
    for null in ("degrees", "edges"):
        forms = ("block", dict(graph.nodes("block")), [node // 30 for node in graph])
        scores = {
            nm.significance(graph, "triangle", null=null, groups=own, n_resamples=99, rng=0)["triangle"].z_score
            for own in forms
        }
        assert abs(scores.pop()) < 3
        assert not scores


def test_a_graphon_as_the_null():
    model = graphons.named("block-model")
    result = nm.significance(model.sample(60, rho=0.5, rng=0), "triangle", null=model, rho=0.5, rng=0)["triangle"]
    assert result.expected == pytest.approx(0.04 / 8 * 34220, rel=0.05)


@needs_networks
def test_the_food_web_has_too_few_triangles():
    result = nm.significance(NETWORKS / "everglades.txt.gz", "triangle", rng=0)["triangle"]
    assert (result.observed, result.expected) == (4348, pytest.approx(4757, abs=10))  # igraph, at 300 trials an edge
    assert result.z_score == pytest.approx(-11.5, abs=1)


def test_what_cannot_be_tested_is_said():
    table = nm.significance(NOVEL, ["vshape", "K6", "transitivity"], n_resamples=39, rng=0)
    assert (table["vshape"].pvalue, table["vshape"].z_score) == (1, 0)
    assert "fixes this count" in table["vshape"].warnings[0]
    cliques = nm.significance(nx.ring_of_cliques(30, 5), "K5", n_resamples=39, rng=0)["K5"]
    assert (cliques.ratio, cliques.pvalue) == (None, 0.05)
    assert 0 < cliques.z_score < 10
    for graph in (nx.star_graph(6), nx.complete_graph(5), nx.empty_graph(5)):
        only = nm.significance(graph, n_resamples=19, rng=0)
        assert "only this one network" in only["triangle"].warnings[0]
        json.dumps(only.to_dict(), allow_nan=False)


def test_one_seed_gives_one_table():
    one, three = (
        nm.significance(NOVEL, ["4-node", "C5"], induced=True, n_resamples=49, rng=7, workers=k) for k in (1, 3)
    )
    assert one.to_dict() == three.to_dict() == pickle.loads(pickle.dumps(one)).to_dict()
    assert (one.to_frame()["adjusted_pvalue"] >= one.to_frame()["pvalue"]).all()


def test_networks_share_a_plot():
    axes = nm.significance(NOVEL, n_resamples=19, rng=0).plot(label="novel")
    nm.significance(nx.karate_club_graph(), n_resamples=19, rng=0).plot(label="club", ax=axes)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["novel", "club"]
    with pytest.raises(ValueError, match="other motifs"):
        nm.significance(NOVEL, "triangle", n_resamples=19).plot(ax=axes)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"null": "erdos"}, "choose 'degrees'"),
        ({"groups": [0, 1]}, "one for each node"),
        ({"groups": {"Valjean": 0}}, "lacks 76 nodes"),
        ({"groups": "club"}, "no attribute"),
        ({"null": "edges", "swaps_per_edge": 3}, "null='degrees' or 'triads' alone"),
        ({"null": graphons.BlockModel([[0.1]], directed=True)}, "same kind"),
        ({"n_resamples": 5}, "at least 19"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        nm.significance(NOVEL, **options)


def test_one_motif_needs_no_adjustment():
    (result,) = nm.significance(nx.karate_club_graph(), "triangle", n_resamples=199, rng=0).values()
    assert result.adjusted_pvalue == result.pvalue
