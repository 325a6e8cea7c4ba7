"""Exact counts at every node or edge, by orbit or by motif. This is the module of the engine that other code calls.

A *map* is a one-to-one placement of a motif's nodes on a copy. The engine counts maps, and divides by the number that
each copy has. Slow patterns are counted in a *core*: the graph without the nodes that have too few neighbours to be in
them.
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact.copies import Graph
from netmoments.counting.exact.engine import _sums, bounds, costs, formulas
from netmoments.counting.exact.engine.formulas import Op
from netmoments.counting.exact.engine.inputs import Inputs
from netmoments.counting.exact.engine.program import program_for
from netmoments.counting.exact.engine.recipes import LEVELS, Recipe, Wanted, maps_a_copy, recipe_for
from netmoments.counting.exact.engine.rows import Rows
from netmoments.counting.exact.engine.running import run
from netmoments.counting.patience import HOPELESS, announce, duration
from netmoments.execution.progress import Progress, may_show
from netmoments.motifs import Motif, layout_of, marks_of
from netmoments.motifs.orbits import MOST_NODES_IN_ORBITS, AnyOrbit, EdgeOrbit, Orbit
from netmoments.motifs.parsing import MOST_NODES
from netmoments.network import edge_entries, on_nodes

_WRAP = 1 << 64
_LARGEST_WHOLE = 2.0**63
_LARGEST_SUM = 2.0**108  # up to here a float's error is far below _WRAP
_FEWEST_NODES_IF_SLOW = 5
# A core is made only if it spares so many steps for each entry, and so many more.
_STEPS_AN_ENTRY = 200
_STEPS_FOR_A_COPY = 100_000


def can_count(motif: Motif) -> bool:
    """Whether the motif is small enough for the engine."""
    return motif.n_nodes <= MOST_NODES_IN_ORBITS[layout_of(motif).kind]


def everywhere(motif: Motif) -> Orbit:
    """All of a motif's nodes, taken as one orbit."""
    return Orbit(motif, tuple(range(motif.n_nodes)))


def nanoseconds(orbits: Sequence[AnyOrbit], graph: Graph, limit: float = HOPELESS) -> float:
    """A forecast of the time on one core. One that is past the limit may be too low."""
    by_part = []
    for recipe, part, _ in _parts(Wanted(tuple(orbits)), graph):
        if part.network.n_edges:
            running = sum(costs.by_step(recipe.program, rows_of(part), limit))
            adding_up = _n_places(orbits, part) * sum(1 + columns.size / 2 for columns, _ in recipe.shares)
            by_part.append(running + adding_up)
    return sum(by_part)


def least_bytes(orbits: Sequence[AnyOrbit], graph: Graph) -> int:
    """The memory that `count` or `weigh` needs at least: 8 bytes for each result, and for each value of a step."""
    n_rows = len(orbits) * (2 if marks_of(orbits[0].motif).weighting else 1)
    (recipe, _, _), *smaller = _parts(Wanted(tuple(orbits)), graph)
    beside_results = [costs.most_values(recipe.program, rows_of(graph))]
    for recipe, part, _ in smaller:
        if part.network.n_edges:
            beside_results.append(n_rows * part.network.n_nodes + costs.most_values(recipe.program, rows_of(part)))
    return 8 * (n_rows * _n_places(orbits, graph) + max(beside_results))


def count(orbits: Sequence[AnyOrbit], graph: Graph) -> Array:
    """The copies that hold each node in each orbit, a row an orbit: int64, or Python's integers if those are too small.

    Orbits of edges have a column for each of the network's `edge_entries`.

    Whole numbers wrap around, which gives a count but for a multiple of 2^64. Where a count might be that large,
    a second run in floats finds the multiple.
    """
    wanted = Wanted(tuple(orbits))
    label = _label(orbits)
    motifs = [orbit.motif for orbit in orbits]
    greatest_term = bounds.by_degrees(motifs, rows_of(graph))
    may_wrap = greatest_term >= _LARGEST_WHOLE and bounds.by_edges(motifs, rows_of(graph)) >= _LARGEST_WHOLE
    if may_wrap and greatest_term > _LARGEST_SUM:
        raise OverflowError("this network has a hub too large for exact counts of such motifs; choose smaller ones")
    maps = _evaluate(wanted, Inputs(graph, np.int64), label)
    if may_wrap:
        wraps = np.rint((_evaluate(wanted, Inputs(graph, np.float64), label) - maps) / _WRAP)
        if wraps.any():
            maps = maps.astype(object) + wraps.astype(np.int64).astype(object) * _WRAP
    for row, maps_of_a_copy in zip(maps, maps_a_copy(wanted.orbits), strict=True):
        if maps_of_a_copy > 1:
            row //= maps_of_a_copy
    return maps.astype(np.int64) if maps.dtype == object and maps.max() < _LARGEST_WHOLE else maps


