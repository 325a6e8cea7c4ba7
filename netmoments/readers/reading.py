"""The options for one input, and the links that were found in it."""

import dataclasses
import functools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netmoments import _checks
from netmoments._text import quoted
from netmoments._types import Array
from netmoments.network import Network
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.cells.signs import SignCodes
from netmoments.readers.cuts import Cutting
from netmoments.readers.nodes.attributes import Attributes
from netmoments.readers.nodes.given import GivenLevels
from netmoments.readers.nodes.table import NodeTable
from netmoments.readers.options import OPTION_NAMES, ReadOptions
from netmoments.readers.sampling_design import EdgeSampling, checked_chance
from netmoments.seen import WHOLE, Seen

MOST_NODES = 10**8
MOST_ENTRIES = 2 * 10**9
TESTED_OR_NOT = (
    "some of its pairs have no positive value, which may mean untested or without an edge; give just the two ends of "
    "the tested pairs, or read this input as the network with tested_pairs=True"
)
ONE_TYPE_AT_A_TIME = "does not go with types of edge; leave out edge_types=, and read one type at a time with where="


class GuessedWeight(NamedTuple):
    """A column that is taken as the weight, although it is not called so."""

    title: str
    remedy: str
    names_an_amount: bool  # as `count` does


@dataclasses.dataclass
class Reading(ReadOptions):
    """The options for one input once they are checked, and what is found out while it is read."""

    threshold: float | None = None
    density: float | None = None
    member: str | None = None
    nodes: NodeTable | None = None
    na_values: Any = None  # a tuple of numbers and words
    weighted: Any = False  # True or False, as a field's name moves to `value_field`
    signed: Any = False
    signs: Any = None  # a SignCodes
    where: Mapping[Any, Any] | None = None  # a list of values for each field
    node_types: GivenLevels | None = None
    value_field: str | None = None  # the column or attribute that `weighted` or `signed` names
    edge_types: Any = False  # True or False, as a field's name moves to `type_field`
    undirected_types: Any = None  # a tuple of names
    type_field: str | None = None
    silent_nodes: Sequence[Any] | None = None
    tested_pairs: Any = None  # True, or a Network
    sample_edges: Any = None  # an EdgeSampling
    seen: Seen = WHOLE  # with the unknown pairs, once they are found
    is_a_chunk: bool = False  # some rows of a long list, whose numbers stay as they are and which is judged as a whole
    by: Any = None  # the column that names each row's network, in a table of several
    shape: tuple[int, int] | None = None  # `n_nodes` of a two-mode network
    cutting: Cutting | None = None  # several thresholds or densities, of which the least stands in its option
    guessed_weight: GuessedWeight | None = None
    unused_weights: str | None = None  # of columns with zeros, any of which could be the weight
    doubt_of_values: str | None = None  # a warning that they may be codes, in case there are repeated rows to count
    other_values: str | None = None  # where no field was taken for the values, the options that would take one
    has_fields: bool = False  # whether the input has columns or attributes, to which the options that name one applied
    has_nodes_beside: bool = False  # whether `nodes` came with the edges, and not from the user
    is_a_layer: bool = False  # the edges of one type, of which none need be left
    is_undirected_type: bool = False  # such a layer, which the user or the input declares to have no direction
    lists_tested_pairs: bool = False  # the input is what `tested_pairs=` was given
    is_side_table: bool = False  # one of nodes or subjects, whose messages must not name the network's options
    doubt_of_attributes: str | None = None  # a warning for whoever uses an attribute of the nodes
    listed_labels: Sequence[Any] | None = None  # in the order of `nodes`, if that is not the input's
    has_vertex_ids: bool = False  # whether the input has no labels, but calls its nodes by their places, as igraph does
    notes: list[str] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)

    @classmethod
    def of(cls, options: ReadOptions) -> "Reading":
        """A fresh reading with these options. Any table of nodes must have been read, by `node_tables.read_once`."""
        return cls.by_default() if type(options) is ReadOptions and options.are_untouched else cls(**vars(options))

    @classmethod
    def by_default(cls) -> "Reading":
        """A fresh reading without options. It skips the checks, which take as long as reading a small matrix does."""
        reading = object.__new__(cls)
        reading.__dict__ = {**_by_default(), "notes": [], "warnings": []}
        return reading

    @property
    def has_no_options(self) -> bool:
        """Whether the input is to be read by default in every respect."""
        by_default = _by_default()
        return all(getattr(self, name) is by_default[name] for name in (*OPTION_NAMES, "shape"))

    def __post_init__(self) -> None:
        _checks.choice(self.symmetrize, "symmetrize", ("either", "mutual"))
        self._take_cuts()
        self._take_fields()
        self._take_edge_types()
        self._check_kind()
        self._check_missing()
        self._check_sampling()
        if self.repeats is not None:
            _checks.choice(self.repeats, "repeats", ("sum", "max", "mean"))
        if self.n_nodes is not None:
            self.n_nodes = check_size(_checks.integer(self.n_nodes, "n_nodes"))
        if self.threshold is not None:
            self.threshold = _checks.number(self.threshold, "threshold")
        if self.density is not None:
            if not 0 < _checks.number(self.density, "density") <= 1:
                raise ValueError(f"density is the share of the pairs to keep, such as 0.1, not {self.density!r}")
            if self.threshold is not None or self.symmetrize != "either":
                raise ValueError("density sets the threshold by itself; leave out threshold and symmetrize")
        if self.header not in (None, True, False):
            raise ValueError(f"header must be True, False or None, not {self.header!r}")
        if self.columns is not None and (isinstance(self.columns, str) or len(self.columns) not in (2, 3)):
            raise ValueError("columns must list the source, the target and optionally the weight")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise ValueError(f"delimiter must be one character such as ',' or '\\t', not {self.delimiter!r}")

    def _take_cuts(self) -> None:
        """Move a `Cutting` out of the option that it stands in, and leave its least value there."""
        for option in ("threshold", "density"):
            if isinstance(given := getattr(self, option), Cutting):
                self.cutting = given
                setattr(self, option, given.cuts.values[0])
            elif isinstance(given, list | tuple):
                raise TypeError(f"one network has one {option}; analyze_many, compare_groups and regress take a list")

    def _take_fields(self) -> None:
        """Bring `weighted`, `signed`, `signs` and `where` into the forms that their fields describe."""
        for option in ("weighted", "signed"):
            if isinstance(name := getattr(self, option), str) and name:
                self.value_field = name
                setattr(self, option, True)
        if self.signs is not None:
            if self.weighted:
                raise ValueError("signs= is for a signed network, and not a weighted one; give signed= with it")
            self.signed = True
            self.signs = self.signs if isinstance(self.signs, SignCodes) else SignCodes(self.signs)
        if self.where is not None:
            if not isinstance(self.where, Mapping):
                raise TypeError("where= maps a column to a value or a list of values, as in where={'type': 'chemical'}")
            self.where = {name: _listed(name, wanted) for name, wanted in self.where.items()} or None

    def _take_edge_types(self) -> None:
        if isinstance(self.edge_types, str) and self.edge_types:
            self.type_field = self.edge_types
            self.edge_types = True
        if self.edge_types is not None and not isinstance(self.edge_types, bool):
            raise TypeError(
                "edge_types= is the name of a column or an attribute, or True; give a mapping of matrices in the "
                "graph's place, with edge_types=True"
            )
        given = self.undirected_types
        self.undirected_types = () if given is None else tuple(map(spelling, _one_or_several(given)))
        if self.undirected_types and not self.edge_types:
            raise ValueError("undirected_types= names some of the types of the edges; give edge_types= too")
        if self.edge_types and self.keeps_values:
            raise ValueError(
                f"a network keeps the types of its edges or their values, and not both; leave out "
                f"{self.value_option}=, or read one type at a time with where="
            )
        if self.edge_types and self.density is not None:
            raise ValueError("density= could rank the edges within each type or across them; give a threshold=")

    def _check_kind(self) -> None:
        """Refuse kinds of network that exclude each other, and move a two-mode `n_nodes` to `shape`."""
        for name in ("directed", "two_mode", "weighted", "signed"):
            if getattr(self, name) not in (None, True, False):
                allowed = "True or False, or a column's name" if name in ("weighted", "signed") else "True or False"
                raise ValueError(f"{name} must be {allowed}, not {getattr(self, name)!r}")
        if self.weighted and self.signed:
            raise ValueError(
                "weighted=True keeps negative weights, and signed=True only the signs; give one of them, and to keep "
                "both, multiply any column of signs into the weights first"
            )
        if self.directed and self.two_mode:
            raise ValueError("a network is directed or two-mode, not both; give one of them")
        if (self.directed or self.two_mode) and self.symmetrize != "either":
            raise ValueError("symmetrize applies only where directions are dropped; leave it out")
        if self.two_mode and self.n_nodes is not None:
            if not isinstance(self.n_nodes, tuple | list) or len(self.n_nodes) != 2:
                raise ValueError("for a two-mode network n_nodes is a pair: the numbers of rows and of columns")
            rows, columns = (check_size(_checks.integer(size, "n_nodes")) for size in self.n_nodes)
            self.shape = rows, columns
            self.n_nodes = None

    def _check_missing(self) -> None:
        self.tested_pairs = None if self.tested_pairs is False else self.tested_pairs
        if self.silent_nodes is not None or self.tested_pairs is not None:
            if self.missing not in (None, "unknown"):
                raise ValueError("silent_nodes= and tested_pairs= say which ties are unknown; leave out missing=")
            self.missing = "unknown"
        if self.missing is not None:
            _checks.choice(self.missing, "missing", ("drop", "absent", "unknown"))
        if self.missing == "unknown" and self.edge_types:
            raise ValueError(f"missing='unknown' {ONE_TYPE_AT_A_TIME}")
        if self.missing == "unknown" and self.density is not None:
            raise ValueError("density= ranks all the pairs, some of which are unknown; give a threshold=")
        given = () if self.na_values is None else self.na_values
        is_a_collection = isinstance(given, Iterable) and not isinstance(given, str)
        self.na_values = tuple(map(_code, given if is_a_collection else [given]))
        if 0 in self.na_values:
            raise ValueError("0 stands for no edge, and cannot also be a missing value; leave it out of na_values")

    def _check_sampling(self) -> None:
        if self.edges_seen is not None:
            self.edges_seen = checked_chance(self.edges_seen, "edges_seen")
        if self.sample_edges is not None and not isinstance(self.sample_edges, EdgeSampling):
            self.sample_edges = EdgeSampling.checked(self.sample_edges, self.sample_memory, _checks.seed(None))
        elif self.sample_edges is None and self.sample_memory is not None:
            raise ValueError("sample_memory= is what sample_edges='auto' fits the sample to; give that too")
        if self.edges_seen is None and self.sample_edges is None:
            return
        option = "edges_seen=" if self.sample_edges is None else "sample_edges="
        if self.edge_types:
            raise ValueError(f"{option} {ONE_TYPE_AT_A_TIME}")
        if self.density is not None:
            raise ValueError(f"density= ranks all the edges, and with {option} some are not seen; give a threshold=")
        if self.sample_edges is not None and self.missing in ("drop", "unknown"):
            raise ValueError("a sample of the rows would lose missing ties; read the whole, or give missing='absent'")

    @property
    def keeps_values(self) -> bool:
        """Whether the network will hold a weight or a sign on each edge."""
        return bool(self.weighted or self.signed)

    @property
    def value_option(self) -> str:
        """The option by which values are kept, for messages."""
        return "signed" if self.signed else "weighted"

    @property
    def node_attribute(self) -> str | None:
        """The attribute of the nodes that `node_types` names."""
        return None if self.node_types is None else self.node_types.attribute

    @property
    def named_fields(self) -> list[Any]:
        """The columns or attributes that the options name."""
        return [
            *(self.where or ()),
            *(name for name in (self.value_field, self.type_field, self.by) if name is not None),
        ]

    @property
    def cuts_by_weight(self) -> bool:
        return self.threshold is not None or self.density is not None

    @property
    def may_count_rows(self) -> bool:
        """Whether the numbers of repeated rows would be the weights, if no field gave any."""
        return bool(self.weighted or (self.repeats == "sum" and self.cuts_by_weight and not self.signed))

    @property
    def needs_weights(self) -> bool:
        """Whether the input's weights are put to use, by being kept or by being cut."""
        return self.keeps_values or self.cuts_by_weight

    def refuse_fields(self, *, has_relations: bool = False) -> None:
        """For an input that has only one value on each edge, such as a matrix. That value may be called its weight.

        It `has_relations` if its format keeps several types of edge apart.
        """
        if self.has_fields:
            return
        if has_relations and self.type_field is not None:
            raise ValueError(
                f"this format has no column {quoted(self.type_field)}; for its relations give edge_types=True"
            )
        if self.edge_types and not has_relations:
            raise ValueError(
                "edge_types= was given, but this input has no types; give a list of edges with a column of them, or "
                "in Python a dict with a matrix for each type"
            )
        if self.where is not None:
            raise ValueError("where= chooses rows by a column or an attribute, but this input has none; leave it out")
        if self.value_field not in (None, "weight"):
            raise ValueError(
                f"{self.value_option}= names {quoted(self.value_field)}, but this input has no columns or attributes; "
                f"give {self.value_option}=True"
            )

    def note(self, text: str) -> None:
        """Say, once, what was dropped, merged or guessed."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Say something that may make the network the wrong one. It reaches every result."""
        if text not in self.warnings:
            self.warnings.append(text)


