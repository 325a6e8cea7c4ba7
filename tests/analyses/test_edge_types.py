"""Motifs with types of edge, and with nodes or edges of any type, against brute force on random cases."""

import io
import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm
from netmoments.counting.exact import census
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.marked import Picked
from netmoments.execution.runner import Runner
from netmoments.inference.curvature import hessian
from netmoments.inference.curvature.blocks import Blocks
from netmoments.inference.variance import components_of, jackknife_effects
from netmoments.motifs import marks_of, most_copies

NAMES = ["kin", "trade", "work"]
SHAPES = {
    "undirected": ["edge", "vshape", "triangle", "four_path", "four_cycle", "out_triangle", "diamond", "three_star"],
    "directed": ["arc", "mutual", "chain", "ffl", "cycle", "0->1,1->0,1->2", "0->2,0->3,1->2,1->3"],
    "two-mode": ["r0-c0", "r0-c0,r0-c1", "r0-c0,r0-c1,r1-c0", "butterfly"],
}
N_ROWS = 4  # of a two-mode network


class Case:
    """Random layers and types of node. `layers` is by type and two nodes."""

    def __init__(self, rng, kind, n=9):
        self.kind = kind
        layers = (rng.random((len(NAMES), n, n)) < rng.uniform(0.2, 0.5)) & ~np.eye(n, dtype=bool)
        if kind == "two-mode":
            layers &= np.less.outer(np.arange(n) >= N_ROWS, np.arange(n) >= N_ROWS)
        self.layers = layers if kind == "directed" else np.triu(layers) | np.triu(layers).transpose(0, 2, 1)
        self.types = np.array(list("ab" * n)[:n])

    def network(self, without=()):
        nodes = np.delete(np.arange(self.types.size), without)
        layers = self.layers[:, nodes][:, :, nodes]
        if self.kind == "two-mode":
            layers = layers[:, nodes < N_ROWS][:, :, nodes >= N_ROWS]
        options = {"directed": self.kind == "directed", "two_mode": self.kind == "two-mode", "format": "matrix"}
        by_name = dict(zip(NAMES, layers, strict=True))
        return nm.as_network(by_name, edge_types=True, node_types=self.types[nodes], **options)

    def motif(self, rng):
        plain = nm.Motif(str(rng.choice(SHAPES[self.kind])))
        choices = [*NAMES, None, None, ("kin", "work")]
        edge_types = [choices[place] for place in rng.integers(len(choices), size=plain.n_edges)]
        types = [["a", "b", None, None][place] for place in rng.integers(4, size=plain.n_nodes)]
        return nm.Motif(
            plain, edge_types=edge_types, types=types if rng.random() < 0.7 else None, induced=rng.random() < 0.3
        )

    def placings(self, motif):
        """Every one-to-one map that fits, and the number of those that fit the nodes' types and sides."""
        pooled = self.layers.any(axis=0)
        n_rows = sum(1 for node in range(motif.n_nodes) if any(node == tail for tail, _ in motif.edges))
        found, n_possible = [], 0
        for nodes in itertools.permutations(range(self.types.size), motif.n_nodes):
            if motif.two_mode and [node < N_ROWS for node in nodes] != [k < n_rows for k in range(motif.n_nodes)]:
                continue
            if any(name not in (None, self.types[node]) for name, node in zip(motif.types or (), nodes, strict=False)):
                continue
            n_possible += 1
            has_edges = all(pooled[nodes[tail], nodes[head]] for tail, head in motif.edges)
            has_types = all(
                self.layers[NAMES.index(name), nodes[tail], nodes[head]]
                for (tail, head), wanted in zip(motif.edges, motif.edge_types or (), strict=False)
                for name in ([wanted] if isinstance(wanted, str) else wanted or ())
            )
            n_links = pooled[np.ix_(nodes, nodes)].sum() // (1 if motif.directed else 2)
            if has_edges and has_types and not (motif.induced and n_links > motif.n_edges):
                found.append(nodes)
        return found, n_possible


