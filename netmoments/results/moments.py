"""The result for one motif in one network."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from netmoments import _checks, diagnostics
from netmoments._lazy import field_from, field_of
from netmoments._text import plural
from netmoments._types import Array
from netmoments.counting.exact.copies import WHOLE_FLOATS
from netmoments.counting.tally import node_sums_of
from netmoments.inference.edge_sampling import edge_noise_of
from netmoments.inference.statistics import Statistic
from netmoments.measure.measurement import Moment, Setting
from netmoments.motifs import Motif, Ratio, Target
from netmoments.network import Network, storage_of
from netmoments.results import words
from netmoments.results.records import about_weights, fields_of, finite, node_index
from netmoments.results.table import USUAL_LEVEL, warnings_field
from netmoments.ustat.laws import Adjusted, normal_quantile
from netmoments.ustat.result import ConfidenceInterval, Result

if TYPE_CHECKING:
    import pandas as pd

_OF_THE_WHOLE = (
    "Intervals are about the whole network of {} nodes. Those that were seen must be a simple random sample of them."
)
Limits = tuple[Any, Any]  # of the copies in the whole network; both are None where there is no such count


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MomentResult(Result):
    """A motif's density, or a ratio of densities, with the fields and methods of `ustat.Result`.

    It holds its network, for `influence`, and so a pickle of it is as large as the graph.
    `to_dict()` holds none of that.

    Attributes
    ----------
    motif
        The motif's name, or `transitivity`.
    count
        The exact number of copies (of triangles, for transitivity), or None when sampled.
    estimated_count, sampling_error
        The copies in the observed network, and the standard error that sampling gives that number.
        For an exact count they are `count` and 0. In a weighted network the first is the sum of the
        copies' weights. None of these is corrected for what was not seen, as `population_count` is.
    weighted, intensity
        Whether each copy counts as the product of its weights, and whether as their geometric mean.
    normalized, per_node
        Whether the estimate is the density divided by rho^s, or the copies divided by the nodes.
    induced
        Whether copies had to be induced.
    population_size
        The size of the whole network that the interval is about, if one was given.
    """

    estimate: float = field_of("_moment.summary.estimate")
    standard_error: float = field_of("_moment.standard_error")
    n_tuples: int = field_of("_moment.summary.n_tuples")
    design: str = field_of("_moment.design")
    seed: int | None = field_of("_moment.seed")
    method: str = field_of("_moment.setting.method")
    regime: str = field_of("_moment.regime.name")
    regime_index: float = field_of("_moment.regime.paper_index")
    variance_ratio: float = field_of("_moment.regime.ratio")
    explanation: str = field_from(lambda result: result._moment.regime.explain())
    warnings: tuple[str, ...] = warnings_field()
    motif: str = field_of("_moment.target.name")
    count: int | None = field_of("_moment.count")
    estimated_count: float = field_of("_moment.estimated_count")
    sampling_error: float = field_of("_moment.sampling_error")
    normalized: bool = field_of("_moment.normalized")
    per_node: bool = field_of("_moment.per_node")
    induced: bool = field_of("_moment.induced")
    weighted: bool = field_of("_moment.weighted")
    intensity: bool = field_of("_moment.setting.intensity")
    population_size: int | tuple[int, ...] | None = field_of("_moment.setting.population_size")
    _law: Adjusted = field_of("_moment.law")
    _name: str = field_from(lambda result: words.name_of(result._moment))
    _moment: Moment

    @property
    def _target(self) -> Target:
        return self._moment.target

    @property
    def _diagnostics(self) -> tuple[str, ...]:
        return self._moment.diagnostics

    @property
    def _statistic(self) -> Statistic:
        return self._moment.details.statistic

    @property
    def notes(self) -> tuple[str, ...]:
        """What was dropped, merged or assumed in reading the network."""
        return diagnostics.texts(self._moment.setting.outline.notes)

    @property
    def population_count(self) -> float | None:
        """The copies in the whole network, or their weight. It is None for a ratio, or without `population_size`."""
        law = self._moment.law_of_copies
        return None if law is None else law.estimate

    def population_count_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """An interval for `population_count`. It never goes below the copies that were counted in the sample."""
        if self._moment.law_of_copies is None:
            raise ValueError("only a motif that was estimated with population_size= has a count in the whole network")
        return ConfidenceInterval(*limits_of_copies(self._moment, _checks.level(confidence_level)))

    def sample_edges_for(self, margin: float, confidence_level: float = 0.95) -> float:
        """The chance `sample_edges` at which the whole network's own value would be known to this relative margin.

        For example, `margin=0.01` asks for an interval of about 1% either way. The answer is forecast from this
        sample, so it is rough if few copies were seen.
        """
        if not _checks.number(margin, "margin") > 0:
            raise ValueError(f"margin is a share of the estimate, such as 0.01, not {margin!r}")
        seen = self._moment.setting.outline.seen
        if seen.edge_chance == 1 or seen.pair_share < 1:
            raise ValueError("this needs a sample of the edges, without unknown pairs; read it with sample_edges=")
        if self.population_size is not None and not self._moment.has_all_nodes:
            raise ValueError("most of this margin may come from the nodes that were not seen, which no chance can mend")
        if not self._moment.summary.copies or not self.estimate:
            raise ValueError("the sample holds too few copies for a forecast; raise sample_edges=")
        return chance_for_a_margin(self._moment, margin, _checks.level(confidence_level))

    def influence(self) -> "pd.DataFrame":
        """A row for each node, by the user's labels, with the most influential first.

        `copies` counts the copies that hold the node: among the sampled tuples under a uniform design,
        and as an estimate under the connected one. `influence` is about how much lower the estimate would be
        without the node. `share` is its part in the variation between nodes. `degree` counts neighbours
        in either direction, and a two-mode network has a column `side` too.
        """
        import pandas as pd

        statistic, network = self._moment.details
        is_ratio = isinstance(self._target, Ratio)
        tallies = [tally for _, tally in statistic.counted().terms] if is_ratio else [statistic.tally]
        effects = node_sums_of(statistic.terms)
        columns = side_column(network) | {
            "degree": np.diff(storage_of(network).indptr).astype(np.int64),
            "copies": _whole_if_possible(np.sum([tally.copies_at_nodes() for tally in tallies], axis=0)),
            "influence": effects,
            "share": effects**2 / (np.square(effects).sum() or 1.0),
        }
        return pd.DataFrame(columns, node_index(network)).sort_values("share", ascending=False, kind="stable")

    def to_dict(self, *, confidence_level: float = 0.95) -> dict[str, Any]:
        return (
            fields_of(self, ["motif", "estimate", "count"])
            | super().to_dict(confidence_level=confidence_level)
            | fields_of(self, ["normalized", "induced", "estimated_count", "sampling_error", "per_node"])
            | about_weights(self._moment)
            | about_the_whole(self._moment, limits_of_copies(self._moment, confidence_level))
        )

    def _remarks(self) -> list[str]:
        moment = self._moment
        remarks = [f"{self._about_the_count()}; regime {self.regime}"]
        if moment.law_of_copies is not None:
            in_the_whole = whole_count_text(moment, limits_of_copies(moment, USUAL_LEVEL))
            remarks.append(f"in the whole network, with a 95% interval: {in_the_whole}")
        if self.count is None or self.method != "auto":
            remarks.append(self._about_design())
        return [*remarks, *self._warning_lines(), *words.notes_of(moment.setting.outline), scope_of(moment.setting)]

    def _about_the_count(self) -> str:
        adjective = "induced " if self.induced else ""
        if self.count is None:
            return (
                f"about {self.estimated_count:.4g} {adjective}copies, "
                f"with a sampling error of {self.sampling_error:.2g}"
            )
        text = f"counted exactly: {plural(self.count, adjective + 'copy', adjective + 'copies')}"
        if self.weighted and isinstance(self._target, Motif):
            text += f", whose weights add up to {self.estimated_count:.7g}"
        return text


def chance_for_a_margin(moment: Moment, margin: float, level: float) -> float:
    wanted_error = margin * moment.estimate / normal_quantile((1 - level) / 2)
    return edge_noise_of(moment.details.statistic).chance_for(wanted_error**2)


def limits_of_copies(moment: Moment, level: float) -> Limits:
    law = moment.law_of_copies
    if law is None:
        return None, None
    z = normal_quantile((1 - level) / 2)
    return float(law.limit(z)), float(law.limit(-z))


def about_the_whole(moment: Moment, limits: Limits) -> dict[str, Any]:
    """The fields that a record has with `population_size`."""
    size = moment.setting.population_size
    if size is None:
        return {}
    return {
        "population_size": size if isinstance(size, int) else " x ".join(map(str, size)),
        "population_count": None if moment.law_of_copies is None else moment.law_of_copies.estimate,
        "population_count_low": finite(limits[0]),
        "population_count_high": finite(limits[1]),
    }


def whole_count_text(moment: Moment, limits: Limits) -> str:
    if moment.law_of_copies is None:
        return "-"
    count, low, high = map(_count_text, (moment.law_of_copies.estimate, *limits))
    return f"{count} [{low}, {high}]"


def _count_text(count: float) -> str:
    return f"{count:,.0f}" if 100 <= abs(count) < 1e12 else f"{count:.3g}"


def scope_of(setting: Setting) -> str:
    """What the intervals are about."""
    outline = setting.outline
    if setting.population_size is None:
        return " ".join([words.SCOPE, *words.remarks_on_what_was_seen([outline])])
    sizes = tuple(np.ravel(setting.population_size).tolist())
    scope = _OF_THE_WHOLE.format(" and ".join(f"{size:,}" for size in sizes))
    if sizes == outline.sides and not outline.seen.is_whole:
        scope = "Intervals are about this network with all its edges, and rest on no model."
    return " ".join([scope, *words.remarks_on_what_was_seen([outline])])


def _whole_if_possible(copies: Array) -> Array:
    return copies.astype(np.int64) if np.abs(copies).max() < WHOLE_FLOATS and (copies % 1 == 0).all() else copies


def side_column(network: Network) -> dict[str, Array]:
    return {"side": np.repeat(["row", "column"], network.shape)} if network.two_mode else {}
