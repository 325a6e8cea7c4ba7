"""What a result says in words. Studies and tests make thousands of results that nobody reads, so words wait."""

import dataclasses

from netmoments._lazy import lazy
from netmoments.inference.regime import Regime, classify, doubts_about
from netmoments.inference.summary import Summary


@dataclasses.dataclass(eq=False)
class Diagnosis:
    summary: Summary
    method: str
    remarks: tuple[str, ...]  # warnings from reading and counting
    hub: str | None  # the node that decides the result, if one does
    is_certain: bool  # the whole network was seen, so the interval is beyond doubt

    @lazy
    def classified(self) -> Regime:
        return classify(self.summary)

    @property
    def regime(self) -> str:
        return self.classified.name

    @property
    def regime_index(self) -> float:
        return self.classified.paper_index

    @property
    def variance_ratio(self) -> float:
        return self.classified.ratio

    @property
    def explanation(self) -> str:
        return self.classified.explain()

    @lazy
    def warnings(self) -> tuple[str, ...]:
        if self.is_certain:
            return self.remarks
        return *self.remarks, *doubts_about(self.summary, self.classified, self.method, self.hub)