def symmetries_of(motif):
    graph = nx.DiGraph() if motif.directed or motif.two_mode else nx.Graph()
    graph.add_nodes_from((node, {"type": name}) for node, name in enumerate(motif.types or [None] * motif.n_nodes))
    graph.add_edges_from(
        (*edge, {"type": name}) for edge, name in zip(motif.edges, motif.edge_types or [None] * 9, strict=False)
    )
    matcher = nx.isomorphism.DiGraphMatcher if graph.is_directed() else nx.isomorphism.GraphMatcher
    return sum(1 for _ in matcher(graph, graph, dict.__eq__, dict.__eq__).isomorphisms_iter())


@pytest.mark.parametrize("seed", range(45))
def test_counts_equal_brute_force(seed):
    rng = np.random.default_rng(seed)
    case = Case(rng, list(SHAPES)[seed % 3])
    network = case.network()
    motif = case.motif(rng)
    placings, n_possible = case.placings(motif)
    n_symmetries = symmetries_of(motif)
    at_nodes = np.bincount(np.ravel(placings).astype(int), minlength=9) / n_symmetries

    report = nm.analyze(network, [motif])
    result = report[motif]
    assert result.count == len(placings) / n_symmetries
    assert report.copies_by_node()[motif.name].tolist() == at_nodes.tolist()
    assert report.copies_by_edge()[motif.name].sum() == result.count * motif.n_edges
    assert Picked(motif, Graph(network, Runner(1))).at_nodes.tolist() == at_nodes.tolist()

    sides = (
        [0] * motif.n_nodes
        if not motif.two_mode
        else [any(n == t for t, _ in motif.edges) for n in range(motif.n_nodes)]
    )
    alike = pd.Series(list(zip(sides, map(str, motif.types or sides), strict=True))).value_counts()
    n_sets = n_possible / math.prod(map(math.factorial, alike))
    assert result.estimate == pytest.approx(result.count / n_sets)
    low, high = result.confidence_interval()
    assert 0 <= low <= result.estimate <= high <= most_copies(motif)
    assert pickle.loads(pickle.dumps(motif)) == motif
    assert motif.two_mode or nm.Motif(motif.name, induced=motif.induced) == motif


@pytest.mark.parametrize("seed", range(9))
def test_the_effects_of_a_motif_with_open_types_are_the_jackknifes(seed):
    rng = np.random.default_rng(seed)
    case = Case(rng, list(SHAPES)[seed % 3], n=10)
    plain = nm.Motif(SHAPES[case.kind][2])
    motif = nm.Motif(plain, types=rng.permutation(["a", *[None] * (plain.n_nodes - 1)]).tolist())
    result = nm.estimate(case.network(), motif)
    changes = np.array([result.estimate - nm.estimate(case.network(node), motif).estimate for node in range(10)])
    effects = result._statistic.effects()
    factors = effects[np.abs(changes) > 1e-12] / changes[np.abs(changes) > 1e-12]
    assert factors.size and np.all((factors > 0.7) & (factors < 1))
    assert 1 / (1 - factors**2) == pytest.approx(np.round(1 / (1 - factors**2)))  # each is sqrt((n - 1) / n)


