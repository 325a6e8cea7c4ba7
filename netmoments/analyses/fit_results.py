"""The result of fitting a model."""

import dataclasses
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import graphons
from netmoments import _checks
from netmoments._text import html_table, printable, pvalue_text, quoted, text_table
from netmoments._types import Array
from netmoments.analyses import fit_words, footnotes
from netmoments.analyses.tables import Table, frame_of, percent
from netmoments.fitting.estimation import ESTIMATED, FAR_OFF, NOT_CONVERGED, NOT_IDENTIFIED, Estimate
from netmoments.fitting.families import Family
from netmoments.fitting.moments import Moments
from netmoments.motifs import Target
from netmoments.network import Outline
from netmoments.ustat.laws import normal_quantile
from netmoments.ustat.result import ConfidenceInterval, wrapped

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_HALF_A_COPY = 0.5


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False)
class FittedMotif:
    """One motif against the fitted model.

    Attributes
    ----------
    motif, count
        The motif's name, and its copies in the network.
    observed, fitted
        Its normalised density in the network, and the median of those in networks from the fitted
        model. For the edge they are plain densities.
    low, high
        The range of 95% of those networks.
    z_score
        How many of their standard deviations the network lies from their mean, on a logarithmic scale.
    """

    motif: str
    count: int
    observed: float
    fitted: float
    low: float
    high: float
    z_score: float
    _target: Target = dataclasses.field(repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """None: those of a fit concern all its motifs."""
        return ()

    def to_dict(self) -> dict[str, Any]:
        """The fields, as values that JSON can hold."""
        return {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.name[0] != "_"}


class Fit(Table[FittedMotif]):
    """A fitted model, made by `fit`. It is also a read-only mapping from motif name to `FittedMotif`."""

    def __init__(
        self,
        _family: Family,
        _moments: Moments,
        _counts: Sequence[int],
        _found: Estimate,
        _outline: Outline,
        _seed: int,
    ) -> None:
        observed = np.log1p(np.array(_counts, float))
        super().__init__(_against_the_model(_moments, _counts, observed, _found.simulated))
        self._found, self._outline, self._seed = _found, _outline, _seed
        self._name, self._fixed, self._model = _family.name, _family.fixed, _family.model(_found.point)
        self._parameters = dict(zip(_family.parameters, _found.parameters, strict=True))
        self._verdict = fit_words.verdict(_found, observed, self._by_short_name())
        self._doubts = (*_outline.warnings, *fit_words.warnings(_family, _found, _outline))

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates. One whose `status` is not "estimated" is no more than a value at which the model was drawn."""
        return {name: own.estimate for name, own in self._parameters.items()}

    @property
    def status(self) -> dict[str, str]:
        """By parameter: "estimated", "on a bound", "not identified", "not converged" or "model far off"."""
        return {name: own.status for name, own in self._parameters.items()}

    @property
    def model(self) -> graphons.Graphon:
        """The family's model at the estimates, ready for `sample` and `simulate`."""
        return self._model

    @property
    def pvalue(self) -> float:
        """The share of the networks from the model that it fits as badly. It is NaN where a warning says why."""
        return self._found.pvalue

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons for care."""
        return self._doubts

    @property
    def seed(self) -> int:
        """Passing it as `rng` repeats the call."""
        return self._seed

    def confidence_interval(self, parameter: str, confidence_level: float = 0.95) -> ConfidenceInterval:
        """An interval that holds if the family does.

        If the motifs cannot identify the parameter, it spans all the values that fit about as well. If the
        model is far off or the search did not converge, it is the parameter's bounds.
        """
        if parameter not in self._parameters:
            raise KeyError(f"{quoted(parameter)} is not among the fitted {', '.join(map(printable, self._parameters))}")
        z, own = normal_quantile((1 - _checks.level(confidence_level)) / 2), self._parameters[parameter]
        return ConfidenceInterval(own.limit(z), own.limit(-z))

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        """What `netmoments fit --json` prints. None stands for an infinite limit, or for a p-value of NaN."""
        parameters = [
            {"parameter": name, "estimate": own.estimate, "status": own.status}
            | dict(zip(("low", "high"), map(_finite, self.confidence_interval(name, confidence_level)), strict=True))
            for name, own in self._parameters.items()
        ]
        return {
            "network": self._outline.to_dict(),
            "family": self._name,
            "fixed": {
                name: own if isinstance(own, int | float | str) else str(own) for name, own in self._fixed.items()
            },
            "parameters": parameters,
            "confidence_level": float(confidence_level),
            "misfit": self._found.misfit,
            "pvalue": _finite(self.pvalue),
            "n_resamples": len(self._found.simulated),
            "seed": self._seed,
            "warnings": list(self.warnings),
            "motifs": [own.to_dict() for own in self.values()],
        }

    def to_frame(self, rows: str = "motifs", *, confidence_level: float = 0.95) -> "pd.DataFrame":
        """A row for each of the `motifs`, or for each of the `parameters`, with the fit's p-value and warnings."""
        return frame_of(self._records(_checks.choice(rows, "rows", ("motifs", "parameters")), confidence_level))

    def _records(self, rows: str, level: float) -> list[dict[str, Any]]:
        record = self.to_dict(confidence_level=level)
        return [row | {"fit_pvalue": record["pvalue"], "warnings": record["warnings"]} for row in record[rows]]

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw each motif against its range under the fit, and return the axes."""
        from netmoments.plotting.fits import plot_fit

        test = "no test" if math.isnan(self.pvalue) else f"p = {pvalue_text(self.pvalue)}"
        return plot_fit(self.to_dict()["motifs"], self._pictures(), f"Fit of {printable(self._name)}: {test}", ax)

    def _title(self) -> str:
        fixed = ", ".join(
            f"{name}={own:.4g}" if isinstance(own, float) else f"{name}={own}" for name, own in self._fixed.items()
        )
        return printable(f"{self._outline.title}, fitted by {self._name}" + f" with {fixed}" * bool(fixed))

    def _rows(self, level: float) -> list[list[str]]:
        rows = [["parameter", "estimate", f"{percent(level)} interval", ""]]
        for name, own in self._parameters.items():
            low, high = self.confidence_interval(name, level)
            value = "-" if own.status in (NOT_IDENTIFIED, NOT_CONVERGED) else f"{own.estimate:.4g}"
            interval = "-" if own.status in (FAR_OFF, NOT_CONVERGED) else f"[{low:.4g}, {high:.4g}]"
            rows.append([printable(name), value, interval, own.status * (own.status != ESTIMATED)])
        return rows

    def _motif_rows(self) -> list[list[str]]:
        return [["motif", "observed", "fitted", "95% of the model's networks", "z"]] + [
            [name, f"{own.observed:.4g}", f"{own.fitted:.4g}", f"[{own.low:.4g}, {own.high:.4g}]", f"{own.z_score:.1f}"]
            for name, own in self._by_short_name().items()
        ]

    def _text(self, rows: list[list[str]], remarks: list[str]) -> str:
        tables = [text_table(rows), "", text_table(self._motif_rows())]
        return "\n".join([self._title(), "", *tables, "", *map(wrapped, remarks)])

    def _repr_html_(self) -> str:
        rows, remarks = self._shown()
        return html_table(self._title(), rows, []) + html_table("Motifs", self._motif_rows(), remarks)

    def _remarks(self) -> list[str]:
        drawn = f"{len(self._found.simulated):,} networks from the fit, seed {self._seed}."
        return [*self._verdict, f"{drawn} Fitted values are their medians, normalised but for the edge's."]

    def _warnings(self) -> list[str]:
        return footnotes.numbered(self.warnings)

    def _notes(self) -> list[str]:
        return [f"note: {note}" for note in self._outline.notes]


def _against_the_model(
    moments: Moments, counts: Sequence[int], observed: Array, simulated: Array
) -> dict[str, FittedMotif]:
    seen, (low, fitted, high) = (
        moments.normalized(observed),
        np.quantile(moments.normalized(simulated), [0.025, 0.5, 0.975], axis=0),
    )
    logarithms = moments.at_the_density_of(observed, simulated)
    spreads = np.hypot(logarithms.std(axis=0, ddof=1), _HALF_A_COPY * np.exp(-logarithms.mean(axis=0)))
    scores = (observed - logarithms.mean(axis=0)) / spreads
    return {
        motif.name: FittedMotif(
            motif=motif.name,
            count=counts[k],
            observed=float(seen[k]),
            fitted=float(fitted[k]),
            low=float(low[k]),
            high=float(high[k]),
            z_score=float(scores[k]),
            _target=motif,
        )
        for k, motif in enumerate(moments.motifs)
    }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
