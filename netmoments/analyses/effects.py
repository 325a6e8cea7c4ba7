"""What `regress` and `compare_groups` share: networks and a design -> each motif's effect, by cut and contrast."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import _checks
from netmoments._text import quoted
from netmoments._types import Array
from netmoments.analyses import many
from netmoments.analyses.confounds import Contrast
from netmoments.analyses.group_units import Units
from netmoments.analyses.many import Job
from netmoments.analyses.many_results import Reports
from netmoments.analyses.results import MomentResult, Report
from netmoments.doubts import CHANGES_SIGN
from netmoments.execution.blas import blas_limit
from netmoments.execution.runner import Runner
from netmoments.inference.regression.design import Design, Student
from netmoments.inference.regression.permutation import tested
from netmoments.motifs import Request, Scale
from netmoments.readers.cuts import Cuts
from netmoments.readers.reading import Reading

_FEWEST_RESAMPLES, LEVEL = 19, 0.05
_CUT_UNLIKE = "The groups were cut at different densities or thresholds, which alone makes their motifs differ."


class _Default(int):
    """True, in a form that can be told from a user's own."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "True"


NORMALIZED_BY_DEFAULT: Any = _Default(1)


class Part(NamedTuple):
    """One motif's effect at one cut and for one contrast."""

    cut: float | None
    contrast: int
    law: Student
    pvalue: float
    over_parts: float  # the p-value that allows for the motif's other parts
    over_all: float  # and for the other motifs
    doubts: tuple[str, ...]


class Effect(NamedTuple):
    example: MomentResult  # of one network, which says what was measured
    parts: list[Part]
    strongest: int
    values: Array  # by network and cut
    warnings: tuple[str, ...]

    def fields_of(self, part: Part) -> dict[str, Any]:
        """Those that a part's result has in `regress` and in `compare_groups` alike."""
        measured = "motif", "normalized", "per_node", "induced", "_target"
        return {name: getattr(self.example, name) for name in measured} | {
            "estimate": part.law.estimate,
            "standard_error": part.law.standard_error,
            "pvalue": part.pvalue,
            "adjusted_pvalue": part.over_all,
            "warnings": part.doubts,
            "cut": part.cut,
            "parts": (),
            "_law": part.law,
        }


class Effects(NamedTuple):
    by_motif: dict[str, Effect]
    cuts: Cuts | None
    n_resamples: int
    remarks: list[str]

    def with_warnings(self, texts: Sequence[str]) -> "Effects":
        warned = {motif: own._replace(warnings=(*texts, *own.warnings)) for motif, own in self.by_motif.items()}
        return self._replace(by_motif=warned)


def checked_resamples(n_resamples: Any) -> int:
    return _checks.resamples(n_resamples, _FEWEST_RESAMPLES)


def counted(job: Job, sources: Any, on_error: str, runner: Runner) -> Reports:
    """The reports of named networks; or the user's own, once it is plain that no option asks for other counts."""
    if not isinstance(sources, Reports):
        return many.run(job, sources, on_error, runner)
    request, first = job.request, sources._first
    asked = [name for name, value in job.reading.items() if value is not None and value is not getattr(Reading, name)]
    asked += ["intensity"] * (request.intensity and not next(iter(first.values())).intensity)
    asked += ["induced"] * (request._induced and not first._induced()) + ["by_type"] * request.by_type
    asked += ["normalize"] * (job.names_the_scale and request.scale is not first._scale())
    if asked:
        raise ValueError(f"these networks are counted already; give {asked[0]}= to analyze_many, and leave it out here")
    return sources


def motifs_in_common(request: Request, groups: Sequence[Reports], were_given: bool) -> list[str]:
    firsts = [group._first for group in groups]
    if (
        len(
            {
                (own._scale(), next(iter(own.values())).intensity, group._cuts)
                for own, group in zip(firsts, groups, strict=True)
            }
        )
        > 1
    ):
        raise ValueError("the groups were counted with different options; give analyze_many the same for both")
    names = [
        name
        for name in firsts[0]
        if all(name in own and own[name]._target == firsts[0][name]._target for own in firsts)
    ]
    if were_given and request.items is not None:
        kind = request.kind_for(firsts[0]._outline.kind)
        wanted = Request(request.items, normalize=firsts[0]._scale() is Scale.NORMALIZED).targets(kind)
        if lacking := [own.name for own in wanted if not all(own in first for first in firsts)]:
            raise ValueError(f"{quoted(lacking[0])} was not counted; give it to analyze_many too")
        names = [firsts[0][own].motif for own in wanted]
    if not names:
        raise ValueError("the groups have no motif in common; count the same ones in both")
    return names


