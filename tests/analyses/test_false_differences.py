"""Networks that differ only in size, sparsity or luck are not told apart, or the result says why they are."""

import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from null_tables import differences
from null_tables.crossing import covering_all_pairs, rates

import graphons
import netmoments as nm
from netmoments.cli import main

BLOCKS, FLAT = graphons.named("block-model"), graphons.named("constant")
TABLES = {table.name: table for table in differences.TABLES}


def says(result, words):
    return any(words in text for text in result.warnings)


@pytest.mark.parametrize(
    ("test", "cell"),
    [
        ("compare", {"kind": "directed", "population": "flat", "sparsity": "unequal", "sizes": (60, 60)}),
        ("compare", {"population": "hubs", "sizes": (50, 250)}),
        ("compare", {"population": "growing", "sizes": (80, 120)}),
        ("compare", {"population": "growing", "sizes": (80, 120), "normalize": "per-node"}),
        ("paired", {"population": "hubs", "sparsity": "unequal", "sizes": (60, 60), "persisting": 0}),
        ("paired", {"population": "correlations", "sizes": (60, 60), "persisting": 0}),
        ("pairwise", {"induced": True, "population": "flat", "sparsity": "unequal", "sizes": (40, 60)}),
        ("compare_groups", {"population": "flat", "sizes": (15, 60), "networks": (8, 8), "matched": False}),
    ],
)
def test_true_nulls_keep_their_size_and_differences_are_found(test, cell):
    table, cell, trials = TABLES[test], differences.USUAL | {"sizes": (25, 50)} | cell, 150
    limit = table.limit(cell)
    assert rates(table, cell, 0, trials, trials).silently <= limit + 2 * math.sqrt(limit * (1 - limit) / trials)
    assert rates(table, cell, 0, 20, 20, differs=True).rejected >= 0.25


def test_the_cells_cover_every_possible_pair_of_levels():
    factors = {"a": [0, 1, 2], "b": [0, 1], "c": [0, 1, 2], "d": [0, 1]}
    cells = covering_all_pairs(factors, lambda cell: cell["a"] + cell["c"] < 4)
    met = {pair for cell in cells for pair in itertools.combinations(cell.items(), 2)}
    assert len(met) == 9 + 4 * 6 + 4 - 1
    assert len(cells) <= 12


@pytest.mark.parametrize(
    ("graph", "motifs"),
    [
        (nm.as_network(nx.wheel_graph(6)), ["vshape", "4-node", "P5"]),
        (nm.as_network(nx.gnm_random_graph(5, 9, seed=1, directed=True), directed=True), ["triads", "bi_fan"]),
        (nm.as_network([[1, 1, 0], [1, 1, 1], [1, 0, 1], [1, 1, 0]], two_mode=True), ["4-node"]),
    ],
)
def test_a_denser_network_gives_its_mean_over_all_thinnings(graph, motifs):
    matrix, kind = graph.to_scipy().toarray(), {"directed": graph.directed, "two_mode": graph.two_mode}
    is_symmetric = not graph.directed and not graph.two_mode
    edges = np.argwhere(np.triu(matrix) if is_symmetric else matrix)

    def with_edges(kept):
        part = np.zeros_like(matrix)
        part[tuple(edges[list(kept)].T)] = 1
        return nm.as_network(part + part.T if is_symmetric else part, **kind)

    sparser, q, expected = with_edges(range(4)), 4 / len(edges), 0
    for size in range(len(edges) + 1):
        for kept in itertools.combinations(range(len(edges)), size):
            report = nm.analyze(with_edges(kept), motifs, induced=True)
            expected += q**size * (1 - q) ** (len(edges) - size) * np.array([own.estimate for own in report.values()])
    rho = 4 * (1 + is_symmetric) / (matrix.size - len(matrix) * (not graph.two_mode))
    comparison, own = nm.compare(graph, sparser, motifs, induced=True), nm.analyze(graph, motifs, induced=True)
    assert [r.first.estimate * rho**r._target.n_edges for r in comparison.values()] == pytest.approx(expected)
    assert [(r.motif, r.first.count) for r in comparison.values()] == [(r.motif, r.count) for r in own.values()]


def test_every_test_takes_triads_at_a_common_density_and_marks_the_shares():
    sparse, dense = (
        [nx.gnp_random_graph(100, p, seed, directed=True) for seed in range(k, k + 4)]
        for k, p in ((1, 0.05), (5, 0.15))
    )
    sparse, dense = ([nm.as_network(graph, directed=True) for graph in own] for own in (sparse, dense))
    two, groups = nm.compare(sparse[0], dense[0]), nm.compare_groups(sparse, dense, rng=0)
    pairs = nm.analyze_many([sparse[0], dense[0]], normalize=True).pairwise()
    triads = [name for name in two if name != "reciprocity"]
    assert min(two.adjusted_pvalues()[name] for name in triads) > 0.05
    assert min(groups[name].adjusted_pvalue for name in triads) > 0.05
    assert pairs.to_frame()["estimate"].tolist() == pytest.approx([two[name].estimate for name in triads])
    assert pairs.to_frame()["pvalue"].tolist() == pytest.approx([two[name].pvalue() for name in triads], abs=0.05)
    assert all("arcs of a denser network" in " ".join(repr(table).split()) for table in (two, groups, pairs))
    assert all(says(table["reciprocity"], "sparsity alone") for table in (two, groups))


