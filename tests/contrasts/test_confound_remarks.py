"""What a comparison says of its scale, which remedy it offers, and its shifts in each kind of network."""

import math

import numpy as np
import pytest

from netmoments import diagnostics
from netmoments.contrasts import confounds as rules
from netmoments.contrasts.confounds import Contrast, Extent, confounds, confounds_of_types, extent_of, remarks_on_scale
from netmoments.motifs import TRANSITIVITY, Motif, Request, Scale
from netmoments.motifs.values import values_of
from netmoments.network import DIRECTED, UNDIRECTED, Outline
from netmoments.readers import network_of

TRIANGLE = Motif("triangle")
EMPTY = Outline(UNDIRECTED, (10,), 0, (), (), 0, False, False)


def extent(n_nodes, density, reciprocity=0.0):
    return Extent(n_nodes, n_nodes, density * (n_nodes - 1) / 2, density, reciprocity, False)


@pytest.mark.parametrize(
    ("scale", "words"),
    [
        (Scale.DENSITY, "not normalised"),
        (Scale.NORMALIZED, "by the edge density"),
        (Scale.PER_NODE, "counted per node"),
    ],
)
def test_the_scale_is_explained_only_if_a_motif_is_on_it(scale, words):
    [on_the_scale] = remarks_on_scale([TRIANGLE], scale, UNDIRECTED, None)
    assert words in on_the_scale
    on_the_ratio = "Transitivity is not normalised, and is lower in a sparser network."
    assert remarks_on_scale([TRANSITIVITY], scale, UNDIRECTED, None) == [on_the_ratio]
    assert remarks_on_scale([TRANSITIVITY, TRIANGLE], scale, UNDIRECTED, None) == [on_the_scale, on_the_ratio]


@pytest.mark.parametrize("scale", list(Scale))
def test_rho_is_called_a_mean_weight_only_for_normalised_weighted_motifs(scale):
    network = network_of(np.array([[0, 2, 3], [2, 0, 5], [3, 5, 0]]), needs={"weighted": True})
    [weighted] = Request("triangle").targets(UNDIRECTED, values_of(network), with_ratio=False)
    remarks = remarks_on_scale([TRIANGLE, weighted], scale, UNDIRECTED, None)
    assert ["mean weight" in remark for remark in remarks] == ([False, True] if scale is Scale.NORMALIZED else [False])


@pytest.mark.parametrize(("kind", "links"), [(UNDIRECTED, "edges"), (DIRECTED, "arcs")])
def test_the_common_density_is_given_to_three_digits(kind, links):
    _, remark = remarks_on_scale([TRIANGLE], Scale.NORMALIZED, kind, 1 / 7)
    assert f"density, 0.143, as if the {links} of" in remark


@pytest.mark.parametrize(
    ("name", "remedy"), [("vshape", "use compare"), ("vshape (a, a, b)", "not done with weights, signs or types")]
)
def test_a_motif_that_was_not_thinned_gets_the_remedy_that_suits_it(name, remedy):
    extents = extent(100, 0.2), extent(100, 0.1)
    [warning] = confounds(Motif(name, induced=True), Scale.NORMALIZED, extents, Contrast(1, 1, 0.01), thinned=False)
    assert remedy in warning


def test_the_shift_by_chance_of_an_induced_path_has_one_absent_pair():
    extents = extent(11, 0.4), extent(21, 0.2)
    in_small = math.comb(11, 3) * 3 * 0.4**2 * 0.6 / 11
    in_large = math.comb(21, 3) * 3 * 0.2**2 * 0.8 / 21
    assert rules._shift_by_chance(Motif("vshape", induced=True), extents) == pytest.approx(in_small - in_large)


def test_the_shift_by_chance_of_a_butterfly_takes_two_nodes_of_each_side():
    extents = Extent(10, 4, 1.2, 12 / 24, 0, False), Extent(20, 8, 1.2, 24 / 96, 0, False)
    in_small = math.comb(4, 2) * math.comb(6, 2) * 0.5**4 / 10
    in_large = math.comb(8, 2) * math.comb(12, 2) * 0.25**4 / 20
    assert rules._shift_by_chance(Motif("butterfly"), extents) == pytest.approx(in_small - in_large)


@pytest.mark.parametrize(
    ("large_density", "difference", "is_warned"), [(0.2, 1.0, True), (0.2, -1.0, False), (0.4, 1.0, False)]
)
def test_chance_is_named_if_degrees_are_kept_and_the_smaller_network_has_more(large_density, difference, is_warned):
    extents = extent(11, 0.4), extent(21, large_density)
    warnings = confounds(TRIANGLE, Scale.PER_NODE, extents, Contrast(3 + difference, 3, 0.1), thinned=False)
    assert diagnostics.has_kind(warnings, diagnostics.BY_CHANCE) == is_warned


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("name", "induced"), [("mutual", False), ("chain", True)])
def test_common_mutual_pairs_in_either_network_concern_motifs_that_have_or_forbid_one(order, name, induced):
    extents = (extent(100, 0.2, 0.3), extent(100, 0.1, 0.3))[::order]
    warnings = confounds(Motif(name, induced=induced), Scale.NORMALIZED, extents, Contrast(1, 1, 0.01), thinned=True)
    assert warnings == [diagnostics.MUTUAL_PAIRS()]


def test_a_warning_is_given_if_any_of_many_pairs_calls_for_it():
    extents = extent(np.array([100, 100]), 0.1), extent(np.array([100, 200]), np.array([0.1, 0.05]))
    for errors, expected in [([100, 0.01], [diagnostics.GROWTH()]), ([0.01, 100], [])]:
        assert confounds(TRIANGLE, Scale.DENSITY, extents, Contrast(1, 1, np.array(errors)), thinned=False) == expected


def test_a_network_without_edges_has_no_reciprocity():
    assert extent_of(EMPTY) == (10, 10, 0, 0, 0, False)


def test_types_are_matched_by_name_and_those_without_nodes_are_ignored():
    motif = Motif("triangle (a, a, b)")
    first = EMPTY._replace(types=("a", "b", "c"), type_sizes=(90, 10, 0))
    same = EMPTY._replace(types=("b", "a"), type_sizes=(10, 90))
    opposite = EMPTY._replace(types=("b", "a"), type_sizes=(90, 10))
    assert confounds_of_types(motif, Scale.NORMALIZED, [[first], [same]]) == []
    assert confounds_of_types(motif, Scale.NORMALIZED, [[first], [opposite]]) == [diagnostics.MIX_OF_TYPES()]
    assert confounds_of_types(TRANSITIVITY, Scale.NORMALIZED, [[first], [opposite]]) == []
