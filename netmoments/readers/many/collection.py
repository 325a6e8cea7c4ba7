"""`read_networks`, and the mapping that it returns."""

import dataclasses
import functools
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from netmoments import diagnostics
from netmoments._text import plural, printable, quoted, without_particulars
from netmoments.network import Network, outline_of
from netmoments.readers.cells.ids import spelling
from netmoments.readers.cells.plain import plain_values
from netmoments.readers.cuts import Cuts
from netmoments.readers.many.members import each_network
from netmoments.readers.many.pieces import Piece
from netmoments.readers.options import ReadOptions

if TYPE_CHECKING:
    import pandas as pd

_MOST_REMARKS = 8  # of each sort that are printed
_MOST_LABELS = 12


class Networks(Mapping[Hashable, Network]):
    """A read-only mapping from each network's name to its `Network`, made by `read_networks`.

    Every function of many networks takes it.
    """

    def __init__(
        self, _networks: Mapping[Hashable, Network], _about: Mapping[Hashable, Mapping[str, Any]], _is_named: bool
    ) -> None:
        self._networks = _networks
        self._about = _about  # what the input says of each network, if anything
        self._is_named = _is_named

    def __getitem__(self, name: Hashable) -> Network:
        return self._networks[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._networks)

    def __len__(self) -> int:
        return len(self._networks)

    @property
    def labels(self) -> dict[Hashable, Any]:
        """Each network's label by its name, such as its class in the TU format. It is empty if the input has none."""
        return {name: about["label"] for name, about in self._about.items() if "label" in about}

    @property
    def notes(self) -> tuple[str, ...]:
        """What was dropped, merged or assumed. Each note says which networks it is about, unless that is all."""
        return summarised({name: network.notes for name, network in self.items()})

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt that these are the networks that were meant."""
        return summarised({name: network.warnings for name, network in self.items()})

    def with_label(self, label: Any) -> "Networks":
        """Those networks that have this label, or one of a list of labels."""
        spelled = {name: spelling(value) for name, value in self.labels.items()}
        if not spelled:
            raise ValueError("these networks have no labels, which only the TU format gives; choose them by name")
        wanted = set(
            map(spelling, [label] if isinstance(label, str) or not _is_several(label) else plain_values(label))
        )
        known = list(dict.fromkeys(spelled.values()))
        if unknown := sorted(wanted - set(known)) or ([] if wanted else [""]):
            listed = ", ".join(map(quoted, sorted(known)[:_MOST_LABELS]))
            raise ValueError(f"no network has the label {quoted(unknown[0])}; choose from {listed}")
        names = [name for name, text in spelled.items() if text in wanted]
        return Networks({name: self[name] for name in names}, {name: self._about[name] for name in names}, True)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each network, with its size and any label. It can serve as the `data` of `regress`."""
        import pandas as pd

        rows = [
            {"n_nodes": network.n_nodes, "n_edges": network.n_edges, **self._about.get(name, {})}
            for name, network in self.items()
        ]
        return pd.DataFrame(rows, pd.Index(list(self), name="network", tupleize_cols=False))

    def __repr__(self) -> str:
        sorts = {outline_of(network).sort for network in self.values()}
        sort = sorts.pop().removesuffix("undirected").strip() if len(sorts) == 1 else ""
        nodes = _span([network.n_nodes for network in self.values()], "node")
        edges = _span([network.n_edges for network in self.values()], "arc" if sort.endswith("directed") else "edge")
        lines = [f"{plural(len(self), f'{sort} network'.strip())} of {nodes} and {edges}"]
        if self.labels:
            lines[0] += f", with {plural(len(set(self.labels.values())), 'label')}"
        for noun, remarks in (("warning", self.warnings), ("note", self.notes)):
            lines += [f"{noun}: {remark}" for remark in remarks[:_MOST_REMARKS]]
            if len(remarks) > _MOST_REMARKS:
                lines.append(f"and {plural(len(remarks) - _MOST_REMARKS, f'more {noun}')}, in `{noun}s`")
        return "\n".join(map(printable, lines))


def _is_several(label: Any) -> bool:
    return hasattr(label, "__iter__") and getattr(label, "ndim", 1) > 0


def _span(sizes: Sequence[int], noun: str) -> str:
    most = plural(max(sizes), noun)
    return most if min(sizes) == max(sizes) else f"{min(sizes):,} to {most}"


@dataclasses.dataclass
class _Remark:
    """The first of some remarks that differ at most in their numbers and names."""

    name: Hashable
    text: str
    n_networks: int = 0
    are_all_the_same: bool = True

    def with_subject(self) -> str:
        if self.n_networks > 1 and not self.are_all_the_same:
            return f"{plural(self.n_networks, 'network')}, such as {quoted(self.name)}: {self.text}"
        others = f" and {plural(self.n_networks - 1, 'other')}" if self.n_networks > 1 else ""
        return f"network {quoted(self.name)}{others}: {self.text}"


