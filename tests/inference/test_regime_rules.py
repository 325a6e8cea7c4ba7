"""Both sides of each threshold of the regimes and the warnings."""

import numpy as np
import pytest

import netmoments as nm
from netmoments import diagnostics
from netmoments.inference import regime
from netmoments.inference.curvature.quadratic import Quadratic
from netmoments.inference.laws import HeavyCopies
from netmoments.inference.regime import Regime
from netmoments.inference.summary import RatioSummary, Summary
from netmoments.inference.variance import JackknifeComponents

COMPONENTS = JackknifeComponents(100, 12.0, 1.0, 2.0, 0.0, 0.02, 0.05)
USUAL = Summary(nm.Motif("triangle"), 100.0, 0.0, 1000, COMPONENTS, (100,), (3,), 0.5, 161_700)


def summary(**changes):
    of_components = {name: changes.pop(name) for name in COMPONENTS._fields if name in changes}
    return USUAL._replace(components=COMPONENTS._replace(**of_components), **changes)


def ratio_of(numerator, denominator=USUAL):
    return RatioSummary(numerator, denominator, COMPONENTS, None, 0.0)


def warnings_of(statistic, method="auto"):
    return regime.warnings_about(statistic, regime.classify(statistic), method, "the hub")


def curving(curvature):
    return Quadratic(1.0, np.ones(2), np.array([curvature, 0.0]))


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({}, "edgeworth"),
        ({"jackknife": 4.0}, "intermediate"),
        ({"jackknife": 2.0, "copies": 50}, "degenerate"),
        ({"jackknife": 2.0, "copies": 49}, "sparse"),
        ({"jackknife": 2.0, "is_uniform": True, "n_tuples": 4000}, "degenerate"),
        ({"jackknife": 2.0, "is_uniform": True, "n_tuples": 3999}, "sparse"),
        ({"jackknife": 2.0, "largest_share": 0.9}, "edgeworth"),
        ({"jackknife": 4.0, "largest_share": 0.6}, "intermediate"),
        ({"largest_share": 0.6}, "edgeworth"),
        ({"jackknife": 2.0, "ratio": ratio_of(USUAL)}, "intermediate"),
        ({"jackknife": 2.0, "ratio": ratio_of(summary(jackknife=2.0))}, "degenerate"),
        ({"ratio": ratio_of(USUAL)}, "edgeworth"),
    ],
)
def test_regimes(changes, name):
    assert regime.classify(summary(**changes)).name == name


def test_a_regime_has_its_ratio_and_the_papers_index():
    assert regime.classify(USUAL) == ("edgeworth", 10, 100**2 / 8)
    assert regime.classify(summary(jackknife=2.0, largest_share=0.75)).ratio == 3
    explanation = Regime("sparse", 0.25, 0.123).explain()
    assert "Nodes account for 20% of the variance." in explanation
    assert explanation.endswith("is 0.12.")


def test_a_difference_is_of_noise_only_if_both_parts_are():
    noisy = Regime("sparse", 0.0, 1.0), summary(jackknife=99.0, noise=49.0, noise_in_jackknife=98.0).components
    flat = Regime("degenerate", 0.0, 9.0), summary(jackknife=2.0).components
    assert regime.pooled([flat, noisy]) == ("sparse", 1 / 50, 1)
    assert regime.pooled([(regime.classify(USUAL), COMPONENTS), noisy]) == ("intermediate", 11 / 50, 1)
    assert regime.pooled([(regime.classify(USUAL), COMPONENTS), flat]) == ("edgeworth", 5, 1250)


def test_the_regime_of_a_paired_difference():
    flat = summary(jackknife=2.0)
    assert regime.of_pair(flat, flat, COMPONENTS) == ("edgeworth", 10, 1250)
    assert regime.of_pair(flat, flat, flat.components).name == "degenerate"
    assert regime.of_pair(USUAL, USUAL, flat.components).name == "intermediate"


@pytest.mark.parametrize(
    ("changes", "kinds"),
    [
        ({}, []),
        ({"copies": 0}, ["NO_COPIES"]),
        ({"jackknife": 0.0, "noise": 0.0, "noise_in_jackknife": 0.0}, ["NOTHING_VARIES"]),
        ({"copies": 49}, ["FEW_COPIES"]),
        ({"copies": 50}, []),
        ({"copies": 149, "estimate": 10.4}, ["FEW_COPIES"]),
        ({"copies": 149, "estimate": 10.5}, []),
        ({"copies": 150, "estimate": 10.4}, []),
        ({"heavy": HeavyCopies(100.0, 1.95)}, ["HEAVY_WEIGHTS"]),
        ({"heavy": HeavyCopies(100.0, 1.9)}, []),
        ({"jackknife": 0.099}, ["TOO_REGULAR"]),
        ({"jackknife": 0.1}, []),
        ({"jackknife": 0.099, "quadratic": curving(0.5)}, ["TOO_REGULAR"]),
        ({"jackknife": 0.099, "quadratic": curving(-0.51)}, []),
        ({"sides": (29,)}, ["FEW_NODES"]),
        ({"sides": (30,)}, []),
        ({"largest_share": 0.41, "n_nodes": 7, "skew": 0.9}, ["HUB"]),
        ({"largest_share": 0.41, "n_nodes": 6}, []),
        ({"largest_share": 0.4}, []),
        ({"skew": -0.31, "copies": 50}, ["HEAVY_TAIL"]),
        ({"skew": 0.31, "copies": 49}, ["FEW_COPIES"]),
        ({"skew": 0.3}, []),
        ({"skew": 0.5, "n_nodes": 16}, []),
        ({"skew": 0.5, "n_nodes": 17}, ["HEAVY_TAIL"]),
        ({"skew": 0.11, "n_nodes": 900, "motif": nm.Motif("vshape")}, ["HEAVY_TAIL"]),
        ({"skew": 0.1, "n_nodes": 900, "motif": nm.Motif("vshape")}, []),
        ({"ratio": ratio_of(USUAL, summary(skew=0.4))}, ["HEAVY_TAIL"]),
        ({"ratio": ratio_of(USUAL), "skew": 0.4}, []),
    ],
)
def test_warnings(changes, kinds):
    assert [warning.kind for warning in warnings_of(summary(**changes))] == [getattr(diagnostics, k) for k in kinds]


def test_warnings_fit_the_method_and_the_design():
    assert warnings_of(summary(skew=0.4), "normal") == [diagnostics.UNSEEN_HUBS()]
    assert warnings_of(USUAL, "sparse") == [diagnostics.UNSUITED_METHOD(method="sparse", regime="edgeworth")]
    assert warnings_of(USUAL, "edgeworth") == []
    assert "raise the budget" in warnings_of(summary(copies=3, is_sampled=True))[0]
    assert "raise the budget" not in warnings_of(summary(copies=3))[0]
    assert warnings_of(summary(sides=(90, 9))) == [diagnostics.FEW_NODES(nodes="9 nodes on one side")]
    assert warnings_of(summary(sides=(9,))) == [diagnostics.FEW_NODES(nodes="9 nodes")]
