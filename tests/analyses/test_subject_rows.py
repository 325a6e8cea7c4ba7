import numpy as np
import pandas as pd
import pytest

from netmoments.analyses.studies.subject_numbers import warnings_about_a_series, warnings_about_partners
from netmoments.analyses.studies.subject_rows import rows_of, warnings_about_repeats
from netmoments.readers.files import matches_of


def rows(names, **columns):
    return list(rows_of(names, pd.DataFrame(columns), False, ["age"])[0].values())


def test_ids_are_found_by_their_numbers():
    assert rows(["100408_connectome.tsv", "100307_connectome.tsv"], Subject=[100307.0, 100408.0]) == [1, 0]
    assert rows(["sub-007_ses-2.csv", "sub-002_ses-7.csv"], id=[2, 7]) == [1, 0]
    assert rows(["7.csv", "2.csv"], participant_id=["sub-02", "sub-07"]) == [1, 0]


def test_a_session_picks_one_of_a_subjects_rows():
    names = ["sub-01_ses-post.csv", "sub-01_ses-pre.csv", "sub-02_ses-pre.csv"]
    assert rows(names, participant_id=["sub-01", "sub-01", "sub-02"], session=["pre", "post", "pre"]) == [1, 0, 2]
    assert rows(["s1_run2.csv", "s1_run1.csv", "s2_run1.csv"], id=[1, 1, 2], run=[1, 2, 1]) == [1, 0, 2]


@pytest.mark.parametrize(
    ("names", "columns", "cause"),
    [
        (["scan_a1.csv", "scan_a0.csv"], {"age": [1, 0], "site": [0, 1]}, "no row"),
        (["P01.csv", "P02.csv"], {"id": ["C01", "C02"]}, "no row"),
        (["1_2.csv", "2_1.csv"], {"id": [1, 2]}, "two numbers"),
        (["P01.csv", "C01.csv", "P02.csv"], {"id": [1, 2]}, "no row"),
    ],
)
def test_numbers_never_match_by_accident(names, columns, cause):
    with pytest.raises(ValueError, match=cause):
        rows(names, **columns)


def test_a_count_of_the_rows_never_outranks_the_ids():
    names, ids = ["C/1.csv", "C/2.csv", "C/3.csv"], ["sub-03", "sub-01", "sub-02"]
    assert rows(names, Nr=[1, 2, 3], participant_id=ids) == [1, 2, 0]
    assert rows(names, Nr=[1, 2, 3], participant_id=["S003", "S001", "S002"]) == [1, 2, 0]
    assert rows([0, 1, 2], participant_id=ids) == [0, 1, 2]  # the keys of a dict are the frame's index
    with pytest.raises(ValueError, match="both 'order' and 'participant_id'"):
        rows(names, order=[2, 3, 1], participant_id=ids)
    assert rows(["a_107.csv", "a_103.csv"], Kennung=[103, 107]) == [1, 0]


def test_a_scan_does_not_take_another_sessions_row():
    with pytest.raises(ValueError, match=r"ses-2\.csv' has no row"):
        rows(["sub-01_ses-1.csv", "sub-02_ses-2.csv"], participant_id=["sub-01", "sub-02"], session=[1, 1])
    assert rows(["sub-01_ses-2.csv", "sub-01_ses-1.csv"], participant_id=["sub-01"] * 2, visit=[1, 2]) == [1, 0]


def test_subjects_that_repeat_are_warned_of():
    assert "subjects='participant_id'" in warnings_about_repeats(pd.DataFrame({"participant_id": [1, 1, 2]}))[0]
    assert not warnings_about_repeats(pd.DataFrame({"participant_id": [1, 2, 3], "site_id": [1, 1, 2]}))


def test_files_that_are_paired_out_of_step_are_warned_of(tmp_path):
    for number in range(1, 13):
        for name in (f"pre-{number}.csv", f"post-{number}_scan.csv"):
            (tmp_path / name).touch()
    before, after = (matches_of(tmp_path / f"{word}*") for word in ("pre", "post"))
    assert not warnings_about_partners(before, after)
    assert "other partners" in warnings_about_partners(sorted(before), sorted(after))[0]
    assert "other partners" in warnings_about_partners(before[:-1], after[1:])[0]
    assert not warnings_about_partners(before[:6], after[6:])


