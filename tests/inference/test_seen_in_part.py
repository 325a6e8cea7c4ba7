"""Unknown pairs and sampled edges, against brute force over all placements and over all samples."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

import netmoments as nm
from netmoments.inference.edge_sampling import edge_noise_of
from netmoments.motifs import layout_of, most_copies
from netmoments.network import changed, storage_of
from netmoments.seen import Seen

MOTIFS = {
    "undirected": ["edge", "vshape", "triangle", "three_star", "out_triangle", "four_cycle", "diamond", "four_clique"],
    "directed": ["arc", "mutual", "chain", "ffl", "cycle", "0->1,0->2,1<->2", "bifan"],
    "two-mode": ["edge", "row_wedge", "four_path", "butterfly"],
}
KINDS = list(MOTIFS)


def as_read(matrix, kind, **options):
    return nm.as_network(matrix, format="matrix", directed=kind == "directed", two_mode=kind == "two-mode", **options)


def of_kind(matrix, kind):
    """Without loops, and symmetric if it is undirected."""
    if kind == "undirected":
        return np.triu(matrix, 1) + np.triu(matrix, 1).T
    return matrix if kind == "two-mode" else matrix * ~np.eye(len(matrix), dtype=bool)


def brute_density(values, is_observed, motif, without=None):
    """The mean product of the values over the observed placements, times the most copies on a set."""
    if motif.two_mode:
        n_rows, n_columns = values.shape
        sides = [range(n_rows), range(n_rows, n_rows + n_columns)]
    else:
        n_rows, sides = 0, [range(len(values))]
    sides = [[node for node in side if node != without] for side in sides]
    products = []
    for parts in itertools.product(*map(itertools.permutations, sides, layout_of(motif).sizes)):
        nodes = sum(parts, ())
        entries = [(nodes[tail], nodes[head] - n_rows) for tail, head in motif.edges]
        if all(is_observed[entry] for entry in entries):
            products.append(math.prod(values[entry] for entry in entries))
    return np.mean(products) * most_copies(motif) if products else None


def with_random_gaps(values, kind, rng):
    """The input, its options, and which pairs are observed."""
    is_observed = of_kind(rng.random(values.shape) < rng.choice([0.6, 0.85, 1.0]), kind).astype(bool)
    design = rng.choice(["missing values", "silent rows", "silent nodes", "tested pairs"])
    if design == "tested pairs":
        is_observed[0, -1] = is_observed[-1, 0] = False
        return values * is_observed, {"tested_pairs": as_read(is_observed, kind)}, is_observed
    given = np.where(is_observed | (np.eye(*values.shape, dtype=bool) & (kind != "two-mode")), values, np.nan)
    if design == "missing values":
        given[0, -1] = np.nan
        is_observed[0, -1] = False
        is_observed[-1, 0] &= kind != "undirected"
        return given, {"missing": "unknown"}, is_observed
    silent = [0, 2]
    given[silent] = np.nan if design == "silent rows" else 0
    if kind == "undirected":
        is_observed[np.ix_(silent, silent)] = False
    else:
        is_observed[silent] = False
    if design == "silent rows" or kind == "two-mode":
        given[silent] = np.nan
        return given, {"missing": "unknown"}, is_observed
    return given, {"silent_nodes": silent}, is_observed


@pytest.mark.parametrize("seed", range(60))
def test_a_density_with_unknown_pairs_is_the_mean_over_the_observed_placements(seed):
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % 3]
    shape = (5, 4) if kind == "two-mode" else (7, 7)
    is_weighted = rng.random() < 0.3
    values = of_kind((rng.random(shape) < 0.7) * (rng.uniform(1, 3, shape) if is_weighted else 1.0), kind)
    given, options, is_observed = with_random_gaps(values, kind, rng)
    network = as_read(given, kind, weighted=bool(is_weighted), **options)
    name = str(rng.choice(MOTIFS[kind]))
    motif = nm.Motif("r0-c0") if kind == "two-mode" and name == "edge" else None
    motif = motif or nm.estimate(as_read(values, kind), name)._statistic.tally.motif
    expected = brute_density(values, is_observed, motif)
    if expected is None:
        with pytest.raises(ValueError, match="no set of nodes"):
            nm.estimate(network, name)
        return
    result = nm.estimate(network, name)
    assert network.n_nodes == (9 if kind == "two-mode" else 7)
    assert result.estimate == pytest.approx(expected)
    assert result.count == nm.estimate(as_read(values * is_observed, kind), name).count
    sizes = np.repeat(shape, shape) if kind == "two-mode" else np.full(7, 7)
    for node, effect in enumerate(result._statistic.effects()):
        if (left := brute_density(values, is_observed, motif, without=node)) is not None:
            assert effect == pytest.approx(math.sqrt(1 - 1 / sizes[node]) * (expected - left), abs=1e-9)


@pytest.mark.parametrize("kind, name", [("undirected", "vshape"), ("directed", "021C"), ("directed", "012")])
def test_an_induced_density_is_unbiased_over_the_order_of_the_nodes(kind, name):
    rng = np.random.default_rng(0)
    values = of_kind((rng.random((4, 4)) < 0.6) * 1.0, kind)
    estimates = []
    for order in itertools.permutations(range(4)):
        given = values[np.ix_(order, order)]
        given[0, 1] = np.nan
        estimates.append(nm.estimate(as_read(given, kind, missing="unknown"), name, induced=True)._statistic.estimate)
    assert np.mean(estimates) == pytest.approx(nm.estimate(as_read(values, kind), name, induced=True).estimate)


def every_sample(values, kind, chance, by_pair, **options):
    """Each sample of the edges, with its probability."""
    is_one_unit = kind == "undirected" or by_pair
    units = list(zip(*np.nonzero(np.triu(values + values.T) if is_one_unit else values), strict=True))
    for are_kept in itertools.product([False, True], repeat=len(units)):
        is_kept = np.zeros(values.shape, bool)
        for (row, column), keeps in zip(units, are_kept, strict=True):
            is_kept[row, column] = keeps
        sample = as_read(values * (is_kept | is_kept.T if is_one_unit else is_kept), kind, **options)
        probability = math.prod(chance if keeps else 1 - chance for keeps in are_kept)
        yield probability, changed(sample, seen=Seen(edge_chance=chance, is_by_pair=by_pair))


HOUSE = nx.to_numpy_array(nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4), (0, 3)]))
ARCS = nx.to_numpy_array(nx.DiGraph([(0, 1), (1, 0), (1, 2), (0, 2), (2, 3), (3, 1), (3, 2)]))
COLUMNS = np.array([[1.0, 1, 1], [1, 1, 0], [0, 1, 1]])
WEIGHTS = HOUSE * np.add.outer(range(5), range(5))


@pytest.mark.parametrize(
    "values, kind, by_pair, name, options, is_exact",
    [
        (HOUSE, "undirected", False, "triangle", {}, True),
        (HOUSE, "undirected", False, "vshape", {}, True),
        (HOUSE, "undirected", False, "vshape", {"induced": True}, False),
        (HOUSE, "undirected", False, "out_triangle", {}, False),
        (HOUSE, "undirected", False, "four_path", {"induced": True}, False),
        (WEIGHTS, "undirected", False, "triangle", {}, True),
        (ARCS, "directed", False, "mutual", {}, True),
        (ARCS, "directed", True, "mutual", {}, True),
        (ARCS, "directed", True, "ffl", {}, False),
        (ARCS, "directed", False, "021C", {}, False),
        (ARCS, "directed", True, "102", {}, False),
        (COLUMNS, "two-mode", False, "butterfly", {}, False),
    ],
)
def test_over_all_samples_the_count_is_unbiased_and_so_is_its_variance(values, kind, by_pair, name, options, is_exact):
    reading = {"weighted": True} if values is WEIGHTS else {}
    truth = nm.estimate(as_read(values, kind, **reading), name, **options).estimate
    mean = mean_square = mean_variance = 0.0
    for probability, sample in every_sample(values, kind, 0.7, by_pair, **reading):
        if sample.n_edges:
            statistic = nm.estimate(sample, name, **options)._statistic
            mean += probability * statistic.estimate
            mean_square += probability * statistic.estimate**2
            mean_variance += probability * edge_noise_of(statistic).variance
    assert mean == pytest.approx(truth)
    variance = mean_square - truth**2
    assert mean_variance == pytest.approx(variance) if is_exact else variance * 0.999 < mean_variance < 2.5 * variance


def seen_variance(coefficients, chance):
    """The unbiased estimate, from each seen copy's edges and coefficient."""
    pairs = itertools.product(coefficients, repeat=2)
    return sum(a * b * (1 - chance ** len(first & second)) for (first, a), (second, b) in pairs)


