"""A fit finds a true model's parameters, rejects a false one, and says when it cannot tell."""

import json
import math
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from null_tables.crossing import rates
from null_tables.fits import FAMILIES, TABLES, drawn, of_a_user, truth

import graphons
import netmoments as nm
from netmoments.cli import main
from netmoments.fitting import problem

QUICK = {"n_resamples": 59, "rng": 0, "workers": 1}
PLANTED = graphons.BlockModel([[0.4, 0.1], [0.1, 0.4]]).sample(150, rng=0)
UNIT = (0, 1)


def partition(p, q):
    return graphons.BlockModel([[p, q], [q, p]])


def says(fit, words):
    return any(words in text for text in fit.warnings)


def holds(fit, given):
    """Within twice the arms of the 95% intervals, which are themselves narrow."""
    intervals = {name: fit.confidence_interval(name, 0.9999) for name in given}
    return all(low < given[name] < high and high - low < given[name] for name, (low, high) in intervals.items())


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_is_recovered_and_told_from_another(family):
    own, other = (
        drawn(name, 300, 0.15, np.random.default_rng(1)) for name in (family, FAMILIES[2 + (family == "power-law")])
    )
    fit = nm.fit(own, family, **QUICK)
    assert holds(fit, truth(family, 0.15)) and fit.pvalue > 0.02 and set(fit.status.values()) == {"estimated"}
    assert nm.fit(other, family, **QUICK).pvalue == 1 / 60


@pytest.mark.parametrize(("form", "kind"), [("blocks", "directed"), ("blocks", "two-mode"), ("formula", "undirected")])
def test_a_users_family(form, kind):
    fit = nm.fit(
        drawn("planted-partition", 240, 0.25, np.random.default_rng(0), kind), **of_a_user(form, kind), **QUICK
    )
    assert holds(fit, truth("planted-partition", 0.25)) and fit.pvalue > 0.02
    assert says(fit, "two sets of parameters") == (kind == "two-mode")  # the columns' blocks may change names


def test_a_sharp_edge_that_a_parameter_moves():
    def ring(p, reach):
        return graphons.Function(lambda x, y: p * (np.minimum(abs(x - y), 1 - abs(x - y)) < reach))

    fit = nm.fit(ring(0.6, 0.15).sample(150, rng=0), ring, bounds={"p": UNIT, "reach": (0.05, 0.5)}, **QUICK)
    assert holds(fit, {"p": 0.6, "reach": 0.15}) and fit.pvalue > 0.02


def test_a_formula_that_cannot_be_integrated_gives_no_number():
    def thread(p):
        return graphons.Function(lambda x, y: p * (abs(x - y) < 2e-4))

    fit = nm.fit(PLANTED, thread, bounds={"p": UNIT}, motifs="vshape", **QUICK)
    assert math.isnan(fit.pvalue) and fit.confidence_interval("p") == UNIT and says(fit, "too sharply")


def test_true_models_are_seldom_rejected():
    cell = {"family": "planted-partition", "kind": "undirected", "nodes": 40, "density": "dense", "structure": "clear"}
    assert rates(TABLES[0], cell, 0, 40, 40).rejected <= 0.125


def test_the_table_shows_which_motif_is_missed():
    fit = nm.fit(nx.connected_caveman_graph(20, 6), "planted-partition", **QUICK)
    assert fit["triangle"].observed > 3 * fit["triangle"].high and fit["triangle"].count == 20 * 16
    assert fit["edge"].low < fit["edge"].observed < fit["edge"].high
    assert fit["triangle"].observed == pytest.approx(
        nm.estimate(nx.connected_caveman_graph(20, 6), "triangle", normalize=True).estimate
    )
    assert set(fit.status.values()) == {"model far off"} and fit.confidence_interval("p") == UNIT
    assert "triangle (more than it gives)" in " ".join(repr(fit).split())


def test_only_a_product_is_identified():
    fit = nm.fit(PLANTED, lambda a, b, q: partition(a * b, q), bounds=dict.fromkeys("abq", UNIT), **QUICK)
    assert fit.status == {"a": "not identified", "b": "not identified", "q": "estimated"}
    assert all(low < 0.42 and high == 1 for low, high in map(fit.confidence_interval, "ab")) and holds(fit, {"q": 0.1})
    assert says(fit, "cannot identify 'a'")


def test_an_unused_parameter_spans_its_bounds():
    fit = nm.fit(PLANTED, lambda p, q, idle: partition(p, q), start={"idle": 1}, bounds={"p": UNIT, "q": UNIT}, **QUICK)
    assert fit.confidence_interval("idle") == (-math.inf, math.inf) and holds(fit, {"p": 0.4})
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["parameters"][0]["high"] is None


def test_blocks_that_change_names_are_warned_of():
    def family(a, b):
        return graphons.BlockModel([[a, 0.1], [0.1, b]])

    fit = nm.fit(
        family(0.2, 0.6).sample(200, rng=0), family, start={"a": 0.1, "b": 0.5}, bounds={"a": UNIT, "b": UNIT}, **QUICK
    )
    assert holds(fit, {"a": 0.2, "b": 0.6}) and says(fit, "two sets of parameters")