class Owners(NamedTuple):
    """In an input of several networks, the one to which each link belongs."""

    names: Sequence[Any]  # of the networks, some of which may have no link
    of_links: Array  # places among the names
    n_rows: Array  # of each network, before `where=` left any out


class TypesOfLinks(NamedTuple):
    """In an input with types of edge, that of each link."""

    names: Sequence[str]  # sorted. Some may have no link
    of_links: Array  # places among the names
    undirected: Sequence[str] = ()  # those that the input itself declares so

    @classmethod
    def of(cls, names: Sequence[str], codes: Array, undirected: Sequence[str] = ()) -> "TypesOfLinks":
        """From names in any order, which may repeat."""
        distinct = sorted(set(names))
        place_of = {name: place for place, name in enumerate(distinct)}
        return cls(distinct, np.array([place_of[name] for name in names], np.intp)[codes], undirected)

    def of_rows(self, rows: Array) -> "TypesOfLinks":
        return self._replace(of_links=self.of_links[rows])


@dataclasses.dataclass
class Arcs:
    """Links between nodes numbered from 0, as the input has them."""

    n_nodes: int
    sources: Array
    targets: Array
    weights: Array | None = None
    labels: Any = None
    directed: bool | None = None  # None where the input does not say
    matrix: bool = False  # every pair that is not listed has weight 0
    is_column: Array | None = None  # each node's side, where the input declares two
    lists_nodes: bool = False  # the input names one set of nodes, rather than just two columns of ends
    attributes: Attributes | None = None  # of the nodes
    owners: Owners | None = None
    types: TypesOfLinks | None = None

    def sources_and_targets(self) -> tuple[Array, Array]:
        """For each node, whether it is the source of some link, and whether it is the target of one."""
        is_source, is_target = np.zeros((2, self.n_nodes), bool)
        is_source[self.sources] = is_target[self.targets] = True
        return is_source, is_target


