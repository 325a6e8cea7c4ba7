"""Intervals for a whole network, from a simple random sample of its nodes."""

import json

import networkx as nx
import numpy as np
import pytest

import graphons
import netmoments as nm
from netmoments.cli import main
from netmoments.inference.population import ScaledLaw
from netmoments.ustat.laws import Hall

WHOLE = graphons.named("block-model").sample(200, rho=0.5, rng=0).toarray()
TWO_MODE = graphons.BlockModel([[0.5, 0.1], [0.2, 0.1]], two_mode=True).sample((80, 150), rng=0).toarray()


def sample_of(matrix, shares, rng, **reading):
    rows, columns = (
        rng.permutation(size)[: round(share * size)] for size, share in zip(matrix.shape, shares, strict=True)
    )
    return nm.as_network(matrix[np.ix_(rows, columns if reading else rows)], **reading)


@pytest.mark.parametrize(
    ("matrix", "shares", "motif", "options"),
    [
        (WHOLE, (0.7, 0.7), "triangle", {}),
        (WHOLE, (0.4, 0.4), "triangle", {"normalize": "per-node"}),
        (WHOLE, (0.8, 0.8), "transitivity", {}),
        (TWO_MODE, (1, 0.5), "row_wedge", {}),
    ],
)
def test_the_interval_holds_the_whole_networks_value(matrix, shares, motif, options):
    reading, rng = {"two_mode": True} if matrix is TWO_MODE else {}, np.random.default_rng(0)
    truth, size = (
        nm.estimate(nm.as_network(matrix, **reading), motif, **options),
        matrix.shape if reading else len(matrix),
    )
    found = [
        nm.estimate(sample_of(matrix, shares, rng, **reading), motif, population_size=size, **options)
        for _ in range(200)
    ]
    holds = [low <= truth.estimate <= high for low, high in (result.confidence_interval() for result in found)]
    assert 0.91 <= np.mean(holds) <= 0.995
    assert np.mean([result.standard_error for result in found]) == pytest.approx(
        np.std([result.estimate for result in found]), rel=0.2
    )
    if motif != "transitivity":
        assert holds == [
            low <= truth.count <= high for low, high in (result.population_count_interval() for result in found)
        ]


def test_a_census_has_no_error():
    report = nm.analyze(
        WHOLE, ["vshape", "six_clique", "transitivity"], normalize=True, population_size=200, design="complete"
    )
    for name, interval in report.confidence_intervals(simultaneous=True).items():
        assert (
            interval == report[name].confidence_interval() == (report[name].estimate,) * 2 and not report[name].warnings
        )
    assert report["vshape"].population_count_interval() == (report["vshape"].count,) * 2


def test_no_interval_goes_below_the_copies_that_were_seen():
    rare = nm.estimate(nx.disjoint_union(nx.complete_graph(3), nx.path_graph(57)), "triangle", population_size=62)
    assert rare.population_count_interval(0.9999).low == 1 < rare.population_count
    assert rare.confidence_interval(0.9999).low == pytest.approx(1 / (62 * 61 * 60 / 6))
    none = nm.estimate(nx.path_graph(60), "triangle", population_size=120).population_count_interval()
    assert none.low == 0 and (1 - 1 / 8) ** none.high <= 0.03


def test_a_vast_population_is_an_endless_one():
    assert nm.estimate(WHOLE, "triangle", population_size=10**9).confidence_interval() == pytest.approx(
        nm.estimate(WHOLE, "triangle").confidence_interval()
    )


def test_sampled_tuples_leave_their_error_in_a_census():
    found = nm.estimate(WHOLE, "triangle", population_size=200, n_tuples=20_000, rng=0)
    assert np.ptp(found.population_count_interval()) == pytest.approx(3.92 * found.sampling_error, rel=0.15)


def test_a_list_of_edges_that_lacks_its_isolated_nodes_is_warned_of():
    edges = list(nx.gnp_random_graph(300, 0.004, seed=0).edges)
    for graph, is_warned in ((edges, True), (nm.as_network(edges, n_nodes=300), False)):
        assert any("n_nodes=" in text for text in nm.estimate(graph, "edge", population_size=900).warnings) == is_warned


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"population_size": 100}, "the sample alone has 200"),
        ({"population_size": (300, 300)}, "one number of nodes"),
        ({"population_size": 300, "method": "bootstrap"}, "leave out method"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ValueError, match=words):
        nm.estimate(WHOLE, "triangle", **options)


def test_the_command_says_what_the_sample_must_be(capsys):
    words = ["analyze", "--example", "karate", "--population-size", "50"]
    assert main(words) == 0 and "simple random sample" in " ".join(capsys.readouterr().out.split())
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["moments"][0]["population_count"] == pytest.approx(
        78 * 50 * 49 / 34 / 33
    )


def test_joint_intervals_are_joint_for_the_copies_too():
    row = nm.analyze(WHOLE[:100, :100], population_size=200).to_frame(simultaneous=True).iloc[0]
    assert (row.population_count_low, row.population_count_high) == pytest.approx((row.low * 19900, row.high * 19900))


def test_nodes_that_were_dropped_for_missing_ties_are_warned_of():
    answers = WHOLE.astype(float)
    answers[:3] = np.nan
    found = nm.estimate(nm.as_network(answers, missing="drop"), "triangle", population_size=200)
    assert any("no random sample" in text for text in found.warnings)


def test_a_scaled_law_scales_its_estimate_error_and_limits():
    law = ScaledLaw.of(Hall(2.0, 0.5, 0.0, 0.0), 10)
    assert (law.estimate, law.standard_error, law.limit(2.0)) == pytest.approx((20, 5, 30))


def test_a_known_whole_gains_nothing_where_sampled_tuples_met_no_copy():
    options = {"design": "random", "n_tuples": 200, "rng": 0}
    in_a_whole = nm.estimate(np.zeros((20, 20)), "triangle", population_size=40, **options)
    assert (
        in_a_whole.confidence_interval() == nm.estimate(np.zeros((20, 20)), "triangle", **options).confidence_interval()
    )
