"""The commonest call, by a short way: the plain densities of the paper's five motifs, in an undirected network.

It needs no plan, works on all the motifs at once, and keeps a row of numbers for each, from which the moments are made
when they are read. Whatever is unusual is declined and left to `Densities`, and tests hold the two ways equal.
"""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments._lazy import lazy
from netmoments._numeric import central_power_sums
from netmoments._text import quoted
from netmoments._types import Array
from netmoments.counting.exact.copies import WHOLE_FLOATS, Graph
from netmoments.counting.exact.routes import copies_of
from netmoments.counting.exact.small.five import FIVE, five_at_nodes
from netmoments.counting.strata import Strata
from netmoments.counting.tally import ExactTally
from netmoments.inference import interval, regime
from netmoments.inference.curvature import expansion, hessian
from netmoments.inference.curvature.blocks import Blocks, blocks_of
from netmoments.inference.curvature.quadratic import Quadratic, curved
from netmoments.inference.noise import NoiseTables, RandomGraph, noise_tables
from netmoments.inference.statistics import Density
from netmoments.inference.summary import Summary
from netmoments.inference.variance import JackknifeComponents, components_from_sums
from netmoments.measure.measurement import Details, Measurement, Moment, Setting
from netmoments.measure.options import Task
from netmoments.motifs import Motif, Scale, Target, most_copies
from netmoments.network import Network, Outline, label_of, n_links, outline_of, state_shares, storage_of
from netmoments.ustat.laws import Adjusted

_PLACES: dict[Target, int] = {motif: place for place, motif in enumerate(FIVE)}
_OUT_TRIANGLE = _PLACES[Motif("out_triangle")]  # it needs all the passes that the others do
_FEW_EDGES = 5000  # passes that nobody asked for then cost less than a plan would
_FEWEST_NODES = 5
_N_SUMS = 5  # the copies at all nodes, and the four `power_sums` of the node effects
# Any field of a task but these must have its default, so that a new option is declined until it is handled here.
_HANDLED = ("budget", "method", "in_sets", "thinned")
_OTHER_DEFAULTS = [(name, default) for name, default in Task._field_defaults.items() if name not in _HANDLED]


class _SizeConstants(NamedTuple):
    """What is the same for a motif in every network of one size."""

    motif_nodes: int
    n_sets: int
    most_copies: float  # on one set
    noise: NoiseTables
    greatest_curvature: float  # both for a density of 1
    greatest_cubic: float


class _Numbers(NamedTuple):
    """All that is kept of one motif."""

    place: int  # among the five
    copies: int
    components: JackknifeComponents
    hub: str | None
    quadratic: Quadratic | None = None


def plain_measurement(graph: Graph, task: Task, *, keep_network: bool) -> Measurement | None:
    """None if the task is not plain, or if a count is 0, vast or without any variance. The graph keeps its passes."""
    network = graph.network
    places = list(map(_PLACES.get, task.targets))
    if None in places or not _has_no_options(task) or network.n_nodes < _FEWEST_NODES:
        return None
    if not storage_of(network).seen.is_whole:
        return None
    if _OUT_TRIANGLE not in places and n_links(network) > _FEW_EDGES:
        return None
    random_graph = RandomGraph((network.n_nodes,), state_shares(network))
    rows = _numbers_of(graph, random_graph, places)
    if rows is None:
        return None
    outline = outline_of(network)
    kept = (graph, random_graph) if keep_network else None
    return Measurement(outline, PlainMoments(task.targets, rows, outline, kept))


def _has_no_options(task: Task) -> bool:
    is_by_default = task.method.name == "auto" and not task.method.smoothing
    is_exact = all(part is None for part in task.budget)
    has_no_other = all(getattr(task, name) is default for name, default in _OTHER_DEFAULTS)
    return task.scale is Scale.DENSITY and is_by_default and is_exact and has_no_other


def hub_of(effects: Array, network: Network) -> str:
    """The name of the node with the greatest effect."""
    return quoted(label_of(network, int(np.abs(effects).argmax())))


def _numbers_of(graph: Graph, random_graph: RandomGraph, places: Sequence[Any]) -> list[_Numbers] | None:
    """The same steps as those of `Density`, from one table of the copies at each node."""
    n = graph.network.n_nodes
    at_nodes = five_at_nodes(graph.around)
    constants, scales = _constants(n)
    sums = np.empty((len(FIVE), _N_SUMS))
    central_power_sums(at_nodes, scales, sums)
    sums_by_motif = sums.tolist()
    rows = []
    may_be_curved = []
    for place in places:
        motif_nodes, n_sets, most, tables, greatest_curvature, _ = constants[place]
        at_all_nodes, *power_sums = sums_by_motif[place]
        copies = int(at_all_nodes) // motif_nodes
        estimate = copies / n_sets
        if not 0 < at_all_nodes * motif_nodes < WHOLE_FLOATS or estimate >= most:
            return None
        components = components_from_sums(estimate, n, power_sums, random_graph.noise_of_exact(tables, estimate))
        if components.variance == 0:
            return None
        hub = None
        if regime.rests_on_one_node(components, motif_nodes):
            hub = hub_of(at_nodes[place] - at_nodes[place].mean(), graph.network)
        rows.append(_Numbers(place, copies, components, hub))
        if expansion.may_matter(estimate * greatest_curvature, components):
            may_be_curved.append(rows[-1])
    if not may_be_curved or (blocks := blocks_of(graph, respects_types=False)) is None:
        return rows
    quadratics = _quadratics(may_be_curved, at_nodes, blocks)
    return [_Numbers(*row[:-1], quadratics.get(row.place)) for row in rows]


