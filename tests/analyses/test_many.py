"""Paired networks, collections, all pairs, groups, and a fixed density."""

import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.cluster.hierarchy
import scipy.stats

import graphons
import netmoments as nm
from netmoments.execution import processes

BLOCKS, FLAT = graphons.named("block-model"), graphons.named("constant")
NOVEL = nx.les_miserables_graph()


def two_waves(model, n, rho, persisting, rng):
    positions = rng.random(n)
    draws, again, kept = np.triu(rng.random((3, n, n)), 1)
    waves = (
        np.triu(own < rho * model(positions[:, None], positions), 1)
        for own in (draws, np.where(kept < persisting, draws, again))
    )
    return [wave | wave.T for wave in waves]


@pytest.mark.parametrize(("rho", "persisting", "normalize"), [(1, 0, True), (0.3, 0.9, False)])
def test_paired_nulls_are_rejected_at_the_nominal_rate(rho, persisting, normalize):
    rng = np.random.default_rng(0)
    results = [
        nm.compare(*two_waves(BLOCKS, 100, rho, persisting, rng), "triangle", paired=True, normalize=normalize)
        for _ in range(500)
    ]
    assert 0.025 <= np.mean([low > 0 or high < 0 for low, high in (r.confidence_interval() for r in results)]) <= 0.075


def test_pairing_finds_a_change_that_independent_networks_would_hide():
    before = BLOCKS.sample(150, rng=0).toarray()
    after = np.triu(before * (np.random.default_rng(1).random(before.shape) < 0.95), 1)
    options = {"motifs": "triangle", "normalize": False}
    unpaired = nm.compare(before, after + after.T, **options)
    assert "paired=True" in unpaired.warnings[0]
    for method in ("auto", "bootstrap"):
        assert (
            nm.compare(before, after + after.T, paired=True, method=method, rng=0, **options).pvalue()
            < 0.01
            < unpaired.pvalue()
        )


@pytest.mark.parametrize("method", ["auto", "bootstrap"])
@pytest.mark.parametrize(
    "network",
    [
        nm.as_network(NOVEL),
        nm.as_network(nx.davis_southern_women_graph(), two_mode=True),
        nm.as_network(nx.gn_graph(30, seed=0), directed=True),
    ],
)
def test_identical_networks_do_not_differ(network, method):
    comparison = nm.compare(network, network, paired=True, method=method, n_resamples=49)
    json.dumps(comparison.to_dict(), allow_nan=False)
    assert [(result.estimate, result.pvalue()) for result in comparison.values()] == [(0, pytest.approx(1))] * len(
        comparison
    )


def test_nodes_are_matched_by_label():
    later = nx.Graph(list(NOVEL.edges)[::-1])
    assert nm.compare(NOVEL, later, "triangle", paired=True).warnings[0] == "The networks are identical."
    later.remove_node("Valjean")
    with pytest.raises(ValueError, match=r"'Valjean'.*unmatched='drop'.*unmatched='isolated'"):
        nm.compare(NOVEL, later, paired=True)
    dropped, isolated = (
        nm.compare(NOVEL, later, "triangle", paired=True, unmatched=way) for way in ("drop", "isolated")
    )
    assert (dropped.estimate, isolated.first.count, isolated.second.count) == (
        0,
        467,
        467 - nx.triangles(NOVEL, "Valjean"),
    )


def test_each_motif_of_a_comparison_has_its_own_scale():
    axes = nm.compare(NOVEL, nx.karate_club_graph(), names=("novel", "$club")).plot()
    assert len({strip.get_xlim() for strip in axes.child_axes}) == 5
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["novel", r"\$club"]


def test_every_kind_of_collection_gives_the_single_results(monkeypatch):
    stack = np.array([BLOCKS.sample(40, rng=seed).toarray() for seed in range(40)])
    np.save("stack.npy", stack)
    expected = [result.confidence_interval().high for matrix in stack for result in nm.analyze(matrix).values()]
    monkeypatch.setattr(processes, "_SECONDS_WORTH_A_FORK", 0)
    monkeypatch.setattr(processes, "_may_fork", lambda: processes.sys.platform == "linux")
    for graphs in (stack, iter(stack), dict(zip(range(1980, 2020), stack, strict=True)), "stack.npy"):
        reports = nm.analyze_many(graphs, workers=2)
        assert reports.to_frame()["high"].tolist() == expected
    assert len(reports.plot().child_axes) == 5


def test_the_networks_are_not_kept():
    reports = nm.analyze_many([BLOCKS.sample(600, rng=0)] * 2)
    assert len(pickle.dumps(reports)) < 10_000
    with pytest.raises(ValueError, match="keeps no networks"):
        reports[0]["edge"].influence()


def test_a_bad_file_is_named_and_may_be_skipped():
    for name in "ac":
        nx.write_edgelist(NOVEL, f"{name}.txt")
    Path("b.txt").write_text("")
    with pytest.raises(ValueError, match=r"b\.txt.*empty.*on_error='skip'"):
        nm.analyze_many(["a.txt", "b.txt", "c.txt"])
    reports = nm.analyze_many(["a.txt", "b.txt", "c.txt"], on_error="skip")
    assert (list(reports), list(reports.errors)) == (["a.txt", "c.txt"], ["b.txt"])
    assert "skipped b.txt" in repr(reports)


