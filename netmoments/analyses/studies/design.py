"""A table of subjects -> the linear model for one effect.

Without subjects, each network is a row of the model, which has a constant, the covariates and the effect. With them
there are two cases. An effect that varies within subjects is estimated within them: each subject's own mean replaces
the constant, and absorbs the covariates that do not vary. Any other effect is estimated between subjects, with the
mean of each subject's networks as one row.
"""

import re
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.contrasts.effects import StudyDesign
from netmoments.inference.regression.linear_model import LinearModel
from netmoments.readers.cells.codes import far_codes
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.levels import warnings_about_levels
from netmoments.readers.cells.numbers import as_number

if TYPE_CHECKING:
    import pandas as pd

_COLLINEAR = 1e-8  # of a column's length, which is left once the earlier ones are taken from it
_FEW_CODES = 6
_MOST_LEVELS = 50  # of the effect, which have 1,225 contrasts


class ModelFormula(NamedTuple):
    """The names of the table's columns, by their roles."""

    effect: Any
    covariates: Sequence[Any] = ()
    subjects: Any = None

    @property
    def predictors(self) -> list[Any]:
        return [self.effect, *self.covariates]

    @property
    def columns(self) -> list[Any]:
        return self.predictors if self.subjects is None else [*self.predictors, self.subjects]


class TableDesign(NamedTuple):
    design: StudyDesign
    order: Array  # puts the networks as the design takes them, which is by subject
    remarks: list[str]


class _Regressor(NamedTuple):
    """A column of the model's matrix. A factor has one for each level but the first."""

    name: Any  # of the table's column
    values: Array


def design_of(frame: "pd.DataFrame", names: Sequence[Hashable], formula: ModelFormula) -> TableDesign:
    """`frame` has the networks' rows, in the order of their `names`."""
    name = formula.effect
    effect, levels = _coded(frame[name], names)
    if np.unique(effect).size < 2:
        raise ValueError(f"{quoted(name)} is the same for every network, so it has no effect to test")
    covariates = [
        regressor
        for covariate in formula.covariates
        for regressor in _regressors(covariate, *_coded(frame[covariate], names))
    ]
    remarks = _about_codes(frame, formula.predictors)
    if formula.subjects is None:
        model = _model(name, effect, levels, covariates)
        return TableDesign(StudyDesign(model, effect, _contrasts(model, name, levels)), np.arange(len(frame)), remarks)
    subject_of = _coded(frame[formula.subjects].astype(object), names)[0]
    order = np.argsort(subject_of, kind="stable")
    starts = np.flatnonzero(np.diff(subject_of[order], prepend=-1))  # each subject's first row
    effect = effect[order]
    covariates = [regressor._replace(values=regressor.values[order]) for regressor in covariates]
    with_subjects = _within_subjects if _vary_within(effect, starts).any() else _between_subjects
    design, remark = with_subjects(name, effect, levels, covariates, starts)
    return TableDesign(design, order, [*remarks, remark])


def _within_subjects(
    name: Any, effect: Array, levels: list[Any], covariates: list[_Regressor], starts: Array
) -> tuple[StudyDesign, str]:
    varying = [regressor for regressor in covariates if _vary_within(regressor.values, starts).any()]
    absorbed = {regressor.name for regressor in covariates} - {regressor.name for regressor in varying}
    n_varying = int(_vary_within(effect, starts).sum())
    remark = (
        f"{quoted(name)} varies within {n_varying:,} of the {starts.size:,} subjects, and only those show its "
        "effect, each against itself."
    )
    if absorbed:
        remark += f" That adjusts for {', '.join(sorted(map(quoted, absorbed)))} too."
    model = _model(name, effect, levels, varying, starts)
    return StudyDesign(model, effect, _contrasts(model, name, levels)), remark


def _between_subjects(
    name: Any, effect: Array, levels: list[Any], covariates: list[_Regressor], starts: Array
) -> tuple[StudyDesign, str]:
    means = _means_by(starts)
    of_subjects = [regressor._replace(values=means(regressor.values)) for regressor in covariates]
    model = _model(name, effect[starts], levels, of_subjects)
    remark = (
        f"{quoted(name)} is the same within each subject, so the means of the {starts.size:,} subjects are compared."
    )
    n_averaged = np.diff(starts, append=effect.size)
    return StudyDesign(model, effect, _contrasts(model, name, levels), means, n_averaged), remark


