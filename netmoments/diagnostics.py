"""Diagnostics: the warnings and notes of a network or a result, as data.

A diagnostic is a text that knows its kind, and the fields that filled that kind's template. Code decides by the kind,
and never by the words. A text that no code needs to recognise may be a plain string, which counts as a warning about
the input. Users always get plain strings, from `texts`.
"""

import enum
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Severity(enum.IntEnum):
    """The gravest comes first."""

    INPUT = enum.auto()  # this may not be the network, or the call, that was meant
    MODEL = enum.auto()  # the model behind the interval or the test does not hold
    CONFOUND = enum.auto()  # something else may explain a difference
    MAY_MISS = enum.auto()  # the interval may miss more often than it should
    WIDE = enum.auto()  # the interval holds, but is wide
    ROUGH = enum.auto()  # the result is rough, or says little
    NOTE = enum.auto()  # what was dropped, merged or assumed; no cause for doubt


class Kind(NamedTuple):
    """Calling it with the fields of its template gives a `Diagnostic`."""

    severity: Severity
    rank: int  # its place in this file, by which tables order the kinds of one severity
    template: str
    in_general: str  # what is said of several diagnostics that differ in their fields

    def __call__(self, **fields: Any) -> str:
        return Diagnostic(self, fields)


class Diagnostic(str):
    """Its `subject`, such as "First network", opens the text."""

    kind: Kind
    fields: Mapping[str, Any]
    subject: str

    def __new__(cls, kind: Kind, fields: Mapping[str, Any], subject: str = "") -> "Diagnostic":
        diagnostic = super().__new__(cls, with_subject(subject, kind.template.format(**fields)))
        diagnostic.kind = kind
        diagnostic.fields = fields
        diagnostic.subject = subject
        return diagnostic

    def __reduce__(self) -> tuple[Any, ...]:
        return Diagnostic, (self.kind, self.fields, self.subject)

    @property
    def severity(self) -> Severity:
        return self.kind.severity


def with_subject(subject: str, text: str) -> str:
    return f"{subject}: {text}" if subject else text


def about(subject: str, warning: str) -> str:
    """The same warning, of the same kind, said of one network or of some pairs."""
    if isinstance(warning, Diagnostic):
        return Diagnostic(warning.kind, warning.fields, ": ".join(filter(None, [subject, warning.subject])))
    return with_subject(subject, warning)


def kind_of(text: str) -> Kind | None:
    return text.kind if isinstance(text, Diagnostic) else None


def has_kind(diagnostics: Iterable[str], kind: Kind) -> bool:
    return any(kind_of(text) == kind for text in diagnostics)


def texts(diagnostics: Iterable[str]) -> tuple[str, ...]:
    """As plain strings."""
    return tuple(map(str, diagnostics))


KINDS: list[Kind] = []


def _kind(severity: Severity, template: str, in_general: str | None = None) -> Kind:
    KINDS.append(Kind(severity, len(KINDS), template, in_general or template))
    return KINDS[-1]


# What the readers say, and later code asks about.
ALL_MUTUAL = _kind(Severity.INPUT, "Every arc is returned, as in an undirected network.")
ARCS_IN_ORDER = _kind(
    Severity.INPUT, "Every arc follows the order of the nodes, as when undirected edges are listed once each."
)
NODES_DROPPED = _kind(Severity.NOTE, "{nodes} with missing ties dropped: {labels}")
REPEATS = _kind(Severity.NOTE, "{text}")  # that rows of one pair were merged or added up
POOLED = _kind(Severity.NOTE, "rows are pooled over {field}, which has {values}; where={where} keeps one kind")
ENDS = _kind(Severity.NOTE, "{text}")  # how the two ends were chosen; its field `ends` has their names
TYPES_IN_ORDER = _kind(Severity.NOTE, "node_types follows the input's order of nodes")  # fields: `nodes`, `typing`
UNNAMED_ENDS = _kind(Severity.NOTE, "{text}")  # the same for a list without a header
GUESSED_HEADER = _kind(Severity.NOTE, "{text}")  # its field `names` might have been two nodes
WEIGHTS_IGNORED = _kind(Severity.NOTE, "weights are ignored: any weight above 0 is an edge")