def test_an_estimate_on_a_bound():
    fit = nm.fit(PLANTED, partition, bounds={"p": (0.2, 0.385), "q": UNIT}, **QUICK)
    assert (fit.parameters["p"], fit.status["p"]) == (0.385, "on a bound") and says(fit, "'p' lies on its bound")


def test_a_search_that_does_not_converge_gives_no_number(monkeypatch):
    search = problem.least_squares
    monkeypatch.setattr(
        problem, "least_squares", lambda *given, **options: search(*given, **options | {"most_steps": 1})
    )
    fit = nm.fit(PLANTED, partition, start={"p": 0.01, "q": 0.005}, bounds={"p": UNIT, "q": (0, 0.02)}, **QUICK)
    assert math.isnan(fit.pvalue) and fit.confidence_interval("p") == UNIT and says(fit, "did not converge")


def test_as_many_parameters_as_motifs_leave_no_test():
    fit = nm.fit(PLANTED, "planted-partition", motifs="triangle", **QUICK)
    assert (
        list(fit) == ["edge", "triangle"] and math.isnan(fit.pvalue) and says(fit, "no test") and holds(fit, {"p": 0.4})
    )


def test_fixed_values_reach_the_family():
    network = graphons.BlockModel(0.05 + 0.45 * np.eye(4)).sample(200, rng=0)
    assert holds(nm.fit(network, "planted-partition", fixed={"blocks": 4}, **QUICK), {"p": 0.5, "q": 0.05})
    assert holds(nm.fit(PLANTED, partition, bounds={"p": UNIT}, fixed={"q": 0.1}, **QUICK), {"p": 0.4})


def test_an_exception_in_the_family_arrives_as_raised():
    error = ZeroDivisionError("mine")

    def broken(p):
        raise error

    with pytest.raises(ZeroDivisionError) as caught:
        nm.fit(PLANTED, broken, start={"p": 0.5})
    assert caught.value is error