def _model(
    name: Any, effect: Array, levels: list[Any], covariates: list[_Regressor], starts: Array | None = None
) -> LinearModel:
    """With `starts`, each subject has a mean of its own, and so there is no constant."""
    _check_rank([*covariates, *_regressors(name, effect, levels)], starts)
    constant = np.ones((effect.size, 1 if starts is None else 0))
    centred = [regressor.values - regressor.values.mean() for regressor in covariates]
    model = LinearModel(effect, bool(levels), np.column_stack([constant, *centred]), starts)
    fitted_exactly = model.rows_without_residuals()
    if fitted_exactly.size:
        what = "the effect of"
        if levels and starts is None:
            what = f"the level {quoted(levels[effect[fitted_exactly[0]]])} of"
        raise ValueError(
            f"too few networks or subjects show how {what} {quoted(name)} varies; each level needs at least two, "
            "beyond those that the covariates use up"
        )
    return model


def _contrasts(model: LinearModel, name: Any, levels: list[Any]) -> list[str]:
    if not levels:
        return [f"per unit of {name}"]
    return [f"{levels[later]} - {levels[earlier]}" for later, earlier in model.pairs]


def _coded(column: "pd.Series", names: Sequence[Hashable]) -> tuple[Array, list[Any]]:
    """Numbers and no levels; or the number of each row's level, and the levels."""
    import pandas as pd

    is_number = column.dtype.kind in "iuf"
    if is_number:
        is_missing = ~np.isfinite(column.to_numpy(float, na_value=np.nan))
    else:
        is_missing = (column.isna() | (column.astype(str).str.strip() == "")).to_numpy()
    if is_missing.any():
        raise ValueError(
            f"{quoted(column.name)} is missing for network {quoted(names[is_missing.argmax()])}; fill it in, or leave "
            "out that network and its row"
        )
    if is_number:
        return column.to_numpy(float), []
    if column.dtype.kind in "mM":
        raise ValueError(f"{quoted(column.name)} holds times; turn them into numbers, such as days, or into text")
    order = None
    if isinstance(column.dtype, pd.CategoricalDtype):
        order = list(dict.fromkeys(map(spelling, column.dtype.categories)))
    factor = pd.Categorical(list(map(spelling, column)), categories=order).remove_unused_categories()
    return factor.codes.astype(int), list(factor.categories)


def _regressors(name: Any, values: Array, levels: list[Any]) -> list[_Regressor]:
    """A factor becomes the indicators of its levels, against the first."""
    if not levels:
        return [_Regressor(name, values)]
    return [_Regressor(name, (values == level).astype(float)) for level in range(1, len(levels))]


def _vary_within(values: Array, starts: Array) -> Array:
    """For each subject, whether its values differ by more than rounding."""
    return np.maximum.reduceat(values, starts) - np.minimum.reduceat(values, starts) > _COLLINEAR * np.ptp(values)


def _means_by(starts: Array) -> Callable[[Array], Array]:
    """The function that takes each subject's mean along the first axis."""

    def means(values: Array) -> Array:
        sizes = np.diff(starts, append=len(values)).reshape(-1, *[1] * (values.ndim - 1))
        return np.add.reduceat(values, starts) / sizes

    return means


def _check_rank(regressors: Sequence[_Regressor], starts: Array | None) -> None:
    """Name the first column that the earlier ones and the constant, or the subjects, determine.

    The columns are centred and scaled to length 1. With that matrix = QR, the diagonal of R holds the length that is
    left of each column once the earlier ones are taken from it.
    """
    matrix = np.column_stack([regressor.values for regressor in regressors])
    lengths = np.linalg.norm(matrix, axis=0)
    if starts is None:
        starts = np.zeros(1, int)
    sizes = np.diff(starts, append=len(matrix))
    centred = matrix - np.repeat(_means_by(starts)(matrix), sizes, axis=0)
    centred_lengths = np.linalg.norm(centred, axis=0)
    is_constant = centred_lengths <= _COLLINEAR**1.5 * lengths
    triangle = np.asarray(np.linalg.qr(centred / np.where(is_constant, 1, centred_lengths), mode="r"))
    for place, (name, _) in enumerate(regressors):
        if is_constant[place]:
            where = "for every network" if starts.size == 1 else "within every subject, for one of its levels"
            raise ValueError(f"{quoted(name)} is the same {where}; leave that out")
        if place >= len(triangle) or abs(triangle[place, place]) < _COLLINEAR:
            weights = np.linalg.solve(triangle[:place, :place], triangle[:place, place])
            involved = np.flatnonzero(np.abs(weights) > _COLLINEAR**0.5).tolist()
            raise _collinear(name, [regressors[earlier].name for earlier in involved])


