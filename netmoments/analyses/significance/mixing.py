"""Whether a chain of swaps has run long enough.

Every chain shows how much of its start it has forgotten. Under the triads null the counts may settle far later than the
edges do. So there a few chains go on well beyond the length of a draw, and their counts are set against the draws'.
They are left out of the test, and cost about a tenth of it.
"""

import functools
import math
from collections.abc import Generator, Sequence

import numpy as np

from netmoments import diagnostics
from netmoments._types import Array
from netmoments.analyses.significance.counts import CountingRule, Replicate
from netmoments.execution.runner import Runner
from netmoments.nulls.base import Null
from netmoments.nulls.degrees import memory_of
from netmoments.nulls.triads import SameTriads

_POOR_MEMORY = 0.05
_STUCK = "No swap was possible, so nothing is tested: the null has only this one network in reach of swaps."
_CHAINS = 4
_DRAWS_A_FURTHER_ONE = 10
_NOTABLE = 0.5  # standard deviations of the null, and so a change in z
_SURE = 4.0  # standard errors, which chance seldom gives to any of many motifs


def mixing_of(of_draws: Sequence[tuple[float, float] | None]) -> tuple[float | None, list[str]]:
    """The share of their start that the draws of a chain of swaps have forgotten, and any warning of that."""
    overlaps = [overlaps for overlaps in of_draws if overlaps]
    if not overlaps:
        return None, []
    if np.min(overlaps) == 1:
        return None, [_STUCK]
    memory = memory_of(overlaps)
    if memory <= _POOR_MEMORY:
        return 1 - memory, []
    return 1 - memory, [
        f"The swaps mix poorly: the random networks still share {memory:.0%} of their start. That costs "
        "power, and the expected counts lie too near the observed ones; raise swaps_per_edge."
    ]


def warnings_about_drift(
    rule: CountingRule, model: Null, draws: Sequence[Replicate], runner: Runner
) -> list[list[str]]:
    """For each target, a warning if longer chains give it another mean."""
    if not isinstance(model, SameTriads):
        return [[] for _ in rule.targets]
    length = math.ceil(len(draws) / _DRAWS_A_FURTHER_ONE / _CHAINS)
    step = functools.partial(_walk, rule, length, len(draws))
    states = runner.fold(step, model, _CHAINS, list, "checking the chain's length")
    usual = _values(draws)
    further = _values(sorted(replicate for state in states for replicate in state))
    grains = np.array([count.grain for count in draws[0].counts])
    deviations = np.hypot(usual.std(axis=0), grains)  # with one copy added, so that a constant count has one too
    relative_error = math.sqrt(1 / len(usual) + 1 / len(further))  # of a difference of two means
    further_means = further.mean(axis=0)
    has_moved = np.abs(further_means - usual.mean(axis=0)) > max(_NOTABLE, _SURE * relative_error) * deviations
    return [
        [diagnostics.UNSETTLED(further=mean)] if moved else []
        for mean, moved in zip(further_means.tolist(), has_moved, strict=True)
    ]


def _walk(
    rule: CountingRule, length: int, first_number: int, model: SameTriads, state: list[Replicate], chain: int
) -> Generator[None, None, None]:
    numbers = iter(range(first_number + chain * length, first_number + (chain + 1) * length))
    for network in model.walk(chain, length):
        if network is not None:
            state.append(rule.apply(network, next(numbers), Runner(1)))
        yield


def _values(replicates: Sequence[Replicate]) -> Array:
    return np.array([[count.value for count in replicate.counts] for replicate in replicates], float)