@pytest.mark.parametrize(
    ("graph", "family", "options", "words"),
    [
        (PLANTED, "blocks", {}, "unknown family"),
        (PLANTED, partition, {}, "name the parameters"),
        (PLANTED, partition(0.4, 0.1), {}, "pass it to significance"),
        (PLANTED, lambda p: [[p]], {"start": {"p": 0.1}}, "must return a model"),
        (PLANTED, partition, {"start": {"p": 2}, "bounds": {"p": UNIT}}, "must lie from 0 to 1"),
        (PLANTED, partition, {"bounds": {"p": (1, 1)}}, "use fixed="),
        (PLANTED, "circle", {"fixed": {"q": 0.1}}, "no parameter 'q'"),
        (PLANTED, "circle", {"motifs": "transitivity"}, "is a ratio"),
        (PLANTED, "circle", {"motifs": nm.Motif("vshape", induced=True)}, "not induced"),
        (PLANTED, lambda c: graphons.BlockModel([[c, 0], [0, 0]], [1, 9]), {"start": {"c": 0.5}}, "cap the chances"),
        (nm.as_network(PLANTED, weighted=True), "circle", {}, "without weighted=True"),
        (nm.as_network(nx.gn_graph(9, seed=0), directed=True), "circle", {}, "families are undirected"),
        (
            nm.as_network(nx.gn_graph(9, seed=0), directed=True),
            partition,
            {"start": {"p": 1, "q": 1}},
            "is directed but",
        ),
        (nx.empty_graph(9), "circle", {}, "no edges"),
    ],
)
def test_refusals(graph, family, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        nm.fit(graph, family, **options)


def test_one_seed_gives_one_fit_wherever_it_runs():
    with ThreadPoolExecutor(2) as executor:
        places = {"workers": 1}, {"workers": 3}, {"executor": executor}
        fits = [nm.fit(PLANTED, "planted-partition", **QUICK | own).to_dict() for own in places]
    assert fits[0] == fits[1] == fits[2]


def test_the_model_the_frames_and_the_plot():
    fit = nm.fit(PLANTED, "planted-partition", **QUICK)
    assert nm.true_moment(fit.model, "edge") == pytest.approx(sum(fit.parameters.values()) / 2)
    assert list(fit.to_frame().motif) == list(fit) and list(fit.to_frame("parameters").parameter) == ["p", "q"]
    assert len(fit.plot().get_yticklabels()) == 7 and "<td>triangle</td>" in fit._repr_html_()


def test_the_command(tmp_path, capsys):
    nx.write_edgelist(nx.from_scipy_sparse_array(PLANTED), tmp_path / "g.txt", data=False)
    (tmp_path / "own_family.py").write_text(
        "import graphons\ndef f(p, q):\n    return graphons.BlockModel([[p, q], [q, p]])"
    )
    words = ["fit", str(tmp_path / "g.txt"), "--seed", "0", "--n-resamples", "59", "--family"]
    assert main([*words, "planted-partition", "--json", "--plot", str(tmp_path / "fit.png")]) == 0
    assert json.loads(capsys.readouterr().out)["pvalue"] == nm.fit(PLANTED, "planted-partition", **QUICK).pvalue
    assert main([*words, f"{tmp_path}/own_family.py:f", "--bounds", "p=0,1", "--fixed", "q=0.1", "--csv"]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith(("p,0.39", "p,0.40"))


def test_a_lack_of_rare_triangles_does_not_show_two_sides():
    fit = nm.fit(partition(0.005, 0.005).sample(300, rng=2), "planted-partition", rng=0)
    assert all(low <= 0.005 <= high for low, high in map(fit.confidence_interval, "pq"))


@pytest.mark.parametrize("seed", [1, 3])
def test_a_chance_of_zero_leaves_the_others_their_spread(seed):
    fit = nm.fit(partition(0, 0.3).sample(200, rng=seed), "planted-partition", rng=0)
    assert fit.status == {"p": "on a bound", "q": "estimated"} and 2e-4 < fit.confidence_interval("p").high < 0.01
    assert np.ptp(fit.confidence_interval("q")) == pytest.approx(3.92 * math.sqrt(0.3 * 0.7) / 100, rel=0.35)


def test_few_nodes_on_a_side_or_in_a_block_are_warned_of():
    def hubs(h, p):
        return graphons.BlockModel([[h, h], [h, p]], [0.01, 0.99])

    assert says(
        nm.fit(hubs(0.5, 0.03).sample(300, rng=8), hubs, bounds={"h": UNIT, "p": UNIT}, **QUICK), "only 3 nodes"
    )
    thin = drawn("planted-partition", 45, 0.3, np.random.default_rng(0), "two-mode")
    assert says(nm.fit(thin, **of_a_user("blocks", "two-mode"), **QUICK), "15 nodes on one side")


def test_a_rounded_parameter_is_refused():
    with pytest.raises(ValueError, match="'k' in steps"):
        nm.fit(PLANTED, lambda p, k: graphons.BlockModel(p * np.eye(round(k))), bounds={"p": UNIT, "k": (2, 8)})


@pytest.mark.parametrize("seed", range(3))
def test_blocks_that_are_unequal_by_chance_do_not_condemn_a_partition_of_near_cliques(seed):
    """One in twelve networks of 120 nodes is split at least as unevenly as 50 and 70."""
    network = nx.stochastic_block_model([50, 70], [[0.98, 0.1], [0.1, 0.98]], seed=seed)
    fit = nm.fit(nx.to_scipy_sparse_array(network), "planted-partition", rng=seed, workers=1)
    assert fit.pvalue > 0.04
    assert "model far off" not in fit.status.values()


def test_a_uniform_network_is_given_no_confident_core():
    for seed in (2, 5, 43):  # networks in which chance suggests one
        upper = np.triu(np.random.default_rng(seed).random(121 * 120)[120:].reshape(120, 120) < 0.15, 1)
        fit = nm.fit(upper | upper.T, "two-blocks", rng=seed, workers=1)
        assert fit.status["core"] == "not identified"
        assert fit.confidence_interval("core").low < 0.15


def test_a_fixed_share_that_makes_the_core_the_sparser_block_is_warned_of():
    network = graphons.BlockModel([[0.5, 0.1], [0.1, 0.2]], [0.3, 0.7]).sample(120, rng=0)
    assert says(nm.fit(network, "two-blocks", fixed={"share": 0.7}, **QUICK), "is the sparser one")
    assert not says(nm.fit(network, "two-blocks", fixed={"share": 0.3}, **QUICK), "is the sparser one")


CLIQUES = ["edge", "vshape", "triangle", "K4", "K5"]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_motif_that_the_model_never_makes_does_not_carry_the_estimate_away(seed):
    graph = nx.gnp_random_graph(400, 0.004, seed=1)
    graph.add_edges_from(nx.complete_graph(5).edges)
    fit = nm.fit(graph, "planted-partition", motifs=CLIQUES, rng=seed, workers=1)
    assert sum(fit.parameters.values()) / 2 == pytest.approx(nx.density(graph), rel=0.1)
    assert fit.pvalue <= 0.05


def test_a_score_has_the_sign_of_the_gap_that_the_table_shows():
    fit = nm.fit(nx.les_miserables_graph(), "planted-partition", motifs=CLIQUES, **QUICK)
    assert (fit["K5"].count, fit["K5"].high) == (644, 0)
    assert fit["K5"].z_score > 10
    outside = [own for own in fit.values() if not own.low <= own.observed <= own.high]
    assert [own.z_score > 0 for own in outside] == [own.observed > own.high for own in outside]
    assert "one copy" in fit.plot().get_xlabel()


def test_a_motif_that_never_occurs_makes_no_test():
    sparse = graphons.BlockModel([[0.04, 0.01], [0.01, 0.04]]).sample(500, rng=0)
    fit = nm.fit(sparse, "planted-partition", motifs=["triangle", "K5"], **QUICK)
    assert math.isnan(fit.pvalue) and says(fit, "no test")
