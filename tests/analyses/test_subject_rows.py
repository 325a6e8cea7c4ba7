import pandas as pd
import pytest

from netmoments.analyses.subject_rows import rows_of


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
