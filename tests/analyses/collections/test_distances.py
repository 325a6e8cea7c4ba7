"""The distances against plain rewrites of their definitions."""

import itertools

import networkx as nx
import numpy as np
import pytest
import scipy.optimize
import scipy.stats
from random_collections import KINDS, collection, network_of, shuffled

import netmoments as nm
from netmoments.counting import batches

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ELEVEN = [0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11]


def orbits_of(network, size):
    """count_orbits takes no network of one node."""
    return nm.count_orbits_many([network], size).loc[0]


def spearman(counts):
    with_dummy = np.vstack([counts, np.ones(counts.shape[1])])
    ranks = scipy.stats.rankdata(with_dummy, axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.nan_to_num(np.corrcoef(ranks.T))


def upper(matrix):
    return matrix[np.triu_indices(len(matrix), 1)]


def oriented_counts(network, names):
    """By brute force: a set of nodes counts once for each way to keep one arc of each of its mutual pairs."""
    arcs = set(zip(*network.to_scipy().nonzero(), strict=True))
    counts = np.zeros((network.n_nodes, len(names)))
    for column, name in enumerate(names):
        code, place = name.split(":")
        motif = nm.Motif(code)
        linked = {frozenset(edge) for edge in motif.edges}
        found = set()
        for nodes in itertools.permutations(range(network.n_nodes), motif.n_nodes):
            unlinked = [pair for pair in itertools.permutations(range(len(nodes)), 2) if frozenset(pair) not in linked]
            kept = frozenset((nodes[a], nodes[b]) for a, b in motif.edges)
            if kept <= arcs and not any((nodes[a], nodes[b]) in arcs for a, b in unlinked):
                found.add((nodes[int(place)], kept))
        counts[:, column] = np.bincount([node for node, _ in found], minlength=network.n_nodes)
    return counts


def by_side(network, size):
    """The counts of the rows in their orbits, and those of the columns in theirs."""
    counts = orbits_of(network, size).to_numpy()
    if not network.two_mode:
        return [counts]
    full = nm.count_orbits(network_of(np.ones((5, 5)), "two-mode"), size, induced=False).to_numpy()
    is_of_rows = full[0] > 0
    return [counts[: network.shape[0], is_of_rows], counts[network.shape[0] :, ~is_of_rows]]


def euclidean(points):
    return np.array([[np.linalg.norm(first - second) for second in points] for first in points])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("measure", "size", "columns"), [("gcd-11", 4, ELEVEN), ("GCD73", 5, slice(None))])
def test_gcd(measure, size, columns, seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(batches, "MOST_IN_A_BATCH", int(rng.choice([1, 300, 10**6])))
    networks = [*collection("undirected", rng), nm.as_network(nx.gnm_random_graph(120, 300, seed=seed))]
    matrices = [spearman(orbits_of(network, size).to_numpy()[:, columns]) for network in networks]
    np.testing.assert_allclose(nm.distances(networks, measure), euclidean(list(map(upper, matrices))), atol=1e-9)
    ours = nm.graphlet_correlations(networks, measure)
    for place, matrix in enumerate(matrices):
        np.testing.assert_allclose(upper(ours.loc[place].to_numpy()), upper(matrix), atol=1e-12)


@pytest.mark.parametrize(("measure", "n_orbits", "most"), [("dgcd-13", 13, 10), ("dgcd-129", 129, 7)])
def test_directed_gcd(measure, n_orbits, most):
    networks = collection("directed", np.random.default_rng(n_orbits), count=5, most=most, least=4)
    names = list(nm.graphlet_correlations(networks, measure).columns)
    assert len(names) == n_orbits
    points = [upper(spearman(oriented_counts(network, names))) for network in networks]
    np.testing.assert_allclose(nm.distances(networks, measure), euclidean(points), atol=1e-9)


@pytest.mark.parametrize("size", [3, 4, 5])
def test_two_mode_gcd(size):
    networks = collection("two-mode", np.random.default_rng(size))
    points = [np.concatenate([upper(spearman(side)) for side in by_side(network, size)]) for network in networks]
    np.testing.assert_allclose(nm.distances(networks, size=size), euclidean(points), atol=1e-9)


def emd_at_the_best_shift(first, second):
    first, second = ((values - values.mean()) / (values.std() or 1) for values in (first, second))
    found = scipy.optimize.minimize_scalar(
        lambda shift: scipy.stats.wasserstein_distance(first + shift, second),
        bounds=(-8, 8),
        options={"xatol": 1e-10},
    )
    return found.fun


@pytest.mark.parametrize("kind", KINDS)
def test_netemd(kind):
    size = 3 if kind == "directed" else 4
    networks = collection(kind, np.random.default_rng(1), count=4, most=25)
    columns = [[column for side in by_side(network, size) for column in side.T] for network in networks]
    ours = nm.distances(networks, "netemd", size=size).to_numpy()
    for first, second in itertools.combinations(range(4), 2):
        expected = np.mean(list(map(emd_at_the_best_shift, columns[first], columns[second])))
        assert ours[first, second] == ours[second, first] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(9))
