"""The kinds of warning that a result can carry, in words, from the gravest to the slightest.

A result holds its warnings as plain text. `kind_of` finds a text's kind again, so that a table can speak once of
each. A text of no kind here is a doubt about the input or the whole call, and ranks above them all.
"""

import functools
import re
import string
from typing import Any, NamedTuple


class Kind(NamedTuple):
    template: str
    in_general: str  # what is said of several texts that differ in their fields

    def __call__(self, **fields: Any) -> str:
        return self.template.format(**fields)


_BY_GRAVITY: list[Kind] = []


def _kind(template: str, in_general: str | None = None) -> Kind:
    _BY_GRAVITY.append(Kind(template, in_general or template))
    return _BY_GRAVITY[-1]


def gravity_of(kind: Kind | None) -> int:
    """Less is graver."""
    return -1 if kind is None else _BY_GRAVITY.index(kind)


@functools.lru_cache(maxsize=4096)
def kind_of(text: str) -> Kind | None:
    """The text may open with the network that it is about."""
    return next((kind for kind in _BY_GRAVITY if _pattern(kind).search(text)), None)


@functools.cache
def _pattern(kind: Kind) -> re.Pattern[str]:
    parts = string.Formatter().parse(kind.template)
    return re.compile("".join(re.escape(words) + ".*" * (field is not None) for words, field, *_ in parts) + r"\Z")


# The model behind the interval or the test does not hold.
ROUNDED = _kind(
    "The weights lie so far apart that rounding may have moved this sum by {rounding:.1g}. "
    "Give intensity=True, or take the logarithms of the weights.",
    "The weights lie so far apart that rounding may have moved these sums. "
    "Give intensity=True, or take the logarithms of the weights.",
)
CORRELATED = _kind(
    "The weights look like correlations, whose pairs are not independent: chance alone makes triangles. Intervals are "
    "then too narrow, and tests find differences that are not there; compare_groups needs no such assumption."
)
FIXED_DENSITY = _kind(
    "The edges were chosen by rank, but the interval treats their number as random and the pairs as independent. "
    "It describes the spread between nodes, and is rough; compare_groups needs no such assumption."
)

# Something else may explain a difference.
GROWTH = _kind(
    "The networks differ in size, and their mean degrees are closer than their densities. If nodes keep their degree "
    "as a network grows, the densities differ by size alone; give normalize='per-node' to compare copies per node."
)
NO_GROWTH = _kind(
    "The networks differ in size, and their densities are closer than their mean degrees. If they are samples of one "
    "population, the copies per node differ by size alone; give normalize=True to compare normalised densities."
)
BY_CHANCE = _kind(
    "In the smaller network a node's few neighbours are a larger share of all nodes, so chance alone links more of "
    "them. Random networks of one mean degree would differ this way in copies per node, by size alone."
)
NOT_CONNECTED = _kind("This motif is not connected, so its copies per node differ by size alone; leave it out.")
MIX_OF_TYPES = _kind(
    "The networks differ in their shares of the types. That alone changes the edge density by which typed motifs are "
    "normalised, and so makes them differ; give normalize=False to compare the densities among the types themselves."
)
NOT_THINNED = _kind(
    "This induced motif was not brought to a common density, so sparsity alone makes a difference to it; {remedy}.",
    "These induced motifs were not brought to a common density, so sparsity alone makes a difference to them.",
)
MERGED_DIRECTIONS = _kind(
    "Directions were dropped, so an edge may stand for one arc or for two. If a sparser network has lost arcs one by "
    "one, those edges survive unequally, and sparsity alone makes a difference; compare directed motifs instead."
)
MUTUAL_PAIRS = _kind(
    "The sparser network returns more of its arcs than the denser one would if it lost arcs one by one. If ties are "
    "lost as whole pairs, sparsity alone makes a difference to this motif."
)
RISES_WITH_DENSITY = _kind(
    "{ratio} rises with the edge density, and is higher in the denser network, so sparsity alone may explain that.",
    "These shares rise with the edge density, and are higher in the denser network, so sparsity may explain that.",
)
CHANGES_SIGN = _kind(
    "The effect{which} changes sign between a {option} of {low:g} and {high:g}, {how}; show the curve.",
    "The effect changes sign from one cut to another; show the curves.",
)
ROUGHLY_UNBIASED = _kind(
    "The networks that are contrasted differ in size or sparsity, and so in this ratio's bias. The correction "
    "for it is rough, so distrust a difference of less than {least:.2g}.",
    "The networks that are contrasted differ in size or sparsity, and so in these ratios' bias. The correction "
    "for it is rough, so distrust a small difference.",
)
SKEWED_GROUPS = _kind(
    "The groups differ in the size or the sparsity of their networks, and in one of them most networks have few "
    "copies, or have them at a few nodes. Most such values fall below their mean, which can look like a difference."
)

