"""The nulls on allowed pairs, in space and with types of edge, and `random_networks`."""

import collections
import io
import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from scipy.spatial.distance import pdist, squareform
from spatial_models import SpatialModel

import netmoments as nm
from netmoments.network import storage_of
from netmoments.nulls import _constrained, space
from netmoments.nulls.allowed import allowed_pairs
from netmoments.nulls.choice import NullOptions, null_model
from netmoments.nulls.constrained import Constrained
from netmoments.nulls.places import space_of

KINDS = "undirected", "directed", "two-mode"


def as_read(matrix, kind, **options):
    return nm.as_network(matrix, format="matrix", directed=kind == "directed", two_mode=kind == "two-mode", **options)


def kept_by_the_null(matrix, kind, groups=None):
    matrix = matrix.astype(int)
    sums = [matrix.sum(axis=0), matrix.sum(axis=1)]
    if kind == "directed":
        sums.append((matrix * matrix.T).sum(axis=1))
    if groups is not None:
        members = np.eye(2, dtype=int)[groups]
        sums.append((members.T @ matrix @ members).ravel())
    return tuple(np.concatenate(sums).tolist())


def all_networks_like(observed, allowed, kind, groups=None):
    pairs = np.argwhere(np.triu(allowed) if kind == "undirected" else allowed)
    wanted = kept_by_the_null(observed, kind, groups)
    for chosen in itertools.combinations(pairs, observed.sum() // (2 if kind == "undirected" else 1)):
        matrix = np.zeros_like(observed)
        matrix[tuple(np.transpose(chosen))] = True
        matrix = matrix | matrix.T if kind == "undirected" else matrix
        if kept_by_the_null(matrix, kind, groups) == wanted:
            yield matrix


def tiny_case(rng, kind, has_groups=False, share_allowed=0.65):
    """An observed network, its allowed pairs, and the 4 to 30 networks that are like it."""
    shape = {"undirected": (7, 7), "directed": (5, 5), "two-mode": (4, 5)}[kind]
    while True:
        allowed = (rng.random(shape) < share_allowed) & (True if kind == "two-mode" else ~np.eye(shape[0], dtype=bool))
        observed = allowed & (rng.random(shape) < 0.45)
        if kind == "undirected":
            allowed, observed = (np.triu(matrix) | np.triu(matrix).T for matrix in (allowed, observed))
        groups = rng.integers(2, size=shape[0]) if has_groups else None
        if allowed.sum() <= (30 if kind == "undirected" else 15) and observed.sum() > 3:
            alike = list(all_networks_like(observed, allowed, kind, groups))
            if 4 <= len(alike) <= 30:
                return observed, allowed, groups, alike


def frequencies(networks, alike):
    seen = collections.Counter(network.to_scipy().toarray().astype(bool).tobytes() for network in networks)
    assert seen.keys() <= {matrix.tobytes() for matrix in alike}
    return [seen[matrix.tobytes()] for matrix in alike]


@pytest.mark.parametrize("seed", range(7))
def test_the_chain_on_allowed_pairs_is_uniform(seed):
    kind = KINDS[seed % 3]
    observed, allowed, groups, alike = tiny_case(np.random.default_rng(seed), kind, has_groups=seed == 6)
    drawn = nm.random_networks(as_read(observed, kind), 1200, allowed=as_read(allowed, kind), groups=groups, rng=seed)
    assert scipy.stats.chisquare(frequencies(drawn, alike)).pvalue > 1e-3


@pytest.mark.parametrize("seed", range(3))
def test_the_chain_in_space_has_the_tilted_law_within_its_windows(seed, monkeypatch):
    monkeypatch.setattr(space, "N_FUNCTIONS", 2)
    monkeypatch.setattr(space, "_FEWEST_NEIGHBOURS", 2)
    rng = np.random.default_rng(seed)
    observed, allowed, _, alike = tiny_case(rng, "undirected", share_allowed=0.7)
    network = as_read(observed, "undirected")
    places = space_of(rng.random((7, 2)), None, None, network)
    model = null_model(None, network, NullOptions(allowed=allowed_pairs(allowed, network, "raise"), space=places), seed)
    constraints = model._constraints
    constraints.tilts[...] = [[0.3, -0.2]]

    def sums_in(matrix):
        lengths = places.lengths(*np.nonzero(np.triu(matrix)))
        return np.array(
            [np.polyval(row, lengths / (lengths + constraints.scale)).sum() for row in constraints.coefficients]
        )

    start = model._network_of(model._start, 0).to_scipy().toarray()
    in_windows = np.array([sums_in(matrix) - sums_in(start) + model._start.sums[0] for matrix in alike])
    weights = np.exp(in_windows @ [0.3, -0.2]) * (np.abs(in_windows) <= space.HALF_WIDTH).all(axis=1)
    seen = np.array(frequencies(map(model.network, range(1200)), alike))
    assert not seen[weights == 0].any()
    assert scipy.stats.chisquare(seen[weights > 0], 1200 * weights[weights > 0] / weights.sum()).pvalue > 1e-3


def test_the_functions_of_length_are_orthonormal_over_the_edges():
    lengths = np.random.default_rng(0).lognormal(size=500)
    scale, coefficients = space.functions_of(lengths)
    values = np.array([np.ones(500), *(np.polyval(row, lengths / (lengths + scale)) for row in coefficients)])
    np.testing.assert_allclose(values @ values.T / 500, np.eye(space.N_FUNCTIONS + 1), atol=1e-6)


def spatial(seed, kind="undirected", closure=False):
    model = SpatialModel(200, 2, "uniform", "normal", 12, 0.6, 0.3, kind)
    rng = np.random.default_rng(seed)
    positions = model.positions(rng)
    return model.sample(model.chances(positions, rng), rng, closure), positions


@pytest.mark.parametrize("kind", KINDS)
def test_distance_alone_is_no_finding_in_space(kind):
    matrix, positions = spatial(1, kind)
    motif = {"undirected": "triangle", "directed": "ffl", "two-mode": "butterfly"}[kind]
    network = as_read(matrix, kind)
    (plain,), (in_space,) = (
        nm.significance(network, motif, n_resamples=39, rng=0, **options).values()
        for options in ({}, {"positions": positions})
    )
    assert plain.z_score > 10 and abs(in_space.z_score) < 3


def test_closure_is_found_in_space():
    matrix, positions = spatial(1, closure=True)
    assert nm.significance(matrix, "triangle", positions=positions, n_resamples=39, rng=0)["triangle"].z_score > 3


def test_the_sums_do_not_press_against_their_windows():
    matrix, positions = spatial(2)
    network = nm.as_network(matrix)
    model = null_model(None, network, NullOptions(space=space_of(positions, None, None, network)), 0)
    first_sums = []
    for key in range(100):
        list(model._advance(model._start, np.uint64(key), 0, 1000))
        first_sums.append(model._start.sums[0, 0])
    assert abs(np.mean(first_sums)) < space.HALF_WIDTH / 3


def test_positions_and_distances_are_matched_by_label_in_every_form():
    matrix, positions = spatial(3)
    labels = [f"cell {node}" for node in range(200)]
    graph = nx.from_pandas_adjacency(pd.DataFrame(matrix.astype(int), labels, labels))
    nx.set_node_attributes(graph, dict(zip(labels, positions, strict=True)), "pos")
    frame = pd.DataFrame(positions, labels, ["x", "y"]).sample(frac=1, random_state=0)
    for axis in "xy":
        nx.set_node_attributes(graph, frame[axis].to_dict(), axis)
    between = pd.DataFrame(squareform(pdist(frame)), frame.index, frame.index)
    network = nm.as_network(graph)
    ends = np.nonzero(np.triu(matrix))
    expected = np.linalg.norm(positions[ends[0]] - positions[ends[1]], axis=1)
    of_points = (
        positions * 1000,
        frame,
        frame.T.to_dict("list"),
        "pos",
        ["x", "y"],
        io.StringIO(frame.rename_axis("id").to_csv()),
    )
    of_pairs = between, np.tril(squareform(pdist(positions))), pdist(positions), io.StringIO(between.to_csv())
    for given in [*((one, None) for one in of_points), *((None, one) for one in of_pairs)]:
        lengths = space_of(*given, graph, network).lengths(*ends)
        np.testing.assert_allclose(lengths / lengths.sum(), expected / expected.sum(), rtol=1e-5)


def test_weights_keep_their_fall_with_distance():
    matrix, positions = spatial(4)
    distances = squareform(pdist(positions))
    (drawn,) = nm.random_networks(nm.as_network(matrix / (1 + distances), weighted=True), 1, positions=positions, rng=0)
    entries = drawn.to_scipy().tocoo()
    assert scipy.stats.spearmanr(entries.data, distances[entries.row, entries.col]).statistic < -0.999


@pytest.mark.parametrize("values", ["weighted", "signed"])
def test_an_edge_on_another_pair_is_an_error_or_stays(values):
    rng = np.random.default_rng(0)
    allowed = (rng.random((30, 30)) < 0.6) & ~np.eye(30, dtype=bool)
    matrix = allowed * (rng.random((30, 30)) < 0.3) * rng.choice([-2.0, 1.0, 3.0], (30, 30))
    source, target = np.argwhere(~allowed & ~np.eye(30, dtype=bool))[0]
    matrix[source, target] = -7
    network = nm.as_network(matrix, directed=True, **{values: True})
    with pytest.raises(ValueError, match=r"1 observed arc lies on a pair that is not allowed.*disallowed='keep'"):
        nm.random_networks(network, 1, allowed=allowed)
    for drawn in nm.random_networks(network, 3, allowed=allowed, disallowed="keep", rng=0):
        found = drawn.to_scipy().toarray()
        assert np.argwhere((found != 0) & ~allowed).tolist() == [[source, target]]
        assert found[source, target] == network.to_scipy()[source, target]
        assert sorted(found.ravel()) == sorted(network.to_scipy().toarray().ravel())
        assert kept_by_the_null(found != 0, "directed") == kept_by_the_null(matrix != 0, "directed")


def test_edges_that_cannot_move_are_warned_of():
    ring = nx.cycle_graph(range(100, 160))
    free = nx.gnm_random_graph(20, 40, seed=0)
    observed = nx.union(free, nx.Graph(list(ring.edges)[1:]).edge_subgraph([(k, k + 1) for k in range(102, 159, 2)]))
    allowed = nx.union(nx.complete_graph(20), ring)
    (warning,) = next(nm.random_networks(observed, 1, allowed=allowed, rng=0)).warnings
    assert "never moved 41% of the edges" in warning


def multiplex(seed):
    rng = np.random.default_rng(seed)
    layers = {name: rng.random((25, 25)) < 0.15 for name in ("chemical", "gap", "peptide")}
    return nm.as_network(
        layers, edge_types=True, directed=True, undirected_types="gap", node_types=list("ab" * 13)[:25]
    )


@pytest.mark.parametrize("options", [{}, {"positions": np.random.default_rng(0).random((25, 3))}])
def test_rewiring_keeps_each_nodes_degrees_in_each_type(options):
    network = multiplex(0)
    for drawn in nm.random_networks(network, 3, rng=0, **options):
        for name in network.edge_types:
            found, observed = (one.to_scipy(edge_type=name).toarray() for one in (drawn, network))
            assert kept_by_the_null(found, "directed") == kept_by_the_null(observed, "directed")
            assert (found != observed).any()


def test_shuffling_deals_out_whole_pairs_evenly():
    network = multiplex(1)
    drawn = list(nm.random_networks(network, 300, null="edge-types", rng=0))
    pooled = network.to_scipy().toarray()
    for one in drawn[:3]:
        gaps = one.to_scipy(edge_type="gap").toarray()
        assert (gaps == gaps.T).all() and (one.to_scipy().toarray() == pooled).all()
        assert sorted(storage_of(one).values) == sorted(storage_of(network).values)
    shares = np.mean([one.to_scipy(edge_type="chemical").toarray() for one in drawn], axis=0)
    for is_alike in (pooled & pooled.T, pooled & ~pooled.T):
        assert np.abs(shares[is_alike > 0] - shares[is_alike > 0].mean()).max() < 0.13


@pytest.mark.parametrize(("null", "other"), [("shuffle", "null='degrees'"), ("degrees", "null='shuffle'")])
def test_the_table_names_the_other_question(null, other):
    table = nm.significance(multiplex(2), "ffl [chemical, chemical, gap]", null=null, n_resamples=19, rng=0)
    assert f"{other} asks instead" in " ".join(str(table).split())


@pytest.mark.parametrize("null", ["degrees", "edges", "triads"])
def test_random_networks_are_those_of_significance(null):
    graph = nx.les_miserables_graph()
    drawn = list(nm.random_networks(graph, 19, null=null, rng=5, workers=2))
    assert all(one.labels == tuple(graph) for one in drawn)
    expected = nm.significance(graph, "four_cycle", null=null, n_resamples=19, rng=5)["four_cycle"].expected
    assert np.mean([nm.estimate(one, "four_cycle").count for one in drawn]) == pytest.approx(expected)


def test_a_users_own_networks_come_in_the_observed_order():
    graph = nx.path_graph("abcde")
    (drawn,) = nm.random_networks(graph, 1, null=lambda rng: nx.star_graph("ebcda"))
    assert drawn.labels == tuple("abcde") and drawn.to_scipy().sum(axis=1).tolist() == [1, 1, 1, 1, 4]


POINTS = np.random.default_rng(0).random((34, 2))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"positions": POINTS, "null": "edges"}, "go with the degrees"),
        ({"positions": POINTS, "distances": pdist(POINTS)}, "give one of them"),
        ({"positions": POINTS[1:]}, "33 entries for 34 nodes"),
        ({"positions": dict(enumerate(POINTS[1:]))}, "node '33' has no position"),
        ({"positions": squareform(pdist(POINTS))}, "give it as distances="),
        ({"positions": pd.DataFrame(POINTS, columns=["lat", "lon"])}, "great-circle"),
        ({"distances": squareform(pdist(POINTS)) * nx.to_numpy_array(nx.karate_club_graph())}, "every pair"),
        ({"allowed": np.ones((33, 33))}, "has the shape"),
        ({"disallowed": "keep"}, "give allowed= too"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(ValueError, match=cause):
        nm.significance(nx.karate_club_graph(), "triangle", **options)


def towns(n=60, seed=0):
    rng = np.random.default_rng(seed)
    points = rng.random((n, 2))
    upper = np.triu(rng.random((n, n)) < np.exp(-squareform(pdist(points)) / 0.15), 1)
    return (upper | upper.T).astype(int), points


def drawn(network, **options):
    (one,) = nm.random_networks(network, 1, rng=0, **options)
    return one


@pytest.mark.parametrize("seed", range(12))
def test_values_stay_between_their_two_groups(seed):
    rng = np.random.default_rng(seed)
    links, points = towns(40, seed)
    kind = ("undirected", "directed", "two-mode")[seed % 3]
    groups = rng.integers(3, size=40)
    weights = links * (1 + 3 * groups[:, None] + groups + rng.random((40, 40)) / 2)
    matrix = {
        "undirected": weights + weights.T,
        "directed": weights * (rng.random((40, 40)) < 0.7),
        "two-mode": weights[:15, 15:],
    }[kind]
    network = nm.as_network(matrix, weighted=True, directed=kind == "directed", two_mode=kind == "two-mode")
    allowed = rng.random(matrix.shape) < 0.9
    allowed = allowed & allowed.T if kind == "undirected" else allowed
    options = [{}, {"null": "edges"}, {"positions": points}, {"allowed": allowed, "disallowed": "keep"}][seed // 3]
    random = drawn(network, groups=groups, **options).to_scipy().toarray()
    of_rows, of_columns = (groups[:15], groups[15:]) if kind == "two-mode" else (groups, groups)
    assert (random != matrix).any()
    for first, second in itertools.product(range(3), repeat=2):
        block = np.ix_(of_rows == first, of_columns == second)
        assert np.sort(random[block], axis=None) == pytest.approx(np.sort(matrix[block], axis=None))


def test_the_edges_between_each_two_types_of_node_keep_their_lengths():
    rng = np.random.default_rng(0)
    points = rng.random((160, 2))
    distances = squareform(pdist(points))
    types = np.arange(160) % 2
    are_local = np.add.outer(types, types) == 0
    upper = np.triu(rng.random((160, 160)) < np.where(are_local, np.exp(-distances / 0.1), 0.04), 1)
    random = drawn(nm.as_network(upper | upper.T, node_types=types), positions=points).to_scipy().toarray() > 0
    assert distances[random & are_local].mean() == pytest.approx(distances[upper & are_local].mean(), rel=0.25)


@pytest.mark.parametrize("form", ["named", "bare", "three", "npy", "pandas", "with an index"])
def test_a_file_of_coordinates_alone_keeps_them_all(form):
    links, points = towns()
    points = np.column_stack([points, np.linspace(0.5, 0.6, 60)]) if form == "three" else points
    path = "points.npy" if form == "npy" else "points.csv"
    if form == "npy":
        np.save(path, points)
    elif form in ("pandas", "with an index"):
        pd.DataFrame(points).to_csv(path, index=form != "pandas")
    else:
        np.savetxt(path, points, delimiter=",", header="x,y" if form == "named" else "", comments="")
    assert (drawn(links, positions=path).to_scipy() != drawn(links, positions=points).to_scipy()).nnz == 0


@pytest.mark.parametrize("header", ["", "x,y,z", "R,A,S"])
@pytest.mark.parametrize("extent", [30, 10**6])
def test_whole_coordinates_are_not_taken_for_ids(header, extent):
    links, points = towns()
    whole = np.column_stack([extent * (points - 0.3), np.arange(60) % 5]).round()
    np.savetxt("points.csv", whole, "%d", ",", header=header, comments="")
    for given in ("points.csv", pd.DataFrame(whole.astype(int), columns=header.split(",") if header else None)):
        assert (drawn(links, positions=given).to_scipy() != drawn(links, positions=whole).to_scipy()).nnz == 0
    np.savetxt("points.csv", np.column_stack([1001 + np.arange(60), points]), delimiter=",")
    assert "rises as ids do" in " ".join(drawn(links, positions="points.csv").warnings)


def test_positions_that_may_be_on_the_wrong_nodes_are_warned_of():
    links, points = towns()
    assert not drawn(links, positions=points).warnings
    assert "as long as pairs of nodes at random" in " ".join(drawn(links, positions=points[::-1]).warnings)
    assert "numbers the nodes" in " ".join(drawn(links, positions=np.column_stack([np.arange(60), points])).warnings)
    frame = pd.DataFrame(points, columns=["x", "y"]).assign(depth=np.arange(60) % 7 + 100)
    assert "If 'depth' is a coordinate" in " ".join(drawn(links, positions=frame).warnings)


def test_values_without_labels_beside_an_edge_list_are_warned_of():
    links, points = towns()
    pairs = [(f"R{first:02}", f"R{second:02}") for first, second in np.argwhere(np.triu(links))]
    n = len({node for pair in pairs for node in pair})
    distances = squareform(pdist(points[:n]))
    for options in (
        {"positions": points[:n]},
        {"distances": distances},
        {"allowed": distances > 0},
        {"groups": np.arange(n) % 2},
    ):
        assert "as the edge list brings them up" in " ".join(drawn(pairs, **options).warnings)
        assert "as the edge list brings them up" not in " ".join(drawn(nx.Graph(pairs), **options).warnings)


def test_allowed_pairs_may_be_an_array_of_two_columns():
    links, _ = towns()
    pairs = np.argwhere(np.triu(links + links @ links, 1))
    assert (drawn(links, allowed=pairs).to_scipy() != drawn(links, allowed=pairs.tolist()).to_scipy()).nnz == 0


def test_tables_of_positions_with_two_meanings_are_refused():
    links, points = towns()
    table = pd.DataFrame(points, columns=["x", "y"]).assign(id=range(60))
    grouped = table.assign(x=[f"{value:,.0f}" for value in 5000 * table.x], y=(1000 * table.y).round())
    on_the_globe = table.rename(columns={"x": "decimalLatitude", "y": "LONG_DD"})
    twice = pd.concat([table, table[:3].assign(x=0.5)], ignore_index=True)
    for given, cause in ((twice, "two positions"), (grouped, "may mark thousands"), (on_the_globe, "latitudes")):
        with pytest.raises(ValueError, match=cause):
            drawn(links, positions=given)


@pytest.mark.parametrize("in_space", [False, True])
def test_a_local_step_is_as_likely_as_the_step_back(in_space):
    links, points = towns(20)
    network = nm.as_network(links)
    allowed = None if in_space else allowed_pairs(1 - np.eye(20), network, "raise")
    null = Constrained(network, None, 1, 0, allowed, space_of(points if in_space else None, None, links, network))
    rng = np.random.default_rng(0)

    def partners(state, first, n_draws):
        draws = zip(rng.integers(2**64, size=n_draws, dtype=np.uint64), rng.random(n_draws), strict=True)
        return np.array([_constrained._local_partner(state, null._proposals, first, *draw) for draw in draws])

    degrees = np.bincount(null._start.ends)[null._start.ends]
    first = np.uint64(degrees.argmax())
    found = partners(null._start, first, 6000)
    others = np.unique(found[found != first])
    second = np.uint64(others[degrees[others].argmin()])
    assert degrees[first] >= 2 * degrees[second]
    swapped = null._start.copy()
    swapped.ends[[first, second]] = swapped.ends[[second, first]]
    _constrained._exchange_stubs(swapped, first, second)
    forwards, backwards = np.sum(found == second), np.sum(partners(swapped, first, 6000) == second)
    assert abs(forwards - backwards) < 4 * np.sqrt(forwards + backwards)


def test_the_row_numbers_that_r_and_pandas_save_are_no_coordinates():
    links, points = towns()
    whole = (100 * points).round().astype(int)
    of_r = pd.DataFrame(whole, columns=["x", "y"], index=[str(row + 1) for row in range(60)])
    of_r.to_csv("r.txt", sep=" ", quoting=2, index_label=False)
    pd.DataFrame({"id": range(60), "V1": whole[:, 0], "V2": whole[:, 1]}).to_csv("pandas.csv")
    for path in ("r.txt", "pandas.csv"):
        assert (drawn(links, positions=path).to_scipy() != drawn(links, positions=whole).to_scipy()).nnz == 0
    np.savetxt("bare.txt", points)
    with pytest.raises(ValueError, match="has no labels, and the network has"):
        drawn(nx.relabel_nodes(nx.from_numpy_array(links), "town {}".format), positions="bare.txt")


def waxman():
    graph = nx.waxman_graph(80, beta=0.9, alpha=0.1, seed=1)
    return nx.to_numpy_array(graph), np.array([graph.nodes[node]["pos"] for node in graph])


def warnings_of(matrix, **options):
    return " ".join(nm.significance(matrix, "triangle", n_resamples=19, rng=0, **options)["triangle"].warnings)


def test_a_column_that_may_say_which_pairs_are_allowed_is_named():
    matrix, points = waxman()
    distances = squareform(pdist(points))
    is_allowed = (distances < 0.3) | (matrix > 0)
    rows = [
        (i, j, int(is_allowed[i, j]), distances[i, j]) for i in range(80) for j in range(i) if is_allowed[i, j] or i > 9
    ]
    pairs = pd.DataFrame(rows, columns=["source", "target", "touch", "distance"])
    for given in (pairs, nx.from_pandas_edgelist(pairs, edge_attr="touch")):
        warnings = warnings_of(matrix, allowed=given)
        assert "although 'touch' has '0', '1'" in warnings
    assert "allowed=" not in warnings_of(matrix, allowed=nm.as_network(pairs, where={"touch": 1}))
    assert "Every pair is allowed" in warnings_of(matrix, allowed=1 - np.eye(80))


def test_ids_and_zeros_among_the_positions_are_warned_of():
    matrix, points = waxman()
    assert "drop any ids" in warnings_of(matrix, positions=np.c_[1001 + 2 * np.arange(80), points])
    assert "at the origin" in warnings_of(matrix, positions=points * (np.arange(80) > 9)[:, None])
    assert "-999 lies far" in warnings_of(matrix, positions=np.where(np.arange(80)[:, None] > 4, points, -999))
    assert not {"ids", "origin."} & set(warnings_of(matrix, positions=np.floor(points * 3)).split())


def matrices_of(networks):
    return np.array([network.to_scipy().toarray() for network in networks])


def test_two_mode_distances_give_the_null_of_their_positions():
    rng = np.random.default_rng(0)
    points = rng.random((50, 2))
    distances = squareform(pdist(points))[:20, 20:]
    network = as_read(rng.random(distances.shape) < np.exp(-5 * distances), "two-mode")
    observed = distances[network.to_scipy().toarray() > 0]
    for matrix in matrices_of(nm.random_networks(network, 3, distances=distances, rng=0)):
        assert distances[matrix > 0].mean() == pytest.approx(observed.mean(), rel=0.1)


def test_positions_may_be_columns_of_the_table_of_nodes():
    matrix, points = waxman()
    network = nm.as_network(matrix, nodes=pd.DataFrame({"id": range(80), "x": points[:, 0], "y": points[:, 1]}))
    by_name, by_value = (nm.random_networks(network, 2, positions=given, rng=0) for given in (["x", "y"], points))
    assert (matrices_of(by_name) == matrices_of(by_value)).all()


def test_distances_that_differ_by_direction_are_refused():
    matrix, points = waxman()
    with pytest.raises(ValueError, match="differs between the two directions"):
        warnings_of(matrix, distances=squareform(pdist(points)) * (1 + np.tri(80)))


def test_a_directed_mask_allows_an_edge_wherever_it_has_an_arc():
    matrix, points = waxman()
    is_allowed = (squareform(pdist(points)) < 0.3) | (matrix > 0)
    np.fill_diagonal(is_allowed, False)
    one_way = nm.as_network(np.triu(is_allowed), directed=True)
    by_arcs, by_edges = (nm.random_networks(matrix, 2, allowed=given, rng=0) for given in (one_way, is_allowed))
    assert (matrices_of(by_arcs) == matrices_of(by_edges)).all()


@pytest.mark.parametrize("option", ["allowed", "distances", "positions"])
def test_a_frame_whose_index_only_counts_gets_a_warning_beside_labels_in_another_order(option):
    import networkx as nx
    import pandas as pd

    rng = np.random.default_rng(0)
    points = rng.random((20, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    frame = pd.DataFrame({"allowed": (distances < 0.9) * 1, "distances": distances, "positions": points}[option])
    in_order = nx.from_numpy_array((distances < 0.4) & (distances > 0), edge_attr=None)
    shuffled = nx.empty_graph(rng.permutation(20).tolist())
    shuffled.add_edges_from(in_order.edges)
    for graph, is_doubted in ((in_order, False), (shuffled, True)):
        network = next(nm.random_networks(graph, 1, rng=0, **{option: frame}))
        assert any("only counts its rows" in warning for warning in network.warnings) == is_doubted


def test_keeping_over_a_quarter_of_the_edges_gets_a_warning():
    ring = [(node, (node + 1) % 10) for node in range(10)]
    pairs = {(a, b) for a in range(10) for b in range(a + 1, 10)}
    for n_kept, is_doubted in ((2, False), (3, True)):
        allowed = sorted(pairs - set(ring[:n_kept]))
        network = next(nm.random_networks(ring, 1, allowed=allowed, disallowed="keep", rng=0))
        assert any("not allowed" in warning for warning in network.warnings) == is_doubted


@pytest.mark.parametrize("names", [[0], [0, 1, 2], ["x", "y"], ["z", "y", "x"]])
def test_a_frame_of_bare_coordinates_is_read_as_its_array(names):
    import pandas as pd

    rng = np.random.default_rng(0)
    upper = np.triu(rng.random((30, 30)) < 0.2, 1)
    points = rng.random((30, len(names)))
    of_array, of_frame = (
        next(nm.random_networks(upper | upper.T, 1, positions=given, rng=0)).to_scipy().toarray()
        for given in (points, pd.DataFrame(points, columns=names))
    )
    assert (of_array == of_frame).all()


def test_a_bare_matrix_of_allowed_pairs_has_no_other_nodes():
    upper = np.triu(np.random.default_rng(0).random((30, 30)), 1)
    chances = upper + upper.T
    table = nm.significance(chances > 0.8, "triangle", allowed=chances > 0.3, n_resamples=39, rng=0)
    assert "not in the network" not in str(table)
