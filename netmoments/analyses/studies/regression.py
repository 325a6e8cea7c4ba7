"""The effect of a number or a factor on the motifs of many networks, adjusted for covariates."""

from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any

from netmoments._docs import shared_parameters
from netmoments._types import Seed
from netmoments.analyses.studies.counting import AUTO, Group, StudyOptions, motifs_in_common, targets_at_nodes
from netmoments.analyses.studies.design import (
    ModelFormula,
    TableDesign,
    design_of,
    refuse_identifiers,
    warnings_about_codes,
    warnings_about_spellings,
)
from netmoments.analyses.studies.subject_numbers import warnings_about_a_series
from netmoments.analyses.studies.subject_rows import rows_of, warnings_about_repeats
from netmoments.contrasts.effects import Unit, effects_of
from netmoments.readers.many.collection import index_of_a_series
from netmoments.readers.reading import is_file
from netmoments.readers.tables import subject_tables
from netmoments.results.regression import Regressed, Regression

_ROW = "(the row of data)"  # a column that stands for the subjects, where networks share rows


@shared_parameters
def regress(
    graphs: Any,
    data: Any,
    effect: Hashable,
    *,
    covariates: Sequence[Hashable] | str = (),
    subjects: Hashable | None = None,
    motifs: Any = None,
    induced: bool = False,
    intensity: bool = False,
    by_type: bool = False,
    by_node: bool = False,
    orbits: Any = None,
    normalize: bool | str = AUTO,
    directed: bool = False,
    two_mode: bool | None = None,
    weighted: bool | str = False,
    signed: bool | str = False,
    signs: Mapping[Any, Any] | None = None,
    where: Mapping[Any, Any] | None = None,
    repeats: str | None = None,
    nodes: Any = None,
    node_types: Any = None,
    edge_types: bool | str = False,
    undirected_types: Any = None,
    silent_nodes: Any = None,
    tested_pairs: Any = None,
    edges_seen: float | None = None,
    sample_edges: float | str | None = None,
    sample_memory: int | str | None = None,
    threshold: float | Sequence[float] | None = None,
    density: float | Sequence[float] | None = None,
    missing: str | None = None,
    na_values: Any = None,
    member: str | None = None,
    format: str | None = None,
    n_nodes: int | tuple[int, int] | None = None,
    symmetrize: str = "either",
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    on_error: str = "raise",
    n_resamples: int = 9999,
    rng: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Regression:
    """Test one effect on each motif across many networks, adjusted for covariates.

    The networks are the units, and their values are corrected as in `compare_groups`. Estimates are
    those of least squares, with standard errors that allow unequal spreads. A contrast's p-value comes
    from permuting the residuals of the model without that contrast, and its interval holds the values
    that this test does not reject. A motif's row allows for all the levels and thresholds.

    Parameters
    ----------
    graphs
        The networks, as `analyze_many` takes them; or its result, so that nothing is counted twice.
    data
        A frame or a file, such as a BIDS `participants.tsv`, with a row for each network or for each subject.
        Networks with names, such as files or a dict's keys, are sought in its index and columns, where
        `sub-007_ses-1.tsv` also matches the id 7. Others follow the order of the rows.
    effect
        The column to test. One of numbers gives a slope, and any other is a factor, whose levels are
        compared in pairs.
    covariates
        The columns to adjust for.
    subjects
        The column that says which networks are of one subject. An effect that varies within subjects is
        then estimated within them, and any other from their means. Networks that share a row are of one
        subject without this.
    motifs
        As for `compare`.
    {induced}
    {values}
    {by_node}
    normalize : bool, "per-node" or "auto"
        As for `analyze`. `auto` is True for networks, and keeps the scale of results from `analyze_many`.
    {many}
    member
        The variable to read in each file, as for `read_network`.
    n_resamples
        The number of permutations. Where there are no more than that, all are used.
    {rng}
    {running}

    Returns
    -------
    Regression
        By motif, the estimate with its interval and p-values, and the same for each contrast and threshold.

    Raises
    ------
    ValueError
        If a value is missing, a network has no row, columns are collinear, or the effect is an id.

    See Also
    --------
    compare_groups : The case of two groups without covariates.

    References
    ----------
    Freedman and Lane (1983), "A nonstochastic interpretation of reported significance levels". Winkler
    and others (2014), "Permutation inference for the general linear model".

    Examples
    --------
    >>> import graphons
    >>> ages = list(range(20, 80, 3))
    >>> networks = [graphons.BlockModel([[0.5, age / 200], [age / 200, 0.5]]).sample(60, rng=age) for age in ages]
    >>> triangles = regress(networks, {"age": ages}, "age", motifs="triangle", rng=0)["triangle"]
    >>> round(triangles.estimate, 3), triangles.pvalue
    (-0.005, 0.0001)
    """
    options = StudyOptions.among(locals())
    adjusted_for = [covariates] if isinstance(covariates, str) else list(() if covariates is None else covariates)
    formula = ModelFormula(effect, adjusted_for, subjects)
    table = _table_of(data, formula, encoding)
    if _holds_names(index_of_a_series(graphs)):
        graphs = dict(graphs.items())  # a Series has names too
    group = Group(graphs, options)
    rows = _MatchedSubjects(group, table, formula)
    if on_error == "raise" and not group.is_counted:
        rows.design_for(group.names)  # a bad table is refused before a long count
    measured = group.measured()
    kept = measured.names
    design, order, remarks = rows.design_for(kept)
    names = [kept[place] for place in order]
    tested = motifs_in_common(options.job.options.request, [measured], group.is_counted)
    units = [Unit(measured, name) for name in names]
    at_nodes = targets_at_nodes(options, measured.first, group.is_counted)
    effects = effects_of(
        units,
        tested,
        design,
        options.n_resamples,
        options.job.seed,
        rows.warnings,
        at_nodes=at_nodes,
        runner=options.runner,
    )
    regressed = Regressed(
        networks=measured,
        names=names,
        effect=effect,
        covariates=adjusted_for,
        subjects=subjects,
        contrasts=design.contrasts,
        is_within_subjects=design.model.subject_starts is not None,
        remarks=[*rows.remarks, *remarks],
        seed=options.job.seed,
    )
    return Regression(effects, regressed)


def _holds_names(index: Sequence[Hashable] | None) -> bool:
    """Whether the index of a Series names its networks. Whole numbers may be left over from the rows of a frame."""
    return index is not None and len(set(index)) == len(index) and not all(isinstance(key, Integral) for key in index)


def _table_of(data: Any, formula: ModelFormula, encoding: str | None) -> subject_tables.Subjects:
    """A frame that has the formula's columns, with what its reader said of it."""
    if is_file(data):
        data = subject_tables.read(data, formula.predictors, formula.predictors, encoding)
    table = data if isinstance(data, subject_tables.Subjects) else subject_tables.Subjects(data, [], [])
    return table._replace(frame=subject_tables.as_frame(table.frame, formula.columns))


class _MatchedSubjects:
    """Each network's row of the table, with the `warnings` and the `remarks` on how they were matched."""

    def __init__(self, group: Group, table: subject_tables.Subjects, formula: ModelFormula) -> None:
        frame = table.frame
        are_places = group.names == list(range(len(group.names))) and not group.has_own_names
        index = group.index if _holds_names(group.index) else None  # of a Series that was counted already
        matched = rows_of(index or group.names, frame, are_places and not index, formula.predictors, formula.subjects)
        self._rows = dict(zip(group.names, matched.rows.values(), strict=True))
        self.warnings = matched.warnings
        used = frame.iloc[sorted(set(self._rows.values()))]
        refuse_identifiers(used, formula)
        self.warnings += [] if index else warnings_about_a_series(group.index, list(frame.index))
        self.warnings += [
            *table.warnings,
            *warnings_about_spellings(used, formula),
            *warnings_about_codes(used, formula),
        ]
        self.remarks = [matched.remark, *(f"{note[0].upper()}{note[1:]}." for note in table.notes)]
        if formula.subjects is None:
            self.warnings += warnings_about_repeats(used.drop(columns=formula.predictors))
        if formula.subjects is None and len(used) < len(self._rows):
            formula = formula._replace(subjects=_ROW)
            frame = frame.assign(**{_ROW: range(len(frame))})
            self.remarks.append("Networks that share a row of data are taken as scans of one subject.")
        self._frame = frame
        self._formula = formula

    def design_for(self, names: Sequence[Hashable]) -> TableDesign:
        return design_of(self._frame.iloc[[self._rows[name] for name in names]], names, self._formula)