def test_a_motif_that_cannot_be_thinned_says_so():
    first, second = (nx.gnp_random_graph(14, p, 0, directed=True) for p in (0.15, 0.4))
    assert says(nm.compare(first, second, "0->1,1->2,2->3,3->4", induced=True, rng=0), "not brought to a common")


def test_the_bootstrap_thins_too():
    first, second = FLAT.sample(80, rho=0.3, rng=0), FLAT.sample(80, rho=2, rng=1)
    auto, resampled = (
        nm.compare(first, second, "vshape", induced=True, method=m, n_resamples=99, rng=0)
        for m in ("auto", "bootstrap")
    )
    assert resampled.estimate == auto.estimate
    assert 0.7 < resampled.standard_error / auto.standard_error < 2.5


def test_groups_lose_the_bias_of_small_networks():
    rng = np.random.default_rng(0)
    small, large = ([FLAT.sample(n, rng=rng) for _ in range(150)] for n in (14, 60))
    table = nm.compare_groups(small, large, "three_star", rng=0)
    result, plain = table["three_star"], np.mean([own["three_star"].estimate for own in table.groups[0].values()])
    assert plain < 4 - 3 * result.standard_error
    assert result.first == pytest.approx(4, abs=2 * result.standard_error)
    assert says(result, "this ratio's bias")


def test_groups_of_one_size_and_density_are_not_corrected():
    groups = [[nx.gnm_random_graph(30, 90, seed) for seed in range(k, k + 5)] for k in (0, 5)]
    plain = np.mean([nm.estimate(graph, "triangle", normalize=True).estimate for graph in groups[0]])
    assert nm.compare_groups(*groups, "triangle", rng=0)["triangle"].first == pytest.approx(plain)


def test_growth_at_a_fixed_degree_is_warned_of_and_has_its_own_scale():
    small, large = (nx.watts_strogatz_graph(n, 10, 0.1, seed=n) for n in (300, 400))
    assert says(nm.compare(small, large, "triangle"), "normalize='per-node'")
    result = nm.compare(small, large, "triangle", normalize="per-node")
    assert result.first.estimate == pytest.approx(sum(nx.triangles(small).values()) / 3 / 300)
    assert result.pvalue() > 0.05
    assert not says(result, "size alone")
    samples = FLAT.sample(100, rng=0), FLAT.sample(200, rng=1)
    assert not says(nm.compare(*samples, "triangle"), "size alone")
    assert says(nm.compare(*samples, "triangle", normalize="per-node"), "normalize=True")


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "bootstrap"}, {"method": "edgeworth", "alpha": 2}, {"method": "sparse"}, {"design": "connected"}],
)
def test_copies_per_node_are_the_density_in_another_unit(options):
    graph = BLOCKS.sample(60, rng=0)
    density, per_node = (nm.estimate(graph, "triangle", normalize=own, rng=0, **options) for own in (False, "per-node"))
    unit = math.comb(60, 3) / 60
    assert per_node.confidence_interval() == pytest.approx(unit * np.array(density.confidence_interval()))
    assert (per_node.per_node, per_node.normalized, per_node.count) == (True, False, density.count)


def test_copies_per_node_in_studies_and_on_the_command_line(capsys):
    truth = nm.true_moment(FLAT, "edge", normalize="per-node", n=41)
    study = nm.simulate(FLAT, "edge", n=[41, 21], normalize="per-node", replications=100, rng=0).to_frame()
    assert [truth, *study["truth"]] == pytest.approx([6, 6, 3])
    assert study["coverage"].min() > 0.88
    main(["analyze", "--example", "karate", "--motif", "triangle", "--per-node"])
    assert f"{45 / 34:.4g}" in capsys.readouterr().out
    with pytest.raises(ValueError, match="give both"):
        nm.true_moment(FLAT, "edge", normalize="per-node")
    with pytest.raises(ValueError, match="True, False or 'per-node'"):
        nm.analyze(FLAT.sample(20), normalize="node")


@pytest.mark.parametrize("seed", range(3))
def test_correlations_are_recognised_in_their_usual_forms(seed):
    rng = np.random.default_rng(seed)
    series = rng.normal(size=(50, 90)) + 0.5 * rng.normal(size=90)
    full = np.corrcoef(series)
    hollow = full - np.eye(50)
    listed = [(i, j, full[i, j]) for i, j in itertools.combinations(range(50), 2)]
    forms = full, hollow, np.triu(hollow), np.abs(hollow), np.maximum(hollow, 0), np.arctanh(hollow), full.round(2)
    for form in (*forms, 9 * np.cov(series), listed):
        assert says(nm.estimate(nm.as_network(form, threshold=0.25), "triangle"), "look like correlations")
    network = nm.as_network(full, threshold=-0.01)
    tests = nm.compare(network, network, "triangle", paired=True), nm.significance(network, n_resamples=19)["triangle"]
    assert all(says(own, "like correlations") for own in (*tests, nm.analyze_many([network] * 2).pairwise()))
    independent = np.triu(rng.random((50, 50)), 1)
    for weights in (independent + independent.T, nx.les_miserables_graph()):
        assert not says(nm.estimate(nm.as_network(weights, threshold=0.5), "triangle"), "correlations")