def _collinear(name: Any, others: Sequence[Any]) -> ValueError:
    if all(other == name for other in others):
        return ValueError(f"no subject links some levels of {quoted(name)} to the others; test them apart")
    return ValueError(
        f"{quoted(name)} is collinear with {' and '.join(dict.fromkeys(map(quoted, others)))}, so their effects cannot "
        "be told apart; leave one of them out"
    )


def refuse_identifiers(frame: "pd.DataFrame", formula: ModelFormula) -> None:
    """Refuse a factor that names the networks or subjects. Its design would be huge, so this comes before all else."""
    for name in formula.predictors:
        if frame[name].dtype.kind in "iufmM":
            continue
        n_levels = frame[name].dropna().map(spelling).nunique()
        is_unique = n_levels == len(frame) > 2
        if not is_unique and (name != formula.effect or n_levels <= _MOST_LEVELS):
            continue
        _about_codes(frame, [name])  # numbers that were read as text have a better message
        if is_unique:
            raise ValueError(
                f"{quoted(name)} is different for each of the {n_levels:,} networks, as an id is, and each level needs "
                "at least two; give a column that sorts the networks into groups, or one of numbers"
            )
        raise ValueError(
            f"{quoted(name)} has {n_levels:,} levels, and at most {_MOST_LEVELS} can be compared in pairs; if it says "
            "whose each network is, give it as subjects=, and otherwise merge levels or give it as a covariate"
        )


def _about_codes(frame: "pd.DataFrame", used: Sequence[Any]) -> list[str]:
    """Say where numbers may be codes of groups or levels may be numbers. Refuse plain numbers that are held as text."""
    import pandas as pd

    remarks = []
    for name in used:
        column = frame[name]
        if column.dtype.kind in "iuf" and 2 < column.nunique() <= _FEW_CODES and not (column % 1).any():
            remarks.append(f"{quoted(name)} is taken as a number. If its values are codes for groups, make them text.")
        elif column.dtype.kind == "O" and not isinstance(column.dtype, pd.CategoricalDtype):
            _refuse_numbers_as_text(column)
            levels = sorted(set(map(spelling, column.dropna())))
            if any(re.match(r"[<>≤≥]?=? ?-?\d", level) for level in levels) and len(levels) > 2:
                remarks.append(
                    f"{quoted(name)} is taken as a factor of {len(levels)} levels, such as {quoted(levels[-1])}, since "
                    "it holds text. For a slope, make its values numbers."
                )
    return remarks


def _refuse_numbers_as_text(column: "pd.Series") -> None:
    is_number = column.map(_spells_a_number).astype(bool)
    words = column[~is_number].dropna()
    marks_a_gap = any(value != value for value in map(as_number, words.astype(str)))
    if is_number.mean() > 0.5 and (column.nunique() > _FEW_CODES or marks_a_gap):
        odd = f", beside {quoted(words.iloc[0])}" if len(words) else ""
        raise ValueError(f"{quoted(column.name)} holds numbers as text{odd}; make them numbers, or a pandas category")


def _spells_a_number(cell: Any) -> bool:
    text = spelling(cell)
    number = as_number(text)
    return number is not None and number == number and not text.isalpha()


def warnings_about_spellings(frame: "pd.DataFrame", formula: ModelFormula) -> list[str]:
    """Warn of levels that may be two spellings of one, or a mark for a missing value."""
    warnings = []
    for name in formula.columns:
        if frame[name].dtype.kind not in "iufbmM":
            levels = sorted(set(map(spelling, frame[name])) - {""})
            doubts = warnings_about_levels(levels, "subject" if name == formula.subjects else "level")
            warnings += [f"In the column {quoted(name)}, {doubt}" for doubt in doubts]
    return warnings


def warnings_about_codes(frame: "pd.DataFrame", formula: ModelFormula) -> list[str]:
    """Warn of a usual code for a missing value, if it is further from the other values than those are spread."""
    warnings = []
    for name in formula.predictors:
        if frame[name].dtype.kind not in "iuf":
            continue
        values = frame[name].to_numpy(float, na_value=np.nan)
        if far := [*far_codes(values), *_lone_negative(values)]:
            warnings.append(
                f"In the column {quoted(name)}, {far[0]:g} lies far from the other values, but counts as a number. "
                "If it is a code for a missing value, leave out that row and its network."
            )
    return warnings


def _lone_negative(values: Array) -> Array:
    """Whole numbers such as -1 or -7 among values that are all well above 0, as ages are."""
    negative = np.unique(values[values < 0])
    others = values[values >= 0]
    are_codes = negative.size <= 2 and not (negative % 1).any() and np.unique(others).size > negative.size
    return negative if are_codes and others.min() > np.ptp(others) / 4 else negative[:0]