def wedges_and_triangles(graph):
    """Each as the set of its edges."""
    paths = [(a, b, c) for b in graph for a, c in itertools.combinations(graph[b], 2)]
    wedges = [frozenset([frozenset((a, b)), frozenset((b, c))]) for a, b, c in paths]
    triangles = {wedge | {frozenset((a, c))} for wedge, (a, _, c) in zip(wedges, paths, strict=True) if c in graph[a]}
    return wedges, triangles


def test_the_variance_of_a_share_is_that_of_its_linear_part():
    graph = nx.gnp_random_graph(14, 0.4, seed=0)
    wedges, triangles = wedges_and_triangles(graph)
    ratio = 3 * len(triangles) / len(wedges) / 0.6
    coefficients = [(one, ratio / len(triangles)) for one in triangles] + [
        (one, -ratio / len(wedges)) for one in wedges
    ]
    result = nm.transitivity(nm.as_network(graph, edges_seen=0.6), population_size=14)
    assert result.estimate == pytest.approx(ratio)
    assert result.standard_error**2 == pytest.approx(seen_variance(coefficients, 0.6))


def test_the_variance_of_an_induced_count_has_the_signs_of_its_terms():
    graph = nx.gnp_random_graph(14, 0.4, seed=0)
    wedges, triangles = wedges_and_triangles(graph)
    coefficients = [(one, 0.6**-2) for one in wedges] + [(one, -3 * 0.6**-3) for one in triangles]
    result = nm.estimate(nm.as_network(graph, edges_seen=0.6), "vshape", induced=True, population_size=14)
    assert (result.standard_error * math.comb(14, 3)) ** 2 == pytest.approx(seen_variance(coefficients, 0.6))


