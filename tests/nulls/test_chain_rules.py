"""The chains of swaps: their lengths, their classes, and their steps against a plain rewrite."""

import collections
import itertools
import math

import networkx as nx
import numpy as np
import pytest

import netmoments as nm
from netmoments._random import stream, uniform_at
from netmoments.network import IN, MUTUAL, OUT, storage_of
from netmoments.nulls import _triads, degrees, triads

GRAPH = nx.gnp_random_graph(12, 0.35, seed=1)
NETWORK = nm.as_network(GRAPH)
DIGRAPH = nx.gnp_random_graph(12, 0.4, seed=0, directed=True)
KEY = stream(0, 9)


def wander(null, stop, longest):
    """One call of the kernel, with excursions of at most `longest` steps. Returns the chain and its progress."""
    chain = null._copy_of_start()
    progress = np.zeros(2, np.int64)
    surplus, tried_surplus = np.zeros((2, len(null._prices)), np.int64)
    scratch = np.zeros(null._n_nodes + 1, np.uint8), np.empty((longest, 2), np.int64), surplus, tried_surplus
    _triads.wander(chain, null._by_state, null._classes, null._prices, KEY, progress, stop, scratch)
    return chain, progress.tolist()


def plain_excursions(null, n_excursions, longest):
    """The same for an undirected network, by counting all triangles anew. Returns the far nodes and the steps."""
    near = null._near_nodes.tolist()
    far = null._start[1].tolist()
    price_of_missing, price_of_extra = null._prices[0]

    def triangles(far_nodes):
        adjacency = np.zeros((null._n_nodes, null._n_nodes))
        adjacency[near, far_nodes] = 1
        return np.trace(adjacency @ adjacency @ adjacency) / 6

    def cost(far_nodes):
        surplus = triangles(far_nodes) - triangles(null._start[1])
        return max(price_of_extra * surplus, -price_of_missing * surplus)

    n_steps = 0
    for _ in range(n_excursions):
        before = far
        for _ in range(longest):
            first, second, decision = (uniform_at(KEY, 3 * n_steps + place) for place in range(3))
            n_steps += 1
            arcs = list(zip(near, far, strict=True))
            a, b = arcs[int(first * len(arcs))]
            c, d = arcs[int(second * len(arcs))]
            if len({a, b, c, d}) == 4 and (a, d) not in arcs and (c, b) not in arcs:
                new_ends = {(a, b): d, (c, d): b, (b, a): c, (d, c): a}
                tried = [new_ends.get(arc, arc[1]) for arc in arcs]
                if decision < math.exp(cost(far) - cost(tried)):
                    far = tried
            if cost(far) == 0:
                break
        else:
            far = before
    return far, n_steps


@pytest.mark.parametrize(("n_excursions", "longest"), [(0, 50), (1, 50), (200, 50), (150, 3)])
def test_excursions_are_those_of_a_plain_metropolis_chain(n_excursions, longest):
    null = triads.SameTriads(NETWORK, 1, 0)
    chain, progress = wander(null, n_excursions, longest)
    far, n_steps = plain_excursions(null, n_excursions, longest)
    assert progress == [n_excursions, n_steps]
    assert chain[1].tolist() == far


def test_the_kernel_pauses_after_the_steps_of_a_hundred_logs():
    null = triads.SameTriads(nm.as_network(nx.complete_graph(5)), 1, 0)
    assert wander(null, 10**4, longest=3)[1] == [300, 300]


@pytest.mark.parametrize(
    ("n_links", "swaps_per_edge", "n_excursions"),
    [(0, None, 0), (0, 5, 0), (166, None, 5000), (167, None, 5010), (10, 0.74, 7), (10, 0.76, 8), (10, 0.01, 2)],
)
def test_the_number_of_excursions(n_links, swaps_per_edge, n_excursions):
    assert triads._excursions_a_draw(n_links, swaps_per_edge) == n_excursions


def test_a_walk_stops_after_each_draws_length(monkeypatch):
    null = triads.SameTriads(NETWORK, 2, 0)
    stops = []
    monkeypatch.setattr(null, "_advance", lambda _graph, _key, _progress, stop: stops.append(stop) or ())
    assert len(list(null.walk(0, 3))) == 3
    assert stops == [stage * 2 * GRAPH.number_of_edges() for stage in (1, 2, 3)]