def weigh(orbits: Sequence[AnyOrbit], graph: Graph) -> tuple[Array, Array]:
    """As `count`, for weighted motifs. It also returns the size of the terms that went into each sum."""
    wanted = Wanted(tuple(orbits))
    both = _evaluate(wanted, Inputs(graph, np.float64), _label(orbits), with_sizes=True)
    both /= np.tile(maps_a_copy(wanted.orbits), 2)[:, None]
    sums, sizes = np.split(both, 2)
    return sums, sizes


def count_in_resample(orbits: Sequence[AnyOrbit], graph: Graph, multiplicities: Array) -> Array:
    """As `count`, in floats, if each node is there so many times. A node's repeats share its neighbours."""
    most_maps = bounds.by_degrees([orbit.motif for orbit in orbits], rows_of(graph))
    fits_int64 = most_maps * float(multiplicities.max()) ** MOST_NODES < _LARGEST_WHOLE
    fits_int64 &= not any(marks_of(orbit.motif).weighting for orbit in orbits)
    wanted = Wanted(tuple(orbits), repeated=True)
    maps = _evaluate(wanted, Inputs(graph, np.int64 if fits_int64 else np.float64, multiplicities))
    return maps / np.array(maps_a_copy(wanted.orbits))[:, None]


def pair_products(motif: Motif, graph: Graph, scores: Array) -> float:
    """The sum of scores[i] * scores[j] over the pairs of nodes of every copy."""
    wanted = Wanted((everywhere(motif),), scored=True)
    (maps,) = _evaluate(wanted, Inputs(graph, np.float64, scores=scores), "measuring skew")
    return dot(maps, scores) / motif.n_automorphisms


def triangles_on_entries(graph: Graph) -> Array:
    """The triangles on the edge at each entry of the ranked graph's rows."""
    program = program_for([formulas.ear(formulas.ONE, formulas.ONE, formulas.ONE)])
    runners = iter([graph.runner] * len(program))
    results: Any = dict(run(program, rows_of(graph), Inputs(graph, np.int64).supply, np.int64, runners))
    return results[0]


def of_formulas(wanted: Sequence[formulas.Formula], graph: Graph, task: str) -> list[Array]:
    """The value of each formula at every node, in floats. A `task` that would take hopelessly long is refused."""
    distinct = sorted(set(wanted))
    program = program_for(distinct)
    cost = sum(costs.by_step(program, rows_of(graph), HOPELESS))
    if cost > HOPELESS:
        raise ValueError(f"{task} would take about {duration(cost)} of one core; choose a smaller motif")
    announce(task, cost, graph.runner)
    runners = iter([graph.runner] * len(program))
    results: Any = run(program, rows_of(graph), Inputs(graph, np.float64).supply, np.float64, runners)
    by_formula = {distinct[place]: values[graph.ranked.rank] for place, values in results}
    return [by_formula[formula] for formula in wanted]


def rows_of(graph: Graph) -> Rows:
    """The ranked graph as the engine reads it, which is made once."""
    if rows_of not in graph.shared:
        graph.shared[rows_of] = Rows(graph.ranked.starts, graph.ranked.neighbours)
    return graph.shared[rows_of]


def _label(orbits: Sequence[AnyOrbit]) -> str:
    return f"counting {orbits[0].motif.name}" if orbits[0].motif == orbits[-1].motif else "counting motifs"


def _parts(wanted: Wanted, graph: Graph) -> list[tuple[Recipe, Graph, Array | None]]:
    """Recipes whose columns add up to those wanted, each with its graph, and that graph's nodes if it is a core.

    The first is for the whole graph. Each core that is worth making takes the patterns from its level up to the next
    core's. A resample gets no cores, as repeats give a node more neighbours than its degree shows. Nor do edges.
    """
    is_large = not wanted.repeated and max(orbit.motif.n_nodes for orbit in wanted.orbits) >= _FEWEST_NODES_IF_SLOW
    is_large &= isinstance(wanted.orbits[0], Orbit)
    graphs: dict[int, tuple[Graph, Array | None]] = {1: (graph, None)}
    if is_large:
        for level in LEVELS[1:]:
            if _gains_from_a_core(recipe_for(wanted, (level,))) and (core := _core(level, graph)):
                graphs[level] = core
    level_ranges = itertools.pairwise([*graphs, LEVELS[-1] + 1])
    return [(recipe_for(wanted, tuple(range(first, stop))), *graphs[first]) for first, stop in level_ranges]


