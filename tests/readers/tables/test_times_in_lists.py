"""Lists with a time or a layer beside their ends, in any order of the rows, and with or without a header."""

import io

import numpy as np
import pandas as pd
import pytest

import netmoments as nm

ENDS = ["source", "target"]
WEIGHTED = {"directed": True, "weighted": True}


@pytest.fixture(params=range(3))
def contacts(request):
    rng = np.random.default_rng(request.param)
    activity = rng.pareto(2, 200) + 0.3
    ends = rng.choice(200, (1500, 2), p=activity / activity.sum()) + 1
    return pd.DataFrame(ends, columns=ENDS).query("source != target").reset_index(drop=True)


def bare(frame):
    return io.StringIO(frame.to_csv(sep=" ", index=False, header=False))


@pytest.mark.parametrize("name", ["weekday", "hour", "day_of_week", "step"])
def test_a_unit_of_the_clock_is_no_weight(contacts, name):
    network = nm.as_network(contacts.assign(**{name: contacts.index % 7}), **WEIGHTED)
    assert (network.to_scipy().sum(), network.warnings) == (len(contacts), ())


def test_nor_is_a_time_before_the_ends_of_a_sorted_list(contacts):
    timed = contacts.assign(time=20 * contacts.index)[["time", *ENDS]].sort_values(ENDS)
    assert nm.read_network(bare(timed), **WEIGHTED).to_scipy().sum() == len(contacts)


def test_the_weight_follows_the_ends_behind_a_layer(contacts):
    layered = contacts.assign(layer=contacts.index % 4 + 1, weight=contacts.index % 5 + 1).sort_values(ENDS)
    network = nm.read_network(bare(layered[["layer", *ENDS, "weight"]]), **WEIGHTED)
    assert network.to_scipy().sum() == layered.weight.sum()