def test_all_pairs_agree_with_compare_and_with_scipy():
    graphs = [model.sample(80, rng=seed) for seed, model in enumerate([BLOCKS] * 4 + [FLAT] * 4)] + [nx.path_graph(50)]
    pairs = nm.analyze_many(graphs, ["triangle", "vshape"], normalize=True).pairwise()
    frame = pairs.to_frame()
    for row in frame.itertuples():
        single = nm.compare(graphs[row.first], graphs[row.second], row.motif)
        assert row.estimate == pytest.approx(single.estimate)
        assert np.log(row.pvalue + 1e-12) == pytest.approx(np.log(single.pvalue() + 1e-12), abs=0.01, rel=0.02)
    np.testing.assert_allclose(frame["adjusted_pvalue"], scipy.stats.false_discovery_control(frame["pvalue"]))
    clusters = scipy.cluster.hierarchy.fcluster(
        scipy.cluster.hierarchy.linkage(pairs.distances(condensed=True), "ward"), 3, "maxclust"
    )
    assert [len(set(own)) for own in (clusters[:4], clusters[4:8], clusters)] == [1, 1, 3]
    json.dumps(pairs.to_dict(), allow_nan=False)
    assert len(pairs.plot().get_xticklabels()) == 9


@pytest.mark.parametrize("paired", [False, True])
def test_groups_agree_with_scipy(paired):
    first, second = ([BLOCKS.sample(40, rho=rho, rng=seed + k) for seed in range(7)] for k, rho in ((0, 1), (9, 0.9)))
    table = nm.compare_groups(first, second, ["edge", "triangle"], paired=paired, normalize=False, rng=0)
    values = [[nm.estimate(graph, "triangle").estimate for graph in group] for group in (first, second)]

    def test(*groups, axis=0):
        return (
            scipy.stats.ttest_rel(*groups, axis=axis)
            if paired
            else scipy.stats.ttest_ind(*groups, equal_var=False, axis=axis)
        )

    exact = scipy.stats.permutation_test(
        values,
        lambda a, b, axis: test(a, b, axis=axis).statistic,
        permutation_type="samples" if paired else "independent",
    )
    assert table["triangle"].confidence_interval() == pytest.approx(tuple(test(*values).confidence_interval()))
    assert table["triangle"].adjusted_pvalue >= table["triangle"].pvalue == pytest.approx(exact.pvalue)
    assert sum(line.get_marker() != "None" and len(line.get_xdata()) for line in table.plot().child_axes[0].lines) == 14


def test_matched_groups_go_by_key_and_lose_whole_pairs():
    before = {name: BLOCKS.sample(30, rng=k) for k, name in enumerate("abcde")}
    after = dict(reversed(before.items())) | {"c": "missing.csv"}
    result = nm.compare_groups(before, after, "triangle", paired=True, on_error="skip")["triangle"]
    assert (result.estimate, result.pvalue) == (0, 1)
    assert "skipped network 'c'" in result.warnings[0]
    with pytest.raises(ValueError, match="only one group"):
        nm.compare_groups(before, {"z": NOVEL}, paired=True)


def test_density_keeps_the_strongest_pairs_and_has_no_interval():
    correlations = np.corrcoef(np.random.default_rng(0).normal(size=(41, 60)))
    network, upper = nm.as_network(correlations, density=0.1), np.triu_indices(41, 1)
    assert set(np.flatnonzero(network.to_scipy().toarray()[upper])) == set(np.argsort(-correlations[upper])[:82])
    assert "edge" not in nm.analyze(network)
    assert "chosen by rank" in nm.estimate(network, "triangle").warnings[0]
    with pytest.raises(ValueError, match="fixed the edge density"):
        nm.estimate(network, "edge")
    assert nm.as_network(correlations[:20], density=0.1, two_mode=True).n_edges == 82
    with pytest.raises(ValueError, match="none is stronger"):
        nm.as_network(network.to_scipy(), density=0.05)


def test_ties_do_not_depend_on_the_order_of_the_nodes():
    weights, order = nx.to_numpy_array(NOVEL), np.random.default_rng(0).permutation(77)
    first, second = (nm.as_network(own, density=0.07) for own in (weights, weights[order][:, order]))
    np.testing.assert_array_equal(first.to_scipy().toarray()[order][:, order], second.to_scipy().toarray())
    assert "many weights are equal" in first.warnings[0]


def test_an_executor_gives_the_local_results():
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    graphs = [BLOCKS.sample(40, rng=seed) for seed in range(6)]
    calls = [
        lambda **where: nm.analyze_many(graphs, "C5", design="connected", rng=0, **where),
        lambda **where: nm.compare_groups(graphs[:3], graphs[3:], rng=0, **where),
        lambda **where: nm.compare(*graphs[:2], paired=True, method="bootstrap", n_resamples=99, rng=0, **where),
        lambda **where: nm.significance(graphs[0], "4-node", n_resamples=39, rng=0, **where),
        lambda **where: nm.analyze(graphs[0], ["C5", "house"], design="connected", rng=0, **where),
    ]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for call in calls:
            assert call(executor=pool).to_dict() == call(workers=1).to_dict()


def test_correlation_matrices_get_few_and_true_remarks():
    stack = np.array([np.corrcoef(np.random.default_rng(seed).normal(size=(40, 50))) for seed in range(12)])
    with pytest.raises(ValueError, match="density=") as refusal:
        nm.analyze_many(stack)
    assert "as_network" not in str(refusal.value)
    reports = nm.analyze_many(stack, "vshape", density=0.2)
    assert set(reports.to_frame()["n_edges"]) == {156}
    assert [repr(reports).count(words) for words in ("asymmetric", "strongest", "by rank")] == [0, 1, 1]