def _quadratics(rows: Sequence[_Numbers], at_nodes: Array, blocks: Blocks) -> dict[int, Quadratic | None]:
    """As `Statistic.quadratic`, by each motif's place."""
    n = at_nodes.shape[1]
    constants, scales = _constants(n)
    places = [row.place for row in rows]
    estimates = []
    half_hessians = []
    higher_orders = []
    for row in rows:
        motif = FIVE[row.place]
        estimate = row.copies / constants[row.place].n_sets
        estimates.append(estimate)
        half_hessians.append(hessian.half_hessian(motif, estimate, blocks, has_floor=True))
        change_at = functools.partial(hessian.change_in_population, motif, estimate, blocks, True)
        higher_orders.append(expansion.HigherOrders(estimate * constants[row.place].greatest_cubic, change_at))
    copies = at_nodes[places]
    effects = (copies / copies.sum(axis=1, keepdims=True) - 1 / n) * (scales[places] * estimates)[:, None]
    gradients = hessian.gradient_of(effects, blocks)
    tilts = hessian.tilts_of(FIVE[0], blocks)  # all five have the one stratum
    components = [row.components for row in rows]
    quadratics = expansion.quadratics_of(gradients, np.array(half_hessians), tilts, components, higher_orders)
    return dict(zip(places, quadratics, strict=True))


@functools.lru_cache(maxsize=1024)
def _constants(n_nodes: int) -> tuple[list[_SizeConstants], Array]:
    """Those of each motif; and the factors that turn a node's share of its row into its relative jackknife effect."""
    constants = []
    scales = []
    for motif in FIVE:
        strata = Strata((n_nodes,), (motif.n_nodes,))
        tables = noise_tables(motif, (n_nodes,))
        curvature = expansion.greatest_curvature(1.0, (n_nodes,), (motif.n_nodes,))
        cubic = expansion.greatest_cubic(1.0, (n_nodes,), (motif.n_nodes,))
        most = float(most_copies(motif))
        constants.append(_SizeConstants(motif.n_nodes, strata.n_sets, most, tables, curvature, cubic))
        scales.append(strata.jackknife_scales * motif.n_nodes)
    return constants, np.array(scales)


class PlainMoments(Mapping[str, Moment]):
    """Until they are read they are small, and so quick to send back from a worker."""

    def __init__(
        self, motifs: Sequence[Any], rows: list[_Numbers], outline: Outline, kept: tuple[Graph, RandomGraph] | None
    ) -> None:
        self._motifs = motifs
        self._rows = rows
        self._outline = outline
        self._kept = kept

    def __iter__(self) -> Iterator[str]:
        return (motif.name for motif in self._motifs)

    def __len__(self) -> int:
        return len(self._motifs)

    def __getitem__(self, name: str) -> Moment:
        return self._made[name]

    def values(self) -> Any:
        return self._made.values()

    def items(self) -> Any:
        return self._made.items()

    @lazy
    def _made(self) -> dict[str, Moment]:
        outline = self._outline
        setting = Setting(outline)
        constants = _constants(*outline.sides)[0]
        density = outline.density
        remarks = *outline.warnings, *outline.warnings_about_edges
        moments = {}
        for motif, (place, copies, components, hub, quadratic) in zip(self._motifs, self._rows, strict=True):
            motif_nodes, n_sets, most = constants[place][:3]
            estimate = copies / n_sets
            law = curved(interval.density_law(estimate, most, components, motif, copies), quadratic, may_narrow=True)
            error = law.standard_error
            summary = Summary(
                motif, estimate, 0.0, copies, components, outline.sides, (motif_nodes,), density, n_sets,
                quadratic=quadratic,
            )  # fmt: skip
            clipped = Adjusted(estimate, error, law, 0.0, most)
            details = self._kept and functools.partial(_details, motif, *self._kept)
            moments[motif.name] = Moment(motif, setting, summary, clipped, error, copies, copies, remarks, hub, details)
        return moments


def _details(motif: Motif, graph: Graph, random_graph: RandomGraph) -> Details:
    return Details(Density(motif, ExactTally(copies_of(motif, graph)), random_graph, graph), graph.network)
