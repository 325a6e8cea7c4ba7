"""When `significance` says that its chain of swaps is stuck, mixes poorly or is too short."""

import pytest

from netmoments.analyses.significance import mixing
from netmoments.analyses.significance.counts import Count, Replicate
from netmoments.analyses.significance.mixing import warnings_about_drift
from netmoments.execution.runner import Runner
from netmoments.nulls.triads import SameTriads


class LevelChain(SameTriads):
    """Each of its networks is just a count, which is always the same."""

    def __init__(self, level):
        self.level = level

    def walk(self, number, length):
        return [None, self.level] * length


class NotingRule:
    targets = ("one motif",)

    def __init__(self):
        self.numbers = []

    def apply(self, network, number, runner):
        self.numbers.append(number)
        return Replicate(number, [Count(network)], 0)


def draws_about_100(n_draws):
    """Their deviation is 3, which a grain of 4 brings to 5."""
    return [Replicate(number, [Count(103 if number % 2 else 97, grain=4)], 0) for number in range(n_draws)]


@pytest.mark.parametrize(("n_draws", "n_further"), [(40, 4), (42, 8), (200, 20)])
def test_the_further_draws_are_a_tenth_and_have_numbers_of_their_own(n_draws, n_further):
    rule = NotingRule()
    warnings_about_drift(rule, LevelChain(100), draws_about_100(n_draws), Runner(1))
    assert sorted(rule.numbers) == list(range(n_draws, n_draws + n_further))


@pytest.mark.parametrize(
    ("n_draws", "level", "has_moved"),
    [(40, 110.4, False), (40, 110.6, True), (40, 89.4, True), (1000, 102.5, False), (1000, 102.6, True)],
)
def test_a_drift_must_pass_four_errors_and_half_a_deviation(n_draws, level, has_moved):
    """With 40 draws, four errors are 4 * 5 * sqrt(1/40 + 1/4) = 10.49. With 1,000 they are less than 5 / 2."""
    (found,) = warnings_about_drift(NotingRule(), LevelChain(level), draws_about_100(n_draws), Runner(1))
    assert len(found) == has_moved
    assert all(f"a mean of about {level}." in warning for warning in found)


def mixing_of(*overlaps):
    return mixing.mixing_of(overlaps)


def test_a_null_without_a_chain_has_no_mixing():
    assert mixing_of(None, None) == (None, [])


def test_a_chain_is_stuck_only_if_no_draw_has_moved():
    mixing, (warning,) = mixing_of((1, 1), (1, 1))
    assert mixing is None
    assert warning.startswith("No swap was possible")
    assert mixing_of((1, 1), (0.5, 0.5)) == (1, [])


@pytest.mark.parametrize(("halfway", "share"), [(0.22, None), (0.23, "5%"), (0.5, "25%")])
def test_a_memory_of_over_a_twentieth_is_poor_mixing(halfway, share):
    mixing, found = mixing_of((halfway, halfway**2))
    assert mixing == pytest.approx(1 - halfway**2)
    assert len(found) == (share is not None)
    assert all(f"still share {share} of their start" in warning for warning in found)
