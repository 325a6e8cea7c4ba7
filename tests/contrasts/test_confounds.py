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


def test_groups_lose_the_bias_of_small_networks():
    rng = np.random.default_rng(0)
    small, large = ([FLAT.sample(n, rng=rng) for _ in range(150)] for n in (14, 60))
    table = nm.compare_groups(small, large, "three_star", rng=0)
    result, plain = table["three_star"], np.mean([own["three_star"].estimate for own in table.groups[0].values()])
    assert plain < 4 - 3 * result.standard_error
    assert result.first == pytest.approx(4, abs=2 * result.standard_error)
    assert says(result, "This ratio has a bias")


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
    study = nm.simulate(FLAT, "edge", n=[41, 21], normalize="per-node", replications=400, rng=0).to_frame()
    assert [truth, *study["truth"]] == pytest.approx([6, 6, 3])
    assert study["coverage"].min() > 0.925
    main(["analyze", "--example", "karate", "--motif", "triangle", "--per-node"])
    assert f"{45 / 34:.4g}" in capsys.readouterr().out
    with pytest.raises(ValueError, match="give both"):
        nm.true_moment(FLAT, "edge", normalize="per-node")
    with pytest.raises(ValueError, match="True, False or 'per-node'"):
        nm.analyze(FLAT.sample(20), normalize="node")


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
