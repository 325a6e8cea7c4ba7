"""The choice between exact and sampled counts."""

import networkx as nx
import pytest
from oracles import random_adjacency

import netmoments as nm
from netmoments.counting import patience, plan

NOVEL = nm.as_network(nx.les_miserables_graph())


def test_the_plan_samples_only_what_is_slow():
    dense = random_adjacency(300, 0.5, 0)
    assert nm.estimate(dense, "P5").design == "complete"
    sampled = nm.estimate(dense, "P6", rng=0)
    assert (sampled.count, sampled.design, sampled.estimate) == (None, "connected", pytest.approx(360 / 2**5, rel=0.05))
    assert nm.estimate(nx.barabasi_albert_graph(30_000, 8, seed=0), "P6", rng=0).design == "connected"
    assert nm.estimate(NOVEL, "C5", n_tuples=1000).design == "random"


def test_a_set_that_is_too_slow_keeps_its_quick_members_exact(monkeypatch):
    monkeypatch.setattr(plan, "_QUICK_SUMS", 0.1e9)
    report = nm.analyze(nx.powerlaw_cluster_graph(250, 50, 0.5, seed=0), "5-node", rng=0)
    assert (report["five_path"].design, report["K2_3"].design) == ("complete", "connected")


def test_a_motif_by_itself_stays_exact_and_says_if_that_is_slow(monkeypatch):
    monkeypatch.setattr(patience, "WORTH_A_NOTICE", 1.0)
    for motif in ("C5", "C6"):
        with pytest.warns(UserWarning, match="design='connected' is quick"):
            assert nm.estimate(random_adjacency(50, 0.4, 0), motif).count > 0


def test_the_budget_does_not_run_away_where_nodes_hardly_differ():
    result = nm.estimate(random_adjacency(500, 0.5, 0), "P6", normalize=True, rng=0)
    assert result.n_tuples < 20_000_000
    assert any("nodes differ so little" in warning for warning in result.warnings)
    assert not any("hit a copy" in warning for warning in result.warnings)
