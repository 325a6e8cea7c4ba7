"""The values that networks bring to a test between groups, and each doubt about them on both sides of its bound.

The measurements are made by hand, so that every number is known.
"""

from types import SimpleNamespace

import numpy as np
import pytest

from netmoments import diagnostics
from netmoments.contrasts.confounds import Contrast
from netmoments.contrasts.units import Units
from netmoments.measure.measurement import Measurement
from netmoments.motifs import Motif, Scale
from netmoments.network import DIRECTED, UNDIRECTED, Outline

TRIANGLE = Motif("triangle")
INDUCED = Motif("vshape", induced=True)
# Its value shows the density that it was asked at, and whether it was corrected.
THINNABLE = SimpleNamespace(estimate=lambda density: 10 * density, without_bias=lambda density: 20 * density)


def measured(
    n_nodes=101, n_edges=1010, *, estimate=6.0, unbiased=None, error=0.1, target=TRIANGLE, thinned=False, **of_outline
):
    """One normalised motif, called "motif". By default the network's density is 0.2."""
    outline = Outline(UNDIRECTED, (n_nodes,), n_edges, (), (), n_edges, False, False)._replace(**of_outline)
    moment = SimpleNamespace(target=target, scale=Scale.NORMALIZED, estimate=estimate, standard_error=error)
    thinnable = {"motif": THINNABLE} if thinned else None
    without_bias = None if unbiased is None else {"motif": unbiased}
    return Measurement(outline, {"motif": moment}, thinnable, without_bias)


def units_of(*measurements):
    return Units(measurements, ["motif"])


def doubts(first, second, error=1.0):
    places = np.arange(len(first) + len(second))
    groups = places[: len(first)], places[len(first) :]
    [warnings] = units_of(*first, *second).doubts(groups, [Contrast(6.0, 6.0, error)])
    return warnings


def kinds(first, second, error=1.0):
    return [warning.kind for warning in doubts(first, second, error)]


@pytest.mark.parametrize(
    ("n_nodes", "n_edges", "fixed_density", "is_corrected"),
    [
        (101, 1010, False, False),
        (102, 1010, False, True),
        (101, 1011, False, True),
        (101, 1011, True, False),
        (102, 1010, True, True),
    ],
)
def test_bias_is_corrected_only_if_the_sizes_differ(n_nodes, n_edges, fixed_density, is_corrected):
    first = measured(estimate=6, unbiased=5, fixed_density=fixed_density)
    second = measured(n_nodes, n_edges, estimate=8, unbiased=7, fixed_density=fixed_density)
    units = units_of(first, second)
    assert units.values.tolist() == ([[5], [7]] if is_corrected else [[6], [8]])
    assert units.were_corrected == is_corrected


def test_a_value_without_a_bias_is_left_alone():
    units = units_of(measured(estimate=0.0), measured(50, estimate=0.0))
    assert units.values.tolist() == [[0], [0]]
    assert not units.were_corrected


def test_a_thinned_motif_is_read_at_the_lowest_density():
    dense = measured(thinned=True)
    sparse = measured(n_edges=505, thinned=True)
    assert units_of(dense, dense).values[:, 0] == pytest.approx([10 * 0.2, 10 * 0.2])
    assert units_of(dense, sparse).values[:, 0] == pytest.approx([20 * 0.1, 20 * 0.1])


def test_networks_of_two_kinds_are_refused():
    with pytest.raises(ValueError, match="the networks are directed and undirected;"):
        units_of(measured(), measured(kind=DIRECTED))


@pytest.mark.parametrize(("change", "counts"), [(0.9e-6, False), (1.1e-6, True)])
def test_a_correction_within_the_rounding_of_the_greatest_value_is_none(change, counts):
    great = measured(estimate=-1e6)
    small = measured(n_edges=1011, estimate=1.0, unbiased=1.0 - change)
    assert units_of(great, small).were_corrected == counts
    assert kinds([great], [small], error=1e-9) == ([diagnostics.ROUGHLY_UNBIASED] if counts else [])


