"""Rules of the analyses that few inputs reach: shared defaults, limits, and remarks on odd tables."""

import inspect

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm
from netmoments.analyses.significance import nodes
from netmoments.contrasts.distances import netemd
from netmoments.counting.patience import HOPELESS, duration
from netmoments.execution.runner import Runner

GRAPHS = [nx.gnp_random_graph(12, 0.5, seed=seed) for seed in range(8)]
QUICKLY = {"motifs": "triangle", "n_resamples": 99, "rng": 0}


@pytest.mark.parametrize("ratio", [nm.transitivity, nm.reciprocity, nm.directed_transitivity, nm.balance])
def test_a_ratio_has_the_defaults_of_estimate(ratio):
    of_estimate = inspect.signature(nm.estimate).parameters
    for name, parameter in inspect.signature(ratio).parameters.items():
        assert parameter.default == of_estimate[name].default


def test_fit_needs_a_refit_at_each_end_of_an_interval():
    with pytest.raises(ValueError, match="39"):
        nm.fit(GRAPHS[0], "two-blocks", n_resamples=38)


def test_the_room_for_nodes_counts_the_observed_network_too(monkeypatch):
    network = nm.as_network(GRAPHS[0])
    monkeypatch.setattr(nodes, "usable_bytes", lambda: 2 * 8 * 12 * 3 * 100)
    nodes.check_room(network, 3, 99)
    with pytest.raises(ValueError, match="smaller n_resamples"):
        nodes.check_room(network, 3, 100)


def test_ties_at_nodes_are_broken_by_a_z_that_allows_for_the_least_step():
    counts = np.array([[9.0, 0], [0, 0], [16, 0], [1, 4]])
    roots = np.sqrt(counts)
    expected = (roots - roots.mean(axis=0)) / np.hypot(roots.std(axis=0), np.array([1, 2]) / 2)
    assert nodes._tie_breakers(counts) == pytest.approx(expected)


@pytest.mark.parametrize("code", [-9999, -999, -99, -9, 9, 99, 777, 888, 998, 999, 9999])
def test_each_usual_code_in_a_covariate_is_warned_of(code):
    result = nm.regress(GRAPHS, {"score": [1, 2, 3, 4, 2, 3, 1, code]}, "score", **QUICKLY)
    assert any(f"{code} lies far" in warning for warning in result["triangle"].warnings)


@pytest.mark.parametrize("first, is_warned", [(-1, True), (-7, True), (19, False)])
def test_a_negative_age_is_warned_of(first, is_warned):
    result = nm.regress(GRAPHS, {"age": [first, 20, 70, 45, 33, 61, 28, 50]}, "age", **QUICKLY)
    assert any("lies far" in warning for warning in result["triangle"].warnings) == is_warned


def test_two_spellings_of_a_level_are_called_levels():
    result = nm.regress(GRAPHS, {"group": ["wt", "wt", "WT", "WT", "ko", "ko", "ko", "ko"]}, "group", **QUICKLY)
    assert any("different levels" in warning for warning in result["triangle"].warnings)


@pytest.mark.parametrize("shuffled", [0, 1])
def test_one_series_out_of_order_is_enough_for_a_warning(shuffled):
    groups = [dict(enumerate(GRAPHS[:4])), dict(enumerate(GRAPHS[4:]))]
    groups[shuffled] = pd.Series(groups[shuffled], dtype=object).iloc[::-1]
    result = nm.compare_groups(*groups, paired=True, **QUICKLY)
    assert any("matched by position" in warning for warning in result["triangle"].warnings)


def test_a_network_that_is_skipped_needs_no_valid_row():
    data = {"age": [*range(7), np.nan]}
    result = nm.regress([*GRAPHS[:7], nx.empty_graph(12)], data, "age", on_error="skip", **QUICKLY)
    assert len(result.reports) == 7


def test_a_refusal_of_all_pairs_gives_the_time_on_all_cores():
    with pytest.raises(ValueError, match=f"take {duration(2 * HOPELESS)} on 4 cores"):
        netemd._check_time(8 * HOPELESS, Runner(4))


def test_many_typed_networks_keep_their_weights_in_a_count_of_orbits():
    matrix = nx.to_numpy_array(nx.karate_club_graph())
    typed = nm.as_network(matrix, weighted=True, node_types=["a", "b"] * 17)
    expected = nm.count_orbits(nm.as_network(matrix, weighted=True), 3)
    with pytest.warns(UserWarning, match="no signs or types"):
        found = nm.count_orbits_many([typed, typed], 3)
    assert found.loc[1].to_numpy() == pytest.approx(expected.to_numpy())


def test_a_paired_bootstrap_is_the_same_from_either_side():
    first, second = nx.gnp_random_graph(30, 0.2, seed=0), nx.gnp_random_graph(30, 0.6, seed=1)
    options = {"paired": True, "method": "bootstrap", "n_resamples": 99, "rng": 0, "induced": True}
    low, high = nm.compare(first, second, "vshape", **options).confidence_interval()
    assert nm.compare(second, first, "vshape", **options).confidence_interval() == pytest.approx((-high, -low))
