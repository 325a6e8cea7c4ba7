"""The null models that shuffle weights, signs or types."""

import networkx as nx
import numpy as np
import pytest

import graphons
import netmoments as nm
from netmoments.nulls.choice import NullOptions, null_model

BLOCKS = graphons.named("block-model")
SIGNED = graphons.Signed(BLOCKS, [[0.9, 0.2], [0.2, 0.8]])
KINDS = [{}, {"directed": True}, {"two_mode": True}]


def signed_and_typed(kind, n=14):
    matrix = graphons.Signed(graphons.BlockModel([[0.45]], **kind), 0.6).sample(n, rng=0)
    return nm.as_network(matrix, signed=True, node_types=np.arange(n * (1 + ("two_mode" in kind))) % 3, **kind)


def degrees_by(network, *, signs=(1, -1), types=None):
    matrix = network.to_scipy().toarray()
    kinds = np.array(network.node_types)
    rows, columns = kinds[: len(matrix)], kinds[len(kinds) - matrix.shape[1] :]
    parts = [(matrix == sign, name) for sign in signs for name in types or set(kinds)]
    return [
        [*is_signed[:, columns == name].sum(axis=1), *is_signed[rows == name].sum(axis=0)] for is_signed, name in parts
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_the_nulls_keep_what_they_say(kind):
    network = signed_and_typed(kind)
    skeleton, names = abs(network.to_scipy()).toarray(), sorted(set(network.node_types))
    swapped = null_model("degrees", network, NullOptions(), 0).network(0)
    assert degrees_by(swapped, types=names) == degrees_by(network, types=names)
    assert (swapped.to_scipy() != network.to_scipy()).nnz
    for null in ("signs", "types", "shuffle"):
        drawn = null_model(null, network, NullOptions(), 0).network(0)
        np.testing.assert_array_equal(abs(drawn.to_scipy()).toarray(), skeleton)
        assert (drawn.to_scipy().sum(), sorted(drawn.node_types)) == (
            network.to_scipy().sum(),
            sorted(network.node_types),
        )
        assert bool((drawn.to_scipy() != network.to_scipy()).nnz) == (null != "types")
        assert (drawn.node_types != network.node_types) == (null != "signs")


def test_significance_finds_balance_weights_and_types():
    factions = SIGNED.sample(50, rng=0)
    assert nm.significance(factions, "balance", n_resamples=39, rng=0)["balance"].pvalue == 0.05
    table = nm.significance(
        nm.as_network(nx.les_miserables_graph(), weighted=True), ["edge", "triangle"], n_resamples=39, rng=0
    )
    assert (table["edge"].pvalue, table["triangle"].pvalue, table["triangle"].observed) == (1, 0.05, 55513)
    club = nm.as_network(nx.karate_club_graph(), node_types="club")
    assert nm.significance(club, "edge", by_type=True, n_resamples=39, rng=0)["edge (Mr. Hi, Officer)"].z_score < -5
    with pytest.raises(ValueError, match="nothing to shuffle"):
        nm.significance(club, "triangle", null="shuffle")


def test_sums_that_only_rounding_moves_have_no_test():
    weights = np.random.default_rng(0).lognormal(size=(12, 12))
    network = nm.as_network(np.triu(weights, 1), weighted=True, node_types=["a"] * 12)
    assert nm.significance(network, "edge (a, a)", n_resamples=39, rng=0)["edge (a, a)"].pvalue == 1


def test_shuffled_weights_fix_the_sum_over_the_edges_but_not_that_over_the_one_way_arcs():
    rng = np.random.default_rng(0)
    matrix = rng.random((12, 12)) * (rng.random((12, 12)) < 0.5)
    for directed, motif, is_fixed in (
        (False, "edge", True),
        (True, "0->1", True),
        (True, nm.Motif("0->1", induced=True), False),
    ):
        network = nm.as_network(
            matrix if directed else np.triu(matrix) + np.triu(matrix).T, weighted=True, directed=directed
        )
        (result,) = nm.significance(network, [motif], n_resamples=19, rng=0).values()
        assert (result.standard_deviation == 0) == is_fixed
        assert any("fixes" in warning for warning in result.warnings) == is_fixed
