"""The results of testing motifs against a null model."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from netmoments._text import printable, pvalue_text
from netmoments.analyses.tables import Table, frame_of, remarks_on_values
from netmoments.motifs import Motif, Target
from netmoments.network import Outline
from netmoments.ustat.result import wrapped

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LEVEL = 0.05
_LONGEST = 1e21  # a larger sum is shown with an exponent
_MEANING = "These tests are about this network, not a population. The adjusted p allows for testing all the motifs."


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
    warnings: tuple[str, ...]
    _target: Target

    @property
    def ratio(self) -> float | None:
        """The observed over the expected, or None if no random network has a copy."""
        return self.observed / self.expected if self.expected > 0 else None

    def to_dict(self) -> dict[str, Any]:
        """The fields and the ratio, as values that JSON can hold."""
        fields = {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.name[0] != "_"}
        return fields | {"ratio": self.ratio, "warnings": list(self.warnings)}

    def _cells(self) -> list[str]:
        counts = [
            f"{n:,.0f}" if 1000 <= abs(n) < _LONGEST or isinstance(n, int) else f"{n:.4g}"
            for n in (self.observed, self.expected)
        ]
        tests = [f"{self.z_score:.1f}", pvalue_text(self.pvalue), pvalue_text(self.adjusted_pvalue)]
        has_test = self.standard_deviation or self.z_score
        ratio = "-" if self.ratio is None else f"{self.ratio:.3g}"
        return ["~" * self.sampled + counts[0], counts[1], ratio, *(tests if has_test else "---")]

    def __repr__(self) -> str:
        observed, expected, ratio, z, p, adjusted = self._cells()
        head = (
            f"{self.motif}: {observed} observed, {expected} expected, ratio {ratio}; z {z}, p {p}, adjusted {adjusted}"
        )
        return "\n".join([printable(head), *(wrapped(f"warning: {warning}") for warning in self.warnings)])


class Significance(Table[SignificanceResult]):
    """A read-only mapping from motif name to `SignificanceResult`, made by `significance`."""

    def __init__(
        self,
        _results: Mapping[str, SignificanceResult],
        _outline: Outline,
        _settings: dict[str, Any],
        _of_the_null: Sequence[str] = (),
    ) -> None:
        super().__init__(_results)
        self._outline, self._settings, self._of_the_null = _outline, _settings, _of_the_null

    @property
    def seed(self) -> int:
        """Passing it as `rng` repeats the call."""
        return self._settings["seed"]

    @property
    def mixing(self) -> float | None:
        """The share of their common start that the random networks have forgotten, or None if there is no chain."""
        return self._settings["mixing"]

    def profile(self) -> dict[str, float]:
        """The significance profile: the z-scores, scaled to length 1 so that networks of any size can be compared."""
        length = math.hypot(*(result.z_score for result in self.values())) or 1.0
        return {name: result.z_score / length for name, result in self.items()}

    def to_dict(self) -> dict[str, Any]:
        """What `netmoments significance --json` prints."""
        rows = [self[name].to_dict() | {"profile": value} for name, value in self.profile().items()]
        return {"network": self._outline.to_dict(), **self._settings, "motifs": rows}

    def to_frame(self) -> "pd.DataFrame":
        """A row for each motif."""
        return frame_of(self.to_dict()["motifs"])

    def plot(self, *, label: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw the significance profile, and return the axes.

        To compare networks, give each a `label` and pass the same axes to each one's `plot`.
        """
        from netmoments.plotting.profiles import plot_profile

        return plot_profile(self.to_dict()["motifs"], self._pictures(), self._settings["null"], label, ax)

    def _says_nothing(self, result: SignificanceResult) -> bool:
        """An absence is shown if it is notable."""
        is_notable = result.pvalue <= _LEVEL or result.expected >= 1
        return isinstance(result._target, Motif) and not (result.observed or result.sampled or is_notable)

    def _title(self) -> str:
        return f"{self._outline.title}, against {self._settings['null']}"

    def _rows(self, level: float) -> list[list[str]]:
        noun = "induced motif" if all(result.induced for result in self.values()) else "motif"
        head = [noun, "observed", "expected", "ratio", "z", "p", "adjusted p"]
        return [head, *([name, *result._cells()] for name, result in self._by_short_name().items())]

    def _remarks(self) -> list[str]:
        settings = self._settings
        about_values = remarks_on_values([own._target for own in self.values()], settings.get("intensity", False))
        mixing = "" if self.mixing is None else f"; mixing {self.mixing:.1%}"
        about = f"{settings['n_resamples']:,} random networks, seed {self.seed}{mixing}"
        return [f"{about}; alternative {settings['alternative']}.", _MEANING, *self._of_the_null, *about_values]

    def _notes(self) -> list[str]:
        return [f"note: {note}" for note in self._outline.notes]