def test_other_ways_to_name_files():
    assert rows(["site1.csv", "site2.csv"], site=[1, 2], sample_id=[2, 1]) == [0, 1]
    assert rows(["trade_2002.csv", "trade_2001.csv"], age=[2001, 2002]) == [1, 0]
    assert rows(["all.npz[sub-07]", "all.npz[sub-03]"], id=[3, 7]) == [1, 0]
    assert rows(["p1_after.csv", "p1_before.csv"], id=["p1", "p1"], when=["before", "after"]) == [1, 0]
    with pytest.raises(ValueError, match="no row"):
        rows([f"q{subject}_{scan}.csv" for subject in range(1, 6) for scan in (1, 2)], id=[1, 2, 3, 4])
    with pytest.raises(ValueError, match="both 'rank' and 'id'"):
        rows([1, 2, 3], id=["01", "02", "03"], rank=[2, 3, 1])


def test_a_series_that_goes_by_position_is_warned_of():
    assert warnings_about_a_series([3, 1, 2], [0, 1, 2])
    assert not warnings_about_a_series([3, 1, 2], [3, 1, 2])
    assert not warnings_about_a_series([0, 1, 2], [3, 1, 2])


@pytest.mark.parametrize("is_saved", [False, True])
def test_scans_do_not_share_the_number_of_a_row(is_saved):
    table = pd.DataFrame({"subject": [1, 2, 3] * 2, "session": [1, 1, 1, 2, 2, 2], "age": [5, 3, 4, 1, 6, 2]})
    names = [f"scans/{session}/{subject}.csv" for subject, session in zip(table.subject, table.session, strict=True)]
    table = table.sort_values("age")
    if is_saved:
        table = table.reset_index(names="Unnamed: 0").set_axis(list("uvwxyz"))
    with pytest.raises(ValueError, match="several would share a row"):
        rows_of(names, table, False, ["age"])


def rows_in_order(names, frame):
    return list(rows_of(names, frame, False, ["age"])[0].values())


@pytest.mark.parametrize("ids", [[f"sub-{k:02d}" for k in range(1, 9)], list(range(1, 9))])
def test_the_ids_of_scans_never_stand_in_for_those_of_subjects(ids):
    files = [f"sub-{k:02d}_conn.tsv" for k in range(1, 9)]
    frame = pd.DataFrame({"participant_id": ids, "age": 30, "scan_id": [3, 8, 1, 6, 2, 7, 4, 5]})
    assert rows_in_order(files, frame) == list(range(8))
    frame.loc[3, "participant_id"] = ids[3] * 10
    with pytest.raises(ValueError, match=r"'sub-04_conn\.tsv' has no row"):
        rows_in_order(files, frame)


@pytest.mark.parametrize("session", ["session", "timepoint", "wave"])
def test_nor_for_the_sessions(session):
    scans = [(f"sub-{k:02d}", visit) for k in range(1, 5) for visit in (1, 2)]
    frame = pd.DataFrame(scans, columns=["participant_id", session]).assign(age=30, scan_id=[3, 8, 1, 6, 2, 7, 4, 5])
    assert rows_in_order([f"{subject}_ses-{visit}.tsv" for subject, visit in scans], frame) == list(range(8))


def test_keys_that_fit_both_the_row_numbers_and_the_ids_are_refused():
    frame = pd.DataFrame({"participant_id": [f"sub-{k:02d}" for k in range(1, 10)], "age": 30})
    with pytest.raises(ValueError, match="both the index and 'participant_id'"):
        rows_in_order(list(range(1, 9)), frame)
    assert rows_in_order(list(range(1, 9)), frame.set_index("participant_id")) == list(range(8))
    assert rows_in_order(list(range(9)), frame) == list(range(9))


def test_an_id_of_letters_and_digits_matches_without_the_prefix_of_bids():
    frame = pd.DataFrame({"id": ["PAT01", "CON01", "CON02"], "age": 30})
    assert rows_in_order([f"sub-{name}_conn.tsv" for name in ("CON01", "CON02", "PAT01")], frame) == [1, 2, 0]


@pytest.mark.parametrize(
    ("column", "codes", "in_names"),
    [
        ("visit", [1, 2], ["ses-01", "ses-02"]),
        ("visit", ["V1", "V2"], ["ses-1", "ses-2"]),
        ("timepoint", ["pre", "post"], ["ses-pre", "ses-post"]),
        ("timepoint", ["pre", "post"], ["pre", "post"]),
    ],
)
def test_a_scan_without_a_row_never_takes_that_of_another_session(column, codes, in_names):
    subjects = ["sub-01", "sub-02", "sub-03"]
    frame = pd.DataFrame(
        [(subject, code) for subject in subjects for code in codes], columns=["participant_id", column]
    )
    files = [f"{subject}_{part}.tsv" for subject in subjects for part in in_names]
    assert rows_in_order(files, frame) == list(range(6))
    with pytest.raises(ValueError, match="has no row"):
        rows_in_order(files, frame.drop(3))


