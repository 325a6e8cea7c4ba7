"""The networks of a study -> their measurements. They may have been counted already, by `analyze_many`."""

import dataclasses
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from netmoments import _checks
from netmoments._text import quoted
from netmoments.contrasts.nodes import COUNTED_WITHOUT_NODES
from netmoments.edge_type_lists import EdgeTypeList
from netmoments.execution.runner import Runner
from netmoments.measure.collection import MeasuredNetworks
from netmoments.measure.densities import is_single_edge
from netmoments.measure.many import Job, measure_many, multiplex_networks
from netmoments.measure.measurement import Measurement
from netmoments.measure.nodes import NodeQuestion
from netmoments.measure.options import MotifOptions
from netmoments.motifs import Request, Scale
from netmoments.motifs.at_nodes import motifs_and_orbits
from netmoments.motifs.orbits import Orbit
from netmoments.motifs.targets import find
from netmoments.network import Network
from netmoments.readers.many.collection import has_own_names, index_of_a_series
from netmoments.readers.many.members import in_memory, members
from netmoments.readers.options import ReadOptions
from netmoments.readers.tables.node_tables import read_once
from netmoments.results.many import Reports, networks_of

AUTO = "auto"  # as `normalize`: True for networks, and for earlier results the scale on which they were counted
_FEWEST_RESAMPLES = 19  # with fewer, no p-value can be 0.05


class StudyOptions(NamedTuple):
    """What `compare_groups` and `regress` take alike."""

    job: Job
    has_named_the_scale: bool
    on_error: str
    n_resamples: int
    runner: Runner

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "StudyOptions":
        """The function passes its `locals()`."""
        is_auto = isinstance(arguments["normalize"], str) and arguments["normalize"] == AUTO
        motifs, orbits = motifs_and_orbits(arguments)
        asked = {**arguments, "motifs": motifs, "normalize": True if is_auto else arguments["normalize"]}
        options = MotifOptions.among(asked)
        reading = read_once(ReadOptions.among(arguments))
        at_nodes = None
        if arguments["by_node"]:
            # One node's edges would move rho, and so every other node's normalised value.
            at_nodes = NodeQuestion(options.request, orbits, Scale.PER_NODE if is_auto else options.request.scale)
            if options.request.scale is Scale.NORMALIZED or reading.density is not None:
                if options.request.reading.get("directed"):  # the arc may be all that says so
                    reading = dataclasses.replace(reading, directed=True)
                options = MotifOptions.among({**asked, "motifs": _without_the_edge(options.request)})
        return cls(
            job=Job(options, reading, _checks.seed(arguments["rng"]), in_groups=True, at_nodes=at_nodes),
            has_named_the_scale=not is_auto,
            on_error=arguments["on_error"],
            n_resamples=_checks.resamples(arguments["n_resamples"], _FEWEST_RESAMPLES),
            runner=Runner(arguments["workers"], arguments["executor"], arguments["progress"]),
        )


def _without_the_edge(request: Request) -> list[Any] | None:
    """A node's edges are its degree, which can be tested even where the whole network's number of edges cannot."""
    return [item for item in request.items or () if not is_single_edge(item)] or None


class Group:
    """Networks by name, whose names are known before the long work of measuring them."""

    def __init__(self, graphs: Any, options: StudyOptions) -> None:
        self._options = options
        self._counted = networks_of(graphs) if isinstance(graphs, Reports) else None
        self._sources = {} if self._counted else members(graphs, options.job.reading)
        self.is_counted = self._counted is not None
        self.names: list[Hashable] = list(self._counted.all_names if self._counted else self._sources)
        self.has_own_names = self._counted.has_own_names if self._counted else has_own_names(graphs)
        self.index = self._counted.index if self._counted else index_of_a_series(graphs)

    def multiplex_networks(self) -> Iterator[Network]:
        self._sources = {name: in_memory(source) for name, source in self._sources.items()}
        return multiplex_networks(self._options.job, self._sources.values())

    def measured(self, edge_types: EdgeTypeList | None = None) -> MeasuredNetworks:
        """`edge_types` are those of the whole study, if it has further groups."""
        options = self._options
        if self._counted is None:
            job = options.job._replace(edge_types=edge_types)
            return measure_many(job, self._sources, options.on_error, options.runner, has_own_names=self.has_own_names)
        if option := _asks_for_other_counts(options, self._counted.first):
            remedy = f"give {option}= to analyze_many, and leave it out here"
            if options.job.at_nodes is not None:  # analyze_many keeps no nodes
                remedy = f"for another {option}=, give the networks themselves"
            raise ValueError(f"these networks are counted already; {remedy}")
        return self._counted


def _asks_for_other_counts(options: StudyOptions, counted: Measurement) -> str | None:
    """The first option that the earlier counts do not meet."""
    request = options.job.options.request
    are_unmet = dict.fromkeys(options.job.reading.given(), True) | {
        "intensity": request.intensity and not counted.first.setting.intensity,
        "induced": request.induced and not counted.is_induced,
        "by_type": request.by_type,
        "normalize": options.has_named_the_scale and request.scale is not counted.scale,
    }
    return next((option for option, is_unmet in are_unmet.items() if is_unmet), None)


def motifs_in_common(request: Request, groups: Sequence[MeasuredNetworks], were_counted: bool) -> list[str]:
    """The names of the motifs to test. Of earlier results, the user may ask for some."""
    if len({(group.first.scale, group.first.first.setting.intensity, group.cuts) for group in groups}) > 1:
        raise ValueError("the groups were counted with different options; give analyze_many the same for both")
    examples = [group.first for group in groups]
    if were_counted and request.items is not None:
        return _chosen_motifs(request, examples)
    in_each = [{name: moment.target for name, moment in example.moments.items()} for example in examples]
    names = [name for name, target in in_each[0].items() if all(targets.get(name) == target for targets in in_each)]
    if not names:
        raise ValueError("the groups have no motif in common; count the same ones in both, with the same options")
    return names


def targets_at_nodes(options: StudyOptions, counted: Measurement, were_counted: bool) -> list[str] | None:
    """The names of what is to be tested at the nodes, if anything. Of earlier results, the user may ask for some."""
    question = options.job.at_nodes
    if question is None:
        return None
    if counted.at_nodes is None:
        raise ValueError(COUNTED_WITHOUT_NODES)
    if options.has_named_the_scale and question.scale is not counted.at_nodes.scale:
        raise ValueError("these networks' nodes are counted already, on another scale; leave out normalize=")
    kept = counted.at_nodes.targets
    if not were_counted or question.request.items is None:
        return list(kept)
    names = list(question.orbits)
    if not names:
        motifs = [target for target in kept.values() if not isinstance(target, Orbit)]
        asked = question.request.targets(question.request.kind_for(counted.outline.kind))
        names = [((motifs and find(wanted, motifs)) or wanted).name for wanted in asked]
    if absent := [name for name in names if name not in kept]:
        raise ValueError(f"{quoted(absent[0])} was not counted at the nodes; give the networks themselves")
    return names


def _chosen_motifs(request: Request, examples: Sequence[Measurement]) -> list[str]:
    first = examples[0]
    kind = request.kind_for(first.outline.kind)
    names = []
    for wanted in Request(request.items, normalize=first.scale is Scale.NORMALIZED).targets(kind):
        counted = [find(wanted, example.targets) for example in examples]
        if counted[0] is None or None in counted:
            remedy = "give it to analyze_many too" if first.at_nodes is None else "give the networks themselves"
            raise ValueError(f"{quoted(wanted.name)} was not counted; {remedy}")
        names.append(counted[0].name)
    return names