def test_the_variance_of_balance_knows_that_a_balanced_triangle_is_a_triangle():
    rng = np.random.default_rng(0)
    signs = of_kind(rng.choice([0, 1, -1], (12, 12), p=[0.4, 0.4, 0.2]), "undirected")
    products = {
        frozenset(itertools.combinations(nodes, 2)): math.prod(signs[pair] for pair in itertools.combinations(nodes, 2))
        for nodes in itertools.combinations(range(12), 3)
    }
    is_balanced = {edges: product > 0 for edges, product in products.items() if product}
    share = np.mean(list(is_balanced.values()))
    coefficients = [(edges, (balanced - share) / len(is_balanced)) for edges, balanced in is_balanced.items()]
    result = nm.balance(nm.as_network(signs, signed=True, edges_seen=0.5), population_size=12)
    assert result.estimate == pytest.approx(share)
    assert result.standard_error**2 == pytest.approx(seen_variance(coefficients, 0.5))


GRAPH = nx.powerlaw_cluster_graph(300, 5, 0.5, seed=0)


@pytest.mark.parametrize("name, n_edges", [("edge", 1), ("triangle", 3), ("four_cycle", 4)])
def test_the_populations_interval_is_that_of_the_sample_over_the_chance_of_a_copy(name, n_edges):
    plain, corrected = (nm.estimate(nm.as_network(GRAPH, edges_seen=chance), name) for chance in (1, 0.5))
    assert corrected.count == plain.count
    assert corrected.confidence_interval() == pytest.approx(np.array(plain.confidence_interval()) * 2**n_edges)


def test_a_normalised_density_needs_no_correction():
    plain, corrected = (nm.analyze(nm.as_network(GRAPH, edges_seen=q), ["triangle"], normalize=True) for q in (1, 0.3))
    assert corrected["triangle"].confidence_interval() == pytest.approx(plain["triangle"].confidence_interval())


def test_the_interval_of_the_whole_closes_as_all_edges_are_seen():
    widths = []
    for chance in (0.5, 0.99, 0.9999, 1):
        result = nm.estimate(nm.as_network(GRAPH, edges_seen=chance), "triangle", population_size=300)
        low, high = result.population_count_interval()
        assert result.count <= low <= result.population_count <= high
        assert result.population_count == pytest.approx(result.count / chance**3)
        widths.append((high - low) / result.count)
    assert widths == sorted(widths, reverse=True) and widths[2] < 0.01 and widths[3] == 0