# The model behind the interval or the test does not hold.
ROUNDED = _kind(
    Severity.MODEL,
    "The weights lie so far apart that rounding may have moved this sum by {rounding:.1g}. "
    "Give intensity=True, or take the logarithms of the weights.",
    "The weights lie so far apart that rounding may have moved these sums. "
    "Give intensity=True, or take the logarithms of the weights.",
)
CORRELATED = _kind(
    Severity.MODEL,
    "The weights look like correlations, whose pairs are not independent: chance alone makes triangles. Intervals are "
    "then too narrow, and tests find differences that are not there; compare_groups needs no such assumption.",
)
FIXED_DENSITY = _kind(
    Severity.MODEL,
    "The edges were chosen by rank, but the interval treats their number as random and the pairs as independent. "
    "It describes the spread between nodes, and is rough; compare_groups needs no such assumption.",
)

# Something else may explain a difference.
GROWTH = _kind(
    Severity.CONFOUND,
    "The networks differ in size, and their mean degrees are closer than their densities. If nodes keep their degree "
    "as a network grows, the densities differ by size alone; give normalize='per-node' to compare copies per node.",
)
NO_GROWTH = _kind(
    Severity.CONFOUND,
    "The networks differ in size, and their densities are closer than their mean degrees. If they are samples of one "
    "population, the copies per node differ by size alone; give normalize=True to compare normalised densities.",
)
BY_CHANCE = _kind(
    Severity.CONFOUND,
    "In the smaller network a node's few neighbours are a larger share of all nodes, so chance alone links more of "
    "them. Random networks of one mean degree would differ this way in copies per node, by size alone.",
)
NOT_CONNECTED = _kind(
    Severity.CONFOUND, "This motif is not connected, so its copies per node differ by size alone; leave it out."
)
MIX_OF_TYPES = _kind(
    Severity.CONFOUND,
    "The networks differ in their shares of the types. That alone changes the edge density by which typed motifs are "
    "normalised, and so makes them differ; give normalize=False to compare the densities among the types themselves.",
)
NOT_THINNED = _kind(
    Severity.CONFOUND,
    "This induced motif was not brought to a common density, so sparsity alone makes a difference to it; {remedy}.",
    "These induced motifs were not brought to a common density, so sparsity alone makes a difference to them.",
)
MERGED_DIRECTIONS = _kind(
    Severity.CONFOUND,
    "Directions were dropped, so an edge may stand for one arc or for two. If a sparser network has lost arcs one by "
    "one, those edges survive unequally, and sparsity alone makes a difference; compare directed motifs instead.",
)
MUTUAL_PAIRS = _kind(
    Severity.CONFOUND,
    "The sparser network returns more of its arcs than the denser one would if it lost arcs one by one. If ties are "
    "lost as whole pairs, sparsity alone makes a difference to this motif.",
)
RISES_WITH_DENSITY = _kind(
    Severity.CONFOUND,
    "{ratio} rises with the edge density, and is higher in the denser network, so sparsity alone may explain that.",
    "These shares rise with the edge density, and are higher in the denser network, so sparsity may explain that.",
)
CHANGES_SIGN = _kind(
    Severity.CONFOUND,
    "The effect{which} changes sign between a {option} of {low:g} and {high:g}, {how}; show the curve.",
    "The effect changes sign from one cut to another; show the curves.",
)
ROUGHLY_UNBIASED = _kind(
    Severity.CONFOUND,
    "This ratio has a bias that depends on size and sparsity, in which these networks differ. The correction "
    "for it is rough, so distrust an estimated difference of less than {least:.2g}.",
    "These ratios have a bias that depends on size and sparsity, in which these networks differ. The correction "
    "for it is rough, so distrust a small difference.",
)
SKEWED_GROUPS = _kind(
    Severity.CONFOUND,
    "The groups differ in the size or the sparsity of their networks, and in one of them most networks have few "
    "copies, or have them at a few nodes. Most such values fall below their mean, which can look like a difference.",
)