def test_directed_triangles_are_classed_and_priced_as_in_the_triad_census():
    """The configuration model's count is summed here over all triples of nodes, with repeats."""
    adjacency = nx.to_numpy_array(DIGRAPH)
    mutual = adjacency * adjacency.T
    stubs = {OUT: (adjacency - mutual).sum(axis=1), IN: (adjacency - mutual).sum(axis=0), MUTUAL: mutual.sum(axis=0)}
    back = {OUT: IN, IN: OUT, MUTUAL: MUTUAL}
    network = nm.as_network(DIGRAPH, directed=True)
    classes, prices = triads._classes_and_prices(network, storage_of(network).states)

    by_chance = collections.Counter()
    for ab, ac, bc in itertools.product(stubs, repeat=3):
        states = {(0, 1): ab, (0, 2): ac, (1, 2): bc, (1, 0): back[ab], (2, 0): back[ac], (2, 1): back[bc]}
        name = nx.triad_type(nx.DiGraph([arc for arc, state in states.items() if state != IN]))
        corners = (ab, ac), (back[ab], bc), (back[ac], back[bc])
        ways = np.einsum("i,j,k->", *(stubs[one] * (stubs[other] - (one == other)) for one, other in corners))
        by_chance[name, classes[ab, ac, bc]] += ways / math.prod(stubs[state].sum() for state in (ab, ac, bc)) / 6

    census = nx.triadic_census(DIGRAPH)
    assert sorted(number for _, number in by_chance) == list(range(7))
    for (name, number), expected in by_chance.items():
        excess = math.log((census[name] + 1) / (expected + 1))
        assert prices[number] == pytest.approx([1.5 + max(excess, 0), 1.5 + max(-excess, 0)])


@pytest.mark.parametrize(("n_broken", "is_warned_of"), [(4, True), (5, False)])
def test_a_draw_may_keep_half_of_the_triangles(n_broken, is_warned_of):
    observed = np.kron(np.eye(10), 1 - np.eye(3))
    drawn = observed.copy()
    for node in range(0, 3 * n_broken, 3):
        drawn[node, node + 1] = drawn[node + 1, node] = 0
    warnings = triads._warnings_about_triangles(nm.as_network(observed), nm.as_network(drawn))
    assert ["still has 60%" in warning for warning in warnings] == [True] * is_warned_of


@pytest.mark.parametrize(
    ("n_links", "directed", "grouped", "share"),
    [(100, False, False, 0), (100, True, False, 0.2), (100, False, True, 0.2), (30, True, False, 0.5)],
)
def test_a_sweep_has_twenty_steps_of_several_exchanges_where_they_are_needed(n_links, directed, grouped, share):
    network = nm.as_network(nx.cycle_graph(n_links, nx.DiGraph if directed else nx.Graph), directed=directed)
    groups = np.arange(n_links) % 2 if grouped else None
    assert degrees.SameDegrees(network, groups, 1, 0)._share_of_several == share


def test_pauses_do_not_change_a_draw(monkeypatch):
    whole = degrees.SameDegrees(NETWORK, None, 5, 0).network(3)
    monkeypatch.setattr(degrees, "STEPS_BETWEEN_PAUSES", 7)
    paused = degrees.SameDegrees(NETWORK, None, 5, 0).network(3)
    assert (whole.to_scipy() != paused.to_scipy()).nnz == 0


def test_slots_share_a_class_just_if_they_are_alike_in_role_group_signs_and_types():
    rng = np.random.default_rng(0)
    chain = degrees.Chain(rng.integers(40, size=600), rng.random(300) < 0.5, None)
    groups = rng.integers(3, size=40)
    types = rng.integers(2, size=40)
    signs = rng.integers(-1, 2, size=600)
    alike = collections.defaultdict(list)
    for slot, node in enumerate(chain.ends):
        role = "mutual" if chain.mutual[slot // 2] else slot % 2
        other = slot + 1 if slot % 2 == 0 else slot - 1
        alike[role, groups[node], signs[slot], signs[other], types[node], types[chain.ends[other]]].append(slot)
    classes = degrees._slot_classes(chain, groups, signs, types)
    members = [classes.slots[start:stop].tolist() for start, stop in itertools.pairwise(classes.starts)]
    assert sorted(members) == sorted(alike.values())
    assert [set(classes.class_of[slots]) for slots in members] == [{number} for number in range(len(members))]
