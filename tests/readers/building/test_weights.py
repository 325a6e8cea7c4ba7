"""Edges that are chosen by their weights."""

import networkx as nx
import numpy as np
import pytest

import netmoments as nm

NOVEL = nx.les_miserables_graph()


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


def test_correlation_matrices_get_few_and_true_remarks():
    stack = np.array([np.corrcoef(np.random.default_rng(seed).normal(size=(40, 50))) for seed in range(12)])
    with pytest.raises(ValueError, match="density=") as refusal:
        nm.analyze_many(stack)
    assert "as_network" not in str(refusal.value)
    reports = nm.analyze_many(stack, "vshape", density=0.2)
    assert set(reports.to_frame()["n_edges"]) == {156}
    assert [repr(reports).count(words) for words in ("asymmetric", "strongest", "by rank")] == [0, 1, 1]


@pytest.mark.parametrize("n_nodes", [100, 400])  # the larger is cut a few rows at a time
@pytest.mark.parametrize("options", [{}, {"directed": True}, {"weighted": True}, {"signed": True}])
def test_weights_that_tie_but_for_rounding_are_cut_as_ties(n_nodes, options):
    for seed in range(3):
        answers = np.random.default_rng(seed).random((n_nodes, 10)) < 0.5
        answers[:, :2] = True, False
        computed = np.corrcoef(answers)
        for density in (0.05, 0.1, 0.2):
            ours, rounded = (nm.as_network(own, density=density, **options) for own in (computed, computed.round(10)))
            assert (ours.n_edges, ours.warnings) == (rounded.n_edges, rounded.warnings)
            share = ours.n_edges / (n_nodes * (n_nodes - 1)) * (2 - ours.directed)
            assert any(f"strongest {share:.2%}" in note for note in ours.notes)
