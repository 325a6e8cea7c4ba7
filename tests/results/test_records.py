"""What results print and record."""

import networkx as nx
import numpy as np
import pytest

import netmoments as nm
from netmoments import ustat
from netmoments._text import pvalue_text
from netmoments.cli.output import cell
from netmoments.contrasts import all_pairs as pairs


def test_rounding_never_puts_a_pvalue_on_a_usual_level():
    pvalues = 0.05003, 0.04996, 0.05, 1 - 0.95, 0.0104, 0.0312, 1.0, float("nan")
    assert list(map(pvalue_text, pvalues)) == ["0.05003", "0.04996", "0.05", "0.05", "0.0104", "0.031", "1", "nan"]


def test_a_motif_reads_back_from_csv():
    for name in ("+++", "--- (a, a, b)"):
        assert nm.Motif(cell(name)) == nm.Motif(name)


def test_groups_and_effects_record_their_weighting():
    matrices = [(noise := np.random.default_rng(seed).random((12, 12))) + noise.T for seed in range(8)]
    options = {"motifs": "triangle", "weighted": True, "intensity": True, "n_resamples": 19, "workers": 1}
    (of_groups,) = nm.compare_groups(matrices[:4], matrices[4:], **options).to_dict()["differences"]
    (of_effect,) = nm.regress(matrices, {"age": range(8)}, "age", **options).to_dict()["effects"]
    assert of_groups["weighted"] is of_groups["intensity"] is of_effect["weighted"] is of_effect["intensity"] is True


def test_pairwise_keeps_to_the_workers_that_were_given(monkeypatch):
    reports = nm.analyze_many([nx.karate_club_graph()] * 3, threshold=[0.5, 1.5], workers=1)
    asked, runner = [], pairs.Runner
    monkeypatch.setattr(pairs, "Runner", lambda workers=None: asked.append(workers) or runner(workers))
    reports.at(0.5).pairwise()
    assert asked == [1]


def test_a_kernel_that_returns_an_array_is_refused_with_its_remedy():
    x, y = np.random.default_rng(0).normal(size=(2, 10, 2))
    with pytest.raises(TypeError, match="must return one number"):
        ustat.two_sample_test(x, y, kernel=lambda a, b: np.exp(-((a - b) ** 2)))


def test_a_name_that_is_an_integer_of_numpy_is_a_number_in_json():
    reports = nm.analyze_many({year: nx.karate_club_graph() for year in np.arange(2020, 2022)}, "edge")
    assert [(row["network"], type(row["network"])) for row in reports.to_dict()["moments"]] == [
        (2020, int),
        (2021, int),
    ]


def test_a_name_that_is_a_span_of_time_is_text_in_json():
    reports = nm.analyze_many({np.timedelta64(3, "D"): nx.karate_club_graph()}, "edge")
    assert reports.to_dict()["moments"][0]["network"] == "3 days"
