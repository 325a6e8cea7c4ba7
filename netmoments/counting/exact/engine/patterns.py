"""A motif's copies at a node, as an integer combination of sums over all maps of small patterns.

A *pattern* is a small graph with a value on each node (a `Site`) and on each pair (a `Link`). Its *sum* runs over every
map of its nodes into the network, one-to-one or not, and multiplies those values. Without values it is the number of
homomorphisms. It is cheap, because no node has to avoid another.

Two steps lead from copies to such sums (Curticapean, Dell and Marx, 2017). Inclusion and exclusion removes the pairs
that must be absent (`without_absences`), and Möbius inversion leaves the maps that are one-to-one (`one_to_one`).
"""

import collections
import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from netmoments.motifs import Motif, allowed_states, marks_of
from netmoments.motifs.marks import Demand
from netmoments.motifs.motif import strata_in
from netmoments.network import ABSENT, IN, MINUS, MUTUAL, OUT, PLUS

_LINKED_STATES = OUT, IN, MUTUAL


class Link(NamedTuple):
    """The value of an ordered pair of a pattern's nodes.

    It is 0 unless the pair's state has a bit in `states`, and its two arcs have the types or signs in `demands`.
    Otherwise it is the product of the arcs' weights, to the powers `forward` and `backward`. An undirected edge has
    the same demand and the same power both ways, and the power counts once.
    """

    states: int
    forward: Fraction | int = 0
    backward: Fraction | int = 0
    demands: tuple[Demand, Demand] = (), ()
    absolute: bool = False  # whether the weights count by their size

    def reversed(self) -> "Link":
        """The same value, seen from the other node."""
        one_way = (self.states >> OUT & 1) << IN | (self.states >> IN & 1) << OUT
        states = self.states & ~(1 << OUT | 1 << IN) | one_way
        return Link(states, self.backward, self.forward, self.demands[::-1], self.absolute)

    def times(self, other: "Link") -> "Link":
        """The product of two values of one pair. It allows no state if their demands contradict each other."""
        demands = self.demands
        if other.demands != demands:
            demands = _both(demands[0], other.demands[0]), _both(demands[1], other.demands[1])
        states = 0 if (PLUS, MINUS) in demands else self.states & other.states
        forward = self.forward + other.forward
        backward = self.backward + other.backward
        return Link(states, forward, backward, demands, self.absolute or other.absolute)


def _both(first: Demand, second: Demand) -> Demand:
    return tuple(sorted({*first, *second}))


class Site(NamedTuple):
    """The value of a node: 1 if it is on this side and of this type, times a power of its score."""

    side: int | None = None
    type: str = ""  # blank for any
    power: int = 0


EDGE = Link(sum(1 << state for state in _LINKED_STATES))  # 1 for a linked pair
NO_EDGE = Link(1 << ABSENT)  # 1 for a pair that is not linked
FREE = Link(EDGE.states | NO_EDGE.states)  # 1 for any pair


class Pattern(NamedTuple):
    """A small graph with values. Node 0 is its root, which is held at each node of the network in turn.

    If it has two roots, they are the linked nodes 0 and 1, and are held at each edge in turn.
    """

    sites: tuple[Site, ...]
    links: tuple[tuple[Link, ...], ...]
    n_roots: int = 1

    def renumbered(self, order: Sequence[int]) -> "Pattern":
        """The pattern whose node i is this one's node `order[i]`."""
        sites, links, n_roots = self
        rows = [tuple([links[a][b] for b in order]) for a in order]
        return Pattern(tuple([sites[node] for node in order]), tuple(rows), n_roots)

    def rooted_at(self, *roots: int) -> "Pattern":
        """With one root, or with the two ends of an edge."""
        order = [*roots, *(node for node in range(len(self.sites)) if node not in roots)]
        return canonical(self.renumbered(order)._replace(n_roots=len(roots)))

    def with_link(self, a: int, b: int, link: Link) -> "Pattern":
        links = list(map(list, self.links))
        links[a][b] = link
        links[b][a] = link.reversed()
        return Pattern(self.sites, tuple(map(tuple, links)), self.n_roots)

    def with_site(self, node: int, site: Site) -> "Pattern":
        return Pattern((*self.sites[:node], site, *self.sites[node + 1 :]), self.links, self.n_roots)


Total: TypeAlias = dict[Pattern, int]  # a coefficient for each pattern


@functools.lru_cache(maxsize=4096)
def pattern_of(motif: Motif) -> Pattern:
    """What a copy asks of its nodes and pairs."""
    sites = tuple(Site(side if motif.two_mode else None, name) for side, name in strata_in(motif))
    allowed = allowed_states(motif).tolist()
    nodes = range(motif.n_nodes)
    power, absolute = marks_of(motif).weighting or (0, False)
    demand_of = dict(zip(motif.edges, marks_of(motif).demands or [()] * motif.n_edges, strict=True))
    if not motif.directed:
        demand_of |= {(head, tail): demand for (tail, head), demand in demand_of.items()}
    if power == int(power):
        power = int(power)

    def link(tail: int, head: int) -> Link:
        if tail == head or (motif.two_mode and sites[tail].side == sites[head].side):
            return FREE
        if (tail, head) not in demand_of and (head, tail) not in demand_of:
            return Link(allowed[tail][head])
        return Link(
            states=allowed[tail][head] if motif.directed else EDGE.states,
            forward=power if (tail, head) in demand_of else 0,
            backward=power if (head, tail) in demand_of else 0,
            demands=(demand_of.get((tail, head), ()), demand_of.get((head, tail), ())),
            absolute=absolute,
        )

    return Pattern(sites, tuple(tuple(link(tail, head) for head in nodes) for tail in nodes))