def test_the_column_of_subjects_is_searched_before_other_ids():
    scans = [(f"P{k}", when) for k in (1, 2, 3) for when in ("pre", "post")]
    frame = pd.DataFrame(scans, columns=["code", "timepoint"]).assign(scan_id=[3, 6, 1, 5, 2, 4])
    names = [f"{code}_{when}" for code, when in scans]
    assert list(rows_of(names, frame, False, [], "code")[0].values()) == list(range(6))


def test_a_column_of_partners_is_not_taken_for_the_subjects_in_silence():
    names = [f"sub-0{number}_conn.csv" for number in (1, 2, 3, 4)]
    frame = pd.DataFrame({"participant_id": [1, 2, 3, 4], "twin": ["sub-02", "sub-01", "sub-04", "sub-03"]})
    assert "the numbers in 'participant_id' would give them other rows" in rows_of(names, frame, False, []).warnings[0]
    assert "the index would give" in rows_of(names, frame.set_index("participant_id"), False, []).warnings[0]
    found = rows_of(names, frame.assign(twin=["sub-01", "sub-02", "sub-03", "sub-04"]), False, [])
    assert not found.warnings and found.remark.endswith("by 'twin'.")


def test_named_matrices_go_in_order_only_with_a_warning():
    frame = pd.DataFrame({"id": ["a", "b"]})
    assert "such as 'B'" in rows_of(["all.npz[B]", "all.npz[A]"], frame, False, []).warnings[0]
    unnamed = rows_of(["all.npz[arr_0]", "all.npz[arr_1]"], frame, False, [])
    assert not unnamed.warnings and "in their order" in unnamed.remark


def test_a_column_of_scans_may_number_the_runs_and_so_is_no_session():
    names = [f"sub-0{subject}_ses-1_run-{run}.csv" for subject in (1, 2) for run in (1, 2)]
    with pytest.raises(ValueError, match="several rows"):
        rows(names, participant_id=["sub-01", "sub-01", "sub-02", "sub-02"], scan=[1, 2, 1, 2])


@pytest.mark.parametrize("first_id", [0, 1])
@pytest.mark.parametrize("spelled", [int, "S{}".format])
@pytest.mark.parametrize("row_numbers", [None, "", "Unnamed: 0"])
def test_a_count_of_the_rows_never_stands_in_for_the_ids(first_id, spelled, row_numbers):
    names = list(range(first_id, first_id + 12))
    ids = np.random.default_rng(0).permutation([*names, 20, 21]).tolist()

    def table(own):
        counts = (
            {} if row_numbers is None else {row_numbers: range(int(not row_numbers), len(own) + int(not row_numbers))}
        )
        return pd.DataFrame({**counts, "subject": list(map(spelled, own)), "age": 30.5})

    by_id = table(ids).set_index("subject")[["age"]]
    assert rows_of(names, by_id, False, ["age"]).rows == {name: ids.index(name) for name in names}
    with pytest.raises(ValueError, match=r"network '4' has no row|both .* hold the networks' names"):
        rows_of(names, table([44 if own == 4 else own for own in ids]), False, ["age"])


@pytest.mark.parametrize("title", ["participant_id", "code", "MRN"])
@pytest.mark.parametrize("counter", ["record_id", "row"])
def test_a_count_of_the_rows_by_any_name_does_not_hide_a_slip_in_the_ids(title, counter):
    names = list(range(1, 13))
    ids = np.random.default_rng(0).permutation(names).tolist()
    with_a_slip = pd.DataFrame({counter: names, title: [99 if own == 4 else own for own in ids], "age": 30.5})
    with_a_prefix = with_a_slip.assign(**{title: [f"sub-{own:02}" for own in ids]})
    for frame in (with_a_slip, with_a_slip.set_index(title), with_a_prefix):
        with pytest.raises(ValueError, match=r"'4' has no row|both .* hold the networks' names"):
            rows_of(names, frame, False, ["age"])
    in_order = with_a_slip.assign(**{title: names})
    assert rows_of(names, in_order, False, ["age"]).rows == {name: name - 1 for name in names}


def test_a_subjects_folder_outranks_the_number_of_its_file():
    assert rows(["sub-01/2.csv", "sub-02/3.csv", "sub-03/1.csv"], participant_id=[1, 2, 3]) == [0, 1, 2]


def test_an_id_that_holds_a_shorter_one_is_found_whole():
    assert rows(["A1_b_net.csv", "A1_net.csv", "A1.1_net.csv"], id=["A1", "A1.1", "A1_b"]) == [2, 0, 1]


