"""Reads and measures many networks, each on one core and several at a time."""

import contextlib
import copy
import io
import math
from collections.abc import Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, NamedTuple

from netmoments import _checks
from netmoments._random import child_seed
from netmoments.counting.batches import in_batches, size_of
from netmoments.counting.exact.copies import Graph
from netmoments.counting.plan import named_design
from netmoments.counting.together import graphs_of
from netmoments.edge_type_lists import EdgeTypeList
from netmoments.execution.processes import map_after_a_death, map_on_cores
from netmoments.execution.progress import Progress
from netmoments.execution.runner import Runner
from netmoments.measure.collection import MeasuredNetworks, with_name
from netmoments.measure.densities import further_motifs, motifs_to_count, thinnable
from netmoments.measure.measure import measure_one_of_many
from netmoments.measure.measurement import Measurement
from netmoments.measure.nodes import NodeQuestion, node_values
from netmoments.measure.options import MotifOptions, Task
from netmoments.measure.preparation import check_one_kind, needs_of, prepare
from netmoments.motifs import Motif, Target
from netmoments.network import Network
from netmoments.readers.cuts import CUT_OPTIONS, Cuts
from netmoments.readers.in_part import with_seed
from netmoments.readers.many.members import in_memory, read_at_cuts, read_member
from netmoments.readers.many.orientation import Orientations
from netmoments.readers.options import ReadOptions

_MOST_IN_AN_ITEM = 16
_ITEMS_A_WORKER = 8
_KILLED = "its worker process died twice, perhaps for lack of memory; analyse it alone, or with fewer workers"
_MOST_COUNTED_IN_CASE = 20  # further motifs, which only `pairwise` would use

_Numbered = tuple[int, Any]  # a network's place, which gives it its seed, and its source
_Outcome = list[Measurement] | str  # one for each cut; or what was wrong


class Job(NamedTuple):
    """What is done to each network."""

    options: MotifOptions
    reading: ReadOptions
    seed: int
    in_groups: bool = False  # whether the networks are the units of a test between groups
    at_nodes: NodeQuestion | None = None  # what is kept of each node
    edge_types: EdgeTypeList | None = None  # those of all the networks, once they are known


def measure_many(
    job: Job, sources: Mapping[Hashable, Any], on_error: str, runner: Runner, *, has_own_names: bool = False
) -> MeasuredNetworks:
    skips = _checks.choice(on_error, "on_error", ("raise", "skip")) == "skip"
    named_design(job.options.budget)  # a bad design is refused once, and not for each network
    numbered = list(enumerate(map(in_memory, sources.values())))
    if job.edge_types is None:
        job = job._replace(edge_types=EdgeTypeList.of(multiplex_networks(job, [source for _, source in numbered])))
    cuts = Cuts.among(job.reading)
    by_key: dict[Hashable, Measurement] = {}
    errors: dict[Hashable, str] = {}
    with (
        Progress("analysing networks", len(sources), runner.progress) as bar,
        contextlib.closing(_outcomes(job, numbered, runner)) as outcomes,
    ):
        for n_done, (name, outcome) in enumerate(zip(sources, outcomes, strict=True), 1):
            if not isinstance(outcome, str):
                keys = [(name, cut) for cut in cuts.values] if cuts else [name]
                by_key.update(zip(keys, outcome, strict=True))
            elif skips:
                errors[name] = outcome
            else:
                raise ValueError(f"{with_name(name, outcome)}. To go on without such networks, give on_error='skip'")
            bar.update(n_done)
    if not by_key:
        raise ValueError(f"no network could be analysed; {with_name(*next(iter(errors.items())))}")
    _check_alike(list(by_key.values()), job)
    orientations = Orientations()
    for key, measurement in by_key.items():
        orientations.check(key, measurement.outline.kind, measurement.outline.notes)
    single_cut = {} if cuts else {name: cut for name, cut in job.reading.given().items() if name in CUT_OPTIONS}
    return MeasuredNetworks(by_key, errors, list(sources), job.seed, cuts, single_cut, has_own_names, runner.workers)


def multiplex_networks(job: Job, sources: Iterable[Any]) -> Iterator[Network]:
    """Those with types of edge, read ahead for their types. The sources are `in_memory`, and can be read again."""
    for source in sources:
        if job.reading.edge_types or job.options.request.implied or getattr(source, "edge_types", None):
            with contextlib.suppress(ValueError, TypeError):  # its turn to be measured will name the fault
                yield _at_each_cut(job, copy.copy(source) if isinstance(source, io.IOBase) else source)[0]


