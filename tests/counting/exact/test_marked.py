"""Counts with weights, signs and types, against brute force."""

import itertools
import math
import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
from oracles import NETWORKS, needs_networks

import netmoments as nm
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.marked import Picked
from netmoments.counting.exact.routes import copies_of
from netmoments.execution.runner import Runner
from netmoments.motifs import layout_of

NOVEL, CLUB = nx.les_miserables_graph(), nx.karate_club_graph()
KINDS = {"undirected": {}, "directed": {"directed": True}, "two-mode": {"two_mode": True}}


def matrix_of(kind, values, seed=0, n=7, p=0.7):
    rng = np.random.default_rng(seed)
    shape = (n // 2 + 2, n // 2 + 2) if kind == "two-mode" else (n, n)
    drawn = {"positive": rng.lognormal(size=shape), "both": rng.normal(size=shape), "signs": rng.choice([-1, 1], shape)}
    matrix = drawn[values] * (rng.random(shape) < p)
    if kind == "undirected":
        return np.triu(matrix, 1) + np.triu(matrix, 1).T
    return matrix * ~np.eye(n, dtype=bool) if kind == "directed" else matrix


def by_brute_force(network, motif, power=None):
    """The copies at each node, from every one-to-one map of the motif."""
    matrix, (rows, columns) = network.to_scipy().toarray(), network.shape
    if network.two_mode:
        matrix = np.block([[np.zeros((rows, rows)), matrix], [matrix.T, np.zeros((columns, columns))]])
        sides = map(itertools.permutations, (range(rows), range(rows, rows + columns)), layout_of(motif).sizes)
        maps = np.array([first + second for first, second in itertools.product(*sides)])
    else:
        maps = np.array(list(itertools.permutations(range(rows), motif.n_nodes)))
    if motif.types:
        maps = maps[(np.array(network.node_types)[maps] == motif.types).all(axis=1)]
    weights = np.ones(len(maps))
    for a, b in layout_of(motif).possible_edges():
        values = matrix[maps[:, a], maps[:, b]]
        if (a, b) not in motif.edges:
            weights *= values == 0 if motif.induced else 1
        elif motif.signs:
            weights *= values > 0 if motif.signs[motif.edges.index((a, b))] == "+" else values < 0
        else:
            weights *= values != 0 if power is None else values**power
    copies = {}
    for nodes, weight in zip(maps.tolist(), weights, strict=True):
        if weight:
            ends = ((nodes[a], nodes[b]) for a, b in motif.edges)
            copies[frozenset(nodes), frozenset(ends if motif.directed else map(frozenset, ends))] = weight
    return np.array([sum(w for (nodes, _), w in copies.items() if v in nodes) for v in range(network.n_nodes)])


def check(network, report, intensity=False):
    found = report.copies_by_node()
    for name, result in report.items():
        motif = result._target
        power = (1 / max(motif.n_edges, 1) if intensity else 1) if network.weighted else None
        expected = by_brute_force(network, motif, power)
        np.testing.assert_allclose(found[name], expected, rtol=1e-8, atol=1e-8, err_msg=name)
        assert result.estimated_count == pytest.approx(expected.sum() / motif.n_nodes, abs=1e-8)
        assert result.count * motif.n_nodes == by_brute_force(network, motif).sum()
        low, high = result.confidence_interval()
        assert low <= result.estimate <= high


SETS = {"undirected": ["all", "5-node"], "directed": ["2-node", "3-node"], "two-mode": ["all", "5-node"]}


@pytest.mark.parametrize(("values", "intensity"), [("positive", True), ("both", False)])
@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_weighted_motifs(kind, induced, values, intensity):
    network = nm.as_network(matrix_of(kind, values), weighted=True, **KINDS[kind])
    more = ["bi_fan", "0<->1,1->2,2->3,3->0,0->2", "0<->1,0->2,0->3,1<->2,1->3,2->3"] * (kind == "directed")
    more += [f"B{number}" for number in (20, 29, 33, 36, 37, 43)] * (kind == "two-mode")
    check(network, nm.analyze(network, SETS[kind] + more, induced=induced, intensity=intensity), intensity)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_signed_and_typed_motifs(kind, induced):
    matrix, rng = matrix_of(kind, "signs", n=8), np.random.default_rng(1)
    n = sum(matrix.shape) if kind == "two-mode" else 8
    network = nm.as_network(matrix, signed=True, node_types=["a", "b"] * (n // 2) + ["a"] * (n % 2), **KINDS[kind])
    motifs = []
    for result in list(nm.analyze(network, "all").values())[:: 7 if kind == "directed" else 1]:
        shape = result._target
        signs = rng.choice(["+", "-"], shape.n_edges)
        types = [("a", "b")[k % 2] for k in range(shape.n_nodes)]
        motifs += [
            nm.Motif(shape, signs=signs),
            nm.Motif(shape, types=types),
            nm.Motif(shape, signs=signs, types=types),
        ]
    report = nm.analyze(network, motifs, induced=induced)
    check(network, report)
    for result in list(report.values())[::4]:
        assert len(nm.find_copies(network, result._target)) == result.count


@pytest.mark.parametrize("kind", KINDS)
def test_types_share_out_the_weights(kind):
    matrix = matrix_of(kind, "positive", n=10)
    types = np.random.default_rng(0).choice(["x", "y", "z"], sum(matrix.shape) if kind == "two-mode" else 10)
    network = nm.as_network(matrix, weighted=True, node_types=types, **KINDS[kind])
    motif = {"undirected": "out_triangle", "directed": "012", "two-mode": "butterfly"}[kind]
    report = nm.analyze(network, motif, by_type=True)
    check(network, report)
    assert sum(result.estimated_count for result in report.values()) == pytest.approx(
        nm.estimate(network, motif).estimated_count
    )


def test_motifs_beyond_the_engine_are_listed():
    network = nm.as_network(matrix_of("undirected", "both"), weighted=True, node_types=list("aababba"))
    check(network, nm.analyze(network, ["C6", nm.Motif("prism", types=list("aaabbb"))]))


@pytest.mark.parametrize("n", [12, 80])
def test_copies_at_pairs_and_pair_products(n):
    """The larger network is dense enough for matrix products."""
    matrix = matrix_of("undirected", "both", n=n, p=0.45)
    scores = np.random.default_rng(0).normal(size=n)
    for options, motifs in (({"weighted": True}, None), ({"signed": True}, "signed-triangles")):
        network = nm.as_network(matrix, **options)
        graph = Graph(network, Runner(1))
        for result in nm.analyze(network, motifs).values():
            copies, listed = copies_of(result._target, graph), Picked(result._target, graph)
            np.testing.assert_allclose(copies.at_nodes, listed.at_nodes, atol=1e-7)
            by_pairs = (copies.at_pairs(graph.pairs) * scores[graph.pairs.first] * scores[graph.pairs.second]).sum() / 2
            assert by_pairs == pytest.approx(listed.pair_products(scores))
            assert copies.pair_products(scores) == pytest.approx(by_pairs)


def test_reference_values():
    novel = nm.as_network(NOVEL, weighted=True)
    assert (nm.estimate(novel, "triangle").estimated_count, nm.estimate(novel, "triangle").count) == (55513, 467)
    assert nm.estimate(NOVEL, "triangle", intensity=True).estimated_count == pytest.approx(1551.0646)
    officers = nm.estimate(nm.as_network(CLUB, node_types="club"), nm.Motif("triangle", types=["Officer"] * 3))
    assert (officers.count, officers.estimate) == (15, 15 / math.comb(17, 3))


@needs_networks
def test_real_references():
    ratings = nm.read_network(NETWORKS / "bitcoin-otc-signed.csv.gz", signed=True)
    arcs = nm.read_network(NETWORKS / "bitcoin-otc-signed.csv.gz", signed=True, directed=True)
    counts = {name: result.count for name, result in nm.analyze(ratings, "signed-triangles").items()}
    assert counts == {"+++": 23365, "++-": 3875, "+--": 5378, "---": 326}
    assert nm.balance(ratings).estimate == nm.balance(arcs).estimate == pytest.approx(28743 / 32944)
    assert nm.directed_transitivity(NETWORKS / "friends-wave-1.txt").estimate == pytest.approx(86 / 222)


def test_intensity_at_nodes_is_onnelas():
    largest = max(weight for *_, weight in NOVEL.edges(data="weight"))
    found = nm.count_orbits(NOVEL, 3, intensity=True)[3]
    for node, value in nx.clustering(NOVEL, weight="weight").items():
        assert found[node] / largest == pytest.approx(value * math.comb(NOVEL.degree[node], 2))


@pytest.mark.parametrize("intensity", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_the_unit_of_the_weights_does_not_matter(kind, intensity):
    matrix = matrix_of(kind, "positive", n=30, p=0.4)
    networks = [nm.as_network(matrix * unit, weighted=True, **KINDS[kind]) for unit in (1, 1e-3)]
    ratios = {"undirected": ["transitivity"], "directed": ["reciprocity", "directed_transitivity"], "two-mode": []}
    ours, theirs = (
        nm.analyze(network, ["3-node", *ratios[kind]], normalize=True, intensity=intensity) for network in networks
    )
    for name, result in ours.items():
        assert theirs[name].confidence_interval() == pytest.approx(result.confidence_interval(), rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_equal_weights_and_one_type_give_the_plain_result(kind):
    matrix = (matrix_of(kind, "positive", n=40, p=0.3) > 0) * 1.0
    n = sum(matrix.shape) if kind == "two-mode" else 40
    motifs = {
        "undirected": ["triangle", "C4", "house"],
        "directed": ["ffl", "111D", "bi_fan"],
        "two-mode": ["butterfly"],
    }
    for normalize in (False, True):
        options = {"normalize": normalize}
        plain = nm.analyze(nm.as_network(matrix, **KINDS[kind]), motifs[kind], **options)
        weighted = nm.analyze(nm.as_network(matrix, weighted=True, **KINDS[kind]), motifs[kind], **options)
        typed = nm.analyze(
            nm.as_network(matrix, node_types=["a"] * n, **KINDS[kind]), motifs[kind], by_type=True, **options
        )
        for ours, *others in zip(plain.values(), weighted.values(), typed.values(), strict=True):
            for theirs in others:
                assert theirs.estimate == pytest.approx(ours.estimate)
                assert theirs._statistic.components[:-1] == pytest.approx(ours._statistic.components[:-1])


def test_weights_far_apart_are_still_summed_rightly():
    matrix = matrix_of("undirected", "positive")
    matrix[0, 1] = matrix[1, 0] = 1e9
    network = nm.as_network(matrix, weighted=True)
    for name in ("three_star", "C4", "four_star"):
        expected = by_brute_force(network, nm.Motif(name), 1).sum() / nm.Motif(name).n_nodes
        assert nm.estimate(network, name).estimated_count == pytest.approx(expected, rel=1e-9)
    with pytest.raises(ValueError, match="change their unit"):
        nm.estimate(nm.as_network(matrix * 1e-60, weighted=True), "triangle")


def test_marked_motifs_are_equal_up_to_symmetry_and_read_back():
    assert nm.Motif("triangle", signs="-++") == nm.Motif("++-") == nm.Motif("K3", signs=[1, -1, 1])
    assert nm.Motif("ffl", signs="-++") != nm.Motif("ffl", signs="++-")
    motif = nm.Motif("C4", signs="++--", types=[1, 2.0, "1", 2])
    assert nm.Motif(motif.name) == motif == pickle.loads(pickle.dumps(motif))
    assert motif.types == ("1", "1", "2", "2") or motif.types == ("1", "2", "1", "2")
    with pytest.warns(UserWarning, match="own numbering"):
        nm.Motif([(0, 1), (1, 2)], types=["a", "b", "a"])
    assert nm.Motif([(0, 1), (1, 2)], types={0: "a", 1: "b", 2: "a"}).types == ("b", "a", "a")
    for options in ({"signs": "++"}, {"signs": "++0"}, {"types": ["a", "b"]}, {"types": ["a", float("nan"), "b"]}):
        with pytest.raises(ValueError, match="each"):
            nm.Motif("triangle", **options)


def test_a_graphs_attributes_are_honoured_or_warned_of():
    officers = nx.complete_graph(3)
    nx.set_node_attributes(officers, "Officer", "club")
    assert nm.analyze(CLUB, [officers])["triangle"].count == 15
    assert nm.estimate(igraph.Graph.from_networkx(CLUB), igraph.Graph.from_networkx(officers)).count == 15
    unmet = nm.estimate(nm.as_network(CLUB), officers)
    assert (unmet.motif, unmet.count) == ("triangle", 45)
    assert any("node_types='club'" in warning for warning in unmet.warnings)
    incoherent = nx.DiGraph([("x", "y", {"sign": 1}), ("y", "z", {"sign": -1}), ("x", "z", {"sign": 1})])
    assert nm.estimate(incoherent, incoherent).count == 1
    assert nm.estimate(nx.DiGraph(incoherent.edges), nm.Motif(incoherent)).warnings[0].endswith("signed=True.")
    assert any("weighted=True" in text for text in nm.estimate(NOVEL, NOVEL.subgraph(["Myriel", "Valjean"])).warnings)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nm.estimate(nm.as_network(CLUB), "triangle", intensity=True), "weighted=True"),
        (lambda: nm.estimate(nm.as_network(CLUB), "+++"), "signed=True"),
        (lambda: nm.analyze(CLUB, by_type=True), "node_types="),
        (lambda: nm.estimate(nm.as_network(CLUB, node_types="club"), "edge (a, b)"), "no node has the type 'a'"),
        (lambda: nm.analyze(nm.as_network(NOVEL, node_types=range(77)), "triangle", by_type=True), "combinations"),
        (lambda: nm.estimate(nm.as_network(CLUB, weighted=True), "triangle", n_tuples=99), "always counted exactly"),
        (lambda: nm.estimate(matrix_of("undirected", "both"), "triangle", intensity=True), "no geometric mean"),
        (lambda: nm.compare(nm.as_network(CLUB, weighted=True), CLUB), "same way"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_intensities_equal_bctpys():
    bct, matrix = pytest.importorskip("bct"), matrix_of("undirected", "positive", n=90, p=0.5)
    degrees, found = (
        (matrix > 0).sum(axis=1),
        nm.analyze(matrix, "triangle", intensity=True).copies_by_node()["triangle"],
    )
    np.testing.assert_allclose(2 * found / (degrees * (degrees - 1)), bct.clustering_coef_wu(matrix))


@pytest.mark.parametrize("seed", range(6))
def test_five_cliques_with_any_types_are_those_that_are_listed(seed):
    """Three types or more need a lift within a lift."""
    import networkx as nx

    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(14, 0.85, seed=seed)
    types = rng.permutation(list("abc") * 5)[:14].tolist()
    wanted = sorted([*"abc", *rng.choice(list("abc"), 2).tolist()])
    cliques = [nodes for nodes in nx.enumerate_all_cliques(graph) if sorted(types[node] for node in nodes) == wanted]
    report = nm.analyze(nm.as_network(graph, node_types=types), nm.Motif("K5", types=wanted))
    (name,) = report
    assert report[name].count == len(cliques) > 0
    by_edge = report.copies_by_edge(sparse=True)
    assert all(by_edge[u, v] == sum(u in nodes and v in nodes for nodes in cliques) for u, v in graph.edges)
