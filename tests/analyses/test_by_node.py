"""Tests at nodes, against counts from networkx and plain rewrites of the permutation tests."""

import io
import itertools
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from random_collections import KINDS, network_of

import netmoments as nm
from netmoments.cli import main
from netmoments.counting import batches
from netmoments.execution.runner import Runner
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.inference.regression.many_columns import ColumnTests
from netmoments.inference.regression.permutation import PermutationTest
from netmoments.inference.regression.uneven_skew import mean_skewness
from netmoments.inference.regression.uneven_spread import is_unevenly_spread

GRAPHS = [nx.gnp_random_graph(14, 0.3 + 0.15 * (seed < 5), seed=seed) for seed in range(11)]
for _graph in GRAPHS:
    _graph.add_node("lone")


def random_model(rng):
    n = int(rng.integers(12, 30))
    design = rng.choice(["two groups", "levels", "slope", "subjects"])
    others = np.column_stack([np.ones(n), rng.normal(size=(n, rng.integers(2)))])
    if design == "subjects":
        visits = np.tile([0, 1, 2], n // 3)
        return LinearModel(visits, True, np.zeros((visits.size, 0)), np.arange(0, visits.size, 3))
    if design == "slope":
        return LinearModel(rng.normal(size=n), False, others)
    return LinearModel(np.arange(n) % (2 if design == "two groups" else 4), True, others)


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_gives_the_pvalues_of_the_general_test(seed):
    rng = np.random.default_rng(seed)
    model = random_model(rng)
    shape = model.effect.size, 70, 3  # rows, families and cuts
    values = rng.poisson(rng.lognormal(0, 1.5, shape[1:]), shape) + model.effect[:, None, None] * (
        rng.random(shape[1:]) < 0.1
    )
    general = PermutationTest(model, values.astype(float), 199, seed)
    ours = ColumnTests(model, values.swapaxes(1, 2).astype(float), general.arrangements, Runner(1 + seed % 2))
    for name in ("estimates", "standard_errors", "pvalues", "adjusted_pvalues"):
        np.testing.assert_allclose(getattr(ours, name).T.reshape(70, -1), getattr(general, name), atol=1e-9)
    np.testing.assert_allclose(ours.family_pvalues, general.motif_pvalues[range(70), general.strongest])


def by_node(frame, motif, column):
    return frame[frame.motif == motif][column].to_numpy()


def test_two_groups_equal_welchs_test_over_all_splits():
    frame = nm.compare_groups(GRAPHS[:5], GRAPHS[5:], ["triangle", "clustering", "edge"], by_node=True).to_frame(
        nodes=True
    )
    assert list(frame.node[:15]) == list(GRAPHS[0]) and list(frame.motif.unique()) == [
        "triangle",
        "transitivity",
        "edge",
    ]
    values = np.array(
        [[*nx.triangles(g).values(), *nx.clustering(g).values(), *dict(g.degree).values()] for g in GRAPHS]
    )
    varies = np.ptp(values, axis=0) > 0
    assert frame.pvalue.notna().tolist() == varies.tolist() and not varies[14]
    frame, values = frame[varies], values[:, varies]
    welch = scipy.stats.ttest_ind(values[:5], values[5:], equal_var=False)
    np.testing.assert_allclose(frame.estimate, values[:5].mean(axis=0) - values[5:].mean(axis=0), atol=1e-12)
    np.testing.assert_allclose(frame["first"], values[:5].mean(axis=0))
    np.testing.assert_allclose(frame[["low", "high"]].T, welch.confidence_interval(), atol=1e-9)

    def size(chosen):
        found = scipy.stats.ttest_ind(values[list(chosen)], np.delete(values, chosen, axis=0), equal_var=False)
        return np.sqrt(found.df * np.log1p(found.statistic**2 / found.df)) * (8 * found.df + 1) / (8 * found.df + 3)

    sizes = np.array(list(map(size, itertools.combinations(range(11), 5))))
    np.testing.assert_allclose(frame.pvalue, (sizes >= sizes[0] - 1e-7).mean(axis=0))
    assert frame.adjusted_pvalue.min() == pytest.approx(np.mean(sizes.max(axis=1) >= sizes[0].max() - 1e-7))
    np.testing.assert_allclose(frame.fdr_pvalue, scipy.stats.false_discovery_control(frame.pvalue))


def matrices_of(kind, rng, weighted):
    for _ in range(8):
        matrix = (rng.random((9, 7 if kind == "two-mode" else 9)) < 0.5) * (rng.lognormal(size=9)[:, None] ** weighted)
        if kind != "two-mode":
            np.fill_diagonal(matrix, 0)
        yield np.triu(matrix) + np.triu(matrix).T if kind == "undirected" else matrix


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("normalize", ["auto", "per-node", False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_nodes_value_on_each_scale(kind, normalize, weighted):
    networks = [
        network_of(one, kind, weighted=weighted) for one in matrices_of(kind, np.random.default_rng(0), weighted)
    ]
    motif = {"undirected": "paw", "directed": "ffl", "two-mode": "row_wedge"}[kind]
    table = nm.compare_groups(networks[:4], networks[4:], motif, by_node=True, normalize=normalize)
    means = table.to_frame(nodes=True)["first"].to_numpy()
    reports = [nm.analyze(network, motif, normalize=normalize is True) for network in networks[:4]]
    copies = [report.copies_by_node() for report in reports]
    pd.testing.assert_frame_equal(table.groups[0][0].copies_by_node(), copies[0])
    copies = np.array([frame.iloc[:, -1] for frame in copies], float)
    if isinstance(normalize, bool):  # the mean over the nodes of each side is the network's estimate
        for side in np.split(copies, [9] if kind == "two-mode" else [], axis=1):
            side *= np.array([[report[motif].estimate] for report in reports]) / side.mean(axis=1, keepdims=True)
    np.testing.assert_allclose(means, copies.mean(axis=0))


def test_ratios_at_the_nodes_of_directed_and_weighted_networks():
    arcs = list(matrices_of("directed", np.random.default_rng(0), False))
    frame = nm.compare_groups(arcs[:4], arcs[4:], ["reciprocity", "directed_transitivity"], by_node=True).to_frame(
        nodes=True
    )
    returned = [list(nx.reciprocity(nx.DiGraph(matrix), range(9)).values()) for matrix in arcs[:4]]
    np.testing.assert_allclose(by_node(frame, "reciprocity", "first"), np.mean(returned, axis=0))
    closed = [np.einsum("im,mj,ij->m", a, a, a) / np.einsum("im,mj,ij->m", a, a, 1 - np.eye(9)) for a in arcs[:4]]
    np.testing.assert_allclose(by_node(frame, "directed_transitivity", "first"), np.mean(closed, axis=0))

    weights = list(matrices_of("undirected", np.random.default_rng(1), True))
    frame = nm.compare_groups(weights[:4], weights[4:], "transitivity", weighted=True, by_node=True).to_frame(
        nodes=True
    )
    with np.errstate(invalid="ignore"):
        shares = [
            np.diag(np.linalg.matrix_power(w ** (2 / 3), 3)) / np.einsum("im,mj,ij->m", w, w, 1 - np.eye(9))
            for w in weights[:4]
        ]
    np.testing.assert_allclose(frame["first"], np.nan_to_num(shares).mean(axis=0))


def test_orbits_are_the_columns_of_count_orbits():
    frame = nm.compare_groups(GRAPHS[:5], GRAPHS[5:], by_node=True, orbits=[0, 2, "7"]).to_frame(nodes=True)
    counts = sum(nm.count_orbits(graph, 4) for graph in GRAPHS[:5]) / 5
    np.testing.assert_allclose(frame["first"], counts[[0, 2, 7]].to_numpy().T.ravel())
    observed = nm.significance(GRAPHS[0], by_node=True, orbits=11, n_resamples=39, rng=0).to_frame(nodes=True).observed
    assert observed.tolist() == nm.count_orbits(GRAPHS[0], 4)[11].tolist()


def test_nodes_are_matched_by_label_in_any_order():
    rng = np.random.default_rng(0)
    reordered = []
    for graph in GRAPHS:
        reordered.append(nx.empty_graph([list(graph)[place] for place in rng.permutation(15)]))
        reordered[-1].add_edges_from(graph.edges)
    data = {"age": rng.normal(size=11)}
    frames = [
        nm.regress(one, data, "age", by_node=True, n_resamples=199, rng=0).to_frame(nodes=True)
        for one in (GRAPHS, reordered)
    ]
    first, second = (frame.astype({"node": str}).set_index(["motif", "node"]).sort_index() for frame in frames)
    pd.testing.assert_frame_equal(first, second, atol=1e-9)
    reordered[3].remove_node("lone")
    with pytest.raises(ValueError, match=r"network '3' lacks 1 node of network '0' \('lone'\)"):
        nm.regress([*GRAPHS[:3], *reordered[3:]], data, "age", by_node=True)


def test_cuts_levels_and_repeated_measures():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"who": np.repeat(range(12), 3), "visit": list("abc") * 12})
    noise = rng.random((36, 12, 12))
    noise[2::3, :4, :4] += 1  # the third visit links the first four nodes
    stack = np.triu(noise, 1) + np.triu(noise, 1).swapaxes(1, 2)
    options = {"subjects": "who", "motifs": "triangle", "by_node": True, "n_resamples": 999, "rng": 0}
    table = nm.regress(stack, data, "visit", threshold=[0.8, 0.9, 3], normalize=False, **options)
    frame, parts = table.to_frame(nodes=True), table.to_frame(nodes=True, parts=True)
    assert list(frame.node[frame.adjusted_pvalue <= 0.05]) == [0, 1, 2, 3]
    assert len(parts) == 12 * 3 * 3 and parts[parts.cut == 3].pvalue.isna().all()
    assert frame.adjusted_pvalue.tolist() == parts.groupby("node").adjusted_pvalue.min().tolist()
    assert "4 stand out" in str(table) and len(json.loads(json.dumps(table.to_dict(), allow_nan=False))["nodes"]) == 12
    assert nm.regress(table.reports, data, "visit", **options).to_frame(nodes=True).equals(frame)
    assert [label.get_text() for label in table.plot().get_yticklabels()][4] not in "0123"


def test_the_whole_networks_rows_are_as_without_the_nodes():
    with_nodes, without = (nm.compare_groups(GRAPHS[:5], GRAPHS[5:], by_node=flag, rng=0) for flag in (True, False))
    assert with_nodes.to_frame().equals(without.to_frame())


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
def test_significance_ranks_each_nodes_count_among_the_nulls(alternative):
    club = nx.Graph(nx.karate_club_graph().edges)
    nulls = [nx.Graph(nx.double_edge_swap(club.copy(), 200, 5000, seed=seed).edges) for seed in range(59)]  # reordered
    table = nm.significance(club, "triangle", null=nulls, by_node=True, alternative=alternative)
    frame = table.to_frame(nodes=True)
    counts = np.array([[nx.triangles(graph, node) for node in club] for graph in (club, *nulls)])
    above, below = (counts >= counts[0]).mean(axis=0), (counts <= counts[0]).mean(axis=0)
    expected = {"greater": above, "less": below, "two-sided": np.minimum(2 * np.minimum(above, below), 1)}[alternative]
    np.testing.assert_allclose(frame.pvalue, np.where(np.ptp(counts, axis=0) > 0, expected, np.nan))
    np.testing.assert_allclose(frame[["observed", "expected"]].T, [counts[0], counts[1:].mean(axis=0)])
    assert not (frame.adjusted_pvalue < frame.pvalue).any()


def test_significances_adjustment_is_exact_when_each_network_takes_its_turn_as_the_observed():
    graphs = [nx.gnp_random_graph(25, 0.2, seed=seed) for seed in range(20)]
    turns = (
        nm.significance(one, "triangle", null=graphs[:k] + graphs[k + 1 :], by_node=True)
        for k, one in enumerate(graphs)
    )
    least = np.sort([table.to_frame(nodes=True).adjusted_pvalue.min() for table in turns])
    assert (least >= np.arange(1, 21) / 20 - 1e-12).all() and least[1] == pytest.approx(0.1)


@pytest.mark.parametrize("kind", KINDS)
def test_significance_at_nodes_does_not_depend_on_batches(kind, monkeypatch):
    network = network_of(next(matrices_of(kind, np.random.default_rng(0), False)), kind)
    first = nm.significance(network, by_node=True, n_resamples=99, rng=0).to_dict()
    monkeypatch.setattr(batches, "MOST_IN_A_BATCH", 1)
    assert nm.significance(network, by_node=True, n_resamples=99, rng=0, workers=1).to_dict() == first


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: nm.compare_groups(GRAPHS[:5], GRAPHS[5:]).to_frame(nodes=True), "by_node=True"),
        (lambda: nm.compare_groups(GRAPHS[:5], GRAPHS[5:], orbits=3), "give by_node=True"),
        (lambda: nm.compare_groups(GRAPHS[:5], GRAPHS[5:], "paw", by_node=True, orbits=3), "leave out motifs"),
        (lambda: nm.compare_groups(GRAPHS[:5], GRAPHS[5:], by_node=True, orbits=73), "no orbit '73'"),
        (
            lambda: nm.compare_groups(*map(nm.analyze_many, (GRAPHS[:5], GRAPHS[5:])), by_node=True),
            "without their nodes",
        ),
        (lambda: nm.significance(GRAPHS[0], by_node=True, n_tuples=100), "leave out design"),
        (lambda: nm.significance(GRAPHS[0], n_resamples=39).plot(nodes=True), "by_node=True"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_commands(capsys):
    stack = np.array([nx.to_numpy_array(graph) for graph in GRAPHS])
    np.save("a.npy", stack[:5]), np.save("b.npy", stack[5:]), np.save("all.npy", stack)
    pd.DataFrame({"group": list("aaaaabbbbbb")}).to_csv("data.csv", index=False)
    expected = nm.compare_groups(stack[:5], stack[5:], by_node=True, orbits=3).to_frame(nodes=True)
    for arguments in (
        ["compare-groups", "--first", "a.npy", "--second", "b.npy", "--plot", "p.png"],
        ["regress", "data.csv", "--stack", "all.npy", "--effect", "group", "--parts"],
    ):
        assert main([*arguments, "--by-node", "--orbits", "3", "--csv"]) == 0
        np.testing.assert_allclose(pd.read_csv(io.StringIO(capsys.readouterr().out)).pvalue, expected.pvalue)
    assert main(["significance", "--example", "karate", "--motif", "clustering", "--by-node", "--json"]) == 0
    observed = [row["observed"] for row in json.loads(capsys.readouterr().out)["nodes"]]
    np.testing.assert_allclose(observed, list(nx.clustering(nx.karate_club_graph()).values()))


def test_two_levels_without_a_copy_do_not_differ_however_the_others_vary():
    levels = np.arange(24) % 4
    values = np.random.default_rng(0).poisson(3.0, (24, 40, 1)) * (levels >= 2)[:, None, None]
    test = PermutationTest(LinearModel(levels, True, np.ones((24, 1))), values.astype(float), 199, 0)
    assert (test.pvalues[:, 0] == 1).all()


@pytest.mark.parametrize("seed", range(4))
def test_a_two_mode_matrix_keeps_its_positions_when_nodes_are_dropped(seed):
    rng = np.random.default_rng(seed)
    matrix = (rng.random((6, 9)) < 0.6).astype(float)
    matrix[rng.integers(6)] = matrix[:, rng.integers(9)] = np.nan
    edges = nm.count_orbits(nm.as_network(matrix, two_mode=True, missing="drop"), 2, of="edges")
    assert set(edges.index) == set(zip(*np.nonzero(matrix == 1), strict=True))


def test_a_bare_matrix_is_refused_beside_numbers_that_are_out_of_order():
    graph = nx.Graph([(3, 2), (2, 1), (3, 1), (1, 0), (0, 4)])
    matrix = nx.to_numpy_array(graph)
    for first, second in ((graph, matrix), (matrix, graph)):
        with pytest.raises(ValueError, match="labelled k or the k-th node"):
            nm.compare_groups([first] * 6, [second] * 6, "triangle", by_node=True, rng=0)
        with pytest.raises(ValueError, match="labelled k or the k-th node"):
            nm.significance(first, "triangle", null=[second] * 39, by_node=True)
    labelled = nx.to_pandas_adjacency(graph, range(5))
    result = nm.significance(graph, "triangle", null=[labelled] * 39, by_node=True)
    assert not result.to_frame(nodes=True)["estimate"].any()


@pytest.mark.parametrize("options", [{"normalize": False}, {"induced": True}, {"motifs": "clustering"}, {"orbits": 1}])
def test_reports_that_lack_what_is_asked_of_the_nodes_point_to_the_networks(options):
    graphs = [nx.gnp_random_graph(15, 0.4, seed=seed) for seed in range(8)]
    data = pd.DataFrame({"x": range(8)})
    reports = nm.regress(graphs, data, "x", motifs="triangle", by_node=True, n_resamples=19).reports
    with pytest.raises(ValueError, match="give the networks themselves"):
        nm.regress(reports, data, "x", by_node=True, **options)


def log_normal_networks(rng, sigma, count):
    for _ in range(count):
        upper = np.triu((rng.random((40, 40)) < 0.3) * rng.lognormal(-(sigma**2) / 2, sigma, (40, 40)), 1)
        yield upper + upper.T


@pytest.mark.parametrize("paired", [False, True])
def test_skewed_values_with_unequal_spreads_are_warned_of_and_others_seldom(paired):
    rng = np.random.default_rng(0)

    def is_warned(sigma):
        groups = (list(log_normal_networks(rng, own, 15)) for own in (1.0, sigma))
        table = nm.compare_groups(
            *groups, "triangle", weighted=True, by_node=True, paired=paired, n_resamples=199, rng=0
        )
        return "values are skewed" in " ".join(str(table).split())

    assert sum(is_warned(0.3) for _ in range(6)) >= 5
    assert sum(is_warned(1.0) for _ in range(6)) <= 1


def test_the_mean_skewness_is_that_of_each_subjects_part_in_the_estimate():
    differences = np.random.default_rng(0).lognormal(size=(9, 4))
    rows = np.stack([np.zeros((9, 4)), differences], axis=1).reshape(18, 4)
    model = LinearModel(np.tile([0, 1], 9), True, np.zeros((18, 0)), np.arange(0, 18, 2))
    found = mean_skewness(model, model.residuals(model.within_subjects(rows)))
    assert found == pytest.approx([scipy.stats.skew(differences).mean() / 9**0.5])


def test_a_balance_that_is_1_wherever_it_is_defined_does_not_differ_in_silence():
    def factions(density, seed):
        sides = np.random.default_rng(seed).choice([-1, 1], 30)
        return nx.to_numpy_array(nx.gnp_random_graph(30, density, seed=seed)) * np.outer(sides, sides)

    groups = ([factions(density, seed) for seed in range(8)] for density in (0.15, 0.4))
    table = nm.compare_groups(*groups, "balance", signed=True, by_node=True, n_resamples=99, rng=0)
    assert table["balance"].estimate == 0
    assert "no copy from which to take its balance" in " ".join(str(table).split())


def test_the_arc_at_nodes_has_matrices_read_as_directed():
    stack = np.random.default_rng(0).random((10, 12, 12)) < 0.3
    frame = nm.compare_groups(stack[:5], stack[5:], "arc", by_node=True, rng=0).to_frame(nodes=True)
    arcs = stack & ~np.eye(12, dtype=bool)
    np.testing.assert_allclose(frame["first"], (arcs.sum(axis=1) + arcs.sum(axis=2))[:5].mean(axis=0))


def test_the_degree_is_tested_at_nodes_whether_or_not_the_density_is_fixed():
    rng = np.random.default_rng(0)
    groups = [[np.corrcoef(rng.normal(size=(12, 30))) for _ in range(5)] for _ in range(2)]
    options = {"by_node": True, "n_resamples": 19, "rng": 0}
    for cut, in_all in (({"threshold": 0.1}, ["edge", "triangle"]), ({"density": 0.3}, ["triangle"])):
        table = nm.compare_groups(*groups, ["edge", "triangle"], normalize=False, **cut, **options)
        assert list(table) == in_all
        assert {row["motif"] for row in table.to_dict()["nodes"]} == {"edge", "triangle"}


def test_unequal_spreads_are_warned_of_in_every_form_of_the_result():
    rng = np.random.default_rng(0)

    def networks(count, pulls):
        uppers = [np.triu(rng.random((60, 60)) < 0.3 * np.outer(own, own), 1) for own in rng.choice(pulls, (count, 60))]
        return [upper | upper.T for upper in uppers]

    for pulls, is_warned in (([0.5, 1.5], True), ([1.0], False)):
        table = nm.compare_groups(networks(20, [1.0]), networks(8, pulls), "edge", by_node=True, n_resamples=99, rng=0)
        texts = str(table), table.to_frame(nodes=True).warnings[0], " ".join(table.to_dict()["nodes"][0]["warnings"])
        assert ["although their means are equal" in " ".join(text.split()) for text in texts] == [is_warned] * 3


@pytest.mark.parametrize(
    "sizes, spreads, is_warned",
    [
        ((8, 24), (1.4, 1), True),
        ((12, 12), (1, 1.4), True),
        ((8, 24), (1, 1.4), False),  # which gives the large group more of the variance
        ((8, 24), (1.1, 1), False),
        ((60, 60), (2, 1), False),
    ],
)
def test_a_spread_is_warned_of_where_it_leaves_the_variance_in_fewer_rows(sizes, spreads, is_warned):
    model = LinearModel(np.repeat([0, 1], sizes), True, np.ones((sum(sizes), 1)))
    values = np.random.default_rng(0).normal(size=(sum(sizes), 400)) * np.repeat(spreads, sizes)[:, None]
    assert is_unevenly_spread(model, values) == is_warned


@pytest.mark.parametrize("power, is_warned", [(1, True), (0, False)])
def test_a_spread_at_both_ends_of_a_slope_is_warned_of(power, is_warned):
    ages = np.linspace(-1, 1, 24)
    values = np.random.default_rng(0).normal(size=(24, 200)) * (0.5 + np.abs(ages))[:, None] ** power
    assert is_unevenly_spread(LinearModel(ages, False, np.ones((24, 1))), values) == is_warned


def test_a_nulls_warning_reaches_the_rows_of_nodes():
    table = nm.significance(nx.karate_club_graph(), "triangle", by_node=True, swaps_per_edge=0.2, rng=0)
    assert "mix poorly" in table.to_frame(nodes=True).warnings[0]


@pytest.mark.parametrize("scans, is_warned", [([1] * 6 + [3] * 6, True), ([2] * 12, False), ([1, 3] * 6, False)])
def test_groups_that_differ_in_their_scans_a_subject_are_warned_of(scans, is_warned):
    data = {"subject": np.repeat(range(12), scans), "group": np.repeat(["a"] * 6 + ["b"] * 6, scans)}
    networks = [nx.gnp_random_graph(12, 0.4, seed=seed) for seed in range(sum(scans))]
    table = nm.regress(
        networks, data, "group", subjects="subject", motifs="triangle", by_node=True, n_resamples=99, rng=0
    )
    assert ("equally many networks" in table.to_frame(nodes=True).warnings[0]) == is_warned


@pytest.mark.parametrize("months, is_warned", [((0, 1, 3, 12), True), ((0, 4, 8, 12), False), ((0, 12), False)])
def test_skewed_values_at_lopsided_visits_are_warned_of(months, is_warned):
    data = {"id": np.repeat(range(14), len(months)), "month": months * 14}
    networks = [nx.gnp_random_graph(16, 0.15, seed=seed) for seed in range(14 * len(months))]
    options = {"motifs": "triangle", "normalize": "per-node", "by_node": True, "n_resamples": 99, "rng": 0}
    table = nm.regress(networks, data, "month", subjects="id", **options)
    assert ("lopsided" in table.to_frame(nodes=True).warnings[0]) == is_warned


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("intensity", [False, True])
def test_strongly_skewed_sums_of_weights_are_warned_of(paired, intensity):
    rng = np.random.default_rng(1)
    groups = (list(log_normal_networks(rng, 1.0, 15)) for _ in range(2))
    options = {"weighted": True, "by_node": True, "paired": paired, "intensity": intensity, "n_resamples": 99, "rng": 0}
    warnings = nm.compare_groups(*groups, "triangle", **options).to_frame(nodes=True).warnings[0]
    assert ("although their means are equal" in warnings) != intensity