def test_files_from_1_that_meet_only_the_row_numbers_from_0_get_a_warning():
    table = pd.DataFrame({"animal": list("wxyz"), "age": range(4)})
    assert any("count from 0" in text for text in rows_of(["1.csv", "2.csv", "3.csv"], table, False, ["age"]).warnings)
    assert not rows_of(["0.csv", "1.csv", "2.csv", "3.csv"], table, False, ["age"]).warnings


SHUFFLED = [3, 1, 4, 6, 2, 5]


@pytest.mark.parametrize("cell", ["/old/data/conn_{}.csv", "conn_{}.mat", "C:\\data\\conn_{}.csv", "Conn_{}.CSV"])
def test_a_column_of_files_is_followed_into_another_folder_or_format(cell):
    names = [f"new/conn_{number}.csv" for number in SHUFFLED]
    assert rows(names, subject=range(1, 7), file=list(map(cell.format, SHUFFLED))) == list(range(6))


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("sub-{:02}.csv", "id", "participant_label"),
        ("sub_{:02}.csv", "id", "SubjNum"),
        ("sub_{:02}.csv", "ID", "src_subject_id"),
        ("MRI{:03}.csv", "participant_id", "mri_number"),
    ],
)
def test_two_columns_that_may_hold_the_numbers_are_refused(name, first, second):
    with pytest.raises(ValueError, match="in different rows"):
        rows(list(map(name.format, SHUFFLED)), **{first: range(1, 7), second: SHUFFLED})


def test_an_order_of_scanning_is_no_such_column():
    names = [f"sub-{number:02}.csv" for number in range(1, 7)]
    assert rows(names, id=range(1, 7), subject_order=SHUFFLED, visits=SHUFFLED) == list(range(6))


def test_a_patient_is_not_the_control_of_the_same_number():
    with pytest.raises(ValueError, match="no row"):
        rows([f"pat{number:02}.csv" for number in SHUFFLED], id=[f"con{number:02}" for number in SHUFFLED])


@pytest.mark.parametrize("cell", ["scan{}.csv", "scan{}"])
def test_a_column_of_files_needs_no_session(cell):
    names = [f"scan{number}.csv" for number in SHUFFLED]
    assert rows(names, file=list(map(cell.format, SHUFFLED)), scan_id=range(5001, 5007)) == list(range(6))


def test_other_numbers_do_not_outrank_an_index_that_pads_its_own():
    frame = pd.DataFrame({"teacher_id": SHUFFLED}, pd.Index([f"{k:02}" for k in range(1, 7)], name="class_id"))
    with pytest.raises(ValueError, match="in different rows"):
        rows_of([f"{k}.csv" for k in range(1, 7)], frame, False, [])


def test_the_scans_of_a_subject_do_not_share_the_record_of_that_number():
    names = [f"{subject}_{session}.csv" for subject in (1, 2, 3) for session in (1, 2)]
    with pytest.raises(ValueError, match="'record_id' and 'subject'"):
        rows(names, record_id=range(1, 7), subject=[1, 1, 2, 2, 3, 3], session=[1, 2] * 3)


def test_any_other_column_that_holds_all_the_numbers_gets_a_warning():
    names = [f"{number}_1.csv" for number in range(1, 7)]
    frame = pd.DataFrame({"id": range(1, 7), "classroom": SHUFFLED})
    assert "'classroom' would give them other rows" in rows_of(names, frame, False, []).warnings[0]
    assert not rows_of(names, frame.rename(columns={"id": "subject"}), False, []).warnings


def test_row_numbers_stand_in_for_ids_only_with_a_warning():
    names = ["1.csv", "2.csv", "3.csv"]
    frame = pd.DataFrame({"": [1, 2, 3], "participant_id": [103, 101, 102]})
    assert "only numbers the rows" in rows_of(names, frame, False, []).warnings[0]
    assert not rows_of(names, frame.assign(participant_id=["sub-01", "sub-02", "sub-03"]), False, []).warnings


def test_the_ids_of_relatives_do_not_rival_a_full_column():
    names = ["1.csv", "2.csv", "4.csv", "7.csv"]
    assert rows(names, PTID=[1, 2, 4, 7], Mother_ID=[4, 1, 2, 3]) == [0, 1, 2, 3]


def test_scans_may_share_the_number_of_a_row_if_every_row_has_some():
    names = [f"{session}/{subject}.csv" for session in ("pre", "post") for subject in range(3)]
    assert rows_in_order(names, pd.DataFrame({"age": [5, 3, 4]})) == [0, 1, 2] * 2


