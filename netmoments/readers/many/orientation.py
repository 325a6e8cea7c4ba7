"""Are all the networks of a collection read the same way round?

Each file or graph is read by itself, and where only the order of its columns or nodes says which end comes first, two
of them may disagree. That would reverse one network's arcs, or exchange its rows and columns. Likewise, one list of
types goes to other nodes in a network that has the same labels in another order.
"""

from collections.abc import Hashable, Iterable

from netmoments import diagnostics
from netmoments._text import quoted
from netmoments.network import DIRECTED, UNDIRECTED, Network, storage_of

_NEARLY_ALL = 0.9
_MOST_LABELS = 100_000  # that are remembered


class Orientations:
    """Takes in the networks one by one, and refuses one whose ends have the names of an earlier one's, reversed."""

    def __init__(self) -> None:
        self._first_with: dict[tuple[str, str], Hashable] = {}
        self._typing_of: dict[int, tuple[int, Hashable]] = {}  # by a set of nodes, with the first network to have it
        self._guessed_header: tuple[Hashable, tuple[str, str]] | None = None  # with the network that has it
        self._without_header: list[Hashable] = []  # one such list of edges
        self._side_of: dict[Hashable, bool] = {}  # whether each label has been a column's

    def check(self, name: Hashable, kind: str, notes: Iterable[str]) -> None:
        for note in notes:
            if not isinstance(note, diagnostics.Diagnostic):
                continue
            if note.kind in (diagnostics.GUESSED_HEADER, diagnostics.UNNAMED_ENDS):
                self._check_header(name, note)
            if note.kind == diagnostics.ENDS and kind != UNDIRECTED:
                self._check_ends(name, kind, *note.fields["ends"])
            if note.kind == diagnostics.TYPES_IN_ORDER:
                self._check_types(name, **note.fields)

    def _check_header(self, name: Hashable, note: diagnostics.Diagnostic) -> None:
        """Two names that occur only on a file's first line pass for a header. Other files may show them to be none."""
        if note.kind == diagnostics.UNNAMED_ENDS:
            self._without_header[:] = [name]
        else:
            self._guessed_header = name, note.fields["names"]
        if self._guessed_header and self._without_header:
            guessed, names = self._guessed_header
            raise ValueError(
                f"the first line of {quoted(guessed)}, {quoted(names[0])} and {quoted(names[1])}, could be a header, "
                f"but {quoted(self._without_header[0])} has none; give header=False, or give all the files one"
            )

    def check_sides(self, name: Hashable, network: Network) -> None:
        """Refuse a two-mode network most of whose familiar labels were on the other side in earlier ones."""
        if not network.two_mode or storage_of(network).labels is None:
            return
        is_column = {label: node >= network.shape[0] for node, label in enumerate(network.labels)}
        is_column = {label: side for label, side in is_column.items() if isinstance(label, str)}
        if len(is_column) < network.n_nodes:  # numbers, or labels that both sides have, tell nothing
            return
        moved = [label for label, side in is_column.items() if self._side_of.get(label, side) != side]
        n_familiar = sum(label in self._side_of for label in is_column)
        if {is_column[label] for label in moved} == {False, True} and len(moved) > _NEARLY_ALL * n_familiar:
            raise ValueError(
                f"the rows of network {quoted(name)} are the columns of earlier ones, and the reverse, as with "
                f"{quoted(moved[0])}; transpose it"
            )
        if len(self._side_of) < _MOST_LABELS:
            self._side_of |= is_column

    def _check_ends(self, name: Hashable, kind: str, first: str, second: str) -> None:
        if first != second and (second, first) in self._first_with:
            role = "the sources" if kind == DIRECTED else "the rows"
            raise ValueError(
                f"{role} of network {quoted(name)} are {quoted(first)}, but those of "
                f"{quoted(self._first_with[second, first])} are {quoted(second)}; for tables, name both ends in "
                "columns=, and for graphs give each node the attribute 'bipartite', as 0 or 1"
            )
        self._first_with.setdefault((first, second), name)

    def _check_types(self, name: Hashable, nodes: int, typing: int) -> None:
        earlier_typing, earlier = self._typing_of.setdefault(nodes, (typing, name))
        if typing != earlier_typing:
            raise ValueError(
                f"networks {quoted(earlier)} and {quoted(name)} have the same nodes in different orders, so a list "
                "gives some node two types; give node_types= as a mapping by label"
            )