@functools.lru_cache(maxsize=1 << 16)
def canonical(pattern: Pattern) -> Pattern:
    """The numbering that patterns share if they are isomorphic by a map of root to root.

    Nodes are sorted by what no renumbering changes: their site, their links to the roots, and the multiset of links.
    Only those that tie are tried in every order.
    """
    sites, links, n_roots = pattern
    invariants = [(site, row[:n_roots], sorted(row)) for site, row in zip(sites, links, strict=True)]
    ranked = sorted(range(n_roots, len(sites)), key=invariants.__getitem__)
    orders_of_ties = [itertools.permutations(group) for _, group in itertools.groupby(ranked, invariants.__getitem__)]
    roots = tuple(range(n_roots))
    return min(pattern.renumbered(sum(groups, roots)) for groups in itertools.product(*orders_of_ties))


def total_of(terms: Iterable[tuple[int, Total]]) -> Total:
    """The sum of factor * total over the terms, without the patterns whose coefficients cancel."""
    combined: Total = collections.defaultdict(int)
    for factor, total in terms:
        for pattern, coefficient in total.items():
            combined[pattern] += factor * coefficient
    return {pattern: coefficient for pattern, coefficient in combined.items() if coefficient}


@functools.lru_cache(maxsize=1 << 14)
def without_absences(pattern: Pattern, by_state: bool) -> Total:
    """The pattern as a total of patterns that ask no pair to be absent, by inclusion and exclusion.

    Each absent pair is replaced in turn, by NO_EDGE = FREE - EDGE. With `by_state`, EDGE is split into its three
    states, so that the motifs of a directed census share their sums.
    """
    pairs = itertools.combinations(range(len(pattern.sites)), 2)
    absent = next(((a, b) for a, b in pairs if pattern.links[a][b] == NO_EDGE), None)
    if absent is None:
        return {pattern: 1}
    linked = [Link(1 << state) for state in _LINKED_STATES] if by_state else [EDGE]
    choices = [(1, pattern.with_link(*absent, FREE)), *((-1, pattern.with_link(*absent, link)) for link in linked)]
    return total_of((sign, without_absences(canonical(choice), by_state)) for sign, choice in choices)


@functools.lru_cache(maxsize=1 << 14)
def one_to_one(pattern: Pattern) -> Total:
    """The sum over the one-to-one maps of a pattern without absences, as a total of sums over all maps.

    By Möbius inversion over the partitions P of its nodes, where pattern / P has each block merged into one node:

        one-to-one sum of the pattern = sum over P of mu(P) * sum of (pattern / P)
    """
    merged = ((_moebius(blocks), _merged(pattern, blocks)) for blocks in _partitions(pattern, len(pattern.sites)))
    return total_of((factor, {canonical(smaller): 1}) for factor, smaller in merged if smaller)


def _partitions(pattern: Pattern, n_nodes: int) -> Iterator[list[list[int]]]:
    """The partitions of the first nodes whose merged pattern can have a map. The roots' blocks are first.

    A block's nodes share their side and any type that they have. They have no link, as a network has no loops.
    """
    if n_nodes == 0:
        yield []
        return
    last = n_nodes - 1
    for blocks in _partitions(pattern, last):
        yield [*blocks, [last]]
        for place, block in enumerate(blocks):
            types = {pattern.sites[node].type for node in (*block, last)} - {""}
            is_alike = pattern.sites[block[0]].side == pattern.sites[last].side and len(types) < 2
            if is_alike and all(pattern.links[node][last] == FREE for node in block):
                yield [*blocks[:place], [*block, last], *blocks[place + 1 :]]


def _moebius(blocks: Sequence[Sequence[int]]) -> int:
    """mu(P) = the product over the blocks B of (-1)^(|B| - 1) (|B| - 1)!"""
    return math.prod((-1) ** (len(block) - 1) * math.factorial(len(block) - 1) for block in blocks)


def _merged(pattern: Pattern, blocks: Sequence[Sequence[int]]) -> Pattern | None:
    """The pattern with each block as one node, whose values multiply; or None if they contradict one another."""

    def between(first: Sequence[int], second: Sequence[int]) -> Link:
        return functools.reduce(Link.times, [pattern.links[a][b] for a in first for b in second])

    def site_of(block: Sequence[int]) -> Site:
        merged = [pattern.sites[node] for node in block]
        return Site(merged[0].side, max(site.type for site in merged), sum(site.power for site in merged))

    sites = tuple(map(site_of, blocks))
    links = tuple(tuple(between(first, second) for second in blocks) for first in blocks)
    is_possible = all(link.states for row in links for link in row)
    return Pattern(sites, links, pattern.n_roots) if is_possible else None
