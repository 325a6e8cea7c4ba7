"""How `regress` joins networks to the rows of its table, checked on edge densities that are known exactly."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm
from netmoments.readers.tables.subject_tables import Subjects

EDGES = np.array([20, 24, 31, 22, 27, 36, 30, 41])
DENSITIES = EDGES / 66
GRAPHS = [nx.gnm_random_graph(12, n_edges, seed=0) for n_edges in EDGES.tolist()]
AGES = np.array([20, 31, 45, 28, 52, 60, 39, 71])
OPTIONS = {"motifs": "edge", "normalize": False, "n_resamples": 19, "rng": 0, "workers": 1}


def printed(result):
    return " ".join(repr(result).split())


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_named_networks_find_their_rows_in_any_order(kind):
    graphs = kind(dict(zip("abcdefgh", GRAPHS, strict=True)))
    table = pd.DataFrame({"age": AGES}, list("abcdefgh")).iloc[::-1]
    result = nm.regress(graphs, table, "age", **OPTIONS)
    assert result["edge"].estimate == pytest.approx(np.polyfit(AGES, DENSITIES, 1)[0])
    assert "share a row" not in printed(result)


def test_keys_that_count_from_zero_are_names_and_not_places():
    table = pd.DataFrame({"age": AGES}).iloc[::-1]
    result = nm.regress(dict(enumerate(GRAPHS)), table, "age", **OPTIONS)
    assert result["edge"].estimate == pytest.approx(np.polyfit(AGES, DENSITIES, 1)[0])


def test_networks_that_share_a_row_are_averaged_as_one_subject():
    names = ["sub-1_ses-1", "sub-1_ses-2", *(f"sub-{subject}_ses-1" for subject in range(2, 8))]
    table = pd.DataFrame({"id": [f"sub-{subject}" for subject in range(1, 8)], "age": AGES[1:]})
    result = nm.regress(dict(zip(names, GRAPHS, strict=True)), table, "age", **OPTIONS)
    means = [DENSITIES[:2].mean(), *DENSITIES[2:]]
    assert result["edge"].estimate == pytest.approx(np.polyfit(AGES[1:], means, 1)[0])
    assert "Networks that share a row of data are taken as scans of one subject." in printed(result)


@pytest.mark.parametrize("covariates", ["dose", ["dose"]])
def test_one_covariate_may_be_given_by_its_name_alone(covariates):
    doses = np.array([0.5, 2, 1, 4, 3, 0, 2.5, 1])
    result = nm.regress(GRAPHS, {"age": AGES, "dose": doses}, "age", covariates=covariates, **OPTIONS)
    coefficients = np.linalg.lstsq(np.column_stack([AGES, doses, np.ones(8)]), DENSITIES, rcond=None)[0]
    assert result["edge"].estimate == pytest.approx(coefficients[0])


def test_a_readers_notes_become_sentences_and_its_warnings_are_kept():
    table = Subjects(pd.DataFrame({"age": AGES}), ["one row of BIDS left out"], ["The header is doubtful."])
    result = nm.regress(GRAPHS, table, "age", **OPTIONS)
    assert "One row of BIDS left out." in printed(result)
    assert "The header is doubtful." in result["edge"].warnings


def test_a_bad_table_is_refused_before_any_network_is_counted(monkeypatch):
    monkeypatch.setattr("netmoments.analyses.studies.counting.measure_many", lambda *_, **__: pytest.fail("counted"))
    with pytest.raises(ValueError, match="'age' is the same for every network, so it has no effect to test"):
        nm.regress(GRAPHS, {"age": [30] * 8}, "age", **OPTIONS)


def counted(graphs):
    return nm.analyze_many(graphs, "edge", normalize=False, workers=1)


def test_a_series_keeps_its_names_when_it_is_counted_first():
    series = pd.Series(GRAPHS, list("abcdefgh"), dtype=object)
    table = pd.DataFrame({"id": list("abcdefgh"), "age": AGES}).sort_values("age", ignore_index=True)
    reports = counted(series)
    assert list(reports) == list(range(8))
    result = nm.regress(reports, table, "age", **OPTIONS)
    assert result["edge"].estimate == pytest.approx(np.polyfit(AGES, DENSITIES, 1)[0])
    assert "by position" not in printed(result)


@pytest.mark.parametrize("index", [range(108, 100, -1), "aabbccdd"])
@pytest.mark.parametrize("prepare", [counted, lambda series: series])
def test_a_series_whose_index_cannot_name_it_goes_by_position_with_a_warning(index, prepare):
    series = pd.Series(GRAPHS, list(index), dtype=object)
    result = nm.regress(prepare(series), pd.DataFrame({"age": AGES}), "age", **OPTIONS)
    assert result["edge"].estimate == pytest.approx(np.polyfit(AGES, DENSITIES, 1)[0])
    assert "matched by position" in printed(result)


@pytest.mark.parametrize("index", ["abcdefgh", range(1, 9)])
def test_two_series_are_paired_by_index_when_they_are_counted_first(index):
    before = pd.Series(GRAPHS, list(index), dtype=object)
    later = [nx.gnm_random_graph(12, n_edges + 2 + n_edges % 3, seed=0) for n_edges in EDGES.tolist()]
    after = pd.Series(later, list(index), dtype=object)
    truth = nm.compare_groups(GRAPHS, later, paired=True, **OPTIONS | {"n_resamples": 199})["edge"]
    found = nm.compare_groups(counted(before), counted(after[::-1]), paired=True, **OPTIONS | {"n_resamples": 199})
    assert found["edge"].standard_error == pytest.approx(truth.standard_error)
    assert "by position" not in printed(found)


@pytest.mark.parametrize("step", [1, -1])
def test_files_beside_a_dict_of_their_numbers_in_another_order_are_warned_of(step, tmp_path):
    for number, graph in enumerate(GRAPHS, 101):
        np.save(tmp_path / f"{number}.npy", nx.to_numpy_array(graph))
    later = dict(list(enumerate([*GRAPHS[1:], GRAPHS[0]], 101))[::step])
    result = nm.compare_groups(sorted(tmp_path.iterdir()), later, paired=True, **OPTIONS)
    assert ("other partners" in printed(result)) == (step == -1)