# The interval may miss.
UNSUITED_METHOD = _kind(
    Severity.MAY_MISS,
    "Method {method!r} does not suit the measured regime, {regime!r}; prefer 'auto'.",
    "The method does not suit the measured regime; prefer 'auto'.",
)
EMPTY_RESAMPLES = _kind(
    Severity.MAY_MISS,
    "{share:.0%} of the resamples have no copies or no variation, so the bootstrap says little; use 'auto'.",
    "Many of the resamples have no copies or no variation, so the bootstrap says little; use 'auto'.",
)
UNSEEN_HUBS = _kind(
    Severity.MAY_MISS,
    "A few nodes hold many of the copies. This method does not allow for larger hubs in the population, so its "
    "interval may miss; prefer 'auto'.",
)
SKEWED_ERROR = _kind(
    Severity.MAY_MISS,
    "One network's weights are far more unequal than the other's, as error with a long tail would make them. A sample "
    "usually lacks the rare large errors, so that network may look lighter by chance alone; compare the edges without "
    "their weights too.",
)
TOO_REGULAR = _kind(
    Severity.MAY_MISS, "The nodes are far more alike than chance allows, as in a regular graph; the model may not fit."
)

# The interval holds, but is wide. `benchmarks/calibration.py warnings` sets these against the misses.
HEAVY_WEIGHTS = _kind(
    Severity.WIDE,
    "The weights are so unequal that rare, very heavy copies could hold most of the population's density, which "
    "makes the interval wide. Give intensity=True for a narrower one.",
)
HUB = _kind(
    Severity.WIDE,
    "One hub, node {node}, carries {share:.0%} of the variation between nodes, which makes the interval wide.",
    "One hub carries much of the variation between nodes, which makes the interval wide.",
)
HEAVY_TAIL = _kind(Severity.WIDE, "A few nodes hold many of the copies, which makes the interval wide.")

# The result is rough, or says little.
FEW_NODES = _kind(
    Severity.ROUGH, "With only {nodes} the interval is rough.", "With so few nodes the intervals are rough."
)
FEW_CARRIERS = _kind(
    Severity.MAY_MISS,
    "The sets of nodes whose pairs were observed rest on about {nodes} nodes, so the interval may be too narrow.",
    "The sets of nodes whose pairs were observed rest on a few nodes, so the interval may be too narrow.",
)
FEW_COPIES = _kind(
    Severity.ROUGH,
    "Too few copies ({copies}) for a sharp interval; it is rough.{remedy}",
    "Too few copies for a sharp interval; it is rough.",
)
UNSETTLED = _kind(
    Severity.ROUGH,
    "The chain is too short for this count: longer ones give a mean of about {further:.4g}. The p-value holds, but the "
    "expected count and z are off; give swaps_per_edge=500 or more.",
    "The chain is too short for these counts, as longer ones give other means. The p-values hold, but the expected "
    "counts and z are off; give swaps_per_edge=500 or more.",
)
BLURRED = _kind(
    Severity.ROUGH,
    "Sampling {how}. The p-value holds, but has less power. {remedy}",
    "Sampling blurs z. The p-values hold, but have less power; sample more tuples, or give design='complete'.",
)
FEW_HITS = _kind(
    Severity.ROUGH,
    "{cause}, so sampling may add more than {most:.0%} to the variance. The interval allows for that; "
    "a larger n_tuples with design='connected' narrows it.",
    "Sampling may add much to the variance. The intervals allow for that; "
    "a larger n_tuples with design='connected' narrows them.",
)
OF_SINGLE_NETWORKS = _kind(Severity.ROUGH, "The results of {networks} have warnings of their own.")
NULL_IS_CONSTANT = _kind(
    Severity.ROUGH,
    "All the random networks have one count, so z is scaled with the observed one among them, and understates.",
)
NO_COPIES = _kind(
    Severity.ROUGH,
    "No copies were found, so the interval is a Poisson-type upper bound.{remedy}",
    "No copies were found, so the interval is a Poisson-type upper bound.",
)
NOTHING_VARIES = _kind(
    Severity.ROUGH, "Nothing varies across this network, so the interval only bounds what unseen nodes could change."
)
NO_CHANGE_VARIES = _kind(
    Severity.ROUGH,
    "The change is the same at every node, to within rounding, so the interval only bounds what one edge could do.",
)
NETWORKS_ALIKE = _kind(
    Severity.ROUGH, "Nothing varies between the networks, beyond any effect, so the interval has no width."
)
SAMPLES_ALIKE = _kind(Severity.ROUGH, "Every sample gave the same count, so it has no test.")
NULL_MAY_FIX = _kind(
    Severity.ROUGH, "Every random network has the observed count, so the null may fix it; it has no test."
)
NULL_FIXES = _kind(Severity.ROUGH, "The null fixes this count, so it has no test.")
