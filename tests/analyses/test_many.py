"""Collections of networks."""

import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphons
import netmoments as nm
from netmoments.execution import processes

BLOCKS, FLAT = graphons.named("block-model"), graphons.named("constant")
NOVEL = nx.les_miserables_graph()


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


def test_a_generator_may_change_one_graph_between_its_turns():
    def growing():
        graph = nx.empty_graph(8)
        for size in (3, 4, 5):
            graph.add_edges_from(nx.complete_graph(size).edges)
            yield graph

    assert nm.analyze_many(growing(), "triangle").to_frame()["count"].tolist() == [1, 4, 10]


def test_a_negative_threshold_in_a_list_costs_the_other_cuts_no_warning():
    upper = np.triu(np.random.default_rng(0).random((30, 30)), 1)
    percent = np.round(100 * np.corrcoef(np.random.default_rng(0).normal(size=(40, 60)))).astype(int)
    for matrix, motif, cut, word in ((upper, "cycle", 0.5, "order of the nodes"), (percent, "K3", 20, "correlations")):
        alone, listed = (
            nm.analyze_many([matrix], motif, directed=motif == "cycle", threshold=own).at(cut)[0]
            for own in ([cut], [-0.1, cut])
        )
        assert listed[motif].warnings == alone[motif].warnings and word in " ".join(alone[motif].warnings)