# The interval may miss.
UNSUITED_METHOD = _kind(
    "Method {method!r} does not suit the measured regime, {regime!r}; prefer 'auto'.",
    "The method does not suit the measured regime; prefer 'auto'.",
)
EMPTY_RESAMPLES = _kind(
    "{share:.0%} of the resamples have no copies or no variation, so the bootstrap says little; use 'auto'.",
    "Many of the resamples have no copies or no variation, so the bootstrap says little; use 'auto'.",
)
UNSEEN_HUBS = _kind(
    "A few nodes hold many of the copies. This method does not allow for larger hubs in the population, so its "
    "interval may miss; prefer 'auto'."
)
TOO_REGULAR = _kind("The nodes are far more alike than chance allows, as in a regular graph; the model may not fit.")

# The interval holds, but is wide. `benchmarks/calibration.py warnings` sets these against the misses.
HEAVY_WEIGHTS = _kind(
    "The weights are so unequal that rare, very heavy copies could hold most of the population's density, which "
    "makes the interval wide. Give intensity=True for a narrower one."
)
HUB = _kind(
    "One hub, node {node}, carries {share:.0%} of the variation between nodes, which makes the interval wide.",
    "One hub carries much of the variation between nodes, which makes the interval wide.",
)
HEAVY_TAIL = _kind("A few nodes hold many of the copies, which makes the interval wide.")

# The result is rough, or says little.
FEW_NODES = _kind("With only {nodes} the interval is rough.", "With so few nodes the intervals are rough.")
FEW_COPIES = _kind(
    "Too few copies ({copies}) for a sharp interval; it is rough.{remedy}",
    "Too few copies for a sharp interval; it is rough.",
)
UNSETTLED = _kind(
    "The chain is too short for this count: longer ones give a mean of about {further:.4g}. The p-value holds, but the "
    "expected count and z are off; give swaps_per_edge=500 or more.",
    "The chain is too short for these counts, as longer ones give other means. The p-values hold, but the expected "
    "counts and z are off; give swaps_per_edge=500 or more.",
)
BLURRED = _kind(
    "Sampling {how}. The p-value holds, but has less power. {remedy}",
    "Sampling blurs z. The p-values hold, but have less power; sample more tuples, or give design='complete'.",
)
FEW_HITS = _kind(
    "{cause}, so sampling may add more than {most:.0%} to the variance. The interval allows for that; "
    "a larger n_tuples with design='connected' narrows it.",
    "Sampling may add much to the variance. The intervals allow for that; "
    "a larger n_tuples with design='connected' narrows them.",
)
OF_SINGLE_NETWORKS = _kind("The results of {networks} have warnings of their own.")
NULL_IS_CONSTANT = _kind(
    "All the random networks have one count, so z is scaled with the observed one among them, and understates."
)
NO_COPIES = _kind(
    "No copies were found, so the interval is a Poisson-type upper bound.{remedy}",
    "No copies were found, so the interval is a Poisson-type upper bound.",
)
NOTHING_VARIES = _kind(
    "Nothing varies across this network, so the interval only bounds what unseen nodes could change."
)
NETWORKS_ALIKE = _kind("Nothing varies between the networks, so the interval has no width.")
SAMPLES_ALIKE = _kind("Every sample gave the same count, so it has no test.")
NULL_MAY_FIX = _kind("Every random network has the observed count, so the null may fix it; it has no test.")
NULL_FIXES = _kind("The null fixes this count, so it has no test.")
