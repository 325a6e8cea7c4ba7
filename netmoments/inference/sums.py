"""The sums of any weighted total of counts in one network."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netmoments._numeric import dot
from netmoments._types import Array
from netmoments.counting.exact import _triangles
from netmoments.counting.exact.copies import EdgeCopies
from netmoments.counting.sampled.uniform import Sample
from netmoments.counting.tally import ExactTally, SampledTally, Terms, node_sums_of
from netmoments.execution.runner import Runner
from netmoments.motifs import copies_table, triangles_in
from netmoments.ustat import sums
from netmoments.ustat.sums import Noise, Sums, from_nodes, tuple_noise


def sums_of(terms: Terms, density: float, runner: Runner | None) -> Sums:
    """The sums of a weighted total of densities, in a network of this edge `density`.

    Without a runner no second pass is made, and only the variance may be relied on.
    """
    exact = [(weight, tally) for weight, tally in terms if isinstance(tally, ExactTally)]
    if len(exact) == len(terms):
        node_sums = exact[0][1].ranked_sums(exact[0][0])
        for weight, tally in exact[1:]:
            node_sums += tally.ranked_sums(weight)
        products, noise = _exact_parts(exact, node_sums, density, runner)
    else:
        node_sums = node_sums_of(terms)
        products, noise = _sampled_parts(terms, node_sums, density, runner)
        if exact and runner:
            products += _exact_parts(exact, node_sums[exact[0][1].copies.graph.order], density, runner)[0]
    estimate, degree = 0.0, 0
    for weight, term in terms:
        estimate, degree = estimate + weight * term.estimate, max(degree, term.motif.n_nodes)
    return from_nodes(estimate, [sums.Sample(node_sums.size, degree)], node_sums, products, noise)


def _exact_parts(
    terms: Sequence[tuple[float, ExactTally]], node_sums: Array, density: float, runner: Runner | None
) -> tuple[float, Noise]:
    """The pair sum and the noise of exact counts. docs/methods.md derives the noise."""
    graph, parts = terms[0][1].copies.graph, [(weight / tally.n_tuples, tally) for weight, tally in terms]
    absences, by_edges, edge_cubes, products, own_ends = _over_edges(parts, node_sums, density)
    absent, squares = absences / max(graph.n_edges, 1), dot(node_sums, node_sums)
    on_edges = on_triangles = alone = alone_on_edges = alone_on_triangles = uncovered = 0.0
    triangle_cubes = unlinked_cubes = 0.0
    for unit, tally in parts:
        copies, motif = tally.copies, tally.motif
        r, s, triangles = motif.n_nodes, motif.n_edges, len(triangles_in(motif))
        products += unit * tally.estimate * math.comb(graph.n_nodes - 2, r - 2) * squares / 2
        if runner:
            products += unit * copies.unlinked_products(node_sums, runner)
        on_edges += unit * s * tally.count
        if s > 1 and tally.count:
            own = unit * unit * tally.count * absent**s  # each copy paired with itself
            alone += own
            alone_on_edges += s * own
            alone_on_triangles += triangles * own
            uncovered += (1 - r + s - triangles) * own
            unlinked_cubes += (r * (r - 1) // 2 - s) * own * unit
            if triangles:
                on_triangles += unit * math.sqrt(copies.triangle_squares)
                triangle_cubes += unit**3 * copies.triangle_squares**2 / (triangles * tally.count)
    by_triangles = absent**3 * on_triangles**2
    one_edge = absent * on_edges**2 / max(graph.n_edges, 1)
    one_triangle = max(by_triangles - alone_on_triangles, 0.0)
    two_edges = max(by_edges - one_edge - 3 * one_triangle - alone_on_edges, 0.0) / 2
    variance = one_edge + two_edges + one_triangle + alone
    in_nodes = variance + by_edges - by_triangles - uncovered
    excess_cubes = edge_cubes - absent**6 * triangle_cubes
    return products, Noise(variance, in_nodes, excess_cubes, own_ends - edge_cubes + unlinked_cubes)


def _over_edges(parts: Sequence[tuple[float, ExactTally]], node_sums: Array, density: float) -> tuple[float, ...]:
    """One pass over the edges, for the total of the counts in these units."""
    (first_unit, first), *others = [part for part in parts if part[0]] or parts[:1]
    graph, total = first.copies.graph, first.copies.at_edges
    for unit, tally in others:
        total = EdgeCopies(*(_plus(a, b, unit / first_unit) for a, b in zip(total, tally.copies.at_edges, strict=True)))
    # An edge's chance is judged from the other edges at its ends.
    scale = 1 / (math.sqrt(density) * max(graph.n_nodes - 2, 1)) if density else 0.0
    records = np.empty((graph.n_nodes, 4))
    _triangles.node_records(total.per_end, total.per_triangle, node_sums, graph.degrees, scale, records)
    edges = graph.starts, graph.heads, graph.tallies
    absences, squares, cubes, products, own = _triangles.edge_sums(*edges, records, total.per_degree, total.listed)
    return absences, squares * first_unit**2, cubes * first_unit**3, products * first_unit, own * first_unit**2


def _plus(left: Any, right: Any, factor: float) -> Any:
    """left + factor * right, where an empty array stands for zeros."""
    return left if not np.size(right) else factor * right + (left if np.size(left) else 0.0)


def _sampled_parts(terms: Terms, node_sums: Array, density: float, runner: Runner | None) -> tuple[float, Noise]:
    """The pair sum and the noise of sampled counts, with the edge noise that all tuples share."""
    residuals: dict[Sample, Array] = {}
    on_edges = unshared = 0.0
    for weight, tally in terms:
        slope = weight * tally.motif.n_edges * tally.estimate
        on_edges += slope
        if isinstance(tally, SampledTally):
            unshared += slope**2 * (1 - tally.design._sharing(2))
            part = (copies_table(tally.motif) - tally.estimate) * (weight / tally.n_tuples)
            residuals[tally.sample] = residuals.get(tally.sample, 0.0) + part
    n_edges = density * math.comb(node_sums.size, 2)
    one_edge = (1 - density) * (on_edges**2 - unshared) / max(n_edges, 1)
    products, noise = 0.0, np.array([one_edge, 2 * one_edge, 0.0, 0.0])
    for sample, values in residuals.items():
        design, weighted = sample.design, sample.histogram * values * values
        pairs, own = sample.pair_terms(values, node_sums, runner) if runner else (0.0, 0.0)
        products += pairs
        squares = float(weighted.sum())
        noise += tuple_noise(design._samples, squares, dot(weighted, values), own)
        if design.degree > 2:  # a tuple drawn twice repeats its noise; for a pair that is `one_edge`
            repeats = design._sharing(design.degree) * design.n_tuples / math.comb(design.n, design.degree)
            noise[:2] += _on_own_edges(terms, sample, density) * repeats * np.array([1, design.degree])
    return products, Noise(*noise.tolist())


def _on_own_edges(terms: Terms, sample: Sample, density: float) -> float:
    """The part of Q2 that comes from all of a copy's edges at once."""
    return sum(
        weight**2 * tally.estimate / tally.n_tuples * (1 - density) ** tally.motif.n_edges
        for weight, tally in terms
        if isinstance(tally, SampledTally) and tally.sample is sample
    )
