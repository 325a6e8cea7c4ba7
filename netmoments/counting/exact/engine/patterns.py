"""A motif's copies at a node, as a total of sums over all maps of small patterns.

The *sum of a pattern* runs over every map of its nodes into the network, one-to-one or not, and multiplies a value
for each node and for each linked pair. It is cheap, because no node has to avoid another. Two steps lead from copies
to such sums: inclusion and exclusion removes the pairs that must be absent, and Möbius inversion over the ways to
merge nodes leaves the maps that are one-to-one (Curticapean, Dell and Marx, 2017).
"""

import collections
import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from netmoments.motifs import Motif, allowed_states, marks_of
from netmoments.motifs.motif import strata_in
from netmoments.network import ABSENT, IN, MUTUAL, OUT

POSITIVE, NEGATIVE, ANY_SIGN = 1, 2, 3
_LINKED_STATES = OUT, IN, MUTUAL


class Link(NamedTuple):
    """The value of an ordered pair: 1 if its state has a bit in `states` and its two arcs have the `signs`, times
    powers of the two arcs' weights.

    An edge has the same sign and the same power both ways, and the power counts once."""

    states: int
    forward: Fraction | int = 0
    backward: Fraction | int = 0
    signs: tuple[int, int] = ANY_SIGN, ANY_SIGN
    absolute: bool = False  # whether the weights count by their size

    def reversed(self) -> "Link":
        one_way = (self.states >> OUT & 1) << IN | (self.states >> IN & 1) << OUT
        states = self.states & ~(1 << OUT | 1 << IN) | one_way
        return Link(states, self.backward, self.forward, self.signs[::-1], self.absolute)

    def times(self, other: "Link") -> "Link":
        signs = self.signs[0] & other.signs[0], self.signs[1] & other.signs[1]
        states, powers = self.states & other.states, (self.forward + other.forward, self.backward + other.backward)
        return Link(states if all(signs) else 0, *powers, signs, self.absolute or other.absolute)


class Site(NamedTuple):
    """The value of a node: 1 if it is on this side and of this type, times a power of its score."""

    side: int | None = None
    type: str = ""  # blank for any
    power: int = 0


EDGE = Link(sum(1 << state for state in _LINKED_STATES))
NO_EDGE = Link(1 << ABSENT)
FREE = Link(EDGE.states | NO_EDGE.states)


class Pattern(NamedTuple):
    """A small graph with values. Node 0 is its root, which is held at each node of the network in turn."""

    sites: tuple[Site, ...]
    links: tuple[tuple[Link, ...], ...]

    def renumbered(self, order: Sequence[int]) -> "Pattern":
        sites, links = self
        return Pattern(tuple([sites[a] for a in order]), tuple([tuple([links[a][b] for b in order]) for a in order]))

    def rooted_at(self, root: int) -> "Pattern":
        return canonical(self.renumbered([root, *(node for node in range(len(self.sites)) if node != root)]))

    def with_link(self, a: int, b: int, link: Link) -> "Pattern":
        links = list(map(list, self.links))
        links[a][b], links[b][a] = link, link.reversed()
        return Pattern(self.sites, tuple(map(tuple, links)))

    def with_site(self, node: int, site: Site) -> "Pattern":
        return Pattern((*self.sites[:node], site, *self.sites[node + 1 :]), self.links)


Total: TypeAlias = dict[Pattern, int]  # a coefficient for each pattern


@functools.lru_cache(maxsize=4096)
def pattern_of(motif: Motif) -> Pattern:
    """What a copy asks of its nodes and pairs."""
    sites = tuple(Site(side if motif.two_mode else None, name) for side, name in strata_in(motif))
    allowed, nodes = allowed_states(motif).tolist(), range(motif.n_nodes)
    power, absolute = marks_of(motif).weighting or (0, False)
    signs = [POSITIVE if sign == "+" else NEGATIVE for sign in motif.signs or ()] or [ANY_SIGN] * motif.n_edges
    arcs = dict(zip(motif.edges, signs, strict=True))
    arcs |= {} if motif.directed else {(b, a): sign for (a, b), sign in arcs.items()}

    def link(a: int, b: int) -> Link:
        if a == b or (motif.two_mode and sites[a].side == sites[b].side):
            return FREE
        if (a, b) not in arcs and (b, a) not in arcs:
            return Link(allowed[a][b])
        states, powers = (
            allowed[a][b] if motif.directed else EDGE.states,
            [power * (own in arcs) for own in ((a, b), (b, a))],
        )
        forward, backward = (int(own) if own == int(own) else own for own in powers)
        return Link(states, forward, backward, (arcs.get((a, b), ANY_SIGN), arcs.get((b, a), ANY_SIGN)), absolute)

    return Pattern(sites, tuple(tuple(link(a, b) for b in nodes) for a in nodes))


