"""Missing ties are refused, dropped with few nodes, or read as absent, as the user says."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import netmoments as nm
from netmoments.cli import main


def survey(seed=0, n=12):
    ties = (np.random.default_rng(seed).random((n, n)) < 0.3).astype(float)
    np.fill_diagonal(ties, 0)
    return ties


def as_text(matrix):
    return io.StringIO(pd.DataFrame(matrix).to_csv(na_rep="NA"))


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array, pd.DataFrame, as_text])
def test_absent_respondents(form):
    ties, coded, kept = survey(), survey(), [0, 1, 2, 4, 5, 6, 8, 9, 10, 11]
    coded[3], coded[7], coded[:, 7] = 9, 10, 10
    assert "na_values=[9, 10]" in nm.as_network(form(coded), directed=True).warnings[0]
    with pytest.raises(ValueError, match="missing='drop'"):
        nm.as_network(form(coded), na_values=[9, 10])
    network = nm.as_network(form(coded), directed=True, na_values=[9, 10], missing="drop")
    assert (list(network.labels), network.warnings) == (kept, ())
    assert (network.to_scipy().toarray() == ties[np.ix_(kept, kept)]).all()
    assert "2 nodes with missing ties dropped: '3', '7'" in network.notes
    absent = nm.as_network(form(np.where(coded > 1, np.nan, coded)), directed=True, missing="absent")
    assert (absent.to_scipy().toarray() == (coded == 1)).all()


def test_about_the_fewest_nodes_are_dropped():
    excess = 0
    for seed in range(60):
        ties, holes = survey(seed, 9), np.argwhere(np.random.default_rng(seed + 99).random((9, 9)) < 0.12)
        holes = holes[holes[:, 0] != holes[:, 1]]
        ties[tuple(holes.T)] = np.nan
        kept = nm.as_network(ties, directed=True, missing="drop").labels
        assert not np.isnan(ties[np.ix_(kept, kept)]).any()
        subsets = (own for size in range(10) for own in itertools.combinations(range(9), size))
        excess += 9 - len(kept) - len(next(own for own in subsets if np.isin(holes, own).any(axis=1).all()))
    assert excess <= 2


def test_two_modes_and_lists():
    table = np.array([[1, 0, np.nan, 1], [0, 1, np.nan, 1], [1, 1, np.nan, 0], [0, 0, 1, 1], [1, 0, 0, 0]])
    assert nm.as_network(table, two_mode=True, missing="drop").shape == (5, 3)
    weighted = "from,to,weight\na,b,1\nb,c,refused\nb,d,\nc,d,2\na,c,1\n"
    assert nm.read_network(io.StringIO(weighted), missing="drop", na_values="refused").labels == ("a", "c", "d")
    unknown_ends = "from,to\n1,2\n2,99\n3,1\n4,3\n"
    sizes = [
        nm.read_network(io.StringIO(unknown_ends), missing=how, na_values=99).n_nodes for how in ("absent", "drop")
    ]
    assert sizes == [4, 3]


def test_the_options_reach_many_networks_and_the_command(capsys):
    coded = survey()
    coded[3] = 9
    np.savetxt("class.txt", coded, fmt="%d")
    assert len(nm.analyze_many([coded, coded], "edge", na_values=[9], missing="drop")) == 2
    main(["analyze", "class.txt"])
    assert "--na-values 9 and --missing drop" in capsys.readouterr().err
    main(["analyze", "class.txt", "--na-values", "9", "--missing", "drop"])
    assert "11 nodes" in capsys.readouterr().out
