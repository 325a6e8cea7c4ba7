"""The verdicts of benchmarks/nulls.py, on tests whose size and power are known."""

import math

import pytest
from null_tables.crossing import Finding, Table, power, rates, verdict


def judged(size, its_power, textbook_size, textbook_power):
    def trial(cell, rng, differs):
        luck = rng.random()
        rejected = luck < (its_power if differs else size)
        textbook = luck < (textbook_power if differs else textbook_size)
        return {"sound": Finding(differs, textbook=differs), "in question": Finding(rejected, textbook=textbook)}

    table = Table("known", {}, trial)
    null = rates(table, {}, 0, 200, 1000)
    return verdict(null, table.limit({}), power(table, {}, 0, 50, 400, null))


@pytest.mark.parametrize(
    ("size", "its_power", "textbook_size", "textbook_power", "expected"),
    [
        (0.04, 0.75, 0.05, 0.88, "passes"),
        (0.13, 0.88, 0.05, 0.88, "FAILS in size"),
        (0.04, 0.41, 0.05, 0.88, "FAILS in power"),
        (0.04, 0.00, 0.05, 1.00, "FAILS in power"),
        (0.04, 0.41, 0.25, 0.88, "passes"),  # a test that does not hold its size sets no standard
    ],
)
def test_verdicts(size, its_power, textbook_size, textbook_power, expected):
    assert judged(size, its_power, textbook_size, textbook_power) == expected


def test_without_a_textbook_test_power_is_that_of_the_best_row():
    table = Table("known", {}, lambda cell, rng, differs: {"blind": Finding(False), "sound": Finding(differs)})
    found = power(table, {}, 0, 50, 400, rates(table, {}, 0, 200, 200))
    assert found.found == 1
    assert math.isnan(found.textbook)


def test_designs_are_drawn_from_the_seed():
    table = Table("drawn", {}, None, draw_cell=lambda rng: {"size": int(rng.integers(10**9))}, n_drawn=5)
    assert table.cells(1) == table.cells(1)
    assert len({cell["size"] for seed in (1, 2) for cell in table.cells(seed)}) == 10
