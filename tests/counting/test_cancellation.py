"""Sums of weights at nodes, against exact fractions, where the weights span many orders of magnitude."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import netmoments as nm
from netmoments.counting import cancellation
from netmoments.counting.by_node import copies_by_node
from netmoments.counting.exact import rooted
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.routes import copies_of
from netmoments.counting.tally import ExactTally
from netmoments.execution.runner import Runner
from netmoments.motifs import layout_of
from netmoments.motifs.orbits import orbits_up_to

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
KINDS = {"undirected": {}, "directed": {"directed": True}, "two-mode": {"two_mode": True}}
MOTIFS = {
    "undirected": ["all", "5-node"],
    "directed": ["2-node", "3-node", "bi_fan", "0<->1,1->2,2->3,3->0,0->2"],
    "two-mode": ["all", "5-node", "B28"],
}


def wide_network(kind, seed, signs=(1,), n=7, density=0.55, **options):
    """Its weights lie between 1e-16 and 1e6."""
    rng = np.random.default_rng(seed)
    shape = (4, 5) if kind == "two-mode" else (n, n)
    matrix = 10.0 ** rng.uniform(-16, 6, shape) * rng.choice(signs, shape) * (rng.random(shape) < density)
    if kind == "undirected":
        matrix = np.triu(matrix, 1) + np.triu(matrix, 1).T
    elif kind == "directed":
        np.fill_diagonal(matrix, 0)
    return nm.as_network(matrix, format="matrix", weighted=True, **KINDS[kind], **options)


def exact_copies(network, motif):
    """For each copy, its weight as a fraction and the pairs (motif's node, network's node) that its maps hold."""
    entries = network.to_scipy().tocoo()
    n_rows = network.shape[0]
    heads = entries.col + n_rows if network.two_mode else entries.col
    weights = dict(
        zip(zip(entries.row.tolist(), heads.tolist(), strict=True), map(Fraction, entries.data), strict=True)
    )
    sides = [range(n_rows), range(n_rows, network.n_nodes)]
    absent = set(layout_of(motif).possible_edges()) - set(motif.edges) if motif.induced else ()
    copies = {}
    for parts in itertools.product(*map(itertools.permutations, sides, layout_of(motif).sizes)):
        nodes = sum(parts, ())
        edges = [(nodes[a], nodes[b]) for a, b in motif.edges]
        if not all(edge in weights for edge in edges) or any((nodes[a], nodes[b]) in weights for a, b in absent):
            continue
        if motif.types and tuple(network.node_types[node] for node in nodes) != motif.types:
            continue
        key = frozenset(nodes), frozenset(edges if motif.directed else map(frozenset, edges))
        if key not in copies:
            copies[key] = math.prod(weights[edge] for edge in edges), set()
        copies[key][1].update(enumerate(nodes))
    return list(copies.values())


def check_column(found, copies, places):
    """Each sum is right to a few millionths of the absolute weights of its own copies."""
    for node, value in enumerate(found):
        held = [weight for weight, pairs in copies if any((place, node) in pairs for place in places)]
        assert abs(Fraction(value) - sum(held)) <= Fraction(2, 10**6) * sum(map(abs, held))


def check_report(network, report):
    """A report lists all the copies if its total cancels. The fast counts are checked too, as if no total did."""
    graph = Graph(network, Runner(1))
    motifs = {name: result._target for name, result in report.items()}
    fast = copies_by_node({name: ExactTally(copies_of(motif, graph)) for name, motif in motifs.items()}, graph)
    public = report.copies_by_node()
    for name, motif in motifs.items():
        copies = exact_copies(network, motif)
        check_column(fast[name], copies, range(motif.n_nodes))
        check_column(public[name], copies, range(motif.n_nodes))


def two_stars():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", leaf, weight) for leaf, weight in enumerate([1e6, 1, 1, 1])])
    graph.add_weighted_edges_from([("b", leaf, 1e6) for leaf in range(4, 8)])
    return nm.as_network(graph, weighted=True)


def test_a_light_star_beside_a_heavy_one():
    at_nodes = nm.analyze(two_stars(), "four_star").copies_by_node()["four_star"]
    assert at_nodes[["a", 0, 1, "b"]].tolist() == pytest.approx([1e6, 1e6, 1e6, 1e24])
    orbits = nm.count_orbits(two_stars())
    assert orbits.loc["a", 23] == orbits.loc[0, 22] == pytest.approx(1e6)
    assert (orbits >= 0).all(axis=None)


@pytest.mark.parametrize("signs", [(1,), (1, -1)])
@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_orbits_equal_exact_fractions(kind, induced, signs):
    network = wide_network(kind, seed=len(signs), signs=signs)
    size = 3 if kind == "directed" else 5
    frame = nm.count_orbits(network, size, induced=induced)
    for name, orbit in orbits_up_to(kind, size, induced).items():
        check_column(frame[name], exact_copies(network, orbit.motif), orbit.nodes)


@pytest.mark.parametrize("signs", [(1,), (1, -1)])
@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_copies_by_node_equal_exact_fractions(kind, induced, signs):
    network = wide_network(kind, seed=2 + len(signs), signs=signs)
    check_report(network, nm.analyze(network, MOTIFS[kind], induced=induced))


@pytest.mark.parametrize("signs", [(1,), (1, -1)])
def test_the_formulas_of_the_default_motifs_are_judged_at_each_node(signs):
    for seed in range(40):
        network = wide_network("undirected", seed, signs, n=8, density=0.35)
        check_report(network, nm.analyze(network))


@pytest.mark.parametrize("kind", KINDS)
def test_typed_motifs(kind):
    network = wide_network(kind, seed=5, n=9, density=0.5, node_types=list("abababbaa"))
    motifs = {"undirected": ["three_star", "paw"], "directed": ["012", "021D"], "two-mode": ["column_star"]}[kind]
    check_report(network, nm.analyze(network, motifs, by_type=True))


def test_intensities():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("centre", leaf, weight) for leaf, weight in enumerate([1e60, 1, 8, 27])])
    assert nm.count_orbits(graph, 4, intensity=True).loc[0, 6] == pytest.approx(1e20 * (2 + 3 + 6))


def test_a_search_may_pause_anywhere(monkeypatch):
    network = wide_network("undirected", seed=0)
    expected = nm.count_orbits(network, 4, workers=1)
    monkeypatch.setattr(rooted, "STEPS_BETWEEN_CHECKS", 1)
    np.testing.assert_allclose(nm.count_orbits(network, 4, workers=3), expected, rtol=1e-12)


@pytest.mark.parametrize("signs", [(1,), (1, -1)])
def test_ordinary_weights_need_no_search(signs, monkeypatch):
    monkeypatch.delattr(rooted, "nanoseconds_at")
    graph = nx.les_miserables_graph()
    for (*_, attributes), sign in zip(graph.edges(data=True), itertools.cycle(signs)):
        attributes["weight"] *= sign
    novel = nm.as_network(graph, weighted=True)
    nm.count_orbits(novel, 4)
    nm.analyze(novel, "all").copies_by_node()


def test_sums_that_would_take_too_long_are_warned_of(monkeypatch):
    monkeypatch.setattr(cancellation, "AFFORDABLE", 0)
    with pytest.warns(UserWarning, match=r"rounding may have moved \d+ sums by more than 0.1%"):
        orbits = nm.count_orbits(two_stars())
    assert (orbits >= 0).all(axis=None)


def test_a_total_of_which_nothing_is_left_is_refused():
    star = nx.Graph()
    star.add_weighted_edges_from([("centre", leaf, 1.0 if leaf else 1e15) for leaf in range(5000)])
    with pytest.raises(ValueError, match=r"rounding leaves nothing.*intensity=True"):
        nm.estimate(nm.as_network(star, weighted=True), "four_star")


def test_the_quickest_jobs_share_the_time():
    assert cancellation._quickest_within(np.array([5.0, 1.0, 3.0, 2.0]), 6.5).tolist() == [False, True, True, True]