@functools.lru_cache(maxsize=1 << 16)
def canonical(pattern: Pattern) -> Pattern:
    """The numbering that patterns share if they are isomorphic by a map of root to root."""
    sites, links = pattern
    looks = [(site, row[0], sorted(row)) for site, row in zip(sites, links, strict=True)]
    ranked = sorted(range(1, len(sites)), key=looks.__getitem__)
    alike = [itertools.permutations(group) for _, group in itertools.groupby(ranked, looks.__getitem__)]
    return min(pattern.renumbered(sum(groups, (0,))) for groups in itertools.product(*alike))


def total_of(terms: Iterable[tuple[int, Total]]) -> Total:
    found: Total = collections.defaultdict(int)
    for factor, total in terms:
        for pattern, coefficient in total.items():
            found[pattern] += factor * coefficient
    return {pattern: coefficient for pattern, coefficient in found.items() if coefficient}


@functools.lru_cache(maxsize=1 << 14)
def without_absences(pattern: Pattern, by_state: bool) -> Total:
    """The pattern as a total of patterns that ask no pair to be absent, by inclusion and exclusion.

    With `by_state`, a pair is linked in each state in turn, so that the motifs of a directed census share their sums.
    """
    pairs = itertools.combinations(range(len(pattern.sites)), 2)
    absent = next(((a, b) for a, b in pairs if pattern.links[a][b] == NO_EDGE), None)
    if absent is None:
        return {pattern: 1}
    linked = [Link(1 << state) for state in _LINKED_STATES] if by_state else [EDGE]
    choices = [(1, pattern.with_link(*absent, FREE)), *((-1, pattern.with_link(*absent, link)) for link in linked)]
    return total_of((sign, without_absences(canonical(own), by_state)) for sign, own in choices)


@functools.lru_cache(maxsize=1 << 14)
def one_to_one(pattern: Pattern) -> Total:
    """The sum over the one-to-one maps of such a pattern, as a total of sums over all maps."""
    merged = ((_moebius(blocks), _merged(pattern, blocks)) for blocks in _partitions(pattern, len(pattern.sites)))
    return total_of((factor, {canonical(smaller): 1}) for factor, smaller in merged if smaller)


def _partitions(pattern: Pattern, n_nodes: int) -> Iterator[list[list[int]]]:
    """The ways to put the first nodes into blocks of one side and type that hold no link. The root's is first."""
    if n_nodes == 0:
        yield []
        return
    last = n_nodes - 1
    for blocks in _partitions(pattern, last):
        yield [*blocks, [last]]
        for place, block in enumerate(blocks):
            is_alike = pattern.sites[block[0]][:2] == pattern.sites[last][:2]
            if is_alike and all(pattern.links[node][last] == FREE for node in block):
                yield [*blocks[:place], [*block, last], *blocks[place + 1 :]]


def _moebius(blocks: Sequence[Sequence[int]]) -> int:
    return math.prod((-1) ** (len(block) - 1) * math.factorial(len(block) - 1) for block in blocks)


def _merged(pattern: Pattern, blocks: Sequence[Sequence[int]]) -> Pattern | None:
    """The pattern with each block as one node, whose values multiply; or None if they contradict one another."""

    def between(first: Sequence[int], second: Sequence[int]) -> Link:
        return functools.reduce(Link.times, [pattern.links[a][b] for a in first for b in second])

    powers = (sum(pattern.sites[node].power for node in block) for block in blocks)
    sites = tuple(pattern.sites[block[0]]._replace(power=power) for block, power in zip(blocks, powers, strict=True))
    links = tuple(tuple(between(first, second) for second in blocks) for first in blocks)
    is_possible = all(link.states for row in links for link in row)
    return Pattern(sites, links) if is_possible else None