def test_the_noise_of_a_motif_with_open_types_is_its_variance_in_the_random_graph():
    types = np.array(list("aaabb"))
    pairs = list(itertools.combinations(range(5), 2))
    observed = nx.Graph([(0, 1), (1, 2), (0, 3), (2, 4), (1, 4), (3, 4)])
    chances = np.array([{"aa": 2 / 3, "ab": 1 / 2, "bb": 1.0}[types[u] + types[v]] for u, v in pairs])
    motif = nm.Motif("vshape", types=[None, "a", None])
    densities, weights = [], []
    for is_linked in itertools.product([0, 1], repeat=len(pairs)):
        matrix = np.zeros((5, 5))
        matrix[tuple(np.transpose(pairs))] = is_linked
        matrix += matrix.T
        densities.append(((matrix @ (types == "a")) * (matrix.sum(axis=1) - 1)).sum() / (3 * math.comb(4, 2)))
        weights.append(np.where(is_linked, chances, 1 - chances).prod())
    mean = np.dot(weights, densities)
    network = nm.as_network(observed, node_types=dict(enumerate(types)))
    found_mean, by_order = nm.estimate(network, motif)._statistic.graph.hoeffding_decomposition(motif)
    assert found_mean == pytest.approx(mean)
    variance = sum(scale**2 * np.square(coefficients).sum() for _, scale, coefficients in by_order)
    assert variance == pytest.approx(np.dot(weights, np.square(densities)) - mean**2)


def test_the_curvature_of_a_motif_with_open_types_is_that_of_the_population():
    rng = np.random.default_rng(0)
    clusters = np.repeat([0, 1], 400)
    matrix = np.triu(rng.random((800, 800)) < np.array([[0.5, 0.05], [0.05, 0.15]])[np.ix_(clusters, clusters)], 1)
    types = np.where(rng.random(800) < np.array([0.4, 0.1])[clusters], "a", "b")
    network = nm.as_network(matrix | matrix.T, node_types=types)
    motif = nm.Motif("triangle", types=["a", None, None])
    blocks = Blocks(Graph(network, Runner(1)), clusters, respects_types=True)
    tilts = hessian.tilts_of(motif, blocks)
    assert tilts.shape == (4, 3)
    half_hessian = hessian.half_hessian(motif, 1.0, blocks, True)
    for tilt in tilts.T:
        low, middle, high = (hessian.change_in_population(motif, 1.0, blocks, True, t * tilt) for t in (-0.1, 0, 0.1))
        assert tilt @ half_hessian @ tilt == pytest.approx((low + high - 2 * middle) / 0.02, rel=0.05, abs=3e-5)