def test_no_distance_depends_on_the_order_of_nodes_or_networks_or_on_the_workers(seed):
    rng = np.random.default_rng(seed)
    networks = dict(zip("abcdefgh", collection(KINDS[seed % 3], rng), strict=True))
    measure = "netemd" if seed < 3 else None
    again = {name: shuffled(networks[name], rng) for name in rng.permutation(list(networks)).tolist()}
    first = nm.distances(networks, measure, workers=1)
    np.testing.assert_allclose(nm.distances(again, measure, workers=2).loc[first.index, first.index], first, atol=1e-12)


def test_empty_and_tiny_networks_keep_their_rows_and_are_named():
    graphs = {"none": nx.Graph(), "lone": nx.empty_graph(1), "pair": nx.path_graph(2), "club": nx.karate_club_graph()}
    with pytest.warns(UserWarning) as caught:
        frame = nm.distances(graphs)
    assert list(frame.index) == list(frame.columns) == list(graphs)
    assert frame.loc["none", "lone"] == 0
    said = " ".join(str(warning.message) for warning in caught)
    assert "'none': It has no nodes" in said and "'pair': Every node has the count 1" in said
    assert any("'lone': it has no edges" in note for note in frame.attrs["notes"])


def test_a_measure_says_how_to_read_directions_and_their_loss_is_warned_of():
    graphs = [nx.gnp_random_graph(12, 0.3, seed=seed, directed=True) for seed in range(3)]
    assert nm.distances(graphs, "dgcd-13").equals(nm.distances(nm.read_networks(graphs, directed=True)))
    with pytest.warns(UserWarning, match="directions are dropped"):
        assert nm.distances(graphs).attrs["measure"] == "gcd-11"


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"measure": "gcd"}, "measure"), ({"measure": "gcd-11", "size": 5}, "leave out size"), ({"size": 1}, "size")],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        nm.distances([nx.path_graph(5)] * 2, **options)


def test_a_measure_for_another_kind_is_refused():
    with pytest.raises(ValueError, match="gcd-11 is for undirected networks"):
        nm.distances(collection("two-mode", np.random.default_rng(0)), "gcd-11")


def test_the_heat_map_puts_like_networks_side_by_side_and_names_each_row():
    graphs = {}
    for seed in range(4):
        graphs[f"tree {seed}"] = nx.random_labeled_tree(60, seed=seed)
        graphs[f"ring {seed}"] = nx.watts_strogatz_graph(60, 6, 0.1, seed=seed)
    frame = nm.distances(graphs)
    ax = nm.plot_distances(frame)
    order = [label.get_text() for label in ax.get_yticklabels()]
    assert sorted(order) == sorted(graphs)
    assert len({name[:4] for name in order[:4]}) == 1
    np.testing.assert_allclose(np.ma.filled(ax.images[0].get_array(), 0), frame.loc[order, order])


def test_two_mode_correlations_need_more_than_the_degrees():
    networks = [nm.as_network(np.random.default_rng(k).random((6, 9)) < 0.5, two_mode=True) for k in range(2)]
    with pytest.raises(ValueError, match="no correlation"):
        nm.distances(networks, "two-mode-gcd", size=2)