@pytest.mark.parametrize("seed", range(80))
def test_a_scans_number_is_not_taken_for_its_subjects(seed):
    rng = np.random.default_rng(seed)
    layout = str(rng.choice(["m/sub-{0:02}/{1}.csv", "m/{0}/{1}.csv", "m/ses-{1}/{0}.csv", "m/{1}/{0}.csv"]))
    n_scans = int(rng.choice([0, 2, 6]))  # 0 stands for one scan each, which is numbered in the order of scanning
    scans = [(subject, scan) for subject in range(1, 7) for scan in range(1, n_scans + 1)]
    scans = scans or list(zip(range(1, 7), np.roll(range(1, 7), 1).tolist(), strict=True))
    ids = rng.permutation(range(1, 7)).tolist()
    heading = str(rng.choice(["subject", "id", "participant_id"]))
    table = pd.DataFrame({heading: ids, "age": 30.5})
    table = table.set_index(heading) if rng.random() < 0.5 else table
    try:
        found = rows_in_order([layout.format(*scan) for scan in scans], table)
    except ValueError as error:
        assert "both" in str(error) or ("two numbers" in str(error) and "-" not in layout)
        assert table.index.name is None or "-" not in layout
        return
    assert found == [ids.index(subject) for subject, _ in scans]


def test_an_index_of_scans_takes_the_files_own_numbers():
    table = pd.DataFrame({"age": [5.5, 3.5, 4.5]}, pd.Index([1, 2, 3], name="scan_id"))
    assert rows_in_order(["1/2.csv", "2/3.csv", "3/1.csv"], table) == [1, 2, 0]


def test_an_index_that_holds_no_name_does_not_outrank_a_column_of_subjects():
    table = pd.DataFrame({"subject": [2, 3, 1], "age": 30.5}, pd.Index([1, 2, 3], name="id"))
    with pytest.raises(ValueError, match="both the index and 'subject'"):
        rows_in_order([f"sub-0{number}_fc.csv" for number in (1, 2, 3)], table)


@pytest.mark.parametrize(
    ("layout", "parts", "column", "doubt"),
    [
        ("sub-0{}/ses-{}/conn.csv", ["pre", "post"], {"session": "pre"}, "another session, 'pre'"),
        ("sub-0{}/ses-{}/conn.csv", ["post"], {"session": "ses-pre"}, "another session, 'pre'"),
        ("sub-0{}/ses-{}/conn.csv", ["pre"], {"session": "ses-pre"}, None),
        ("sub-0{}/ses-{}/conn.csv", ["01"], {"session": 1}, None),
        ("sub-0{}/ses-{}/conn.csv", ["pre", "post"], {"sex": "f"}, None),
        ("sub-0{}/ses-{}/conn.csv", ["1", "2"], {"dose": 1}, None),
        ("{1}/sub-0{0}.csv", ["siteA", "siteB"], {"site": "siteA"}, "'siteB/sub-01.csv' shares a row"),
        ("sub-0{}_{}.csv", ["before", "after"], {"when": "before"}, "'sub-01_after.csv' shares a row"),
        ("patient/sub-0{}_{}.csv", ["before", "after"], {"group": "patient"}, None),
    ],
)
def test_a_row_that_describes_another_scan_is_warned_of(layout, parts, column, doubt):
    names = [layout.format(subject, part) for subject in (1, 2, 3) for part in parts]
    table = pd.DataFrame({"participant_id": ["sub-01", "sub-02", "sub-03"], **column})
    warnings = rows_of(names, table, False, ["age"]).warnings
    assert [doubt in warning for warning in warnings] == [True] if doubt else not warnings


@pytest.mark.parametrize("layout", ["{1}/{0}_{1}.csv", "{0}/{1}.csv", "wave_{1}_{0}.csv"])
def test_files_that_are_named_by_words_are_checked_too(layout):
    people = ["ann", "bob", "cat", "dan", "eve", "fay"]
    before, after = ([layout.format(person, wave) for person in people] for wave in ("pre", "one_year_on"))
    assert not warnings_about_partners(before, after)
    assert "other partners" in warnings_about_partners(before[:-1], after[1:])[0]
    before = [f"{site}/{name}" for site, name in zip(["york", "new_york"] * 3, before, strict=True)]
    assert "other partners" in warnings_about_partners(before[:-1], after[1:])[0]


def test_a_column_of_files_leaves_no_doubt_about_sessions():
    names = ["sub-01_ses-1.csv", "sub-01_ses-2.csv"]
    assert not rows_of(names, pd.DataFrame({"file": names, "session": ["pre", "post"]}), False, ["age"]).warnings