@pytest.mark.parametrize("start", [0, 1990])
def test_unnamed_times_are_doubtful_weights(contacts, start):
    timed = contacts.assign(time=start + (contacts.index // 75 if start else 20 * contacts.index)).sort_values(ENDS)
    assert "is a guess" in nm.read_network(bare(timed), **WEIGHTED).warnings[0]


def test_as_many_steps_as_nodes_are_not_taken_for_an_end(contacts):
    timed = contacts.assign(step=contacts.index * 200 // len(contacts))[["step", *ENDS]]
    with pytest.raises(ValueError, match=r"columns=\(1, 2\)"):
        nm.read_network(bare(timed), directed=True)


def test_the_header_that_pandas_makes_up_is_no_edge(contacts):
    unnamed = contacts.set_axis([0, 1], axis=1)
    n_nodes = contacts.stack().nunique()
    assert nm.read_network(io.StringIO(unnamed.map("n{}".format).to_csv(index=False))).n_nodes == n_nodes
    assert "header=True" in nm.read_network(io.StringIO((unnamed + 1000).to_csv(index=False))).warnings[0]


@pytest.mark.parametrize("start", [1990, 1_600_000_000])
def test_a_time_before_two_sets_of_names_is_no_end(start):
    rows = "".join(f"{start + row // 9} tf{row % 7} gene{row}\n" for row in range(90))
    assert nm.read_network(io.StringIO(rows), directed=True).n_nodes == 97
    with pytest.raises(ValueError, match=r"columns=\(1, 2\)"):
        nm.read_network(io.StringIO(rows.replace("tf", "").replace("gene", "10")), directed=True)


@pytest.mark.parametrize("header", [("session", "focal", "partner"), ("home", "week", "away")])
def test_an_occasion_with_numbers_like_the_nodes_is_no_end(contacts, header):
    ends = [name for name in header if name not in ("session", "week")]
    (occasion,) = set(header) - set(ends)
    table = contacts.set_axis(ends, axis=1).assign(**{occasion: (contacts.source + 1) % 200 + 1})[list(header)]
    assert nm.as_network(table).n_edges == nm.as_network(contacts).n_edges


@pytest.mark.parametrize("name", ["time_s", "onset_ms", "elapsed", "Zeit"])
@pytest.mark.parametrize("options", [WEIGHTED, {"repeats": "sum", "threshold": 2}])
def test_times_with_fractions_are_doubtful_weights(contacts, name, options):
    timed = contacts.assign(**{name: np.linspace(0.5, 3600, len(contacts))})
    assert f"'{name}', which is a guess" in " ".join(nm.as_network(timed, **options).warnings)


@pytest.mark.parametrize(("name", "options"), [("grooming", {}), ("contact_time", WEIGHTED)])
def test_amounts_that_were_sorted_upwards_are_no_clock_in_silence(contacts, name, options):
    in_order = contacts.assign(**{name: contacts.index % 4}).sort_values(name)
    assert f"'{name}'" in nm.as_network(in_order, **options).warnings[0]


def test_unnamed_counts_that_were_sorted_upwards_are_no_clock_in_silence(contacts):
    counted = contacts.assign(date="2020-01-01", count=contacts.index % 4).sort_values("count")
    network = nm.read_network(bare(counted[["date", *ENDS, "count"]]), **WEIGHTED)
    assert network.to_scipy().sum() == counted["count"].sum()
    assert "taken for a clock" in nm.read_network(bare(counted[[*ENDS, "count"]])).warnings[0]
    assert not nm.read_network(bare(counted[ENDS].assign(seconds=60 * counted["count"]))).warnings


def test_a_length_of_time_makes_any_other_weight_doubtful(contacts):
    pairs = contacts.drop_duplicates()
    trips = pairs.assign(hod=pairs.index % 24 + 1, mean_travel_time=200.5 + pairs.index % 77)
    assert "'hod', which is a guess" in nm.as_network(trips, **WEIGHTED).warnings[0]


def test_nor_are_many_layers_before_the_ends_of_a_sorted_list(contacts):
    layers = np.random.default_rng(0).integers(1, 201, len(contacts))
    with pytest.raises(ValueError, match=r"columns=\(1, 2\)"):
        nm.read_network(bare(contacts.assign(layer=layers).sort_values(ENDS)[["layer", *ENDS]]), directed=True)


@pytest.mark.parametrize("options", [WEIGHTED, {"directed": True, "threshold": 0.5}])
def test_sorted_counts_do_not_give_way_to_the_times_behind_them(contacts, options):
    pairs = contacts.drop_duplicates()
    listed = pairs.assign(count=pairs.index % 4, step=pairs.index % 47 + 1).sort_values("count")
    assert nm.read_network(bare(listed), **options).n_edges == (listed["count"] > 0).sum()


def test_a_cut_by_whole_numbers_beside_fractions_gets_a_warning(contacts):
    layered = contacts.drop_duplicates().assign(layer=lambda pairs: pairs.index % 3 + 1, weight=0.25)
    assert "column 2, which is a guess" in nm.read_network(bare(layered), threshold=0.5).warnings[0]


def test_signs_between_the_ends_are_no_end_in_silence():
    rows = "".join(f"{row % 50} {row % 2 * 2 - 1} {row + 60}\n" for row in range(100))
    assert "column 2 unused as an end" in nm.read_network(io.StringIO(rows), weighted=True).warnings[0]


def test_row_numbers_without_a_header_are_no_sources_in_silence():
    rows = "".join(f"{row},{215 + row // 30},{row * 7 % 149},{row % 2 * 2 - 1}\n" for row in range(150))
    assert "only count the rows" in nm.read_network(io.StringIO(rows), directed=True, signed=True).warnings[0]


def test_fractions_between_two_modes_are_no_nodes_in_silence():
    rows = "".join(f"{row // 10 + 1},{(row * 37 % 997 + 1) / 1000},{row * 7 % 80 + 1}\n" for row in range(300))
    assert "column 2 unused as an end" in nm.read_network(io.StringIO(rows), two_mode=True, weighted=True).warnings[0]


@pytest.mark.parametrize("values", [[0.25, 0.5, 1.5], [-3, 2, 5]])
def test_fractions_and_negative_numbers_are_no_codes(contacts, values):
    pairs = contacts.drop_duplicates()
    rated = pairs.assign(relation=np.resize(values, len(pairs)))
    assert nm.as_network(rated, **WEIGHTED).to_scipy().sum() == rated.relation.sum()


@pytest.mark.parametrize("name", ["time_stamp", "Time point", "created_at"])
def test_a_moment_in_two_words_is_no_weight(contacts, name):
    timed = contacts.assign(**{name: contacts.index % 40 + 1})
    assert nm.as_network(timed, **WEIGHTED).to_scipy().sum() == len(contacts)


def test_a_time_in_some_unit_is_doubtful_even_if_no_pair_repeats(contacts):
    timed = contacts.drop_duplicates().assign(time_ms=lambda pairs: pairs.index * 37 % 900 + 1)
    assert "'time_ms', which is a guess" in nm.as_network(timed, **WEIGHTED).warnings[0]


def test_a_weight_behind_an_unnamed_clock_is_a_guess(contacts):
    listed = contacts.drop_duplicates().assign(clock=lambda pairs: 20 * pairs.index, weight=0.25)
    network = nm.read_network(bare(listed), **WEIGHTED)
    assert network.to_scipy().sum() == listed.weight.sum()
    assert "column 3, which is a guess" in network.warnings[0]
