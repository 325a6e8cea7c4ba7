"""Freedman and Lane's test: the residuals without the effect are dealt anew, or each subject's change sign."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netmoments._types import Array
from netmoments.inference import monte_carlo
from netmoments.inference.regression.design import ROUNDING, Design, Student

_VALUES_A_BATCH = 1 << 16


class Tested(NamedTuple):
    """Arrays are by motif and then by part: a cut and a contrast, the contrasts of one cut together."""

    laws: list[list[Student]]
    statistics: Array
    pvalues: Array  # of each part by itself
    over_parts: Array  # allowing for all the parts of its motif
    over_all: Array  # allowing for the other motifs too
    n_resamples: int
    least_pvalue: float


def tested(design: Design, values: Array, n_resamples: int, seed: int) -> Tested:
    """`values` are by network, motif and cut. If there are no more arrangements than resamples, each is taken once."""
    n_rows, n_motifs, n_cuts = values.shape
    sizes = np.abs(values).max(axis=0).ravel()
    residuals = design.without_others(values.reshape(n_rows, -1) / np.where(sizes > 0, sizes, 1))
    residuals[:, np.abs(residuals).max(axis=0) <= ROUNDING] = 0

    def by_motif(array: Array) -> Array:
        return array.swapaxes(1, 2).reshape(len(array), n_motifs, -1)

    estimates, variances, df = design.estimates(residuals[None])
    unit = np.abs(design.weights).sum(axis=1)[:, None]
    variances[variances <= np.square(ROUNDING * unit)] = 0
    rows = zip(*(by_motif(own)[0].tolist() for own in (estimates * sizes, np.sqrt(variances) * sizes, df)), strict=True)
    laws = [[Student(*numbers) for numbers in zip(*row, strict=True)] for row in rows]
    observed, reached, greatest = None, np.zeros((n_motifs, n_cuts * len(design.pairs))), []
    for arranged in _arrangements(design, residuals, n_resamples, np.random.default_rng(seed)):
        statistics = by_motif(design.statistics(arranged))
        observed = statistics[0] if observed is None else observed
        reached += monte_carlo.share_at_least(statistics, observed) * len(statistics)
        greatest.append(statistics.max(axis=2))
    assert observed is not None
    of_motifs = np.concatenate(greatest)
    over_parts = np.array(
        [monte_carlo.share_at_least(own[:, None], row) for own, row in zip(of_motifs.T, observed, strict=True)]
    )
    over_all = np.array([monte_carlo.share_at_least(of_motifs.max(axis=1, keepdims=True), row) for row in observed])
    count = len(of_motifs)
    return Tested(
        laws,
        observed,
        reached.round() / count,
        over_parts,
        over_all,
        count - 1,
        max(2 / count, _least_by_subjects(design)),
    )


def _least_by_subjects(design: Design) -> float:
    """Flipping a subject in whom the effect does not vary changes next to nothing."""
    if (starts := design.subjects) is None:
        return 0.0
    return 0.5 ** (
        int(np.sum(np.maximum.reduceat(design.effect, starts) > np.minimum.reduceat(design.effect, starts))) - 1
    )


def _arrangements(design: Design, residuals: Array, n_resamples: int, rng: np.random.Generator) -> Iterator[Array]:
    """Batches of rearranged residuals. The observed arrangement comes first."""
    batch = max(_VALUES_A_BATCH // residuals.size, 1)
    if design.subjects is None:
        for orders in _orders(design, n_resamples, batch, rng):
            yield residuals[np.argsort(orders, axis=1)]
    else:
        sizes = np.diff(design.subjects, append=len(residuals))
        for kept in _kept_signs(sizes.size, n_resamples, batch, rng):
            yield np.repeat(np.where(kept, 1.0, -1.0), sizes, axis=1)[:, :, None] * residuals


def _orders(design: Design, n_resamples: int, batch: int, rng: np.random.Generator) -> Iterator[Array]:
    """For each network, the row of the design that it is dealt."""
    rows = np.arange(design.effect.size)
    kinds = rows if design.has_covariates else np.unique(design.effect, return_inverse=True)[1]
    alike = [np.flatnonzero(kinds == kind) for kind in range(kinds.max() + 1)]
    yield rows[None]
    if math.lgamma(rows.size + 1) - sum(math.lgamma(own.size + 1) for own in alike) < math.log(n_resamples + 1.5):
        dealt = np.array(list(_ways_to_deal(tuple(rows.tolist()), [own.size for own in alike])))
        every = np.concatenate(alike)[np.argsort(dealt, axis=1)]
        yield from _in_batches(every[(kinds[every] != kinds).any(axis=1)], batch)
        return
    for start in range(0, n_resamples, batch):
        yield rng.permuted(np.tile(rows, (min(batch, n_resamples - start), 1)), axis=1)


def _ways_to_deal(networks: tuple[int, ...], sizes: list[int]) -> Iterator[tuple[int, ...]]:
    """Each way to split the networks into groups of these sizes, as the groups one after another."""
    if len(sizes) == 1:
        yield networks
        return
    for group in itertools.combinations(networks, sizes[0]):
        rest = tuple(own for own in networks if own not in group)
        yield from (group + others for others in _ways_to_deal(rest, sizes[1:]))


def _kept_signs(n_subjects: int, n_resamples: int, batch: int, rng: np.random.Generator) -> Iterator[Array]:
    if 2**n_subjects <= n_resamples + 1:
        yield from _in_batches(np.array(list(itertools.product((True, False), repeat=n_subjects))), batch)
        return
    yield np.ones((1, n_subjects), bool)
    for start in range(0, n_resamples, batch):
        yield rng.random((min(batch, n_resamples - start), n_subjects)) < 0.5


def _in_batches(rows: Array, batch: int) -> Iterator[Array]:
    return (rows[start : start + batch] for start in range(0, len(rows), batch))
