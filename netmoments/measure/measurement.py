"""What is known of one network once it is measured. Analyses read this, and results are views of it.

Studies and tests measure thousands of networks whose words nobody reads. So a `Moment` keeps a `Summary` of a few
numbers, and works out its regime and its warnings from that when they are first asked for.
"""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from netmoments._lazy import lazy
from netmoments.inference.differences.comparable import Thinnable
from netmoments.inference.differences.independent import Side, side_of
from netmoments.inference.regime import Regime, about_few_copies, classify, warnings_about
from netmoments.inference.statistics import Statistic
from netmoments.inference.summary import Summary
from netmoments.measure.nodes import NodeValues
from netmoments.motifs import Ratio, Scale, Target
from netmoments.network import WEIGHTED, Network, Outline
from netmoments.ustat.laws import Adjusted

_NOT_KEPT = (
    "analyze_many keeps no networks, and this needs one; call analyze on that network, or to test each node give "
    "by_node=True to regress or compare_groups"
)


class Setting(NamedTuple):
    """What all the moments of one network share."""

    outline: Outline
    scale: Scale = Scale.DENSITY
    intensity: bool = False
    method: str = "auto"
    population_size: int | tuple[int, ...] | None = None


class Details(NamedTuple):
    """What takes as much memory as the network does, and so is not kept of many networks."""

    statistic: Statistic
    network: Network


@dataclasses.dataclass(eq=False)
class Moment:
    """One target in one network. `MomentResult` documents the fields that it shows."""

    target: Target
    setting: Setting
    summary: Summary
    law: Adjusted
    standard_error: float
    count: int | None
    estimated_count: float
    remarks: tuple[str, ...]  # warnings from reading and counting
    hub: str | None  # the node that decides the result, if one does
    kept: Details | Callable[[], Details] | None  # None if they were let go
    sampling_error: float = 0.0
    design: str = "complete"
    seed: int | None = None
    law_of_copies: Adjusted | None = None  # in the whole network, if that has a size
    is_certain: bool = False  # the whole network was seen, so the interval is beyond doubt
    has_all_nodes: bool = False  # only edges were sampled, so what the nodes are like casts no doubt
    at_density: float | None = None  # the edge density to which an induced motif was thinned

    @property
    def estimate(self) -> float:
        return self.summary.estimate

    @property
    def scale(self) -> Scale:
        """A ratio is a share, on whatever scale the motifs beside it are."""
        return Scale.DENSITY if isinstance(self.target, Ratio) else self.setting.scale

    @property
    def normalized(self) -> bool:
        return self.scale is Scale.NORMALIZED

    @property
    def per_node(self) -> bool:
        return self.scale is Scale.PER_NODE

    @property
    def induced(self) -> bool:
        return self.summary.motif.induced

    @property
    def weighted(self) -> bool:
        return self.setting.outline.values == WEIGHTED

    @lazy
    def regime(self) -> Regime:
        return classify(self.summary)

    @lazy
    def diagnostics(self) -> tuple[str, ...]:
        if self.is_certain:
            return self.remarks
        if self.has_all_nodes:
            return *self.remarks, *about_few_copies(self.summary)
        return *self.remarks, *warnings_about(self.summary, self.regime, self.setting.method, self.hub)

    @lazy
    def side(self) -> Side:
        """Its part in a difference between independent networks."""
        return side_of(self.summary, self.law)

    @lazy
    def details(self) -> Details:
        if self.kept is None:
            raise ValueError(_NOT_KEPT)
        return self.kept if isinstance(self.kept, Details) else self.kept()


class Measurement:
    """A network's moments by their targets' names, and what a comparison with other networks needs beyond them."""

    def __init__(
        self,
        outline: Outline,
        moments: Mapping[str, Moment],
        thinnable: Mapping[str, Thinnable] | None = None,
        unbiased: Mapping[str, float] | None = None,
        at_nodes: NodeValues | None = None,
    ) -> None:
        self.outline = outline
        self.moments = moments
        self.thinnable = thinnable or {}  # each induced motif at any lower edge density
        self.unbiased = unbiased or {}  # each estimate less its bias; a plain density has none
        self.at_nodes = at_nodes  # only for by_node=True

    def with_nodes(self, at_nodes: NodeValues) -> "Measurement":
        return Measurement(self.outline, self.moments, self.thinnable, self.unbiased, at_nodes)

    @property
    def first(self) -> Moment:
        return next(iter(self.moments.values()))

    @property
    def targets(self) -> list[Target]:
        return [moment.target for moment in self.moments.values()]

    @property
    def scale(self) -> Scale:
        return scale_of(self.moments.values())

    @property
    def is_induced(self) -> bool:
        """Whether it has motifs, and all of them are induced."""
        motifs = [moment for moment in self.moments.values() if not isinstance(moment.target, Ratio)]
        return all(moment.induced for moment in motifs) and any(moment.induced for moment in self.moments.values())


def scale_of(moments: Iterable[Moment]) -> Scale:
    """That of the motifs among them. Ratios have none."""
    return next((moment.scale for moment in moments if moment.scale is not Scale.DENSITY), Scale.DENSITY)