def test_a_sample_of_nodes_and_edges_lies_between_its_two_limits():
    network = nm.as_network(GRAPH, edges_seen=0.5)
    errors = [nm.estimate(network, "triangle", population_size=size).standard_error for size in (300, 600, 10**9, None)]
    assert errors[0] < errors[1] < errors[2] == pytest.approx(errors[3], rel=0.02)


def test_an_estimate_and_its_interval_stay_in_their_range():
    result = nm.transitivity(nm.as_network(nx.ring_of_cliques(10, 6), edges_seen=0.5))
    assert result.estimate == 1 and result.confidence_interval().high == 1
    result = nm.estimate(nm.as_network(nx.ring_of_cliques(10, 6), edges_seen=0.5), "vshape", induced=True)
    assert result._statistic.estimate < 0 and result.estimate == 0 == result.confidence_interval().low


def test_the_forecast_chance_gives_the_margin_that_was_asked_for():
    graph = nx.powerlaw_cluster_graph(4000, 8, 0.8, seed=0)
    first = nm.estimate(nm.as_network(graph, sample_edges=0.3, rng=0), "triangle", population_size=4000)
    chance = first.sample_edges_for(0.03)
    second = nm.estimate(nm.as_network(graph, sample_edges=chance, rng=1), "triangle", population_size=4000)
    assert 1.96 * second.standard_error / second.estimate == pytest.approx(0.03, rel=0.1)
    assert first.sample_edges_for(1.96 * first.standard_error / first.estimate) == pytest.approx(0.3, rel=1e-3)


def test_the_covariance_of_a_whole_networks_counts_is_that_over_samples():
    names = ["edge", "vshape", "triangle"]
    reports = [
        nm.analyze(nm.as_network(GRAPH, sample_edges=0.6, rng=seed), names, population_size=300) for seed in range(150)
    ]
    estimates = np.array([[report[name].estimate for name in names] for report in reports])
    covariance = np.mean([report.covariance() for report in reports[:10]], axis=0)
    errors = np.sqrt(covariance.diagonal())
    assert covariance / np.outer(errors, errors) == pytest.approx(np.corrcoef(estimates.T), abs=0.15)


def test_the_noise_of_a_dense_random_graph_is_forecast_with_unknown_pairs():
    rng = np.random.default_rng(0)
    values = of_kind((rng.random((80, 80)) < 0.8) * 1.0, "undirected")
    values[of_kind(rng.random((80, 80)) < 0.4, "undirected")] = np.nan
    network = nm.as_network(values, missing="unknown")
    result = nm.estimate(network, "edge")
    n_observed = network.pairs_observed * 80 * 79 / 2
    assert result._statistic.components.noise == pytest.approx(result.estimate * (1 - result.estimate) / n_observed)


def test_a_few_baits_are_warned_of():
    values = of_kind((np.random.default_rng(0).random((120, 120)) < 0.3) * 1.0, "undirected")
    is_tested = np.zeros((120, 120), bool)
    is_tested[:4] = is_tested[:, :4] = True
    network = nm.as_network(values * is_tested, tested_pairs=of_kind(is_tested, "undirected"))
    assert any("rest on about" in warning for warning in nm.estimate(network, "vshape").warnings)
    values[0, 1] = np.nan
    assert not nm.estimate(nm.as_network(values, missing="unknown"), "vshape").warnings


def test_silent_nodes_take_no_room_for_their_pairs():
    n_nodes = 200_000
    edges = np.random.default_rng(0).integers(n_nodes // 2, size=(50_000, 2)) * [1, 2]
    network = nm.as_network(edges, format="edgelist", n_nodes=n_nodes, silent_nodes=range(n_nodes // 2, n_nodes))
    assert storage_of(network).seen.gaps.sources.size == 0
    n_observed = math.comb(n_nodes, 2) - math.comb(n_nodes // 2, 2)
    assert nm.analyze(network)["edge"].estimate == pytest.approx(network.n_edges / n_observed)


@pytest.mark.parametrize("n_triangles", [8, 10, 11, 13])
def test_an_induced_density_whose_terms_cancel_is_0_and_not_rounding(n_triangles):
    matrix = np.pad(np.kron(np.eye(n_triangles), 1 - np.eye(3)), (0, 1), constant_values=np.nan)
    assert nm.estimate(nm.as_network(matrix, missing="unknown"), "vshape", induced=True).estimate == 0