def effects_of(
    networks: Sequence[tuple[Reports, Hashable]],
    motifs: Sequence[str],
    design: Design,
    n_resamples: int,
    seed: int,
    to_rows: Callable[[Array], Array] = np.asarray,
    effect: Array | None = None,
    contrasts: Sequence[str] = (),
) -> Effects:
    """Where the design's rows are not the networks, `to_rows` takes values there, and `effect` is the networks' own."""
    cuts = networks[0][0]._cuts
    places: Sequence[float | None] = cuts.values if cuts else [None]
    by_cut: list[list[Report]] = [[own[(name, cut) if cuts else name] for own, name in networks] for cut in places]
    units = [Units(reports, motifs) for reports in by_cut]
    values = np.stack([own.values for own in units], axis=2)
    with blas_limit(1):  # the last digits must not depend on the number of threads
        found = tested(design, to_rows(values), n_resamples, seed)
    sides = _sides(design, design.effect if effect is None else effect)
    parts: list[list[Part]] = [[] for _ in motifs]
    for cut, own in zip(places, units, strict=True):
        for contrast, (groups, gap) in enumerate(sides):
            number = len(parts[0])
            laws, bases = [row[number] for row in found.laws], own.values[groups[1]].mean(axis=0)
            compared = [
                Contrast(base + gap * law.estimate, base, gap * law.standard_error)
                for law, base in zip(laws, bases, strict=True)
            ]
            for k, doubts in enumerate(own.doubts(groups, compared)):
                pvalues = (float(table[k, number]) for table in (found.pvalues, found.over_parts, found.over_all))
                parts[k].append(
                    Part(cut, contrast, laws[k], next(pvalues), next(pvalues), next(pvalues), tuple(doubts))
                )
    shared = _warnings(networks, by_cut, found.least_pvalue)
    by_motif = {}
    for k, motif in enumerate(motifs):
        strongest = int(found.statistics[k].argmax())
        warnings = (*shared, *parts[k][strongest].doubts, *_changes_of_sign(parts[k], strongest, cuts, contrasts))
        by_motif[motif] = Effect(by_cut[0][0][motif], parts[k], strongest, values[:, k], warnings)
    return Effects(by_motif, cuts, found.n_resamples, _remarks(units, cuts))


def _sides(design: Design, effect: Array) -> list[tuple[tuple[Array, Array], float]]:
    """For each contrast, the places of the networks on its two sides, and how many units of it lie between them."""
    if design.levels.any():
        return [((np.flatnonzero(effect == b), np.flatnonzero(effect == a)), 1.0) for b, a in design.pairs]
    is_high = effect > effect.mean()
    return [
        ((np.flatnonzero(is_high), np.flatnonzero(~is_high)), float(effect[is_high].mean() - effect[~is_high].mean()))
    ]


def _warnings(
    networks: Sequence[tuple[Reports, Hashable]], by_cut: list[list[Report]], least_pvalue: float
) -> list[str]:
    groups = {id(own): own for own, _ in networks}.values()
    sides = ["first", "second"] if len(groups) == 2 else [""]
    side_of = {id(own): f" of the {side} group" * bool(side) for own, side in zip(groups, sides, strict=True)}
    of_input = (
        f"In some networks{side_of[id(group)]}: {text}"
        for reports in by_cut
        for (group, _), report in zip(networks, reports, strict=True)
        for text in report._outline.warnings
    )
    return [
        *(text for own in groups for text in own._skipped()),
        *[_CUT_UNLIKE] * any(dict(own._cut_at) != dict(networks[0][0]._cut_at) for own in groups),
        *dict.fromkeys(of_input),
        *[f"With so few networks no p-value can be below {LEVEL}."] * (least_pvalue > LEVEL),
    ]


def _changes_of_sign(parts: Sequence[Part], strongest: int, cuts: Cuts | None, contrasts: Sequence[str]) -> list[str]:
    """Any effect that is not there changes its sign, so only one that was found is looked at."""
    if not cuts or parts[strongest].over_parts > LEVEL:
        return []
    found = (own for own in parts if own.over_parts <= LEVEL)
    opposed = [(a, b) for a in found for b in parts if a.contrast == b.contrast and a.law.estimate * b.law.estimate < 0]
    if not opposed:
        return []
    a, b = min(opposed, key=lambda pair: (pair[1].pvalue, pair[0].pvalue))
    how = "significantly both times" if b.pvalue <= LEVEL else f"though at {b.cut:g} that may be chance"
    how += " before any adjustment" * (b.pvalue <= LEVEL < b.over_parts)
    low, high = sorted((a.cut or 0.0, b.cut or 0.0))
    which = f" {quoted(contrasts[a.contrast])}" if len(contrasts) > 1 else ""
    return [CHANGES_SIGN(which=which, option=cuts.option, low=low, high=high, how=how)]


def _remarks(units: Sequence[Units], cuts: Cuts | None) -> list[str]:
    remarks = units[0].remarks(units[1:])
    if cuts:
        remarks.append(
            f"Each row shows its strongest {cuts.option} of {len(cuts.values)}. Its p-values allow for that choice, "
            "and its interval does by Bonferroni's rule."
        )
    return remarks


def limits(law: Student, level: float, n_parts: int) -> tuple[float, float]:
    """An interval that holds for whichever of so many parts was chosen."""
    from scipy.special import ndtri

    z = float(ndtri((1 - _checks.level(level)) / 2 / n_parts))
    return float(law.limit(z)), float(law.limit(-z))