def test_nodes_that_are_merely_numbered_alike_are_not_taken_for_the_same():
    first, second = (nx.gnp_random_graph(200, 0.05, seed) for seed in (0, 1))
    assert not says(nm.compare(first, second, "triangle"), "paired=True")
    assert says(nm.compare(first, nx.Graph(list(first.edges)[::-1]), "triangle"), "paired=True")


def test_no_mutual_pair_is_no_sign_that_they_are_far_rarer():
    graph = nx.DiGraph((k, (k + step) % 25) for k in range(25) for step in (1, 3))
    one_pair = 23 / math.comb(25, 3)
    assert nm.estimate(graph, "102").confidence_interval().high > 2 * one_pair


@pytest.mark.parametrize("normalize", [True, False])
def test_networks_whose_intervals_are_far_apart_differ_whatever_their_sizes(normalize):
    small, large = nx.karate_club_graph(), nx.powerlaw_cluster_graph(4000, 3, 0.9, seed=0)
    pairs = nm.analyze_many([small, large], normalize=normalize).pairwise().to_frame().set_index("motif")
    apart = 0
    for name, result in nm.compare(small, large, normalize=normalize).items():
        low, high = sorted(own.confidence_interval(0.99) for own in (result.first, result.second))
        if low[1] < high[0]:
            apart += 1
            assert result.pvalue() < 0.05
            assert pairs.loc[name, "pvalue"] == pytest.approx(result.pvalue(), rel=0.1, abs=1e-6)
    assert apart >= 2


def test_copies_per_node_that_chance_explains_are_warned_of():
    small, large = (nx.gnm_random_graph(n, 5 * n, seed=0) for n in (100, 600))
    assert says(nm.compare(small, large, "triangle", normalize="per-node"), "chance alone links")
    clustered = nx.watts_strogatz_graph(600, 10, 0.1, seed=0)
    assert not says(nm.compare(small, clustered, "triangle", normalize="per-node"), "chance alone links")


@pytest.mark.parametrize("times", [20, 150])
@pytest.mark.parametrize("prepare", [np.abs, lambda r: r * (r > 0.1), lambda r: 100 * r])
def test_prepared_correlations_are_recognised(prepare, times):
    weights = prepare(np.corrcoef(np.random.default_rng(0).normal(size=(60, times))))
    assert says(nm.estimate(nm.as_network(weights, density=0.08), "triangle"), "look like correlations")


def test_a_thinned_side_says_so():
    result = nm.compare(FLAT.sample(40, rng=0), FLAT.sample(40, rho=0.5, rng=1), "vshape", induced=True)
    assert "at edge density" in str(result.first)


@pytest.mark.parametrize("directed", [True, False])
def test_lost_arcs_are_named_as_a_cause_where_directions_were_dropped(directed):
    rng = np.random.default_rng(0)
    arcs = graphons.BlockModel([[0.4, 0.1], [0.1, 0.4]], directed=True, mutual=[[0.4, 0], [0, 0.4]]).sample(150, rng=0)
    whole, thinned = (nm.as_network(own, directed=directed) for own in (arcs, arcs * (rng.random(arcs.shape) < 0.4)))
    assert says(nm.compare(whole, thinned, "triangle", paired=True), "one arc or for two")
    assert not says(nm.compare(BLOCKS.sample(150, rng=0), BLOCKS.sample(150, rho=0.4, rng=1), "triangle"), "one arc")


def test_sparsity_is_not_offered_for_a_difference_far_beyond_it():
    clustered, without_triangles = (
        nx.gnp_random_graph(100, 0.21, seed=0),
        nx.bipartite.random_graph(50, 50, 0.39, seed=0),
    )
    result = nm.compare(clustered, nx.to_numpy_array(without_triangles), "transitivity")
    assert result.pvalue() < 1e-6 and not says(result, "sparsity alone may explain")


def test_matched_series_of_networks_are_paired_by_name():
    before = {f"subject {k}": BLOCKS.sample(40, rng=k) for k in range(6)}
    after = {name: BLOCKS.sample(40, rho=0.9, rng=k) for k, name in reversed(list(enumerate(before)))}
    of_dicts, of_series = (
        nm.compare_groups(kind(before), kind(after), "edge", normalize=False, paired=True, rng=0)["edge"]
        for kind in (dict, pd.Series)
    )
    assert of_series.standard_error == pytest.approx(of_dicts.standard_error)