def at_each_cut(make: Callable[[Reading], Network], reading: Reading) -> Network:
    """The network that `make` gives. With a list of cuts it is called for each, and the reading collects them."""
    if (cutting := reading.cutting) is None:
        return make(reading)
    cutting.networks = []
    cutting.ranking = None
    for value in cutting.cuts.values:
        cut: dict[str, Any] = {cutting.cuts.option: value}
        at_cut = dataclasses.replace(reading, **cut, notes=[*reading.notes], warnings=[*reading.warnings])
        cutting.networks.append(make(at_cut))
    return cutting.networks[0]


@functools.cache
def _by_default() -> dict[str, Any]:
    """The fields of a fresh reading without options."""
    return vars(Reading())


def is_file(given: Any) -> bool:
    """Whether it is a path or an open file."""
    return _is_type_of_file(type(given))  # type: ignore[arg-type]


@functools.lru_cache(maxsize=64)
def _is_type_of_file(kind: type) -> bool:
    return issubclass(kind, str | os.PathLike) or hasattr(kind, "readline")


def _listed(name: Any, wanted: Any) -> list[Any]:
    """The values that `where=` gives for one field, as a list."""
    if callable(wanted) or isinstance(wanted, Mapping):
        raise TypeError(f"where= takes a value or a list of values for {quoted(name)}; filter a frame for other tests")
    listed = _one_or_several(wanted)
    if not listed:
        raise ValueError(f"where= lists no value for {quoted(name)}, and so keeps no row; give one")
    return listed


def _one_or_several(given: Any) -> list[Any]:
    is_single = isinstance(given, str | bytes) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0
    return plain_values([given] if is_single else given)


def _code(given: Any) -> str | float:
    """A word, or a number even if it was given as text."""
    try:
        number = float(given)
        return int(number) if number.is_integer() else number
    except (ValueError, TypeError):
        return str(given)


def check_size(n_nodes: int, n_entries: int = 0) -> int:
    """Refuse a size beyond the limits before anything is allocated for it, and return the number of nodes."""
    if not 0 <= n_nodes <= MOST_NODES:
        raise ValueError(f"{n_nodes:,} nodes is outside the limit of {MOST_NODES:,}; check the declared size")
    if not 0 <= n_entries <= MOST_ENTRIES:
        raise ValueError(f"{n_entries:,} entries is outside the limit of {MOST_ENTRIES:,}; check the declared size")
    return n_nodes
