"""Each analysis either corrects for what was not seen, or refuses a network that was seen in part."""

import os
import pickle

import networkx as nx
import numpy as np
import pytest

import graphons
import netmoments as nm

MATRIX = nx.to_numpy_array(nx.gnp_random_graph(60, 0.3, seed=0))
WITH_GAPS = MATRIX.copy()
WITH_GAPS[:10] = np.nan
PARTIAL = {
    "missing='unknown'": nm.as_network(WITH_GAPS, missing="unknown"),
    "edges_seen=": nm.as_network(MATRIX, edges_seen=0.5),
    "sample_edges=": nm.as_network(MATRIX, sample_edges=0.5, rng=0),
}
REFUSING = {
    "significance": nm.significance,
    "as a null": lambda network: nm.significance(MATRIX, "triangle", null=[network] * 20),
    "random_networks": lambda network: list(nm.random_networks(network, 1)),
    "count_orbits": nm.count_orbits,
    "count_orbits_many": lambda network: nm.count_orbits_many([network, network]),
    "find_copies": lambda network: nm.find_copies(network, "triangle"),
    "distances": lambda network: nm.distances([network, MATRIX, MATRIX]),
    "discrepancy": lambda network: nm.discrepancy([network] * 4, [MATRIX] * 4),
    "fit": lambda network: nm.fit(network, "two-blocks"),
    "bootstrap": lambda network: nm.analyze(network, method="bootstrap"),
    "edgeworth": lambda network: nm.analyze(network, method="edgeworth"),
    "paired": lambda network: nm.compare(MATRIX, network, paired=True),
    "by_node": lambda network: nm.compare_groups([network] * 3, [MATRIX] * 3, by_node=True),
}


@pytest.mark.parametrize("option", PARTIAL)
@pytest.mark.parametrize("analysis", REFUSING)
def test_what_needs_every_tie_is_refused_with_the_cause(analysis, option):
    with pytest.raises(ValueError, match=f"seen in part \\({option}\\)"):
        REFUSING[analysis](PARTIAL[option])


@pytest.mark.parametrize("option", PARTIAL)
@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("normalize", [False, True, "per-node"])
def test_one_network_and_many_agree_and_say_what_they_assume(option, induced, normalize):
    network = PARTIAL[option]
    options = {"induced": induced, "normalize": normalize}
    report = nm.analyze(network, ["vshape", "triangle", "transitivity"], **options)
    reports = nm.analyze_many([network, pickle.loads(pickle.dumps(network))], list(report), **options)
    for name, result in report.items():
        assert reports[1][name].confidence_interval() == pytest.approx(result.confidence_interval())
        assert result.induced == (induced and name != "transitivity")
    for table in (report, reports, nm.compare(network, MATRIX, ["vshape", "triangle"], **options)):
        assert "corrected for what was not seen" in " ".join(str(table).split())
    assert report.to_dict(simultaneous=True)["network"].keys() & {"edges_seen", "pairs_observed"}
    assert len(reports.pairwise().to_frame()) == 3


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("normalize", [False, True])
def test_groups_that_differ_only_in_what_was_seen_have_the_same_means(induced, normalize):
    graphs = [nx.gnp_random_graph(80, 0.3, seed=seed) for seed in range(24)]
    sampled = [nm.as_network(graph, sample_edges=0.5, rng=seed) for seed, graph in enumerate(graphs[:12])]
    options = {"induced": induced, "normalize": normalize, "n_resamples": 199, "rng": 0}
    row = nm.compare_groups(sampled, graphs[12:], "vshape", **options).to_frame().iloc[0]
    assert row["first"] == pytest.approx(row["second"], rel=0.04)


def test_each_of_many_networks_has_a_sample_of_its_own_that_the_seed_repeats():
    first, again = (nm.analyze_many([MATRIX] * 3, "triangle", sample_edges=0.6, rng=1) for _ in range(2))
    counts = [report["triangle"].count for report in first.values()]
    assert len(set(counts)) == 3
    assert counts == [report["triangle"].count for report in again.values()]


@pytest.mark.parametrize("options", [{"sample_edges": 0.5}, {"edges_seen": 0.5}, {"silent_nodes": [0, 1]}], ids=str)
def test_every_cut_is_seen_alike(options):
    upper = np.triu(np.random.default_rng(0).random((30, 30)), 1)
    upper[0, 1] = 0
    weights = upper + upper.T
    together = nm.analyze_many([weights], "triangle", threshold=[0.3, 0.6], rng=0, **options)
    alone = nm.analyze_many([weights], "triangle", threshold=0.6, rng=0, **options)
    assert together[0, 0.6]["triangle"].estimate == alone[0]["triangle"].estimate


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: nm.analyze(PARTIAL["missing='unknown'"], population_size=100), "leave out population_size"),
        (lambda: nm.analyze(PARTIAL["missing='unknown'"], alpha=2), "always counted exactly"),
        (lambda: nm.analyze(PARTIAL["edges_seen="], "vshape", induced=True, alpha=2), "always counted exactly"),
        (lambda: nm.estimate(PARTIAL["missing='unknown'"], "C6"), "too many nodes"),
        (lambda: nm.estimate(nm.as_network(MATRIX, weighted=True, edges_seen=0.5), "vshape", induced=True), "weights"),
        (lambda: nm.estimate(nm.as_network(np.triu(MATRIX), directed=True, edges_seen=0.5), "triangle"), "directions"),
        (lambda: graphons.Empirical(PARTIAL["sample_edges="]), "seen in part"),
        (lambda: nm.estimate(PARTIAL["sample_edges="], "edge", population_size=90).sample_edges_for(0.1), "nodes"),
        (lambda: nm.estimate(MATRIX, "triangle").sample_edges_for(0.1), "needs a sample of the edges"),
        (
            lambda: nm.analyze(nm.as_network(WITH_GAPS, missing="unknown", node_types=["a", "b"] * 30), by_type=True),
            "types of node",
        ),
    ],
)
def test_combinations_without_a_meaning_are_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("seed", range(int(os.environ.get("NETMOMENTS_INVARIANCE_SEEDS", "24"))))
def test_any_partial_network_gets_ordered_limits_for_its_default_motifs(seed):
    rng = np.random.default_rng(seed)
    kind = [{}, {"directed": True}, {"two_mode": True}][seed % 3]
    sides = rng.integers(2, size=int(rng.integers(12, 70)))
    matrix = 1.0 * (rng.random((sides.size,) * 2) < np.where(sides[:, None] == sides, rng.uniform(0.2, 0.9), 0.1))
    matrix = matrix if kind else np.triu(matrix, 1) + np.triu(matrix, 1).T
    way = [{"missing": "unknown"}, {"edges_seen": rng.uniform(0.3, 1)}, {"sample_edges": 0.7, "rng": seed}]
    way = way[rng.integers(3)]
    if "missing" in way:
        matrix[rng.random(sides.size) < 0.2] = np.nan
    network = nm.as_network(matrix, **kind, **way)
    options = {"induced": bool(rng.integers(2)), "normalize": [False, True, "per-node"][rng.integers(3)]}
    if "missing" not in way and rng.random() < 0.4:
        options["population_size"] = network.shape if network.two_mode else network.n_nodes
    report = nm.analyze(network, **options)
    assert report.to_dict(simultaneous=True)["moments"]
    for result in report.values():
        low, high = result.confidence_interval()
        assert low <= result.estimate <= high
