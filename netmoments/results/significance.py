"""The results of testing motifs against a null model."""

import dataclasses
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netmoments._text import pvalue_text
from netmoments.motifs import Motif, Target
from netmoments.network import WEIGHTED, Outline
from netmoments.results import words
from netmoments.results.nodes import NOT_BY_NODE, draws_nodes
from netmoments.results.null_nodes import NullNodes
from netmoments.results.records import fields_of, frame_of
from netmoments.results.rendering import Column, Display, as_lines
from netmoments.results.table import MotifTable, warnings_field

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LEVEL = 0.05
_LONGEST = 1e21  # a larger sum is shown with an exponent
_MEANING = "These tests are about this network, not a population. The adjusted p allows for testing all the motifs."
_HEADINGS = "observed", "expected", "ratio", "z", "p", "adjusted p"


class NullTest(NamedTuple):
    """What all the rows of a test against a null model share."""

    outline: Outline
    null: str  # in words
    remarks: Sequence[str]  # on the null
    alternative: str
    n_resamples: int
    seed: int
    intensity: bool
    mixing: float | None
    at_nodes: NullNodes | None = None


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SignificanceResult:
    """One motif against the null model.

    Attributes
    ----------
    motif, induced
        The motif's name, and whether copies had to be induced.
    observed
        The copies in the network, or the sum of their weights, or a ratio such as its transitivity.
    expected, standard_deviation
        The mean and the standard deviation of that number over the random networks.
    z_score
        The observed less the expected, in standard deviations.
    pvalue, adjusted_pvalue
        The exact p-value, and that adjusted for all the motifs by each network's smallest p-value.
    sampled
        Whether any of the counts was estimated by sampling, which adds to the standard deviation. A
        warning says if it adds much.
    warnings
        Reasons for care.
    """

    motif: str
    induced: bool
    observed: float
    expected: float
    standard_deviation: float
    z_score: float
    pvalue: float
    adjusted_pvalue: float
    sampled: bool
    warnings: tuple[str, ...] = warnings_field()
    _target: Target
    _diagnostics: tuple[str, ...]

    @property
    def ratio(self) -> float | None:
        """The observed over the expected, or None if no random network has a copy."""
        return self.observed / self.expected if self.expected > 0 else None

    def to_dict(self) -> dict[str, Any]:
        """The fields and the ratio, as values that JSON can hold."""
        public = [field.name for field in dataclasses.fields(self) if not field.name.startswith("_")]
        return fields_of(self, [*public, "ratio"])

    def _cells(self) -> list[str]:
        """Those under the table's headings."""
        observed = _count_text(self.observed)
        ratio = "-" if self.ratio is None else f"{self.ratio:.3g}"
        test = ["-", "-", "-"]
        if self.standard_deviation or self.z_score:
            test = [f"{self.z_score:.1f}", pvalue_text(self.pvalue), pvalue_text(self.adjusted_pvalue)]
        return [f"~{observed}" if self.sampled else observed, _count_text(self.expected), ratio, *test]

    def __repr__(self) -> str:
        observed, expected, ratio, z, pvalue, adjusted = self._cells()
        counts = f"{observed} observed, {expected} expected, ratio {ratio}"
        return as_lines(f"{self.motif}: {counts}; z {z}, p {pvalue}, adjusted {adjusted}", self.warnings)


def _count_text(count: float) -> str:
    return f"{count:,.0f}" if 1000 <= abs(count) < _LONGEST or isinstance(count, int) else f"{count:.4g}"


