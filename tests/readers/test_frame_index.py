"""Everyday steps in pandas move ends into a frame's index, or leave row numbers there."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm


def grouped(edges, keeps_the_column):
    groups = edges.groupby(edges.columns[0])
    return groups[list(edges.columns[not keeps_the_column :])].apply(lambda rows: rows)


def in_parts(edges, keys):
    parts = np.array_split(np.arange(len(edges)), len(keys))
    return pd.concat([edges.iloc[rows].reset_index(drop=True) for rows in parts], keys=keys)


STEPS = {
    "years": lambda edges: in_parts(edges, [2019, 2020]),
    "words": lambda edges: in_parts(edges, ["chemical", "electrical", "other"]),
    "many keys": lambda edges: in_parts(edges, range(20)),
    "named keys": lambda edges: in_parts(edges, [2019, 2020]).rename_axis(["year", None]),
    "grouped": lambda edges: grouped(edges, False),
    "grouped and kept": lambda edges: grouped(edges, True),
    "one end": lambda edges: edges.set_index(edges.columns[0]),
    "both ends": lambda edges: edges.set_index(list(edges.columns[:2])),
    "unnamed ends": lambda edges: edges.set_index(list(edges.columns[:2])).rename_axis([None, None]),
}


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("seed", range(24))
def test_a_list_survives_each_step(step, seed):
    rng = np.random.default_rng(seed)
    is_two_mode, has_words, has_one_each = rng.random(3) < 0.5
    pairs = np.argwhere((rng.random((30, 30)) < 0.2) & (np.eye(30) == 0))
    headings = [("plant_id", "insect_id"), ("lender", "firm")] if is_two_mode else [("pre", "post"), ("u", "v")]
    edges = pd.DataFrame(pairs, columns=headings[rng.integers(2)])
    if has_words:
        edges = edges.astype(str).radd(["a", "b"] if is_two_mode else "a")
    edges[str(rng.choice(["weight", "count"]))] = rng.integers(1, 9, len(edges))
    if has_one_each:  # as when each node keeps its strongest partner
        edges = edges.groupby(edges.columns[0]).tail(1)
    weighted = edges.columns[2] if step == "many keys" else True
    network = nm.as_network(STEPS[step](edges), weighted=weighted, **{"two_mode" if is_two_mode else "directed": True})
    found = network.to_scipy().tocoo()
    across = network.labels[-found.shape[1] :]
    arcs = {(network.labels[a], across[b], weight) for a, b, weight in zip(*found.coords, found.data, strict=True)}
    is_warned = step == "many keys" and any("index first" in warning for warning in network.warnings)
    assert is_warned or arcs == set(edges.itertuples(index=False, name=None))


def test_row_numbers_are_no_weights_and_their_keys_can_select():
    edges = pd.DataFrame(nx.karate_club_graph().edges, columns=["pre", "post"])
    joined = pd.concat([edges, edges[:10]], keys=["chemical", "electrical"])
    assert nm.as_network(joined, directed=True, weighted=True).to_scipy().sum() == 88
    assert nm.as_network(joined, where={"level_0": "electrical"}).n_edges == 10


def test_a_stacked_matrix_keeps_its_ends_beside_a_column_of_any_name():
    weights = np.random.default_rng(0).integers(1, 9, (6, 6)) * (1 - np.eye(6, dtype=int))
    stacked = pd.DataFrame(weights).stack().to_frame("seen")
    for frame in (stacked, stacked.rename_axis(["pupil", None])):
        assert np.array_equal(nm.as_network(frame, directed=True, weighted=True).to_scipy().toarray(), weights)


def test_a_frame_may_have_nothing_but_its_index():
    visits = pd.DataFrame({"plant": list("aabc"), "insect": list("xyyz")}).set_index(["plant", "insect"])
    network = nm.as_network(visits, two_mode=True)
    assert (network.shape, network.n_edges) == ((3, 3), 4)


@pytest.mark.parametrize("seed", range(80))
def test_a_melted_frame_has_an_end_in_its_index(seed):
    rng = np.random.default_rng(seed)
    is_two_mode, has_words, is_filtered = rng.random(3) < 0.5
    weights = rng.integers(1, 9, (12, 12)) * (rng.random((12, 12)) < 0.6) * (1 - np.eye(12, dtype=int))
    rows = [f"plant {number}" for number in range(12)] if has_words else list(range(12))
    columns = [f"insect {number}" for number in range(12)] if is_two_mode else rows
    title = str(rng.choice(["value", "weight", "count", "seen"]))
    melted = pd.DataFrame(weights, rows, columns).melt(ignore_index=False, value_name=title)
    melted = melted[melted[title] > 0] if is_filtered else melted
    weighted = title if (title == "seen" and not has_words) or rng.random() < 0.3 else True
    network = nm.as_network(melted, weighted=weighted, **{"two_mode" if is_two_mode else "directed": True})
    found = network.to_scipy().toarray()
    down = network.labels[: found.shape[0]]
    across = network.labels[-found.shape[1] :]
    assert np.array_equal(pd.DataFrame(found, down, across).loc[rows, columns], weights)


@pytest.mark.parametrize("keys", [None, ["early", "late"]])
def test_the_index_of_joined_lists_is_no_end(keys):
    edges = pd.DataFrame(nx.karate_club_graph().edges, columns=["a", "b"])
    joined = pd.concat([edges[:39], edges[39:].reset_index(drop=True)])
    joined.index = joined.index if keys is None else np.repeat(keys, 39)
    assert nm.as_network(joined).n_edges == 78


def test_an_index_of_waves_is_no_end_of_two_modes():
    visits = pd.DataFrame({"person": list("aabbcc") * 2, "event": [1, 2, 2, 3, 1, 3] * 2}, ["early"] * 6 + ["late"] * 6)
    assert nm.as_network(visits, two_mode=True).shape == (3, 3)


def visits():
    rng = np.random.default_rng(0)
    edges = pd.DataFrame(np.argwhere(rng.random((12, 30)) < 0.3), columns=["site", "species"])
    return edges.assign(visits=rng.integers(1, 9, len(edges)))


@pytest.mark.parametrize(
    "step",
    [
        STEPS["years"],
        lambda edges: io.StringIO(in_parts(edges, [2019, 2020]).to_csv()),
        lambda edges: edges.set_axis(["plant_id", "insect_id", "visits"], axis=1).reset_index().set_index("plant_id"),
    ],
)
def test_row_numbers_beside_two_modes_are_passed_over(step):
    edges = visits()
    network = nm.as_network(step(edges), two_mode=True, weighted=True)
    assert network.shape == (edges["site"].nunique(), edges["species"].nunique())
    assert network.to_scipy().sum() == edges["visits"].sum()


def test_a_merged_trait_of_the_nodes_is_doubted_as_the_weight():
    edges = visits()
    assert not nm.as_network(edges, two_mode=True, weighted=True).warnings
    merged = edges.drop(columns="visits").merge(pd.DataFrame({"site": range(12), "size": np.arange(12) * 1.5 + 1}))
    assert "trait of the nodes" in nm.as_network(merged, two_mode=True, weighted=True).warnings[0]
    assert not nm.as_network(merged, two_mode=True, weighted="size").warnings


@pytest.mark.parametrize("names", [["animal", None], ["side", "row"], [None, None]])
@pytest.mark.parametrize("has_weights", [False, True])
def test_the_keys_of_joined_frames_are_no_weights(names, has_weights):
    edges = pd.DataFrame(nx.karate_club_graph().edges, columns=["pre", "post"])
    edges = edges.assign(synapses=np.arange(78) % 7 + 1) if has_weights else edges
    joined = pd.concat([edges, edges], keys=[1, 2], names=names)
    network = nm.as_network(joined, directed=True, weighted=True)
    assert network.to_scipy().sum() == 2 * (edges["synapses"].sum() if has_weights else 78)


def test_ends_in_the_index_outrank_their_classes_in_the_columns():
    edges = pd.DataFrame(nx.karate_club_graph().edges, columns=["pre", "post"])
    classes = edges.assign(pre_area=edges["pre"] % 9, post_area=edges["post"] % 9).set_index(["pre", "post"])
    assert nm.as_network(classes).n_edges == 78


@pytest.mark.parametrize("levels", ["guild first", "count last", "guild last"])
@pytest.mark.parametrize("weighted", [False, True])
def test_a_matrix_of_two_columns_under_two_levels_is_not_misread_in_silence(levels, weighted):
    counts = np.random.default_rng(0).integers(0, 9, (21, 2))
    species = [f"species {number}" for number in range(21)]
    arrays = {
        "guild first": [["bee"] * 10 + ["fly"] * 11, species],
        "count last": [species, range(21)],
        "guild last": [species, np.arange(21) % 3 + 1],
    }
    frame = pd.DataFrame(counts, pd.MultiIndex.from_arrays(arrays[levels]), ["Aster", "Salix"])
    assert nm.as_network(frame, two_mode=True, format="matrix").shape == (21, 2)
    try:
        network = nm.as_network(frame, two_mode=True, weighted=weighted)
    except ValueError as error:
        assert "could be" in str(error)
        return
    assert network.shape == (21, 2) or any("format='matrix'" in warning for warning in network.warnings)


@pytest.mark.parametrize("is_saved", [False, True])
@pytest.mark.parametrize("is_joined", [False, True])
@pytest.mark.parametrize("has_weights", [False, True])
def test_the_row_numbers_of_groups_are_no_weights(has_weights, is_joined, is_saved):
    edges = pd.DataFrame([*nx.karate_club_graph().edges] * 2, columns=["pre", "post"])
    edges = edges.assign(synapses=np.arange(156) % 7 + 1) if has_weights else edges
    frame = grouped(in_parts(edges, [0, 1]).droplevel(0) if is_joined else edges, False)
    network = nm.as_network(io.StringIO(frame.to_csv()) if is_saved else frame, directed=True, weighted=True)
    assert network.to_scipy().sum() == (edges["synapses"].sum() if has_weights else 156)


def test_a_level_that_repeats_a_column_shows_a_list():
    edges = visits().set_axis(["plant_id", "insect_id", "seen"], axis=1)
    network = nm.as_network(grouped(edges, True), two_mode=True, weighted=True)
    assert network.to_scipy().sum() == edges["seen"].sum()


@pytest.mark.parametrize("third", ["weight", "shares", "year"])
@pytest.mark.parametrize("has_words", [False, True])
def test_an_end_may_be_called_index(third, has_words):
    edges = visits().set_axis(["stock", "index", third], axis=1)
    if has_words:
        edges["index"] = "I" + edges["index"].astype(str)
    network = nm.as_network(edges, two_mode=True)
    assert network.shape == (edges["stock"].nunique(), edges["index"].nunique())
