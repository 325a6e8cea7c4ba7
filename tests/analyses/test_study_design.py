"""From a table of subjects to a linear model: its rows, contrasts, remarks and refusals."""

import numpy as np
import pandas as pd
import pytest

from netmoments.analyses.studies.design import ModelFormula, design_of, refuse_identifiers


def designed(covariates=(), subjects=None, **columns):
    frame = pd.DataFrame(columns)
    names = [f"n{row}" for row in range(len(frame))]
    return design_of(frame, names, ModelFormula("x", covariates, subjects))


@pytest.mark.parametrize(("n_values", "may_be_codes"), [(2, False), (3, True), (6, True), (7, False)])
def test_three_to_six_whole_numbers_may_be_codes(n_values, may_be_codes):
    assert len(designed(x=np.arange(14) % n_values).remarks) == may_be_codes


def test_odd_numbers_may_be_codes_but_not_beside_a_fraction():
    assert designed(x=[1.0, 3.0, 5.0] * 2).remarks
    assert not designed(x=[1.0, 3.0, 5.5] * 2).remarks


def test_a_factor_whose_levels_look_like_numbers_is_named():
    assert "factor of 3 levels, such as '20+'" in designed(x=["10", "12", "20+"] * 2).remarks[0]
    assert not designed(x=["a", "b", "c"] * 2).remarks


def test_up_to_six_numbers_as_text_are_levels():
    assert len(designed(x=list("123456") * 2).design.contrasts) == 15
    with pytest.raises(ValueError, match="'x' holds numbers as text; make"):
        designed(x=list("1234567") * 2)
    assert len(designed(x=pd.Categorical(list("1234567") * 2)).design.contrasts) == 21


def test_text_is_taken_for_numbers_only_if_over_half_of_it_is():
    assert len(designed(x=list("1234abcd") * 2).design.contrasts) == 28
    with pytest.raises(ValueError, match="numbers as text, beside 'a';"):
        designed(x=list("12345abcd") * 2)


def test_contrasts_follow_the_order_of_the_categories_in_use():
    levels = pd.Categorical(["high", "low", "mid"] * 2, categories=["low", "unused", "mid", "high"])
    assert designed(x=levels).design.contrasts == ["mid - low", "high - low", "high - mid"]
    assert designed(x=range(8)).design.contrasts == ["per unit of x"]


@pytest.mark.parametrize("values", [[1, 2, np.inf, np.nan], ["a", "b", " ", None], ["a", "b", None, ""]])
def test_the_first_network_without_a_value_is_named(values):
    with pytest.raises(ValueError, match="'x' is missing for network 'n2'"):
        designed(x=values)


def test_a_level_of_one_network_is_named():
    with pytest.raises(ValueError, match="how the level 'b' of 'x' varies"):
        designed(x=list("aabcc"))


def test_a_slope_through_two_networks_is_refused():
    with pytest.raises(ValueError, match="how the effect of 'x' varies"):
        designed(x=[1, 2])


def test_an_effect_within_subjects_says_where_it_varies_and_what_is_absorbed():
    table = designed(
        covariates=["age", "dose"],
        subjects="who",
        who=list("abcde") * 2,
        x=[0, 0, 0, 0, 1, 1, 1, 1, 1, 1],
        age=[20, 30, 40, 50, 65] * 2,
        dose=[0, 0, 0, 0, 0, 0.5, 2, 3, 1, 4],
    )
    assert table.order.tolist() == [0, 5, 1, 6, 2, 7, 3, 8, 4, 9]
    assert table.design.model.subject_starts.tolist() == [0, 2, 4, 6, 8]
    assert table.design.model.others.shape == (10, 1)
    assert table.remarks[-1] == (
        "'x' varies within 4 of the 5 subjects, and only those show its effect, each against itself. "
        "That adjusts for 'age' too."
    )


def test_an_effect_between_subjects_takes_the_mean_of_each():
    table = designed(["dose"], "who", who=list("aaabccde"), x=list("pppqppqq"), dose=[1, 2, 6, 4, 0, 2, 5, 7])
    assert table.design.to_rows(np.arange(8.0)).tolist() == [1, 3, 4.5, 6, 7]
    assert table.design.model.effect.tolist() == [0, 1, 0, 1, 1]
    assert table.design.model.others.tolist() == [[1, -1], [1, 0], [1, -3], [1, 1], [1, 3]]
    assert table.remarks == ["'x' is the same within each subject, so the means of the 5 subjects are compared."]


def test_a_factor_as_a_covariate_has_a_centred_column_for_each_level_but_the_first():
    others = designed(["site"], x=np.arange(8) ** 2, site=list("aabc") * 2).design.model.others
    assert others[:4].tolist() == [[1, -0.25, -0.25], [1, -0.25, -0.25], [1, 0.75, -0.25], [1, -0.25, 0.75]]


def test_collinearity_names_only_the_columns_that_take_part():
    a, b, c = np.random.default_rng(0).normal(size=(3, 12))
    with pytest.raises(ValueError, match="'x' is collinear with 'a' and 'c', so"):
        designed(["a", "b", "c"], x=a - 0.01 * c + 5, a=a, b=b, c=c)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_collinearity_is_judged_alike_in_any_unit(unit):
    a, b = np.random.default_rng(0).normal(size=(2, 12))
    assert designed(["a"], x=unit * (a + 1e-6 * b), a=a).design.contrasts == ["per unit of x"]
    with pytest.raises(ValueError, match="'x' is collinear with 'a', so"):
        designed(["a"], x=unit * (a + 1e-10 * b), a=a)


def test_a_large_offset_does_not_make_a_column_constant():
    assert designed(x=1e10 + np.arange(12)).design.contrasts == ["per unit of x"]


def test_levels_that_no_subject_links_are_refused():
    with pytest.raises(ValueError, match="no subject links some levels of 'x'"):
        designed(subjects="who", who=np.repeat(range(6), 2), x=list("ab" * 3 + "cd" * 3))


def test_a_level_that_never_changes_within_a_subject_is_refused():
    with pytest.raises(ValueError, match="'x' is the same within every subject, for one of its levels"):
        designed(subjects="who", who=np.repeat(range(5), 2), x=list("ab" * 3 + "cc" * 2))


def test_three_different_words_are_ids_but_two_are_not():
    refuse_identifiers(pd.DataFrame({"x": list("ab")}), ModelFormula("x"))
    refuse_identifiers(pd.DataFrame({"x": [1, 2, 3]}), ModelFormula("x"))
    with pytest.raises(ValueError, match="'x' is different for each of the 3 networks"):
        refuse_identifiers(pd.DataFrame({"x": list("abc")}), ModelFormula("x"))


def test_only_the_effect_is_held_to_fifty_levels():
    def sites(n_levels):
        return pd.DataFrame({"site": [f"s{level}" for level in range(n_levels)] * 2, "age": 1})

    refuse_identifiers(sites(50), ModelFormula("site"))
    refuse_identifiers(sites(51), ModelFormula("age", ["site"]))
    with pytest.raises(ValueError, match="'site' has 51 levels, and at most 50 "):
        refuse_identifiers(sites(51), ModelFormula("site"))