@pytest.mark.parametrize("seed", range(6))
def test_one_list_counts_every_combination_of_types_as_the_engine_does(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    case = Case(rng, list(SHAPES)[seed % 3], n=16)
    pooled = case.layers.any(axis=0)[(slice(N_ROWS), slice(N_ROWS, None)) if case.kind == "two-mode" else ...]
    options = {"directed": case.kind == "directed", "two_mode": case.kind == "two-mode"}
    network = nm.as_network(pooled, node_types=list("abcd" * 4), **options)
    asked = {"motifs": SHAPES[case.kind][seed // 3 + 2], "by_type": True, "induced": seed % 2 == 1}
    monkeypatch.setattr(census, "_MOST_WAITING", 10)
    monkeypatch.setattr(census, "_FEWEST_COMBINATIONS", 1)
    listed = nm.analyze(network, **asked)
    monkeypatch.setattr(census, "_FEWEST_COMBINATIONS", 10**6)
    pd.testing.assert_frame_equal(listed.copies_by_node(), nm.analyze(network, **asked).copies_by_node())
    for result in listed.values():
        statistic = result._statistic
        forecast = statistic.graph.noise_in(statistic.tally)
        in_general = components_of(
            result.estimate, jackknife_effects(statistic.tally), forecast, statistic.tally.strata
        )
        assert tuple(statistic.components) == pytest.approx(tuple(in_general), abs=1e-12)


def test_the_triads_of_six_types_fit():
    rng = np.random.default_rng(0)
    network = nm.as_network(rng.random((36, 36)) < 0.2, directed=True, node_types=list("abcdef" * 6))
    counts = nm.analyze(network, ["021C", "030T", "111D", "111U", "120C"], by_type=True).to_frame()["count"]
    assert len(counts) == 5 * 6**3
    assert counts.sum() == nm.analyze(network, ["021C", "030T", "111D", "111U", "120C"]).to_frame()["count"].sum()


def test_by_type_fills_in_what_a_motif_leaves_open():
    network = Case(np.random.default_rng(0), "undirected").network()
    assert len(nm.analyze(network, "triangle (a, a, b)", by_type=True)) == 18
    assert list(nm.analyze(network, "edge [kin] (a, *)", by_type=True)) == ["edge [kin] (a, a)", "edge [kin] (a, b)"]


def test_an_undirected_type_is_counted_once_whichever_way_the_motif_draws_it():
    rows = [("x", "a", "chemical"), ("x", "b", "chemical"), ("a", "b", "gap"), ("y", "a", "chemical")]
    frame = pd.DataFrame(rows, columns=["pre", "post", "type"])
    network = nm.as_network(frame, directed=True, edge_types="type", undirected_types="gap")
    loop = nm.Motif("ffl", edge_types=["chemical", "chemical", "gap"])
    assert nm.analyze(network, [loop])[loop].count == 1
    assert nm.estimate(network, "0->1,0->2,1<->2").count == 1
    assert nm.estimate(network, "arc [gap]").count == nm.estimate(network, "edge [gap]").count == 1
    assert nm.analyze(network, "ffl", by_type=True)[loop].count == 1


def test_a_motif_that_is_given_as_a_graph_keeps_its_edges_attribute():
    graph = nx.gnp_random_graph(25, 0.4, seed=1)
    nx.set_edge_attributes(graph, {edge: "work" if sum(edge) % 3 else "kin" for edge in graph.edges}, "tie")
    drawn = nx.Graph([("u", "v", {"tie": "work"}), ("v", "w", {"tie": "work"}), ("u", "w", {"tie": "kin"})])
    triangles = (triple for triple in nx.enumerate_all_cliques(graph) if len(triple) == 3)
    expected = sum(
        [graph.edges[pair]["tie"] for pair in itertools.combinations(t, 2)].count("kin") == 1 for t in triangles
    )
    assert nm.estimate(graph, drawn).count == expected
    assert "edge attribute 'tie' is not used" in " ".join(nm.estimate(nm.as_network(graph), drawn).warnings)


def test_types_by_the_users_own_pairs():
    path = nm.Motif("a->b,b->c", edge_types={("a", "b"): "kin"}, types={"a": "x", "b": None, "c": "y"})
    ((middle, last),) = (edge for edge, name in zip(path.edges, path.edge_types, strict=True) if name is None)
    assert (path.types[middle], path.types[last]) == (None, "y")


@pytest.mark.parametrize("name", ["*", "a, b", 'say "so"', "R&D", "[x]", "(y)"])
def test_awkward_names_of_types_are_read_back(name):
    motif = nm.Motif("vshape", edge_types=[(name, "z"), None], types=[name, None, "z"])
    assert nm.Motif(motif.name) == motif
    assert (name,) == tuple(set(marks_of(motif).types) - {"", "z"})


def test_every_analysis_takes_a_multiplex_network():
    rng = np.random.default_rng(0)
    networks = [Case(rng, "directed", n=20).network() for _ in range(6)]
    motif = nm.Motif("ffl", edge_types=["kin", None, "work"], types=["a", None, None])
    estimates = [nm.estimate(network, motif).estimate for network in networks]
    options = {"normalize": False, "rng": 0}
    for paired in (False, True):
        difference = nm.compare(*networks[:2], motif, paired=paired, **options)
        assert difference.estimate == pytest.approx(estimates[0] - estimates[1])
        assert 0 < difference.standard_error < estimates[0]
    groups = nm.compare_groups(networks[:3], networks[3:], [motif], by_node=True, **options)
    assert groups[motif].estimate == pytest.approx(np.mean(estimates[:3]) - np.mean(estimates[3:]))
    by_default = nm.estimate(networks[0], motif, normalize=True)
    resampled = nm.estimate(networks[0], motif, normalize=True, method="bootstrap", n_resamples=99, rng=0)
    assert resampled.confidence_interval() == pytest.approx(by_default.confidence_interval(), rel=0.5)
    assert len(nm.find_copies(networks[0], motif)) == nm.estimate(networks[0], motif).count


def test_a_paired_comparison_matches_types_by_name():
    first, second = (Case(np.random.default_rng(seed), "undirected", n=20).layers for seed in (0, 1))
    with_all = nm.as_network(dict(zip(NAMES, first, strict=True)), edge_types=True)
    lacking, with_an_empty_one = (
        nm.as_network({"trade": second[1], "work": second[2], **more}, edge_types=True)
        for more in ({}, {"kin": np.zeros((20, 20))})
    )
    errors = [
        nm.compare(with_all, other, "vshape [work, trade]", paired=True).standard_error
        for other in (lacking, with_an_empty_one)
    ]
    assert errors[0] == pytest.approx(errors[1])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda network: nm.estimate(network, "edge [wrok]"), "no edge has the type 'wrok'"),
        (lambda network: nm.estimate(nx.path_graph(4), "edge [work]"), "read it with edge_types="),
        (lambda network: nm.estimate(network, "+++"), "needs signs"),
        (lambda network: nm.Motif("edge", signs="+", edge_types=["work"]), "not both"),
        (lambda network: nm.Motif("triangle", edge_types=["work"]), "has 3 edges"),
        (lambda network: nm.estimate(network, "vshape (a, *, *)", method="edgeworth"), "nodes of any type"),
        (lambda network: nm.fit(network, "two-blocks"), "without edge_types="),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(Case(np.random.default_rng(0), "undirected").network())


def two_layers(n, density, seed, names="ce"):
    rng = np.random.default_rng(seed)
    arcs, edges = (rng.random((2, n, n)) < density) & ~np.eye(n, dtype=bool)
    layers = {"c": arcs, "d": arcs.T & edges | np.roll(arcs, 1, (0, 1)), "e": np.triu(edges) | np.triu(edges).T}
    undirected = ["e"] if "e" in names else None
    return nm.as_network(
        {name: layers[name] for name in names}, edge_types=True, directed=True, undirected_types=undirected
    )


@pytest.mark.parametrize(
    "motif, power",
    [("arc [e]", 1), ("ffl [c, c, e]", 3), ("ffl [c&e, e, e]", 3), ("mutual [c&e, c]", 2), ("mutual [e, *]", 1)],
)
def test_an_undirected_edge_is_normalised_as_one(motif, power):
    network = two_layers(30, 0.4, 0)
    rho = network.n_edges / (30 * 29)
    plain, normalised = (nm.estimate(network, motif, normalize=normalize).estimate for normalize in (False, True))
    assert normalised == pytest.approx(plain / rho**power) and plain


def test_sparsity_alone_makes_no_difference_to_a_motif_with_an_undirected_type():
    groups = [[two_layers(120, density, seed + 9 * k) for seed in range(6)] for k, density in enumerate((0.08, 0.04))]
    (result,) = nm.compare_groups(*groups, "ffl [c, c, e]", rng=0).values()
    assert result.first == pytest.approx(result.second, rel=0.3)


@pytest.mark.parametrize("seed", range(12))
def test_the_columns_of_copies_follow_the_motif_that_was_asked_for(seed):
    rng = np.random.default_rng(seed)
    network = two_layers(12, 0.45, seed, "cde")
    shape = nm.Motif(rng.choice(["ffl", "chain", "bi_fan", "0->1,1->2,2->3"]))
    motif = nm.Motif(shape, edge_types=rng.permutation(["e", *rng.choice(list("cde"), shape.n_edges - 1)]).tolist())
    copies = nm.find_copies(network, motif)
    assert len(copies) == nm.estimate(network, motif).count > 0
    assert copies.attrs["edges"] == motif.edges
    for (tail, head), (name,) in zip(motif.edges, marks_of(motif).edge_types, strict=True):
        assert network.to_scipy(edge_type=name).toarray()[copies[tail], copies[head]].all()


def test_a_motif_that_is_given_as_a_multigraph_keeps_all_its_types():
    by_attribute = nx.MultiGraph([(0, 1, {"type": "work"}), (0, 1, {"type": "kin"}), (1, 2, {"type": "kin"})])
    by_key = nx.MultiGraph([(0, 1, "work"), (0, 1, "kin"), (1, 2, "kin")])
    assert nm.Motif(by_attribute) == nm.Motif(by_key) == nm.Motif("vshape [kin&work, kin]")


@pytest.mark.parametrize("motifs", ["arc [e]", "arc"])
def test_a_network_without_some_type_has_no_copy_of_it_beside_others(motifs):
    networks = [two_layers(15, 0.3, seed, "ce" if seed > 2 else "c") for seed in range(6)]
    options = {"motifs": motifs, "by_type": motifs == "arc", "normalize": False}
    counts = [network.to_scipy(edge_type="e").nnz // 2 if "e" in network.edge_types else 0 for network in networks]
    assert [report["arc [e]"].count for report in nm.analyze_many(networks, **options).values()] == counts
    assert nm.compare_groups(networks[:3], networks[3:], **options)["arc [e]"].first == 0
    assert nm.compare(networks[0], networks[3], "arc", by_type=True, normalize=False)["arc [e]"].estimate < 0
    with pytest.raises(ValueError, match="no edge has the type 'f'"):
        nm.analyze_many(networks, "arc [f]")


def test_a_file_without_an_undirected_type_joins_a_study():
    files = [io.StringIO(f"pre,post,type\na,b,chemical\nb,c,{last}\n") for last in ("chemical", "gap")]
    reports = nm.analyze_many(files, "arc [gap]", directed=True, edge_types="type", undirected_types="gap")
    assert [report["arc [gap]"].count for report in reports.values()] == [0, 1]


def test_a_type_must_be_undirected_in_all_the_networks_or_in_none():
    network = two_layers(15, 0.3, 0)
    layers = {name: network.to_scipy(edge_type=name) for name in "ce"}
    other = nm.as_network(layers, edge_types=True, directed=True)
    with pytest.raises(ValueError, match="same undirected_types="):
        nm.compare(network, other, "arc [e]")
    with pytest.raises(ValueError, match="same undirected_types="):
        nm.significance(network, "arc [e]", null=[other] * 19)


def test_each_way_to_lay_an_open_type_is_a_copy():
    club = nx.karate_club_graph()
    at_officers = sum(n for node, n in nx.triangles(club).items() if club.nodes[node]["club"] == "Officer")
    assert nm.estimate(nm.as_network(club, node_types="club"), "triangle (Officer, *, *)").count == at_officers


def test_whole_numbers_as_a_multigraphs_keys_are_types_unless_networkx_gave_them():
    assert nm.Motif(nx.MultiGraph([(0, 1, 1, {}), (1, 2, 2, {})])) == nm.Motif("vshape [1, 2]")
    assert nm.Motif(nx.MultiGraph([(0, 1), (1, 2)])) == nm.Motif("vshape")


def test_a_type_that_some_networks_spell_in_another_case_is_refused():
    networks = [nm.as_network({name: 1 - np.eye(4)}, edge_types=True) for name in ("work", "Work")]
    with pytest.raises(ValueError, match="spell it alike"):
        nm.analyze_many(networks, "triangle [work, work, work]")


def test_an_induced_motif_that_names_an_undirected_type_has_its_open_types_filled_in():
    rows = [("a", "b", "x"), ("b", "c", "y"), ("a", "c", "x"), ("d", "c", "x")]
    frame = pd.DataFrame(rows, columns=["source", "target", "type"])
    network = nm.as_network(frame, edge_types="type", directed=True, undirected_types="y")
    report = nm.analyze(network, "ffl [*, x, y]", induced=True, by_type=True)
    assert {name: row.count for name, row in report.items()} == {"ffl [x, x, y]": 1}