def _check_alike(measurements: Sequence[Measurement], job: Job) -> None:
    """The networks must be of one kind, and have the same targets."""
    check_one_kind([measurement.outline.sort for measurement in measurements])
    if len({tuple(measurement.moments) for measurement in measurements}) == 1:
        return
    if job.options.request.by_type:
        raise ValueError("some networks lack a type, or have too few nodes of it; name the motifs, with their types")
    if any(measurement.outline.values for measurement in measurements):
        raise ValueError(
            "the networks differ in their default motifs, as when only some have negative weights; name them, "
            "and beside the edge at least one other"
        )
    raise ValueError("only some of the networks have a fixed density, and so no edge; name the motifs")


def _outcomes(job: Job, numbered: list[_Numbered], runner: Runner) -> Generator[_Outcome, None, None]:
    """That of each network in turn. If a worker dies, the networks that are left are tried again one by one."""
    size = min(math.ceil(len(numbered) / runner.width / _ITEMS_A_WORKER), _MOST_IN_AN_ITEM)
    items = [numbered[start : start + size] for start in range(0, len(numbered), size)]
    n_done = 0
    with (
        contextlib.suppress(BrokenExecutor),
        contextlib.closing(map_on_cores(_measure_some, job, items, runner)) as by_item,
    ):
        for outcomes in by_item:
            n_done += len(outcomes)
            yield from outcomes
    singly = [[network] for network in numbered[n_done:]]
    with contextlib.closing(map_after_a_death(_measure_some, job, singly, runner.workers, [_KILLED])) as by_item:
        for outcomes in by_item:
            yield from outcomes


class _Prepared(NamedTuple):
    """One network at one cut, with what is to be measured in it."""

    number: int
    network: Network
    task: Task


def _measure_some(job: Job, item: list[_Numbered]) -> list[_Outcome]:
    """Small networks are counted a batch at a time. A network's first fault is its outcome."""
    measured: dict[int, list[Measurement]] = {number: [] for number, _ in item}
    faults: dict[int, str] = {}
    for batch in in_batches(_prepared(job, item, faults), lambda prepared: size_of(prepared.network)):
        for (number, _, task), graph in zip(batch, _graphs_of(batch), strict=True):
            if number in faults:
                continue
            try:
                measured[number].append(_measure(job, number, graph, task))
            except (ValueError, TypeError) as error:
                faults[number] = str(error)
    return [faults.get(number, measurements) for number, measurements in measured.items()]


def _measure(job: Job, number: int, graph: Graph, task: Task) -> Measurement:
    measurement = measure_one_of_many(graph, task, job.seed, number, for_pairs=not job.in_groups)
    if job.at_nodes is None:
        return measurement
    measurement.outline.seen.refuse("by_node=True", "test the whole networks")
    targets = job.at_nodes.targets(graph.network, with_ratio=job.in_groups)
    return measurement.with_nodes(node_values(graph, targets, job.at_nodes.scale))


def _prepared(job: Job, item: list[_Numbered], faults: dict[int, str]) -> Iterator[_Prepared]:
    """Each network at each cut. One that cannot be read is entered in `faults`."""
    for number, source in item:
        try:
            for as_read in _at_each_cut(_with_its_own_sample(job, number), source):
                with_all_types = (job.edge_types or EdgeTypeList()).given_to(as_read)
                network, targets = prepare(with_all_types, job.options.request, with_ratio=job.in_groups)
                yield _Prepared(number, network, job.options.task_for(targets, _thinned(job, targets)))
        except (ValueError, TypeError) as error:
            faults.setdefault(number, str(error))


def _with_its_own_sample(job: Job, number: int) -> Job:
    """Networks on the same nodes must not lose the same pairs to `sample_edges=`."""
    if job.reading.sample_edges is None:
        return job
    return job._replace(reading=with_seed(job.reading, child_seed(job.seed, number)))


def _graphs_of(batch: Sequence[_Prepared]) -> list[Graph]:
    """The counts are shared only if all networks have the same targets."""
    task = batch[0].task
    is_shared = all(prepared.task.targets == task.targets for prepared in batch)
    motifs = motifs_to_count(task) if is_shared else []
    return graphs_of([prepared.network for prepared in batch], motifs, task.budget)


def _at_each_cut(job: Job, source: Any) -> list[Network]:
    needs = needs_of(source, job.options.request)
    if cuts := Cuts.among(job.reading):
        return read_at_cuts(source, needs, job.reading, cuts)
    return [read_member(source, needs, job.reading)]


def _thinned(job: Job, targets: Sequence[Target]) -> list[Motif]:
    """A test between groups needs them all. Otherwise they are kept in case of `pairwise`, if that costs little."""
    motifs = thinnable(targets, job.options.request.scale)
    if not motifs or job.in_groups or len(further_motifs(motifs, targets)) <= _MOST_COUNTED_IN_CASE:
        return motifs
    return []
