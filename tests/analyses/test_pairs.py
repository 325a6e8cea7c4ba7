"""All pairs of many networks."""

import json

import networkx as nx
import numpy as np
import pytest
import scipy.cluster.hierarchy
import scipy.stats

import graphons
import netmoments as nm

BLOCKS, FLAT = graphons.named("block-model"), graphons.named("constant")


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