def _gains_from_a_core(recipe: Recipe) -> bool:
    """Cliques do not, as they are sought among each node's higher neighbours, and nodes with few are skipped."""
    return any(step.op not in (Op.INPUT, Op.PRODUCT, Op.CLIQUE) for step in recipe.program)


def _core(level: int, graph: Graph) -> tuple[Graph, Array] | None:
    """The graph without the nodes of degree below `level`, and its nodes; or None if that would spare little."""
    if (_core, level) not in graph.shared:
        rows = rows_of(graph)
        kept = rows.degrees >= level
        inner_degrees = rows.over_neighbours(kept.astype(float)) * kept
        spared = float((rows.degrees**level - inner_degrees**level).sum())
        graph.shared[_core, level] = None
        if spared > _STEPS_AN_ENTRY * rows.n_entries + _STEPS_FOR_A_COPY:
            nodes = np.flatnonzero((inner_degrees >= level)[graph.ranked.rank])
            graph.shared[_core, level] = Graph(on_nodes(graph.network, nodes), graph.runner), nodes
    return graph.shared[_core, level]


def _evaluate(wanted: Wanted, inputs: Inputs, label: str = "", with_sizes: bool = False) -> Array:
    """The maps at each node, a row for each orbit, added up over the whole graph and its cores."""
    (recipe, _, _), *smaller = _parts(wanted, inputs.graph)
    totals = _follow(recipe, wanted.orbits, inputs, label, with_sizes)
    for recipe, graph, nodes in smaller:
        if nodes is not None and graph.network.n_edges:
            totals[:, nodes] += _follow(recipe, wanted.orbits, inputs.on_part(graph, nodes), label, with_sizes)
    return totals


def _follow(recipe: Recipe, orbits: Sequence[AnyOrbit], inputs: Inputs, label: str, with_sizes: bool) -> Array:
    """A row for each column of the recipe; and `with_sizes`, as many more that add up the sizes of the terms."""
    graph = inputs.graph
    rows = rows_of(inputs.graph)
    n_columns = len(orbits)
    all_places = _places(orbits[0], graph)
    n_values = rows.n_entries if isinstance(orbits[0], EdgeOrbit) else rows.n_nodes
    totals = np.zeros((2 * n_columns if with_sizes else n_columns, all_places[0].size), inputs.dtype)
    is_watched = bool(label) and may_show(graph.runner.progress)
    shares_of_bar = costs.by_step(recipe.program, rows, HOPELESS) if is_watched else [1.0] * len(recipe.program)
    with Progress(label, sum(shares_of_bar), is_watched and graph.runner.progress) as bar:
        runners = graph.runner.by_stage(bar, shares_of_bar)
        for place, values in run(recipe.program, rows, inputs.supply, inputs.dtype, runners):
            terms = np.ones(n_values, inputs.dtype) if values is None else values
            columns, factors = recipe.shares[place]
            for places in all_places:
                _sums.add_multiples(terms, places, columns, factors, totals)
                if with_sizes:
                    _sums.add_multiples(np.abs(terms), places, columns + n_columns, np.abs(factors), totals)
            del terms, values  # so that they are freed before the next step is taken
    return totals


def _places(orbit: AnyOrbit, graph: Graph) -> list[Array]:
    """Where the network's nodes or edges lie in the ranked graph. An edge that may lie either way has two entries."""
    if not isinstance(orbit, EdgeOrbit):
        return [graph.ranked.rank]
    if (key := (_places, orbit.lies_either_way)) not in graph.shared:
        ranked_entries = np.empty_like(graph.ranked.entries)
        ranked_entries[graph.ranked.entries] = np.arange(ranked_entries.size, dtype=np.uint32)
        forwards = ranked_entries[edge_entries(graph.network, as_pairs=orbit.lies_either_way)]
        graph.shared[key] = [forwards, rows_of(graph).mirror[forwards]] if orbit.lies_either_way else [forwards]
    return graph.shared[key]


def _n_places(orbits: Sequence[AnyOrbit], graph: Graph) -> int:
    return graph.network.n_edges if isinstance(orbits[0], EdgeOrbit) else graph.network.n_nodes
