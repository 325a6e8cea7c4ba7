"""`regress` against statsmodels and scipy, and lists of thresholds against loops over them."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.stats
import statsmodels.formula.api as smf
from null_tables.crossing import rates
from null_tables.regression import TABLES, weights

import netmoments as nm
from netmoments.cli import main

RNG = np.random.default_rng(0)
DATA = pd.DataFrame(
    {
        "strain": np.repeat(list("abc"), [4, 6, 8]),
        "sex": list("fm") * 9,
        "age": RNG.uniform(20, 60, 18),
        "who": np.arange(18) // 2,
    }
)
STACK = np.array(
    [weights(0.1 + 0.4 * (strain == "c") + age / 500, RNG) for strain, age in zip(DATA.strain, DATA.age, strict=True)]
)
OPTIONS = {"motifs": "triangle", "density": 0.3, "n_resamples": 499, "rng": 0, "workers": 1}
VALUES = DATA.assign(
    y=[nm.estimate(nm.as_network(own, density=0.3), "triangle", normalize=True).estimate for own in STACK]
)


def regress(effect, graphs=STACK, data=DATA, **options):
    return nm.regress(graphs, data, effect, **OPTIONS | options)


def test_a_slope_is_that_of_least_squares():
    found, direct = (
        regress("age", covariates=["strain", "sex"])["triangle"],
        smf.ols("y ~ age + strain + sex", VALUES).fit(cov_type="HC2"),
    )
    assert (found.estimate, found.standard_error) == pytest.approx((direct.params["age"], direct.bse["age"]))


def test_contrasts_are_those_of_least_squares():
    found, direct = (
        regress("strain", covariates="age")["triangle"],
        smf.ols("y ~ strain + age", VALUES).fit(cov_type="HC2"),
    )
    assert [part.contrast for part in found.parts] == ["b - a", "c - a", "c - b"]
    tests = direct.t_test([[0, 1, 0, 0], [0, 0, 1, 0], [0, -1, 1, 0]])
    assert [part.estimate for part in found.parts] == pytest.approx(tests.effect)
    assert [part.standard_error for part in found.parts] == pytest.approx(tests.sd)
    assert found.pvalue < 0.01 and found.contrast[0] == "c" and found.parts[0].pvalue > 0.05


def test_two_groups_get_welchs_error_and_every_permutation():
    found = regress("strain", STACK[:10], DATA[:10])["triangle"]
    welch = scipy.stats.ttest_ind(VALUES.y[4:10], VALUES.y[:4], equal_var=False)
    assert found.estimate / found.standard_error == pytest.approx(welch.statistic)
    groups = nm.compare_groups(STACK[4:10], STACK[:4], **OPTIONS)
    assert groups["triangle"].pvalue == found.pvalue and groups.to_dict()["n_resamples"] == 209


def test_an_effect_within_subjects_is_the_paired_test():
    table, (a, b) = (
        regress("sex", subjects="who", covariates="strain", n_resamples=511),
        (VALUES.y[::2], VALUES.y[1::2]),
    )
    t = table["triangle"].estimate / table["triangle"].standard_error
    assert t == pytest.approx(scipy.stats.ttest_rel(b, a).statistic)
    exact = scipy.stats.permutation_test([b.values - a.values], np.mean, permutation_type="samples", n_resamples=np.inf)
    assert table["triangle"].pvalue == pytest.approx(exact.pvalue) and "adjusts for 'strain' too" in " ".join(
        repr(table).split()
    )


def test_a_slope_within_subjects_has_a_term_for_each():
    found = regress("age", subjects="who", covariates="sex")["triangle"]
    assert found.estimate == pytest.approx(smf.ols("y ~ age + sex + C(who)", VALUES).fit().params["age"])


def test_repeats_of_a_subject_are_no_new_evidence():
    once, rows = regress("age")["triangle"], np.tile(np.arange(18), 3)
    thrice = regress("age", STACK[rows], DATA.assign(who=range(18)).iloc[rows].reset_index(drop=True), subjects="who")[
        "triangle"
    ]
    assert (thrice.estimate, thrice.standard_error) == pytest.approx((once.estimate, once.standard_error))


def test_true_nulls_are_seldom_rejected():
    assert rates(TABLES[0], TABLES[0].pinned[0] | {"thresholds": "one"}, 0, 60, 60).rejected <= 0.12


@pytest.mark.parametrize(
    "options",
    [
        {"density": [0.3, 0.1]},
        {"threshold": [-0.1, 0.8], "directed": True},
        {"density": np.array([0.2, 0.4]), "weighted": True},
        {"threshold": [0.5, 0.9], "two_mode": True},
    ],
)
def test_a_list_of_cuts_is_a_loop_over_them(options, tmp_path):
    matrices, (option, cuts) = list(RNG.random((2, 12, 12))), next(iter(options.items()))
    pd.DataFrame(matrices[1], list("abcdefghijkl"), list("abcdefghijkl")).to_csv(tmp_path / "m.csv")
    graphs = {"array": matrices[0], "file": tmp_path / "m.csv"}
    reports = nm.analyze_many(graphs, **options)
    for cut in cuts:
        assert reports.at(cut).to_frame().equals(nm.analyze_many(graphs, **options | {option: cut}).to_frame())
    assert set(reports.to_frame()[option]) == set(cuts) and len(reports.to_frame(wide=True)) == 2


def test_the_test_allows_for_the_thresholds():
    table = regress("age", covariates="strain", density=[0.1, 0.3, 0.5], motifs=["triangle", "vshape"])
    for own in table.values():
        assert own.adjusted_pvalue >= own.pvalue >= min(part.pvalue for part in own.parts)
    assert table["triangle"].parts[1].pvalue == regress("age", covariates="strain")["triangle"].pvalue
    assert len(table.to_frame(parts=True)) == 6 and table.responses().shape == (18, 6)
    assert len(table.plot().child_axes) == len(regress("strain", motifs=["triangle", "vshape"]).plot().child_axes) == 2


def test_an_effect_that_changes_sign_is_warned_of():
    def matrix(cliques_first):
        """The strongest pairs join two blocks or lie within them, and the next strongest do the other."""
        within = np.arange(20)[:, None] % 2 == np.arange(20) % 2
        strong = np.triu(RNG.random((20, 20)) < 0.4, 1)
        top, second = (within, np.arange(20)[:, None] // 10 != np.arange(20) // 10)[:: 1 if cliques_first else -1]
        return weights(0, RNG) + 4 * (top & (strong | strong.T)) + 2 * second

    first, second = ([matrix(own) for _ in range(8)] for own in (True, False))
    table = nm.compare_groups(first, second, **OPTIONS | {"density": [0.15, 0.6]})
    assert np.prod([part.estimate for part in table["triangle"].parts]) < 0
    assert any("significantly both times" in text for text in table["triangle"].warnings)
    assert len(table.plot().child_axes) == len(table.groups[0].plot().child_axes) == 1


def test_networks_that_were_counted_are_taken_as_they_are():
    options = {"motifs": ["triangle", "vshape"], "threshold": 0.9, "normalize": True}
    first, second, both = (nm.analyze_many(own, **options) for own in (STACK[:9], STACK[9:], STACK))
    direct = nm.compare_groups(STACK[:9], STACK[9:], **options, n_resamples=99, rng=0)
    assert nm.compare_groups(first, second, n_resamples=99, rng=0).to_dict() == direct.to_dict()
    assert regress("age", both, density=None).to_frame().equals(regress("age", density=None, threshold=0.9).to_frame())
    with pytest.raises(ValueError, match="give normalize= to analyze_many"):
        nm.compare_groups(first, second, normalize=False)
    with pytest.raises(ValueError, match="'diamond' was not counted"):
        nm.compare_groups(first, second, "diamond")


def test_rows_are_found_by_name(tmp_path):
    named, expected = DATA.assign(id=[f"sub-{k}" for k in range(18)]), regress("age")["triangle"].estimate
    paths = [tmp_path / f"{name}_weights.npy" for name in named.id]
    for path, matrix in zip(paths, STACK, strict=True):
        np.save(path, matrix)
    for graphs in (dict(zip(named.id, STACK, strict=True)), paths):
        for data in (named[::-1], named.set_index("id").sort_values("age")):
            assert regress("age", graphs, data)["triangle"].estimate == pytest.approx(expected)
    with pytest.raises(ValueError, match="'sub-17' has no row"):
        regress("age", dict(zip(named.id, STACK, strict=True)), named[:17])
    assert any("sort_index" in text for text in regress("age", data=DATA.sort_values("age"))["triangle"].warnings)


def test_a_skipped_network_takes_its_row_along():
    found = regress("age", [STACK[0][:5], *STACK[1:]], on_error="skip")["triangle"]
    assert found.estimate == pytest.approx(smf.ols("y ~ age", VALUES[1:]).fit().params["age"])


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"age": DATA.age.mask(DATA.index == 3)}, {}, "'age' is missing for network '3'"),
        ({"months": 12 * DATA.age}, {"covariates": ["sex", "months"]}, "'age' is collinear with 'months'"),
        ({"age": 1}, {}, "the same for every network"),
        ({"age": ["a", *"b" * 17]}, {}, "level 'a'"),
        ({"age": ["n/a", *map(str, DATA.age[1:])]}, {}, "numbers as text"),
        ({}, {"covariates": "weight"}, "no column 'weight'"),
        ({}, {"graphs": STACK[:5]}, "5 networks without names, but 18 rows"),
        ({}, {"density": [0.1, 0.1]}, "different values"),
    ],
)
def test_refusals(changes, options, words):
    with pytest.raises(ValueError, match=words):
        regress("age", data=DATA.assign(**changes), **options)


def test_the_command(tmp_path, capsys):
    np.save(tmp_path / "stack.npy", STACK)
    for k, matrix in enumerate(STACK):
        np.save(tmp_path / f"{k}.npy", matrix)
    DATA.assign(file=[f"{k}.npy" for k in range(18)], place=range(18))[::-1].to_csv(tmp_path / "t.csv", index=False)
    words = f"regress {tmp_path}/t.csv --effect age --covariates sex --motif triangle --density 0.1,0.3 --json".split()
    expected = regress("age", covariates="sex")["triangle"].estimate
    for source in ([], ["--stack", str(tmp_path / "stack.npy"), "--places", "place"]):
        assert main([*words, *source, "--n-resamples", "99", "--plot", str(tmp_path / "p.png")]) == 0
        assert json.loads(capsys.readouterr().out)["parts"][1]["estimate"] == pytest.approx(expected)


def test_two_places_that_hold_the_names_must_agree():
    shuffled, graphs = DATA.assign(id=range(18)).sort_values("age").reset_index(drop=True), dict(enumerate(STACK))
    for data in (shuffled, shuffled.assign(twin=np.roll(shuffled.id, 1)).set_axis(range(100, 118))):
        with pytest.raises(ValueError, match="hold the networks' names"):
            regress("age", graphs, data)
        assert regress("age", graphs, data.set_index("id"))["triangle"].estimate == pytest.approx(
            regress("age")["triangle"].estimate
        )


def test_the_command_finds_a_stacks_members_by_name_and_keeps_labels_as_text(tmp_path, capsys):
    np.savez(tmp_path / "stack.npz", **{f"s{k}": matrix for k, matrix in enumerate(STACK)})
    labels = {"id": [f"s{k}" for k in range(18)], "who": ["1.1", "1.10", *map(str, range(2, 18))]}
    DATA.assign(**labels, dose=DATA.sex.map({"f": "None", "m": "high"}))[::-1].to_csv(tmp_path / "t.csv", index=False)
    words = f"regress {tmp_path}/t.csv --stack {tmp_path}/stack.npz --effect age --covariates dose --subjects who"
    assert main([*words.split(), "--motif", "triangle", "--density", "0.3", "--json", "--n-resamples", "99"]) == 0
    expected = regress("age", covariates="sex")["triangle"].estimate
    assert json.loads(capsys.readouterr().out)["effects"][0]["estimate"] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(16))
def test_a_files_matrices_that_are_named_by_numbers_find_their_rows(seed, tmp_path):
    rng = np.random.default_rng(seed)
    ids = [np.arange(1, 19), np.arange(54776, 54794), rng.permutation(18), rng.permutation(18) + 1][seed % 4]
    kept = slice(2 if seed % 4 == 1 and seed > 7 else 0, None)
    np.savez(tmp_path / "scans.npz", **dict(zip(map(str, ids[kept]), STACK[kept], strict=True)))
    data = DATA.assign(participant_id=ids).sample(frac=1, random_state=seed).reset_index(drop=True)
    forms = [data.set_index("participant_id"), data, data.astype({"participant_id": str})]
    data = forms[0 if 0 in ids else rng.integers(3)]  # ids from 0 are refused beside an index that counts from 0 too
    found = regress("age", tmp_path / "scans.npz", data)["triangle"].estimate
    assert found == pytest.approx(regress("age", STACK[kept], DATA[kept])["triangle"].estimate)


def test_numbers_that_the_table_lacks_go_in_order_with_a_warning(tmp_path):
    np.savez(tmp_path / "scans.npz", **{str(k): matrix for k, matrix in enumerate(STACK, 1)})
    result = regress("age", tmp_path / "scans.npz")
    assert result["triangle"].estimate == pytest.approx(regress("age")["triangle"].estimate)
    assert "does not hold the matrices' names" in " ".join(str(result).split())


def test_the_places_in_a_stack_are_no_ids(tmp_path):
    np.save(tmp_path / "scans.npy", STACK)
    data = DATA.assign(id=range(1, 19))
    found = regress("age", tmp_path / "scans.npy", data)["triangle"].estimate
    assert found == pytest.approx(regress("age")["triangle"].estimate)
    _, *later = nm.read_networks(tmp_path / "scans.npy", density=0.3).items()
    with pytest.raises(ValueError, match="without names"):
        nm.regress(dict(later), data, "age", motifs="triangle")


def test_groups_that_were_cut_differently_are_warned_of():
    reports = nm.analyze_many(STACK, "triangle", density=[0.2, 0.4])
    for cut, is_warned in ((0.2, False), (0.4, True)):
        table = nm.compare_groups(reports.at(cut), nm.analyze_many(STACK, "triangle", density=0.2), n_resamples=99)
        assert any("cut at different" in text for text in table["triangle"].warnings) == is_warned


def test_few_subjects_in_whom_the_effect_varies_are_warned_of():
    table = regress("ill", data=DATA.assign(ill=[0, 1, 0, 1, *[0] * 8, *[1] * 6]), subjects="who")
    assert "within 2 of the 9" in repr(table) and any(
        "no p-value can be" in text for text in table["triangle"].warnings
    )


def test_a_column_of_repeated_subjects_is_warned_of_until_it_is_named():
    networks = [nx.gnp_random_graph(20, 0.3, seed=k) for k in range(12)]
    data = {"subject": [f"s{k // 2}" for k in range(12)], "visit": ["first", "second"] * 6}
    for subjects, is_warned in ((None, True), ("subject", False)):
        table = nm.regress(networks, data, "visit", subjects=subjects, motifs="triangle", n_resamples=19, rng=0)
        assert ("taken as independent" in " ".join(str(table).split())) == is_warned
