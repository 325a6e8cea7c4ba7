"""Decides how each motif is counted, and counts it."""

import math
from collections.abc import Sequence
from typing import Any

from netmoments.counting.exact import closed_forms, four_nodes
from netmoments.counting.exact.copies import Copies, Graph
from netmoments.counting.exact.enumeration import Enumerated, forecast
from netmoments.counting.sampled.uniform import Adjacency, Sample, SampledTally
from netmoments.counting.tally import ExactTally, Tally
from netmoments.execution.runner import Runner
from netmoments.motifs import Motif
from netmoments.network import Network
from netmoments.ustat.designs.choice import budget, design_name, make_design
from netmoments.ustat.designs.kinds import Design

# A motif that is not here is enumerated.
_CLOSED_FORMS: dict[Motif, type[Copies]] = {
    Motif("edge"): closed_forms.Edge,
    Motif("vshape"): closed_forms.Star,
    Motif("triangle"): closed_forms.Triangle,
    Motif("three_star"): closed_forms.Star,
    Motif("out_triangle"): closed_forms.OutTriangle,
    Motif("four_path"): closed_forms.FourPath,
    Motif("four_cycle"): four_nodes.FourCycle,
    Motif("diamond"): four_nodes.Diamond,
    Motif("four_clique"): four_nodes.FourClique,
    Motif("0-1,0-2,0-3,0-4"): closed_forms.Star,
    Motif("0-1,0-2,0-3,0-4,0-5"): closed_forms.Star,
}
# In nanoseconds of one core, as forecast from the graph and never timed, so that the choice is reproducible.
_QUICK, _AFFORDABLE, _HOPELESS = 1e10, 3e11, 1e13
_FALLBACK_TUPLES, _MOST_FALLBACK_TUPLES = 10**7, 5 * 10**8
_HITS_WANTED, _HITS_NEEDED = 10_000, 30


def closed_form(motif: Motif) -> type[closed_forms.ClosedForm] | None:
    """The motif's formula in degrees and triangles, if it has one."""
    kind = _CLOSED_FORMS.get(motif, Enumerated)
    return kind if issubclass(kind, closed_forms.ClosedForm) else None


class Counter:
    """Counts motifs in one network, sharing the passes that they have in common."""

    def __init__(self, network: Network, runner: Runner) -> None:
        self.network, self.runner = network, runner
        self._exact: dict[Motif, ExactTally] = {}
        self._remarks: dict[Motif, list[str]] = {}
        self._sampled: dict[Motif, Tally] = {}
        self.graph = Graph(network, runner)

    def exact(self, motif: Motif) -> ExactTally:
        if motif not in self._exact:
            self._exact[motif] = ExactTally(_CLOSED_FORMS.get(motif, Enumerated)(motif, self.graph))
        return self._exact[motif]

    def remarks_on(self, motif: Motif) -> list[str]:
        return self._remarks.get(motif, [])

    def count(
        self, motifs: Sequence[Motif], design: Any, alpha: float | None, n_tuples: int | None, seed: int
    ) -> dict[Motif, Tally]:
        n, largest = self.network.n_nodes, max(motifs, key=lambda motif: motif.n_nodes)
        if n < largest.n_nodes:
            raise ValueError(
                f"{largest.name} has {largest.n_nodes} nodes but the network has only {n}; choose a smaller motif"
            )
        name = design_name(design, alpha, n_tuples)
        asked = budget(n, alpha, n_tuples, max(largest.n_nodes, 3))
        if name == "custom" and any(motif.n_nodes != largest.n_nodes for motif in motifs):
            raise ValueError("an array of tuples fits motifs of one size only; choose motifs of that size")
        groups: dict[tuple[int, int | None], list[Motif]] = {}
        for motif in motifs:
            exhausts = name not in ("random", "stratified") and (asked or 0) >= math.comb(n, motif.n_nodes)
            if exhausts or (alpha is not None and alpha > motif.n_nodes):
                self._remark(motif, "The budget asks for all tuples or more, so the count is exact.")
            elif name not in (None, "complete"):
                groups.setdefault((motif.n_nodes, asked), []).append(motif)
            elif (size := self._fallback_size(motif, insisted=name == "complete")) is not None:
                groups.setdefault((motif.n_nodes, size), []).append(motif)
        designs = [
            make_design("random" if design is None else design, n, degree, n_tuples=size, rng=seed)
            for degree, size in groups
        ]
        for plan, group in zip(designs, groups.values(), strict=True):
            self._check_hits(plan, group)
        if designs:
            adjacency = Adjacency(self.network)
            for plan, group in zip(designs, groups.values(), strict=True):
                sample = Sample(adjacency, plan, group, self.runner)
                self._sampled |= {motif: SampledTally(motif, sample) for motif in group}
        return {motif: self._sampled.get(motif) or self.exact(motif) for motif in motifs}

    def recount(self, motif: Motif, design: str, n_tuples: int | None, seed: int) -> Tally:
        """Count a motif as it was counted in another network of this size."""
        return self.exact(motif) if design == "complete" else self.count([motif], design, None, n_tuples, seed)[motif]

    def _remark(self, motif: Motif, text: str) -> None:
        self._remarks.setdefault(motif, []).append(text)

    def _fallback_size(self, motif: Motif, insisted: bool) -> int | None:
        """None if the motif is to be counted exactly, or else the number of tuples to sample."""
        cost = _CLOSED_FORMS.get(motif, Enumerated).nanoseconds(motif, self.graph)
        if cost <= (_HOPELESS if insisted else _AFFORDABLE if motif in _CLOSED_FORMS else _QUICK):
            return None
        too_slow = f"counting every {motif.name} would take about {cost / 6e10:,.0f} minutes of one core"
        if insisted:
            raise ValueError(f"{too_slow}; leave out design='complete', or choose a smaller motif")
        rate = self._hit_rate(motif)
        if rate * _MOST_FALLBACK_TUPLES >= _HITS_NEEDED:
            size = int(min(max(_HITS_WANTED / rate, _FALLBACK_TUPLES), _MOST_FALLBACK_TUPLES))
            if cost <= 40 * size:
                return None
            self._remark(motif, f"Sampled, because {too_slow}.")
            return size
        if cost > _AFFORDABLE:
            raise ValueError(
                f"{too_slow}, and sampled tuples would almost never hit it; choose a smaller motif"
                + (", or insist with design='complete'" if cost <= _HOPELESS else "")
            )
        return None

    def _hit_rate(self, motif: Motif) -> float:
        """About how many uniform tuples in one hold the motif."""
        density = forecast(motif, self.graph)[1] / math.comb(self.network.n_nodes, motif.n_nodes)
        return density / math.sqrt(math.factorial(motif.n_nodes) / motif.n_automorphisms)

    def _check_hits(self, design: Design, motifs: list[Motif]) -> None:
        if design.n_tuples > 2 * _MOST_FALLBACK_TUPLES and all(
            self._hit_rate(motif) * design.n_tuples < 1 for motif in motifs
        ):
            raise ValueError(
                f"{design.n_tuples:.1e} sampled tuples would take long and almost surely miss every "
                f"{motifs[0].name} of this sparse network; leave out alpha and n_tuples to count exactly"
            )