class Significance(MotifTable[SignificanceResult]):
    """A read-only mapping from motif name to `SignificanceResult`, made by `significance`."""

    def __init__(self, _results: Sequence[SignificanceResult], _test: NullTest) -> None:
        self._results = _results
        self._test = _test

    def _make_rows(self) -> dict[str, SignificanceResult]:
        return {result.motif: result for result in self._results}

    @property
    def seed(self) -> int:
        """Passing it as `rng` repeats the call."""
        return self._test.seed

    @property
    def mixing(self) -> float | None:
        """The share of their common start that the random networks have forgotten, or None if there is no chain."""
        return self._test.mixing

    def profile(self) -> dict[str, float]:
        """The significance profile: the z-scores, scaled to length 1 so that networks of any size can be compared."""
        length = math.hypot(*(result.z_score for result in self.values())) or 1.0
        return {name: result.z_score / length for name, result in self.items()}

    def to_dict(self) -> dict[str, Any]:
        """What `netmoments significance --json` prints."""
        at_nodes = self._test.at_nodes
        return self._record() | ({"nodes": at_nodes.table(self._shared_warnings()).records()} if at_nodes else {})

    def _record(self) -> dict[str, Any]:
        test = self._test
        about_weights = ["intensity"] if test.outline.values == WEIGHTED else []
        settings = fields_of(test, ["null", "alternative", "n_resamples", "seed", *about_weights, "mixing"])
        records = [self[name].to_dict() | {"profile": value} for name, value in self.profile().items()]
        return {"network": test.outline.to_dict(), **settings, "motifs": records}

    def to_frame(self, *, nodes: bool = False) -> "pd.DataFrame":
        """A row for each motif; or with `nodes`, for each motif at each node, if the test had `by_node=True`."""
        if not nodes:
            return frame_of(self._record()["motifs"])
        if self._test.at_nodes is None:
            raise ValueError(NOT_BY_NODE)
        return self._test.at_nodes.table(self._shared_warnings()).to_frame()

    def _shared_warnings(self) -> list[str]:
        """Those that every motif has. They are about the network or the null, and so concern the nodes too."""
        first, *others = (result.warnings for result in self.values())
        return [warning for warning in first if all(warning in own for own in others)]

    def plot(
        self, *, nodes: bool | None = None, motif: Any = None, label: str | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw the significance profile, and return the axes.

        Motifs with types or signs are shown by their ratios to the expected counts instead.
        To compare networks, give each a `label` and pass the same axes to each one's `plot`. After
        `by_node=True` it draws the nodes that stand out in one `motif`, by default that in which most do, unless you
        give `nodes=False` or a `label`.
        """
        from netmoments.plotting.profiles import plot_profile

        at_nodes = self._test.at_nodes
        if draws_nodes(at_nodes is not None, nodes if label is None else bool(nodes), motif) and at_nodes:
            return at_nodes.plot(motif, self._test.null, ax)
        return plot_profile(self._record()["motifs"], self._pictures(), self._test.null, label, ax)

    def _display(self, level: float) -> Display:
        test = self._test
        cells = zip(*(result._cells() for result in self._results), strict=True)
        about_draws = f"{test.n_resamples:,} random networks, seed {test.seed}"
        if test.mixing is not None:
            about_draws += f"; mixing {test.mixing:.1%}"
        about_values = words.remarks_on_values(self._targets, test.intensity)
        standing_out, about_nodes = test.at_nodes.printed() if test.at_nodes else (None, [])
        return self._by_motif(
            list(map(Column, _HEADINGS, cells)),
            heading="induced motif" if all(result.induced for result in self._results) else "motif",
            title=f"{test.outline.title}, against {test.null}",
            second_table=standing_out,
            remarks=[
                *about_nodes,
                f"{about_draws}; alternative {test.alternative}.",
                _MEANING,
                *test.remarks,
                *about_values,
            ],
            notes=words.notes_of(test.outline),
            is_empty=list(map(_is_absent_as_expected, self._results)),
        )


def _is_absent_as_expected(result: SignificanceResult) -> bool:
    """An absence is shown if it is notable."""
    is_notable = result.pvalue <= _LEVEL or result.expected >= 1
    return isinstance(result._target, Motif) and not (result.observed or result.sampled or is_notable)