def test_a_difference_in_bias_over_a_quarter_of_an_error_is_warned_of():
    first = [measured(unbiased=5.9), measured(unbiased=5.7)]
    second = [measured(n_edges=1011, unbiased=5.0), measured(unbiased=5.6)]
    # The mean corrections are 0.2 and 0.7.
    assert doubts(first, second, error=2.01) == []
    for groups in [(first, second), (second, first)]:
        [warning] = doubts(*groups, error=1.99)
        assert warning.fields["least"] == pytest.approx(0.5 + 2 * 1.99)
        assert warning.endswith("an estimated difference of less than 4.5.")


def test_a_bias_that_both_groups_share_is_harmless():
    assert doubts([measured(unbiased=5.0)], [measured(n_edges=1011, unbiased=5.0)], error=0.01) == []


def test_an_error_of_zero_says_only_that_nothing_varies():
    assert kinds([measured()], [measured()], error=0.0) == [diagnostics.NETWORKS_ALIKE]


@pytest.mark.parametrize(
    ("n_nodes", "n_edges", "is_warned"),
    [(101, 1210, False), (101, 1214, True), (121, 1452, False), (122, 1476, True)],
)
def test_rough_networks_matter_if_the_groups_differ_by_a_fifth_in_density_or_size(n_nodes, n_edges, is_warned):
    rough = [measured(error=5.0)]
    sharp = [measured(n_nodes, n_edges)]
    expected = [diagnostics.SKEWED_GROUPS] if is_warned else []
    assert kinds(rough, sharp) == expected
    assert kinds(sharp, rough) == expected


@pytest.mark.parametrize("estimate", [6.0, -6.0])
@pytest.mark.parametrize(
    ("errors", "is_warned"),
    [([2.01], True), ([2.0], False), ([3, 1], True), ([3, 1, 1], False), ([3, 3, 1, 1, 1], False)],
)
def test_a_group_is_rough_if_half_of_it_has_errors_over_a_third_of_the_value(estimate, errors, is_warned):
    group = [measured(estimate=estimate, error=error) for error in errors]
    assert kinds([measured(n_edges=2020)], group) == ([diagnostics.SKEWED_GROUPS] if is_warned else [])


@pytest.mark.parametrize("thinned", [False, True])
def test_an_induced_motif_is_doubted_unless_it_was_thinned(thinned):
    dense = measured(target=INDUCED, thinned=thinned)
    sparse = measured(n_edges=505, target=INDUCED, thinned=thinned)
    assert kinds([dense], [sparse]) == ([] if thinned else [diagnostics.NOT_THINNED])


@pytest.mark.parametrize(("type_sizes", "expected"), [((50, 51), []), ((90, 11), [diagnostics.MIX_OF_TYPES])])
def test_groups_with_other_shares_of_the_types_are_doubted(type_sizes, expected):
    typed = Motif("triangle (a, a, b)")
    first = measured(target=typed, types=("a", "b"), type_sizes=(50, 51))
    second = measured(target=typed, types=("a", "b"), type_sizes=type_sizes)
    assert kinds([first], [second]) == expected


def test_the_correction_is_remarked_on_if_any_cut_has_one():
    alike = units_of(measured(), measured())
    corrected = units_of(measured(unbiased=5.0), measured(50))
    [on_the_scale] = alike.remarks([alike])
    for remarks in [corrected.remarks([]), corrected.remarks([alike]), alike.remarks([corrected])]:
        assert remarks[0] == on_the_scale
        assert "corrected for their bias" in remarks[1]


def test_the_common_density_is_named_unless_each_cut_has_its_own():
    units = units_of(measured(thinned=True), measured(n_edges=505, thinned=True))
    assert "lowest edge density, 0.1, as if the edges" in units.remarks([])[1]
    assert "lowest edge density, that of each cut, as if" in units.remarks([units])[1]