class Remarks:
    """The notes or the warnings of many networks, each sort kept once with a count of the networks that have it."""

    def __init__(self) -> None:
        self._by_sort: dict[str, _Remark] = {}
        self._n_networks = 0

    def add(self, name: Hashable, texts: Iterable[str]) -> None:
        """Those of one more network."""
        self._n_networks += 1
        own_sorts: set[str] = set()
        for text in texts:
            sort = _sort_of(text)
            sort = text if sort in own_sorts else sort  # one network's two remarks are both kept
            own_sorts.add(sort)
            remark = self._by_sort.setdefault(sort, _Remark(name, text))
            remark.n_networks += 1
            remark.are_all_the_same &= text == remark.text

    def texts(self, *, subjects: bool = False) -> tuple[str, ...]:
        """The commonest first. One that all the added networks have names none of them, unless `subjects` says so."""
        texts = []
        for remark in sorted(self._by_sort.values(), key=lambda remark: -remark.n_networks):
            holds_for_all = remark.n_networks == self._n_networks and remark.are_all_the_same
            texts.append(str(remark.text) if holds_for_all and not subjects else remark.with_subject())
        return tuple(texts)


@functools.lru_cache(maxsize=256)
def _sort_of(text: str) -> str:
    """Remarks on how the ends were chosen are never merged, as their names are what matters."""
    return text if diagnostics.has_kind([text], diagnostics.ENDS) else without_particulars(text)


def summarised(by_name: Mapping[Hashable, Sequence[str]]) -> tuple[str, ...]:
    remarks = Remarks()
    for name, texts in by_name.items():
        remarks.add(name, texts)
    return remarks.texts()


def index_of_a_series(graphs: Any) -> list[Hashable] | None:
    """The index, if the networks are held in a pandas Series."""
    return list(graphs.index) if hasattr(graphs, "iloc") and graphs.ndim == 1 else None


def has_own_names(graphs: Any) -> bool:
    """Whether the networks' names were chosen for them, and are not their files or their places."""
    return graphs._is_named if isinstance(graphs, Networks) else isinstance(graphs, Mapping)


def read_networks(
    source: Any,
    *,
    by: str | int | None = None,
    format: str | None = None,
    directed: bool = False,
    two_mode: bool | None = None,
    n_nodes: int | tuple[int, int] | None = None,
    threshold: float | None = None,
    density: float | None = None,
    symmetrize: str = "either",
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
    nodes: Any = None,
    missing: str | None = None,
    na_values: Any = None,
    weighted: bool | str = False,
    signed: bool | str = False,
    signs: Mapping[Any, Any] | None = None,
    where: Mapping[Any, Any] | None = None,
    repeats: str | None = None,
    node_types: Any = None,
    edge_types: bool | str = False,
    undirected_types: Any = None,
    silent_nodes: Any = None,
    tested_pairs: Any = None,
    edges_seen: float | None = None,
) -> Networks:
    """Read a collection of networks. None is left out, however small or empty.

    Parameters
    ----------
    source
        A collection in the TU format, as a zip or a folder; a folder or a zip with a file for each network; a
        pattern such as `"scans/*.csv"`; a stack of matrices, as an array or a file; any iterable or dict of what
        `as_network` takes; or with `by`, one list of edges, as a file or a frame.
    by
        The column that names each row's network. A table of `nodes` may have that column too, and is otherwise
        shared by all the networks.
    format, directed, two_mode, n_nodes, threshold, density, symmetrize, header, columns, delimiter, encoding
        As for `read_network`. They apply to each network.
    member, nodes, missing, na_values, weighted, signed, signs, where, repeats, node_types, edge_types, undirected_types
        As for `read_network`. In the TU format the labels of the nodes and of the edges are called `label`, so
        `node_types="label"` gives the nodes their types.
    silent_nodes, tested_pairs, edges_seen
        As for `read_network`. They apply to each network.

    Returns
    -------
    Networks
        A mapping from each network's name to its `Network`. The names are the numbers of the TU format, the values
        of `by`, the files' paths, a dict's keys, or else the places from 0.

    Raises
    ------
    ValueError
        If a network cannot be read, or a folder holds files that may be no networks. The message names it.

    See Also
    --------
    read_network : One network.
    count_orbits_many, distances, discrepancy, analyze_many : What to do with them.

    Examples
    --------
    >>> import io
    >>> table = io.StringIO("subject,from,to\\nAda,a,b\\nAda,b,c\\nBo,a,b\\nBo,b,c\\nBo,c,a\\n")
    >>> read_networks(table, by="subject").to_frame()
             n_nodes  n_edges
    network
    Ada            3        2
    Bo             3        3
    """
    options = ReadOptions.among(locals())
    if cuts := Cuts.among(options):
        raise TypeError(f"read_networks takes one {cuts.option}; analyze_many, compare_groups and regress take a list")
    networks = {}
    about = dict(source._about) if isinstance(source, Networks) else {}
    is_named = has_own_names(source) or index_of_a_series(source) is not None
    for name, network, origin in each_network(source, {}, options, by=by):
        networks[name] = network
        if isinstance(origin, Piece):
            about[name] = origin.about
            is_named = True
    return Networks(networks, about, is_named)
